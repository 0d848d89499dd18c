//! Reading blocks on all cores, and only those that are wanted.
//!
//! The walk from block to block reads only their lengths, and the lengths of their data. A block
//! that is cut short, or breaks BGZF's limits, is left to be read as any gzip member is.

use std::num::NonZeroUsize;
use std::ops::Range;

use super::block::{self, HEADER_LENGTH, MAX_LENGTH, MIN_LENGTH};
use crate::codec::CodecError;
use crate::deflate::Inflater;
use crate::format::base::{Deadline, Error, Member, Reading, Result, Sink, Source, Warning};
use crate::format::gzip::{GZIP, header, member};
use crate::pipeline::{self, Fill};

/// A job ends once its blocks and their data are this long, so that it stays in the L2 cache.
const JOB_LENGTH: usize = 512 << 10;

/// Blocks that follow one another.
#[derive(Default)]
struct Job {
    /// Where the first block is in the input, and its data in the output.
    offset: u64,
    position: u64,
    blocks: Vec<u8>,
    data: Vec<u8>,
    members: Vec<Member>,
    /// Reported once the data before it has been written.
    error: Option<Error>,
}

pub fn decompress(reading: &mut Reading) -> Result<()> {
    let Reading { source, sink, options, summary } = reading;
    summary.note_codec("deflate");
    let (position, wanted) = (sink.position(), sink.wanted());
    let mut walk = Walk { source, wanted, position, last_was_empty: false };
    pipeline::run(
        options.threads,
        |job| walk.read(job),
        || {
            let mut inflater = Inflater::default();
            move |job: &mut Job| {
                job.error = job.decode(&mut inflater).err();
                Ok(())
            }
        },
        |job| {
            job.members.drain(..).for_each(|member| summary.note_member(member));
            sink.pass_to(job.position)?;
            sink.write(&job.data)?;
            job.error.take().map_or(Ok(()), Err)
        },
    )?;
    sink.pass_to(walk.position)?;
    // To someone who asks for gzip, this is a gzip file like any other.
    let is_whole = walk.last_was_empty || options.format == Some(GZIP);
    if source.peek(header::MAGIC.len())? == header::MAGIC {
        return member::decompress(reading);
    } else if !is_whole && !summary.warnings.contains(&Warning::NoEndBlock) {
        summary.warnings.push(Warning::NoEndBlock);
    }
    Ok(())
}

struct Walk<'a, 'input> {
    source: &'a mut Source<'input>,
    wanted: Range<u64>,
    /// How much data the blocks so far account for.
    position: u64,
    last_was_empty: bool,
}

impl Walk<'_, '_> {
    fn read(&mut self, job: &mut Job) -> Result<Fill> {
        job.blocks.clear();
        while self.hop()? {}
        let (mut job_length, deadline) = (0, Deadline::soon());
        while let Some((length, data_length)) = self.next_block()? {
            let end = self.position + data_length as u64;
            if job_length >= JOB_LENGTH {
                return Ok(Fill::More);
            } else if job.blocks.is_empty() {
                (job.offset, job.position) = (self.source.position(), self.position);
            }
            if end > self.wanted.start || self.position >= self.wanted.start {
                job.blocks.extend_from_slice(self.source.peek(length)?);
                job_length += length + data_length;
            }
            self.source.consume(length);
            (self.position, self.last_was_empty) = (end, data_length == 0);
            if !job.blocks.is_empty()
                && !self.source.arrives_by(deadline, MAX_LENGTH, is_decided)?
            {
                return Ok(Fill::More);
            }
        }
        Ok(if job.blocks.is_empty() { Fill::Nothing } else { Fill::Last })
    }

    /// Passes over a block that cannot reach the wanted bytes, reading only its two lengths.
    fn hop(&mut self) -> Result<bool> {
        let is_far = self.wanted.start.saturating_sub(self.position) >= MAX_LENGTH as u64;
        let offset = self.source.position();
        let Some(length) = self.next_length()?.filter(|_| is_far) else { return Ok(false) };
        self.source.skip(length as u64 - 4)?;
        let data_length = u32::from_le_bytes(self.source.take("a BGZF block")?);
        self.position += u64::from(data_length);
        self.last_was_empty = data_length == 0;
        if data_length as usize > MAX_LENGTH { Err(wrong_length(offset)) } else { Ok(true) }
    }

    fn next_length(&mut self) -> Result<Option<usize>> {
        Ok(block::length(self.source.peek_until(HEADER_LENGTH, is_decided)?)
            .filter(|&length| length >= MIN_LENGTH))
    }

    /// The lengths of the block that comes next, and of its data.
    fn next_block(&mut self) -> Result<Option<(usize, usize)>> {
        if self.position >= self.wanted.end {
            return Ok(None);
        }
        let Some(length) = self.next_length()? else { return Ok(None) };
        let block = self.source.peek(length)?;
        let field = block.last_chunk().filter(|_| block.len() == length);
        let data_length = field.map(|&field| u32::from_le_bytes(field) as usize);
        Ok(data_length.filter(|&it| it <= MAX_LENGTH).map(|data_length| (length, data_length)))
    }
}

impl Job {
    fn decode(&mut self, inflater: &mut Inflater) -> Result<()> {
        self.data.clear();
        let (mut rest, mut offset) = (&self.blocks[..], self.offset);
        while let Some(length) = block::length(rest) {
            let mut block = &rest[..length];
            let source = &mut Source::at(offset, &mut block);
            let sink = &mut Sink::new(&mut self.data).limited(None, None, Some(MAX_LENGTH as u64));
            let end = offset + length as u64;
            match member::read(inflater, source, sink, NonZeroUsize::MIN) {
                Ok(member) if source.position() == end => self.members.push(member),
                Ok(_) | Err(Error::Cut { .. } | Error::OutputLimit { .. }) => {
                    return Err(wrong_length(offset));
                }
                Err(error) => return Err(error),
            }
            (rest, offset) = (&rest[length..], end);
        }
        Ok(())
    }
}

/// Whether `bytes` hold a whole block, or show that none comes.
fn is_decided(bytes: &[u8]) -> bool {
    match block::length(bytes) {
        Some(length) => length <= bytes.len(),
        None => {
            bytes.len() >= HEADER_LENGTH || bytes.iter().zip(header::MAGIC).any(|(a, b)| a != b)
        }
    }
}

fn wrong_length(offset: u64) -> Error {
    Error::Damaged {
        offset,
        cause: CodecError::Malformed("a BGZF block is not as long as it says"),
    }
}
