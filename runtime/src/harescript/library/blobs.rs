//! Blobs from and to strings, and from other blobs.

use super::prelude::*;

pub fn string_to_blob(data: &[u8]) -> Blob {
    data.to_vec().into()
}

pub fn blob_to_string(data: &Blob, limit: i32) -> Text {
    data.text().into_part(0..data.as_bytes().len().min(limit as usize))
}

/// Each part has `data`, and may have a `start` and a `length`.
pub fn make_composed_blob(parts: &Array<Record>) -> Result<Blob> {
    let mut bytes = Vec::new();
    for part in parts.iter() {
        let data: Blob = part.cell("DATA")?.cast()?;
        let (start, length) = (option(part, "START", 0_i64)?, option(part, "LENGTH", i64::MAX)?);
        let within = |at: i64| at.clamp(0, data.as_bytes().len() as i64) as usize;
        bytes.extend(&data.as_bytes()[within(start)..within(start.saturating_add(length.max(0)))]);
    }
    Ok(bytes.into())
}
