//! Match finders for DEFLATE's window of 32 KiB.
//!
//! Positions are kept modulo 2^16, which makes the tables small. Nothing marks a slot as empty or
//! stale: it still gives some distance within the window, and that does no harm, as a candidate's
//! bytes are always compared. So there is no branch here that depends on the data.

mod tree;

pub use tree::Tree;

use super::window::hash;

const RING: usize = 1 << 16;
const REACH: usize = RING / 2;
/// Positions are linked this many at a time, and only where [`LINK_MARGIN`] bytes follow the first.
const GROUP: usize = 16;
pub const LINK_MARGIN: usize = GROUP + 8;

/// A position that a finder has seen, modulo 2^16. Position 0 stands for none.
#[derive(Clone, Copy)]
pub struct Seen(u16);

impl Seen {
    /// From 1 to 2^15. If `position` is later than all that were recorded, it is no more than that.
    #[inline(always)]
    pub fn distance_from(self, position: usize) -> usize {
        (usize::from(self.0).wrapping_sub(position) | REACH.wrapping_neg()).wrapping_neg()
    }
}

/// Where each string was last recorded. `SLOTS` is a power of two.
pub struct Recent<const SLOTS: usize> {
    slots: Box<[u16; SLOTS]>,
}

impl<const SLOTS: usize> Recent<SLOTS> {
    pub fn new() -> Self {
        Self { slots: zeros() }
    }

    pub fn clear(&mut self) {
        self.slots.fill(0);
    }

    #[inline(always)]
    pub fn open(&mut self, length: u32) -> Strings<'_, SLOTS> {
        Strings { slots: &mut self.slots, length }
    }
}

/// A [`Recent`] for strings of one length, as a local value that can live in registers.
pub struct Strings<'a, const SLOTS: usize> {
    slots: &'a mut [u16; SLOTS],
    length: u32,
}

impl<const SLOTS: usize> Strings<'_, SLOTS> {
    /// Records that the string which starts `word` is at `position`, and says where it was before.
    #[inline(always)]
    pub fn swap(&mut self, word: u64, position: usize) -> Seen {
        let slot = hash(word, self.length) >> (64 - SLOTS.ilog2());
        Seen(std::mem::replace(&mut self.slots[slot as usize], position as u16))
    }
}

/// Hash chains: each position links to the one before it with the same hash. A whole stretch is
/// linked ahead of the parser, in a loop whose cache misses overlap.
pub struct Links {
    heads: Recent<REACH>,
    earlier: Box<[u16; RING]>,
    linked: usize,
}

impl Links {
    /// How many bytes are hashed. Nearly every link then leads to a long match, so few need following.
    const LENGTH: u32 = 6;

    pub fn new() -> Self {
        Self { heads: Recent::new(), earlier: zeros(), linked: 0 }
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.linked = 0;
    }

    /// Links the positions before `end`, which is less than 2^15 beyond any that will be followed.
    #[inline(always)]
    pub fn extend(&mut self, bytes: &[u8], end: usize) {
        let (mut heads, mut first) = (self.heads.open(Self::LENGTH), self.linked);
        let earlier = self.earlier.as_chunks_mut::<GROUP>().0;
        while first < end
            && let Some(group) = bytes[first..].first_chunk::<LINK_MARGIN>()
        {
            let links = &mut earlier[first % RING / GROUP];
            for (offset, (link, &word)) in links.iter_mut().zip(group.array_windows()).enumerate() {
                *link = heads.swap(u64::from_le_bytes(word), first + offset).0;
            }
            first += GROUP;
        }
        self.linked = first;
    }

    /// The endless chain of a linked position, nearest first.
    #[inline(always)]
    pub fn chain(&self, position: usize) -> impl FnMut() -> Seen {
        let (earlier, mut link) = (&*self.earlier, position as u16);
        move || {
            link = earlier[usize::from(link)];
            Seen(link)
        }
    }
}

/// Made on the heap, where new pages are zero already and cost nothing until touched.
fn zeros<T: Copy + Default + std::fmt::Debug, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().expect("the vector has this length")
}
