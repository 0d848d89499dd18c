//! A set of byte strings, as a tree whose edges lie in one hash table.
//!
//! A node's number is the slot of the edge that leads to it. So a walk can work out where to look
//! next without waiting for the last look-up to come back.

/// A string in the trie. Callers keep what they know about it in arrays of [`Trie::slots`] items.
pub type Node = usize;

/// The empty string.
pub const ROOT: Node = 0;

const VACANT: u32 = u32::MAX;
/// Fills the root's slot, and is no edge's key.
const RESERVED: u32 = VACANT - 1;

#[derive(Default)]
pub struct Trie {
    /// The parent and the byte of each edge.
    keys: Vec<u32>,
    hash_shift: u32,
}

impl Trie {
    /// With twice as many slots, a node's number and a byte still fit in a key.
    pub const MAX_NODES: usize = 1 << 22;

    /// Empties the trie, and makes room for `nodes` strings with half the slots to spare.
    pub fn reset(&mut self, nodes: usize) {
        assert!(nodes <= Self::MAX_NODES);
        let slots = 2 * nodes.max(2).next_power_of_two();
        self.keys.clear();
        self.keys.resize(slots, VACANT);
        self.keys[ROOT] = RESERVED;
        self.hash_shift = u32::BITS - slots.ilog2();
    }

    pub fn slots(&self) -> usize {
        self.keys.len()
    }

    /// The string `parent` followed by `byte` or, if there is none, the node that it would be.
    #[inline]
    pub fn child(&self, parent: Node, byte: u8) -> Result<Node, Node> {
        let key = key(parent, byte);
        let mut slot = (key.wrapping_mul(0x9e37_79b1) >> self.hash_shift) as usize;
        loop {
            match self.keys[slot] {
                found if found == key => return Ok(slot),
                VACANT => return Err(slot),
                _ => slot = (slot + 1) & (self.keys.len() - 1),
            }
        }
    }

    /// As [`child`](Self::child), but adds the string if it is new.
    #[inline]
    pub fn add(&mut self, parent: Node, byte: u8) -> Node {
        let (Ok(node) | Err(node)) = self.child(parent, byte);
        self.keys[node] = key(parent, byte);
        node
    }
}

fn key(parent: Node, byte: u8) -> u32 {
    u32::from(byte) << 24 | parent as u32
}
