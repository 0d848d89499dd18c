//! TIFFs that are damaged, or that cannot be rewritten without loss.

use super::model::{Directory, PLAIN, SHAPES, Value, long, short, text};
use super::pixels::*;
use super::recoded;
use crate::common::folder::Folder;
use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, feed, lzc, stderr};

fn photo_with(tags: impl IntoIterator<Item = (u16, Value)>) -> Vec<u8> {
    let mut page = PHOTO.page(PLAIN);
    page.extend(tags);
    PLAIN.write(&[page])
}

#[track_caller]
fn assert_refused(file: &[u8], cause: &str) {
    let folder = Folder::with("a.tif", file);
    assert_exit(&folder.run("recode a.tif -o b.tif"), 1, cause);
    assert_exit(&folder.run("recode a.tif --in-place"), 1, cause);
    assert!(folder.names() == "a.tif" && folder.read("a.tif") == file);
}

#[track_caller]
fn assert_damaged(file: &[u8], cause: &str) {
    assert_refused(file, cause);
    assert_exit(&feed(&mut lzc("test"), file), 1, cause);
}

fn find(file: &[u8], bytes: &[u8]) -> usize {
    memchr::memmem::find(file, bytes).unwrap()
}

/// Puts `number` in the place of `mark`.
fn patched(mut file: Vec<u8>, mark: &[u8; 4], number: usize) -> Vec<u8> {
    let at = find(&file, mark);
    file[at..][..4].copy_from_slice(&(number as u32).to_le_bytes());
    file
}

fn mark() -> Value {
    long(u32::from_le_bytes(*b"MARK") as usize)
}

#[test]
fn directories_in_a_loop_are_an_error() {
    let mut file = photo_with([]);
    let (first, end) = (PLAIN.number(&file[4..8]) as usize, file.len());
    file.copy_within(4..8, end - 4);
    assert_damaged(&file, "loop");
    let file = photo_with([(330, mark())]);
    assert_damaged(&patched(file, b"MARK", first), "loop");
}

#[test]
fn offsets_past_the_end_or_overlapping_are_an_error() {
    let strips = |offsets: [u64; 3]| {
        let lengths = Value::Longs(vec![3360, 3360, 2730]);
        photo_with([
            (700, Value::Raw(1, vec![1; 9000])),
            (STRIPS, Value::Longs(offsets.into())),
            (279, lengths),
        ])
    };
    assert_damaged(&strips([8, 3368, 1 << 31]), "strip 3 of page 1 ends at byte");
    assert_damaged(&strips([8, 8, 8]), "overlap at byte 8");
    assert_damaged(&photo_with([(34665, long(1 << 30))]), "the directory at byte 1073741824 ends");
    assert_damaged(b"II*\0\x08\0\0\0\xff\xff", "page 1 ends at byte");
    assert_damaged(
        b"II+\0\x08\0\0\0\x10\0\0\0\0\0\0\0\xff\xff\xff\xff\xff\xff\xff\xff",
        "page 1 ends",
    );
    assert_damaged(b"MM\0*\0\0", "cut short");
}

#[test]
fn sizes_that_the_file_cannot_back_are_an_error() {
    let huge = [(257, long(1 << 31)), (ROWS_PER_STRIP, long(715_827_883)), (COMPRESSION, short(5))];
    assert_damaged(&photo_with(huge), "strip 1 of page 1 is damaged: its 3360 bytes cannot hold");
    assert_damaged(&photo_with([(257, long(u32::MAX as usize))]), "strips, but it has 3");
    assert_damaged(&photo_with([(256, long(u32::MAX as usize))]), "bytes in a row");
    assert_damaged(&photo_with([(256, long(0))]), "tag 256 of page 1 is damaged");
}

#[test]
fn the_damaged_strip_is_named() {
    let damaged = |packing, change: fn(&mut Vec<u8>)| {
        let mut page = packed(PHOTO.page(PLAIN), PLAIN, packing);
        change(&mut chunks(&mut page)[1]);
        PLAIN.write(&[PHOTO.page(PLAIN), page])
    };
    for packing in [Packing::None, Packing::Lzw, Packing::Deflate, Packing::PackBits] {
        assert_damaged(
            &damaged(packing, |chunk| chunk.truncate(500)),
            "strip 2 of page 2 is damaged",
        );
    }
    assert_damaged(&damaged(Packing::Lzw, |chunk| chunk[9..20].fill(255)), "not in the dictionary");
    assert_damaged(&damaged(Packing::Deflate, |chunk| *chunk.last_mut().unwrap() ^= 1), "Adler-32");
    let mut narrowed = packed(PHOTO.page(PLAIN), PLAIN, Packing::Lzw);
    narrowed.insert(256, long(69));
    assert_damaged(&PLAIN.write(&[narrowed]), "strip 1 of page 1 is damaged: it decodes to more");
}

#[test]
fn offsets_that_cannot_be_followed_are_refused_but_pass_the_test() {
    let ending = |file: Vec<u8>, bytes: &[u8]| [&file, bytes].concat();
    let private = photo_with([(65000, mark())]);
    let private = ending(patched(private.clone(), b"MARK", private.len()), b"private data");
    let stack = ending(photo_with([(270, text("ImageJ=1.54\nimages=2\n"))]), &[7; 70 * 45 * 3]);
    for (file, cause) in [
        (private, "tag 65000 of page 1 seems to point to data"),
        (stack, "a stack"),
        (photo_with([(34412, Value::Raw(1, vec![1; 20]))]), "Zeiss LSM"),
        (photo_with([(65000, Value::Raw(99, vec![1; 4]))]), "unknown type 99"),
        (photo_with([(COMPRESSION, short(6)), (513, long(8)), (514, long(9))]), "old-style JPEG"),
    ] {
        assert_refused(&file, cause);
        assert_exit(&feed(&mut lzc("test"), &file), 0, "");
    }
}

#[test]
fn a_maker_note_with_offsets_stays_where_it_is_or_is_refused() {
    let note = Value::Raw(7, b"\x01\0\x06\0\x02\0\x09\0\0\0MARK\0\0\0\0a camera\0".into());
    let exif = Directory::from([(37500, note)]);
    let with_note = |tag| {
        let file =
            photo_with([(tag, Value::Directories(vec![exif.clone()])), (250, text("before it"))]);
        patched(file.clone(), b"MARK", find(&file, b"a camera"))
    };
    let before_the_strips = with_note(251);
    assert_eq!(
        find(&recoded("", &before_the_strips), b"a camera"),
        find(&before_the_strips, b"a camera")
    );
    assert_refused(&with_note(34665), "maker note");
}

#[test]
fn a_mutated_file_is_recoded_faithfully_or_refused() {
    let (rng, folder) = (&mut Rng(5), Folder::new());
    for number in 0..800 {
        let shape = SHAPES[number % 4];
        let picture = Picture { width: 5, height: 4, step: 2, is_planar: number % 3 == 0, ..PHOTO };
        let packing =
            [Packing::None, Packing::Lzw, Packing::Deflate, Packing::PackBits, Packing::OldLzw]
                [number % 5];
        let mut page = packed(picture.page(shape), shape, packing);
        page.insert(330, Value::Directories(vec![page.clone()]));
        folder.write(format!("in/{number}.tif"), &samples::mutated(rng, &shape.write(&[page])));
    }
    let messages = stderr(&folder.run("recode -r --verify in --output-dir out"));
    assert!(!messages.contains("verification") && !messages.contains("bug in lzc"), "{messages}");
    assert!(messages.contains("is damaged") && folder.names().contains("out/in/"));
}
