//! Splitting a number into a class, which is worth entropy-coding, and low bits, which are not.
//!
//! Small numbers are their own class. After them, each doubling is cut into `2^FINE` classes.
//! DEFLATE's distances are this with `FINE = 1`, and its lengths with `FINE = 2`.

/// A number, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split {
    pub class: u32,
    pub low: u32,
    pub low_bits: u32,
}

#[inline(always)]
pub const fn split<const FINE: u32>(value: u32) -> Split {
    split_at::<FINE>(value, (value | 1 << FINE).ilog2() - FINE)
}

/// [`split`] for a value under 2^24. AVX2 cannot count leading zeros, but it can convert to floats,
/// whose exponent is the logarithm.
#[inline(always)]
pub fn split_small<const FINE: u32>(value: u32) -> Split {
    let float = (value | 1 << FINE) as i32 as f32;
    split_at::<FINE>(value, (float.to_bits() >> 23) - 127 - FINE)
}

#[inline(always)]
const fn split_at<const FINE: u32>(value: u32, low_bits: u32) -> Split {
    let high = value >> low_bits;
    Split { class: (low_bits << FINE) + high, low: value - (high << low_bits), low_bits }
}

/// The first number of a class, and how many low bits tell its numbers apart.
#[inline(always)]
pub const fn span<const FINE: u32>(class: u32) -> (u32, u32) {
    let low_bits = (class >> FINE).saturating_sub(1);
    ((class - (low_bits << FINE)) << low_bits, low_bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_the_start_of_its_class_plus_its_low_bits() {
        for value in (0..5000).chain([1 << 26, u32::MAX]) {
            let Split { class, low, low_bits } = split::<2>(value);
            assert_eq!(span::<2>(class), (value - low, low_bits));
            assert_eq!(low >> low_bits, 0);
            assert_eq!(split_small::<2>(value % (1 << 24)), split::<2>(value % (1 << 24)));
        }
        // RFC 1951: distance code 29 starts at 24,577 and has 13 extra bits.
        assert_eq!(span::<1>(29), (24_576, 13));
    }
}
