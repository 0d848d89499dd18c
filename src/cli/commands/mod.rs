//! The commands, each in a module of its name.

pub mod compress;
pub mod decompress;
pub mod entropy;
pub mod explain;
pub mod list;
pub mod recode;
pub mod stats;
pub mod test;

pub const USAGE: &str = "\
lzc COMMAND [OPTIONS] [FILE]...
       lzc [-d|-t|-l] [OPTIONS] [FILE]...";

pub const EXAMPLES: &str = "\
Examples:
  lzc compress notes.txt           write notes.txt.lzw, and keep notes.txt
  lzc decompress notes.txt.lzw     get notes.txt back
  lzc stats notes.txt              which codec suits this file?
  tar -I lzc -cf src.tar.lzw src   with a flag first, or none, lzc acts as gzip does
  lzc compress --help              the flags of one command

Exit status: 0 for success, 1 for an error, 2 for a warning with all data written.";

#[derive(clap::Parser)]
#[command(
    name = "lzc",
    bin_name = "lzc",
    version,
    about,
    override_usage = USAGE,
    after_help = EXAMPLES,
    args_override_self = true,
    // Defining the flags of every command would take longer than a small file does.
    defer = true
)]
pub enum Command {
    /// Compress files: file.txt becomes file.txt.lzw
    Compress(compress::Args),
    /// Restore files, finding the format from their first bytes
    Decompress(decompress::Args),
    /// Rewrite TIFF and GIF files with another compression, and the same pixels and tags
    Recode(recode::Args),
    /// Decode and check files, writing nothing
    Test(test::Args),
    /// Show the format, codec, sizes and ratio of compressed files
    List(list::Args),
    /// Measure size, ratio and speed for each file and codec
    Stats(stats::Args),
    /// Show how far files could be compressed
    Entropy(entropy::Args),
    /// Walk through an algorithm step by step
    Explain(explain::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(lzc completions bash)")]
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}
