//! The descriptors that lzc was started with, and how many more it may have.
//!
//! Before `main`, Rust's runtime puts `/dev/null` in the place of a closed standard stream, so data
//! would vanish without an error. Which ones were closed is therefore noted earlier still.
#![allow(unsafe_code, reason = "only the loader can run code before the runtime")]

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::iter;
use std::os::fd::{AsRawFd, BorrowedFd, RawFd};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rustix::fs::OFlags;
use rustix::io::{Errno, FdFlags, fcntl_getfd};
use rustix::stdio;

use super::disk::{FileId, holds_data};
use super::pipes::wait_to_write;

static WAS_CLOSED: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];

#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_THE_RUNTIME: extern "C" fn() = note_what_was_inherited;

extern "C" fn note_what_was_inherited() {
    super::signals::note_pipe_signal();
    for stream in [stdio::stdin(), stdio::stdout(), stdio::stderr()] {
        let is_closed = fcntl_getfd(stream) == Err(Errno::BADF);
        WAS_CLOSED[stream.as_raw_fd() as usize].store(is_closed, Relaxed);
    }
}

fn unless_closed(descriptor: BorrowedFd) -> io::Result<BorrowedFd> {
    match WAS_CLOSED.get(descriptor.as_raw_fd() as usize) {
        Some(closed) if closed.load(Relaxed) => Err(io::Error::other("it is closed")),
        _ => Ok(descriptor),
    }
}

fn duplicate(descriptor: BorrowedFd) -> io::Result<File> {
    Ok(unless_closed(descriptor)?.try_clone_to_owned()?.into())
}

/// Stdin without the standard library's buffer.
pub fn stdin_file() -> io::Result<File> {
    duplicate(stdio::stdin())
}

/// Stdout without the standard library's buffer, which searches all data for line ends.
pub fn stdout_file() -> io::Result<File> {
    duplicate(stdio::stdout())
}

/// Stdout, for text. Unlike the standard library's, it reports a bad descriptor, and waits for a
/// non-blocking one.
pub fn stdout() -> impl Write {
    Standard(stdio::stdout())
}

/// Stderr, in the same way. Writing to it allocates nothing.
pub fn stderr() -> impl Write {
    Standard(stdio::stderr())
}

struct Standard(BorrowedFd<'static>);

impl Write for Standard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match rustix::io::write(unless_closed(self.0)?, bytes) {
                Err(Errno::AGAIN) => wait_to_write(self.0),
                outcome => return Ok(outcome?),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0).map(drop)
    }
}

/// The inherited descriptor that `path` stands for, as `/dev/stdout` and `/dev/fd/3` do.
/// `behind` is the file that the path leads to.
pub fn inherited(path: &Path, behind: &Metadata) -> Option<io::Result<File>> {
    /// As many as Linux follows.
    const MAX_LINKS: usize = 40;
    let follow = |link: &Path| Some(link.parent()?.join(fs::read_link(link).ok()?));
    iter::successors(Some(path.to_owned()), |link| follow(link)).take(MAX_LINKS).find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok().filter(|_| link.is_symlink())?;
        inherited_as(number, behind)
    })
}

fn inherited_as(number: u32, file: &Metadata) -> Option<io::Result<File>> {
    // SAFETY: the number is not -1. It is used only if it is open and lacks close-on-exec, which
    // all that lzc opens has. So it was inherited, and nothing here ever closes it.
    let descriptor = unsafe { BorrowedFd::borrow_raw(RawFd::try_from(number).ok()?) };
    fcntl_getfd(descriptor).ok().filter(|flags| !flags.contains(FdFlags::CLOEXEC))?;
    let id = |metadata: &Metadata| FileId::of(Path::new(""), metadata);
    let copy = duplicate(descriptor);
    let is_other = |copy: &File| copy.metadata().is_ok_and(|found| id(&found) != id(file));
    (!copy.as_ref().is_ok_and(is_other)).then_some(copy)
}

/// Whether writing to an inherited `file` would replace data that the user has not given up by
/// redirecting stdout or stderr to it.
pub fn overwrites(file: &File, metadata: &Metadata) -> bool {
    let is_standard = [1, 2].into_iter().any(|number| inherited_as(number, metadata).is_some());
    let appends = rustix::fs::fcntl_getfl(file).is_ok_and(|flags| flags.contains(OFlags::APPEND));
    let is_empty = metadata.is_file() && metadata.len() == 0;
    holds_data(metadata) && !(is_standard || appends || is_empty)
}

/// How many more files can be open at once, up to `wanted`. Trying is the one portable way to allow
/// for both `ulimit -n` and whatever was inherited.
pub fn spare_files(wanted: usize) -> usize {
    Vec::from_iter((0..wanted).map_while(|_| stdio::stderr().try_clone_to_owned().ok())).len()
}
