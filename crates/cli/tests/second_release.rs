//! The subcommands and flags of the second release (commit dca54e8), which has all of the first's.
//! Leave this file as it is: a flag may be hidden, but not removed.

use std::process::Command;

// A flag is followed by values that it takes, with `|` between them.
const ARRANGEMENT: &str = "--instrument steel|2=bass|mine.toml, \
    --amp none|clean|crunch|lead|bass|2=lead, --transpose -48|0.5|48, --tuning D2 A2 D3 G3 B3 E4, \
    --capo 0|24, --track 1, --mute 2|2,3, --tempo 0.01|100, --style classical|plectrum, \
    --bpm 1|1000, --bars 3|3-8, --repeat 1|1000, \
    --pattern D-DU-UDU|folk|once|quarters|eighths|rock|reggae|country|waltz|arpeggio|travis, \
    --channel-per-string";
const PERFORMANCE: &str = "--humanize 0|1, --seed 0|18446744073709551615, --cabinet a.wav, --room 0|1, --length 0.001|86400";
const RENDER: &str = "-o a.wav|-, --output a.flac, --to wav|flac|mp3|WAV, --force, \
    --rate 8000|192000, --format i16|i24|f32|F32, --mono, --loudness -60|-5, --stems, \
    --soundfont a.sf2, --plot a.png|a.svg";
const CONVERT: &str = "-o a.ctl, --output a.mid, --to script|musicxml|midi|MIDI, --force";
const CALIBRATE: &str = "-o a.toml, --output a.toml, --report a.html, --tuning G4 C4 E4 A4, \
    --force, --pickup neck|bridge|both|none, --light, --excitations";
const PLAY: &str = "--midi keys, --listen 10001|127.0.0.1:10001, --sounds folder, --device null, \
    --list, --rate 8000|192000, --buffer 8|8192, --record a.wav, --force, --format i16|i24|f32, \
    --mpe, --bend-range 0|48, --mpe-bend-range 0|96, --mode poly|solo|strum|pattern, --position 1|16, --string 1|12, \
    --key-switches 10|off";

/// Whether the command reads these arguments. With `--help` after them it does nothing else.
fn accepts(arguments: &[&str]) -> bool {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tirando"));
    command.args(arguments).arg("--help").output().unwrap().status.success()
}

#[test]
fn every_flag_takes_the_values_that_it_took() {
    for (subcommand, lists) in [
        ("render", &[ARRANGEMENT, PERFORMANCE, RENDER][..]),
        ("convert", &[ARRANGEMENT, PERFORMANCE, CONVERT]),
        ("play", &[ARRANGEMENT, PERFORMANCE, PLAY]),
        ("info", &[ARRANGEMENT]),
        ("fingering", &[ARRANGEMENT, "--json"]),
        ("calibrate", &[CALIBRATE]),
    ] {
        for entry in lists.iter().flat_map(|list| list.split(", ")) {
            let Some((flag, values)) = entry.split_once(' ') else {
                assert!(accepts(&[subcommand, entry]), "{subcommand} {entry}");
                continue;
            };
            for value in values.split('|') {
                assert!(accepts(&[subcommand, flag, value]), "{subcommand} {flag} {value}");
            }
        }
    }
}

#[test]
fn the_subcommands_without_flags_remain() {
    assert!(accepts(&["instruments"]) && accepts(&["--version"]) && accepts(&["-V"]));
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(accepts(&["completions", shell]), "{shell}");
    }
}

#[test]
fn asking_for_help_does_not_hide_a_wrong_argument() {
    assert!(!accepts(&["no-such-subcommand"]));
    assert!(!accepts(&["render", "--no-such-flag"]));
    assert!(!accepts(&["render", "--format", "no-such-format"]));
}
