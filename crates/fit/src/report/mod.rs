//! A self-contained HTML page that compares each recorded note with the synthesized one.

mod audio;
mod decays;
mod pictures;
mod piece;
mod plucks;
#[cfg(test)]
mod tests;

use std::fmt::{self, Display};

use base64::Engine;
use rayon::prelude::*;
use tirando_guitar::note_names::pitch_name;

use crate::analysis::Series;
use crate::calibrate::{Closeness, hertz_of};
use crate::likeness::{ALIKE, Agreement, JUDGED_PARTIALS, PARTIALS};
use crate::{Calibration, Likeness, Recording, Take, threads};

/// If there are more notes, an evenly spaced selection is shown. This keeps the page near 10 MB.
const MAX_NOTES: usize = 60;

/// How much of a note is shown and heard.
const MAX_SECONDS: f64 = 2.5;

/// The page loads nothing from elsewhere, and runs nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src data:";

const SIDES: [&str; 2] = ["recorded", "synthesized"];

/// The start of a note, recorded or synthesized.
struct Excerpt<'a> {
    samples: &'a [f64],
    rate: u32,
    series: Series,
}

impl Calibration {
    /// An HTML page that needs no other file: the verdict and the warnings; a short piece on the
    /// instrument; the recordings with the plucks that were found; each recorded note beside the instrument's, with
    /// sound, spectrograms and the decay of each partial; and the files that were skipped.
    ///
    /// It shows the first two and a half seconds of at most sixty notes, spread over the range.
    pub fn report(&self) -> String {
        let all: Vec<_> = self.takes().iter().zip(self.likeness()).collect();
        let takes = spread(&all, MAX_NOTES);
        let section = |index: usize| self.section(index, takes[index].0, takes[index].1);
        let sections: String =
            threads::run(|| (0..takes.len()).into_par_iter().map(section).collect());

        let name = Text(&self.instrument().name);
        let notes = self.takes().len();
        let warning = |warning| format!("<p class=\"warning\">Warning: {warning}.</p>\n");
        let warnings: String = self.warnings().iter().map(warning).collect();
        let piece = piece::render(self.instrument())
            .and_then(|sound| audio::encode_stereo(&sound, piece::RATE));
        let choice = match takes.len() {
            shown if shown < notes => {
                format!(" Of these, {shown} are shown, spread over the range.")
            }
            _ => String::new(),
        };
        let Agreement { strong, alike } = Closeness::of(self.takes(), self.likeness()).decays;
        let (shortest, longest) = (100.0 * ALIKE.start(), 100.0 * ALIKE.end());
        let link = |index: usize| {
            format!("<a href=\"#n{index}\">{}</a>", pitch_name(takes[index].0.pitch()))
        };
        let links: String = (0..takes.len()).map(link).collect();
        format!(
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}: calibration</title><style>{style}</style></head><body>
<h1>{name}</h1>
<p>{verdict}</p>
{warnings}<figure id="piece"><figcaption>A short piece on the new instrument</figcaption>{piece}</figure>
{plucks}{skipped}<h2>Note by note</h2>
<p>Recorded notes: {notes}.{choice} Each synthesized note is played as loud as its recording.</p>
<p>Of {strong} strong partials, {alike} decay in {shortest:.0} to {longest:.0} % of the recorded time,
a difference that listeners do not hear; the others are <span class="unlike">marked</span>.
This counts the first {JUDGED_PARTIALS} partials of every note of the usual strength.
Calibration averages out the chance differences between takes, so some always differ.</p>
<p class="key">Spectrograms span {range} dB: {key} Decay plots show the first {PARTIALS} partials,
<span class="recorded">recorded</span> and <span class="synthesized">synthesized</span>, with a line
every 20 dB and the time in which each would fall 60 dB.</p>
<nav>{links}</nav>
{sections}</body></html>
"#,
            style = include_str!("style.css"),
            verdict = self.verdict().replace('\n', "<br>"),
            piece = player("a short piece", piece.as_deref()),
            plucks = plucks::draw(self),
            range = crate::spectrogram::RANGE_DB,
            key = pictures::key(),
            skipped = self.skipped_table(),
        )
    }

    fn skipped_table(&self) -> String {
        let row = |file: &crate::Skipped| {
            let (name, reason) = (Text(file.name()), Text(&file.reason().to_string()).to_string());
            let time =
                file.start_seconds.map(|seconds| format!(" at {seconds:.1} s")).unwrap_or_default();
            format!("<tr><td><bdi>{name}</bdi>{time}</td><td>{reason}</td></tr>\n")
        };
        match self.skipped().iter().map(row).collect::<String>() {
            rows if rows.is_empty() => rows,
            rows => format!("<section><h2>Not used</h2><table>\n{rows}</table></section>\n"),
        }
    }

    fn section(&self, index: usize, take: &Take, likeness: &Likeness) -> String {
        let synthesized = self.synthesize(take);
        let in_tune_hertz = hertz_of(take.pitch().into());
        let pair = [
            Excerpt::new(take.recording(), take.hertz()),
            Excerpt::new(&synthesized, in_tune_hertz),
        ];
        let (sounds, pictures) = (audio::encode(&pair), pictures::draw(&pair));
        let figure = |side: usize| {
            let player = player(SIDES[side], sounds[side].as_deref());
            let (name, picture) = (SIDES[side], &pictures[side]);
            format!(
                "<figure><figcaption class=\"{name}\">{name}</figcaption>{player}{picture}</figure>"
            )
        };
        let plots = decays::draw(&pair, &likeness.decays, Closeness::counts(take));
        format!(
            "<section id=\"n{index}\"><h2>{} <small><bdi>{}</bdi> · string {} · {:.1} Hz{}</small></h2>\n\
             <div class=\"pair\">{}{}</div>\n<div class=\"decays\">{plots}</div></section>\n",
            pitch_name(take.pitch()),
            Text(take.name()),
            take.string(),
            take.hertz(),
            if take.is_clipped() { " · clipped" } else { "" },
            figure(0),
            figure(1),
        )
    }
}

impl<'a> Excerpt<'a> {
    fn new(recording: &'a Recording, hertz: f64) -> Self {
        let (samples, rate) = (recording.samples(), recording.rate());
        let samples = &samples[..samples.len().min((MAX_SECONDS * f64::from(rate)) as usize)];
        Self { samples, rate, series: Series::measure(samples, rate.into(), hertz) }
    }

    fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }
}

/// At most `count` items at even steps, from the first to the last.
fn spread<T>(items: &[T], count: usize) -> Vec<&T> {
    let count = count.min(items.len());
    (0..count).map(|step| &items[step * (items.len() - 1) / (count - 1).max(1)]).collect()
}

fn player(label: &str, flac: Option<&[u8]>) -> String {
    let audio = |source| {
        format!("<audio controls preload=\"none\" aria-label=\"{label}\" src=\"{source}\"></audio>")
    };
    flac.map(|flac| audio(data_url("audio/flac", flac))).unwrap_or_default()
}

fn data_url(kind: &str, bytes: &[u8]) -> String {
    format!("data:{kind};base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// A user's text, escaped for any place in the page.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            _ if character.is_control() => char::REPLACEMENT_CHARACTER.fmt(f),
            _ => character.fmt(f),
        })
    }
}
