//! Writing a TIFF again: its head, its chunks in their old order, and then any stray bytes.

use super::encode::{Encoder, Packed, Rows};
use super::join::Joiner;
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

fn recode_within(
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
        move |items: &[Item], pieces: &mut [&mut [u8]], packed: &mut Packed| {
            let rows = items.iter().zip(pieces).map(|(&Item { index, table, piece }, bytes)| {
                table.raster().inspect(|it| it.predict(plan.predictors[index], bytes, &mut spare));
                let (is_first, is_copied) = (piece.start_in_target == 0, table.raster().is_none());
                Rows { bytes, is_first, is_last: piece.ends_target, is_copied }
            });
            encoder.encode(&Vec::from_iter(rows), packed);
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

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use ::tiff::decoder::{Decoder, DecodingResult};
    use ::tiff::encoder::{TiffEncoder, colortype::Gray8};

    use super::*;
    use crate::image::Kind;
    use crate::samples;

    fn grey(pixels: &[u8]) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        TiffEncoder::new(&mut file).unwrap().write_image::<Gray8>(100, 100, pixels).unwrap();
        file.into_inner()
    }

    #[test]
    fn a_file_that_turns_out_too_large_is_written_again_as_bigtiff() {
        let (pixels, options) = (samples::random(1, 10_000), &Options::default());
        let (file, mut output) = (grey(&pixels), Cursor::new(Vec::new()));
        let mut writer = Writer::new(&mut output);
        recode_within(file.len() as u64, &file, &mut writer, options).unwrap();
        writer.finish().unwrap();
        let output = output.into_inner();
        assert!(Syntax::of(&output).is_big_tiff);
        Kind::of(&file).unwrap().verify(&file, &output, options).unwrap();
        let found = Decoder::new(Cursor::new(output)).unwrap().read_image().unwrap();
        assert!(matches!(found, DecodingResult::U8(found) if found == pixels));
    }

    #[test]
    fn verifying_notices_a_changed_pixel_or_tag() {
        let file = grey(&[7; 10_000]);
        let verify = |copy| Kind::of(&file).unwrap().verify(&file, &copy, &Options::default());
        let resolution =
            memchr::memmem::find(&file, [1_u32, 1].map(u32::to_ne_bytes).as_flattened());
        for (at, part) in [(5000, "pixels"), (resolution.unwrap(), "metadata")] {
            let mut copy = file.clone();
            copy[at] ^= 2;
            assert!(matches!(verify(copy), Err(Error::Differs(found)) if found == part));
        }
    }
}
