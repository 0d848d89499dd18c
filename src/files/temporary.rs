//! Temporary files that neither an error, a panic nor a signal leaves behind.
//!
//! Their names stand in one list, which the signal handler removes before the process dies. The
//! handler never waits for the list: if it is in use, the handler leaves a note, and whoever holds
//! the list does the handler's work on letting go. So no thread has to sit waiting for signals.

use std::ffi::CString;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, fence};
use std::sync::{Mutex, Once, PoisonError, TryLockError};

use super::system;

static UNFINISHED: Mutex<Vec<CString>> = Mutex::new(Vec::new());
/// The signal that is ending the process, or 0.
static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);

/// The name of a private file, which is removed unless it is renamed.
pub struct Temporary {
    /// `None` once it has been renamed.
    path: Option<tempfile::TempPath>,
    listed_as: CString,
}

impl Temporary {
    pub fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        static HANDLERS: Once = Once::new();
        with_list(|list| {
            HANDLERS.call_once(|| system::on_fatal_signals(handle_signal));
            // The target's own name is left out, since it may already be as long as a name can be.
            let made =
                tempfile::Builder::new().prefix(".lzc-").make_in(folder, system::create_private);
            let (file, path) = made?.into_parts();
            let listed_as = CString::new(path.as_os_str().as_encoded_bytes())?;
            list.push(listed_as.clone());
            Ok((file, Self { path: Some(path), listed_as }))
        })
    }

    /// Renames the file to `target`, in one step. Unless `replace` is set, that fails if the name
    /// has been taken, however lately.
    pub fn rename(mut self, target: &Path, replace: bool) -> io::Result<()> {
        let Some(path) = self.path.take() else { return Ok(()) };
        if replace { path.persist(target) } else { path.persist_noclobber(target) }
            .map_err(|failure| failure.error)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        drop(self.path.take());
        with_list(|list| list.retain(|name| *name != self.listed_as));
    }
}

fn with_list<T>(action: impl FnOnce(&mut Vec<CString>) -> T) -> T {
    let result = action(&mut UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
    die_if_signalled();
    result
}

fn handle_signal(signal: i32) {
    FATAL_SIGNAL.store(signal, SeqCst);
    die_if_signalled();
}

/// Runs inside the signal handler too, so it must neither wait nor allocate.
fn die_if_signalled() {
    // Either the handler sees the list free, or its holder sees the note.
    fence(SeqCst);
    let signal = FATAL_SIGNAL.load(SeqCst);
    if signal == 0 {
        return;
    }
    let list = match UNFINISHED.try_lock() {
        Ok(list) => list,
        Err(TryLockError::Poisoned(list)) => list.into_inner(),
        Err(TryLockError::WouldBlock) => return,
    };
    // The list stays locked to the end, so that no other thread can start a new file.
    system::remove_and_die(&list, signal);
}
