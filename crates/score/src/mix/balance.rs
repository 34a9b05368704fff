//! Matches the loudness of instruments, by measuring each on the same short phrase.

use std::path::Path;

use ebur128::{EbuR128, Mode};
use tirando_guitar::protocol::{Load, Slot};
use tirando_guitar::{
    Amp, AmpCommand, Command, Event, Guitar, Instrument, Player, Response, SetupError,
};

use crate::error::{Cause, PieceErrorKind};

/// The rate at which the phrase is measured, so that a script does not depend on the output's.
pub(super) const RATE: u32 = 48_000;
/// The phrase has one note on each string, at this fret, and each is stopped by the next.
pub(super) const FRET: u8 = 3;
pub(super) const NOTE_SECONDS: f64 = 0.25;
/// About what the phrase measures on `classical`, which so keeps its level in a band.
const PHRASE_LUFS: f64 = -24.0;
/// A larger correction would more likely be a fault of the measure than of the instrument.
const MAX_DECIBELS: f64 = 18.0;
/// A band of more tracks than this is turned down to their power, so that it does not clip.
const FULL_LEVEL_TRACKS: f32 = 2.0;

/// The factor on each of this many tracks.
pub(crate) fn headroom(tracks: usize) -> f32 {
    (FULL_LEVEL_TRACKS / tracks as f32).sqrt().min(1.0)
}

/// The factor that brings an instrument to the common loudness.
pub(crate) fn guitar_gain(instrument: &Instrument, amp: Amp) -> Result<f32, SetupError> {
    let [left, right] = render(&mut phrase(instrument, amp)?, phrase_seconds(instrument));
    Ok(gain(&left, &right))
}

/// The gain that makes an impulse response as loud as the loudspeaker that it replaces. With
/// several amplifiers it is the mean of their gains.
pub(crate) fn response_gain_db(
    instrument: &Instrument,
    amps: &[Amp],
    path: &Path,
) -> Result<f32, Cause> {
    // The response may delay the phrase or spread it out, so all that follows it counts too.
    let seconds = phrase_seconds(instrument) + f64::from(Response::MAX_SECONDS);
    let mut sum_db = 0.0;
    for &amp in amps {
        let mut replaced = phrase(instrument, amp)?;
        replaced.install(&mut Load::new(0.0, 1, Slot::Response, path).read(RATE)?)?;
        replaced.apply(1, Command::Amp(AmpCommand::Cabinet(false)))?;
        let own_lufs = mean_lufs(&render(&mut phrase(instrument, amp)?, seconds));
        sum_db += own_lufs - mean_lufs(&render(&mut replaced, seconds));
    }
    let gain_db = sum_db / amps.len() as f64;
    if gain_db.abs() <= Load::MAX_RESPONSE_GAIN_DB.into() {
        return Ok(in_tenths(gain_db) / 10.0);
    }
    let fault = if gain_db < 0.0 { "far too loud" } else { "silent" };
    Err(PieceErrorKind::Sound
        .because(format!("{}: the impulse response is {fault}", path.display())))
}

/// The loudness of a whole sound, with its quiet passages counted in.
fn mean_lufs([left, right]: &[Vec<f32>; 2]) -> f64 {
    let milliseconds = (left.len() * 1000 / RATE as usize) as u32;
    let lufs = EbuR128::new(2, RATE, Mode::M).and_then(|mut meter| {
        meter.set_max_window(milliseconds)?;
        meter.add_frames_planar_f32(&[left, right])?;
        meter.loudness_window(milliseconds)
    });
    lufs.unwrap_or(f64::NEG_INFINITY)
}

fn phrase_seconds(instrument: &Instrument) -> f64 {
    instrument.strings.len().max(2) as f64 * NOTE_SECONDS
}

/// A player that is about to play the phrase.
fn phrase(instrument: &Instrument, amp: Amp) -> Result<Player, SetupError> {
    let mut player = Player::new(vec![Guitar::new(instrument, RATE)?])?;
    player.apply(1, Command::Amp(AmpCommand::Model(amp)))?;
    let strings = instrument.strings.len() as u8;
    let note = |string: u8| {
        let start = f64::from(string - 1) * NOTE_SECONDS;
        [
            (start, Command::fret(string, FRET)),
            (start, Command::pluck(string)),
            (start + NOTE_SECONDS, Command::damp(string)),
        ]
    };
    player.play(
        (1..=strings).flat_map(note).map(|(at, command)| Event::new(at, 1, command)).collect(),
    )?;
    Ok(player)
}

fn render(player: &mut Player, seconds: f64) -> [Vec<f32>; 2] {
    let frames = (seconds * f64::from(RATE)) as usize;
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    player.render(&mut left, &mut right);
    [left, right]
}

/// The factor that brings a rendering of the phrase to the common loudness. 1 if it is silent.
pub(super) fn gain(left: &[f32], right: &[f32]) -> f32 {
    let lufs = EbuR128::new(2, RATE, Mode::I).and_then(|mut meter| {
        meter.add_frames_planar_f32(&[left, right])?;
        meter.loudness_global()
    });
    let decibels = lufs.ok().filter(|lufs| lufs.is_finite()).map_or(0.0, |lufs| PHRASE_LUFS - lufs);
    10f32.powf(in_tenths(decibels.clamp(-MAX_DECIBELS, MAX_DECIBELS)) / 200.0)
}

/// Whole tenths of a decibel are the same on every processor.
fn in_tenths(decibels: f64) -> f32 {
    (decibels * 10.0).round() as f32
}
