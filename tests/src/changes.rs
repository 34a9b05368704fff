//! The changes to a ringing note whose cleanness is tested, and shown in the manual.

use tirando_guitar::{BodyCommand, Command, Instrument, ResonatorCommand, StringCommand, Touch};

use crate::{Clip, play};

/// When the change comes, on no grid.
pub const CHANGE_SECONDS: f64 = 0.4003;

/// Each kind of change, for a note on this string's second fret.
pub fn changes(string: u8) -> Vec<(&'static str, Command)> {
    use StringCommand::{Bend, Damp, Fret, LoopGain, LoopShape, OutMix, Pluck, Slide, Vibrato};
    let on = |command| Command::String(string, command);
    let resonator = |command| Command::Body(BodyCommand::Resonator(2, command));
    vec![
        ("fret up a tone", on(Fret(4.0))),
        ("fret up an octave", on(Fret(14.0))),
        ("fret down a fifth", on(Fret(-5.0))),
        ("bend a tone in 0.1 s", on(Bend { semitones: 2.0, seconds: 0.1 })),
        ("glissando up an octave in 0.1 s", on(Bend { semitones: 12.0, seconds: 0.1 })),
        ("glissando down an octave in 0.1 s", on(Bend { semitones: -12.0, seconds: 0.1 })),
        ("slide up an octave in 0.1 s", on(Slide { fret: 14.0, seconds: 0.1 })),
        ("vibrato", on(Vibrato { hertz: 7.0, cents: 200.0 })),
        ("damp", on(Damp)),
        ("stop for a new pluck", on(Pluck { gain: Some(0.0), wavetable: None })),
        ("loop_gain", on(LoopGain(0.02))),
        ("loop_shape", on(LoopShape(0.1))),
        ("out_mix", on(OutMix(1.0))),
        ("amplitude", Command::Amplitude(0.2)),
        ("coupling", Command::Coupling { source: string, destination: string, coefficient: 0.2 }),
        ("resonator frequency", resonator(ResonatorCommand::Hertz(400.0))),
        ("resonator width", resonator(ResonatorCommand::BandwidthHertz(200.0))),
        ("body amplitude", Command::Body(BodyCommand::Amplitude(8.0))),
        (
            "formant",
            Command::Body(BodyCommand::Formant {
                number: 1,
                hertz: 400.0,
                gain_db: 12.0,
                bandwidth_hertz: 300.0,
            }),
        ),
    ]
}

/// The most that [`click_db`] may be. A change in many small steps clicks less even if it is made
/// naively, so its limit is lower.
pub fn limit_db(change: Command) -> f64 {
    use StringCommand::{Bend, LoopShape, Vibrato};
    match change {
        Command::String(_, Bend { semitones: 0.0..=2.0, .. } | Vibrato { .. } | LoopShape(_)) => {
            -80.0
        }
        _ => -60.0,
    }
}

/// A mellow note on a string's second fret over a body that rings on, and what is done to it.
pub fn mellow_note(instrument: &Instrument, string: u8, change: Option<Command>) -> Clip {
    let note = [
        Command::Body(BodyCommand::Resonator(2, ResonatorCommand::BandwidthHertz(0.5))),
        Command::String(string, StringCommand::PluckShape(-0.8)),
        Command::String(string, StringCommand::Touch(Touch::Flesh)),
        Command::fret(string, 2),
        Command::pluck(string),
    ];
    let change = change.map(|change| (CHANGE_SECONDS, change));
    play(
        instrument,
        &note.map(|command| (0.0, command)).into_iter().chain(change).collect::<Vec<_>>(),
        0.8,
    )
}

/// The energy above 8 kHz against the whole, in the worst 80 ms window during a change.
pub fn click_db(clip: &Clip) -> f64 {
    let centres = (0..12).map(|step| CHANGE_SECONDS + 0.01 * f64::from(step));
    let note_db = clip.part(CHANGE_SECONDS - 0.08, CHANGE_SECONDS).level_db();
    let click = |centre: f64| {
        let window = clip.part(centre - 0.04, centre + 0.04);
        window.share_above_db(8000.0) + (window.level_db() - note_db).min(0.0)
    };
    centres.map(click).fold(f64::MIN, f64::max)
}
