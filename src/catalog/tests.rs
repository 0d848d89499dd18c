//! What every codec in the catalog must do. A new row is covered with no change here.

use super::*;
use crate::codec::{CodecError, Level, MAX_BLOCK_SIZE};
use crate::cpu;
use crate::samples::{self, Rng};

/// Visits each codec at its default and at every level, with a name for messages.
fn for_each_setting(mut visit: impl FnMut(&Entry, &Settings, &str)) {
    for entry in writers() {
        for level in Level::all().map(Some).chain([None]) {
            let settings = Settings { level, ..Settings::default() };
            visit(entry, &settings, &format!("{} ({}) at {level:?}", entry.name, entry.id));
        }
    }
}

fn encoded(codec: &mut dyn Codec, block: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    codec.encode(block, &mut packed);
    packed
}

/// Decodes into a buffer that is full of `stale`.
fn decoded(
    codec: &mut dyn Codec,
    packed: &[u8],
    length: usize,
    stale: u8,
) -> Result<Vec<u8>, CodecError> {
    let mut block = vec![stale; length];
    codec.decode(packed, &mut block).map(|()| block)
}

/// A decoder is never told the settings.
fn decoder(entry: &Entry) -> Box<dyn Codec> {
    (entry.new)(&Settings::default())
}

fn assert_round_trips(size: usize) {
    let blocks = samples::assortment(size);
    for_each_setting(|entry, settings, name| {
        let (mut encoder, mut decoder) = ((entry.new)(settings), decoder(entry));
        for (index, block) in blocks.iter().enumerate() {
            let packed = encoded(&mut *encoder, block);
            let result = decoded(&mut *decoder, &packed, block.len(), 0xa5);
            assert!(result.as_ref() == Ok(block), "{name}, sample {index}: {:?}", result.err());
        }
    });
}

#[test]
fn names_and_ids_are_unique_and_block_sizes_allowed() {
    for_each_setting(|entry, settings, name| {
        assert!(
            std::ptr::eq(by_name(entry.name).unwrap(), entry) || entry.id == PLAIN_LZW.id,
            "{name}"
        );
        assert!(std::ptr::eq(by_id(entry.id).unwrap(), entry), "{name}");
        assert!((1..32).contains(&entry.id), "{name}");
        assert!((1..=MAX_BLOCK_SIZE).contains(&(entry.block_size)(settings)), "{name}");
    });
}

#[test]
fn every_kind_of_block_comes_back_at_every_level() {
    assert_round_trips(10_000);
}

#[test]
#[ignore = "long"]
fn large_blocks_come_back_at_every_level() {
    assert_round_trips(600_000);
}

#[test]
fn a_block_owes_nothing_to_earlier_blocks() {
    let blocks = [samples::mixed(1, 9000), samples::text(2, 300), samples::mixed(1, 12_000)];
    for_each_setting(|entry, settings, name| {
        let mut used = (entry.new)(settings);
        for block in blocks.iter().chain(&blocks[..1]) {
            let fresh = encoded(&mut *(entry.new)(settings), block);
            assert!(encoded(&mut *used, block) == fresh, "{name}");
            assert!(decoded(&mut *used, &fresh, block.len(), 0).as_ref() == Ok(block), "{name}");
        }
    });
}

#[test]
fn encoding_appends_to_what_is_there() {
    let block = samples::mixed(1, 3000);
    for_each_setting(|entry, settings, name| {
        let (mut codec, mut packed) = ((entry.new)(settings), vec![0xff; 13]);
        codec.encode(&block, &mut packed);
        assert!(packed == [vec![0xff; 13], encoded(&mut *codec, &block)].concat(), "{name}");
    });
}

#[test]
fn damaged_blocks_neither_panic_nor_show_what_the_buffer_held() {
    let mut rng = Rng(1);
    for_each_setting(|entry, settings, name| {
        let (mut encoder, mut decoder) = ((entry.new)(settings), decoder(entry));
        for _ in 0..6 {
            let block = samples::mixed(rng.next(), 1 + rng.below(2000));
            let packed = encoded(&mut *encoder, &block);
            for _ in 0..15 {
                let damaged = samples::mutated(&mut rng, &packed);
                let length = [block.len(), block.len(), 1 + rng.below(2500)][rng.below(3)];
                let [first, second] =
                    [0, 0xff].map(|stale| decoded(&mut *decoder, &damaged, length, stale).ok());
                assert!(first == second, "{name}");
            }
            let after_damage = decoded(&mut *decoder, &packed, block.len(), 0xff);
            assert!(after_damage == Ok(block), "{name}");
        }
    });
}

#[test]
fn no_bytes_at_all_are_an_error() {
    for entry in writers() {
        assert!(decoded(&mut *decoder(entry), &[], 1000, 0).is_err(), "{}", entry.name);
    }
}

#[test]
fn the_portable_path_gives_the_same_bytes() {
    let block = samples::mixed(6, 40_000);
    for_each_setting(|entry, settings, name| {
        let tuned = encoded(&mut *(entry.new)(settings), &block);
        cpu::portable(|| {
            assert!(encoded(&mut *(entry.new)(settings), &block) == tuned, "{name}");
            let result = decoded(&mut *decoder(entry), &tuned, block.len(), 0);
            assert!(result.as_ref() == Ok(&block), "{name}");
        });
    });
}
