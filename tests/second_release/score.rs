//! The public items that the second release added to `tirando-score`.

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

use tirando_score::{Bar, Curve, Fingering, FingeringOptions, Format, GainCurve, LoudnessMeter, Mix,
    Note, Part, Performer, Piece, PieceError, PieceOptions, ReadError, ReadOptions, Score, Style,
    Track, learning};

use crate::{Auto, is};

fn style_is_reexported(it: Style) -> tirando_midi::Style { it }
const _: () = { #[allow(unused_imports)] use tirando_score::chord::{Pattern, Step, Shape, Pluck,
    Chord, ChordError}; };

// Bar
fn bar_fields(it: Bar) {
    fields!(it, Bar { number: u32, start: f64, end: f64, quarters: f64, time: Option<(u8, u8)> }
        ..);
}
fn bar_traits(it: Bar) -> impl Clone + Debug + PartialEq + Auto { it }

// Fingering
fn fingering_methods() {
    let _: fn(&Fingering) -> tirando_midi::Style = Fingering::style;
}

// FingeringOptions
fn fingering_options_style(this: FingeringOptions, style: impl Into<Option<tirando_midi::Style>>)
    -> FingeringOptions { FingeringOptions::style(this, style) }

// Format
fn format_variants(it: Format) {
    match it {
        Format::ChordSheet => {}
        _ => {}
    }
}

// GainCurve
fn gain_curve_methods() {
    let _: fn(f32) -> GainCurve = GainCurve::constant;
    let _: fn(&GainCurve) -> Option<f64> = GainCurve::lufs;
    let _: fn(&GainCurve) -> f64 = GainCurve::limited_db;
    let _: fn(&GainCurve, u64, &mut [f32], usize) = GainCurve::apply;
}
fn gain_curve_traits(it: GainCurve) -> impl Clone + Debug + PartialEq + Auto { it }

// LoudnessMeter
fn loudness_meter_methods() {
    let _: f64 = LoudnessMeter::CEILING_DBTP;
    let _: fn(u32, usize) -> Option<LoudnessMeter> = LoudnessMeter::new;
    let _: fn(&mut LoudnessMeter, &[f32]) = LoudnessMeter::add;
    let _: fn(LoudnessMeter, f64) -> GainCurve = LoudnessMeter::gain_for;
}
fn loudness_meter_traits(it: LoudnessMeter) -> impl Debug + Auto { it }

// Mix
fn mix_methods() {
    let _: fn(&mut Mix, &mut [f32], &mut [f32]) -> usize = Mix::render;
    let _: fn(&mut Mix) -> Vec<[f32; 2]> = Mix::render_to_end;
    let _: fn(&Mix) -> u64 = Mix::min_frames;
    let _: fn(&Mix) -> bool = Mix::was_faded_out;
}
fn mix_traits(it: Mix) -> impl Debug + Auto { it }

// Note
fn note_fields(it: Note) {
    fields!(it, Note { brightness: Curve } ..);
}

// Part
fn part_fields(it: Part) {
    fields!(it, Part { program: Option<u8>, program_changes: Vec<(f64, u8)> } ..);
}

// Performer
fn performer_variants(it: Performer) {
    match it {
        Performer::Guitar { instrument, amp, .. } => is::<(String,
            tirando_guitar::Amp)>((instrument, amp)),
        Performer::SoundFont => {}
        Performer::LeftOut => {}
        Performer::Muted => {}
        _ => {}
    }
}
fn performer_traits(it: Performer) -> impl Clone + Debug + PartialEq + Display + Auto { it }

// Piece
fn piece_fields(it: Piece) {
    fields!(it, Piece { script: tirando_guitar::Script, instrument: tirando_guitar::Instrument,
        title: Option<String>, fingering: Option<Fingering>, format: Option<Format>,
        tracks: Vec<Track>, bpm: Option<f64>, warnings: Vec<String> } ..);
}
fn piece_open(path: impl AsRef<Path>, options: &PieceOptions) -> Result<Piece, PieceError>
    { Piece::open(path, options) }
