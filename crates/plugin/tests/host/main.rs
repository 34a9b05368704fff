//! The built `Tirando.clap`, loaded and played as a host would.

mod cases;
mod foreign;
#[path = "../../examples/bundle/package.rs"]
mod package;
mod parameters;
mod playing;
mod protocol;
mod strict;
mod tail;
mod techniques;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;

use clack_host::events::event_types::{
    MidiEvent, NoteOffEvent, NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::events::{EventFlags, EventHeader, Match};
use clack_host::prelude::*;
use clack_host::utils::BeatTime;
use clap_sys::process::{CLAP_PROCESS_CONTINUE, CLAP_PROCESS_SLEEP};
use package::Format;
use std::sync::LazyLock;
use strict::Host;

const RATE: f64 = 48_000.0;

/// The parameters' identifiers, which hosts store and so must never change.
const INSTRUMENT: u32 = 0;
const PLUCK_POINT: u32 = 1;
const BRIGHTNESS: u32 = 2;
const DAMPING: u32 = 3;
const SYMPATHY: u32 = 4;
const BODY: u32 = 5;
const CAPO: u32 = 6;
const LEVEL: u32 = 7;
const MIDI_MODE: u32 = 8;
const BEND_RANGE: u32 = 9;
const MODE: u32 = 12;
const PATTERN: u32 = 13;
const POSITION: u32 = 15;
const STRING: u32 = 16;
const KEY_SWITCHES: u32 = 17;
const VARIATION: u32 = 18;
const FINGER_NOISE: u32 = 19;
const WIDTH: u32 = 20;
const ROOM: u32 = 21;
const AMP: u32 = 22;
const DRIVE: u32 = 23;
const AMP_TONE: u32 = 24;

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let (library, system) = (package::library().unwrap(), std::env::consts::OS);
    foreign::load(&package::write(&library, folder.path(), Format::Clap, system).unwrap())
});

type Stereo = [Vec<f32>; 2];
/// Makes an event for a frame within its block.
type Make = Box<dyn Fn(u32, &mut EventBuffer)>;

fn at<E: AsRef<UnknownEvent>>(frame: usize, make: impl Fn(u32) -> E + 'static) -> (usize, Make) {
    (frame, Box::new(move |time, events| events.push(&make(time))))
}

fn note(frame: usize, key: u16) -> (usize, Make) {
    at(frame, move |time| {
        NoteOnEvent::new(time, Pckn::new(0_u16, 0_u16, key, u32::from(key)), 96.0 / 127.0)
    })
}

fn note_off(frame: usize, key: u16) -> (usize, Make) {
    at(frame, move |time| NoteOffEvent::new(time, Pckn::new(0_u16, 0_u16, key, Match::All), 0.0))
}

fn midi(frame: usize, data: [u8; 3]) -> (usize, Make) {
    at(frame, move |time| MidiEvent::new(time, 0, data))
}

fn set(frame: usize, id: u32, value: f64) -> (usize, Make) {
    at(frame, move |time| ParamValueEvent::new(time, ClapId::new(id), Pckn::match_all(), value))
}

fn transport(tempo: f64, frame: usize) -> TransportEvent {
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::IS_PLAYING
            | TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE,
        song_pos_beats: BeatTime::from_float(frame as f64 / RATE * tempo / 60.0),
        song_pos_seconds: Default::default(),
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: Default::default(),
        loop_end_beats: Default::default(),
        loop_start_seconds: Default::default(),
        loop_end_seconds: Default::default(),
        bar_start: Default::default(),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

fn play(frames: usize, events: &[(usize, Make)]) -> Stereo {
    Host::new().active(RATE).play(frames, 256, events)
}

/// The level in decibels of one frequency.
fn level_db(sound: &[f32], hertz: f64, rate: f64) -> f64 {
    use std::f64::consts::TAU;
    // Goertzel's recursion, with a parabola squared for a window.
    let (sin, cos) = (TAU * hertz / rate).sin_cos();
    let (mut last, mut before) = (0.0, 0.0);
    for (frame, &sample) in sound.iter().enumerate() {
        let place = frame as f64 / sound.len() as f64;
        let window = 30.0 * place * place * (1.0 - place) * (1.0 - place);
        (last, before) = (f64::from(sample) * window + 2.0 * cos * last - before, last);
    }
    let (real, imaginary) = (last - before * cos, before * sin);
    20.0 * (2.0 * real.hypot(imaginary) / sound.len() as f64).log10()
}

/// How many cents from `hertz` the strongest frequency within a semitone of it lies.
fn cents_off(sound: &[f32], hertz: f64, rate: f64) -> i32 {
    let level = |cents: &i32| level_db(sound, hertz * (f64::from(*cents) / 1200.0).exp2(), rate);
    (-100..=100).step_by(2).max_by_key(|cents| (level(cents) * 1e6) as i64).unwrap()
}

#[test]
fn each_bundle_has_the_layout_that_its_system_wants() {
    let arch = std::env::consts::ARCH;
    for (format, system, part) in [
        (Format::Clap, "macos", "Contents/MacOS/Tirando".to_owned()),
        (Format::Vst3, "macos", "Contents/Info.plist".to_owned()),
        (Format::AudioUnit, "macos", "Contents/Info.plist".to_owned()),
        (Format::Vst3, "linux", format!("Contents/{arch}-linux/Tirando.so")),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let library = tempfile::NamedTempFile::new().unwrap();
        let bundle = package::write(library.path(), folder.path(), format, system).unwrap();
        let text = std::fs::read_to_string(bundle.join(part)).unwrap();
        assert_eq!(text.contains("aumu"), format == Format::AudioUnit);
    }
}
