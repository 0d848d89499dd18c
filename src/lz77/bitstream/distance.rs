//! A distance as a symbol and raw bits.
//!
//! The first symbols say "as so many sequences ago", which serves tables and records. Unlike a list
//! that moves its latest entry to the front, that needs no state beyond the distances themselves.
//!
//! Any other distance, plus seven, is a leading one and `3 + width` more bits. Its symbol holds the
//! width, the highest of those bits and the two lowest, which are far from random wherever data is
//! aligned. The bits between are sent raw.

pub const RECENT: usize = 8;
/// Enough for the largest block.
const WIDTHS: usize = 28;
pub const SYMBOLS: usize = RECENT + 8 * WIDTHS;

#[derive(Clone, Copy)]
pub struct Split {
    pub symbol: u32,
    pub raw: u32,
}

/// Takes apart a distance that is not recent.
#[inline(always)]
pub fn split(distance: u32) -> Split {
    let value = distance + 7;
    // AVX2 cannot count leading zeros, but a float's exponent is the logarithm. With the bit after
    // the leading one cleared, it cannot be rounded up.
    let width = (((value & !(value >> 1)) as i32 as f32).to_bits() >> 23) - 127 - 3;
    let symbol = RECENT as u32 + (width << 3 | (value >> width) & 4 | value & 3);
    Split { symbol, raw: (value >> 2) & ((1 << width) - 1) }
}

/// How many raw bits go with any symbol.
#[inline(always)]
pub fn width(symbol: u8) -> u8 {
    symbol.saturating_sub(RECENT as u8) >> 3
}

/// Undoes [`split`]. For a recent distance's symbol, the result means nothing.
#[inline(always)]
pub fn join(symbol: u8, raw: u32) -> u32 {
    let class = u32::from(symbol.saturating_sub(RECENT as u8));
    ((8 | class & 4) << (class >> 3) | raw << 2 | class & 3) - 7
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_distance_comes_back_from_its_parts() {
        let edges = (4..=30).flat_map(|bits| (1 << bits) - 12..=1 << bits);
        for distance in (1..5000).chain(edges) {
            let Split { symbol, raw } = split(distance);
            assert!((RECENT..SYMBOLS).contains(&(symbol as usize)));
            assert_eq!(raw >> width(symbol as u8), 0);
            assert_eq!(join(symbol as u8, raw), distance);
        }
    }
}
