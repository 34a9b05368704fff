//! The second stage: finds the tuning of the recorded instrument, and the string and pitch of each take.

pub(crate) mod known_tunings;

use std::{f64::consts::TAU, ops::RangeInclusive};

use tirando_guitar::tunings::{self, UKULELE};

use crate::analysis::spectrum::median;
use crate::calibrate::regression::Position;
use crate::calibrate::take::Take;
use known_tunings::is_usual_open;

/// The tuning of the instrument that was recorded.
#[derive(Clone, Debug)]
pub(crate) struct RecordedTuning {
    /// The open strings, string 1 first.
    pub open_pitches: Vec<f32>,
    /// The fret of the capo, or 0.
    pub capo: u8,
    /// How far the recorded guitar was from A = 440 Hz.
    pub offset_cents: f64,
    /// Whether it is only the commonest tuning that reaches the notes.
    pub is_assumed: bool,
}

pub(crate) fn hertz_of(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

pub(crate) fn pitch_of(hertz: f64) -> f64 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}

impl RecordedTuning {
    /// Finds the tuning unless it is given, and sets the pitch and string of every take.
    pub fn infer(takes: &mut [Take], tuning: Option<&[f32]>) -> Self {
        let (pitches, offset) = round_pitches(&takes.iter().map(Take::hertz).collect::<Vec<_>>());
        takes.iter_mut().zip(pitches).for_each(|(take, pitch)| take.pitch = pitch);
        let mut capo = takes.iter().map(|take| take.label.capo).max().unwrap_or(0);
        let mut is_assumed = false;
        let open_pitches = tuning.map(<[f32]>::to_vec).unwrap_or_else(|| {
            renumber(takes);
            let pitches = distinct(pitches_without_capo(takes.iter()).into_iter());
            let open_strings = known_tunings::of_open_strings(&pitches);
            if let Some((_, heard_capo)) = open_strings {
                drop_take_numbers(takes);
                capo += heard_capo;
                for label in takes.iter_mut().map(|take| &mut take.label) {
                    label.fret = Some(label.capo + heard_capo);
                }
            }
            let usual = || known_tunings::of_range(&pitches);
            let are_named = takes.iter().any(|take| take.label.string.is_some());
            is_assumed = open_strings.is_none()
                && !are_named
                && !usual().iter().all(|open| pitches.contains(open));
            with_names(takes, open_strings.map_or_else(usual, |(tuning, _)| tuning))
        });
        let inferred = Self { open_pitches, capo, offset_cents: 100.0 * offset, is_assumed };
        for take in takes {
            let fits = |string: &u8| {
                inferred
                    .open_pitches
                    .get(usize::from(*string) - 1)
                    .is_some_and(|&open| take.pitch > open - 2.5)
            };
            let by_fret = take.label.fret.and_then(|fret| {
                let open = take.pitch - f32::from(fret);
                inferred
                    .open_pitches
                    .iter()
                    .position(|&pitch| pitch == open)
                    .map(|index| index as u8 + 1)
            });
            take.label.string = take.label.string.filter(fits).or(by_fret);
            take.string =
                take.label.string.unwrap_or_else(|| inferred.string_with_lowest_fret(take.pitch));
        }
        inferred
    }

