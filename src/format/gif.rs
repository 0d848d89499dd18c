//! The data of one GIF image: a minimum code size, codes in sub-blocks of up to 255 bytes that each
//! start with their length, and an empty sub-block as the terminator.

use std::collections::VecDeque;

use super::base::{
    Deadline, EncodeOptions, Envelope, Error, Format, KnownBy, Reading, Result, Resume, Sink,
    Source,
};
use super::codes::{self, BitOrder, Bytes, Dialect};

/// A bare stream is not an image, so its suffix must not say that it is.
pub static GIF: &Format = &Format {
    name: "gif",
    suffixes: &["gif-lzw"],
    tar_suffix: None,
    known_by: KnownBy::Name(Some(Envelope {
        kind: "GIF",
        magics: &[b"GIF87a", b"GIF89a"],
        stream: "one image's data, from its code size byte to its terminator",
    })),
    codec: Some("lzw"),
    takes: &[("--symbol-bits", 2..=8)],
    joins: false,
    unchecked: Some("a gif stream"),
    write: Some(compress),
    read: decompress,
    resume: Resume::Never,
};

const SUB_BLOCK: usize = 255;
const TERMINATOR: u8 = 0;

pub fn dialect(symbol_bits: u32) -> Dialect {
    Dialect::image(symbol_bits, BitOrder::LowFirst, false)
}

fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    let symbol_bits = options.symbol_bits.unwrap_or(8);
    let (mut framer, mut framed) = (Framer::default(), vec![symbol_bits as u8]);
    codes::compress(source, &dialect(symbol_bits), options.threads, |bytes| {
        framer.push(bytes, &mut framed);
        sink.write(&framed)?;
        framed.clear();
        Ok(())
    })?;
    framer.finish(&mut framed);
    sink.write(&framed)
}

/// Cuts a stream into sub-blocks.
#[derive(Default)]
pub struct Framer {
    waiting: Vec<u8>,
}

impl Framer {
    pub fn push(&mut self, bytes: &[u8], framed: &mut Vec<u8>) {
        self.waiting.extend_from_slice(bytes);
        self.frame(self.waiting.len() - self.waiting.len() % SUB_BLOCK, framed);
    }

    pub fn finish(mut self, framed: &mut Vec<u8>) {
        self.frame(self.waiting.len(), framed);
        framed.push(TERMINATOR);
    }

    fn frame(&mut self, count: usize, framed: &mut Vec<u8>) {
        for sub_block in self.waiting[..count].chunks(SUB_BLOCK) {
            framed.push(sub_block.len() as u8);
            framed.extend_from_slice(sub_block);
        }
        self.waiting.drain(..count);
    }
}

/// Reads the minimum code size.
pub fn read_code_size(source: &mut Source) -> Result<u32> {
    let (offset, [code_size]) = (source.position(), source.take("the code size")?);
    if !(1..=11).contains(&code_size) {
        let field = "the minimum code size, which must be 1 to 11,";
        return Err(Error::out_of_range(offset, field, code_size));
    }
    Ok(code_size.into())
}

fn decompress(reading: &mut Reading) -> Result<()> {
    let Reading { source, sink, options, summary } = reading;
    summary.note_codec("lzw");
    let dialect = dialect(read_code_size(source)?);
    let mut blocks = SubBlocks::new(source);
    let has_end = codes::decompress(&mut blocks, dialect, sink, options.threads)?;
    let has_end = has_end || blocks.terminated;
    codes::finish(reading, has_end)
}

/// The contents of the sub-blocks, joined.
pub struct SubBlocks<'a, 'input> {
    source: &'a mut Source<'input>,
    count: u64,
    terminated: bool,
    /// Where the latest sub-blocks start, in the contents and in the input.
    recent: VecDeque<(u64, u64)>,
}

impl<'a, 'input> SubBlocks<'a, 'input> {
    pub fn new(source: &'a mut Source<'input>) -> Self {
        Self { source, count: 0, terminated: false, recent: VecDeque::new() }
    }
}

/// Whether `bytes` start with a whole sub-block.
fn is_whole(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(|&length| bytes.len() > length.into())
}

impl Bytes for SubBlocks<'_, '_> {
    fn read(&mut self, buffer: &mut Vec<u8>, count: usize) -> Result<()> {
        let oldest = self.count - buffer.len() as u64;
        let stale = self.recent.partition_point(|&(start, _)| start <= oldest);
        self.recent.drain(..stale.saturating_sub(1));
        let (wanted, mut deadline, now) = (buffer.len() + count, Deadline::Never, Deadline::now());
        while buffer.len() < wanted && !self.terminated && self.can_read_by(deadline)? {
            deadline = now;
            let offset = self.source.position() + 1;
            let Some((&length, rest)) =
                self.source.peek_until(1 + SUB_BLOCK, is_whole)?.split_first()
            else {
                break;
            };
            let contents = &rest[..rest.len().min(length.into())];
            buffer.extend_from_slice(contents);
            self.recent.push_back((self.count, offset));
            self.terminated = length == TERMINATOR;
            let found = contents.len();
            self.count += found as u64;
            self.source.consume(1 + found);
        }
        Ok(())
    }

    fn can_read_by(&mut self, deadline: Deadline) -> Result<bool> {
        Ok(self.terminated || self.source.arrives_by(deadline, 1 + SUB_BLOCK, is_whole)?)
    }

    fn offset_of(&self, index: u64) -> u64 {
        let holder = self.recent.iter().rfind(|&&(start, _)| start <= index);
        holder.map_or(index, |&(start, offset)| offset + index - start)
    }

    fn count(&self) -> u64 {
        self.count
    }
}
