//! One function: its signature, and the statements that are being built for it.

use super::Context;
use super::errors::OnError;
use super::operand::{Form, Operand};
use crate::emit::{self, Case, Code, Names};
use crate::flow::{self, Body, LabelId, Leaf, LocalId, LocalKind, Protocol};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::inlining::Inlining;
use crate::lang::squirrel::types::{Type, Types};
use crate::mir::Sequencer;
use crate::source::{FileId, Span};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// A function with more parameters takes its arguments as a slice.
const MAX_PARAMETERS: usize = 4;

pub const RESERVED: [&str; 13] = [
    "vm",
    "outlined",
    "this",
    "outer",
    "arguments",
    "attempt",
    "try_block",
    "cold",
    "thrown",
    "take_arguments",
    "shift_left",
    "shift_right",
    "shift_right_unsigned",
];

/// The operations that a `Value` has as methods too.
const CHAINED: [&str; 20] = [
    "add",
    "subtract",
    "multiply",
    "divide",
    "modulo",
    "get",
    "method",
    "invoke",
    "tail_invoke",
    "bit_and",
    "bit_or",
    "bit_xor",
    "shift_left",
    "shift_right",
    "shift_right_unsigned",
    "compare",
    "less",
    "at_most",
    "greater",
    "at_least",
];

/// A loop or a switch.
pub struct Breakable {
    pub label: LabelId,
    pub is_loop: bool,
}

pub struct Lowering<'a, 'b> {
    pub cx: &'a mut Context<'b>,
    pub function: &'b Function,
    pub id: FunctionId,
    pub types: Types<'b>,
    pub body: Body,
    /// The statements of the block that is being built.
    pub block: flow::Block,
    pub breakables: Vec<Breakable>,
    pub on_error: OnError,
    /// How many blocks of a `try` around the statement are closures.
    pub closures: usize,
    /// Its start is on the line that a run-time error names.
    pub span: Span,
    /// Whether the statement has a temporary that must end with it.
    pub needs_scope: bool,
    /// Whether operations here are outlined, in a function that inlines others.
    pub is_outlined: bool,
    /// The loops whose operations are inlined, in such a function.
    pub hot_loops: HashSet<LabelId>,
    /// How many parts have been split off the statement's long expressions.
    pub parts: usize,
    pub locals: HashMap<VarId, (LocalId, Form)>,
    /// A generator's dynamic locals, with their first values.
    pub frame: Vec<(Ident, TokenStream)>,
    /// The names of the scopes that are open.
    pub in_scope: Vec<Ident>,
    /// The `Value` variables that are in scope and own their values.
    pub owners: Vec<Operand>,
    /// The locals that the `return` being lowered reads only once, and so can move.
    pub last_uses: Vec<VarId>,
}

/// The function, and its `Definition`.
pub fn lower<'b>(cx: &mut Context<'b>, id: FunctionId) -> TokenStream {
    let function = &cx.program.functions[id.0];
    let mut body = Body::default();
    (body.names, body.fallible) = (Names::new(Case::Snake, &RESERVED), true);
    let types = Types::infer(cx.program, id);
    let is_outlined = matches!(&cx.inlining[id.0], Inlining::Loops(loops) if !loops.is_empty());
    Lowering {
        cx,
        function,
        id,
        types,
        body,
        block: Vec::new(),
        breakables: Vec::new(),
        on_error: OnError::LeaveFunction,
        span: Span::new(FileId::MAIN, 0, 0),
        hot_loops: HashSet::new(),
        needs_scope: false,
        closures: 0,
        parts: 0,
        is_outlined,
        locals: HashMap::new(),
        frame: Vec::new(),
        in_scope: Vec::new(),
        owners: Vec::new(),
        last_uses: Vec::new(),
    }
    .item()
}

