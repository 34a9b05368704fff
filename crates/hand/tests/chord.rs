//! Chord names, shapes and patterns, against what method books give.

use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use proptest::prelude::*;
use tirando_hand::chord::{Chord, Pattern, Shape, Step};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const STANDARD: [f32; 6] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0];

#[test]
fn names_spell_their_notes() {
    for (names, classes) in [
        ("Am7 Amin7 A-7", &[0, 4, 7, 9][..]),
        ("F#m7b5 F#ø F♯m7(b5) F#m7/5-", &[0, 4, 6, 9]),
        ("Cadd9 C(9) Cadd2", &[0, 2, 4, 7]),
        ("Bb∆7 Bbmaj7 BbM7 Bb7M", &[2, 5, 9, 10]),
        ("H7 B7", &[3, 6, 9, 11]),
        ("Dsus Dsus4 D4", &[2, 7, 9]),
        ("Cdim7 C°7", &[0, 3, 6, 9]),
        ("E5", &[4, 11]),
        ("C/Bb", &[0, 4, 7, 10]),
    ] {
        for name in names.split(' ') {
            assert_eq!(
                Vec::from_iter(name.parse::<Chord>().unwrap().pitch_classes()),
                classes,
                "{name}"
            );
        }
    }
    assert!(["", "I", "Cat", "Bed", "C/", "A8"].iter().all(|word| word.parse::<Chord>().is_err()));
}

#[test]
fn shapes_are_those_of_method_books() {
    let guitar =
        "C x32010,G 320003,D xx0232,Am x02210,E7 020100,F 133211,Bm x24432,D/F# 2x0232,B7 x21202";
    let ukulele = "C 0003,F 2010,G 0232,Am 2000";
    for (rows, tuning) in [(guitar, &STANDARD[..]), (ukulele, &[69.0, 64.0, 60.0, 67.0])] {
        for (name, shape) in rows.split(',').filter_map(|row| row.split_once(' ')) {
            assert_eq!(
                name.parse::<Chord>().unwrap().shape(tuning, None),
                shape.parse().ok(),
                "{name}"
            );
        }
    }
}

#[test]
fn strums_cross_the_strings_in_their_direction() {
    let shape: Shape = "x32010".parse().unwrap();
    let strings = |step| Vec::from_iter(shape.plucks(step).map(|pluck| pluck.string));
    assert_eq!(
        [Step::Down, Step::Up, Step::Bass].map(strings),
        [&[5, 4, 3, 2, 1][..], &[1, 2, 3, 4], &[5]]
    );
    assert!(
        Pattern::names().all(|(name, steps)| name.parse::<Pattern>() == Ok(steps.parse().unwrap()))
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_shape_has_only_the_chord_s_notes_in_any_tuning_without_allocating(
        name in "[A-G][#b]?(|m|7|m7|maj7|sus4|dim|9|6)",
        lowered in prop::array::uniform6(0..3_u8),
    ) {
        let tuning: [f32; 6] = std::array::from_fn(|string| STANDARD[string] - f32::from(lowered[string]));
        let (chord, shape) = assert_no_alloc(|| {
            let chord: Chord = name.parse().unwrap();
            let shape = chord.shape(&tuning, None).unwrap();
            assert!(shape.commands(Step::Down, 0).count() > 0);
            (chord, shape)
        });
        let classes = Vec::from_iter(shape.pitches(&tuning).map(|pitch| pitch as u8 % 12));
        prop_assert!(classes.contains(&chord.root()));
        prop_assert!(classes.iter().all(|class| chord.pitch_classes().any(|own| own == *class)));
        let stopped = || shape.frets().iter().flatten().filter(|&&fret| fret > 0);
        prop_assert!(stopped().max().zip(stopped().min()).is_none_or(|(high, low)| high - low <= 3));
    }
}
