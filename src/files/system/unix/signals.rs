//! Catching every signal that would end the process, and then dying of it after all.
//!
//! This goes through `libc`: rustix leaves signal handlers to it, and the crates that wrap it
//! refuse either the real-time signals or the faults.
#![allow(unsafe_code, reason = "a signal handler cannot be installed safely")]

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::{mem, ptr};

use libc::{
    SIG_DFL, SIG_IGN, SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGPIPE, SIGPROF,
    SIGQUIT, SIGSEGV, SIGSYS, SIGTERM, SIGTRAP, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ,
    sighandler_t,
};

/// Rust's runtime has handlers for these, which only tell a stack overflow from other faults.
const MEMORY_FAULTS: [i32; 2] = [SIGSEGV, SIGBUS];

static PIPE_WAS_IGNORED: AtomicBool = AtomicBool::new(false);

/// SIGXFSZ is not among them: it is ignored, so that the write fails instead. As a rule, so is SIGPIPE.
fn fatal_signals() -> impl Iterator<Item = i32> {
    let signals = MEMORY_FAULTS.into_iter().chain([
        SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGFPE, SIGUSR1, SIGUSR2, SIGALRM,
        SIGTERM, SIGXCPU, SIGVTALRM, SIGPROF, SIGSYS, SIGPIPE,
    ]);
    #[cfg(target_os = "linux")]
    let signals = signals
        .chain([libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT])
        .chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    signals
}

/// Makes a write past `ulimit -f` fail like any other, where by default it kills the process.
pub fn report_size_limit_as_error() {
    set_handler(SIGXFSZ, SIG_IGN);
}

/// Must run before Rust's runtime, which has SIGPIPE ignored.
pub fn note_pipe_signal() {
    PIPE_WAS_IGNORED.store(handler_of(SIGPIPE) == SIG_IGN, Relaxed);
}

/// Whether a write to a closed pipe would end a C program. Its parent may ask otherwise.
pub fn closed_pipes_are_fatal() -> bool {
    !PIPE_WAS_IGNORED.load(Relaxed)
}

/// Lets such a write end lzc too. Call it before any output is made.
pub fn die_of_closed_pipes() {
    if closed_pipes_are_fatal() {
        set_handler(SIGPIPE, SIG_DFL);
    }
}

/// Calls `handler`, which must be async-signal-safe, on the signals that would end the process.
/// What `nohup` ignores, or a profiler handles, stays as it is.
pub fn on_fatal_signals(handler: extern "C" fn(i32)) {
    for signal in fatal_signals() {
        let current = handler_of(signal);
        if current == SIG_DFL || current != SIG_IGN && MEMORY_FAULTS.contains(&signal) {
            set_handler(signal, handler as sighandler_t);
        }
    }
}

/// Dies of the signal itself, which tells a shell to stop its loop too. Async-signal-safe.
pub fn die_of(signal: i32) -> ! {
    set_handler(signal, SIG_DFL);
    // SAFETY: with the default action, raising a signal runs no code in this process.
    unsafe { libc::raise(signal) };
    // The first process of a container outlives its own signals.
    exit_at_once(128 + signal)
}

/// Runs no destructor and no exit handler. Async-signal-safe.
pub fn exit_at_once(status: i32) -> ! {
    // SAFETY: the call takes an integer, and does not return.
    unsafe { libc::_exit(status) }
}

fn handler_of(signal: i32) -> sighandler_t {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current);
        current.sa_sigaction
    }
}

fn set_handler(signal: i32, handler: sighandler_t) {
    // SAFETY: all zeros is a valid `sigaction`. The one handler that is ever installed uses
    // atomics, a lock that it only tries, and calls that are async-signal-safe.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        // The handler may run after a stack overflow, and must be able to raise its own signal.
        action.sa_flags = libc::SA_ONSTACK | libc::SA_NODEFER | libc::SA_RESTART;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}
