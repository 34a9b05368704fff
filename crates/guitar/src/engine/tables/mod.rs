//! What is computed from an [`Instrument`] when a guitar is made, and shared by its clones.

mod excitation;
mod finger_noise;
mod knock;
mod synth;

use alloc::sync::Arc;
use core::f32::consts::TAU;

pub(super) use finger_noise::FINGER_NOISE_SECONDS;
pub(super) use knock::{BodyTables, band_hertz};
pub(super) use synth::NarrowNoise;

use super::body::KnockGains;
use super::bridge::{BridgeEnd, BridgeJunction};
use super::loops::{
    Damping, Design, LoopFilter, LoopKind, MIN_LOOP_FRAMES, MIN_LOOP_HERTZ, Tuning,
};
use super::pickups::Combs;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Decay, Echo, Instrument, Note, Pickups, PluckModel, StringModel, units};
use excitation::Phases;

/// The frets that have tables of their own. Pitches beyond them borrow the nearest.
const FRETS: usize = 24;

/// No player tunes the two strings of a pair exactly alike. This gives a beat every few seconds.
const DOUBLE_DETUNE_SEMITONES: f32 = 0.02;

/// A stroke keeps the power of this many partials when its point varies.
const LOW_PARTIALS: usize = 8;

#[derive(Debug)]
pub(super) struct Tables {
    /// The strings that commands name, and after them the doubles.
    pub strings: Vec<Arc<StringTables>>,
    pub courses: usize,
    pub bridge: Option<BridgeJunction>,
    pub pickups: Option<Pickups>,
    pub side: Vec<Echo>,
    pub body: Arc<BodyTables>,
    pub own_coupling: f32,
    pub sympathetic_coupling: f32,
    pub loop_kind: LoopKind,
}

#[derive(Debug)]
pub(super) struct StringTables {
    /// The index of the string that it is played as, and that of its double.
    pub course: usize,
    pub double: Option<usize>,
    /// The two strings of a pair share a stroke's power.
    pub gain: f32,
    pub bridge_end: Option<BridgeEnd>,
    pub combs: Option<Combs>,
    pub finger_noises: Arc<[Vec<f32>]>,
    pub open_pitch: f32,
    pub wound: bool,
    pub tension_cents: f32,
    pub glide: Glide,
    pub out_mix: f32,
    /// Where it sounds, from left (-1) to right (1).
    pub pan: f32,
    pub pluck: PluckModel,
    frets: Vec<FretTables>,
}

/// How a string's pitch follows its tension. The two differ by less than half a cent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Glide {
    /// It moves in every control period, as in the first release.
    Smooth,
    /// It rests between small steps while it is slow, which costs less.
    Stepped,
}

#[derive(Debug)]
pub(super) struct FretTables {
    /// What goes into the loops, before the timbre filter and the comb.
    pub excitation: Vec<f32>,
    /// The mean square of a loop that got all of it, through the note's own comb.
    pub power: f32,
    /// The amplitudes of the first partials, before the comb.
    low_amplitudes: [f32; LOW_PARTIALS],
    pub designs: [Design; 2],
    /// Each plane's MIDI pitch and tuning while no setting has changed them.
    pub usual_tunings: [(f32, Tuning); 2],
    pub pluck_point: f32,
    pub in_mix: f32,
    pub detune_cents: f32,
    pub tuning_cents: f32,
    pub knock: KnockGains,
}

/// What the tables of all frets are made with.
struct FretBuilder {
    rate: f32,
    kind: LoopKind,
    point_gain: f32,
    phases: Phases,
}

