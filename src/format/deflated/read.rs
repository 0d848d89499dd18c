//! Reading one stream.
//!
//! Only one core can decode, since any byte may be a copy of one before it. A second takes each
//! buffer that the first has filled, sums it, writes it and hands it back.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::mpsc;
use std::{panic, thread};

use super::checksum::Checksum;
use crate::codec::CodecError;
use crate::deflate::{Inflater, Progress};
use crate::format::base::{Error, Result, Sink, Source};

/// The look-ahead starts small and grows, so that a tiny stream costs little.
const FIRST_READ: usize = 4 << 10;
const LARGEST_READ: usize = 64 << 10;
/// A second thread pays only for a stream that is longer than this.
const SHORT_STREAM: u64 = 1 << 20;

/// Enough that the decoder need not wait while the writer wakes up.
const SPARE_BUFFERS: usize = 4;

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
    let mut stream = Stream { inflater, source, bit: 0, wanted: FIRST_READ, left_over: 0 };
    let (start, mut sum) = (sink.position(), Sum::default());
    let mut put = |bytes: &[u8], sink: &mut Sink| {
        sum.update(bytes);
        sink.write(bytes)
    };
    loop {
        let outcome = stream.advance();
        put(stream.inflater.output(), sink)?;
        let is_long = threads.get() > 1 && sink.position() - start > SHORT_STREAM;
        if outcome? == Progress::Finished
            || is_long && stream.finish_with_writer(&mut |bytes| put(bytes, sink))?
        {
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
    /// The bytes that were too few to decode any more from.
    left_over: usize,
}

impl Stream<'_, '_> {
    /// Decodes some more. Even after an error, the inflater has output.
    fn advance(&mut self) -> Result<Progress> {
        self.inflater.discard_output();
        let start = self.source.position();
        let input = self.source.peek_beyond(self.left_over, self.wanted)?;
        let end = start + input.len() as u64;
        let outcome = self.inflater.run(input, &mut self.bit, input.len() == self.left_over);
        match outcome {
            Ok(Progress::OutputFull) => self.left_over = 0,
            Ok(Progress::Finished) => self.source.consume(self.bit.div_ceil(8)),
            _ => {
                self.source.consume(self.bit / 8);
                self.left_over = (end - self.source.position()) as usize;
                (self.bit, self.wanted) = (self.bit % 8, (2 * self.wanted).min(LARGEST_READ));
            }
        }
        outcome.map_err(|cause| match cause {
            CodecError::Truncated => Error::Cut { offset: end, part: "a DEFLATE stream" },
            cause => Error::Damaged { offset: self.source.position(), cause },
        })
    }

    /// Decodes the rest, while another thread calls `put`. Says whether one could be started.
    fn finish_with_writer(
        &mut self,
        put: &mut (impl FnMut(&[u8]) -> Result<()> + Send),
    ) -> Result<bool> {
        let (send_full, full) = mpsc::channel::<(Vec<u8>, Range<usize>)>();
        let (send_spare, spares) = mpsc::channel();
        (0..SPARE_BUFFERS).for_each(|_| drop(send_spare.send(Vec::new())));
        let write = move || {
            full.iter().try_for_each(|(buffer, output)| {
                put(&buffer[output]).map(|()| drop(send_spare.send(buffer)))
            })
        };
        thread::scope(move |scope| {
            let Ok(writer) = thread::Builder::new().spawn_scoped(scope, write) else {
                return Ok(false);
            };
            let mut outcome = Ok(Progress::OutputFull);
            // A writer that has failed hands back no more buffers.
            while outcome.as_ref().is_ok_and(|&progress| progress != Progress::Finished)
                && let Ok(mut buffer) = spares.recv()
            {
                outcome = self.advance();
                let output = self.inflater.trade_output(&mut buffer);
                drop(send_full.send((buffer, output)));
            }
            drop(send_full);
            writer.join().unwrap_or_else(|bug| panic::resume_unwind(bug))?;
            outcome.map(|_| true)
        })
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
