//! A memoryless source: each symbol has a fixed probability.
//!
//! Probabilities are kept as whole weights over one total, so sums and comparisons are exact and
//! need no reducing.

use std::collections::HashMap;
use std::hash::Hash;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::Fraction;

pub struct Source {
    pub weights: Vec<BigInt>,
    pub total: BigInt,
}

impl Source {
    pub fn new(weights: impl IntoIterator<Item = impl Into<BigInt>>) -> Self {
        let weights: Vec<BigInt> = weights.into_iter().map(Into::into).collect();
        Source { total: weights.iter().sum(), weights }
    }

    pub fn from_probabilities(probabilities: &[Fraction]) -> Self {
        let scale = common_denominator(probabilities);
        Self::new(probabilities.iter().map(|p| (p * &scale).to_integer()))
    }

    /// The fraction of the total that `weight` is.
    pub fn share(&self, weight: &BigInt) -> Fraction {
        Fraction::new(weight.clone(), self.total.clone())
    }

    /// H = sum of p log2(1/p), in bits per symbol. No code is shorter on average.
    pub fn entropy(&self) -> f64 {
        let probabilities = self.weights.iter().map(|weight| approximate(&self.share(weight)));
        probabilities.filter(|&p| p > 0.0).fold(0.0, |sum, p| sum - p * p.log2())
    }

    pub fn average_length(&self, words: &[String]) -> Fraction {
        self.share(&self.weights.iter().zip(words).map(|(weight, word)| weight * word.len()).sum())
    }

    /// The source whose symbols are blocks of `length` of these, in dictionary order.
    pub fn extended(&self, length: usize) -> Self {
        let mut blocks = vec![BigInt::one()];
        for _ in 0..length {
            blocks = blocks.iter().flat_map(|b| self.weights.iter().map(move |w| b * w)).collect();
        }
        Self::new(blocks)
    }

    /// Where each symbol's slice of the total starts, and last of all the total.
    pub fn boundaries(&self) -> Vec<BigInt> {
        let mut boundaries = vec![BigInt::ZERO];
        for (symbol, weight) in self.weights.iter().enumerate() {
            boundaries.push(&boundaries[symbol] + weight);
        }
        boundaries
    }
}

/// Each distinct item and how often it occurs, in order of first appearance.
pub fn count<S: Copy + Eq + Hash>(items: impl IntoIterator<Item = S>) -> Vec<(S, usize)> {
    let mut places = HashMap::new();
    let mut counts = Vec::new();
    for item in items {
        let place = *places.entry(item).or_insert_with(|| {
            counts.push((item, 0));
            counts.len() - 1
        });
        counts[place].1 += 1;
    }
    counts
}

pub fn common_denominator<'a>(fractions: impl IntoIterator<Item = &'a Fraction>) -> BigInt {
    fractions.into_iter().fold(BigInt::one(), |scale, p| (p * &scale).denom() * scale)
}

pub fn approximate(fraction: &Fraction) -> f64 {
    fraction.to_f64().unwrap_or(f64::NAN)
}
