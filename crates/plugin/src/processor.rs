//! The audio thread: turns the host's events into playing, each on its own frame.

use crate::controls::Controls;
use crate::main_thread::MainThread;
use crate::notes::{self, HostNotes};
use crate::parameters::{Parameter, Values};
use crate::shared::{Shared, SharedHandle};
use crate::techniques::Techniques;
use crate::{events, foreign, output};
use clack_extensions::params::PluginAudioProcessorParams;
use clack_extensions::tail::HostTail;
use clack_plugin::events::event_types::{TransportEvent, TransportFlags};
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use tirando_guitar::{Rack, RateBridge};
use tirando_midi::{Clock, Key};

/// The most frames that are rendered before they are copied to the host's buffers.
const MAX_PART_FRAMES: usize = 512;

pub struct Processor<'a> {
    host: HostAudioProcessorHandle<'a>,
    host_tail: Option<HostTail>,
    shared: &'a Shared,
    controls: Controls,
    bridge: RateBridge,
    rate: f64,
    /// Counts the host's frames since the start or the last reset.
    clock: Clock,
    /// The left and right samples of the part of a block that is being rendered.
    part: [Vec<f32>; 2],
    /// What the host's modulation adds to each parameter.
    modulations: Values,
    notes: HostNotes,
    /// The note that was last clicked on the fretboard, until the mouse button is released.
    clicked: Option<Key>,
    is_pattern_running: bool,
    /// The tail that the host was last told of, or could read before the plugin was activated.
    reported_tail_frames: u32,
}

impl<'a> PluginAudioProcessor<'a, SharedHandle, MainThread<'a>> for Processor<'a> {
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        _: &MainThread<'a>,
        SharedHandle(shared): &'a SharedHandle,
        config: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        let (bridge, rate) = RateBridge::new(config.sample_rate)
            .ok_or(PluginError::Message("the sample rate is absurd"))?;
        shared.set_rate(rate)?;
        let mut processor = Self {
            host_tail: host.get_extension().filter(|_| !is_vst3_wrapper(&host)),
            host,
            shared,
            controls: Controls::new(Rack::new(rate)?),
            bridge,
            rate: config.sample_rate,
            clock: Clock::new(config.sample_rate),
            part: [vec![0.0; MAX_PART_FRAMES], vec![0.0; MAX_PART_FRAMES]],
            modulations: [0.0; _],
            notes: HostNotes::new(),
            clicked: None,
            is_pattern_running: false,
            reported_tail_frames: shared.tail_frames.load(Relaxed),
        };
        // A host asks for the tail before the first block.
        processor.follow_shared();
        shared.tail_frames.store(processor.tail_frames(), Relaxed);
        processor.report_strings();
        Ok(processor)
    }

    fn process(
        &mut self,
        process: Process,
        mut audio: Audio,
        Events { input, output }: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let frames = audio.frames_count() as usize;
        let last_frame = frames.saturating_sub(1);
        self.clock.set_time(&mut self.controls.guitarist);
        let has_sent_edits = self.shared.report_edits(output);
        self.follow_shared();
        self.play_clicks();
        process.transport.into_iter().for_each(|transport| self.follow_transport(transport));
        self.notes.start_block();
        self.notes.find_ends(&self.controls.guitarist, 0, output);

        let mut done = 0;
        for (index, time, event) in events::from(input, 0) {
            // An event that is out of order or past the block acts as near to its time as it can.
            let frame = (time as usize).clamp(done, last_frame);
            self.render(&mut audio, done..frame);
            done = frame;
            self.handle(event, input, index);
            self.notes.find_ends(&self.controls.guitarist, frame as u32, output);
        }
        self.render(&mut audio, done..frames);
        self.notes.find_ends(&self.controls.guitarist, last_frame as u32, output);
        let has_sent_all = self.notes.report_ends(output) && has_sent_edits;
        self.report_strings();
        self.report_tail();
        // Only rendering shows whether a pattern has started.
        let is_idle = self.controls.rack.is_silent() && !self.is_pattern_running && frames > 0;
        Ok(if is_idle && has_sent_all { ProcessStatus::Sleep } else { ProcessStatus::Continue })
    }

    /// The techniques stay, as the parameters do: hosts reset a plugin whenever they stop or jump.
    fn reset(&mut self) {
        self.controls.reset();
        self.bridge.reset();
        self.notes.clear();
        self.clock = Clock::new(self.rate);
        self.clicked = None;
    }
}

