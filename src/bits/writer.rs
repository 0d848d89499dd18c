//! Writing bits, eight bytes at a time.
//!
//! A flush always stores a whole word and then steps over the bytes that were complete, so it has
//! no branch that depends on the data.
#![allow(unsafe_code)]

/// Appends bits to a vector, which has them all once [`finish`](Self::finish) is called.
pub struct BitWriter<'a> {
    bytes: &'a mut Vec<u8>,
    /// In the vector's allocation. Every byte before it has been written.
    next: *mut u8,
    /// The last place in the allocation where a word can be stored.
    limit: *mut u8,
    bits: u64,
    count: u32,
}

impl<'a> BitWriter<'a> {
    /// How many bits may be put between two flushes.
    pub const BITS_PER_FLUSH: u32 = 56;

    #[inline(always)]
    pub fn new(bytes: &'a mut Vec<u8>) -> Self {
        let (next, limit) = make_room(bytes);
        Self { bytes, next, limit, bits: 0, count: 0 }
    }

    /// Adds `value`, which must fit in `count` bits.
    #[inline(always)]
    pub fn put(&mut self, value: u64, count: u32) {
        debug_assert!(self.count + count < 64 && value >> count == 0);
        self.bits |= value << self.count;
        self.count += count;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        if self.next > self.limit {
            self.commit();
            (self.next, self.limit) = make_room(self.bytes);
        }
        let whole_bits = self.count & 56;
        // SAFETY: `next <= limit`, so eight bytes fit; and the step is over at most seven of them.
        unsafe {
            self.next.cast::<u64>().write_unaligned(self.bits.to_le());
            self.next = self.next.add(whole_bits as usize / 8);
        }
        self.bits >>= whole_bits;
        self.count &= 7;
    }

    /// Puts and flushes.
    #[inline(always)]
    pub fn write(&mut self, value: u64, count: u32) {
        self.put(value, count);
        self.flush();
    }

    /// The bits in the vector and in this writer.
    #[inline(always)]
    pub fn position(&self) -> usize {
        (self.next.addr() - self.bytes.as_ptr().addr()) * 8 + self.count as usize
    }

    /// Pads to a whole byte with zeros.
    #[inline(always)]
    pub fn align(&mut self) {
        self.flush();
        self.count = self.count.next_multiple_of(8);
        self.flush();
    }

    /// Pads to a whole byte, and adds `bytes`.
    pub fn write_bytes(&mut self, bytes: &[u8]) {
        self.align();
        self.commit();
        self.bytes.extend_from_slice(bytes);
        (self.next, self.limit) = make_room(self.bytes);
    }

    /// Pads to a whole byte, and hands the bytes to the vector.
    #[inline(always)]
    pub fn finish(mut self) {
        self.align();
        self.commit();
    }

    /// Lends the writer to a hot loop as a local value, which can live in registers.
    #[inline(always)]
    pub fn in_registers(&mut self, work: impl FnOnce(&mut BitWriter)) {
        let mut local = BitWriter { bytes: &mut *self.bytes, ..*self };
        work(&mut local);
        (self.next, self.limit) = (local.next, local.limit);
        (self.bits, self.count) = (local.bits, local.count);
    }

    #[inline(always)]
    fn commit(&mut self) {
        let length = self.next.addr() - self.bytes.as_ptr().addr();
        debug_assert!(length <= self.bytes.capacity());
        // SAFETY: `next` is within the allocation, and every byte before it has been written.
        unsafe { self.bytes.set_len(length) };
    }
}

/// Returns the end of the vector's bytes, and the last place where a word fits.
#[cold]
fn make_room(bytes: &mut Vec<u8>) -> (*mut u8, *mut u8) {
    bytes.reserve(64);
    let start = bytes.as_mut_ptr();
    (start.wrapping_add(bytes.len()), start.wrapping_add(bytes.capacity() - 8))
}
