//! The windowed sinc that every resampler is designed with.

use tirando_dsp::sinc::{Window, windowed_sinc};

#[test]
fn each_window_gives_the_values_of_numpy() {
    // `np.sinc(2.5) * np.hanning(17)[13]`, and so on: the window ends at ±4.
    let cases = [
        (Window::Hann, 0.039299593277),
        (Window::Blackman, 0.021911146390),
        (Window::Kaiser(6.0), 0.038935826827),
        (Window::Lanczos, 0.059909483377),
    ];
    for (window, expected) in cases {
        for x in [-2.5_f64, 2.5] {
            assert!((windowed_sinc(x, 4.0, window) - expected).abs() < 1e-9, "{window:?}");
        }
        assert!((windowed_sinc(0.0_f32, 4.0, window) - 1.0).abs() < 1e-6, "{window:?}");
    }
}
