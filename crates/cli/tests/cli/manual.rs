//! Runs the command lines of the README and the manual.

use std::fs;
use std::path::{Path, PathBuf};

use tirando_score::limits;

use crate::support::Folder;

/// The arguments of each `tirando` or `cargo run --release --` line in a page's code blocks.
fn command_lines(page: &str) -> Vec<String> {
    let blocks: String = page.split("```").skip(1).step_by(2).collect();
    let lines = blocks.replace("\\\n", " ");
    let arguments = lines.lines().filter_map(|line| {
        let line = line.trim().trim_start_matches("$ ");
        let cargo = line
            .split_once(" -- ")
            .filter(|(cargo, _)| cargo.starts_with("cargo run") && !cargo.contains("--example"));
        let rest = line.strip_prefix("tirando ").or(cargo.map(|(_, rest)| rest))?;
        let end = [" #", " >", " |", " &"].iter().filter_map(|mark| rest.find(mark)).min();
        Some(rest[..end.unwrap_or(rest.len())].to_owned())
    });
    arguments.collect()
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn copy(from: &Path, folder: &Folder, to: &str) {
    for path in files(from) {
        let name = format!("{to}/{}", path.file_name().unwrap().to_str().unwrap());
        if path.is_dir() {
            copy(&path, folder, &name)
        } else {
            folder.write(&name, fs::read(path).unwrap())
        }
    }
}

/// Lines that need the reader's own files, a device or a port only have their flags checked.
fn can_run(words: &[String], folder: &Folder) -> bool {
    let is_there = |name: &String| folder.path(name).exists();
    let mut instruments =
        words.windows(2).filter(|pair| pair[0] == "--instrument" && pair[1].contains('.'));
    match words[0].as_str() {
        "play" => false,
        "render" | "convert" | "fingering" | "calibrate" => {
            words.get(1).is_some_and(is_there) && instruments.all(|pair| is_there(&pair[1]))
        }
        _ => true,
    }
}

#[test]
fn the_manual_s_command_lines_work() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    if !root.join("docs/command-line.md").exists() {
        return eprintln!("the manual is not part of the published crate");
    }
    let pages = ["docs", "docs/internals", ""].into_iter().flat_map(|name| files(&root.join(name)));
    let mut ran = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let folder = Folder::new();
        copy(&root.join("examples"), &folder, "examples");
        for line in command_lines(&fs::read_to_string(&page).unwrap()) {
            let words = shlex::split(&line).unwrap();
            if can_run(&words, &folder) {
                folder.succeed(&line);
                ran += 1;
                continue;
            }
            let mut examples = words.iter().filter(|word| word.starts_with("examples/"));
            assert!(examples.all(|name| folder.path(name).exists()), "{page:?}: {line}");
            let help = folder.succeed(&format!("{} --help", words[0])).out;
            let flags = words
                .iter()
                .map(|word| word.trim_matches(['[', ']']))
                .filter(|word| word.starts_with("--"));
            for flag in flags {
                assert!(
                    help.contains(flag.split('=').next().unwrap()),
                    "{page:?}: {flag} in {line}"
                );
            }
        }
    }
    assert!(ran >= 5, "only {ran} lines were run");
}

#[test]
fn the_page_of_limits_has_the_constants() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/limits.md");
    let Ok(page) = fs::read_to_string(page) else {
        return eprintln!("the manual is not part of the published crate");
    };
    for (what, limit) in [
        ("unpacks to", format!("{} MiB", limits::MAX_FILE_BYTES >> 20)),
        ("Length", format!("{} hours", limits::MAX_SECONDS / 3600.0)),
        ("ornaments written out", limits::MAX_NOTES.to_string()),
        ("points of bends", limits::MAX_EVENTS.to_string()),
        ("repeats written out", limits::MAX_BARS.to_string()),
        ("one repeat", limits::MAX_REPEATS.to_string()),
        ("Guitar Pro", limits::MAX_PARTS.to_string()),
        ("Nesting", format!("{} levels", limits::MAX_NESTING)),
        ("and texts", limits::MAX_XML_NODES.to_string()),
    ] {
        assert!(page.replace(',', "").contains(&format!("{what} | {limit} |")), "{what}");
    }
}

#[test]
fn the_manual_s_tablature_is_read_as_it_says() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/scores.md");
    let Ok(page) = fs::read_to_string(page) else {
        return eprintln!("the manual is not part of the published crate");
    };
    let folder = Folder::new();
    folder.write("a.txt", page.split("```text").nth(1).unwrap().split("```").next().unwrap());
    let (notes, warnings) = folder.fingering("a.txt");
    assert_eq!((notes.len(), &*warnings), (2 * 12, ""));
    // The open fifth string behind the capo, held for seven eighths at 92 quarters a minute.
    assert_eq!(notes[0]["pitch"], 47);
    assert!((notes[0]["end"].as_f64().unwrap() - 3.5 * 60.0 / 92.0).abs() < 1e-5, "{}", notes[0]);
}
