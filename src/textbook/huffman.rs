//! Huffman's algorithm: merge the two lightest nodes until one is left.
//!
//! The two rarest symbols can always be siblings at the bottom of an optimal tree, so joining them
//! leaves the same problem with one symbol fewer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

/// Which of two nodes of equal weight is merged first. Either way the code is optimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ties {
    /// Keeps the lengths closest together.
    #[default]
    Oldest,
    Newest,
}

/// Nodes are numbered as they are made: the leaves in the order given, then one for each merge.
pub struct Tree<W> {
    pub weights: Vec<W>,
    /// The two nodes that each merge joined, the lighter first.
    pub merges: Vec<[usize; 2]>,
}

impl<W: Clone + Ord + Add<Output = W>> Tree<W> {
    pub fn new(leaves: &[W], ties: Ties) -> Self {
        let entry = |(weight, node): (W, usize)| {
            let turn = if ties == Ties::Oldest { node } else { usize::MAX - node };
            Reverse((weight, turn, node))
        };
        let mut tree = Tree { weights: leaves.to_vec(), merges: Vec::new() };
        let mut queue: BinaryHeap<_> = leaves.iter().cloned().zip(0..).map(entry).collect();
        while let (Some(Reverse(first)), Some(Reverse(second))) = (queue.pop(), queue.pop()) {
            let weight = first.0 + second.0;
            queue.push(entry((weight.clone(), tree.weights.len())));
            tree.weights.push(weight);
            tree.merges.push([first.2, second.2]);
        }
        tree
    }

    pub fn leaves(&self) -> usize {
        self.weights.len() - self.merges.len()
    }

    /// The nodes that wait before the given merge, lightest first: the order they will leave in.
    pub fn queue(&self, merge: usize) -> impl Iterator<Item = usize> {
        let made = self.leaves() + merge;
        self.merges[merge..].iter().flatten().copied().filter(move |&node| node < made)
    }

    /// Each leaf's path from the root, with 0 for the lighter side. A lone symbol still takes one bit.
    pub fn code_words(&self) -> Vec<String> {
        if self.merges.is_empty() {
            return vec!["0".to_owned(); self.leaves()];
        }
        let mut words = vec![String::new(); self.weights.len()];
        for (merge, children) in self.merges.iter().enumerate().rev() {
            for (bit, &child) in children.iter().enumerate() {
                words[child] = format!("{}{bit}", words[self.leaves() + merge]);
            }
        }
        words.truncate(self.leaves());
        words
    }
}

/// Optimal code lengths, with no upper limit. A symbol that never occurs gets 0.
pub fn code_lengths(counts: &[u64]) -> Vec<u32> {
    let occurring: Vec<usize> = (0..counts.len()).filter(|&symbol| counts[symbol] > 0).collect();
    let weights: Vec<u128> = occurring.iter().map(|&symbol| counts[symbol].into()).collect();
    let mut lengths = vec![0; counts.len()];
    for (symbol, word) in occurring.into_iter().zip(Tree::new(&weights, Ties::Oldest).code_words())
    {
        lengths[symbol] = word.len() as u32;
    }
    lengths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Rng;

    /// The least cost over every way of dividing a set of symbols in two.
    fn cheapest(counts: &[u64], set: usize) -> u64 {
        let weight: u64 = (0..counts.len()).filter(|i| set >> i & 1 == 1).map(|i| counts[i]).sum();
        let parts = (1..set).filter(|part| part & set == *part);
        let costs = parts.map(|part| cheapest(counts, part) + cheapest(counts, set ^ part));
        costs.min().map_or(0, |cost| cost + weight)
    }

    #[test]
    fn no_tree_is_cheaper() {
        let mut rng = Rng(1);
        for _ in 0..100 {
            let counts: Vec<u64> = (0..2 + rng.below(5)).map(|_| 1 + rng.next() % 20).collect();
            let lengths = code_lengths(&counts);
            let cost: u64 = counts.iter().zip(lengths).map(|(n, bits)| n * u64::from(bits)).sum();
            assert_eq!(cost, cheapest(&counts, (1 << counts.len()) - 1), "{counts:?}");
        }
    }

    #[test]
    fn absent_symbols_take_no_bits_and_a_lone_one_takes_one() {
        assert_eq!(code_lengths(&[0, 7, 0]), [0, 1, 0]);
        assert_eq!(code_lengths(&[0, 0]), [0, 0]);
    }
}
