//! Reading one stream.
//!
//! Only one core can decode at a time, since any byte may be a copy of one before it. So two take
//! turns: while one decodes the next buffer, the other sums and writes the one that it has just
//! decoded, and still has in its cache.

use std::num::NonZeroUsize;
use std::ops::Range;

use super::checksum::Checksum;
use crate::codec::CodecError;
use crate::deflate::{Inflater, Progress};
use crate::format::base::{Error, Result, Sink, Source};
use crate::pipeline::{self, Fill};

/// The look-ahead starts small and grows, so that a tiny stream costs little.
const FIRST_READ: usize = 4 << 10;
const LARGEST_READ: usize = 64 << 10;
/// A second thread pays only for a stream that is longer than this.
const SHORT_STREAM: u64 = 1 << 20;

/// What a whole stream held.
#[derive(Clone, Copy)]
pub struct Decoded {
    pub checksum: u32,
    pub length: u64,
}

/// Writes all that it can decode, and leaves `source` after the stream or at the damage.
pub fn decompress<Sum: Checksum>(
    inflater: &mut Inflater,
    source: &mut Source,
    sink: &mut Sink,
    threads: NonZeroUsize,
) -> Result<Decoded> {
    inflater.restart();
    let mut stream = Stream { inflater, source, bit: 0, wanted: FIRST_READ };
    let (start, mut sum) = (sink.position(), Sum::default());
    let mut put = |bytes: &[u8], sink: &mut Sink| {
        sum.update(bytes);
        sink.write(bytes)
    };
    loop {
        let outcome = stream.advance();
        put(stream.inflater.output(), sink)?;
        if outcome? == Progress::Finished {
            break;
        } else if threads.get() > 1 && sink.position() - start > SHORT_STREAM {
            stream.finish_in_turns(|bytes| put(bytes, sink))?;
            break;
        }
    }
    Ok(Decoded { checksum: sum.value(), length: sink.position() - start })
}

struct Stream<'a, 'input> {
    inflater: &'a mut Inflater,
    source: &'a mut Source<'input>,
    /// The place in the look-ahead, and its length.
    bit: usize,
    wanted: usize,
}

#[derive(Default)]
struct Turn {
    buffer: Vec<u8>,
    output: Range<usize>,
    /// Reported once the bytes before it have been written.
    error: Option<Error>,
}

impl Stream<'_, '_> {
    /// Decodes some more. Even after an error, the inflater has output.
    fn advance(&mut self) -> Result<Progress> {
        self.inflater.discard_output();
        let start = self.source.position();
        let input = self.source.peek(self.wanted)?;
        let end = start + input.len() as u64;
        let outcome = self.inflater.run(input, &mut self.bit, input.len() < self.wanted);
        match outcome {
            Ok(Progress::OutputFull) => {}
            Ok(Progress::Finished) => self.source.consume(self.bit.div_ceil(8)),
            _ => {
                self.source.consume(self.bit / 8);
                (self.bit, self.wanted) = (self.bit % 8, (2 * self.wanted).min(LARGEST_READ));
            }
        }
        outcome.map_err(|cause| match cause {
            CodecError::Truncated => Error::Cut { offset: end, part: "a DEFLATE stream" },
            cause => Error::Damaged { offset: self.source.position(), cause },
        })
    }

    fn finish_in_turns(&mut self, mut put: impl FnMut(&[u8]) -> Result<()> + Send) -> Result<()> {
        pipeline::run(
            NonZeroUsize::MIN.saturating_add(1),
            |turn: &mut Turn| {
                let outcome = self.advance();
                turn.output = self.inflater.trade_output(&mut turn.buffer);
                let is_last = matches!(outcome, Ok(Progress::Finished) | Err(_));
                turn.error = outcome.err();
                Ok(if is_last { Fill::Last } else { Fill::More })
            },
            || |_: &mut Turn| Ok(()),
            |turn| {
                put(&turn.buffer[turn.output.clone()])?;
                turn.error.take().map_or(Ok(()), Err)
            },
        )
    }
}

/// Reads four bytes of a trailer, which `parse` must make into the value that was `found`.
pub fn check_field(
    source: &mut Source,
    part: &'static str,
    (what, found): (&'static str, u32),
    parse: fn([u8; 4]) -> u32,
) -> Result<()> {
    let (offset, recorded) = (source.position(), parse(source.take(part)?));
    if recorded != found {
        return Err(Error::Mismatch { offset, what, recorded, found });
    }
    Ok(())
}
