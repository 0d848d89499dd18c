//! Optimal code lengths under a length limit.
//!
//! Huffman's algorithm comes first: on sorted counts it needs two queues and no heap. Only when its
//! tree is too deep does package-merge (Larmore and Hirschberg) find the best tree that is not.

use std::hint::select_unpredictable;

use super::{MAX_BITS, MAX_SYMBOLS};

/// Heavier than any real node. It ends each queue, so that no loop asks whether a queue is empty.
const SENTINEL: u32 = u32::MAX;

/// Sets `lengths` to those of a cheapest prefix code for `counts` with no word over `limit` bits.
///
/// Unused symbols get length 0. The code is always complete: if fewer than two symbols are used,
/// unused ones fill the gap. The counts must sum to less than 2^28.
pub fn optimal_lengths(counts: &[u32], limit: u32, lengths: &mut [u8]) {
    set_lengths(counts, limit, lengths, |weights| {
        huffman(weights, limit).unwrap_or_else(|| package_merge(weights, limit))
    });
}

/// As [`optimal_lengths`], in half the time, for a code that may cost a thousandth more. Rare symbols
/// are taken to be commoner than they are, until Huffman's tree is no deeper than `limit`.
pub fn quick_lengths(counts: &[u32], limit: u32, lengths: &mut [u8]) {
    set_lengths(counts, limit, lengths, |weights| {
        let (real, mut floor) = (weights.len() - 1, (counts.iter().sum::<u32>() * 5 / 4) >> limit);
        loop {
            weights[..real].iter_mut().for_each(|weight| *weight = floor.max(*weight));
            match huffman(weights, limit) {
                Some(reach) => return reach,
                None => floor += floor / 2 + 1,
            }
        }
    });
}

/// `shape` is given the weights in rising order, and then [`SENTINEL`].
fn set_lengths(
    counts: &[u32],
    limit: u32,
    lengths: &mut [u8],
    shape: impl FnOnce(&mut [u32]) -> Reach,
) {
    let mut leaves = [0; MAX_SYMBOLS + 1];
    let mut used = 0;
    for (symbol, &count) in counts.iter().enumerate() {
        leaves[used] = u64::from(count) << 16 | symbol as u64;
        used += usize::from(count > 0);
    }
    let leaves = &mut leaves[..used];
    lengths.fill(0);
    if used < 2 {
        let only = leaves.first().map_or(0, |&leaf| usize::from(leaf as u16));
        lengths[only] = 1;
        lengths[usize::from(only == 0)] = 1;
        return;
    }
    debug_assert!(limit <= MAX_BITS && used <= 1 << limit);
    leaves.sort_unstable();
    let mut weights = [SENTINEL; MAX_SYMBOLS + 1];
    for (weight, leaf) in weights.iter_mut().zip(&*leaves) {
        *weight = (leaf >> 16) as u32;
    }
    let reach = shape(&mut weights[..=used]);
    for length in 1..=limit as usize {
        for &leaf in &leaves[reach[length + 1]..reach[length]] {
            lengths[usize::from(leaf as u16)] = length as u8;
        }
    }
}

/// For each depth, how many leaves lie that deep or deeper. They are always the lightest.
type Reach = [usize; MAX_BITS as usize + 2];

/// Merges the two lightest nodes until one is left. `None` if the tree is deeper than `limit`.
fn huffman(weights: &[u32], limit: u32) -> Option<Reach> {
    let leaf_count = weights.len() - 1;
    // Merged nodes are made in order of weight, so they form the second queue.
    let mut merged = [SENTINEL; MAX_SYMBOLS];
    let mut leaves_taken = [0; MAX_SYMBOLS];
    let (mut leaf, mut node) = (0, 0);
    for made in 0..leaf_count - 1 {
        let mut weight = 0;
        for _ in 0..2 {
            let take_leaf = weights[leaf] <= merged[node];
            weight += weights[leaf].min(merged[node]);
            leaf += usize::from(take_leaf);
            node += usize::from(!take_leaf);
        }
        merged[made] = weight;
        leaves_taken[made + 1] = leaf as u16;
    }
    // The first `parents` merged nodes are those at one depth or deeper, and own all below it.
    let mut reach = Reach::default();
    let mut parents = leaf_count - 1;
    for leaves in &mut reach[1..=limit as usize] {
        *leaves = usize::from(leaves_taken[parents]);
        parents = 2 * parents - *leaves;
    }
    (parents == 0).then_some(reach)
}

