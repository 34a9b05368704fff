//! The body as an all-pole filter (Karjalainen and Laine, "From string to guitar model").

use tirando_dsp::Coefficients;

use crate::method_error::{MethodError, check_signal, within};
use crate::numeric::filters::stable;
use crate::numeric::fourier::Fourier;

/// Four times the highest order that Karjalainen and Laine needed.
const MAX_ORDER: f64 = 2000.0;

/// White noise 90 dB down, which keeps the equations solvable where a response has an empty band.
const NOISE_SHARE: f64 = 1e-9;

/// The all-pole filter with the spectrum and the energy of an impulse response, by linear
/// prediction. It is stable. A guitar's body takes 200 to 500 poles.
///
/// # Errors
/// If the order is not from 1 to 2000, or the response is silent, not finite or no longer than it.
#[doc(alias = "lpc")]
pub fn linear_prediction(response: &[f64], order: usize) -> Result<Coefficients<f64>, MethodError> {
    within("the filter's order", order as f64, 1.0..=MAX_ORDER)?;
    check_signal("the response", response, order + 1)?;
    let fourier = Fourier::covering(response.len() + order);
    let spectrum = fourier.spectrum(response.iter().copied());
    let correlation = fourier.signal(spectrum.iter().map(|bin| bin.norm_sqr().into()).collect());

    // Levinson and Durbin's recursion.
    let mut denominator = vec![1.0];
    let mut error = correlation[0] * (1.0 + NOISE_SHARE);
    for poles in 1..=order {
        let lags = correlation[1..=poles].iter().rev();
        let reflection = -denominator.iter().zip(lags).map(|(a, r)| a * r).sum::<f64>() / error;
        denominator.push(0.0);
        let mirrored = denominator.iter().rev();
        denominator = denominator.iter().zip(mirrored).map(|(a, b)| a + reflection * b).collect();
        error *= 1.0 - reflection * reflection;
    }
    stable(&[error.sqrt()], &denominator)
}
