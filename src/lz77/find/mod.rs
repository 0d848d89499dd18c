//! Match finders: indexes of the positions so far.

mod ladder;
mod table;

pub use ladder::{BATCH, Ladder, Rung};
pub use table::{Slots, Table};

/// Makes `slots` hold `size` zeros. New pages are zero already, and cost nothing until touched.
fn zeroed(slots: &mut Vec<u32>, size: usize) {
    if size > slots.capacity() {
        *slots = vec![0; size];
    } else {
        slots.clear();
        slots.resize(size, 0);
    }
}
