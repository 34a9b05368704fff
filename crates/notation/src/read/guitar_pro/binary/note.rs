//! A note of Guitar Pro 3 to 5, with its effects.

use std::ops::RangeInclusive;

use super::super::{MAX_FRET, slide};
use super::{Input, Track};
use crate::Harmonic;
use crate::read::bytes::Fault;
use crate::read::notation::{
    ACCENT, GHOST, Grace, Lead, Ornament, STRONG_ACCENT, Written, fret_from_own_nut, harmonic_at,
    velocity_of_mark,
};

/// Four octaves either way, in hundredths of a tone.
pub(super) const BEND_RANGE: RangeInclusive<i32> = -2400..=2400;

/// The dynamic of a note that states none: forte.
const DEFAULT_DYNAMIC: i8 = 6;

/// Adds the note, after its grace note if it has one. `note` comes with what its beat says.
pub(super) fn read(
    input: &mut Input,
    track: &mut Track,
    string: u8,
    mut note: Written,
) -> Result<(), Fault> {
    let five = input.version >= 500;
    let flags = input.u8()?;
    let mut kind =
        if flags & 32 != 0 { input.i8_in(0..=3, "a kind of note")?.unwrap_or(1) } else { 1 };
    note.tied = kind == 2;
    note.note.techniques.dead = kind == 3;
    for (bit, accent) in [(4, GHOST), (64, ACCENT), (2, if five { STRONG_ACCENT } else { 1.0 })] {
        note.accent *= if flags & bit != 0 { accent } else { 1.0 };
    }
    input.skip(if flags & 1 != 0 && !five { 2 } else { 0 })?; // a length of its own
    note.note.velocity = velocity(if flags & 16 != 0 { input.i8()? } else { DEFAULT_DYNAMIC });
    let mut fret = if flags & 32 != 0 { input.u8()? } else { 0 };
    let last = &mut track.frets[usize::from(note.note.voice)][usize::from(string) - 1];
    if note.tied {
        fret = last.unwrap_or(fret);
    }
    if fret > MAX_FRET {
        // Where the fret does not matter, it may hold anything.
        if kind == 1 && !track.staff.percussion {
            kind = input.odd(1, (fret as i8).into(), "a fret").unwrap_or(0);
        }
        fret = 0;
    }
    *last = Some(fret);
    input.skip(if flags & 128 != 0 { 2 } else { 0 })?; // fingers
    let share = if five && flags & 1 != 0 { f64::from_le_bytes(input.bytes.array()?) } else { 1.0 };
    input.skip_since(500, 1)?;

    let open = track.open[usize::from(string) - 1];
    if flags & 8 != 0 {
        let stopped = open - f32::from(track.staff.part.capo) + f32::from(fret);
        if let Some((mut grace, fret)) = effects(input, &mut note, fret, stopped)? {
            grace.place(string, open, fret);
            if track.staff.percussion {
                grace = super::super::drum(&grace, fret.into());
            }
            track.staff.notes.push(grace);
        }
    }
    if note.note.techniques.harmonic.is_some_and(|harmonic| harmonic.natural) {
        note.note.techniques.harmonic = harmonic_at(fret.into(), true);
        if note.note.techniques.harmonic.is_none() {
            track.staff.unplayed.insert("harmonics where the string has no node".into());
        }
    }
    // Guitar Pro shortens muted and staccato notes itself, which their marks already ask for.
    let marks = note.note.techniques;
    if (0.01..=2.0).contains(&share) && !marks.staccato && !marks.palm_mute {
        note.quarters *= share;
    }
    let own_fret = fret_from_own_nut(&track.open, string, fret);
    note.place(string, open, if track.is_banjo { own_fret } else { fret });
    if track.staff.percussion {
        note = super::super::drum(&note, fret.into());
    }
    if kind != 0 {
        track.staff.notes.push(note);
    }
    Ok(())
}

fn velocity(dynamic: i8) -> f32 {
    let mark = ["ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"][dynamic.clamp(1, 8) as usize - 1];
    velocity_of_mark(mark).unwrap_or(crate::Note::MEZZOFORTE)
}

pub(super) fn bend(input: &mut Input) -> Result<Vec<(f32, f32)>, Fault> {
    input.skip(5)?; // its kind and height, which the points repeat
    let mut points = Vec::new();
    for _ in 0..input.count_in(0..=128, "the number of points in a bend")? {
        let sixtieths = f64::from(input.i32()?);
        let height = input.i32_in(BEND_RANGE, "the height of a bend")?;
        points.extend(height.map(|height| (sixtieths / 0.6, height.into())));
        input.skip(1)?;
    }
    Ok(super::super::bend(points))
}

