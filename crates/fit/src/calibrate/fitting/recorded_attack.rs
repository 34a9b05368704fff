//! Cuts an excitation table from a take, as in Erkut et al. (section 2).
//!
//! The table is what the take has besides its partials. The guitar adds the partials themselves from
//! the note's levels, which is the paper's equalization of the residual.

use tirando_dsp::OnePole;
use tirando_guitar::Note;

use crate::calibrate::comb::POINT_GAIN;
use crate::calibrate::survey::measurement::partial_count;
use crate::calibrate::take::Take;
use crate::calibrate::tuning::hertz_of;
use crate::excitation::residual;
use crate::loop_filter::StringLoop;
use crate::numeric::{fade_out, fourier::Fourier};

/// The knock has fallen by 30 dB by then. Longer tables would not fit an instrument file.
const SECONDS: f64 = 0.2;
/// So many tables of that length fill two thirds of the largest instrument file.
pub(crate) const MAX_TABLES: usize = 60;
/// The gain on the modelled knock of a note with a table. It still gives the ringing after the table.
pub(crate) const KNOCK_DB: f32 = -6.0;

/// The table with which `note` plays the take's attack, times `gain`. `None` if the take is too short.
pub(crate) fn table(take: &Take, note: &Note, gain: f64) -> Option<Vec<f32>> {
    let (samples, rate) = (take.recording.samples(), f64::from(take.recording.rate()));
    let partials =
        (1..=partial_count(&take.series)).map(|number| take.series.partial_hertz(number));
    let partials: Vec<f64> = partials.take_while(|&hertz| hertz < 0.45 * rate).collect();
    let mut rest =
        residual(&samples[..samples.len().min((2.0 * SECONDS * rate) as usize)], rate, &partials)
            .ok()?;
    rest.truncate((SECONDS * rate) as usize);
    fade_out(&mut rest);

    // The guitar passes the table through the pluck point's comb and the loop, so both are undone.
    let (hertz, table_rate) = (hertz_of(note.pitch.into()), f64::from(Note::EXCITATION_RATE));
    let lossless = StringLoop::with_one_pole(hertz, rate, OnePole::new(0.99, 0.0)).ok()?;
    let mut excitation = lossless.inverse_filter(&rest);
    let delay = (f64::from(note.pluck_point) * rate / hertz).round().max(1.0) as usize;
    for index in 0..excitation.len() {
        let earlier = index.checked_sub(delay).map_or(0.0, |earlier| excitation[earlier]);
        excitation[index] = 2.0 * excitation[index] + POINT_GAIN * earlier;
    }

    // Resampled through the spectrum: eight times as densely, and then the nearest samples.
    let (from, to) = (Fourier::covering(excitation.len()), Fourier::covering(8 * excitation.len()));
    let mut bins = from.spectrum(excitation);
    bins.truncate((0.45 * table_rate / rate * from.size() as f64) as usize);
    let (dense, factor) = (to.signal(bins), (to.size() / from.size()) as f64);
    let places = (0..(SECONDS * table_rate) as usize)
        .map(|frame| (frame as f64 * factor * rate / table_rate).round());
    Some(
        places
            .map_while(|place| dense.get(place as usize))
            .map(|x| (gain * factor * x) as f32)
            .collect(),
    )
}
