//! Inputs: where one comes from, and reading it straight from its descriptor.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use anyhow::{Context, Result, ensure};

use super::channel::Channel;
use super::paths::id_at;
use super::random::RandomAccess;
use super::system::{self, Access, FileId, Metadata, Reach};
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
    /// Met in a folder. The last `depth` parts of the path lead from that folder's name to it, and
    /// the last `entered` from the folder itself.
    Found {
        depth: usize,
        entered: usize,
    },
}

impl Origin {
    pub fn stdin() -> Self {
        let metadata = system::stdin_file().and_then(|stdin| system::metadata_of(&stdin));
        Self { path: "-".into(), kind: Kind::Stdin, size: metadata.ok().as_ref().and_then(size) }
    }

    pub fn named(path: &Path, metadata: &Metadata) -> Self {
        Self { path: path.into(), kind: Kind::Named, size: size(metadata) }
    }

    /// A regular file, which is not opened if a link or a FIFO takes its place.
    pub fn regular(path: &Path, metadata: &Metadata) -> Self {
        Self::found(path.into(), path, 0, metadata.len())
    }

    pub(super) fn found(path: PathBuf, root: &Path, entered: usize, size: u64) -> Self {
        // `.` and `..` have no name of their own to put in front of what is found in them.
        let depth = entered + usize::from(root.file_name().is_some());
        Self { path, kind: Kind::Found { depth, entered }, size: Some(size) }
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
        let depth = if let Kind::Found { depth, .. } = self.kind { depth } else { 1 };
        let above = self.path.iter().count().saturating_sub(depth);
        folder.iter().chain(self.path.iter().skip(above)).collect()
    }

    /// How many folders were entered to find it.
    pub(super) fn folders_entered(&self) -> usize {
        if let Kind::Found { entered, .. } = self.kind { entered } else { 0 }
    }

    /// The error does not name the file.
    pub fn open(&self) -> Result<InputFile> {
        let file = match self.kind {
            Kind::Stdin => system::stdin_file(),
            Kind::Named => File::open(&*Reach::to(&self.path)?),
            Kind::Found { .. } => system::open_without_following(&Reach::to(&self.path)?),
        }?;
        let opened = system::metadata_of(&file)?;
        ensure!(opened.is_file() || !self.was_found(), "is no longer a regular file");
        // `/dev/stdin` opens even when stdin is closed.
        let is_inherited = self.is_stdin()
            || !opened.is_file() && system::inherited(&self.path, &opened).transpose()?.is_some();
        Ok(InputFile {
            id: FileId::of(&self.path, &opened),
            path: (!is_inherited).then(|| self.path.clone()),
            channel: Channel::new(file, opened.is_file()),
            opened,
            bytes_read: 0,
            peeked: Vec::new(),
        })
    }

    /// Who may use it. `None` for stdin and `<(...)`, whose rights say nothing about the data.
    pub(super) fn access(&self) -> Option<Access> {
        let path = Reach::to(&self.path).ok().filter(|_| !self.is_stdin())?;
        if self.size.is_none()
            && system::inherited(&path, &system::metadata(&*path).ok()?).is_some()
        {
            return None;
        }
        Some(Access::at(&path).unwrap_or_else(|_| Access::private()))
    }
}

/// Whether two looks at one file show no write between them.
fn same_content(before: &Metadata, after: &Metadata) -> bool {
    before.len() == after.len() && before.modified().ok() == after.modified().ok()
}

fn size(metadata: &Metadata) -> Option<u64> {
    metadata.is_file().then_some(metadata.len())
}

/// An open input. It is not buffered: formats read large pieces.
pub struct InputFile {
    channel: Channel,
    /// As it was before the first read.
    opened: Metadata,
    id: FileId,
    /// `None` for stdin and `<(...)`.
    path: Option<PathBuf>,
    bytes_read: u64,
    /// Taken from the channel, but not yet read.
    peeked: Vec<u8>,
}

impl InputFile {
    pub fn is_terminal(&self) -> bool {
        !self.opened.is_file() && self.channel.file.is_terminal()
    }

