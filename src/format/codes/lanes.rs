//! Compressing several strips at once on one core.
//!
//! In a photograph a phrase has two or three bytes, and the branch that ends it cannot be predicted.
//! Without the branch, each byte waits for the look-up before it. But other strips' look-ups do not,
//! so four are walked in step.
//!
//! The dictionary is cleared where libtiff clears it, so a strip is never larger than libtiff's:
//! when it is full, or when its ratio has not risen from one check to the next.

use super::Dialect;
use super::pack::Bits;
use super::trie::Trie;
use crate::cpu;

pub const LANES: usize = 4;
/// A check is due once this many more bytes have passed since a CLEAR than at the last check.
const CHECK_GAP: usize = 10_000;

/// Some input, and the stream that its codes are appended to.
pub struct Piece<'a> {
    pub input: &'a [u8],
    pub is_last: bool,
    pub bits: &'a mut Bits,
}

#[derive(Default)]
pub struct Lanes {
    tries: Vec<Trie>,
    codes: Vec<u32>,
}

impl Lanes {
    /// Takes up to [`LANES`] pieces, none of them empty.
    pub fn encode(&mut self, pieces: &mut [Piece], dialect: &Dialect) {
        self.tries.resize_with(self.tries.len().max(pieces.len()), Trie::default);
        let lanes = pieces.iter_mut().zip(&mut self.tries);
        let mut lanes = Vec::from_iter(lanes.map(|(piece, trie)| Lane::new(piece, trie, dialect)));
        loop {
            lanes.retain_mut(|lane| lane.attend(&mut self.codes));
            let Some(steps) = lanes.iter().map(Lane::free_steps).min() else { return };
            match &mut lanes[..] {
                [a] => walk([a], steps),
                [a, b] => walk([a, b], steps),
                [a, b, c] => walk([a, b, c], steps),
                [a, b, c, d] => walk([a, b, c, d], steps),
                _ => unreachable!("there are at most {LANES} lanes"),
            }
        }
    }
}

struct Lane<'a> {
    dialect: &'a Dialect,
    trie: &'a mut Trie,
    bits: &'a mut Bits,
    is_last: bool,
    rest: &'a [u8],
    /// The code of the bytes that have been taken but not sent.
    phrase: u16,
    /// Since the last CLEAR, and the width of that.
    taken: usize,
    clear_bits: usize,
    next_check: usize,
    last_ratio: usize,
}

fn walk<const N: usize>(mut lanes: [&mut Lane; N], steps: usize) {
    let (mut phrases, inputs) =
        (lanes.each_ref().map(|it| it.phrase), lanes.each_ref().map(|it| &it.rest[..steps]));
    Trie::walk(lanes.each_mut().map(|lane| &mut *lane.trie), &mut phrases, inputs);
    for (lane, phrase) in lanes.into_iter().zip(phrases) {
        (lane.phrase, lane.rest, lane.taken) = (phrase, &lane.rest[steps..], lane.taken + steps);
    }
}

impl<'a> Lane<'a> {
    fn new(piece: &'a mut Piece, trie: &'a mut Trie, dialect: &'a Dialect) -> Self {
        trie.reset(dialect.first_code(), dialect.room());
        Self {
            dialect,
            trie,
            bits: piece.bits,
            is_last: piece.is_last,
            rest: &piece.input[1..],
            phrase: piece.input[0].into(),
            taken: 1,
            clear_bits: dialect.bits_in(1),
            next_check: CHECK_GAP,
            last_ratio: 0,
        }
    }

    /// How far it can go before anything may need doing.
    fn free_steps(&self) -> usize {
        self.rest.len().min(self.trie.room()).min(self.next_check.saturating_sub(self.taken + 1))
    }

    /// Does what is due, and says whether any input is left.
    fn attend(&mut self, codes: &mut Vec<u32>) -> bool {
        while self.free_steps() == 0 {
            if self.trie.room() == 0 {
                self.clear(codes);
            } else if self.rest.is_empty() {
                let count = self.send(Some(self.phrase), codes);
                self.bits.put_ending(self.dialect, count, self.is_last);
                return false;
            } else if self.step_to_check() && self.has_stopped_gaining() {
                self.clear(codes);
            }
        }
        true
    }

    /// Takes one byte. A check is made where a phrase ends, unless the codes widen or run out there.
    fn step_to_check(&mut self) -> bool {
        let room = self.trie.room();
        walk([self], 1);
        (1..room).contains(&self.trie.room()) && !self.trie.next_code().is_power_of_two()
    }

    fn has_stopped_gaining(&mut self) -> bool {
        let ratio =
            (self.taken << 8) / (self.clear_bits + self.dialect.bits_in(self.trie.sent().len()));
        self.next_check = self.taken + CHECK_GAP;
        ratio <= std::mem::replace(&mut self.last_ratio, ratio)
    }

    fn clear(&mut self, codes: &mut Vec<u32>) {
        let count = self.send(None, codes);
        self.bits.put_clear(self.dialect, count);
        self.trie.reset(self.dialect.first_code(), self.dialect.room());
        (self.taken, self.last_ratio) = (0, 0);
        self.clear_bits = self.dialect.width_at(count).0 as usize;
    }

    /// Writes the codes since the last CLEAR, and returns their count.
    fn send(&mut self, last: Option<u16>, codes: &mut Vec<u32>) -> usize {
        codes.clear();
        cpu::tuned(
            #[inline(always)]
            || codes.extend(self.trie.sent()),
        );
        codes.extend(last.map(u32::from));
        self.bits.put_codes(self.dialect, 0, codes);
        codes.len()
    }
}
