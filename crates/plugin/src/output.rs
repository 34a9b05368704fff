//! Writes stereo sound to whatever buffers the host has passed.

use clack_plugin::prelude::*;
use clack_plugin::process::ConstantMask;
use clack_plugin::process::audio::OutputChannels;

/// Writes frames to every channel, from frame `start` of the block on.
///
/// The plugin asks for one stereo port of 32-bit samples, but plays on without one, since a block
/// that fails would lose its note-offs. A mono port gets the mean, and further channels silence.
pub fn write(audio: &mut Audio, start: usize, [left, right]: [&[f32]; 2]) {
    for mut port in audio.output_ports() {
        port.set_constant_mask(ConstantMask::FULLY_DYNAMIC);
        let Ok(mut channels) = port.channels() else { continue };
        if let Some(channels) = channels.as_f32_mut() {
            write_channels(channels, start, left, right);
        }
        if let Some(channels) = channels.as_f64_mut() {
            write_channels(channels, start, left, right);
        }
    }
}

fn write_channels<T: From<f32>>(
    channels: &mut OutputChannels<T>,
    start: usize,
    left: &[f32],
    right: &[f32],
) {
    let count = channels.channel_count();
    // One channel at a time, as two may share a buffer.
    for index in 0..count {
        if channels.raw_data()[index as usize].is_null() {
            continue;
        }
        let Some(channel) = channels.channel_mut(index) else { continue };
        for (sample, (&left, &right)) in channel[start..].iter_mut().zip(left.iter().zip(right)) {
            *sample = T::from(match index {
                0 if count == 1 => 0.5 * (left + right),
                0 => left,
                1 => right,
                _ => 0.0,
            });
        }
    }
}
