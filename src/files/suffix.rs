//! File names: the suffix that compressing adds, and the name that decompressing restores.

use std::path::{Path, PathBuf};

use crate::catalog::{self, Entry};
use crate::format::{EncodeOptions, Format};

/// Short for `.tar` and a suffix.
const TAR_SUFFIXES: [(&str, Format); 2] = [("tgz", Format::Gzip), ("taz", Format::Z)];
/// Other compressors' files, which would not shrink again.
const FOREIGN_SUFFIXES: [&str; 6] = ["zst", "xz", "bz2", "zip", "lz4", "7z"];

/// A bare stream is not an image or a document, so its suffix must not say that it is.
fn suffix(format: Format, codec: Option<&'static Entry>) -> &'static str {
    match format {
        Format::Lzc => codec.unwrap_or(catalog::default_codec()).suffix,
        Format::Z => "Z",
        Format::Gzip => "gz",
        Format::Gif => "gif-lzw",
        Format::Tiff => "tiff-lzw",
        Format::Pdf => "pdf-lzw",
        Format::V42bis => "v42bis",
    }
}

fn ends_in(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(suffix))
}

/// The format that the name suggests.
pub fn format_of(path: &Path) -> Option<Format> {
    let of_codecs = catalog::CODECS.iter().map(|codec| (codec.suffix, Format::Lzc));
    let of_formats = Format::ALL.map(|format| (suffix(format, None), format));
    let mut known = of_codecs.chain(of_formats).chain(TAR_SUFFIXES);
    known.find(|(suffix, _)| ends_in(path, suffix)).map(|(_, format)| format)
}

/// The codec that the name suggests, if only one has that suffix.
pub fn codec_of(path: &Path) -> Option<&'static Entry> {
    let mut codecs = catalog::CODECS.iter().filter(|codec| ends_in(path, codec.suffix));
    codecs.next().filter(|_| codecs.next().is_none())
}

/// Whether the name is that of a compressed file, of any compressor.
pub fn is_compressed(path: &Path) -> bool {
    format_of(path).is_some() || FOREIGN_SUFFIXES.iter().any(|suffix| ends_in(path, suffix))
}

pub fn compressed_name(path: &Path, options: &EncodeOptions) -> PathBuf {
    path.with_added_extension(suffix(options.format, options.codec))
}

/// `None` if the name has no suffix of ours.
pub fn original_name(path: &Path) -> Option<PathBuf> {
    format_of(path)?;
    let stem = path.file_stem().filter(|stem| *stem != "." && *stem != "..")?;
    let original = path.with_file_name(stem);
    let is_tar = TAR_SUFFIXES.iter().any(|(suffix, _)| ends_in(path, suffix));
    Some(if is_tar { original.with_added_extension("tar") } else { original })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_suffix_that_is_added_comes_off_again() {
        let formats = Format::ALL.map(EncodeOptions::new);
        let codecs = catalog::CODECS
            .iter()
            .map(|codec| EncodeOptions { codec: Some(codec), ..EncodeOptions::new(Format::Lzc) });
        for options in codecs.chain(formats) {
            for name in ["a", "in/a.b.txt", ".hidden", "dot.", "twice.gz"].map(Path::new) {
                let compressed = compressed_name(name, &options);
                assert_eq!(format_of(&compressed), Some(options.format));
                assert_eq!(original_name(&compressed).as_deref(), Some(name));
            }
        }
    }

    #[test]
    fn short_tar_suffixes_become_tar_in_any_case() {
        for name in ["x.1.tgz", "x.1.taz", "x.1.TGZ", "x.1.tar.GZ"] {
            assert_eq!(original_name(Path::new(name)), Some("x.1.tar".into()));
        }
    }

    #[test]
    fn a_name_that_is_only_a_suffix_has_no_original() {
        for name in [".lzw", "in/.gz", "..gz", "...gz", "lzw", "a.txt"] {
            assert_eq!(original_name(Path::new(name)), None, "{name}");
        }
    }
}
