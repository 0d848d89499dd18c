//! Memory: where it comes from, how many threads it can feed, and what happens when it runs out.

pub mod allocator;
#[cfg(target_os = "linux")]
mod huge_pages;
mod limit;

pub use limit::{ANY_WORK, threads_that_fit};
