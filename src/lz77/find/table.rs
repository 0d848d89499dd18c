//! The latest position of each hash.
#![allow(unsafe_code)]

/// A slot may lead to other bytes, so what it offers is always measured.
#[derive(Default)]
pub struct Table {
    slots: Vec<u32>,
}

impl Table {
    /// Empties the table. It gets `2^bits` slots, or fewer for a short input.
    pub fn reset(&mut self, bits: u32, input_length: usize) {
        super::zeroed(&mut self.slots, (2 * input_length).next_power_of_two().clamp(2, 1 << bits));
    }

    /// The table as a local value, which can live in registers.
    #[inline(always)]
    pub fn open(&mut self) -> Slots<'_> {
        assert!(self.slots.len() >= 2);
        Slots { shift: 64 - self.slots.len().ilog2(), slots: &mut self.slots }
    }
}

pub struct Slots<'a> {
    slots: &'a mut [u32],
    shift: u32,
}

impl Slots<'_> {
    #[inline(always)]
    pub fn has_bits(&self, bits: u32) -> bool {
        self.shift == 64 - bits
    }

    /// Records `position` plus more bits of the hash, and returns the difference from what was there:
    /// the distance to the same string or, for another, nearly always a number far out of reach.
    #[inline(always)]
    pub fn swap_tagged(&mut self, hash: u64, position: usize) -> usize {
        let entry = (hash.rotate_right(16) as u32).wrapping_add(position as u32);
        entry.wrapping_sub(std::mem::replace(self.slot(hash), entry)) as usize
    }

    #[inline(always)]
    fn slot(&mut self, hash: u64) -> &mut u32 {
        let index = (hash >> self.shift) as usize;
        debug_assert!(index < self.slots.len());
        // SAFETY: `open` chose the shift to leave no more bits than the length has.
        unsafe { self.slots.get_unchecked_mut(index) }
    }
}
