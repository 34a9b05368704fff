//! The sound bank plays MIDI as FluidSynth does, and a bad bank is refused.

use std::process::Command;

use crate::sine_bank::{self, CLOSED_HI_HAT, KICK, OPEN_HI_HAT, SNARE, chunk};
use crate::support::{Folder, Midi, Sound, hertz, power_db};

const FLUTE: u8 = 73;
const DRUMS: u8 = 9;

pub fn folder(midi: &Midi) -> Folder {
    let folder = Folder::with(midi);
    folder.write("bank.sf2", sine_bank::bytes());
    folder
}

pub fn fluidsynth(folder: &Folder, name: &str) -> Sound {
    let arguments = "-niq -R0 -C0 -r 48000 -O float -T wav -F theirs.wav bank.sf2";
    let mut command = Command::new("fluidsynth");
    let output = command.args(arguments.split(' ')).arg(name).current_dir(folder.path("")).output();
    assert!(output.unwrap().status.success());
    folder.sound("theirs.wav")
}

fn flutes(channels: &[u8]) -> Midi {
    channels
        .iter()
        .fold(Midi::default(), |midi, channel| midi.send(0.0, [0xc0 | channel, FLUTE, 0]))
}

/// Files, each with the pitches that sound from 0.6 to 0.9 s, if the wheel reaches this share of
/// its range.
fn cases(bend_share: f64) -> Vec<(&'static str, Midi, Vec<f64>)> {
    let drum = |midi: Midi| midi.note(DRUMS, 0.0, 1.0, KICK.0);
    let lead = |midi: Midi| midi.send(0.0, [0xc0, 80, 0]).note(0, 0.0, 1.0, 60);
    let bank = |number| Midi::default().controls(0, &[(0, number)]);
    let bent = |range, [low, high]: [u8; 2]| {
        let midi = flutes(&[0]).controls(0, &[(101, 0), (100, 0), (6, range)]);
        midi.note(0, 0.0, 1.0, 72).send(0.5, [0xe0, low, high])
    };
    let flat_e = [0x7f, 0x7f, 8, 8, 3, 0x7f, 0x7f, 64, 64, 64, 64, 24, 64, 64, 64, 64, 64, 64, 64];
    let channels = Vec::from_iter((0..16).filter(|&channel| channel != DRUMS));
    let own_bends = channels.iter().fold(flutes(&channels), |midi, &channel| {
        midi.note(channel, 0.0, 1.0, 50 + 3 * channel).send(0.3, [0xe0 | channel, 0, 64 + channel])
    });
    let kick = f64::from(KICK.1);
    vec![
        ("another drum", Midi::default().note(DRUMS, 0.0, 1.0, SNARE.0), vec![SNARE.1.into()]),
        ("master tuning", drum(Midi::default().sysex(&[0x7f, 0x7f, 4, 4, 0, 66])), vec![kick]),
        (
            "a tuned kit",
            drum(Midi::default().controls(DRUMS, &[(101, 0), (100, 2), (6, 66)])),
            vec![kick + 2.0],
        ),
        (
            "a bank on the drums",
            drum(Midi::default().controls(DRUMS, &[(0, 8)]).send(0.0, [0xc9, 0, 0])),
            vec![kick],
        ),
        ("a bank", lead(bank(8)), vec![67.0]),
        ("a missing bank", lead(bank(5)), vec![60.0]),
        (
            "a bank after the program",
            Midi::default().send(0.0, [0xc0, 80, 0]).controls(0, &[(0, 8)]).note(0, 0.0, 1.0, 60),
            vec![60.0],
        ),
        (
            "a bank under General MIDI",
            lead(Midi::default().sysex(&[0x7e, 0x7f, 9, 1]).controls(0, &[(0, 8)])),
            vec![60.0],
        ),
        (
            "a change of bank",
            lead(Midi::default())
                .send(0.3, [0xb0, 0, 8])
                .send(0.3, [0xc0, 80, 0])
                .note(0, 0.4, 1.0, 72),
            vec![60.0, 79.0],
        ),
        ("two octaves up", bent(24, [127, 127]), vec![72.0 + 24.0 * bend_share]),
        ("three octaves down", bent(36, [0, 0]), vec![72.0 - 36.0 * bend_share]),
        (
            "a tuned scale",
            flutes(&[0]).sysex(&flat_e).note(0, 0.0, 1.0, 72).note(0, 0.5, 1.0, 76),
            vec![72.0, 75.6],
        ),
        (
            "a bend on each channel",
            own_bends,
            channels.iter().map(|&it| 50.0 + f64::from(it) * (3.0 + bend_share / 32.0)).collect(),
        ),
    ]
}

fn assert_cases(bend_share: f64, play: impl Fn(&Folder) -> Sound) {
    for (name, midi, pitches) in cases(bend_share) {
        println!("{name}");
        let sound = play(&folder(&midi));
        for pitch in pitches {
            sound.assert_sounds(0.6, 0.9, hertz(69) * ((pitch - 69.0) / 12.0).exp2());
        }
    }
}

#[test]
fn tunings_banks_and_bends_give_the_right_sound_and_pitch() {
    assert_cases(1.0, |folder| folder.render("a.mid --soundfont bank.sf2 --length 1"));
}

#[test]
#[ignore = "needs FluidSynth"]
fn fluidsynth_plays_them_alike() {
    // It bends by the SoundFont standard's default modulator, which is 12,700 cents for a range of 128
    // semitones. We bend by the whole range, as MIDI says, to stay in tune with the guitars.
    assert_cases(127.0 / 128.0, |folder| fluidsynth(folder, "a.mid"));
}

