//! The public items that the second release added to `tirando-midi`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use tirando_midi::{Expression, FingeringError, Guitarist, Key, MidiMode, Neck, PlayMode, Style,
    Tuning, chord, fingering, interpreter};

use crate::{Auto, is};

// Expression
fn expression_variants(it: Expression) {
    match it {
        Expression::Tuning(a) => is::<f32>(a),
        Expression::Volume(a) => is::<f32>(a),
        Expression::Swell(a) => is::<f32>(a),
        Expression::Vibrato(a) => is::<f32>(a),
        Expression::Brightness(a) => is::<f32>(a),
        _ => {}
    }
}
fn expression_traits(it: Expression) -> impl Clone + Copy + Debug + PartialEq + Auto { it }

// FingeringError
fn fingering_error_variants(it: FingeringError) {
    match it {
        FingeringError::Setting { what, expected, .. } => is::<(&'static str, &'static str)>((what,
            expected)),
        FingeringError::Note { track, note, .. } => is::<(usize, usize)>((track, note)),
        FingeringError::TooLong => {}
        _ => {}
    }
}
fn fingering_error_traits(it: FingeringError) -> impl Clone + Debug + PartialEq + std::error::Error
    + Display + Auto { it }

// Guitarist
fn guitarist_midi(this: &mut Guitarist, message: &[u8], out: impl FnMut(tirando_guitar::Command))
    { Guitarist::midi(this, message, out) }
