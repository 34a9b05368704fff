//! What Croson's orchestra does with its notes, as commands.

use tirando_guitar::script::MAX_EVENTS;
use tirando_guitar::{Command, Event, Instrument, Plane, PlaneCommand, Script, StringCommand};

use super::Warnings;
use super::note::{Note, STRINGS};
use crate::ReadError;

/// Csound plays overlapping notes of one instrument side by side. So do spare strings, up to this.
const MAX_VOICES: usize = 12;

/// The strings run this far under the score's level, and their output makes up for it, so that the
/// guitar's feedback control sets in near full scale, as Croson's does.
const HEADROOM: f64 = 2.0;

/// Each plane takes half of a loaded sound and gives half of what it holds. His one loop does not.
const PLANES_GAIN: f64 = 0.5;

/// The loop gain falls in steps of this length, or longer where there would be more than so many.
const DAMPING_STEP_SECONDS: f64 = 0.01;
const MAX_DAMPING_STEPS: f64 = 32.0;

/// Sums of beats are not exact, and a note that starts as another ends does not overlap it.
const SAME_TIME_SECONDS: f64 = 1e-6;

/// A pluck point of 0 would mean the instrument's own.
const NEAREST_POINT: f64 = 1e-4;

struct Orchestra<'a> {
    events: Vec<Event>,
    /// The note that sounds on each string.
    voices: Vec<Option<&'a Note>>,
    warnings: &'a mut Warnings,
}

pub(super) fn play(mut notes: Vec<Note>, warnings: &mut Warnings) -> Result<Script, ReadError> {
    notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    // His orchestra is mono.
    let events = vec![Event::new(0.0, 1, Command::Width(0.0))];
    let mut orchestra = Orchestra { events, voices: vec![None; STRINGS], warnings };
    for note in &notes {
        orchestra.end_notes(note.start);
        let Some(voice) = orchestra.free_voice(note) else { continue };
        orchestra.voices[voice] = Some(note);
        orchestra.connect(voice, note.start, true);
        orchestra.sound(voice, note);
        if orchestra.events.len() > MAX_EVENTS {
            return Err(ReadError::limit("the number of commands", MAX_EVENTS));
        }
    }
    orchestra.end_notes(f64::INFINITY);

    let mut script = Script::default();
    script.header.instrument = Some("nukulele".into());
    let tuning = Instrument::nukulele().tuning().into_iter().cycle().take(orchestra.voices.len());
    script.header.tunings = vec![tuning.collect()];
    script.events = orchestra.events;
    script.events.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(script)
}

