//! Three ways to write LZW's codes as bits.

use super::bits_for;
use super::lzw::Step;

/// The width in Welch's paper, for a dictionary of 4,096 entries.
const CLASSIC_WIDTH: usize = 12;

/// One width for every code: 12 bits, unless the dictionary outgrows them.
pub fn fixed_width<S>(steps: &[Step<S>]) -> usize {
    steps.iter().map(growing_width).fold(CLASSIC_WIDTH, usize::max)
}

/// Just enough for any code that could be sent here. The decoder knows which those are.
pub fn growing_width<S>(step: &Step<S>) -> usize {
    bits_for(step.highest_code + 1).max(1)
}

#[derive(Default)]
pub struct Escaped {
    pub bits: usize,
    /// The code that each escape comes before.
    pub escapes: Vec<usize>,
}

/// A width that grows only when a code needs it. All ones at the old width announce one bit more,
/// so that value cannot be a code itself. A reset of the dictionary resets the width.
pub fn escaped<S>(steps: &[Step<S>]) -> Escaped {
    let mut total = Escaped::default();
    let (mut width, mut highest_code) = (0, usize::MAX);
    for step in steps {
        if step.highest_code < highest_code {
            width = growing_width(step);
        }
        highest_code = step.highest_code;
        while step.code >= (1 << width) - 1 {
            total.escapes.push(step.code);
            total.bits += width;
            width += 1;
        }
        total.bits += width;
    }
    total
}
