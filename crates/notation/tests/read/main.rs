//! The readers, tried through `Score::read`.

mod cases;
mod guitar_pro;
mod hard_inputs;
mod midi;
mod musicxml;
mod pages;
mod peers;
mod repeats;
mod samples;
mod skini;
mod tablature;

use std::io::{Cursor, Write};
use std::path::PathBuf;

use tirando_notation::{Note, ReadOptions, Score};

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Score {
    Score::read(bytes.as_ref(), &ReadOptions::default()).unwrap()
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Score::read(bytes.as_ref(), &ReadOptions::default()).unwrap_err().to_string()
}

fn each<T>(score: &Score, value: impl Fn(&Note) -> T) -> Vec<T> {
    score.notes().map(value).collect()
}

fn pitches(score: &Score) -> Vec<f32> {
    each(score, |note| note.pitch)
}

fn to_milliseconds(seconds: f64) -> f64 {
    (seconds * 1e3).round() / 1e3
}

fn starts(score: &Score) -> Vec<f64> {
    each(score, |note| to_milliseconds(note.start))
}

fn ends(score: &Score) -> Vec<f64> {
    each(score, |note| to_milliseconds(note.end))
}

/// The frequency on which a note ends, to a tenth of a hertz.
fn final_hertz(note: &Note) -> f32 {
    let pitch = note.pitch + note.bend.at(note.end - 1e-6);
    (4400.0 * ((pitch - 69.0) / 12.0).exp2()).round() / 10.0
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
        zip.start_file(*name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn shared(path: &str) -> PathBuf {
    let folder = std::env::var_os("TIRANDO_DATA").expect("TIRANDO_DATA names the data folder");
    PathBuf::from(folder).join(path)
}

/// Every score under a shared folder.
fn shared_files(folder: &str) -> Vec<PathBuf> {
    let (mut files, mut open) = (Vec::new(), vec![shared(folder)]);
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|kind| kind != "md" && kind != "txt") {
            files.push(path);
        }
    }
    files.sort();
    files
}
