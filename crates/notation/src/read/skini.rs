//! SKINI, the text messages of the Synthesis ToolKit: a name, a time, a channel and up to two
//! values on each line. Notes and controllers mean what they do for STK's plucked instruments.

use std::collections::{BTreeSet, HashMap};

use tirando_guitar::tunings;
use tirando_hand::chord::Chord;

use super::midi::{Message, Receiver, strings};
use super::text::{listed, one_line};
use crate::{Direction, Format, Part, ReadError, ReadOptions, Score};

/// STK's messages that mean nothing to a guitar.
const UNPLAYED: &str = "PolyPressure ProgramChange AfterTouch ChannelPressure Clock Undefined \
    SongStart Continue SongStop ActiveSensing SystemReset Breath FootControl Balance NoiseLevel \
    StringDetune BodySize BowPressure BowPosition BowBeta ReedStiffness ReedRestPos \
    FluteEmbouchure LipTension StrikePosition StickHardness TrillDepth TrillSpeed PlayerSkill \
    ShakerInst Maraca Sekere Cabasa Bamboo Waterdrp Tambourn Sleighbl Guiro OpenFile SetPath \
    FilePath Frequency NoteName VocalShape Glottis VoicedUnVoiced Synthesize Silence RndVibAmt \
    VibFreq ExitProgram";

/// The reach of `PitchBend` either way, as in STK's `Voicer`.
const BEND_SEMITONES: f32 = 12.0;
/// The plucks a second of `Strumming`, which is a mandolin's tremolo.
const TREMOLO_HERTZ: f32 = 12.0;
const STRUM_SECONDS: f32 = 0.04;
/// Notes that start within this time are one chord.
const CHORD_SECONDS: f64 = 0.06;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    NoteOn,
    NoteOff,
    ControlChange,
    Control(u8),
    Bend,
    PitchChange,
    PickPosition,
    Damping,
    Tremolo(bool),
    Chord,
    ChordOff,
    Unplayed,
}

fn kind(name: &str) -> Option<Kind> {
    Some(match name.to_ascii_lowercase().as_str() {
        "noteon" => Kind::NoteOn,
        "noteoff" => Kind::NoteOff,
        "controlchange" => Kind::ControlChange,
        "modwheel" | "modulation" | "vibratoamt" => Kind::Control(1),
        "volume" => Kind::Control(7),
        "pan" => Kind::Control(10),
        "expression" => Kind::Control(11),
        "sustain" | "damper" => Kind::Control(64),
        "portamento" => Kind::Control(65),
        "pitchbend" | "pitchwheel" => Kind::Bend,
        "pitchchange" => Kind::PitchChange,
        "pickposition" => Kind::PickPosition,
        "stringdamping" => Kind::Damping,
        "strumming" => Kind::Tremolo(true),
        "notstrumming" => Kind::Tremolo(false),
        "chord" => Kind::Chord,
        "chordoff" => Kind::ChordOff,
        _ if UNPLAYED.split(' ').any(|known| known.eq_ignore_ascii_case(name)) => Kind::Unplayed,
        _ => return None,
    })
}

/// A line's fields, up to its comment.
fn fields(line: &str) -> Vec<&str> {
    let line = line.split(['/', '#']).next().unwrap_or_default();
    // Commas part the fields only where spaces do not; among spaces, one may be a decimal comma.
    let spaced = line.split_whitespace().nth(2).is_some() && !line.contains(", ");
    let parts =
        |c: char| c.is_whitespace() || c == ';' || c == ',' && !spaced && !line.contains(';');
    let fields = line.split(parts).map(|field| field.trim_matches(['"', ',']));
    fields.filter(|field| !field.is_empty()).take(8).collect()
}

fn number(field: &str) -> Option<f64> {
    field.replace(',', ".").parse().ok()
}

pub(super) fn is_message(line: &str) -> bool {
    matches!(fields(line)[..], [name, time, channel, ..]
        if number(time.trim_start_matches('=')).and(number(channel)).and(kind(name)).is_some())
}

