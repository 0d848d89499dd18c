//! Choosing several codes for a stretch, of which the byte before picks one.
//!
//! A code for each of the 256 bytes would cost too much to send, so bytes that are followed by alike
//! bytes share one. Groups are added one at a time, each around the byte that its group suits worst.

use super::{MAX_CODES, estimate_bits, log2, stream_ranges};

type Counts = [u32; 256];
/// Sixteenths of a bit.
const BIT: f32 = 16.0;

pub struct Contexts {
    /// Which code follows each byte.
    pub map: [u8; 256],
    /// The counts of each code.
    pub counts: Vec<Counts>,
}

/// A byte that occurs, and what follows it.
struct Row {
    byte: usize,
    counts: Counts,
    /// The cost with a code of its own, and with that of its group.
    least: u32,
    cost: u32,
    group: usize,
}

impl Contexts {
    /// Adds codes for as long as each saves `worthwhile_bits`. `None` if no second one does.
    #[inline(always)]
    pub fn choose(bytes: &[u8], worthwhile_bits: f32) -> Option<Self> {
        let mut rows = rows(bytes);
        let mut best = Self::of(&rows);
        let mut best_bits = estimate_bits(&best.counts[0]);
        // A poor seed now and then does not mean that no good one is left.
        let mut failures = 0;
        let mut counts = best.counts.clone();
        while counts.len() < MAX_CODES && failures < 2 {
            regroup(&mut rows, &counts);
            let seed = rows.iter().max_by_key(|row| row.cost.saturating_sub(row.least))?.counts;
            attract(&mut rows, &seed, counts.len());
            let mut next = Self::of(&rows);
            if next.counts.len() <= counts.len() {
                break;
            }
            counts.clone_from(&next.counts);
            if counts.len() == MAX_CODES {
                regroup(&mut rows, &counts);
                next = Self::of(&rows);
            }
            let mut bits = worthwhile_bits * (next.counts.len() - 1) as f32;
            for counts in &next.counts {
                bits += estimate_bits(counts);
            }
            failures += 1;
            if bits < best_bits {
                (best, best_bits, failures) = (next, bits, 0);
            }
        }
        (best.counts.len() > 1).then_some(best)
    }

    /// Numbers the groups that have members. A byte that does not occur goes with the one before it,
    /// which makes the map cheaper to send.
    #[inline(always)]
    fn of(rows: &[Row]) -> Self {
        let (mut map, mut counts) = ([0; 256], Vec::<Counts>::new());
        let mut numbers = [None; MAX_CODES];
        for row in rows {
            let number = *numbers[row.group].get_or_insert(counts.len());
            counts.resize(counts.len().max(number + 1), [0; 256]);
            for (sum, count) in counts[number].iter_mut().zip(&row.counts) {
                *sum += count;
            }
            map[row.byte..].fill(number as u8);
        }
        Self { map, counts }
    }
}

#[inline(always)]
fn rows(bytes: &[u8]) -> Vec<Row> {
    let mut occurs = super::count_bytes(bytes);
    occurs[0] = 1;
    let (mut rows, mut indexes) = (Vec::new(), [0; 256]);
    for byte in (0..256).filter(|&byte| occurs[byte] > 0) {
        indexes[byte] = rows.len();
        rows.push(Row { byte, counts: [0; 256], least: 0, cost: 0, group: 0 });
    }
    for range in stream_ranges(bytes.len()) {
        let mut before = 0;
        for &byte in &bytes[range] {
            rows[indexes[before]].counts[usize::from(byte)] += 1;
            before = byte.into();
        }
    }
    for row in &mut rows {
        row.least = cost(&row.counts, &prices(&row.counts));
    }
    rows
}

/// Moves each row to the group whose code suits it best.
#[inline(always)]
fn regroup(rows: &mut [Row], groups: &[Counts]) {
    rows.iter_mut().for_each(|row| row.cost = u32::MAX);
    for (group, counts) in groups.iter().enumerate() {
        attract(rows, counts, group);
    }
}

/// Moves to `group` the rows that a code for `counts` would make cheaper.
#[inline(always)]
fn attract(rows: &mut [Row], counts: &Counts, group: usize) {
    let prices = prices(counts);
    for row in rows {
        let cost = cost(&row.counts, &prices);
        if cost < row.cost {
            (row.cost, row.group) = (cost, group);
        }
    }
}

#[inline(always)]
fn prices(counts: &Counts) -> [u32; 256] {
    const UNSEEN: f32 = 0.3;
    let total = log2(counts.iter().sum::<u32>() as f32 + 256.0 * UNSEEN);
    let mut prices = [0; 256];
    for (price, &count) in prices.iter_mut().zip(counts) {
        // Adding 2^23 leaves the nearest integer in the low bits, with no conversion.
        let sixteenths = (total - log2(count as i32 as f32 + UNSEEN)).max(1.0) * BIT;
        *price = (sixteenths + 8_388_608.0).to_bits() & 0xffff;
    }
    prices
}

#[inline(always)]
fn cost(counts: &Counts, prices: &[u32; 256]) -> u32 {
    let mut sum = 0;
    for (count, price) in counts.iter().zip(prices) {
        sum += count * price;
    }
    sum
}
