//! `lzc explain`: an algorithm, step by step.

mod dictionary;
mod input;
mod sources;
mod stream;
mod trees;

use anyhow::Result;

use crate::cli::{Status, message};
use crate::explain::lz78;
use crate::explain::prefix::Method;
use crate::explain::stream::Layout;
use crate::textbook::lz77::Variant;

const EXAMPLES: &str = "\
Examples:
  lzc explain lzw TRALALALALA
  lzc explain lzw --decode '0 1 1 0 2 4 6' --alphabet ab
  lzc explain huffman 'HELLO WORLD' --svg tree.svg
  lzc explain huffman --probs '0.95 0.02 0.03' --extend 2
  lzc explain arithmetic 'BILL GATES' --digits 5
  lzc explain code 0 01 011
  lzc explain markov '0.9 0.1; 0.5 0.5'
  lzc explain stream notes.txt.gz --limit 50";

/// For output that goes to a file or a pipe.
const DEFAULT_WIDTH: usize = 80;
const NARROWEST: usize = 40;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, subcommand_value_name = "TOPIC", subcommand_help_heading = "Topics")]
pub struct Args {
    #[command(subcommand)]
    topic: Topic,
    /// Print the same facts as one JSON object
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

#[derive(clap::Subcommand)]
enum Topic {
    /// LZW: a dictionary of phrases that both sides learn
    Lzw(dictionary::Lzw),
    /// LZ77: a pointer into a sliding window, and the next symbol
    Lz77(dictionary::Window),
    /// LZSS: a pointer into a sliding window, or a symbol
    Lzss {
        #[command(flatten)]
        window: dictionary::Window,
        /// The shortest match that gets a pointer
        #[arg(long, value_name = "N", default_value_t = 2, value_parser = input::within(1..=65536))]
        min_match: usize,
    },
    /// LZ78: an earlier phrase, and the next symbol
    Lz78(input::Message),
    /// Digram coding: spare codes stand for the commonest pairs
    Digram(dictionary::Digram),
    /// Run-length coding: a flag and a count stand for a run
    Rle(dictionary::Runs),
    /// Zero suppression: a flag and a count stand for a run of zeros
    Zeros(dictionary::Runs),
    /// Huffman's code: merge the two lightest nodes
    Huffman(trees::Huffman),
    /// Adaptive Huffman coding: mend the tree after each symbol
    AdaptiveHuffman(trees::Adaptive),
    /// The Shannon-Fano code: split into halves of like weight
    ShannonFano(trees::Prefix),
    /// A code whose words all have one length
    Fixed(trees::Prefix),
    /// Arithmetic coding: narrow an interval with each symbol
    Arithmetic(sources::Arithmetic),
    /// Classify a code, measure it, use it, or make one from lengths
    Code(sources::Code),
    /// A Markov source: stationary distribution and entropy rate
    Markov(sources::Markov),
    /// A real .Z, gzip, GIF, TIFF, PDF or V.42 bis stream, item by item
    Stream(stream::Stream),
}

pub fn run(args: Args) -> Result<Status> {
    let report = match args.topic {
        Topic::Lzw(args) => args.explain(),
        Topic::Lz77(args) => args.explain(Variant::Lz77),
        Topic::Lzss { window, min_match } => window.explain(Variant::Lzss { min_match }),
        Topic::Lz78(message) => lz78::explain(&message.task()?),
        Topic::Digram(args) => args.explain(),
        Topic::Rle(args) => args.explain_runs(),
        Topic::Zeros(args) => args.explain_zeros(),
        Topic::Huffman(args) => args.explain(),
        Topic::AdaptiveHuffman(args) => args.explain(),
        Topic::ShannonFano(args) => args.explain(Method::ShannonFano),
        Topic::Fixed(args) => args.explain(Method::Fixed),
        Topic::Arithmetic(args) => args.explain(),
        Topic::Code(args) => args.explain(),
        Topic::Markov(args) => args.explain(),
        Topic::Stream(stream) => {
            let layout = if args.json { Layout::Json } else { Layout::Table { width: width() } };
            return stream.explain(layout);
        }
    }?;
    report.notes.iter().for_each(|note| message::note(format_args!("note: {note}")));
    message::print(if args.json { report.into_json() } else { report.render(width()) })?;
    Ok(Status::Success)
}

fn width() -> usize {
    let terminal = terminal_size::terminal_size_of(std::io::stdout());
    terminal.map_or(DEFAULT_WIDTH, |(width, _)| usize::from(width.0).max(NARROWEST))
}
