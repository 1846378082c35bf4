//! `(*IFVERSION ...*)`, `(*ELSE*)` and `(*END*)`, which choose among tokens.

use super::lex::Lit;
use crate::source::{Diagnostic, Span};
use crate::syntax::Token;
use crate::syntax::lex::Lexeme;

/// WebHare 6.1.0
const VERSION: i64 = 60100;

struct Open {
    span: Span,
    holds: bool,
    has_else: bool,
}

pub fn apply<'a>(tokens: &[Lexeme<'a, Lit>]) -> Result<Vec<Lexeme<'a, Lit>>, Diagnostic> {
    let (mut kept, mut open) = (Vec::with_capacity(tokens.len()), Vec::<Open>::new());
    let (mut rest, mut skipping) = (tokens, 0);
    let is = |token: &Lexeme<Lit>, word| token.word() == word;
    while let [first, after @ ..] = rest {
        let starts = matches!(after, [star, next, ..] if is(star, "*") && !is(next, ")"));
        if !(starts && is(first, "(")) {
            kept.extend((skipping == 0 || first.error().is_some()).then(|| first.clone()));
            rest = after;
            continue;
        }
        let (span, inside) = (first.span, &after[1..]);
        let error = |message| Err(Diagnostic::error(span, message));
        let Some(end) = inside.windows(2).position(|pair| is(&pair[0], "*") && is(&pair[1], ")"))
        else {
            return error("this directive is never closed with `*)`");
        };
        rest = &inside[end + 2..];
        let named = |name: &Lexeme<Lit>, wanted| name.word().eq_ignore_ascii_case(wanted);
        match &inside[..end] {
            [name] if named(name, "ISSYSTEMLIBRARY") || named(name, "WASMENGINE") => {}
            [name, test, number]
                if named(name, "IFVERSION")
                    && let Some(holds) = compare(test.word(), number.text) =>
            {
                skipping += usize::from(!holds);
                open.push(Open { span, holds, has_else: false });
            }
            [word] if is(word, "ELSE") => match open.last_mut().filter(|last| !last.has_else) {
                Some(last) => {
                    skipping = if last.holds { skipping + 1 } else { skipping - 1 };
                    (last.holds, last.has_else) = (!last.holds, true);
                }
                None => return error("this (*ELSE*) belongs to no (*IFVERSION*)"),
            },
            [word] if is(word, "END") => match open.pop() {
                Some(last) => skipping -= usize::from(!last.holds),
                None => return error("this (*END*) belongs to no (*IFVERSION*)"),
            },
            _ => return error("this is not a compiler directive"),
        }
    }
    match open.pop() {
        Some(last) => Err(Diagnostic::error(last.span, "this (*IFVERSION*) has no (*END*)")),
        None => Ok(kept),
    }
}

fn compare(test: &str, number: &str) -> Option<bool> {
    let order = VERSION.cmp(&number.parse().ok()?);
    Some(match test {
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        "=" => order.is_eq(),
        "!=" => order.is_ne(),
        ">=" => order.is_ge(),
        ">" => order.is_gt(),
        _ => return None,
    })
}