/// VST3 has no message for a changed tail. clap-wrapper would send that for a changed latency, from
/// the audio thread, and a host may answer it by restarting the plugin in the middle of a note.
fn is_vst3_wrapper(host: &HostSharedHandle) -> bool {
    host.name().is_some_and(|name| name.to_string_lossy().to_lowercase().contains("clap-as-vst3"))
}

impl PluginAudioProcessorParams for Processor<'_> {
    fn flush(&mut self, input: &InputEvents, output: &mut OutputEvents) {
        self.shared.report_edits(output);
        self.follow_shared();
        for (index, _, event) in events::from(input, 0) {
            if let CoreEventSpace::ParamValue(_) | CoreEventSpace::ParamMod(_) = event {
                self.handle(event, input, index);
            }
        }
        self.report_tail();
    }
}

impl Processor<'_> {
    /// Renders some frames of the block, and stops at each step of a pattern on the way.
    fn render(&mut self, audio: &mut Audio, mut frames: Range<usize>) {
        while !frames.is_empty() {
            let until_step = self.controls.play(|it, out| self.clock.play_due(it, out));
            self.is_pattern_running = until_step.is_some();
            let count = until_step.unwrap_or(usize::MAX).min(frames.len()).min(MAX_PART_FRAMES);
            let [left, right] = self.part.each_mut().map(|side| &mut side[..count]);
            let rack = &mut self.controls.rack;
            self.bridge.render(left, right, |left, right| rack.render(left, right));
            output::write(audio, frames.start, [left, right]);
            // The bits of floats that are not negative have the floats' order.
            let peak = left.iter().chain(&*right).map(|sample| sample.abs().to_bits()).max();
            self.shared.readout.peak.fetch_max(peak.unwrap_or(0), Relaxed);
            frames.start += count;
            self.clock.advance(count);
            self.clock.set_time(&mut self.controls.guitarist);
        }
    }

    /// Acts on the event with this index in the block's input.
    fn handle(&mut self, event: CoreEventSpace, input: &InputEvents, index: u32) {
        let controls = &mut self.controls;
        let techniques_before = Techniques::of(&controls.guitarist);
        match event {
            CoreEventSpace::NoteOn(note) => {
                if let Some(key) = notes::key(note.pckn()) {
                    let expressions = notes::initial_expressions(key, input, index);
                    let velocity = (note.velocity() * 127.0) as f32;
                    controls.play(|it, out| it.press_with(key, velocity, expressions, out));
                    self.notes.add(key, note.pckn());
                }
            }
            CoreEventSpace::NoteOff(note) => {
                controls.play(|it, out| it.release(notes::picks(note.pckn()), out));
            }
            CoreEventSpace::NoteChoke(note) => {
                controls.play(|it, out| it.choke(notes::picks(note.pckn()), out));
            }
            CoreEventSpace::NoteExpression(event) => {
                if let Some(expression) = notes::expression(event) {
                    controls
                        .play(|it, out| it.express(notes::picks(event.pckn()), expression, out));
                }
            }
            CoreEventSpace::Midi(event) => controls.play(|it, out| it.midi(&event.data(), out)),
            CoreEventSpace::MidiSysEx(event) => {
                controls.play(|it, out| it.midi(foreign::sysex_bytes(event), out));
            }
            CoreEventSpace::ParamValue(event) => {
                if let Some((parameter, value)) = Parameter::set_by(event) {
                    self.shared.set(parameter, value);
                    self.follow(parameter);
                }
            }
            CoreEventSpace::ParamMod(event) => {
                let parameter = event.param_id().and_then(|id| Parameter::with_id(id.get()));
                if let Some(parameter) = parameter.filter(|it| it.is_continuous()) {
                    self.modulations[parameter as usize] = event.amount();
                    self.follow(parameter);
                }
            }
            CoreEventSpace::Transport(transport) => self.follow_transport(transport),
            _ => {}
        }
        let techniques = Techniques::of(&self.controls.guitarist);
        if techniques != techniques_before {
            self.shared.set_techniques(techniques);
            self.shared.state_changed.store(true, Release);
            self.host.request_callback();
        }
    }

    /// Applies what the window, a loaded state or a flush has changed between blocks.
    fn follow_shared(&mut self) {
        self.shared.take_delivery(|delivery| self.controls.exchange_own(delivery));
        Parameter::ALL.into_iter().for_each(|parameter| self.follow(parameter));
        self.shared.techniques().give_to(&mut self.controls.guitarist);
    }

    /// Applies a parameter's value and its modulation.
    fn follow(&mut self, parameter: Parameter) {
        let own = self.shared.get(parameter);
        let value = match self.modulations[parameter as usize] {
            0.0 => own,
            amount => parameter.limit(own + amount).unwrap_or(own),
        };
        let names_keys = matches!(parameter, Parameter::KeySwitches | Parameter::Mode);
        if self.controls.set(parameter, value) && names_keys {
            self.host.request_callback();
        }
    }

    fn follow_transport(&mut self, transport: &TransportEvent) {
        let has = |flags| transport.flags.contains(flags);
        // CLAP's beats are quarter notes.
        let beats = f64::from(transport.time_signature_numerator) * 4.0
            / f64::from(transport.time_signature_denominator);
        let beats = if has(TransportFlags::HAS_TIME_SIGNATURE) { beats } else { 4.0 };
        let tempo = if has(TransportFlags::HAS_TEMPO) { transport.tempo } else { 120.0 };
        let passed = transport.song_pos_beats.to_float() - transport.bar_start.to_float();
        let is_playing = has(TransportFlags::IS_PLAYING | TransportFlags::HAS_BEATS_TIMELINE);
        self.controls
            .guitarist
            .set_tempo(60.0 / tempo * beats, is_playing.then_some(passed / beats));
    }

    fn play_clicks(&mut self) {
        let clicks = &self.shared.clicks;
        let is_held = clicks.is_held.load(Acquire);
        if let Some(key) = self.clicked.take_if(|_| !is_held) {
            self.controls.play(|it, out| it.release(|other| other.id == key.id, out));
        }
        for (fret, string) in clicks.frets.iter().zip(1..) {
            if let Some(fret) = fret.swap(0, AcqRel).checked_sub(1) {
                self.clicked = self.controls.play(|it, out| it.pluck(string, fret as u8, out));
            }
        }
        let switches = clicks.switches.swap(0, AcqRel);
        for index in (0..32).filter(|index| switches >> index & 1 == 1) {
            self.controls.play(|it, out| it.trigger_key_switch(index, out));
        }
    }

    /// Tells the window what is sounding.
    fn report_strings(&self) {
        let (readout, guitarist) = (&self.shared.readout, &self.controls.guitarist);
        let tuning = guitarist.neck().tuning();
        for (index, (fret, open)) in guitarist.frets().zip(tuning).enumerate() {
            readout.frets[index].store(fret.unwrap_or(f32::NAN).to_bits(), Relaxed);
            readout.tuning[index].store(open.to_bits(), Relaxed);
        }
        readout.strings.store(tuning.len() as u32, Relaxed);
    }

    /// The tail in frames. From `i32::MAX` on, a host takes the tail as endless.
    fn tail_frames(&self) -> u32 {
        (self.controls.tail_seconds() * self.rate).ceil() as u32
    }

    fn report_tail(&mut self) {
        let frames = self.tail_frames();
        let was_readable = self.shared.tail_frames.swap(frames, Relaxed);
        let was_reported = std::mem::replace(&mut self.reported_tail_frames, frames);
        if was_readable != frames || was_reported != frames {
            self.host_tail.inspect(|tail| tail.changed(&mut self.host));
        }
    }
}
