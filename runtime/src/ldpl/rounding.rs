//! Fast conversions from floats to integers.

use std::hint::cold_path;

/// 2 to the 62nd.
const LIMIT: f64 = (1u64 << 62) as f64;

/// Truncates toward zero. A float outside `i64` gives `i64::MIN` or `i64::MAX`.
#[inline(always)]
pub fn truncate(value: f64) -> i64 {
    // Every index and MODULO comes through here, and on this processor `as` spends five more
    // instructions on choosing the nearer end. The benchmark `goto_machine` has such floats.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[allow(unsafe_code)]
    // SAFETY: the intrinsics need only SSE2, and are defined for every float.
    unsafe {
        use std::arch::x86_64::{_mm_cvttsd_si64, _mm_set_sd};
        _mm_cvttsd_si64(_mm_set_sd(value))
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    {
        value as i64
    }
}

/// A float as an index, rounded down. A negative or huge one, or a NaN, is out of every range.
#[inline(always)]
pub fn position(value: f64) -> usize {
    if value >= 0.0 {
        return usize::try_from(truncate(value) as u64).unwrap_or(usize::MAX);
    }
    cold_path();
    usize::MAX
}

/// A float rounded down, if it is from +0 up to [`LIMIT`].
#[inline(always)]
pub fn natural(value: f64) -> Option<u64> {
    // Positive floats order as their bits do. Negative ones and NaNs have greater bits than any.
    if value.to_bits() < LIMIT.to_bits() {
        return Some(truncate(value) as u64);
    }
    cold_path();
    None
}

/// `f64::floor` is a call, on a processor that may lack an instruction for it.
#[inline]
pub fn floor(value: f64) -> f64 {
    natural(value).map_or_else(|| value.floor(), |whole| whole as i64 as f64)
}

/// A float rounded down, if it is nearer to zero than [`LIMIT`].
#[inline]
pub fn floored(value: f64) -> Option<i64> {
    match natural(value) {
        Some(whole) => Some(whole as i64),
        None => (value.abs() < LIMIT).then(|| value.floor() as i64),
    }
}