    pub fn id(&self) -> &FileId {
        &self.id
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The next `count` bytes, fewer only at the end of the input. They stay unread.
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        let lacking = count.saturating_sub(self.peeked.len()) as u64;
        (&mut self.channel).take(lacking).read_to_end(&mut self.peeked).context("cannot read")?;
        Ok(&self.peeked[..count.min(self.peeked.len())])
    }

    /// Takes all the rest of it, to be read in any order.
    pub fn random_access(&mut self) -> Result<RandomAccess> {
        if size(&self.opened).unwrap_or(0) == 0 {
            return RandomAccess::copy_of(self);
        }
        let start = self.channel.file.stream_position()? - self.peeked.len() as u64;
        self.bytes_read += self.skip(u64::MAX)?;
        Ok(RandomAccess::over(&self.channel.file, start)?)
    }

    /// The metadata of a regular file that has a name. Stdin, pipes and devices hand on none.
    pub fn heritage(&self) -> Option<&Metadata> {
        (self.opened.is_file() && self.path.is_some()).then_some(&self.opened)
    }

    /// When a regular file was last changed, even one that is stdin.
    pub fn modified(&self) -> Option<SystemTime> {
        self.opened.modified().ok().filter(|_| self.opened.is_file())
    }

    /// Where it is and who may use it, unless it is stdin or `<(...)`.
    pub(super) fn access(&self) -> Option<(&Path, Access)> {
        Some((self.path.as_ref()?, Access::of(&self.channel.file, &self.opened)))
    }

    /// Whether a regular file has been written to since it was opened.
    pub fn has_changed(&self) -> bool {
        self.opened.is_file()
            && !system::metadata_of(&self.channel.file)
                .is_ok_and(|now| same_content(&self.opened, &now))
    }

    /// Fails unless `path` is still the very file that was read.
    pub fn check_untouched(&self, path: &Path) -> Result<()> {
        let path = &*Reach::to(path)?;
        let now = system::link_metadata(path)?;
        ensure!(now.is_file(), "it is not a regular file");
        let untouched = FileId::of(path, &now) == self.id
            && same_content(&self.opened, &now)
            && system::same_change_time(&self.opened, &now);
        ensure!(untouched, "it changed while it was being read");
        Ok(())
    }

    /// Removes `path`, provided that it is untouched.
    pub fn remove(self, path: &Path) -> Result<()> {
        self.check_untouched(path).context("not removed")?;
        Reach::to(path).and_then(|path| fs::remove_file(&*path)).context("not removed")
    }

    /// The same, but `path` may also be a FIFO, or a link to the file.
    pub fn remove_name(self, path: &Path) -> Result<()> {
        let reach = Reach::to(path).context("not removed")?;
        if reach.symlink_metadata().context("not removed")?.is_file() {
            return self.remove(path);
        }
        let is_untouched = id_at(path).as_ref() == Some(&self.id) && !self.has_changed();
        ensure!(is_untouched, "not removed: it changed while it was being read");
        fs::remove_file(&*reach).context("not removed")
    }
}

impl Read for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match (&self.peeked[..]).read(buffer)? {
            0 => self.channel.read(buffer)?,
            count => self.peeked.drain(..count).len(),
        };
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
        let position = self.channel.file.stream_position()? - self.peeked.drain(..).len() as u64;
        let skipped = count.min(self.channel.file.metadata()?.len().saturating_sub(position));
        self.channel.file.seek(SeekFrom::Start(position + skipped))?;
        Ok(skipped)
    }

    fn is_ready_by(&mut self, deadline: Instant) -> bool {
        !self.peeked.is_empty() || self.channel.is_ready_by(deadline)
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
        let mut input = Origin::named(&path, &system::metadata(&path).unwrap()).open().unwrap();
        let mut digit = [0];
        assert_eq!(input.skip(4).unwrap(), 4);
        input.read_exact(&mut digit).unwrap();
        assert_eq!(&digit, b"4");
        assert_eq!(input.skip(u64::MAX).unwrap(), 5);
        assert_eq!(input.skip(1).unwrap(), 0);
    }
}
