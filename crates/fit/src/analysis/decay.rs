//! How fast a partial dies away.

use super::{
    Line, Point, Track,
    spectrum::{db, power},
};

/// The range of a T30 in room acoustics (ISO 3382). In music, later notes mask the rest.
const RANGE_DB: f64 = 30.0;

/// Fits a line to the first 30 dB of a partial's decay. As in Erkut et al. (figure 5), the fit
/// stops where the partial nears the noise; the limit of 30 dB is ours.
///
/// Gives `None` if fewer than three points stand above the noise.
pub fn decay_by_line(track: &Track) -> Option<Line> {
    let points = track.decaying(RANGE_DB);
    Line::through(points.iter().map(|p| (p.seconds, p.level_db))).filter(|_| points.len() >= 3)
}

/// Fits a line to a partial's energy decay relief, which is the energy remaining at each time.
///
/// Summing smooths out beats (Lee and Smith). The noise is subtracted, and the energy that the end
/// of the track cuts off is restored from the fit. Gives `None` if the partial does not decay.
pub fn decay_by_relief(track: &Track) -> Option<Line> {
    let points = track.decaying(2.0 * RANGE_DB);
    let mut decay = decay_by_line(track)?;
    let hop = points.get(1)?.seconds - points[0].seconds;
    let clean = |point: &Point| (power(point.level_db) - power(point.floor_db)).max(0.0);
    for _ in 0..4 {
        // The share of a frame's power in the sum of its own and all later ones.
        let share = Some(1.0 - power(-decay.db_per_second * hop)).filter(|&share| share > 0.0)?;
        let mut energy = power(decay.at(points.last()?.seconds + hop)) / share;
        let mut relief: Vec<(f64, f64)> = Vec::new();
        for point in points.iter().rev() {
            energy += clean(point);
            relief.push((point.seconds, db(energy * share)));
        }
        let lowest = db(energy * share) - RANGE_DB;
        decay = Line::through(relief.iter().copied().filter(|&(_, level)| level > lowest))?;
    }
    Some(decay)
}
