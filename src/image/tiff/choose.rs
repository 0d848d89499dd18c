//! Choosing each page's predictor, by compressing a few of its rows with and without one.

use super::decode::Decoder;
use super::encode::{Encoder, Packed, Rows};
use super::raster::{Raster, Scheme};
use super::structure::Tiff;
use super::table::Table;
use crate::image::base::{Compression, Error, Extent, Options, Predictor, Report};
use crate::pipeline::{self, Fill};

/// About what fills one LZW dictionary on a photograph.
const SAMPLE: u64 = 8 << 10;
/// A page gets a sample for each so many bytes, spread over all of it, since margins are blank.
const SAMPLE_EVERY: u64 = 512 << 10;
const SAMPLES: std::ops::RangeInclusive<u64> = 2..=24;
/// The most that is decoded just to reach a sample.
const MOST_SKIPPED: u64 = 512 << 10;
/// Samples can be off by about one part in this many. In doubt, the predictor is the likelier to pay.
const DOUBT: usize = 32;

/// A predictor for each table.
pub fn predictors(
    tiff: &Tiff,
    options: &Options,
    report: &mut Report,
) -> Result<Vec<Predictor>, Error> {
    let named = if options.compression == Compression::None {
        Some(Predictor::None)
    } else {
        options.predictor
    };
    let Some(named) = named else { return by_trial(tiff, options) };
    let fitted = |table: &Table| match table.raster() {
        Some(raster) if raster.takes(named) => named,
        Some(_) => {
            report.note(format!(
                "{} gets no predictor: its samples do not take that one",
                table.page_place()
            ));
            Predictor::None
        }
        None => Predictor::None,
    };
    Ok(tiff.tables.iter().map(fitted).collect())
}

fn by_trial(tiff: &Tiff, options: &Options) -> Result<Vec<Predictor>, Error> {
    let (mut next, mut chosen) = (0, Vec::new());
    pipeline::run(
        options.threads,
        |(index, _): &mut (usize, Predictor)| {
            (*index, next) = (next, next + 1);
            Ok(if next < tiff.tables.len() { Fill::More } else { Fill::Last })
        },
        || {
            let encoder = Encoder::new(options.compression, None);
            let mut trial = Trial { decoder: Decoder::new(tiff.file), encoder, spare: Vec::new() };
            move |(index, predictor): &mut (usize, Predictor)| {
                trial.choose(&tiff.tables[*index]).map(|best| *predictor = best)
            }
        },
        |&mut (_, predictor)| {
            chosen.push(predictor);
            Ok(())
        },
    )?;
    Ok(chosen)
}

struct Trial<'a> {
    decoder: Decoder<'a>,
    encoder: Encoder,
    spare: Vec<u8>,
}

impl Trial<'_> {
    fn choose(&mut self, table: &Table) -> Result<Predictor, Error> {
        let own = |raster: &Raster| Some((*raster, raster.samples?.own_predictor()?));
        let Some((raster, predictor)) = table.raster().and_then(own) else {
            return Ok(Predictor::None);
        };
        let (mut plain_size, mut predicted_size, mut rows) = (0, 0, Vec::new());
        for (chunk, span) in places(table, &raster) {
            let start = if raster.scheme == Scheme::None { span.start } else { 0 };
            rows.clear();
            self.decoder.read(table, chunk, Extent::between(start, span.end()), &mut rows)?;
            let rows = &mut rows[(span.start - start) as usize..];
            raster.restore(rows, &mut self.spare);
            plain_size += self.packed_size(rows);
            raster.predict(predictor, rows, &mut self.spare);
            predicted_size += self.packed_size(rows);
        }
        Ok(if predicted_size < plain_size + plain_size / DOUBT {
            predictor
        } else {
            Predictor::None
        })
    }

    fn packed_size(&mut self, bytes: &[u8]) -> usize {
        let (rows, mut packed) =
            (Rows { bytes, is_first: true, is_last: true, is_copied: false }, Packed::default());
        self.encoder.encode(&[rows], &mut packed);
        packed.bytes.len()
    }
}

/// The chunk and the span of each sample.
fn places(table: &Table, raster: &Raster) -> Vec<(usize, Extent)> {
    let present =
        Vec::from_iter((0..table.chunks.len()).filter(|&chunk| table.chunks[chunk].length > 0));
    let size = raster.chunk_size(0).saturating_mul(present.len() as u64);
    let count = (size / SAMPLE_EVERY).clamp(*SAMPLES.start(), *SAMPLES.end());
    let place = |number: u64| {
        // The middle of each of `count` equal parts, in chunks and parts of a chunk.
        let (middle, whole) = ((2 * number + 1) * present.len() as u64, 2 * count);
        let chunk = *present.get((middle / whole) as usize)?;
        let rows = table.size(chunk) / raster.row_size;
        let taken = SAMPLE.div_ceil(raster.row_size).min(rows);
        let mut first = (rows - taken) * (middle % whole) / whole;
        if raster.scheme != Scheme::None {
            first %= MOST_SKIPPED / raster.row_size + 1;
        }
        Some((chunk, Extent { start: first * raster.row_size, length: taken * raster.row_size }))
    };
    let mut places = Vec::from_iter((0..count).filter_map(place));
    places.dedup();
    places
}
