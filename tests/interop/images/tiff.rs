//! Nothing but the compression changes.

use std::io::Cursor;

use super::model::{Directory, PLAIN, SHAPES, Shape, Value, long, short, text};
use super::pixels::*;
use super::recoded;
use crate::common::samples::{self, Rng};
use crate::common::{assert_exit, feed, lzc};

const PACKINGS: [Packing; 5] =
    [Packing::None, Packing::Lzw, Packing::OldLzw, Packing::Deflate, Packing::PackBits];
const COMPRESSIONS: [(&str, usize); 3] = [("lzw", 5), ("deflate", 8), ("none", 1)];

fn with(mut page: Directory, tag: u16, value: Value) -> Directory {
    page.insert(tag, value);
    page
}

/// Asserts that `file` holds the uncompressed `pages`, and returns them as it stores them.
#[track_caller]
fn assert_holds(file: &[u8], shape: Shape, pages: &[Directory]) -> Vec<Directory> {
    assert_eq!(Shape::of(file), shape);
    let found = shape.read(file);
    assert_eq!(found.len(), pages.len());
    for (index, (found, page)) in found.iter().zip(pages).enumerate() {
        let found = unpacked(found.clone(), shape);
        assert!(found.keys().eq(page.keys()), "page {index}: {:?}", found.keys());
        found
            .iter()
            .for_each(|(tag, value)| assert!(*value == page[tag], "page {index}, tag {tag}"));
    }
    found
}

/// A page of any kind, as it is and as it is stored.
fn any_page(rng: &mut Rng, shape: Shape) -> (Directory, Directory) {
    let bits = [1, 2, 4, 8, 8, 8, 12, 16, 16, 24, 32, 32, 64][rng.below(13)];
    let is_tiled = rng.below(3) == 0;
    let picture = Picture {
        width: 1 + rng.below(90),
        height: 1 + rng.below(50),
        bits,
        samples: 1 + rng.below(6),
        is_float: bits >= 16 && rng.below(2) == 0,
        is_planar: rng.below(3) == 0,
        is_tiled,
        step: if is_tiled { 16 << rng.below(2) } else { 1 + rng.below(60) },
    };
    let page = with(picture.page(shape), FILL_ORDER, short(1 + rng.below(2)));
    let packing = PACKINGS[rng.below(PACKINGS.len())];
    let predictor = match rng.below(3) {
        _ if matches!(packing, Packing::None | Packing::PackBits) => 1,
        1 if matches!(bits, 8 | 16 | 32 | 64) => 2,
        2 if picture.is_float => 3,
        _ => 1,
    };
    (page.clone(), packed(with(page, PREDICTOR, short(predictor)), shape, packing))
}

#[test]
fn pages_of_every_layout_depth_and_compression_keep_their_pixels() {
    let rng = &mut Rng(7);
    for shape in SHAPES {
        let (pages, stored): (Vec<_>, Vec<_>) = (0..60).map(|_| any_page(rng, shape)).unzip();
        let file = shape.write(&stored);
        for (name, value) in COMPRESSIONS {
            let found =
                assert_holds(&recoded(&format!("--compression {name}"), &file), shape, &pages);
            assert!(found.iter().all(|page| number(page, COMPRESSION) == Some(value)));
        }
        for flags in ["--predictor none", "--predictor horizontal", "--predictor float -7"] {
            assert_holds(&recoded(flags, &file), shape, &pages);
        }
        assert!(recoded("-T1", &file) == recoded("-T5", &file));
    }
}

#[test]
fn the_tiff_crate_reads_what_we_write() {
    let pixels = |file| {
        format!(
            "{:?}",
            ::tiff::decoder::Decoder::new(Cursor::new(file)).unwrap().read_image().unwrap()
        )
    };
    let floats = Picture { bits: 32, samples: 1, is_float: true, ..PHOTO };
    for picture in [PHOTO, Picture { bits: 16, is_tiled: true, ..PHOTO }, floats] {
        for shape in SHAPES {
            let file = shape.write(&[picture.page(shape)]);
            assert!(pixels(recoded("", &file)) == pixels(file), "{picture:?}, {shape:?}");
        }
    }
}

#[test]
fn the_predictor_is_the_one_that_pays() {
    let photo = Picture { width: 300, height: 300, ..PHOTO };
    let mut words = photo.page(PLAIN);
    chunks(&mut words).iter_mut().for_each(|chunk| *chunk = samples::two_letters(1, chunk.len()));
    let floats = Picture { bits: 32, is_float: true, ..photo }.page(PLAIN);
    let mut blank_margin = photo.page(PLAIN);
    chunks(&mut blank_margin)[..7].iter_mut().for_each(|chunk| chunk.fill(255));
    let file = PLAIN.write(&[photo.page(PLAIN), words, floats, blank_margin]);
    let predictors =
        PLAIN.read(&recoded("", &file)).into_iter().map(|page| number(&page, PREDICTOR));
    assert_eq!(Vec::from_iter(predictors), [Some(2), None, Some(3), Some(2)]);
    assert_exit(&feed(&mut lzc("recode --predictor float"), &file), 0, "page 1 gets no predictor");
}