fn guitarist_methods() {
    let _: fn(&mut Guitarist, &[f32]) = Guitarist::change_guitar;
    let _: fn(&mut Guitarist) = Guitarist::reset;
    let _: fn(&mut Guitarist, MidiMode) = Guitarist::set_mode;
    let _: fn(&mut Guitarist, u8) = Guitarist::set_bend_range;
    let _: fn(&mut Guitarist, u8) = Guitarist::set_mpe_bend_range;
    let _: fn(&mut Guitarist, Style) = Guitarist::set_style;
    let _: fn(&mut Guitarist, Option<u8>) = Guitarist::force_position;
    let _: fn(&mut Guitarist, Option<u8>) = Guitarist::force_string;
    let _: fn(&mut Guitarist, u8) = Guitarist::set_capo;
    let _: fn(&mut Guitarist, f32) = Guitarist::set_pluck_point;
    let _: fn(&mut Guitarist, chord::Pattern) = Guitarist::set_pattern;
    let _: fn(&mut Guitarist, f64, Option<f64>) = Guitarist::set_tempo;
    let _: fn(&mut Guitarist, Option<u8>) = Guitarist::move_key_switches;
    let _: fn(&[f32]) -> Guitarist = Guitarist::new;
    let _: fn(&tirando_guitar::Guitar) -> Guitarist = Guitarist::for_guitar;
    let _: fn(&mut Guitarist, f64) = Guitarist::set_time;
    let _: fn(&Guitarist, Key) -> bool = Guitarist::holds;
    let _: fn(&Guitarist) -> &Neck = Guitarist::neck;
}
fn guitarist_set_play_mode(this: &mut Guitarist, mode: PlayMode,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::set_play_mode(this, mode, out) }
fn guitarist_set_tuning(this: &mut Guitarist, tuning: Tuning,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::set_tuning(this, tuning, out) }
fn guitarist_forward(this: &mut Guitarist, command: tirando_guitar::Command,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::forward(this, command, out) }
fn guitarist_strum_keys() -> impl ExactSizeIterator<Item = (u8, &'static str)>
    { Guitarist::strum_keys() }
fn guitarist_play_due(this: &mut Guitarist, out: impl FnMut(tirando_guitar::Command)) -> Option<f64>
    { Guitarist::play_due(this, out) }
fn guitarist_key_switches() -> impl ExactSizeIterator<Item = (u8, &'static str)>
    { Guitarist::key_switches() }
fn guitarist_trigger_key_switch(this: &mut Guitarist, index: usize,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::trigger_key_switch(this, index, out) }
fn guitarist_active_key_switches(this: &Guitarist) -> impl Iterator<Item = bool>
    { Guitarist::active_key_switches(this) }
fn guitarist_note_on(this: &mut Guitarist, pitch: f32, velocity: f32,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::note_on(this, pitch, velocity, out) }
fn guitarist_note_off(this: &mut Guitarist, pitch: f32, out: impl FnMut(tirando_guitar::Command))
    { Guitarist::note_off(this, pitch, out) }
fn guitarist_press(this: &mut Guitarist, key: Key, velocity: f32,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::press(this, key, velocity, out) }
fn guitarist_press_with(this: &mut Guitarist, key: Key, velocity: f32,
    expressions: impl IntoIterator<Item = Expression>, out: impl FnMut(tirando_guitar::Command))
    { Guitarist::press_with(this, key, velocity, expressions, out) }
fn guitarist_pluck(this: &mut Guitarist, string: u8, fret: u8,
    out: impl FnMut(tirando_guitar::Command)) -> Option<Key>
    { Guitarist::pluck(this, string, fret, out) }
fn guitarist_release(this: &mut Guitarist, which: impl Fn(Key) -> bool,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::release(this, which, out) }
fn guitarist_choke(this: &mut Guitarist, which: impl Fn(Key) -> bool,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::choke(this, which, out) }
fn guitarist_express(this: &mut Guitarist, which: impl Fn(Key) -> bool, expression: Expression,
    out: impl FnMut(tirando_guitar::Command)) { Guitarist::express(this, which, expression, out) }
fn guitarist_frets(this: &Guitarist) -> impl Iterator<Item = Option<f32>> { Guitarist::frets(this) }
fn guitarist_traits(it: Guitarist) -> impl Clone + Debug + Auto { it }

// Key
fn key_fields(it: Key) {
    fields!(it, Key { channel: u8, number: u8, id: Option<u32> } ..);
}
const fn key_new(channel: u8, number: u8) -> Key { Key::new(channel, number) }
fn key_traits(it: Key) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Auto { it }

// MidiMode
fn midi_mode_variants(it: MidiMode) {
    match it {
        MidiMode::Keyboard => {}
        MidiMode::Mpe => {}
        MidiMode::Strings => {}
        _ => {}
    }
}
fn midi_mode_traits(it: MidiMode) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Hash +
    Auto { it }

// Neck
fn neck_methods() {
    let _: fn(Vec<f32>, u8) -> Result<Neck, FingeringError> = Neck::new;
    let _: fn(&Neck) -> &[f32] = Neck::tuning;
    let _: fn(&Neck) -> u8 = Neck::capo;
    let _: fn(&Neck, usize) -> f32 = Neck::open;
    let _: fn(&Neck) -> f32 = Neck::lowest;
    let _: fn(&Neck, usize, f32) -> Option<u8> = Neck::fret;
    let _: fn(&Neck, f32) -> bool = Neck::reaches;
    let _: fn(&Neck, f32) -> f32 = Neck::fold;
}
fn neck_opens(this: &Neck) -> impl Iterator<Item = f32> { Neck::opens(this) }
fn neck_lowered_for(this: &Neck, pitches: impl Iterator<Item = f32>) -> Option<Neck>
    { Neck::lowered_for(this, pitches) }
fn neck_traits(it: Neck) -> impl Clone + Debug + PartialEq + Display + Auto { it }

// PlayMode
fn play_mode_variants(it: PlayMode) {
    match it {
        PlayMode::Poly => {}
        PlayMode::Solo => {}
        PlayMode::Strum => {}
        PlayMode::Pattern => {}
        _ => {}
    }
}
fn play_mode_methods() {
    let _: &[(PlayMode, &str)] = PlayMode::ALL;
}
fn play_mode_traits(it: PlayMode) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Hash +
    Auto { it }

// Style
fn style_variants(it: Style) {
    match it {
        Style::Classical => {}
        Style::Plectrum => {}
        _ => {}
    }
}
fn style_methods() {
    let _: fn(&tirando_guitar::Instrument) -> Style = Style::of;
    let _: fn(Style, &Neck) -> &'static fingering::costs::Weights = Style::weights;
}
fn style_traits(it: Style) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Auto
    { it }

// Tuning
fn tuning_methods() {
    let _: &[(Tuning, &str)] = Tuning::ALL;
}
fn tuning_traits(it: Tuning) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Auto
    { it }

// chord::Chord
fn chord_chord_methods() {
    let _: fn(chord::Chord, &[f32], Option<&chord::Shape>) -> Option<chord::Shape> =
        chord::Chord::shape;
    let _: fn(chord::Chord) -> u8 = chord::Chord::root;
    let _: fn(chord::Chord) -> u8 = chord::Chord::bass;
    let _: fn(chord::Chord, i32) -> chord::Chord = chord::Chord::transposed;
}
fn chord_chord_from_keys(keys: impl IntoIterator<Item = u8>) -> Option<chord::Chord>
    { chord::Chord::from_keys(keys) }
fn chord_chord_pitch_classes(this: chord::Chord) -> impl Iterator<Item = u8>
    { chord::Chord::pitch_classes(this) }
fn chord_chord_traits(it: chord::Chord) -> impl FromStr<Err = chord::ChordError> + Display + Clone +
    Copy + Debug + PartialEq + Eq + Hash + Auto { it }

// chord::ChordError
fn chord_chord_error_variants(it: chord::ChordError) {
    match it {
        chord::ChordError::Name => {}
        chord::ChordError::Shape => {}
        chord::ChordError::Pattern => {}
        _ => {}
    }
}
fn chord_chord_error_traits(it: chord::ChordError) -> impl Clone + Copy + Debug + PartialEq + Eq +
    std::error::Error + Display + Auto { it }

// chord::Pattern
fn chord_pattern_names() -> impl Iterator<Item = (&'static str, &'static str)>
    { chord::Pattern::names() }
fn chord_pattern_methods() {
    let _: fn(u8, u8) -> chord::Pattern = chord::Pattern::for_time;
    let _: fn(&chord::Pattern) -> &[chord::Step] = chord::Pattern::steps;
}
fn chord_pattern_traits(it: chord::Pattern) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash +
    FromStr<Err = chord::ChordError> + Auto { it }

// chord::Pluck
fn chord_pluck_fields(it: chord::Pluck) {
    fields!(it, chord::Pluck { string: u8, fret: u8, delay_seconds: f32, velocity: f32, muted: bool
        } ..);
}
fn chord_pluck_traits(it: chord::Pluck) -> impl Clone + Copy + Debug + PartialEq + Auto { it }

// chord::Shape
fn chord_shape_methods() {
    let _: fn(&[Option<u8>]) -> Option<chord::Shape> = chord::Shape::new;
    let _: fn(&chord::Shape) -> &[Option<u8>] = chord::Shape::frets;
}
fn chord_shape_pitches(this: &chord::Shape, tuning: &[f32]) -> impl Iterator<Item = f32>
    { chord::Shape::pitches(this, tuning) }
fn chord_shape_plucks(this: chord::Shape, step: chord::Step) -> impl Iterator<Item = chord::Pluck>
    { chord::Shape::plucks(this, step) }
fn chord_shape_commands(this: chord::Shape, step: chord::Step, capo: u8) -> impl Iterator<Item =
    (f32, tirando_guitar::Command)> { chord::Shape::commands(this, step, capo) }
fn chord_shape_traits(it: chord::Shape) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash +
    FromStr<Err = chord::ChordError> + Display + Auto { it }

// chord::Step
fn chord_step_variants(it: chord::Step) {
    match it {
        chord::Step::Wait => {}
        chord::Step::Down => {}
        chord::Step::Up => {}
        chord::Step::Muted => {}
        chord::Step::Bass => {}
        chord::Step::AlternateBass => {}
        chord::Step::String(a) => is::<u8>(a),
        _ => {}
    }
}
fn chord_step_traits(it: chord::Step) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + Auto
    { it }

const _: f64 = fingering::ALONE_SECONDS;
const _: f64 = fingering::CHORD_SECONDS;
const _: f32 = fingering::SLUR_FRETS;
const _: f64 = fingering::TOGETHER_SECONDS;
const _: fn(usize, usize) -> FingeringError = fingering::note_out_of_range;
const _: fn(bool, &'static str, &'static str) -> Result<(), FingeringError> = fingering::require;

// fingering::Demand
fn fingering_demand_fields(it: fingering::Demand) {
    fields!(it, fingering::Demand { note: usize, start: f64, end: f64, rings_until: f64,
        recurs_at: f64, pitch: f32, harmonic: bool, given: Option<(u8, u8)>,
        slurred_from: Option<u32>, wants_finger: bool, wants_open: bool, in_chord: bool,
        is_alone: bool, is_tremolo: bool, is_pedal: bool, has_exact_end: bool, tonic: Option<u8>,
        ceiling: f32, label: Option<u8> });
}
fn fingering_demand_traits(it: fingering::Demand) -> impl Clone + Copy + Debug + Default + Auto
    { it }

// fingering::FingeringError
fn fingering_fingering_error_variants(it: fingering::FingeringError) {
    match it {
        fingering::FingeringError::Setting { what, expected, .. } => is::<(&'static str, &'static
            str)>((what, expected)),
        fingering::FingeringError::Note { track, note, .. } => is::<(usize, usize)>((track, note)),
        fingering::FingeringError::TooLong => {}
        _ => {}
    }
}
fn fingering_fingering_error_traits(it: FingeringError) -> impl Clone + Debug + PartialEq +
    std::error::Error + Display + Auto { it }

// fingering::Neck
fn fingering_neck_methods() {
    let _: fn(Vec<f32>, u8) -> Result<Neck, FingeringError> = Neck::new;
    let _: fn(&Neck) -> &[f32] = Neck::tuning;
    let _: fn(&Neck) -> u8 = Neck::capo;
    let _: fn(&Neck, usize) -> f32 = Neck::open;
    let _: fn(&Neck) -> f32 = Neck::lowest;
    let _: fn(&Neck, usize, f32) -> Option<u8> = Neck::fret;
    let _: fn(&Neck, f32) -> bool = Neck::reaches;
    let _: fn(&Neck, f32) -> f32 = Neck::fold;
}
fn fingering_neck_opens(this: &Neck) -> impl Iterator<Item = f32> { Neck::opens(this) }
fn fingering_neck_lowered_for(this: &Neck, pitches: impl Iterator<Item = f32>) -> Option<Neck>
    { Neck::lowered_for(this, pitches) }
fn fingering_neck_traits(it: Neck) -> impl Clone + Debug + PartialEq + Display + Auto { it }

const _: fingering::costs::Term = fingering::costs::BASS_MOVE;
const _: fingering::costs::Term = fingering::costs::BASS_STRING;
const _: fingering::costs::Term = fingering::costs::CROSSING;
const _: fingering::costs::Term = fingering::costs::FINGER;
const _: fingering::costs::Term = fingering::costs::FRET;
const _: fingering::costs::Term = fingering::costs::FRET_STEP;
const _: fingering::costs::Term = fingering::costs::HIGH_POSITION;
const _: fingering::costs::Term = fingering::costs::IN_PLACE;
const _: fingering::costs::Term = fingering::costs::LEAP;
const _: fingering::costs::Term = fingering::costs::LONG_OPEN;
const _: fingering::costs::Term = fingering::costs::MISLABELLED;
const _: fingering::costs::Term = fingering::costs::MOVED;
const _: fingering::costs::Term = fingering::costs::MOVED_AT_ONCE;
const _: fingering::costs::Term = fingering::costs::NEARBY;
const _: fingering::costs::Term = fingering::costs::NEIGHBOURS;
const _: fingering::costs::Term = fingering::costs::OPEN_BESIDE;
const _: fingering::costs::Term = fingering::costs::OPEN_FROM;
const _: fingering::costs::Term = fingering::costs::OPEN_IN_KEY;
const _: fingering::costs::Term = fingering::costs::OPEN_PEDAL;
const _: fingering::costs::Term = fingering::costs::OPEN_UNDER;
const _: fingering::costs::Term = fingering::costs::OVERLAP;
const _: fingering::costs::Term = fingering::costs::PLACE;
const _: fingering::costs::Term = fingering::costs::POSITION;
const _: fingering::costs::Term = fingering::costs::POSITION_IN_KEY;
const _: fingering::costs::Term = fingering::costs::POSITION_UNDER;
const _: fingering::costs::Term = fingering::costs::REGION;
const _: fingering::costs::Term = fingering::costs::SHIFT;
const _: fingering::costs::Term = fingering::costs::SHIFT_BY;
const _: fingering::costs::Term = fingering::costs::SHIFT_PER_FRET;
const _: fingering::costs::Term = fingering::costs::SILENCING;
const _: fingering::costs::Term = fingering::costs::SKIPPED;
const _: fingering::costs::Term = fingering::costs::SPAN;
const _: fingering::costs::Term = fingering::costs::STEP;
const _: fingering::costs::Term = fingering::costs::STOPPING;
const _: fingering::costs::Term = fingering::costs::STRETCH;
const _: fingering::costs::Term = fingering::costs::TAKING;
const _: &[fingering::costs::Term] = fingering::costs::TERMS;
const _: fingering::costs::Term = fingering::costs::TOP_STRING;
const _: usize = fingering::costs::WEIGHTS;
fn call_fingering_costs_sum(weights: &fingering::costs::Weights,
    terms: impl FnOnce(&mut fingering::costs::Sum<'_>)) -> f32
    { fingering::costs::sum(weights, terms) }

// fingering::costs::RULES
fn fingering_costs_rules() -> &'static fingering::costs::Weights { &fingering::costs::RULES }

// fingering::costs::Style
fn fingering_costs_style_variants(it: fingering::costs::Style) {
    match it {
        fingering::costs::Style::Classical => {}
        fingering::costs::Style::Plectrum => {}
        _ => {}
    }
}
fn fingering_costs_style_methods() {
    let _: fn(&tirando_guitar::Instrument) -> Style = Style::of;
    let _: fn(Style, &Neck) -> &'static fingering::costs::Weights = Style::weights;
}
fn fingering_costs_style_traits(it: Style) -> impl Clone + Copy + Debug + Default + PartialEq + Eq +
    Hash + Auto { it }

// fingering::costs::Sum
fn fingering_costs_sum_traits<'a>(it: fingering::costs::Sum<'a>) -> impl Debug + Auto { it }
fn fingering_costs_sum_traits_2(it: fingering::costs::Sum<'_>) -> impl fingering::costs::Tally
    { it }

// fingering::costs::Tally
fn fingering_costs_tally_methods<This: fingering::costs::Tally>() {
    let _: fn(&mut This, usize, f32) = This::weighted;
    let _: fn(&mut This, f32) = This::fixed;
    let _: fn(&mut This, fingering::costs::Term, f32) = This::add;
}
fn fingering_costs_tally_entry<This: fingering::costs::Tally, const N: usize>(this: &mut This,
    term: fingering::costs::Term, subscripts: [usize; N])
    { This::entry::<N>(this, term, subscripts) }
struct OwnTally<T>(T);
impl<Own> fingering::costs::Tally for OwnTally<Own> {
    fn weighted(&mut self, _: usize, _: f32) { unreachable!() }
    fn fixed(&mut self, _: f32) { unreachable!() }
}

// fingering::costs::Term
fn fingering_costs_term_fields(it: fingering::costs::Term) {
    fields!(it, fingering::costs::Term { name: &'static str, start: usize } ..);
}
const fn fingering_costs_term_end(this: &fingering::costs::Term) -> usize
    { fingering::costs::Term::end(this) }
fn fingering_costs_term_traits(it: fingering::costs::Term) -> impl Clone + Copy + Debug + Auto
    { it }

// fingering::costs::Weights
fn fingering_costs_weights_alias(it: fingering::costs::Weights) -> [f32; 780] { it }

const _: fn(&fingering::Demand, f64) -> bool = fingering::hand::is_halved;
const _: fn(&fingering::Demand, f64) -> bool = fingering::hand::is_swallowed;

// fingering::hand::Hand
fn fingering_hand_hand_fields(it: fingering::hand::Hand) {
    fields!(it, fingering::hand::Hand { position: u8 } ..);
}
fn fingering_hand_hand_methods() {
    let _: fingering::hand::Hand = fingering::hand::Hand::IDLE;
    let _: fn(&fingering::hand::Hand, &fingering::hand::Hand) -> bool =
        fingering::hand::Hand::is_like;
    let _: fn(&fingering::hand::Hand, &fingering::shape::Shape, u8, fingering::shape::Strings,
        &fingering::hand::Moment<'_>) -> fingering::hand::Hand = fingering::hand::Hand::after;
}
fn fingering_hand_hand_tally_strings(this: &fingering::hand::Hand, shape: &fingering::shape::Shape,
    moment: &fingering::hand::Moment<'_>, tally: &mut impl fingering::costs::Tally)
    { fingering::hand::Hand::tally_strings(this, shape, moment, tally) }
fn fingering_hand_hand_tally_reach(this: &fingering::hand::Hand, shape: &fingering::shape::Shape,
    position: u8, moment: &fingering::hand::Moment<'_>, tally: &mut impl fingering::costs::Tally)
    -> fingering::shape::Strings
    { fingering::hand::Hand::tally_reach(this, shape, position, moment, tally) }
fn fingering_hand_hand_tally_shift(this: &fingering::hand::Hand, shape: &fingering::shape::Shape,
    position: u8, moment: &fingering::hand::Moment<'_>, tally: &mut impl fingering::costs::Tally)
    { fingering::hand::Hand::tally_shift(this, shape, position, moment, tally) }
fn fingering_hand_hand_traits(it: fingering::hand::Hand) -> impl Clone + Copy + Debug + Auto { it }

// fingering::hand::Moment
fn fingering_hand_moment_fields<'a>(it: fingering::hand::Moment<'a>) {
    fields!(it, fingering::hand::Moment { neck: &'a Neck, demands: &'a [fingering::Demand],
        now: f64, previous: usize });
}
fn fingering_hand_moment_traits<'a>(it: fingering::hand::Moment<'a>) -> impl Debug + Auto { it }

const _: u8 = fingering::neck::LAST_GIVEN_FRET;
const _: fn(f32) -> String = fingering::neck::pitch_name;

// fingering::neck::Neck
fn fingering_neck_neck_methods() {
    let _: fn(Vec<f32>, u8) -> Result<Neck, FingeringError> = Neck::new;
    let _: fn(&Neck) -> &[f32] = Neck::tuning;
    let _: fn(&Neck) -> u8 = Neck::capo;
    let _: fn(&Neck, usize) -> f32 = Neck::open;
    let _: fn(&Neck) -> f32 = Neck::lowest;
    let _: fn(&Neck, usize, f32) -> Option<u8> = Neck::fret;
    let _: fn(&Neck, f32) -> bool = Neck::reaches;
    let _: fn(&Neck, f32) -> f32 = Neck::fold;
}
fn fingering_neck_neck_opens(this: &Neck) -> impl Iterator<Item = f32> { Neck::opens(this) }
fn fingering_neck_neck_lowered_for(this: &Neck, pitches: impl Iterator<Item = f32>) -> Option<Neck>
    { Neck::lowered_for(this, pitches) }
fn fingering_neck_neck_traits(it: Neck) -> impl Clone + Debug + PartialEq + Display + Auto { it }

const _: fn(&Neck, (usize, f32), (usize, f32)) -> bool = fingering::shape::crosses;
fn call_fingering_shape_each(strings: fingering::shape::Strings) -> impl Iterator<Item = usize>
    { fingering::shape::each(strings) }
const _: fn(&fingering::shape::Frets) -> Option<f32> = fingering::shape::grip_cost;
const _: fn(&[fingering::Demand], std::ops::Range<usize>, &Neck, &fingering::costs::Weights)
    -> Vec<fingering::shape::Shape> = fingering::shape::shapes;
const _: fn(usize, u8, &Neck) -> f32 = fingering::shape::stopping_cost;

// fingering::shape::Frets
fn fingering_shape_frets_alias(it: fingering::shape::Frets) -> [Option<u8>; 12] { it }

// fingering::shape::Shape
fn fingering_shape_shape_fields(it: fingering::shape::Shape) {
    fields!(it, fingering::shape::Shape { frets: fingering::shape::Frets,
        strings: fingering::shape::Strings, demands: [u32; 12], cost: f32, span: Option<(u8, u8)> }
        ..);
}
fn fingering_shape_shape_stops(this: &fingering::shape::Shape) -> impl Iterator<Item = (usize, u8,
    usize)> { fingering::shape::Shape::stops(this) }
fn fingering_shape_shape_methods() {
    let _: fn(&fingering::shape::Shape) -> Option<std::ops::RangeInclusive<u8>> =
        fingering::shape::Shape::positions;
}
fn fingering_shape_shape_tally(this: &fingering::shape::Shape, all: &[fingering::Demand],
    neck: &Neck, tally: &mut impl fingering::costs::Tally)
    { fingering::shape::Shape::tally(this, all, neck, tally) }
fn fingering_shape_shape_tally_position(this: &fingering::shape::Shape, position: u8,
    moment: &fingering::hand::Moment<'_>, tally: &mut impl fingering::costs::Tally)
    { fingering::shape::Shape::tally_position(this, position, moment, tally) }
fn fingering_shape_shape_traits(it: fingering::shape::Shape) -> impl Clone + Copy + Debug + Default
    + Auto { it }

// fingering::shape::Strings
fn fingering_shape_strings_alias(it: fingering::shape::Strings) -> u16 { it }

const _: u8 = interpreter::UPPER_STRING_CHANNEL;

// interpreter::Controls
fn interpreter_controls_fields(it: interpreter::Controls) {
    fields!(it, interpreter::Controls { bend: f32, vibrato: f32, gain: f32, pan: f32,
        brightness: f32, sustain: bool, sostenuto: bool, legato: bool, portamento: bool } ..);
}
fn interpreter_controls_traits(it: interpreter::Controls) -> impl Clone + Copy + Debug + PartialEq +
    Default + Auto { it }

// interpreter::Event
fn interpreter_event_variants(it: interpreter::Event) {
    match it {
        interpreter::Event::NoteOn { key, velocity, slide_from, mono, .. } => is::<(f32, f32,
            Option<f32>, bool)>((key, velocity, slide_from, mono)),
        interpreter::Event::NoteOff(a) => is::<f32>(a),
        interpreter::Event::AllNotesOff => {}
        interpreter::Event::AllSoundOff => {}
        interpreter::Event::Controls => {}
        interpreter::Event::Pan => {}
        interpreter::Event::ResetControllers => {}
        interpreter::Event::Parameter => {}
        interpreter::Event::Zones(a) => is::<u16>(a),
        _ => {}
    }
}
fn interpreter_event_traits(it: interpreter::Event) -> impl Clone + Copy + Debug + PartialEq + Auto
    { it }

// interpreter::Interpreter
fn interpreter_interpreter_methods<const CHANNELS: usize>() {
    let _: fn(&mut interpreter::Interpreter<CHANNELS>, &[u8]) -> bool =
        interpreter::Interpreter::<CHANNELS>::receive_sysex;
    let _: fn(&interpreter::Interpreter<CHANNELS>, u8) -> std::ops::RangeInclusive<u8> =
        interpreter::Interpreter::<CHANNELS>::reaches;
    let _: fn(&mut interpreter::Interpreter<CHANNELS>, u8, interpreter::Message)
        -> interpreter::Event = interpreter::Interpreter::<CHANNELS>::receive;
    let _: fn(&interpreter::Interpreter<CHANNELS>, u8, Option<u8>) -> interpreter::Controls =
        interpreter::Interpreter::<CHANNELS>::controls;
    let _: fn(&interpreter::Interpreter<CHANNELS>, u8, f32) -> f32 =
        interpreter::Interpreter::<CHANNELS>::detuning;
    let _: fn(&interpreter::Interpreter<CHANNELS>, u8) -> bool =
        interpreter::Interpreter::<CHANNELS>::is_percussion;
    let _: fn(&mut interpreter::Interpreter<CHANNELS>, u8, bool) =
        interpreter::Interpreter::<CHANNELS>::set_percussion;
    let _: fn(&mut interpreter::Interpreter<CHANNELS>, f32) =
        interpreter::Interpreter::<CHANNELS>::set_bend_range;
}
fn interpreter_interpreter_traits<const CHANNELS: usize>(it: interpreter::Interpreter<CHANNELS>)
    -> impl Auto { it }
fn interpreter_interpreter_traits_2<const CHANNELS: usize>(it: interpreter::Interpreter<CHANNELS>)
    -> impl Clone + Debug + Default { it }

// interpreter::Message
fn interpreter_message_variants(it: interpreter::Message) {
    match it {
        interpreter::Message::Key { key, velocity } => is::<(f32, f32)>((key, velocity)),
        interpreter::Message::Control { number, value } => is::<(u8, f32)>((number, value)),
        interpreter::Message::Program(a) => is::<u8>(a),
        interpreter::Message::Pressure(a) => is::<u8>(a),
        interpreter::Message::KeyPressure(a, b) => is::<(u8, u8)>((a, b)),
        interpreter::Message::Wheel(a) => is::<f32>(a),
        _ => {}
    }
}
fn interpreter_message_methods() {
    let _: fn(&[u8]) -> Option<(u8, interpreter::Message)> = interpreter::Message::parse;
}
fn interpreter_message_traits(it: interpreter::Message) -> impl Clone + Copy + Debug + PartialEq +
    Auto { it }

// interpreter::MidiMode
fn interpreter_midi_mode_variants(it: interpreter::MidiMode) {
    match it {
        interpreter::MidiMode::Keyboard => {}
        interpreter::MidiMode::Mpe => {}
        interpreter::MidiMode::Strings => {}
        _ => {}
    }
}
fn interpreter_midi_mode_traits(it: MidiMode) -> impl Clone + Copy + Debug + Default + PartialEq +
    Eq + Hash + Auto { it }

// The default of a generic parameter
fn interpreter_default(it: interpreter::Interpreter) -> interpreter::Interpreter<16> { it }
