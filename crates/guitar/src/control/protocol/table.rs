//! The one table of the guitar's operations. Parsing, writing, checking, listing and the reference
//! page all follow it.

use super::field::{AMP, CONTROL, DIRECTION, Field, PICKUP, POSITION, STROKE, SWITCH, TOUCH};
use super::operation::{Kind, MAX_PARAMETERS, Operation, Parameter, Values};
use super::part::Part;
use crate::{
    AmpCommand, BodyCommand, Command, Envelope, PlaneCommand, ResonatorCommand, StringCommand,
};

/// An operation, and the command that it stands for.
#[derive(Debug)]
pub(crate) struct Row {
    pub operation: Operation,
    pub command: fn(Part, &Values) -> Command,
}

fn padded<const N: usize>(values: [Option<f32>; N]) -> Values {
    let mut all = [None; MAX_PARAMETERS];
    all[..N].copy_from_slice(&values);
    all
}

/// Declares a node's rows and their inverse. Each shape serves as a constructor and as a pattern,
/// so the two cannot disagree, and a command without a row does not compile.
macro_rules! table {
    (
        $rows:ident, $describe:ident($type:ty), $wrap:expr, $(except $nested:pat,)?
        { $($kind:ident $name:literal ($($field:ident: $parameter:expr),*) {$($shape:tt)*} $summary:literal;)* }
    ) => {
        pub(crate) static $rows: &[Row] = &[$(Row {
            operation: Operation::$kind($name, &[$($parameter),*], $summary),
            command: |part, values| {
                let &[$($field,)* ..] = values;
                $(let $field = Field::unpack($field);)*
                let wrap: fn(Part, $type) -> Command = $wrap;
                wrap(part, $($shape)*)
            },
        }),*];

        #[inline]
        pub(crate) fn $describe(command: $type) -> Option<(&'static Operation, Values)> {
            match command {
                $($($shape)* => {
                    static OPERATION: Operation = Operation::$kind($name, &[$($parameter),*], $summary);
                    Some((&OPERATION, padded([$(Field::pack($field)),*])))
                })*
                $($nested => None,)?
            }
        }
    };
}

const fn real(name: &'static str, min: f32, max: f32) -> Parameter {
    Parameter::real(name, "", min, max)
}

const fn span(max: f32) -> Parameter {
    Parameter::real("seconds", "s", 0.0, max)
}

const fn frequency(name: &'static str, min: f32, max: f32) -> Parameter {
    Parameter::real(name, "Hz", min, max)
}

const fn string(name: &'static str) -> Parameter {
    real(name, 1.0, 12.0).of(Kind::String)
}

pub(crate) const SEMITONES: Parameter = Parameter::real("semitones", "semitones", -48.0, 48.0);
pub(crate) const DYNAMICS: Parameter = real("gain", 0.0, 64.0).of(Kind::Dynamics);
pub(crate) const AMPLITUDE: Parameter = real("gain", 0.0, Command::MAX_AMPLITUDE);
/// From just under 5 Hz to the top of MIDI.
pub(crate) const PITCH: Parameter = real("pitch", -8.52, 127.0).of(Kind::Pitch);
const FRET: Parameter = real("fret", -96.0, 96.0);
const CLAMP: Parameter = Parameter::integer("fret", 0, 36);
const WAVETABLE: Parameter = Parameter::integer("wtable", 0, 63);
const LOOP: Parameter = real("factor", 0.0, 1000.0);
const SHARE: Parameter = real("share", 0.0, 1.0);
const AMOUNT: Parameter = real("amount", 0.0, 1.0);
const SCALE: Parameter = real("factor", 0.0, 16.0);
const SOURCE: Parameter = string("source").selector();
const DESTINATION: Parameter = string("destination").selector();
const VIBRATO_RATE: Parameter = frequency("hertz", 0.0, 50.0);
const VIBRATO_DEPTH: Parameter = Parameter::real("cents", "cents", 0.0, 1200.0);
const POINT: Parameter = Parameter::integer("point", 0, 8).selector();
const SEGMENT: Parameter = span(3600.0);

