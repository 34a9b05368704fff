//! `tirando play`.

mod args;
mod terminal;

use std::net::UdpSocket;
use std::path::Path;
use std::time::Duration;

use tirando_guitar::Renderer;
use tirando_live::{
    Device, DeviceError, DeviceOptions, Engine, Listener, MidiPort, Recorder, Remote, Stream,
};
use tirando_score::Piece;

use crate::piece;
use crate::shell::{self, Failure, Output, interrupt};
pub use args::Args;

/// How often the program looks for Ctrl-C and for a device that has failed.
const TICK: Duration = Duration::from_millis(20);
/// Listing MIDI ports is slow, so they are looked for once in this many ticks.
const TICKS_PER_PORT_CHECK: u32 = 25;
/// The fade at Ctrl-C gets this many ticks, which is enough unless the device has stalled.
const TICKS_TO_FADE: u32 = 50;

const HOW_TO_GET_DEVICES: &str = "Install ALSA's headers (Debian and Ubuntu: `sudo apt install \
    libasound2-dev pkg-config`; Fedora: `sudo dnf install alsa-lib-devel`), then build again with \
    `--features devices`, as in `cargo install --path crates/cli --features devices`. Until then, \
    `--device null` works with `--listen` and `--record`";

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.list {
        return list();
    }
    let piece = match &args.score {
        Some(path) => piece::open(path, &args.flags.0)?,
        None => Piece::without_notes(&args.flags.0).map_err(Failure::new)?,
    };
    let inputs = Vec::from_iter(piece.files().map(Path::to_owned));
    let Piece { script, instrument, .. } = piece;
    let length = script.header.length_seconds;
    let socket = args.listen.map(|address| {
        UdpSocket::bind(address)
            .map_err(|error| Failure::new(format_args!("cannot listen on {address}: {error}")))
    });
    let socket = socket.transpose()?;
    let asked = args.device.as_deref();
    let options = DeviceOptions::default().name(asked).rate(args.rate).buffer_frames(args.buffer);
    let device = match asked {
        Some(name) if name.eq_ignore_ascii_case("null") => Device::null(&options),
        _ => Device::open(&options).map_err(explain)?,
    };
    let (name, rate) = (device.name().to_owned(), device.rate());
    let mut renderer =
        Renderer::with_instrument(script, &instrument, rate).map_err(Failure::new)?;
    // More notes may arrive, so the end is decided below.
    renderer.set_ends_when_quiet(false);
    for command in args.settings(&instrument) {
        renderer.schedule(0, 1, command).map_err(Failure::new)?;
    }
    let (mut engine, remote) = tirando_live::connect_renderer(renderer);
    remote.with_guitarist(|guitarist| args.configure(guitarist, &instrument));
    let ports = args.midi.iter().map(|name| MidiPort::open(name, remote.clone()).map_err(explain));
    let ports = ports.collect::<Result<Vec<_>, _>>()?;

    let _deferral = interrupt::Deferral::new();
    let recorder =
        args.record.as_deref().map(|path| record(&mut engine, path, &inputs, args)).transpose()?;
    let mut stream = device.start(engine).map_err(explain)?;
    let listener =
        socket.map(|socket| listen(socket, &remote, args.sounds.as_deref())).transpose()?;
    announce(&name, rate, &stream, &ports, listener.as_ref());

    let ends_by_itself = length.is_none() && listener.is_none() && ports.is_empty();
    if ends_by_itself && args.score.is_some() {
        remote.stop_when_quiet();
    }
    terminal::start(remote.clone(), args.score.is_some(), ends_by_itself)?;
    let played = wait(&remote, &mut stream, &ports, recorder.as_ref());

    if let dropouts @ 1.. = stream.dropouts() {
        shell::warn(format_args!("the sound dropped out {dropouts} times; try a larger --buffer"));
    }
    drop((listener, ports, stream));
    // What was played before a device was lost is kept too.
    if let Some((recorder, path)) = recorder.zip(args.record.as_deref()) {
        keep(recorder, path, rate)?;
    }
    played.map_err(explain)
}

fn explain(error: DeviceError) -> Failure {
    match error {
        DeviceError::NotBuilt => Failure::new(format_args!("{error}. {HOW_TO_GET_DEVICES}")),
        _ => Failure::new(error),
    }
}

