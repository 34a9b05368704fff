//! A fingering as MusicXML 4.0, with a staff of tablature for each guitar.

use std::collections::HashMap;
use std::fmt::{self, Write};

use tirando_notation::internal::{ChordChange, Patch, USUAL_VOLUME};

use super::Staff;
use super::grid::{self, Chord, Grid, QUARTER, Value};
use super::harmony::{self, spelling};
use crate::{Bar, FingeredNote, Legato, Piece};

/// MusicXML's `dynamics` are per cent of this velocity.
const FORTE_VELOCITY: f32 = 90.0;

impl Piece {
    /// The fingering as MusicXML with tablature. Repeats are written out, and times are rounded to
    /// the nearest note value. None for a script.
    ///
    /// [`export_warnings`](Self::export_warnings) lists what the file does not hold.
    pub fn to_musicxml(&self) -> Option<String> {
        let mut xml = String::new();
        self.write_musicxml(&mut xml).ok().filter(|()| !xml.is_empty()).map(|()| xml)
    }

    fn write_musicxml(&self, xml: &mut String) -> fmt::Result {
        let Some(fingering) = &self.fingering else { return Ok(()) };
        let (staves, bars) = (self.staves(fingering), fingering.bars_or_default());
        writeln!(xml, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            xml,
            r#"<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" "http://www.musicxml.org/dtds/partwise.dtd">"#
        )?;
        writeln!(xml, r#"<score-partwise version="4.0">"#)?;
        if let Some(title) = &self.title {
            writeln!(xml, "<work><work-title>{}</work-title></work>", escaped(title))?;
        }
        writeln!(
            xml,
            "<identification><encoding><software>Tirando</software></encoding></identification>\n<part-list>"
        )?;
        for (staff, id) in staves.iter().zip(1..) {
            let name = escaped(&staff.name);
            writeln!(xml, r#"<score-part id="P{id}"><part-name>{name}</part-name>"#)?;
            writeln!(
                xml,
                r#"  <score-instrument id="I{id}"><instrument-name>{name}</instrument-name></score-instrument>"#
            )?;
            writeln!(
                xml,
                r#"  <midi-instrument id="I{id}">{}</midi-instrument></score-part>"#,
                midi_settings(staff)
            )?;
        }
        writeln!(xml, "</part-list>")?;
        for (staff, id) in staves.iter().zip(1..) {
            writeln!(xml, r#"<part id="P{id}">"#)?;
            let chords = fingering.chords_of(&staff.notes);
            Writer::new(xml, staff, &bars, &chords, id == 1).part()?;
            writeln!(xml, "</part>")?;
        }
        writeln!(xml, "</score-partwise>")
    }
}

/// The program, the volume and the pan that a staff starts with.
fn midi_settings(staff: &Staff) -> String {
    let first = &staff.notes[0].note;
    let Patch { bank, program } = staff.patches[0].1;
    // MusicXML counts both from 1, and gives the bank's high and low seven bits as one number.
    let bank = if bank == 0 {
        String::new()
    } else {
        format!("<midi-bank>{}</midi-bank>", 128 * u16::from(bank) + 1)
    };
    let program = program + 1;
    let percent = (USUAL_VOLUME * f64::from(first.volume.at(first.start)).sqrt()).min(100.0);
    let degrees = 90.0 * first.pan.at(first.start).clamp(-1.0, 1.0);
    format!(
        "{bank}<midi-program>{program}</midi-program><volume>{percent:.2}</volume><pan>{degrees:.0}</pan>"
    )
}

struct Writer<'a> {
    xml: &'a mut String,
    staff: &'a Staff<'a>,
    bars: &'a [Bar],
    grid: Grid<'a>,
    /// The chord symbols that are still to come.
    chords: &'a [&'a ChordChange],
    /// The tempo in force. None in a part that leaves the marks of tempo to another.
    bpm: Option<f64>,
    /// For each note, the ones before and after it on its string.
    neighbours: HashMap<*const FingeredNote, [Option<&'a FingeredNote>; 2]>,
}

impl<'a> Writer<'a> {
    fn new(
        xml: &'a mut String,
        staff: &'a Staff,
        bars: &'a [Bar],
        chords: &'a [&'a ChordChange],
        has_tempo: bool,
    ) -> Self {
        let (mut neighbours, mut last) = (HashMap::new(), HashMap::new());
        for &note in &staff.notes {
            let before = last.insert(note.string, note);
            neighbours.insert(&raw const *note, [before, None]);
            if let Some(entry) = before.and_then(|before| neighbours.get_mut(&&raw const *before)) {
                entry[1] = Some(note);
            }
        }
        let grid = Grid::new(bars, &staff.notes);
        Self { xml, staff, bars, grid, chords, bpm: has_tempo.then_some(0.0), neighbours }
    }

    fn part(mut self) -> fmt::Result {
        let voices = self.grid.voices(&self.staff.notes);
        let mut time = None;
        for (index, bar) in self.bars.iter().enumerate() {
            let (start, end) = (self.grid.edges[index], self.grid.edges[index + 1]);
            // An upbeat has the time signature of the bar after it.
            let full = self.bars.get(1).filter(|next| {
                index == 0
                    && bar.time.is_some()
                    && bar.quarters < next.quarters
                    && bar.time == next.time
            });
            let signature = grid::time_signature(full.unwrap_or(bar));
            let implicit = if full.is_some() { r#" implicit="yes""# } else { "" };
            writeln!(self.xml, r#"<measure number="{}"{implicit}>"#, index + 1)?;
            if time.replace(signature) != Some(signature) {
                self.attributes(signature, index == 0)?;
            }
            for (voice, chords) in (1..).zip(&voices) {
                let later = &chords[chords.partition_point(|chord| chord.end <= start)..];
                let own = &later[..later.partition_point(|chord| chord.start < end)];
                if voice > 1 && own.is_empty() {
                    continue;
                } else if voice > 1 {
                    writeln!(self.xml, "  <backup><duration>{}</duration></backup>", end - start)?;
                }
                let mut at = start;
                for chord in own {
                    self.span(index, voice, at, chord.start, None)?;
                    at = chord.end.min(end);
                    self.span(index, voice, chord.start.max(start), at, Some(chord))?;
                }
                self.span(index, voice, at, end, None)?;
            }
            writeln!(self.xml, "</measure>")?;
        }
        Ok(())
    }

    fn attributes(&mut self, (beats, unit): (u32, u32), is_first: bool) -> fmt::Result {
        let time = format!("<time><beats>{beats}</beats><beat-type>{unit}</beat-type></time>");
        if !is_first {
            return writeln!(self.xml, "  <attributes>{time}</attributes>");
        }
        let neck = self.staff.neck;
        writeln!(
            self.xml,
            "  <attributes><divisions>{QUARTER}</divisions><key><fifths>0</fifths></key>{time}"
        )?;
        writeln!(self.xml, "    <clef><sign>TAB</sign><line>5</line></clef>")?;
        writeln!(
            self.xml,
            "    <staff-details><staff-lines>{}</staff-lines>",
            neck.tuning().len()
        )?;
        for (&open, line) in neck.tuning().iter().rev().zip(1..) {
            writeln!(
                self.xml,
                r#"      <staff-tuning line="{line}">{}</staff-tuning>"#,
                pitch(open, "tuning-")
            )?;
        }
        if neck.capo() > 0 {
            writeln!(self.xml, "      <capo>{}</capo>", neck.capo())?;
        }
        writeln!(self.xml, "    </staff-details></attributes>")
    }

    /// Writes a chord, or else a rest, from one step to another.
    fn span(
        &mut self,
        bar: usize,
        voice: u8,
        from: u32,
        to: u32,
        chord: Option<&Chord>,
    ) -> fmt::Result {
        for value in self.grid.values(from, to) {
            if voice == 1 {
                self.tempo(bar, &value)?;
                self.harmony(&value)?;
            }
            let Some(chord) = chord else {
                let hidden = if voice > 1 { r#" print-object="no""# } else { "" };
                write!(self.xml, "  <note{hidden}><rest/><duration>{}</duration>", value.length)?;
                let notations = Some(tuplet(&value))
                    .filter(|it| !it.is_empty())
                    .map(|it| format!("<notations>{it}</notations>"));
                writeln!(
                    self.xml,
                    "{}{}</note>",
                    shape(&value, voice),
                    notations.unwrap_or_default()
                )?;
                continue;
            };
            for (order, note) in chord.notes.iter().enumerate() {
                self.note(note, chord, &value, voice, order == 0)?;
            }
        }
        Ok(())
    }

    /// The mean tempo over a value, where that changes. Only a bar's first is shown.
    fn tempo(&mut self, bar: usize, value: &Value) -> fmt::Result {
        let seconds = self.grid.seconds(bar, value.start + value.length)
            - self.grid.seconds(bar, value.start);
        let bpm =
            (60.0 * f64::from(value.length) / f64::from(QUARTER) / seconds * 1e3).round() / 1e3;
        let Some(before) = self.bpm.filter(|before| bpm.is_finite() && (before - bpm).abs() > 2e-3)
        else {
            return Ok(());
        };
        self.bpm = Some(bpm);
        let mark = match before == 0.0
            || value.start == self.grid.edges[bar] && self.bars[bar].tempos.len() == 1
        {
            true => format!(
                "<metronome><beat-unit>quarter</beat-unit><per-minute>{bpm:.0}</per-minute></metronome>"
            ),
            false => "<words/>".into(),
        };
        writeln!(
            self.xml,
            r#"  <direction placement="above"><direction-type>{mark}</direction-type><sound tempo="{bpm}"/></direction>"#
        )
    }

    fn harmony(&mut self, value: &Value) -> fmt::Result {
        let due =
            self.chords.partition_point(|change| self.grid.place(change.start) <= value.start);
        let change = self.chords[..due].last();
        self.chords = &self.chords[due..];
        let Some(chord) = change.map(|change| change.chord) else { return Ok(()) };
        writeln!(self.xml, "  {}", harmony::element(chord))
    }

    fn note(
        &mut self,
        fingered: &FingeredNote,
        chord: &Chord,
        value: &Value,
        voice: u8,
        is_first: bool,
    ) -> fmt::Result {
        let FingeredNote { note, string, fret, .. } = fingered;
        let marks = &note.techniques;
        let (starts, ends) = (value.start == chord.start, value.start + value.length == chord.end);
        let ties = [(!starts, "stop"), (!ends, "start")];
        let ties = |name| {
            String::from_iter(
                ties.iter().filter(|tie| tie.0).map(|tie| format!(r#"<{name} type="{}"/>"#, tie.1)),
            )
        };
        let when = |is: bool, text: &'static str| if is { text } else { "" };
        let dynamics = note.velocity / FORTE_VELOCITY * 100.0;
        write!(
            self.xml,
            r#"  <note dynamics="{dynamics:.1}">{}<pitch>{}</pitch>"#,
            when(!is_first, "<chord/>"),
            pitch(note.pitch, "")
        )?;
        write!(
            self.xml,
            "<duration>{}</duration>{}{}",
            value.length,
            ties("tie"),
            shape(value, voice)
        )?;
        write!(
            self.xml,
            "{}<notations>{}",
            when(marks.dead, "<notehead>x</notehead>"),
            ties("tied")
        )?;
        self.xml.push_str(when(is_first, tuplet(value)));

        let mut technical = String::new();
        let [before, after] = self.neighbours[&&raw const *fingered];
        let links = [
            (before.filter(|_| starts).map(|from| (from, fingered)), "stop"),
            (after.filter(|_| ends).map(|to| (fingered, to)), "start"),
        ];
        for (pair, kind) in links {
            let Some((from, to)) = pair else { continue };
            let (name, letter) =
                if to.fret > from.fret { ("hammer-on", "H") } else { ("pull-off", "P") };
            match to.note.techniques.legato {
                Some(Legato::Slur) => write!(
                    technical,
                    r#"<{name} type="{kind}" number="{string}">{}</{name}>"#,
                    when(kind == "start", letter)
                )?,
                Some(Legato::Slide) => {
                    write!(self.xml, r#"<slide type="{kind}" number="{string}"/>"#)?
                }
                _ => {}
            }
        }
        let mut fret = *fret;
        if let Some(harmonic) = marks.harmonic {
            // Tablature gives a natural harmonic the fret at which it is touched.
            let is_natural = fret == 0;
            fret = if is_natural { harmonic.node_fret().round() as u8 } else { fret };
            write!(
                technical,
                "<harmonic><{}/><sounding-pitch/></harmonic>",
                if is_natural { "natural" } else { "artificial" }
            )?;
        }
        if starts {
            technical += &bend(fingered);
            technical += when(marks.snap, "<snap-pizzicato/>");
        }
        write!(
            self.xml,
            "<technical>{technical}<string>{string}</string><fret>{fret}</fret></technical>"
        )?;
        self.xml
            .push_str(when(ends && marks.staccato, "<articulations><staccato/></articulations>"));
        self.xml.push_str(when(
            starts && is_first && marks.vibrato > 0.0,
            r#"<ornaments><wavy-line type="start"/><wavy-line type="stop"/></ornaments>"#,
        ));
        self.xml.push_str(when(
            marks.tremolo_hertz.is_some(),
            r#"<ornaments><tremolo type="unmeasured">0</tremolo></ornaments>"#,
        ));
        write!(
            self.xml,
            "</notations>{}",
            when(marks.palm_mute, "<play><mute>palm</mute></play>")
        )?;
        // Guitar Pro's own mark, which other programs pass over. MuseScore 3 rejects the standard one.
        writeln!(self.xml, "{}</note>", when(marks.let_ring, "<?GP <root><letring/></root>?>"))
    }
}

/// A note's bend as its start, its furthest point and its release, to a quarter of a tone.
fn bend(FingeredNote { note, .. }: &FingeredNote) -> String {
    let rounded = |semitones: f32| (2.0 * semitones).round() / 2.0;
    let values =
        || note.bend.between(note.start, note.end).iter().map(|change| rounded(change.value));
    let first = rounded(note.bend.at(note.start));
    let top = values().fold(first, |top, value| if value.abs() > top.abs() { value } else { top });
    let last = values().next_back().unwrap_or(first);
    let moves =
        [(first.max(0.0), "<pre-bend/>"), (top - first, ""), ((last - top).min(0.0), "<release/>")];
    let moves = moves.into_iter().filter(|&(by, _)| by != 0.0);
    moves.map(|(by, kind)| format!("<bend><bend-alter>{by}</bend-alter>{kind}</bend>")).collect()
}

fn shape(value: &Value, voice: u8) -> String {
    let dot = if value.is_dotted { "<dot/>" } else { "" };
    let triplet = "<time-modification><actual-notes>3</actual-notes><normal-notes>2</normal-notes><normal-type>eighth</normal-type></time-modification>";
    format!(
        "<voice>{voice}</voice><type>{}</type>{dot}{}",
        value.name,
        value.triplet.map_or("", |_| triplet)
    )
}

fn tuplet(value: &Value) -> &'static str {
    match value.triplet {
        Some(0) => r#"<tuplet type="start"/>"#,
        Some(place) if place + value.length == QUARTER => r#"<tuplet type="stop"/>"#,
        _ => "",
    }
}

fn pitch(pitch: f32, prefix: &str) -> String {
    let key = pitch.round() as i32;
    let ((step, alter), octave) = (spelling(key), (key.div_euclid(12) - 1).clamp(0, 9));
    let alter =
        if alter == 0 { String::new() } else { format!("<{prefix}alter>{alter}</{prefix}alter>") };
    format!("<{prefix}step>{step}</{prefix}step>{alter}<{prefix}octave>{octave}</{prefix}octave>")
}

fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
