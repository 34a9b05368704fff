//! Tablature in plain text, as people write and paste it.

mod chord_table;
mod counts;
mod durations;
mod form;
mod frets;
mod line;
mod measure;
mod players;
mod rhythm;
mod stave_reader;
mod staves;
mod tuning;

use std::ops::Range;

pub(super) use chord_table::rewrite_chord_tables;
pub(super) use staves::is_double_spaced;
pub(super) use tuning::{is_bass, stated_guitar_tuning};

use super::ReadError;
use super::notation::{Budget, Sheet, Staff, check_counts};
use super::page::{Header, PageBar, TextLine};
use super::text::listed;
use measure::Measure;
use players::Player;
use stave_reader::StaveReader;
use staves::Stave;

/// Staves that are further apart than this many lines are not played together.
const MAX_SYSTEM_GAP: usize = 8;

pub(super) fn has_stave(page: &[TextLine]) -> bool {
    let is_stave =
        |stave: &Stave| stave.lines.len() >= staves::FEWEST_STRINGS || stave.is_labelled();
    staves::find(page).iter().any(is_stave)
}

/// The staves of a page, and who plays them.
pub(super) struct Staves {
    players: Vec<Player>,
    staves: Vec<(usize, Stave)>,
    /// The lines of all that looks like a stave, whether it is played or not.
    ranges: Vec<Range<usize>>,
}

impl Staves {
    pub fn find(page: &[TextLine], warnings: &mut Vec<String>) -> Result<Self, ReadError> {
        let dashed = page.iter().filter(|line| line.text.contains(['-', '|']));
        Budget::default().take(0, dashed.map(|line| line.text.len() / 4 + 1).sum())?;
        let mut found = staves::find(page);
        found.retain(|stave| !stave.is_banner());
        let whole = found.iter().filter(|stave| stave.lines.len() > 1 && stave.has_frets());
        let ranges = whole.map(|stave| stave.range.clone()).collect();
        let (players, staves) = players::assign(found, page, warnings);
        Ok(Self { players, staves, ranges })
    }

    pub fn line_ranges(&self) -> Vec<Range<usize>> {
        self.ranges.clone()
    }

    /// The index of the first line that is played.
    pub fn first_line(&self) -> Option<usize> {
        let is_music = |stave: &Stave| {
            stave
                .clone()
                .lines
                .iter_mut()
                .any(|line| line.take_words().is_empty() && line.has_frets())
        };
        let first = self.staves.iter().find(|(_, stave)| is_music(stave)).or(self.staves.first());
        first.map(|(_, stave)| stave.range.start)
    }

    /// Adds a staff for each player to the sheet, and gives the bars in the order of their lines.
    pub fn read(
        mut self,
        page: &[TextLine],
        header: &Header,
        sheet: &mut Sheet,
    ) -> Result<Vec<PageBar>, ReadError> {
        let mut open_strings = Vec::new();
        for (index, player) in self.players.iter().enumerate() {
            let own = self.staves.iter_mut().filter(|(own, _)| *own == index);
            let mut own: Vec<&mut Stave> = own.map(|(_, stave)| stave).collect();
            let (tuning, is_upside_down) = tuning::choose(player, &own[0].above, &header.tuning);
            if is_upside_down {
                own.iter_mut().for_each(|stave| stave.lines.reverse());
            }
            let mut staff = Staff::default();
            let part = &mut staff.part;
            part.track = index + 1;
            part.one_player = true;
            part.tuning = Some(tuning.clone());
            // A capo in the header is the guitar's.
            part.capo = if is_bass(part) && self.players.len() > 1 { 0 } else { header.capo };
            let name = if is_bass(part) { "Bass" } else { "Guitar" };
            let is_numbered = self.players.iter().any(|other| other.number > 1) && !is_bass(part);
            part.name = (self.players.len() > 1).then(|| {
                if is_numbered { format!("{name} {}", player.number) } else { name.into() }
            });
            if let Some(sound) = players::sound(page, player.number).filter(|_| !is_bass(part)) {
                part.name = Some(format!("{} ({sound})", part.name.as_deref().unwrap_or(name)));
            }
            open_strings
                .push(Vec::from_iter(tuning.iter().map(|pitch| pitch + f32::from(part.capo))));
            sheet.staves.push(staff);
        }

        let mut reader = StaveReader::default();
        reader.convention.small_is_staccato =
            page.iter().any(|line| line.text.to_lowercase().contains("are staccato"));
        let mut systems = Systems::default();
        for (player, mut stave) in self.staves {
            let mut measures = reader.read(&mut stave, &open_strings[player], player)?;
            let free = systems.next_line.min(stave.range.start)
                ..stave.range.start.saturating_sub(stave.above.len());
            form::read_between(
                page.get(free).unwrap_or_default(),
                systems.last_measure(),
                measures.first_mut(),
            );
            systems.add(player, &stave, measures);
            check_counts(systems.measures, 0)?;
        }
        form::read_between(
            page.get(systems.next_line..).unwrap_or_default(),
            systems.last_measure(),
            None,
        );
        let mut measures: Vec<Measure> =
            systems.systems.into_iter().flat_map(|system| system.measures).collect();
        form::settle_endings(&mut measures, &mut sheet.warnings);
        form::settle_codas(&mut measures);
        add_warnings(reader, sheet);

        let mut bars = rhythm::lay_out(measures);
        let notes = bars.iter_mut().flat_map(|bar| &mut bar.notes);
        notes.for_each(|(_, note)| note.note.techniques.let_ring |= header.let_ring);
        Ok(bars)
    }
}

