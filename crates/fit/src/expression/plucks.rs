//! How one pluck differs from another (Erkut et al., sections 3.4 and 3.5).

use tirando_dsp::OnePole;

use crate::method_error::{MethodError, at_least, check_rate, check_signal};
use crate::numeric::filters::one_pole_through;
use crate::numeric::fourier::Fourier;
use crate::numeric::{energy, spread};

/// Below this a recording holds rumble, not the pluck.
const MIN_HERTZ: f64 = 20.0;
const BANDS_PER_OCTAVE: f64 = 6.0;

/// The pluck-shaping filter that makes the `other` excitation from the `reference`: a softer pluck
/// from a loud one, or one stroke from another. Its gain is the difference in strength.
///
/// The two are deconvolved as powers in sixth-octave bands, since two takes never share their fine
/// detail. The fit gives more weight to bands that are wide, and strong in both.
///
/// # Errors
/// If an excitation is silent or not finite, or the two have no band in common.
pub fn pluck_shape(
    reference: &[f64],
    other: &[f64],
    rate: f64,
) -> Result<OnePole<f64>, MethodError> {
    check_rate(rate)?;
    check_signal("the reference", reference, 1)?;
    check_signal("the other excitation", other, 1)?;
    let fourier = Fourier::covering(reference.len().max(other.len()).max((rate / 4.0) as usize));
    let [from, to] = [reference, other].map(|samples| fourier.spectrum(samples.iter().copied()));
    let powers = from.iter().zip(to).map(|(from, to)| (from.norm_sqr(), to.norm_sqr()));
    let bins: Vec<_> =
        fourier.frequencies(rate).zip(powers).filter(|bin| bin.0 >= MIN_HERTZ).collect();

    let band = |hertz: f64| (hertz.log2() * BANDS_PER_OCTAVE) as i32;
    let mut points = Vec::new();
    for bins in bins.chunk_by(|a, b| band(a.0) == band(b.0)) {
        let (from, to) =
            bins.iter().fold((0.0, 0.0), |sum, (_, (from, to))| (sum.0 + from, sum.1 + to));
        if from > 0.0 && to > 0.0 {
            let centre = bins.iter().map(|(hertz, (from, _))| hertz * from).sum::<f64>() / from;
            points.push((
                centre / rate,
                (to / from).sqrt(),
                // The weight treats both takes alike, so that it favours the random peaks of
                // neither.
                ((from * to).sqrt() * bins.len() as f64).sqrt(),
            ));
        }
    }
    at_least("the list of bands with sound", points.len(), 2)?;
    Ok(one_pole_through(&points, f64::INFINITY, true))
}

/// How the strength of repeated plucks varies, as a first-order random process.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variation {
    /// The standard deviation of a pluck's gain, as a share of the mean.
    pub deviation: f64,
    /// How much of one pluck's deviation is left in the next, from -1 to 1.
    pub correlation: f64,
}

/// Measures the excitations of plucks that were meant to be equal, in the order of playing.
///
/// # Errors
/// If there are fewer than three, or one is silent or not finite.
pub fn variation(excitations: &[impl AsRef<[f64]>]) -> Result<Variation, MethodError> {
    at_least("the list of excitations", excitations.len(), 3)?;
    let mut gains = Vec::with_capacity(excitations.len());
    for excitation in excitations {
        check_signal("an excitation", excitation.as_ref(), 1)?;
        gains.push(energy(excitation.as_ref()).sqrt());
    }
    let (mean, deviation) = spread(&gains);
    let carried: f64 = gains.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).sum();
    let squares = deviation * deviation * gains.len() as f64;
    let correlation = if deviation > 1e-12 * mean { carried / squares } else { 0.0 };
    Ok(Variation { deviation: deviation / mean, correlation })
}
