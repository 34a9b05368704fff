//! Hands a score's notes to their players: a section of guitars for each instrument, and the sound
//! bank for the rest.

use std::collections::BTreeMap;

use tirando_guitar::{Amp, Instrument};
use tirando_notation::internal::{Patch, label, listed};

use super::assign_instruments::{self, CLASSICAL, Choice};
use super::track::{Performer, Track};
use crate::error::Cause;
use crate::mix::drums;
use crate::options::PieceOptions;
use crate::{Note, Part, Score};

/// The role of a note that the sound bank plays.
const SOUND_BANK: usize = usize::MAX;

/// A track with one instrument and one amplifier. A note names its role by its index.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Role {
    pub track: usize,
    pub instrument: String,
    pub amp: Amp,
    pub written_for: WrittenFor,
    /// The sound that an exported score asks for.
    pub patch: Patch,
    /// Whether that sound is also that of its amplifier.
    pub patch_has_amp: bool,
    /// What an exported score calls the track, if that has no name.
    pub usual_name: &'static str,
}

/// The kind of instrument that the score means, whichever plays it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WrittenFor {
    Guitar,
    Bass,
    /// A voice, a flute or the like, for which a guitar stands in.
    Other,
}

#[derive(Default)]
pub(super) struct Band {
    pub roles: Vec<Role>,
    /// Each instrument's name, and the parts for it.
    pub sections: Vec<(String, Vec<Part>)>,
    /// The instruments of the sections, and those that the options name.
    pub instruments: BTreeMap<String, Instrument>,
    /// The parts for the sound bank, and whether each is percussion.
    pub backing: Vec<(Part, bool)>,
    pub tracks: BTreeMap<usize, Track>,
    pub warnings: Vec<String>,
    /// The highest priority of any part for an amplifier that is named for all tracks.
    best_amp_priority: u8,
    /// Whether any part has another program than the default.
    has_programs: bool,
    /// A number for each guitar controller with each amplifier that its parts start with.
    controllers: BTreeMap<(usize, Option<&'static str>), usize>,
    /// The parts that a guitar plays for another kind of instrument.
    stood_in: Vec<String>,
}

impl Band {
    /// Takes the parts out of the score.
    pub fn new(score: &mut Score, options: &PieceOptions) -> Result<Self, Cause> {
        let mut band = Self::default();
        for part in &score.parts {
            let mut choice = assign_instruments::choose(part, part.program).unwrap_or(CLASSICAL);
            if let Some(name) = options.instrument_of(part.track) {
                choice = choice.played_on(band.load(name)?);
            }
            band.best_amp_priority = band.best_amp_priority.max(choice.amp_priority());
        }
        // A file with nothing but the default program is guitar music more often than not.
        let is_unset =
            |part: &Part| part.program.unwrap_or(0) == 0 && part.program_changes.is_empty();
        band.has_programs = !score.parts.iter().all(is_unset);
        score.parts.drain(..).for_each(|part| band.add(part, options));
        if band.sections.is_empty() {
            let name = options.instrument.as_deref().unwrap_or(CLASSICAL.instrument);
            band.sections.push((name.into(), Vec::new()));
        }
        for name in Vec::from_iter(band.sections.iter().map(|section| section.0.clone())) {
            band.load(&name)?;
        }
        score.percussion.iter().for_each(|part| band.track(part).notes += part.notes.len());
        drums::share_hi_hat(&mut score.percussion);
        for part in score.percussion.drain(..) {
            band.announce(
                &part,
                if options.soundfont.is_some() { Performer::SoundFont } else { Performer::LeftOut },
            );
            band.backing.extend(options.soundfont.is_some().then_some((part, true)));
        }
        score.muted.iter().for_each(|part| band.announce(part, Performer::Muted));
        if !band.stood_in.is_empty() && options.instrument.is_none() && band.has_programs {
            band.stood_in.dedup();
            band.warnings.push(format!(
                "track {}: not for a guitar, but played on one; a sound bank (--soundfont) would play it",
                listed(&band.stood_in)
            ));
        }
        options.check_tracks(&Vec::from_iter(band.tracks.keys().copied()))?;
        Ok(band)
    }

    fn load(&mut self, name: &str) -> Result<&Instrument, Cause> {
        if !self.instruments.contains_key(name) {
            self.instruments.insert(name.into(), Instrument::find(Some(name))?);
        }
        Ok(&self.instruments[name])
    }

