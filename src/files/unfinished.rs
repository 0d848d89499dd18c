//! The files and folders that must not outlive a signal, or running out of memory.
//!
//! Their names stand in one list, which the signal handler removes before the process dies. The
//! handler never waits for the list: if it is in use, the handler leaves a note, and whoever holds
//! the list does the handler's work on letting go. So no thread has to sit waiting for signals.

use std::ffi::CString;
use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, fence};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, TryLockError};
use std::thread;
use std::time::Duration;

use super::system;

/// Oldest first, so that a folder stands before all that is in it.
static LIST: Mutex<Vec<Entry>> = Mutex::new(Vec::new());
/// The signal that is ending the process, or 0.
static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    /// It is removed only if it is empty.
    Folder,
}

#[derive(Clone, PartialEq, Eq)]
struct Entry {
    path: CString,
    kind: Kind,
}

impl Entry {
    fn remove(&self) {
        match self.kind {
            Kind::File => system::remove_file(&self.path),
            Kind::Folder => system::remove_folder(&self.path),
        }
    }
}

/// Something on the disk that is removed when this is dropped, or the process ends.
pub struct Unfinished {
    entry: Entry,
    is_gone: bool,
}

impl Unfinished {
    /// No signal comes between `create` and the listing of what it made.
    pub fn create<T>(
        path: &Path,
        kind: Kind,
        create: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| system::on_fatal_signals(handle_signal));
        let entry = Entry { path: CString::new(path.as_os_str().as_encoded_bytes())?, kind };
        let listed = entry.clone();
        let created = with_list(|list| create(path).inspect(|_| list.push(listed)))?;
        Ok((created, Self { entry, is_gone: false }))
    }

    /// Lets `rename` take it away. No signal comes between that one's steps.
    pub fn finish(mut self, rename: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        with_list(|_| rename()).inspect(|()| self.is_gone = true)
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if !self.is_gone {
            self.entry.remove();
        }
        with_list(|list| {
            list.iter().rposition(|entry| *entry == self.entry).map(|place| list.remove(place))
        });
    }
}

/// Removes all that is unfinished, calls `last_words` and exits, from any thread and without
/// allocating. Only one of several callers gets that far.
pub fn abandon_and_exit(status: i32, last_words: impl FnOnce()) -> ! {
    // The wait has an end, in case this very thread holds the list.
    let list = (0..5000).find_map(|_| {
        let list = remove_all();
        if list.is_none() {
            thread::sleep(Duration::from_millis(1));
        }
        list
    });
    std::mem::forget(list);
    last_words();
    system::exit_at_once(status)
}

fn with_list<T>(action: impl FnOnce(&mut Vec<Entry>) -> T) -> T {
    let result = action(&mut LIST.lock().unwrap_or_else(PoisonError::into_inner));
    die_if_signalled();
    result
}

extern "C" fn handle_signal(signal: i32) {
    FATAL_SIGNAL.store(signal, SeqCst);
    die_if_signalled();
}

/// Runs inside the signal handler too, so it must neither wait nor allocate.
fn die_if_signalled() {
    // Either the handler sees the list free, or its holder sees the note.
    fence(SeqCst);
    let signal = FATAL_SIGNAL.load(SeqCst);
    if signal != 0
        && let Some(_locked) = remove_all()
    {
        system::die_of(signal);
    }
}

/// Does nothing if the list is in use. Else it stays locked, so that no thread can start a new file.
fn remove_all() -> Option<MutexGuard<'static, Vec<Entry>>> {
    let list = match LIST.try_lock() {
        Ok(list) => list,
        Err(TryLockError::Poisoned(list)) => list.into_inner(),
        Err(TryLockError::WouldBlock) => return None,
    };
    list.iter().rev().for_each(Entry::remove);
    Some(list)
}
