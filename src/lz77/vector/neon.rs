//! The steps of vector.rs for which the compiler finds no NEON by itself.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::mem::transmute;

/// The bytes at the places in `order`, and zero for a place out of range.
#[inline(always)]
pub fn shuffle(bytes: [u8; 8], order: [u8; 8]) -> [u8; 8] {
    // SAFETY: every AArch64 has NEON, each load reads just its array, and any bits are integers.
    unsafe {
        transmute::<uint8x8_t, [u8; 8]>(vtbl1_u8(vld1_u8(bytes.as_ptr()), vld1_u8(order.as_ptr())))
    }
}

/// Eight fields of `window`. Each byte of `starts` and of `widths` tells of one, in bits.
#[inline(always)]
pub fn fields(window: &[u8; 32], starts: u64, widths: u64) -> [u32; 8] {
    // SAFETY: every AArch64 has NEON, the load reads just the array, and any bits are integers.
    unsafe {
        let window = vld1q_u8_x2(window.as_ptr());
        let four = |starts: uint32x4_t, widths: uint32x4_t| {
            // A field lies within the word at its first byte, and the word after that.
            let word = |places: u32| {
                let places =
                    vmlaq_n_u32(vdupq_n_u32(places), vshrq_n_u32::<3>(starts), 0x0101_0101);
                vreinterpretq_u32_u8(vqtbl2q_u8(window, vreinterpretq_u8_u32(places)))
            };
            let shift = vreinterpretq_s32_u32(vandq_u32(starts, vdupq_n_u32(7)));
            let low = vshlq_u32(word(0x0302_0100), vnegq_s32(shift));
            let high = vshlq_u32(word(0x0706_0504), vsubq_s32(vdupq_n_s32(32), shift));
            let beyond = vshlq_u32(vdupq_n_u32(u32::MAX), vreinterpretq_s32_u32(widths));
            vbicq_u32(vorrq_u32(low, high), beyond)
        };
        let (starts, widths) = (vmovl_u8(vcreate_u8(starts)), vmovl_u8(vcreate_u8(widths)));
        transmute::<[uint32x4_t; 2], [u32; 8]>([
            four(vmovl_u16(vget_low_u16(starts)), vmovl_u16(vget_low_u16(widths))),
            four(vmovl_high_u16(starts), vmovl_high_u16(widths)),
        ])
    }
}

#[inline(always)]
pub fn running_sums(bytes: [u8; 16], sum: &mut u8) -> [u8; 16] {
    // SAFETY: every AArch64 has NEON, the load reads just the array, and any bits are integers.
    unsafe {
        let (zeros, mut sums) = (vdupq_n_u8(0), vld1q_u8(bytes.as_ptr()));
        sums = vaddq_u8(sums, vextq_u8::<15>(zeros, sums));
        sums = vaddq_u8(sums, vextq_u8::<14>(zeros, sums));
        sums = vaddq_u8(sums, vextq_u8::<12>(zeros, sums));
        sums = vaddq_u8(sums, vextq_u8::<8>(zeros, sums));
        let before = vdupq_n_u8(*sum);
        *sum = sum.wrapping_add(vgetq_lane_u8::<15>(sums));
        transmute::<uint8x16_t, [u8; 16]>(vaddq_u8(sums, before))
    }
}
