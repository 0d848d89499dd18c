//! Catching Ctrl-C, Ctrl-Break and the closing of the console, and then dying of it after all.
#![allow(unsafe_code, reason = "a handler cannot be installed safely")]

use std::sync::OnceLock;

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::core::BOOL;

static HANDLER: OnceLock<extern "C" fn(i32)> = OnceLock::new();

/// `handler` is given the exit status to die with.
pub fn on_fatal_signals(handler: extern "C" fn(i32)) {
    HANDLER.get_or_init(|| handler);
    // SAFETY: `on_event` has the signature that is asked for, and lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(on_event), true.into()) };
}

/// Runs on a thread of its own. To return would end the process, perhaps before the thread to which
/// the handler has left its work has done it.
extern "system" fn on_event(_: u32) -> BOOL {
    HANDLER.wait()(STATUS_CONTROL_C_EXIT);
    loop {
        std::thread::park();
    }
}

pub fn die_of(status: i32) -> ! {
    exit_at_once(status)
}

pub fn exit_at_once(status: i32) -> ! {
    std::process::exit(status)
}
