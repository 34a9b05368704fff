//! Compares the ways of getting an excitation, on folders of recorded notes.
//!
//! `cargo run --release -p tirando-fit --example compare_excitations -- FOLDER...`
//!
//! Each note gives a loop and, by each method, an excitation. The figures are distances in decibels
//! from a recording, when the excitation plays its own note and when it plays the next one up.

use std::error::Error;
use std::f64::consts::PI;
use std::path::Path;

use rayon::prelude::*;
use realfft::RealFftPlanner;
use tirando_dsp::{DcBlocker, Filter};
use tirando_fit::Recording;
use tirando_fit::analysis::{Series, decay_by_line, onset, pitch, track_partials};
use tirando_fit::excitation::{Method, extract};
use tirando_fit::loop_filter::{StringLoop, Target};

const EXCITATION_SECONDS: f64 = 0.1;
const COMPARED_SECONDS: f64 = 1.0;
const MAX_HERTZ: f64 = 8000.0;
const LOOP_ORDER: usize = 8;
const RANGE_DB: f64 = 50.0;

struct Note {
    samples: Vec<f64>,
    partial_hertz: Vec<f64>,
    string: StringLoop,
}

fn analyse(path: &Path) -> Option<Note> {
    let recording = Recording::open(path).ok()?;
    let (mut samples, rate) = (recording.samples().to_vec(), f64::from(recording.rate()));
    // Rumble is no part of the note, and the loop would ring with it.
    DcBlocker::new(30.0 / rate).then(DcBlocker::new(30.0 / rate)).process(&mut samples);
    samples.drain(..onset(&samples, rate)?);
    let series = Series::measure(&samples, rate, pitch(&samples, rate)?.hertz);
    let all = (1..).map(|number| series.partial_hertz(number));
    let partial_hertz: Vec<f64> = all.take_while(|&f| f < MAX_HERTZ.min(0.45 * rate)).collect();
    let tracks = track_partials(&samples, rate, &series, series.highest_partial());
    let decays = tracks.iter().zip(&partial_hertz).filter_map(|(track, &hertz)| {
        let fall = decay_by_line(track)?.db_per_second;
        (fall > 1.0).then_some((hertz, 60.0 / fall))
    });
    let target = Target::new(series.hertz(), rate, &decays.collect::<Vec<_>>()).ok()?;
    let string =
        StringLoop::new(series.hertz(), rate, target.steiglitz_mcbride(LOOP_ORDER).ok()?).ok()?;
    samples.truncate((COMPARED_SECONDS * rate) as usize);
    Some(Note { samples, partial_hertz, string })
}

/// Third-octave levels from 70 Hz up in windows of 46 ms, with the whole at a power of 1.
fn levels_db(samples: &[f64], rate: f64) -> Vec<f64> {
    let length = 2 * (0.023 * rate) as usize;
    let fft = RealFftPlanner::new().plan_fft_forward(length);
    let padded = [&vec![0.0; length / 2], samples].concat();
    let mut powers = Vec::new();
    for frame in padded.windows(length).step_by(length / 4) {
        let hann = |(n, x): (usize, &f64)| x * (PI * n as f64 / length as f64).sin().powi(2);
        let mut input: Vec<f64> = frame.iter().enumerate().map(hann).collect();
        let (mut bins, mut bands) = (fft.make_output_vec(), [0.0; 21]);
        fft.process(&mut input, &mut bins).expect("the lengths are the plan's");
        for (number, bin) in bins.iter().enumerate() {
            let place = 3.0 * (number as f64 * rate / length as f64 / 70.0).log2();
            if let Some(band) = bands.get_mut(place as usize).filter(|_| place >= 0.0) {
                *band += bin.norm_sqr();
            }
        }
        powers.extend(bands);
    }
    let total: f64 = powers.iter().sum();
    powers.iter().map(|power| 10.0 * (power / total).log10()).collect()
}

/// The mean difference from the recording, wherever either is within 50 dB of its peak.
fn distance_db(excitation: &[f64], note: &Note) -> f64 {
    let played = note.string.play(excitation, note.samples.len());
    let [real, made] = [&note.samples, &played].map(|x| levels_db(x, note.string.rate()));
    let floor = real.iter().copied().fold(f64::MIN, f64::max) - RANGE_DB;
    let heard = real.iter().zip(made).filter(|(a, b)| a.max(*b) > floor);
    mean(heard.map(|(a, b)| (a.max(floor) - b.max(floor)).abs()).collect())
}

fn mean(values: Vec<f64>) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn main() -> Result<(), Box<dyn Error>> {
    let folders: Vec<_> = std::env::args_os().skip(1).collect();
    if folders.is_empty() {
        return Err("name one or more folders of recorded single notes".into());
    }
    let mut sets = Vec::new();
    for folder in folders {
        let paths = std::fs::read_dir(&folder)?.map(|entry| Ok(entry?.path()));
        let paths = paths.collect::<std::io::Result<Vec<_>>>()?;
        let mut notes: Vec<Note> = paths.par_iter().filter_map(|path| analyse(path)).collect();
        notes.sort_by(|a, b| a.string.hertz().total_cmp(&b.string.hertz()));
        println!("{}: {} notes of {} files", folder.display(), notes.len(), paths.len());
        sets.push(notes);
    }
    println!("{:24} own note  next note", "method");
    for &method in Method::ALL {
        let judge = |(index, note): (usize, &Note), notes: &[Note]| {
            let Note { samples, partial_hertz, string } = note;
            let excitation =
                extract(samples, partial_hertz, string, EXCITATION_SECONDS, method).ok()?;
            // Another take of the same pitch would not show what a method leaves of that pitch.
            let next =
                notes[index..].iter().find(|next| next.string.hertz() > 1.03 * string.hertz())?;
            Some((distance_db(&excitation, note), distance_db(&excitation, next)))
        };
        let of_set = |notes: &Vec<Note>| -> Vec<_> {
            notes.par_iter().enumerate().filter_map(|note| judge(note, notes)).collect()
        };
        let (own, next) = sets.iter().flat_map(of_set).unzip();
        println!("{:24} {:8.2} {:10.2}", format!("{method:?}"), mean(own), mean(next));
    }
    Ok(())
}
