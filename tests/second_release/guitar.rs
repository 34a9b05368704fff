//! The public items that the second release added to `tirando-guitar`.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use tirando_guitar::{Amp, AmpCommand, Body, Bridge, BridgeMode, BuildError, Command, CommandError,
    Decay, Direction, Echo, Guitar, Instrument, InstrumentFileError, MAX_STRINGS, Master, Mode,
    NoiseBand, Note, Pickup, PickupModel, Pickups, Player, PlayerError, PluckModel, Rack,
    RateBridge, RecordedRoom, Renderer, Script, SetupError, StringCommand, StringModel, Touch,
    hertz_from_pitch, models, pitch_from_hertz, pluck_shape_from_db, protocol, script};

use crate::{Auto, is};

const _: usize = MAX_STRINGS;
const _: fn(f32) -> f32 = hertz_from_pitch;
const _: fn(f32) -> f32 = pitch_from_hertz;
const _: fn(f64) -> f32 = pluck_shape_from_db;

// Amp
fn amp_variants(it: Amp) {
    match it {
        Amp::None => {}
        Amp::Clean => {}
        Amp::Crunch => {}
        Amp::Lead => {}
        Amp::Bass => {}
        _ => {}
    }
}
fn amp_methods() {
    let _: &[Amp] = Amp::ALL;
    let _: fn(Amp) -> &'static str = Amp::name;
}
fn amp_traits(it: Amp) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Auto { it }

// AmpCommand
fn amp_command_variants(it: AmpCommand) {
    match it {
        AmpCommand::Model(a) => is::<Amp>(a),
        AmpCommand::Drive(a) => is::<f32>(a),
        AmpCommand::Tone(a) => is::<f32>(a),
        AmpCommand::Cabinet(a) => is::<bool>(a),
        AmpCommand::Feedback(a) => is::<f32>(a),
        _ => {}
    }
}
fn amp_command_traits(it: AmpCommand) -> impl Clone + Copy + Debug + PartialEq + Auto { it }

// Body
fn body_fields(it: Body) {
    fields!(it, Body { side: Vec<Echo>, room: RecordedRoom } ..);
}
fn body_traits(it: Body) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// Bridge
fn bridge_fields(it: Bridge) {
    fields!(it, Bridge { tilt_degrees: f32, idle_share: f32, modes: Vec<BridgeMode> } ..);
}
fn bridge_methods() {
    let _: fn(Vec<BridgeMode>) -> Bridge = Bridge::new;
    let _: fn(&Bridge, f32) -> tirando_dsp::Complex = Bridge::admittance;
}
fn bridge_traits(it: Bridge) -> impl serde::Serialize + serde::de::DeserializeOwned + Clone + Debug
    + PartialEq + Auto { it }

// BridgeMode
fn bridge_mode_fields(it: BridgeMode) {
    fields!(it, BridgeMode { hertz: f32, bandwidth_hertz: f32, admittance: f32 } ..);
}
const fn bridge_mode_new(hertz: f32, bandwidth_hertz: f32, admittance: f32) -> BridgeMode
    { BridgeMode::new(hertz, bandwidth_hertz, admittance) }
fn bridge_mode_traits(it: BridgeMode) -> impl serde::Serialize + serde::de::DeserializeOwned + Clone
    + Copy + Debug + Default + PartialEq + Auto { it }

// Command
fn command_variants(it: Command) {
    match it {
        Command::FingerNoise(a) => is::<f32>(a),
        Command::Whammy { semitones, seconds } => is::<(f32, f32)>((semitones, seconds)),
        Command::Pickup(a) => is::<Pickup>(a),
        Command::Tone(a) => is::<f32>(a),
        Command::Amp(a) => is::<AmpCommand>(a),
        Command::Swap { first, second } => is::<(u8, u8)>((first, second)),
        Command::Panic => {}
        _ => {}
    }
}
fn command_traits(it: Command) -> impl FromStr<Err = protocol::ProtocolError> { it }

// Decay
fn decay_traits(it: Decay) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// Direction
fn direction_variants(it: Direction) {
    match it {
        Direction::Down => {}
        Direction::Up => {}
        _ => {}
    }
}
fn direction_traits(it: Direction) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Auto
    { it }

// Echo
fn echo_fields(it: Echo) {
    fields!(it, Echo { seconds: f32, gain: f32 } ..);
}
fn echo_methods() {
    let _: [Echo; 8] = Echo::SPACED;
}
const fn echo_new(seconds: f32, gain: f32) -> Echo { Echo::new(seconds, gain) }
fn echo_traits(it: Echo) -> impl serde::Serialize + serde::de::DeserializeOwned + Clone + Copy +
    Debug + Default + PartialEq + Auto { it }

