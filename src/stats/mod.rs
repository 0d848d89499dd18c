//! Measurements of files: round trips, entropy and the report.
//!
//! [`survey`] and [`entropy`] measure, and return plain numbers. [`show`] and [`report`] lay those
//! out for a terminal, a script or a browser.

pub mod entropy;
mod group;
mod method;
pub mod parallel;
mod relay;
mod repeat;
pub mod report;
mod round_trip;
pub mod show;
mod subject;
pub mod survey;
mod tally;

pub use method::Method;

/// Told of each further stretch of bytes that has been read, from any thread.
pub type OnProgress<'a> = &'a (dyn Fn(u64) + Sync);

/// A quotient in which nothing to divide by gives 0, so that an empty file leads to no NaN.
fn per(amount: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { amount / whole }
}
