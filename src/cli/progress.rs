//! The progress bar. It appears only once the work has proved long, and is drawn by the threads
//! that report progress, so short work pays for no ticker and no terminal set-up.

use std::io::{self, IsTerminal, Read};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::format::Input;

/// A bar that is gone sooner than this is only a flicker.
const DELAY: Duration = Duration::from_millis(500);
const WITH_TOTAL: &str = "{wide_bar} {bytes}/{total_bytes}  {bytes_per_sec}  ETA {eta}";
const WITHOUT_TOTAL: &str = "{bytes}  {bytes_per_sec}  {elapsed}";

/// The bar on the screen, which messages must not be written across.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Counts the bytes that are done. Dropping it clears the bar.
pub struct Progress {
    /// `None` if no bar is ever to be shown.
    started: Option<Instant>,
    total: Option<u64>,
    done: AtomicU64,
}

impl Progress {
    /// `total` is in bytes, if it is known.
    pub fn new(total: Option<u64>, quiet: bool) -> Self {
        let wanted = !quiet && io::stderr().is_terminal();
        Self { started: wanted.then(Instant::now), total, done: AtomicU64::new(0) }
    }

    pub fn advance(&self, bytes: u64) {
        let Some(started) = self.started else { return };
        let done = self.done.fetch_add(bytes, Relaxed) + bytes;
        if started.elapsed() >= DELAY {
            shown().get_or_insert_with(|| self.new_bar(started, done)).set_position(done);
        }
    }

    /// Counts what is read from `input`.
    pub fn watch<'a>(&'a self, input: &'a mut dyn Input) -> Watched<'a> {
        Watched { input, progress: self }
    }

    fn new_bar(&self, started: Instant, done: u64) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (ProgressBar::new(total), WITH_TOTAL),
            None => (ProgressBar::no_length(), WITHOUT_TOTAL),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style).with_elapsed(started.elapsed()).with_position(done);
        // Or all that was done before now would seem to have taken no time.
        bar.tick();
        bar.reset_eta();
        bar
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = shown().take() {
            bar.finish_and_clear();
        }
    }
}

/// Takes the bar off the screen while `write` runs.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    match &*shown() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An input whose reading moves the bar.
pub struct Watched<'a> {
    input: &'a mut dyn Input,
    progress: &'a Progress,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer).inspect(|&count| self.progress.advance(count as u64))
    }
}

impl Input for Watched<'_> {
    fn skip(&mut self, count: u64) -> io::Result<u64> {
        self.input.skip(count).inspect(|&count| self.progress.advance(count))
    }
}
