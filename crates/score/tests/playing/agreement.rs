//! How often the search, with the strings hidden, chooses the string that others chose.
//! `-- --nocapture --include-ignored agreement` prints the figures.

use std::path::{Path, PathBuf};

use tirando_score::{FingeringOptions, Note, ReadOptions, Score, Style};

use crate::{STANDARD, finger_with};

/// The notes that agree when always taking the lowest fret, those of the search, and all notes.
fn agreement(title: &str, labelled: &[Note], style: Style) -> [usize; 3] {
    let hidden = labelled.iter().map(|note| Note::new(note.start, note.end, note.pitch));
    let fingering = finger_with(hidden.collect(), &FingeringOptions::default().style(style));
    let lowest = |note: &&Note| {
        STANDARD.iter().position(|&open| open <= note.pitch).map(|index| index as u8 + 1)
            == note.string
    };
    let searched = |note: &&Note| {
        let mut played = fingering.notes().iter();
        played.any(|it| {
            (it.note().start, it.note().pitch, Some(it.string()))
                == (note.start, note.pitch, note.string)
        })
    };
    let counts = [
        labelled.iter().filter(lowest).count(),
        labelled.iter().filter(searched).count(),
        labelled.len(),
    ];
    report(title, counts);
    counts
}

fn report(title: &str, [lowest, searched, all]: [usize; 3]) {
    let [lowest, searched] = [lowest, searched].map(|count| 100.0 * count as f64 / all as f64);
    println!("{title}: {all} notes, lowest fret {lowest:.1} %, search {searched:.1} %");
}

fn passage(steps: &str, seconds: f64) -> Vec<Note> {
    let steps: Vec<&str> = steps.split_whitespace().collect();
    let mut notes = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let end = index + 1 + steps[index + 1..].iter().take_while(|&&step| step == "-").count();
        let digits: Vec<u8> =
            step.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect();
        for &[string, fret] in digits.as_chunks().0 {
            let pitch = STANDARD[usize::from(string - 1)] + f32::from(fret);
            let mut note = Note::new(index as f64 * seconds, end as f64 * seconds, pitch);
            note.string = Some(string);
            notes.push(note);
        }
    }
    notes
}

#[test]
fn the_search_beats_the_lowest_fret_on_well_known_passages() {
    let mut total = [0; 3];
    for text in include_str!("passages.txt").replace('\r', "").split("\n\n").skip(1) {
        let (heading, steps) = text.split_once('\n').unwrap();
        let (title, seconds) = heading.split_once(" = ").unwrap();
        let counts = agreement(title, &passage(steps, seconds.parse().unwrap()), Style::Classical);
        total = std::array::from_fn(|index| total[index] + counts[index]);
    }
    report("All", total);
    let [lowest, searched, all] = total;
    assert!(
        100 * searched >= 100 * lowest + 8 * all,
        "the aim is eight points over the lowest fret"
    );
}

/// Reads rows of `onset,offset,midi,string,cents`.
fn transcription(path: &Path) -> Vec<Note> {
    let note = |row: &str| {
        let fields: Vec<f64> = row.split(',').map(|field| field.parse().unwrap()).collect();
        let mut note = Note::new(fields[0], fields[1], fields[2] as f32);
        note.string = Some(fields[3] as u8);
        note
    };
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(note).collect()
}

fn data(path: &str) -> PathBuf {
    let data = std::env::var_os("TIRANDO_DATA").expect("TIRANDO_DATA names the data folder");
    Path::new(&data).join(path)
}

fn title(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into()
}

fn files(folder: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
    let paths = data(folder).read_dir().unwrap().map(|file| file.unwrap().path());
    paths.filter(move |path| path.extension().is_some_and(|it| it == extension))
}

/// The percentage of notes that agree for the lowest fret and for the search, over some pieces.
fn percentages(
    name: &str,
    pieces: impl Iterator<Item = (String, Vec<Note>)>,
    style: Style,
) -> [f64; 2] {
    let mut total = [0; 3];
    for (title, notes) in pieces {
        let counts = agreement(&title, &notes, style);
        total = std::array::from_fn(|index| total[index] + counts[index]);
    }
    report(&format!("All of {name}"), total);
    [total[0], total[1]].map(|count| 100.0 * count as f64 / total[2] as f64)
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn the_search_agrees_with_the_fingerings_that_it_learned_from() {
    for (folder, style, percent) in [
        ("performances/classtab-notes-only", Style::Classical, 91.0),
        ("performances/guitarset-notes-only", Style::Plectrum, 92.5),
    ] {
        let pieces = files(folder, "csv").map(|path| (title(&path), transcription(&path)));
        let [_, searched] = percentages(folder, pieces, style);
        assert!(searched >= percent, "{folder}: {searched}");
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn the_search_beats_the_lowest_fret_for_players_that_it_never_saw() {
    for (player, percent) in [("03_", 60.0), ("05_", 95.0)] {
        let is_theirs = |path: &PathBuf| title(path).starts_with(player);
        assert!(!files("performances/guitarset-notes-only", "csv").any(|path| is_theirs(&path)));
        let takes = files("performances/guitarset", "csv").filter(is_theirs);
        let takes = takes.filter(|path| !title(path).ends_with(".f0"));
        let takes = takes.map(|path| (title(&path), transcription(&path)));
        let [lowest, searched] = percentages(player, takes, Style::Plectrum);
        assert!(searched >= percent && percent > lowest, "{player}: {searched}, {lowest}");
    }
}

/// One constant, the share of the learned weights, was chosen on these pieces.
#[test]
#[ignore = "needs TIRANDO_DATA"]
fn the_search_beats_the_lowest_fret_on_pieces_that_its_weights_were_not_learned_from() {
    let seen: Vec<_> =
        files("performances/classtab-notes-only", "csv").map(|path| title(&path)).collect();
    let unseen = files("tab-rhythm", "txt").filter(|path| !seen.contains(&title(path)));
    let pieces = unseen.filter_map(|path| {
        let part = Score::open(&path, &ReadOptions::default()).unwrap().parts.swap_remove(0);
        let is_standard = part.capo == 0 && part.tuning.is_none_or(|tuning| tuning == STANDARD);
        is_standard.then(|| (title(&path), part.notes))
    });
    let [lowest, searched] = percentages("the unseen pieces", pieces, Style::Classical);
    assert!(searched >= 83.5 && searched >= lowest + 7.0, "{searched}, {lowest}");
}

/// The editor always takes the lowest fret, so this shows only that the search does not wander.
#[test]
#[ignore = "needs TIRANDO_DATA"]
fn the_search_agrees_with_the_editor_of_a_study() {
    let study = data("scores/tabs/musicxml/OSMD_Function_Test_Tabulature_hayden_study_1.mxl");
    let study = Score::open(study, &ReadOptions::default()).unwrap();
    let [_, searched, all] = agreement("Hayden, Study 1", &study.parts[0].notes, Style::Classical);
    assert!(100 * searched >= 95 * all);
}
