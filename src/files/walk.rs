//! Turns the paths on a command line into inputs, in an order that is the same on every run.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::input::Origin;
use super::paths::metadata;
use super::system::Reach;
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
    match metadata(path).with_context(|| printable_path(path)) {
        Err(error) => vec![Err(error)],
        Ok(metadata) if !metadata.is_dir() => vec![Ok(Origin::named(path, &metadata))],
        Ok(_) if folders == Folders::Enter => enter(path),
        Ok(_) => vec![Err(anyhow!("{}: is a folder; -r takes its files", printable_path(path)))],
    }
}

/// Each folder is listed whole before any in it is entered, so only one is ever open.
fn enter(root: &Path) -> Vec<Result<Origin>> {
    let mut found = Vec::new();
    let mut waiting = vec![(root.to_owned(), 0, Ok(Entry::Folder))];
    while let Some((path, entered, entry)) = waiting.pop() {
        let listing = match entry {
            Ok(Entry::File { size }) => {
                found.push(Ok(Origin::found(path, root, entered, size)));
                continue;
            }
            Ok(Entry::Folder) => list(&path),
            Err(error) => Err(error),
        };
        match listing.with_context(|| printable_path(&path)) {
            Ok(entries) => waiting.extend(
                entries.into_iter().rev().map(|(name, it)| (path.join(name), entered + 1, it)),
            ),
            Err(error) => found.push(Err(error)),
        }
    }
    found
}

enum Entry {
    File { size: u64 },
    Folder,
}

fn list(folder: &Path) -> io::Result<BTreeMap<OsString, io::Result<Entry>>> {
    let mut entries = BTreeMap::new();
    for entry in Reach::to(folder)?.read_dir()? {
        let entry = entry?;
        let kind = match entry.file_type() {
            Ok(kind) if kind.is_dir() => Ok(Entry::Folder),
            Ok(kind) if kind.is_file() => entry.metadata().map(|it| Entry::File { size: it.len() }),
            Ok(_) => continue,
            Err(error) => Err(error),
        };
        entries.insert(entry.file_name(), kind);
    }
    Ok(entries)
}