impl Tables {
    /// The instrument must have passed its check.
    pub fn new(instrument: &Instrument, rate: f32) -> Self {
        let (loop_kind, pluck) = (loop_kind(instrument), instrument.pluck);
        let phases = Phases::new(pluck.scatter_seconds);
        let builder = FretBuilder { rate, kind: loop_kind, point_gain: pluck.point_gain, phases };
        let finger_noises: Arc<[_]> = if pluck.finger_noise > 0.0 {
            finger_noise::finger_noises(rate).into()
        } else {
            [].into()
        };

        let glide = if instrument.fits_version_1() { Glide::Smooth } else { Glide::Stepped };
        let doubles = doubles(instrument);
        let courses = instrument.strings.len();
        let all = instrument
            .strings
            .iter()
            .enumerate()
            .chain(doubles.iter().map(|(course, double)| (*course, double)));
        let impedance: f32 = all.clone().map(|(_, string)| string.wave_impedance()).sum();
        let strings = all.enumerate().map(|(index, (course, string))| {
            let combs = instrument
                .pickups
                .map(|pickups| Combs::new(&pickups, period(string.open_pitch, rate)));
            let pitches = (0..=FRETS).map(|fret| string.open_pitch + fret as f32);
            let frets = pitches.filter_map(|pitch| {
                Some(builder.fret(string, string.note(pitch)?, pitch, combs.as_ref()))
            });
            let double = doubles.iter().position(|double| double.0 == course);
            // String 1 is on the right.
            let place =
                if courses == 1 { 0.0 } else { 1.0 - 2.0 * course as f32 / (courses - 1) as f32 };
            Arc::new(StringTables {
                course,
                double: double.filter(|_| index == course).map(|double| courses + double),
                gain: if double.is_some() { core::f32::consts::FRAC_1_SQRT_2 } else { 1.0 },
                bridge_end: instrument
                    .bridge
                    .as_ref()
                    .map(|bridge| BridgeEnd::new(bridge, string, impedance)),
                combs,
                finger_noises: Arc::clone(&finger_noises),
                pluck,
                open_pitch: string.open_pitch,
                wound: string.wound,
                tension_cents: string.tension_cents,
                glide,
                out_mix: string.out_mix,
                pan: place * instrument.stereo_width,
                frets: frets.collect(),
            })
        });
        Self {
            strings: strings.collect(),
            courses,
            bridge: instrument
                .bridge
                .as_ref()
                .map(|bridge| BridgeJunction::new(bridge, impedance, rate)),
            pickups: instrument.pickups,
            side: instrument.body.side.clone(),
            body: Arc::new(BodyTables::new(&instrument.body, rate)),
            own_coupling: instrument.own_coupling,
            sympathetic_coupling: instrument.sympathetic_coupling,
            loop_kind,
        }
    }
}

fn loop_kind(instrument: &Instrument) -> LoopKind {
    let notes = || instrument.strings.iter().flat_map(|string| &string.notes);
    let any_decay = |test: fn(&Decay) -> bool| {
        notes().any(|note| test(&note.horizontal) || test(&note.vertical))
    };
    let is_stiff =
        notes().any(|note| note.inharmonicity > 0.0) || any_decay(|decay| decay.linear_loss > 0.0);
    // Files of version 1 have neither bridge nor pickups. Their notches also shape the smooth loss.
    let is_version_1 = instrument.bridge.is_none() && instrument.pickups.is_none();
    if any_decay(|decay| !decay.partial_seconds.is_empty()) || is_stiff && is_version_1 {
        LoopKind::Notched
    } else if is_stiff {
        LoopKind::Stiff
    } else {
        LoopKind::Plain
    }
}

/// The second string of each pair, with the index of the first. It sounds like the instrument's
/// string that is nearest in pitch.
fn doubles(instrument: &Instrument) -> Vec<(usize, StringModel)> {
    let doubles = instrument.strings.iter().enumerate().filter_map(|(course, string)| {
        let open_pitch = string.open_pitch + string.double_semitones? + DOUBLE_DETUNE_SEMITONES;
        let distance = |other: &&StringModel| (other.open_pitch - open_pitch).abs();
        let nearest =
            instrument.strings.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some((course, StringModel { open_pitch, ..nearest.clone() }))
    });
    doubles.collect()
}

