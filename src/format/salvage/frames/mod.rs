//! Reading damaged frames: trust no byte that does not prove itself.
//!
//! [`scan`] finds the records by searching, the workers find out which payloads still pass their
//! checksums, and [`place`] puts those where their headers say. Nothing seeks, so pipes work too.

mod place;
mod scan;

use super::losses::Losses;
use crate::format::base::{DecodeOptions, Result, Sink, Source};
use crate::format::lzc::block::{Buffers, Unpacker};
use crate::memory;
use crate::pipeline::{self, Fill};
use place::Placer;
use scan::{Found, Scanner};

#[derive(Default)]
struct Job {
    found: Option<Found>,
    buffers: Buffers,
    intact: bool,
}

/// Writes the intact blocks up to an end marker that no frame follows directly, or up to the end of
/// the input. The bytes from offset `unexplained` up to `source` have been passed over already.
pub fn read(
    source: &mut Source,
    unexplained: u64,
    sink: &mut Sink,
    options: &DecodeOptions,
    losses: &mut Losses,
) -> Result<()> {
    let mut scanner = Scanner::new(source, unexplained, options.memory);
    let mut placer = Placer::new(sink, losses);
    pipeline::run_with(
        memory::threads_that_fit(options.threads, memory::ANY_WORK),
        // The blocks to come may be of any size.
        1,
        |job: &mut Job| {
            job.found = scanner.next(&mut job.buffers)?;
            Ok(if job.found.is_some() { Fill::More } else { Fill::Nothing })
        },
        || {
            let mut unpacker = Unpacker::default();
            move |job: &mut Job| {
                job.intact = job.found.as_ref().is_some_and(|found| found.has_payload)
                    && unpacker.unpack(&mut job.buffers).is_ok();
                Ok(())
            }
        },
        |job| {
            let block = job.intact.then(|| job.buffers.original());
            job.found.as_ref().map_or(Ok(()), |found| placer.place(found, block))
        },
    )?;
    placer.finish(scanner.unexplained());
    Ok(())
}
