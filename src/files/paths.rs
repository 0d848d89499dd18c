//! Looking at what a path leads to, however long the path is.

use std::fs::Metadata;
use std::io;
use std::path::Path;

use super::system::{FileId, Reach};

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    Reach::to(path)?.metadata()
}

pub fn id_at(path: &Path) -> Option<FileId> {
    metadata(path).ok().map(|metadata| FileId::of(path, &metadata))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
