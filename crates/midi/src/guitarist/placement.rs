//! Chooses a string for a new note, and moves the sounding notes out of its way.

use tirando_guitar::{Command, StringCommand};
use tirando_hand::fingering::shape::{Strings, stopping_cost};

use super::search::{self, MAX_NOTES, Origin, REACH_FRETS, Request, frets_off_neck};
use super::technique::Attack;
use super::voice::{Hold, Key};
use super::{Guitarist, Out, PlayMode, on_string};

/// After a pause this long, the hand starts again from the lowest position.
const PAUSE_SECONDS: f64 = 2.0;
/// A key that overlaps one other key, at most this far away, continues a legato line.
const STEP_SEMITONES: f32 = 2.5;
/// Moving a note that has been held while others changed, or one that only a pedal holds.
const COST_OF_MOVING: f32 = 1.0;
const COST_OF_LEAVING_FORCED: f32 = 10_000.0;
/// A repeated note prefers its string.
const COST_OF_REPEATING: f32 = -3.0;
/// With more keys than strings, a doubled inner note gives way first, and an outer voice last.
const COST_OF_OMITTING_UNDOUBLED: f32 = 200.0;
const COST_OF_OMITTING_NEW: f32 = 2000.0;
const COST_OF_OMITTING_OUTER: f32 = 100_000.0;
/// The natural harmonics 2 to 4: the semitones that each adds, and the fret that is touched.
const HARMONICS: [(f32, f32); 3] = [(12.0, 12.0), (19.0, 7.0), (24.0, 5.0)];

/// Where a note is played.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub string: usize,
    /// The pitch of the stopped string.
    pub pitch: f32,
    /// The fret that is touched for a harmonic.
    pub touch: Option<f32>,
}

impl Guitarist {
    /// The pitch that a key sounds. Keys are shapes, so a capo raises them.
    pub(super) fn pitch(&self, key: Key) -> f32 {
        f32::from(key.number) + f32::from(self.neck.capo)
    }

    /// The fret of a pitch on a string, counted from the capo. It may be off the neck.
    pub(super) fn fret(&self, string: usize, pitch: f32) -> f32 {
        pitch - self.neck.open(string)
    }

    pub(super) fn is_on_neck(&self, string: usize, pitch: f32) -> bool {
        frets_off_neck(&self.neck, self.fret(string, pitch)) == 0.0
    }

    /// Stops a string at a pitch. Off the neck, the string is retuned instead.
    pub(super) fn stop(&mut self, string: usize, pitch: f32, out: Out) {
        let (open, offset) = (self.neck.tuning()[string], self.tuning_offset(string));
        let mut send = on_string(string, out);
        self.voices[string].set_transposition(offset, &mut send);
        send(if self.is_on_neck(string, pitch) {
            StringCommand::Fret(pitch - open)
        } else {
            StringCommand::Pitch((pitch - offset).clamp(0.0, 127.0))
        });
    }

    /// The string that a key must take, if its channel or the player has chosen one.
    pub(super) fn given_string(&self, key: Key) -> Option<usize> {
        let forced = self.forced_string.filter(|&string| {
            self.neck.strings().contains(&string) && self.is_on_neck(string, self.pitch(key))
        });
        self.interpreter.string(key.channel, self.neck.tuning().len()).or(forced)
    }

    /// Finds the place for a note, and frees its string. None if the note has to be left out.
    pub(super) fn make_room(&mut self, key: Key, given: Option<usize>, out: Out) -> Option<Place> {
        let pitch = self.pitch(key);
        if self.technique.attack == Attack::Harmonic
            && let Some(place) = self.place_harmonic(pitch, given)
        {
            return Some(place);
        }
        let string = match given {
            Some(string) => string,
            None => self.refinger(pitch, out)?,
        };
        Some(Place { string, pitch, touch: None })
    }