/// Gives the grace note and its fret, if there is one.
fn effects(
    input: &mut Input,
    note: &mut Written,
    fret: u8,
    stopped: f32,
) -> Result<Option<(Written, u8)>, Fault> {
    let flags = input.u8()?;
    let more = if input.version >= 400 { input.u8()? } else { 0 };
    let marks = &mut note.note.techniques;
    marks.let_ring |= flags & 8 != 0;
    marks.staccato = more & 1 != 0;
    marks.palm_mute = more & 2 != 0;
    marks.vibrato = marks.vibrato.max(if more & 64 != 0 { 0.5 } else { 0.0 });
    note.lead = (flags & 2 != 0).then_some(Lead::Slur);
    if flags & 1 != 0 {
        note.bend = bend(input)?;
    }
    let grace = if flags & 16 != 0 { Some(grace(input, note)?) } else { None };
    if more & 4 != 0 {
        note.tremolo =
            input.i8_in(1..=4, "a speed of tremolo")?.map(|speed| 0.5f64.powi(speed.into()));
    }
    if input.version < 400 && flags & 4 != 0 {
        note.lead = Some(Lead::ShiftSlide);
    } else if more & 8 != 0 {
        let flags = match (input.version >= 500, input.i8()?) {
            (true, flags) => flags as u8,
            (_, kind @ 1..=4) => 1 << (kind - 1),
            (_, -1) => 16,
            (_, -2) => 32,
            _ => 0,
        };
        slide(note, flags);
    }
    if more & 16 != 0 {
        note.note.techniques.harmonic = Some(harmonic(input, fret, stopped)?);
    }
    if more & 32 != 0 {
        let by = input
            .i8_in(0..=MAX_FRET as i8, "the fret of a trill")?
            .map_or(0, |other| other - fret as i8);
        let quarters =
            0.5f64.powi(i32::from(input.i8_in(1..=3, "a speed of trill")?.unwrap_or(1)) + 1);
        note.ornament = (by != 0).then_some(Ornament::Trill(by, Some(quarters)));
    }
    Ok(grace)
}

fn grace(input: &mut Input, main: &Written) -> Result<(Written, u8), Fault> {
    let five = input.version >= 500;
    let mut grace = Written { bar: main.bar, at: main.at, ..Written::default() };
    let fret = input.i8_in(-1..=MAX_FRET as i8, "the fret of a grace note")?.unwrap_or(-1);
    grace.note.voice = main.note.voice;
    grace.note.velocity = velocity(input.i8()?);
    let [first, second] = input.bytes.array()?;
    let (transition, length) = if five { (first, second) } else { (second, first) };
    let flags = if five { input.u8()? } else { 0 };
    grace.quarters = 0.5f64.powi(5 - i32::from(length.clamp(1, 3)));
    grace.grace = Some(Grace { on_beat: flags & 2 != 0, chord: false });
    grace.note.techniques.dead = fret < 0 || flags & 1 != 0;
    grace.lead = match transition {
        // A bend up to the main note is nearest to a slide that is not plucked again.
        1 | 2 => Some(Lead::LegatoSlide),
        3 => Some(Lead::Slur),
        _ => None,
    };
    Ok((grace, fret.max(0) as u8))
}

fn harmonic(input: &mut Input, fret: u8, stopped: f32) -> Result<Harmonic, Fault> {
    let five = input.version >= 500;
    let touched = match input.u8()? {
        1 => return Ok(Harmonic::new(2, true)),
        // The name of the sounding note and its octave: the partial with that name nearest to it.
        2 if five => {
            let name = i32::from(input.u8()?) + i32::from(input.i8()?);
            let above = (name - stopped as i32).rem_euclid(12) + 12 * i32::from(input.u8()?);
            let distance = |harmonic: &Harmonic| {
                let distance = harmonic.semitones() as i32 - above;
                (distance % 12 != 0, distance.abs())
            };
            let partials = (2..=8).map(|partial| Harmonic::new(partial, false));
            return Ok(partials.min_by_key(distance).unwrap_or(Harmonic::new(2, false)));
        }
        3 if five => f32::from(input.u8()?) - f32::from(fret),
        // Version 4 has artificial harmonics 5, 7 and 12 frets up.
        kind @ (15 | 17 | 22) => f32::from(kind - 10),
        _ => 12.0,
    };
    Ok(harmonic_at(touched, false).unwrap_or(Harmonic::new(2, false)))
}
