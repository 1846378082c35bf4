//! One function: its signature, its variables, and the state of lowering it.

use super::errors::{Sites, can_fail};
use super::needs::Piece;
use super::{Context, outlining, rust_type, tokens};
use crate::emit::{self, Case, Comments, Names};
use crate::flow::{self, Access, Body, LabelId, Leaf, LocalId, LocalKind, Uses};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{HashMap, HashSet};

/// The runtime's functions, and our own variables.
const RESERVED: [&str; 19] = [
    "argument_or",
    "arguments",
    "async_generator",
    "channel",
    "context",
    "error",
    "exception",
    "generator",
    "join",
    "like",
    "outlined",
    "rest",
    "returned",
    "run_script",
    "script",
    "start_async",
    "supplied",
    "unavailable",
    "wh",
];

pub struct Lowerer<'a> {
    pub cx: &'a Context<'a>,
    pub body: Body,
    pub piece: Piece,
    /// The block that is being built.
    pub out: flow::Block,
    /// What the expression that is being built does with locals.
    pub uses: Uses,
    /// Whether that expression has a call whose exception stays in the function.
    pub escapes: bool,
    /// The variable that may be moved, since the statement replaces it or returns.
    pub moving: Option<VariableId>,
    pub locals: HashMap<VariableId, LocalId>,
    /// The locals that a pattern binds.
    pub bound: Vec<LocalId>,
    /// The variables that are references to the elements of a loop's array.
    pub by_reference: HashSet<VariableId>,
    /// The arrays that they refer to, which therefore cannot be moved.
    pub iterated: HashSet<VariableId>,
    /// For each FINALLY's variable, the type of what may be returned through it.
    pub exits: HashMap<VariableId, Type>,
    pub loops: HashMap<LoopId, LabelId>,
    /// Whether the code is in the first block of a TRY, and whether any such TRY has a FINALLY.
    pub is_in_try: bool,
    pub is_before_finally: bool,
    pub style: Style,
    pub returns: Type,
    pub sites: Sites,
    /// Whether the code is in a closure, where the script is not `self`.
    pub in_closure: bool,
    pub uses_script: bool,
    pub temporaries: usize,
    pub is_long: bool,
    /// Whether the code is in a long function, and in no loop.
    pub is_cold: bool,
}

