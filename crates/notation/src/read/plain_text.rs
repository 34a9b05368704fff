//! A page of plain text, which may hold tablature, a chord sheet, or both in turn.

use super::chord_sheet::{self, ChordSheet};
use super::notation::{Bar, Budget, ChordMark, Sheet, Staff, Tempo, Written, check_counts};
use super::page::{self, Header, PageBar, TextLine};
use super::{Format, ReadError, ReadOptions, tablature};
use crate::limits;

/// So many lines are enough to tell what a page holds.
const LINES_TO_DETECT: usize = 20_000;

pub(super) fn format(text: &str) -> Option<Format> {
    let lines = split(text, LINES_TO_DETECT);
    if tablature::has_stave(&lines) {
        Some(Format::Tablature)
    } else {
        // A binary file has many zeros, where a text has at most a stray one.
        let is_text = text.matches('\0').count() <= 1 + text.len() / 1000;
        (is_text && ChordSheet::find(&lines, &[]).first_line().is_some())
            .then_some(Format::ChordSheet)
    }
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Sheet, ReadError> {
    let lines = split(text, limits::MAX_BARS * 10 + 1);
    if lines.len() > limits::MAX_BARS * 10 {
        return Err(ReadError::limit("the number of lines", limits::MAX_BARS * 10));
    }
    let mut sheet = Sheet { plays_all_chords: true, ..Sheet::default() };
    let staves = tablature::Staves::find(&lines, &mut sheet.warnings)?;
    let stave_lines = staves.line_ranges();
    let chords = ChordSheet::find(&lines, &stave_lines);
    let first_music = staves.first_line().into_iter().chain(chords.first_line()).min();
    let first_music = first_music.unwrap_or(lines.len());
    let header = Header::read(&lines, first_music, &mut sheet.warnings);
    sheet.pattern = header.pattern;

    let mut bars = staves.read(&lines, &header, &mut sheet)?;
    if chords.first_line().is_some() {
        let pattern = options.pattern.or(header.pattern);
        let staff = chord_staff(&mut sheet.staves, &header);
        bars.append(&mut chords.bars(&header, pattern, staff, &mut sheet.warnings)?);
        bars.sort_by_key(|bar| bar.line);
    }
    mark_tempos(&lines, first_music, header.bpm, &mut bars);
    let bars = page::arrange(&lines, &stave_lines, bars)?;
    sheet.title = header.title;
    fill(&mut sheet, bars)?;
    Ok(sheet)
}

/// At most this many lines, with ChordPro's directives put into the words of a plain page.
fn split(text: &str, most: usize) -> Vec<TextLine> {
    let mut lines = page::plain_lines(text, most);
    chord_sheet::rewrite_directives(&mut lines);
    // Some ways of pasting put an empty line after every line.
    if tablature::is_double_spaced(&lines) {
        let mut blanks = 0;
        lines.retain(|line| {
            blanks = if line.is_blank() { blanks + 1 } else { 0 };
            blanks != 1
        });
    }
    tablature::rewrite_chord_tables(&mut lines);
    lines
}

/// Chords are played on the first staff, unless that is a bass.
fn chord_staff<'a>(staves: &'a mut Vec<Staff>, header: &Header) -> &'a mut Staff {
    let index = staves.iter().position(|staff| !tablature::is_bass(&staff.part));
    if index.is_none() {
        let mut staff = Staff::default();
        staff.part.one_player = true;
        staff.part.capo = header.capo;
        staff.part.tuning = tablature::stated_guitar_tuning(&header.tuning);
        staves.insert(0, staff);
    }
    &mut staves[index.unwrap_or(0)]
}

/// Gives the first bar the page's tempo, and each later mark of tempo to the bar that follows it.
fn mark_tempos(lines: &[TextLine], first_music: usize, bpm: Option<f64>, bars: &mut [PageBar]) {
    let later = lines.iter().enumerate().skip(first_music);
    let short = later.filter(|(_, line)| line.text.split_whitespace().nth(4).is_none());
    let marks =
        short.filter_map(|(index, line)| Some((index, page::bpm(&line.text.to_lowercase())?)));
    for (line, bpm) in bpm.map(|bpm| (0, bpm)).into_iter().chain(marks) {
        if let Some(next) = bars.get_mut(bars.partition_point(|bar| bar.line < line)) {
            next.bar.tempos.extend(Tempo::new(0.0, bpm));
        }
    }
}

fn fill(sheet: &mut Sheet, bars: Vec<PageBar>) -> Result<(), ReadError> {
    check_counts(bars.len(), sheet.staves.len())?;
    let chord_staff = sheet.staves.iter().position(|staff| !tablature::is_bass(&staff.part));
    // A staff that was put in for the chords comes before those that the notes count.
    let added = sheet.staves.iter().filter(|staff| staff.part.track == 0).count();
    let (mut number, mut budget) = (0u32, Budget::default());
    for (index, PageBar { empty_before, bar, notes, chords, .. }) in bars.into_iter().enumerate() {
        budget.take(notes.len(), chords.len())?;
        number = number.saturating_add(empty_before + 1);
        sheet.bars.push(Bar { number: Some(number), ..bar });
        for (staff, note) in notes {
            sheet.staves[added + staff].notes.push(Written { bar: index, ..note });
        }
        if let Some(staff) = chord_staff {
            let marks = chords.into_iter().map(|mark| ChordMark { bar: index, ..mark });
            sheet.staves[staff].chords.extend(marks);
        }
    }
    sheet.staves.iter_mut().zip(1..).for_each(|(staff, track)| staff.part.track = track);
    Ok(())
}