table!(ROOT, describe_root(Command), |_, command| command, except Command::String(..) | Command::Body(_), {
    setting "transpose" (x: SEMITONES) {Command::Transpose(x)} "Adds to the pitch of every string";
    setting "dynamics" (x: DYNAMICS) {Command::Dynamics(x)} "Multiplies how hard every string is plucked";
    setting "amplitude" (x: AMPLITUDE) {Command::Amplitude(x)} "Multiplies the output, leaving its timbre alone";
    setting "cmatrix" (source: SOURCE, destination: DESTINATION, coefficient: real("coefficient", -1.0, 1.0))
        {Command::Coupling { source, destination, coefficient }}
        "Couples one string's horizontal plane to a string's vertical plane";
    setting "sympathy" (x: real("factor", 0.0, 100.0)) {Command::Sympathy(x)}
        "Scales how strongly strings answer each other; 1 is the instrument's own";
    setting "feedback" (source: SOURCE, destination: DESTINATION, gain: real("gain", -1.0, 1.0))
        {Command::Feedback { source, destination, gain }}
        "Feeds one string's whole output into a string, itself included";
    setting "feedback_control" (x: CONTROL) {Command::FeedbackControl(x)} "Chooses how growing feedback is held back";
    setting "feedback_release" (x: span(3600.0)) {Command::FeedbackRelease(x)}
        "How long after its last pluck a string takes feedback; 0 is for ever";
    setting "pan" (x: real("place", -1.0, 1.0)) {Command::Pan(x)} "Places the guitar between left and right";
    setting "width" (x: real("factor", 0.0, 4.0)) {Command::Width(x)} "Scales the stereo width";
    setting "variation" (x: real("amount", 0.0, 4.0)) {Command::Variation(x)}
        "How far plucks differ by chance; 0 is not at all, 1 is a steady player";
    setting "capo" (x: CLAMP) {Command::Capo(x)} "Clamps all strings; frets still count from the nut";
    setting "barre" (fret: CLAMP, strings: Parameter::integer("strings", 0, 12).or(12.0))
        {Command::Barre { fret, strings }} "Lays a finger over string 1 and those up to STRINGS; fret 0 lifts it";
    gesture "strum" (from: string("from"), to: string("to"), seconds: span(60.0).or(0.03), gain: DYNAMICS.or(1.0))
        {Command::Strum { from, to, seconds, gain }} "Plucks a run of strings in turn; from 6 to 1 is a downstroke";
    gesture "rasgueado" (strokes: Parameter::integer("strokes", 4, 5).or(5.0), seconds: span(60.0).or(0.3))
        {Command::Rasgueado { strokes, seconds }} "Strikes all strings with the nails in turn";
    gesture "tambora" (x: DYNAMICS.or(1.0)) {Command::Tambora(x)} "Strikes all strings at the bridge with the thumb";
    gesture "golpe" (x: DYNAMICS.or(1.0)) {Command::Golpe(x)} "Taps the top plate";
    setting "finger_noise" (x: SCALE) {Command::FingerNoise(x)}
        "Scales the squeaks, presses and releases of the left hand; 1 is the instrument's own";
    setting "whammy" (semitones: SEMITONES, seconds: span(600.0).or(0.1)) {Command::Whammy { semitones, seconds }}
        "Moves the tremolo bar, which bends all strings";
    setting "pickup" (x: PICKUP) {Command::Pickup(x)} "Chooses the pickup of an electric instrument";
    setting "tone" (x: AMOUNT) {Command::Tone(x)} "The tone control of an electric instrument; 1 is open";
    setting "amp" (x: AMP) {Command::Amp(AmpCommand::Model(x))} "Chooses the amplifier";
    setting "amp_drive" (x: AMOUNT) {Command::Amp(AmpCommand::Drive(x))} "How hard the amplifier is driven";
    setting "amp_tone" (x: AMOUNT) {Command::Amp(AmpCommand::Tone(x))} "The amplifier's treble control";
    setting "amp_cabinet" (x: SWITCH) {Command::Amp(AmpCommand::Cabinet(x))} "Whether the amplifier's own loudspeaker is used";
    setting "amp_feedback" (x: AMOUNT) {Command::Amp(AmpCommand::Feedback(x))}
        "How strongly the amplifier's sound shakes the strings that are ringing";
    gesture "swap" (first: string("first"), second: string("second")) {Command::Swap { first, second }}
        "Lets two strings exchange their notes without a sound";
    gesture "panic" () {Command::Panic} "Drops the plucks that are yet to come, and silences the guitar";
});