fn list() -> Result<(), Failure> {
    let show = |heading: &str, names: &[String]| {
        let lines = names.iter().map(|name| format!("  {}\n", name.replace(char::is_control, " ")));
        shell::print(&format!("{heading}:\n{}", lines.collect::<String>()))
    };
    let (devices, ports) = (Device::list(), MidiPort::list());
    let null = "null (keeps time, and makes no sound)".to_owned();
    show("Audio devices", &[devices.clone().unwrap_or_default(), vec![null]].concat())?;
    show("MIDI ports", ports.as_deref().unwrap_or_default())?;
    match (devices.err(), ports.err()) {
        (Some(error @ DeviceError::NotBuilt), _) => {
            shell::warn(format_args!("{error}. {HOW_TO_GET_DEVICES}"))
        }
        (devices, ports) => devices.into_iter().chain(ports).for_each(shell::warn),
    }
    Ok(())
}

fn record(
    engine: &mut Engine,
    path: &Path,
    inputs: &[impl AsRef<Path>],
    args: &Args,
) -> Result<Recorder, Failure> {
    if path == Path::new("-") {
        return Err(Failure::Usage(
            "--record needs a file, as the answers go to standard output".to_owned(),
        ));
    }
    if shell::kind::has_extension(path, "flac mp3 ogg opus m4a aiff") {
        return Err(Failure::Usage("--record writes WAV; give the file a name with .wav".into()));
    }
    // The same refusals as for any other output, before a note is played.
    drop(Output::create(path, inputs)?);
    shell::kind::Kind::Wav.check(path, args.force)?;
    Recorder::start(engine, path, args.format).map_err(Failure::new)
}

fn listen(socket: UdpSocket, remote: &Remote, sounds: Option<&Path>) -> Result<Listener, Failure> {
    Listener::start(socket, remote.clone(), sounds).map_err(|error| match sounds {
        Some(folder) => Failure::at(folder, error),
        None => Failure::new(error),
    })
}

fn announce(
    device: &str,
    rate: u32,
    stream: &Stream,
    ports: &[MidiPort],
    listener: Option<&Listener>,
) {
    let buffer = stream.buffer_frames().map_or(String::new(), |frames| {
        format!(
            ", {frames} frames a block ({:.1} ms)",
            1000.0 * f64::from(frames) / f64::from(rate)
        )
    });
    shell::note(format_args!("playing on {device} at {rate} Hz{buffer}; Ctrl-C ends it"));
    ports.iter().for_each(|port| shell::note(format_args!("taking MIDI from {}", port.name())));
    if let Some(address) = listener.map(Listener::address) {
        if !address.ip().is_loopback() {
            shell::warn("anyone who can reach this port can play the guitar");
        }
        shell::note(format_args!("listening on {address}"));
    }
}

/// Waits for the end of the sound, for Ctrl-C, or for a failure.
fn wait(
    remote: &Remote,
    stream: &mut Stream,
    ports: &[MidiPort],
    recorder: Option<&Recorder>,
) -> Result<(), DeviceError> {
    let (mut tick, mut fading, mut unplugged) = (0, 0, Ok(()));
    while !remote.is_finished() && fading < TICKS_TO_FADE {
        stream.check()?;
        tick = (tick + 1) % TICKS_PER_PORT_CHECK;
        if tick == 0 {
            unplugged = unplugged.and_then(|()| ports.iter().try_for_each(MidiPort::check));
        }
        // Stop when the recording does, or the player would think that it was still running.
        let recording_ended = recorder.is_some_and(Recorder::has_ended);
        if fading > 0 || interrupt::requested() || unplugged.is_err() || recording_ended {
            remote.stop();
            fading += 1;
        }
        std::thread::sleep(TICK);
    }
    // The device still holds the last of the sound.
    std::thread::sleep(5 * TICK);
    unplugged
}

fn keep(recorder: Recorder, path: &Path, rate: u32) -> Result<(), Failure> {
    let recording = recorder.finish().map_err(Failure::new)?;
    let (name, seconds) = (path.display(), |frames: u64| frames as f64 / f64::from(rate));
    if recording.is_full {
        shell::warn(format_args!("{name}: ended at the 4 GB that a WAV file can hold"));
    }
    if recording.lost_frames > 0 {
        let lost = seconds(recording.lost_frames);
        shell::warn(format_args!("{name}: {lost:.2} s are missing, as the disk fell behind"));
    }
    if recording.limited_db > 0.1 {
        shell::warn(format_args!(
            "{name}: limited by up to {:.1} dB; --format f32 keeps the whole level",
            recording.limited_db
        ));
    }
    shell::note(format_args!("wrote {name} ({:.1} s)", seconds(recording.frames)));
    Ok(())
}
