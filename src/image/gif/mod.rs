//! GIF. Each frame's data is written again if that makes it shorter, and all else is copied.

mod blocks;
mod frame;

use super::base::{
    Compression, Error, Extent, Fingerprint, Options, Part, Predictor, Report, Stored, Writer,
};
use crate::format::Source;
use crate::pipeline::{self, Fill};
use blocks::{Frame, Frames};
use frame::{Coder, Fit, Pixels};

/// A frame with more data than this is not held in memory, but recoded as it is written.
const LARGEST_HELD: u64 = 16 << 20;

pub fn list(file: &dyn Stored) -> Result<Report, Error> {
    each_frame(file, &Options::default(), || |_: &Frame, (): &mut ()| Ok(()), |_, _, ()| Ok(()))
}

pub fn scan(
    file: &dyn Stored,
    options: &Options,
    fingerprint: &mut Fingerprint,
) -> Result<Report, Error> {
    let new_worker = || {
        let mut pixels = Pixels::new(file);
        move |frame: &Frame, found: &mut (u32, Fit)| {
            let mut crc = crc32fast::Hasher::new();
            let fit = pixels.decode(frame, |piece, _, _| {
                crc.update(piece);
                Ok(())
            })?;
            *found = (crc.finalize(), fit);
            Ok(())
        }
    };
    let (mut number, mut surplus) = (0_u64, None);
    let mut report = each_frame(file, options, new_worker, |before, frame, &mut (crc, fit)| {
        number += 1;
        fingerprint.add_metadata((number, Part::new(file, before).crc()?));
        if let Some(frame) = frame {
            fingerprint.add_pixels((number, crc));
            surplus = surplus.or((fit == Fit::Surplus).then_some(frame.place));
        }
        Ok(())
    })?;
    let warning = |place| format!("{place} goes on after its last pixel, so it may be damaged");
    report.warnings.extend(surplus.map(warning));
    Ok(report)
}

pub fn recode(file: &dyn Stored, writer: &mut Writer, options: &Options) -> Result<Report, Error> {
    if options.compression != Compression::Lzw
        || options.predictor.is_some_and(|it| it != Predictor::None)
    {
        return Err(Error::OnlyLzw);
    }
    let new_worker = || {
        let mut coder = Coder::new(file, options.level);
        move |frame: &Frame, data: &mut Vec<u8>| {
            data.clear();
            let hold = |bytes: &[u8]| {
                data.extend_from_slice(bytes);
                Ok(())
            };
            if frame.data.length <= LARGEST_HELD && !coder.recode(frame, hold)? {
                data.clear();
            }
            Ok(())
        }
    };
    each_frame(file, options, new_worker, |before, frame, data| {
        writer.copy(file, before)?;
        let (Some(frame), start) = (frame, writer.position()) else { return Ok(()) };
        let stream = |bytes: &[u8]| writer.write(bytes);
        if frame.data.length > LARGEST_HELD
            && Coder::new(file, options.level).recode(frame, stream)?
        {
            return Ok(());
        }
        writer.move_to(start)?;
        if data.is_empty() { writer.copy(file, frame.data) } else { writer.write(data) }
    })
}

#[derive(Default)]
struct Job<Made> {
    before: Extent,
    frame: Option<Frame>,
    made: Made,
}

/// Works on the frames side by side. `write` gets each with the bytes before it, and then the bytes
/// after the last.
fn each_frame<Made, Worker>(
    file: &dyn Stored,
    options: &Options,
    new_worker: impl Fn() -> Worker + Sync,
    mut write: impl FnMut(Extent, Option<&Frame>, &mut Made) -> Result<(), Error> + Send,
) -> Result<Report, Error>
where
    Made: Default + Send,
    Worker: FnMut(&Frame, &mut Made) -> Result<(), Error>,
{
    let mut whole = Part::new(file, Extent::between(0, file.length()));
    let (mut frames, mut position) = (Frames::new(Source::new(&mut whole))?, 0);
    let mut report = Report::default();
    report.count("lzw", 0);
    pipeline::run(
        options.threads,
        |job: &mut Job<Made>| {
            job.frame = frames.next()?;
            let data = job.frame.map_or(Extent { start: file.length(), length: 0 }, |it| it.data);
            (job.before, position) = (Extent::between(position, data.start), data.end());
            Ok(if job.frame.is_some() { Fill::More } else { Fill::Last })
        },
        || {
            let mut work = new_worker();
            move |job: &mut Job<Made>| job.frame.map_or(Ok(()), |frame| work(&frame, &mut job.made))
        },
        |job| {
            report.count("lzw", job.frame.map_or(0, |frame| frame.pixels));
            (options.progress)(job.before.length + job.frame.map_or(0, |frame| frame.data.length));
            write(job.before, job.frame.as_ref(), &mut job.made)
        },
    )?;
    Ok(report)
}
