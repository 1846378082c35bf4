//! A script that is given to a macro as a string literal.

use super::inline::Inline;
use syn::LitStr;

impl Inline {
    pub fn of_literal(literal: &LitStr) -> Inline {
        let mut inline = Inline::starting_at(literal.span());
        let first = inline.lines.len();
        // As the transpiler will see them.
        let value = literal.value().replace("\r\n", "\n").replace('\r', "\n");
        inline.lines.extend(later_lines(&literal.token().to_string(), first));
        inline.text += &value;
        inline
    }
}

/// The Rust line on which each line of a literal's value starts, but for the first.
fn later_lines(spelled: &str, mut line: usize) -> Vec<usize> {
    let has_escapes = !spelled.starts_with('r');
    let (mut lines, mut rest) = (Vec::new(), spelled);
    let mut is_at_start = false;
    while let Some(character) = rest.chars().next() {
        if has_escapes && let Some(continued) = rest.strip_prefix("\\\n") {
            let after = continued.trim_start_matches([' ', '\t', '\n', '\r']);
            line += rest[..rest.len() - after.len()].matches('\n').count();
            if is_at_start && let Some(start) = lines.last_mut() {
                *start = line;
            }
            rest = after;
            continue;
        }
        let ends = ["\n", "\\r\\n", "\\n", "\\r"];
        let ends = if has_escapes { &ends[..] } else { &ends[..1] };
        let end = ends.iter().find(|end| rest.starts_with(**end));
        line += usize::from(character == '\n');
        is_at_start = end.is_some();
        lines.extend(end.map(|_| line));
        let plain = if has_escapes && rest.starts_with("\\\\") { 2 } else { character.len_utf8() };
        rest = &rest[end.map_or(plain, |end| end.len())..];
    }
    lines
}
