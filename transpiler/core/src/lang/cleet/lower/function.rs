//! One function: its signature, its variables, and the hand-over of its body to `flow`.

use super::Context;
use super::values::{Form, Value};
use crate::emit::{Code, Comment, Comments};
use crate::flow::{self, Access, LabelId, Leaf, LocalKind};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::tree::*;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{HashMap, HashSet};

/// The state of lowering one function's body.
pub struct Builder<'a> {
    pub cx: &'a Context<'a>,
    pub function: FunctionId,
    pub body: flow::Body,
    pub reassigned: HashSet<LocalId>,
    /// Each of the script's variables in scope, and whether it is borrowed from the caller.
    pub variables: HashMap<LocalId, (flow::LocalId, Form)>,
    /// The enclosing loops, outermost first.
    pub loops: Vec<LabelId>,
    /// Inside a `try`: whether its catches test the `Thrown`, use it or pass it on.
    pub needs_thrown: Option<bool>,
    /// What the code since the last `leaf` does to the variables.
    uses: flow::Uses,
    /// How many calls of the statement at hand may fail to the innermost `try`.
    pub escapes: usize,
    /// How many calls so far may fail.
    pub attempts: usize,
    /// How many levels of expression are open in the function or closure at hand.
    pub depth: usize,
}

impl Context<'_> {
    pub(super) fn function(&self, id: FunctionId, comments: &mut Comments) -> TokenStream {
        let function = &self.program[id];
        let can_fail = self.can_fail(Callee::Direct(id));
        let mut builder = Builder::new(self, id, can_fail);
        let (parameters, mut stmts) = builder.parameters();
        stmts.extend(builder.block(&function.body));
        let names =
            Vec::from_iter(parameters.iter().map(|&local| builder.body.name(local).clone()));
        let Builder { mut body, reassigned, .. } = builder;
        self.outliner().run(&mut body, &mut stmts, comments);
        body.stmts = stmts;
        let flow::Lowered { code, used } = flow::lower(body, self.job.options.goto, comments);

        let patterns = function.parameters.iter().zip(parameters).zip(&names).map(
            |((local, lowered), name)| match reassigned.contains(local)
                && self.program[*local].ty.class().is_none()
            {
                true => quote!(mut #name),
                false if used.contains(&lowered) => quote!(#name),
                false => format_ident!("_{name}").into_token_stream(),
            },
        );
        let signature = self.signature(id, Callee::Direct(id), patterns);
        let (name, code) = (&self.names.functions[&id], self.guarded(id, code));
        self.item(&function.trivia, quote!(fn #name #signature { #code }), comments)
    }

    /// After a blank line.
    pub(super) fn item(
        &self,
        trivia: &[Comment],
        item: TokenStream,
        comments: &mut Comments,
    ) -> TokenStream {
        let (blank, preamble) =
            (comments.attribute(Comment::Blank), self.preamble(trivia, comments));
        quote!(#blank #preamble #item)
    }

    /// `(&self, name: Type, ...) -> Result`, for a function or its dispatcher.
    pub(super) fn signature(
        &self,
        id: FunctionId,
        callee: Callee,
        patterns: impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let function = &self.program[id];
        let parameters =
            function.class.map(|_| quote!(&self)).into_iter().chain(self.parameters(id, patterns));
        let result = self.result_type(
            function.result,
            self.is_optional(Slot::Result(id)),
            self.can_fail(callee),
        );
        quote!((#(#parameters),*) #result)
    }

    pub(super) fn parameters(
        &self,
        id: FunctionId,
        patterns: impl Iterator<Item = TokenStream>,
    ) -> Vec<TokenStream> {
        let parameter = |(pattern, &local): (TokenStream, &LocalId)| {
            let ty =
                self.borrowed_type(self.program[local].ty, self.is_optional(Slot::Local(local)));
            quote!(#pattern: #ty)
        };
        patterns.zip(&self.program[id].parameters).map(parameter).collect()
    }

    /// A recursive function first sees that the stack has room for it.
    fn guarded(&self, id: FunctionId, code: TokenStream) -> TokenStream {
        let (script, span) = (&self.script_name, self.program[id].span);
        if !self.facts.calls.is_recursive(id) {
            code
        } else if self.has_host {
            let line = Literal::usize_unsuffixed(self.job.line_of(span));
            quote!(cleet::recurse(#script, #line, || { #code }))
        } else {
            let enter = self.job.line(span).of_call(Code::primary(quote!(cleet::enter())));
            quote!(let _frame = #enter; #code)
        }
    }
}

impl<'a> Builder<'a> {
    fn new(cx: &'a Context<'a>, function: FunctionId, can_fail: bool) -> Builder<'a> {
        let (stmts, mut body) = (&cx.program[function].body, flow::Body::default());
        body.fallible = can_fail;
        // A variable would hide a function of its name.
        let mut called = HashSet::new();
        for callee in callees(stmts) {
            if let Callee::Direct(callee) = callee
                && cx.program[callee].class.is_none()
                && called.insert(callee)
            {
                body.names.claim(&cx.names.functions[&callee].to_string());
            }
        }
        let (variables, loops, uses) = Default::default();
        Builder {
            cx,
            function,
            body,
            reassigned: reassigned(stmts),
            variables,
            loops,
            needs_thrown: None,
            uses,
            escapes: 0,
            attempts: 0,
            depth: 0,
        }
    }

    /// Objects and strings are borrowed. One that the body assigns to is first copied to a variable.
    fn parameters(&mut self) -> (Vec<flow::LocalId>, flow::Block) {
        let (mut parameters, mut copies) = (Vec::new(), Vec::new());
        for &local in &self.cx.program[self.function].parameters {
            let name = self.body.names.claim(&self.cx.program[local].name);
            let (is_reassigned, is_object) =
                (self.reassigned.contains(&local), self.cx.program[local].ty.class().is_some());
            let parameter =
                self.bind(local, name.clone(), is_reassigned && !is_object, Form::Borrowed);
            self.body.parameters.extend((is_reassigned && !is_object).then_some(parameter));
            parameters.push(parameter);
            if is_reassigned && is_object {
                let value = self.read(local);
                copies.push(self.declare_as(local, name, value));
            }
        }
        (parameters, copies)
    }

    /// A variable that a signature or a pattern declares.
    pub fn bind(
        &mut self,
        local: LocalId,
        name: Ident,
        mutable: bool,
        form: Form,
    ) -> flow::LocalId {
        let kind = if mutable {
            LocalKind::Scoped { mutable, droppable: false }
        } else {
            LocalKind::Given
        };
        let lowered = self.body.add_local(name, kind);
        self.variables.insert(local, (lowered, form));
        lowered
    }

    pub fn declare(&mut self, local: LocalId, value: Value) -> flow::Stmt {
        let name = self.body.names.claim(&self.cx.program[local].name);
        self.declare_as(local, name, value)
    }

    /// `flow` finds the place for the `let`, and whether it needs `mut`.
    fn declare_as(&mut self, local: LocalId, name: Ident, value: Value) -> flow::Stmt {
        let (ty, is_optional) = (self.cx.program[local].ty, self.is_optional(local));
        let type_is_plain_to_see = ty.class().is_some() && !is_optional && !value.needs_upcast;
        let ty = (!type_is_plain_to_see).then(|| self.cx.owned_type(ty, is_optional));
        let lowered = self.body.add_local(name, LocalKind::Variable { ty, start: None });
        self.variables.insert(local, (lowered, Form::Variable));
        flow::Stmt::Assign(lowered, self.leaf(self.cx.owned(value, is_optional)))
    }

    /// Frees the name of a variable whose scope has ended.
    pub fn release(&mut self, lowered: flow::LocalId) {
        let name = self.body.name(lowered).clone();
        self.body.names.release(&name);
    }

    pub fn lowered(&self, local: LocalId) -> flow::LocalId {
        self.variables[&local].0
    }

    pub fn is_optional(&self, local: LocalId) -> bool {
        self.cx.is_optional(Slot::Local(local))
    }

    pub fn read(&mut self, local: LocalId) -> Value {
        let (lowered, form) = self.variables[&local];
        let code = self.mention(lowered, Access::Read);
        Value::new(code, self.cx.program[local].ty, form).optional_if(self.is_optional(local))
    }

    pub fn mention(&mut self, lowered: flow::LocalId, access: Access) -> Code {
        self.uses.push((lowered, access));
        Code::primary(self.body.name(lowered))
    }

    /// Finished code, with the mentions of variables that were made for it.
    pub fn leaf<T>(&mut self, code: T) -> Leaf<T> {
        Leaf { code, uses: std::mem::take(&mut self.uses) }
    }
}
