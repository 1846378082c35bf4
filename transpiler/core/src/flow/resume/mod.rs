//! State machines whose states carry variables: generators, and gotos that cut across scopes.
//!
//! A *resume point* is a `yield`, or a label in a block that has a resume point, that a goto enters,
//! or that uses a `Moved` variable. Each is a variant of an enum, with a field for each variable that
//! must outlive it. The enum is generic over all of them, so rustc infers their types.
//!
//! A variant's arm is the rest of the function from that point on, as structured code: what is left
//! of each enclosing block, from the inside out, and then any enclosing loop again, whole. The arm
//! ends at the next resume points. So its variables are plain locals, which drop as Rust drops them,
//! and a pass through a loop never goes back to the `match`.
//!
//! A generator's `for` over anything but a range may be running other generators, which rustc inlines
//! only if they do not move and have one call site. So its iterator stays in a *slot* outside the
//! enum, and its head is a resume point, whose arm alone has the whole loop.
//!
//! `prepare` finds the resume points, `storage` decides what each keeps, `frame` holds that, and
//! `arms` builds the code. `constants` moves some variables out of the states.

mod arms;
mod constants;
mod frame;
mod prepare;
mod storage;

pub(super) use prepare::mentions;

use super::ir::*;
use super::moves::Moved;
use super::{GotoMode, closure, simplify};
use crate::emit::{Code, Comments};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::collections::HashSet;
use std::mem::take;

/// A `Yield` is followed by a label of its own, by which it is known.
#[derive(Default)]
struct ResumePoints {
    labels: HashSet<LabelId>,
    yields: HashSet<LabelId>,
    /// Those at the top of a loop whose iterator has a slot.
    heads: HashSet<LabelId>,
    /// Those iterators.
    in_slots: Vec<LocalId>,
}

/// How a function with `Yield`s becomes an iterator.
pub struct Generator {
    /// The type of what is yielded, if it can be written in a `let`.
    pub item: Option<TokenStream>,
    /// The runtime's module with `Slot`, and with `Closing`, whose closure is told when it is dropped.
    pub runtime: TokenStream,
    /// For a generator that is no `Iterator`.
    pub protocol: Option<Protocol>,
}

/// What the closure that resumes a generator returns, and what holds that closure. A `Return`
/// gives its value as it stands, and ends the generator, as a `?` does.
pub struct Protocol {
    pub yielded: fn(Code) -> Code,
    pub thrown: fn(Code) -> Code,
    pub finished: Code,
    /// From the closure's statements to the function's result.
    pub wrap: Box<dyn Fn(TokenStream) -> Code>,
}

impl Generator {
    fn yielded(&self, item: Code, throws: bool) -> Code {
        match &self.protocol {
            Some(protocol) => (protocol.yielded)(item),
            None if throws => Code::primary(quote!(Some(Ok(#item)))),
            None => Code::primary(quote!(Some(#item))),
        }
    }

    fn thrown(&self, error: Code) -> Code {
        match &self.protocol {
            Some(protocol) => (protocol.thrown)(error),
            None => Code::primary(quote!(Some(Err(#error)))),
        }
    }

    fn finished(&self) -> Stmt {
        let end = self.protocol.as_ref().map(|protocol| protocol.finished.clone());
        Stmt::Return(Leaf::plain(end.unwrap_or_else(|| Code::primary(quote!(None)))))
    }

    /// Replaces the body with one that returns the iterator.
    pub fn lower(&self, body: &mut Body, mode: GotoMode, comments: &mut Comments) {
        simplify(body);
        let mut region = take(&mut body.stmts);
        let mut stmts = match self.protocol {
            Some(_) => Vec::new(),
            None => constants::hoist(body, &mut region),
        };
        let inputs = body.parameters.clone();
        let moved = Moved::before_labels(body, &region);
        let arms::Machine { setup, run, closing } =
            arms::build(body, region, &inputs, &moved, Some(self));
        let Leaf { code, uses } = closure(body, run, mode, comments);
        let iterator = match (&self.protocol, closing) {
            (Some(protocol), _) => (protocol.wrap)(code).into_token_stream(),
            (_, Some(closing)) => {
                // It has two callers, so it would otherwise be left out of line.
                let runtime = &self.runtime;
                quote!(#runtime::Closing::new(#[inline(always)] move |#closing| { #code }))
            }
            _ => quote!(std::iter::from_fn(move || { #code })),
        };
        stmts.extend(setup);
        stmts.push(Stmt::Return(Leaf { code: Code::primary(iterator), uses }));
        (body.stmts, body.fallible) = (stmts, false);
    }
}

/// For statements that no goto enters.
pub(super) fn for_gotos(
    body: &mut Body,
    region: Block,
    inputs: &[LocalId],
    moved: &Moved,
) -> Block {
    let arms::Machine { setup, run, .. } = arms::build(body, region, inputs, moved, None);
    [setup, run].concat()
}
