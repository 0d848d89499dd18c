//! Reading frames: walk the headers in order, and decode only the blocks that are wanted.
//!
//! The walk keeps one header ahead of the data. That header's link vouches for the block before it,
//! so a block from another file is refused before it is written. And the last block is known to be
//! the last, so a small file starts no thread. Only when a live stream pauses after a block is that
//! block written on the strength of its own checksum.

use std::ops::Range;

use super::block::{Buffers, Unpacker, admit, jobs_per_thread, threads_for};
use super::frame::{self, Chain, MAGIC};
use super::record::{self, Contents, Flaw, Record, STORED};
use crate::catalog;
use crate::format::base::{
    BlockFault, BlockName, Deadline, Error, Reading, Result, Sink, Source, Summary,
};
use crate::pipeline::{self, Fill};

/// Blocks that end this early in their frame take less time to decode than to hand to a thread.
const SMALL_FRAME: u64 = 32 << 10;

/// Reads the frame at the start of `source`, and all that follow it directly.
pub fn decompress(Reading { source, sink, options, summary }: &mut Reading) -> Result<()> {
    let (position, wanted) = (sink.position(), sink.wanted());
    let mut walk =
        Walk { source, summary, wanted, memory: options.memory, position, number: 0, frame: None };
    let mut next = walk.next_wanted_block(Deadline::Never);
    let (mut job, mut unpacker) = (Job::default(), Unpacker::default());
    while walk.resume(&mut next).is_some_and(|block| block.in_small_frame) {
        walk.read(&mut next, &mut job)?;
        job.unpack(&mut unpacker)?;
        job.write(sink)?;
    }
    drop((job, unpacker));
    let fitting = |block: &Block| {
        (threads_for(block.contents.size, options.threads), jobs_per_thread(block.contents.size))
    };
    while let Some((threads, jobs)) = walk.resume(&mut next).map(fitting) {
        pipeline::run_with(
            threads,
            jobs,
            |job| match walk.resume(&mut next) {
                // Larger blocks have come than this many threads and jobs have the memory for.
                Some(block) if fitting(block) < (threads, jobs) => Ok(Fill::Nothing),
                _ => walk.read(&mut next, job),
            },
            || {
                let mut unpacker = Unpacker::default();
                move |job: &mut Job| job.unpack(&mut unpacker)
            },
            |job| job.write(sink),
        )?;
    }
    next?;
    sink.pass_to(walk.position)
}

#[derive(Default)]
struct Job {
    name: BlockName,
    buffers: Buffers,
}

impl Job {
    fn unpack(&mut self, unpacker: &mut Unpacker) -> Result<()> {
        unpacker.unpack(&mut self.buffers).map_err(|fault| Error::Block { block: self.name, fault })
    }

    fn write(&self, sink: &mut Sink) -> Result<()> {
        sink.pass_to(self.name.start)?;
        sink.write(self.buffers.original())
    }
}

/// A block whose header has been read, and whose payload comes next.
struct Block {
    name: BlockName,
    contents: Contents,
    in_small_frame: bool,
}

/// What the walk found ahead. An error waits here until the block before it has been written.
type Ahead = Result<Next>;

enum Next {
    Block(Block),
    /// The input has paused before the next header.
    Unknown,
    End,
}

struct Frame {
    codec_id: u8,
    chain: Chain,
}

struct Walk<'a, 'input> {
    source: &'a mut Source<'input>,
    summary: &'a mut Summary,
    wanted: Range<u64>,
    /// The largest block to accept.
    memory: u64,
    /// How many original bytes, and how many blocks, the headers so far account for.
    position: u64,
    number: u64,
    frame: Option<Frame>,
}

