//! The `Program` that a Rust host sees. Its signatures follow from the script's declarations alone.
//! Each kind of name has a prefix, so that no variable's method can collide with a sub-procedure's.

use super::Context;
use super::function::Category;
use crate::emit::{self, Case, Comment, Comments, Names};
use crate::lang::ldpl::analyse::Receiver;
use crate::lang::ldpl::tree::*;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub fn module(
    cx: &Context,
    interface: &Interface,
    script: &str,
    comments: &mut Comments,
) -> TokenStream {
    let mut methods = vec![constructor(cx, interface, script), run(cx)];
    methods.extend(input_and_output());
    methods.push(arguments(cx, interface));
    methods.extend(calls(cx, interface));
    methods.extend(accessors(cx, interface));
    methods.extend(suppliers(interface));
    let (blank, gap) = (comments.statement(Comment::Blank), comments.attribute(Comment::Blank));
    let items = quote! {
        #[doc = " An instance of the LDPL program, with variables, input and output of its own."]
        pub struct Program(ldpl::Instance<super::Program>);
        #blank
        impl Default for Program {
            fn default() -> Self { Self::new() }
        }
        #blank
        impl Program { #(#gap #methods)* }
    };
    let named = emit::free_names(&items);
    let types = ["Captured", "Ending", "Error", "List", "Map", "Number", "Text"];
    let types = types.iter().filter(|name| named.contains(**name));
    let types = types.map(|name| format_ident!("{name}"));
    quote! {
        pub mod interface {
            use super::ldpl;
            use rustward_runtime::ldpl::{#(#types),*};
            #blank
            #items
        }
    }
}

/// The method for each name, and the name as its documentation can safely show it.
fn method_names<'a>(
    prefix: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> impl Iterator<Item = (Ident, String)> {
    let prefixed: Vec<String> = names.clone().map(|name| format!("{prefix}_{name}")).collect();
    let methods = Names::new(Case::Snake, &[]).claim_all(prefixed.iter().map(String::as_str));
    methods.into_iter().zip(names.map(|name| name.replace('`', "'").escape_debug().to_string()))
}

/// A global, as a field of `instance`.
fn field(cx: &Context, instance: TokenStream, id: VarId) -> TokenStream {
    let shared = cx.is_shared(id).then(|| quote!(.shared.lock()));
    let externals = (cx.program.variable(id).scope == Scope::External).then(|| quote!(.externals));
    let name = &cx.fields[&id];
    quote!(#instance.script #shared #externals.#name)
}

fn constructor(cx: &Context, interface: &Interface, script: &str) -> TokenStream {
    let instance = quote!(ldpl::Instance::new(#script, |script| &mut script.io));
    let body = if interface.constants.is_empty() {
        quote!(Self(#instance))
    } else {
        let mutable = (!cx.externals_are_shared()).then(|| quote!(mut));
        let stores = interface.constants.iter().map(|(id, constant)| {
            let (field, constant) = (field(cx, quote!(instance), *id), cx.rust_path(constant));
            quote!(#field = ldpl::convert(super::#constant);)
        });
        quote!(let #mutable instance: ldpl::Instance<super::Program> = #instance; #(#stores)* Self(instance))
    };
    quote! {
        #[doc = " A program that has not run, with the process's input and output and no arguments."]
        pub fn new() -> Self { #body }
    }
}

fn stack(cx: &Context, sub: SubId) -> TokenStream {
    if cx.facts.summaries.may_recurse.contains(&sub) {
        quote!(ldpl::Stack::Own)
    } else {
        quote!(ldpl::Stack::Callers)
    }
}

fn run(cx: &Context) -> TokenStream {
    let (stack, main) = (stack(cx, SubId::MAIN), &cx.functions[&SubId::MAIN]);
    quote! {
        #[doc = " Runs the main procedure on the variables as they are, and then stops all threads."]
        pub fn run(&mut self) -> Result<Ending, Error> {
            self.0.run(#stack, super::Program::#main)
        }
    }
}

fn input_and_output() -> [TokenStream; 3] {
    [
        quote! {
            #[doc = " Makes ACCEPT read from `input`."]
            pub fn input(&mut self, input: impl std::io::Read + Send + 'static) {
                self.0.input(input);
            }
        },
        quote! {
            #[doc = " Makes DISPLAY write to `output`."]
            pub fn output(&mut self, output: impl std::io::Write + Send + 'static) {
                self.0.output(output);
            }
        },
        quote! {
            #[doc = " Collects the output from now on."]
            pub fn capture_output(&mut self) -> Captured { self.0.capture_output() }
        },
    ]
}

fn arguments(cx: &Context, interface: &Interface) -> TokenStream {
    let [argv, argc] = [interface.argv, interface.argc]
        .map(|id| id.map(|id| field(cx, quote!(self.0), id)).into_iter());
    let is_list = |id| cx.program.variable(id).ty.outermost() == Some(Container::List);
    let value = if interface.argv.is_none_or(is_list) {
        quote!(arguments)
    } else {
        quote!(ldpl::numbered(arguments))
    };
    quote! {
        #[doc = " Sets ARGV."]
        pub fn arguments(&mut self, arguments: impl IntoIterator<Item = impl Into<Text>>) {
            let arguments: List<Text> = arguments.into_iter().map(Into::into).collect();
            #(#argc = arguments.length();)*
            #(#argv = #value;)*
        }
    }
}

fn calls(cx: &Context, interface: &Interface) -> Vec<TokenStream> {
    let names = method_names("call", interface.subs.iter().map(|id| &cx.program.subs[id.0].name));
    interface
        .subs
        .iter()
        .zip(names)
        .map(|(&id, (method, name))| call(cx, id, &method, &name))
        .collect()
}

/// Every parameter is `&mut`, as in LDPL, whether or not the body changes it today.
fn call(cx: &Context, id: SubId, method: &Ident, name: &str) -> TokenStream {
    let parameters = &cx.program.subs[id.0].parameters;
    let names = Names::new(Case::Snake, &["script"])
        .claim_all(parameters.iter().map(|&id| cx.program.variable(id).name.as_str()));
    let (mut declared, mut passed) = (Vec::new(), Vec::new());
    for (&parameter, name) in parameters.iter().zip(names) {
        let ty = &cx.program.variable(parameter).ty;
        passed.push(match cx.parameter_category(id, parameter) {
            Category::Place if cx.is_copy(ty) => quote!(*#name),
            Category::Place => quote!(#name.clone()),
            _ => quote!(#name),
        });
        let ty = cx.rust_type(ty);
        declared.push(quote!(#name: &mut #ty));
    }
    let function = &cx.functions[&id];
    let closure = match cx.facts.summaries.of_sub(id).receiver {
        Receiver::Nothing => quote!(|_| super::Program::#function(#(#passed),*)),
        Receiver::Io => quote!(|script| super::Program::#function(&mut script.io, #(#passed),*)),
        Receiver::Program => quote!(|script| script.#function(#(#passed),*)),
    };
    let (doc, stack) = (format!(" Calls the sub-procedure `{name}`."), stack(cx, id));
    quote! {
        #[doc = #doc]
        pub fn #method(&mut self, #(#declared),*) -> Result<Ending, Error> {
            self.0.call(#stack, #closure)
        }
    }
}

/// By value, since a thread may be using the variable.
fn accessors(cx: &Context, interface: &Interface) -> Vec<TokenStream> {
    let all = cx.globals().chain(cx.program.variables_in(Scope::External));
    let ids: Vec<VarId> =
        all.filter(|&id| ![interface.argv, interface.argc].contains(&Some(id))).collect();
    let names = ids.iter().map(|&id| &cx.program.variable(id).name);
    let methods = method_names("get", names.clone()).zip(method_names("set", names));
    let pair = |(&id, ((getter, name), (setter, _)))| {
        let ty = &cx.program.variable(id).ty;
        let copy = (!cx.is_copy(ty)).then(|| quote!(.clone()));
        let (field, ty) = (field(cx, quote!(self.0), id), cx.rust_type(ty));
        let (gets, sets) = (format!(" A copy of `{name}`."), format!(" Sets `{name}`."));
        [
            quote!(#[doc = #gets] pub fn #getter(&self) -> #ty { #field #copy }),
            quote! {
                #[doc = #sets]
                pub fn #setter(&mut self, value: impl Into<#ty>) { #field = value.into(); }
            },
        ]
    };
    ids.iter().zip(methods).flat_map(pair).collect()
}

fn suppliers(interface: &Interface) -> Vec<TokenStream> {
    let supplier = |(key, (method, name))| {
        let doc =
            format!(" Supplies what `CALL EXTERNAL {name}` runs. Its `Err` is a run-time error.");
        quote! {
            #[doc = #doc]
            pub fn #method(
                &mut self,
                function: impl FnMut(&mut super::Externals) -> Result<(), Box<dyn std::error::Error>>
                    + Send
                    + 'static,
            ) {
                self.0.supply(#key, function);
            }
        }
    };
    interface
        .supplied
        .iter()
        .zip(method_names("supply", interface.supplied.iter()))
        .map(supplier)
        .collect()
}
