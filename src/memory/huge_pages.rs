//! Large buffers on huge pages.
//!
//! A run that takes 50 ms cannot afford a page fault for every 4 KiB that it first touches, nor a
//! TLB miss for every probe of a large hash table. Linux gives 2 MiB pages only to aligned memory
//! that asks for them, so large allocations are mapped here. The rest go to the system's allocator.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous, munmap};

const HUGE_PAGE: usize = 2 << 20;
/// Zeroing a whole huge page costs about as much as faulting this much in small pages.
const LARGE: usize = HUGE_PAGE / 2;

pub struct HugePages;

fn is_large(layout: Layout) -> bool {
    layout.size() >= LARGE && layout.align() <= HUGE_PAGE
}

fn mapped_size(layout: Layout) -> usize {
    layout.size().next_multiple_of(HUGE_PAGE)
}

/// Zeroed memory that starts on a huge page, or null.
fn map(layout: Layout) -> *mut u8 {
    let size = mapped_size(layout);
    // A short tail is left on small pages.
    let advised = (layout.size() - LARGE + 1).next_multiple_of(HUGE_PAGE);
    let (access, kind) = (ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE);
    // SAFETY: the mapping is new, and only its own ends, outside the part returned, are unmapped.
    unsafe {
        let Ok(mapping) = mmap_anonymous(ptr::null_mut(), size + HUGE_PAGE, access, kind) else {
            return ptr::null_mut();
        };
        let lead = mapping.addr().next_multiple_of(HUGE_PAGE) - mapping.addr();
        let start = mapping.byte_add(lead);
        if lead > 0 {
            _ = munmap(mapping, lead);
        }
        _ = munmap(start.byte_add(size), HUGE_PAGE - lead);
        // Only advice: without huge pages the memory works all the same.
        _ = madvise(start, advised, Advice::LinuxHugepage);
        start.cast()
    }
}

// SAFETY: the layout alone decides who owns a block, so it is freed as it was allocated; and `map`
// gives at least the size and alignment asked for.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        if is_large(layout) { map(layout) } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_large(layout) {
            map(layout)
        } else {
            // SAFETY: the caller's promises are passed on.
            unsafe { System.alloc_zeroed(layout) }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises that `block` was allocated here with this layout.
        unsafe {
            if is_large(layout) {
                _ = munmap(block.cast(), mapped_size(layout));
            } else {
                System.dealloc(block, layout);
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `block` has the layout `old`, and that `size` is valid
        // for its alignment. The copy stays within the smaller of the two blocks.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (is_large(old), is_large(new)) {
                (false, false) => System.realloc(block, old, size),
                (true, true) if mapped_size(old) == mapped_size(new) => block,
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, old.size().min(size));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_keeps_its_bytes_as_it_crosses_between_the_allocators() {
        let data = crate::samples::random(1, 3 * HUGE_PAGE);
        let mut buffer = Vec::<u8>::new();
        for size in [100, LARGE - 1, LARGE, HUGE_PAGE, HUGE_PAGE + 1, data.len(), LARGE, 7] {
            buffer.truncate(size);
            buffer.extend(&data[buffer.len()..size]);
            buffer.shrink_to_fit();
            assert!(buffer == data[..size]);
            assert!(size < LARGE || buffer.as_ptr().addr().is_multiple_of(HUGE_PAGE));
        }
    }
}
