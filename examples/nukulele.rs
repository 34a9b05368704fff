//! Croson's Nukulele. Writes `nukulele.wav`: a figure with each preset, then a drum as the pluck of
//! strings so slow that they echo, then a bowed sound that sweeps through the strings' partials.
//!
//! ```toml
//! [dependencies]
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! tirando-guitar = "0.1"
//! ```

use std::error::Error;
use std::f32::consts::TAU;

use tirando_dsp::wav::{Format, WavDrain};
use tirando_dsp::{Drain, Noise, Source};
use tirando_guitar::{Command, Guitar, Instrument, Preset, Sound, StringCommand};

const RATE: u32 = 48_000;
const WAVETABLE: u8 = 1;

/// The commands of one part, and its length in seconds.
type Scene = (Vec<(f64, Command)>, f64);

fn figure(preset: Preset, strings: usize) -> Scene {
    let seconds = if preset == Preset::Howl { 6.0 } else { 3.5 };
    let mut commands: Vec<_> = preset.commands(strings).into_iter().map(|c| (0.0, c)).collect();
    for (time, string, fret) in [(0.0, 4, 2), (0.4, 3, 0), (0.8, 2, 0), (1.2, 1, 2)] {
        commands.extend([(time, Command::fret(string, fret)), (time, Command::pluck(string))]);
        commands.push((seconds - 0.4, Command::damp(string)));
    }
    (commands, seconds)
}

fn pluck_with_sound(gain: f32) -> StringCommand {
    StringCommand::Pluck { gain: Some(gain), wavetable: Some(WAVETABLE) }
}

fn echoes() -> Scene {
    let mut commands = Vec::new();
    for (time, string, hertz, speed) in
        [(0.0, 4, 5.0f32, 1.0), (1.0, 3, 7.5, 1.5), (2.0, 2, 10.0, 3.0)]
    {
        let pitch = 69.0 + 12.0 * (hertz / 440.0).log2();
        let settings = [
            StringCommand::Pitch(pitch),
            StringCommand::WavetableSpeed(speed),
            StringCommand::PluckPointGain(0.0),
            pluck_with_sound(1.0),
        ];
        commands.extend(settings.map(|command| (time, Command::String(string, command))));
        commands.push((4.0, Command::damp(string)));
    }
    (commands, 5.0)
}

fn sweep() -> Scene {
    let mut commands = Vec::new();
    for string in 1..=4 {
        let speed = |step: u16| StringCommand::WavetableSpeed((f32::from(step) / 250.0).exp2());
        commands.push((0.0, Command::String(string, pluck_with_sound(0.05))));
        commands.extend((0..250).map(|n| (0.02 * f64::from(n), Command::String(string, speed(n)))));
        commands.push((6.6, Command::damp(string)));
    }
    (commands, 7.0)
}

/// Any recording would do: `Sound::new` takes its samples, and `/load` its file.
fn sound(seconds: f32, mut sample: impl FnMut(f32) -> f32) -> Result<Sound, Box<dyn Error>> {
    let rate = RATE as f32;
    let samples = (0..(seconds * rate) as u32).map(|frame| sample(frame as f32 / rate));
    Ok(Sound::new(samples.collect(), RATE)?)
}

/// Renders up to each command's time, and then applies the command.
fn render(guitar: &mut Guitar, (mut commands, seconds): Scene) -> Result<Vec<f32>, Box<dyn Error>> {
    let frame = |seconds: f64| (seconds * f64::from(RATE)).round() as usize;
    let mut samples = vec![0.0; frame(seconds)];
    let mut done = 0;
    commands.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (time, command) in commands {
        guitar.render_mono(&mut samples[done..frame(time)]);
        guitar.apply(command)?;
        done = frame(time);
    }
    guitar.render_mono(&mut samples[done..]);
    Ok(samples)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut noise = Noise::<f32>::new(1);
    let drum = sound(0.15, |t| {
        let skin = (TAU * 180.0 * t + 6.0 * (1.0 - (-40.0 * t).exp())).sin() * (-45.0 * t).exp();
        0.4 * skin + 0.2 * noise.get() * (-300.0 * t).exp()
    })?;
    let bow = sound(7.0, |t| {
        let saw: f32 = (1..=12u8).map(f32::from).map(|k| (TAU * 110.0 * k * t).sin() / k).sum();
        0.5 * (TAU * t / 14.0).sin() * (saw + 0.3 * noise.get())
    })?;

    let mut guitar = Guitar::new(&Instrument::nukulele(), RATE)?;
    let mut file = WavDrain::create("nukulele.wav", RATE, 1, Format::I24)?;
    let mut start = 0.0;
    let mut play = |guitar: &mut Guitar, name: &str, scene: Scene| {
        println!("{start:5.1} s  {name}");
        start += scene.1;
        render(guitar, scene).map(|samples| file.put_all(&samples))
    };
    for &preset in Preset::ALL {
        let scene = figure(preset, guitar.strings());
        play(&mut guitar, preset.name(), scene)?;
    }
    for (name, sound, scene) in [("a drum, echoed", drum, echoes()), ("a bow, swept", bow, sweep())]
    {
        let mut guitar = Guitar::new(&Instrument::nukulele(), RATE)?;
        guitar.load(WAVETABLE, sound)?;
        play(&mut guitar, name, scene)?;
    }
    Ok(file.finish()?)
}
