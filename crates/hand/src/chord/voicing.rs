//! Chooses a chord's shape: the easiest one that has the chord's notes over its bass.
//!
//! Costs are in frets: a cost of 1 is as bad as playing one fret higher up the neck.

use tirando_guitar::MAX_STRINGS;

use super::{Chord, Shape, Tones, rotated};

/// The open shapes that method books teach. They are tried first in any tuning, and count wherever
/// they give the chord.
const OPEN_SHAPES: &str = "x32010 x32310 x32000 x32030 x32210 x33010 x30010 332010 032010 x22010 \
    xx0232 xx0231 xx0212 xx0211 xx0222 xx0233 xx0230 xx0202 xx0201 xx0213 2x0232 x00232 \
    022100 022000 020100 020000 021100 022200 022120 022020 020200 020102 022xxx \
    xx3210 320003 320001 320002 320000 3x0013 x20003 x21202 x20202 \
    x02220 x02210 x02020 x02010 x02120 x02230 x02200 x02222 x02212 x02030 x02420 3x2210 x022xx";
/// Shapes that a barre or the fingers move up the neck, each at its lowest place.
const MOVABLE_SHAPES: &str = "133211 133111 131211 131111 133311 131311 1x221x 133xxx \
    x13331 x13321 x13131 x13121 x13231 x13341 x13311 x13141 x1212x x1232x x133xx \
    x21222 x2123x x2313x 2x221x xx1212";
const FAMILIAR_BONUS: f32 = 5.0;

/// The highest fret at which the first finger is tried.
const LAST_POSITION: u8 = 12;
/// From the first finger to the fourth.
const REACH_FRETS: u8 = 3;
/// Lower strings than these are not strummed, which also bounds the search.
const MAX_STRUMMED_STRINGS: usize = 7;

/// For a distance of 0 to 3 frets between the outer fingers.
const STRETCH_COSTS: [f32; 4] = [0.0, 0.0, 0.7, 3.0];
const FINGER_COST: f32 = 0.4;
const BARRE_COST: f32 = 1.0;
/// A strum can start below the bass strings, but other strings must be muted with a finger.
const SKIPPED_BASS_COST: f32 = 0.9;
const MUTED_TREBLE_COST: f32 = 2.0;
const MUTED_INNER_COST: f32 = 3.0;
const MISSING_OPTIONAL_COST: f32 = 1.0;
/// For each fret that the hand moves from the shape before.
const MOVE_COST: f32 = 0.3;
/// These are paid only where the instrument has no shape with all notes, or none with the bass.
const MISSING_REQUIRED_COST: f32 = 40.0;
const MISSING_ROOT_COST: f32 = 20.0;
const WRONG_BASS_COST: f32 = 12.0;

impl Chord {
    /// The shape that a guitarist would take on these open strings, string 1 first: an open one if
    /// there is one, and otherwise one near the shape `before`.
    ///
    /// Frets count from the capo, and so do names, as on chord sheets. To keep a chord's sound under
    /// a capo, transpose it down first. With too few strings the least important notes are left
    /// out. None if there is no string, or more than 12.
    pub fn shape(self, tuning: &[f32], before: Option<&Shape>) -> Option<Shape> {
        if tuning.is_empty() || tuning.len() > MAX_STRINGS {
            return None;
        }
        let mut open = [0; MAX_STRINGS];
        open.iter_mut().zip(tuning).for_each(|(key, pitch)| *key = pitch.round() as i16 as i32);
        let mut search = Search {
            chord: self,
            open: &open[..tuning.len()],
            position_before: before.map(position),
            best: None,
        };
        search.try_familiar_shapes();
        let mut shape = Shape { frets: [None; MAX_STRINGS], strings: tuning.len() };
        for first_fret in 1..=LAST_POSITION {
            // Every shape from here on costs at least its highest fret.
            if search.best.is_some_and(|(cost, _)| cost < f32::from(first_fret) - 1.0) {
                break;
            }
            search.try_frets(&mut shape, 0, first_fret);
        }
        search.best.map(|(_, shape)| shape)
    }
}

struct Search<'a> {
    chord: Chord,
    open: &'a [i32],
    position_before: Option<u8>,
    best: Option<(f32, Shape)>,
}

