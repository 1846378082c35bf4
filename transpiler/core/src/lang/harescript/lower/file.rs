//! The items around the functions: constants, the struct of variables, statics, and `main`.

use super::function::Lowerer;
use super::needs::{Lowered, Need};
use super::{Context, descriptors, interface, is_constant, rust_type};
use crate::emit::{self, Comment, Comments};
use crate::lang::Emitted;
use crate::lang::harescript::types::NOTHING;
use crate::source::{Diagnostic, FileId};
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Default)]
struct Items {
    constants: TokenStream,
    fields: TokenStream,
    /// The script's, and then its libraries'.
    methods: [TokenStream; 2],
    statics: TokenStream,
    features: Vec<&'static str>,
}

fn items(cx: &Context, lowered: &Lowered, comments: &mut Comments) -> Items {
    let mut items = Items::default();
    let mut pieces = Vec::from_iter(&lowered.pieces);
    // Each file's functions keep their order, and its main code comes after them.
    pieces.sort_by_key(|(need, _)| match **need {
        Need::Function(id) => {
            Some((cx.program[id].file, cx.program[id].span.end == 0, cx.program[id].span))
        }
        _ => None,
    });
    for (need, piece) in pieces {
        let code = &piece.code;
        match *need {
            Need::Function(id) => items.methods
                [usize::from(cx.program[id].file != Some(FileId::MAIN))]
            .extend(code.clone()),
            Need::Pointer(id) => {
                let (blank, name) = (comments.statement(Comment::Blank), &cx.descriptors[id.0]);
                items.statics.extend(quote!(#blank static #name: Function = #code;));
            }
            Need::Class(id) if !cx.program[id].is_native => {
                items.statics.extend(descriptors::class(cx, id, lowered, comments))
            }
            Need::Feature(feature) => items.features.push(feature),
            Need::Class(_) | Need::Method(_) | Need::Unavailable(_) => {}
            Need::Slot(class, member) => {
                items.constants.extend(descriptors::slot(cx, class, member))
            }
            Need::Item(id) => {
                let (variable, name) = (&cx.program[id], &cx.items[&id]);
                let ty = rust_type(variable.ty);
                match &variable.folded {
                    Some(literal) if is_constant(variable) => {
                        let value = Lowerer::new(cx, NOTHING, false).literal(literal);
                        items.constants.extend(quote!(const #name: #ty = #value;));
                    }
                    _ if variable.ty.is_copy() => items.fields.extend(quote!(#name: Cell<#ty>,)),
                    _ => items.fields.extend(quote!(#name: Global<#ty>,)),
                }
            }
        }
    }
    items
}

pub fn assemble(
    cx: &Context,
    lowered: Lowered,
    mut comments: Comments,
) -> Result<Emitted, Diagnostic> {
    let Items { constants, fields, methods: [own, loaded], statics, features } =
        items(cx, &lowered, &mut comments);
    let script = cx.job.sources.file(FileId::MAIN).name();
    let header = comments.header(&script, &cx.program.header);
    let (blank, from_libraries) = (
        comments.statement(Comment::Blank),
        comments.statement(Comment::Line("From the libraries.".into())),
    );
    let loaded =
        (!loaded.is_empty()).then(|| quote!(#blank #from_libraries impl Script { #loaded }));
    let cell = emit::free_names(&fields).contains("Cell").then(|| {
        quote!(
            use std::cell::Cell;
        )
    });
    let items = quote! {
        use rustward_runtime::harescript::emitted::*;
        #cell #blank #constants #blank
        #[derive(Default)]
        struct Script { vm: Vm, #fields }
        #blank
        impl Context for Script { fn vm(&self) -> &Vm { &self.vm } }
        #blank
        impl Script { #own }
        #statics #loaded #blank
    };
    let whole = if cx.has_host() {
        let interface = interface::program(cx, &lowered, &script, &mut comments);
        quote! {
            #header
            pub use harescript_program::Program;
            #blank
            mod harescript_program { #items #interface }
        }
    } else {
        let lines = emit::install_lines();
        quote!(#header #items fn main() -> std::process::ExitCode { #lines run_script(#script, Script::run) })
    };
    let rust = cx.job.print(whole, &comments)?;
    let aborts_on_panic = !cx.has_host();
    Ok(Emitted {
        rust,
        runtime_features: [vec!["harescript"], features].concat(),
        aborts_on_panic,
        check_warning: lowered.summary_of_unavailable(cx.program),
        ..Emitted::default()
    })
}
