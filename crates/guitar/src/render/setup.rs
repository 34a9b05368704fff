//! Builds a player or a renderer from a script.

use super::player::check_time;
use super::{Master, Player, PlayerError, Renderer, SetupError};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::control::event::frame_at;
use crate::protocol::{Load, Loader, MAX_GUITARS};
use crate::{Guitar, Instrument, Script};

impl Instrument {
    /// The built-in instrument with this name, or else the one in this file. `None` is the default.
    ///
    /// # Errors
    /// If it is neither, or the file is invalid. Reading a file needs the feature `files`.
    pub fn find(name_or_path: Option<&str>) -> Result<Self, SetupError> {
        let name = name_or_path.unwrap_or(Self::BUILTIN[0]);
        #[cfg(not(target_os = "none"))]
        let exists = || std::path::Path::new(name).exists();
        #[cfg(target_os = "none")]
        let exists = || false;
        let message = match Self::builtin(name) {
            Some(instrument) => return Ok(instrument),
            None if !exists() => {
                let names = Self::BUILTIN.join(", ");
                format!("{name}: no such instrument or file; the built-in ones are {names}")
            }
            #[cfg(feature = "files")]
            None => match Self::open(name) {
                Ok(instrument) => return Ok(instrument),
                Err(error @ crate::InstrumentFileError::TooLarge) => format!("{name}: {error}"),
                Err(error) => error.to_string(),
            },
            #[cfg(not(feature = "files"))]
            None => format!("{name}: instrument files need the feature `files` of tirando-guitar"),
        };
        Err(SetupError::Instrument(message))
    }
}

impl Renderer {
    /// Plays a script as its whole header says, including `@instrument`, `@room` and `@length`.
    /// Without a length, the sound [ends when it is quiet](Self::set_ends_when_quiet).
    ///
    /// # Errors
    /// As for [`Instrument::find`] and [`with_instrument`](Self::with_instrument).
    pub fn from_script(script: Script, rate: u32) -> Result<Self, SetupError> {
        let instrument = Instrument::find(script.header.instrument.as_deref())?;
        Self::with_instrument(script, &instrument, rate)
    }

    /// As [`from_script`](Self::from_script), with this instrument in place of the header's.
    ///
    /// # Errors
    /// As for [`Player::from_script`], and if the room or the length is out of range.
    pub fn with_instrument(
        script: Script,
        instrument: &Instrument,
        rate: u32,
    ) -> Result<Self, SetupError> {
        let header = script.header.clone();
        let player = Player::from_script(script, instrument, rate)?;
        Ok(Self { master: Master::new(&header, rate, player.end_frame())?, player })
    }

    /// Starts its script again from a time in it, earlier or later. The [player](Self::player)'s
    /// frames still count from the start of the script.
    ///
    /// What the hands have set until then holds, and a gesture that is under way goes on: a tremolo,
    /// rasgueado, strum, slide, bend, vibrato, whammy or envelope. Its notes fade in within a few
    /// milliseconds, if they were plucked in the last five seconds. Other notes that start earlier
    /// are not heard. After the script's length, or its last event if it has no length and no
    /// gesture goes on, the sound [is finished](Self::is_finished).
    ///
    /// It allocates, reads the script's sounds again, and takes as long as rendering five seconds.
    ///
    /// # Errors
    /// If the time is out of range, or this is not the script that the renderer was built for.
    pub fn seek(&mut self, script: &Script, seconds: f64) -> Result<(), SetupError> {
        check_time(seconds)?;
        let player = &mut self.player;
        let rate = player.rate();
        player.seek(script, frame_at(seconds, rate))?;
        self.master = Master::new(&script.header, rate, player.end_frame())?;
        self.master.frame = player.frame();
        if player.frame() > player.end_frame() && player.is_finished() {
            self.master.ending.fall_quiet(player.frame());
        }
        Ok(())
    }
}

impl Player {
    /// Builds a script's guitars from one instrument, reads the sounds that it loads, and starts its
    /// events. Guitar 1 gets the header's seed, guitar 2 the next number, and so on. It ignores the
    /// header's instrument, room and length, which [`Renderer::from_script`] follows. A guitar for
    /// which the header names an instrument of its own is built from that.
    ///
    /// # Errors
    /// If a guitar cannot be built, a sound cannot be read, or an event does not fit the ensemble.
    pub fn from_script(
        script: Script,
        instrument: &Instrument,
        rate: u32,
    ) -> Result<Self, SetupError> {
        let Script { header, loads, events } = script;
        if header.guitars > MAX_GUITARS {
            return Err(PlayerError::Guitars(header.guitars).into());
        }
        let mut guitars: Vec<Guitar> = Vec::with_capacity(header.guitars);
        for number in 1..=header.guitars {
            let (tuning, seed) =
                (header.tuning(number), header.seed.wrapping_add(number as u64 - 1));
            let name = header.own_instrument(number);
            let twin = (1..number).position(|earlier| {
                header.tuning(earlier) == tuning && header.own_instrument(earlier) == name
            });
            let own = name.filter(|_| twin.is_none()).map(|name| Instrument::find(Some(name)));
            let own = own.transpose()?;
            let instrument = own.as_ref().unwrap_or(instrument);
            guitars.push(match (twin, tuning) {
                // Clones share their tables.
                (Some(twin), _) => {
                    let mut guitar = guitars[twin].clone();
                    guitar.reset_with_seed(seed);
                    guitar
                }
                (None, Some(tuning)) => Guitar::with_seed(&instrument.retuned(tuning), rate, seed)?,
                (None, None) => Guitar::with_seed(instrument, rate, seed)?,
            });
        }
        let mut player = Self::new(guitars)?;
        player.play(events)?;
        player.install_all(&loads)?;
        Ok(player)
    }

    /// Reads sounds, and installs each at its time.
    pub(super) fn install_all(&mut self, loads: &[Load]) -> Result<(), SetupError> {
        let mut loader = Loader::default();
        for load in loads {
            check_time(load.seconds)?;
            self.install_at(frame_at(load.seconds, self.rate()), loader.read(load, self.rate())?)?;
        }
        Ok(())
    }
}
