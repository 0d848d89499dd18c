//! DEFLATE streams (RFC 1951) that ordinary encoders never write, and one for each way to be wrong.

use crate::common::samples;
use crate::gzip::{PLAIN_HEADER, member, read_by_flate2};
use crate::handmade::Bits;
use crate::{assert_damaged, assert_decodes, assert_same};

const END: usize = 256;
/// The symbol of a match of three bytes.
const THREE: usize = 257;
const A: usize = b'a' as usize;
const LENGTH_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// The length of each symbol's code.
struct Code(Vec<u32>);

impl Code {
    fn of(size: usize, used: &[(usize, u32)]) -> Self {
        let mut lengths = vec![0; size];
        used.iter().for_each(|&(symbol, length)| lengths[symbol] = length);
        Self(lengths)
    }

    fn fixed() -> Self {
        Self([vec![8; 144], vec![9; 112], vec![7; 24], vec![8; 8]].concat())
    }

    /// A complete code for all 19 symbols of the code lengths.
    fn for_lengths() -> Self {
        Self([vec![4; 13], vec![5; 6]].concat())
    }

    /// A canonical code is the share of the code space that the codes before it take.
    fn send(&self, bits: Bits, symbols: &[usize]) -> Bits {
        symbols.iter().fold(bits, |bits, &symbol| {
            let length = self.0[symbol];
            let before = self
                .0
                .iter()
                .enumerate()
                .filter(|&(other, &its)| its > 0 && (its, other) < (length, symbol));
            bits.high_first(before.map(|(_, its)| 1 << (length - its)).sum(), length)
        })
    }
}

fn last_block(before: Bits, kind: u32) -> Bits {
    before.low_first(1, 1).low_first(kind, 2)
}

fn stored(before: Bits, data: &[u8]) -> Bits {
    let length = data.len() as u32;
    before.low_first(0, 3).bytes(&[]).low_first(length, 16).low_first(!length, 16).bytes(data)
}

fn fixed(before: Bits, symbols: &[usize]) -> Bits {
    Code::fixed().send(last_block(before, 1), symbols)
}

/// A dynamic block, up to where its code lengths begin.
fn counts(literals: usize, distances: usize, length_code: &Code) -> Bits {
    let bits = last_block(Bits::default(), 2).low_first(literals as u32 - 257, 5);
    let bits = bits.low_first(distances as u32 - 1, 5).low_first(19 - 4, 4);
    LENGTH_ORDER.iter().fold(bits, |bits, &symbol| bits.low_first(length_code.0[symbol], 3))
}

/// A dynamic block, up to where its data begins.
fn dynamic(literals: &Code, distances: &Code) -> Bits {
    let lengths: Vec<_> =
        literals.0.iter().chain(&distances.0).map(|&length| length as usize).collect();
    let code = Code::for_lengths();
    code.send(counts(literals.0.len(), distances.0.len(), &code), &lengths)
}

#[track_caller]
fn assert_inflates(bits: Bits, data: &[u8]) {
    let file = member(&PLAIN_HEADER, &bits.pack(), data);
    assert_same(&read_by_flate2(&file).unwrap(), data, "the test's own stream, by flate2");
    assert_decodes("", &file, data);
}

/// The second time with much input to follow, so that a decoder's fast loop meets the fault too.
#[track_caller]
fn assert_refused(bits: Bits, cause: &str) {
    for padding in [0, 1000] {
        assert_damaged(
            "",
            &member(&PLAIN_HEADER, &bits.clone().bytes(&vec![0; padding]).pack(), b""),
            cause,
        );
    }
}

#[test]
fn blocks_may_be_empty_or_as_long_as_their_field_allows() {
    let data = samples::random(1, 65535);
    let empty_fixed = Code::fixed().send(stored(Bits::default(), b"").low_first(0b010, 3), &[END]);
    assert_inflates(fixed(stored(empty_fixed, &data), &[END]), &data);
}

#[test]
fn the_longest_match_has_two_spellings_and_may_reach_back_32768_bytes() {
    let data = samples::random(2, 32768);
    let farthest = |bits: Bits| bits.high_first(29, 5).low_first(8191, 13);
    let bits = farthest(fixed(stored(Bits::default(), &data), &[285]));
    let bits = farthest(Code::fixed().send(bits, &[284]).low_first(31, 5));
    assert_inflates(Code::fixed().send(bits, &[END]), &[&data[..], &data[..2 * 258]].concat());
}

#[test]
fn a_block_may_have_one_distance_code_or_none() {
    let literals = Code::of(258, &[(A, 1), (END, 2), (THREE, 2)]);
    assert_inflates(literals.send(dynamic(&literals, &Code(vec![0])), &[A, A, END]), b"aa");
    let copy = literals.send(dynamic(&literals, &Code(vec![1])), &[A, THREE]).low_first(0, 1);
    assert_inflates(literals.send(copy, &[END]), b"aaaa");
}

