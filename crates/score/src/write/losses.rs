//! What a piece holds that an exported file does not.

use tirando_guitar::Command;
use tirando_notation::internal::{counted, listed};

use super::{Staff, layout};
use crate::{Curve, Format, Legato, Note, Performer, Piece};

/// Something that a score can say of a note, and the formats in which it is not written.
struct Mark {
    name: &'static str,
    is_on: fn(&Note) -> bool,
    lost_in: &'static [Format],
}

const MIDI: &[Format] = &[Format::Midi];
const MUSICXML: &[Format] = &[Format::MusicXml];
const BOTH: &[Format] = &[Format::Midi, Format::MusicXml];

#[rustfmt::skip]
const MARKS: &[Mark] = &[
    Mark { name: "palm mutes", lost_in: MIDI, is_on: |note| note.techniques.palm_mute },
    Mark { name: "dead notes", lost_in: MIDI, is_on: |note| note.techniques.dead },
    Mark { name: "harmonics", lost_in: MIDI, is_on: |note| note.techniques.harmonic.is_some() },
    Mark { name: "hammer-ons and pull-offs", lost_in: MIDI, is_on: |note| note.techniques.legato == Some(Legato::Slur) },
    Mark { name: "slides between notes", lost_in: MIDI, is_on: |note| note.techniques.legato == Some(Legato::Slide) },
    Mark { name: "slides into or out of notes", lost_in: BOTH, is_on: |note| note.techniques.slide_in.or(note.techniques.slide_out).is_some() },
    Mark { name: "tremolo picking", lost_in: MIDI, is_on: |note| note.techniques.tremolo_hertz.is_some() },
    Mark { name: "let ring", lost_in: MIDI, is_on: |note| note.techniques.let_ring },
    Mark { name: "snaps and slaps", lost_in: MIDI, is_on: |note| note.techniques.snap },
    Mark { name: "the direction and speed of strums", lost_in: BOTH, is_on: |note| note.techniques.strum.is_some() },
    Mark { name: "rasgueado", lost_in: BOTH, is_on: |note| note.techniques.rasgueado },
    Mark { name: "tambora", lost_in: BOTH, is_on: |note| note.techniques.tambora },
    Mark { name: "golpe", lost_in: BOTH, is_on: |note| note.techniques.golpe },
    Mark { name: "how and where the string is plucked", lost_in: BOTH, is_on: has_pluck_marks },
    Mark { name: "the sustain pedal", lost_in: MUSICXML, is_on: |note| note.sounds_until() > note.end },
    Mark { name: "vibrato by controller", lost_in: MUSICXML, is_on: |note| leaves(0.0, &note.modulation, note) },
    Mark { name: "brightness by controller", lost_in: MUSICXML, is_on: |note| leaves(0.0, &note.brightness, note) },
    Mark { name: "pitches between the semitones", lost_in: MUSICXML, is_on: is_between_semitones },
];

fn has_pluck_marks(note: &Note) -> bool {
    let marks = &note.techniques;
    marks.stroke.is_some()
        || marks.touch.is_some()
        || marks.position.is_some()
        || marks.pluck_point.is_some()
}

fn is_between_semitones(note: &Note) -> bool {
    /// A smaller detuning is not noticed in a melody.
    const SEMITONES: f32 = 0.05;
    (note.pitch - note.pitch.round()).abs() > SEMITONES
}

/// Whether a curve has any other value than this one while a note is held.
fn leaves(value: f32, curve: &Curve, note: &Note) -> bool {
    curve.at(note.start) != value
        || curve.between(note.start, note.end).iter().any(|it| it.value != value)
}

