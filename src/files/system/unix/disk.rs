//! Making, naming, syncing and removing files.
#![allow(unsafe_code, reason = "closing a file with a check takes its raw descriptor")]

use std::ffi::CStr;
use std::fs::{DirBuilder, File, Metadata};
use std::io;
use std::os::fd::IntoRawFd;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

/// Tells files apart, whatever paths and links lead to them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    pub fn of(_: &Path, metadata: &Metadata) -> Self {
        Self { device: metadata.dev(), inode: metadata.ino() }
    }
}

pub fn metadata_of(file: &File) -> io::Result<Metadata> {
    file.metadata()
}

/// The shell has done that.
pub fn expand_wildcards(operand: &Path) -> Vec<PathBuf> {
    vec![operand.into()]
}

fn open(path: &Path, flags: OFlags) -> io::Result<File> {
    Ok(rustix::fs::open(path, flags | OFlags::CLOEXEC, Mode::RUSR | Mode::WUSR)?.into())
}

/// Opens a file for reading, safely even if a link or a FIFO has just taken its place.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    open(path, OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK)
}

/// Fills `buffer` from `offset` on. Any number of threads may do so at once.
pub fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

pub fn create_private(path: &Path) -> io::Result<File> {
    open(path, OFlags::RDWR | OFlags::CREATE | OFlags::EXCL)
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)
}

/// Whether writing overwrites stored data, as on a disk and unlike on a pipe or a terminal.
pub fn holds_data(metadata: &Metadata) -> bool {
    metadata.is_file() || metadata.file_type().is_block_device()
}

/// Whether what is written to the file comes back when it is read.
pub fn reads_back(metadata: &Metadata) -> bool {
    holds_data(metadata) || metadata.file_type().is_fifo()
}

/// Catches a writer that puts the modification time back. Removing another hard link moves this
/// time too, and is no change to the content.
pub fn same_change_time(before: &Metadata, after: &Metadata) -> bool {
    (before.ctime(), before.ctime_nsec()) == (after.ctime(), after.ctime_nsec())
        || before.nlink() != after.nlink()
}

/// Network file systems report a full disk as late as this, and dropping a `File` would hide it.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and `into_raw_fd` has given up its only owner.
    Ok(unsafe { rustix::io::try_close(file.into_raw_fd()) }?)
}

/// Renames in one step that fails if the name is taken. Not every file system can.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
pub fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
pub fn rename_unless_taken(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Makes the name that `entry` has in `folder` survive a power cut.
pub fn sync_name(folder: &Path, entry: &File) -> io::Result<()> {
    // A folder may let itself be written and not be read, and then it cannot be opened.
    let Ok(folder) = File::open(folder) else { return sync_file_system(entry) };
    match folder.sync_all().map_err(|error| (error.kind(), error)) {
        // Some file systems have nothing to sync for a folder, and say so in these ways.
        Ok(()) | Err((io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported, _)) => Ok(()),
        Err((_, error)) => Err(error),
    }
}

/// The same for a folder that was made in `parent`.
pub fn sync_new_folder(parent: &Path, folder: &Path) -> io::Result<()> {
    sync_name(parent, &File::open(folder)?)
}

#[cfg(target_os = "linux")]
fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

#[cfg(not(target_os = "linux"))]
fn sync_file_system(_: &File) -> io::Result<()> {
    rustix::fs::sync();
    Ok(())
}

/// Async-signal-safe.
pub fn remove_file(path: &CStr) {
    _ = rustix::fs::unlink(path);
}

/// Removes a folder if it is empty. Async-signal-safe.
pub fn remove_folder(path: &CStr) {
    _ = rustix::fs::rmdir(path);
}
