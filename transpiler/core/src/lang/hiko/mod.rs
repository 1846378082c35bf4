//! Hiko: the flow control and error handling of Hikolang, over Rust's own types.
//!
//! We check the flow and rustc checks the types, so every token of the script keeps a span that leads
//! back to it.

mod ast;
mod inline;
mod jumps;
mod lex;
mod lower;
mod parse;
mod reachability;
mod rustc_messages;
mod tokens;

use super::{BareSource, Emitted, Job, Language};
use crate::emit::{self, Comments};
use crate::options::header::CommentSyntax;
use crate::options::{Options, Target};
use crate::source::{Diagnostic, Diagnostics, FileId, Sources, Span};
use lower::Setting;
use proc_macro2::TokenStream;
use quote::quote;
use tokens::Token;

pub const LANGUAGE: Language = Language {
    name: "hiko",
    extensions: &["hiko"],
    editions: &[],
    comments: CommentSyntax::SLASHES,
    has_byte_strings: false,
    transpile,
    check_syntax,
    bare_source: BareSource::Tokens(expand),
    explain_rustc: rustc_messages::diagnostics,
};

fn read(job: &mut Job) -> Option<(Vec<Token>, lex::Comments)> {
    lex::text(&job.sources.file(FileId::MAIN).text, FileId::MAIN)
        .map_err(|fault| job.diagnostics.push(fault))
        .ok()
}

fn check_syntax(job: &mut Job) {
    if let Some((tokens, trivia)) = read(job) {
        parse::Parser::new(trivia).script(&tokens, &mut job.diagnostics);
    }
}

fn lower(
    tokens: &[Token],
    trivia: lex::Comments,
    setting: &Setting,
    diagnostics: &mut Diagnostics,
    comments: &mut Comments,
) -> Option<lower::Lowered> {
    let parser = parse::Parser::new(trivia);
    let script = parser.script(tokens, diagnostics);
    let lowered = diagnostics
        .is_empty()
        .then(|| lower::script(&script, tokens, setting, diagnostics, comments));
    lowered.filter(|_| diagnostics.is_empty())
}

fn transpile(job: &mut Job) -> Option<Emitted> {
    let (mut tokens, trivia) = read(job)?;
    let (target, sources) = (job.options.target, &job.sources);
    let setting = Setting {
        target,
        goto: job.options.goto,
        place: &|span| sources.place(span),
        has_macro_spans: false,
    };
    if target == Target::Macro {
        let lowered =
            lower(&tokens, trivia, &setting, &mut job.diagnostics, &mut Comments::discarding())?;
        return Some(Emitted { tokens: Some(lowered.code), ..Emitted::default() });
    }
    let mut origins = emit::Origins::default();
    tokens::respan(&mut tokens, &mut origins);
    let mut comments = Comments::default();
    let header = comments.header(&sources.file(FileId::MAIN).name(), &[]);
    let lower::Lowered { code, entry } =
        lower(&tokens, trivia, &setting, &mut job.diagnostics, &mut comments)?;
    let printed = emit::print_traced(quote!(#header #code), &comments, &origins);
    let (rust, places) = printed
        .map_err(|(span, message)| job.diagnostics.push(Diagnostic::error(span, message)))
        .ok()?;
    // Unless a guard's drop is inlined where a panic runs it too, its variables stay in memory.
    let tuning = Some("-Cllvm-args=-inline-cold-callsite-threshold=250");
    let mut emitted = Emitted { rust, places, overflow_checks: true, tuning, ..Emitted::default() };
    entry.into_iter().for_each(|entry| add_main(&mut emitted, &entry, sources));
    Some(emitted)
}

/// `main` comes last, so the driver's version of it moves no line of the rest.
fn add_main(emitted: &mut Emitted, entry: &TokenStream, sources: &Sources) {
    let main = |start: TokenStream| {
        let item = quote!(fn main() -> std::process::ExitCode { rustward_runtime::hiko::#start });
        format!("{}\n{}", emitted.rust, emit::print(item, &Comments::default()).unwrap_or_default())
    };
    let mut table = String::new();
    for place in &emitted.places {
        let (line, column) = sources.line_and_column(place.span);
        table += &format!("({},{},{line},{column}),", place.line, place.column);
    }
    let script = sources.file(FileId::MAIN).name();
    let traced = main(quote!(main_with_places(#entry, #script, RUSTWARD_PLACES)));
    let traced = format!("{traced}const RUSTWARD_PLACES: &[(u32, u32, u32, u32)] = &[{table}];\n");
    (emitted.rust, emitted.for_driver) = (main(quote!(main(#entry))), Some(traced));
}

/// What `hiko!` makes of bare source.
fn expand(input: TokenStream, options: &Options) -> TokenStream {
    let (mut spans, mut diagnostics) = (inline::Spans::new(), Diagnostics::default());
    let tokens = spans
        .tokens(input, proc_macro2::Span::call_site(), 0)
        .map_err(|fault| diagnostics.push(fault));
    let at = |position: u32| {
        spans.all.get(position as usize).copied().unwrap_or_else(proc_macro2::Span::call_site)
    };
    let place = |span: Span| {
        let span = at(span.start);
        format!("{}:{}:{}", span.file(), span.start().line, span.start().column + 1)
    };
    let setting =
        Setting { target: Target::Macro, goto: options.goto, place: &place, has_macro_spans: true };
    if let Some(lowered) = tokens.ok().and_then(|tokens| {
        lower(&tokens, Vec::new(), &setting, &mut diagnostics, &mut Comments::discarding())
    }) {
        return lowered.code;
    }
    let error = |fault: Diagnostic| {
        let Span { start, end, .. } = fault.span;
        fault.to_compile_error([start, end.saturating_sub(1).max(start)].map(at))
    };
    diagnostics.into_sorted().into_iter().map(error).collect()
}