impl<'b> Lowering<'_, 'b> {
    pub fn variable(&self, id: VarId) -> &'b Variable {
        &self.cx.program.variables[id.0]
    }

    fn item(mut self) -> TokenStream {
        let function = self.function;
        let captures =
            function.captures.iter().map(|&id| self.add_given(id, Form::Reference)).collect();
        let is_all_outlined =
            matches!(&self.cx.inlining[self.id.0], Inlining::Loops(loops) if loops.is_empty());
        let outlined = format_ident!("{}", if is_all_outlined { "vm" } else { "cold" });
        let mut prologue = Some(Prologue { captures, outlined });
        let parameters: Vec<TokenStream> =
            function.parameters.iter().map(|&id| self.parameter(id)).collect();
        if let Some(id) = function.this {
            self.declare(id, Operand::constant(quote!(this), Form::Plain));
        }
        self.lower_block(&function.body);
        let mut stmts = take(&mut self.block);
        self.outline(&mut stmts, quote!(Result));
        stmts.push(flow::Stmt::Return(Leaf::plain(Code::primary(quote!(Ok(NULL))))));
        self.body.stmts = stmts;
        let mode = self.cx.job.options.goto;
        if let Some(prologue) = prologue.take_if(|_| function.is_generator) {
            self.generator(prologue).lower(&mut self.body, mode, &mut self.cx.comments);
        }
        let code = flow::lower(self.body, mode, &mut self.cx.comments).code;
        let code = prologue.into_iter().fold(code, |code, prologue| prologue.before(code));

        let [vm, this, outer] = context_parameters(&code);
        let (signature, unpacking) = match parameters.len() > MAX_PARAMETERS {
            true => (
                quote!(arguments: &mut [Value]),
                quote!(let [#(#parameters),*] = take_arguments(arguments);),
            ),
            false => (quote!(#(#parameters: Value),*), quote!()),
        };
        let variant = format_ident!(
            "{}",
            ["Zero", "One", "Two", "Three", "Four"].get(parameters.len()).unwrap_or(&"Many")
        );
        let mut names: Vec<&str> =
            function.parameters.iter().map(|id| &*self.cx.program.variables[id.0].name).collect();
        if let (true, Some(last)) = (function.is_variadic, names.last_mut()) {
            *last = "...";
        }
        let ((name, definition), file) =
            (&self.cx.functions[self.id.0], &self.cx.files[function.source]);
        let script_name = &function.name;
        quote! {
            fn #name(#vm: &Vm, #this: This, #outer: &Function, #signature) -> Result<Value> {
                #unpacking #code
            }
            static #definition: Definition =
                Definition::new(#file, #script_name, &[#(#names),*], Code::#variant(#name));
        }
    }

    fn generator(&mut self, prologue: Prologue) -> flow::Generator {
        let (slots, first_values): (Vec<_>, Vec<_>) = take(&mut self.frame).into_iter().unzip();
        let wrap = move |code| {
            let code = prologue.before(code);
            let ([vm, this, outer], slots) =
                (context_parameters(&code), unless_unused(&slots, &code));
            let resume = quote!(move |#vm, #this, #outer, [#(#slots),*]| { #code });
            Code::primary(quote!(vm.generator(this, outer, [#(#first_values),*], #resume)))
        };
        let protocol = Protocol {
            yielded: |item| Code::primary(quote!(vm.yielded(#item))),
            thrown: |error| Code::primary(quote!(Err(#error))),
            finished: Code::primary(quote!(Ok(NULL))),
            wrap: Box::new(wrap),
        };
        flow::Generator { item: None, runtime: TokenStream::new(), protocol: Some(protocol) }
    }

    fn add_given(&mut self, id: VarId, form: Form) -> Ident {
        let (local, name) = self.add_local(&self.variable(id).name, LocalKind::Given);
        self.locals.insert(id, (local, form));
        name
    }

    fn parameter(&mut self, id: VarId) -> TokenStream {
        let (variable, is_generator) = (self.variable(id), self.function.is_generator);
        if !is_generator && !self.needs_name(id) {
            let name = format_ident!("_{}", self.body.names.claim(&variable.name));
            return quote!(#name);
        }
        if !is_generator && !variable.is_shared() {
            let pattern = self.binding(id);
            self.body.parameters.extend(pattern.binds);
            return pattern.code;
        }
        let name = self.add_given(id, if is_generator { Form::Slot } else { Form::Place });
        self.owners.push(self.storage(id));
        let value = if variable.is_shared() { quote!(vm.variable(#name)) } else { quote!(#name) };
        match is_generator {
            true => self.frame.push((name.clone(), value)),
            false => self.block.push(flow::Stmt::Run(Leaf::plain(quote!(let #name = #value;)))),
        }
        quote!(#name)
    }

    /// The statements that `lower` builds, in a scope of their own.
    pub fn scope(&mut self, lower: impl FnOnce(&mut Self)) -> flow::Block {
        let (outer, owners) = (self.in_scope.len(), self.owners.len());
        let (block, ()) = self.detached(lower);
        self.owners.truncate(owners);
        // Where `flow` moves code about, it needs each name to be the only one.
        for name in self.in_scope.split_off(outer) {
            if !self.function.is_generator && !self.function.has_switch {
                self.body.names.release(&name);
            }
        }
        flow::scoped(block)
    }

    pub fn vm(&self) -> TokenStream {
        if self.is_outlined { quote!(cold) } else { quote!(vm) }
    }

    /// An operation of the runtime's that cannot fail.
    pub fn operation(&mut self, name: &str, ty: Type, parts: &[Operand]) -> Operand {
        call_on(self.vm(), name, ty, parts)
    }

    pub fn fallible(&mut self, name: &str, ty: Type, parts: &[Operand]) -> Operand {
        self.tried(call_on(self.tracking_vm(), name, ty, parts))
    }
}

pub fn call_on(vm: TokenStream, name: &str, ty: Type, parts: &[Operand]) -> Operand {
    let (method, arguments) = (format_ident!("{name}"), parts.iter().map(Operand::passed));
    match parts {
        [first, rest @ ..]
            if first.form == Form::Owned && first.depth > 1 && CHAINED.contains(&name) =>
        {
            let passed = rest.iter().map(Operand::passed);
            first.then(quote!(.#method(#vm, #(#passed),*)), ty, rest)
        }
        _ => Operand::of(Code::primary(quote!(#vm.#method(#(#arguments),*))), ty, parts),
    }
}

fn unless_unused(names: &[Ident], code: &TokenStream) -> Vec<TokenStream> {
    let used = emit::free_names(code);
    names
        .iter()
        .map(|name| if used.contains(&name.to_string()) { quote!(#name) } else { quote!(_) })
        .collect()
}

fn context_parameters(code: &TokenStream) -> [TokenStream; 3] {
    let names = unless_unused(&["vm", "this", "outer"].map(|name| format_ident!("{name}")), code);
    std::array::from_fn(|index| names[index].clone())
}

/// The declarations at the start of a function.
struct Prologue {
    captures: Vec<Ident>,
    /// The variable on which outlined operations are called.
    outlined: Ident,
}

impl Prologue {
    fn before(&self, code: TokenStream) -> TokenStream {
        let captures = unless_unused(&self.captures, &code);
        let captures =
            (!captures.is_empty()).then(|| quote!(let [#(#captures),*] = outer.captures();));
        let name = &self.outlined;
        let is_used = emit::free_names(&code).contains(&name.to_string());
        let outlined = is_used.then(|| quote!(let #name = vm.outlined();));
        quote!(#outlined #captures #code)
    }
}