    /// The string that has this pitch on the lowest fret, or else the lowest string.
    pub fn string_with_lowest_fret(&self, pitch: f32) -> u8 {
        let cost = |open: f32| if pitch >= open { pitch - open } else { 1000.0 + open };
        let costs = (1..).zip(self.open_pitches.iter().map(|&open| cost(open)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(string, _)| string)
    }

    pub fn position(&self, string: u8, pitch: f32) -> Position {
        let (wound, fret) = (self.is_wound(string), pitch - self.open(string));
        Position { take: None, string, wound, pitch, fret, dynamic: 0.0 }
    }

    /// The numbers of the strings, from 1.
    pub fn strings(&self) -> RangeInclusive<u8> {
        1..=self.open_pitches.len() as u8
    }

    pub fn open(&self, string: u8) -> f32 {
        self.open_pitches[usize::from(string) - 1]
    }

    pub fn is_ukulele(&self) -> bool {
        tunings::is_ukulele(&self.open_pitches)
    }

    pub fn is_bass(&self) -> bool {
        tunings::is_bass(&self.open_pitches)
    }

    /// Plain strings under E3 would be too stiff, so makers wind them.
    pub fn is_wound(&self, string: u8) -> bool {
        self.open(string) < 53.0
    }
}

/// Reverses the string numbers if the file names count the strings from the bass.
fn renumber(takes: &mut [Take]) {
    let lowest = |string: u8| {
        let own = takes.iter().filter(|take| take.label.string == Some(string));
        own.map(|take| take.pitch - f32::from(take.label.fret.unwrap_or(0))).reduce(f32::min)
    };
    let opens: Vec<f32> = (1..=12).map_while(lowest).collect();
    if opens.len() == 6 && opens.is_sorted_by(|a, b| a < b) {
        for label in takes.iter_mut().map(|take| &mut take.label) {
            label.string = label.string.filter(|&string| string <= 6).map(|string| 7 - string);
        }
    }
}

/// The pitch that each frequency is meant as, and the semitones by which the whole instrument is
/// sharp.
fn round_pitches(hertz: &[f64]) -> (Vec<f32>, f64) {
    /// From this far off, a pitch may be meant as either neighbour.
    const DOUBTFUL: f64 = 0.27;
    // A circular mean over one semitone, so that 45 cents flat is close to 45 cents sharp.
    let exact = || hertz.iter().copied().map(pitch_of);
    let angles = exact().map(|pitch| (TAU * pitch).sin_cos());
    let (sin, cos) = angles.fold((0.0, 0.0), |sum, angle| (sum.0 + angle.0, sum.1 + angle.1));
    let mut offset = f64::atan2(sin, cos) / TAU;
    let rounded = |pitch: f64, offset: f64| (pitch - offset).round() as f32;
    let usual = |offset: f64| exact().filter(|&it| is_usual_open(rounded(it, offset))).count();
    let few = distinct(exact().map(|pitch| rounded(pitch, offset))).len() <= 8;
    if offset.abs() > DOUBTFUL && few && usual(offset - offset.signum()) > usual(offset) {
        offset -= offset.signum();
    }
    let is_usual = few && 3 * usual(offset) >= 2 * hertz.len();
    let meant = |pitch: f64| {
        let nearest = rounded(pitch, offset);
        // One string that has slipped is still the usual string.
        let error = pitch - offset - f64::from(nearest);
        let other = nearest + error.signum() as f32;
        if error.abs() > DOUBTFUL && is_usual && is_usual_open(other) { other } else { nearest }
    };
    (exact().map(meant).collect(), offset)
}

/// The pitches that these takes would have without the capo in their names, from which the tuning
/// is found.
pub(crate) fn pitches_without_capo<'a>(takes: impl Iterator<Item = &'a Take> + Clone) -> Vec<f32> {
    let (pitches, _) = round_pitches(&takes.clone().map(Take::hertz).collect::<Vec<_>>());
    takes.zip(pitches).map(|(take, pitch)| pitch - f32::from(take.label.capo)).collect()
}

/// The different pitches, rising.
pub(crate) fn distinct(pitches: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut pitches: Vec<f32> = pitches.collect();
    pitches.sort_by(f32::total_cmp);
    pitches.dedup();
    pitches
}

/// Where all takes are open strings, a number that two pitches share counts takes, as in
/// `low E string 1`.
fn drop_take_numbers(takes: &mut [Take]) {
    let clash = |a: &Take, b: &Take| {
        a.label.string.is_some() && a.label.string == b.label.string && a.pitch != b.pitch
    };
    if takes.iter().any(|a| takes.iter().any(|b| clash(a, b))) {
        takes.iter_mut().for_each(|take| take.label.string = None);
    }
}

/// The tuning, changed where the strings and frets in the names show another.
fn with_names(takes: &[Take], mut tuning: Vec<f32>) -> Vec<f32> {
    let on = |string: u8| takes.iter().filter(move |take| take.label.string == Some(string));
    let highest_named = takes.iter().filter_map(|take| take.label.string).max().unwrap_or(0);
    if highest_named == 4 && tuning.len() > 4 && takes.iter().all(|take| take.pitch >= 55.0) {
        tuning = UKULELE.to_vec();
    }
    // A number that leaves strings out is more likely a count of sessions than a string.
    while on(tuning.len() as u8 + 1).next().is_some() {
        tuning.push(tuning[tuning.len() - 1] - 5.0);
    }
    for (string, open) in (1..).zip(&mut tuning) {
        let stated = on(string).filter_map(|t| Some(f64::from(t.pitch) - f64::from(t.label.fret?)));
        *open = match median(stated) {
            Some(stated) => stated.round().clamp(21.0, 96.0) as f32,
            None => on(string).map(|take| take.pitch).fold(*open, f32::min),
        };
    }
    tuning
}
