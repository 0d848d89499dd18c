//! Lists of names, as `find` prints them or an editor saves them.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::walk::{Folders, walk};
use crate::text;

/// Millions of names, and it keeps `/dev/zero` from filling the memory.
const MAX_LIST_MIB: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    LineEnd,
    Nul,
}

/// The names in the file `list`, or on stdin for `-`. Empty ones are dropped.
pub fn read_list(list: &Path, separator: Separator) -> Result<Vec<PathBuf>> {
    ensure!(!list.is_dir(), "{}: is a folder, not a list of names", text::printable_path(list));
    let origin = walk(&[list.into()], Folders::Refuse).remove(0)?;
    let read = || {
        let (mut bytes, limit) = (Vec::new(), MAX_LIST_MIB << 20);
        origin.open()?.take(limit + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= limit, "a list of names may be {MAX_LIST_MIB} MiB at most");
        parse(&bytes, separator)
    };
    read().with_context(|| origin.name())
}

fn parse(bytes: &[u8], separator: Separator) -> Result<Vec<PathBuf>> {
    if separator == Separator::Nul {
        return paths(bytes.split(|&byte| byte == 0));
    }
    let is_marked = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    ensure!(
        is_marked || !bytes.contains(&0) || is_unmarked_utf16(bytes),
        "the list holds NUL bytes; --files0-from reads names that end in them"
    );
    if is_marked || bytes.contains(&0) {
        return paths(text::decode(bytes)?.lines().map(str::as_bytes));
    }
    // Names need not be UTF-8, so they are split as bytes.
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    paths(bytes.split(|&byte| byte == line_end).map(|it| it.strip_suffix(b"\r").unwrap_or(it)))
}

/// Most names are mostly ASCII, which puts a zero in most of UTF-16's pairs, always on one side.
/// A NUL-ended list looks the same only if its names are single letters.
fn is_unmarked_utf16(bytes: &[u8]) -> bool {
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    4 * zeros(0).abs_diff(zeros(1)) > bytes.len() && bytes.iter().any(|byte| b"\n\r".contains(byte))
}

fn paths<'a>(names: impl Iterator<Item = &'a [u8]>) -> Result<Vec<PathBuf>> {
    // In a list, `-` is a file like any other.
    let names = names.filter(|name| !name.is_empty());
    names.map(|name| path(if name == b"-" { b"./-" } else { name })).collect()
}

fn path(name: &[u8]) -> Result<PathBuf> {
    super::paths::path_from_bytes(name).context("a name is not UTF-8")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_reads_the_same_however_it_was_saved() {
        let expected = ["a b.txt", " é", "./-"].map(PathBuf::from);
        for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{feff}", "\r\n")] {
            let list = format!("{mark}a b.txt{end}{end} é{end}-");
            let utf16 = |unit: fn(u16) -> [u8; 2]| list.encode_utf16().flat_map(unit).collect();
            for bytes in [list.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                let bytes: Vec<u8> = bytes;
                assert_eq!(parse(&bytes, Separator::LineEnd).unwrap(), expected, "{bytes:?}");
            }
        }
    }

    #[test]
    fn nul_ended_names_are_taken_whole_and_only_on_request() {
        assert_eq!(parse(b"a\r\nb\0\0c", Separator::Nul).unwrap(), ["a\r\nb", "c"].map(Path::new));
        for list in ["a\0b\0", "./one\0./two\0"] {
            let error = parse(list.as_bytes(), Separator::LineEnd).unwrap_err();
            assert!(error.to_string().contains("--files0-from"));
        }
    }
}
