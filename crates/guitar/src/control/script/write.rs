//! Writes a script as text.

use core::fmt::{self, Display, Formatter};

use super::{Header, Script, VERSION};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::protocol::Slot;
use crate::protocol::message::Owner;
use crate::protocol::value::Quoted;

/// Writes the `@` lines.
impl Display for Header {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "@version {VERSION}")?;
        if let Some(instrument) = &self.instrument {
            writeln!(f, "@instrument {}", Quoted(instrument))?;
        }
        if self.guitars != 1 {
            writeln!(f, "@guitars {}", self.guitars)?;
        }
        for guitar in 1..=self.guitars {
            if let Some(instrument) = self.own_instrument(guitar) {
                writeln!(f, "@instrument guitar{guitar} {}", Quoted(instrument))?;
            }
        }
        let shared = (2..=self.guitars).all(|guitar| self.tuning(guitar) == self.tuning(1));
        for guitar in 1..=if shared { 1 } else { self.guitars } {
            let Some(tuning) = self.tuning(guitar) else { continue };
            f.write_str("@tuning")?;
            if !shared {
                write!(f, " guitar{guitar}")?;
            }
            tuning.iter().rev().try_for_each(|&pitch| write_pitch(f, pitch))?;
            writeln!(f)?;
        }
        if self.seed != 0 {
            writeln!(f, "@seed {}", self.seed)?;
        }
        if self.room != 0.0 {
            writeln!(f, "@room {}", self.room)?;
        }
        self.length_seconds.map_or(Ok(()), |seconds| writeln!(f, "@length {seconds}"))
    }
}

fn write_pitch(f: &mut Formatter<'_>, pitch: f32) -> fmt::Result {
    if pitch.fract() == 0.0 && (12.0..=127.0).contains(&pitch) {
        write!(f, " {}", crate::note_names::pitch_name(pitch))
    } else {
        write!(f, " {pitch}")
    }
}

impl Display for Script {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.header)?;
        let start = |f: &mut Formatter<'_>, seconds: f64, guitar| {
            write!(f, "{seconds:<9} {}", Owner::among(guitar, self.header.guitars))
        };
        for load in &self.loads {
            start(f, load.seconds, load.guitar)?;
            #[cfg(not(target_os = "none"))]
            let path = load.path.to_string_lossy();
            #[cfg(target_os = "none")]
            let path = &load.path;
            match load.slot {
                Slot::Wavetable(number) => writeln!(f, "/load?{number}?{}", Quoted(&path))?,
                Slot::Response if load.response_gain_db == 0.0 => {
                    writeln!(f, "/body/load?{}", Quoted(&path))?;
                }
                Slot::Response => {
                    writeln!(f, "/body/load?{}?{}", Quoted(&path), load.response_gain_db)?;
                }
            }
        }
        self.events.iter().try_for_each(|event| {
            start(f, event.seconds, event.guitar)?;
            writeln!(f, "{}", event.command)
        })
    }
}
