//! The user's impulse response, in place of the amplifiers' loudspeakers.

use std::fs::File;

use tirando_dsp::wav::{Format, WavWriter};
use tirando_dsp::{Biquad, Filter};

use crate::band::band;
use crate::support::{Folder, hertz};

fn write(folder: &Folder, name: &str, rate: u32, response: &[f32]) {
    let file = File::create(folder.path(name)).unwrap();
    let mut writer = WavWriter::new(file, rate, 1, Format::F32).unwrap();
    writer.write(response).and_then(|()| writer.finish()).unwrap();
}

/// The response of a loudspeaker that passes 80 Hz to 4.5 kHz, with this peak.
fn speaker(rate: u32, peak: f32) -> Vec<f32> {
    let [low, high] = [80.0, 4500.0].map(|hertz| hertz / f64::from(rate));
    let mut filters =
        [Biquad::<f64>::highpass(low, 0.5), Biquad::lowpass(high, 0.7), Biquad::lowpass(high, 0.7)];
    let response = Vec::from_iter((0..rate / 20).map(|n| filters.tick(f64::from(n == 0)) as f32));
    let own_peak = response.iter().fold(0.0, |peak, x| x.abs().max(peak));
    response.iter().map(|x| x * peak / own_peak).collect()
}

#[test]
fn a_cabinet_file_replaces_the_loudspeaker() {
    let folder = Folder::with(&band(&[(30, 52)]));
    let mut response = vec![0.0; 4801];
    response[4800] = 1.0;
    write(&folder, "late.wav", 48_000, &response);
    let sound = folder.render("a.mid --cabinet late.wav --length 0.3");
    assert!(sound.level_db(0.0, 0.09) < sound.level_db(0.11, 0.2) - 60.0);
    sound.assert_sounds(0.11, 0.3, hertz(52));
    let refused = folder.run("render a.mid --cabinet a.mid");
    assert!(refused.status == Some(1) && refused.err.contains("\"a.mid\": not a WAV file"));
    write(&folder, "zeros.wav", 48_000, &[0.0; 100]);
    folder.refuse("render a.mid --cabinet zeros.wav", "zeros.wav: the impulse response is silent");
}

#[test]
fn any_response_at_any_rate_leaves_each_track_as_loud_as_it_was() {
    let folder = Folder::with(&band(&[(30, 52), (33, 33)]));
    let stems = |flags: &str| {
        folder.render(&format!("a.mid --stems --length 2 {flags}"));
        [1, 2].map(|track| folder.sound(&format!("out-{track}.wav")).lufs())
    };
    let [guitar, bass] = stems("");
    for (response, file_rate, rate) in [
        (speaker(48_000, 1.0), 48_000, 48_000),
        (speaker(96_000, 1.0), 96_000, 44_100),
        (speaker(44_100, 1e-4), 44_100, 96_000),
        (vec![500.0], 22_050, 96_000),
    ] {
        write(&folder, "speaker.wav", file_rate, &response);
        let levels = stems(&format!("--cabinet speaker.wav --rate {rate}"));
        assert!((levels[0] - guitar).abs() < 1.0, "{file_rate} Hz: {levels:?} for {guitar}");
        assert!((levels[1] - bass).abs() < 0.5, "{file_rate} Hz: {levels:?} for {bass}");
    }
}

#[test]
fn a_script_keeps_the_matched_level_and_takes_another_cabinet() {
    let folder = Folder::with(&band(&[(29, 52)]));
    write(&folder, "speaker.wav", 48_000, &speaker(48_000, 1.0));
    write(&folder, "wire.wav", 48_000, &[1.0]);
    folder.succeed("convert a.mid --cabinet speaker.wav --length 0.5");
    assert!(folder.render("a.ctl") == folder.render("a.mid --cabinet speaker.wav --length 0.5"));
    assert!(
        folder.render("a.ctl --cabinet wire.wav")
            == folder.render("a.mid --cabinet wire.wav --length 0.5")
    );
}
