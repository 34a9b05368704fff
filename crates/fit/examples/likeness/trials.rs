//! Plays the notes of a recorded set on an instrument or a sampler, and measures them.

use std::cmp::Reverse;
use std::error::Error;
use std::path::{Path, PathBuf};

use tirando_dsp::sinc::{Window, windowed_sinc};
use tirando_fit::{Calibrator, Likeness, Recording, Take};
use tirando_guitar::{Command, Guitar, Instrument};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The mean tone, attack and decay of some notes.
pub type Scores = [f64; 3];

/// Each built-in instrument that was calibrated, and its set.
const BUILT_IN: [(&str, &str); 5] = [
    ("classical", "nylon-freepats"),
    ("steel", "steel-martin"),
    ("ukulele", "ukulele-kala"),
    ("electric", "electric-fender-di"),
    ("bass", "bass-jazz-di"),
];

/// A sampler uses the neighbour on the other side, if the one that its rule names is further away.
const MAX_SEMITONES: f32 = 4.0;

/// The notes of one instrument, from the last string to the first and by rising pitch.
pub struct Set {
    folder: PathBuf,
    tuning: Vec<f32>,
    takes: Vec<Take>,
    /// The built-in instrument that was made from it, which is never its prior.
    pub built_in: Option<&'static str>,
}

impl Set {
    /// Of a set with dynamics and repeats, this takes the first forte pluck of each note.
    pub fn open(data: &Path, name: &str) -> Result<Self> {
        let (folder, mut files) = (data.join("recordings").join(name), Vec::new());
        for entry in folder.read_dir()? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            let is_sound = name.ends_with(".flac") || name.ends_with(".ogg");
            if is_sound
                && (!name.contains("-rr") || name.contains("-f-pluck") && name.contains("-rr1"))
            {
                files.push((name.clone(), Recording::open(folder.join(name))?));
            }
        }
        // This first calibration only finds each file's onset and pitch.
        let all = Calibrator::new("all").priors(&[]).recordings(&files)?;
        let built_in = BUILT_IN.iter().find(|pair| pair.1 == name).map(|pair| pair.0);
        let mut set =
            Self { folder, tuning: all.instrument().tuning(), takes: Vec::new(), built_in };
        let mut takes = all.takes().to_vec();
        takes.sort_by_key(|take| {
            (Reverse(set.place(take).0), take.pitch() as i32, take.start_seconds() as u32)
        });
        takes.dedup_by(|a, b| a.name() == b.name());
        set.takes = takes;
        Ok(set)
    }

    /// The string in a take's name, or else the one that a score would use; and the fret.
    fn place(&self, take: &Take) -> (u8, u8) {
        let places = (1..).zip(&self.tuning).filter(|(_, open)| **open <= take.pitch());
        let places = places.map(|(string, open)| (string, (take.pitch() - open) as u8));
        let places =
            places.filter(|place| !take.name().contains("string") || place.0 == take.string());
        places.min_by_key(|place| place.1).unwrap_or((take.string(), 0))
    }

    /// Calibrates on the first, third, fifth... note, and measures the others.
    pub fn withheld(&self) -> Result<Scores> {
        self.calibrated_on(|index, _| index % 2 == 0)
    }

    /// Calibrates on the open strings, and measures the others.
    pub fn open_strings_only(&self) -> Result<Scores> {
        self.calibrated_on(|_, take| self.place(take).1 == 0)
    }

    fn calibrated_on(&self, is_given: impl Fn(usize, &Take) -> bool) -> Result<Scores> {
        let mut given = Vec::new();
        for (_, take) in
            self.takes.iter().enumerate().filter(|(index, take)| is_given(*index, take))
        {
            given.push((take.name(), Recording::open(self.folder.join(take.name()))?));
        }
        let others = BUILT_IN.iter().filter(|pair| Some(pair.0) != self.built_in);
        let priors: Vec<_> = others.filter_map(|pair| Instrument::builtin(pair.0)).collect();
        let calibration =
            Calibrator::new("part").tuning(&self.tuning).priors(&priors).recordings(&given)?;
        self.played(calibration.instrument(), |index, take| !is_given(index, take))
    }

    /// Plays the notes that `is_played` picks, at velocity 96 and without the variation of strokes.
    pub fn played(
        &self,
        instrument: &Instrument,
        is_played: impl Fn(usize, &Take) -> bool,
    ) -> Result<Scores> {
        let mut results = Vec::new();
        let mut guitar = Guitar::new(instrument, self.takes[0].recording().rate())?;
        for (_, take) in
            self.takes.iter().enumerate().filter(|(index, take)| is_played(*index, take))
        {
            let (string, fret) = self.place(take);
            guitar.reset();
            for command in [
                Command::Variation(0.0),
                Command::FingerNoise(0.0),
                Command::fret(string, fret),
                Command::pluck(string),
            ] {
                guitar.apply(command)?;
            }
            let mut sound = vec![0.0; (2.1 * f64::from(guitar.rate())) as usize];
            guitar.render_mono(&mut sound);
            let sound: Vec<f64> = sound.into_iter().map(f64::from).collect();
            results.push(Likeness::of(
                take,
                &sound,
                440.0 * f64::from((take.pitch() - 69.0) / 12.0).exp2(),
            ));
        }
        Ok(mean(&results))
    }

    /// A sampler on the same notes as [`withheld`](Self::withheld). It repitches either always the
    /// note below or always the note above, whichever is better for this set in each measure.
    pub fn sampler(&self) -> Scores {
        let rule = |side: isize| {
            let results = self.takes.iter().enumerate().skip(1).step_by(2).map(|(index, take)| {
                let neighbour = |side| self.takes.get(index.wrapping_add_signed(side));
                let is_near = |near: &&Take| (near.pitch() - take.pitch()).abs() <= MAX_SEMITONES;
                let neighbours = || [side, -side].into_iter().filter_map(neighbour);
                let source = neighbours().find(is_near).or(neighbours().next()).unwrap_or(take);
                let ratio = f64::from((take.pitch() - source.pitch()) / 12.0).exp2();
                Likeness::of(
                    take,
                    &resampled(source.recording().samples(), ratio),
                    ratio * source.hertz(),
                )
            });
            mean(&results.collect::<Vec<_>>())
        };
        let (below, above) = (rule(-1), rule(1));
        [below[0].min(above[0]), below[1].min(above[1]), below[2].max(above[2])]
    }
}

fn mean(results: &[Likeness]) -> Scores {
    let mean =
        |field: fn(&Likeness) -> f64| results.iter().map(field).sum::<f64>() / results.len() as f64;
    [mean(|one| one.tone_db), mean(|one| one.attack_db), mean(|one| one.decay_percent)]
}

/// Reads a sound `speed` times as fast, through a Lanczos kernel, so that the sampler loses no treble.
fn resampled(sound: &[f64], speed: f64) -> Vec<f64> {
    const REACH: usize = 6;
    let at = |place: f64| {
        let near =
            (place as usize + 1).saturating_sub(REACH)..sound.len().min(place as usize + REACH + 1);
        let weight = |distance: f64| windowed_sinc(distance, REACH as f64, Window::Lanczos);
        near.map(|index| sound[index] * weight(index as f64 - place)).sum()
    };
    (0..(sound.len() as f64 / speed) as usize).map(|frame| at(frame as f64 * speed)).collect()
}
