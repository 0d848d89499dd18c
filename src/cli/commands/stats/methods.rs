//! The flags of `lzc stats` that say which codecs and formats to measure.

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::catalog::{self, Entry};
use crate::cli::flags::{LevelArgs, format_parser};
use crate::cli::size::parse_size;
use crate::format::{self, EncodeOptions, Error, Format};
use crate::stats::Method;

#[derive(clap::Args)]
#[command(next_help_heading = "Codecs")]
pub struct MethodArgs {
    /// The codecs to measure, with commas between them [default: lzw,huffman,lz77]
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = codecs_parser())]
    codec: Vec<&'static [Entry]>,
    /// Formats to measure as well, with commas between them
    #[arg(short = 'F', long, value_name = "LIST", value_delimiter = ',', ignore_case = true, value_parser = format_parser(|it| it.write.is_some()))]
    format: Vec<&'static Format>,
    #[command(flatten)]
    level: LevelArgs,
    /// The largest LZW code width, for the codecs and formats that have one
    #[arg(short, long, value_name = "N")]
    bits: Option<u32>,
    /// The size of the codecs' independent blocks, such as 512k or 4M
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    block_size: Option<u64>,
}

impl MethodArgs {
    /// At least one method, and none twice.
    pub fn get(&self) -> Result<Vec<Method>> {
        let codecs =
            if self.codec.is_empty() { &[catalog::main_codecs()][..] } else { &self.codec };
        let codecs = codecs.iter().copied().flatten().map(Method::codec);
        // The codecs are the lzc format.
        let formats = self.format.iter().copied().filter(|&format| format != format::LZC);
        let mut methods: Vec<Method> = Vec::new();
        for mut method in codecs.chain(formats.map(Method::format)) {
            method.encode.settings.level = self.level.get();
            if methods.iter().all(|earlier| earlier.name != method.name) {
                methods.push(method);
            }
        }
        if self.bits.is_some() {
            offer(&mut methods, "--bits", |options| options.settings.code_bits = self.bits)?;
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

fn codecs_parser() -> impl TypedValueParser<Value = &'static [Entry]> {
    let names = catalog::CODECS.iter().map(|codec| codec.name).chain(["all"]);
    PossibleValuesParser::new(names).map(|name| {
        catalog::by_name(&name.to_ascii_lowercase()).map_or(catalog::CODECS, std::slice::from_ref)
    })
}
