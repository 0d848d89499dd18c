//! The folders that outputs are laid out in.
//!
//! A folder that stands for a source's folder is never more open than that one. A folder that was
//! made for nothing is removed again.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use super::input::{InputFile, Origin};
use super::output::{Existing, Output};
use super::paths::{folder_of, metadata};
use super::system::{self, Access, Reach};
use super::unfinished::{Kind, Unfinished};
use crate::text::printable_path;

#[derive(Default)]
pub struct OutputTree(Mutex<Folders>);

#[derive(Default)]
struct Folders {
    /// Oldest first.
    made: Vec<Unfinished>,
    unsynced: Vec<PathBuf>,
    /// The last source folder that was prepared for, its twin, and whether that one is too open.
    last: Option<(Option<PathBuf>, PathBuf, bool)>,
}

impl OutputTree {
    /// Creates the output for `origin` at `target`, which lies where [`Origin::path_under`] says,
    /// and the folders above it.
    pub fn create(
        &self,
        target: &Path,
        existing: Existing,
        origin: &Origin,
        input: &InputFile,
    ) -> Result<Output> {
        let is_exposed = self.lock().prepare(folder_of(target), origin)?;
        let mut output = Output::create(target, existing, Some(input))?;
        if is_exposed {
            output.keep_private();
        }
        Ok(output)
    }

    /// Makes the folders that were made so far survive a power cut.
    pub fn sync(&self) -> Result<()> {
        let mut folders = self.lock();
        while let Some(folder) = folders.unsynced.last() {
            Reach::to(folder)
                .and_then(|folder| system::sync_new_folder(folder_of(&folder), &folder))
                .with_context(|| format!("cannot write {}", printable_path(folder)))?;
            folders.unsynced.pop();
        }
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Folders> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Folders {
    /// Says whether a folder on the way was there before, and lets in more than its source does.
    fn prepare(&mut self, folder: &Path, origin: &Origin) -> Result<bool> {
        let sources = origin.path().ancestors().skip(1).take(origin.folders_entered());
        let source = sources.clone().next().map(Path::to_owned);
        if let Some((_, _, is_exposed)) =
            self.last.as_ref().filter(|last| last.0 == source && last.1 == folder)
        {
            return Ok(*is_exposed);
        }
        let sources = sources.map(Some).chain(std::iter::repeat(None));
        let steps = folder.ancestors().filter(|it| !it.as_os_str().is_empty()).zip(sources);
        let needed = steps.take_while(|(folder, source)| source.is_some() || !is_folder(folder));
        let mut is_exposed = false;
        for (folder, source) in Vec::from_iter(needed).into_iter().rev() {
            is_exposed |= self
                .make(folder, source)
                .with_context(|| format!("cannot create {}", printable_path(folder)))?;
        }
        self.last = Some((source, folder.into(), is_exposed));
        Ok(is_exposed)
    }

    fn make(&mut self, folder: &Path, source: Option<&Path>) -> io::Result<bool> {
        let source = source.map(|source| Access::at(&Reach::to(source)?)).transpose()?;
        let path = &*Reach::to(folder)?;
        let create = |_: &Path| match source {
            Some(_) => system::create_private_folder(path),
            None => fs::create_dir(path),
        };
        match Unfinished::create(folder, Kind::Folder, create) {
            Ok(((), made)) => self.made.push(made),
            Err(_) if path.is_dir() => {
                let found = Access::at(path)?;
                return Ok(source.is_some_and(|source| found.admits_more_than(&source)));
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                return Err(ErrorKind::NotADirectory.into());
            }
            Err(error) => return Err(error),
        }
        self.unsynced.push(folder.into());
        if let Some(source) = source {
            // If this fails, the folder is only more private than it need be.
            _ = system::open_up_folder(path, folder_of(path), &source);
        }
        Ok(false)
    }
}

impl Drop for Folders {
    fn drop(&mut self) {
        // Inner folders first.
        self.made.drain(..).rev().for_each(drop);
    }
}

fn is_folder(path: &Path) -> bool {
    metadata(path).is_ok_and(|found| found.is_dir())
}
