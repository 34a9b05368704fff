//! What both hands do on one string, note after note.

use std::mem::{discriminant, replace};

use tirando_guitar::{Command, Position, StringCommand as Do, Stroke, Touch, pluck_shape_from_db};

use super::commands::{Commands, changes, steps, within};
use super::timing::{RASGUEADO_STROKES, rasgueado_seconds};
use super::{Attack, Played};
use crate::fingering::stopped_pitch;
use crate::{Direction, Legato, Neck};

/// The finger rests on a ringing string for 20 to 60 ms before it plucks it again (Erkut et al.,
/// section 3), and for less of that the quicker the notes come.
const CONTACT_SECONDS: (f64, f64) = (0.02, 0.04);
const CONTACT_SHARE: f64 = 0.25;
/// By this long after a damp the string is still, and the left finger can leave it unheard.
const LIFT_SECONDS: f64 = 0.25;
/// A slur or slide carries on from a note that was written to end no longer ago than this.
const SLUR_GAP_SECONDS: f64 = 0.15;
/// A controller's steps of pitch are joined by glides of this length.
const BEND_STEP_SECONDS: f32 = 0.008;
/// The rate of vibrato, and its depth for a wide one and for a modulation wheel at its top.
const VIBRATO_HERTZ: f32 = 5.0;
const VIBRATO_CENTS: f32 = 50.0;
const PALM_MUTE: f32 = 0.7;
/// The share of a rasgueado's stroke in which the nail crosses the strings.
const CROSSING_SHARE: f64 = 0.4;

/// The settings of a string that nothing has been done to.
const AT_REST: [Do; 11] = [
    Do::Fret(0.0),
    Do::Bend { semitones: 0.0, seconds: 0.0 },
    Do::Vibrato { hertz: VIBRATO_HERTZ, cents: 0.0 },
    Do::Pizzicato(0.0),
    Do::VibratoTwoWay(false),
    Do::Amplitude(1.0),
    Do::LoopShape(1.0),
    Do::PluckShape(0.0),
    Do::Direction(tirando_guitar::Direction::Down),
    Do::Stroke(Stroke::Tirando),
    Do::Touch(Touch::Ordinary),
];

pub(super) fn play_all(part: &[Played], neck: &Neck, one_volume: bool, commands: &mut Commands) {
    for string in 1..=neck.tuning().len() as u8 {
        let notes: Vec<&Played> =
            part.iter().filter(|note| note.fingered.string == string).collect();
        let place = Do::PluckPoint(0.0);
        let mut hands = Hands { string, neck, one_volume, settings: AT_REST, place, commands };
        for (index, note) in notes.iter().enumerate() {
            if hands.commands.is_full() {
                return;
            }
            let before = index.checked_sub(1).map(|index| notes[index]);
            hands.play(note, before, notes.get(index + 1).copied());
        }
    }
}

struct Hands<'a> {
    string: u8,
    neck: &'a Neck,
    one_volume: bool,
    settings: [Do; AT_REST.len()],
    /// Where the string is plucked, which two commands can set.
    place: Do,
    commands: &'a mut Commands,
}

