//! Dynamic marks, accents and hairpins as velocities.

use super::{Bar, Written, tempo::bar_starts};
use crate::Note;

/// Factors on a note's velocity.
pub(in crate::read) const ACCENT: f32 = 1.15;
pub(in crate::read) const STRONG_ACCENT: f32 = 1.27;
pub(in crate::read) const GHOST: f32 = 0.7;

/// About the way from one mark to the next. A hairpin that leads to no mark goes this far.
const STEP: f32 = 14.0;

/// The marks lie evenly between the softest useful pluck and mezzoforte, and on up to 127.
pub(in crate::read) fn velocity_of_mark(mark: &str) -> Option<f32> {
    Some(match mark.to_ascii_lowercase().as_str() {
        "pppppp" | "ppppp" | "pppp" => 30.0,
        "ppp" => 40.0,
        "pp" => 54.0,
        "p" => 68.0,
        "mp" => 82.0,
        "mf" => Note::MEZZOFORTE,
        "f" => 107.0,
        "ff" => 117.0,
        "fff" | "ffff" | "fffff" | "ffffff" => 127.0,
        _ => return None,
    })
}

/// Moves the velocities under each hairpin towards the next mark. `notes` are in written order.
pub(super) fn follow_hairpins(notes: &mut [Written], bars: &[Bar]) {
    let starts = bar_starts(bars);
    let place = |note: &Written| starts[note.bar] + note.at;
    let same = |a: &Written, b: &Written| {
        a.starts_with(b) || a.hairpin == b.hairpin && a.note.velocity == b.note.velocity
    };
    let mut runs = notes.chunk_by_mut(same).peekable();
    // The mark in force, and how far hairpins have moved from it.
    let (mut mark, mut moved) = (0.0, 0.0);
    while let Some(run) = runs.next() {
        if run[0].note.velocity != mark {
            mark = run[0].note.velocity;
            moved = 0.0;
        }
        let sign = f32::from(run[0].hairpin);
        let goal = match runs.peek().map(|next| next[0].note.velocity - mark) {
            Some(next) if next != 0.0 && (next - moved) * sign > 0.0 => next,
            _ => (moved + sign * STEP).clamp(moved.min(-STEP), moved.max(STEP)),
        };
        let start = place(&run[0]);
        let end = run.iter().map(|note| place(note) + note.quarters).fold(start, f64::max);
        for note in run {
            let share = if end > start { (place(note) - start) / (end - start) } else { 0.0 };
            note.note.velocity += moved + (goal - moved) * share as f32;
        }
        moved = goal;
    }
}