fn piece_methods() {
    let _: fn(&[u8], &PieceOptions) -> Result<Piece, PieceError> = Piece::read;
    let _: fn(&Score, &PieceOptions) -> Result<Piece, PieceError> = Piece::from_score;
    let _: fn(&Piece, u32) -> Result<tirando_guitar::Renderer, PieceError> = Piece::renderer;
    let _: fn(&Piece, u32) -> Result<Mix, PieceError> = Piece::mix;
    let _: fn(&Piece, usize, u32, u64) -> Result<Mix, PieceError> = Piece::stem;
    let _: fn(&Piece, u16, u8, u32, u64) -> Result<Mix, PieceError> = Piece::string;
    let _: fn(&Piece) -> Vec<(u16, u8)> = Piece::strings;
    let _: fn(&Piece) -> &[Bar] = Piece::bars;
    let _: fn(&Piece) -> f64 = Piece::seconds;
    let _: fn(&Piece) -> Option<String> = Piece::to_json;
    let _: fn(&Piece) -> Option<Vec<u8>> = Piece::to_midi;
    let _: fn(&Piece) -> Option<String> = Piece::to_musicxml;
}
fn piece_files(this: &Piece) -> impl Iterator<Item = &Path> { Piece::files(this) }
fn piece_traits(it: Piece) -> impl Clone + Debug + Auto { it }

// PieceError
fn piece_error_traits(it: PieceError) -> impl Send + Sync + Unpin + Debug + std::error::Error +
    Display { it }

// PieceOptions
fn piece_options_fields(it: PieceOptions) {
    fields!(it, PieceOptions { instrument: Option<String>, track_instruments: Vec<(u16, String)>,
        amp: Option<tirando_guitar::Amp>, track_amps: Vec<(u16, tirando_guitar::Amp)>,
        cabinet: Option<PathBuf>, mute: Vec<u16>, separate_tracks: bool, soundfont: Option<PathBuf>,
        pattern: Option<tirando_midi::chord::Pattern>, bars: Option<std::ops::RangeInclusive<u32>>,
        repeat: Option<u32>, bpm: Option<f64>, transpose: Option<f32>, tuning: Option<Vec<f32>>,
        capo: Option<u8>, track: Option<u16>, tempo: Option<f64>,
        style: Option<tirando_midi::Style>, channel_per_string: bool, humanize: Option<f32>,
        seed: Option<u64>, room: Option<f32>, length_seconds: Option<f64> } ..);
}
fn piece_options_traits(it: PieceOptions) -> impl Clone + Debug + Default + PartialEq + Auto { it }

// ReadError
fn read_error_variants(it: ReadError) {
    match it {
        ReadError::Damaged { format, place, cause, path, .. } => is::<(Format, String, String,
            Option<PathBuf>)>((format, place, cause, path)),
        ReadError::Limit { what, limit, path, .. } => is::<(String, String, Option<PathBuf>)>((what,
            limit, path)),
        ReadError::NoNotes { reason, path, .. } => is::<(Option<String>, Option<PathBuf>)>((reason,
            path)),
        ReadError::NoSuchTrack { asked, tracks, path, .. } => is::<(usize, String,
            Option<PathBuf>)>((asked, tracks, path)),
        _ => {}
    }
}

// ReadOptions
fn read_options_pattern(this: ReadOptions, pattern: impl Into<Option<tirando_midi::chord::Pattern>>)
    -> ReadOptions { ReadOptions::pattern(this, pattern) }

// Score
fn score_fields(it: Score) {
    fields!(it, Score { percussion: Vec<Part>, muted: Vec<Part>, bars: Vec<Bar>, bpm: Option<f64> }
        ..);
}

// Track
fn track_fields(it: Track) {
    fields!(it, Track { number: usize, name: Option<String>, notes: usize,
        neck: Option<tirando_midi::Neck>, guitars: Vec<u16>, players: Vec<Performer> } ..);
}
fn track_methods() {
    let _: fn(&Track) -> bool = Track::is_heard;
    let _: fn(&Track) -> String = Track::played_by;
}
fn track_traits(it: Track) -> impl Clone + Debug + PartialEq + Display + Auto { it }

// learning::Passage
fn learning_passage_methods() {
    let _: fn(&[Note], tirando_midi::Neck) -> learning::Passage = learning::Passage::new;
    let _: fn(&learning::Passage, &tirando_midi::fingering::costs::Weights)
        -> (tirando_midi::fingering::costs::Weights, usize) = learning::Passage::finger;
}
fn learning_passage_split(this: &learning::Passage, chords: usize) -> impl Iterator<Item =
    learning::Passage> { learning::Passage::split(this, chords) }
fn learning_passage_traits(it: learning::Passage) -> impl Clone + Debug + Auto { it }
