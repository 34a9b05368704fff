//! Guitar Pro 3, 4 and 5: the song, its bars and its tracks.
//!
//! The layout is not published; it is as PyGuitarPro documents it.

mod beat;
mod input;
mod note;

use super::{direction, pan, set_capo, unsupported, volume};
use crate::read::bytes::{Bytes, Fault};
use crate::read::notation::{
    Bar, Budget, MixerChange, Setting, Sheet, Staff, Swing, Tempo, check_counts, extend_endings,
};
use crate::read::{Format, ReadError, text};
use input::Input;

/// The signs of version 5, in the file's order.
const DIRECTIONS: &str = "Coda DoubleCoda Segno SegnoSegno Fine \
    DaCapo DaCapoAlCoda DaCapoAlDoubleCoda DaCapoAlFine \
    DaSegno DaSegnoAlCoda DaSegnoAlDoubleCoda DaSegnoAlFine \
    DaSegnoSegno DaSegnoSegnoAlCoda DaSegnoSegnoAlDoubleCoda DaSegnoSegnoAlFine \
    DaCoda DaDoubleCoda";

struct Header {
    title: Option<String>,
    tempo: Option<Tempo>,
    swing: bool,
    /// What each channel of the mixer starts with.
    channels: Vec<Vec<Setting>>,
    /// Each sign, and the number of its bar.
    directions: Vec<(&'static str, i16)>,
    bars: usize,
    tracks: usize,
}

struct Track {
    staff: Staff,
    /// The pitches at the capo.
    open: Vec<f32>,
    let_ring: bool,
    is_banjo: bool,
    /// The last fret on each string in each voice, which a tie goes on with.
    frets: [[Option<u8>; 7]; 2],
    /// The changes of the mixer in this track that are meant for all.
    for_all_tracks: Vec<MixerChange>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Sheet, ReadError> {
    let mut input = Input { bytes: Bytes::new(bytes), version: 0, oddities: Default::default() };
    let name = input.field(30).map_err(|fault| damaged("the header", fault))?;
    input.version = match name.last_chunk() {
        Some(b"3.00") => 300,
        Some(b"4.00" | b"4.06") => 400,
        Some(b"5.00") => 500,
        Some(b"5.10") => 510,
        _ => return Err(unsupported(&format!("\"{}\"", text::name(name).unwrap_or_default()))),
    };
    let header = header(&mut input).map_err(|fault| damaged("the header", fault))?;
    check_counts(header.bars, header.tracks)?;

    let (mut bars, mut time) = (Vec::new(), [4, 4]);
    for number in 1..=header.bars {
        let bar = bar(&mut input, &bars, &mut time, header.swing);
        bars.push(bar.map_err(|fault| damaged(&format!("the signs of bar {number}"), fault))?);
    }
    extend_endings(&mut bars);
    for &(name, number) in &header.directions {
        if let Some(bar) = usize::try_from(i32::from(number) - 1).ok().and_then(|i| bars.get_mut(i))
        {
            direction(&mut bar.signs, name);
        }
    }
    bars.iter_mut().take(1).for_each(|first| first.tempos.extend(header.tempo));

    let mut tracks = Vec::new();
    for number in 1..=header.tracks {
        let track = track(&mut input, number, &header);
        tracks.push(track.map_err(|fault| damaged(&format!("track {number}"), fault))?);
    }
    let mut budget = Budget::default();
    for (index, bar) in bars.iter_mut().enumerate() {
        for track in &mut tracks {
            let place =
                |track: &Track| format!("track {}, bar {}", track.staff.part.track, index + 1);
            for voice in 0..if input.version >= 500 { 2 } else { 1 } {
                let beats = input.count("the number of beats");
                let mut at = 0.0;
                for _ in 0..beats.map_err(|fault| damaged(&place(track), fault))? {
                    let before = track.staff.notes.len();
                    let beat = beat::read(&mut input, track, bar, (index, at, voice));
                    at += beat.map_err(|fault| damaged(&place(track), fault))?;
                    budget.take(track.staff.notes.len() - before, 1)?;
                }
            }
            // The mark for a line break, which the last bar may lack.
            input.skip_since(500, input.bytes.rest().len().min(1)).ok();
        }
    }
    let mut sheet = Sheet { title: header.title, bars, ..Sheet::default() };
    let for_all: Vec<_> = tracks.iter().flat_map(|track| track.for_all_tracks.clone()).collect();
    budget.take(0, for_all.len() * tracks.len())?;
    sheet.staves = tracks.into_iter().map(|track| track.staff).collect();
    sheet.staves.iter_mut().for_each(|staff| staff.mixer.extend(&for_all));
    // Some programs write a mixer of zeros, which they do not mean as silence.
    let is_audible =
        |change: &MixerChange| matches!(change.setting, Setting::Volume(gain) if gain > 0.0);
    if !sheet.staves.iter().flat_map(|staff| &staff.mixer).any(is_audible) {
        let is_program = |change: &MixerChange| matches!(change.setting, Setting::Program(_));
        sheet.staves.iter_mut().for_each(|staff| staff.mixer.retain(is_program));
    }
    sheet.warnings = input.oddities.warnings();
    // Versions 3 and 4 end with their chord diagrams. In 5, more bytes mean that a count was wrong.
    if input.version >= 500 && input.bytes.rest().iter().any(|&byte| byte != 0) {
        let offset = input.bytes.offset();
        sheet.warnings.push(format!("left out what follows the last bar, from byte {offset}"));
    }
    Ok(sheet)
}

fn damaged(place: &str, fault: Fault) -> ReadError {
    fault.into_error(Format::GuitarPro, place)
}

fn header(input: &mut Input) -> Result<Header, Fault> {
    let five = input.version >= 500;
    let title = text::name(input.text()?);
    input.skip_texts(if five { 8 } else { 7 })?;
    let notice = input.count("the number of lines in the notice")?;
    input.skip_texts(notice)?;
    let swing = !five && input.u8()? != 0;
    if input.version >= 400 {
        input.skip(4)?;
        for _ in 0..5 {
            input.skip(4)?;
            let lyrics = input.count("the length of the lyrics")?;
            input.skip(lyrics)?;
        }
    }
    input.skip_since(510, 19)?; // master volume and equalizer
    if five {
        input.skip(30)?; // page size and margins
        input.skip_texts(11)?; // page headings, and the tempo's name
    }
    let tempo = input.i32_in(1..=10_000, "a tempo")?.and_then(|bpm| Tempo::new(0.0, bpm.into()));
    input.skip_since(510, 1)?;
    input.skip(if input.version >= 400 { 5 } else { 4 })?; // key and octave
    let channels = (0..64).map(|_| channel(input)).collect::<Result<_, _>>()?;
    let mut directions = Vec::new();
    if five {
        for name in DIRECTIONS.split(' ') {
            directions.push((name, input.i16()?));
        }
        input.skip(4)?; // reverb
    }
    let bars = input.count("the number of bars")?;
    let tracks = input.count("the number of tracks")?;
    Ok(Header { title, tempo, swing, channels, directions, bars, tracks })
}

/// The settings of one channel of the mixer. A negative one is not set.
fn channel(input: &mut Input) -> Result<Vec<Setting>, Fault> {
    let program = u8::try_from(input.i32()?).ok().filter(u8::is_ascii).map(Setting::Program);
    let [level, place, ..] =
        input.bytes.array::<8>()?.map(|steps| steps.is_ascii().then_some(f32::from(steps)));
    Ok([program, level.map(volume), place.map(pan)].into_iter().flatten().collect())
}

fn bar(input: &mut Input, before: &[Bar], time: &mut [i8; 2], swing: bool) -> Result<Bar, Fault> {
    let five = input.version >= 500;
    input.skip_since(500, before.len().min(1))?;
    let flags = input.u8()?;
    for (bit, number) in time.iter_mut().enumerate() {
        if flags >> bit & 1 == 1 {
            *number = input.i8_in(1..=127, "part of a time signature")?.unwrap_or(*number);
        }
    }
    let mut bar = Bar { quarters: 4.0 * f64::from(time[0]) / f64::from(time[1]), ..Bar::default() };
    bar.time = Some((time[0] as u8, time[1] as u8));
    bar.signs.repeat_start = flags & 4 != 0;
    if flags & 8 != 0 {
        // Version 5 counts the passes, the earlier ones the returns.
        bar.signs.repeat_times = Some(u32::from(input.u8()?) + u32::from(!five));
    }
    if flags & 16 != 0 && !five {
        // The ending for all passes up to this one that have none yet.
        let passes = (1 << input.i8_in(0..=31, "the number of an ending")?.unwrap_or(0)) - 1u32;
        let mut taken = 0;
        for bar in before.iter().rev().take(256).take_while(|_| flags & 4 == 0) {
            taken |= bar.signs.endings;
            if bar.signs.repeat_start {
                break;
            }
        }
        bar.signs.endings = if passes & !taken == 0 { passes } else { passes & !taken };
    }
    if flags & 32 != 0 {
        input.text()?; // a marker
        input.skip(4)?;
    }
    input.skip(if flags & 64 != 0 { 2 } else { 0 })?; // the key
    let mut feel = i8::from(swing);
    if five {
        let endings = match flags & 3 {
            0 => input.u8()?,
            _ => endings_beside_beams(input.bytes.array()?, 2.0 * bar.quarters),
        };
        bar.signs.endings = if flags & 16 != 0 { endings.into() } else { 0 };
        feel = input.i8()?;
    }
    bar.swing = match feel {
        1 => Some(Swing { unit: 0.5, share: 2.0 / 3.0 }),
        2 => Some(Swing { unit: 0.25, share: 2.0 / 3.0 }),
        _ => None,
    };
    Ok(bar)
}

/// A bar with a new time signature has four bytes that group its eighth notes into beams. Guitar
/// Pro puts the endings before them and some other programs after, which their sum tells apart.
fn endings_beside_beams(bytes: [u8; 5], eighths: f64) -> u8 {
    let fill_the_bar = |beams: &[u8]| beams.iter().copied().map(f64::from).sum::<f64>() == eighths;
    let beams_are_last = fill_the_bar(&bytes[1..]) || bytes[1..] == [2; 4];
    let beams_are_first = fill_the_bar(&bytes[..4]) || bytes[..4] == [2; 4];
    if beams_are_first && !beams_are_last && bytes[4] != 0 { bytes[4] } else { bytes[0] }
}

fn track(input: &mut Input, number: usize, header: &Header) -> Result<Track, Fault> {
    input.skip_since(500, usize::from(number == 1 || input.version == 500))?;
    let flags = input.u8()?;
    let mut staff = Staff::default();
    staff.part.track = number;
    staff.part.one_player = true;
    staff.part.name = text::name(input.field(40)?);
    let strings = input.count_in(1..=7, "the number of strings")?;
    let mut tuning = Vec::new();
    for usual in tirando_guitar::tunings::SEVEN_STRING.into_iter().take(strings) {
        tuning.push(
            input.i32_in(-1..=127, "the pitch of a string")?.map_or(usual, |pitch| pitch as f32),
        );
    }
    input.skip(4 * (7 - strings) + 4)?; // the other strings, and the port
    staff.part.tuning = Some(tuning);
    let channel = input.i32()?;
    let settings =
        usize::try_from(channel).ok().and_then(|n| header.channels.get(n.checked_sub(1)?));
    staff.mixer.extend(settings.into_iter().flatten().copied().map(MixerChange::initial));
    staff.percussion = channel == 10 || flags & 1 != 0;
    staff.solo = flags & 16 != 0;
    staff.muted = flags & 32 != 0;
    input.skip(8)?; // second channel, number of frets
    set_capo(&mut staff.part, input.i32_in(-24..=24, "the fret of a capo")?.unwrap_or(0));
    input.skip(4)?; // colour
    staff.part.has_courses = flags & 2 != 0;
    let mut let_ring = false;
    if input.version >= 500 {
        let_ring = input.i16()? & 0x200 != 0;
        input.skip(42)?; // the settings of the sound engine
        if input.version >= 510 {
            input.skip(5)?;
            input.skip_texts(2)?;
        }
        input.skip(
            usize::from(number == header.tracks) * if input.version == 500 { 2 } else { 1 },
        )?;
    }
    let open = staff
        .part
        .tuning
        .iter()
        .flatten()
        .map(|pitch| pitch + f32::from(staff.part.capo))
        .collect();
    Ok(Track {
        staff,
        open,
        let_ring,
        is_banjo: flags & 4 != 0,
        frets: Default::default(),
        for_all_tracks: Vec::new(),
    })
}