table!(STRING, describe_string(StringCommand), |part, command| Command::String(part.number(), command),
except StringCommand::Plane(..), {
    gesture "pluck" (gain: DYNAMICS.optional(), wavetable: WAVETABLE.optional())
        {StringCommand::Pluck { gain, wavetable }} "Plucks now; the values overwrite dynamics and wtable";
    setting "fret" (x: FRET) {StringCommand::Fret(x)} "Sets the pitch in semitones above the open string";
    gesture "damp" () {StringCommand::Damp} "Ends the note with a finger";
    setting "pitch" (x: PITCH) {StringCommand::Pitch(x)} "Sets the pitch as a MIDI number";
    setting "dynamics" (x: DYNAMICS) {StringCommand::Dynamics(x)} "How hard the string is plucked";
    setting "amplitude" (x: AMPLITUDE) {StringCommand::Amplitude(x)} "Multiplies the string's output, leaving its timbre alone";
    setting "transpose" (x: SEMITONES) {StringCommand::Transpose(x)} "Adds to the string's pitch";
    setting "wtable" (x: WAVETABLE) {StringCommand::Wavetable(x)}
        "The excitation: 0 follows the fret; another is the sound loaded under it, or else that fret's table";
    setting "damp_wtable" (x: WAVETABLE) {StringCommand::DampWavetable(x)}
        "The loaded sound that damping excites the string with; 0 is the finger's own";
    setting "wtable_speed" (x: real("factor", 0.001, 64.0)) {StringCommand::WavetableSpeed(x)} "How fast excitations are read";
    setting "loop_gain" (x: LOOP) {StringCommand::LoopGain(x)} "Multiplies the decay times of both planes (eq. 5.5)";
    setting "loop_shape" (x: LOOP) {StringCommand::LoopShape(x)}
        "Above 1 the high partials ring longer, below 1 they die sooner (eq. 5.6)";
    setting "pluck_shape" (x: real("shape", -1.0, 1.0)) {StringCommand::PluckShape(x)} "Darkens or brightens the excitation";
    setting "pluck_point" (x: SHARE) {StringCommand::PluckPoint(x)}
        "Where the string is plucked, from the bridge; 0 is the instrument's own place";
    setting "pluck_point_gain" (x: AMOUNT) {StringCommand::PluckPointGain(x)} "The depth of the pluck point's notches";
    setting "in_mix" (x: SHARE) {StringCommand::InMix(x)} "The share of a pluck that goes to the horizontal plane";
    setting "out_mix" (x: SHARE) {StringCommand::OutMix(x)} "The share of the horizontal plane in the output";
    setting "stroke" (x: STROKE) {StringCommand::Stroke(x)} "The free stroke or the rest stroke";
    setting "touch" (x: TOUCH) {StringCommand::Touch(x)} "What plucks the string";
    setting "position" (x: POSITION) {StringCommand::Position(x)} "Where the right hand plays: sets the pluck point, and the attack that suits it";
    setting "pizzicato" (x: AMOUNT.or(1.0)) {StringCommand::Pizzicato(x)} "How firmly the side of the hand mutes the string";
    gesture "snap" (x: DYNAMICS.or(1.0)) {StringCommand::Snap(x)} "Lets the string snap against the frets (Bartok pizzicato)";
    setting "buzz" (x: AMOUNT) {StringCommand::Buzz(x)} "How readily the string rattles on the frets";
    setting "tension" (x: SCALE) {StringCommand::Tension(x)} "Scales how sharp a hard pluck starts";
    setting "overlap" (x: SWITCH) {StringCommand::Overlap(x)} "Whether plucks add to what rings, instead of stopping it";
    gesture "tremolo" (hertz: frequency("hertz", 0.1, 100.0), seconds: span(3600.0))
        {StringCommand::Tremolo { hertz, seconds }} "Plucks again and again, starting now";
    gesture "hammer" (x: FRET) {StringCommand::Hammer(x)} "Hammers a finger on to a fret";
    gesture "pull" (x: FRET) {StringCommand::Pull(x)} "Pulls a finger off to a fret";
    gesture "slide" (fret: FRET, seconds: span(600.0).or(0.1)) {StringCommand::Slide { fret, seconds }}
        "Slides to a fret, sounding each one on the way";
    setting "bend" (semitones: SEMITONES, seconds: span(600.0).or(0.1)) {StringCommand::Bend { semitones, seconds }}
        "Glides to an offset from the fretted pitch";
    setting "vibrato" (hertz: VIBRATO_RATE, cents: VIBRATO_DEPTH) {StringCommand::Vibrato { hertz, cents }}
        "Starts a vibrato that grows over half a second; 0 cents ends it";
    setting "vibrato_two_way" (x: SWITCH) {StringCommand::VibratoTwoWay(x)} "Whether vibrato also goes below the note";
    gesture "harmonic" (x: real("fret", 0.0, 96.0)) {StringCommand::Harmonic(x)}
        "Touches the string over this fret, counted from the stopped one, for the next pluck";
    gesture "contact" () {StringCommand::Contact} "Lays the plucking finger on the string, 20 to 60 ms before a repeated pluck";
    setting "direction" (x: DIRECTION) {StringCommand::Direction(x)} "The direction of the plucks that follow";
    gesture "slap" (x: DYNAMICS.or(1.0)) {StringCommand::Slap(x)} "Strikes the string against the frets with the thumb";
    gesture "pinch" (x: Parameter::integer("harmonic", 2, 8).or(4.0)) {StringCommand::Pinch(x)}
        "Makes the next pluck a pinch harmonic";
    gesture "shift" (frets: FRET, seconds: span(10.0).or(0.1)) {StringCommand::Shift { frets, seconds }}
        "Moves a finger along the string without a note; a wound string squeaks";
    setting "amplitude_env" (point: POINT, seconds: SEGMENT, value: AMPLITUDE)
        {StringCommand::Breakpoint { envelope: Envelope::Amplitude, point, seconds, value }}
        "A point of the envelope on the string's output";
    setting "bend_env" (point: POINT, seconds: SEGMENT, value: SEMITONES)
        {StringCommand::Breakpoint { envelope: Envelope::Bend, point, seconds, value }}
        "A point of the envelope that adds to the pitch";
    setting "vibrato_hz_env" (point: POINT, seconds: SEGMENT, value: frequency("hertz", 0.0, 200.0))
        {StringCommand::Breakpoint { envelope: Envelope::VibratoHertz, point, seconds, value }}
        "A point of the envelope of the vibrato's rate";
    setting "vibrato_cents_env" (point: POINT, seconds: SEGMENT, value: VIBRATO_DEPTH)
        {StringCommand::Breakpoint { envelope: Envelope::VibratoCents, point, seconds, value }}
        "A point of the envelope of the vibrato's depth";
    setting "pitch_ratio_env" (point: POINT, seconds: SEGMENT, value: SCALE)
        {StringCommand::Breakpoint { envelope: Envelope::PitchRatio, point, seconds, value }}
        "A point of the envelope that multiplies the frequency";
});

