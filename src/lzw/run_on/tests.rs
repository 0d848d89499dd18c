use super::symbols::LEAST_RUN;
use super::*;
use crate::codec::Level;
use crate::codec::testing::round_trip;
use crate::lzw::recent::RESUME;
use crate::samples;
use crate::textbook::{lzw, run_on};

const A: (u32, u32) = (b'a' as u32, 0);
const B: (u32, u32) = (b'b' as u32, 0);

fn at_level(level: u8) -> RunOn {
    RunOn::new(&Settings { level: Level::new(level), ..Settings::default() })
}

fn textbook(input: &[u8], least_run: u32) -> Vec<(u32, u32)> {
    let steps = run_on::encode(input, &lzw::Settings::new(0..=255), least_run as usize).unwrap();
    steps.iter().map(|step| (step.code as u32, step.run.len() as u32)).collect()
}

/// Packs codes with their runs as if `newest` were the first one's newest code.
fn packed(sent: &[(u32, u32)], newest: u32) -> Vec<u8> {
    let (mut packed, mut batch) = (Vec::new(), Batch::default());
    (batch.codes, batch.runs) = sent.iter().copied().unzip();
    Part::FreshCodes.open(sent.len(), &mut packed);
    batch.pack(sent.len(), newest, &mut packed);
    packed
}

fn decoded(packed: &[u8], length: usize) -> Result<Vec<u8>, CodecError> {
    let mut block = vec![0; length];
    at_level(1).decode(packed, &mut block).map(|()| block)
}

#[test]
fn the_codes_and_runs_are_the_textbooks() {
    let (mut entries, mut batch) = (Entries::default(), Batch::default());
    for input in samples::assortment(12_000) {
        entries.reset(input.len());
        batch.resize(input.len());
        let progress = &mut Progress { next_code: FIRST_CODE, ..Progress::default() };
        let count =
            Strategy::Phrases.parse(&mut entries, &input, progress, &mut batch, input.len());
        let sent = batch.codes.iter().copied().zip(batch.runs.iter().copied());
        assert!(sent.take(count).eq(textbook(&input, LEAST_RUN)));
    }
}

#[test]
fn the_decoder_reads_the_textbooks_codes_and_runs() {
    for input in samples::assortment(12_000) {
        let (codes, runs): (Vec<_>, Vec<_>) = textbook(&input, 0).into_iter().unzip();
        let (mut phrases, mut output) = (Phrases::<true>::default(), vec![0; input.len()]);
        phrases.reset(FIRST_CODE as usize);
        assert_eq!(phrases.learn(&codes, &runs, &mut output), (codes.len(), Ok(())));
        assert!(output == input);
    }
}

#[test]
fn a_resume_code_takes_up_a_long_run_after_a_changed_byte() {
    let sent = [A, B, (b'c'.into(), 0), (256, 2), (b'X'.into(), 0), (RESUME, 2), (RESUME + 1, 2)];
    assert_eq!(decoded(&packed(&sent, 255), 14).unwrap(), b"abcabcaXcaXXXX");
}

#[test]
fn a_run_past_the_end_is_refused() {
    for (run, room) in [(1, 2), (400, 401), (1 << 25, 5000)] {
        let error = CodecError::LengthPastEnd { length: 2 + run as usize, room };
        assert_eq!(decoded(&packed(&[A, (256, run)], 255), 1 + room), Err(error));
    }
}

#[test]
fn a_code_that_has_nowhere_to_copy_from_is_refused() {
    let too_far = CodecError::DistanceTooFar { distance: 2, available: 1 };
    assert_eq!(decoded(&packed(&[A, (RESUME + 1, 2)], 255), 999), Err(too_far));
    let unknown = CodecError::UnknownCode { code: 257, last: 256 };
    assert_eq!(decoded(&packed(&[A, (257, 1)], 999), 999), Err(unknown));
    let before_oldest = decoded(&packed(&[A, (999, 1)], 999), 999);
    assert!(matches!(before_oldest, Err(CodecError::UnknownCode { last: 256, .. })));
}

#[test]
fn an_unknown_symbol_or_part_is_refused() {
    let out_of_range = |field, value| Err(CodecError::OutOfRange { field, value });
    assert_eq!(decoded(&[1, 0, 226], 9), out_of_range("a code's symbol", 226));
    assert_eq!(decoded(&[3], 9), out_of_range("a part's kind", 3));
    assert_eq!(decoded(&[6, 7, 7], 1), Err(CodecError::LengthPastEnd { length: 2, room: 1 }));
}

#[test]
fn noise_is_stored_but_what_follows_it_or_repeats_is_packed() {
    let (noise, text) = (samples::random(1, 400_000), samples::text(2, 200_000));
    let size = |block: &[u8]| round_trip(&mut at_level(3), block).len();
    assert!(size(&noise) < noise.len() + 500);
    assert!(size(&[&noise[..], &text].concat()) < noise.len() + size(&text) + 5000);
    assert!(size(&noise[..20_000].repeat(20)) < 21_000);
}

#[test]
fn blocks_that_end_around_a_full_dictionary_come_back() {
    let input = samples::mixed(1, 3000);
    for level in [1, 9] {
        let settings =
            Settings { level: Level::new(level), code_bits: Some(9), ..Settings::default() };
        let mut codec = RunOn::new(&settings);
        for length in 1..input.len() {
            round_trip(&mut codec, &input[..length]);
        }
    }
}

#[test]
fn higher_levels_pack_smaller() {
    let text = samples::text(1, 1 << 20);
    let sizes = [1, 3, 7, 9].map(|level| round_trip(&mut at_level(level), &text).len());
    assert!(sizes.is_sorted_by(|larger, smaller| larger > smaller), "{sizes:?}");
}
