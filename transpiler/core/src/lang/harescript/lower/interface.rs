//! `Program`, through which a Rust host uses a script.

use super::errors::can_fail;
use super::function::Lowerer;
use super::needs::{Lowered, Need};
use super::{Context, rust_type};
use crate::emit::{Case, Comment, Comments, Names};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use proc_macro2::{Literal as Number, TokenStream};
use quote::quote;

const OWN_METHODS: [&str; 6] = ["new", "default", "run", "input", "output", "capture_output"];

pub fn program(
    cx: &Context,
    lowered: &Lowered,
    script: &str,
    comments: &mut Comments,
) -> TokenStream {
    let (mut names, blank) =
        (Names::new(Case::Snake, &OWN_METHODS), comments.attribute(Comment::Blank));
    let needed = |id: &FunctionId| lowered.pieces.contains_key(&Need::Function(*id));
    let mut methods: Vec<_> = cx
        .program
        .public
        .iter()
        .copied()
        .filter(needed)
        .map(|id| method(cx, id, &mut names))
        .collect();
    let is_supplied = |id: &FunctionId| matches!(cx.program[*id].code, Code::Supplied);
    methods.extend(
        (0..cx.program.functions.len())
            .map(FunctionId)
            .filter(is_supplied)
            .filter(needed)
            .map(|id| supplier(cx, id, &mut names)),
    );
    let (about, gap) = (
        format!(" An instance of {script}, with variables of its own."),
        comments.statement(Comment::Blank),
    );
    quote! {
        #[doc = #about]
        pub struct Program(Instance<Script>);
        #gap
        impl Default for Program {
            fn default() -> Program { Program(Instance::new(#script, Script::run)) }
        }
        #gap
        impl Program {
            /// One whose main code has not run.
            pub fn new() -> Program { Program::default() }
            #blank
            /// Runs the main code, unless it has run. The first call of a function does this too.
            pub fn run(&mut self) -> std::result::Result<(), Error> { self.0.run() }
            #blank
            /// Makes the script read from this, in place of standard input.
            pub fn input(&mut self, input: impl std::io::Read + 'static) { self.0.input(input); }
            #blank
            /// Makes the script print to this, in place of standard output.
            pub fn output(&mut self, output: impl std::io::Write + 'static) { self.0.output(output); }
            #blank
            /// Collects what the script prints from now on.
            pub fn capture_output(&mut self) -> Captured { self.0.capture_output() }
            #(#blank #methods)*
        }
    }
}

fn method(cx: &Context, id: FunctionId, names: &mut Names) -> TokenStream {
    let (function, mut locals) = (&cx.program[id], Lowerer::new(cx, NOTHING, false).body.names);
    let (parameters, arguments): (Vec<_>, Vec<_>) = function
        .parameters
        .iter()
        .map(|&parameter| {
            let Variable { name, ty, .. } = &cx.program[parameter];
            let (name, rust) = (locals.claim(name), rust_type(*ty));
            match ty.is_array || matches!(*ty, STRING | VARIANT) {
                true => (quote!(#name: impl Into<#rust>), quote!(#name.into())),
                false => (quote!(#name: #rust), quote!(#name)),
            }
        })
        .unzip();
    let (name, inner, returns) =
        (names.claim(&function.name), &cx.functions[id.0], rust_type(function.returns));
    let call = match (can_fail(cx.effects(id)), function.returns) {
        (false, NOTHING) => quote!({ script.#inner(#(#arguments),*); Ok(()) }),
        (false, _) => quote!(Ok(script.#inner(#(#arguments),*))),
        _ => quote!(script.#inner(#(#arguments),*)),
    };
    let about = format!(" Calls `{}`.", function.name);
    quote! {
        #[doc = #about]
        pub fn #name(&mut self #(, #parameters)*) -> std::result::Result<#returns, Error> {
            self.0.call(|script| #call)
        }
    }
}

fn supplier(cx: &Context, id: FunctionId, names: &mut Names) -> TokenStream {
    let Function { name: key, parameters, returns, .. } = &cx.program[id];
    let (name, about, returns) = (
        names.claim(&format!("supply {key}")),
        format!(" Gives the EXTERNAL function `{key}` its code."),
        rust_type(*returns),
    );
    let types = parameters.iter().map(|&parameter| rust_type(cx.program[parameter].ty));
    let (positions, arguments) = (
        (0..parameters.len()).map(Number::usize_unsuffixed),
        if parameters.is_empty() { quote!(_) } else { quote!(arguments) },
    );
    quote! {
        #[doc = #about]
        pub fn #name(&mut self, mut function: impl FnMut(#(#types),*) -> Supplied<#returns> + 'static) {
            self.0.supply(#key, move |#arguments| supplied(function(#(arguments[#positions].cast()?),*)));
        }
    }
}