table!(PLANE, describe_plane(PlaneCommand),
|part, command| Command::String(part.number(), StringCommand::Plane(part.plane(), command)), {
    setting "fret" (x: FRET) {PlaneCommand::Fret(x)} "As the string's, for this plane";
    setting "loop_gain" (x: LOOP) {PlaneCommand::LoopGain(x)} "As the string's, for this plane";
    setting "loop_shape" (x: LOOP) {PlaneCommand::LoopShape(x)} "As the string's, for this plane";
    setting "loop_length_d" (x: Parameter::real("length", "samples at 22050 Hz", 2.0, 4410.0))
        {PlaneCommand::DirectLength(x)} "The length of the whole loop";
    setting "loop_gain_d" (x: real("g", 0.0, 1.0)) {PlaneCommand::DirectGain(x)} "The loop filter's gain at zero frequency";
    setting "loop_shape_d" (x: real("a", -1.0, 0.0)) {PlaneCommand::DirectShape(x)} "The loop filter's coefficient at 22050 Hz";
});

table!(BODY, describe_body(BodyCommand), |_, command| Command::Body(command), except BodyCommand::Resonator(..), {
    setting "amplitude" (x: AMPLITUDE) {BodyCommand::Amplitude(x)} "Multiplies the body's own sound";
    setting "formant" (
        number: Parameter::integer("number", 1, 10).selector(),
        hertz: frequency("hertz", 10.0, 20_000.0),
        gain_db: Parameter::real("gain", "dB", -60.0, 40.0),
        bandwidth_hertz: frequency("width", 0.1, 20_000.0)
    ) {BodyCommand::Formant { number, hertz, gain_db, bandwidth_hertz }}
        "One of ten resonances that filter the whole sound; 0 dB removes it";
    setting "response_mix" (x: SHARE) {BodyCommand::ResponseMix(x)}
        "The share of the sound that goes through the loaded impulse response";
});

// The resonators' limits lie under half the thesis's rate for them, 2205 Hz.
table!(RESONATOR, describe_resonator(ResonatorCommand),
|part, command| Command::Body(BodyCommand::Resonator(part.number(), command)), {
    setting "freq_hz" (x: frequency("hertz", 20.0, 1102.0)) {ResonatorCommand::Hertz(x)} "The centre frequency";
    setting "bwidth_hz" (x: frequency("hertz", 0.1, 1102.0)) {ResonatorCommand::BandwidthHertz(x)}
        "The width between the half-power points";
    setting "amplitude" (x: AMPLITUDE) {ResonatorCommand::Amplitude(x)} "Multiplies the resonator's output";
});