#[test]
fn every_tag_survives_in_every_directory() {
    for shape in SHAPES {
        let odd_tags =
            (1..=18).filter(|kind| !matches!(kind, 3 | 4 | 13..=16 | 18)).flat_map(|kind| {
                [8, 48].map(|size| {
                    (60000 + 100 * kind + size, Value::Raw(kind, samples::random(3, size.into())))
                })
            });
        let inner = Directory::from([(1, text("R98")), (2, Value::Raw(7, b"0100".into()))]);
        let note = Value::Raw(7, samples::text(1, 301));
        let exif =
            Directory::from([(37500, note), (40965, Value::Directories(vec![inner.clone()]))]);
        let small = Picture { width: 9, ..PHOTO }.page(shape);
        let mut page = PHOTO.page(shape);
        page.extend(odd_tags.chain([
            (315, text("somebody")),
            (330, Value::Directories(vec![small.clone(), small])),
            (513, Value::Chunks(vec![b"\xff\xd8 thumbnail".into()])),
            (34665, Value::Directories(vec![exif])),
            (34675, Value::Raw(7, samples::random(4, 200_001))),
            (34853, Value::Directories(vec![inner.clone()])),
            (65000, Value::Directories(vec![inner])),
            (65001, Value::Longs(vec![42, 1000, 4_000_000_000])),
            (65002, Value::Raw(2, Vec::new())),
        ]));
        let pages = [page, PHOTO.page(shape)];
        let found = assert_holds(&recoded("", &shape.write(&pages)), shape, &pages);
        let Value::Directories(images) = &found[0][&330] else { panic!("no sub-images") };
        assert_eq!(number(&images[1], COMPRESSION), Some(5));
    }
}

#[test]
fn a_page_in_another_compression_is_copied_with_a_notice() {
    let mut jpeg = with(PHOTO.page(PLAIN), COMPRESSION, short(7));
    chunks(&mut jpeg)[1] = samples::random(1, 2_500_000);
    let pages = [PHOTO.page(PLAIN), with(jpeg, 347, Value::Raw(7, b"the tables".into()))];
    let output = feed(&mut lzc("recode --verify"), &PLAIN.write(&pages));
    assert_exit(&output, 0, "page 2 is copied as it is: its compression is jpeg");
    assert_holds(&output.stdout, PLAIN, &pages);
    assert_exit(&feed(&mut lzc("test"), &output.stdout), 0, "page 2 is not checked");
}

#[test]
fn absent_tiles_stay_absent() {
    let mut page = Picture { is_tiled: true, ..PHOTO }.page(PLAIN);
    chunks(&mut page).iter_mut().step_by(2).for_each(Vec::clear);
    assert_holds(&recoded("", &PLAIN.write(&[page.clone()])), PLAIN, &[page]);
}

#[test]
fn subsampled_colour_is_kept() {
    let mut page = Picture { height: 21, ..PHOTO }.page(PLAIN);
    page.extend([(262, short(6)), (530, Value::Shorts(vec![4, 2]))]);
    *chunks(&mut page) = [8, 3].map(|rows| samples::text(1, rows * 18 * 10)).into();
    assert_holds(&recoded("", &PLAIN.write(&[page.clone()])), PLAIN, &[page]);
}

#[test]
fn a_last_strip_of_full_height_loses_only_its_padding() {
    let mut padded = Picture { height: 48, ..PHOTO }.page(PLAIN);
    let stored = with(packed(padded.clone(), PLAIN, Packing::Lzw), 257, long(45));
    chunks(&mut padded)[2].truncate(13 * 210);
    assert_holds(&recoded("", &PLAIN.write(&[stored])), PLAIN, &[with(padded, 257, long(45))]);
}

#[test]
fn large_strips_are_cut() {
    let one = Picture { width: 3001, height: 2900, samples: 1, step: 2900, ..PHOTO };
    let planes = Picture { samples: 2, is_planar: true, step: 2800, ..one };
    for (picture, packing, rows) in [(one, Packing::Lzw, 349), (planes, Packing::None, 280)] {
        let mut page = picture.page(PLAIN);
        let file = recoded("", &PLAIN.write(&[packed(page.clone(), PLAIN, packing)]));
        let all = chunks(&mut page).concat();
        *chunks(&mut page) = all
            .chunks(3001 * 2900)
            .flat_map(|plane| plane.chunks(3001 * rows))
            .map(Vec::from)
            .collect();
        assert_holds(&file, PLAIN, &[with(page, ROWS_PER_STRIP, long(rows))]);
    }
}

#[test]
fn a_large_tile_stays_one_stream() {
    let picture = Picture { samples: 1, is_tiled: true, step: 2912, ..PHOTO };
    let page = with(picture.page(PLAIN), FILL_ORDER, short(2));
    let mut file = PLAIN.write(&[packed(page.clone(), PLAIN, Packing::None)]);
    for name in ["deflate -1", "lzw", "none"] {
        file = recoded(&format!("--compression {name}"), &file);
        assert_holds(&file, PLAIN, std::slice::from_ref(&page));
    }
}

#[test]
fn bytes_that_no_tag_points_to_are_kept() {
    let file = [PLAIN.write(&[PHOTO.page(PLAIN)]), b"a signature at the end".into()].concat();
    let once = recoded("", &file);
    assert!(once.ends_with(b"a signature at the end"));
    assert!(recoded("", &once) == once);
}

#[test]
fn the_highest_levels_are_smaller() {
    let page = Picture { width: 300, height: 200, step: 200, ..PHOTO }.page(PLAIN);
    let file = PLAIN.write(std::slice::from_ref(&page));
    let [usual, best] = ["", "-9"].map(|level| recoded(level, &file));
    assert!(best.len() < usual.len());
    assert_holds(&best, PLAIN, &[page]);
}