impl StringTables {
    /// The tables nearest to so many semitones above the open string.
    pub fn fret(&self, semitones: f32) -> &FretTables {
        &self.frets[((semitones + 0.5) as usize).min(FRETS)]
    }
}

impl FretTables {
    /// The power of the first partials, for a pluck at a point whose comb has this depth. `timbre`
    /// gives the gain for a partial's number.
    pub fn low_power(&self, point: f32, depth: f32, timbre: impl Fn(f32) -> f32) -> f32 {
        let partials = self.low_amplitudes.into_iter().zip(1_u8..);
        let amplitudes = partials.map(|(amplitude, number)| amplitude * timbre(number.into()));
        excitation::power(amplitudes, point, depth)
    }
}

impl FretBuilder {
    fn fret(
        &self,
        string: &StringModel,
        note: &Note,
        pitch: f32,
        combs: Option<&Combs>,
    ) -> FretTables {
        let Self { rate, kind, .. } = *self;
        let period = period(pitch, rate);
        let mut designs =
            [&note.horizontal, &note.vertical].map(|decay| Design::fit(decay, period, rate, kind));
        designs[0].fit_stiffness(note.inharmonicity, period, rate);
        designs[1].stiffness_share = designs[0].stiffness_share;
        let usual_tunings = [0, 1].map(|plane| {
            let pitch = pitch + 0.01 * note.tuning_cents;
            let pitch = if plane == 1 { pitch + 0.01 * note.detune_cents } else { pitch };
            let period = self::period(pitch, rate);
            let filter = LoopFilter::new(&designs[plane], period, &Damping::NONE, rate);
            (pitch, Tuning { period, filter })
        });
        let filter = usual_tunings[0].1.filter;

        let share = output_share(note.in_mix, string.out_mix);
        let mut amplitudes: Vec<f32> =
            note.partials_db.iter().map(|&db| units::gain(db) / share).collect();
        let low_amplitudes =
            core::array::from_fn(|index| amplitudes.get(index).copied().unwrap_or(0.0));
        // The string moves by what was recorded of it, over the gain of the pickup that recorded it.
        let recorded_gain = |omega: f32| {
            combs.map_or(1.0, |combs| combs.recorded_gain((omega / TAU).min(0.45), rate))
        };
        let on_string = amplitudes.iter().zip(1_u16..).map(|(amplitude, partial)| {
            amplitude / recorded_gain(f32::from(partial) * TAU / period)
        });
        let power = excitation::power(on_string, note.pluck_point, self.point_gain);
        for (amplitude, gain) in amplitudes.iter_mut().zip(designs[0].onset_gains(period, rate)) {
            *amplitude /= gain;
        }
        let spacing = |omega| period - filter.delay_frames + filter.group_delay(omega);
        let mut table =
            excitation::table(&amplitudes, period, spacing, recorded_gain, &self.phases, rate);
        // A recorded table cancels the loop of its own pitch, so other frets go without it.
        if pitch == note.pitch {
            excitation::add_recorded(&mut table, &note.excitation, share.recip(), rate);
        }
        FretTables {
            excitation: table,
            power,
            low_amplitudes,
            designs,
            usual_tunings,
            pluck_point: note.pluck_point,
            in_mix: note.in_mix,
            detune_cents: note.detune_cents,
            tuning_cents: note.tuning_cents,
            knock: KnockGains {
                bands: note.knock_db.map(units::gain),
                resonators: note.resonators_db.map(units::gain),
            },
        }
    }
}

/// The share of an excitation that reaches the output through both planes.
pub(super) fn output_share(in_mix: f32, out_mix: f32) -> f32 {
    (in_mix * out_mix + (1.0 - in_mix) * (1.0 - out_mix)).max(0.01)
}

/// The length in frames of the loop for a MIDI pitch, within what a loop can be.
pub(super) fn period(pitch: f32, rate: f32) -> f32 {
    (rate / units::hertz(pitch)).clamp(MIN_LOOP_FRAMES, rate / MIN_LOOP_HERTZ)
}
