//! Sound cards, through cpal.

use super::{choose, priority, silence_alsa_errors};
use crate::device::options::{USUAL_BUFFER_FRAMES, USUAL_RATE};
use crate::device::{Health, Loan};
use crate::{DeviceError, DeviceOptions, Engine};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, FromSample, SampleFormat, SizedSample, StreamConfig};
use std::fmt::{self, Debug, Display};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use tirando_dsp::Limiter;

const RATES: std::ops::RangeInclusive<u32> = 8_000..=192_000;
/// The sample formats that are played, the best first.
const FORMATS: [SampleFormat; 4] =
    [SampleFormat::F32, SampleFormat::I32, SampleFormat::I24, SampleFormat::I16];
/// How long the system may take to start a stream.
const TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Debug)]
pub(in crate::device) struct Card {
    device: cpal::Device,
    config: StreamConfig,
    format: SampleFormat,
}

pub(in crate::device) struct CardStream(cpal::Stream);

/// ALSA's descriptions repeat, so there the name starts with the device's identifier.
fn name_of(device: &cpal::Device) -> String {
    match device.id() {
        Ok(id) if cfg!(target_os = "linux") => format!("{} ({device})", id.id()),
        _ => device.to_string(),
    }
}

fn failed(what: &str, cause: impl Display) -> DeviceError {
    DeviceError::Open { what: what.to_owned(), cause: cause.to_string() }
}

fn outputs() -> Result<Vec<cpal::Device>, DeviceError> {
    let outputs = cpal::default_host().output_devices();
    let outputs = outputs.map_err(|error| failed("the audio system", error))?;
    // ALSA's own null device does not keep time.
    Ok(outputs.filter(|device| !device.id().is_ok_and(|id| id.id() == "null")).collect())
}

impl Card {
    pub fn list() -> Result<Vec<String>, DeviceError> {
        silence_alsa_errors();
        Ok(outputs()?.iter().map(name_of).collect())
    }

    /// Gives the card, its name and its rate.
    pub fn open(options: &DeviceOptions) -> Result<(Self, String, u32), DeviceError> {
        let &DeviceOptions { ref name, rate, buffer_frames } = options;
        silence_alsa_errors();
        let device = match name {
            Some(name) => {
                let mut devices = outputs()?;
                devices.swap_remove(choose(
                    "audio device",
                    name,
                    devices.iter().map(name_of).collect(),
                )?)
            }
            None => (cpal::default_host().default_output_device())
                .ok_or_else(|| failed("an audio device", "there is none"))?,
        };
        let name = name_of(&device);
        let what = format!("the audio device \"{name}\"");
        let own = device.default_output_config().map_err(|error| failed(&what, error))?;
        let ranges = device.supported_output_configs().map_err(|error| failed(&what, error))?;
        let ranges: Vec<_> =
            ranges.filter(|range| FORMATS.contains(&range.sample_format())).collect();

        // On macOS, asking for a rate would change it for every other program too.
        let first = if cfg!(target_os = "macos") { own.sample_rate() } else { USUAL_RATE };
        let usual = vec![first, USUAL_RATE, own.sample_rate(), 44_100];
        let rates = rate.map_or(usual, |rate| vec![rate]);
        let best = |&rate: &u32| {
            let configs = ranges.iter().filter_map(|range| range.try_with_sample_rate(rate));
            configs.min_by_key(|config| {
                let format = FORMATS.iter().position(|&format| format == config.sample_format());
                (config.channels() < 2, config.channels(), format)
            })
        };
        let Some(chosen) = rates.iter().filter(|rate| RATES.contains(rate)).find_map(best) else {
            let cause =
                format!("it cannot play at {} Hz; its own rate is {}", rates[0], own.sample_rate());
            return Err(failed(&what, cause));
        };
        let buffer_size = match (buffer_frames, *chosen.buffer_size()) {
            (Some(frames), _) => BufferSize::Fixed(frames),
            (None, cpal::SupportedBufferSize::Range { min, max }) => {
                BufferSize::Fixed(USUAL_BUFFER_FRAMES.max(min).min(max))
            }
            (None, _) => BufferSize::Default,
        };
        let config = StreamConfig { buffer_size, ..chosen.config() };
        Ok((Self { device, config, format: chosen.sample_format() }, name, chosen.sample_rate()))
    }