#[test]
fn a_block_may_have_no_code_but_its_end() {
    let literals = Code::of(257, &[(END, 1)]);
    assert_inflates(literals.send(dynamic(&literals, &Code(vec![0])), &[END]), b"");
}

#[test]
fn codes_may_be_15_bits_long() {
    let letters = (0..14).map(|index| (A + index, index as u32 + 1));
    let literals = Code::of(258, &letters.chain([(END, 15), (THREE, 15)]).collect::<Vec<_>>());
    let distances = Code([15].into_iter().chain((1..=15).rev()).collect());
    let symbols: Vec<_> = (A..A + 14).chain([THREE]).collect();
    let line = |bits, _| distances.send(literals.send(bits, &symbols), &[1]);
    let bits = (0..100).fold(dynamic(&literals, &distances), line);
    assert_inflates(literals.send(bits, &[END]), &b"abcdefghijklmnmnm".repeat(100));
}

#[test]
fn a_repeated_length_may_run_from_the_literals_into_the_distances() {
    let (code, literals) = (Code::for_lengths(), Code::of(258, &[(0, 1), (END, 2), (THREE, 2)]));
    let lengths = [vec![1], vec![0; 255], vec![2, 16]].concat();
    let bits = code.send(counts(258, 4, &code), &lengths).low_first(5 - 3, 2);
    let copy = literals.send(bits, &[0, THREE]).high_first(0, 2);
    assert_inflates(literals.send(copy, &[END]), &[0; 4]);
}

#[test]
fn block_type_3_is_refused() {
    assert_refused(last_block(Bits::default(), 3), "type 3");
}

#[test]
fn a_stored_length_must_match_its_complement() {
    assert_refused(last_block(Bits::default(), 0).bytes(&[1, 0, 0, 0, b'a']), "stored");
}

#[test]
fn a_match_may_not_reach_before_the_start_of_its_member() {
    let bits = fixed(Bits::default(), &[A, THREE]).high_first(1, 5);
    assert_refused(bits.clone(), "reaches back 2 bytes");
    let first = member(&PLAIN_HEADER, &fixed(Bits::default(), &[A, END]).pack(), b"a");
    let second = member(&PLAIN_HEADER, &Code::fixed().send(bits, &[END]).pack(), b"aaaa");
    assert_damaged("", &[first, second].concat(), "reaches back 2 bytes");
}

#[test]
fn symbols_that_have_a_code_but_no_meaning_are_refused() {
    for symbol in [286, 287] {
        assert_refused(
            fixed(Bits::default(), &[A, symbol]).high_first(0, 5),
            "no literal or length",
        );
    }
    for symbol in [30, 31] {
        assert_refused(fixed(Bits::default(), &[A, THREE]).high_first(symbol, 5), "distance");
    }
}

#[test]
fn a_distance_code_that_the_block_lacks_is_refused() {
    let literals = Code::of(258, &[(A, 1), (END, 2), (THREE, 2)]);
    for length in [0, 1] {
        let bits = literals.send(dynamic(&literals, &Code(vec![length])), &[A, THREE]);
        assert_refused(bits.low_first(1, 1), "distance");
    }
}

#[test]
fn a_code_with_too_many_or_too_few_words_is_refused() {
    let good = || Code::of(257, &[(A, 1), (END, 1)]);
    for (lengths, cause) in [([1, 1, 1], "over-subscribed"), ([2, 2, 2], "incomplete")] {
        let bad = |size, symbols: [usize; 3]| {
            Code::of(size, &[0, 1, 2].map(|n| (symbols[n], lengths[n])))
        };
        assert_refused(dynamic(&bad(257, [0, A, END]), &Code(vec![0])), cause);
        assert_refused(dynamic(&good(), &bad(3, [0, 1, 2])), cause);
        assert_refused(counts(257, 1, &bad(19, [0, 1, 2])), cause);
    }
}

#[test]
fn a_block_with_no_end_code_is_refused() {
    assert_refused(dynamic(&Code::of(257, &[(0, 1), (A, 1)]), &Code(vec![0])), "end");
}

#[test]
fn more_code_lengths_than_symbols_are_refused() {
    let literals = |size| Code::of(size, &[(A, 1), (END, 1)]);
    assert_refused(dynamic(&literals(287), &Code(vec![0])), "too many symbols");
    assert_refused(dynamic(&literals(257), &Code(vec![0; 31])), "too many symbols");
}

#[test]
fn a_repeat_with_nothing_before_it_or_past_the_end_is_refused() {
    let code = Code::for_lengths();
    assert_refused(code.send(counts(257, 1, &code), &[16]).low_first(0, 2), "repeat");
    let many_zeros = |bits| code.send(bits, &[18]).low_first(127, 7);
    assert_refused(many_zeros(many_zeros(counts(257, 1, &code))), "passes the end");
}
