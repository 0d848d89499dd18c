//! Outputs. A file is written under a temporary name and renamed when it is complete, so its
//! target always holds either what it held before or all of the new data.

use std::fs::{File, FileTimes, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};

use super::channel::Channel;
use super::input::{InputFile, Origin};
use super::paths::folder_of;
use super::random::RandomAccess;
use super::sparse::Sparse;
use super::system::{self, Access, FileId, Metadata, Reach};
use super::temporary::Temporary;
use crate::image::Stored;
use crate::text::printable_path;

/// What to do when the target is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    /// Replace a file, and write into a device or a FIFO.
    Replace,
    /// Take the name, whatever has it, and follow no link.
    Supplant,
}

/// An open output. It is not buffered. Dropped without [`Output::commit`], it leaves no file.
pub struct Output {
    channel: Channel,
    name: String,
    /// `None` for stdout, a device or a pipe, which are written in place and get no holes.
    pending: Option<Pending>,
    bytes_written: u64,
}

struct Pending {
    temporary: Temporary,
    target: PathBuf,
    /// The way to `target`, which the temporary file's path shares.
    reach: Reach,
    existing: Existing,
    sparse: Option<Sparse>,
    /// What the file must not be more open than.
    limits: Vec<Access>,
    has_rights: bool,
    takes_special_bits: bool,
    /// In place of the time that it inherits.
    modified: Option<SystemTime>,
    is_synced: bool,
}

impl Output {
    /// Stdout, which must not be the file `input`.
    pub fn stdout(input: Option<&InputFile>) -> Result<Self> {
        let file = system::stdout_file().context("cannot write stdout")?;
        refuse_input(Path::new("stdout"), &system::metadata_of(&file)?, input)?;
        Ok(Self::in_place(file, "stdout".into()))
    }

    /// The file, device, pipe or inherited descriptor at `target`, which must not be the file
    /// `input`.
    pub fn create(target: &Path, existing: Existing, input: Option<&InputFile>) -> Result<Self> {
        let name = printable_path(target);
        let cannot_create = || format!("cannot create {name}");
        let reach = Reach::to(target).with_context(cannot_create)?;
        match system::link_metadata(&*reach) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Self::beside(target, reach, existing);
            }
            Ok(_) if existing == Existing::Supplant => {
                return Self::beside(target, reach, existing);
            }
            entry => entry.with_context(cannot_create)?,
        };
        let may_replace = existing == Existing::Replace;
        // A link that leads nowhere counts as a file that is in the way.
        let behind = system::metadata(&*reach).ok();
        if let Some(behind) = &behind {
            ensure!(!behind.is_dir(), "{name} is a folder; --output-dir writes into one");
            refuse_input(target, behind, input)?;
            if let Some(file) = system::inherited(&reach, behind) {
                let file = file.with_context(|| format!("cannot write {name}"))?;
                ensure!(may_replace || !system::overwrites(&file, behind), already_exists(&name));
                return Ok(Self::in_place(file, name));
            }
        }
        if !may_replace && behind.as_ref().is_none_or(system::holds_data) {
            bail!(already_exists(&name));
        }
        if behind.is_none_or(|behind| behind.is_file()) {
            return Self::beside(target, reach, existing);
        }
        let device = OpenOptions::new().write(true).open(&*reach).with_context(cannot_create)?;
        Ok(Self::in_place(device, name))
    }

    /// A file to take the place of `input`, which was opened at `path`. A link stays, and the file
    /// behind it is replaced.
    pub fn replacing(path: &Path, input: &InputFile) -> Result<Self> {
        ensure!(input.heritage().is_some(), "only a regular file can be rewritten in place");
        let target = if path.is_symlink() { &path.canonicalize()? } else { path };
        Self::beside(target, Reach::to(target)?, Existing::Replace)
    }

    fn in_place(file: File, name: String) -> Self {
        Self { channel: Channel::new(file, false), name, pending: None, bytes_written: 0 }
    }

    fn beside(target: &Path, reach: Reach, existing: Existing) -> Result<Self> {
        let name = printable_path(target);
        let (file, temporary) =
            Temporary::beside(&reach).with_context(|| format!("cannot create {name}"))?;
        let pending = Some(Pending {
            temporary,
            target: target.into(),
            reach,
            existing,
            sparse: Some(Sparse::default()),
            limits: Vec::new(),
            has_rights: false,
            takes_special_bits: true,
            modified: None,
            is_synced: false,
        });
        Ok(Self { channel: Channel::new(file, true), name, pending, bytes_written: 0 })
    }

    /// The name to show in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path that a regular file will get. Stdout, devices and pipes have none.
    pub fn target(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| pending.target.as_path())
    }

    pub fn is_terminal(&self) -> bool {
        self.pending.is_none() && self.channel.file.is_terminal()
    }

    pub fn bytes_written(&self) -> u64 {
        self.bytes_written
    }

    /// Has runs of zeros written out, where they would become holes. Call it before any write.
    pub fn forbid_holes(&mut self) {
        self.pending.iter_mut().for_each(|pending| pending.sparse = None);
    }

    /// Keeps a file from inheriting the set-user-ID, set-group-ID and sticky bits.
    pub fn forbid_special_bits(&mut self) {
        self.pending.iter_mut().for_each(|pending| pending.takes_special_bits = false);
    }

    /// Gives a file this time of last change, whatever it inherits.
    pub fn set_modified(&mut self, time: SystemTime) {
        self.pending.iter_mut().for_each(|pending| pending.modified = Some(time));
    }

    /// Keeps a file that tells of `origin`, without being a copy of it, closed to the same people.
    pub fn restrict_to(&mut self, origin: &Origin) {
        self.pending.iter_mut().for_each(|pending| pending.limits.extend(origin.access()));
    }

    pub(super) fn keep_private(&mut self) {
        self.pending.iter_mut().for_each(|pending| pending.limits.push(Access::private()));
    }

    /// Somewhere to write all of the output in any order, for [`Self::accept`].
    pub fn draft(&mut self) -> Result<RandomAccess> {
        self.forbid_holes();
        match self.pending {
            Some(_) => Ok(RandomAccess::over(&self.channel.file, 0)?),
            None => RandomAccess::nameless(),
        }
    }

    pub fn accept(&mut self, draft: RandomAccess) -> Result<()> {
        if self.pending.is_none() {
            return draft.send_to(self).with_context(|| format!("cannot write {}", self.name));
        }
        self.bytes_written = draft.length();
        Ok(())
    }

    /// Ends the writing. It comes before all that looks at the file or sets its times.
    pub fn finish(&mut self) -> Result<()> {
        let sparse = self.pending.as_mut().and_then(|pending| pending.sparse.as_mut());
        let finished = sparse.map_or(Ok(()), |sparse| sparse.finish(&self.channel.file));
        finished.with_context(|| format!("cannot write {}", self.name))
    }

    /// Reads a regular file from its start, once it has all been written.
    pub fn read_back(&mut self) -> Result<&File> {
        self.finish()?;
        self.channel.file.rewind()?;
        Ok(&self.channel.file)
    }

    /// Gives a finished regular file the rights, owner and times of `source`. A device or a FIFO
    /// only limits the rights, and stdin hands on nothing.
    pub fn inherit(&mut self, source: &InputFile) -> io::Result<()> {
        let Some(pending) = &mut self.pending else { return Ok(()) };
        let Some((path, mut access)) = source.access() else { return Ok(()) };
        let Some(metadata) = source.heritage() else {
            pending.limits.push(access);
            return Ok(());
        };
        pending.has_rights = true;
        pending.limits.iter().for_each(|limit| access.narrow(limit));
        if !pending.takes_special_bits {
            access.clear_special_bits();
        }
        // The times go first: once the file is given away, they may no longer be ours to set.
        let timed = copy_times(metadata, &self.channel.file);
        let has_moved = folder_of(path) != folder_of(&pending.target);
        access.copy_to(&self.channel.file, has_moved.then(|| folder_of(&pending.reach))).and(timed)
    }

    /// Waits until a regular file is on the disk. `commit` will then do the same for its name.
    pub fn sync(&mut self) -> Result<()> {
        self.finish()?;
        self.pending.iter_mut().for_each(|pending| pending.is_synced = true);
        self.channel.file.sync_all().with_context(|| format!("cannot write {}", self.name))
    }

    /// Closes the output, and gives a regular file its name.
    pub fn commit(mut self) -> Result<()> {
        self.finish()?;
        let Self { channel: Channel { file, .. }, name, pending, .. } = self;
        let committed = match pending {
            Some(pending) => pending.commit(file),
            None => system::close(file),
        };
        match committed {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                bail!(already_exists(&name))
            }
            committed => committed.with_context(|| format!("cannot write {name}")),
        }
    }
}

