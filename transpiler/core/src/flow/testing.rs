//! A notation for `flow`'s trees, for the passes' unit tests.
//!
//! | notation | statement |
//! |---|---|
//! | `a:`, `goto a;`, `break;`, `continue;`, `return;` | A label, and the jumps. |
//! | `if c { .. }`, `loop { .. } step { .. }` | `step` may be left out. |
//! | `throw e;`, `abort e;`, `try { .. } catch { .. }` | The error is caught in `x`. |
//! | `x = e;`, `e;` | `x` and `y` are variables that start at 0. Anything else is Rust. |

use super::*;
use crate::emit::Code;
use proc_macro2::{Delimiter, TokenTree};
use std::collections::HashMap;

#[derive(Default)]
struct Reader {
    body: Body,
    variables: HashMap<String, LocalId>,
    labels: HashMap<String, LabelId>,
    loops: Vec<LabelId>,
}

pub fn read(text: &str) -> Body {
    let mut reader = Reader::default();
    for name in ["x", "y"] {
        let kind = LocalKind::Variable { ty: None, start: Some(Code::integer(0)) };
        reader.variables.insert(name.into(), reader.body.add_named(name, kind).0);
    }
    reader.body.stmts = reader.block(text.parse().unwrap());
    reader.body
}

#[track_caller]
pub fn assert_lowers(body: Body, expected: &str) {
    let rust = lower(body, GotoMode::default(), &mut Comments::discarding()).code.to_string();
    assert_eq!(rust.replace(' ', ""), expected.replace([' ', '\n'], ""), "{rust}");
}

#[track_caller]
pub fn check(text: &str, expected: &str) {
    assert_lowers(read(text), expected);
}

impl Reader {
    fn block(&mut self, code: TokenStream) -> Block {
        let (tokens, mut block) = (Vec::from_iter(code), Vec::new());
        let ends = |token: &TokenTree| match token {
            TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
            other => [";", ":"].contains(&&*other.to_string()),
        };
        for tokens in tokens.split_inclusive(ends) {
            let [words @ .., end] = tokens else { continue };
            let (first, rest) = (words[0].to_string(), &words[1..]);
            let inside =
                if let TokenTree::Group(group) = end { group.stream() } else { TokenStream::new() };
            let stmt = match (&*first, block.pop_if(|_| ["step", "catch"].contains(&&*first))) {
                (_, Some(Stmt::Loop { label, head, body, .. })) => {
                    Stmt::Loop { label, head, body, step: self.block(inside) }
                }
                (_, Some(Stmt::Scope(body))) => {
                    Stmt::catching(body, Some(self.variables["x"]), self.block(inside))
                }
                ("try", _) => Stmt::Scope(self.block(inside)),
                ("if", _) => {
                    let Leaf { code, uses } = self.leaf(rest);
                    let test = Condition::test(code.clone(), code.prefixed(quote::quote!(!)), uses);
                    Stmt::when(test, self.block(inside))
                }
                ("loop", _) => {
                    self.loops.push(self.body.add_label("repeat"));
                    let body = self.block(inside);
                    Stmt::forever(self.loops.pop().unwrap(), body)
                }
                ("break", _) => Stmt::Jump(Jump::Break(*self.loops.last().unwrap())),
                ("continue", _) => Stmt::Jump(Jump::Continue(*self.loops.last().unwrap())),
                ("return", _) => Stmt::Jump(Jump::Return),
                ("goto", _) => Stmt::Jump(Jump::Goto(self.label(&rest[0].to_string()))),
                ("throw", _) => Stmt::Throw(self.leaf(rest)),
                ("abort", _) => Stmt::Abort(self.leaf(rest)),
                _ if end.to_string() == ":" => Stmt::Label(self.label(&first)),
                ("x" | "y", _) => Stmt::Assign(self.variables[&first], self.leaf(&rest[1..])),
                _ => Stmt::Run(Leaf {
                    code: tokens.iter().cloned().collect(),
                    uses: self.leaf(words).uses,
                }),
            };
            block.push(stmt);
        }
        block
    }

    fn label(&mut self, name: &str) -> LabelId {
        *self.labels.entry(name.into()).or_insert_with(|| self.body.add_label(name))
    }

    fn leaf(&self, tokens: &[TokenTree]) -> Leaf {
        let code = TokenStream::from_iter(tokens.iter().cloned());
        let names = crate::emit::free_names(&code);
        let read = self.variables.iter().filter(|variable| names.contains(variable.0));
        Leaf {
            uses: read.map(|variable| (*variable.1, Access::Read)).collect(),
            code: Code::primary(code),
        }
    }
}
