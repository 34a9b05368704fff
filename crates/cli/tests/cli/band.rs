//! Who plays each track, and how the tracks are mixed.

use tirando_guitar::Instrument;
use tirando_score::{Piece, PieceOptions};

use crate::support::{Folder, Midi, Sound, hertz, power_db};

const BANK: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";

/// A channel for each program, with the same riff from its own lowest pitch.
pub fn band(programs: &[(u8, u8)]) -> Midi {
    (0..).zip(programs).fold(Midi::default(), |midi, (channel, &(program, lowest))| {
        let notes = (0..).map(|beat| 0.3 * f64::from(beat)).zip([0, 7, 12, 10, 7, 3]);
        let midi = midi.send(0.0, [0xc0 | channel, program, 0]);
        notes
            .fold(midi, |midi, (start, step)| midi.note(channel, start, start + 0.3, lowest + step))
    })
}

fn players(folder: &Folder, arguments: &str) -> Vec<String> {
    let out = folder.succeed(&format!("info {arguments}")).out;
    let rows = out
        .lines()
        .skip_while(|line| !line.starts_with("Track"))
        .skip(1)
        .take_while(|line| !line.is_empty());
    rows.map(|row| row.rsplit("  ").next().unwrap().trim().to_owned()).collect()
}

#[test]
fn programs_choose_instruments_and_flags_override_them() {
    let folder = Folder::with(&band(&[(25, 52), (30, 52), (33, 28), (52, 60)]));
    let [lead, bass] = ["electric, amp lead", "bass, amp bass"];
    for (flags, expected) in [
        ("", ["steel", lead, bass, "classical"]),
        ("--instrument 1=bass --amp crunch", [bass, "electric, amp crunch", bass, "classical"]),
        ("--amp 1=lead --mute 2", [lead, "muted", bass, "classical"]),
        ("--instrument ukulele", ["ukulele"; 4]),
    ] {
        assert_eq!(players(&folder, &format!("a.mid {flags}")), expected, "{flags}");
    }
    let said = folder.succeed("render a.mid --length 0.1").err;
    assert!(said.contains("track 3: bass, amp bass") && said.contains("--soundfont"), "{said}");
    let (notes, _) = folder.fingering("a.mid");
    assert!(notes[0]["pitch"] == 28 && notes[0]["instrument"] == "bass" && notes[0]["track"] == 3);
    folder.refuse("render a.mid --mute 9", "there is no track 9; choose from 1, 2, 3, 4");
}

#[test]
fn names_and_tunings_choose_where_there_is_no_program() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 52)]));
    let stave =
        |names: &str| String::from_iter(names.chars().map(|name| format!("{name}|--0--|\n")));
    folder.write(
        "band.txt",
        format!("Guitar (overdrive)\n{}\nBass\n{}", stave("eBGDAE"), stave("GDAE")),
    );
    folder.write("small.txt", stave("AECG"));
    assert_eq!(players(&folder, "band.txt"), ["electric, amp crunch", "bass, amp bass"]);
    assert_eq!(players(&folder, "small.txt"), ["ukulele"]);
    assert_eq!(players(&folder, "a.mid"), ["classical"]);
    assert_eq!(players(&folder, "a.mid --amp lead"), ["electric, amp lead"]);
}

#[test]
fn a_change_of_program_switches_the_amplifier_before_its_note() {
    let midi = Midi::of(&[(0.0, 0.5, 52), (1.0, 1.5, 55)])
        .send(0.0, [0xc0, 27, 0])
        .send(0.75, [0xc0, 30, 0]);
    let script = Folder::with(&midi).succeed("convert a.mid -o -").out;
    let switches =
        script.lines().filter(|line| line.contains("/amp?")).flat_map(str::split_whitespace);
    assert_eq!(Vec::from_iter(switches), ["0", "/amp?clean", "0.97", "/amp?lead"]);
}

