//! The items around the functions: imports, constants, keys, the `Program`, and the way in.

use super::operand::{constant_variant, literal, rust_type};
use super::{Context, function};
use crate::emit::{self, Code, Comment};
use crate::lang::Emitted;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::members::{self, Member};
use crate::lang::squirrel::types::Type;
use crate::options::Target;
use crate::source::Diagnostic;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub fn assemble(mut cx: Context) -> Result<Emitted, Diagnostic> {
    let program = cx.program;
    let (mut functions, mut named) = (TokenStream::new(), emit::free_names(&cx.description()));
    // A function comes after the one that makes it, so one that is never made is known by then.
    for (index, function) in program.functions.iter().enumerate() {
        if named.contains(&cx.functions[index].1.to_string()) {
            let item = function::lower(&mut cx, FunctionId(index));
            named.extend(emit::free_names(&item));
            let trivia = if index == 0 { &[] } else { &function.trivia[..] };
            functions.extend([
                cx.comments.statement(Comment::Blank),
                cx.comments.statements(trivia),
                item,
            ]);
        }
    }
    let (constants, keys, description) = (cx.constants(), cx.keys(), cx.description());
    let header = cx.comments.header(&program.sources[0].name, &program.functions[0].trivia);
    let blank = cx.comments.statement(Comment::Blank);
    let items = quote! {
        use rustward_runtime::squirrel::emitted::*;
        #blank #constants #functions #blank #keys #blank #description #blank
    };
    let whole = match cx.job.options.target {
        Target::Program => {
            let lines = emit::install_lines();
            quote!(#header #items fn main() -> std::process::ExitCode { #lines run_program(&PROGRAM) })
        }
        Target::Module | Target::Macro => quote! {
            #header

            pub use squirrel_program::instance;
            #blank
            mod squirrel_program {
                #items
                /// A new instance of the script, which has not run yet.

                pub fn instance() -> rustward_runtime::squirrel::Instance {
                    rustward_runtime::squirrel::Instance::new(&PROGRAM)
                }
            }
        },
    };
    let rust = cx.job.print(whole, &cx.comments)?;
    Ok(Emitted {
        rust,
        runtime_features: vec!["squirrel"],
        aborts_on_panic: true,
        ..Emitted::default()
    })
}

impl Context<'_> {
    fn constants(&mut self) -> TokenStream {
        let program = self.program;
        let mut items = TokenStream::new();
        for (source, file) in
            program.sources.iter().zip(&self.files).filter(|(source, _)| source.main.is_ok())
        {
            let name = &source.name;
            items.extend(quote!(const #file: &str = #name;));
        }
        items.extend(self.comments.statement(Comment::Blank));
        for (index, Constant { value, trivia, .. }) in program.constants.iter().enumerate() {
            let (trivia, name) = (self.comments.statements(trivia), &self.constants[index]);
            let ty = rust_type(Type::of_scalar(value)).unwrap_or_else(|| match value {
                Scalar::String(bytes) if str::from_utf8(bytes).is_err() => {
                    let length = Literal::usize_unsuffixed(bytes.len());
                    quote!(&[u8; #length])
                }
                _ => quote!(&str),
            });
            let value = literal(value);
            items.extend(quote!(#trivia const #name: #ty = #value;));
        }
        items
    }

    fn keys_in_order(&self) -> Vec<(&String, &(usize, proc_macro2::Ident))> {
        let mut keys = Vec::from_iter(&self.keys);
        keys.sort_by_key(|(_, (number, _))| *number);
        keys
    }

    fn keys(&self) -> Option<TokenStream> {
        let declared = members::declared(self.program);
        let keys = self.keys_in_order().into_iter().map(|(name, (number, key))| {
            let ty = match declared.get(name.as_str()) {
                Some(Member::Field) => quote!(Field),
                Some(Member::Method) => quote!(Method),
                Some(Member::Slot) => quote!(Slot),
                Some(Member::Several) => quote!(Key),
                None => quote!(Undeclared),
            };
            let number = Literal::usize_unsuffixed(*number);
            quote!(pub const #key: #ty = #ty(#number);)
        });
        (!self.keys.is_empty()).then(|| {
            quote! {
                /// The names of members, as positions in `PROGRAM.names`. Each is first looked for
                /// where its type says.
                mod key { use super::keys::*; #(#keys)* }
            }
        })
    }

    fn description(&self) -> TokenStream {
        let lists_constants = self.reaches_constants || !self.late_constants.is_empty();
        let sources = self.program.sources.iter().map(|source| {
            let found_by = match &source.found_by {
                FoundBy::Paths(paths) => quote!(FoundBy::Paths(&[#(#paths),*])),
                FoundBy::Text(text) => {
                    let text = Literal::byte_string(text);
                    quote!(FoundBy::Text(#text))
                }
            };
            let main = match &source.main {
                Ok(id) => Code::primary(&self.functions[id.0].1).borrowed(),
                Err(message) => Code::primary(message),
            };
            let outcome = if source.main.is_ok() { quote!(Ok) } else { quote!(Err) };
            let declarations = source.declarations.iter().filter(|_| lists_constants);
            let constants = declarations.map(|(name, declared)| self.listed(name, declared));
            quote! {
                Source { found_by: #found_by, main: #outcome(#main), constants: &[#(#constants),*] }
            }
        });
        let names = self.keys_in_order().into_iter().map(|(name, _)| name);
        let tracks_calls = self.tracks_calls;
        quote! {
            static PROGRAM: Program = Program {
                sources: &[#(#sources),*],
                names: &[#(#names),*],
                tracks_calls: #tracks_calls
            };
        }
    }

    /// An entry of the const table.
    fn listed(&self, name: &str, declared: &Declared) -> TokenStream {
        let constant = match declared {
            Declared::Enum(members) => {
                let members =
                    members.iter().map(|(name, id)| self.listed(name, &Declared::Constant(*id)));
                quote!(Enum(&[#(#members),*]))
            }
            Declared::Constant(id) => {
                let (value, constant) =
                    (&self.program.constants[id.0].value, &self.constants[id.0]);
                let variant = constant_variant(value);
                let is_text =
                    matches!(value, Scalar::String(bytes) if str::from_utf8(bytes).is_ok());
                let as_bytes = is_text.then(|| quote!(.as_bytes()));
                quote!(#variant(#constant #as_bytes))
            }
        };
        quote!((#name, Constant::#constant))
    }
}
