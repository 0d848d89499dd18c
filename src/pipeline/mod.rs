//! Read in order, work in parallel, write in order, in bounded memory.
//!
//! There are no reader and writer threads. Each worker reads a job itself, works on it while its
//! bytes are still in that core's cache, and writes it if its turn has come. A job that is finished
//! early is parked, and written by whichever worker finishes the one before it. Jobs are reused and
//! their number is capped, which bounds the memory.

pub mod watch;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Arc, Condvar, LockResult, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use crate::memory;
use watch::Watch;

/// One job in hand and one parked keeps a worker busy while a slow job holds up the output.
pub const JOBS_PER_THREAD: usize = 2;
/// What a worker and its jobs are taken to need. A caller that needs more asks for fewer threads.
const USUAL_MEMORY: u64 = 64 << 20;

/// What the reader made of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    /// The job is filled, and more may follow.
    More,
    /// The job is filled, and is the last. No thread is started for what cannot come.
    Last,
    /// The input has ended, and the job is not filled.
    Nothing,
}

/// Passes every job through `read`, a worker and `write`.
///
/// `read` and `write` see the jobs one at a time, in the same order. `new_worker` is called once
/// on each thread, when that thread has its first job. The error returned is the first in job
/// order, and every job before it has been written. A panic stops all the threads and is passed on.
pub fn run<Job, Error, Worker>(
    threads: NonZeroUsize,
    read: impl FnMut(&mut Job) -> Result<Fill, Error> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    write: impl FnMut(&mut Job) -> Result<(), Error> + Send,
) -> Result<(), Error>
where
    Job: Default + Send,
    Error: Send,
    Worker: FnMut(&mut Job) -> Result<(), Error>,
{
    run_with(threads, JOBS_PER_THREAD, read, new_worker, write)
}

/// As [`run`], with another number of jobs for each thread.
pub fn run_with<Job, Error, Worker>(
    threads: NonZeroUsize,
    jobs_per_thread: usize,
    mut read: impl FnMut(&mut Job) -> Result<Fill, Error> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    mut write: impl FnMut(&mut Job) -> Result<(), Error> + Send,
) -> Result<(), Error>
where
    Job: Default + Send,
    Error: Send,
    Worker: FnMut(&mut Job) -> Result<(), Error>,
{
    let threads = memory::threads_that_fit(threads, USUAL_MEMORY);
    let pipeline = Pipeline {
        reader: Mutex::new(Reader {
            read: &mut read,
            next_ticket: 0,
            ended: false,
            unstarted_threads: threads.get() - 1,
        }),
        new_worker: &new_worker,
        write: Mutex::new(&mut write),
        queue: Mutex::new(Queue {
            spare: Vec::new(),
            unmade_jobs: threads.get().saturating_mul(jobs_per_thread),
            parked: BTreeMap::new(),
            next_ticket: 0,
            error: None,
        }),
        job_freed: Condvar::new(),
        watch: Arc::default(),
    };
    thread::scope(|scope| pipeline.work(scope));
    lock(&pipeline.queue).error.take().map_or(Ok(()), Err)
}

/// A job's place in the order of reading.
type Ticket = u64;
type Stage<'a, Job, Outcome> = &'a mut (dyn FnMut(&mut Job) -> Outcome + Send);

struct Pipeline<'a, Job, Error, Worker> {
    reader: Mutex<Reader<'a, Job, Error>>,
    new_worker: &'a (dyn Fn() -> Worker + Sync),
    write: Mutex<Stage<'a, Job, Result<(), Error>>>,
    queue: Mutex<Queue<Job, Error>>,
    job_freed: Condvar,
    watch: Arc<Watch>,
}

struct Reader<'a, Job, Error> {
    read: Stage<'a, Job, Result<Fill, Error>>,
    next_ticket: Ticket,
    ended: bool,
    unstarted_threads: usize,
}

struct Queue<Job, Error> {
    spare: Vec<Job>,
    unmade_jobs: usize,
    parked: BTreeMap<Ticket, Result<Job, Error>>,
    next_ticket: Ticket,
    error: Option<Error>,
}

