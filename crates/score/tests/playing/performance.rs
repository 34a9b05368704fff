use tirando_guitar::{Command, Event, Instrument, StringCommand as Do};
use tirando_score::{
    Change, Curve, Direction, FingeringOptions, Harmonic, Legato, Note, PerformanceOptions, Style,
};

use crate::{chord, finger, finger_with, line, notes};

fn perform_with(notes: Vec<Note>, options: &PerformanceOptions) -> Vec<Event> {
    finger(notes).perform(&Instrument::linear(), options).unwrap().events
}

fn perform(notes: Vec<Note>) -> Vec<Event> {
    perform_with(notes, &PerformanceOptions::default())
}

/// The performance as the lines of a script.
fn lines(notes: Vec<Note>) -> Vec<String> {
    perform(notes).iter().map(|event| format!("{} {}", event.seconds, event.command)).collect()
}

#[track_caller]
fn assert_has(notes: Vec<Note>, expected: &[&str]) {
    let lines = lines(notes);
    let mut rest = lines.iter();
    assert!(expected.iter().all(|line| rest.any(|other| other == line)), "{lines:#?}");
}

fn damped_at(events: &[Event], string: u8) -> Option<f64> {
    events.iter().find(|event| event.command == Command::damp(string)).map(|event| event.seconds)
}

/// The time, string and gain of each pluck.
fn plucks(events: &[Event]) -> Vec<(f64, u8, f32)> {
    let pluck = |event: &Event| match event.command {
        Command::String(string, Do::Pluck { gain, .. }) => Some((event.seconds, string, gain?)),
        _ => None,
    };
    events.iter().filter_map(pluck).collect()
}

fn marked(mut notes: Vec<Note>, mark: impl Fn(&mut Note)) -> Vec<Note> {
    notes.iter_mut().for_each(mark);
    notes
}

#[test]
fn a_note_is_stopped_plucked_and_damped_and_the_finger_lifts() {
    assert_eq!(
        lines(chord(&[62])),
        ["0 /string2/fret?3", "0 /string2/pluck?1", "1 /string2/damp", "1.25 /string2/fret?0"]
    );
}

#[test]
fn an_arpeggio_rings_until_the_rest() {
    let events = perform(line(0.25, &[45, 52, 57, 60, 64]));
    assert!((1..=5).all(|string| damped_at(&events, string) == Some(1.25)), "{events:?}");
}

#[test]
fn a_step_and_a_new_bass_stop_the_note_before() {
    assert_eq!(damped_at(&perform(line(0.5, &[62, 64, 67])), 2), Some(0.525));
    assert_eq!(damped_at(&perform(line(0.5, &[40, 45, 64])), 6), Some(0.525));
}

#[test]
fn a_shift_lifts_the_fingers_but_not_the_open_strings() {
    let events = perform(line(0.5, &[45, 53, 81, 81]));
    assert_eq!((damped_at(&events, 4), damped_at(&events, 5)), (Some(1.0), Some(2.0)));
}

#[test]
fn short_notes_stay_short() {
    let detached = notes(&[(0.0, 0.25, 57), (0.5, 0.75, 64)]);
    assert_eq!(damped_at(&perform(detached), 3), Some(0.25));
    let staccato = marked(line(0.4, &[57, 64]), |note| note.techniques.staccato = true);
    assert_eq!(damped_at(&perform(staccato), 3), Some(0.2));
    let ringing = marked(chord(&[57]), |note| note.techniques.let_ring = true);
    assert_eq!(damped_at(&perform(ringing), 3), None);
}

#[test]
fn the_finger_meets_a_ringing_string_before_it_plucks() {
    assert_has(line(0.5, &[64, 64]), &["0.46 /string1/contact", "0.5 /string1/pluck?1"]);
    assert_has(line(0.1, &[64, 64]), &["0.075 /string1/contact", "0.1 /string1/pluck?1"]);
}

#[test]
fn slurs_and_slides_are_not_plucked() {
    let mut phrase = line(0.5, &[60, 62, 60, 65]);
    for (note, legato) in phrase[1..].iter_mut().zip([Legato::Slur, Legato::Slur, Legato::Slide]) {
        note.techniques.legato = Some(legato);
        note.string = Some(2);
    }
    assert_eq!(plucks(&perform(phrase.clone())).len(), 1);
    assert_has(
        phrase,
        &["0.5 /string2/hammer?3", "1 /string2/pull?1", "1.35 /string2/slide?6?0.15"],
    );
}

