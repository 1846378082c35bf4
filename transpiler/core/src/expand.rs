//! What the macros of `rustward-macros` do.

use crate::lang::{BareSource, Language};
use crate::options::header::{self, CommentSyntax};
use crate::options::{Argument, Options, Target};
use crate::source::inline::{Inline, compile_error, file_of};
use crate::source::leaves::leaves;
use crate::source::{Diagnostic, Disk, Failure, FileId, Sources};
use crate::stack::with_stack_for;
use crate::transpile::{Script, transpile};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;
use std::env;
use std::path::{self, Path, PathBuf};
use syn::LitStr;

/// The macro of the language with this name.
pub fn language_macro(name: &str, input: TokenStream) -> TokenStream {
    let Some(language) = Language::named(name) else {
        let message = format!("`{name}!` needs the feature `{name}` of rustward-macros");
        return compile_error(Span::call_site(), &message);
    };
    if let Some(literal) = lone_string(&input) {
        return inline_script(language, &Inline::of_literal(&literal), Vec::new());
    }
    let (arguments, warnings) = header_in_rust_comments(language);
    let code = match language.bare_source {
        BareSource::Text(rebuild) => match rebuild(input) {
            Ok(inline) => inline_script(language, &inline, arguments),
            Err((span, message)) => compile_error(span, &message),
        },
        BareSource::Tokens(expand) => {
            let options = options(arguments, &[]).resolved(&[], language.editions);
            with_stack_for(leaves(input.clone()).len(), || expand(input, &options))
        }
    };
    after_items(warnings, code)
}

/// Bare source loses its Rust comments, so they are read from the text of the macro's call. It also
/// gives their warnings.
fn header_in_rust_comments(language: &Language) -> (Vec<Argument>, TokenStream) {
    let call = Span::call_site();
    let text = call.source_text().unwrap_or_default();
    let Some((before, inside)) = text.split_once(['(', '[', '{']) else {
        return Default::default();
    };
    let lines_above = call.start().line.saturating_sub(1) + before.matches('\n').count();
    let mut sources = Sources::default();
    let Ok(file) = sources.add(&file_of(call), ("\n".repeat(lines_above) + inside).as_bytes())
    else {
        return Default::default();
    };
    let header = header::read(sources.file(file), &CommentSyntax::SLASHES, language.editions);
    (header.arguments, header.warnings.iter().map(|it| warning(it, &sources, &[])).collect())
}

fn inline_script(
    language: &'static Language,
    inline: &Inline,
    given: Vec<Argument>,
) -> TokenStream {
    let script = Script { language, path: inline.path.clone(), bytes: inline.text.clone().into() };
    script_tokens(&script, &options(given, &inline.lines))
        .unwrap_or_else(|failure| inline.errors(&failure))
}

pub fn include_script(input: TokenStream) -> TokenStream {
    let Some(literal) = lone_string(&input) else {
        return compile_error(
            Span::call_site(),
            "include_script! takes one string literal: a script's path",
        );
    };
    let script = match Script::read(&locate(&literal.value(), literal.span())) {
        Ok(script) => script,
        Err(message) => return compile_error(literal.span(), &message),
    };
    let tracked = track(&script.path);
    let code = script_tokens(&script, &options(Vec::new(), &[])).unwrap_or_else(|failure| {
        let each = failure.diagnostics.iter();
        each.map(|fault| compile_error(literal.span(), &fault.render_for_macro(&failure.sources)))
            .collect()
    });
    quote!(#tracked #code)
}

/// The macro's argument, if that is one string literal and nothing else.
fn lone_string(input: &TokenStream) -> Option<LitStr> {
    syn::parse2(input.clone()).ok().filter(|literal: &LitStr| literal.suffix().is_empty())
}

fn options(arguments: Vec<Argument>, rust_lines: &[usize]) -> Options {
    let (package_folder, rust_lines) = (package_folder(), rust_lines.to_vec());
    Options { package_folder, rust_lines, ..Options::new(Target::Macro, arguments) }
}

/// A script as the tokens that stand for it, with what makes cargo watch the files that it includes.
fn script_tokens(script: &Script, options: &Options) -> Result<TokenStream, Failure> {
    let transpiled = transpile(script, options, &Disk)?;
    let (emitted, sources) = (transpiled.emitted, &transpiled.sources);
    let code = emitted.tokens.map_or_else(|| emitted.rust.parse(), Ok).unwrap_or_else(|fault| {
        let message = format!("a bug in rustward: it built bad Rust ({fault})");
        compile_error(Span::call_site(), &message)
    });
    let included = sources.ids().filter(|&file| file != FileId::MAIN);
    let tracked = included.map(|file| track(&sources.file(file).path));
    let warnings = transpiled.header_warnings.iter();
    let warnings = warnings.map(|it| warning(it, sources, &options.rust_lines));
    Ok(after_items(tracked.chain(warnings).collect(), code))
}

/// Code that is one block may be used as a value, and so must stay one.
fn after_items(items: TokenStream, code: TokenStream) -> TokenStream {
    match &Vec::from_iter(code.clone().into_iter().take(2))[..] {
        _ if items.is_empty() => code,
        [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => {
            quote!({ #items #code })
        }
        _ => quote!(#items #code),
    }
}

/// On stable Rust, a macro can warn only by using something that is deprecated.
fn warning(diagnostic: &Diagnostic, sources: &Sources, rust_lines: &[usize]) -> TokenStream {
    let (file, line) = (sources.file(FileId::MAIN).name(), sources.line_of(diagnostic.span));
    let line = rust_lines.get(line - 1).unwrap_or(&line);
    let note = format!("{file}:{line}: {}{}", diagnostic.message, diagnostic.help());
    quote! {
        const _: () = {
            #[deprecated(note = #note)]
            struct Header;
            let _ = Header;
        };
    }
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
        None => {
            compile_error(Span::call_site(), &format!("the path `{}` is not UTF-8", file.display()))
        }
    }
}
