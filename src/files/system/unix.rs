//! What the standard library does not offer on every system, for Unix. portable.rs is its twin.
#![allow(unsafe_code, reason = "a few system calls have no safe wrapper in the standard library")]

use std::ffi::CString;
use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::fd::{AsFd, IntoRawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::LazyLock;

use signal_hook::low_level;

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

/// Stdin without the standard library's buffer.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// Stdout without the standard library's buffer, which searches all data for line ends.
pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Stdout or stderr, if that is the file `id`, which is where `/dev/stdout` and its like lead.
pub fn standard_stream(id: &FileId) -> Option<File> {
    let stderr = io::stderr().as_fd().try_clone_to_owned().map(File::from);
    [stdout(), stderr].into_iter().flatten().find(|stream| {
        stream.metadata().is_ok_and(|metadata| FileId::of(Path::new(""), &metadata) == *id)
    })
}

/// Opens a file for reading, safely even if a link or a FIFO has just taken its place.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
}

pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).create_new(true).mode(0o600).open(path)
}

/// Whether writing overwrites stored data, as on a disk and unlike on a pipe or a terminal.
pub fn holds_data(metadata: &Metadata) -> bool {
    metadata.is_file() || metadata.file_type().is_block_device()
}

/// Whether what is written to the file comes back when it is read.
pub fn reads_back(metadata: &Metadata) -> bool {
    holds_data(metadata) || metadata.file_type().is_fifo()
}

/// A pipe holds 64 KiB, so a block would take dozens of context switches to pass. Linux lets
/// anyone raise that to 1 MiB; where it does not, the pipe works as it is.
#[cfg(target_os = "linux")]
pub fn widen_pipe(file: &File, metadata: &Metadata) {
    if metadata.file_type().is_fifo() {
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(file);
        // SAFETY: the descriptor is open, and this command takes an integer and touches no memory.
        unsafe { libc::fcntl(descriptor, libc::F_SETPIPE_SZ, 1 << 20) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe(_: &File, _: &Metadata) {}

/// Network file systems report a full disk as late as this, and dropping a `File` would hide it.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and `into_raw_fd` has given up its only owner.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        return Ok(());
    }
    Err(io::Error::last_os_error())
}

/// Makes the names in a folder survive a power cut.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder)?.sync_all() {
        // Some file systems have nothing to sync for a folder, and say so in this way.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
        outcome => outcome,
    }
}

/// Catches a writer that puts the modification time back. Removing another hard link moves this
/// time too, and is no change to the content.
pub fn same_change_time(before: &Metadata, after: &Metadata) -> bool {
    (before.ctime(), before.ctime_nsec()) == (after.ctime(), after.ctime_nsec())
        || before.nlink() != after.nlink()
}

/// Copies the owner and group where that is allowed, and the mode as far as is safe without them.
pub fn copy_owner_and_mode(source: &Metadata, file: &File) -> io::Result<()> {
    let same_group = fchown(file, None, Some(source.gid())).is_ok();
    let same_owner = fchown(file, Some(source.uid()), None).is_ok();
    file.set_permissions(Permissions::from_mode(safe_mode(source.mode(), same_owner, same_group)))
}

/// Rights that were meant for one user or group must not pass to another.
fn safe_mode(mode: u32, same_owner: bool, same_group: bool) -> u32 {
    const SET_USER: u32 = 0o4000;
    const SET_GROUP: u32 = 0o2000;
    let mut mode = mode & 0o7777;
    if !same_owner {
        mode &= !SET_USER;
    }
    if !same_group {
        let shared = mode >> 3 & mode & 0o7;
        mode = mode & !(SET_GROUP | 0o77) | shared << 3 | shared;
    }
    mode
}

/// Gives a private file the mode that a shell's `>` would have given it.
pub fn follow_umask(file: &File) -> io::Result<()> {
    static UMASK: LazyLock<libc::mode_t> = LazyLock::new(|| {
        // SAFETY: `umask` swaps one integer and cannot fail. Setting it is the only way to read it.
        unsafe {
            let mask = libc::umask(0o077);
            libc::umask(mask);
            mask
        }
    });
    file.set_permissions(Permissions::from_mode((0o666 & !*UMASK) as _))
}

/// Makes a write past `ulimit -f` fail like any other, where by default it kills the process.
pub fn report_size_limit_as_error() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Calls `handler`, which must be async-signal-safe, on the signals that end a process.
pub(super) fn on_fatal_signals(handler: fn(i32)) {
    use libc::{SIGABRT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    // SIGABRT is how running out of memory ends. What `nohup` ignores stays ignored.
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGABRT] {
        if !is_ignored(signal) {
            // SAFETY: the one handler uses atomics, a lock that it only tries, and `remove_and_die`.
            // Registering fails only for a signal that cannot be caught, and these can.
            drop(unsafe { low_level::register(signal, move || handler(signal)) });
        }
    }
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}

/// Dies of the signal itself, which tells a shell to stop its loop too. Async-signal-safe.
pub fn remove_and_die(paths: &[CString], signal: i32) -> ! {
    for path in paths {
        // SAFETY: the pointer is to a string that ends in NUL and outlives the call.
        unsafe { libc::unlink(path.as_ptr()) };
    }
    drop(low_level::emulate_default_handler(signal));
    low_level::exit(1)
}

#[cfg(test)]
mod tests {
    use super::safe_mode;

    #[test]
    fn rights_do_not_pass_to_another_owner_or_group() {
        assert_eq!(safe_mode(0o106_754, true, true), 0o6754);
        assert_eq!(safe_mode(0o6754, false, true), 0o2754);
        assert_eq!(safe_mode(0o6754, true, false), 0o4744);
        assert_eq!(safe_mode(0o604, true, false), 0o600);
    }
}
