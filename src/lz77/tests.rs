//! What the catalog's tests of every codec leave out: sections, filters, far matches and named errors.

use super::bitstream::{self, SECTION};
use super::parse::PRICED_TOGETHER;
use super::sequence::Sequence;
use super::*;
use crate::codec::testing::round_trip;
use crate::codec::{Filter, Level};
use crate::cpu;
use crate::samples::{self, Rng};

fn with_filter(filter: Option<Filter>) -> Lz77 {
    Lz77::new(&Settings { filter, ..Settings::default() })
}

fn long() -> Lz77 {
    Lz77::new(&Settings { long: true, ..Settings::default() })
}

/// Decodes `size` bytes from a section with one match after "ab".
fn decoded(length: u32, distance: u32, size: usize) -> Result<Vec<u8>, CodecError> {
    let (bytes, sequences) = (b"ab".repeat(500), [Sequence { run: 2, length, distance }]);
    // No far matches, and no filter.
    let mut packed = vec![0, 0];
    let section = &bytes[..2 + length as usize];
    bitstream::Encoder::default().encode(section, &sequences, &effort::CLOSE, &mut packed);
    let mut block = vec![0; size];
    with_filter(None).decode(&packed, &mut block).map(|()| block)
}

#[test]
fn a_match_may_overlap_itself() {
    assert_eq!(decoded(5, 2, 7).unwrap(), b"abababa");
    assert_eq!(decoded(998, 2, 1000).unwrap(), b"ab".repeat(500));
}

#[test]
fn a_distance_before_the_start_is_an_error() {
    for size in [7, 99] {
        assert_eq!(
            decoded(5, 3, size),
            Err(CodecError::DistanceTooFar { distance: 3, available: 2 })
        );
    }
}

#[test]
fn a_length_past_the_end_is_an_error() {
    assert_eq!(decoded(500, 1, 99), Err(CodecError::LengthPastEnd { length: 502, room: 99 }));
}

#[test]
fn a_long_match_may_start_in_the_last_bytes_of_a_priced_part() {
    let noise = samples::random(1, PRICED_TOGETHER);
    for level in [7, 8] {
        let mut codec = Lz77::new(&Settings { level: Level::new(level), ..Settings::default() });
        for before_end in 0..5 {
            round_trip(&mut codec, &[&noise[before_end..], &noise[100..400]].concat());
        }
    }
}

#[test]
fn every_level_matches_across_sections_and_gives_the_same_bytes_on_every_path() {
    let first =
        [samples::random(1, 3000), samples::mixed(2, 30_000), vec![0; 2 * SECTION]].concat();
    let block = [&first[..], &first[..3000]].concat();
    for level in Level::all() {
        let new = || Lz77::new(&Settings { level: Some(level), ..Settings::default() });
        let packed = round_trip(&mut new(), &block);
        assert!(packed.len() < round_trip(&mut new(), &first).len() + 500, "{level:?}");
        assert!(cpu::portable(|| round_trip(&mut new(), &block)) == packed, "{level:?}");
    }
}

#[test]
fn every_filter_is_undone_at_every_length_and_on_every_path() {
    let mut rng = Rng(1);
    // Opcodes among each other's operands.
    let tricky = [0xe8, 0xe8, 0x8b, 0x05, 0xff, 0xff, 0x00, 0x00, 0x94, 0x3d];
    let data = Vec::from_iter((0..SECTION + 3000).map(|_| tricky[rng.below(tricky.len())]));
    let more = [Filter::Arm64 { skip: 3 }, Filter::Planes { width: 32, differences: 0x8000_0005 }];
    for filter in FILTERS.map(|(_, filter)| filter).into_iter().chain(more) {
        let mut codec = Lz77::new(&Settings {
            filter: Some(filter),
            level: Level::new(1),
            ..Settings::default()
        });
        for length in (1..70).chain(2048..2060).chain([data.len()]) {
            let packed = round_trip(&mut codec, &data[..length]);
            assert!(
                cpu::portable(|| round_trip(&mut codec, &data[..length])) == packed,
                "{filter:?}"
            );
        }
    }
}

/// The size with the filters that are chosen, as a share of that with none.
fn kept(block: &[u8]) -> f64 {
    let [chosen, none] =
        [None, Some(Filter::None)].map(|it| round_trip(&mut with_filter(it), block).len());
    chosen as f64 / none as f64
}

#[test]
fn programs_and_numbers_get_a_filter_unasked() {
    for size in [20_000, SECTION + 50_000] {
        assert!(kept(&samples::x86_calls(1, size)) < 0.9);
        assert!(kept(&samples::arm64_calls(2, size)[1..]) < 0.9);
        for width in [1, 2, 3, 4, 8] {
            assert!(kept(&samples::rising(3, width, size)[5..]) < 0.8, "{width}");
        }
    }
}

#[test]
fn no_filter_is_chosen_that_would_spoil_repeats() {
    let blocks = [
        samples::x86_calls(1, 200_003).repeat(3),
        samples::rising(2, 4, 100_001).repeat(6),
        samples::rising(3, 2, 30_001).repeat(4),
        samples::text(4, 2 * SECTION),
    ];
    for (index, block) in blocks.iter().enumerate() {
        assert!(kept(block) <= 1.0, "{index}");
    }
}

#[test]
fn far_matches_find_a_copy_whatever_its_filter() {
    let original = [samples::x86_calls(1, 300_001), samples::rising(2, 2, 300_000)].concat();
    let twice = [&original[..], &samples::text(3, 777), &original].concat();
    let packed = round_trip(&mut long(), &twice);
    assert!(packed.len() < round_trip(&mut long(), &original).len() * 51 / 50);
    assert!(cpu::portable(|| round_trip(&mut long(), &twice)) == packed);
}

#[test]
fn far_matches_may_fill_several_lists() {
    let count = bitstream::Reader::MOST + 10;
    let matches = vec![Sequence { run: 1, length: 3, distance: 1 }; count];
    let (mut packed, mut block) = (Vec::new(), vec![0; 3 * count]);
    far::write(&matches, &effort::CLOSE, &mut packed);
    block.extend((0..count).map(|index| index as u8));
    far::restore(&mut bitstream::Reader::default(), &mut &packed[..], &mut block, 3 * count)
        .unwrap();
    assert!(block == Vec::from_iter((0..4 * count).map(|index| (index / 4) as u8)));
}

#[test]
fn long_blocks_come_back_and_their_damage_shows_nothing_of_the_buffer() {
    let (mut rng, mut codec) = (Rng(2), long());
    samples::assortment(20_000).iter().for_each(|block| drop(round_trip(&mut codec, block)));
    let block = samples::mixed(3, 3000).repeat(4);
    let packed = round_trip(&mut codec, &block);
    for _ in 0..2000 {
        let damaged = samples::mutated(&mut rng, &packed);
        let [first, second] = [0, 0xff].map(|stale| {
            let mut block = vec![stale; block.len()];
            codec.decode(&damaged, &mut block).ok().map(|()| block)
        });
        assert!(first == second);
    }
}
