//! Makes pitch, string, fret, tuning and capo agree, and finds what each harmonic sounds.
//!
//! Programs differ on whether a tablature note's `<pitch>` counts the guitar's octave or the capo,
//! so where the tuning is stated, string and fret decide.

use tirando_guitar::tunings;

use super::{Entry, Lane, commonest};
use crate::Harmonic;
use crate::read::notation::{fret_from_own_nut, harmonic_at};
use crate::read::text::counted;

/// The frets at which guitarists touch a string, the likeliest first.
const NODES: [f32; 7] = [12.0, 7.0, 5.0, 4.0, 9.0, 3.0, 19.0];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HarmonicMark {
    pub artificial: bool,
    pub role: Role,
}

/// Which of a harmonic's pitches a note gives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Role {
    Base,
    Touching,
    #[default]
    Sounding,
}

pub(super) fn reconcile(lane: &mut Lane) {
    let stated = lane.staff.part.tuning.is_some();
    if stated {
        follow_transposition(lane)
    } else {
        infer_tuning(lane)
    }
    let part = &lane.staff.part;
    let tuning = part.tuning.as_deref().unwrap_or(&tunings::GUITAR);
    let capo = f32::from(part.capo);
    let open: Vec<f32> = tuning.iter().map(|pitch| pitch + capo).collect();

    for entry in &mut lane.entries {
        entry.written.note.pitch = entry.stated.unwrap_or(open[0]);
    }
    fold_harmonics(&mut lane.entries);
    let mut differing = 0;
    for Entry { written, stated: pitch, harmonic, .. } in &mut lane.entries {
        let string = written.note.string.filter(|&string| usize::from(string) <= open.len());
        let Some((string, fret)) = string.zip(written.note.fret) else {
            written.note.string = string;
            written.note.fret = None;
            if let Some(mark) = harmonic {
                find_harmonic(written, *mark, &open);
            }
            continue;
        };
        let own_fret = fret_from_own_nut(&open, string, fret);
        let open = open[usize::from(string) - 1];
        let is_in_tune =
            |fret| pitch.is_none_or(|pitch| (pitch - open - f32::from(fret)) % 12.0 == 0.0);
        let fret = if is_in_tune(own_fret) { own_fret } else { fret };
        let above = pitch.map_or(0.0, |pitch| pitch - open - f32::from(fret));
        if let Some(mark) = harmonic.filter(|_| written.note.techniques.harmonic.is_none()) {
            let node = harmonic_at(fret.into(), true).filter(|_| !mark.artificial);
            let sounding = sounding(above, fret == 0);
            written.note.techniques.harmonic =
                node.or(sounding).or(Some(Harmonic::new(2, fret == 0)));
        }
        let agrees = [above, above + capo].iter().any(|semitones| semitones.round() % 12.0 == 0.0);
        if !agrees && harmonic.is_none() && !written.note.techniques.dead && !written.tied {
            differing += 1;
            if !stated {
                written.note.string = None;
                written.note.fret = None;
                continue;
            }
        }
        written.place(string, open, fret);
    }
    if differing > 0 {
        let (notes, by) = (counted(differing, "note"), if stated { "fret" } else { "pitch" });
        lane.staff.warnings.push(format!("pitch and fret disagree in {notes}; the {by} is played"));
    }
}

/// The string of each plain note of tablature, and the open pitch that its pitch and fret imply.
fn implied(lane: &Lane) -> impl Iterator<Item = (usize, i32)> {
    let plain = |entry: &&Entry| entry.harmonic.is_none() && !entry.written.note.techniques.dead;
    lane.entries.iter().filter(plain).filter_map(|entry| {
        let note = &entry.written.note;
        Some((usize::from(note.string?) - 1, entry.stated?.round() as i32 - i32::from(note.fret?)))
    })
}

/// Where nearly all pitches lie one interval from their frets, the instrument is transposed.
fn follow_transposition(lane: &mut Lane) {
    let tuning = lane.staff.part.tuning.clone().unwrap_or_default();
    let above =
        || implied(lane).filter_map(|(string, open)| Some(open - *tuning.get(string)? as i32));
    let Some((by, count)) = commonest(above()) else { return };
    let general = count >= 2 && count * 10 >= above().count() * 9;
    let part = &mut lane.staff.part;
    // No guitar's lowest string is as high as C3: this tuning is in written pitch.
    let written = by == -12 && tuning.len() >= 6 && tuning.iter().all(|&pitch| pitch >= 48.0);
    if written || general && part.capo == 0 && (-5..0).contains(&by) {
        part.tuning = Some(tuning.iter().map(|pitch| pitch + by as f32).collect());
    } else if general && part.capo == 0 && (1..12).contains(&by) {
        part.capo = by as u8;
    }
}

