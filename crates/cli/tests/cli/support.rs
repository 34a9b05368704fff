//! A scratch folder to run in, MIDI files to play, and measures of the sound.

use std::f64::consts::TAU;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use ebur128::{EbuR128, Mode};
use realfft::RealFftPlanner;
use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code(), out, err }
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds `a.mid`.
    pub fn with(midi: &Midi) -> Self {
        let folder = Self::new();
        folder.write("a.mid", midi.bytes());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command with these arguments, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tirando"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Outcome {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, Some(0), "{arguments}: {}", outcome.err);
        outcome
    }

    /// Asserts that bad input is refused in one line that holds `cause`.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, cause: &str) {
        let Outcome { status, err, .. } = self.run(arguments);
        assert_eq!((status, err.lines().count()), (Some(1), 1), "{arguments}: {err}");
        assert!(err.contains(cause), "{arguments}: {err}");
    }

    /// Runs the command under a cap on its memory in kilobytes, past which an allocation fails.
    #[cfg(target_os = "linux")]
    pub fn run_with_memory(&self, kilobytes: u32, arguments: &str) -> Outcome {
        let script = format!(r#"ulimit -v {kilobytes}; exec "$0" {arguments}"#);
        let mut command = Command::new("sh");
        Outcome::of(
            command.args(["-c", &script, env!("CARGO_BIN_EXE_tirando")]).current_dir(self.0.path()),
        )
    }

    /// Renders with these arguments to `out.wav`, in floating point.
    #[track_caller]
    pub fn render(&self, arguments: &str) -> Sound {
        self.succeed(&format!("render {arguments} -o out.wav --format f32"));
        self.sound("out.wav")
    }

    pub fn sound(&self, name: &str) -> Sound {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let full_scale = f64::from(1_u32 << (spec.bits_per_sample - 1));
        let samples: Vec<f64> = match spec.sample_format {
            hound::SampleFormat::Float => {
                reader.samples::<f32>().map(|x| f64::from(x.unwrap())).collect()
            }
            hound::SampleFormat::Int => {
                reader.samples::<i32>().map(|x| f64::from(x.unwrap()) / full_scale).collect()
            }
        };
        let frames = || samples.chunks(spec.channels.into());
        let left = frames().map(|frame| frame[0]).collect();
        Sound { spec, left, right: frames().map(|frame| frame[frame.len() - 1]).collect() }
    }

    pub fn fingering(&self, arguments: &str) -> (Vec<serde_json::Value>, String) {
        let Outcome { out, err, .. } = self.succeed(&format!("fingering {arguments} --json"));
        (serde_json::from_str(&out).unwrap(), err)
    }
}

/// A MIDI file whose times are given in seconds.
#[derive(Clone, Default)]
pub struct Midi(Vec<(f64, Vec<u8>)>);

impl Midi {
    /// Notes on channel 1, each a start, an end and a pitch.
    pub fn of(notes: &[(f64, f64, u8)]) -> Self {
        notes
            .iter()
            .fold(Self::default(), |midi, &(start, end, pitch)| midi.note(0, start, end, pitch))
    }

    pub fn note(self, channel: u8, start: f64, end: f64, pitch: u8) -> Self {
        self.send(start, [0x90 | channel, pitch, 96]).send(end, [0x80 | channel, pitch, 0])
    }

    pub fn send(mut self, seconds: f64, message: [u8; 3]) -> Self {
        let is_program_change = message[0] >> 4 == 0xc;
        self.0.push((seconds, message[..if is_program_change { 2 } else { 3 }].to_vec()));
        self
    }

    /// Sets controllers at the start, each a number and a value.
    pub fn controls(self, channel: u8, values: &[(u8, u8)]) -> Self {
        values
            .iter()
            .fold(self, |midi, &(number, value)| midi.send(0.0, [0xb0 | channel, number, value]))
    }

    /// Sends a System Exclusive message at the start.
    pub fn sysex(mut self, data: &[u8]) -> Self {
        self.0.push((0.0, [&[0xf0, data.len() as u8 + 1], data, &[0xf7]].concat()));
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut events = self.0.clone();
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut track, mut now) = (Vec::new(), 0);
        for (seconds, message) in events {
            // 500 ticks to the quarter note, at 120 of those a minute.
            let tick = (seconds * 1000.0).round() as u32;
            let wait = tick - std::mem::replace(&mut now, tick);
            track.extend([21, 14, 7].map(|shift| (wait >> shift) as u8 | 0x80));
            track.push(wait as u8 & 0x7f);
            track.extend(message);
        }
        track.extend([0, 0xff, 0x2f, 0]);
        [&b"MThd\0\0\0\x06\0\0\0\x01\x01\xf4MTrk"[..], &(track.len() as u32).to_be_bytes(), &track]
            .concat()
    }
}