/// Each depth has a sorted list of the leaves and of packages, which are pairs from the list one
/// deeper. The cheapest `2n - 2` items of the top list, unpacked, hold each leaf once for each bit
/// of its code.
fn package_merge(weights: &[u32], limit: u32) -> Reach {
    let pair_count = weights.len() - 2;
    // For each depth and each number of pairs from the front of its list: the leaves among them.
    let mut leaves_taken = [[0_u16; MAX_SYMBOLS]; MAX_BITS as usize + 1];
    let (mut packages, mut pairs) = (&mut [SENTINEL; MAX_SYMBOLS], &mut [SENTINEL; MAX_SYMBOLS]);
    // A list starts as the one below it did, for as long as the packages are the same.
    let mut settled = 0;
    for depth in (1..=limit as usize).rev() {
        if depth < limit as usize {
            leaves_taken[depth] = leaves_taken[depth + 1];
            pairs[..settled].copy_from_slice(&packages[..settled]);
        }
        let taken = &mut leaves_taken[depth];
        let mut leaf = usize::from(taken[settled]);
        let mut package = 2 * settled - leaf;
        for made in settled..pair_count {
            let mut weight = 0_u32;
            for _ in 0..2 {
                let take_leaf = weights[leaf] < packages[package];
                weight = weight.saturating_add(weights[leaf].min(packages[package]));
                (leaf, package) =
                    select_unpredictable(take_leaf, (leaf + 1, package), (leaf, package + 1));
            }
            pairs[made] = weight;
            taken[made + 1] = leaf as u16;
            if weight == SENTINEL {
                pairs[made..].fill(SENTINEL);
                break;
            }
        }
        let same = pairs.iter().zip(&*packages).take_while(|(new, old)| new == old).count();
        while settled < pair_count && 2 * (settled + 1) - usize::from(taken[settled + 1]) < same {
            settled += 1;
        }
        std::mem::swap(&mut packages, &mut pairs);
    }
    let mut reach = Reach::default();
    let mut pairs_needed = pair_count;
    for depth in 1..=limit as usize {
        reach[depth] = usize::from(leaves_taken[depth][pairs_needed]);
        pairs_needed = 2 * pairs_needed - reach[depth];
    }
    reach
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Rng;

    /// The least cost, by trying every way to spend the free nodes of each depth on leaves.
    fn least_cost(counts: &[u32], limit: u32) -> u64 {
        let mut weights: Vec<u64> =
            counts.iter().filter(|&&count| count > 0).map(|&count| count.into()).collect();
        weights.sort_unstable();
        let count = weights.len();
        // cost[left][free]: the `left` lightest symbols are still to place, on `free` nodes.
        let mut deeper = vec![vec![u64::MAX / 2; count + 1]; count + 1];
        deeper[0].fill(0);
        for _ in 0..limit {
            let mut cost = deeper.clone();
            for left in 1..=count {
                let one_more_bit: u64 = weights[..left].iter().sum();
                for free in 1..=count {
                    let place = |here: usize| deeper[left - here][count.min(2 * (free - here))];
                    cost[left][free] =
                        one_more_bit + (0..=free.min(left)).map(place).min().unwrap();
                }
            }
            deeper = cost;
        }
        deeper[count][2]
    }

    fn checked_cost(counts: &[u32], limit: u32) -> u64 {
        cost_with(optimal_lengths, counts, limit)
    }

    fn cost_with(set: fn(&[u32], u32, &mut [u8]), counts: &[u32], limit: u32) -> u64 {
        let mut lengths = vec![0; counts.len()];
        set(counts, limit, &mut lengths);
        let used = lengths.iter().filter(|&&length| length > 0);
        assert_eq!(used.map(|&length| 1 << (limit - u32::from(length))).sum::<u32>(), 1 << limit);
        counts
            .iter()
            .zip(lengths)
            .map(|(&count, length)| u64::from(count) * u64::from(length))
            .sum()
    }

    #[test]
    fn fibonacci_counts_get_the_best_code_within_every_limit() {
        let mut counts = vec![1, 1];
        (2..30).for_each(|next| counts.push(counts[next - 1] + counts[next - 2]));
        for limit in 5..=MAX_BITS {
            assert_eq!(checked_cost(&counts, limit), least_cost(&counts, limit));
        }
    }

    #[test]
    fn skewed_counts_get_the_best_code() {
        let mut rng = Rng(1);
        for _ in 0..1500 {
            let (symbols, spread) = (2 + rng.below(31), 1 + rng.below(20));
            let mut counts: Vec<u32> =
                (0..symbols).map(|_| rng.next() as u32 % (2 << rng.below(spread))).collect();
            counts[0] += 1;
            counts[1] += 1;
            let limit = 5 + rng.below(8) as u32;
            assert_eq!(
                checked_cost(&counts, limit),
                least_cost(&counts, limit),
                "{counts:?} {limit}"
            );
        }
    }

    #[test]
    fn the_cost_is_the_textbooks_when_the_limit_does_not_bind() {
        let mut rng = Rng(2);
        for _ in 0..100 {
            let counts =
                Vec::from_iter((0..2 + rng.below(255)).map(|_| 20 + rng.below(900) as u64));
            let lengths = crate::textbook::huffman::code_lengths(&counts);
            let cost = counts.iter().zip(lengths).map(|(count, length)| count * u64::from(length));
            let narrow = Vec::from_iter(counts.iter().map(|&count| count as u32));
            assert_eq!(checked_cost(&narrow, MAX_BITS), cost.sum::<u64>());
        }
    }

    #[test]
    fn the_quick_code_is_complete_and_nearly_the_best() {
        let mut rng = Rng(3);
        for _ in 0..200 {
            let counts = Vec::from_iter(
                (0..2 + rng.below(255)).map(|_| 1 + rng.next() as u32 % (2 << rng.below(14))),
            );
            let (quick, best) = (cost_with(quick_lengths, &counts, 11), checked_cost(&counts, 11));
            assert!(quick <= best + best / 50, "{quick} {best}");
        }
    }

    #[test]
    fn one_symbol_or_none_still_gives_a_complete_code() {
        assert_eq!(checked_cost(&[0, 0, 9], 7), 9);
        assert_eq!(checked_cost(&[9, 0, 0], 7), 9);
        assert_eq!(checked_cost(&[0, 0, 0], 7), 0);
    }
}