#[test]
fn stems_are_equally_loud_and_add_up_to_the_mix() {
    let folder =
        Folder::with(&band(&[(24, 48), (27, 48), (30, 48), (33, 33)]).send(0.0, [0xb1, 10, 0]));
    let mix = folder.render("a.mid --stems --room 0.2 --length 2");
    let stems = [1, 2, 3, 4].map(|track| folder.sound(&format!("out-{track}.wav")));
    let levels = stems.each_ref().map(Sound::lufs);
    assert!(levels.iter().all(|level| (level - levels[0]).abs() < 4.0), "{levels:?}");
    assert!(power_db(&stems[1].left) > power_db(&stems[1].right) + 10.0);
    let rest = |whole: &Sound, stems: &[Sound]| {
        let frames = whole.left.iter().enumerate();
        power_db(&Vec::from_iter(
            frames.map(|(frame, x)| x - stems.iter().map(|it| it.left[frame]).sum::<f64>()),
        ))
    };
    assert!(rest(&mix, &stems) < -120.0);
    assert!(rest(&folder.render("a.mid --mute 1 --room 0.2 --length 2"), &stems[1..]) < -120.0);
}

#[test]
fn a_band_has_the_same_samples_on_one_core_and_as_a_script() {
    let folder = Folder::with(&band(&[(25, 52), (29, 52), (34, 28)]));
    let sound = folder.render("a.mid --room 0.3 --seed 2");
    folder.succeed("convert a.mid --room 0.3 --seed 2");
    assert!(folder.render("a.ctl") == sound);
    let piece = Piece::open(folder.path("a.ctl"), &PieceOptions::default()).unwrap();
    let frames = piece.renderer(48_000).unwrap().render_to_end();
    assert!(frames.iter().map(|frame| f64::from(frame[0])).eq(sound.left));
}

#[test]
#[ignore = "needs Debian's timgm6mb-soundfont"]
fn a_sound_bank_plays_drums_and_voices() {
    let midi = Midi::of(&[(0.0, 1.0, 52)]).send(0.0, [0xc0, 25, 0]).send(0.0, [0xc1, 73, 0]);
    let folder = Folder::with(&midi.note(1, 0.0, 1.0, 72).note(9, 0.5, 0.6, 38));
    let said =
        folder.succeed(&format!("render a.mid --soundfont {BANK} --stems --transpose 2")).err;
    assert!(!said.contains("warning") && said.matches("sound bank").count() == 2, "{said}");
    let [guitar, flute, drum] = [1, 2, 3].map(|track| folder.sound(&format!("a-{track}.wav")));
    let (found, level_db) = flute.partial(0.2, 0.9, hertz(74));
    assert!((found / hertz(74) - 1.0).abs() < 0.01 && level_db > flute.level_db(0.2, 0.9) - 15.0);
    assert!((flute.lufs() - guitar.lufs()).abs() < 12.0);
    assert!(drum.level_db(0.5, 0.6) > drum.level_db(0.0, 0.49).max(-90.0) + 40.0);
}

#[test]
fn an_instrument_file_gets_the_amplifier_of_its_kind_whatever_its_name() {
    let folder = Folder::with(&band(&[(30, 52), (25, 52), (33, 28)]));
    folder.write("strat.toml", renamed(Instrument::electric()).to_toml());
    folder.write("low.toml", renamed(Instrument::bass()).to_toml());
    folder.write("electric.toml", renamed(Instrument::steel()).to_toml());
    for (flags, expected) in [
        (
            "--instrument 1=strat.toml --instrument 3=low.toml",
            ["strat.toml, amp lead", "steel", "low.toml, amp bass"],
        ),
        (
            "--instrument 1=electric.toml --instrument 2=strat.toml",
            ["electric.toml", "strat.toml, amp clean", "bass, amp bass"],
        ),
        (
            "--instrument 1=steel --instrument 2=strat.toml --amp crunch",
            ["steel", "strat.toml, amp crunch", "bass, amp bass"],
        ),
    ] {
        assert_eq!(players(&folder, &format!("a.mid {flags}")), expected, "{flags}");
    }
}

fn renamed(mut instrument: Instrument) -> Instrument {
    instrument.name = "mine".into();
    instrument
}