impl Piece {
    /// What is heard in the piece, but is lost when it is written [as MIDI](Self::to_midi), [as
    /// MusicXML](Self::to_musicxml) or as its [script](Self::script). Each is one sentence, for
    /// the user to read.
    pub fn export_warnings(&self, format: Format) -> Vec<String> {
        let mut warnings = Vec::new();
        let from_bank = self.tracks.iter().filter(|it| it.players.contains(&Performer::SoundFont));
        let from_bank = Vec::from_iter(from_bank.map(|track| track.number.to_string()));
        if !from_bank.is_empty() {
            warnings.push(format!(
                "what the sound bank plays is not written: track {}",
                listed(&from_bank)
            ));
        }
        let Some(fingering) = self.fingering.as_ref().filter(|_| BOTH.contains(&format)) else {
            return warnings;
        };
        let staves = self.staves(fingering);
        let mut lost = Vec::new();
        for mark in MARKS.iter().filter(|mark| mark.lost_in.contains(&format)) {
            if let count @ 1.. = fingering.notes.iter().filter(|it| (mark.is_on)(&it.note)).count()
            {
                lost.push(format!("{} ({})", mark.name, counted(count, "note")));
            }
        }
        if format == Format::Midi {
            warnings.extend(channel_warnings(&staves));
        } else {
            lost.extend(lost_changes(&staves).map(String::from));
        }
        lost.extend(self.lost_options().map(String::from));
        if !lost.is_empty() {
            let name = if format == Format::Midi { "MIDI" } else { "MusicXML" };
            warnings.push(format!(
                "the {name} file is written without {}; a control script holds them",
                lost.join(", ")
            ));
        }
        warnings
    }

    /// The options that act on the performance, and not on the notes.
    fn lost_options(&self) -> impl Iterator<Item = &'static str> {
        let script = &self.script;
        let is_humanized =
            script.events.iter().any(|it| matches!(it.command, Command::Variation(_)));
        names_of([
            ("the choice of amplifier", self.roles.iter().any(|role| !role.patch_has_amp)),
            ("humanizing", is_humanized),
            ("the cabinet", !script.loads.is_empty()),
            ("the room", script.header.room > 0.0),
            ("the set length", script.header.length_seconds.is_some()),
        ])
    }
}

/// MusicXML is written with the sound, the volume and the pan that each guitar starts with.
fn lost_changes(staves: &[Staff]) -> impl Iterator<Item = &'static str> + use<> {
    let changes = |curve: fn(&Note) -> &Curve| {
        staves.iter().any(|staff| {
            let first = &staff.notes[0].note;
            let value = curve(first).at(first.start);
            staff.notes.iter().any(|it| leaves(value, curve(&it.note), &it.note))
        })
    };
    names_of([
        ("changes of sound", staves.iter().any(|staff| staff.patches.len() > 1)),
        ("changes of volume", changes(|note| &note.volume)),
        ("changes of pan", changes(|note| &note.pan)),
    ])
}

fn names_of<const N: usize>(
    things: [(&'static str, bool); N],
) -> impl Iterator<Item = &'static str> {
    things.into_iter().filter_map(|(name, is_there)| is_there.then_some(name))
}

fn channel_warnings(staves: &[Staff]) -> Vec<String> {
    let layouts = layout::lay_out(staves);
    let mut warnings = Vec::new();
    let sharing = staves.iter().zip(&layouts).filter(|(_, it)| it.channels[0].string.is_none());
    let sharing = Vec::from_iter(sharing.map(|(staff, _)| staff.name.clone()));
    if !sharing.is_empty() {
        warnings.push(format!(
            "MIDI has too few channels for every string, so the file does not give the strings of {}",
            listed(&sharing)
        ));
    }
    if let clashes @ 1.. = layouts.iter().map(|layout| layout.clashes).sum() {
        warnings.push(format!(
            "for want of channels, {} may change the bend or vibrato of another; --track writes one track",
            counted(clashes, "note")
        ));
    }
    if layouts.iter().any(|layout| layout.port > 0) {
        warnings.push(format!(
            "{} guitars need several MIDI ports; a synthesizer that ignores ports plays some with the wrong sound",
            staves.len()
        ));
    }
    warnings
}
