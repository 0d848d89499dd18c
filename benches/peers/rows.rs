//! What is measured, against which peer, and the floor that each figure must reach.

use crate::weezl_filter;

/// Another program at one setting. `-c FILE` is added to its commands.
#[derive(PartialEq)]
pub struct Peer {
    pub compress: &'static str,
    /// The fastest common reader of what it writes.
    pub decompress: &'static str,
    /// The suffix without which that reader refuses a file.
    pub suffix: &'static str,
    pub name: &'static str,
    pub reader_name: &'static str,
}

const fn peer(names: [&'static str; 2], commands: [&'static str; 2], suffix: &'static str) -> Peer {
    let ([name, reader_name], [compress, decompress]) = (names, commands);
    Peer { compress, decompress, suffix, name, reader_name }
}

// On Debian, `uncompress` is a script that runs gzip, so `compress -d` stands for it.
const COMPRESS: Peer = peer(["compress", "uncompress"], ["compress -f", "compress -d"], "Z");
pub const GZIP: Peer = peer(["gzip -6", "gunzip"], ["gzip -6 -n", "gzip -d"], "gz");
const PIGZ_H: Peer =
    peer(["pigz -H", "libdeflate"], ["pigz -H -p1 -n", "libdeflate-gzip -d"], "gz");
const XZ: Peer = peer(["xz -6", "xz -6"], ["xz -6 -T1", "xz -d -T1"], "xz");
const ZSTD_1: Peer = zstd("zstd -1", "zstd -1 --single-thread");
const ZSTD_3: Peer = zstd("zstd -3", "zstd -3 --single-thread");
const ZSTD_19: Peer = zstd("zstd -19", "zstd -19 --single-thread");
const LIBDEFLATE_1: Peer = libdeflate("libdeflate -1", "libdeflate-gzip -1");
const LIBDEFLATE_6: Peer = libdeflate("libdeflate -6", "libdeflate-gzip -6");
const LIBDEFLATE_12: Peer = libdeflate("libdeflate -12", "libdeflate-gzip -12");
const WEEZL_GIF: Peer = peer(["weezl gif"; 2], ["weezl gif", "weezl gif -d"], "lsb");
const WEEZL_TIFF: Peer = peer(["weezl tiff"; 2], ["weezl tiff", "weezl tiff -d"], "msb");

const fn zstd(name: &'static str, compress: &'static str) -> Peer {
    peer([name; 2], [compress, "zstd -d"], "zst")
}

const fn libdeflate(name: &'static str, compress: &'static str) -> Peer {
    peer([name, "igzip"], [compress, "igzip -d"], "gz")
}

impl Peer {
    /// The programs that must be installed.
    pub fn programs(&self) -> impl Iterator<Item = &'static str> {
        let commands = [self.compress, self.decompress].into_iter();
        let programs = commands.filter_map(|command| command.split(' ').next());
        programs.filter(|&program| program != weezl_filter::NAME)
    }
}

#[derive(Clone, Copy)]
pub enum SizeFloor {
    Any,
    /// At least this ratio. These floors are set for the Silesia corpus.
    Ratio(f64),
    /// At most this many times the peer's size.
    Peer(f64),
}

#[derive(Clone, Copy)]
pub struct Row {
    pub name: &'static str,
    /// The value of `--format`.
    pub format: &'static str,
    /// The value of `--codec`.
    pub codec: Option<&'static str>,
    pub level: Option<u8>,
    pub peer: &'static Peer,
    pub size: SizeFloor,
    /// The least multiples of the peer's speed, compressing and decompressing; 0 for no floor.
    pub floors: [f64; 2],
}

/// The floors of the codecs and formats that are not tuned against a peer of their own.
const MODEST: [f64; 2] = [0.25, 0.1];

/// The least gain from two cores or more, where the work is parallel.
pub const PARALLEL_FLOOR: f64 = 1.6;

