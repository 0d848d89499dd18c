//! The `.z` files of Unix `pack`: one Huffman code for the whole file, sent highest bit first.
//!
//! ```text
//! magic | length (4) | depth | for each word length, how many words | their bytes | the words
//! ```
//!
//! At each length the lowest values lead on to longer words, and the rest are that length's words,
//! in the order listed. The last and longest word ends the data, and has no byte in the list.

use super::base::{Error, Format, KnownBy, Reading, Result, Resume, Source};
use crate::bits::word_at;
use crate::codec::CodecError;

pub static PACK: &Format = &Format {
    name: "pack",
    suffixes: &["z"],
    tar_suffix: None,
    known_by: KnownBy::Magic(b"\x1f\x1e"),
    codec: Some("huffman"),
    takes: &[],
    joins: false,
    unchecked: Some("a pack file"),
    write: None,
    read: decompress,
    resume: Resume::Never,
};

const HEADER: &str = "a pack header";
const MAX_DEPTH: u8 = 25;
/// Words up to this long take one look-up.
const INDEX_BITS: u32 = 12;
const CHUNK: usize = 32 << 10;

#[derive(Clone, Copy, Default)]
struct Word {
    /// `None` ends the data.
    byte: Option<u8>,
    length: u8,
}

/// The words of one length.
struct Level {
    first_value: u32,
    words: Vec<Word>,
}

struct Code {
    levels: Vec<Level>,
    /// By the next bits. A length of 0 means that the word is longer.
    short_words: Box<[Word; 1 << INDEX_BITS]>,
}

impl Code {
    fn read(source: &mut Source) -> Result<Self> {
        let offset = source.position();
        let damaged = |cause| Error::Damaged { offset, cause };
        let [depth] = source.take(HEADER)?;
        if !(1..=MAX_DEPTH).contains(&depth) {
            let field = "the longest word, which must have 1 to 25 bits,";
            return Err(Error::out_of_range(offset, field, depth));
        }
        // The longest length has at least two words, so they are left out of its count.
        let count_at =
            |length| Ok(u32::from(source.take::<1>(HEADER)?[0]) + 2 * u32::from(length == depth));
        let counts = (1..=depth).map(count_at).collect::<Result<Vec<_>>>()?;
        if counts.iter().sum::<u32>() > 257 {
            return Err(damaged(CodecError::Malformed(
                "the code has more words than there are bytes",
            )));
        }
        let (mut levels, mut branches) = (Vec::new(), 1_u32);
        for (length, count) in (1..).zip(counts) {
            branches = (2 * branches)
                .checked_sub(count)
                .ok_or(damaged(CodecError::OverSubscribedTable))?;
            let word = |index| {
                let is_end = length == depth && index == count - 1;
                Ok(Word {
                    byte: if is_end { None } else { Some(source.take::<1>(HEADER)?[0]) },
                    length,
                })
            };
            let words = (0..count).map(word).collect::<Result<_>>()?;
            levels.push(Level { first_value: branches, words });
        }
        if branches > 0 {
            return Err(damaged(CodecError::IncompleteTable));
        }
        let short = &levels[..levels.len().min(INDEX_BITS as usize)];
        let short_words = Box::new(std::array::from_fn(|index| {
            search(short, (index as u64) << (64 - INDEX_BITS))
        }));
        Ok(Self { levels, short_words })
    }

    /// Decodes the words that lie wholly in `bytes`, and says whether the last was the end.
    fn decode(&self, bytes: &[u8], bit: &mut usize, output: &mut Vec<u8>) -> bool {
        loop {
            // Two of the longest words fit in what one load gives.
            let mut bits = word_at(bytes, *bit / 8).swap_bytes() << (*bit % 8);
            for _ in 0..2 {
                let word = match self.short_words[(bits >> (64 - INDEX_BITS)) as usize] {
                    Word { length: 0, .. } => search(&self.levels, bits),
                    word => word,
                };
                if *bit + usize::from(word.length) > 8 * bytes.len() {
                    return false;
                }
                *bit += usize::from(word.length);
                bits <<= word.length;
                let Some(byte) = word.byte else { return true };
                output.push(byte);
            }
        }
    }
}

/// The word at the top of `bits`, if it is in one of these levels.
fn search(levels: &[Level], bits: u64) -> Word {
    let found = (1..).zip(levels).find_map(|(length, level)| {
        let index = ((bits >> (64 - length)) as u32).checked_sub(level.first_value)?;
        Some(level.words[index as usize])
    });
    found.unwrap_or_default()
}

fn decompress(Reading { source, sink, summary, .. }: &mut Reading) -> Result<()> {
    summary.note_codec("huffman");
    let [_, _, length @ ..] = source.take::<6>(HEADER)?;
    let (offset, start) = (source.position() - 4, sink.position());
    let (code, mut bit, mut output) = (Code::read(source)?, 0, Vec::new());
    let mut left_over = 0;
    loop {
        let chunk = source.peek_beyond(left_over, CHUNK)?;
        let (available, has_ended) = (chunk.len(), code.decode(chunk, &mut bit, &mut output));
        sink.write(&output)?;
        output.clear();
        if has_ended {
            break source.consume(bit.div_ceil(8));
        } else if available == left_over {
            let offset = source.position() + available as u64;
            return Err(Error::Cut { offset, part: "the packed data" });
        }
        source.consume(bit / 8);
        (left_over, bit) = (available - bit / 8, bit % 8);
    }
    let (recorded, found) = (u32::from_be_bytes(length), (sink.position() - start) as u32);
    if recorded != found {
        return Err(Error::Mismatch { offset, what: "length", recorded, found });
    }
    Ok(())
}
