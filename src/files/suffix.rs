//! File names: the suffix that compressing adds, and the name that decompressing restores.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::paths::path_from_bytes;
use crate::catalog::{self, Entry};
use crate::format::{EncodeOptions, FORMATS, Format};

/// Other compressors' files, which would not shrink again.
const FOREIGN_SUFFIXES: [&str; 5] = ["zst", "xz", "bz2", "lz4", "7z"];

fn ends_in(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(suffix))
}

/// Whether the name has one of the format's suffixes.
pub fn suits(path: &Path, format: &Format) -> bool {
    let of_codecs = catalog::CODECS.iter().filter(|_| format.codec.is_none()).map(|it| &it.suffix);
    format.suffixes.iter().chain(&format.tar_suffix).chain(of_codecs).any(|it| ends_in(path, it))
}

/// The format that the name suggests.
pub fn format_of(path: &Path) -> Option<&'static Format> {
    FORMATS.iter().copied().find(|format| suits(path, format))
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
    let of_codec = options.codec.unwrap_or(catalog::default_codec()).suffix;
    path.with_added_extension(options.format.suffixes.first().unwrap_or(&of_codec))
}

/// `None` if the name has no suffix of ours.
pub fn original_name(path: &Path) -> Option<PathBuf> {
    let is_tar = format_of(path)?.tar_suffix.is_some_and(|suffix| ends_in(path, suffix));
    let stem = path.file_stem().filter(|stem| *stem != "." && *stem != "..")?;
    let original = path.with_file_name(stem);
    Some(if is_tar { original.with_added_extension("tar") } else { original })
}

/// `path` with any suffix, which need not start with a dot.
pub fn with(path: &Path, suffix: &OsStr) -> PathBuf {
    [path.as_os_str(), suffix].join(OsStr::new("")).into()
}

/// `path` without such a suffix, if its name has that and more.
pub fn without(path: &Path, suffix: &OsStr, ignore_case: bool) -> Option<PathBuf> {
    let (whole, suffix) = (path.as_os_str().as_encoded_bytes(), suffix.as_encoded_bytes());
    let (stem, end) = whole.split_at(whole.len().checked_sub(suffix.len())?);
    let is_there = end == suffix || ignore_case && end.eq_ignore_ascii_case(suffix);
    path_from_bytes(stem)
        .filter(|_| is_there && path.file_name().is_some_and(|it| it.len() > suffix.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format;

    #[test]
    fn every_suffix_that_is_added_comes_off_again() {
        let formats =
            FORMATS.iter().filter(|it| it.write.is_some()).map(|it| EncodeOptions::new(it));
        let codecs = catalog::CODECS
            .iter()
            .map(|codec| EncodeOptions { codec: Some(codec), ..EncodeOptions::new(format::LZC) });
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
