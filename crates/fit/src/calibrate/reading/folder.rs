//! Lists the files of a folder of recordings.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::calibrate::error::CalibrationError;
use crate::calibrate::limits::MAX_FILES;

/// Deep enough for `guitar/string3/forte/`. It also ends a loop of symbolic links.
const MAX_DEPTH: usize = 3;

/// The files in a folder and its subfolders, sorted, each with its name relative to the folder.
/// Hidden files, such as the `._` files that macOS makes, are skipped. A file lists itself.
pub(crate) fn list(folder: &Path) -> Result<Vec<(String, PathBuf)>, CalibrationError> {
    if let Some(name) = folder.file_name().filter(|_| folder.is_file()) {
        return Ok(vec![(name.to_string_lossy().into_owned(), folder.to_owned())]);
    }
    let mut files = Vec::new();
    let mut pending = vec![(String::new(), folder.to_owned(), 0)];
    let mut seen = 0;
    while let Some((prefix, folder, depth)) = pending.pop() {
        let failed = |source: io::Error| CalibrationError::Folder { path: folder.clone(), source };
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            if name.starts_with('.') {
                continue;
            }
            seen += 1;
            if seen > MAX_FILES {
                return Err(CalibrationError::TooManyFiles);
            }
            if path.is_dir() && depth < MAX_DEPTH {
                pending.push((format!("{prefix}{name}/"), path, depth + 1));
            } else {
                files.push((format!("{prefix}{name}"), path));
            }
        }
    }
    files.sort();
    Ok(files)
}