#[test]
fn marks_become_their_commands_and_do_not_outlast_their_notes() {
    let on = |mark: fn(&mut Note)| marked(chord(&[62]), mark);
    assert_has(
        on(|note| note.techniques.harmonic = Some(Harmonic::new(2, true))),
        &["0 /string4/harmonic?12", "0 /string4/pluck?1"],
    );
    assert_has(
        on(|note| note.techniques.palm_mute = true),
        &["0 /string2/pizzicato?0.7", "1.25 /string2/pizzicato?0"],
    );
    assert_has(
        on(|note| note.techniques.dead = true),
        &["0 /string2/pizzicato?1", "0.02 /string2/damp"],
    );
    assert_has(
        on(|note| note.techniques.vibrato = 0.5),
        &["0 /string2/vibrato?5?25", "1.25 /string2/vibrato?5?0"],
    );
    assert_has(
        on(|note| note.techniques.tremolo_hertz = Some(10.0)),
        &["0 /string2/tremolo?10?0.95"],
    );
    assert_has(
        on(|note| note.techniques.slide_in = Some(-2)),
        &["0 /string2/fret?1", "0 /string2/slide?3?0.09"],
    );
    assert_has(on(|note| note.techniques.slide_out = Some(5)), &["0.85 /string2/slide?8?0.15"]);
    assert_has(on(|note| note.techniques.snap = true), &["0 /string2/snap?1"]);
    assert_has(on(|note| note.techniques.golpe = true), &["0 /golpe?1"]);
    assert_has(
        on(|note| note.techniques.tambora = true),
        &["0 /string2/fret?3", "0 /tambora?1", "0 /string6/damp"],
    );
    assert_has(on(|note| note.pitch += 0.25), &["0 /string2/bend?0.25?0", "0 /string2/pluck?1"]);
    let bend = |note: &mut Note| {
        note.bend = Curve::new(0.0, [Change { start: 0.2, seconds: 0.3, value: 2.0 }])
    };
    assert_has(on(bend), &["0.2 /string2/bend?2?0.3", "1.25 /string2/bend?0?0"]);
}

#[test]
fn strums_cross_only_the_strings_of_their_chord() {
    let d_major = || chord(&[50, 57, 62, 66]);
    let up = marked(d_major(), |note| note.techniques.strum = Some((Direction::Up, 0.06)));
    assert_eq!(
        plucks(&perform(up)),
        [(0.0, 1, 1.0), (0.02, 2, 1.0), (0.04, 3, 1.0), (0.06, 4, 1.0)]
    );

    let strokes = plucks(&perform(marked(d_major(), |note| note.techniques.rasgueado = true)));
    let strings: Vec<u8> = strokes.iter().map(|pluck| pluck.1).collect();
    assert_eq!(strings, [&[4, 3, 2, 1].repeat(4)[..], &[1, 2, 3, 4]].concat());
    let full = marked(chord(&[40, 47, 52, 56, 59, 64]), |note| note.techniques.rasgueado = true);
    assert_has(full, &["0 /string3/fret?1", "0 /rasgueado?5?0.3"]);
}

#[test]
fn humanizing_rolls_chords_brings_out_the_melody_and_keeps_time() {
    let bar =
        |bar: u32| [48, 55, 60, 67].map(|pitch| (f64::from(bar + 1), f64::from(bar + 2), pitch));
    let music = notes(&(0..60).flat_map(bar).collect::<Vec<_>>());
    let events = perform_with(music, &PerformanceOptions::default().humanize(1.0).seed(5));
    let plucks = plucks(&events);
    let mut lateness = Vec::new();
    for (chord, beat) in plucks.chunks(4).zip(1..) {
        assert!(chord.iter().map(|pluck| pluck.1).eq([5, 3, 2, 1]), "{chord:?}");
        assert!((0.01..0.1).contains(&(chord[3].0 - chord[0].0)), "{chord:?}");
        assert!(chord[3].2 > 1.5 * chord[2].2, "{chord:?}");
        lateness.push((chord[0].0 + chord[3].0) / 2.0 - f64::from(beat));
    }
    let worst = lateness.iter().fold(0.0_f64, |worst, late| worst.max(late.abs()));
    assert!((0.01..0.04).contains(&worst), "{worst}");
    let points = events
        .iter()
        .filter(|event| matches!(event.command, Command::String(_, Do::PluckPoint(_))));
    assert!(points.count() > 200);
}

#[test]
fn a_bass_holds_under_the_melody_s_passing_notes() {
    assert_eq!(damped_at(&perform(line(0.25, &[40, 64, 65, 67])), 6), Some(1.0));
}