impl<'a> Lowerer<'a> {
    pub fn new(cx: &'a Context<'a>, returns: Type, fallible: bool) -> Lowerer<'a> {
        let mut body = Body::default();
        (body.names, body.fallible) = (Names::new(Case::Snake, &RESERVED), fallible);
        Lowerer {
            cx,
            body,
            returns,
            piece: Piece::default(),
            out: Vec::new(),
            uses: Vec::new(),
            escapes: false,
            moving: None,
            locals: HashMap::new(),
            bound: Vec::new(),
            by_reference: HashSet::new(),
            iterated: HashSet::new(),
            exits: HashMap::new(),
            loops: HashMap::new(),
            is_in_try: false,
            is_before_finally: false,
            style: Style::Plain,
            sites: Sites::Runtime,
            in_closure: true,
            uses_script: false,
            temporaries: 0,
            is_long: false,
            is_cold: false,
        }
    }

    pub fn script(&mut self) -> TokenStream {
        self.uses_script = true;
        if self.in_closure { quote!(script) } else { quote!(self) }
    }

    pub fn leaf<T>(&mut self, code: T) -> Leaf<T> {
        Leaf { code, uses: std::mem::take(&mut self.uses) }
    }

    pub fn add_local(&mut self, variable: VariableId, name: &str, kind: LocalKind) -> LocalId {
        let name = self.body.names.claim(name);
        let local = self.body.add_local(name, kind);
        self.locals.insert(variable, local);
        local
    }

    pub fn add_variable(&mut self, variable: VariableId, name: &str, ty: Type) -> LocalId {
        let start = (ty != Type::internal("&Class")).then(|| self.default(ty));
        let ty = if ty == Type::internal("Exit") {
            tokens(&format!("Exit<{}>", self.exits[&variable].rust()))
        } else {
            rust_type(ty)
        };
        self.add_local(variable, name, LocalKind::Variable { ty: Some(ty), start })
    }

    pub fn local(&mut self, variable: VariableId) -> LocalId {
        self.locals.get(&variable).copied().unwrap_or_else(|| {
            let Variable { name, ty, .. } = &self.cx.program[variable];
            self.add_variable(variable, name, *ty)
        })
    }

    pub fn mention(&mut self, local: LocalId, access: Access) -> Ident {
        self.uses.push((local, access));
        self.body.name(local).clone()
    }

    /// The local's value, which it does not need again.
    pub fn take(&mut self, local: LocalId) -> emit::Code {
        // A generator's closure runs many times, so it cannot move out of what it has captured.
        if self.style != Style::Plain && !self.bound.contains(&local) {
            return self.take_by_reference(local);
        }
        emit::Code::primary(self.mention(local, Access::Move))
    }

    pub fn take_by_reference(&mut self, local: LocalId) -> emit::Code {
        let name = self.mention(local, Access::Mutate);
        emit::Code::primary(quote!(std::mem::take(&mut #name)))
    }

    /// Lowers the statements. Gives nothing in the first pass.
    pub fn finish(&mut self, stmts: &[Stmt], comments: &mut Comments) -> TokenStream {
        self.is_long = outlining::is_long(stmts);
        self.is_cold = self.is_long;
        let mut block = self.block(stmts);
        if self.cx.is_first_pass() {
            return TokenStream::new();
        }
        self.outline(&mut block, comments);
        flow::lower_handlers(&mut self.body, &mut block);
        if self.returns != NOTHING && flow::can_complete(&block) {
            block.push(flow::Stmt::Diverge(Leaf::plain(emit::Code::primary(quote!(
                unreachable!()
            )))));
        }
        let (mut body, mode) = (std::mem::take(&mut self.body), self.cx.job.options.goto);
        body.stmts = block;
        let closure = |code| {
            let used = emit::free_names(&code);
            let [script, channel] = ["script", "channel"]
                .map(|name| tokens(if used.contains(name) { name } else { "_" }));
            quote!(move |#script: &Script, #channel| { #code })
        };
        let lowered = match self.style {
            Style::Plain => flow::lower(body, mode, comments),
            style => flow::resumable(body, mode, comments, |code| match (style, closure(code)) {
                (Style::Generator, closure) => quote!(generator(#closure)),
                (Style::Async, closure) => quote!(start_async(self, #closure)),
                (_, closure) => quote!(async_generator(#closure)),
            }),
        };
        lowered.code
    }

    fn parameter(&mut self, id: VariableId, is_idle: bool) -> TokenStream {
        let variable = &self.cx.program[id];
        let (mutable, is_unused) =
            (variable.changes > 0, is_idle || variable.reads + variable.changes == 0);
        let kind = if self.style == Style::Plain && !is_unused {
            LocalKind::Scoped { mutable, droppable: false }
        } else {
            LocalKind::Given
        };
        let is_scoped = matches!(kind, LocalKind::Scoped { .. });
        let local = self.add_local(id, &variable.name, kind);
        self.body.parameters.extend(is_scoped.then_some(local));
        let (name, ty, mutable) =
            (self.body.name(local), rust_type(variable.ty), mutable.then(|| quote!(mut)));
        if is_unused { tokens(&format!("_{name}: {ty}")) } else { quote!(#mutable #name: #ty) }
    }

    /// The body of an EXTERNAL function, which calls the host's.
    fn supplied(&mut self, function: &Function) -> TokenStream {
        let names = function
            .parameters
            .iter()
            .map(|&id| self.body.names.claim(&self.cx.program[id].name))
            .collect::<Vec<_>>();
        let types = function.parameters.iter().map(|&id| rust_type(self.cx.program[id].ty));
        let values = function.parameters.iter().zip(&names).map(|(&id, name)| {
            match self.cx.program[id].ty {
                VARIANT => quote!(#name),
                _ => quote!(#name.into()),
            }
        });
        let (name, result) = (&function.name, result_type(function.returns, true));
        let call =
            if function.returns == NOTHING { quote!(run_external) } else { quote!(call_external) };
        quote!((&self #(, #names: #types)*) #result { self.vm.#call(#name, &[#(#values),*]).here() })
    }
}

fn result_type(returns: Type, fallible: bool) -> TokenStream {
    let ty = rust_type(returns);
    match (returns, fallible) {
        (NOTHING, false) => quote!(),
        (NOTHING, true) => quote!(-> Result),
        (_, false) => quote!(-> #ty),
        (_, true) => quote!(-> Result<#ty>),
    }
}

pub fn function(cx: &Context, id: FunctionId, comments: &mut Comments) -> Piece {
    let (function, name) = (&cx.program[id], &cx.functions[id.0]);
    let (is_plain, fallible) =
        (function.style == Style::Plain, id == cx.program.main || can_fail(cx.effects(id)));
    let mut lowerer =
        Lowerer::new(cx, if is_plain { function.returns } else { VARIANT }, fallible || !is_plain);
    (lowerer.style, lowerer.in_closure) = (function.style, !is_plain);
    lowerer.sites = if function.has_lines() { Sites::Own } else { Sites::Caller };
    let parameters = Vec::from_iter(
        function.this.iter().map(|this| this.0).chain(function.parameters.iter().copied()),
    );
    let rest = match &function.code {
        Code::Body(_) | Code::Dispatch { .. } => {
            // A dispatcher with no method to call uses only its object.
            let is_idle = matches!(&function.code, Code::Dispatch { methods, .. }
                if !methods.iter().any(|method| cx.used.contains(&method.0)));
            let parameters = parameters.into_iter().enumerate();
            let parameters =
                Vec::from_iter(parameters.map(|(at, id)| lowerer.parameter(id, is_idle && at > 0)));
            let dispatch = lowerer.dispatch(function);
            let stmts = if let Code::Body(stmts) = &function.code { stmts } else { &dispatch };
            let frame = (cx.recursive.contains(&id) && dispatch.is_empty()).then(|| {
                let enter = emit::Code::primary(quote!(self.vm.enter()));
                let frame = lowerer.attempt(enter, Effects::FAILS, function.span).code;
                quote!(let _frame = #frame;)
            });
            let (code, result) =
                (lowerer.finish(stmts, comments), result_type(function.returns, fallible));
            quote!((&self #(, #parameters)*) #result { #frame #code })
        }
        _ => {
            lowerer.piece.effects = Effects::THROWS;
            lowerer.supplied(function)
        }
    };
    let own = &function.trivia;
    let trivia: TokenStream = [&emit::Comment::Blank]
        .into_iter()
        .chain(own)
        .map(|comment| comments.attribute(comment.clone()))
        .collect();
    let attribute = (fallible && !function.has_lines()).then(|| quote!(#[track_caller]));
    Piece { code: quote!(#trivia #attribute fn #name #rest), ..lowerer.piece }
}