impl Pending {
    fn commit(self, file: File) -> io::Result<()> {
        let (folder, replace) = (folder_of(&self.reach), self.existing != Existing::Refuse);
        if let Some(time) = self.modified {
            file.set_modified(time)?;
        }
        if !self.has_rights {
            // A file system without modes refuses this, and the data is none the worse.
            _ = system::open_up_file(&file, folder, &self.limits);
        }
        if self.is_synced {
            // The sync has reported any error that closing could.
            self.temporary.rename(&self.reach, replace)?;
            return system::sync_name(folder, &file);
        }
        system::close(file)?;
        self.temporary.rename(&self.reach, replace)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = match self.pending.as_mut().and_then(|pending| pending.sparse.as_mut()) {
            Some(sparse) => sparse.write(&self.channel.file, bytes).map(|()| bytes.len()),
            None => self.channel.write(bytes),
        }?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn copy_times(source: &Metadata, file: &File) -> io::Result<()> {
    file.set_times(
        FileTimes::new().set_accessed(source.accessed()?).set_modified(source.modified()?),
    )
}

fn refuse_input(path: &Path, metadata: &Metadata, input: Option<&InputFile>) -> Result<()> {
    let is_input = input.is_some_and(|input| *input.id() == FileId::of(path, metadata));
    ensure!(
        !(is_input && system::reads_back(metadata)),
        "the input and the output, {}, are the same file",
        printable_path(path)
    );
    Ok(())
}

fn already_exists(name: &str) -> String {
    format!("{name} already exists; -f overwrites it")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn a_panic_leaves_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let outcome = std::panic::catch_unwind(|| {
            let mut output =
                Output::create(&folder.path().join("a"), Existing::Refuse, None).unwrap();
            output.write_all(b"half").unwrap();
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
            std::panic::panic_any(7);
        });
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&7));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
