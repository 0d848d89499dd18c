//! Flags that several commands take, in groups that clap flattens into each of them. A doc comment on
//! a group would replace the summary of the command.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, value_parser};

use super::lists::ListArgs;
use crate::catalog::{self, Entry};
use crate::codec::{Filter, Level};
use crate::format::{FORMATS, Format, StreamOptions};
use crate::lz77;

/// More than any machine can use, and few enough that a slip of the finger cannot exhaust it.
pub const MAX_THREADS: i64 = 1024;

// Which files to read, and how much to say about them.
#[derive(clap::Args, Default)]
pub struct InputArgs {
    /// The files to read; none, or -, reads stdin
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub lists: ListArgs,
    /// Take the files in folders, at any depth
    #[arg(short, long)]
    pub recursive: bool,
    /// Overwrite existing files, and let compressed data pass through a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Show errors only
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Report on every file
    #[arg(short, long)]
    pub verbose: bool,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

#[derive(clap::Args, Clone, Copy, Default)]
pub struct ThreadArgs {
    /// Threads to use; the output never depends on it [default: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = value_parser!(u16).range(0..=MAX_THREADS))]
    pub threads: Option<u16>,
}

impl ThreadArgs {
    /// As asked, or else all cores, which takes some reading of files to find out.
    pub fn get(&self) -> NonZeroUsize {
        let asked = self.threads.and_then(|threads| NonZeroUsize::new(threads.into()));
        asked.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN)
    }
}

/// `-1` to `-9` and `--level N`. The last one given counts.
#[derive(Clone, Copy)]
pub struct LevelArgs(Option<Level>);

impl LevelArgs {
    const DIGITS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

    pub fn get(&self) -> Option<Level> {
        self.0
    }
}

impl clap::Args for LevelArgs {
    fn augment_args(command: clap::Command) -> clap::Command {
        let level = Arg::new("level")
            .long("level")
            .value_name("N")
            .value_parser(value_parser!(u8).range(1..=9))
            .help("From 1, the fastest, to 9, the smallest; -1 to -9 say the same");
        let digits = Self::DIGITS.into_iter().zip('1'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue);
            match digit {
                '1' => flag.long("fast").help("Level 1"),
                '9' => flag.long("best").help("Level 9"),
                _ => flag.hide(true),
            }
        });
        let flags = [level].into_iter().chain(digits);
        command
            .args(flags.map(|flag| flag.overrides_with_all(Self::DIGITS).overrides_with("level")))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LevelArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let digit = (1..).zip(Self::DIGITS).find(|(_, id)| matches.get_flag(id));
        let level = digit.map(|(level, _)| level).or(matches.get_one("level").copied());
        Ok(Self(level.and_then(Level::new)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

// The choices that only `lz77` has.
#[derive(clap::Args)]
pub struct Lz77Args {
    /// lz77: blocks of 256 MiB, searched for far repeats; --block-size may then go to 1G
    #[arg(long)]
    pub long: bool,
    /// lz77: a filter for all the data. The digit is the bytes in each number [default: auto]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = filter_names())]
    filter: Option<String>,
}

impl Lz77Args {
    pub fn filter(&self) -> Option<Filter> {
        let asked = self.filter.as_ref()?;
        lz77::FILTERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(asked)).map(|row| row.1)
    }
}

fn filter_names() -> PossibleValuesParser {
    PossibleValuesParser::new(["auto"].into_iter().chain(lz77::FILTERS.map(|(name, _)| name)))
}

// The format, with what writer and reader of a bare stream must agree on.
#[derive(clap::Args)]
#[command(next_help_heading = "Format")]
pub struct FormatArgs {
    #[arg(short = 'F', long, value_name = "NAME", ignore_case = true, value_parser = format_parser(|_| true), help = format_help())]
    pub format: Option<&'static Format>,
    /// pdf: whether codes widen one code early [default: 1]
    #[arg(long, value_name = "0|1", value_parser = value_parser!(u8).range(0..=1))]
    early_change: Option<u8>,
    /// v42bis: the size of the dictionary, 512 to 65535 [default: 2048]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(512..=65535))]
    codewords: Option<u16>,
    /// v42bis: the longest string, 6 to 250 [default: 6]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(6..=250))]
    max_string: Option<u8>,
}

impl FormatArgs {
    pub fn stream(&self) -> StreamOptions {
        StreamOptions {
            early_change: self.early_change.map(|flag| flag == 1),
            codewords: self.codewords,
            max_string: self.max_string,
        }
    }
}

fn format_help() -> String {
    let bare: Vec<_> = FORMATS.iter().filter(|it| it.is_bare()).map(|it| it.name).collect();
    format!("The file format. Name a bare stream ({}) when reading too", bare.join(", "))
}

pub fn format_parser(
    offered: fn(&Format) -> bool,
) -> impl TypedValueParser<Value = &'static Format> {
    PossibleValuesParser::new(FORMATS.iter().filter(|it| offered(it)).map(|format| format.name))
        .try_map(|name| {
            FORMATS
                .iter()
                .copied()
                .find(|it| it.name.eq_ignore_ascii_case(&name))
                .ok_or("no such format")
        })
}

pub fn codec_parser() -> impl TypedValueParser<Value = &'static Entry> {
    let described = |codec: &Entry| {
        PossibleValue::new(codec.name).help(format!("{} (.{})", codec.summary, codec.suffix))
    };
    PossibleValuesParser::new(catalog::CODECS.iter().map(described))
        .try_map(|name| catalog::by_name(&name.to_ascii_lowercase()).ok_or("no such codec"))
}
