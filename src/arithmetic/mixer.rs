//! Logistic mixing: many guesses at a bit's chance become one.
//!
//! Each guess is stretched to its log-odds, where confident guesses are large. A weighted sum of
//! those is squashed back to a chance, and each weight then moves the way that would have helped.

use wide::{bytemuck, i16x8, i32x4};

use super::range::{BitCoder, CHANCE_BITS};

/// Log-odds have eight fractional bits, and lie within this distance of 0.
const LIMIT: i32 = 2559;

/// The chance for each log-odds from `-LIMIT` on: 1 / (1 + e^-x).
static SQUASH: [u16; 2 * LIMIT as usize + 1] = {
    /// e^(-1/256), with 32 fractional bits.
    const STEP: u64 = 4_278_222_805;
    let (mut table, mut power, mut x) = ([0; _], 1_u64 << 32, 0);
    while x <= LIMIT as usize {
        let chance = (1 << (32 + CHANCE_BITS)) / ((1 << 32) + power);
        table[LIMIT as usize + x] = chance as u16;
        table[LIMIT as usize - x] = ((1 << CHANCE_BITS) - chance) as u16;
        (power, x) = ((power * STEP) >> 32, x + 1);
    }
    table
};

/// What a guess gives the mixer: its log-odds with ten fractional bits, and its distance from one
/// half.
type Inputs = [i16; 2];

const GUESS_BITS: u32 = 12;

static INPUTS: [Inputs; 1 << GUESS_BITS] = {
    let (mut table, mut guess, mut x) = ([[0; 2]; _], 0, 0);
    while guess < table.len() {
        while (SQUASH[x] as usize) < 16 * guess + 8 {
            x += 1;
        }
        table[guess] = [4 * (x as i16 - LIMIT as i16), 2 * guess as i16 - 4095];
        guess += 1;
    }
    table
};

/// A learnt chance that the next bit is 1.
#[derive(Clone, Copy)]
pub struct Guess(i32);

impl Guess {
    const BITS: u32 = 30;
    const COUNT_MASK: i32 = 255;
    /// Where the rate has fallen to 2^-7.
    const MOST_COUNTED: i32 = 126;
    pub const EVEN: Self = Self(1 << (Self::BITS - 1));

    pub fn from_counts([zeros, ones]: [u8; 2]) -> Self {
        let (zeros, ones) = (i32::from(zeros), i32::from(ones));
        Self((((3 * ones + 1) << 22) / (3 * (zeros + ones) + 2)) << (Self::BITS - 22))
    }

    /// Moves `2^-rate` of the way to `bit`.
    #[inline(always)]
    pub fn learn(&mut self, bit: bool, rate: u32) {
        self.0 += ((i32::from(bit) << Self::BITS) - i32::from(bit) - self.0) >> rate;
    }

    /// As [`learn`](Self::learn), but fast at first. The lowest bits count the bits seen.
    #[inline(always)]
    pub fn learn_counting(&mut self, bit: bool) {
        let count = self.0 & Self::COUNT_MASK;
        self.learn(bit, (count + 2).ilog2());
        self.0 = self.0 & !Self::COUNT_MASK | (count + 1).min(Self::MOST_COUNTED);
    }

    #[inline(always)]
    fn inputs(self) -> Inputs {
        INPUTS[(self.0 >> (Self::BITS - GUESS_BITS)) as usize % INPUTS.len()]
    }
}

/// In 1024ths. Anything from 16 to 32 does nearly as well.
const LEARNING_RATE: i32 = 20;

/// Their inputs fill two vectors.
const MAX_GUESSES: usize = 8;

/// A weight for each input, with 14 fractional bits.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Weights([i16x8; 2]);

impl Weights {
    pub const ZERO: Self = Self([i16x8::splat(0); 2]);

    /// Weights that make a little more than the mean of this many log-odds.
    pub fn even(guesses: usize) -> Self {
        Self(bytemuck::cast([[(18_000 / guesses) as i16, 0]; MAX_GUESSES]))
    }
}

/// Codes a bit by a mix of `guesses`, and trains the weights.
///
/// The weights are the sum of several sets, each picked by its own view of the situation. That does
/// most of what a second layer of mixers would, for the price of one.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "each index runs through several short arrays")]
pub fn code<const GUESSES: usize, const SETS: usize>(
    coder: &mut impl BitCoder,
    bit: bool,
    guesses: [Guess; GUESSES],
    sets: [&mut Weights; SETS],
) -> bool {
    let mut inputs = [0_u32; MAX_GUESSES];
    for index in 0..GUESSES {
        inputs[index] = bytemuck::cast(guesses[index].inputs());
    }
    let inputs: [i16x8; 2] = bytemuck::cast(inputs);
    let vectors = GUESSES.div_ceil(MAX_GUESSES / 2);
    let mut sums = i32x4::splat(0);
    for vector in 0..vectors {
        let mut weights = sets[0].0[vector];
        for set in 1..SETS {
            weights = weights.saturating_add(sets[set].0[vector]);
        }
        sums += weights.dot(inputs[vector]) >> 2;
    }
    let log_odds = (sums.reduce_add() >> 14).clamp(-LIMIT, LIMIT);
    let chance = i32::from(SQUASH[(log_odds + LIMIT) as usize]);
    let bit = coder.code(bit, chance as u32);

    // Half of each step is rounded, so that small steps do not all pull downwards.
    let error =
        i16x8::splat(((((i32::from(bit) << CHANCE_BITS) - chance) * LEARNING_RATE) >> 10) as i16);
    for vector in 0..vectors {
        let steps = (inputs[vector].mul_keep_high(error) + i16x8::splat(1)) >> 1;
        for set in 0..SETS {
            sets[set].0[vector] = sets[set].0[vector].saturating_add(steps);
        }
    }
    bit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_follow_the_logistic_function() {
        for (x, &chance) in (-LIMIT..).zip(&SQUASH) {
            let exact = 65_536.0 / (1.0 + (-f64::from(x) / 256.0).exp());
            assert!(chance > 0 && (f64::from(chance) - exact).abs() < 1.01, "{x}");
        }
        for (guess, [log_odds, _]) in (0..).zip(INPUTS) {
            let chance = (f64::from(guess) + 0.5) / 4096.0;
            let exact = (chance / (1.0 - chance)).ln();
            assert!((f64::from(log_odds) / 1024.0 - exact).abs() < 0.15, "{guess}");
        }
    }
}
