//! The items around the functions: imports, the structs of variables, `main` and the extensions.

use super::function::{Lowered, Symbol};
use super::{Context, interface};
use crate::emit::{self, Comment, Comments};
use crate::lang::Emitted;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::source::{Diagnostic, FileId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::collections::HashMap;

pub fn assemble(
    cx: &Context,
    mut functions: HashMap<SubId, Lowered>,
    comments: Comments,
) -> Result<Emitted, Diagnostic> {
    let uses = |symbol| functions.values().any(|function| function.used.contains(&symbol));
    let (has_io, has_on_thread) =
        (cx.program.has_host() || uses(Symbol::Io), uses(Symbol::OnThread));
    let mut file = File { cx, comments };
    let structs = file.structs(has_io);
    let mut methods = if has_on_thread { file.on_thread() } else { TokenStream::new() };
    for Lowered { trivia, item, .. } in cx.facts.subs.iter().filter_map(|id| functions.remove(id)) {
        let blank = file.comments.attribute(Comment::Blank);
        methods.extend(quote!(#blank #trivia #item));
    }
    let script = cx.job.sources.file(FileId::MAIN).name();
    let blank = file.blank();
    let items = quote!(#structs #blank impl Program { #methods } #blank);
    let header = file.comments.header(&script, &cx.program.header);
    let whole = match &cx.program.interface {
        None => {
            let lines = emit::install_lines();
            let hint = cx.program.may_be_three.then(|| quote!(ldpl::suggest_edition_3();));
            let items = quote!(#items fn main() -> ExitCode { #lines #hint ldpl::main(#script, Program::run) });
            let (limit, imports) = (file.recursion_limit(), file.imports(&items));
            quote!(#limit #header #imports #items)
        }
        Some(given) => {
            let imports = file.imports(&items);
            let interface = interface::module(cx, given, &script, &mut file.comments);
            let externals = cx.has_externals().then(|| quote!(Externals,));
            quote! {
                #header
                pub use ldpl_program::{#externals interface::Program};
                #blank
                mod ldpl_program { #imports #items #interface }
            }
        }
    };
    let rust = cx.job.print(whole, &file.comments)?;
    Ok(with_extensions(cx, rust))
}

/// An extension goes in exactly as it is written, so that rustc's messages map back to its file.
fn with_extensions(cx: &Context, mut rust: String) -> Emitted {
    // With a host, they go inside the module that ends the file.
    let closing = if cx.program.has_host() { "}\n" } else { "" };
    rust.truncate(rust.len() - closing.len());
    let mut embedded = Vec::new();
    for (extension, module) in cx.program.extensions.iter().zip(&cx.modules) {
        rust += &format!("\nmod {module} {{\n");
        embedded.push((extension.file, rust.lines().count() + 1));
        rust += cx.job.sources.file(extension.file).text.trim_end();
        rust += "\n}\n";
    }
    rust += closing;
    // Only an extension can panic, and without unwinding more stays in registers.
    let aborts_on_panic = embedded.is_empty();
    Emitted {
        rust,
        runtime_features: vec!["ldpl"],
        embedded,
        aborts_on_panic,
        ..Emitted::default()
    }
}

struct File<'a> {
    cx: &'a Context<'a>,
    comments: Comments,
}

impl File<'_> {
    fn blank(&mut self) -> TokenStream {
        self.comments.statement(Comment::Blank)
    }

    /// rustc follows a type's nesting by recursion, many steps for each container.
    fn recursion_limit(&self) -> Option<TokenStream> {
        let depths = self.cx.program.variables.iter().map(|variable| variable.ty.containers.len());
        let limit = (depths.max().filter(|&deepest| deepest > 6)? * 32).to_string();
        Some(quote!(#![recursion_limit = #limit]))
    }

    fn imports(&mut self, items: &TokenStream) -> TokenStream {
        let named = emit::free_names(items);
        let types = ["Deque", "Halt", "Io", "List", "Map", "Number", "Shared", "Text"];
        let types = types
            .into_iter()
            .filter(|name| named.contains(*name))
            .map(|name| format_ident!("{name}"));
        let edition = if self.cx.program.edition == Edition::Four {
            quote!(edition4)
        } else {
            quote!(edition5)
        };
        let blank = self.blank();
        let exit_code = (!self.cx.program.has_host()).then(|| {
            quote!(
                use std::process::ExitCode;
            )
        });
        let at = self.cx.program.has_host().then(|| {
            quote!(
                use ldpl::At as _;
            )
        });
        quote! {
            use rustward_runtime::ldpl::{#(#types,)* #edition as ldpl};
            #exit_code
            #at
            #blank
        }
    }

    /// A variable that the script never reads is kept, since its owner may want it.
    fn fields(&mut self, variables: impl Iterator<Item = VarId>) -> Vec<TokenStream> {
        let field = |id: VarId| {
            let variable = self.cx.program.variable(id);
            let (beside, above): (Vec<_>, Vec<_>) =
                variable.trivia.iter().partition(|comment| matches!(comment, Comment::Beside(_)));
            let [above, beside] = [above, beside].map(|trivia| {
                TokenStream::from_iter(
                    trivia.into_iter().map(|comment| self.comments.attribute(comment.clone())),
                )
            });
            let (name, ty) = (&self.cx.fields[&id], self.cx.rust_type(&variable.ty));
            let is_public = variable.scope == Scope::External && self.cx.program.has_host();
            let (doc, public) =
                is_public.then(|| (quote!(#[doc = " An EXTERNAL variable."]), quote!(pub))).unzip();
            quote!(#above #doc #beside #public #name: #ty)
        };
        variables.map(field).collect()
    }

    fn structs(&mut self, has_io: bool) -> TokenStream {
        let cx = self.cx;
        let globals = |shared: bool| cx.globals().filter(move |&id| cx.is_shared(id) == shared);
        let (mut own, mut shared) = (self.fields(globals(false)), self.fields(globals(true)));
        let mut structs = Vec::new();
        if cx.has_externals() {
            let fields = self.fields(cx.program.variables_in(Scope::External));
            let public = cx
                .program
                .has_host()
                .then(|| quote!(#[doc = " The program's EXTERNAL variables."] pub));
            structs.push(quote!(#public struct Externals { #(#fields),* }));
            let holder = if cx.externals_are_shared() { &mut shared } else { &mut own };
            holder.push(quote!(externals: Externals));
        }
        if cx.has_shared_variables() {
            structs.push(quote!(struct SharedVariables { #(#shared),* }));
            own.insert(0, quote!(shared: Shared<SharedVariables>));
        }
        if has_io {
            own.insert(0, quote!(io: Io));
        }
        structs.insert(0, quote!(struct Program { #(#own),* }));
        let blank = self.blank();
        quote!(#(#blank #[derive(Default)] #structs)*)
    }

    /// Each thread has a `Program` of its own, in which only the shared variables matter.
    fn on_thread(&mut self) -> TokenStream {
        let cx = self.cx;
        let has_own_fields = cx.globals().any(|id| !cx.is_shared(id))
            || (cx.has_externals() && !cx.externals_are_shared());
        let rest = has_own_fields.then(|| quote!(..Self::default()));
        let (parameter, field) = cx
            .has_shared_variables()
            .then(|| (quote!(shared: Shared<SharedVariables>), quote!(shared,)))
            .unzip();
        quote!(fn on_thread(io: Io, #parameter) -> Self { Self { io, #field #rest } })
    }
}
