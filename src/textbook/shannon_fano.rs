//! Shannon-Fano coding: sort by weight, cut where the halves weigh most alike, and repeat.
//!
//! It works from the root down, where Huffman works from the leaves up. A cut that is best now can
//! be bad later, so the code is not always optimal.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_traits::Signed;

pub struct Split {
    /// The bits that all these symbols have so far.
    pub prefix: String,
    /// The symbols that get a 0 next, and those that get a 1.
    pub halves: [Vec<usize>; 2],
}

/// The code words, and the splits that made them. A lone symbol still takes one bit.
pub fn build(weights: &[BigInt]) -> (Vec<String>, Vec<Split>) {
    let mut sorted: Vec<usize> = (0..weights.len()).collect();
    sorted.sort_by_key(|&symbol| Reverse(&weights[symbol]));
    let mut words = vec![String::new(); weights.len()];
    let mut splits = Vec::new();
    let mut groups = vec![(String::new(), sorted.as_slice())];
    while let Some((prefix, group)) = groups.pop() {
        if let Some(cut) = most_even_cut(group, weights) {
            let (zeros, ones) = group.split_at(cut);
            groups.extend([(format!("{prefix}1"), ones), (format!("{prefix}0"), zeros)]);
            splits.push(Split { prefix, halves: [zeros.to_vec(), ones.to_vec()] });
        } else if let &[symbol] = group {
            words[symbol] = if prefix.is_empty() { "0".into() } else { prefix };
        }
    }
    (words, splits)
}

/// Of two cuts that are equally even, the earlier.
fn most_even_cut(group: &[usize], weights: &[BigInt]) -> Option<usize> {
    let mut difference: BigInt = group.iter().map(|&symbol| &weights[symbol]).sum();
    let cuts = (1..group.len()).map(|cut| {
        difference -= &weights[group[cut - 1]] * 2;
        (difference.abs(), cut)
    });
    cuts.min().map(|(_, cut)| cut)
}
