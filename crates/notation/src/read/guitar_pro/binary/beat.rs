//! A beat of Guitar Pro 3 to 5: its length, and what it asks of all its notes.

use tirando_hand::chord::Shape;

use super::super::{pan, volume};
use super::{Input, Track, note};
use crate::read::bytes::Fault;
use crate::read::notation::{
    Bar, ChordMark, Fade, MixerChange, Setting, Tempo, TempoChange, Written,
};
use crate::read::text;
use crate::{Direction, Harmonic, Legato};

/// What a beat is, besides a rest. An empty one only keeps a place in the editor.
const EMPTY: u8 = 0;
const SOUNDING: u8 = 1;

/// Reads a beat at a bar, place and voice, and gives the quarter notes that it takes.
pub(super) fn read(
    input: &mut Input,
    track: &mut Track,
    bar: &mut Bar,
    (index, at, voice): (usize, f64, u16),
) -> Result<f64, Fault> {
    let flags = input.u8()?;
    let status = if flags & 64 != 0 { input.u8()? } else { SOUNDING };
    let takes_time = status != EMPTY || flags & 2 != 0;
    let mut beat =
        Written { bar: index, at, quarters: quarters(input, flags)?, ..Written::default() };
    beat.note.voice = voice;
    beat.note.techniques.let_ring = track.let_ring;
    if flags & 2 != 0 {
        let (name, shape) = chord(input, track.open.len())?;
        let symbol = track.staff.symbol(&name, shape);
        track.staff.chords.push(ChordMark { bar: index, at, symbol });
    }
    if flags & 4 != 0 {
        input.text()?;
    }
    if flags & 8 != 0 {
        effects(input, &mut beat)?;
    }
    if flags & 16 != 0 {
        bar.tempos.extend(mix_table(input, track, index, at)?);
    }
    let strings = input.u8()?;
    let first = track.staff.notes.len();
    for string in (1..=track.open.len() as u8).filter(|string| strings >> (7 - string) & 1 == 1) {
        note::read(input, track, string, beat.clone())?;
    }
    // A beat that is no rest and has no notes is a stroke on the chord.
    if status == SOUNDING && strings == 0 && voice == 0 && !track.staff.chords.is_empty() {
        track.staff.slashes.push(beat.clone());
    }
    // The grace notes of one beat are one chord.
    let graces = track.staff.notes[first..].iter_mut().filter_map(|note| note.grace.as_mut());
    graces.skip(1).for_each(|grace| grace.chord = true);
    if input.version >= 500 && input.i16()? & 0x800 != 0 {
        input.skip(1)?; // beaming
    }
    Ok(if takes_time { beat.quarters } else { 0.0 })
}

fn quarters(input: &mut Input, flags: u8) -> Result<f64, Fault> {
    let mut quarters = 0.5f64.powi(input.i8_in(-2..=6, "a note value")?.unwrap_or(0).into());
    if flags & 1 != 0 {
        quarters *= 1.5;
    }
    if flags & 32 != 0 {
        // So many notes in the time of the power of two below: 3 in 2, 7 in 4.
        let notes = input.i32_in(0..=64, "a tuplet")?.unwrap_or(1).max(1);
        quarters *= f64::from(1 << notes.ilog2()) / f64::from(notes);
    }
    Ok(quarters)
}

/// A chord diagram: its name, and its shape if it has one.
fn chord(input: &mut Input, strings: usize) -> Result<(String, Option<Shape>), Fault> {
    let four = input.version >= 400;
    // The later layout also spells the name out in numbers, and has barres and fingers at its end.
    let (name, frets, more_bytes) = if input.u8()? != 0 {
        input.skip(if four { 16 } else { 25 })?;
        let name = input.field(22)?;
        input.skip(if four { 3 + 4 } else { 12 + 4 })?;
        if four { (name, 7, 32) } else { (name, 6, 36) }
    } else {
        (input.text()?, if input.i32()? == 0 { 0 } else { 6 }, 0)
    };
    let frets = (0..frets).map(|_| Ok(u8::try_from(input.i32()?).ok()));
    let mut frets = frets.collect::<Result<Vec<_>, Fault>>()?;
    frets.resize(strings, None);
    input.skip(more_bytes)?;
    Ok((text::name(name).unwrap_or_default(), Shape::new(&frets)))
}

