//! Paths that are longer than the kernel takes.

use std::io;
use std::ops::Deref;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

/// A path that can be given to the kernel, and leads where a path of any length does.
pub struct Reach {
    path: PathBuf,
    /// The open folder that `path` goes through, if it had to be shortened.
    _folder: Option<OwnedFd>,
}

impl Reach {
    pub fn to(path: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let (Some(folder), Some(name)) = (path.parent(), path.file_name())
            && path.as_os_str().len() > linux::LONGEST
        {
            let (way, folder) = linux::open(folder)?;
            return Ok(Self { path: way.join(name), _folder: Some(folder) });
        }
        Ok(Self { path: path.into(), _folder: None })
    }
}

impl Deref for Reach {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.path
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::io;
    use std::os::fd::{AsFd, AsRawFd, OwnedFd};
    use std::path::{Path, PathBuf};

    use rustix::fs::{CWD, Mode, OFlags, openat};

    /// Leaves room to put a temporary file's name in the place of a shorter one.
    pub const LONGEST: usize = libc::PATH_MAX as usize - 16;
    /// So many names of 255 bytes are never too long.
    const NAMES_PER_STEP: usize = LONGEST / 256;

    /// Opens `folder` in steps, and gives a short path that leads to it while it stays open.
    pub fn open(folder: &Path) -> io::Result<(PathBuf, OwnedFd)> {
        let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let mut reached = None;
        for step in Vec::from_iter(folder).chunks(NAMES_PER_STEP) {
            let from = reached.as_ref().map_or(CWD, OwnedFd::as_fd);
            reached = Some(openat(from, PathBuf::from_iter(step), flags, Mode::empty())?);
        }
        let reached = reached.ok_or(rustix::io::Errno::NAMETOOLONG)?;
        Ok((format!("/proc/self/fd/{}", reached.as_raw_fd()).into(), reached))
    }
}
