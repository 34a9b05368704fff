use tirando_guitar::Instrument;
use tirando_score::{
    Fingering, FingeringError, FingeringOptions, Harmonic, Legato, Note, Part, ReadOptions, Score,
    Style,
};

use crate::{STANDARD, chord, finger, finger_with, line, notes, places};

fn with_plectrum(notes: Vec<Note>) -> Fingering {
    finger_with(notes, &FingeringOptions::default().style(Style::Plectrum))
}

fn frets(fingering: &Fingering) -> Vec<u8> {
    fingering.notes().iter().map(|note| note.fret()).collect()
}

fn of_parts(parts: Vec<Vec<Note>>) -> Fingering {
    let score = Score::new(parts.into_iter().map(Part::new).collect());
    Fingering::new(&score, &Instrument::linear(), &FingeringOptions::default()).unwrap()
}

#[test]
fn a_note_alone_takes_its_lowest_fret() {
    for tuning in [&STANDARD[..], &[69.0, 64.0, 60.0, 67.0]] {
        for pitch in tuning.iter().copied().fold(f32::MAX, f32::min) as u8..=88 {
            let fingering =
                finger_with(chord(&[pitch]), &FingeringOptions::default().tuning(tuning.to_vec()));
            let lowest = tuning.iter().filter_map(|&open| pitch.checked_sub(open as u8)).min();
            assert_eq!(frets(&fingering), [lowest.unwrap()], "{pitch}");
        }
    }
}

#[test]
fn chords_take_the_shapes_of_any_chord_book() {
    let book: [(&[u8], &[u8]); 6] = [
        (&[40, 47, 52, 56, 59, 64], &[0, 2, 2, 1, 0, 0]),
        (&[43, 47, 50, 55, 59, 67], &[3, 2, 0, 0, 0, 3]),
        (&[50, 57, 62, 66], &[0, 2, 3, 2]),
        (&[41, 48, 53, 57, 60, 65], &[1, 3, 3, 2, 1, 1]),
        (&[47, 54, 59, 62, 66], &[2, 4, 4, 3, 2]),
        (&[47, 51, 57, 59, 66], &[2, 1, 2, 0, 2]),
    ];
    for (pitches, shape) in book {
        let fingering = finger(chord(pitches));
        assert_eq!((&frets(&fingering)[..], fingering.warnings()), (shape, &[][..]));
    }
}

#[test]
fn other_tunings_get_their_own_shapes() {
    let on = |tuning: &[f32], pitches| {
        finger_with(chord(pitches), &FingeringOptions::default().tuning(tuning.to_vec()))
    };
    // A ukulele's F major, 2010, has its A on both outer strings; G major is 0232.
    assert_eq!(places(&on(&[69.0, 64.0, 60.0, 67.0], &[60, 65, 69])), [(3, 0), (2, 1), (1, 0)]);
    assert_eq!(
        places(&on(&[69.0, 64.0, 60.0, 67.0], &[60, 64, 67, 72])),
        [(3, 0), (2, 0), (4, 0), (1, 3)]
    );
    let twelve: Vec<u8> = (0..12).map(|string| 69 - 3 * string).collect();
    let tuning: Vec<f32> = twelve.iter().map(|&pitch| pitch.into()).collect();
    assert_eq!(frets(&on(&tuning, &twelve)), [0; 12]);
}

#[test]
fn a_held_note_keeps_its_string() {
    let fingering = finger(notes(&[(0.0, 2.0, 67), (0.5, 1.0, 64), (1.0, 1.5, 65)]));
    let places = places(&fingering);
    assert!(places[1..].iter().all(|place| place.0 != places[0].0), "{places:?}");
    assert_eq!(fingering.notes()[0].note().end, 2.0);
}

#[test]
fn a_repeated_note_stays_on_its_string() {
    // Only the last F sharp has a higher note over it, yet all of them make room.
    let mut melody = line(0.125, &[66; 8]);
    melody.extend(notes(&[(0.875, 1.0, 72)]));
    assert_eq!(places(&finger(melody))[..8].iter().filter(|place| place.0 == 2).count(), 8);
}

#[test]
fn a_quick_figure_is_played_in_one_position() {
    let places = places(&finger(line(0.12, &[76, 73, 69, 73].repeat(3))));
    assert!(places.iter().all(|place| (9..=14).contains(&place.1)), "{places:?}");
}

#[test]
fn the_score_s_own_strings_are_kept_and_others_fit_around_them() {
    let mut given = chord(&[59, 64]);
    given[1].string = Some(3);
    assert_eq!(places(&finger(given.clone()))[1], (3, 9));

    given[0].string = Some(3);
    let clash = finger(given);
    assert_ne!(places(&clash)[0].0, places(&clash)[1].0);
    assert!(clash.warnings()[0].contains("score's string"));
}

