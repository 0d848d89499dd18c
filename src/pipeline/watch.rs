//! Lets a reader that waits for a silent input learn that the pipeline has stopped.
//!
//! A thread cannot be taken out of a blocking read, and the pipeline returns only when all of its
//! threads have. So a reader blocks only once no earlier job is left that could fail, and until
//! then waits in short steps. The state is the thread's own, since the formats that stand between
//! the pipeline and the input have no part in this.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

/// The longest that an error goes unreported.
const STEP: Duration = Duration::from_millis(20);

thread_local! {
    static CURRENT: RefCell<Option<Arc<Watch>>> = const { RefCell::new(None) };
}

#[derive(Debug, thiserror::Error)]
#[error("the input is no longer needed")]
pub struct Stopped;

/// Calls `is_over`, which may wait as long as it is told, until it says yes, or until this thread's
/// pipeline has written all the jobs that it has read.
pub fn while_jobs_run(mut is_over: impl FnMut(Duration) -> bool) -> Result<(), Stopped> {
    CURRENT.with_borrow(|watch| {
        let Some(watch) = watch else { return Ok(()) };
        while !watch.stopped.load(SeqCst) {
            // A job that fails is never counted off.
            if watch.unwritten.load(SeqCst) == 0 || is_over(STEP) {
                return Ok(());
            }
        }
        Err(Stopped)
    })
}

#[derive(Default)]
pub(super) struct Watch {
    unwritten: AtomicUsize,
    stopped: AtomicBool,
}

impl Watch {
    /// Makes this the watch of all that `read` does. If that yields a job, [`Self::written`] or
    /// [`Self::stop`] must follow.
    pub fn reading<T>(self: &Arc<Self>, read: impl FnOnce() -> T) -> T {
        let _restore = Restore(CURRENT.replace(Some(self.clone())));
        let outcome = read();
        self.unwritten.fetch_add(1, SeqCst);
        outcome
    }

    pub fn written(&self) {
        self.unwritten.fetch_sub(1, SeqCst);
    }

    pub fn stop(&self) {
        self.stopped.store(true, SeqCst);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(SeqCst)
    }
}

struct Restore(Option<Arc<Watch>>);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}
