//! How far a note is from a recording of it.

use std::{array, f64::consts::PI, ops::RangeInclusive};

use realfft::RealFftPlanner;

use crate::Take;
use crate::analysis::{Series, decay_by_line, onset, track_partials};
use crate::numeric::fourier::windowed;

const SECONDS: f64 = 2.0;
/// Levels further below the recording's highest are taken as silence.
const RANGE_DB: f64 = 50.0;
const MIN_HERTZ: f64 = 70.0;
const OCTAVES: f64 = 7.5;
/// The decays of so many partials are measured, and the strong ones among the first are judged.
pub(crate) const PARTIALS: usize = 12;
pub(crate) const JUDGED_PARTIALS: usize = 6;
/// A partial is strong when it starts within this of the strongest.
const STRONG_DB: f64 = 30.0;
/// The ratios of decay time in which Tolonen and Järveläinen's (2000) listeners heard no change.
pub(crate) const ALIKE: RangeInclusive<f64> = 0.75..=1.4;

/// How near a sound is to a recorded note. The manual's page on calibration defines the measures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Likeness {
    /// The mean distance between spectrograms of the first two seconds. Two plucks of one string
    /// are about 3 dB apart.
    pub tone_db: f64,
    /// The same for the first tenth of a second.
    pub attack_db: f64,
    /// How many of the strong partials decay in about the recorded time.
    pub decay_percent: f64,
    pub(crate) decays: [PartialDecay; PARTIALS],
}

/// How one partial decays in both sounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PartialDecay {
    /// In the recording, then in the other sound. `None` where it is lost in noise.
    pub db_per_second: [Option<f64>; 2],
    /// `None` if the partial is not judged.
    pub is_alike: Option<bool>,
}

/// How many partials were judged, and how many of those decay alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Agreement {
    pub strong: usize,
    pub alike: usize,
}

impl Agreement {
    pub fn of<'a>(decays: impl IntoIterator<Item = &'a PartialDecay>) -> Self {
        let judged: Vec<bool> = decays.into_iter().filter_map(|decay| decay.is_alike).collect();
        Self { strong: judged.len(), alike: judged.iter().filter(|&&alike| alike).count() }
    }

    pub fn percent(self) -> f64 {
        100.0 * self.alike as f64 / self.strong.max(1) as f64
    }
}

/// The resolution of a spectrogram.
struct Resolution {
    window_seconds: f64,
    bands_per_octave: f64,
}

const TONE: Resolution = Resolution { window_seconds: 0.093, bands_per_octave: 6.0 };
const ATTACK: Resolution = Resolution { window_seconds: 0.012, bands_per_octave: 1.0 };

impl Likeness {
    /// Compares a take with a sound of about `hertz` at the take's sample rate.
    pub fn of(take: &Take, sound: &[f64], hertz: f64) -> Self {
        let (recorded, rate) = (take.recording().samples(), f64::from(take.recording().rate()));
        let frames = recorded.len().min((SECONDS * rate) as usize);
        let [recorded, made] = [recorded, &sound[onset(sound, rate).unwrap_or(0)..]].map(|note| {
            let energy: f64 = note.iter().take((0.5 * rate) as usize).map(|x| x * x).sum();
            let mut note: Vec<f64> =
                note.iter().map(|sample| sample / energy.sqrt().max(1e-30)).collect();
            note.resize(frames, 0.0);
            note
        });
        let attack = (0.1 * rate) as usize;
        let decays = decays((&recorded, take.hertz()), (&made, hertz), rate);
        Self {
            tone_db: distance_db(&recorded, &made, rate, &TONE),
            attack_db: distance_db(&recorded[..attack], &made[..attack], rate, &ATTACK),
            decay_percent: Agreement::of(&decays).percent(),
            decays,
        }
    }
}

fn distance_db(recorded: &[f64], made: &[f64], rate: f64, resolution: &Resolution) -> f64 {
    let [recorded, made] = [recorded, made].map(|note| levels_db(note, rate, resolution));
    let floor = recorded.iter().copied().fold(f64::MIN, f64::max) - RANGE_DB;
    let audible = recorded.iter().zip(&made).filter(|(a, b)| a.max(**b) > floor);
    let errors: Vec<f64> = audible.map(|(a, b)| (a.max(floor) - b.max(floor)).abs()).collect();
    errors.iter().sum::<f64>() / errors.len() as f64
}

/// The level of every band in every Hann window. The first window is centred on the onset.
fn levels_db(note: &[f64], rate: f64, resolution: &Resolution) -> Vec<f64> {
    let length = (resolution.window_seconds * rate) as usize;
    let fft = RealFftPlanner::new().plan_fft_forward(length.next_power_of_two());
    let bands = (OCTAVES * resolution.bands_per_octave).ceil() as usize;
    let padded = [&vec![0.0; length / 2], note, &vec![0.0; length / 2]].concat();
    let window: Vec<f64> =
        (0..length).map(|n| (PI * n as f64 / length as f64).sin().powi(2)).collect();
    let place = |bin: usize| {
        1.0 + (bin as f64 * rate / fft.len() as f64 / MIN_HERTZ).log2()
            * resolution.bands_per_octave
    };
    let places: Vec<f64> = (0..=fft.len() / 2).map(place).collect();
    let mut levels = Vec::new();
    for frame in padded.windows(length).step_by(length / 4) {
        let (mut input, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
        input.iter_mut().zip(windowed(frame, &window)).for_each(|(slot, sample)| *slot = sample);
        fft.process(&mut input, &mut bins).expect("the plan made these buffers");
        // Each bin is divided between the two nearest bands, so that a slight detuning matters little.
        let mut powers = vec![1e-30; bands + 2];
        for (bin, &place) in bins.iter().zip(&places) {
            if (0.0..(bands + 1) as f64).contains(&place) {
                powers[place as usize] += (1.0 - place.fract()) * bin.norm_sqr();
                powers[place as usize + 1] += place.fract() * bin.norm_sqr();
            }
        }
        levels.extend(powers[1..=bands].iter().map(|power| 10.0 * power.log10()));
    }
    levels
}

/// Each note comes with its fundamental in hertz.
fn decays(recorded: (&[f64], f64), made: (&[f64], f64), rate: f64) -> [PartialDecay; PARTIALS] {
    let [recorded, made] = [recorded, made].map(|(note, hertz)| {
        let tracks = track_partials(note, rate, &Series::measure(note, rate, hertz), PARTIALS);
        array::from_fn::<_, PARTIALS, _>(|index| tracks.get(index).and_then(decay_by_line))
    });
    let judged = recorded[..JUDGED_PARTIALS].iter().flatten();
    let loudest_db = judged.map(|line| line.level_db).fold(f64::MIN, f64::max);
    array::from_fn(|index| {
        let lines = [recorded[index], made[index]];
        let strong = lines[0]
            .filter(|line| index < JUDGED_PARTIALS && line.level_db > loudest_db - STRONG_DB);
        let is_alike = strong.map(|recorded| {
            lines[1]
                .is_some_and(|made| ALIKE.contains(&(recorded.db_per_second / made.db_per_second)))
        });
        PartialDecay { db_per_second: lines.map(|line| Some(line?.db_per_second)), is_alike }
    })
}
