//! Writing blocks on all cores.

use super::block::{EMPTY_STREAM, HEADER_START, MAX_LENGTH, MIN_LENGTH};
use crate::deflate::{Blocks, Deflater};
use crate::format::base::{EncodeOptions, Result, Sink, Source};
use crate::format::gzip::member::{TRAILER_LENGTH, trailer};
use crate::pipeline::{self, Fill};

/// As `bgzip` has it: even stored, this much data fits in a block.
const BLOCK_DATA: usize = 0xff00;
const JOB_DATA: usize = 8 * BLOCK_DATA;

#[derive(Default)]
struct Job {
    data: Vec<u8>,
    blocks: Vec<u8>,
}

pub fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    pipeline::run(
        options.threads,
        |job: &mut Job| {
            let deadline = source.deadline(options.flush_timeout)?;
            let count = source.fill_vec_by(deadline, &mut job.data, 0, JOB_DATA)?;
            Ok(if count < JOB_DATA && source.ends_by(deadline)? { Fill::Last } else { Fill::More })
        },
        || {
            let mut deflater =
                Deflater::new(options.settings.level).with_blocks(options.deflate.blocks);
            let mut stream = Vec::new();
            move |job: &mut Job| {
                job.blocks.clear();
                for data in job.data.chunks(BLOCK_DATA) {
                    deflate(&mut deflater, data, &mut stream);
                    append_block(data, &stream, &mut job.blocks);
                }
                Ok(())
            }
        },
        |job| sink.write(&job.blocks),
    )?;
    let mut end = Vec::new();
    append_block(&[], &EMPTY_STREAM, &mut end);
    sink.write(&end)
}

fn deflate(deflater: &mut Deflater, data: &[u8], stream: &mut Vec<u8>) {
    stream.clear();
    deflater.compress(data, 0, true, stream);
    if MIN_LENGTH + stream.len() > MAX_LENGTH {
        stream.clear();
        Deflater::new(None).with_blocks(Blocks::Stored).compress(data, 0, true, stream);
    }
}

fn append_block(data: &[u8], stream: &[u8], blocks: &mut Vec<u8>) {
    let length = HEADER_START.len() + 2 + stream.len() + TRAILER_LENGTH;
    blocks.extend(HEADER_START);
    blocks.extend(((length - 1) as u16).to_le_bytes());
    blocks.extend(stream);
    blocks.extend(trailer(crc32fast::hash(data), data.len() as u64));
}
