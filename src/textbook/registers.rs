//! Arithmetic coding in decimal registers of a fixed size.
//!
//! Once `low` and `high` agree on their first digit it can never change, so it is sent and shifted
//! out. If they close in on a boundary without agreeing (49.. and 50..), their second digits are
//! shifted out instead and held back: those turn out as 9s or as 0s when the first digit settles.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Error;
use super::source::Source;

pub struct Step {
    pub symbol: usize,
    /// Low and high, both inside the interval.
    pub narrowed: [u64; 2],
    pub sent: String,
    pub shifted: [u64; 2],
    /// The digits held back so far.
    pub held: usize,
}

pub struct Coder {
    boundaries: Vec<BigInt>,
    digits: u32,
    low: u64,
    high: u64,
    held: usize,
    /// The first digit of `low` when digits were last held back.
    lower_digit: u64,
    shifts: usize,
    pub steps: Vec<Step>,
}

impl Coder {
    /// Registers of 2 to 18 digits.
    pub fn new(source: &Source, digits: u32) -> Self {
        let (boundaries, high) = (source.boundaries(), 10u64.pow(digits) - 1);
        let steps = Vec::new();
        Coder { boundaries, digits, low: 0, high, held: 0, lower_digit: 0, shifts: 0, steps }
    }

    pub fn encode(&mut self, symbol: usize) -> Result<(), Error> {
        let [start, end] = [symbol, symbol + 1].map(|i| self.scale(&self.boundaries[i]));
        if start == end {
            let position = self.steps.len() + 1;
            return Err(Error::RegistersTooShort { position, digits: self.digits });
        }
        (self.low, self.high) = (self.low + start, self.low + end - 1);
        let narrowed = [self.low, self.high];
        let sent = self.renormalise();
        let shifted = [self.low, self.high];
        self.steps.push(Step { symbol, narrowed, sent, shifted, held: self.held });
        Ok(())
    }

    /// The last digits: `low`, rounded up to two digits. The interval is always wide enough.
    pub fn flush(&self) -> String {
        let two_digits = self.low.div_ceil(self.first_place() / 10);
        format!("{}{}", self.settle(two_digits / 10), two_digits % 10)
    }

    /// Retraces the encoder's steps, and keeps track of how far the code lies above `low`.
    pub fn decode(&mut self, code: &str, length: usize) -> Result<(), Error> {
        let mut code = code.bytes().map(|d| u64::from(d - b'0')).chain(std::iter::repeat(0));
        let mut shift_in = |value, count| code.by_ref().take(count).fold(value, |v, d| v * 10 + d);
        let mut above_low = shift_in(0, self.digits as usize);
        for _ in 0..length {
            let symbol = self.boundaries.partition_point(|b| self.scale(b) <= above_low) - 1;
            above_low -= self.scale(&self.boundaries[symbol]);
            let shifts_before = self.shifts;
            self.encode(symbol)?;
            above_low = shift_in(above_low, self.shifts - shifts_before);
        }
        Ok(())
    }

    /// How far above `low` a boundary between symbols falls, rounded down.
    fn scale(&self, boundary: &BigInt) -> u64 {
        let range = self.high - self.low + 1;
        let total = &self.boundaries[self.boundaries.len() - 1];
        (boundary * range / total).to_u64().unwrap_or(range)
    }

    fn first_place(&self) -> u64 {
        10u64.pow(self.digits - 1)
    }

    fn renormalise(&mut self) -> String {
        let (first, second) = (self.first_place(), self.first_place() / 10);
        let mut sent = String::new();
        loop {
            let (low, high) = (self.low, self.high);
            if low / first == high / first {
                sent += &self.settle(low / first);
                self.held = 0;
                (self.low, self.high) = (low % first * 10, high % first * 10 + 9);
            } else if low / second + 1 == high / second {
                self.lower_digit = low / first;
                self.held += 1;
                let without_second = |value| value / first * first + value % second * 10;
                (self.low, self.high) = (without_second(low), without_second(high) + 9);
            } else {
                return sent;
            }
            self.shifts += 1;
        }
    }

    /// A first digit, and the held digits that it decides.
    fn settle(&self, digit: u64) -> String {
        let held_digit = if digit == self.lower_digit { "9" } else { "0" };
        format!("{digit}{}", held_digit.repeat(self.held))
    }
}
