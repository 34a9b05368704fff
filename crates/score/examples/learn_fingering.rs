//! Learns the weights of the fingering search from real fingerings in `TIRANDO_DATA`.
//!
//! ```text
//! cargo run --release -p tirando-score --example learn_fingering -- check
//! cargo run --release -p tirando-score --example learn_fingering > learned.rs
//! ```
//!
//! `check` prints the agreement on players and pieces that were left out of the training. Without
//! it, all the data is used, and the output replaces `crates/hand/src/fingering/learned.rs`.
//!
//! The method is a structured support vector machine with the ramp loss (Gimpel and Smith, 2012).
//! Each passage is fingered twice: once with a cost for leaving the real player's strings, and once
//! with a reward for it. The weights then move so as to favour the first over the second.

use std::error::Error;
use std::path::Path;

use tirando_dsp::Noise;
use tirando_hand::fingering::costs::{self, MISLABELLED, RULES, TERMS, WEIGHTS, Weights};
use tirando_score::learning::Passage;
use tirando_score::{Neck, Note};

const EPOCHS: usize = 8;
/// The chords in one update.
const BATCH_CHORDS: usize = 64;
/// AdaGrad's step, and the pull of each update back to the rules.
const STEP: f32 = 0.15;
const DECAY: f32 = 0.001;
/// What a note on another string than the player's costs in the two searches.
const HOPE: f32 = 2.0;
const FEAR: f32 = -0.6;
/// How much of the way from the rules to the learned weights each style goes. The rules are those of
/// the classical guitar, and on classical pieces left out of the training 0.5 to 0.7 does best.
const CLASSICAL_SHARE: f32 = 0.6;
const PLECTRUM_SHARE: f32 = 1.0;

struct Piece {
    name: String,
    notes: usize,
    /// How many notes the player put on their lowest fret.
    lowest: usize,
    passage: Passage,
}

/// Reads rows of `onset,offset,midi,string,cents`. A note ends by the next one on its string.
fn read(path: &Path) -> Result<Piece, Box<dyn Error>> {
    let tuning = vec![64.0, 59.0, 55.0, 50.0, 45.0, 40.0];
    let (mut notes, mut next_starts) = (Vec::new(), [f64::MAX; 6]);
    for row in std::fs::read_to_string(path)?.lines().skip(1).collect::<Vec<_>>().iter().rev() {
        let fields = row.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let [start, end, pitch, string @ 1.0..=6.0, _] = fields[..] else {
            return Err(format!("{}: `{row}` is not a note", path.display()).into());
        };
        let next_start = std::mem::replace(&mut next_starts[string as usize - 1], start);
        let mut note = Note::new(start, end.min(next_start), pitch as f32);
        note.string = Some(string as u8);
        notes.push(note);
    }
    notes.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.pitch.total_cmp(&b.pitch)));
    let first_string = |note: &Note| tuning.iter().position(|&open| open <= note.pitch);
    let is_lowest = |note: &&Note| note.string == Some(first_string(note).unwrap_or(5) as u8 + 1);
    Ok(Piece {
        name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
        notes: notes.len(),
        lowest: notes.iter().filter(is_lowest).count(),
        passage: Passage::new(&notes, Neck::new(tuning, 0)?),
    })
}

fn read_all(folder: &str) -> Result<Vec<Piece>, Box<dyn Error>> {
    let data = std::env::var_os("TIRANDO_DATA").ok_or("TIRANDO_DATA must name the data folder")?;
    let files = Path::new(&data).join("performances").join(folder).read_dir()?;
    let mut pieces = files.map(|file| read(&file?.path())).collect::<Result<Vec<_>, _>>()?;
    pieces.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(pieces)
}

