//! Named settings after Croson's Nukulele, which work on any instrument.

use core::fmt;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{BodyCommand, Command, Envelope, FeedbackControl, StringCommand};

/// A named list of commands: one of the ways of playing that Croson describes for his Nukulele.
///
/// A preset first undoes whatever any other preset sets, so the sound does not depend on the one
/// before it. Send its commands before the plucks that should have it.
///
/// ```
/// use tirando_guitar::{Command, Guitar, Instrument, Preset};
///
/// let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
/// for command in Preset::Swell.commands(guitar.strings()) {
///     guitar.apply(command)?;
/// }
/// guitar.apply(Command::pluck(1))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// The instrument as it is.
    #[default]
    Plain,
    /// Strings four octaves down, so long that each pluck comes back as echoes.
    Echo,
    /// Strings that share a partial pass its energy back and forth.
    Resonant,
    /// Each string feeds itself, so that a note grows and holds for six seconds.
    Howl,
    /// Notes fade in, as with a volume pedal.
    Swell,
    /// Notes start a semitone sharp and settle.
    Glide,
    /// A vibrato that starts late, quickens and fades.
    Singing,
    /// Fast frequency modulation roughens each attack.
    Growl,
    /// The ten formants of a small wooden box.
    Box,
    /// The formants of the vowel in "father".
    Vowel,
}

/// Seconds since the point before, and the value there.
struct Point {
    seconds: f32,
    value: f32,
}

/// A peak or a trough in the spectrum.
struct Formant {
    hertz: f32,
    gain_db: f32,
    bandwidth_hertz: f32,
}

const ENVELOPES: [Envelope; 5] = [
    Envelope::Amplitude,
    Envelope::Bend,
    Envelope::VibratoHertz,
    Envelope::VibratoCents,
    Envelope::PitchRatio,
];

/// Invented: an air mode, a plate mode an octave above it, and modes that crowd closer and weaken.
const BOX: [Formant; 10] = [
    Formant { hertz: 270.0, gain_db: 9.0, bandwidth_hertz: 25.0 },
    Formant { hertz: 520.0, gain_db: 10.0, bandwidth_hertz: 40.0 },
    Formant { hertz: 760.0, gain_db: 6.0, bandwidth_hertz: 50.0 },
    Formant { hertz: 980.0, gain_db: 7.0, bandwidth_hertz: 60.0 },
    Formant { hertz: 1290.0, gain_db: -6.0, bandwidth_hertz: 150.0 },
    Formant { hertz: 1640.0, gain_db: 6.0, bandwidth_hertz: 110.0 },
    Formant { hertz: 2150.0, gain_db: 5.0, bandwidth_hertz: 160.0 },
    Formant { hertz: 2800.0, gain_db: 5.0, bandwidth_hertz: 220.0 },
    Formant { hertz: 3700.0, gain_db: -5.0, bandwidth_hertz: 500.0 },
    Formant { hertz: 4900.0, gain_db: 3.0, bandwidth_hertz: 500.0 },
];

