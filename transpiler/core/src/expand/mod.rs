//! What the macros of `rustward-macros` do.

mod inline;
mod ldpl;
mod literal;
mod tokens;

pub use ldpl::ldpl;

use crate::script_file::read_script;
use crate::source::{Diagnostic, Disk, Failure, FileId, Sources};
use crate::transpile::{Language, Options, Script, Target, on_large_stack, transpile};
use annotate_snippets::Renderer;
use inline::Inline;
use literal::lone_string;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use std::collections::HashMap;
use std::env;
use std::path::{self, Path, PathBuf};

pub fn hiko(input: TokenStream) -> TokenStream {
    let Some(literal) = lone_string(&input) else {
        return on_large_stack(|| crate::lang::hiko::expand(input));
    };
    Inline::of_literal(&literal).expand(Language::Hiko)
}

pub fn squirrel(input: TokenStream) -> TokenStream {
    free_form(input, Language::Squirrel)
}

pub fn harescript(input: TokenStream) -> TokenStream {
    free_form(input, Language::HareScript)
}

pub fn cleet(input: TokenStream) -> TokenStream {
    free_form(input, Language::Cleet)
}

/// For a language whose text can be rebuilt from Rust's tokens and their places.
fn free_form(input: TokenStream, language: Language) -> TokenStream {
    if let Some(literal) = lone_string(&input) {
        return Inline::of_literal(&literal).expand(language);
    }
    let leaves = tokens::leaves(input);
    match tokens::unplaced(&leaves) {
        Some(first) => error(
            first,
            "these tokens have no places, so the script's spaces and line ends are lost\n\
             help: put the script in a string literal",
        ),
        None => Inline::of_leaves(&leaves, &HashMap::new()).expand(language),
    }
}

pub fn include_script(input: TokenStream) -> TokenStream {
    let Some(literal) = lone_string(&input) else {
        return error(
            Span::call_site(),
            "include_script! takes one string literal: a script's path",
        );
    };
    let script = match read_script(&locate(&literal.value(), literal.span())) {
        Ok(script) => script,
        Err(message) => return error(literal.span(), &message),
    };
    let tracked = track(&script.path);
    let code = script_tokens(&script, &[]).unwrap_or_else(|failure| {
        let each = failure.diagnostics.iter();
        each.map(|fault| error(literal.span(), &rendered(fault, &failure.sources))).collect()
    });
    quote!(#tracked #code)
}

/// A script as the tokens that stand for it, with what makes cargo watch the files that it includes.
fn script_tokens(script: &Script, rust_lines: &[usize]) -> Result<TokenStream, Failure> {
    let options = Options {
        target: Target::Macro,
        libraries: Vec::from_iter(package_folder()),
        home: env::home_dir(),
        rust_lines: rust_lines.to_vec(),
        ..Options::default()
    };
    let transpiled = transpile(script, &options, &Disk)?;
    let code = match script.language {
        Language::Hiko => transpiled.emitted.tokens.unwrap_or_default(),
        _ => transpiled.emitted.rust.parse().unwrap_or_else(|fault| {
            error(Span::call_site(), &format!("a bug in rustward: it built bad Rust ({fault})"))
        }),
    };
    let sources = &transpiled.sources;
    let included = sources.ids().filter(|&file| file != FileId::MAIN);
    let tracked = included.map(|file| track(&sources.file(file).path));
    Ok(quote!(#(#tracked)* #code))
}

/// Beside the Rust file, as for `include_str!`, or else in the package's folder.
fn locate(name: &str, span: Span) -> PathBuf {
    let beside = span.local_file().and_then(|file| Some(file.parent()?.join(name)));
    let in_package = package_folder().map(|folder| folder.join(name));
    let places = || beside.iter().chain(&in_package);
    places().find(|path| path.exists()).or(places().next()).cloned().unwrap_or_else(|| name.into())
}

/// Relative to rustc's own folder where it can be, since paths end up in the program's messages.
fn package_folder() -> Option<PathBuf> {
    let folder = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR")?);
    let relative = env::current_dir().ok().and_then(|here| folder.strip_prefix(here).ok());
    Some(relative.unwrap_or(&folder).to_owned())
}

/// On stable Rust, including a file is the only way to tell cargo that a macro has read it.
fn track(file: &Path) -> TokenStream {
    let file = path::absolute(file).unwrap_or_else(|_| file.to_owned());
    match file.to_str() {
        Some(file) => quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#file);
        ),
        None => error(Span::call_site(), &format!("the path `{}` is not UTF-8", file.display())),
    }
}

fn error(span: Span, message: &str) -> TokenStream {
    syn::Error::new(span, message).into_compile_error()
}

/// A fault with its file, line and caret, for where no token of the user's can stand for it.
fn rendered(fault: &Diagnostic, sources: &Sources) -> String {
    let shown = fault.render(sources, &Renderer::plain());
    shown.strip_prefix("error: ").unwrap_or(&shown).to_owned()
}
