//! Finds which pickup a direct recording was made with, and where it is, from its notches.

use std::f64::consts::TAU;

use tirando_guitar::{Pickup, Pickups};

use super::{pluck_point, target::Target};
use crate::analysis::spectrum::db;
use crate::calibrate::regression::Position;
use crate::numeric::Complex64;

/// The neck and the bridge pickup of a Jazz Bass: 15 and 5.6 cm from the bridge, on 86 cm.
const BASS_PLACES: [f32; 2] = [0.174, 0.065];
/// The factors on the usual places that are tried. Makers keep within them.
const FACTORS: [f32; 7] = [1.0, 0.95, 1.05, 0.9, 1.1, 0.85, 1.15];
/// The depth of a pickup's notches in the guitar.
const COMB_DEPTH: f64 = 0.8;

/// The pickups whose comb, together with a pluck point's, leaves the notes the smoothest spectra.
pub(crate) fn find(
    given: Option<Pickup>,
    is_bass: bool,
    positions: &[Position],
    notes: &[Vec<Target>],
) -> Pickups {
    let mut usual = Pickups::default();
    if is_bass {
        [usual.neck.place, usual.bridge.place] = BASS_PLACES;
    }
    let selections = [Pickup::Neck, Pickup::Bridge, Pickup::Both].into_iter();
    let tries =
        selections.filter(|&it| given.is_none_or(|given| given == it)).flat_map(|recorded| {
            FACTORS.map(|factor| {
                let mut pickups = usual;
                pickups.recorded = recorded;
                let moved = if recorded == Pickup::Bridge {
                    &mut pickups.bridge
                } else {
                    &mut pickups.neck
                };
                moved.place = (1000.0 * moved.place * factor).round() / 1000.0;
                pickups
            })
        });
    let cost = |pickups: &Pickups| {
        pluck_point::least_cost(positions, &without_comb(pickups, positions, notes))
    };
    tries.map(|it| (cost(&it), it)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(usual, |(_, it)| it)
}

/// The notes as the string itself moves.
pub(crate) fn without_comb(
    pickups: &Pickups,
    positions: &[Position],
    notes: &[Vec<Target>],
) -> Vec<Vec<Target>> {
    let note = |(position, targets): (&Position, &Vec<Target>)| {
        let target = |target: &Target| {
            let wavenumber =
                (target.partials.start as f64 + 1.0) * (f64::from(position.fret) / 12.0).exp2();
            let [neck, bridge] = [pickups.neck, pickups.bridge].map(|pickup| {
                let turn = Complex64::cis(0.5 * TAU * wavenumber * f64::from(pickup.place));
                turn - COMB_DEPTH * turn.conj()
            });
            let gain = match pickups.recorded {
                Pickup::Neck => neck,
                Pickup::Bridge => bridge,
                _ => 0.5 * (neck + bridge),
            };
            Target { level_db: target.level_db - db(gain.norm_sqr().max(0.04)), ..target.clone() }
        };
        targets.iter().map(target).collect()
    };
    positions.iter().zip(notes).map(note).collect()
}