/// Peterson and Barney's (1952) means for men, with a trough on either side of the first two.
const VOWEL: [Formant; 5] = [
    Formant { hertz: 300.0, gain_db: -12.0, bandwidth_hertz: 300.0 },
    Formant { hertz: 730.0, gain_db: 12.0, bandwidth_hertz: 90.0 },
    Formant { hertz: 1090.0, gain_db: 12.0, bandwidth_hertz: 110.0 },
    Formant { hertz: 1750.0, gain_db: -10.0, bandwidth_hertz: 500.0 },
    Formant { hertz: 2440.0, gain_db: 10.0, bandwidth_hertz: 170.0 },
];

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[
        Self::Plain,
        Self::Echo,
        Self::Resonant,
        Self::Howl,
        Self::Swell,
        Self::Glide,
        Self::Singing,
        Self::Growl,
        Self::Box,
        Self::Vowel,
    ];

    /// The preset with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|preset| preset.name().eq_ignore_ascii_case(name))
    }

    /// Its name in the control protocol.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Echo => "echo",
            Self::Resonant => "resonant",
            Self::Howl => "howl",
            Self::Swell => "swell",
            Self::Glide => "glide",
            Self::Singing => "singing",
            Self::Growl => "growl",
            Self::Box => "box",
            Self::Vowel => "vowel",
        }
    }

    /// Its commands, in order, for a guitar with this many strings.
    pub fn commands(self, strings: usize) -> Vec<Command> {
        let mut list = List::plain(u8::try_from(strings).unwrap_or(u8::MAX));
        let count = f32::from(list.strings);
        match self {
            Self::Plain => {}
            Self::Echo => {
                list.each(StringCommand::Transpose(-48.0));
                list.each(StringCommand::Overlap(true));
            }
            Self::Resonant => {
                // With opposite signs, two strings exchange energy and gain almost none.
                let gain = 0.06 / count.max(4.0);
                list.feedback(|source, destination| gain * source.cmp(&destination) as i8 as f32);
                list.commands.push(Command::FeedbackRelease(6.0));
            }
            Self::Howl => {
                // Feedback makes a string loud, so leave headroom for all strings at once.
                let level = 1.5 / count.max(4.0);
                list.envelope(
                    Envelope::Amplitude,
                    &[
                        Point { seconds: 0.0, value: 2.0 * level },
                        Point { seconds: 0.15, value: level },
                    ],
                );
                list.feedback(|source, destination| {
                    f32::from(source == destination) * 0.04 / level
                });
                list.commands.push(Command::FeedbackRelease(6.0));
            }
            Self::Swell => list.envelope(
                Envelope::Amplitude,
                &[Point { seconds: 0.0, value: 0.0 }, Point { seconds: 0.5, value: 2.0 }],
            ),
            Self::Glide => {
                list.envelope(
                    Envelope::PitchRatio,
                    &[
                        Point { seconds: 0.0, value: 1.06 },
                        Point { seconds: 0.1, value: 1.015 },
                        Point { seconds: 0.3, value: 1.0 },
                    ],
                );
            }
            Self::Singing => {
                list.envelope(
                    Envelope::VibratoHertz,
                    &[
                        Point { seconds: 0.0, value: 2.0 },
                        Point { seconds: 0.8, value: 5.5 },
                        Point { seconds: 2.0, value: 4.0 },
                    ],
                );
                let depth = [
                    Point { seconds: 0.0, value: 0.0 },
                    Point { seconds: 0.25, value: 0.0 },
                    Point { seconds: 0.6, value: 25.0 },
                    Point { seconds: 2.0, value: 8.0 },
                ];
                list.envelope(Envelope::VibratoCents, &depth);
            }
            Self::Growl => {
                list.each(StringCommand::VibratoTwoWay(true));
                list.envelope(
                    Envelope::VibratoHertz,
                    &[Point { seconds: 0.0, value: 90.0 }, Point { seconds: 0.4, value: 40.0 }],
                );
                list.envelope(
                    Envelope::VibratoCents,
                    &[
                        Point { seconds: 0.0, value: 150.0 },
                        Point { seconds: 0.15, value: 90.0 },
                        Point { seconds: 0.25, value: 0.0 },
                    ],
                );
            }
            Self::Box => list.formants(&BOX),
            Self::Vowel => list.formants(&VOWEL),
        }
        list.commands
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Collects a preset's commands.
struct List {
    strings: u8,
    commands: Vec<Command>,
}

impl List {
    fn plain(strings: u8) -> Self {
        let commands =
            vec![Command::FeedbackControl(FeedbackControl::Gain), Command::FeedbackRelease(0.0)];
        let mut list = Self { strings, commands };
        list.each(StringCommand::Transpose(0.0));
        list.each(StringCommand::Overlap(false));
        list.each(StringCommand::VibratoTwoWay(false));
        for envelope in ENVELOPES {
            list.each(StringCommand::Breakpoint { envelope, point: 0, seconds: 0.0, value: 1.0 });
        }
        list.feedback(|_, _| 0.0);
        list.formants(&BOX.map(|formant| Formant { gain_db: 0.0, ..formant }));
        list
    }

    fn each(&mut self, command: StringCommand) {
        self.commands.extend((1..=self.strings).map(|string| Command::String(string, command)));
    }

    fn envelope(&mut self, envelope: Envelope, points: &[Point]) {
        for (point, &Point { seconds, value }) in (1..).zip(points) {
            self.each(StringCommand::Breakpoint { envelope, point, seconds, value });
        }
    }

    fn feedback(&mut self, gain: impl Fn(u8, u8) -> f32) {
        for source in 1..=self.strings {
            for destination in 1..=self.strings {
                let gain = gain(source, destination);
                self.commands.push(Command::Feedback { source, destination, gain });
            }
        }
    }

    fn formants(&mut self, formants: &[Formant]) {
        for (number, &Formant { hertz, gain_db, bandwidth_hertz }) in (1..).zip(formants) {
            let formant = BodyCommand::Formant { number, hertz, gain_db, bandwidth_hertz };
            self.commands.push(Command::Body(formant));
        }
    }
}
