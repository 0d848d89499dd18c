//! The account of what a salvage could not recover, and the zeros that stand in for it.

use std::ops::Range;

use crate::format::base::{DecodeOptions, Result, Sink, Summary, Warning};

/// An offset costs ten bytes to forge, so the zeros written for lost data are rationed: this many
/// in any case, which covers a lost start of some length, and more as more of the input is read.
const FREE_ZEROS: u64 = 1 << 30;
const ZEROS_PER_INPUT_BYTE: u64 = 64;
/// The warnings are kept in memory until the file is done.
const MAX_WARNINGS: usize = 100_000;

pub struct Losses<'a> {
    pub summary: &'a mut Summary,
    /// `--max-output` is a bound that the user chose, so it takes the place of the ration.
    is_rationed: bool,
    zeros: u64,
}

impl<'a> Losses<'a> {
    pub fn new(summary: &'a mut Summary, options: &DecodeOptions) -> Self {
        Self { summary, is_rationed: options.max_output.is_none(), zeros: 0 }
    }

    /// Writes zeros for `count` lost bytes, when `bytes_read` of the input have been read.
    pub fn fill(&mut self, sink: &mut Sink, count: u64, bytes_read: u64) -> Result<()> {
        let ration = bytes_read.saturating_mul(ZEROS_PER_INPUT_BYTE).saturating_add(FREE_ZEROS);
        let (position, zeros) = (sink.position(), self.zeros.saturating_add(count));
        if self.is_rationed && zeros > ration {
            self.warn(Warning::Unfilled { position, count });
            return Ok(());
        }
        self.zeros = zeros;
        let end = position.saturating_add(count);
        match self.summary.warnings.last_mut() {
            Some(Warning::Lost(earlier)) if earlier.end == position => earlier.end = end,
            _ => self.warn(Warning::Lost(position..end)),
        }
        sink.write_zeros_to(end)
    }

    /// Notes `bytes` of the input that gave no output.
    pub fn skip(&mut self, bytes: Range<u64>) {
        match self.summary.warnings.last_mut() {
            _ if bytes.is_empty() => {}
            Some(Warning::Skipped(earlier)) if earlier.end == bytes.start => {
                earlier.end = bytes.end
            }
            _ => self.warn(Warning::Skipped(bytes)),
        }
    }

    /// Makes a warning of the damage that stopped a decoder after it had `written` these bytes.
    pub fn keep_start(&mut self, outcome: Result<()>, written: Range<u64>) -> Result<()> {
        match outcome {
            Err(error) if error.is_damage() => {
                self.warn(Warning::Unchecked { cause: error.to_string(), written });
                Ok(())
            }
            outcome => outcome,
        }
    }

    pub fn warn(&mut self, warning: Warning) {
        let warnings = &mut self.summary.warnings;
        let is_full = warnings.len() >= MAX_WARNINGS;
        match warnings.last_mut() {
            Some(Warning::Unlisted(count)) => *count += 1,
            _ => warnings.push(if is_full { Warning::Unlisted(1) } else { warning }),
        }
    }
}
