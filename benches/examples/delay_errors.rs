//! Measures each fractional delay against the ideal one, and prints the errors as a table.
//! `docs/figures/delay_errors.py` plots it.

use tirando_dsp::{Complex, Delay, Filter, Interpolator, Lagrange, Thiran, WindowedSinc};

const FREQUENCIES: u32 = 250;
const FRACTIONS: u32 = 20;

/// Prints, for each frequency, the largest error over all fractions, in decibels.
fn measure<I: Interpolator<Sample = f64>>(name: &str) {
    let responses = (0..FRACTIONS).map(|step| {
        let mut delay = Delay::<I>::new(32);
        delay.set_delay(16.0 + f64::from(step) / f64::from(FRACTIONS));
        (delay.delay(), (0..200).map(|n| delay.tick(f64::from(n == 0))).collect::<Vec<_>>())
    });
    let responses: Vec<_> = responses.collect();
    for frequency in (1..=FREQUENCIES).map(|step| 0.5 * f64::from(step) / f64::from(FREQUENCIES)) {
        let error = |(delay, response): &(f64, Vec<f64>)| {
            let terms = (0..).zip(response).map(|(n, &x)| Complex::delay(n.into(), frequency) * x);
            terms.fold(Complex::delay(*delay, frequency), |rest, term| rest - term).abs()
        };
        let worst = responses.iter().map(error).fold(0.0, f64::max);
        println!("{name},{frequency},{:.2}", 20.0 * worst.log10());
    }
}

fn main() {
    println!("interpolator,frequency,error_db");
    measure::<Lagrange<f64, 1>>("Lagrange 1");
    measure::<Lagrange<f64, 3>>("Lagrange 3");
    measure::<Lagrange<f64, 5>>("Lagrange 5");
    measure::<Thiran<f64, 1>>("Thiran 1");
    measure::<Thiran<f64, 2>>("Thiran 2");
    measure::<Thiran<f64, 4>>("Thiran 4");
    measure::<WindowedSinc<f64>>("WindowedSinc");
}