/// Tablature without a tuning has the one that its notes imply.
fn infer_tuning(lane: &mut Lane) {
    let Some(lowest) = implied(lane).map(|(string, _)| string).max() else { return };
    // Strings past the sixth go on down in fourths.
    let standard =
        |string: usize| tunings::GUITAR[string.min(5)] - 5.0 * string.saturating_sub(5) as f32;
    let strings = 0..(lowest + 1).max(tunings::GUITAR.len());
    let off = |string: usize| {
        let opens = implied(lane).filter(|&(other, _)| other == string).map(|(_, open)| open);
        commonest(opens).map(|(open, _)| open - standard(string) as i32)
    };
    let offsets: Vec<_> = strings.clone().map(off).collect();
    // The pitches may be written ones, and may or may not count the capo.
    let capo = i32::from(lane.staff.part.capo);
    let fits = |by: &i32| offsets.iter().flatten().all(|off| (by - 2..=*by).contains(off));
    let common = [capo, 0, capo + 12, 12].into_iter().find(fits).unwrap_or(capo);
    let open = |string| standard(string) + offsets[string].map_or(0, |off| off - common) as f32;
    let tuning: Vec<f32> = strings.map(open).collect();
    if tuning != tunings::GUITAR {
        lane.staff
            .warnings
            .push("the tablature states no tuning; it is taken from the notes".into());
    }
    lane.staff.part.tuning = Some(tuning);
}

/// The harmonic that sounds so many semitones above its string.
fn sounding(semitones: f32, natural: bool) -> Option<Harmonic> {
    let mut partials = (2..=8).map(|partial| Harmonic::new(partial, natural));
    partials.find(|harmonic| harmonic.semitones() == semitones)
}

/// A harmonic that is written as a chord of stopped, touched and sounding pitch is one note.
fn fold_harmonics(entries: &mut Vec<Entry>) {
    let is_base = |entry: &Entry| entry.harmonic.is_some_and(|mark| mark.role == Role::Base);
    entries.dedup_by(|next, base| {
        let (above, natural) =
            (next.stated.zip(base.stated), base.harmonic.is_some_and(|m| !m.artificial));
        let together = next.written.starts_with(&base.written)
            && next.written.note.voice == base.written.note.voice;
        let (Some(mark), Some((high, low))) = (next.harmonic, above) else { return false };
        if !together || !is_base(base) || is_base(next) {
            return false;
        }
        let natural = natural && base.written.note.fret.is_none_or(|fret| fret == 0);
        let found = match mark.role {
            Role::Touching => harmonic_at(high - low, natural),
            _ => sounding(high - low, natural),
        };
        let harmonic = &mut base.written.note.techniques.harmonic;
        *harmonic = harmonic.or(found);
        true
    });
}

/// A harmonic in notation: finds its string among the `open` ones, if it can be a natural one.
fn find_harmonic(written: &mut crate::read::notation::Written, mark: HarmonicMark, open: &[f32]) {
    let pitch = written.note.pitch;
    if mark.role == Role::Base {
        let harmonic = written.note.techniques.harmonic.get_or_insert(Harmonic::new(2, false));
        harmonic.natural &= open.contains(&pitch);
        written.note.pitch += harmonic.semitones();
        return;
    }
    let given = written.note.string;
    let strings = || (1..).zip(open).filter(move |&(string, _)| given.is_none_or(|s| s == string));
    let on_string = |sounds: bool| {
        NODES.iter().filter(|_| !mark.artificial).find_map(|&node| {
            let harmonic = harmonic_at(node, true)?;
            let above = if sounds { harmonic.semitones() } else { node };
            strings().find(|&(_, open)| open + above == pitch).map(|found| (found, harmonic))
        })
    };
    let touched = mark.role == Role::Touching;
    if let Some(((string, &open), harmonic)) = on_string(!touched).or_else(|| on_string(touched)) {
        written.note.techniques.harmonic = Some(harmonic);
        written.place(string, open, 0);
    } else if strings().any(|(_, open)| open + 12.0 <= pitch) {
        written.note.techniques.harmonic = Some(Harmonic::new(2, false));
    }
}
