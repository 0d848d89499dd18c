//! What a page's tags say about its pixels: their compression, and how they fill strips or tiles.
//!
//! Strips and tiles are both *chunks*: whole rows of bytes, compressed on their own. A planar image
//! has all the chunks of its first sample, then those of the second, and so on.

use super::directories::{Directory, Values};
use super::predictor::Samples;
use super::syntax::ByteOrder;
use super::tags::{self, Tag};
use crate::image::base::{Error, Predictor};

/// A predictor needs a whole row in memory.
const LONGEST_ROW: u64 = 8 << 20;

/// A compression that lzc reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    None,
    Lzw,
    Deflate,
    PackBits,
}

impl Scheme {
    /// The most bytes that one stored byte can stand for.
    pub fn greatest_ratio(self) -> u64 {
        match self {
            Self::None => 1,
            // The longest phrase has 3,839 bytes, for 12 bits.
            Self::Lzw => 2560,
            // 258 bytes for 2 bits.
            Self::Deflate => 1032,
            Self::PackBits => 64,
        }
    }
}

pub const UNCOMPRESSED: u64 = 1;
pub const LZW: u64 = 5;
pub const OLD_JPEG: u64 = 6;
pub const DEFLATE: u64 = 8;

/// The name of a value of the Compression tag, and its scheme if lzc reads it.
fn compression(value: u64) -> (&'static str, Option<Scheme>) {
    match value {
        UNCOMPRESSED => ("none", Some(Scheme::None)),
        LZW => ("lzw", Some(Scheme::Lzw)),
        DEFLATE | 32946 => ("deflate", Some(Scheme::Deflate)),
        32773 => ("packbits", Some(Scheme::PackBits)),
        2..=4 | 32771 => ("fax", None),
        OLD_JPEG | 7 => ("jpeg", None),
        9 | 10 | 34661 => ("jbig", None),
        33003..=33005 | 34712 => ("jpeg2000", None),
        34887 => ("lerc", None),
        34925 => ("lzma", None),
        50000 => ("zstd", None),
        50001 => ("webp", None),
        50002 | 52546 => ("jpegxl", None),
        _ => ("unknown", None),
    }
}

pub struct Page {
    pub codec: &'static str,
    /// Of its pixels, decoded, without the padding of tiles.
    pub size: u64,
    /// Or else why lzc does not decode it.
    pub raster: Result<Raster, String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Raster {
    pub scheme: Scheme,
    pub predictor: Predictor,
    /// FillOrder 2: each stored byte has its bits the other way round.
    pub is_reversed: bool,
    pub is_tiled: bool,
    /// `None` if no predictor can work on them.
    pub samples: Option<Samples>,
    pub row_size: u64,
    /// Subsampled colour keeps several lines of the image in one row of bytes.
    pub lines_in_row: u64,
    pub rows_in_chunk: u64,
    /// RowsPerStrip may say more than the image has.
    pub stated_rows: u64,
    /// In all the chunks of one plane.
    pub rows: u64,
    pub planes: u64,
}

impl Raster {
    pub fn chunks_in_plane(&self) -> u64 {
        self.rows.div_ceil(self.rows_in_chunk)
    }

    pub fn takes(&self, predictor: Predictor) -> bool {
        predictor == Predictor::None || self.samples.is_some_and(|samples| samples.take(predictor))
    }

    /// Applies a predictor that it takes to some rows.
    pub fn predict(&self, predictor: Predictor, rows: &mut [u8], spare: &mut Vec<u8>) {
        self.each_row(Samples::predict, predictor, rows, spare);
    }

    /// Undoes its own predictor.
    pub fn restore(&self, rows: &mut [u8], spare: &mut Vec<u8>) {
        self.each_row(Samples::restore, self.predictor, rows, spare);
    }

    fn each_row(
        &self,
        change: fn(Samples, Predictor, &mut [u8], &mut [u8]),
        predictor: Predictor,
        rows: &mut [u8],
        spare: &mut Vec<u8>,
    ) {
        if let Some(samples) = self.samples.filter(|_| predictor != Predictor::None) {
            spare.resize(self.row_size as usize, 0);
            rows.chunks_exact_mut(spare.len())
                .for_each(|row| change(samples, predictor, row, spare));
        }
    }

    /// The row of its plane at which a chunk starts.
    pub fn first_row(&self, chunk: u64) -> u64 {
        chunk % self.chunks_in_plane() * self.rows_in_chunk
    }

