//! `lzc recode`, and `test` and `list` on whole images.

mod command;
mod gif;
mod model;
mod pixels;
mod programs;
mod refusals;
mod tiff;

use crate::common::{filter, lzc};

#[track_caller]
fn recoded(flags: &str, file: &[u8]) -> Vec<u8> {
    filter(&mut lzc(&format!("recode --verify {flags}")), file)
}
