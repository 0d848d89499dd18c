//! Staying within `ulimit -v` and `ulimit -d`.
//!
//! A failed allocation cannot be undone halfway through a block, so the threads are counted
//! beforehand, each at the most that it could take. These limits count what is mapped, which is
//! often far more than is ever touched.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

/// For a thread whose codec and level are not known yet, at the default size of a block.
pub const ANY_WORK: u64 = 576 << 20;
/// A thread's stacks.
const THREAD_ITSELF: u64 = 4 << 20;
/// The program, its libraries and its list of files.
const PROCESS_ITSELF: u64 = 64 << 20;

/// How many of `wanted` threads may run if each takes up to `bytes`. One is always tried.
pub fn threads_that_fit(wanted: NonZeroUsize, bytes: u64) -> NonZeroUsize {
    static ROOM: LazyLock<u64> = LazyLock::new(|| {
        let address_space = usize::MAX as u64 / 2;
        let limit = limit().inspect(|_| share_one_arena());
        limit.map_or(address_space, |it| it.min(address_space)).saturating_sub(PROCESS_ITSELF)
    });
    if wanted == NonZeroUsize::MIN {
        return wanted;
    }
    let fitting = (*ROOM / bytes.saturating_add(THREAD_ITSELF)).min(wanted.get() as u64);
    NonZeroUsize::new(fitting as usize).unwrap_or(NonZeroUsize::MIN)
}

/// glibc would reserve 64 MiB for each thread's small allocations, and never give that back.
#[allow(unsafe_code, reason = "the setting has no safe wrapper")]
fn share_one_arena() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes two integers, and the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

#[cfg(unix)]
fn limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let resources = [
        Resource::Data,
        #[cfg(not(target_os = "openbsd"))]
        Resource::As,
    ];
    resources.into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(unix))]
fn limit() -> Option<u64> {
    None
}
