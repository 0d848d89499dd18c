//! Inputs: where one comes from, and reading it straight from its descriptor.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{FileId, metadata, system};
use crate::format::Input;
use crate::text::printable_path;

/// An input that is not open yet.
#[derive(Clone, Debug)]
pub struct Origin {
    /// `-` for stdin.
    path: PathBuf,
    kind: Kind,
    size: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Stdin,
    Named,
    /// Met in a folder. The last `depth` parts of the path lead from that folder's name to it.
    Found {
        depth: usize,
    },
}

impl Origin {
    pub fn stdin() -> Self {
        let metadata = system::stdin().and_then(|stdin| stdin.metadata());
        Self { path: "-".into(), kind: Kind::Stdin, size: metadata.ok().as_ref().and_then(size) }
    }

    pub(super) fn named(path: &Path, metadata: &Metadata) -> Self {
        Self { path: path.into(), kind: Kind::Named, size: size(metadata) }
    }

    pub(super) fn found(path: &Path, depth: usize, size: u64) -> Self {
        Self { path: path.into(), kind: Kind::Found { depth }, size: Some(size) }
    }

    /// The path as the user would type it: `-` for stdin.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The name to show in messages.
    pub fn name(&self) -> String {
        if self.is_stdin() { "stdin".into() } else { printable_path(&self.path) }
    }

    pub fn is_stdin(&self) -> bool {
        self.kind == Kind::Stdin
    }

    /// Whether it was met in a folder, and not named by the user.
    pub fn was_found(&self) -> bool {
        matches!(self.kind, Kind::Found { .. })
    }

    /// The length of a regular file when it was first seen.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// Where `cp -r` would put it in `folder`.
    pub fn path_under(&self, folder: &Path) -> PathBuf {
        let depth = if let Kind::Found { depth } = self.kind { depth } else { 1 };
        let above = self.path.iter().count().saturating_sub(depth);
        folder.iter().chain(self.path.iter().skip(above)).collect()
    }

    /// The error does not name the file.
    pub fn open(&self) -> Result<InputFile> {
        let file = match self.kind {
            Kind::Stdin => system::stdin(),
            Kind::Named => File::open(&self.path),
            Kind::Found { .. } => system::open_without_following(&self.path),
        }?;
        let opened = file.metadata()?;
        ensure!(opened.is_file() || !self.was_found(), "is no longer a regular file");
        system::widen_pipe(&file, &opened);
        let id = FileId::of(&self.path, &opened);
        Ok(InputFile { file, opened, id, is_stdin: self.is_stdin(), bytes_read: 0 })
    }
}

fn size(metadata: &Metadata) -> Option<u64> {
    metadata.is_file().then_some(metadata.len())
}

/// An open input. It is not buffered: formats read large pieces.
pub struct InputFile {
    file: File,
    /// As it was before the first read.
    opened: Metadata,
    id: FileId,
    is_stdin: bool,
    bytes_read: u64,
}

impl InputFile {
    pub fn is_terminal(&self) -> bool {
        !self.opened.is_file() && self.file.is_terminal()
    }

    pub fn id(&self) -> &FileId {
        &self.id
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The mode, owner and times that an output inherits. Stdin, pipes and devices hand on none.
    pub fn heritage(&self) -> Option<&Metadata> {
        (self.opened.is_file() && !self.is_stdin).then_some(&self.opened)
    }

    /// Whether a regular file has been written to since it was opened.
    pub fn has_changed(&self) -> bool {
        self.opened.is_file()
            && !self.file.metadata().is_ok_and(|now| metadata::same_content(&self.opened, &now))
    }

    /// Removes `path`, provided that it is still the very file that was read.
    pub fn remove(self, path: &Path) -> Result<()> {
        let now = fs::symlink_metadata(path).context("not removed")?;
        ensure!(now.is_file(), "not removed: it is not a regular file");
        let untouched = FileId::of(path, &now) == self.id
            && metadata::same_content(&self.opened, &now)
            && system::same_change_time(&self.opened, &now);
        ensure!(untouched, "not removed: it changed while it was being read");
        fs::remove_file(path).context("not removed")
    }
}

impl Read for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes_read += count as u64;
        Ok(count)
    }
}

impl Input for InputFile {
    fn skip(&mut self, count: u64) -> io::Result<u64> {
        // Files that the kernel makes up as they are read claim to be empty.
        if size(&self.opened).unwrap_or(0) == 0 {
            return io::copy(&mut self.take(count), &mut io::sink());
        }
        // A seek past the end succeeds, and would hide that the file is cut.
        let position = self.file.stream_position()?;
        let skipped = count.min(self.file.metadata()?.len().saturating_sub(position));
        self.file.seek(SeekFrom::Start(position + skipped))?;
        Ok(skipped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skipping_stops_at_the_end_of_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("digits");
        fs::write(&path, "0123456789").unwrap();
        let mut input = Origin::named(&path, &fs::metadata(&path).unwrap()).open().unwrap();
        let mut digit = [0];
        assert_eq!(input.skip(4).unwrap(), 4);
        input.read_exact(&mut digit).unwrap();
        assert_eq!(&digit, b"4");
        assert_eq!(input.skip(u64::MAX).unwrap(), 5);
        assert_eq!(input.skip(1).unwrap(), 0);
    }
}