    /// The easiest natural or artificial harmonic on a string whose key is not down.
    fn place_harmonic(&self, pitch: f32, given: Option<usize>) -> Option<Place> {
        let is_usable = |&string: &usize| {
            given.map_or(self.voices[string].hold != Hold::Key, |given| given == string)
        };
        let places = self.neck.strings().filter(is_usable).map(|string| {
            let natural = HARMONICS.into_iter().find(|it| it.0 == self.fret(string, pitch));
            let (semitones, touch) = natural.unwrap_or(HARMONICS[0]);
            Place { string, pitch: pitch - semitones, touch: Some(touch) }
        });
        let cost =
            |it: &Place| stopping_cost(it.string, self.fret(it.string, it.pitch) as u8, &self.neck);
        let possible = places.filter(|place| self.is_on_neck(place.string, place.pitch));
        possible.min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// Fingers the held notes and a new pitch as one shape, and returns the new note's string.
    fn refinger(&mut self, pitch: f32, out: Out) -> Option<usize> {
        let is_legato = self.continues_line(pitch);
        if is_legato {
            self.settle();
        } else if self.held().next().is_none()
            && self.seconds_since(self.released_at) > PAUSE_SECONDS
        {
            self.origin = Origin::default();
        }
        let (mut requests, count) = self.requests(pitch, is_legato);
        let requests = &mut requests[..count];
        let weights = self.style.weights(&self.neck);
        let solution =
            search::solve(requests, &self.neck, weights, self.origin, self.forced_position);
        let new = requests.iter().position(|request| request.string.is_none())?;
        let string = solution.strings[new]?;
        self.position = solution.position;

        let (mut placed, mut moved): (Strings, Strings) = (0, 0);
        for (index, target) in solution.strings.into_iter().enumerate().take(count) {
            let Some(current) = requests[index].string else { continue };
            let Some(target) = target else {
                self.damp(current, out);
                continue;
            };
            placed |= 1 << target;
            moved |= self.swap(current, target, out);
            for other in requests[index + 1..].iter_mut().filter(|it| it.string == Some(target)) {
                other.string = Some(current);
            }
        }
        moved |= self.vacate(string, pitch, placed, out);
        for other in self.neck.strings().filter(|&other| other != string && moved & 1 << other != 0)
        {
            if self.voices[other].hold != Hold::Free {
                self.stop(other, self.voices[other].pitch, out);
            }
        }
        Some(string)
    }

    /// Whether the one key that is down is about to be released, as in a scale played legato.
    fn continues_line(&self, pitch: f32) -> bool {
        let mut held = self.held().map(|string| &self.voices[string]);
        let (Some(voice), None) = (held.next(), held.next()) else { return false };
        let is_step = (0.5..=STEP_SEMITONES).contains(&(voice.pitch - pitch).abs());
        self.play_mode == PlayMode::Solo || is_step && !self.starts_chord_with(voice)
    }

    /// The new note, and the held ones unless it is placed alone, sorted by pitch.
    fn requests(&self, pitch: f32, is_alone: bool) -> ([Request; MAX_NOTES], usize) {
        let (mut requests, mut count) = ([Request { pitch, ..Request::default() }; MAX_NOTES], 1);
        for string in self.held().filter(|_| !is_alone) {
            let (voice, request) = (&self.voices[string], &mut requests[count]);
            request.pitch = voice.pitch;
            request.string = Some(string);
            let is_forced = self.forced_string == Some(string);
            let moving = if is_forced { COST_OF_LEAVING_FORCED } else { COST_OF_MOVING };
            request.string_costs.fill(moving * f32::from(is_forced || voice.is_settled));
            request.string_costs[string] = 0.0;
            count += 1;
        }
        if count == 1 {
            for (cost, voice) in requests[0].string_costs.iter_mut().zip(&self.voices) {
                if voice.order > 0 && voice.pitch == pitch && self.origin.note.is_some() {
                    *cost = COST_OF_REPEATING;
                } else if voice.hold == Hold::Pedal {
                    *cost = COST_OF_MOVING;
                }
            }
        }
        requests[..count].sort_unstable_by(|a, b| a.pitch.total_cmp(&b.pitch));
        let pitches = requests.map(|request| request.pitch);
        for (index, request) in requests[..count].iter_mut().enumerate() {
            let octaves = pitches[..count].iter().filter(|&it| (it - request.pitch) % 12.0 == 0.0);
            request.omission_cost = COST_OF_OMITTING_UNDOUBLED * f32::from(octaves.count() == 1)
                + COST_OF_OMITTING_NEW * f32::from(request.string.is_none())
                + COST_OF_OMITTING_OUTER * f32::from(index == 0 || index + 1 == count);
        }
        (requests, count)
    }

    /// Lets a note that is still ringing on a string continue on another, outside `placed`: a free
    /// one, or else that of the oldest note under the pedal. Returns the strings that changed.
    fn vacate(&mut self, string: usize, new_pitch: f32, placed: Strings, out: Out) -> Strings {
        let is_repeated = |other: usize| self.voices[other].pitch == new_pitch;
        let ringing = &self.voices[string];
        let twin =
            self.neck.strings().find(|&s| self.voices[s].hold == Hold::Pedal && is_repeated(s));
        if twin.is_none() && (ringing.hold == Hold::Free || self.play_mode == PlayMode::Solo) {
            return 0;
        }
        let rank = |&other: &usize| {
            let voice = &self.voices[other];
            let is_free = voice.hold == Hold::Free;
            let distance = if is_free { other.abs_diff(string) as u64 } else { voice.order };
            (voice.hold, is_free && !self.is_on_neck(other, ringing.pitch), distance)
        };
        let others = self.neck.strings().filter(|other| placed & 1 << other == 0);
        twin.or(others.min_by_key(rank)).map_or(0, |other| self.swap(string, other, out))
    }

    /// Exchanges the notes of two strings. Returns the strings that changed.
    fn swap(&mut self, first: usize, second: usize, out: Out) -> Strings {
        if first == second {
            return 0;
        }
        self.voices.swap(first, second);
        out(Command::Swap { first: first as u8 + 1, second: second as u8 + 1 });
        1 << first | 1 << second
    }

    /// Makes the newest note the one that the hand comes from, and the held notes prefer to stay.
    pub(super) fn settle(&mut self) {
        let newest = self.neck.strings().max_by_key(|&string| self.voices[string].order);
        let Some(string) = newest.filter(|&it| self.is_on_neck(it, self.voices[it].pitch)) else {
            return;
        };
        let fret = self.fret(string, self.voices[string].pitch) as u8;
        if fret > 0 {
            // A slur or a slide may have taken the finger out of the position.
            self.position =
                self.position.clamp(fret.saturating_sub(REACH_FRETS + 1).max(1), fret + 1);
        }
        self.origin = Origin { position: self.position, note: Some((string, fret)) };
        self.voices.iter_mut().for_each(|voice| voice.is_settled = true);
    }
}
