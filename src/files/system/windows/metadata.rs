//! What is known of a file, a pipe or a device.
//!
//! The standard library's own fails for a console and for `NUL`, takes a pipe for a regular file,
//! and does not say which file it is.

use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{self, Component, Path, PathBuf, Prefix};
use std::time::SystemTime;

use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_OPEN_REPARSE_POINT,
};

/// The devices that store nothing. They are known by name, since to open a pipe is to use it up.
const STREAMS: [&str; 5] = ["NUL", "CON", "CONIN$", "CONOUT$", "pipe"];

/// Tells files apart, whatever paths and links lead to them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FileId {
    Numbered {
        volume: u64,
        index: u64,
    },
    /// Devices have no numbers, and nor have the files of some network drives.
    Named(PathBuf),
}

impl FileId {
    pub fn of(path: &Path, metadata: &Metadata) -> Self {
        let named = || match metadata.stored {
            Some(_) => fs::canonicalize(path).unwrap_or_else(|_| path.into()),
            None => path.into(),
        };
        metadata.id.clone().unwrap_or_else(|| Self::Named(named()))
    }

    fn numbered(file: &File) -> Option<Self> {
        let found = winapi_util::file::information(file).ok()?;
        let (volume, index) = (found.volume_serial_number(), found.file_index());
        (index != 0 && index != u64::MAX).then_some(Self::Numbered { volume, index })
    }
}

#[derive(Clone, Debug)]
pub struct Metadata {
    /// `None` for a pipe or a device.
    stored: Option<fs::Metadata>,
    id: Option<FileId>,
}

const STREAM: Metadata = Metadata { stored: None, id: None };

/// A handle may be on a disk and still tell nothing, as when Wine inherits a file from a shell.
pub fn metadata_of(file: &File) -> io::Result<Metadata> {
    let is_on_disk = winapi_util::file::typ(file)?.is_disk();
    Ok(match is_on_disk.then(|| file.metadata()) {
        Some(Ok(stored)) => Metadata { stored: Some(stored), id: FileId::numbered(file) },
        _ => STREAM,
    })
}

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    look_at(path, 0, fs::metadata)
}

pub fn link_metadata(path: &Path) -> io::Result<Metadata> {
    look_at(path, FILE_FLAG_OPEN_REPARSE_POINT, fs::symlink_metadata)
}

/// A file that is locked cannot be opened, but the standard library's `listed` still finds it.
fn look_at<'a>(
    path: &'a Path,
    flags: u32,
    listed: fn(&'a Path) -> io::Result<fs::Metadata>,
) -> io::Result<Metadata> {
    if is_stream(path) {
        return Ok(STREAM);
    }
    let mut options = OpenOptions::new();
    match options.access_mode(0).custom_flags(flags | FILE_FLAG_BACKUP_SEMANTICS).open(path) {
        Ok(file) => metadata_of(&file),
        Err(_) => Ok(Metadata { stored: Some(listed(path)?), id: None }),
    }
}

fn is_stream(path: &Path) -> bool {
    let is_known = |name: &OsStr| STREAMS.iter().any(|known| name.eq_ignore_ascii_case(known));
    path::absolute(path).is_ok_and(|path| match path.components().next() {
        Some(Component::Prefix(it)) => matches!(it.kind(), Prefix::DeviceNS(it) if is_known(it)),
        _ => false,
    })
}

impl Metadata {
    pub fn is_file(&self) -> bool {
        self.stored.as_ref().is_some_and(fs::Metadata::is_file)
    }

    pub fn is_dir(&self) -> bool {
        self.stored.as_ref().is_some_and(fs::Metadata::is_dir)
    }

    pub fn is_symlink(&self) -> bool {
        self.stored.as_ref().is_some_and(fs::Metadata::is_symlink)
    }

    pub fn len(&self) -> u64 {
        self.stored.as_ref().map_or(0, fs::Metadata::len)
    }

    pub fn modified(&self) -> io::Result<SystemTime> {
        self.stored.as_ref().ok_or(io::ErrorKind::Unsupported)?.modified()
    }

    pub fn accessed(&self) -> io::Result<SystemTime> {
        self.stored.as_ref().ok_or(io::ErrorKind::Unsupported)?.accessed()
    }

    pub(super) fn permissions(&self) -> Option<Permissions> {
        self.stored.as_ref().map(fs::Metadata::permissions)
    }
}
