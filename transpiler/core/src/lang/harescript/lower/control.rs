//! The ways out of a statement: jumps, returns and exceptions, and the CATCH and FINALLY on their way.

use super::expressions::Value;
use super::function::Lowerer;
use crate::emit::Code as Rust;
use crate::flow::{self, Access, Catcher, Jump, Leaf, Pattern, cleanup::Cleanup};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use proc_macro2::TokenStream;
use quote::quote;

pub enum Around {
    Loop(LoopId),
    /// It says whether anything is thrown to it.
    Catch(Catcher, bool),
    /// It has the ways in which it is left.
    Finally(Cleanup, Vec<Way>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Break(LoopId),
    Continue(LoopId),
    Return,
    Fail,
}

impl Way {
    fn spelled(self, value: Option<impl quote::ToTokens>) -> TokenStream {
        match (self, value) {
            (Way::Break(_), _) => quote!(Exit::Break),
            (Way::Continue(_), _) => quote!(Exit::Continue),
            (Way::Return, None) => quote!(Exit::Return(())),
            (Way::Return, Some(value)) => quote!(Exit::Return(#value)),
            (Way::Fail, halt) => quote!(Exit::Fail(#halt)),
        }
    }
}

/// Whether the block has such a statement, at any depth.
fn holds(block: &Block, is_wanted: fn(&Stmt) -> bool) -> bool {
    let mut found = false;
    walk(block, |node| {
        found |= matches!(node, Node::Stmt(stmt) if is_wanted(stmt));
        !found
    });
    found
}

impl Lowerer<'_> {
    /// Whether an exception here stays in the function, for now.
    pub fn is_protected(&self) -> bool {
        self.around.iter().any(|around| !matches!(around, Around::Loop(_)))
    }

    fn has_finally(&self) -> bool {
        self.around.iter().any(|around| matches!(around, Around::Finally(..)))
    }

    /// Adds a statement that has no blocks.
    pub fn push(&mut self, stmt: flow::Stmt) {
        if !std::mem::take(&mut self.escapes) {
            return self.out.push(stmt);
        }
        let escape = self.leave(Way::Fail, Some(Rust::primary(quote!(error)).into()));
        self.out.push(flow::Stmt::Escaping { inner: Box::new(stmt), escape });
    }

    /// The statements that go one way out, as far as the first CATCH or FINALLY that it meets.
    fn leave(&mut self, way: Way, value: Option<Value>) -> flow::Block {
        let uses = std::mem::take(&mut self.uses);
        for around in self.around.iter_mut().rev() {
            match (around, way) {
                (Around::Loop(id), Way::Break(target) | Way::Continue(target)) if *id == target => {
                    break;
                }
                (Around::Catch(catcher, is_used), Way::Fail) if let Some(halt) = value => {
                    *is_used = true;
                    return catcher.throw(Leaf { code: halt.code, uses });
                }
                (Around::Finally(cleanup, ways), _) => {
                    ways.extend((!ways.contains(&way)).then_some(way));
                    return cleanup.leave(Leaf {
                        code: Rust::primary(way.spelled(value.map(|value| value.code))),
                        uses,
                    });
                }
                _ => {}
            }
        }
        vec![match (way, value) {
            (Way::Break(id), _) => flow::Stmt::Jump(Jump::Break(self.loops[&id])),
            (Way::Continue(id), _) => flow::Stmt::Jump(Jump::Continue(self.loops[&id])),
            (_, None) => flow::Stmt::Jump(Jump::Return),
            (Way::Fail, Some(halt)) => flow::Stmt::Throw(Leaf { code: halt.code, uses }),
            (Way::Return, Some(Value { code, result, .. })) => {
                let code = match result {
                    _ if self.style != Style::Plain => {
                        Rust::primary(quote!(channel.pause(Pause::Return, #code)))
                    }
                    Some(result) => result,
                    None if self.body.fallible => Rust::primary(quote!(Ok(#code))),
                    None => code,
                };
                flow::Stmt::Return(Leaf { code, uses })
            }
        }]
    }

    fn go(&mut self, way: Way, value: Option<Value>) {
        self.leave(way, value).into_iter().for_each(|stmt| self.push(stmt));
    }

    pub fn jump(&mut self, id: LoopId, continues: bool) {
        self.go(if continues { Way::Continue(id) } else { Way::Break(id) }, None);
    }

    pub fn return_statement(&mut self, value: Option<&Expr>) {
        let Some(value) = value else { return self.go(Way::Return, None) };
        if self.style == Style::Async && self.has_finally() {
            // The promise is settled before any FINALLY runs.
            self.pause(quote!(Settle), value);
            let nothing = self.default(VARIANT);
            return self.go(Way::Return, Some(nothing.into()));
        }
        let value = self.without_steps(value).into_owned();
        let value = self.for_channel(value);
        if let Kind::Variable(id) = value.kind {
            self.moving = (self.style == Style::Plain
                && !self.has_finally()
                && !self.cx.items.contains_key(&id))
            .then_some(id);
        }
        let value = self.owned_value(&value);
        self.moving = None;
        self.go(Way::Return, Some(value));
    }

    pub fn halt(&mut self, halt: &Expr, can_be_caught: bool) {
        let halt = self.settled("halt", halt);
        let mut code = self.owned(&halt);
        if !matches!(halt.kind, Kind::Variable(_)) {
            code = code.then(self.site(halt.span));
        }
        self.piece.effect =
            self.piece.effect.max(if can_be_caught { Effect::Throws } else { Effect::Fails });
        if can_be_caught {
            return self.go(Way::Fail, Some(code.into()));
        }
        let leaf = self.leaf(code);
        self.out.push(flow::Stmt::Throw(leaf));
    }

    pub fn catch(&mut self, body: &Block, caught: VariableId, handlers: &[(Expr, Block)]) {
        let error = self.local(caught);
        self.around.push(Around::Catch(Catcher::holding(&mut self.body, error), false));
        let protected = self.block(body);
        let Some(Around::Catch(catcher, true)) = self.around.pop() else {
            return self.out.extend(protected);
        };
        let (handler, ()) = self.aside(|lowerer| {
            lowerer.branch(handlers, |lowerer| {
                let uncaught = lowerer.take(error);
                lowerer.leave(Way::Fail, Some(uncaught.into()))
            })
        });
        self.out.push(catcher.around(&mut self.body, protected, handler));
    }

    pub fn finally(&mut self, body: &Block, exit: VariableId, cleanup: &Block) {
        let returns = holds(body, |stmt| matches!(stmt, Stmt::Return(_)));
        self.exits.insert(exit, if returns { self.returns } else { NOTHING });
        let exit = self.local(exit);
        self.around.push(Around::Finally(Cleanup::new(&mut self.body, exit), Vec::new()));
        let protected = self.block(body);
        let Some(Around::Finally(guard, ways)) = self.around.pop() else { return };
        let mut stmts = Vec::new();
        if ways.contains(&Way::Fail) {
            let name = self.mention(exit, Access::Read);
            stmts.push(flow::Stmt::Run(self.leaf(quote!(#name.check()?;))));
        }
        stmts.extend(self.block(cleanup));
        let ways = if completes(cleanup) { ways } else { Vec::new() };
        let onward = ways.into_iter().map(|way| {
            let has_value = way == Way::Fail || way == Way::Return && self.returns != NOTHING;
            let name =
                has_value.then(|| if way == Way::Fail { quote!(error) } else { quote!(returned) });
            (
                Pattern::plain(way.spelled(name.as_ref())),
                self.leave(way, name.map(|name| Rust::primary(name).into())),
            )
        });
        let onward = onward.collect();
        // Where a pause makes a state machine, rustc cannot see that a moved exit is set again.
        let returns = holds(cleanup, |stmt| matches!(stmt, Stmt::Return(_)));
        let taken = match returns || self.style != Style::Plain {
            true => self.take(exit),
            false => Rust::primary(self.mention(exit, Access::Move)),
        };
        let (taken, end) = (self.leaf(taken), Leaf::plain(Rust::primary(quote!(Exit::End))));
        self.out.extend(guard.around(protected, end, stmts, taken, onward));
    }
}
