//! `lzc explain stream`: what is in a real stream, item by item.
//!
//! A stream can have millions of items, so unlike the other topics this one makes no report: each
//! item is written as soon as it is read.

mod json;
mod pdf_file;
mod table;
mod tiff_file;

use std::io::{self, Write};

use anyhow::{Context, Result, bail, ensure};

use crate::format::{self, FORMATS, Format, StreamOptions};
use crate::textbook::stream::{Cursor, Item, Kind, Outcome, Stop};
use crate::textbook::stream::{gif, gzip, unix_z, v42bis};

/// How much of an input is looked at. It holds far more items than anyone will read.
pub const MAX_INPUT: usize = 32 << 20;

pub struct Request<'a> {
    /// Up to one byte more than [`MAX_INPUT`], to show that there is more.
    pub bytes: &'a [u8],
    /// `None` finds the format from the first bytes.
    pub format: Option<&'static Format>,
    pub options: StreamOptions,
    /// The most items to show.
    pub limit: usize,
}

pub enum Layout {
    Table { width: usize },
    Json,
}

/// How the listing ended.
pub enum Ending {
    Complete,
    /// At a limit, which the text names.
    Limit(String),
    Doubt(&'static str),
    /// The item that is wrong. Its meaning says how.
    Damage(Item),
}

trait Listing {
    fn item(&mut self, item: &Item) -> io::Result<()>;
    fn finish(&mut self, ending: &Ending) -> io::Result<()>;
}

type Reader = fn(&mut Cursor, &StreamOptions) -> Outcome;

/// The plain decoder of each format that has one.
static READERS: [(&Format, Reader); 8] = [
    (format::Z, |cursor, _| unix_z::read(cursor)),
    (format::GZIP, |cursor, _| gzip::read(cursor)),
    (format::BGZF, |cursor, _| gzip::read(cursor)),
    (format::ZLIB, |cursor, _| gzip::read_zlib(cursor)),
    (format::GIF, |cursor, _| gif::read(cursor)),
    (format::TIFF, |cursor, _| tiff_file::read(cursor)),
    (format::PDF, |cursor, given| pdf_file::read(cursor, given.early_change)),
    (format::V42BIS, read_v42bis),
];

fn read_v42bis(cursor: &mut Cursor, options: &StreamOptions) -> Outcome {
    let codewords = options.codewords.unwrap_or(StreamOptions::DEFAULT_CODEWORDS).into();
    let max_string = options.max_string.unwrap_or(StreamOptions::DEFAULT_MAX_STRING).into();
    v42bis::read(cursor, v42bis::Settings { codewords, max_string })
}

pub fn explain(request: &Request, layout: Layout, output: &mut dyn Write) -> Result<Ending> {
    let (format, read) = reader(request)?;
    let mut listing: Box<dyn Listing> = match layout {
        Layout::Table { width } => Box::new(table::Table::start(output, width)?),
        Layout::Json => Box::new(json::Json::start(output, format.name)?),
    };
    let (mut count, mut written) = (0, Ok(()));
    let mut show = |item: Item| {
        count += 1;
        if count <= request.limit {
            written = listing.item(&item);
        }
        if count <= request.limit && written.is_ok() { Ok(()) } else { Err(Stop::Enough) }
    };
    let mut cursor = Cursor::new(request.bytes, &mut show);
    let outcome = read(&mut cursor, &request.options);
    let ending = ending(outcome, &cursor, request);
    written?;
    listing.finish(&ending)?;
    Ok(ending)
}

fn reader(&Request { bytes, format, .. }: &Request) -> Result<(&'static Format, Reader)> {
    let whole_file = || format::envelope(bytes).map(|(format, _)| format);
    let marked = || FORMATS.iter().copied().find(|it| !it.is_bare() && it.fits(bytes));
    let names = super::show::joined(READERS.iter().map(|(format, _)| format.name), ", ");
    let Some(format) = format.or_else(whole_file).or_else(marked) else {
        ensure!(!bytes.is_empty(), "the input is empty");
        bail!("its first bytes do not show its format; name one with --format: {names}");
    };
    let found = READERS.iter().copied().find(|&(known, _)| known == format);
    found.with_context(|| {
        format!("the {} format is not one that is explained: {names}", format.name)
    })
}

fn ending(outcome: Outcome, cursor: &Cursor, request: &Request) -> Ending {
    let damage = |code, meaning| {
        let (bit, bits) = (cursor.item.start, cursor.item.len());
        Ending::Damage(Item { bit, bits, code, ..Item::new(Kind::Control("DAMAGE"), meaning) })
    };
    // No item is this long, so the decoder stopped for another reason if it did so further back.
    let ran_out = request.bytes.len() > MAX_INPUT && cursor.rest().len() < 256;
    match outcome {
        Err(Stop::Enough) => Ending::Limit(format!(
            "The listing is cut after {}; a higher --limit shows more, and 0 all.",
            super::show::plural(request.limit, "item")
        )),
        Err(Stop::Damage { code, cause }) => damage(code, cause),
        _ if ran_out => Ending::Limit(format!(
            "The listing is cut: the limit is the first {} MiB of the input.",
            MAX_INPUT >> 20
        )),
        Err(Stop::Cut) => damage(None, "the input is cut short: it ends inside this item".into()),
        Err(Stop::Doubt(doubt)) => Ending::Doubt(doubt),
        Ok(()) => Ending::Complete,
    }
}

fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Header => "header",
        Kind::Trailer => "trailer",
        Kind::Padding => "padding",
        Kind::Block => "block",
        Kind::Table => "table",
        Kind::Code => "code",
        Kind::Literal => "literal",
        Kind::Match => "match",
        Kind::Stored => "stored",
        Kind::Control(name) => name,
    }
}
