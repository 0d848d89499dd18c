//! The command line. `commands/` has the commands; `bare`, `help` and `names/` stand above them,
//! and the other modules are the parts that they share.

mod bare;
mod batch;
mod commands;
mod convert;
mod decoding;
mod flags;
mod help;
mod high_levels;
mod images;
mod lists;
mod measuring;
mod message;
mod names;
mod naming;
mod progress;
mod size;
mod verify;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use commands::{Command, compress, decompress, entropy, explain, list, stats, test};
pub use message::out_of_memory;

use crate::files;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Error = 1,
    /// All the data was written, but there is something that the user should know.
    Warning = 2,
    /// pigz's status for a bad command line, which is the number of `EINVAL`.
    InvalidArgument = 22,
}

impl Status {
    /// The graver of the two.
    pub fn and(self, other: Self) -> Self {
        if self == Self::Error || other == Self::Success { self } else { other }
    }
}

pub fn run() -> Status {
    files::report_size_limit_as_error();
    message::report_panics();
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    message::catch_panic(|| dispatch(&mut arguments)).unwrap_or_else(|error| message::error(&error))
}

fn dispatch(arguments: &mut [OsString]) -> Result<Status> {
    if let Some(name) = arguments.first().and_then(names::Name::of) {
        return name.run(&arguments[1..]);
    }
    high_levels::lower(arguments.get_mut(1..).unwrap_or_default(), help::both_forms);
    let arguments = &*arguments;
    let first = arguments.get(1).map(|first| first.as_encoded_bytes());
    let outcome = match first {
        None if io::stdin().is_terminal() => return Ok(help::short()),
        Some(b"-h" | b"--help") => return help::full(),
        None | Some([b'-', ..]) => bare::Args::try_parse_from(arguments).map(bare::run),
        Some(_) if is_file_name(&arguments[1]) => {
            bare::Args::try_parse_from(arguments).map(bare::run)
        }
        Some(_) => Command::try_parse_from(arguments).map(run_command),
    };
    outcome.unwrap_or_else(help::instead_of_running)
}

/// Whether the first word is something to compress. A command of the same name comes first, and a
/// word that is neither is taken for a mistyped command.
fn is_file_name(word: &OsString) -> bool {
    let is_command = |word| word == "help" || <Command as clap::Subcommand>::has_subcommand(word);
    let exists = |path: &PathBuf| files::link_metadata(path).is_ok();
    !word.to_str().is_some_and(is_command)
        && files::expand_wildcards(word.as_ref()).iter().any(exists)
}

fn run_command(command: Command) -> Result<Status> {
    match command {
        Command::Compress(args) => compress::run(args),
        Command::Decompress(args) => decompress::run(args),
        Command::Recode(args) => commands::recode::run(args),
        Command::Test(args) => test::run(args),
        Command::List(args) => list::run(args),
        Command::Stats(args) => stats::run(args),
        Command::Entropy(args) => entropy::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Completions { shell } => help::completions(shell),
        Command::Man => help::man(),
    }
}

#[cfg(test)]
mod tests {
    use super::Status::{Error, Success, Warning};

    #[test]
    fn an_error_outweighs_a_warning_and_a_warning_outweighs_success() {
        for (lighter, graver) in [(Success, Warning), (Success, Error), (Warning, Error)] {
            assert_eq!(lighter.and(graver), graver);
            assert_eq!(graver.and(lighter), graver);
        }
    }
}