impl Orchestra<'_> {
    fn send(
        &mut self,
        voice: usize,
        seconds: f64,
        commands: impl IntoIterator<Item = StringCommand>,
    ) {
        let event = |command| Event::new(seconds, 1, Command::String(voice as u8 + 1, command));
        self.events.extend(commands.into_iter().map(event));
    }

    fn free_voice(&mut self, note: &Note) -> Option<usize> {
        let mut own_or_spare = [note.string].into_iter().chain(STRINGS..MAX_VOICES);
        let voice = own_or_spare.find(|&voice| self.voices.get(voice).is_none_or(Option::is_none));
        if voice == Some(self.voices.len()) {
            self.voices.push(None);
        } else if voice.is_none() {
            let spare = MAX_VOICES - STRINGS;
            let text = format_args!(
                "this note is left out: its string and all {spare} spare ones are sounding"
            );
            self.warnings.add("voices", note.line, text);
        }
        voice
    }

    /// Stops the notes that are over by this time, in order.
    fn end_notes(&mut self, seconds: f64) {
        let sounding = self
            .voices
            .iter()
            .enumerate()
            .filter_map(|(voice, note)| Some((voice, (*note)?.end())));
        let mut over: Vec<_> =
            sounding.filter(|&(_, end)| end <= seconds + SAME_TIME_SECONDS).collect();
        over.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (voice, end) in over {
            // The envelope has silenced it. This empties the loop, without a finger's thud.
            self.send(voice, end.min(seconds), both_planes(PlaneCommand::DirectGain(0.0)));
            self.connect(voice, end.min(seconds), false);
            self.voices[voice] = None;
        }
    }

    /// Opens or closes the feedback between a note and all that sound with it.
    fn connect(&mut self, voice: usize, seconds: f64, open: bool) {
        let others = (0..self.voices.len()).filter(|&other| other != voice);
        for (from, to) in
            others.flat_map(|other| [(voice, other), (other, voice)]).chain([(voice, voice)])
        {
            let Some((source, taker)) = self.voices[from].zip(self.voices[to]) else { continue };
            let gain = source.feedback_out * taker.feedback_in[source.string];
            if open && gain.abs() > 1.0 {
                self.warnings.add(
                    "feedback",
                    taker.line,
                    format_args!("a feedback gain of {gain} is limited to 1"),
                );
            }
            if gain != 0.0 {
                let gain = if open { gain.clamp(-1.0, 1.0) as f32 } else { 0.0 };
                let command =
                    Command::Feedback { source: from as u8 + 1, destination: to as u8 + 1, gain };
                self.events.push(Event::new(seconds, 1, command));
            }
        }
    }

    fn sound(&mut self, voice: usize, note: &Note) {
        use StringCommand as C;
        let settings = [
            C::Overlap(false),
            C::VibratoTwoWay(true),
            C::Pitch(note.pitch as f32),
            C::Amplitude((HEADROOM * note.amplitude) as f32),
            C::PluckShape(pluck_shape(note.pluck_coefficient)),
            C::PluckPoint(note.pluck_point.max(NEAREST_POINT) as f32),
            C::PluckPointGain(1.0),
        ];
        self.send(voice, note.start, settings);
        self.send(
            voice,
            note.start,
            both_planes(PlaneCommand::DirectShape(loop_shape(note.loop_coefficient))),
        );
        self.send(voice, note.start, both_planes(PlaneCommand::DirectGain(note.loop_gain as f32)));
        self.pluck(voice, note, 0.0, note.pluck.wavetable.unwrap_or(0), note.pluck.gain);

        let damped_seconds = (1.0 - note.damping_share) * note.seconds - SAME_TIME_SECONDS;
        if damped_seconds <= 0.0 {
            return;
        }
        let damped = note.start + note.damping_share * note.seconds;
        if let Some(wavetable) = note.damping.wavetable {
            self.send(voice, damped, [C::Overlap(true)]);
            self.pluck(voice, note, note.damping_share, wavetable, note.damping.gain);
        }
        if note.final_gain < 1.0 {
            let steps = (damped_seconds / DAMPING_STEP_SECONDS).ceil().min(MAX_DAMPING_STEPS);
            for step in (0..steps as u8).map(f64::from) {
                let gain = note.loop_gain * (1.0 + (note.final_gain - 1.0) * (step + 0.5) / steps);
                let commands = both_planes(PlaneCommand::DirectGain(gain as f32));
                self.send(voice, damped + damped_seconds * step / steps, commands);
            }
        }
    }

    /// A pluck starts the envelopes, so one in the course of a note is given the rest of them.
    fn pluck(&mut self, voice: usize, note: &Note, share: f64, wavetable: u8, gain: f64) {
        let points = note.shapes.iter().flat_map(|shape| shape.commands(share, note.seconds));
        let gain = if wavetable == 0 { gain } else { gain / PLANES_GAIN };
        let pluck = StringCommand::Pluck {
            gain: Some((gain / HEADROOM) as f32),
            wavetable: Some(wavetable),
        };
        self.send(voice, note.start + share * note.seconds, points.chain([pluck]));
    }
}

fn both_planes(command: PlaneCommand) -> [StringCommand; 2] {
    [Plane::Horizontal, Plane::Vertical].map(|plane| StringCommand::Plane(plane, command))
}

/// At half his rate, a pole with the same cutoff is the square of his. A positive coefficient lifts
/// the treble by `(1 + a) / (1 - a)`, and the guitar's shape by as much with 0.8 times itself.
fn pluck_shape(coefficient: f64) -> f32 {
    (if coefficient < 0.0 { -coefficient * coefficient } else { (coefficient / 0.8).min(1.0) })
        as f32
}

/// The coefficient at half his rate with the same loss in the audible partials, which goes with
/// `-a / (1 + a)²` times the squared frequency in radians a sample.
fn loop_shape(coefficient: f64) -> f32 {
    let width = 2.0 * (1.0 + coefficient);
    let root = (width * width - 4.0 * coefficient).sqrt();
    ((width - root) / (width + root)) as f32
}