// Guitar
fn guitar_methods() {
    let _: fn(&mut Guitar, &mut [f32]) = Guitar::render_interleaved;
}

// Instrument
fn instrument_fields(it: Instrument) {
    fields!(it, Instrument { bridge: Option<Bridge>, pickups: Option<Pickups> } ..);
}
fn instrument_methods() {
    let _: fn() -> Instrument = Instrument::twelve_string;
    let _: fn() -> Instrument = Instrument::electric;
    let _: fn() -> Instrument = Instrument::bass;
    let _: fn(Option<&str>) -> Result<Instrument, SetupError> = Instrument::find;
}
fn instrument_traits(it: Instrument) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// InstrumentFileError
fn instrument_file_error_variants(it: InstrumentFileError) {
    match it {
        InstrumentFileError::Invalid { path, line, column, cause, .. } => is::<(Option<PathBuf>,
            usize, usize, String)>((path, line, column, cause)),
        _ => {}
    }
}

// Master
fn master_methods() {
    let _: fn(&script::Header, u32, u64) -> Result<Master, SetupError> = Master::new;
    let _: fn(&Master) -> bool = Master::is_finished;
    let _: fn(&Master) -> bool = Master::was_faded_out;
}
fn master_render(this: &mut Master, left: &mut [f32], right: &mut [f32],
    source: impl FnMut(&mut [f32], &mut [f32])) -> usize
    { Master::render(this, left, right, source) }
fn master_traits(it: Master) -> impl Debug + Auto { it }

// Mode
fn mode_traits(it: Mode) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// NoiseBand
fn noise_band_traits(it: NoiseBand) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// Note
fn note_fields(it: Note) {
    fields!(it, Note { tuning_cents: f32, excitation: Vec<f32> } ..);
}
fn note_methods() {
    let _: u32 = Note::EXCITATION_RATE;
}
fn note_traits(it: Note) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// Pickup
fn pickup_variants(it: Pickup) {
    match it {
        Pickup::Neck => {}
        Pickup::Bridge => {}
        Pickup::Both => {}
        _ => {}
    }
}
fn pickup_traits(it: Pickup) -> impl serde::Serialize + serde::de::DeserializeOwned + Clone + Copy +
    Debug + Default + PartialEq + Eq + Auto { it }

// PickupModel
fn pickup_model_fields(it: PickupModel) {
    fields!(it, PickupModel { place: f32, width: f32 } ..);
}
fn pickup_model_traits(it: PickupModel) -> impl serde::Serialize + serde::de::DeserializeOwned +
    Clone + Copy + Debug + PartialEq + Auto { it }

// Pickups
fn pickups_fields(it: Pickups) {
    fields!(it, Pickups { recorded: Pickup, resonance_hertz: f32, resonance_q: f32,
        neck: PickupModel, bridge: PickupModel } ..);
}
fn pickups_traits(it: Pickups) -> impl serde::Serialize + serde::de::DeserializeOwned + Clone + Copy
    + Debug + PartialEq + Default + Auto { it }

// Player
fn player_methods() {
    let _: fn(&mut Player, &mut [f32]) = Player::render_interleaved;
}

// PluckModel
fn pluck_model_fields(it: PluckModel) {
    fields!(it, PluckModel { variation: f32, finger_noise: f32, slur_db: Option<f32>, plectrum: bool
        } ..);
}
fn pluck_model_traits(it: PluckModel) -> impl serde::Serialize + serde::de::DeserializeOwned { it }

// Rack
fn rack_methods() {
    let _: fn(u32) -> Result<Rack, BuildError> = Rack::new;
    let _: fn(&mut Rack) -> &mut Guitar = Rack::guitar;
    let _: fn(&Rack) -> usize = Rack::selected;
    let _: fn(&Rack) -> bool = Rack::has_own;
    let _: fn(&mut Rack, &mut Option<Guitar>) = Rack::exchange_own;
    let _: fn(&mut Rack, Command) -> Result<(), CommandError> = Rack::apply;
    let _: fn(&mut Rack, f32) = Rack::set_room;
    let _: fn(&mut Rack, usize) = Rack::select;
    let _: fn(&mut Rack) = Rack::reset;
    let _: fn(&mut Rack, &mut [f32], &mut [f32]) = Rack::render;
    let _: fn(&Rack) -> bool = Rack::is_silent;
}
fn rack_traits(it: Rack) -> impl Clone + Debug + Auto { it }