#[test]
fn each_channel_keeps_its_own_volume_and_pan() {
    for other in [2, 10] {
        let midi =
            flutes(&[1, other]).controls(1, &[(10, 0)]).controls(other, &[(10, 127), (7, 40)]);
        let midi = midi.note(1, 0.0, 1.0, 72).note(other, 0.5, 1.0, 79);
        let Sound { left, right, .. } =
            folder(&midi).render("a.mid --soundfont bank.sf2 --length 1");
        let [before, after] = [&left[4800..19_200], &left[28_800..43_200]].map(power_db);
        assert!((after - before).abs() < 0.1, "{before} dB, then {after} dB");
        // General MIDI's volume curve.
        let expected = before + 40.0 * (40.0_f64 / 100.0).log10();
        assert!((power_db(&right[28_800..43_200]) - expected).abs() < 0.2);
    }
}

#[test]
fn the_closed_hi_hat_cuts_off_the_open_one_from_any_track() {
    let open = Midi::default().note(DRUMS, 0.0, 1.0, OPEN_HI_HAT.0);
    let close = |midi: Midi| {
        midi.send(0.2, [0xa0 | DRUMS, CLOSED_HI_HAT.0, 90]).note(DRUMS, 0.3, 0.4, CLOSED_HI_HAT.0)
    };
    // The header is 14 bytes long, and has the type and the number of tracks in bytes 9 and 11.
    let mut two_tracks = [&open.bytes()[..], &close(Midi::default()).bytes()[14..]].concat();
    two_tracks[9] = 1;
    two_tracks[11] = 2;
    let folder = folder(&close(open));
    folder.write("b.mid", two_tracks);
    for name in ["a.mid", "b.mid"] {
        let sound = folder.render(&format!("{name} --soundfont bank.sf2 --length 1"));
        sound.assert_sounds(0.05, 0.25, hertz(OPEN_HI_HAT.1));
        assert!(sound.level_db(0.6, 0.9) < sound.level_db(0.05, 0.25) - 60.0, "{name}");
    }
}

#[test]
fn a_bad_bank_is_refused_with_its_cause() {
    let folder = folder(&flutes(&[0]).note(0, 0.0, 0.1, 72));
    let whole = sine_bank::bytes();
    let changed = |mark: &[u8], offset: usize, value: u8| {
        let mut bytes = whole.clone();
        bytes[whole.windows(4).position(|it| it == mark).unwrap() + offset] = value;
        bytes
    };
    let cuts = (12..whole.len()).step_by(331).map(|length| (whole[..length].to_vec(), "cut short"));
    for (bytes, cause) in cuts.chain([
        (b"RIFF\x04\0\0\0WAVE".to_vec(), "not a SoundFont"),
        (changed(b"ifil", 8, 3), "compressed"),
        (changed(b"ibag", 13, 0xff), "out of order"),
        (changed(b"shdr", 35, 0x7f), "damaged"),
    ]) {
        folder.write("bank.sf2", bytes);
        folder.refuse("render a.mid --soundfont bank.sf2", cause);
    }
    folder.refuse("render a.mid --soundfont bank.sf2", "bank.sf2: ");
}

/// The large banks are sparse files, and take no room on the disk.
#[test]
#[cfg(target_os = "linux")]
fn no_bank_aborts_under_a_cap_on_memory() {
    use std::io::{Seek, SeekFrom, Write};

    let folder = folder(&flutes(&[0]).note(0, 0.0, 0.1, 72));
    let whole = sine_bank::bytes();
    let place = |mark: &[u8]| whole.windows(4).position(|it| it == mark).unwrap();
    let refuses = |cause: &str| {
        let outcome = folder.run_with_memory(1_000_000, "render a.mid --soundfont bank.sf2");
        assert!(
            outcome.status == Some(1) && outcome.err.contains(cause),
            "{cause}: {}",
            outcome.err
        );
    };
    for mark in [b"INAM", b"smpl", b"phdr", b"pmod", b"igen"] {
        let mut bytes = whole.clone();
        bytes[place(mark) + 4..][..4].copy_from_slice(&(1200_u32 << 20).to_le_bytes());
        folder.write("bank.sf2", bytes);
        refuses("cut short");
    }
    let write_large = |size: u32| {
        let mut file = std::fs::File::create(folder.path("bank.sf2")).unwrap();
        let mut start =
            [&whole[..place(b"sdta") - 8], &chunk("LIST", b"sdta"), &chunk("smpl", &[])].concat();
        start[place(b"sdta") - 4..][..4].copy_from_slice(&(size + 12).to_le_bytes());
        start[place(b"smpl") + 4..].copy_from_slice(&size.to_le_bytes());
        file.write_all(&start).unwrap();
        file.seek(SeekFrom::Current(size.into())).unwrap();
        file.write_all(&whole[place(b"pdta") - 8..]).unwrap();
    };
    write_large(1200 << 20);
    refuses("not enough memory");
    write_large(3 << 30);
    refuses("over the limit of 2 GiB");
    // All scores of a run share one copy.
    write_large(400 << 20);
    let outcome =
        folder.run_with_memory(1_000_000, "render a.mid a.mid a.mid --soundfont bank.sf2 -o out");
    assert_eq!(outcome.status, Some(0), "{}", outcome.err);
}
