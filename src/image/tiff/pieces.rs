//! Passing all the pieces of a file through the pipeline, decoded, in the order of the file.
//!
//! A worker reads and decodes its own pieces. Only those of a large compressed chunk, which must be
//! decoded in turn, are decoded by the pipeline's reader.

use super::decode::Decoder;
use super::raster::Scheme;
use super::structure::{ChunkId, Tiff};
use super::table::{Piece, Table};
use crate::format::codes::LANES;
use crate::image::base::{Error, Options};
use crate::pipeline::{self, Fill};

/// Pieces are gathered until a job has this many decoded bytes, or this many pieces.
const JOB_SIZE: u64 = 256 << 10;
const MOST_PIECES: usize = 1024;
/// A job then grows up to this size to fill the encoder's lanes, if that leaves work for all cores.
const LARGEST_JOB: u64 = 4 << 20;

#[derive(Clone, Copy)]
pub struct Item<'a> {
    /// The index of `table`.
    pub index: usize,
    pub table: &'a Table,
    pub piece: Piece,
}

impl Item<'_> {
    fn is_decoded_in_turn(&self) -> bool {
        let is_whole = self.piece.span.start == 0 && self.piece.ends_chunk;
        !is_whole && self.table.scheme() != Scheme::None
    }

    fn read(&self, decoder: &mut Decoder, rows: &mut Vec<u8>) -> Result<(), Error> {
        decoder.read(self.table, self.piece.chunk, self.piece.span, rows)
    }

    /// Its share of its chunk's stored bytes.
    fn stored_size(&self) -> u64 {
        let Piece { chunk, span, .. } = self.piece;
        let stored = u128::from(self.table.chunks[chunk].length);
        (stored * u128::from(span.length) / u128::from(self.table.size(chunk))) as u64
    }
}

#[derive(Default)]
struct Job<'a, Made> {
    items: Vec<Item<'a>>,
    /// The bytes of the items that the reader has decoded.
    decoded: Vec<u8>,
    made: Made,
}

/// A worker is given the samples of a job's pieces, free of any predictor, and adds to what the job
/// has made. `write` takes that away again. Only a job's last piece can be part of a larger target.
pub fn run<Made, Worker>(
    tiff: &Tiff,
    options: &Options,
    new_worker: impl Fn() -> Worker + Sync,
    mut write: impl FnMut(&[Item], &mut Made) -> Result<(), Error> + Send,
) -> Result<(), Error>
where
    Made: Default + Send,
    Worker: FnMut(&[Item], &mut [&mut [u8]], &mut Made),
{
    let mut items = tiff.chunks.iter().flat_map(|&chunk| items_of(tiff, chunk)).peekable();
    let mut decoder = Decoder::new(tiff.file);
    let share = tiff.report().size / options.threads.get() as u64;
    let largest = share.clamp(JOB_SIZE, LARGEST_JOB);
    pipeline::run(
        options.threads,
        |job: &mut Job<Made>| {
            job.gather(&mut items, largest, &mut decoder)?;
            Ok(if items.peek().is_some() { Fill::More } else { Fill::Last })
        },
        || {
            let (mut work, mut decoder) = (new_worker(), Decoder::new(tiff.file));
            let (mut own, mut spare) = (Vec::new(), Vec::new());
            move |job: &mut Job<Made>| {
                let mut pieces = job.decode(&mut decoder, &mut own, &mut spare)?;
                work(&job.items, &mut pieces, &mut job.made);
                Ok(())
            }
        },
        |job| {
            (options.progress)(job.items.iter().map(Item::stored_size).sum());
            write(&job.items, &mut job.made)
        },
    )
}

fn items_of<'a>(tiff: &'a Tiff, id: ChunkId) -> impl Iterator<Item = Item<'a>> {
    let (index, table) = (id.table as usize, &tiff.tables[id.table as usize]);
    table.pieces(id.chunk as usize).map(move |piece| Item { index, table, piece })
}

impl<'a, Made> Job<'a, Made> {
    fn gather(
        &mut self,
        items: impl Iterator<Item = Item<'a>>,
        largest: u64,
        decoder: &mut Decoder,
    ) -> Result<(), Error> {
        self.items.clear();
        self.decoded.clear();
        let mut size = 0;
        for item in items.take(MOST_PIECES) {
            self.items.push(item);
            size += item.piece.span.length;
            if item.is_decoded_in_turn() {
                item.read(decoder, &mut self.decoded)?;
            }
            let enough = if self.items.len().is_multiple_of(LANES) { JOB_SIZE } else { largest };
            if size >= enough || !item.piece.is_whole_target() {
                break;
            }
        }
        Ok(())
    }

    /// The samples of each piece, in `buffer`.
    fn decode<'b>(
        &self,
        decoder: &mut Decoder,
        buffer: &'b mut Vec<u8>,
        spare: &mut Vec<u8>,
    ) -> Result<Vec<&'b mut [u8]>, Error> {
        const WHOLE: &str = "each piece has been decoded whole";
        let size = |item: &Item| item.piece.span.length as usize;
        let mut decoded = &self.decoded[..];
        buffer.clear();
        for item in &self.items {
            let start = buffer.len();
            if item.is_decoded_in_turn() {
                buffer.extend_from_slice(decoded.split_off(..size(item)).expect(WHOLE));
            } else {
                item.read(decoder, buffer)?;
            }
            item.table.raster().inspect(|raster| raster.restore(&mut buffer[start..], spare));
        }
        let mut rest = &mut buffer[..];
        Ok(self.items.iter().map(|item| rest.split_off_mut(..size(item)).expect(WHOLE)).collect())
    }
}