impl<Job, Error, Worker> Pipeline<'_, Job, Error, Worker>
where
    Job: Default + Send,
    Error: Send,
    Worker: FnMut(&mut Job) -> Result<(), Error>,
{
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = OnPanic(|| self.stop(None));
        let mut worker = None;
        while let Some((ticket, job)) = self.next_job(scope) {
            let finished = job.and_then(|mut job| {
                worker.get_or_insert_with(self.new_worker)(&mut job)?;
                Ok(job)
            });
            self.deliver(ticket, finished);
        }
    }

    fn next_job<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<(Ticket, Result<Job, Error>)> {
        // A poisoned reader has panicked halfway through a job, and must not be called again.
        let mut reader = lock_soon(&self.reader).ok()?;
        if reader.ended {
            return None;
        }
        let mut job = self.spare_job()?;
        let fill = self.watch.reading(|| (reader.read)(&mut job));
        reader.ended = !matches!(fill, Ok(Fill::More));
        if matches!(fill, Ok(Fill::Nothing)) {
            return None;
        }
        if !reader.ended && reader.unstarted_threads > 0 {
            reader.unstarted_threads -= 1;
            // If the system refuses a thread, those already running do the work.
            if thread::Builder::new().spawn_scoped(scope, || self.work(scope)).is_err() {
                reader.unstarted_threads = 0;
            }
        }
        reader.next_ticket += 1;
        Some((reader.next_ticket - 1, fill.map(|_| job)))
    }

    /// Waits for a job to reuse, unless the pipeline stops.
    fn spare_job(&self) -> Option<Job> {
        let mut queue = lock(&self.queue);
        while !self.watch.is_stopped() {
            if let Some(job) = queue.spare.pop() {
                return Some(job);
            }
            if queue.unmade_jobs > 0 {
                queue.unmade_jobs -= 1;
                return Some(Job::default());
            }
            queue = self.job_freed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Parks a job, then writes every job whose turn has come.
    fn deliver(&self, ticket: Ticket, finished: Result<Job, Error>) {
        let mut queue = lock(&self.queue);
        queue.parked.insert(ticket, finished);
        while !self.watch.is_stopped() {
            let turn = queue.next_ticket;
            let Some(finished) = queue.parked.remove(&turn) else { return };
            drop(queue);
            let written = finished.and_then(|mut job| lock(&self.write)(&mut job).map(|()| job));
            match written {
                Ok(job) => {
                    queue = lock(&self.queue);
                    queue.next_ticket += 1;
                    self.watch.written();
                    queue.spare.push(job);
                    self.job_freed.notify_one();
                }
                Err(error) => return self.stop(Some(error)),
            }
        }
    }

    fn stop(&self, error: Option<Error>) {
        let mut queue = lock(&self.queue);
        self.watch.stop();
        queue.error = queue.error.take().or(error);
        self.job_freed.notify_all();
    }
}

/// A read from the page cache is over in less time than it takes to sleep and be woken, so the lock
/// is tried for a while first.
fn lock_soon<T>(mutex: &Mutex<T>) -> LockResult<MutexGuard<'_, T>> {
    const TRIES: usize = 2000;
    for _ in 0..TRIES {
        match mutex.try_lock() {
            Ok(guard) => return Ok(guard),
            Err(_) => thread::yield_now(),
        }
    }
    mutex.lock()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            (self.0)();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use std::time::Duration;

    /// Runs jobs 1 to 200 through `work`. Returns the outcome, what was written, and the most jobs
    /// that were ever read but not yet written.
    fn numbers(
        threads: usize,
        work: fn(usize) -> Result<(), usize>,
    ) -> (Result<(), usize>, Vec<usize>, usize) {
        let (mut read, mut most_open, mut written) = (0, 0, Vec::new());
        let written_count = AtomicUsize::new(0);
        let outcome = run(
            NonZeroUsize::new(threads).unwrap(),
            |job: &mut usize| {
                read += 1;
                *job = read;
                most_open = most_open.max(read - written_count.load(Relaxed));
                Ok(if read == 200 { Fill::Last } else { Fill::More })
            },
            || |job: &mut usize| work(*job),
            |job| {
                written.push(*job);
                written_count.fetch_add(1, Relaxed);
                Ok(())
            },
        );
        (outcome, written, most_open)
    }

    #[test]
    fn slow_jobs_change_neither_the_order_nor_the_memory_bound() {
        for threads in [1, 2, 7] {
            let (outcome, written, most_open) = numbers(threads, |job| {
                if job % 50 == 1 {
                    thread::sleep(Duration::from_millis(10));
                }
                Ok(())
            });
            assert_eq!(outcome, Ok(()));
            assert_eq!(written, Vec::from_iter(1..=200));
            assert!(most_open <= threads * JOBS_PER_THREAD);
        }
    }

    #[test]
    fn the_first_error_in_job_order_wins_and_all_before_it_is_written() {
        let (outcome, written, _) = numbers(4, |job| {
            if job == 30 {
                thread::sleep(Duration::from_millis(20));
            }
            if job >= 30 { Err(job) } else { Ok(()) }
        });
        assert_eq!(outcome, Err(30));
        assert_eq!(written, Vec::from_iter(1..30));
    }

    #[test]
    fn a_panicking_worker_does_not_hang_the_others() {
        let work = |job| if job == 30 { panic!("the worker fails") } else { Ok(()) };
        assert!(std::panic::catch_unwind(|| numbers(4, work)).is_err());
    }
}
