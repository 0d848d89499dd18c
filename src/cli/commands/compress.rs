//! `lzc compress`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::catalog::Entry;
use crate::classic::words;
use crate::cli::batch::{Batch, Remarks, Task};
use crate::cli::convert::{Conversion, Direction, OutputArgs, name_output, refuse_terminal};
use crate::cli::flags::{FormatArgs, InputArgs, LevelArgs, Lz77Args, codec_parser};
use crate::cli::naming::Naming;
use crate::cli::size::parse_size;
use crate::cli::{Status, images, verify};
use crate::codec::Settings;
use crate::files::{InputFile, Origin, Output, suffix};
use crate::format::{self, DeflateOptions, EncodeOptions};
use crate::text::{self, printable_path};

/// Far more than the codec can use; it keeps `--words /dev/zero` from filling the memory.
const MAX_WORD_FILE_MIB: u64 = 16;

const EXAMPLES: &str = "\
Examples:
  lzc compress notes.txt                     write notes.txt.lzw
  lzc compress --codec lz77 -9 notes.txt     write a smaller notes.txt.lz77
  lzc compress notes.txt -o notes.gz         the suffix picks the gzip format
  lzc compress -r --rm logs                  replace every file in a folder";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pub inputs: InputArgs,
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub encode: EncodeArgs,
    #[command(flatten)]
    pub format: FormatArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Compressing")]
pub struct EncodeArgs {
    /// The algorithm [default: lzw]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = codec_parser())]
    codec: Option<&'static Entry>,
    #[command(flatten)]
    level: LevelArgs,
    /// The largest LZW code width; 9 to 16 for the z format
    #[arg(short, long, value_name = "N")]
    bits: Option<u32>,
    /// lzw: the textbook's LZW, which is larger, and which lzc 1.0 can read
    #[arg(long)]
    plain: bool,
    /// The size of the independent blocks, such as 512k or 4M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Option<u64>,
    #[command(flatten)]
    lz77: Lz77Args,
    /// Once input has waited this many milliseconds, write it out for a reader to decode
    #[arg(long, value_name = "MS")]
    flush_timeout: Option<u64>,
    /// The word list of --codec words, one word a line
    #[arg(long, value_name = "FILE")]
    words: Option<PathBuf>,
    /// gzip: keep a small change in the input small in the output
    #[arg(long)]
    rsyncable: bool,
    /// gif: the bits in each input byte, 2 to 8 [default: 8]
    #[arg(long, value_name = "N")]
    symbol_bits: Option<u32>,
}

pub fn run(args: Args) -> Result<Status> {
    let options = encode_options(&args)?;
    let naming = args.outputs.naming.get();
    ensure!(
        !naming.name || options.format == format::GZIP,
        "--name does not apply to the {} format",
        options.format.name
    );
    let is_compressed =
        |path: &Path| suffix::is_compressed(path) || naming.without_suffix(path).is_some();
    let batch = Batch::find(&args.inputs, |path| !is_compressed(path));
    ensure!(
        options.format.joins || args.outputs.joined(&batch) < 2,
        "{} streams cannot be read back once they are joined; write each to its own file",
        options.format.name
    );
    let direction = &Compress { options, naming, force: args.inputs.force };
    Conversion { inputs: &args.inputs, outputs: &args.outputs, direction }.run(&batch)
}

fn encode_options(args: &Args) -> Result<EncodeOptions> {
    let (encode, target) = (&args.encode, args.outputs.output.as_deref());
    let by_suffix = target.and_then(suffix::format_of).filter(|it| it.write.is_some());
    let format = args.format.format.or(by_suffix).unwrap_or(format::LZC);
    let named_codec = target.and_then(suffix::codec_of).filter(|_| format == format::LZC);
    let read = |path: &Path| read_words(path).with_context(|| printable_path(path));
    let words = encode.words.as_deref().map(read).transpose()?;
    let options = EncodeOptions {
        codec: encode.codec.or(named_codec),
        settings: Settings {
            level: encode.level.get(),
            code_bits: encode.bits,
            plain: encode.plain,
            long: encode.lz77.long,
            filter: encode.lz77.filter(),
            words,
            ..Settings::default()
        },
        block_size: encode.block_size.map(|size| size.try_into().unwrap_or(usize::MAX)),
        flush_timeout: encode.flush_timeout.map(Duration::from_millis),
        symbol_bits: encode.symbol_bits,
        stream: args.format.stream(),
        deflate: DeflateOptions { rsyncable: encode.rsyncable, ..Default::default() },
        ..EncodeOptions::new(format)
    };
    options.check()?;
    Ok(options)
}

/// Empty lines are dropped. Spaces are kept, since "the " is a better word than "the".
fn read_words(path: &Path) -> Result<Arc<[Vec<u8>]>> {
    let (mut bytes, limit) = (Vec::new(), MAX_WORD_FILE_MIB << 20);
    File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= limit, "a word list may be {MAX_WORD_FILE_MIB} MiB at most");
    let text = text::decode(&bytes)?;
    let words: Arc<[_]> = text.lines().filter(|line| !line.is_empty()).map(Vec::from).collect();
    ensure!(!words.is_empty(), "the word list is empty; it takes one word a line");
    words::check_list(&words)?;
    Ok(words)
}

struct Compress {
    options: EncodeOptions,
    naming: Naming,
    force: bool,
}

impl Direction for Compress {
    fn open(&self, origin: &Origin) -> Result<InputFile> {
        origin.open()
    }

    fn target(&self, path: &Path, _: &mut InputFile) -> Result<PathBuf> {
        Ok(match &self.naming.suffix {
            Some(own) => suffix::with(path, own),
            None => suffix::compressed_name(path, &self.options),
        })
    }

    fn convert(
        &self,
        task: &Task,
        input: &mut InputFile,
        output: &mut Output,
        verify: bool,
    ) -> Result<Remarks> {
        refuse_terminal(output, self.force)?;
        let label = self.naming.label(task.origin, input);
        let warnings = Vec::from_iter(self.naming.time_warning(input.modified()));
        let options = EncodeOptions { threads: task.threads, label, ..self.options.clone() };
        let notice = images::bare_stream_notice(options.format, input, output.target())?;
        let input = &mut task.progress.watch(input);
        if verify {
            verify::compress(input, output, &options)?;
        } else {
            format::compress(input, output, &options)
                .map_err(|error| name_output(error, output))?;
        }
        Ok(Remarks { warnings, notes: Vec::from_iter(notice), ..Remarks::default() })
    }
}
