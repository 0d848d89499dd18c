//! The levels, held against the entropy of sources whose entropy is known.

use super::*;
use crate::codec::testing::round_trip;
use crate::samples::{self, Rng};

fn codec(level: u8) -> Arithmetic {
    Arithmetic::new(&Settings { level: Level::new(level), ..Settings::default() })
}

fn bits_per_byte(level: u8, block: &[u8]) -> f64 {
    8.0 * round_trip(&mut codec(level), block).len() as f64 / block.len() as f64
}

fn order_0_entropy(block: &[u8]) -> f64 {
    let mut shares = [0.0; 256];
    block.iter().for_each(|&byte| shares[usize::from(byte)] += 1.0 / block.len() as f64);
    shares.iter().filter(|&&share| share > 0.0).map(|share| -share * f64::log2(*share)).sum()
}

#[test]
fn order_0_is_within_a_hundredth_of_the_entropy() {
    let letters = samples::random(2, 300_000).iter().map(|byte| b'a' + byte % 26).collect();
    for block in [samples::text(1, 300_000), letters, samples::two_letters(3, 300_000)] {
        let excess = bits_per_byte(1, &block) / order_0_entropy(&block) - 1.0;
        assert!(excess.abs() < 0.01, "{excess}");
    }
}

#[test]
fn skewed_data_takes_far_under_one_bit_a_byte() {
    let mut rng = Rng(1);
    let block: Vec<u8> = (0..200_000).map(|_| b"ab"[usize::from(rng.below(100) == 0)]).collect();
    // The source has 0.081 bits a byte.
    assert!(bits_per_byte(1, &block) < 0.085);
    for level in 2..=9 {
        assert!(bits_per_byte(level, &block) < 0.1, "level {level}");
        assert!(bits_per_byte(level, &[0; 100_000]) < 0.01, "level {level}");
    }
}

#[test]
fn each_order_sees_exactly_that_far_back() {
    for order in [1, 2] {
        // One of eight letters: a coin says whether it is one or two on from an earlier one.
        let (mut rng, mut block) = (Rng(1), vec![0; order]);
        for index in 0..100_000 {
            block.push((block[index] + 1 + rng.below(2) as u8) % 8);
        }
        assert!(bits_per_byte(order as u8, &block) > 2.95);
        assert!((0.99..1.05).contains(&bits_per_byte(order as u8 + 1, &block)));
    }
}

#[test]
fn higher_levels_make_text_smaller() {
    let text = samples::text(1, 100_000);
    let rates = [1, 2, 3, 4, 5, 9].map(|level| bits_per_byte(level, &text));
    assert!(rates.is_sorted_by(|lower, higher| lower > higher), "{rates:?}");
}

#[test]
fn a_distant_repeat_costs_next_to_nothing() {
    let twice = samples::random(1, 30_000).repeat(2);
    for level in 4..=9 {
        assert!(bits_per_byte(level, &twice) < 4.15, "level {level}");
    }
}

#[test]
fn a_cut_extra_bytes_and_an_unknown_level_are_errors() {
    let block = samples::text(1, 500);
    for level in [1, 9] {
        let packed = round_trip(&mut codec(level), &block);
        let error = |packed: &[u8]| codec(3).decode(packed, &mut [0; 500]).unwrap_err();
        assert_eq!(error(&packed[..packed.len() / 2]), CodecError::Truncated);
        assert_eq!(error(&[&packed[..], &[0]].concat()), CodecError::LeftOver);
        assert_eq!(error(&[10]), CodecError::OutOfRange { field: "the level", value: 10 });
    }
}
