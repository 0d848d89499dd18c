//! A quicker start on Linux with glibc, where a small file takes less time than starting does.
//!
//! Rust's own entry point reads `/proc/self/maps` and maps a signal stack, only to word the message
//! for a stack overflow. Loading the unwinder as a shared library costs about as much again.
#![allow(unsafe_code, reason = "this is the C entry point")]

use std::ffi::c_int;

// The same unwinder as `libgcc_s`, from the archive that lies beside it.
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// Does the rest of what Rust's entry point would. glibc gives the arguments to `std` by itself.
#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    // SAFETY: these calls take integers and a string that ends in NUL, and install no code.
    unsafe {
        // A closed pipe is to be an error that is handled like any other.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        // Otherwise the next file to be opened would take the place of a closed stream.
        for stream in [libc::STDIN_FILENO, libc::STDOUT_FILENO, libc::STDERR_FILENO] {
            if libc::fcntl(stream, libc::F_GETFD) == -1
                && libc::open(c"/dev/null".as_ptr(), libc::O_RDWR) == -1
            {
                libc::abort();
            }
        }
    }
    // Unlike returning, this flushes stdout.
    std::process::exit(crate::cli::run() as c_int)
}