#[derive(PartialEq)]
pub struct Sound {
    pub spec: hound::WavSpec,
    pub left: Vec<f64>,
    pub right: Vec<f64>,
}

impl Sound {
    fn rate(&self) -> f64 {
        self.spec.sample_rate.into()
    }

    pub fn seconds(&self) -> f64 {
        self.left.len() as f64 / self.rate()
    }

    pub fn lufs(&self) -> f64 {
        let mut meter = EbuR128::new(2, self.spec.sample_rate, Mode::I).unwrap();
        meter.add_frames_planar_f64(&[&self.left, &self.right]).unwrap();
        meter.loudness_global().unwrap()
    }

    pub fn peak(&self) -> f64 {
        self.left.iter().chain(&self.right).fold(0.0, |peak, x| x.abs().max(peak))
    }

    /// Both channels mixed, with silence after the end.
    fn between(&self, from: f64, to: f64) -> Vec<f64> {
        let frames = (from * self.rate()) as usize..(to * self.rate()) as usize;
        frames
            .map(|frame| self.left.get(frame).map_or(0.0, |left| (left + self.right[frame]) / 2.0))
            .collect()
    }

    pub fn level_db(&self, from: f64, to: f64) -> f64 {
        power_db(&self.between(from, to))
    }

    /// The frequency and the level of the strongest partial within 70 cents of `hertz`.
    pub fn partial(&self, from: f64, to: f64, hertz: f64) -> (f64, f64) {
        const SIZE: usize = 1 << 19;
        let mut samples = self.between(from, to);
        let length = samples.len() as f64;
        for (index, sample) in samples.iter_mut().enumerate() {
            *sample *= (1.0 - (TAU * index as f64 / length).cos()) * 2.0 / length;
        }
        samples.resize(SIZE, 0.0);
        let fft = RealFftPlanner::new().plan_fft_forward(SIZE);
        let mut spectrum = fft.make_output_vec();
        fft.process(&mut samples, &mut spectrum).unwrap();
        let [low, high] =
            [0.96, 1.041].map(|ratio| (ratio * hertz / self.rate() * SIZE as f64) as usize);
        let top =
            (low..high).max_by(|&a, &b| spectrum[a].norm().total_cmp(&spectrum[b].norm())).unwrap();
        (top as f64 * self.rate() / SIZE as f64, 20.0 * (spectrum[top].norm() + 1e-12).log10())
    }

    /// Asserts that a partial at this frequency, to 5 cents, is among the strongest of the sound.
    #[track_caller]
    pub fn assert_sounds(&self, from: f64, to: f64, hertz: f64) {
        let (found, level_db) = self.partial(from, to, hertz);
        assert!(1200.0 * (found / hertz).log2().abs() < 5.0, "{found} Hz in place of {hertz} Hz");
        let floor_db = (self.level_db(from, to) - 25.0).max(-70.0);
        assert!(level_db > floor_db, "{hertz} Hz is at {level_db} dB, under {floor_db} dB");
    }

    /// The times, to 5 ms, at which the sound's slope leaps over all of the 30 ms before.
    pub fn onsets(&self) -> Vec<f64> {
        let mixed = self.between(0.0, self.seconds());
        let slope: Vec<f64> = mixed.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let levels: Vec<f64> = slope.chunks((0.005 * self.rate()) as usize).map(power_db).collect();
        let floor = levels.iter().fold(f64::MIN, |a, &b| a.max(b)) - 25.0;
        let mut onsets: Vec<f64> = Vec::new();
        for (index, &level) in levels.iter().enumerate() {
            let before =
                levels[index.saturating_sub(6)..index].iter().fold(f64::MIN, |a, &b| a.max(b));
            let time = 0.005 * index as f64;
            if level > floor.max(before + 5.0) && onsets.last().is_none_or(|last| time > last + 0.1)
            {
                onsets.push(time);
            }
        }
        onsets
    }
}

pub fn power_db(samples: &[f64]) -> f64 {
    10.0 * (samples.iter().map(|x| x * x).sum::<f64>() / samples.len() as f64 + 1e-24).log10()
}

pub fn hertz(pitch: u8) -> f64 {
    440.0 * ((f64::from(pitch) - 69.0) / 12.0).exp2()
}