// RateBridge
fn rate_bridge_methods() {
    let _: fn(f64) -> Option<(RateBridge, u32)> = RateBridge::new;
    let _: fn(&mut RateBridge) = RateBridge::reset;
}
fn rate_bridge_render(this: &mut RateBridge, left: &mut [f32], right: &mut [f32],
    source: impl FnMut(&mut [f32], &mut [f32])) { RateBridge::render(this, left, right, source) }
fn rate_bridge_traits(it: RateBridge) -> impl Clone + Debug + Auto { it }

// RecordedRoom
fn recorded_room_fields(it: RecordedRoom) {
    fields!(it, RecordedRoom { gain_db: f32, noise: Vec<NoiseBand> } ..);
}
fn recorded_room_traits(it: RecordedRoom) -> impl serde::Serialize + serde::de::DeserializeOwned +
    Clone + Debug + Default + PartialEq + Auto { it }

// Renderer
fn renderer_methods() {
    let _: f64 = Renderer::MAX_TAIL_SECONDS;
    let _: fn(Player) -> Renderer = Renderer::new;
    let _: fn(&mut Renderer, tirando_dsp::Room, f64) = Renderer::set_room;
    let _: fn(&mut Renderer, u64) = Renderer::set_length;
    let _: fn(&mut Renderer, bool) = Renderer::set_ends_when_quiet;
    let _: fn(&mut Renderer) = Renderer::stop;
    let _: fn(&mut Renderer, u64, u16, Command) -> Result<(), PlayerError> = Renderer::schedule;
    let _: fn(&mut Renderer, &mut protocol::Loaded) -> Result<(), PlayerError> = Renderer::install;
    let _: fn(&mut Renderer, &mut [f32], &mut [f32]) -> usize = Renderer::render;
    let _: fn(&mut Renderer, &mut [f32]) -> usize = Renderer::render_interleaved;
    let _: fn(&mut Renderer) -> Vec<[f32; 2]> = Renderer::render_to_end;
    let _: fn(&Renderer) -> bool = Renderer::is_finished;
    let _: fn(&Renderer) -> bool = Renderer::was_faded_out;
    let _: fn(&Renderer) -> u64 = Renderer::min_frames;
    let _: fn(&Renderer) -> &Player = Renderer::player;
    let _: fn(Script, u32) -> Result<Renderer, SetupError> = Renderer::from_script;
    let _: fn(Script, &Instrument, u32) -> Result<Renderer, SetupError> = Renderer::with_instrument;
    let _: fn(&mut Renderer, &Script, f64) -> Result<(), SetupError> = Renderer::seek;
}
fn renderer_traits(it: Renderer) -> impl Debug + Auto { it }

// SetupError
fn setup_error_variants(it: SetupError) {
    match it {
        SetupError::Instrument(a) => is::<String>(a),
        SetupError::Room(a) => is::<f32>(a),
        _ => {}
    }
}

// StringCommand
fn string_command_variants(it: StringCommand) {
    match it {
        StringCommand::Direction(a) => is::<Direction>(a),
        StringCommand::Slap(a) => is::<f32>(a),
        StringCommand::Pinch(a) => is::<u8>(a),
        StringCommand::Shift { frets, seconds } => is::<(f32, f32)>((frets, seconds)),
        _ => {}
    }
}

// StringModel
fn string_model_fields(it: StringModel) {
    fields!(it, StringModel { impedance: f32, double_semitones: Option<f32> } ..);
}
fn string_model_methods() {
    let _: fn(&StringModel) -> f32 = StringModel::wave_impedance;
}
fn string_model_traits(it: StringModel) -> impl serde::Serialize + serde::de::DeserializeOwned
    { it }

// Touch
fn touch_variants(it: Touch) {
    match it {
        Touch::Thumb => {}
        _ => {}
    }
}

// models::TwoPolarString
fn models_two_polar_string_methods<T: tirando_dsp::Sample>() {
    let _: fn(&mut models::TwoPolarString<T>, f64) = models::TwoPolarString::<T>::set_period;
}

// protocol::Parser
fn protocol_parser_methods() {
    let _: fn(&protocol::Parser, u16, Command) -> Result<(), PlayerError> = protocol::Parser::check;
}

// script::Header
fn script_header_fields(it: script::Header) {
    fields!(it, script::Header { instruments: Vec<Option<String>> } ..);
}
fn script_header_methods() {
    let _: fn(&script::Header) -> Option<&Path> = script::Header::instrument_file;
    let _: fn(&script::Header, usize) -> Option<&str> = script::Header::own_instrument;
}
