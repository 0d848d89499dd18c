//! How many files can be worked on side by side, under `ulimit -n` and `ulimit -v`.

use std::num::NonZeroUsize;

use super::system;
use crate::{memory, pipeline};

/// Each job holds an input, an output and, if that one's path is very long, its folder. A thread
/// opens one more now and then.
const FILES_PER_THREAD: usize = 3 * pipeline::JOBS_PER_THREAD + 1;

/// How many of `wanted` threads may each work on a file of its own. One is always tried.
pub fn threads_that_fit(wanted: NonZeroUsize) -> NonZeroUsize {
    let wanted = memory::threads_that_fit(wanted, memory::ANY_WORK);
    if wanted == NonZeroUsize::MIN {
        return wanted;
    }
    let spare = system::spare_files(wanted.get() * FILES_PER_THREAD);
    NonZeroUsize::new(spare / FILES_PER_THREAD).unwrap_or(NonZeroUsize::MIN)
}
