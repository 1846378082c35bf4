//! The text of a script that is given to `ldpl!` as bare tokens.

use crate::source::inline::{Inline, Unreadable};
use crate::source::leaves::{Leaf, leaves, unplaced, written_lines};
use proc_macro2::{Span, TokenStream};
use std::collections::HashMap;

const USE_A_LITERAL: &str = "help: put the script in a string literal, as in ldpl!(r#\"...\"#)";

pub fn text(input: TokenStream) -> Result<Inline, Unreadable> {
    bare(&leaves(input)).map_err(|(span, message)| (span, format!("{message}\n{USE_A_LITERAL}")))
}

/// Tokens and their places say all about a script but the text of its quotes.
fn bare(leaves: &[Leaf]) -> Result<Inline, (Span, &'static str)> {
    if let Some(first) = unplaced(leaves) {
        return Err((first, "these tokens have no lines, and LDPL's statements end with theirs"));
    }
    let quotes = quotes(leaves);
    let Some(&(opening, _)) = quotes.first() else {
        return Ok(Inline::of_leaves(leaves, &HashMap::new()));
    };
    let mut written = written_lines(leaves)
        .ok_or((opening, "a quote's exact text is lost inside another macro, or with this tool"))?;
    written.retain(|line, _| {
        quotes.iter().any(|(first, last)| first.end().line < *line && *line < last.start().line)
    });
    Ok(Inline::of_leaves(leaves, &written))
}

/// The first token of each STORE QUOTE, and of its END QUOTE.
fn quotes(leaves: &[Leaf]) -> Vec<(Span, Span)> {
    let (mut quotes, mut opening) = (Vec::new(), None);
    for line in leaves.chunk_by(|a, b| a.span.end().line == b.span.start().line) {
        let code = line.iter().take_while(|leaf| opening.is_some() || leaf.text != "#");
        let words: Vec<String> = code.map(|leaf| leaf.text.to_ascii_uppercase()).collect();
        let has = |wanted: &str| words.iter().any(|word| word == wanted);
        if words == ["END", "QUOTE"] {
            quotes.extend(opening.take().map(|opening| (opening, line[0].span)));
        } else if has("STORE") && has("QUOTE") {
            opening.get_or_insert(line[0].span);
        }
    }
    quotes
}
