//! Match finders: indexes of the positions so far, from the quickest to the most thorough.

mod chains;
mod ladder;
mod table;
mod tree;

pub use chains::{Chains, Hashed};
pub use ladder::{BATCH, Ladder, Rung};
pub use table::{Slots, Table};
pub use tree::{Limits, Tree};

/// Makes `slots` hold `size` zeros. New pages are zero already, and cost nothing until touched.
fn zeroed(slots: &mut Vec<u32>, size: usize) {
    if size > slots.capacity() {
        *slots = vec![0; size];
    } else {
        slots.clear();
        slots.resize(size, 0);
    }
}

/// Makes `slots` hold `size` values that are written before they are read.
fn sized(slots: &mut Vec<u32>, size: usize) {
    if size > slots.len() {
        *slots = vec![0; size];
    }
}
