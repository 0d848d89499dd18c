//! The progress bar. It appears only once the work has proved long, and is drawn by the threads
//! that report progress, so short work pays for no ticker and no terminal set-up.

use std::io::{self, IsTerminal, Read};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use unicode_width::UnicodeWidthStr;

use crate::files::Origin;
use crate::format::Input;

/// A bar that is gone sooner than this is only a flicker.
const DELAY: Duration = Duration::from_millis(500);
/// Leaves room for the figures on a line of 80.
const NAME_WIDTH: usize = 24;
const WITH_TOTAL: &str =
    "{prefix} {percent:>3}% {wide_bar} {bytes}/{total_bytes}  {bytes_per_sec}  ETA {eta}";
const WITHOUT_TOTAL: &str = "{prefix}  {bytes}  {bytes_per_sec}  {elapsed}";

/// The bar on the screen, which messages must not be written across.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Counts the bytes that are done. Dropping it clears the bar.
pub struct Progress {
    /// `None` if no bar is ever to be shown.
    state: Option<Mutex<State>>,
}

struct State {
    started: Instant,
    total: Option<u64>,
    done: u64,
    name: String,
}

impl Progress {
    /// `total` is in bytes, if it is known.
    pub fn new(total: Option<u64>, quiet: bool) -> Self {
        let state = || State { started: Instant::now(), total, done: 0, name: String::new() };
        Self { state: (!quiet && io::stderr().is_terminal()).then(state).map(Mutex::new) }
    }

    /// Names the file that was started last.
    pub fn turn_to(&self, origin: &Origin) {
        self.update(|state| state.name = shortened(&origin.name()));
    }

    pub fn advance(&self, bytes: u64) {
        self.update(|state| state.done += bytes);
    }

    /// Counts what is read from `input`.
    pub fn watch<'a>(&'a self, input: &'a mut dyn Input) -> Watched<'a> {
        Watched { input, progress: self }
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let Some(state) = &self.state else { return };
        let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut state);
        if state.started.elapsed() >= DELAY {
            let mut shown = shown();
            let bar = shown.get_or_insert_with(|| state.new_bar());
            if bar.prefix() != state.name {
                bar.set_prefix(state.name.clone());
            }
            bar.set_position(state.done);
        }
    }
}

impl State {
    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (ProgressBar::new(total), WITH_TOTAL),
            None => (ProgressBar::no_length(), WITHOUT_TOTAL),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style).with_prefix(self.name.clone());
        let bar = bar.with_elapsed(self.started.elapsed()).with_position(self.done);
        // Or all that was done before now would seem to have taken no time.
        bar.tick();
        bar.reset_eta();
        bar
    }
}

/// The end of a long name, which tells more than its start.
fn shortened(name: &str) -> String {
    if name.width() <= NAME_WIDTH {
        return name.into();
    }
    let mut ends = name.char_indices().map(|(start, _)| &name[start..]);
    format!("...{}", ends.find(|end| end.width() + 3 <= NAME_WIDTH).unwrap_or_default())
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

    fn is_ready_by(&mut self, deadline: Instant) -> bool {
        self.input.is_ready_by(deadline)
    }
}