#[test]
fn techniques_get_strings_that_allow_them() {
    let mut slurred = line(0.3, &[62, 64]);
    slurred[1].techniques.legato = Some(Legato::Slur);
    assert_eq!(places(&finger(slurred)), [(2, 3), (2, 5)]);

    let mut shaken = chord(&[64]);
    shaken[0].techniques.vibrato = 0.5;
    assert_eq!(places(&finger(shaken)), [(2, 5)]);

    let mut chime = chord(&[69]);
    chime[0].techniques.harmonic = Some(Harmonic::new(3, true));
    assert_eq!(places(&finger(chime)), [(4, 0)]);
}

#[test]
fn tracks_are_voices_until_one_guitar_cannot_play_them() {
    let guitars = |parts| of_parts(parts).guitars().len();
    assert_eq!(
        guitars(vec![line(0.5, &[64, 65, 67]), line(0.5, &[48, 50, 52]), line(1.5, &[55])]),
        1
    );
    assert_eq!(guitars(vec![line(0.5, &[41, 42, 43]), line(0.5, &[44, 43, 41])]), 2);
    assert_eq!(guitars(vec![chord(&[60, 64]), chord(&[48, 52])]), 2);
}

#[test]
fn a_note_that_would_be_swallowed_goes_to_another_guitar() {
    let fingering = finger(notes(&[(0.0, 2.0, 40), (0.05, 2.0, 41)]));
    assert_eq!(fingering.guitars().len(), 2);
    assert!(fingering.notes().iter().all(|note| note.note().end == 2.0));
}

#[test]
fn a_tuning_that_was_asked_for_is_not_lowered() {
    let fingering =
        finger_with(chord(&[38]), &FingeringOptions::default().tuning(STANDARD.to_vec()));
    assert_eq!(
        (fingering.guitars()[0].tuning(), fingering.notes()[0].note().pitch),
        (&STANDARD[..], 50.0)
    );
    assert!(fingering.warnings()[0].contains("D2 (38)"));
}

#[test]
fn values_that_are_no_numbers_are_refused() {
    let attempt = |note, options: FingeringOptions| {
        Fingering::new(&Score::new(vec![Part::new(vec![note])]), &Instrument::linear(), &options)
    };
    let (plain, default) = (Note::new(0.0, 1.0, 60.0), FingeringOptions::default);
    for note in [
        Note::new(f64::NAN, 1.0, 60.0),
        Note::new(0.0, f64::INFINITY, 60.0),
        Note::new(0.0, 1.0, f32::NAN),
    ] {
        assert!(matches!(attempt(note, default()), Err(FingeringError::Note { note: 1, .. })));
    }
    for options in [
        default().tempo(f64::NAN),
        default().transpose(f32::NAN),
        default().tuning(vec![]),
        default().capo(25),
    ] {
        assert!(matches!(attempt(plain.clone(), options), Err(FingeringError::Setting { .. })));
    }
}

#[test]
fn tablature_shows_frets_marks_and_time() {
    let mut music =
        notes(&[(0.0, 1.0, 45), (0.0, 0.25, 60), (0.25, 0.5, 62), (0.5, 1.0, 76), (1.0, 2.0, 52)]);
    music[2].techniques.legato = Some(Legato::Slur);
    music[1].string = Some(2);
    music[3].techniques.vibrato = 0.5;
    music[4].techniques.harmonic = Some(Harmonic::new(2, true));
    let expected = "Tuning: E2 A2 D3 G3 B3 E4

[0:00.0]
E4|-------12~--------|
B3|-1-h3-------------|
G3|------------------|
D3|------------------|
A2|-0----------------|
E2|-------------<12>-|
";
    assert_eq!(finger(music).to_string(), expected);
}

#[test]
fn printed_tablature_reads_back_to_the_same_places() {
    let options =
        FingeringOptions::default().tuning(vec![62.0, 57.0, 55.0, 50.0, 45.0, 38.0]).capo(2);
    let printed = finger_with(line(0.25, &[40, 52, 57, 66, 76, 74, 71, 59].repeat(6)), &options);
    let score = Score::read(printed.to_string().as_bytes(), &ReadOptions::default()).unwrap();
    let read = Fingering::new(&score, &Instrument::linear(), &FingeringOptions::default()).unwrap();
    assert_eq!((places(&read), read.guitars()), (places(&printed), printed.guitars()));
}

