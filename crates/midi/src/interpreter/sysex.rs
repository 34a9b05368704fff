//! The System Exclusive messages that change pitch or level, or choose the percussion channels.

use super::Interpreter;
use super::channel::Channel;

/// The standard that the last reset message named.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Standard {
    GeneralMidi,
    /// Roland's, which also holds before any reset.
    Gs,
    /// Yamaha's, in which banks 126 and 127 are drum kits.
    Xg,
}

/// What System Exclusive messages set for all channels.
#[derive(Clone, Debug)]
pub(super) struct Master {
    pub volume: f32,
    pub standard: Standard,
    coarse_semitones: f32,
    fine_semitones: f32,
    /// Semitones by which each key is retuned.
    keys: [f32; 128],
}

impl Default for Master {
    fn default() -> Self {
        Self {
            volume: 1.0,
            standard: Standard::Gs,
            coarse_semitones: 0.0,
            fine_semitones: 0.0,
            keys: [0.0; 128],
        }
    }
}

impl Master {
    pub fn detuning(&self, key: f32) -> f32 {
        self.coarse_semitones + self.fine_semitones + self.keys[key as usize % 128]
    }
}

impl<const CHANNELS: usize> Interpreter<CHANNELS> {
    /// Updates the state with a System Exclusive message: the bytes after the `F0`. Returns false
    /// if the message was ignored. Otherwise the controls of any channel may have changed.
    pub fn receive_sysex(&mut self, data: &[u8]) -> bool {
        let data = data.strip_suffix(&[0xf7]).unwrap_or(data);
        match *data {
            _ if !data.is_ascii() => return false,
            [0x7e, _, 0x09, 1 | 3] => self.reset(Standard::GeneralMidi),
            [0x41, _, 0x42, 0x12, 0x40, 0, 0x7f, 0, _] => self.reset(Standard::Gs),
            // Yamaha's XG on, and its part mode.
            [0x43, _, 0x4c, 0, 0, 0x7e, 0] => self.reset(Standard::Xg),
            [0x43, _, 0x4c, 0x08, part @ ..16, 0x07, mode] => self.set_percussion(part, mode != 0),
            // Master volume, fine tuning and coarse tuning.
            [0x7f, _, 0x04, 1, _, volume] => self.master.volume = f32::from(volume) / 127.0,
            [0x7f, _, 0x04, 3, fine, coarse] => self.master.fine_semitones = centred(coarse, fine),
            [0x7f, _, 0x04, 4, _, steps] => self.master.coarse_semitones = f32::from(steps) - 64.0,
            // The MIDI Tuning Standard: a scale, in one or two bytes a step, then single keys.
            [0x7e | 0x7f, _, 0x08, form @ (8 | 9), high, middle, low, ref offsets @ ..] => {
                let channels = u32::from(high) << 14 | u32::from(middle) << 7 | u32::from(low);
                for channel in (0..16).filter(|channel| channels >> channel & 1 == 1) {
                    let offsets = offsets.chunks_exact(usize::from(form) - 7);
                    for (step, offset) in self.channel_mut(channel).scale.iter_mut().zip(offsets) {
                        *step = offset.get(1).map_or(cents(offset[0]), |&f| centred(offset[0], f));
                    }
                }
            }
            [0x7f, _, 0x08, 2, _, _, ref keys @ ..]
            | [0x7e | 0x7f, _, 0x08, 7, _, _, _, ref keys @ ..] => {
                for &[key, semitone, coarse, fine] in keys.as_chunks().0 {
                    // All ones stand for "no change".
                    if [semitone, coarse, fine] != [0x7f; 3] {
                        let pitch = f32::from(semitone) + (centred(coarse, fine) + 1.0) / 2.0;
                        self.master.keys[usize::from(key)] = pitch - f32::from(key);
                    }
                }
            }
            [
                0x41,
                _,
                0x42,
                0x12,
                0x40,
                block @ 0x10..0x20,
                address,
                ref values @ ..,
                _checksum,
            ] => {
                // A GS part parameter. GS numbers the percussion part first.
                let channel = self.channel_mut(match block & 15 {
                    0 => 9,
                    part @ ..10 => part - 1,
                    part => part,
                });
                for (address, &value) in (usize::from(address)..).zip(values) {
                    match address {
                        0x15 => channel.percussion = value != 0,
                        0x40..0x4c => channel.scale[address - 0x40] = cents(value),
                        _ => {}
                    }
                }
            }
            _ => return false,
        }
        true
    }

    fn reset(&mut self, standard: Standard) {
        self.channels = std::array::from_fn(|n| Channel::new(n as u8, self.default_bend_semitones));
        self.master = Master { standard, ..Master::default() };
        self.zone_sizes = [0; 2];
        self.set_mode(self.mode);
    }
}

/// A 14-bit value as -1 to 1.
fn centred(coarse: u8, fine: u8) -> f32 {
    (f32::from(coarse) * 128.0 + f32::from(fine)) / 8192.0 - 1.0
}

/// Cents above 64, as semitones.
fn cents(value: u8) -> f32 {
    (f32::from(value) - 64.0) / 100.0
}