/// How one channel plays.
#[derive(Default)]
struct Hand {
    number: u8,
    key: f32,
    pluck_point: Option<f32>,
    damped: bool,
    tremolo: bool,
    chord: Vec<f32>,
}

#[derive(Default)]
struct Reader {
    now: f64,
    receiver: Receiver,
    hands: HashMap<i64, Hand>,
    unplayed: BTreeSet<String>,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Score, ReadError> {
    let mut reader = Reader::default();
    reader.receiver.interpreter.set_bend_range(BEND_SEMITONES);
    let mut in_comment = false;
    for (index, line) in text.lines().enumerate() {
        // STK knows only comments of one line, but people write them as in C.
        let commented = in_comment && !is_message(line);
        in_comment = (commented || line.contains("/*")) && !line.contains("*/");
        let fields = fields(line);
        if !commented && !fields.is_empty() {
            reader.line(&fields, index + 1)?;
        }
    }
    let mut heard = reader.receiver.finish(reader.now, 0.0);
    // Scores for one voice often leave a note to be cut off by the next.
    let starts: Vec<f64> = heard.iter().map(|heard| heard.note.start).collect();
    for note in heard.iter_mut().filter(|heard| !heard.released).map(|heard| &mut heard.note) {
        let next = starts.get(starts.partition_point(|&start| start < note.start + CHORD_SECONDS));
        note.end = next.map_or(note.end, |next| next.min(note.end));
        note.techniques.let_ring = true;
    }
    let mut score =
        Score::new(vec![Part::new(heard.into_iter().map(|heard| heard.note).collect())]);
    if options.channel_per_string {
        let channels: HashMap<_, _> =
            reader.hands.iter().map(|(&c, hand)| (hand.number, c)).collect();
        for note in &mut score.parts[0].notes {
            note.voice = (channels[&(note.voice as u8)] - 1).rem_euclid(16) as u16;
        }
        strings::from_channels(&mut score, &[]);
    }
    if !reader.unplayed.is_empty() {
        score.warnings.push(format!("not played: {}", listed(&Vec::from_iter(reader.unplayed))));
    }
    Ok(score)
}

impl Reader {
    fn line(&mut self, fields: &[&str], line: usize) -> Result<(), ReadError> {
        let damaged = |cause| ReadError::damaged(Format::Skini, format!("line {line}"), cause);
        let quoted = |field| format!("\"{}\"", one_line(field).unwrap_or_default());
        let field = |index: usize, what: &str| {
            fields.get(index).copied().ok_or_else(|| damaged(format!("{what} is missing")))
        };
        let within = |field: &str, what: &str, most: f64| {
            let wrong = || format!("\"{}\" cannot be {what}", one_line(field).unwrap_or_default());
            number(field).filter(|n| (0.0..=most).contains(n)).ok_or_else(|| damaged(wrong()))
        };
        let value =
            |index, what| Ok::<_, ReadError>(within(field(index, what)?, what, 128.0)? as f32);

        let mut kind = kind(fields[0])
            .ok_or_else(|| damaged(format!("{} is no SKINI message", quoted(fields[0]))))?;
        let time = field(1, "the time")?;
        let seconds = within(time.trim_start_matches('='), "a time", 1e15)?;
        self.now = if time.starts_with('=') { seconds.max(self.now) } else { self.now + seconds };
        let channel = within(field(2, "the channel")?.trim_start_matches('-'), "a channel", 1e15)?;
        let number = u8::try_from(self.hands.len());
        let hand = match self.hands.entry(channel as i64) {
            std::collections::hash_map::Entry::Occupied(hand) => hand.into_mut(),
            new => {
                let number = number.map_err(|_| ReadError::limit("the number of channels", 256))?;
                self.receiver.interpreter.set_percussion(number, false);
                new.or_insert(Hand { number, ..Hand::default() })
            }
        };

        let mut first = 3;
        if kind == Kind::ControlChange {
            first = 4;
            kind = match within(field(3, "the controller")?, "a controller", 1e6)? as u32 {
                4 => Kind::PickPosition,
                11 => Kind::Damping,
                number @ (7 | 10 | 64 | 65) => Kind::Control(number as u8),
                1090 => Kind::Tremolo(value(4, "a value")? > 0.0),
                number => {
                    self.unplayed.insert(format!("controller {number}"));
                    return Ok(());
                }
            };
        }
        let (now, receiver, channel) = (self.now, &mut self.receiver, hand.number);
        let mut send = |message| receiver.send(now, 0, channel, message);
        match kind {
            Kind::NoteOff => send(Message::Key { key: value(3, "a pitch")?, velocity: 0.0 })?,
            Kind::NoteOn => {
                hand.key = value(3, "a pitch")?;
                hand.pluck(receiver, now, &[hand.key], value(4, "a velocity")?)?;
            }
            Kind::Chord | Kind::ChordOff => {
                for key in hand.chord.drain(..) {
                    send(Message::Key { key, velocity: 0.0 })?;
                }
                if kind == Kind::Chord {
                    let name = field(4, "the chord's name")?;
                    hand.chord = chord(name)
                        .ok_or_else(|| damaged(format!("{} is no chord", quoted(name))))?;
                    hand.pluck(receiver, now, &hand.chord, value(3, "a velocity")?)?;
                }
            }
            Kind::Control(number) => {
                send(Message::Control { number, value: value(first, "a value")?.min(127.0) })?;
            }
            Kind::Bend => send(Message::Wheel(value(3, "a bend")? / 64.0 - 1.0))?,
            Kind::PitchChange => {
                send(Message::Wheel((value(3, "a pitch")? - hand.key) / BEND_SEMITONES))?
            }
            // STK gives the point from either end of the string, which sounds the same.
            Kind::PickPosition => {
                let share = value(first, "a value")? / 128.0;
                hand.pluck_point = Some(share.min(1.0 - share).max(0.02));
            }
            // It is the loop's gain: low values damp.
            Kind::Damping => hand.damped = value(first, "a value")? < 64.0,
            Kind::Tremolo(on) => hand.tremolo = on,
            Kind::Unplayed | Kind::ControlChange => self.unplayed.extend(one_line(fields[0])),
        }
        Ok(())
    }
}

impl Hand {
    fn pluck(
        &self,
        receiver: &mut Receiver,
        now: f64,
        keys: &[f32],
        velocity: f32,
    ) -> Result<(), ReadError> {
        for &key in keys {
            if velocity > 0.0 {
                // STK's voices take a second NoteOn for a new pluck of the same string.
                receiver.send(now, 0, self.number, Message::Key { key, velocity: 0.0 })?;
            }
            receiver.send(
                now,
                0,
                self.number,
                Message::Key { key, velocity: velocity.min(127.0) },
            )?;
            if let Some(note) = receiver.last_note().filter(|_| velocity > 0.0) {
                let marks = &mut note.techniques;
                marks.pluck_point = self.pluck_point;
                marks.palm_mute = self.damped;
                marks.tremolo_hertz = self.tremolo.then_some(TREMOLO_HERTZ);
                marks.strum = (keys.len() > 1).then_some((Direction::Down, STRUM_SECONDS));
            }
        }
        Ok(())
    }
}

/// The pitches of a chord's usual shape, from the lowest.
fn chord(name: &str) -> Option<Vec<f32>> {
    let (root, kind) = name.split_at_checked(1)?;
    let chord: Chord = (root.to_uppercase() + kind).parse().ok()?;
    let mut pitches =
        Vec::from_iter(chord.shape(&tunings::GUITAR, None)?.pitches(&tunings::GUITAR));
    pitches.reverse();
    pitches.dedup();
    Some(pitches)
}
