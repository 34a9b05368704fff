//! Chooses the instrument and the amplifier for each part, from its program, name and tuning.

use tirando_guitar::{Amp, Instrument, tunings};
use tirando_notation::internal::{Patch, has_word};

use crate::Part;

/// D2. A part that is only called "Bass" may be the lower voice of a solo, unless it goes below this.
const LOWEST_GUITAR_PITCH: f32 = 38.0;

/// A built-in instrument, and the amplifier that it is played through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Choice {
    pub instrument: &'static str,
    pub amp: Amp,
}

impl Choice {
    /// An amplifier that is named for all tracks goes to those with the highest priority: to electric
    /// guitars before acoustic ones, and to those before basses.
    pub fn amp_priority(self) -> u8 {
        if self.is_bass() {
            0
        } else if self.is_electric_guitar() {
            2
        } else {
            1
        }
    }

    pub fn is_bass(self) -> bool {
        self.instrument == BASS.instrument
    }

    fn is_electric_guitar(self) -> bool {
        self == electric(self.amp)
    }

    /// What this part sounds like on an instrument that the user chose. That is judged by its tuning
    /// and its pickups, so that an instrument file counts as the built-in one of its kind.
    pub fn played_on(self, instrument: &Instrument) -> Self {
        let tuning = instrument.tuning();
        let has_pickups = instrument.pickups.is_some();
        if tunings::is_bass(&tuning) {
            if has_pickups { BASS } else { BASS.through(Amp::None) }
        } else if has_pickups {
            if self.is_electric_guitar() { self } else { electric(Amp::Clean) }
        } else if tunings::is_ukulele(&tuning) {
            UKULELE
        } else if instrument.strings.iter().any(|string| string.double_semitones.is_some()) {
            TWELVE_STRING
        } else if instrument.pluck.plectrum {
            STEEL
        } else {
            CLASSICAL
        }
    }

    /// The nearest sound of a MIDI synthesizer.
    pub fn patch(self) -> Patch {
        /// In Roland's GS this bank has a ukulele for the nylon guitar, and a twelve-string for the steel.
        const VARIATION_BANK: u8 = 8;
        let (bank, program) = match (self.through(Amp::None), self.amp) {
            _ if self.is_bass() => (0, 33),
            (_, Amp::Lead) => (0, 30),
            (_, Amp::Crunch) => (0, 29),
            (TWELVE_STRING, _) => (VARIATION_BANK, 25),
            (STEEL, _) => (0, 25),
            (UKULELE, _) => (VARIATION_BANK, 24),
            (CLASSICAL, _) => (0, 24),
            _ => (0, 27),
        };
        Patch { bank, program }
    }

    /// What to call a track that has no name.
    pub fn track_name(self) -> &'static str {
        match self.through(Amp::None) {
            UKULELE => "Ukulele",
            TWELVE_STRING => "12-string guitar",
            _ if self.is_bass() => "Bass",
            _ => "Guitar",
        }
    }

    /// The same part through another amplifier. A guitar amplifier asks for an electric guitar.
    pub fn through(self, amp: Amp) -> Self {
        if self == BASS || matches!(amp, Amp::None | Amp::Bass) {
            Self { amp, ..self }
        } else {
            electric(amp)
        }
    }
}

const fn acoustic(instrument: &'static str) -> Choice {
    Choice { instrument, amp: Amp::None }
}

const fn electric(amp: Amp) -> Choice {
    Choice { instrument: "electric", amp }
}

pub(super) const CLASSICAL: Choice = acoustic("classical");
const STEEL: Choice = acoustic("steel");
const UKULELE: Choice = acoustic("ukulele");
pub(super) const TWELVE_STRING: Choice = acoustic("twelve-string");
const BASS: Choice = Choice { instrument: "bass", amp: Amp::Bass };

/// Words in a part's name. The first row that has one counts.
const NAMES: [(&str, Choice); 7] = [
    ("ukulele ukelele uke", UKULELE),
    ("distortion distorted dist", electric(Amp::Lead)),
    ("overdrive overdriven crunch", electric(Amp::Crunch)),
    ("nylon classical classic spanish flamenco", CLASSICAL),
    ("steel acoustic folk western", STEEL),
    ("electric clean jazz eléctrica électrique elettrica", electric(Amp::Clean)),
    ("", CLASSICAL),
];
const GUITAR_WORDS: &str =
    "guitar guitars gtr gt guit git guitarra guitare gitarre chitarra violão";
const BASS_WORDS: &str = "bass bajo basse baixo";

/// None if the part is for another kind of instrument, such as a voice or a piano.
pub(super) fn choose(part: &Part, program: Option<u8>) -> Option<Choice> {
    let name = part.name.as_deref().unwrap_or_default().to_lowercase();
    let says = |words: &str| says(&name, words);
    let tuning = part.tuning.as_deref().unwrap_or_default();
    let is_ukulele = says(NAMES[0].0) || tunings::is_ukulele(tuning);
    let choice = match program {
        // Program 0, the piano, is also what a file has when nobody chose one.
        None | Some(0 | 24..=31) if tunings::is_bass(tuning) => BASS,
        None | Some(0 | 24 | 25) if is_ukulele => UKULELE,
        None | Some(0) => by_name(part, &name)
            .or((program.is_none() || !tuning.is_empty()).then_some(CLASSICAL))?,
        Some(program) => by_program(program)?,
    };
    let is_doubled =
        part.has_courses || name.contains("12 str") || name.contains("12-str") || says("twelve");
    Some(if is_doubled && (choice == STEEL || choice == CLASSICAL) {
        TWELVE_STRING
    } else {
        choice
    })
}

/// What a General MIDI program, from 0, asks for.
pub(super) fn by_program(program: u8) -> Option<Choice> {
    match program {
        24 => Some(CLASSICAL),
        25 => Some(STEEL),
        26..=28 => Some(electric(Amp::Clean)),
        29 | 31 => Some(electric(Amp::Crunch)),
        30 => Some(electric(Amp::Lead)),
        32..=39 => Some(BASS),
        _ => None,
    }
}

fn says(name: &str, words: &str) -> bool {
    words.split_whitespace().any(|word| has_word(name, word))
}

fn by_name(part: &Part, name: &str) -> Option<Choice> {
    let is_guitar = says(name, GUITAR_WORDS);
    let is_low = || part.notes.iter().any(|note| note.pitch < LOWEST_GUITAR_PITCH);
    if says(name, BASS_WORDS)
        && (name.contains("bass guitar") || says(name, "electric fretless slap") || is_low())
    {
        return Some(BASS);
    }
    // "Jazz" and "Spanish" also stand in titles and in the names of other instruments.
    let is_short =
        name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).count() == 1;
    let mut rows =
        NAMES.iter().filter(|(words, _)| words.is_empty() && is_guitar || says(name, words));
    rows.next().map(|row| row.1).filter(|_| is_guitar || is_short)
}

/// What plays a part for another kind of instrument when there is no sound bank.
pub(super) fn stand_in(part: &Part) -> Choice {
    choose(part, None).filter(|&choice| choice == BASS).unwrap_or(CLASSICAL)
}
