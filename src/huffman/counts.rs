//! Counting symbols, and judging from the counts where a new code table would pay.

/// How often each byte occurs.
#[inline(always)]
pub fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    // In a run, each increment would wait for the one before. Separate tables let them overlap.
    const TABLES: usize = 4;
    let mut tables = [[0_u32; 256]; TABLES];
    let (groups, rest) = bytes.as_chunks::<16>();
    for group in groups {
        for (index, &byte) in group.iter().enumerate() {
            tables[index % TABLES][usize::from(byte)] += 1;
        }
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}

/// Within 0.0002 of the logarithm of a positive number. Unlike the library's it vectorises, and
/// gives the same result on every machine, as the choices that shape a compressed file must.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let x = f32::from_bits(value.to_bits() & 0x007f_ffff | 1_f32.to_bits()) - 1.0;
    exponent as f32 + x * (1.438_07 + x * (-0.674_77 + x * (0.317 - x * 0.0803)))
}

/// About how many bits these symbols take with a code of their own, its table included.
/// The number of counts is a multiple of eight.
#[inline(always)]
pub fn estimate_bits(counts: &[u32]) -> f32 {
    const TABLE_BITS_PER_SYMBOL: f32 = 3.5;
    let mut saved = [0.0; 8];
    for group in counts.as_chunks::<8>().0 {
        for (saved, &count) in saved.iter_mut().zip(group) {
            let count = count as i32 as f32;
            *saved += count * log2(count) - count.min(1.0) * TABLE_BITS_PER_SYMBOL;
        }
    }
    let total = counts.iter().sum::<u32>() as f32;
    total * log2(total) - saved.iter().sum::<f32>()
}

/// The counts of some data that is to share one code, with their estimated cost.
#[derive(Clone)]
pub struct Tally<const N: usize> {
    pub counts: [u32; N],
    bits: f32,
}

impl<const N: usize> Tally<N> {
    #[inline(always)]
    pub fn new(counts: [u32; N]) -> Self {
        Self { bits: estimate_bits(&counts), counts }
    }

    pub fn bits(&self) -> f32 {
        self.bits
    }

    /// Takes in `next`, unless a separate code for it would save more than `worthwhile_bits`.
    #[inline(always)]
    pub fn absorb(&mut self, next: &Self, worthwhile_bits: f32) -> bool {
        let mut counts = self.counts;
        counts.iter_mut().zip(&next.counts).for_each(|(count, more)| *count += more);
        let joined = Self::new(counts);
        let absorbed = joined.bits <= self.bits + next.bits + worthwhile_bits;
        if absorbed {
            *self = joined;
        }
        absorbed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_logarithm_is_close() {
        for value in (1..5000).map(|value| value as f32) {
            assert!((log2(value) - value.log2()).abs() < 0.0002, "{value}");
        }
    }
}
