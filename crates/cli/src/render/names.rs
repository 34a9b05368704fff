//! What each score's output is called. No two outputs of one run get the same file.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use tirando_score::Track;

use super::file_type::FileType;
use crate::shell::{Failure, Output};

const MAX_TRACK_NAME_CHARS: usize = 32;

/// One score and where its results go.
#[derive(Debug, PartialEq)]
pub(super) struct Job {
    pub score: PathBuf,
    pub sound: PathBuf,
    pub picture: Option<PathBuf>,
}

/// The files that have been given out, as [`Output::identity`] names them.
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    /// Several scores go into a folder, which is made if need be, and each gets a picture of its own.
    pub fn jobs(
        &mut self,
        scores: &[PathBuf],
        output: Option<&Path>,
        picture: Option<&Path>,
        file_type: FileType,
    ) -> Result<Vec<Job>, Failure> {
        let several = scores.len() > 1;
        let is_folder =
            |path: &&Path| path.is_dir() || path.to_string_lossy().ends_with(path::is_separator);
        let file = output.filter(|path| !is_folder(path));
        if let Some(file) = file
            && several
            && (FileType::of(file)?.is_some() || file.exists() || file == Path::new("-"))
        {
            let cause = format!("with several scores -o names a folder, not `{}`", file.display());
            return Err(Failure::Usage(cause));
        }
        let file = file.filter(|_| !several);
        let folder = output.filter(|_| file.is_none()).unwrap_or(Path::new(""));
        std::fs::create_dir_all(folder).map_err(|error| {
            Failure::at(folder, format_args!("cannot make the folder: {error}"))
        })?;
        let sound_named = |name: &OsString| {
            folder.join(joined([name, &".".into(), &file_type.extension().into()]))
        };
        let own_name = |score: &PathBuf| score.file_stem().unwrap_or_default().to_owned();

        if let [score] = scores {
            let sound = file.map_or_else(|| sound_named(&own_name(score)), Path::to_owned);
            let job = Job { score: score.clone(), sound, picture: picture.map(Path::to_owned) };
            return match self.claim(job.outputs()) {
                true => Ok(vec![job]),
                false => Err(Failure::Usage("-o and --plot name the same file".into())),
            };
        }
        let job = |score: &PathBuf, name: &OsString| Job {
            score: score.clone(),
            sound: sound_named(name),
            picture: picture.map(|path| suffixed(path, name)),
        };
        // Every score gets its own name before a numbered one can take it.
        let mut jobs = Vec::from_iter(scores.iter().map(|score| job(score, &own_name(score))));
        let is_settled = Vec::from_iter(jobs.iter().map(|job| self.claim(job.outputs())));
        for (own, mut is_settled) in jobs.iter_mut().zip(is_settled) {
            let mut number = 1;
            while !is_settled {
                number += 1;
                *own =
                    job(&own.score, &joined([&own_name(&own.score), &format!("-{number}").into()]));
                is_settled = self.claim(own.outputs());
            }
        }
        Ok(jobs)
    }

    /// The file for each track beside that of the mix, such as `song-2-bass.wav`. If one of those is
    /// taken, all are named as `song-track-2-bass.wav`.
    pub fn stems(&mut self, mix: &Path, tracks: &[Track]) -> Vec<PathBuf> {
        let mut prefix = String::new();
        loop {
            let stem = |track| suffixed(mix, &format!("{prefix}{}", stem_name(track)).into());
            let stems = Vec::from_iter(tracks.iter().map(stem));
            if self.claim(stems.iter()) {
                return stems;
            }
            prefix += "track-";
        }
    }

    /// Takes all of these files, or none if one is taken or two are the same.
    fn claim<'a>(&mut self, paths: impl Iterator<Item = &'a PathBuf>) -> bool {
        let mut wanted = HashSet::new();
        let is_free = paths
            .map(|path| Output::identity(path))
            .all(|file| !self.0.contains(&file) && wanted.insert(file));
        if is_free {
            self.0.extend(wanted);
        }
        is_free
    }
}

impl Job {
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.sound).chain(&self.picture)
    }
}

/// The track's number and its name, such as `2-bass`.
fn stem_name(track: &Track) -> String {
    let name = track.name.as_deref().unwrap_or_default().to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words
        .flat_map(|word| ["-", word])
        .flat_map(str::chars)
        .take(MAX_TRACK_NAME_CHARS)
        .collect();
    format!("{}{name}", track.number)
}

fn suffixed(path: &Path, name: &OsString) -> PathBuf {
    let [stem, extension] =
        [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_owned());
    path.with_file_name(joined([&stem, &"-".into(), name])).with_added_extension(extension)
}

fn joined<const N: usize>(parts: [&OsString; N]) -> OsString {
    parts.into_iter().map(OsString::as_os_str).collect()
}