impl Hands<'_> {
    fn play(&mut self, played: &Played, before: Option<&Played>, next: Option<&Played>) {
        let taken = next.map_or(f64::INFINITY, |next| next.onset);
        let stopped = played.release.min(taken);
        let carried = before.and_then(|before| legato(before, played).zip(Some(before)));
        self.prepare(played, carried.is_some());
        match carried {
            Some((legato, before)) => self.carry_on(played, before, legato),
            None => self.attack(played, stopped),
        }
        self.express(played, stopped);
        if let Some(frets) = played.note().techniques.slide_out {
            self.slide(played, self.fret(played, frets), played.onset, stopped);
        }
        match next {
            Some(next) if legato(played, next).is_some() => {}
            Some(next) if played.release > taken - CONTACT_SECONDS.1 => {
                let lead = (CONTACT_SHARE * (taken - played.onset)).min(CONTACT_SECONDS.1);
                if lead >= CONTACT_SECONDS.0 && next.attack == Attack::Alone {
                    self.send(taken - lead, Do::Contact);
                }
            }
            _ if stopped.is_finite() => self.stop(stopped, taken),
            _ => {}
        }
    }

    /// Sends the settings that the note starts with.
    fn prepare(&mut self, played: &Played, carried: bool) {
        let (note, at) = (played.note(), played.onset);
        let marks = &note.techniques;
        let nails = matches!(played.attack, Attack::Strokes(_)).then_some(Touch::Nail);
        let mute = if marks.dead { 1.0 } else { f32::from(marks.palm_mute) * PALM_MUTE };
        self.set(at, Do::Pizzicato(mute));
        self.set(at, Do::Stroke(marks.stroke.unwrap_or_default()));
        self.set(at, Do::Touch(nails.or(marks.touch).unwrap_or_default()));
        self.set(
            at,
            Do::Direction(match played.direction {
                Direction::Down => tirando_guitar::Direction::Down,
                Direction::Up => tirando_guitar::Direction::Up,
            }),
        );
        if played.brightness_db != 0.0 {
            let shape = pluck_shape_from_db(played.brightness_db.into());
            self.set(at, Do::PluckShape(within(shape, -1.0, 1.0)));
        }
        let position = marks.position.unwrap_or_default();
        let place = match position {
            Position::Ordinary => Do::PluckPoint(within(played.pluck_point, 0.0, 1.0)),
            marked => Do::Position(marked),
        };
        if replace(&mut self.place, place) != place {
            self.send(at, place);
        }
        self.bend(
            played,
            at,
            note.bend.at(note.start),
            if carried { BEND_STEP_SECONDS } else { 0.0 },
        );
    }

    fn attack(&mut self, played: &Played, stopped: f64) {
        let (note, at) = (played.note(), played.onset);
        let marks = &note.techniques;
        let muted =
            steps(&note.volume, note.start, note.sounds_until()).all(|(_, gain)| gain == 0.0);
        let gain = if muted { 0.0 } else { played.dynamics() };
        let pluck = Do::Pluck { gain: Some(gain), wavetable: None };
        if marks.legato == Some(Legato::Slur) && note.string.is_some() && played.fingered.fret > 0 {
            self.send(at, Do::Dynamics(gain));
            return self.move_finger(at, self.fret(played, 0), Do::Hammer);
        }
        self.set(at, Do::Fret(self.fret(played, marks.slide_in.unwrap_or(0))));
        if let Some(harmonic) = marks.harmonic {
            self.send(at, Do::Harmonic(harmonic.node_fret()));
        }
        match (played.attack, marks.tremolo_hertz) {
            _ if marks.dead && marks.golpe => {}
            (Attack::Together, _) => self.send(at, Do::Dynamics(gain)),
            (Attack::Strokes(down), _) => {
                let each = rasgueado_seconds(played) / f64::from(RASGUEADO_STROKES);
                for stroke in 0..RASGUEADO_STROKES {
                    let share = if stroke + 1 < RASGUEADO_STROKES { down } else { 1.0 - down };
                    self.send(at + each * (f64::from(stroke) + CROSSING_SHARE * share), pluck);
                }
            }
            (Attack::Alone, Some(hertz)) => {
                let hertz = within(hertz, 0.1, 100.0);
                // Short of the end, where one more pluck would fall.
                let seconds = (note.end - note.start).min(stopped - at) as f32 - 0.5 / hertz;
                self.send(at, Do::Dynamics(gain));
                self.send(at, Do::Tremolo { hertz, seconds: within(seconds, 0.001, 3600.0) });
            }
            (Attack::Alone, None) if marks.snap => {
                self.send(at, Do::Dynamics(gain));
                self.send(at, Do::Snap(1.0));
            }
            (Attack::Alone, None) => self.send(at, pluck),
        }
        if let Some(frets) = marks.slide_in {
            let seconds = slide_seconds(f32::from(frets), played.held.min(stopped) - at);
            let slide = |fret| Do::Slide { fret, seconds: within(seconds as f32, 0.0, 1.0) };
            self.move_finger(at, self.fret(played, 0), slide);
        }
    }

    /// Sounds the note with the left hand alone.
    fn carry_on(&mut self, played: &Played, before: &Played, legato: Legato) {
        let fret = self.fret(played, 0);
        if legato == Legato::Slide {
            return self.slide(before, fret, before.onset, played.onset);
        }
        self.send(played.onset, Do::Dynamics(played.dynamics()));
        let rises = played.fingered.fret > before.fingered.fret;
        self.move_finger(played.onset, fret, if rises { Do::Hammer } else { Do::Pull });
    }

    /// Slides from a note to a fret, so as to arrive when its time is up.
    fn slide(&mut self, from: &Played, fret: f32, since: f64, arrival: f64) {
        let seconds = slide_seconds(fret - self.fret(from, 0), arrival - since);
        let slide = |fret| Do::Slide { fret, seconds: within(seconds as f32, 0.0, 1.0) };
        self.move_finger(arrival - seconds, fret, slide);
    }

    /// Follows the note's curves for as long as it is held. After that they belong to other notes.
    fn express(&mut self, played: &Played, stopped: f64) {
        let note = played.note();
        let late = played.onset - note.start;
        let until = note.sounds_until().min(stopped - late);
        for change in changes(&note.bend, note.start, until) {
            let seconds = change.seconds.max(BEND_STEP_SECONDS);
            self.bend(played, change.start + late, change.value, seconds);
        }
        for (at, wheel) in steps(&note.modulation, note.start, until) {
            let cents = within(VIBRATO_CENTS * wheel.max(played.vibrato), 0.0, 1200.0);
            if cents > 0.0 {
                self.set(at + late, Do::VibratoTwoWay(wheel > played.vibrato));
            }
            self.set(at + late, Do::Vibrato { hertz: VIBRATO_HERTZ, cents });
        }
        for (at, brightness) in steps(&note.brightness, note.start, until) {
            self.set(at + late, Do::LoopShape(within(brightness, -1.0, 1.0).exp2()));
        }
        for (at, gain) in steps(&note.volume, note.start, until) {
            if !self.one_volume {
                self.set(at + late, Do::Amplitude(within(gain, 0.0, Command::MAX_AMPLITUDE)));
            }
        }
    }

    /// Damps the string, and leaves it open to answer the others unless it is needed at once.
    fn stop(&mut self, at: f64, taken: f64) {
        self.send(at, Do::Damp);
        if at + 2.0 * LIFT_SECONDS < taken {
            AT_REST[..4].iter().for_each(|&setting| self.set(at + LIFT_SECONDS, setting));
        }
    }

    /// The fret from the nut, this many away from the note's own. A slide stays on the frets.
    fn fret(&self, played: &Played, away: i8) -> f32 {
        let fret = f32::from(played.fingered.fret);
        let moved = (fret + f32::from(away)).clamp(fret.min(1.0), 60.0);
        if moved == 0.0 { 0.0 } else { moved + f32::from(self.neck.capo()) }
    }

    /// The bend also makes up what lies between the note's pitch and its fret's.
    fn bend(&mut self, played: &Played, at: f64, semitones: f32, seconds: f32) {
        let fretted =
            self.neck.open(usize::from(self.string - 1)) + f32::from(played.fingered.fret);
        let semitones = within(semitones + stopped_pitch(played.note()) - fretted, -48.0, 48.0);
        if self.is_new(Do::Bend { semitones, seconds: 0.0 }) {
            self.send(at, Do::Bend { semitones, seconds: within(seconds, 0.0, 600.0) });
        }
    }

    fn move_finger(&mut self, at: f64, fret: f32, gesture: impl Fn(f32) -> Do) {
        self.is_new(Do::Fret(fret));
        self.send(at, gesture(fret));
    }

    fn set(&mut self, at: f64, setting: Do) {
        if self.is_new(setting) {
            self.send(at, setting);
        }
    }

    /// Notes a setting as in force, and says whether it was not before.
    fn is_new(&mut self, setting: Do) -> bool {
        let old =
            self.settings.iter_mut().find(|old| discriminant(&**old) == discriminant(&setting));
        old.is_none_or(|old| replace(old, setting) != setting)
    }

    fn send(&mut self, at: f64, command: Do) {
        self.commands.send(at, Command::String(self.string, command));
    }
}

/// How the left hand leads from one note of a string to the next, if it can.
fn legato(before: &Played, played: &Played) -> Option<Legato> {
    let sounds = before.release > played.onset - SLUR_GAP_SECONDS && !before.note().techniques.dead;
    let moves = before.fingered.fret != played.fingered.fret;
    played.note().techniques.legato.filter(|_| sounds && moves)
}

/// A slide takes at most half of its note.
fn slide_seconds(frets: f32, value: f64) -> f64 {
    tirando_hand::fingering::slide_seconds(frets).min(value / 2.0)
}
