//! The `.Z` files of Unix compress: three bytes of header, then codes to the end of the file.

use super::base::{
    EncodeOptions, Error, Format, KnownBy, Reading, Result, Resume, Sink, Source, Warning,
};
use super::codes::{self, BitOrder, Controls, Dialect};

pub static Z: &Format = &Format {
    name: "z",
    suffixes: &["Z"],
    tar_suffix: Some("taz"),
    known_by: KnownBy::Magic(&MAGIC),
    codec: Some("lzw"),
    takes: &[("--bits", 9..=16)],
    joins: false,
    unchecked: Some(".Z"),
    write: Some(compress),
    read: decompress,
    resume: Resume::Never,
};

const MAGIC: [u8; 2] = [0x1f, 0x9d];
/// In the third byte: code 256 is CLEAR. Only the earliest versions of compress lack it.
const BLOCK_MODE: u8 = 0x80;
const RESERVED: u8 = 0x60;
const WIDTH_BITS: u8 = 0x1f;

fn dialect(max_bits: u32, controls: Controls) -> Dialect {
    Dialect { symbol_bits: 8, max_bits, controls, order: BitOrder::LowFirst, early_change: false }
}

fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    let max_bits = options.settings.code_bits.unwrap_or(16);
    sink.write(&[MAGIC[0], MAGIC[1], BLOCK_MODE | max_bits as u8])?;
    let dialect = dialect(max_bits, Controls::Clear);
    codes::compress(source, &dialect, options.threads, |bytes| sink.write(bytes))
}

fn decompress(Reading { source, sink, options, summary }: &mut Reading) -> Result<()> {
    summary.note_codec("lzw");
    let [.., flags] = source.take::<3>("the .Z header")?;
    let max_bits = flags & WIDTH_BITS;
    if !(9..=16).contains(&max_bits) {
        let field = "the code width, which must be 9 to 16 bits,";
        return Err(Error::out_of_range(source.position() - 1, field, max_bits));
    }
    if flags & RESERVED != 0 {
        summary.warnings.push(Warning::ReservedBits(flags & RESERVED));
    }
    let controls = if flags & BLOCK_MODE == 0 { Controls::None } else { Controls::Clear };
    codes::decompress(source, dialect(max_bits.into(), controls), sink, options.threads).map(drop)
}
