//! The global allocator. Left to itself, Rust answers a failed allocation with an abort.
#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

#[cfg(not(target_os = "linux"))]
use std::alloc::System as Pages;
use std::alloc::{GlobalAlloc, Layout};

#[cfg(target_os = "linux")]
use super::huge_pages::HugePages as Pages;

pub struct Allocator {
    /// Ends the process. It must neither allocate nor unwind.
    pub when_exhausted: fn() -> !,
}

impl Allocator {
    fn checked(&self, block: *mut u8) -> *mut u8 {
        if block.is_null() { (self.when_exhausted)() } else { block }
    }
}

// SAFETY: every call is passed on to one allocator, with the caller's promises.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        self.checked(unsafe { Pages.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        self.checked(unsafe { Pages.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { Pages.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        self.checked(unsafe { Pages.realloc(block, layout, size) })
    }
}
