//! Paths as text. Nothing here touches a disk.

use super::prelude::*;

fn name_start(path: &[u8]) -> usize {
    memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1)
}

/// Dots at the start of a name are part of its base.
fn split_extension(path: &[u8]) -> (&[u8], &[u8]) {
    let name = &path[name_start(path)..];
    let dots = name.iter().take_while(|&&byte| byte == b'.').count();
    name.split_at(memchr::memrchr(b'.', name).filter(|&dot| dot > dots).unwrap_or(name.len()))
}

pub fn get_directory_from_path(path: &[u8]) -> Text {
    if path.contains(&b'/') { path[..name_start(path)].into() } else { path.into() }
}

pub fn get_name_from_path(path: &[u8]) -> Text {
    path[name_start(path)..].into()
}

pub fn get_basename_from_path(path: &[u8]) -> Text {
    split_extension(path).0.into()
}

pub fn get_extension_from_path(path: &[u8]) -> Text {
    split_extension(path).1.into()
}

pub fn collapse_path(path: &[u8]) -> Text {
    let mut parts = Vec::new();
    for part in path.split(|&byte| byte == b'/') {
        match part {
            b"" | b"." => {}
            b".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    [if path.starts_with(b"/") { b"/".to_vec() } else { Vec::new() }, parts.join(&b'/')]
        .concat()
        .into()
}

pub fn merge_path(first: &[u8], second: &[u8]) -> Text {
    let slashes = second.iter().take_while(|&&byte| byte == b'/').count();
    let slash: &[u8] = if first.is_empty() { b"" } else { b"/" };
    collapse_path(&[first, slash, &second[slashes..]].concat())
}

/// Whether Windows would take it too.
pub fn is_safe_file_path(path: &[u8], allows_slashes: bool) -> bool {
    let is_safe = |byte: &u8| match byte {
        b'/' => allows_slashes,
        _ => *byte >= b' ' && !br#"\:*?"<>|"#.contains(byte),
    };
    str::from_utf8(path).is_ok()
        && !matches!(path, [] | [b' ', ..] | [.., b' ' | b'.'])
        && path.iter().all(is_safe)
}
