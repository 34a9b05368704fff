use tirando_notation::{Direction, Harmonic, Legato, Score};

use crate::{each, ends, pitches, read, refusal, starts, zipped};

/// A Guitar Pro 3 file with one bar at 60 a minute: fret 3 of string 6 with capo 2, hammered to 5.
pub fn version_3() -> Vec<u8> {
    let numbers = |numbers: &[i32]| Vec::from_iter(numbers.iter().flat_map(|n| n.to_le_bytes()));
    [
        b"\x18FICHIER GUITAR PRO v3.00\0\0\0\0\0\0\x03\0\0\0\x02Hi".to_vec(),
        b"\x01\0\0\0\0".repeat(7),
        vec![0; 5], // no notice, no swing
        numbers(&[60, 0]),
        vec![0; 64 * 12],
        numbers(&[1, 1]),
        vec![3, 4, 4],
        vec![0; 42], // the track's flags and name
        numbers(&[6, 64, 59, 55, 50, 45, 40, 0, 1, 1, 2, 24, 2, 0]),
        numbers(&[2]),
        vec![0, 0, 0b10, 0x28, 1, 3, 2],
        vec![1, 0, 0b10, 0x20, 1, 5],
    ]
    .concat()
}

/// A `score.gpif` in drop D at 60 a minute. Each beat is a quarter note with its own elements and
/// those of its one note; `bars` holds each master bar's elements, and all have the same beats.
pub fn gpif(bars: &[&str], beats: &[(&str, &str)]) -> String {
    let list = |item: &dyn Fn(usize) -> String| String::from_iter((0..beats.len()).map(item));
    let bar = |bar| format!("<MasterBar><Time>4/4</Time>{bar}<Bars>0</Bars></MasterBar>");
    format!(
        "<GPIF><MasterTrack><Automations><Automation><Type>Tempo</Type><Value>30 4</Value></Automation>\
         </Automations></MasterTrack><Tracks><Track><Staves><Staff><Properties><Property name=\"Tuning\">\
         <Pitches>38 45 50 55 59 64</Pitches></Property></Properties></Staff></Staves></Track></Tracks>\
         <MasterBars>{}</MasterBars><Bars><Bar id=\"0\"><Voices>0 -1</Voices></Bar></Bars>\
         <Voices><Voice id=\"0\"><Beats>{}</Beats></Voice></Voices><Beats>{}</Beats><Notes>{}</Notes>\
         <Rhythms><Rhythm id=\"0\"><NoteValue>Quarter</NoteValue></Rhythm></Rhythms></GPIF>",
        String::from_iter(bars.iter().map(bar)),
        list(&|id| format!("{id} ")),
        list(&|id| format!(
            "<Beat id=\"{id}\"><Rhythm ref=\"0\"/><Notes>{id}</Notes>{}</Beat>",
            beats[id].0
        )),
        list(&|id| format!("<Note id=\"{id}\">{}</Note>", beats[id].1)),
    )
}

/// A note on the lowest string, with more properties.
pub fn fret(fret: u8, more: &[(&str, &str)]) -> String {
    let fret = fret.to_string();
    let property = |&(name, value): &(&str, &str)| {
        format!("<Property name=\"{name}\"><HType>{value}</HType></Property>")
    };
    let all = [("String", "0"), ("Fret", &fret)];
    format!("<Properties>{}</Properties>", String::from_iter(all.iter().chain(more).map(property)))
}

fn seven(beats: &[(&str, &str)]) -> Score {
    read(zipped(&[("Content/score.gpif", gpif(&[""], beats).as_bytes())]))
}

#[test]
fn version_3_is_read() {
    let score = read(version_3());
    assert_eq!((pitches(&score), ends(&score)), (vec![45.0, 47.0], vec![1.0, 2.5]));
    assert_eq!(each(&score, |note| note.techniques.legato), [None, Some(Legato::Slur)]);
    assert_eq!((score.title.as_deref(), score.parts[0].capo), (Some("Hi"), 2));
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let bytes = version_3();
    for length in 15..bytes.len() {
        assert!(
            refusal(&bytes[..length]).starts_with("damaged Guitar Pro file at byte"),
            "{length}"
        );
    }
    assert!(refusal(&bytes[..bytes.len() - 1]).contains("(track 1, bar 1)"));
    let zip = zipped(&[("Content/score.gpif", gpif(&[""], &[("", &fret(0, &[]))]).as_bytes())]);
    assert!(refusal(&zip[..zip.len() - 9]).contains("the archive's index"));
}

