//! From a file of any format to a performance that is ready to render.

mod assign_instruments;
mod band;
mod cabinet;
mod key;
mod mixer;
mod overrides;
mod perform;
mod stems;
mod track;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use tirando_guitar::script::{self, Header, looks_like_script};
use tirando_guitar::{Amp, AmpCommand, Command, Event, Instrument, Renderer, Script, decode_text};

pub use track::{Performer, Track};

use crate::error::{Cause, PieceError, PieceErrorKind};
use crate::mix::backing::Backing;
use crate::mix::balance;
use crate::options::PieceOptions;
use crate::{Bar, CsoundScore, FingeredNote, Fingering, Format, Neck, ReadError, Score, limits};
use band::{Band, Role};

/// Enough of a file to hold the first lines of a script.
const HEAD_BYTES: u64 = 1 << 16;

/// A score or a script, read and ready to play. This is how the `tirando` command opens its input,
/// so the same options give the same samples.
///
/// ```no_run
/// use tirando_score::{Piece, PieceOptions};
///
/// let piece = Piece::open("romance.mid", &PieceOptions::default())?;
/// let frames: Vec<[f32; 2]> = piece.renderer(48_000)?.render_to_end();
/// # Ok::<(), tirando_score::PieceError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// The performance. Its header names the instrument.
    pub script: Script,
    /// The instrument of the guitars for which the header names no other.
    pub instrument: Instrument,
    /// The score's title, if it has one.
    pub title: Option<String>,
    /// The strings and frets of a score's notes. A control script or Csound score has none.
    pub fingering: Option<Fingering>,
    /// The kind of file that it was read from.
    pub format: Option<Format>,
    /// The tracks in order, and who plays each.
    pub tracks: Vec<Track>,
    /// The tempo at the start in quarter notes a minute, if it has bars.
    pub bpm: Option<f64>,
    /// What was left out, assumed or changed, one sentence each, for the user to read.
    pub warnings: Vec<String>,
    path: Option<PathBuf>,
    pub(crate) roles: Vec<Role>,
    pub(crate) backing: Option<Backing>,
}

impl Piece {
    /// Reads a file of any [`Format`]. Paths in a script are relative to the script's folder.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if the file cannot be read. The error names the file.
    pub fn open(path: impl AsRef<Path>, options: &PieceOptions) -> Result<Self, PieceError> {
        let path = path.as_ref();
        let piece = read_file(path).and_then(|bytes| Self::build(&bytes, Some(path), options));
        piece.map_err(PieceError::at(Some(path)))
    }

    /// Reads the content of a file. Paths in a script are relative to the current folder, and the
    /// files that they name are read.
    ///
    /// # Errors
    /// If the content is not a playable score or script, the instrument is not found, or an option
    /// is out of range.
    pub fn read(bytes: &[u8], options: &PieceOptions) -> Result<Self, PieceError> {
        Self::build(bytes, None, options).map_err(PieceError::at(None))
    }

    /// Arranges a score that was read or built already. The options for reading do not apply.
    ///
    /// # Errors
    /// If an instrument is not found, or an option or a note is out of range.
    pub fn from_score(score: &Score, options: &PieceOptions) -> Result<Self, PieceError> {
        let piece =
            options.check().and_then(|()| Self::arrange(score.clone(), options)?.finish(options));
        piece.map_err(PieceError::at(None))
    }

    /// One guitar with no notes, for playing live. It has the instrument, tuning, amplifier, cabinet,
    /// seed, room and length of the options; the others do not apply.
    ///
    /// # Errors
    /// If an option is out of range, the instrument is not found, or the cabinet cannot be read.
    pub fn without_notes(options: &PieceOptions) -> Result<Self, PieceError> {
        let build = || {
            options.check()?;
            let mut script = Script::default();
            let options = &PieceOptions { track_instruments: Vec::new(), ..options.clone() };
            let instrument = overrides::header(&mut script.header, Path::new(""), options)?;
            script.events.extend(
                options.amp.map(|amp| Event::new(0.0, 1, Command::Amp(AmpCommand::Model(amp)))),
            );
            Self::of_script(script, instrument)?.set_surroundings(options)
        };
        build().map_err(PieceError::at(None))
    }

