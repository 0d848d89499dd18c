//! Turning bytes into codes, and choosing when to clear the dictionary.

use super::Dialect;
use super::lanes::{Lanes, Piece};
use super::pack::Bits;
use super::search::Search;
use crate::codec::Level;
use crate::lzw::Dictionary;

/// How many codes pass between two looks at a full dictionary's ratio.
const CHECK_GAP: usize = 2048;
/// It is cleared when its ratio has fallen from its best by one part in this many.
const TOLERANCE: u64 = 256;
/// It is also cleared when a fresh one does better. Trying that this seldom costs 3% of the time.
const CHECKS_PER_TRIAL: usize = 16;

#[derive(Default)]
pub struct Encoder {
    dictionary: Dictionary,
    /// Shows what a fresh start would achieve.
    trial: Dictionary,
    lanes: Lanes,
    search: Option<Search>,
}

impl Encoder {
    /// For GIF and TIFF, whose highest levels search.
    pub fn for_images(level: Option<Level>) -> Self {
        const ATTEMPTS: [&[usize]; 9] = [&[], &[], &[], &[], &[], &[], &[1], &[1, 4], &[1, 4, 16]];
        let attempts = level.map(|level| level.pick(&ATTEMPTS)).filter(|it| !it.is_empty());
        Self { search: attempts.map(Search::new), ..Self::default() }
    }

    /// Appends the codes of one piece of a stream, which come after a CLEAR and end with another,
    /// or with the end of the stream.
    pub fn encode(&mut self, input: &[u8], dialect: &Dialect, is_last: bool, bits: &mut Bits) {
        let count = match &mut self.search {
            Some(search) => search.encode(input, dialect, bits),
            None => self.stretches(input, dialect, bits),
        };
        bits.put_ending(dialect, count, is_last);
    }

    /// The same for up to [`LANES`](super::LANES) pieces of TIFF strips, none of them empty.
    pub fn encode_strips(&mut self, pieces: &mut [Piece], dialect: &Dialect) {
        if self.search.is_none() {
            return self.lanes.encode(pieces, dialect);
        }
        pieces
            .iter_mut()
            .for_each(|piece| self.encode(piece.input, dialect, piece.is_last, piece.bits));
    }

    /// Appends stretches with CLEARs between them, and returns how many codes the last one has.
    fn stretches(&mut self, mut input: &[u8], dialect: &Dialect, bits: &mut Bits) -> usize {
        loop {
            let count = self.stretch(&mut input, dialect, bits);
            if input.is_empty() {
                return count;
            }
            bits.put_clear(dialect, count);
        }
    }

    /// Encodes with one dictionary for as long as that pays, and returns how many codes it sent.
    fn stretch(&mut self, input: &mut &[u8], dialect: &Dialect, bits: &mut Bits) -> usize {
        // Readers of images and of 9-bit `.Z` disagree on what follows a full dictionary, so for
        // them it is cleared just before.
        let may_fill = dialect.is_unix() && dialect.max_bits > 9;
        let end_code = dialect.first_code() + dialect.room() as u32;
        self.dictionary.reset(dialect.first_code()..end_code, input.len());
        let (bytes_before, bits_before) = (input.len(), bits.length());
        let (mut codes, mut count, mut best) = ([0; CHECK_GAP], 0, 0);
        while !input.is_empty() && (may_fill || self.dictionary.room() > 0) {
            let (room, before) = (self.dictionary.room(), *input);
            let wanted = if room == 0 { CHECK_GAP } else { room.min(CHECK_GAP) };
            let sent = self.dictionary.parse(input, &mut codes[..wanted]);
            bits.put_codes(dialect, count, sent);
            count += sent.len();
            if room == 0 {
                let overall = ratio(bytes_before - input.len(), bits.length() - bits_before);
                best = overall.max(best);
                let recent =
                    ratio(before.len() - input.len(), sent.len() * dialect.max_bits as usize);
                let is_trial_due = (count / CHECK_GAP).is_multiple_of(CHECKS_PER_TRIAL);
                if overall < best - best / TOLERANCE
                    || is_trial_due && self.fresh_ratio(before) > recent
                {
                    break;
                }
            }
        }
        count
    }

    /// A dictionary that was learnt from noise never falls from its best, however poor that is.
    fn fresh_ratio(&mut self, input: &[u8]) -> u64 {
        /// The mean width of a dictionary's first codes, rounded up.
        const WIDTH: usize = 11;
        let (mut rest, mut codes) = (input, [0; CHECK_GAP]);
        self.trial.reset(256..256 + CHECK_GAP as u32, input.len());
        let count = self.trial.parse(&mut rest, &mut codes).len();
        ratio(input.len() - rest.len(), count * WIDTH)
    }
}

/// Bytes per bit, in fixed point.
fn ratio(bytes: usize, bits: usize) -> u64 {
    ((bytes as u64) << 20) / bits as u64
}
