//! Writing a frame.
//!
//! Both buffers of a job keep room for a header in front of their data. So whichever of them ends
//! up as the payload goes out in one write, and is never copied.

use super::block;
use super::frame::{self, Chain};
use super::record::{self, Contents, Record, STORED};
use crate::catalog;
use crate::codec::Settings;
use crate::format::base::{EncodeOptions, Result, Sink, Source};
use crate::pipeline::{self, Fill};

const HEADROOM: usize = 64;
const _: () = assert!(frame::HEADER_LENGTH + record::MAX_LENGTH <= HEADROOM);

#[derive(Default)]
struct Job {
    original: Vec<u8>,
    packed: Vec<u8>,
    contents: Contents,
}

impl Job {
    fn payload_behind(&mut self, header: &[u8]) -> &[u8] {
        let stored = self.contents.method == STORED;
        let buffer = if stored { &mut self.original } else { &mut self.packed };
        let start = HEADROOM - header.len();
        buffer[start..HEADROOM].copy_from_slice(header);
        &buffer[start..]
    }
}

pub fn compress(source: &mut Source, sink: &mut Sink, options: &EncodeOptions) -> Result<()> {
    let entry = catalog::writer(options.codec, &options.settings);
    let block_size = options.block_size.unwrap_or_else(|| (entry.block_size)(&options.settings));
    let settings = Settings { block_size: options.block_size, ..options.settings.clone() };
    let mut chain = Chain::new(entry.id);
    // What goes out before the next payload.
    let mut headers = frame::header(entry.id).to_vec();
    pipeline::run_with(
        block::threads_for(block_size, options.threads),
        block::jobs_per_thread(block_size),
        |job: &mut Job| {
            let deadline = source.deadline(options.flush_timeout)?;
            Ok(match source.fill_vec_by(deadline, &mut job.original, HEADROOM, block_size)? {
                0 => Fill::Nothing,
                count if count < block_size && source.ends_by(deadline)? => Fill::Last,
                _ => Fill::More,
            })
        },
        || {
            let mut codec = (entry.new)(&settings);
            move |job: &mut Job| {
                let original = &mut job.original[HEADROOM..];
                job.packed.resize(HEADROOM, 0);
                codec.encode(original, &mut job.packed);
                job.contents = block::seal(entry.id, original, &mut job.packed[HEADROOM..]);
                Ok(())
            }
        },
        |job| {
            Record::Block(chain.next_place(), job.contents).write(&mut headers);
            chain.add(&job.contents);
            sink.write(job.payload_behind(&headers))?;
            headers.clear();
            Ok(())
        },
    )?;
    chain.end().write(&mut headers);
    sink.write(&headers)
}
