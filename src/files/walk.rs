//! Turns the paths on a command line into inputs, in an order that is the same on every run.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use super::Origin;
use crate::text::printable_path;

/// What to do with a path that is a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folders {
    Refuse,
    /// Take its regular files, at any depth and sorted by name. Links in it are not followed.
    Enter,
}

/// The inputs that `paths` name, with an error in the place of each that cannot be reached.
/// No path at all, or `-`, is stdin.
pub fn walk(paths: &[PathBuf], folders: Folders) -> Vec<Result<Origin>> {
    if paths.is_empty() {
        return vec![Ok(Origin::stdin())];
    }
    paths.iter().flat_map(|path| expand(path, folders)).collect()
}

fn expand(path: &Path, folders: Folders) -> Vec<Result<Origin>> {
    if path.as_os_str() == "-" {
        return vec![Ok(Origin::stdin())];
    }
    match fs::metadata(path).with_context(|| printable_path(path)) {
        Err(error) => vec![Err(error)],
        Ok(metadata) if !metadata.is_dir() => vec![Ok(Origin::named(path, &metadata))],
        Ok(_) if folders == Folders::Enter => enter(path),
        Ok(_) => vec![Err(anyhow!("{}: is a folder; -r takes its files", printable_path(path)))],
    }
}

fn enter(folder: &Path) -> Vec<Result<Origin>> {
    // `.` and `..` have no name of their own to put in front of what is found in them.
    let own_name = usize::from(folder.file_name().is_some());
    let origin = |entry: DirEntry| {
        let size = entry.metadata()?.len();
        Ok(Origin::found(entry.path(), entry.depth() + own_name, size))
    };
    WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter(|entry| entry.as_ref().map_or(true, |entry| entry.file_type().is_file()))
        .map(|entry| entry.and_then(origin).map_err(|error| name_error(error, folder)))
        .collect()
}

fn name_error(error: walkdir::Error, folder: &Path) -> anyhow::Error {
    let name = printable_path(error.path().unwrap_or(folder));
    error
        .into_io_error()
        .map_or_else(|| anyhow!("the folder holds itself"), Into::into)
        .context(name)
}
