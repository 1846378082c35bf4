//! Turns each `Try` into labelled blocks and jumps.
//!
//! A `Throw` stores its error and leaves a block, after which the `catch` stands. With a cleanup,
//! every way out stores itself and leaves a block. The cleanup stands after that, once, and then a
//! `match` goes on as was meant.

use super::ir::*;
use crate::emit::Code;
use quote::quote;
use std::collections::HashSet;
use std::mem::{replace, take};

/// The other passes call this first. A front end may too, for a block that has no `Abort`.
pub fn lower_handlers(body: &mut Body, stmts: &mut Block) {
    expand(body, stmts);
    replace_exits(stmts, &mut |exit| match exit {
        Stmt::Abort(error) => Some(vec![Stmt::Throw(error.clone())]),
        _ => None,
    });
}

/// Whether a `Throw` can leave the statements.
pub fn throws(stmts: &[Stmt]) -> bool {
    stmts.iter().any(|stmt| {
        let catches =
            matches!(stmt, Stmt::Try { handler, .. } if matches!(**handler, Handler::Catch(_)));
        matches!(stmt.unwrapped(), Stmt::Throw(_))
            || stmt.blocks().into_iter().skip(catches.into()).any(|inner| throws(inner))
    })
}

fn expand(body: &mut Body, block: &mut Block) {
    for mut stmt in take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| expand(body, inner));
        match stmt {
            Stmt::Try { body: protected, handler } => block.extend(match *handler {
                Handler::Catch(catch) => catch.around(body, protected),
                Handler::Cleanup(cleanup) => cleanup.around(body, protected),
            }),
            _ => block.push(stmt),
        }
    }
}

/// Replaces each statement for which `replacement` gives others. The first of those takes over its
/// value, and so any escapes in that.
fn replace_exits(block: &mut Block, replacement: &mut impl FnMut(&Stmt) -> Option<Block>) {
    for mut stmt in take(block) {
        stmt.blocks_mut().into_iter().for_each(|inner| replace_exits(inner, replacement));
        let Some(mut stmts) = replacement(stmt.unwrapped()) else {
            block.push(stmt);
            continue;
        };
        if let Stmt::Escaping { escape, .. } = stmt {
            let inner = Box::new(replace(&mut stmts[0], Stmt::Scope(Vec::new())));
            stmts[0] = Stmt::Escaping { inner, escape };
        }
        block.extend(stmts);
    }
}

