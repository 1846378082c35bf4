//! One function: its signature, its variables, and the state of lowering it.

use super::control::Around;
use super::needs::{Need, Piece};
use super::{Context, rust_type, tokens};
use crate::emit::{self, Case, Comments, Lints, Names};
use crate::flow::{self, Access, Body, LabelId, Leaf, LocalId, LocalKind, Uses};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Span;
use proc_macro2::{Ident, Literal as Number, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The runtime's functions, and the variables that stand around the script's code.
const RESERVED: [&str; 18] = [
    "apart",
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
    "rest",
    "returned",
    "run_script",
    "script",
    "start_async",
    "supplied",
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
    pub lent: HashSet<VariableId>,
    /// The arrays that they refer to, which therefore cannot be moved.
    pub iterated: HashSet<VariableId>,
    /// For each FINALLY's variable, the type of what may be returned through it.
    pub exits: HashMap<VariableId, Type>,
    pub loops: HashMap<LoopId, LabelId>,
    /// From the outside in.
    pub around: Vec<Around>,
    pub style: Style,
    pub returns: Type,
    /// Whether run-time errors are given their lines.
    pub has_lines: bool,
    /// Whether the code is in a closure, where the script is not `self`.
    pub in_closure: bool,
    pub uses_script: bool,
    pub temporaries: usize,
    /// How often each variable stands in the function, if that is long.
    pub mentions: Option<BTreeMap<VariableId, usize>>,
    /// The locals that the part which is being built borrows from its function.
    pub captured: HashSet<LocalId>,
    /// Whether that part stands in a TRY, whose handlers can see those locals.
    pub is_in_protected_part: bool,
    pub comments: Comments,
    /// Whether the code is a long one's, and in no loop.
    pub is_cold: bool,
    /// The function, and how often it passes each of its variables to itself.
    pub passed_on: (Option<FunctionId>, HashMap<VariableId, u32>),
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
            lent: HashSet::new(),
            iterated: HashSet::new(),
            exits: HashMap::new(),
            loops: HashMap::new(),
            around: Vec::new(),
            style: Style::Plain,
            has_lines: false,
            in_closure: true,
            uses_script: false,
            temporaries: 0,
            mentions: None,
            is_cold: false,
            captured: HashSet::new(),
            is_in_protected_part: false,
            comments: Comments::discarding(),
            passed_on: Default::default(),
        }
    }

    pub fn allow_if(&mut self, needed: bool, lint: &'static str) {
        self.body.lints.allow_if(needed, lint);
    }

    pub fn script(&mut self) -> TokenStream {
        self.uses_script = true;
        if self.in_closure { quote!(script) } else { quote!(self) }
    }

    pub fn leaf<T>(&mut self, code: T) -> Leaf<T> {
        Leaf { code, uses: std::mem::take(&mut self.uses) }
    }

    /// A call of `at`, for something that can fail here.
    pub fn site(&mut self, span: Span) -> TokenStream {
        let line = Number::usize_unsuffixed(self.cx.job.line_of(span));
        match self.cx.files.get(&span.file) {
            _ if !self.has_lines => TokenStream::new(),
            Some(file) => {
                self.piece.needs.insert(Need::File(span.file));
                quote!(.at((#file, #line)))
            }
            None => quote!(.at(#line)),
        }
    }

    pub fn add_local(&mut self, variable: VariableId, name: &str, kind: LocalKind) -> LocalId {
        let name = self.body.names.claim(name);
        self.allow_if(
            ["foo", "baz", "quux"].iter().any(|word| name == word),
            "clippy::disallowed_names",
        );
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
        // A closure cannot give away what it holds.
        if self.style == Style::Plain && !self.captured.contains(&local)
            || self.bound.contains(&local)
        {
            return emit::Code::primary(self.mention(local, Access::Move));
        }
        let name = self.mention(local, Access::Mutate);
        emit::Code::primary(quote!(std::mem::take(&mut #name)))
    }

    /// Lowers the statements. Gives nothing while surveying.
    pub fn finish(&mut self, stmts: &[Stmt], comments: &mut Comments) -> (TokenStream, Lints) {
        self.measure(stmts);
        std::mem::swap(comments, &mut self.comments);
        let mut block = self.block(stmts);
        std::mem::swap(comments, &mut self.comments);
        if self.cx.is_surveying() {
            return Default::default();
        }
        if self.returns != NOTHING && flow::can_complete(&block) {
            block.push(flow::Stmt::Diverge(Leaf::plain(emit::Code::primary(quote!(
                unreachable!()
            )))));
        }
        let (mut body, mode) = (std::mem::take(&mut self.body), self.cx.job.options.goto);
        body.stmts = block;
        let script = if self.uses_script { quote!(script) } else { quote!(_) };
        let closure = |code| quote!(move |#script: &Script, channel| { #code });
        let mut lowered = match self.style {
            Style::Plain => flow::lower(body, mode, comments),
            style => flow::resumable(body, mode, comments, |code| match (style, closure(code)) {
                (Style::Generator, closure) => quote!(generator(#closure)),
                (Style::Async, closure) => quote!(start_async(self, #closure)),
                (_, closure) => quote!(async_generator(#closure)),
            }),
        };
        let has_channel =
            self.style == Style::Plain || emit::free_names(&lowered.code).contains("Pause");
        lowered.lints.allow_if(
            !has_channel || self.bound.iter().any(|local| !lowered.used.contains(local)),
            "unused_variables",
        );
        (lowered.code, lowered.lints)
    }

    /// Whether a parameter is used for nothing but the function's calls of itself.
    fn passes_parameter_on(&self) -> bool {
        self.passed_on.1.iter().any(|(&variable, &count)| self.cx.program[variable].reads == count)
    }

    fn parameter(&mut self, id: VariableId) -> TokenStream {
        let variable = &self.cx.program[id];
        let (mutable, is_unused) = (variable.changes > 0, variable.reads + variable.changes == 0);
        let kind = if self.style == Style::Plain && !is_unused {
            LocalKind::Scoped { mutable, droppable: false }
        } else {
            LocalKind::Given
        };
        let is_scoped = matches!(kind, LocalKind::Scoped { .. });
        let local = self.add_local(id, &variable.name, kind);
        self.body.parameters.extend(is_scoped.then_some(local));
        self.allow_if(mutable && !is_scoped, "unused_assignments");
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
        quote!((&self #(, #names: #types)*) #result { self.vm.#call(#name, &[#(#values),*]) })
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

/// What clippy would say of a method's name and its number of parameters.
pub fn signature_lints(name: &Ident, parameters: usize, prefixes: &[&str]) -> Lints {
    let (mut lints, name) = (Lints::default(), name.to_string());
    lints.allow_if(parameters >= 7, "clippy::too_many_arguments");
    lints.allow_if(
        prefixes.iter().any(|prefix| name.starts_with(prefix)),
        "clippy::wrong_self_convention",
    );
    lints
}

pub fn function(cx: &Context, id: FunctionId, comments: &mut Comments) -> Piece {
    let (function, name) = (&cx.program[id], &cx.functions[id.0]);
    let (is_plain, fallible) =
        (function.style == Style::Plain, id == cx.program.main || cx.effect(id) > Effect::Succeeds);
    let mut lowerer =
        Lowerer::new(cx, if is_plain { function.returns } else { VARIANT }, fallible || !is_plain);
    (lowerer.style, lowerer.in_closure, lowerer.has_lines) =
        (function.style, !is_plain, function.has_lines());
    lowerer.passed_on.0 = Some(id);
    let parameters = Vec::from_iter(
        function.this.iter().map(|this| this.0).chain(function.parameters.iter().copied()),
    );
    let mut lints = signature_lints(name, parameters.len(), &["from_", "into_"]);
    let rest = match &function.code {
        Code::Body(_) | Code::Dispatch { .. } => {
            let parameters: Vec<_> =
                parameters.into_iter().map(|id| lowerer.parameter(id)).collect();
            let dispatch = lowerer.dispatch(function);
            let stmts = if let Code::Body(stmts) = &function.code { stmts } else { &dispatch };
            let has_frame = cx.recursive.contains(&id) && dispatch.is_empty();
            let site = has_frame.then(|| lowerer.site(function.span)).into_iter();
            let ((code, more), result) =
                (lowerer.finish(stmts, comments), result_type(function.returns, fallible));
            lints.extend(more);
            lints.allow_if(lowerer.passes_parameter_on(), "clippy::only_used_in_recursion");
            quote!((&self #(, #parameters)*) #result { #(let _frame = self.vm.enter() #site?;)* #code })
        }
        _ => {
            lowerer.piece.effect = Effect::Throws;
            lowerer.supplied(function)
        }
    };
    let own = &function.remarks;
    let remarks: TokenStream = [&emit::Remark::Blank]
        .into_iter()
        .chain(own)
        .map(|remark| comments.attribute(remark.clone()))
        .collect();
    Piece { code: quote!(#remarks #lints fn #name #rest), ..lowerer.piece }
}
