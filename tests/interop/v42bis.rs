//! V.42 bis streams built by hand. A byte's codeword is its value plus 3, and strings start at 259.

use crate::handmade::{Bits, unrepeating};
use crate::{assert_damaged, assert_decodes, compressed};

const V42BIS: &str = "-F v42bis";
const ETM: u32 = 0;
const FLUSH: u32 = 1;
const STEPUP: u32 = 2;
const ECM: u8 = 0;
const EID: u8 = 1;
const RESET: u8 = 2;
const A: u32 = b'a' as u32 + 3;
const B: u32 = b'b' as u32 + 3;

fn codewords(bits: Bits, width: u32, codes: &[u32]) -> Bits {
    codes.iter().fold(bits, |bits, &code| bits.low_first(code, width))
}

/// `plain`, which holds no escape character, and then 9-bit codewords.
fn switched(plain: &[u8], codes: &[u32]) -> Bits {
    codewords(Bits::default().bytes(plain).bytes(&[0, ECM]), 9, codes)
}

#[test]
fn the_escape_character_moves_on_by_51_each_time_it_is_in_the_data() {
    let (data, stream) = ([0, 0, 51, 7, 102], [0, EID, 0, 51, EID, 7, 102, EID]);
    assert_eq!(compressed(V42BIS, &data), stream);
    assert_decodes(V42BIS, &stream, &data);
    assert_decodes(V42BIS, &[], &[]);
}

#[test]
fn the_escape_character_moves_on_in_compressed_mode_too() {
    assert_decodes(V42BIS, &switched(b"", &[3, ETM]).bytes(&[0, 51, EID]).pack(), &[0, 0, 51]);
}

#[test]
fn strings_learned_in_one_mode_serve_in_the_other() {
    assert_decodes(V42BIS, &switched(b"abc", &[259, 260, FLUSH]).pack(), b"abcabbc");
    let stream = switched(b"", &[A, B, ETM]).bytes(b"abc").bytes(&[0, ECM]);
    assert_decodes(V42BIS, &codewords(stream, 9, &[261, FLUSH]).pack(), b"ababcabc");
}

#[test]
fn a_flush_skips_to_the_next_byte_and_keeps_the_dictionary() {
    let stream = codewords(switched(b"", &[A, FLUSH]).bytes(&[]), 9, &[B, 259, FLUSH]);
    assert_decodes(V42BIS, &stream.pack(), b"abab");
}

#[test]
fn a_stream_that_ends_on_a_byte_needs_no_flush() {
    assert_decodes(V42BIS, &switched(b"", &[A; 8]).pack(), b"aaaaaaaa");
}

#[test]
fn codewords_widen_at_each_stepup_as_far_as_the_dictionary_needs() {
    let ten = codewords(switched(b"", &[A, STEPUP]), 10, &[B, STEPUP]);
    let stream = codewords(ten, 11, &[259, FLUSH]).pack();
    assert_decodes(V42BIS, &stream, b"abab");
    assert_decodes("-F v42bis --codewords 1025", &stream, b"abab");
    assert_damaged("-F v42bis --codewords 1024", &stream, "--codewords");
}

#[test]
fn a_reset_forgets_the_strings_the_width_and_the_escape_character() {
    let used = codewords(switched(b"xyz", &[3, STEPUP]), 10, &[ETM]).bytes(&[51, RESET, 0, ECM]);
    assert_decodes(V42BIS, &codewords(used.clone(), 9, &[A, B, 259, FLUSH]).pack(), b"xyz\0abab");
    assert_damaged(V42BIS, &codewords(used, 9, &[259, FLUSH]).pack(), "code 259");
}

#[test]
fn the_newest_entry_cannot_be_used_at_once() {
    assert_damaged(V42BIS, &switched(b"", &[A, 259, FLUSH]).pack(), "code 259");
    // So "aaab" is cut as a, a, a, b, and the second string that it makes is "ab", not "aab".
    assert_decodes(V42BIS, &switched(b"aaab", &[260, FLUSH]).pack(), b"aaabab");
}

#[test]
fn no_string_grows_past_the_limit() {
    // Strings of 2 to 6 letters become 259 to 263, and then one of 7 would be 264.
    let codes = [A, A, 259, A, 260, A, 261, A, 262, A, 263, B, 264, FLUSH];
    let stream = switched(b"", &codes).pack();
    let run = "a".repeat(26);
    assert_decodes("-F v42bis --max-string 7", &stream, format!("{run}baaaaaab").as_bytes());
    assert_damaged(V42BIS, &stream, "code 264");
}

#[test]
fn a_full_dictionary_gives_up_its_oldest_leaf_but_no_string_with_children() {
    let flags = "-F v42bis --codewords 512";
    // "ab" is 259, "ba" 260 and "ab\x01" 261. Then every byte makes a leaf, up to 510.
    let filler: Vec<u8> =
        unrepeating(512)[1..].iter().copied().filter(|&byte| byte != 0 && byte != b'a').collect();
    let plain = [b"abab", &filler[..250]].concat();
    assert_decodes(flags, &switched(&plain, &[259, FLUSH]).pack(), &[&plain[..], b"ab"].concat());
    assert_damaged(flags, &switched(&plain, &[260, FLUSH]).pack(), "dropped");
    let reused = [&plain[..], b"bbabb"].concat();
    assert_decodes(flags, &switched(&plain, &[B, B, A, 260, FLUSH]).pack(), &reused);
}

#[test]
fn an_unknown_command_is_refused() {
    assert_damaged(V42BIS, b"abc\x00\x03", "at byte 3: the command");
}

#[test]
fn a_cut_inside_an_escape_sequence_or_a_codeword_is_refused() {
    assert_damaged(V42BIS, b"abc\0", "inside an escape sequence");
    assert_damaged(V42BIS, &switched(b"", &[A, B]).pack(), "inside a codeword");
}
