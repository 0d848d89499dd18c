//! What unix.rs offers, for Windows, as far as the standard library reaches. There are no owners
//! to copy and no signals to catch, and files are told apart by their full paths.

use std::ffi::CString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId(PathBuf);

impl FileId {
    pub fn of(path: &Path, _: &Metadata) -> Self {
        Self(fs::canonicalize(path).unwrap_or_else(|_| path.into()))
    }
}

pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

pub fn standard_stream(_: &FileId) -> Option<File> {
    None
}

pub fn open_without_following(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).create_new(true).open(path)
}

pub fn holds_data(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn reads_back(metadata: &Metadata) -> bool {
    metadata.is_file()
}

pub fn widen_pipe(_: &File, _: &Metadata) {}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn same_change_time(_: &Metadata, _: &Metadata) -> bool {
    true
}

pub fn copy_owner_and_mode(source: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

pub fn follow_umask(_: &File) -> io::Result<()> {
    Ok(())
}

pub fn report_size_limit_as_error() {}

pub(super) fn on_fatal_signals(_: fn(i32)) {}

pub fn remove_and_die(_: &[CString], _: i32) -> ! {
    std::process::exit(1)
}
