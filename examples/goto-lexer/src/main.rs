//! `hiko!` with statements: they use the function's variables, and `return` leaves the function.

#![deny(warnings)]
#![forbid(unsafe_code)]

use rustward_macros::hiko;

/// Splits a formula into its tokens, each with its kind.
fn lex(text: &str) -> Result<Vec<(&'static str, &str)>, String> {
    let peek = |at: usize| text.as_bytes().get(at).copied().unwrap_or(0);
    let mut tokens = Vec::new();
    let mut at = 0;
    hiko! {
        next: while (at < text.len()) {
            let start = at
            at += 1
            switch (peek(start)) {
            case b' ':
                continue next
            case b'0'..=b'9':
                goto whole
            case b'.':
                goto fraction
            case b'a'..=b'z':
                goto name
            case b'+', b'-', b'*', b'/', b'(', b')':
                tokens.push(("sign", &text[start..at]))
                continue next
            default:
                return Err(format!("no token starts at byte {start}"))
            }

            whole: while (peek(at).is_ascii_digit()) { at += 1 }
            if (peek(at) != b'.') { goto number }
            at += 1
            fraction: if (!peek(at).is_ascii_digit()) {
                return Err(format!("a digit is missing at byte {at}"))
            }
            while (peek(at).is_ascii_digit()) { at += 1 }
            number: tokens.push(("number", &text[start..at]))
            continue next

            name: while (peek(at).is_ascii_alphanumeric()) { at += 1 }
            tokens.push(("name", &text[start..at]))
        }
    }
    Ok(tokens)
}

fn main() {
    for formula in ["12.5 * (x1 + .5)", "40 + 2.", "a ? b"] {
        match lex(formula) {
            Ok(tokens) => {
                let shown = tokens.iter().map(|(kind, text)| format!("{kind} {text}"));
                println!("{}", Vec::from_iter(shown).join(", "));
            }
            Err(fault) => println!("{formula}: {fault}"),
        }
    }
}