#[test]
fn a_bend_on_a_tied_note_moves_the_one_note() {
    let bent = fret(
        5,
        &[("Bended", ""), ("BendDestinationValue", "100"), ("BendDestinationOffset", "50")],
    );
    let score = seven(&[("", &fret(5, &[])), ("", &(bent + "<Tie destination=\"true\"/>"))]);
    assert_eq!((pitches(&score), ends(&score)), (vec![43.0], vec![2.0]));
    let bend = &score.parts[0].notes[0].bend;
    assert_eq!([0.9, 1.25, 1.9].map(|time| bend.at(time)), [0.0, 1.0, 2.0]);
}

#[test]
fn grace_notes_take_no_time_from_the_bar() {
    let grace = ("<GraceNotes>BeforeBeat</GraceNotes>", &*fret(3, &[("HopoOrigin", "")]));
    let score = seven(&[("", &fret(0, &[])), grace, ("", &fret(5, &[]))]);
    assert_eq!((starts(&score), ends(&score)), (vec![0.0, 0.93, 1.0], vec![0.93, 1.0, 2.0]));
    assert_eq!(score.parts[0].notes[2].techniques.legato, Some(Legato::Slur));
}

#[test]
fn techniques_are_read() {
    let brush =
        "<Properties><Property name=\"Brush\"><Direction>Up</Direction></Property></Properties>";
    let score = seven(&[
        ("", &fret(7, &[("HarmonicType", "Natural"), ("HarmonicFret", "7")])),
        (
            "<Tremolo>1/8</Tremolo><Golpe>Thumb</Golpe>",
            &fret(2, &[("PalmMuted", ""), ("Slide", "1")]),
        ),
        (brush, &(fret(5, &[]) + "<Vibrato>Wide</Vibrato><LetRing/>")),
    ]);
    assert_eq!(pitches(&score), [57.0, 40.0, 43.0]);
    let [a, b, c] = each(&score, |note| note.techniques)[..] else { panic!() };
    assert_eq!(a.harmonic, Some(Harmonic::new(3, true)));
    assert_eq!(
        (b.tremolo_hertz, b.golpe, b.palm_mute, b.slide_out),
        (Some(8.0), true, true, Some(3))
    );
    assert_eq!((c.strum, c.vibrato, c.let_ring), (Some((Direction::Up, 0.125)), 1.0, true));
}

#[test]
fn a_jump_goes_only_as_far_as_it_says() {
    let sign = |name| format!("<Directions><Jump>{name}</Jump></Directions>");
    let bars = |jump| {
        let bars = [sign("Fine"), sign("DaCoda"), sign(jump), sign("Coda")];
        read(gpif(&bars.each_ref().map(String::as_str), &[("", &fret(0, &[]))])).notes().count()
    };
    assert_eq!([bars("DaCapoAlFine"), bars("DaCapoAlCoda")], [4, 6]);
}

#[test]
fn a_broken_reference_is_damage() {
    let broken = gpif(&[""], &[("", &fret(0, &[]))]).replace("<Notes>0<", "<Notes>9<");
    let message =
        "damaged Guitar Pro file at line 1: <Beat> has \"9\" where one of the <Notes> belongs";
    assert_eq!(refusal(broken), message);
}

#[test]
fn other_versions_and_programs_are_told_the_way_out() {
    assert!(refusal(b"BCFZ\xff\x01\0\0").starts_with("damaged Guitar Pro file"));
    assert!(refusal(b"\x18FICHIER GUITAR PRO v2.21......").contains("save it as .gp"));
    assert!(refusal(zipped(&[("piece.mscx", b"<museScore/>")])).contains("export the score"));
}
