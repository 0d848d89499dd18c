//! The loop of [`super::rounds`], in x86-64 assembly.
//!
//! It needs every register. The compiler's version spills some that are on the chain of look-ups,
//! and takes half as many instructions again.

use std::arch::asm;

use super::{
    DISTANCE_INDEX_BITS, LITERAL_INDEX_BITS, Limits, PIECE, Place, Step, Tables, Unfinished,
};
use crate::cpu::Avx2;
use crate::deflate::MIN_LENGTH;

/// # Safety
/// As for [`super::rounds`].
#[inline(always)]
pub(super) unsafe fn rounds(
    _: Avx2,
    tables: &Tables,
    limits: Limits,
    place: &mut Place,
) -> Option<Unfinished> {
    let (distance, length): (usize, usize);
    // SAFETY: the processor has AVX2 and BMI2, the checks are those of the portable loop, and an
    // index has no more bits than its table. The stack is left as it was found.
    unsafe {
        asm!(
            // The limits: `output` at [rsp], `last_read` at [rsp + 8], `last_write` at [rsp + 16].
            "push {temp}",
            "push {value}",
            "push {after}",
            "jmp 4f",

            // The step had only literals.
            ".p2align 6",
            "2:",
            "sub {count:e}, {step:e}",
            "movzx {temp:e}, {step:l}",
            "shr {temp:e}, 6",
            "add {next}, {temp}",
            "mov {bits}, {after}",
            "3:",
            "mov {step:e}, {following:e}",

            // A round starts with a refill, and with both look-ups that may come next.
            "4:",
            "cmp {input}, [rsp + 8]",
            "ja 5f",
            "cmp {next}, [rsp + 16]",
            "ja 5f",
            "shlx {temp}, [{input}], {count:r}",
            "or {bits}, {temp}",
            "shrx {after}, {bits}, {step}",
            "bzhi {temp:e}, {after:e}, {step_index_bits:e}",
            "mov {following:e}, [{tables} + 4 * {temp}]",
            "bzhi {temp:e}, {after:e}, {distance_index_bits:e}",
            "mov {value:e}, [{tables} + 4 * {temp} + {DISTANCES}]",
            "mov {temp:e}, {count:e}",
            "or {count:e}, 56",
            "xor {temp:e}, {count:e}",
            "shr {temp:e}, 3",
            "add {input}, {temp}",
            "rorx {temp:e}, {step:e}, 8",
            "mov [{next}], {temp:e}",
            "test {step:l}, 0xc0",
            "jnz 2b",

            // A match. The look-up after it goes first, as the next round waits for that.
            "bzhi {length:e}, {bits:e}, {step:e}",
            "shrx {bits}, {after}, {value}",
            "bzhi {temp:e}, {bits:e}, {step_index_bits:e}",
            "mov {following:e}, [{tables} + 4 * {temp}]",
            "test {step:e}, {step:e}",
            "jz 5f",
            // `after` becomes the distance, and `value` the width of the whole match.
            "bzhi {after:e}, {after:e}, {value:e}",
            "rorx {temp:e}, {value:e}, 8",
            "shrx {after:e}, {after:e}, {temp:e}",
            "mov {temp:e}, {value:e}",
            "shr {temp:e}, 16",
            "add {after:e}, {temp:e}",
            "jz 5f",
            "add {value:e}, {step:e}",
            // The length. Then `step` becomes the target, and `temp` the source.
            "rorx {temp:e}, {step:e}, 24",
            "shrx {length:e}, {length:e}, {temp:e}",
            "shr {step:e}, 16",
            "movzx {temp:e}, {step:l}",
            "lea {length:e}, [{length} + {temp} + {MIN_LENGTH}]",
            "shr {step:e}, 14",
            "add {step}, {next}",
            "mov {temp}, {step}",
            "sub {temp}, {after}",
            "cmp {temp}, [rsp]",
            "jl 5f",
            "vmovdqu ymm0, [{temp}]",
            "vmovdqu [{step}], ymm0",
            "prefetcht0 [{step} + 512]",
            "lea {next}, [{step} + {length}]",
            "sub {count:e}, {value:e}",
            "cmp {length:e}, {after:e}",
            "ja 6f",
            "cmp {length:e}, {PIECE}",
            "jbe 3b",
            "jmp 6f",

            // A stop has no length, and leaves only `input`, `count` and `next` right.
            "5:",
            "xor {length:e}, {length:e}",
            "6:",
            "add rsp, 24",

            tables = in(reg) tables,
            step_index_bits = in(reg) LITERAL_INDEX_BITS,
            distance_index_bits = in(reg) DISTANCE_INDEX_BITS,
            input = inout(reg) place.cursor.next,
            bits = inout(reg) place.cursor.bits,
            count = inout(reg) place.cursor.count,
            next = inout(reg) place.next,
            step = inout(reg) u64::from(place.step.0) => _,
            following = out(reg) place.step.0,
            temp = inout(reg) limits.last_write => _,
            value = inout(reg) limits.last_read => _,
            after = inout(reg) limits.output.addr() => distance,
            length = out(reg) length,
            out("xmm0") _,
            DISTANCES = const size_of::<Step>() << LITERAL_INDEX_BITS,
            MIN_LENGTH = const MIN_LENGTH,
            PIECE = const PIECE,
        );
    }
    (length > 0).then(|| Unfinished { target: place.next.wrapping_sub(length), distance, length })
}
