//! All that lzc says on stderr passes through here, and so does text for stdout.

use std::fmt::Display;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow};

use super::{Status, progress};
use crate::files;
use crate::text::printable;

static NAME: OnceLock<&str> = OnceLock::new();

/// Has messages start with another name than `lzc`.
pub fn speak_as(name: &'static str) {
    NAME.get_or_init(|| name);
}

/// Reports an error, with the contexts that name its file. A closed pipe is no error: the reader
/// has had all that it wants.
pub fn error(error: &anyhow::Error) -> Status {
    if is_closed_pipe(error) {
        return Status::Success;
    }
    note(format_args!("{error:#}"));
    Status::Error
}

/// Says `lzc: text` on stderr.
pub fn note(text: impl Display) {
    let name = NAME.get().unwrap_or(&"lzc");
    verbatim(&format!("{name}: {}", without_error_number(&text.to_string())));
}

/// Writes lines to stderr, with any control characters in them spelled out.
pub fn verbatim(text: &str) {
    write_to_stderr(&text.lines().map(|line| printable(line) + "\n").collect::<String>());
}

/// Writes one line to stderr in the same way, but keeps its tabs.
pub fn columns(line: &str) {
    write_to_stderr(&(Vec::from_iter(line.split('\t').map(printable)).join("\t") + "\n"));
}

fn write_to_stderr(lines: &str) {
    // If stderr fails, there is nowhere left to say so.
    progress::suspend(|| drop(files::stderr().write_all(lines.as_bytes())));
}

/// Writes to stdout, and fails where `print!` would panic.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    progress::suspend(|| {
        let mut stdout = files::stdout();
        stdout.write_all(text.as_ref()).and_then(|()| stdout.flush())
    })
    .context("cannot write stdout")
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// The system's words say it all, so its " (os error 28)" is dropped.
fn without_error_number(text: &str) -> String {
    let parts = text.rsplit_once(" (os error ").and_then(|(before, rest)| {
        let (number, after) = rest.split_once(')')?;
        number.parse::<i32>().is_ok().then(|| [before, after].concat())
    });
    parts.unwrap_or_else(|| text.into())
}

/// Ends the process from inside the allocator, so it must not allocate.
pub fn out_of_memory() -> ! {
    const TEXT: &str = "lzc: out of memory; allow it more (see ulimit -v), or use fewer threads, \
        a lower level or smaller blocks\n";
    files::abandon_and_exit(Status::Error as i32, || _ = files::stderr().write_all(TEXT.as_bytes()))
}

pub fn report_panics() {
    panic::set_hook(Box::new(|panic| {
        // Not through `note`: the panic may have struck while the progress bar was locked.
        drop(writeln!(files::stderr(), "lzc: {}", printable(panic.to_string().replace('\n', " "))));
    }));
}

/// Turns a panic into an error. Unwinding has by then removed any unfinished output.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(anyhow!("stopped by a bug in lzc; please report it")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_ordinary_error() {
        let caught = catch_panic::<()>(|| panic!("a bug")).unwrap_err();
        assert_eq!(error(&caught), Status::Error);
    }

    #[test]
    fn only_the_error_number_is_dropped() {
        assert_eq!(without_error_number("a (1): gone (os error 2); b"), "a (1): gone; b");
        assert_eq!(without_error_number("a (os error x)"), "a (os error x)");
    }
}
