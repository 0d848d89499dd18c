//! What unix/ offers, for Windows. There are no owners to copy, and no limits to keep within.

mod console;
mod metadata;
mod pipes;
mod wildcards;

use std::ffi::CStr;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
pub use std::io::{stderr, stdout};
use std::ops::Deref;
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

pub use console::{die_of, exit_at_once, on_fatal_signals};
pub use metadata::{FileId, Metadata, link_metadata, metadata, metadata_of};
pub use pipes::{wait_to_read, wait_to_write, widen_pipe};
pub use wildcards::expand_wildcards;

/// The standard library takes long paths here.
pub struct Reach(PathBuf);

impl Reach {
    pub fn to(path: &Path) -> io::Result<Self> {
        Ok(Self(path.into()))
    }
}

impl Deref for Reach {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

/// Only the read-only flag. An output has the ACL that its folder hands down.
#[derive(Clone, Debug)]
pub struct Access(Option<Permissions>);

impl Access {
    pub fn private() -> Self {
        Self(None)
    }

    pub fn of(_: &File, metadata: &Metadata) -> Self {
        Self(metadata.permissions())
    }

    pub fn at(path: &Path) -> io::Result<Self> {
        Ok(Self(metadata(path)?.permissions()))
    }

    pub fn narrow(&mut self, _: &Self) {}

    pub fn clear_special_bits(&mut self) {}

    pub fn admits_more_than(&self, _: &Self) -> bool {
        false
    }

    pub fn copy_to(&self, file: &File, _: Option<&Path>) -> io::Result<()> {
        self.0.clone().map_or(Ok(()), |permissions| file.set_permissions(permissions))
    }
}

pub fn open_up_file(_: &File, _: &Path, _: &[Access]) -> io::Result<()> {
    Ok(())
}

pub fn open_up_folder(_: &Path, _: &Path, _: &Access) -> io::Result<()> {
    Ok(())
}

pub fn stdin_file() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

pub fn stdout_file() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

pub fn inherited(_: &Path, _: &Metadata) -> Option<io::Result<File>> {
    None
}

pub fn overwrites(_: &File, metadata: &Metadata) -> bool {
    holds_data(metadata)
}

pub fn spare_files(wanted: usize) -> usize {
    wanted
}

pub fn open_without_following(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn read_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, buffer)
}

pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).create_new(true).open(path)
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn holds_data(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn reads_back(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn same_change_time(_: &Metadata, _: &Metadata) -> bool {
    true
}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn rename_unless_taken(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn sync_name(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

pub fn sync_new_folder(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}

pub fn remove_file(path: &CStr) {
    _ = fs::remove_file(&*path.to_string_lossy());
}

pub fn remove_folder(path: &CStr) {
    _ = fs::remove_dir(&*path.to_string_lossy());
}

pub fn report_size_limit_as_error() {}

pub fn closed_pipes_are_fatal() -> bool {
    true
}

pub fn die_of_closed_pipes() {}
