//! Looking at what a path leads to, however long the path is.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use super::system::{self, FileId, Metadata, Reach};

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    system::metadata(&*Reach::to(path)?)
}

/// Of a link itself, and not of what it leads to.
pub fn link_metadata(path: &Path) -> io::Result<Metadata> {
    system::link_metadata(&*Reach::to(path)?)
}

/// In order.
pub fn names_in(folder: &Path) -> io::Result<Vec<OsString>> {
    let entries = Reach::to(folder)?.read_dir()?;
    let mut names = entries.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

pub fn id_at(path: &Path) -> Option<FileId> {
    metadata(path).ok().map(|metadata| FileId::of(path, &metadata))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unix takes any bytes. Elsewhere they must be UTF-8.
pub fn path_from_bytes(name: &[u8]) -> Option<PathBuf> {
    #[cfg(unix)]
    return Some(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into());
    #[cfg(not(unix))]
    return str::from_utf8(name).ok().map(Into::into);
}
