//! Sinusoidal subtraction and residual equalization (Erkut et al., section 2).

use std::f64::consts::TAU;

use crate::loop_filter::StringLoop;
use crate::method_error::{MethodError, check_partials, check_signal};
use crate::numeric::fourier::{Fourier, hann, spectrum_at, windowed};
use crate::numeric::{Complex64, fade_out, powers};

/// The periods between the knots of a partial's envelope. A whole number keeps the partials from
/// leaking into each other. With six, a band of a sixth of the fundamental is removed around each.
const KNOT_PERIODS: f64 = 6.0;

/// The partials are fitted one at a time, and disturb each other at the signal's ends. Each sweep
/// takes about 15 dB off that error.
const SWEEPS: usize = 3;

/// A partial's level is matched over this long after the excitation's start.
const MATCH_SECONDS: f64 = 0.25;

/// The first period holds the pluck; the others let it fade out without a click.
const PULSE_PERIODS: usize = 4;

/// A harmonic that needs more than 18 dB decays too fast in the loop, which the pulse cannot
/// correct.
const MAX_CORRECTION: f64 = 8.0;

/// The note without its partials: the knock of the body and the noise of the pluck.
///
/// Each partial is a sine whose complex amplitude is linear between knots six periods of the lowest
/// partial apart, fitted by least squares. So beats and pitch glides are removed with it, and there
/// is no pre-echo.
///
/// # Errors
/// If the note is silent, not finite or shorter than six periods, or the partials are out of order.
pub fn residual(note: &[f64], rate: f64, partial_hertz: &[f64]) -> Result<Vec<f64>, MethodError> {
    check_partials(partial_hertz.iter().copied(), rate)?;
    let spacing = knot_spacing(rate, partial_hertz[0]);
    check_signal("the note", note, spacing)?;
    Ok(subtract(note, rate, partial_hertz, spacing))
}

fn knot_spacing(rate: f64, fundamental_hertz: f64) -> usize {
    (KNOT_PERIODS * rate / fundamental_hertz).round() as usize
}

fn subtract(note: &[f64], rate: f64, partial_hertz: &[f64], spacing: usize) -> Vec<f64> {
    let mut rest = note.to_vec();
    for &hertz in partial_hertz.iter().cycle().take(SWEEPS * partial_hertz.len()) {
        subtract_partial(&mut rest, TAU * hertz / rate, spacing);
    }
    rest
}

fn subtract_partial(rest: &mut [f64], radians: f64, spacing: usize) {
    // The last stretch includes the samples left over, so that no knot depends on only a few.
    let stretches = rest.len() / spacing;
    let stretch = |index: usize, length: usize| {
        index * spacing..if index + 1 == stretches { length } else { (index + 1) * spacing }
    };
    let carrier = |start: usize| {
        let first = Complex64::cis(radians * start as f64);
        powers(Complex64::cis(radians)).map(move |turn| first * turn)
    };

    // The normal equations for the knots are tridiagonal.
    let mut sums = vec![Complex64::ZERO; stretches + 1];
    let mut diagonal = vec![0.0; stretches + 1];
    let mut beside = vec![0.0; stretches];
    for index in 0..stretches {
        let range = stretch(index, rest.len());
        let length = range.len() as f64;
        for (n, (sample, turn)) in rest[range.clone()].iter().zip(carrier(range.start)).enumerate()
        {
            let (share, shifted) = ((n as f64 + 0.5) / length, 2.0 * sample * turn.conj());
            sums[index] += shifted * (1.0 - share);
            sums[index + 1] += shifted * share;
        }
        diagonal[index] += length / 3.0;
        diagonal[index + 1] += length / 3.0;
        beside[index] = length / 6.0;
    }
    for index in 0..stretches {
        let (factor, sum) = (beside[index] / diagonal[index], sums[index]);
        diagonal[index + 1] -= factor * beside[index];
        sums[index + 1] -= factor * sum;
    }

    let mut end = sums[stretches] / diagonal[stretches];
    for index in (0..stretches).rev() {
        let start = (sums[index] - beside[index] * end) / diagonal[index];
        let range = stretch(index, rest.len());
        let slope = (end - start) / range.len() as f64;
        for (n, (sample, turn)) in
            rest[range.clone()].iter_mut().zip(carrier(range.start)).enumerate()
        {
            *sample -= ((start + slope * (n as f64 + 0.5)) * turn).re;
        }
        end = start;
    }
}

/// Inverse-filters the residual and the partials separately. The residual keeps its length. The
/// partials become a short pulse, which is equalized to give each partial its recorded energy.
pub(super) fn equalized(
    note: &[f64],
    partial_hertz: &[f64],
    string: &StringLoop,
    frames: usize,
) -> Vec<f64> {
    let rate = string.rate();
    let spacing = knot_spacing(rate, string.hertz());
    let matched = ((MATCH_SECONDS * rate) as usize).clamp(2 * spacing, note.len());
    let note = &note[..note.len().min(frames.max(matched) + spacing)];
    let rest = subtract(note, rate, partial_hertz, spacing);
    let partials: Vec<f64> = note.iter().zip(&rest).map(|(all, rest)| all - rest).collect();

    let mut pulse = string.inverse_filter(&partials[..frames.min(PULSE_PERIODS * string.period())]);
    fade_out(&mut pulse);
    let harmonics = (partial_hertz[partial_hertz.len() - 1] / string.hertz()).round() as usize;
    equalize(&mut pulse, &partials[..matched], string, harmonics);

    let mut excitation = string.inverse_filter(&rest[..frames]);
    fade_out(&mut excitation);
    excitation.iter_mut().zip(pulse).for_each(|(sample, pulse)| *sample += pulse);
    excitation
}

/// Corrects each harmonic of the pulse by adding a burst under a Hann window of two periods. The
/// spectrum of such a burst is zero at all other harmonics.
fn equalize(pulse: &mut [f64], partials: &[f64], string: &StringLoop, harmonics: usize) {
    let (fourier, window) = (Fourier::covering(partials.len()), hann(partials.len()));
    let energies = |samples: &[f64]| {
        let mut energies = vec![0.0; harmonics + 2];
        let numbers = fourier.frequencies(string.rate() / string.hertz());
        for (number, bin) in numbers.zip(fourier.spectrum(windowed(samples, &window))) {
            energies[(number.round() as usize).min(harmonics + 1)] += bin.norm_sqr();
        }
        energies
    };
    let (wanted, played) = (energies(partials), energies(&string.play(pulse, partials.len())));
    let (before, burst) = (pulse.to_vec(), hann(2 * string.period()));
    for number in (1..=harmonics).filter(|&number| played[number] > 0.0) {
        let radians = TAU * number as f64 * string.hertz() / string.rate();
        let gain = (wanted[number] / played[number]).sqrt().min(MAX_CORRECTION);
        let lack = (gain - 1.0) * spectrum_at(&before, radians) * 2.0 / string.period() as f64;
        for ((sample, weight), turn) in
            pulse.iter_mut().zip(&burst).zip(powers(Complex64::cis(radians)))
        {
            *sample += weight * (lack * turn).re;
        }
    }
}
