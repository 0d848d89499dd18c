//! "Conventions": integers, varints and bit streams.

pub struct Reader<'a> {
    pub bytes: &'a [u8],
    bit: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, bit: 0 }
    }

    /// How many bytes have been begun.
    pub fn offset(&self) -> usize {
        self.bit.div_ceil(8)
    }

    pub fn is_done(&self) -> bool {
        self.offset() == self.bytes.len()
    }

    pub fn bits(&mut self, count: usize) -> usize {
        let bit = |at: usize| usize::from(self.bytes[at / 8] >> (at % 8) & 1);
        let value = (0..count).map(|index| bit(self.bit + index) << index).sum();
        self.bit += count;
        value
    }

    pub fn end_bit_stream(&mut self) {
        self.bit = 8 * self.offset();
    }

    pub fn take(&mut self, count: usize) -> &'a [u8] {
        assert_eq!(self.bit % 8, 0);
        self.bit += 8 * count;
        &self.bytes[self.offset() - count..self.offset()]
    }

    pub fn varint(&mut self) -> usize {
        let byte = self.bits(8);
        if byte < 128 { byte } else { byte - 128 + 128 * self.varint() }
    }
}
