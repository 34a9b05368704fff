//! Applies volume, pedals and the other controllers to the sounding strings.

use tirando_guitar::Command;

use super::voice::Hold;
use super::{Guitarist, Out, on_string};

/// Controllers send about a hundred values a second; a glide this long joins them up.
const GLIDE_SECONDS: f32 = 0.01;

/// The volume of the whole guitar. Unlike a string's, it includes the body and sympathetic strings,
/// so it is used for as long as all notes have one channel's volume in common.
#[derive(Clone, Copy, Debug)]
pub(super) struct Volume {
    /// The amplitude that the guitar was given by other means.
    pub level: f32,
    /// MIDI's factor on that, as it was last sent.
    pub gain: f32,
    source: Source,
}

/// The channel whose volume is the whole guitar's. For an MPE zone it is the manager.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    /// Nothing has been played, and this channel was the last to send a message.
    Expected(u8),
    Playing(u8),
    /// Several channels have played, so each string has its own volume.
    None,
}

impl Default for Volume {
    fn default() -> Self {
        Self { level: 1.0, gain: 1.0, source: Source::Expected(0) }
    }
}

impl Volume {
    pub fn command(&self) -> Command {
        Command::Amplitude((self.level * self.gain).min(Command::MAX_AMPLITUDE))
    }
}

impl Guitarist {
    /// Notes a controller message on a channel.
    pub(super) fn expect_channel(&mut self, channel: u8) {
        if let Source::Expected(expected) = &mut self.volume.source {
            *expected = self.interpreter.manager(channel).unwrap_or(channel);
        }
    }

    /// Notes that a channel is about to play.
    pub(super) fn use_channel(&mut self, channel: u8, out: Out) {
        let own = Source::Playing(self.interpreter.manager(channel).unwrap_or(channel));
        let is_only =
            matches!(self.volume.source, Source::Expected(_)) || self.volume.source == own;
        self.volume.source = if is_only { own } else { Source::None };
        self.follow_controllers(out);
    }

    pub(super) fn follow_controllers(&mut self, out: Out) {
        let gain = match self.volume.source {
            Source::Expected(channel) | Source::Playing(channel) => {
                self.interpreter.controls(channel, None).gain
            }
            Source::None => 1.0,
        };
        if std::mem::replace(&mut self.volume.gain, gain) != gain {
            out(self.volume.command());
        }
        for string in self.neck.strings() {
            let voice = &mut self.voices[string];
            if voice.hold == Hold::Pedal && !voice.is_pedalled(&self.interpreter) {
                self.damp(string, out);
            } else if voice.hold != Hold::Free {
                self.follow_voice(string, GLIDE_SECONDS, out);
            }
        }
    }

    pub(super) fn follow_voice(&mut self, string: usize, seconds: f32, out: Out) {
        let mut send = on_string(string, out);
        self.voices[string].follow(&self.interpreter, self.volume.gain, seconds, &mut send);
    }
}
