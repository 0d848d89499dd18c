//! The tags and field types that have a meaning here. All others are only carried along.

pub type Tag = u16;

pub const IMAGE_WIDTH: Tag = 256;
pub const IMAGE_LENGTH: Tag = 257;
pub const BITS_PER_SAMPLE: Tag = 258;
pub const COMPRESSION: Tag = 259;
pub const PHOTOMETRIC: Tag = 262;
pub const FILL_ORDER: Tag = 266;
pub const IMAGE_DESCRIPTION: Tag = 270;
pub const STRIP_OFFSETS: Tag = 273;
pub const SAMPLES_PER_PIXEL: Tag = 277;
pub const ROWS_PER_STRIP: Tag = 278;
pub const STRIP_BYTE_COUNTS: Tag = 279;
pub const PLANAR_CONFIGURATION: Tag = 284;
pub const PREDICTOR: Tag = 317;
pub const TILE_WIDTH: Tag = 322;
pub const TILE_LENGTH: Tag = 323;
pub const TILE_OFFSETS: Tag = 324;
pub const TILE_BYTE_COUNTS: Tag = 325;
pub const SAMPLE_FORMAT: Tag = 339;
pub const YCBCR_SUBSAMPLING: Tag = 530;
pub const IMAGE_DEPTH: Tag = 32997;
pub const MAKER_NOTE: Tag = 37500;

/// What recoding may change, beside the offsets and lengths of the chunks.
pub const REWRITTEN: [Tag; 3] = [COMPRESSION, ROWS_PER_STRIP, PREDICTOR];

/// Tags from here on belong to whoever registered them.
pub const FIRST_PRIVATE: Tag = 32768;

/// SubIFDs, GlobalParametersIFD, and the EXIF, GPS and interoperability directories.
pub const DIRECTORY_POINTERS: [Tag; 5] = [330, 400, 34665, 34853, 40965];

/// Two tags that give the offsets and the lengths of some chunks of data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub offsets: Tag,
    pub lengths: Tag,
    pub noun: &'static str,
}

pub const STRIPS: Pair = Pair { offsets: STRIP_OFFSETS, lengths: STRIP_BYTE_COUNTS, noun: "strip" };
pub const TILES: Pair = Pair { offsets: TILE_OFFSETS, lengths: TILE_BYTE_COUNTS, noun: "tile" };
pub const FREE_SPACE: Pair = Pair { offsets: 288, lengths: 289, noun: "free space" };
pub const THUMBNAIL: Pair = Pair { offsets: 513, lengths: 514, noun: "JPEG thumbnail" };
pub const PAIRS: [Pair; 4] = [STRIPS, TILES, FREE_SPACE, THUMBNAIL];

/// The type of a tag's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(pub u16);

impl Type {
    pub const SHORT: Self = Self(3);
    pub const LONG: Self = Self(4);
    pub const IFD: Self = Self(13);
    pub const LONG8: Self = Self(16);
    pub const IFD8: Self = Self(18);

    /// The bytes in one value, if the type is a known one.
    pub fn size(self) -> Option<usize> {
        match self.0 {
            1 | 2 | 6 | 7 => Some(1),
            3 | 8 => Some(2),
            4 | 9 | 11 | 13 => Some(4),
            5 | 10 | 12 | 16 | 17 | 18 => Some(8),
            _ => None,
        }
    }

    /// Signed ones count, since some writers give sizes in them.
    pub fn is_integer(self) -> bool {
        matches!(self.0, 1 | 3 | 4 | 6 | 8 | 9 | 13 | 16 | 17 | 18)
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Self::IFD | Self::IFD8)
    }
}