    fn add(&mut self, mut part: Part, options: &PieceOptions) {
        self.track(&part).notes += part.notes.len();
        // Chord symbols over a melody are a guitar's, whatever plays the melody.
        let key = |note: &Note| (part.patch_of(note), note.voice == Note::CHORD_VOICE);
        let mut known = BTreeMap::new();
        let notes = part.notes.iter().chain(part.strums.iter().map(|strum| &strum.note));
        let roles = Vec::from_iter(
            notes
                .map(key)
                .map(|key| *known.entry(key).or_insert_with(|| self.role(&part, key, options))),
        );
        let notes =
            part.notes.iter_mut().chain(part.strums.iter_mut().map(|strum| &mut strum.note));
        notes.zip(roles).for_each(|(note, role)| note.role = role);

        // Two tracks through one amplifier would distort each other.
        let is_amplified =
            known.values().any(|&role| self.roles.get(role).is_some_and(|it| it.amp != Amp::None));
        part.one_player |= is_amplified && !options.channel_per_string
            || options.separate_tracks
            || options.is_muted(part.track);
        // Nor can the strings of one controller go through different amplifiers at once.
        if options.channel_per_string {
            let first_role = part.notes.first().and_then(|note| self.roles.get(note.role));
            let next = self.controllers.len();
            let key = (part.controller, first_role.map(|role| role.amp.name()));
            part.controller = *self.controllers.entry(key).or_insert(next);
        }
        let instrument = |note: &Note| self.roles.get(note.role).map(|role| &role.instrument);
        while let Some(first) = part.notes.first().map(instrument) {
            let notes = std::mem::take(&mut part.notes);
            let strums = std::mem::take(&mut part.strums);
            let mut share = part.clone();
            share.notes = notes;
            share.strums = strums;
            part.notes.extend(share.notes.extract_if(.., |note| instrument(note) != first));
            part.strums
                .extend(share.strums.extract_if(.., |strum| instrument(&strum.note) != first));
            match (first, self.sections.iter_mut().find(|section| Some(&section.0) == first)) {
                (None, _) => self.backing.push((share, false)),
                (_, Some((_, parts))) => parts.push(share),
                (Some(name), None) => self.sections.push((name.clone(), vec![share])),
            }
        }
    }

    /// The role of a part's notes under one program.
    fn role(
        &mut self,
        part: &Part,
        (own_patch, is_chords): (Option<Patch>, bool),
        options: &PieceOptions,
    ) -> usize {
        let has_own_instrument =
            PieceOptions::for_track(&options.track_instruments, part.track).is_some();
        let (asked, written_for) =
            match assign_instruments::choose(part, own_patch.map(|patch| patch.program)) {
                Some(asked) if asked.is_bass() => (asked, WrittenFor::Bass),
                Some(asked) => (asked, WrittenFor::Guitar),
                None if is_chords || has_own_instrument => (CLASSICAL, WrittenFor::Guitar),
                None if options.soundfont.is_some() => {
                    self.announce(part, Performer::SoundFont);
                    return SOUND_BANK;
                }
                None => {
                    self.stood_in.push(label(part));
                    let written_for =
                        if self.has_programs { WrittenFor::Other } else { WrittenFor::Guitar };
                    (assign_instruments::stand_in(part), written_for)
                }
            };
        let named = options.instrument_of(part.track);
        let choice = named.map_or(asked, |name| asked.played_on(&self.instruments[name]));
        let is_meant = |&amp: &Amp| {
            amp == Amp::None
                || options.instrument.is_some()
                || choice.amp_priority() >= self.best_amp_priority
        };
        let chosen_amp = PieceOptions::for_track(&options.track_amps, part.track)
            .copied()
            .or(options.amp.filter(is_meant));
        let choice = match chosen_amp {
            Some(amp) if named.is_some() => Choice { amp, ..choice },
            Some(amp) => choice.through(amp),
            None => choice,
        };
        // The score's own program is more exact than ours, as long as it is what is played.
        let still_holds = |patch: &Patch| match written_for {
            WrittenFor::Other => named.is_none() && chosen_amp.is_none(),
            _ => assign_instruments::by_program(patch.program) == Some(choice),
        };
        let patch = own_patch.filter(still_holds).unwrap_or(choice.patch());
        let instrument = named.unwrap_or(choice.instrument).to_owned();
        let amp = choice.amp;
        if part.has_courses
            && named.is_none()
            && instrument != assign_instruments::TWELVE_STRING.instrument
        {
            self.warnings.push(format!(
                "track {}: its doubled strings are played as single ones",
                label(part)
            ));
        }
        self.announce(part, Performer::Guitar { instrument: instrument.clone(), amp });
        self.roles.push(Role {
            track: part.track,
            instrument,
            amp,
            written_for,
            patch,
            patch_has_amp: assign_instruments::by_program(patch.program)
                .is_none_or(|it| it.amp == amp),
            usual_name: choice.track_name(),
        });
        self.roles.len() - 1
    }

    fn track(&mut self, part: &Part) -> &mut Track {
        self.tracks.entry(part.track).or_insert_with(|| Track::new(part.track, part.name.clone()))
    }

    fn announce(&mut self, part: &Part, player: Performer) {
        let players = &mut self.track(part).players;
        if !players.contains(&player) {
            players.push(player);
        }
    }
}