impl Walk<'_, '_> {
    /// Waits out a pause, and gives the block that is next, if one is.
    fn resume<'next>(&mut self, next: &'next mut Ahead) -> Option<&'next Block> {
        if matches!(next, Ok(Next::Unknown)) {
            *next = self.next_wanted_block(Deadline::Never);
        }
        if let Ok(Next::Block(block)) = next { Some(block) } else { None }
    }

    /// Moves the block in `next` to `job`, and finds the one after it.
    fn read(&mut self, next: &mut Ahead, job: &mut Job) -> Result<Fill> {
        let Next::Block(block) = std::mem::replace(next, Ok(Next::End))? else {
            return Ok(Fill::Nothing);
        };
        job.name = block.name;
        if !job.buffers.read_payload(block.contents, self.source)? {
            return Err(self.cut_in(&block));
        }
        *next = match self.next_wanted_block(Deadline::soon()) {
            Err(error @ Error::Spliced { position, .. }) if position == block.name.end => {
                return Err(error);
            }
            // Other trouble beyond the range does not concern it.
            Err(_) | Ok(Next::Unknown) if block.name.end >= self.wanted.end => Ok(Next::End),
            ahead => ahead,
        };
        Ok(if matches!(next, Ok(Next::End)) { Fill::Last } else { Fill::More })
    }

    fn next_wanted_block(&mut self, deadline: Deadline) -> Ahead {
        loop {
            let block = match self.next_block(deadline)? {
                Next::Block(block) if block.name.start >= self.wanted.end => return Ok(Next::End),
                Next::Block(block) if block.name.end <= self.wanted.start => block,
                Next::Block(block) => {
                    return admit(&block.contents, self.memory).map(|()| Next::Block(block));
                }
                next => return Ok(next),
            };
            let payload_size = block.contents.payload_size as u64;
            if self.source.skip(payload_size)? < payload_size {
                return Err(self.cut_in(&block));
            }
        }
    }

    fn next_block(&mut self, deadline: Deadline) -> Ahead {
        loop {
            if !self.has_headers_by(deadline)? {
                return Ok(Next::Unknown);
            }
            let Some(mut frame) = self.current_frame()? else { return Ok(Next::End) };
            let Record::Block(_, contents) = self.record(&frame)? else { continue };
            let (start, number) = (self.position, self.number);
            self.position += contents.size as u64;
            self.number += 1;
            let name = BlockName { number, start, end: self.position };
            if ![STORED, frame.codec_id].contains(&contents.method) {
                let fault = BlockFault::Method(contents.method);
                return Err(Error::Block { block: name, fault });
            }
            frame.chain.add(&contents);
            let in_small_frame = frame.chain.offset <= SMALL_FRAME;
            self.frame = Some(frame);
            return Ok(Next::Block(Block { name, contents, in_small_frame }));
        }
    }

    /// Whether the next record comes in time, with any frame header before it.
    fn has_headers_by(&mut self, deadline: Deadline) -> Result<bool> {
        let Deadline::At(_) = deadline else { return Ok(true) };
        let header = if self.frame.is_some() { 0 } else { frame::HEADER_LENGTH };
        self.source.arrives_by(deadline, header + record::MAX_LENGTH, |bytes| {
            bytes.get(header..).is_some_and(record::is_decided)
        })
    }

    /// Takes the open frame or, after an end marker, opens the next if there is one.
    fn current_frame(&mut self) -> Result<Option<Frame>> {
        if self.frame.is_some() || !self.source.peek(MAGIC.len())?.starts_with(&MAGIC) {
            return Ok(self.frame.take());
        }
        let [.., version, codec_id] =
            self.source.take::<{ frame::HEADER_LENGTH }>("a frame header")?;
        if version != frame::VERSION {
            return Err(Error::Unsupported { what: "format version", value: version });
        }
        let codec = catalog::name_of(codec_id)
            .ok_or(Error::Unsupported { what: "codec", value: codec_id })?;
        self.summary.note_codec(codec);
        Ok(Some(Frame { codec_id, chain: Chain::new(codec_id) }))
    }

    /// Reads the record that the frame expects.
    fn record(&mut self, Frame { codec_id, chain }: &Frame) -> Result<Record> {
        let (offset, limit) = (self.source.position(), catalog::largest_block(*codec_id));
        let bytes = self.source.peek_until(record::MAX_LENGTH, record::is_decided)?;
        let (record, length) = Record::parse(bytes).map_err(|flaw| match flaw {
            Flaw::Cut => Error::NoEndMarker { offset: offset + bytes.len() as u64 },
            Flaw::Invalid => Error::Header { offset },
            Flaw::TooLarge(size) => Error::BlockTooLarge { offset, size, limit },
        })?;
        // A stored block's record does not say which codec's it is.
        if let Record::Block(_, Contents { size, .. }) = record
            && size > limit
        {
            return Err(Error::BlockTooLarge { offset, size: size as u64, limit });
        }
        if record.offset() != chain.offset {
            let (found, expected) = (record.offset(), chain.offset);
            return Err(Error::OutOfPlace { offset, found, expected });
        }
        if !chain.expects(&record) {
            return Err(Error::Spliced { offset, position: self.position });
        }
        self.source.consume(length);
        Ok(record)
    }

    fn cut_in(&self, block: &Block) -> Error {
        Error::Block { block: block.name, fault: BlockFault::Cut(self.source.position()) }
    }
}
