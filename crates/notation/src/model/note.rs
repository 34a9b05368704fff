//! A note, and how the score says to play it.

use tirando_guitar::{Position, Stroke, Touch};

use super::Curve;

/// One note. Tied notes are one note. Times are seconds from the start of the score.
///
/// ```
/// let mut note = tirando_notation::Note::new(0.0, 1.5, 47.0);
/// note.string = Some(5);
/// note.techniques.vibrato = 0.5;
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// When it starts.
    pub start: f64,
    /// When its written value ends, or its key is released. Never before its start.
    pub end: f64,
    /// When the sustain pedal lets it go, if that is after its end.
    pub pedal_end: Option<f64>,
    /// The pitch that sounds before any bend, as a MIDI number; a fraction is a detuning.
    pub pitch: f32,
    /// Its strength on MIDI's scale, up to 127, with accents and ghost notes counted in.
    /// Mezzoforte, and a score without dynamics, is [`Note::MEZZOFORTE`].
    pub velocity: f32,
    /// Its voice within the part, from 0. In MIDI this is the channel.
    pub voice: u16,
    /// The string that the score gives, 1 being nearest the floor.
    pub string: Option<u8>,
    /// The fret that the score gives, counted from the capo as tablature does. Under a natural
    /// harmonic it is 0, and under an artificial one the fret that is stopped.
    pub fret: Option<u8>,
    /// Semitones added to the pitch.
    pub bend: Curve,
    /// A factor on the amplitude: MIDI's volume and expression together. 1 is their default.
    pub volume: Curve,
    /// From left (-1) to right (1).
    pub pan: Curve,
    /// The depth of vibrato that MIDI's modulation or pressure asks for. 1 is the whole wheel at its
    /// usual range, 50 cents; a file may widen the range.
    pub modulation: Curve,
    /// How long the high partials ring, from -1 (half as long) to 1 (twice as long): MIDI's CC 74.
    pub brightness: Curve,
    /// How it is played.
    pub techniques: Techniques,
    /// Tells `tirando-score` the track and the amplifier of a fingered note.
    #[doc(hidden)]
    pub role: usize,
    /// The MIDI bank that its part's program is taken from. 0 is General MIDI's.
    pub(crate) bank: u8,
}

impl Note {
    /// The velocity at which an instrument plays as it was recorded.
    pub const MEZZOFORTE: f32 = 96.0;

    /// The voice of the notes that are made from chord names. A fingering
    /// for another tuning, or with a transposition, replaces them with new shapes.
    #[doc(hidden)]
    pub const CHORD_VOICE: u16 = u16::MAX;

    /// A plain note, mezzoforte, on any string.
    pub fn new(start: f64, end: f64, pitch: f32) -> Self {
        Self {
            start,
            end,
            pedal_end: None,
            pitch,
            velocity: Self::MEZZOFORTE,
            voice: 0,
            string: None,
            fret: None,
            bend: Curve::constant(0.0),
            volume: Curve::constant(1.0),
            pan: Curve::constant(0.0),
            modulation: Curve::constant(0.0),
            brightness: Curve::constant(0.0),
            techniques: Techniques::default(),
            role: 0,
            bank: 0,
        }
    }

    pub(crate) fn curves_mut(&mut self) -> [&mut Curve; 5] {
        [
            &mut self.bend,
            &mut self.volume,
            &mut self.pan,
            &mut self.modulation,
            &mut self.brightness,
        ]
    }

    /// Its end, or the pedal's if that is later.
    pub fn sounds_until(&self) -> f64 {
        self.pedal_end.map_or(self.end, |pedal_end| pedal_end.max(self.end))
    }
}

/// The marks on a note. The default is a plain pluck.
///
/// Grace notes, trills and other ornaments are not here: a reader writes them out as notes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Techniques {
    /// The left hand alone sounds it, on the string of the note before it in its voice.
    pub legato: Option<Legato>,
    /// It is slid into from this many frets away; a negative number is from below.
    pub slide_in: Option<i8>,
    /// It slides this many frets as it ends; a negative number is down. In a shift slide this
    /// leads to the next note, which is plucked.
    pub slide_out: Option<i8>,
    /// It is a harmonic. The note's pitch is the one that sounds.
    pub harmonic: Option<Harmonic>,
    /// The depth of its vibrato: 0 is none, 0.5 ordinary, 1 wide.
    pub vibrato: f32,
    /// It is plucked again and again, this many times a second.
    pub tremolo_hertz: Option<f32>,
    /// It rings past its end, until its string is needed.
    pub let_ring: bool,
    /// It is stopped early, and must not ring on. The note's end is still the written one.
    pub staccato: bool,
    /// The side of the hand mutes it: a palm mute, or the classical pizzicato.
    pub palm_mute: bool,
    /// The left hand mutes it to a click: the `x` of tablature.
    pub dead: bool,
    /// The string snaps against the frets: Bartók pizzicato, slap or pop.
    pub snap: bool,
    /// Its chord is struck in one stroke, in this direction, over this many seconds. All notes of
    /// the chord carry the mark and the same start.
    pub strum: Option<(Direction, f32)>,
    /// Its chord is played rasgueado. All notes of the chord carry the mark.
    pub rasgueado: bool,
    /// Its chord is struck at the bridge with the thumb. All notes of the chord carry the mark.
    pub tambora: bool,
    /// The top plate is tapped as it starts. With `dead`, the tap is all that sounds.
    pub golpe: bool,
    /// Free or rest stroke, if the score says.
    pub stroke: Option<Stroke>,
    /// What plucks it, if the score says.
    pub touch: Option<Touch>,
    /// Where it is plucked, if the score says.
    pub position: Option<Position>,
    /// The same more exactly, as a share of the string's length from the bridge.
    pub pluck_point: Option<f32>,
}

/// How the left hand sounds a note without a pluck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Legato {
    /// A hammer-on if the note is higher than the one before, a pull-off if it is lower. A tapped
    /// note may have none before it.
    Slur,
    /// A slide from the note before, which arrives at this note's start.
    Slide,
}

/// A harmonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Harmonic {
    /// The partial that sounds: 2 at the twelfth fret, 3 at the seventh, 4 at the fifth.
    pub partial: u8,
    /// Whether the string is open, not stopped.
    pub natural: bool,
}

impl Harmonic {
    /// A harmonic of an open string, or of a stopped one.
    pub const fn new(partial: u8, natural: bool) -> Self {
        Self { partial, natural }
    }

    /// How far it sounds above the open or stopped string, to the nearest semitone.
    pub fn semitones(self) -> f32 {
        (12.0 * f32::from(self.partial.max(1)).log2()).round()
    }

    /// The node nearest the nut, in frets from the open or stopped one.
    pub fn node_fret(self) -> f32 {
        let partial = f32::from(self.partial.max(2));
        12.0 * (partial / (partial - 1.0)).log2()
    }
}

/// The way that the hand moves over the strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Towards the floor: the bass string sounds first.
    Down,
    /// Away from the floor: the treble string sounds first.
    Up,
}
