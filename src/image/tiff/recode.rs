//! Writing a TIFF again: its head, its chunks in their old order, and then any stray bytes.

use super::encode::{Encoder, Joiner, Packed};
use super::layout::Plan;
use super::pieces::{self, Item};
use super::structure::Tiff;
use super::syntax::Syntax;
use super::{choose, hidden};
use crate::image::base::{Compression, Error, Extent, Options, Report, Stored, Writer};

/// What the offsets of a classic TIFF reach.
const CLASSIC_SIZE: u64 = u32::MAX as u64;
/// Fewer stray bytes are an old directory, which any editor leaves.
const NOTABLE_STRAYS: u64 = 64 << 10;

pub fn recode(file: &dyn Stored, writer: &mut Writer, options: &Options) -> Result<Report, Error> {
    recode_within(CLASSIC_SIZE, file, writer, options)
}

pub(super) fn recode_within(
    classic_size: u64,
    file: &dyn Stored,
    writer: &mut Writer,
    options: &Options,
) -> Result<Report, Error> {
    let tiff = &Tiff::read(file)?;
    let mut report = tiff.report_foreign("copied as it is");
    let mut strays = tiff.strays()?;
    let pinned = hidden::check(tiff, &strays)?;
    let header_end = tiff.syntax.header_size() as u64;
    let preamble =
        strays.first().is_some_and(|it| it.start == header_end).then(|| strays.remove(0));
    let predictors = choose::predictors(tiff, options, &mut report)?;
    let plan = &Plan { tiff, compression: options.compression, predictors, preamble, pinned };

    let limit = if tiff.syntax.is_big_tiff { u64::MAX } else { classic_size };
    match write(plan, tiff.syntax, limit, writer, options) {
        Err(Error::Outgrown) if !tiff.syntax.is_big_tiff => {
            report.note("it is now a BigTIFF, since it passes 4 GiB".into());
            writer.start_again()?;
            write(plan, Syntax { is_big_tiff: true, ..tiff.syntax }, u64::MAX, writer, options)
        }
        outcome => outcome,
    }?;

    strays.iter().try_for_each(|&stray| writer.copy(file, stray))?;
    let stray_size: u64 = strays.iter().map(|stray| stray.length).sum();
    if stray_size >= NOTABLE_STRAYS {
        report.note(format!("{stray_size} bytes that no tag points to are kept, at its end"));
    }
    Ok(report)
}

/// Leaves `writer` after the last chunk.
fn write(
    plan: &Plan,
    syntax: Syntax,
    limit: u64,
    writer: &mut Writer,
    options: &Options,
) -> Result<(), Error> {
    let (mut places, head_end) = plan.measure(syntax)?;
    let fits = |end: u64| if end <= limit { Ok(()) } else { Err(Error::Outgrown) };
    fits(head_end.saturating_add(least_size(plan)))?;
    writer.move_to(head_end)?;
    let mut joiner = Joiner::new(plan.tiff, plan.compression, writer);
    let new_worker = || {
        let (mut encoder, mut spare) = (Encoder::new(plan.compression, options.level), Vec::new());
        move |&Item { index, table, piece }: &Item, rows: &mut [u8], packed: &mut Packed| {
            let Some(raster) = table.raster() else { return packed.copy(rows) };
            raster.predict(plan.predictors[index], rows, &mut spare);
            encoder.encode(rows, piece.start_in_target == 0, piece.ends_target, packed);
        }
    };
    pieces::run(plan.tiff, options, new_worker, |items, packed| {
        joiner.write(items, packed, &mut places.chunks).and_then(fits)
    })?;
    let end = writer.position();
    plan.write_head(syntax, &places, writer)?;
    writer.move_to(end)
}

/// The chunks' size as far as it is known beforehand, which saves writing 4 GiB in vain.
fn least_size(plan: &Plan) -> u64 {
    let tables = plan.tiff.tables.iter();
    let known =
        tables.filter(|table| plan.compression == Compression::None || table.raster().is_none());
    let sizes = known.flat_map(|table| {
        let present =
            (0..table.chunks.len()).filter(|&chunk| table.chunks[chunk] != Extent::default());
        present.map(|chunk| table.size(chunk))
    });
    sizes.fold(0, u64::saturating_add)
}