/// Returns the mean of the weights over the later epochs, which is steadier than their last value.
fn learn<'a>(pieces: impl Iterator<Item = &'a Piece>, share: f32) -> Weights {
    let mut batches: Vec<_> = pieces.flat_map(|piece| piece.passage.split(BATCH_CHORDS)).collect();
    let (mut weights, mut squares, mut mean) = (RULES, [1.0_f32; WEIGHTS], [0.0; WEIGHTS]);
    let (mut random, mut averaged) = (Noise::<f32>::new(1), 0.0);
    for epoch in 0..EPOCHS {
        batches.sort_by_cached_key(|_| random.bits());
        for batch in &batches {
            let [hope, fear] = [HOPE, FEAR].map(|mislabelled| {
                let mut biased = weights;
                biased[MISLABELLED.start] = mislabelled;
                batch.finger(&biased).0
            });
            for index in MISLABELLED.end()..WEIGHTS {
                let gradient = hope[index] - fear[index];
                squares[index] += gradient * gradient;
                let pull = DECAY * (weights[index] - RULES[index]);
                weights[index] -= STEP * (gradient / squares[index].sqrt() + pull);
            }
            // The search relies on this: a stretch is never a gain.
            weights[costs::STRETCH.start] = weights[costs::STRETCH.start].max(0.1);
            if epoch >= EPOCHS / 3 {
                averaged += 1.0;
                mean.iter_mut()
                    .zip(weights)
                    .for_each(|(mean, new)| *mean += (new - *mean) / averaged);
            }
        }
    }
    let round = |weight: f32| (weight * 100.0).round() / 100.0 + 0.0;
    std::array::from_fn(|index| round(RULES[index] + share * (round(mean[index]) - RULES[index])))
}

/// Leaves out each fold in turn, and prints the agreement on it.
fn check(title: &str, pieces: &[Piece], share: f32, fold_of: impl Fn(usize, &Piece) -> usize) {
    for fold in 0..3 {
        let part = |is_left_out| {
            let chosen = pieces.iter().enumerate();
            let fold_of = &fold_of;
            chosen.filter(move |(i, it)| (fold_of(*i, it) == fold) == is_left_out).map(|(_, it)| it)
        };
        let weights = learn(part(false), share);
        for ending in ["", "_comp", "_solo"] {
            let mut counts = [0; 4];
            for piece in part(true).filter(|piece| piece.name.ends_with(ending)) {
                let [rules, learned] = [&RULES, &weights].map(|it| piece.passage.finger(it).1);
                let new = [piece.notes, piece.lowest, rules, learned];
                counts = std::array::from_fn(|index| counts[index] + new[index]);
            }
            let [_, lowest, rules, learned] = counts.map(|it| 100.0 * it as f64 / counts[0] as f64);
            if counts[0] > 0 {
                println!(
                    "{title} {fold}{ending}: {} notes, lowest fret {lowest:.1} %, \
                     rules {rules:.1} %, learned {learned:.1} %",
                    counts[0]
                );
            }
        }
    }
}

fn print_table(name: &str, weights: &Weights) {
    println!("\n#[rustfmt::skip]\npub static {name}: [f32; {WEIGHTS}] = [");
    for term in TERMS {
        println!("    // {}", term.name);
        for row in weights[term.start..term.end()].chunks(12) {
            println!("   {}", row.iter().map(|it| format!(" {it:.2},")).collect::<String>());
        }
    }
    println!("];");
}

fn main() -> Result<(), Box<dyn Error>> {
    let (classical, plectrum) =
        (read_all("classtab-notes-only")?, read_all("guitarset-notes-only")?);
    if std::env::args().any(|argument| argument == "check") {
        check("GuitarSet, player", &plectrum, PLECTRUM_SHARE, |_, take| {
            take.name[..2].parse().unwrap_or(0)
        });
        check("classtab, third", &classical, CLASSICAL_SHARE, |index, _| index % 3);
        return Ok(());
    }
    println!(
        "//! Written by the example `learn_fingering` of `tirando-score`. Do not edit it.\n//!"
    );
    println!("//! `CLASSICAL` is learned from the fingerings of classtab.org's transcribers, and");
    println!(
        "//! `PLECTRUM` from GuitarSet (Xi, Bittner, Pauwels, Ye and Bello, 2018; CC BY 4.0).\n"
    );
    println!("#![allow(clippy::approx_constant)]");
    print_table("CLASSICAL", &learn(classical.iter(), CLASSICAL_SHARE));
    print_table("PLECTRUM", &learn(plectrum.iter(), PLECTRUM_SHARE));
    Ok(())
}