    pub fn start(self, engine: Loan, health: Arc<Health>) -> Result<CardStream, String> {
        let stream = match self.format {
            SampleFormat::I16 => self.build::<i16>(engine, health),
            SampleFormat::I24 => self.build::<cpal::I24>(engine, health),
            SampleFormat::I32 => self.build::<i32>(engine, health),
            _ => self.build::<f32>(engine, health),
        };
        let started = stream.and_then(|stream| stream.play().map(|()| CardStream(stream)));
        started.map_err(|error| error.to_string())
    }

    fn build<T: SizedSample + FromSample<f32>>(
        &self,
        mut loan: Loan,
        health: Arc<Health>,
    ) -> Result<cpal::Stream, cpal::Error> {
        let channels = usize::from(self.config.channels).max(1);
        let mut limiter = Limiter::new(self.config.sample_rate);
        let mut is_first_call = true;
        let play = move |samples: &mut [T], _: &_| {
            if std::mem::take(&mut is_first_call) {
                priority::promote_this_thread();
            }
            if let Some(engine) = &mut loan.engine {
                fill(engine, &mut limiter, samples, channels);
            }
        };
        let report = move |error: cpal::Error| match error.kind() {
            ErrorKind::Xrun => drop(health.dropouts.fetch_add(1, Ordering::Relaxed)),
            ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied => {}
            ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated => {
                health.failure.get_or_init(|| error.to_string());
            }
            _ => {
                if let Ok(mut first) = health.error.try_lock() {
                    first.get_or_insert_with(|| error.to_string());
                }
            }
        };
        self.device.build_output_stream(self.config, play, report, Some(TIMEOUT))
    }
}

/// Renders interleaved samples: left and right on the first two channels, or their mean on one.
fn fill<T: SizedSample + FromSample<f32>>(
    engine: &mut Engine,
    limiter: &mut Limiter,
    samples: &mut [T],
    channels: usize,
) {
    const PIECE_FRAMES: usize = 256;
    let mut stereo = [[0.0; 2]; PIECE_FRAMES];
    engine.begin(Instant::now(), samples.len() / channels);
    for piece in samples.chunks_mut(PIECE_FRAMES * channels) {
        let stereo = &mut stereo[..piece.len() / channels];
        engine.render(stereo);
        for (frame, &mut sound) in piece.chunks_exact_mut(channels).zip(stereo) {
            let [left, right] = limiter.tick_frame(sound);
            match frame {
                [first, second, others @ ..] => {
                    *first = T::from_sample(left);
                    *second = T::from_sample(right);
                    others.fill(T::EQUILIBRIUM);
                }
                mono => mono.fill(T::from_sample((left + right) / 2.0)),
            }
        }
    }
}

impl CardStream {
    pub fn buffer_frames(&self) -> Option<u32> {
        self.0.buffer_size().ok()
    }
}

impl Debug for CardStream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("CardStream").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tirando_guitar::{Guitar, Instrument, Player};

    fn loud<T: SizedSample + FromSample<f32>>(channels: usize) -> Vec<T> {
        let guitar = Guitar::new(&Instrument::linear(), 48_000).unwrap();
        let (mut engine, remote) = crate::connect(Player::new(vec![guitar]).unwrap());
        remote.react("/amplitude?16; /string6/pluck?2").unwrap();
        let mut samples = vec![T::from_sample(0.5); 2000 * channels];
        fill(&mut engine, &mut Limiter::new(48_000), &mut samples, channels);
        samples
    }

    #[test]
    fn every_layout_carries_the_same_sound_within_full_scale() {
        let (stereo, surround, mono) = (loud::<f32>(2), loud::<cpal::I24>(6), loud::<f32>(1));
        assert!(
            stereo.iter().any(|sample| sample.abs() > 0.9)
                && stereo.iter().all(|sample| sample.abs() < 1.0)
        );
        for ((pair, six), mono) in stereo.chunks(2).zip(surround.chunks(6)).zip(mono) {
            let six: Vec<_> =
                six.iter().map(|sample| sample.inner() as f32 / 8_388_608.0).collect();
            assert!((pair[0] - six[0]).abs() < 1e-6 && (pair[1] - six[1]).abs() < 1e-6);
            assert_eq!(six[2..], [0.0; 4]);
            assert_eq!(mono, (pair[0] + pair[1]) / 2.0);
        }
    }
}