#[test]
fn a_note_that_is_let_ring_ends_when_the_hand_leaves_it() {
    let mut music = line(0.5, &[53, 64, 81]);
    music[0].techniques.let_ring = true;
    assert_eq!(damped_at(&perform(music), 4), Some(1.0));
}

#[test]
fn neither_melody_nor_figure_is_stopped_by_the_other() {
    // F sharp over the open B and G, as in the Romance.
    let events = perform(line(0.25, &[66, 59, 55].repeat(2)));
    assert!((1..=3).all(|string| damped_at(&events, string) == Some(1.5)), "{events:?}");
}

#[test]
fn a_change_of_harmony_stops_what_is_left_over() {
    assert_eq!(damped_at(&perform(line(0.5, &[53, 60, 43, 67])), 4), Some(1.025));
    assert_eq!(damped_at(&perform(line(0.5, &[55, 64, 68, 68])), 3), Some(1.025));
}

#[test]
fn a_plain_chord_s_strings_are_a_millisecond_apart() {
    assert_eq!(
        plucks(&perform(chord(&[40, 55, 64]))),
        [(0.0, 6, 1.0), (0.001, 3, 1.0), (0.002, 1, 1.0)]
    );
}

fn with_plectrum(notes: Vec<Note>) -> Vec<Event> {
    let fingering = finger_with(notes, &FingeringOptions::default().style(Style::Plectrum));
    fingering.perform(&Instrument::linear(), &PerformanceOptions::default()).unwrap().events
}

/// A scale of four notes on string 3, then string 2.
fn picked_scale() -> Vec<Note> {
    let mut scale = line(0.25, &[60, 62, 64, 65]);
    scale.iter_mut().zip([3, 3, 2, 2]).for_each(|(note, string)| note.string = Some(string));
    scale
}

#[test]
fn a_plectrum_player_leaves_a_small_gap_before_another_string_unless_it_is_legato() {
    assert_eq!(damped_at(&with_plectrum(picked_scale()), 3), Some(0.4625));
    assert_eq!(damped_at(&perform(picked_scale()), 3), Some(0.525));
    let overlapping = marked(picked_scale(), |note| note.end += 0.05);
    assert_eq!(damped_at(&with_plectrum(overlapping), 3), Some(0.55));
    let mut arpeggio = line(0.25, &[45, 52, 57, 60, 64]);
    arpeggio.iter_mut().zip([5, 4, 3, 2, 1]).for_each(|(note, string)| note.string = Some(string));
    let events = with_plectrum(arpeggio);
    assert!((1..=5).all(|string| damped_at(&events, string) == Some(1.25)), "{events:?}");
}

#[test]
fn quick_strums_alternate_and_slow_ones_go_down() {
    let first_strings = |seconds: f64| {
        let strum =
            |beat| [50, 57, 62, 66].map(|key| (beat * seconds, (beat + 1.0) * seconds, key));
        let plucks = plucks(&with_plectrum(notes([0.0, 1.0, 2.0, 3.0].map(strum).as_flattened())));
        plucks.chunks(4).map(|chord| chord[0].1 > chord[3].1).collect::<Vec<_>>()
    };
    assert_eq!(first_strings(0.2), [true, false, true, false]);
    assert_eq!(first_strings(0.5), [true; 4]);
}

#[test]
fn a_chord_that_is_cut_short_mutes_every_string() {
    let stabs = [0.0, 1.0].map(|start| [50, 57, 62, 66].map(|key| (start, start + 0.3, key)));
    let events = perform(notes(stabs.as_flattened()));
    assert!((1..=6).all(|string| damped_at(&events, string) == Some(0.3)), "{events:?}");
}

#[test]
fn humanized_repeats_differ_by_two_decibels_or_more() {
    let events = perform_with(line(0.4, &[64; 200]), &PerformanceOptions::default().humanize(1.0));
    let levels: Vec<f32> = plucks(&events).iter().map(|pluck| 20.0 * pluck.2.log10()).collect();
    let mean = levels.iter().sum::<f32>() / 200.0;
    let deviation = (levels.iter().map(|it| (it - mean).powi(2)).sum::<f32>() / 199.0).sqrt();
    assert!((2.0..3.8).contains(&deviation), "{deviation}");
}

#[test]
fn a_change_of_position_glides_along_the_string_before() {
    let on_fifth = |pitches| marked(line(0.5, pitches), |note| note.string = Some(5));
    assert_has(on_fifth(&[47, 54]), &["0.41 /string5/shift?7?0.09"]);
    assert!(lines(on_fifth(&[47, 50, 48])).iter().all(|line| !line.contains("shift")));
}