pub static ROWS: &[Row] = &[
    codec("lzw").against(&COMPRESS, SizeFloor::Ratio(3.85), [1.7, 3.5]),
    codec("lzw").level("lzw-1", 1).against(&COMPRESS, SizeFloor::Ratio(3.2), [2.0, 3.5]),
    codec("lzw").level("lzw-9", 9).against(&GZIP, SizeFloor::Peer(1.0), [2.0, 2.5]),
    codec("huffman").against(&PIGZ_H, SizeFloor::Peer(1.0), [7.0, 4.0]),
    codec("lz77").level("lz77-1", 1).against(&ZSTD_1, SizeFloor::Peer(1.0), [0.8, 0.9]),
    codec("lz77").against(&ZSTD_3, SizeFloor::Peer(1.0), [0.8, 0.9]),
    codec("lz77").level("lz77-9", 9).against(&ZSTD_19, SizeFloor::Ratio(5.2), [1.0, 0.8]),
    format("z").against(&COMPRESS, SizeFloor::Peer(1.01), [1.8, 3.5]),
    format("gzip").level("gzip-1", 1).against(&LIBDEFLATE_1, SizeFloor::Peer(1.005), [0.9, 0.0]),
    format("gzip").against(&LIBDEFLATE_6, SizeFloor::Peer(1.005), [0.9, 0.9]),
    format("gzip").level("gzip-9", 9).against(&LIBDEFLATE_12, SizeFloor::Peer(1.005), [0.8, 0.0]),
    format("gif").against(&WEEZL_GIF, SizeFloor::Peer(1.005), [1.7, 1.5]),
    format("tiff").against(&WEEZL_TIFF, SizeFloor::Peer(1.005), [1.7, 1.5]),
    codec("arithmetic").level("arithmetic-9", 9).against(&XZ, SizeFloor::Peer(1.0), [0.7, 0.0]),
    codec("arithmetic"),
    codec("lz78"),
    codec("adaptive-huffman"),
    codec("shannon-fano"),
    codec("fixed"),
    codec("digram"),
    codec("words"),
    codec("rle"),
    codec("zeros"),
    format("pdf"),
    format("v42bis"),
];

const fn format(name: &'static str) -> Row {
    let (peer, size) = (&COMPRESS, SizeFloor::Any);
    Row { name, format: name, codec: None, level: None, peer, size, floors: MODEST }
}

const fn codec(name: &'static str) -> Row {
    Row { format: "lzc", codec: Some(name), ..format(name) }
}

impl Row {
    const fn level(self, name: &'static str, level: u8) -> Self {
        Self { name, level: Some(level), ..self }
    }

    const fn against(self, peer: &'static Peer, size: SizeFloor, floors: [f64; 2]) -> Self {
        Self { peer, size, floors, ..self }
    }

    /// The row as a user would say it: `lzw -9`.
    pub fn label(&self) -> String {
        let level = self.level.map(|level| format!(" -{level}")).unwrap_or_default();
        format!("{}{level}", self.codec.unwrap_or(self.format))
    }

    pub fn compress(&self, threads: usize) -> String {
        let codec = self.codec.map(|codec| format!(" --codec {codec}")).unwrap_or_default();
        let level = self.level.map(|level| format!(" -{level}")).unwrap_or_default();
        format!("lzc compress --format {}{codec}{level} -T{threads}", self.format)
    }

    pub fn decompress(&self, threads: usize) -> String {
        format!("lzc decompress --format {} -T{threads}", self.format)
    }

    /// Whether decoding is timed on the file that the peer wrote.
    pub fn reads_peer_file(&self) -> bool {
        matches!(self.format, "z" | "gzip")
    }

    /// Whether the floors are so low that the peer's times from an earlier row will do.
    pub fn is_modest(&self) -> bool {
        self.floors == MODEST
    }

    pub fn uses_threads(&self) -> bool {
        self.format != "v42bis"
    }

    /// Whether compressing, and decompressing, are held to [`PARALLEL_FLOOR`].
    pub fn must_scale(&self) -> [bool; 2] {
        [matches!(self.format, "lzc" | "z" | "gzip"), matches!(self.format, "lzc" | "z")]
    }

    /// The most memory that one thread may take.
    pub fn mebibytes_per_thread(&self) -> f64 {
        if self.level.is_some() { 512.0 } else { 64.0 }
    }
}