fn add_warnings(reader: StaveReader, sheet: &mut Sheet) {
    let signs: Vec<_> = reader
        .strange
        .into_iter()
        .map(|sign| format!("\"{}\"", char::escape_debug(sign)))
        .collect();
    if let Some(staff) = sheet.staves.first_mut().filter(|_| !signs.is_empty()) {
        staff.unplayed.insert(format!("the signs {}", listed(&signs)));
    }
    for (lines, what) in [
        (reader.worded, "passed over words on a string"),
        (reader.doubtful_counts, "an x with a number is taken for a count, not for two notes"),
    ] {
        if !lines.is_empty() {
            sheet.warnings.push(format!("line {}: {what}", listed(&lines)));
        }
    }
}

/// Staves that are played together.
struct System {
    /// A bit for each player that has a stave in it.
    players: u32,
    strings: usize,
    measures: Vec<Measure>,
}

/// Sorts staves into systems. A stave joins an earlier one of another player if it follows closely
/// and has its bar lines in the same columns.
#[derive(Default)]
struct Systems {
    systems: Vec<System>,
    measures: usize,
    /// The first system of the last player's run of staves, with which another instrument's starts.
    run_start: usize,
    /// The system that the last player's next stave may join.
    next: usize,
    last_player: Option<usize>,
    /// The index of the line after the last stave.
    next_line: usize,
}

impl Systems {
    fn last_measure(&mut self) -> Option<&mut Measure> {
        self.systems.last_mut()?.measures.last_mut()
    }

    fn add(&mut self, player: usize, stave: &Stave, measures: Vec<Measure>) {
        let gap = stave
            .range
            .start
            .saturating_sub(std::mem::replace(&mut self.next_line, stave.range.end));
        let is_new_player = self.last_player.replace(player) != Some(player);
        let is_other_instrument =
            self.systems.last().is_some_and(|last| last.strings != stave.lines.len());
        if is_new_player {
            self.next = if is_other_instrument {
                self.run_start
            } else {
                self.systems.len().saturating_sub(1)
            };
        }
        let widths =
            |measures: &[Measure]| Vec::from_iter(measures.iter().map(|measure| measure.columns));
        let joins = |system: &&mut System| {
            system.players >> player & 1 == 0
                && gap <= MAX_SYSTEM_GAP
                && widths(&system.measures) == widths(&measures)
        };
        if let Some(system) = self.systems.get_mut(self.next).filter(joins) {
            system.players |= 1 << player;
            system
                .measures
                .iter_mut()
                .zip(measures)
                .for_each(|(into, measure)| merge(into, measure));
            self.next += 1;
            return;
        }
        if is_new_player || self.systems.last().is_some_and(|last| last.players != 1 << player) {
            self.run_start = self.systems.len();
        }
        self.measures += measures.len();
        self.systems.push(System { players: 1 << player, strings: stave.lines.len(), measures });
        self.next = self.systems.len();
    }
}

fn merge(into: &mut Measure, mut other: Measure) {
    let (signs, more) = (&mut into.bar.signs, other.bar.signs);
    signs.repeat_start |= more.repeat_start;
    signs.repeat_times = signs.repeat_times.max(more.repeat_times);
    signs.jump = signs.jump.take().or(more.jump);
    signs.fine |= more.fine;
    into.onsets.append(&mut other.onsets);
    into.onsets.sort_by_key(|onset| onset.column);
    into.onsets.dedup_by(|next, onset| {
        let joins = next.column == onset.column;
        if joins {
            onset.quarters = onset.quarters.into_iter().chain(next.quarters).reduce(f64::min);
            onset.notes.append(&mut next.notes);
        }
        joins
    });
}
