//! A few bytes as a number, with the first lowest. Two loads that may overlap cover any length, with
//! no loop and no call of `memcpy`.

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn up_to_8(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|part| u64::from(u32::from_le_bytes(*part)));
        first | last << (8 * (length - 4))
    } else if length > 0 {
        let placed = |at: usize| u32::from(bytes[at]) << (8 * at);
        (placed(0) | placed(length / 2) | placed(length - 1)).into()
    } else {
        0
    }
}

#[cfg(any(feature = "ldpl", feature = "harescript", feature = "cleet"))]
#[inline(always)]
pub fn up_to_16(bytes: &[u8]) -> u128 {
    let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) else {
        return up_to_8(bytes).into();
    };
    let rest = u64::from_le_bytes(*last).unbounded_shr(8 * (16 - bytes.len() as u32));
    u128::from(u64::from_le_bytes(*first)) | u128::from(rest) << 64
}