impl Search<'_> {
    fn try_familiar_shapes(&mut self) {
        let open = OPEN_SHAPES.split(' ').map(|text| (text, 1));
        let movable = MOVABLE_SHAPES.split(' ').map(|text| (text, LAST_POSITION));
        for (text, places) in open.chain(movable) {
            let Ok(mut shape) = text.parse::<Shape>() else { continue };
            if shape.strings > self.open.len() {
                return;
            }
            shape.strings = self.open.len();
            for _ in 0..places {
                self.consider(&shape, FAMILIAR_BONUS);
                shape.frets.iter_mut().flatten().for_each(|fret| *fret += 1);
            }
        }
    }

    /// Tries each note of the chord within the hand's reach, on this string and all lower ones.
    fn try_frets(&mut self, shape: &mut Shape, string: usize, first_fret: u8) {
        if string == self.open.len().min(MAX_STRUMMED_STRINGS) {
            return self.consider(shape, 0.0);
        }
        for fret in [0].into_iter().chain(first_fret..=first_fret + REACH_FRETS) {
            if self.chord.tones() & tone(self.open[string] + i32::from(fret)) != 0 {
                shape.frets[string] = Some(fret);
                self.try_frets(shape, string + 1, first_fret);
            }
        }
        shape.frets[string] = None;
        self.try_frets(shape, string + 1, first_fret);
    }

    fn consider(&mut self, shape: &Shape, bonus: f32) {
        let Some(sound) = self.sound_cost(shape) else { return };
        if self.best.is_some_and(|(best, _)| best <= sound - bonus) {
            return;
        }
        let Some(hand) = hand_cost(shape) else { return };
        let moved = self.position_before.map_or(0, |before| before.abs_diff(position(shape)));
        let cost = sound + hand + self.muting_cost(shape) + MOVE_COST * f32::from(moved) - bonus;
        if self.best.is_none_or(|(best, _)| cost < best) {
            self.best = Some((cost, *shape));
        }
    }

    /// None if the shape has a note that is not in the chord.
    fn sound_cost(&self, shape: &Shape) -> Option<f32> {
        let frets = shape.frets().iter().zip(self.open);
        let keys = frets.filter_map(|(fret, open)| Some(open + i32::from((*fret)?)));
        let (tones, lowest) =
            keys.fold((0, i32::MAX), |(tones, lowest), key| (tones | tone(key), lowest.min(key)));
        let chord = self.chord;
        if tones == 0 || tones & !chord.tones() != 0 {
            return None;
        }
        let missing = |wanted: Tones| (wanted & !tones).count_ones() as f32;
        let root = 1 << chord.root;
        // A ukulele's last string is a high one, so it has no bass to get right.
        let has_bass_string = self.open.iter().min() == self.open.last();
        let wrong_bass = has_bass_string && tone(lowest) != 1 << chord.bass;
        Some(
            MISSING_REQUIRED_COST * missing(chord.required_tones() & !root)
                + MISSING_ROOT_COST * missing(root)
                + MISSING_OPTIONAL_COST * missing(rotated(chord.optional, chord.root.into()))
                + WRONG_BASS_COST * f32::from(wrong_bass),
        )
    }

    fn muting_cost(&self, shape: &Shape) -> f32 {
        let frets = shape.frets();
        let treble = frets.iter().take_while(|fret| fret.is_none()).count();
        let bass = frets.iter().rev().take_while(|fret| fret.is_none()).count();
        let sounding = frets.iter().flatten().count();
        let inner = frets.len() - treble - bass - sounding;
        // A power chord is played on two or three low strings. Other chords want at least four.
        let is_power_chord = self.chord.tones().count_ones() <= 2;
        let treble_cost = if is_power_chord { 0.0 } else { MUTED_TREBLE_COST };
        let too_few = if is_power_chord { 3usize } else { 4 }.saturating_sub(sounding);
        treble_cost * treble as f32
            + SKIPPED_BASS_COST * bass as f32
            + MUTED_INNER_COST * (inner + too_few) as f32
    }
}

fn tone(key: i32) -> Tones {
    1 << key.rem_euclid(12)
}

/// The fret of the first finger.
fn position(shape: &Shape) -> u8 {
    shape.stopped().min().unwrap_or(1)
}

/// None if four fingers cannot hold the shape.
fn hand_cost(shape: &Shape) -> Option<f32> {
    let Some(highest) = shape.stopped().max() else { return Some(0.0) };
    let lowest = position(shape);
    let stretch = STRETCH_COSTS.get(usize::from(highest - lowest))?;
    let frets = shape.frets();
    let stopped = shape.stopped().count();
    let (fingers, barre) = if stopped <= 4 {
        (stopped, 0.0)
    } else {
        // The first finger lies across the strings, so none under it can be open.
        let last_barred = frets.iter().rposition(|&fret| fret == Some(lowest))?;
        if frets[..last_barred].contains(&Some(0)) {
            return None;
        }
        (1 + shape.stopped().filter(|&fret| fret > lowest).count(), BARRE_COST)
    };
    (fingers <= 4).then_some(f32::from(highest) + stretch + FINGER_COST * fingers as f32 + barre)
}