#[test]
fn keys_that_overlap_under_portamento_are_one_string_s_line() {
    let mut glide = notes(&[(0.0, 2.0, 60), (0.5, 2.0, 64), (1.0, 2.0, 67)]);
    glide[1..].iter_mut().for_each(|note| note.techniques.legato = Some(Legato::Slide));
    let fingering = finger(glide);
    assert_eq!(places(&fingering), [(2, 1), (2, 5), (2, 8)]);
    assert_eq!(fingering.warnings(), [""; 0]);
}

#[test]
fn a_scale_that_is_played_in_legato_is_fingered_as_if_written() {
    let written = line(0.25, &[48, 50, 52, 53, 55, 57, 59, 60, 62, 64, 65, 67]);
    let mut played = written.clone();
    played.iter_mut().for_each(|note| note.end += 0.08);
    assert_eq!(places(&finger(played)), places(&finger(written)));
}

#[test]
fn the_style_follows_the_strings_of_the_instrument() {
    let styles = [Instrument::classical(), Instrument::steel(), Instrument::ukulele()];
    assert_eq!(
        styles.map(|it| Style::of(&it)),
        [Style::Classical, Style::Plectrum, Style::Classical]
    );
}

#[test]
fn a_plectrum_player_takes_a_lick_up_the_neck_but_a_lone_note_low() {
    let lick = line(0.2, &[57, 60, 62, 64, 67, 69, 67, 64, 62, 60, 57, 55].repeat(3));
    assert!(frets(&with_plectrum(lick.clone())).iter().all(|fret| (5..=10).contains(fret)));
    assert!(frets(&finger(lick)).iter().any(|&fret| fret < 3));
    for pitch in 40..=88 {
        assert_eq!(places(&with_plectrum(chord(&[pitch]))), places(&finger(chord(&[pitch]))));
    }
}

#[test]
fn strummed_folk_chords_keep_their_open_shapes_in_both_styles() {
    let song: [(&[u8], &[u8]); 6] = [
        (&[43, 47, 50, 55, 59, 67], &[3, 2, 0, 0, 0, 3]),
        (&[50, 57, 62, 66], &[0, 2, 3, 2]),
        (&[40, 47, 52, 55, 59, 64], &[0, 2, 2, 0, 0, 0]),
        (&[48, 52, 55, 60, 64], &[3, 2, 0, 1, 0]),
        (&[45, 52, 57, 60, 64], &[0, 2, 2, 1, 0]),
        (&[50, 57, 62, 66], &[0, 2, 3, 2]),
    ];
    let (mut music, mut expected) = (Vec::new(), Vec::<u8>::new());
    for (beat, (pitches, shape)) in (0..).zip(song.iter().flat_map(|chord| [chord; 4])) {
        let start = 0.5 * f64::from(beat);
        music.extend(pitches.iter().map(|&pitch| Note::new(start, start + 0.5, pitch.into())));
        expected.extend(*shape);
    }
    assert_eq!(frets(&finger(music.clone())), expected);
    assert_eq!(frets(&with_plectrum(music)), expected);
}

#[test]
fn a_tremolo_melody_avoids_the_open_first_string() {
    let bars = [45, 64, 64, 64, 60, 64, 64, 64, 57, 62, 62, 62, 60, 62, 62, 62].repeat(2);
    let fingering = finger(line(0.1, &bars));
    let melody = fingering.notes().iter().filter(|note| note.note().pitch == 64.0);
    assert!(melody.map(|note| (note.string(), note.fret())).eq([(2, 5); 12]));
}

#[test]
fn a_long_piece_is_fingered_alike_throughout() {
    let places = places(&finger(line(0.12, &[76, 73, 69, 73, 71].repeat(1000))));
    assert!(places[10..4990].windows(6).all(|notes| notes[0] == notes[5]));
}

#[test]
fn chords_keep_their_sound_on_another_neck() {
    let score = Score::read(b"G  Em7  Bb\nOver the water", &Default::default()).unwrap();
    let open_d = FingeringOptions::default().tuning(vec![62.0, 57.0, 54.0, 50.0, 45.0, 38.0]);
    let moved = FingeringOptions::default().transpose(3.0);
    for (instrument, options, semitones) in
        [("ukulele", FingeringOptions::default(), 0), ("linear", open_d, 0), ("linear", moved, 3)]
    {
        let fingering =
            Fingering::new(&score, &Instrument::builtin(instrument).unwrap(), &options).unwrap();
        assert_eq!((fingering.guitars().len(), fingering.warnings()), (1, &[][..]));
        for note in fingering.notes().iter().map(|note| note.note()) {
            let (start, class) = (note.start, note.pitch as u8 % 12);
            let chord = [&[7, 11, 2][..], &[4, 7, 11, 2], &[10, 2, 5]][start as usize / 2];
            assert!(chord.contains(&((class + 12 - semitones) % 12)), "{class} at {start}");
        }
    }
}
