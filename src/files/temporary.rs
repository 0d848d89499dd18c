//! A private file beside a target, which takes the target's name or is removed.
//!
//! Its path is never made absolute: the working folder's own path may be closed, or too long.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::paths::folder_of;
use super::system;
use super::unfinished::{Kind, Unfinished};

pub struct Temporary {
    path: PathBuf,
    unfinished: Unfinished,
}

impl Temporary {
    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        let mut tries_left = 100;
        loop {
            // The target's own name is left out, since it may already be as long as a name can be.
            let name = format!(".lzc-{:08x}", RandomState::new().hash_one(()) as u32);
            let path = folder_of(target).join(name);
            match Unfinished::create(&path, Kind::File, system::create_private) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists && tries_left > 0 => {
                    tries_left -= 1;
                }
                made => return made.map(|(file, unfinished)| (file, Self { path, unfinished })),
            }
        }
    }

    /// Renames the file to `target`. Unless `replace` is set, that fails if the name has been
    /// taken, however lately.
    pub fn rename(self, target: &Path, replace: bool) -> io::Result<()> {
        let path = &self.path;
        self.unfinished
            .finish(|| if replace { fs::rename(path, target) } else { claim_name(path, target) })
    }
}

/// File systems refuse what they cannot do with all sorts of errors, so any but a taken name leads
/// to the next way.
fn claim_name(path: &Path, target: &Path) -> io::Result<()> {
    let or_else = |error: io::Error, next: &dyn Fn() -> io::Result<()>| {
        if error.kind() == ErrorKind::AlreadyExists { Err(error) } else { next() }
    };
    system::rename_unless_taken(path, target)
        .or_else(|error| or_else(error, &|| link_and_unlink(path, target)))
        .or_else(|error| or_else(error, &|| reserve_and_replace(path, target)))
}

fn link_and_unlink(path: &Path, target: &Path) -> io::Result<()> {
    fs::hard_link(path, target).map(|()| drop(fs::remove_file(path)))
}

/// All that exFAT and many FUSE mounts can do. For a moment the target is an empty file, which is
/// better than a moment in which someone else's could be overwritten.
fn reserve_and_replace(path: &Path, target: &Path) -> io::Result<()> {
    system::create_private(target)?;
    fs::rename(path, target).inspect_err(|_| drop(fs::remove_file(target)))
}
