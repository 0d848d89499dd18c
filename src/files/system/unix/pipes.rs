//! Waiting for pipes, terminals and sockets, and making a busy pipe larger.

use std::fs::File;
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Says whether a read would now return at once. `None` waits for as long as that takes.
pub fn wait_to_read(file: &File, timeout: Option<Duration>) -> bool {
    wait(file, PollFlags::IN, timeout)
}

pub fn wait_to_write(file: impl AsFd) {
    wait(file, PollFlags::OUT, None);
}

fn wait(file: impl AsFd, event: PollFlags, timeout: Option<Duration>) -> bool {
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    let polled = || poll(&mut [PollFd::new(&file, event)], timeout.as_ref());
    // Any failure is left for the read or the write to report.
    rustix::io::retry_on_intr(polled) != Ok(0)
}

/// A pipe holds 64 KiB, so a block would take dozens of context switches to pass.
///
/// Linux lets anyone raise that, but all of a user's pipes share one allowance, and once it is
/// spent every new pipe of every program is tiny. No call tells how much is left, so scratch pipes
/// find out: this one grows only if a good part of the allowance would remain.
#[cfg(target_os = "linux")]
pub fn widen_pipe(file: &File) {
    use rustix::pipe::{PipeFlags, fcntl_getpipe_size, fcntl_setpipe_size, pipe_with};
    /// The most that Linux grants by default, in an allowance of 64 MiB.
    const WIDE: usize = 1 << 20;
    const LEFT_FREE: usize = 24 << 20;
    let scratch = |_| {
        let (reader, _) = pipe_with(PipeFlags::CLOEXEC)?;
        fcntl_setpipe_size(&reader, WIDE).map(|_| reader)
    };
    if fcntl_getpipe_size(file).is_ok_and(|size| size < WIDE)
        && let Ok(_held) = (0..LEFT_FREE / WIDE).map(scratch).collect::<Result<Vec<_>, _>>()
    {
        _ = fcntl_setpipe_size(file, WIDE);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn widen_pipe(_: &File) {}
