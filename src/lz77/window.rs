//! Looking at the input a word at a time: the loads, hashes and comparisons of every match finder.
#![allow(unsafe_code)]

/// A match finder reads this far beyond the position that it looks at.
pub const MARGIN: usize = 16;

/// The bytes up to the end of the section that is being parsed.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    bytes: &'a [u8],
    /// The last position that has a whole word.
    last_word: usize,
}

impl<'a> Window<'a> {
    /// `None` if there are too few bytes to look for matches in.
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        (bytes.len() > MARGIN).then(|| Self { bytes, last_word: bytes.len() - 8 })
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// Matches are looked for only before this position.
    #[inline(always)]
    pub fn search_end(self) -> usize {
        self.last_word + 8 - MARGIN
    }

    /// The eight bytes at `position`, with one comparison for a bounds check where a slice has two.
    #[inline(always)]
    pub fn word(self, position: usize) -> u64 {
        assert!(position <= self.last_word);
        // SAFETY: eight bytes follow `last_word`.
        u64::from_le(unsafe { self.bytes.as_ptr().add(position).cast::<u64>().read_unaligned() })
    }

    /// How many bytes from `position` on equal those from `earlier` on.
    #[inline(always)]
    pub fn common(self, earlier: usize, position: usize) -> usize {
        self.common_up_to(earlier, position, usize::MAX)
    }

    /// As [`Self::common`], up to eight, and with no branch.
    #[inline(always)]
    pub fn common_in_word(self, earlier: usize, position: usize) -> usize {
        (self.word(earlier) ^ self.word(position)).trailing_zeros() as usize / 8
    }

    /// As [`Self::common`], but it may stop once it has counted `enough`.
    #[inline(always)]
    pub fn common_up_to(self, earlier: usize, position: usize, enough: usize) -> usize {
        let mut length = 0;
        while position + length <= self.last_word {
            let difference = self.word(earlier + length) ^ self.word(position + length);
            if difference != 0 {
                return length + difference.trailing_zeros() as usize / 8;
            }
            length += 8;
            if length >= enough {
                return length;
            }
        }
        let pairs = self.bytes[position + length..].iter().zip(&self.bytes[earlier + length..]);
        length + pairs.take_while(|(a, b)| a == b).count()
    }

    /// How many bytes before `position`, back to `floor`, equal those before `earlier`.
    #[inline(always)]
    pub fn common_before(self, earlier: usize, position: usize, floor: usize) -> usize {
        if earlier < 8 {
            return 0;
        }
        // Eight at most: more is rare, and a loop here would be mispredicted.
        let difference = self.word(earlier - 8) ^ self.word(position - 8);
        (difference.leading_zeros() as usize / 8).min(position - floor)
    }
}

/// Scrambles the first `bytes` bytes of `word`. The top bits are the best.
#[inline(always)]
pub fn hash(word: u64, bytes: u32) -> u64 {
    // Shifting the factor drops the other bytes from the product.
    word.wrapping_mul(0x9e37_79b1_85eb_ca87_u64 << (64 - 8 * bytes))
}