    /// Builds the guitars and the room for a sample rate, and loads the script's sounds. It is fit
    /// for an audio callback, and leaves out what a sound bank plays.
    ///
    /// # Errors
    /// As for [`Renderer::with_instrument`].
    pub fn renderer(&self, rate: u32) -> Result<Renderer, PieceError> {
        Renderer::with_instrument(self.script.clone(), &self.instrument, rate)
            .map_err(|error| PieceError::at(self.path.as_deref())(error.into()))
    }

    /// The bars as they are played. A script has none.
    pub fn bars(&self) -> &[Bar] {
        self.fingering.as_ref().map_or(&[], |fingering| &fingering.bars)
    }

    /// When the last note ends, or the last event of a script. The sound rings on after that.
    pub fn seconds(&self) -> f64 {
        let own = match &self.fingering {
            Some(fingering) => {
                fingering.notes.iter().map(|it| it.note.sounds_until()).fold(0.0, f64::max)
            }
            None => self.script.events.iter().map(|event| event.end_seconds()).fold(0.0, f64::max),
        };
        let backing = self.backing.iter().flat_map(|backing| &backing.tracks);
        backing.filter_map(|(_, messages)| Some(messages.last()?.0)).fold(own, f64::max)
    }

    /// The files that the piece is made from: its own, its instruments', its sounds and its bank.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let header = &self.script.header;
        let own =
            header.instruments.iter().flatten().filter(|name| Instrument::builtin(name).is_none());
        let sounds = self.script.loads.iter().map(|load| load.path.as_path());
        let bank = self.backing.iter().map(|backing| backing.path.as_path());
        let instruments = header.instrument_file().into_iter().chain(own.map(Path::new));
        self.path.as_deref().into_iter().chain(instruments).chain(sounds).chain(bank)
    }

    pub(crate) fn role_of(&self, note: &FingeredNote) -> Option<&Role> {
        self.roles.get(note.note.role)
    }

    fn build(bytes: &[u8], path: Option<&Path>, options: &PieceOptions) -> Result<Self, Cause> {
        options.check()?;
        let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
        let format = Format::detect(bytes);
        let piece = match format {
            Some(Format::ControlScript) => {
                let text = decode_text(bytes);
                let mut header = Header::parse(&text)?;
                let instrument = overrides::header(&mut header, folder, options)?;
                let mut script = Script::parse_for(&text, header, instrument.strings.len())?;
                script.resolve_paths(folder);
                Self::of_script(overrides::events(script, options)?, instrument)?
            }
            Some(Format::Csound) => {
                let mut score = CsoundScore::read(&decode_text(bytes), folder)?;
                let instrument = overrides::header(&mut score.script.header, folder, options)?;
                let piece = Self::of_script(overrides::events(score.script, options)?, instrument)?;
                Self { warnings: score.warnings, ..piece }
            }
            _ => Self::arrange(Score::read(bytes, &options.reading())?, options)?,
        };
        Self { format, path: path.map(Path::to_owned), ..piece }.finish(options)
    }

    fn new(script: Script, instrument: Instrument, tracks: Vec<Track>) -> Self {
        Self {
            script,
            instrument,
            title: None,
            fingering: None,
            format: None,
            tracks,
            bpm: None,
            warnings: Vec::new(),
            path: None,
            roles: Vec::new(),
            backing: None,
        }
    }

    /// A script's tracks are its guitars.
    fn of_script(mut script: Script, instrument: Instrument) -> Result<Self, Cause> {
        let common =
            script.header.instrument.get_or_insert_with(|| Instrument::BUILTIN[0].into()).clone();
        let header = &script.header;
        let track = |guitar: usize| {
            let amp = script.events.iter().find_map(|event| match event.command {
                Command::Amp(AmpCommand::Model(amp)) if usize::from(event.guitar) == guitar => {
                    Some(amp)
                }
                _ => None,
            });
            let own = header.own_instrument(guitar);
            let usual = own.map(|name| Instrument::find(Some(name))).transpose()?;
            let tuning = header
                .tuning(guitar)
                .map_or_else(|| usual.as_ref().unwrap_or(&instrument).tuning(), <[f32]>::to_vec);
            Ok(Track {
                neck: Neck::new(tuning, 0).ok(),
                guitars: vec![guitar as u16],
                players: vec![Performer::Guitar {
                    instrument: own.unwrap_or(&common).into(),
                    amp: amp.unwrap_or(Amp::None),
                }],
                ..Track::new(guitar, None)
            })
        };
        let tracks = (1..=header.guitars).map(track).collect::<Result<_, Cause>>()?;
        Ok(Self::new(script, instrument, tracks))
    }

    fn arrange(score: Score, options: &PieceOptions) -> Result<Self, Cause> {
        let is_cut = options.bars.is_some() || options.repeat.is_some();
        let excerpt = is_cut
            .then(|| score.excerpt(options.bars.as_ref(), options.repeat.unwrap_or(1)))
            .transpose()
            .map_err(|error| match error {
                ReadError::Unsupported(_) => PieceErrorKind::Option.because(error),
                _ => error.into(),
            })?;
        let mut score = excerpt.unwrap_or(score);
        let to_bpm = options.bpm.map(|bpm| {
            score.bpm.map(|own| bpm / own).ok_or_else(|| {
                PieceErrorKind::Option
                    .because("has no beats, and so no tempo to set; give a factor instead")
            })
        });
        let tempo = to_bpm.transpose()?.unwrap_or(1.0) * options.tempo.unwrap_or(1.0);

        let mut band = Band::new(&mut score, options)?;
        let performance =
            perform::perform(&mut band, &score, &options.fingering().tempo(tempo), options)?;
        let tracks = Vec::from_iter(band.tracks.into_values());
        let headroom = balance::headroom(tracks.iter().filter(|track| track.is_heard()).count());
        let open = |path| Backing::open(path, &options.loaded_bank, headroom);
        let mut backing = options.soundfont.as_deref().map(open).transpose()?;
        if let Some(backing) = &mut backing {
            for (part, is_percussion) in band.backing {
                backing.add(part, is_percussion, options.transpose.unwrap_or(0.0), tempo)?;
            }
        }
        let piece = Self {
            title: score.title.clone(),
            bpm: score.bpm.map(|bpm| bpm * tempo),
            warnings: [&score.warnings, &band.warnings, performance.fingering.warnings()].concat(),
            fingering: Some(performance.fingering),
            roles: band.roles,
            backing,
            ..Self::new(performance.script, performance.instrument, tracks)
        };
        if piece.seconds() > limits::MAX_SECONDS {
            return Err(crate::FingeringError::TooLong.into());
        }
        Ok(piece)
    }

    /// Sets the room, the length and the cabinet.
    fn set_surroundings(mut self, options: &PieceOptions) -> Result<Self, Cause> {
        let header = &mut self.script.header;
        header.room = options.room.unwrap_or(header.room);
        header.length_seconds = options.length_seconds.or(header.length_seconds);
        if let Some(path) = &options.cabinet {
            cabinet::set_cabinet(&mut self.script, &self.instrument, path)?;
        }
        Ok(self)
    }

    /// Applies what holds for scores and scripts alike.
    fn finish(mut self, options: &PieceOptions) -> Result<Self, Cause> {
        self = self.set_surroundings(options)?;
        // A muted track's guitars stay, silent, so that the others keep their seeds and seats.
        for track in self.tracks.iter_mut().filter(|track| options.is_muted(track.number)) {
            track.players = vec![Performer::Muted];
            self.script.events.retain(|event| !track.guitars.contains(&event.guitar));
            self.fingering
                .iter_mut()
                .for_each(|it| it.notes.retain(|note| !track.guitars.contains(&note.guitar)));
            self.backing.iter_mut().for_each(|it| it.tracks.retain(|own| own.0 != track.number));
        }
        if !options.mute.is_empty() && !self.tracks.iter().any(Track::is_heard) {
            return Err(PieceErrorKind::Option.because("every track is muted"));
        }
        Ok(self)
    }
}

/// Reads a file up to its limit. A script may be larger than the score that it was converted from.
fn read_file(path: &Path) -> Result<Vec<u8>, Cause> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes)?;
    let is_script = looks_like_script(&decode_text(&bytes));
    let limit = if is_script { script::MAX_BYTES } else { limits::MAX_FILE_BYTES };
    file.take((limit + 1 - bytes.len()) as u64).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        return Err(ReadError::limit("the file's size", format!("{} MiB", limit >> 20)).into());
    }
    Ok(bytes)
}