fn effects(input: &mut Input, beat: &mut Written) -> Result<(), Fault> {
    let three = input.version < 400;
    let flags = input.u8()?;
    let more = if three { 0 } else { input.u8()? };
    let marks = &mut beat.note.techniques;
    if flags & 2 != 0 {
        marks.vibrato = 1.0;
    } else if three && flags & 1 != 0 {
        marks.vibrato = 0.5;
    }
    if three && flags & 12 != 0 {
        marks.harmonic = Some(Harmonic::new(2, flags & 4 != 0));
    }
    marks.rasgueado = more & 1 != 0;
    beat.fade = (flags & 16 != 0).then_some(Fade::In);
    if flags & 32 != 0 {
        let kind = input.u8()?;
        match kind {
            1 => marks.legato = Some(Legato::Slur),
            2 | 3 => marks.snap = true,
            _ => {}
        }
        if three && kind == 0 {
            let depth =
                f64::from(input.i32_in(note::BEND_RANGE, "the depth of a dip")?.unwrap_or(0));
            beat.bend = super::super::bend([(0.0, 0.0), (50.0, -depth), (100.0, 0.0)]);
        } else if three {
            input.skip(4)?;
        }
    }
    if more & 4 != 0 {
        beat.bend = note::bend(input)?;
    }
    if flags & 64 != 0 {
        let mut speeds = [input.u8()?, input.u8()?];
        if input.version >= 500 {
            speeds.reverse();
        }
        // From 3 on the speeds are a thirty-second note, a sixteenth, an eighth and a quarter.
        let quarters = |speed: u8| 0.5f64.powi(6 - i32::from(speed.min(6)));
        beat.strum = match speeds {
            [0, 0] => None,
            [down, 0] => Some((Direction::Down, quarters(down))),
            [_, up] => Some((Direction::Up, quarters(up))),
        };
    }
    input.skip(usize::from(more & 2 != 0)) // the pick's direction
}

/// Adds the changes of the mixer to the track, and gives the new tempo if there is one.
fn mix_table(
    input: &mut Input,
    track: &mut Track,
    bar: usize,
    at: f64,
) -> Result<Option<Tempo>, Fault> {
    let change = |setting, quarters| MixerChange { bar, at, quarters, setting };
    let program = Some(input.u8()?).filter(u8::is_ascii);
    track.staff.mixer.extend(program.map(|program| change(Setting::Program(program), 0.0)));
    input.skip_since(500, 16)?;
    // Volume, pan and four effects, then the tempo. A negative one stays as it is, and each of the
    // others has a byte further on for the beats that its change takes.
    let values = input.bytes.array::<6>()?;
    input.skip_texts(usize::from(input.version >= 500))?;
    let bpm = input.i32()?;
    if bpm > 10_000 {
        input.odd::<()>(4, bpm, "a tempo");
    }
    let mut changes = Vec::new();
    for (index, value) in values.into_iter().enumerate().filter(|(_, value)| value.is_ascii()) {
        let quarters = f64::from(input.i8()?.max(0));
        match index {
            0 => changes.push((index, change(volume(value.into()), quarters))),
            1 => changes.push((index, change(pan(value.into()), quarters))),
            _ if value > 0 => drop(track.staff.unplayed.insert("the mixer's effects".into())),
            _ => {}
        }
    }
    let mut tempo = Tempo::new(at, bpm.into());
    if bpm >= 0 {
        let quarters = f64::from(input.i8()?);
        if let Some(tempo) = tempo.as_mut().filter(|_| quarters > 0.0) {
            tempo.change = TempoChange::GlideTo { bpm: bpm.into(), quarters };
        }
        input.skip_since(510, 1)?;
    }
    let all_tracks = if input.version >= 400 { input.u8()? } else { 0 };
    for (index, change) in changes {
        let is_for_all = all_tracks >> index & 1 == 1;
        if is_for_all { &mut track.for_all_tracks } else { &mut track.staff.mixer }.push(change);
    }
    if input.version >= 500 && input.i8()? >= 0 {
        track.staff.unplayed.insert("wah-wah".into());
    }
    input.skip_texts(if input.version >= 510 { 2 } else { 0 })?;
    Ok(tempo)
}
