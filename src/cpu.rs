//! Picks the instructions that this processor has, at run time.
//!
//! A hot loop is written once, in plain Rust, and compiled twice: for any processor, and for one
//! with BMI2 (shifts by any register, in one step) and AVX2 (32-byte copies).
#![allow(unsafe_code)]

/// Runs `work` with the best instructions available. Only what is inlined into `work` gains, so it
/// and its hot callees are marked `#[inline(always)]`.
#[inline(always)]
pub fn tuned<T>(work: impl FnOnce() -> T) -> T {
    tuned_with(
        #[inline(always)]
        |_| work(),
    )
}

/// Proof that this processor has AVX2, for the few steps that a compiler does not vectorise.
#[derive(Clone, Copy)]
pub struct Avx2(());

/// As [`tuned`], but tells `work` which of its two copies it is.
#[inline(always)]
pub fn tuned_with<T>(work: impl FnOnce(Option<Avx2>) -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce(Option<Avx2>) -> T) -> T {
            work(Some(Avx2(())))
        }
        // SAFETY: `has_avx2` found each of these features.
        return unsafe { with_avx2(work) };
    }
    work(None)
}

#[cfg(target_arch = "x86_64")]
fn has_avx2() -> bool {
    use std::arch::is_x86_feature_detected as has;
    !forced_portable()
        && has!("avx2")
        && has!("bmi1")
        && has!("bmi2")
        && has!("lzcnt")
        && has!("popcnt")
}

/// Whether the byte permutations of AVX-512 can be used.
#[cfg(target_arch = "x86_64")]
pub fn has_avx512() -> bool {
    use std::arch::is_x86_feature_detected as has;
    has_avx2() && has!("avx512f") && has!("avx512bw") && has!("avx512vbmi")
}

/// Asks for the cache line of `items[index]`. An index out of range does no harm.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_at(items.as_ptr().wrapping_add(index));
}

#[inline(always)]
pub fn prefetch_at<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch reads nothing and never faults.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// How far ahead a decoder asks for its output, so that no store waits for its line.
pub const OUTPUT_AHEAD: usize = 512;

#[cfg(all(target_arch = "x86_64", not(test)))]
fn forced_portable() -> bool {
    false
}

#[cfg(all(target_arch = "x86_64", test))]
fn forced_portable() -> bool {
    PORTABLE.get()
}

#[cfg(test)]
thread_local!(static PORTABLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// Runs `work` as on a processor with no optional instructions.
#[cfg(test)]
pub fn portable<T>(work: impl FnOnce() -> T) -> T {
    PORTABLE.set(true);
    let result = work();
    PORTABLE.set(false);
    result
}
