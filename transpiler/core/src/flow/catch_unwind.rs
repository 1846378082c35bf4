//! Statements that run in a closure so that a panic in them can be caught. Each way out of them
//! becomes a value of an enum, and is taken up again outside.

use super::ir::*;
use super::{GotoMode, closure};
use crate::emit::{Code, Comments};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::HashSet;
use std::mem::take;

pub struct CatchUnwind {
    /// A function that takes the closure last, and gives a `Result`; and its other arguments.
    pub function: TokenStream,
    pub arguments: TokenStream,
    pub stmts: Block,
    /// Runs after the closure, however that ended. It can see the closure's `Result` in `outcome`.
    pub after: Block,
    pub outcome: LocalId,
    /// What to do with an `Err`, and with the value of a `Throw`.
    pub on_panic: (Pattern, Block),
    pub on_throw: (Pattern, Block),
}

impl CatchUnwind {
    pub fn lower(self, body: &mut Body, mode: GotoMode, comments: &mut Comments) -> Stmt {
        let CatchUnwind { function, arguments, mut stmts, after, outcome, on_panic, on_throw } =
            self;
        super::lower_handlers(body, &mut stmts);
        let number = body.add_label("exit").0;
        let name = body.names.local_type(&format!("Exit{number}"));
        let mut exits = Exits {
            name,
            inside: HashSet::new(),
            jumps: Vec::new(),
            returns: false,
            throws: false,
        };
        walk(&stmts, &mut |stmt| {
            if let Stmt::Label(label) | Stmt::Loop { label, .. } | Stmt::Block { label, .. } = stmt
            {
                exits.inside.insert(*label);
            }
        });
        stmts = vec![Stmt::Scope(stmts)];
        exits.rewrite(&mut stmts);
        let Exits { name, jumps, returns, throws, .. } = exits;
        let has_exits = returns || throws || !jumps.is_empty();
        let (mut variants, mut parameters, mut cases) = (Vec::new(), Vec::new(), Vec::new());
        match (super::can_complete(&stmts), has_exits) {
            (true, true) => {
                stmts.push(Stmt::Return(Leaf::plain(Code::primary(quote!(#name::Done)))));
                cases.push((Pattern::plain(quote!(Ok(#name::Done))), Vec::new()));
                variants.push(quote!(Done));
            }
            (false, true) => {}
            (completes, false) => {
                let never = Stmt::Diverge(Leaf::plain(Code::primary(quote!(unreachable!()))));
                cases.push((
                    Pattern::plain(quote!(Ok(()))),
                    Vec::from_iter((!completes).then_some(never)),
                ));
            }
        }
        for (number, jump) in jumps.into_iter().enumerate() {
            let variant = format_ident!("Jump{number}");
            cases.push((Pattern::plain(quote!(Ok(#name::#variant))), vec![Stmt::Jump(jump)]));
            variants.push(quote!(#variant));
        }
        if returns {
            cases.push((
                Pattern::plain(quote!(Ok(#name::Return(value)))),
                vec![Stmt::Return(Leaf::plain(Code::primary(quote!(value))))],
            ));
            variants.push(quote!(Return(R)));
            parameters.push(quote!(R));
        }
        if throws {
            let (Pattern { code, binds }, block) = on_throw;
            cases.push((Pattern { code: quote!(Ok(#name::Throw(#code))), binds }, block));
            variants.push(quote!(Throw(E)));
            parameters.push(quote!(E));
        }
        let (Pattern { code, binds }, block) = on_panic;
        cases.push((Pattern { code: quote!(Err(#code)), binds }, block));

        let Leaf { code, uses } = closure(body, stmts, mode, comments);
        let parameters = (!parameters.is_empty()).then(|| quote!(<#(#parameters),*>));
        let result = body.name(outcome);
        let declaration = quote!(enum #name #parameters { #(#variants),* });
        let declaration = Vec::from_iter(has_exits.then(|| Stmt::Run(Leaf::plain(declaration))));
        let value =
            Some(Leaf { code: Code::primary(quote!(#function(#arguments || { #code }))), uses });
        let subject = Leaf { code: Code::primary(result), uses: vec![(outcome, Access::Move)] };
        let run = Stmt::Declare { pattern: body.binding(outcome), ty: None, value };
        Stmt::Scope([declaration, vec![run], after, vec![Stmt::Switch { subject, cases }]].concat())
    }
}

struct Exits {
    name: proc_macro2::Ident,
    inside: HashSet<LabelId>,
    jumps: Vec<Jump>,
    returns: bool,
    throws: bool,
}

impl Exits {
    fn rewrite(&mut self, block: &mut Block) {
        // What cannot run must not count: a variant that is never built has no type.
        super::prune::unreachable(block);
        self.block(block);
    }

    fn block(&mut self, block: &mut [Stmt]) {
        for stmt in block {
            stmt.blocks_mut().into_iter().for_each(|inner| self.block(inner));
            self.stmt(stmt);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        let name = &self.name;
        let (code, uses) = match stmt {
            Stmt::Escaping { inner, .. } => return self.stmt(inner),
            Stmt::Jump(Jump::Goto(label) | Jump::Break(label) | Jump::Continue(label))
                if self.inside.contains(label) =>
            {
                return;
            }
            Stmt::Jump(jump) => {
                let number =
                    self.jumps.iter().position(|known| known == jump).unwrap_or(self.jumps.len());
                self.jumps.extend((number == self.jumps.len()).then_some(*jump));
                let variant = format_ident!("Jump{number}");
                (quote!(#name::#variant), Vec::new())
            }
            Stmt::Return(Leaf { code, uses }) => {
                self.returns = true;
                (quote!(#name::Return(#code)), take(uses))
            }
            Stmt::Throw(Leaf { code, uses }) => {
                self.throws = true;
                (quote!(#name::Throw(#code)), take(uses))
            }
            _ => return,
        };
        *stmt = Stmt::Return(Leaf { code: Code::primary(code), uses });
    }
}
