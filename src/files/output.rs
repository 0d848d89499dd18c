//! Outputs. A file is written under a temporary name and renamed when it is complete, so its
//! target always holds either what it held before or all of the new data.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::temporary::Temporary;
use super::{FileId, InputFile, metadata, system};
use crate::text::printable_path;

/// What to do when the target is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
}

/// An open output. It is not buffered. Dropped without [`Output::commit`], it leaves no file.
pub struct Output {
    file: File,
    name: String,
    /// `None` for stdout, a device or a pipe, which are written in place.
    pending: Option<Pending>,
    /// The metadata of a file has been set.
    dressed: bool,
    synced: bool,
    bytes_written: u64,
}

struct Pending {
    temporary: Temporary,
    target: PathBuf,
    existing: Existing,
}

impl Output {
    /// Stdout, which must not be the file `input`.
    pub fn stdout(input: Option<&InputFile>) -> Result<Self> {
        let file = system::stdout()?;
        refuse_input(Path::new("stdout"), &file.metadata()?, input)?;
        Self::in_place(file, "stdout".into())
    }

    /// The file, device or pipe at `target`, which must not be the file `input`.
    pub fn create(target: &Path, existing: Existing, input: Option<&InputFile>) -> Result<Self> {
        let name = printable_path(target);
        let cannot_create = || format!("cannot create {name}");
        let entry = match fs::symlink_metadata(target) {
            Ok(entry) => entry,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Self::beside(target, existing);
            }
            Err(error) => return Err(error).with_context(cannot_create),
        };
        // A link that leads nowhere counts as a file that is in the way.
        let behind = fs::metadata(target).ok();
        if let Some(behind) = &behind {
            ensure!(!behind.is_dir(), "{name} is a folder; --output-dir writes into one");
            refuse_input(target, behind, input)?;
            let id = FileId::of(target, behind);
            if let Some(stream) = entry.is_symlink().then(|| system::standard_stream(&id)).flatten()
            {
                return Self::in_place(stream, name);
            }
        }
        if existing == Existing::Refuse && behind.as_ref().is_none_or(system::holds_data) {
            bail!(already_exists(&name));
        }
        if behind.is_none_or(|behind| behind.is_file()) {
            return Self::beside(target, existing);
        }
        let device = OpenOptions::new().write(true).open(target).with_context(cannot_create)?;
        Self::in_place(device, name)
    }

    fn in_place(file: File, name: String) -> Result<Self> {
        system::widen_pipe(&file, &file.metadata()?);
        Ok(Self::new(file, name, None))
    }

    fn beside(target: &Path, existing: Existing) -> Result<Self> {
        let name = printable_path(target);
        let (file, temporary) = Temporary::create_in(folder_of(target))
            .with_context(|| format!("cannot create {name}"))?;
        Ok(Self::new(file, name, Some(Pending { temporary, target: target.into(), existing })))
    }

    fn new(file: File, name: String, pending: Option<Pending>) -> Self {
        Self { file, name, pending, dressed: false, synced: false, bytes_written: 0 }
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
        self.pending.is_none() && self.file.is_terminal()
    }

    pub fn bytes_written(&self) -> u64 {
        self.bytes_written
    }

    /// Reads a regular file from its start, once it has all been written.
    pub fn read_back(&mut self) -> io::Result<&File> {
        self.file.rewind()?;
        Ok(&self.file)
    }

    /// Gives a regular file the mode, owner and times of `source`, once it has all been written.
    pub fn inherit(&mut self, source: &Metadata) -> io::Result<()> {
        self.dressed = true;
        if self.pending.is_some() { metadata::copy(source, &self.file) } else { Ok(()) }
    }

    /// Waits until a regular file is on the disk. `commit` will then do the same for its name.
    pub fn sync(&mut self) -> Result<()> {
        self.synced = true;
        self.file.sync_all().with_context(|| format!("cannot write {}", self.name))
    }

    /// Closes the output, and gives a regular file its name.
    pub fn commit(self) -> Result<()> {
        let Self { file, name, pending, dressed, synced, .. } = self;
        let cannot_write = || format!("cannot write {name}");
        if pending.is_some() && !dressed {
            // A file system without modes refuses this, and the data is none the worse.
            drop(system::follow_umask(&file));
        }
        system::close(file).with_context(cannot_write)?;
        let Some(Pending { temporary, target, existing }) = pending else { return Ok(()) };
        match temporary.rename(&target, existing == Existing::Replace) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                bail!(already_exists(&name))
            }
            renamed => renamed.with_context(cannot_write)?,
        }
        if synced {
            system::sync_folder(folder_of(&target)).with_context(cannot_write)?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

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
