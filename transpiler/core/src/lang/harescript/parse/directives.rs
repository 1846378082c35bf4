//! `(*IFVERSION ...*)`, `(*ELSE*)` and `(*END*)`, which choose among tokens.

use super::lex::{Kind, Token};
use crate::source::{Diagnostic, Span};

/// WebHare 6.1.0
const VERSION: i64 = 60100;

struct Open {
    span: Span,
    holds: bool,
    has_else: bool,
}

pub fn apply(tokens: Vec<Token>) -> Result<Vec<Token>, Diagnostic> {
    let (mut kept, mut open) = (Vec::with_capacity(tokens.len()), Vec::<Open>::new());
    let (mut rest, mut skipping) = (tokens.as_slice(), 0);
    let is = |token: &Token, mark| token.kind == Kind::Mark(mark);
    while let [first, after @ ..] = rest {
        let starts = matches!(after, [star, next, ..] if is(star, "*") && !is(next, ")"));
        if !(starts && is(first, "(")) {
            kept.extend((skipping == 0).then(|| first.clone()));
            rest = after;
            continue;
        }
        let (span, inside) = (first.span, &after[1..]);
        let fault = |message| Err(Diagnostic::error(span, message));
        let Some(end) = inside.windows(2).position(|pair| is(&pair[0], "*") && is(&pair[1], ")"))
        else {
            return fault("this directive is never closed with `*)`");
        };
        rest = &inside[end + 2..];
        let named = |name: &str, wanted| name.eq_ignore_ascii_case(wanted);
        match inside[..end].iter().map(|token| &token.kind).collect::<Vec<_>>()[..] {
            [Kind::Name(name)] if named(name, "ISSYSTEMLIBRARY") || named(name, "WASMENGINE") => {}
            [Kind::Name(name), Kind::Mark(test), Kind::Number(number)]
                if named(name, "IFVERSION")
                    && let Some(holds) = compare(test, number) =>
            {
                skipping += usize::from(!holds);
                open.push(Open { span, holds, has_else: false });
            }
            [Kind::Mark("ELSE")] => match open.last_mut().filter(|last| !last.has_else) {
                Some(last) => {
                    skipping = if last.holds { skipping + 1 } else { skipping - 1 };
                    (last.holds, last.has_else) = (!last.holds, true);
                }
                None => return fault("this (*ELSE*) belongs to no (*IFVERSION*)"),
            },
            [Kind::Mark("END")] => match open.pop() {
                Some(last) => skipping -= usize::from(!last.holds),
                None => return fault("this (*END*) belongs to no (*IFVERSION*)"),
            },
            _ => return fault("this is not a compiler directive"),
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