impl Catch {
    fn around(self, body: &mut Body, mut protected: Block) -> Block {
        if !throws(&protected) {
            return protected;
        }
        // A last test whose only use was to reach an empty handler.
        if !has_code(&self.block)
            && self.error.is_none()
            && let Some(last) = protected.last_mut()
            && let Stmt::If { arms, otherwise } = last
            && let ([(Condition::Test { holds, uses, .. }, then)], []) = (&arms[..], &otherwise[..])
            && let [Stmt::Throw(_)] = then[..]
        {
            *last = Stmt::Run(Leaf { code: quote!(let _ = #holds;), uses: uses.clone() });
        }
        let attempt = body.add_label("attempt");
        replace_exits(&mut protected, &mut |exit| {
            let Stmt::Throw(error) = exit else { return None };
            let store = self.error.map(|local| Stmt::Assign(local, error.clone()));
            Some(store.into_iter().chain([Stmt::Jump(Jump::Break(attempt))]).collect())
        });
        vec![super::errors::with_handler(body, attempt, protected, self.block)]
    }
}

impl Cleanup {
    fn around(self, body: &mut Body, mut protected: Block) -> Block {
        let Cleanup { exit, on_error, block, taken, mut on_return } = self;
        let (label, mut inside) = (body.add_label("protected"), HashSet::new());
        walk(&protected, &mut |stmt| inside.extend(stmt.label()));
        let plain = |code| Leaf::plain(Code::primary(code));
        let (mut onward, mut seen, can_throw) = (Vec::new(), HashSet::new(), throws(&protected));
        replace_exits(&mut protected, &mut |stmt| {
            let with = |variant, Leaf { code, uses }: &Leaf| Leaf {
                code: Code::primary(quote!(Exit::#variant(#code))),
                uses: uses.clone(),
            };
            let unit = |pattern: proc_macro2::TokenStream| {
                (plain(pattern.clone()), pattern, vec![stmt.clone()])
            };
            let (stored, pattern, then) = match stmt {
                Stmt::Jump(Jump::Break(to)) if !inside.contains(to) => unit(quote!(Exit::Break)),
                Stmt::Jump(Jump::Continue(to)) if !inside.contains(to) => {
                    unit(quote!(Exit::Continue))
                }
                Stmt::Jump(Jump::Return) => unit(quote!(Exit::Return(()))),
                Stmt::Return(value) => (
                    with(quote!(Return), value),
                    quote!(Exit::Return(returned)),
                    take(&mut on_return),
                ),
                Stmt::Throw(error) => {
                    let rethrow = vec![Stmt::Throw(plain(quote!(error)))];
                    (with(quote!(Fail), error), quote!(Exit::Fail(error)), rethrow)
                }
                _ => return None,
            };
            onward
                .extend(seen.insert(pattern.to_string()).then(|| (Pattern::plain(pattern), then)));
            Some(vec![Stmt::Assign(exit, stored), Stmt::Jump(Jump::Break(label))])
        });
        let ends = super::can_complete(&protected);
        protected.push(Stmt::Assign(exit, plain(quote!(Exit::End))));
        let mut stmts = vec![Stmt::Block { label, body: protected }];
        stmts.extend(on_error.into_iter().filter(|_| can_throw).chain(block));
        let goes_on = !onward.is_empty() && super::can_complete(&stmts[1..]);
        let is_read = goes_on || super::uses_in(&stmts[1..]).iter().any(|used| used.0 == exit);
        if goes_on {
            let otherwise = (!ends).then(|| Stmt::Diverge(plain(quote!(unreachable!()))));
            onward.push((Pattern::plain(quote!(_)), Vec::from_iter(otherwise)));
            stmts.push(Stmt::Switch { subject: taken, cases: onward });
        }
        // Nothing reads the exit if only the end is reached, or if the cleanup always leaves by itself.
        if !is_read {
            body.locals[exit.0].name = quote::format_ident!("_{}", body.name(exit));
        }
        stmts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::testing::{assert_lowers, check, read};

    #[test]
    fn a_catch_takes_throws_but_not_aborts_or_its_own() {
        check(
            "try { if a { abort 1; } throw 2; } catch { throw x; }",
            "if a { return Err(1); } let x = 2; Err(x)",
        );
    }

    #[test]
    fn a_catch_that_nothing_reaches_is_left_out() {
        check("try { work(); } catch { recover(); }", "work();");
    }

    #[test]
    fn a_cleanup_stands_once_for_every_way_out() {
        let mut body = read("if a { return; } if b { throw 2; } check(); clean();");
        let [block, on_error] = [3, 2].map(|at| body.stmts.split_off(at));
        let (exit, name) = body.add_named("exit", LocalKind::Variable { ty: None, start: None });
        let taken = Leaf { code: Code::primary(name), uses: vec![(exit, Access::Move)] };
        let handler =
            Handler::Cleanup(Cleanup { exit, on_error, block, taken, on_return: Vec::new() });
        body.stmts = vec![Stmt::Try { body: take(&mut body.stmts), handler: handler.into() }];
        body.inline = true;
        assert_lowers(
            body,
            "let exit = if a { Exit::Return(()) } else if b { Exit::Fail(2) } else { Exit::End };
            check(); clean();
            match exit {
                Exit::Return(()) => { return; }
                Exit::Fail(error) => { return Err(error); }
                _ => {}
            }",
        );
    }
}
