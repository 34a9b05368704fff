//! Blocks of sound, and the rules of `process.h` and `audio-buffer.h`.

use super::callbacks::Phase;
use super::{Host, clap_plugin};
use crate::{Make, Stereo};
use clack_host::events::event_types::TransportEvent;
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::*;
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

pub const MAX_FRAMES: u32 = 1 << 16;
/// Each channel has this many samples before and after it, which must keep their value.
const GUARD_FRAMES: usize = 16;
const GUARD: f32 = -12_345.0;
/// 100 dB under full scale.
const QUIET: f32 = 1e-5;

/// The buffers that the host passes. Only the default is what the plugin has asked for.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// For each channel of the port, the number of its buffer, or None for a null pointer.
    pub channels: &'static [Option<usize>],
    pub has_port: bool,
    pub has_64_bits: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self { channels: &[Some(0), Some(1)], has_port: true, has_64_bits: false }
    }
}

/// The buffers of one block. They start as NaN, so that a sample that is not written shows.
struct Buffers<T> {
    samples: Vec<Vec<T>>,
    channels: Vec<*mut T>,
}

impl<T: Copy + From<f32> + Into<f64>> Buffers<T> {
    fn new(layout: Layout, frames: usize) -> Self {
        let guard = [T::from(GUARD); GUARD_FRAMES];
        let count = layout.channels.iter().flatten().max().map_or(0, |last| last + 1);
        let mut samples =
            vec![[&guard[..], &vec![f32::NAN.into(); frames], &guard].concat(); count];
        let starts: Vec<_> = samples.iter_mut().map(|it| it.as_mut_ptr()).collect();
        let start = |buffer: usize| starts[buffer].wrapping_add(GUARD_FRAMES);
        let channels = layout.channels.iter().map(|it| it.map_or(ptr::null_mut(), start)).collect();
        Self { samples, channels }
    }

    fn checked(self) -> Vec<Vec<f32>> {
        let check = |buffer: Vec<T>| {
            let mut sound: Vec<f32> = buffer.into_iter().map(|it| it.into() as f32).collect();
            let mut guards = sound.split_off(sound.len() - GUARD_FRAMES);
            guards.extend(sound.drain(..GUARD_FRAMES));
            assert!(guards.iter().all(|&it| it == GUARD), "nothing is written outside a buffer");
            assert!(sound.iter().all(|it| it.is_finite()), "every sample is written, and finite");
            sound
        };
        self.samples.into_iter().map(check).collect()
    }
}

impl Host {
    /// Plays events in blocks, and returns the sound.
    pub fn play(&mut self, frames: usize, block_frames: usize, events: &[(usize, Make)]) -> Stereo {
        let (mut sound, mut input) = (Stereo::default(), EventBuffer::new());
        for start in (0..frames).step_by(block_frames) {
            let block = start..frames.min(start + block_frames);
            input.clear();
            for (frame, make) in events.iter().filter(|(frame, _)| block.contains(frame)) {
                make((frame - start) as u32, &mut input);
            }
            let transport = self.tempo.map(|tempo| crate::transport(tempo, start));
            let buffers = self.process(block.len(), &input, transport.as_ref());
            sound.iter_mut().zip(buffers).for_each(|(sound, block)| sound.extend(block));
        }
        sound
    }

    /// Passes the events in one block, with their frames as their times, whatever those are.
    /// Returns the samples of each buffer.
    pub fn block(&mut self, frames: usize, events: &[(usize, Make)]) -> Vec<Vec<f32>> {
        self.process(frames, &listed(events), None)
    }

    /// Exchanges parameter changes without a block, on the thread that the plugin's state calls for.
    pub fn flush(&mut self, events: &[(usize, Make)]) {
        self.exchange(&listed(events), 0, |host, input, output| {
            let params = host.params();
            let flush = |plugin: &clap_plugin| call!(plugin, params, flush(input, output));
            match host.callbacks.phase() {
                Phase::Active => host.on_audio_thread(flush),
                _ => flush(host.plugin),
            }
        });
        self.settle();
    }

    fn process(
        &mut self,
        frames: usize,
        input: &EventBuffer,
        transport: Option<&TransportEvent>,
    ) -> Vec<Vec<f32>> {
        let (layout, was_asleep) = (self.layout, self.status == CLAP_PROCESS_SLEEP);
        let (mut narrow, mut wide) = (Buffers::new(layout, frames), Buffers::new(layout, frames));
        let mut port = clap_audio_buffer {
            data32: if layout.has_64_bits { ptr::null_mut() } else { narrow.channels.as_mut_ptr() },
            data64: if layout.has_64_bits { wide.channels.as_mut_ptr() } else { ptr::null_mut() },
            channel_count: layout.channels.len() as u32,
            latency: 0,
            // As left by an earlier user of the buffers.
            constant_mask: u64::MAX,
        };
        self.status = self.exchange(input, frames as u32, |host, input, output| {
            let process = clap_process {
                steady_time: host.steady_time,
                frames_count: frames as u32,
                transport: transport.map_or(ptr::null(), |it| it.as_raw()),
                audio_inputs: ptr::null(),
                audio_outputs: if layout.has_port { &raw mut port } else { ptr::null_mut() },
                audio_inputs_count: 0,
                audio_outputs_count: layout.has_port.into(),
                in_events: input,
                out_events: output,
            };
            host.on_audio_thread(|plugin| call!(plugin, plugin, process(&process)))
        });
        self.steady_time += frames as i64;
        let statuses = CLAP_PROCESS_CONTINUE..=CLAP_PROCESS_SLEEP;
        assert!(statuses.contains(&self.status), "a block succeeds, with a known status");
        let sound = if layout.has_64_bits { wide.checked() } else { narrow.checked() };
        for (channel, buffer) in layout.channels.iter().enumerate() {
            let varies = buffer.is_some_and(|it| sound[it].windows(2).any(|it| it[0] != it[1]));
            let is_marked = port.constant_mask >> channel & 1 == 1;
            assert!(!(is_marked && varies), "a channel that is marked as constant is so");
        }
        let was_woken = self.callbacks.told.wants_process.swap(false, SeqCst);
        if was_asleep && input.is_empty() && !was_woken && !self.is_window_open {
            let is_quiet = sound.iter().flatten().all(|sample| sample.abs() < QUIET);
            assert!(is_quiet, "a plugin that sleeps is silent until the next event");
        }
        self.settle();
        sound
    }
}

fn listed(events: &[(usize, Make)]) -> EventBuffer {
    let mut list = EventBuffer::new();
    events.iter().for_each(|(frame, make)| make(*frame as u32, &mut list));
    list
}
