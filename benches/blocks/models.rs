//! The string, bridge and body models of `tirando-guitar`.

use tirando_dsp::{Filter, Source};
use tirando_guitar::Plane;
use tirando_guitar::models::*;

use crate::plain::peaks;
use crate::timing::{Cases, noise};

pub fn add(cases: &mut Cases) {
    let state = (vec![0.0; 256], 0, 199, [0.2, 0.693, -0.3], [0.0; 3]);
    cases.sample("A simple string by hand", state, |(line, at, length, [c, b0, a1], past), x| {
        let mask = line.len() - 1;
        let [x1, y1, loss] = *past;
        let delayed = line[usize::wrapping_sub(*at, *length) & mask];
        let tuned = *c * delayed + x1 - *c * y1;
        *past = [delayed, tuned, *b0 * tuned - *a1 * loss];
        line[*at & mask] = x + past[2];
        *at += 1;
        x + past[2]
    });
    cases.filter("`SimpleString`", SimpleString::new(200));
    cases.filter("`SdlString`", SdlString::new(200));
    cases.filter("`TwoPolarString`", TwoPolarString::new(200));
    cases.sample("`TwoPolarString`, silent", TwoPolarString::new(200), |string, x| {
        string.tick(0.0 * x)
    });
    for stride in [1, 6] {
        let mut string = TensionString::new(200);
        string.set_depth(0.001);
        string.set_stride(stride);
        cases.filter(&format!("`TensionString`, stride {stride}"), string);
    }
    cases.filter("`Waveguide`", Waveguide::new(200));
    let frets = (1..20).map(|fret| (0.5_f64.powf(f64::from(fret) / 12.0), 10.0));
    cases.filter("`Waveguide`, 19 frets", Waveguide::new(200).with_frets(frets));

    let six = || (0..6).map(|string| (Waveguide::new(150 + 80 * string), 1.0));
    let bridge = || Admittance::new(0.001, peaks(8).map(|(peak, [size])| (peak, size)));
    let strings = CoupledStrings::new(six(), bridge());
    cases.sample("`CoupledStrings`, 6 on an `Admittance` of 8 modes", strings, |model, x| {
        model.strings_mut()[0].excite(x);
        model.get()
    });
    let planes = CoupledPlanes::new(six(), [bridge(), bridge()], 0.3);
    cases.sample("`CoupledPlanes`, those in two planes", planes, |model, x| {
        model.strings_mut(Plane::Vertical)[0].excite(x);
        model.get()
    });
    let body = BodyFilter::new([&noise(4800), &noise(4800)], peaks(8)).unwrap();
    cases.sample("`BodyFilter`, stereo, 4800 taps and 8 modes", body, |body, x| {
        body.tick_frame(x).iter().sum()
    });
}