    /// The last strip of a plane may be short.
    pub fn chunk_size(&self, chunk: u64) -> u64 {
        self.rows_in_chunk.min(self.rows - self.first_row(chunk)) * self.row_size
    }
}

/// The tags that describe a page, with the defaults for those that are absent.
struct Description {
    width: u64,
    height: u64,
    depth: u64,
    /// Of each sample, or one for all.
    bits: Vec<u64>,
    samples: u64,
    is_planar: bool,
    is_float: bool,
    is_reversed: bool,
    predictor: u64,
    /// The pixels across and down that share their colour.
    block: [u64; 2],
    tile: Option<[u64; 2]>,
    rows_per_strip: u64,
    order: ByteOrder,
}

impl Page {
    pub fn read(values: &mut Values, directory: &Directory) -> Result<Self, Error> {
        let value = values.first(directory, tags::COMPRESSION)?.unwrap_or(UNCOMPRESSED);
        let ((codec, scheme), description) =
            (compression(value), Description::read(values, directory)?);
        let foreign = || format!("its compression is {codec} ({value})");
        let raster = scheme.ok_or_else(foreign).and_then(|scheme| description.raster(scheme));
        if raster.as_ref().is_ok_and(|raster| raster.row_size > LONGEST_ROW) {
            return Err(Error::Limit { what: "bytes in a row", limit: LONGEST_ROW });
        }
        Ok(Self { codec, size: description.size(), raster })
    }
}

impl Description {
    fn read(values: &mut Values, directory: &Directory) -> Result<Self, Error> {
        const YCBCR: u64 = 6;
        const FLOAT: u64 = 3;
        let in_range = |tag: Tag, value: u64, most: u32| {
            let place = directory.place.part("tag", tag.into());
            let is_valid = (1..=most.into()).contains(&value);
            let fault =
                || Error::damaged(place, format_args!("it must be 1 to {most}, not {value}"));
            is_valid.then_some(value).ok_or_else(fault)
        };
        let mut sizes = |tag, most: u32, default: &[u64]| {
            let list = values.list(directory, tag)?;
            let list = if list.is_empty() { default } else { &list };
            list.iter().map(|&value| in_range(tag, value, most)).collect::<Result<Vec<_>, _>>()
        };
        let bits = sizes(tags::BITS_PER_SAMPLE, u16::MAX.into(), &[1])?;
        let samples = sizes(tags::SAMPLES_PER_PIXEL, u16::MAX.into(), &[1])?[0];
        let block = sizes(tags::YCBCR_SUBSAMPLING, 4, &[2])?;
        let mut side = |tag| sizes(tag, u32::MAX, &[0]).map(|list| list[0]);
        let (width, height) = (side(tags::IMAGE_WIDTH)?, side(tags::IMAGE_LENGTH)?);
        let tile = match directory.entry(tags::TILE_WIDTH) {
            Some(_) => Some([side(tags::TILE_WIDTH)?, side(tags::TILE_LENGTH)?]),
            None => None,
        };
        let mut first = |tag| values.first(directory, tag);
        let is_subsampled = first(tags::PHOTOMETRIC)? == Some(YCBCR) && samples == 3;
        Ok(Self {
            width,
            height,
            depth: first(tags::IMAGE_DEPTH)?.unwrap_or(1).max(1),
            bits,
            samples,
            is_planar: first(tags::PLANAR_CONFIGURATION)? == Some(2) && samples > 1,
            is_float: first(tags::SAMPLE_FORMAT)? == Some(FLOAT),
            is_reversed: first(tags::FILL_ORDER)? == Some(2),
            predictor: first(tags::PREDICTOR)?.unwrap_or(1),
            block: if is_subsampled { [block[0], block[block.len() - 1]] } else { [1, 1] },
            tile,
            rows_per_strip: first(tags::ROWS_PER_STRIP)?.filter(|&rows| rows > 0).unwrap_or(height),
            order: values.syntax.order,
        })
    }

    /// The bits of a sample, if all have the same.
    fn uniform_bits(&self) -> Option<u64> {
        let mut used = self.bits.iter().take(self.samples as usize);
        used.all(|&bits| bits == self.bits[0]).then_some(self.bits[0])
    }

    fn pixel_bits(&self) -> u64 {
        let mixed = || self.bits.iter().take(self.samples as usize).sum();
        self.uniform_bits().map_or_else(mixed, |bits| bits * self.samples)
    }

    fn size(&self) -> u64 {
        let row_size = (self.width * self.pixel_bits()).div_ceil(8);
        row_size.saturating_mul(self.height).saturating_mul(self.depth)
    }

    fn raster(&self, scheme: Scheme) -> Result<Raster, String> {
        let [across, down] = self.block;
        let is_subsampled = self.block != [1, 1];
        let planes = if self.is_planar { self.samples } else { 1 };
        if self.depth > 1 {
            return Err("it has three dimensions".into());
        } else if self.is_planar && (is_subsampled || self.uniform_bits().is_none()) {
            return Err("its planes differ in size".into());
        }
        let block_bits = if is_subsampled {
            (across * down + 2) * self.bits[0]
        } else {
            self.pixel_bits() / planes
        };
        let [width, lines] =
            self.tile.unwrap_or([self.width, self.rows_per_strip.min(self.height)]);
        let row_size = (width.div_ceil(across) * block_bits).div_ceil(8);
        let rows_in_chunk = lines.div_ceil(down);
        let chunks = self.width.div_ceil(width) * self.height.div_ceil(lines);
        let samples = self.uniform_bits().filter(|_| !is_subsampled).and_then(|bits| {
            Samples::new(bits, (self.samples / planes) as usize, self.order, self.is_float)
        });
        Ok(Raster {
            scheme,
            predictor: self.predictor(scheme, samples)?,
            is_reversed: self.is_reversed,
            is_tiled: self.tile.is_some(),
            samples,
            row_size,
            lines_in_row: down,
            rows_in_chunk,
            stated_rows: self.tile.map_or(self.rows_per_strip, |_| lines).div_ceil(down),
            rows: self
                .tile
                .map_or(self.height.div_ceil(down), |_| chunks.saturating_mul(rows_in_chunk)),
            planes,
        })
    }

    fn predictor(&self, scheme: Scheme, samples: Option<Samples>) -> Result<Predictor, String> {
        let takes = |predictor| samples.is_some_and(|samples| samples.take(predictor));
        match self.predictor {
            // As in libtiff. Converters have left the tag behind on pages that they unpacked.
            _ if matches!(scheme, Scheme::None | Scheme::PackBits) => Ok(Predictor::None),
            1 => Ok(Predictor::None),
            2 if takes(Predictor::Horizontal) => Ok(Predictor::Horizontal),
            3 if takes(Predictor::Float) => Ok(Predictor::Float),
            other => Err(format!("predictor {other} is not known for its samples")),
        }
    }
}
