//! Lazy matching: before taking a match, see whether one more literal leads to a better one.

use super::{Coding, Found};
use crate::lz77::find::{Chains, Hashed};
use crate::lz77::sequence::{MIN_LENGTH, Match, Repeats};
use crate::lz77::window::Window;

/// What a byte of match saves, in units of one bit of distance.
const BYTE_WORTH: i32 = 4;
/// What a later match must gain to pay for the literal before it.
const LITERAL_COST: i32 = 3;

#[derive(Clone, Copy)]
struct Choice {
    found: Match,
    worth: i32,
}

#[inline(always)]
pub(super) fn parse<C: Coding>(
    window: Window,
    chains: &mut Chains,
    depth: u32,
    enough: usize,
    mut found: Found,
) {
    let is_binary = has_costly_literals(&window.bytes()[found.anchor..]);
    let hashed =
        if is_binary { Hashed { short: 3, long: 5 } } else { Hashed { short: 4, long: 6 } };
    let mut search = chains.open(window, C::MAX_DISTANCE, hashed);
    let too_short = hashed.short as usize - 1;
    let (mut position, end) = (found.anchor.max(1), window.search_end());
    let mut repeats = Repeats::default();
    while position < end {
        let mut best: Option<Choice> = None;
        while position < end {
            let (to_beat, depth) = best.map_or((too_short, depth), |best| {
                ((best.found.length as usize - 1).max(too_short), depth.div_ceil(2))
            });
            let far = search.longest(position, to_beat, depth, enough).map(|found| Choice {
                found,
                worth: BYTE_WORTH * found.length as i32 - found.distance.ilog2() as i32,
            });
            let repeated = if C::REPEATS { best_repeat(window, position, repeats) } else { None };
            let here = match (far, repeated) {
                (Some(far), Some(repeated)) if far.worth > repeated.worth => Some(far),
                _ => repeated.or(far),
            };
            let needed = best.map_or(0, |best| best.worth + LITERAL_COST);
            let Some(here) = here.filter(|here| here.worth >= needed) else { break };
            best = Some(here);
            position += 1;
            if here.found.length as usize >= enough {
                break;
            }
        }
        let Some(Choice { found: Match { length, distance }, .. }) = best else {
            position += found.stride(position, 8);
            continue;
        };
        found.push_grown(window, position - 1, length as usize, distance as usize);
        repeats.promote(repeats.rank(distance), distance);
        position = found.anchor;
    }
}

#[inline(always)]
fn best_repeat(window: Window, position: usize, repeats: Repeats) -> Option<Choice> {
    let mut best = Match::default();
    for distance in repeats.0 {
        let Some(earlier) = position.checked_sub(distance as usize) else { continue };
        let length = window.common(earlier, position) as u32;
        if length > best.length {
            best = Match { length, distance };
        }
    }
    let worth = BYTE_WORTH * best.length as i32;
    (best.length as usize >= MIN_LENGTH).then_some(Choice { found: best, worth })
}

/// Three literals of text cost less than a match. Those of programs and numbers cost more.
fn has_costly_literals(bytes: &[u8]) -> bool {
    let mut seen = [false; 256];
    bytes.iter().step_by(61).for_each(|&byte| seen[usize::from(byte)] = true);
    seen.iter().filter(|&&seen| seen).count() > 128
}
