//! Passing all the pieces of a file through the pipeline, decoded, in the order of the file.
//!
//! A worker reads and decodes its own pieces. Only those of a large compressed chunk, which must be
//! decoded in turn, are decoded by the pipeline's reader.

use super::decode::Decoder;
use super::raster::Scheme;
use super::structure::{ChunkId, Tiff};
use super::table::{Piece, Table};
use crate::image::base::{Error, Options};
use crate::pipeline::{self, Fill};

/// Small pieces are gathered until a job has this many decoded bytes, or this many pieces.
const JOB_SIZE: u64 = 256 << 10;
const MOST_PIECES: usize = 1024;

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
    /// The last item's bytes, if the reader has decoded them.
    decoded: Vec<u8>,
    made: Made,
}

/// Each worker is given its pieces' samples, free of any predictor, and adds to what its job has
/// made. `write` takes that away again. Only a job's last piece can be part of a larger target.
pub fn run<Made, Worker>(
    tiff: &Tiff,
    options: &Options,
    new_worker: impl Fn() -> Worker + Sync,
    mut write: impl FnMut(&[Item], &mut Made) -> Result<(), Error> + Send,
) -> Result<(), Error>
where
    Made: Default + Send,
    Worker: FnMut(&Item, &mut [u8], &mut Made),
{
    let mut items = tiff.chunks.iter().flat_map(|&chunk| items_of(tiff, chunk)).peekable();
    let mut decoder = Decoder::new(tiff.file);
    pipeline::run(
        options.threads,
        |job: &mut Job<Made>| {
            job.gather(&mut items, &mut decoder)?;
            Ok(if items.peek().is_some() { Fill::More } else { Fill::Last })
        },
        || {
            let (mut work, mut decoder) = (new_worker(), Decoder::new(tiff.file));
            let (mut own, mut spare) = (Vec::new(), Vec::new());
            move |job: &mut Job<Made>| {
                for item in &job.items {
                    let rows = if item.is_decoded_in_turn() {
                        &mut job.decoded
                    } else {
                        item.read(&mut decoder, &mut own).map(|()| &mut own)?
                    };
                    item.table.raster().inspect(|raster| raster.restore(rows, &mut spare));
                    work(item, rows, &mut job.made);
                }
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
        decoder: &mut Decoder,
    ) -> Result<(), Error> {
        self.items.clear();
        let mut size = 0;
        for item in items.take(MOST_PIECES) {
            self.items.push(item);
            size += item.piece.span.length;
            if item.is_decoded_in_turn() {
                return item.read(decoder, &mut self.decoded);
            } else if size >= JOB_SIZE || !item.piece.is_whole_target() {
                break;
            }
        }
        Ok(())
    }
}
