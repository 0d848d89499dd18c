//! The two checksums that go with DEFLATE. Pieces are summed on any core, and their sums joined.

/// The sum of some bytes. The default is that of none.
pub trait Checksum: Default + Send {
    fn update(&mut self, bytes: &[u8]);

    /// Goes on as if it had been given the bytes of `next`.
    fn join(&mut self, next: &Self);

    fn value(&self) -> u32;

    fn of(bytes: &[u8]) -> Self {
        let mut sum = Self::default();
        sum.update(bytes);
        sum
    }
}

/// CRC-32.
#[derive(Default)]
pub struct Crc(crc32fast::Hasher);

impl Checksum for Crc {
    fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn join(&mut self, next: &Self) {
        self.0.combine(&next.0);
    }

    fn value(&self) -> u32 {
        self.0.clone().finalize()
    }
}

/// Adler-32. The low half is one more than the sum of the bytes, and the high half is the sum of
/// the low half's values after each byte.
pub struct Adler {
    value: u32,
    length: u64,
}

impl Default for Adler {
    fn default() -> Self {
        Self { value: 1, length: 0 }
    }
}

impl Checksum for Adler {
    fn update(&mut self, bytes: &[u8]) {
        let mut sum = simd_adler32::Adler32::from_checksum(self.value);
        sum.write(bytes);
        *self = Self { value: sum.finish(), length: self.length + bytes.len() as u64 };
    }

    fn join(&mut self, next: &Self) {
        const MODULUS: u64 = 65521;
        let halves = |sum: &Self| (u64::from(sum.value & 0xffff), u64::from(sum.value >> 16));
        let ((low, high), (next_low, next_high)) = (halves(self), halves(next));
        // Each of the next piece's low halves lacks the sum of the bytes before that piece.
        let lack = low + MODULUS - 1;
        let low = (next_low + lack) % MODULUS;
        let high = (high + next_high + next.length % MODULUS * lack) % MODULUS;
        *self = Self { value: (high << 16 | low) as u32, length: self.length + next.length };
    }

    fn value(&self) -> u32 {
        self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn joined_adler_sums_are_the_sum_of_the_whole() {
        assert_eq!(Adler::of(b"Wikipedia").value(), 0x11e6_0398);
        for data in [samples::random(1, 200_000), vec![255; 200_000], vec![0; 200_000]] {
            for at in [0, 1, 65_520, 65_521, 131_042, 200_000] {
                let mut sum = Adler::of(&data[..at]);
                sum.join(&Adler::of(&data[at..]));
                assert_eq!(sum.value(), Adler::of(&data).value(), "{at}");
            }
        }
    }
}
