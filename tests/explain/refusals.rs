//! Bad input gets a message that names the cause, and nothing on stdout.

use crate::common::assert_exit;
use crate::run;

#[track_caller]
fn assert_refused(line: &str, stdin: &[u8], message: &str) {
    let output = run(line, stdin);
    assert_exit(&output, 1, message);
    assert!(output.stdout.is_empty(), "{line}");
}

#[test]
fn a_stray_symbol_or_an_impossible_code_is_named_with_its_position() {
    for (line, message) in [
        ("lzw abxa --alphabet ab", "'x' at position 3"),
        ("lzw --decode '0 5' --alphabet ab", "code 5 at position 2"),
        ("lzw --decode '84 x'", "'x' at position 2"),
        ("lzw --decode-bits 010101000101", "9-bit code that starts at position 9"),
        ("lzw --decode-bits 11111111 --width escape", "escape at position 1 is impossible"),
        ("lzw --run-on --decode '84 82+1'", "code 82 at position 2 is a single symbol"),
        ("lzw --run-on --decode '84 256+x'", "'256+x' at position 2"),
        ("lzw --run-on --decode '84 256' --runs 0", "each of 2 codes, and has 1"),
        ("lzw --run-on --alphabet a --decode-bits 0100", "position 2 needs a run"),
        ("adaptive-huffman --alphabet ab --decode 000", "position 2 are impossible"),
        ("adaptive-huffman --decode 0110000100", "starts at position 9"),
        ("code a=0 b=1 --encode 'a x'", "'x' at position 2"),
        ("lz77 --decode '(0,0,a) (2,1,b)'", "position 2 is impossible: its offset is 2"),
        ("lz77 --decode '(0,0,a) (1,4,b)' --lookahead 4", "position 2 is impossible: its length"),
        ("lz77 --decode '(0,0,a) (1,b)'", "position 2 is not a token"),
        ("lzss --decode 'a (0,2)'", "position 2 is impossible"),
        ("lz78 --decode '(0,a) (2,b)'", "position 2 is impossible: it names entry 2"),
        ("digram abc --dictionary 'a b'", "position 3"),
        ("digram --dictionary 'a b c' --decode 0011", "no code word matches at position 3"),
        ("rle --decode ab!", "flag at position 3"),
        ("rle --decode !4", "count at position 1"),
        ("huffman abx --probs 'a=1 b=1'", "'x' at position 3"),
        ("huffman aabc --decode 012", "'2' at position 3"),
        ("arithmetic abx --probs 'a=1 b=1'", "'x' at position 3"),
        ("arithmetic a --probs 'a=1 b=9999' --digits 2", "position 1 is too improbable"),
        ("code 0 10 11 --decode 0101", "ends inside the code word that starts at position 4"),
        ("code 0 12", "word 2, '12', is not made of digits in base 2"),
    ] {
        assert_refused(line, b"", message);
    }
}

#[test]
fn probabilities_that_are_plainly_off_are_refused_with_their_sum() {
    for (line, message) in [
        ("huffman --probs '0.5 0.4'", "sum to 0.9, not 1"),
        ("huffman --probs '1/2 1/4 1/8 1/16 1/32 1/64'", "sum to 63/64"),
        ("huffman --probs '0 0'", "sum to 0"),
        ("huffman --probs 'a=1,000 b=500'", "thousands separator"),
        ("huffman --probs '-0.5 1.5'", "'-0.5' is negative"),
        ("huffman --probs '0.5 x 0.5'", "'x' is not a number"),
        ("huffman --probs 0,5,0,5", "decimal commas"),
        ("huffman --probs 'a=0.5 a=0.5'", "'a' is listed twice"),
        ("huffman --probs 'a=0.5 0.5'", "give every value one name"),
        ("markov '0.9 0.5; 0.1 0.5'", "row 1: the probabilities sum to 1.4"),
        ("markov '0.9 0.5; 0.1 0.5'", "transpose"),
        ("markov '0.5 0.5; 1'", "not square"),
        ("markov '0 1; 1 0' --start '1 0 0'", "the 2 states"),
        ("code 0 10 11 --probs '1 1'", "3 words, but 2 probabilities"),
        ("code a=0 b=1 --probs 'a=1 c=1'", "'b' has no probability"),
        ("code --lengths '1 1 2'", "Kraft sum is 1.25"),
        ("arithmetic --probs '1 1' --decode 01", "--length"),
        ("huffman --decode 01", "needs --probs"),
        ("lzw", "the text is empty"),
    ] {
        assert_refused(line, b"", message);
    }
    assert_refused("lzw --file -", b"caf\xe9", "stdin: line 1 is not UTF-8");
    assert_refused("huffman --probs-file -", b"a,0.5\nb,0.5x", "line 2: '0.5x'");
}

#[test]
fn a_faulty_first_row_does_not_pass_for_the_header() {
    for (table, message) in [
        ("symbol,count\na,about 5\nb,1\nc,1", "line 2: 'about 5'"),
        ("symbol,count\na,\nb,1\nc,1", "line 2: 'a'"),
        ("a,NaN\nb,1\nc,1", "line 1: 'NaN'"),
        ("a,#DIV/0!\nb,1\nc,1", "line 1: '#DIV/0!'"),
    ] {
        assert_refused("huffman --probs-file -", table.as_bytes(), message);
        assert_refused("code --file -", table.as_bytes(), &message[..7]);
    }
}

#[test]
fn sizes_that_would_explode_are_refused_with_the_limit() {
    for (line, message) in [
        ("huffman --probs '0.9 0.1' --extend 30", "the limit is 4096"),
        ("huffman a --extend 4000000000", "the limit is 4096"),
        ("lzw --run-on --decode '84 256+4000000000'", "limit of 40000"),
        ("arithmetic ab --all 13", "the limit is 4096"),
        ("rle --decode a!99999999999999999999999", "limit of 10000"),
        ("lz77 --decode '(0,0,a) (1,18446744073709551615,b)'", "limit of 10000"),
        ("lz77 --decode '(0,0,a) (1,99999999999999999999999,b)'", "limit of 10000"),
        ("arithmetic ab --decode 1 --length 9000", "limit of 200"),
        ("markov '0 1; 1 0' --start S1 --steps 1000000000", "limit of 1000"),
        ("code --lengths 4000000000", "from 1 to 32"),
    ] {
        assert_refused(line, b"", message);
    }
    assert_refused("lzw", &vec![b'a'; 1 << 20], "10000 symbols");
    assert_refused("huffman", &[b'a'; 10_001], "the limit is 10000");
    assert_refused("markov", "1 1\n".repeat(33).as_bytes(), "limit of 32");
    let ever_longer: String = (0..1000).map(|code| format!("{code} ")).collect();
    assert_refused("lzw --alphabet a --decode", ever_longer.as_bytes(), "limit of 40000");
}
