//! One function: its signature, and the statements that are being built for it.

use super::Context;
use super::operand::{Form, Operand};
use crate::emit::{self, Case, Code, Names};
use crate::flow::{self, Body, Catcher, LabelId, Leaf, LocalId, LocalKind, Protocol};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::inlining::Inlining;
use crate::lang::squirrel::types::{Type, Types};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;
use std::mem::{replace, take};

/// With more, a function takes its arguments as a slice.
const MAX_PARAMETERS: usize = 4;

pub const RESERVED: [&str; 12] = [
    "vm",
    "outlined",
    "this",
    "outer",
    "arguments",
    "attempt",
    "section",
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
    /// Where errors go, if `?` does not take them there.
    pub catcher: Option<Catcher>,
    /// How many closures are around the statement, for blocks of a `try` and for sections.
    pub closures: usize,
    /// The line of the statement, and the one that the instance is known to have been told.
    pub line: usize,
    pub told_line: Option<usize>,
    /// Whether the statement has a temporary that must end with it.
    pub has_kept: bool,
    /// Whether operations here are outlined, in a function that has others inline.
    pub is_outlined: bool,
    /// How many pieces the statement's long expressions have been cut into.
    pub pieces: usize,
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
        catcher: None,
        line: 0,
        told_line: None,
        has_kept: false,
        closures: 0,
        pieces: 0,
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
        let outlined = format_ident!("{}", if is_all_outlined { "vm" } else { "outlined" });
        let mut prologue = Some(Prologue { captures, outlined });
        let parameters: Vec<TokenStream> =
            function.parameters.iter().map(|&id| self.parameter(id)).collect();
        if let Some(id) = function.this {
            self.declare(id, Operand::constant(quote!(this), Form::Plain));
        }
        self.statements(&function.body);
        self.body.stmts = take(&mut self.block);
        self.body.stmts.push(flow::Stmt::Return(Leaf::plain(Code::primary(quote!(Ok(NULL))))));
        let mode = self.cx.job.options.goto;
        if let Some(prologue) = prologue.take_if(|_| function.is_generator) {
            self.generator(prologue).lower(&mut self.body, mode, &mut self.cx.comments);
        }
        let flow::Lowered { code, lints, .. } = flow::lower(self.body, mode, &mut self.cx.comments);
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
            #lints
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

    /// Gives what `lower` builds, in place of adding it to the block. It may or may not run.
    pub fn sub_block<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (flow::Block, T) {
        let (outer, told) = (take(&mut self.block), self.told_line);
        let result = lower(self);
        self.told_line = told.filter(|_| told == self.told_line);
        (replace(&mut self.block, outer), result)
    }

    /// Like `sub_block`, with a scope of its own.
    pub fn scope(&mut self, lower: impl FnOnce(&mut Self)) -> flow::Block {
        let (outer, owners) = (self.in_scope.len(), self.owners.len());
        let (block, ()) = self.sub_block(lower);
        self.owners.truncate(owners);
        // Where `flow` moves code about, it needs each name to be the only one.
        for name in self.in_scope.split_off(outer) {
            if !self.function.is_generator && !self.function.has_switch {
                self.body.names.release(&name);
            }
        }
        scoped(block)
    }

    pub fn vm(&self) -> TokenStream {
        if self.is_outlined { quote!(outlined) } else { quote!(vm) }
    }

    /// The instance, for an operation that can fail. The first on a line tells it the line.
    pub fn vm_at_line(&mut self) -> TokenStream {
        let (vm, line) = (self.vm(), Code::integer(self.line as i64));
        if self.told_line.replace(self.line) == Some(self.line) {
            vm
        } else {
            quote!(#vm.at(#line))
        }
    }

    /// An operation of the runtime's that cannot fail.
    pub fn operation(&mut self, name: &str, ty: Type, parts: &[Operand]) -> Operand {
        call_on(self.vm(), name, ty, parts)
    }

    pub fn fallible(&mut self, name: &str, ty: Type, parts: &[Operand]) -> Operand {
        call_on(self.vm_at_line(), name, ty, parts).tried()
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

/// `flow` wants each declaration in a `Scope`.
pub fn scoped(block: flow::Block) -> flow::Block {
    if block.iter().all(|stmt| stmt.declares().is_empty()) {
        block
    } else {
        vec![flow::Stmt::Scope(block)]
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

/// What a function's code starts with.
struct Prologue {
    captures: Vec<Ident>,
    /// What its outlined operations are called on.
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
