//! The flags of `lzc stats` that say which codecs and formats to measure.

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::catalog::{self, Entry};
use crate::cli::flags::{LevelArgs, Lz77Args, format_parser};
use crate::cli::size::parse_size;
use crate::format::{self, EncodeOptions, Error, FORMATS, Format};
use crate::stats::Method;

#[derive(clap::Args)]
#[command(next_help_heading = "Codecs")]
pub struct MethodArgs {
    /// The codecs or formats to measure, with commas between them [default: lzw,huffman,lz77]
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = codecs_parser())]
    codec: Vec<Choice>,
    /// Formats to measure as well, with commas between them
    #[arg(short = 'F', long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = format_parser(|it| it.write.is_some()))]
    format: Vec<&'static Format>,
    #[command(flatten)]
    level: LevelArgs,
    /// The largest LZW code width, for the codecs and formats that have one
    #[arg(short, long, value_name = "N")]
    bits: Option<u32>,
    /// lzw: the textbook's LZW, whose codes do not run on
    #[arg(long)]
    plain: bool,
    /// The size of the codecs' independent blocks, such as 512k or 4M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Option<u64>,
    #[command(flatten)]
    lz77: Lz77Args,
}

/// What a name after `--codec` stands for. People call gzip a codec too.
#[derive(Clone, Copy)]
enum Choice {
    Codecs(&'static [Entry]),
    Format(&'static Format),
}

impl Choice {
    fn methods(self) -> Vec<Method> {
        match self {
            Self::Codecs(codecs) => codecs.iter().map(Method::codec).collect(),
            // The codecs are the lzc format.
            Self::Format(format) if format == format::LZC => Vec::new(),
            Self::Format(format) => vec![Method::format(format)],
        }
    }
}

impl MethodArgs {
    /// At least one method, and none twice.
    pub fn get(&self) -> Result<Vec<Method>> {
        let usual = self.codec.is_empty().then(|| Choice::Codecs(catalog::main_codecs()));
        let formats = self.format.iter().map(|&format| Choice::Format(format));
        let choices = usual.into_iter().chain(self.codec.iter().copied()).chain(formats);
        let mut methods: Vec<Method> = Vec::new();
        for mut method in choices.flat_map(Choice::methods) {
            method.encode.settings.level = self.level.get();
            if methods.iter().all(|earlier| earlier.name != method.name) {
                methods.push(method);
            }
        }
        if self.bits.is_some() {
            offer(&mut methods, "--bits", |options| options.settings.code_bits = self.bits)?;
        }
        if self.plain {
            offer(&mut methods, "--plain", |options| options.settings.plain = true)?;
        }
        if self.lz77.long {
            offer(&mut methods, "--long", |options| options.settings.long = true)?;
        }
        if let filter @ Some(_) = self.lz77.filter() {
            offer(&mut methods, "--filter", |options| options.settings.filter = filter)?;
        }
        if let Some(size) = self.block_size {
            let size = size.try_into().unwrap_or(usize::MAX);
            offer(&mut methods, "--block-size", |options| options.block_size = Some(size))?;
        }
        Ok(methods)
    }
}

/// Sets an option for the methods that have it, of which there must be one.
fn offer(methods: &mut [Method], flag: &str, set: impl Fn(&mut EncodeOptions)) -> Result<()> {
    let mut taken = false;
    for method in methods {
        let mut options = method.encode.clone();
        set(&mut options);
        match options.check() {
            Ok(()) => (method.encode, taken) = (options, true),
            Err(Error::Inapplicable { .. }) => {}
            Err(error) => return Err(anyhow::Error::new(error).context(method.name)),
        }
    }
    ensure!(taken, "{flag} applies to none of the codecs and formats that are measured");
    Ok(())
}

fn codecs_parser() -> impl TypedValueParser<Value = Choice> {
    let formats = || FORMATS.iter().copied().filter(|&it| it.write.is_some() && it != format::LZC);
    let codecs = catalog::CODECS.iter().map(|codec| codec.name).chain(["all"]);
    PossibleValuesParser::new(codecs.chain(formats().map(|it| it.name))).map(move |name| {
        let name = name.to_ascii_lowercase();
        let codecs = catalog::by_name(&name).map_or(catalog::CODECS, std::slice::from_ref);
        formats().find(|it| it.name == name).map_or(Choice::Codecs(codecs), Choice::Format)
    })
}
