//! Decoding the zlib stream of a chunk, a step at a time.

use crate::codec::CodecError;
use crate::deflate::{Inflater, Progress};
use crate::format::codes::{Bytes, Ending};
use crate::format::deflated::{Adler, Checksum};
use crate::format::{Error, zlib};

const READ_SIZE: usize = 64 << 10;
const HEADER_BITS: usize = 16;

#[derive(Default)]
pub struct Zlib {
    inflater: Inflater,
    adler: Adler,
    /// In the bytes that are waiting. `None` before the header.
    bit: Option<usize>,
    is_all_read: bool,
}

impl Zlib {
    pub fn restart(&mut self) {
        self.inflater.restart();
        (self.adler, self.bit, self.is_all_read) = (Adler::default(), None, false);
    }

    /// Appends a bounded amount to `output`. `waiting` holds what has been read of `input`.
    pub fn decode(
        &mut self,
        input: &mut dyn Bytes,
        waiting: &mut Vec<u8>,
        output: &mut Vec<u8>,
    ) -> Result<Option<Ending>, Error> {
        self.top_up(input, waiting)?;
        let damaged = |bit: usize, cause| {
            let offset = input.offset_of(input.count() - waiting.len() as u64 + bit as u64 / 8);
            Error::Damaged { offset, cause }
        };
        if self.bit.is_none() && !zlib::is_header(waiting) {
            return Err(damaged(0, CodecError::Malformed("this is no zlib header")));
        }
        let bit = self.bit.get_or_insert(HEADER_BITS);
        let progress = self.inflater.run(waiting, bit, self.is_all_read);
        let progress = progress.map_err(|cause| damaged(*bit, cause))?;
        self.adler.update(self.inflater.output());
        output.extend_from_slice(self.inflater.output());
        if progress != Progress::Finished {
            return Ok(None);
        }
        match waiting[bit.div_ceil(8)..].first_chunk() {
            Some(&sum) if u32::from_be_bytes(sum) == self.adler.value() => Ok(Some(Ending::Marked)),
            Some(_) => Err(damaged(*bit, CodecError::Malformed("it fails its Adler-32"))),
            None if self.is_all_read => Err(damaged(*bit, CodecError::Truncated)),
            None => Ok(None),
        }
    }

    fn top_up(&mut self, input: &mut dyn Bytes, waiting: &mut Vec<u8>) -> Result<(), Error> {
        let used = self.bit.unwrap_or(0) / 8;
        if !self.is_all_read && waiting.len() - used < READ_SIZE / 4 {
            waiting.drain(..used);
            self.bit = self.bit.map(|bit| bit % 8);
            let wanted = waiting.len() + READ_SIZE;
            input.read(waiting, READ_SIZE)?;
            self.is_all_read = waiting.len() < wanted;
        }
        Ok(())
    }
}
