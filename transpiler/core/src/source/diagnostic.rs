//! Messages about a script, and how they are shown.

use super::{Sources, Span};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// More than this many are noise, and finding their hints takes time.
const MAX_DIAGNOSTICS: usize = 50;
const MAX_MESSAGE_CHARS: usize = 400;
/// The hint for a fault that no script should be able to cause.
pub const OUR_BUG: &str = "this is a bug in rustward, not in your script";

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
    pub is_warning: bool,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span, message: message.into(), hint: None, is_warning: false }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { is_warning: true, ..Diagnostic::error(span, message) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    /// Suggests a known name for a misspelt one.
    pub fn suggest(self, name: Option<&str>) -> Diagnostic {
        match name {
            Some(name) => self.hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// The hint as a further line of a plain message, or nothing.
    pub(crate) fn help(&self) -> String {
        self.hint.iter().map(|hint| format!("\nhelp: {hint}")).collect()
    }

    /// For a macro: an error that underlines from one of the user's tokens to another.
    pub(crate) fn to_compile_error(&self, ends: [proc_macro2::Span; 2]) -> TokenStream {
        let [first, last] = ends.map(|span| Ident::new("token", span));
        syn::Error::new_spanned(quote!(#first #last), self.message.clone() + &self.help())
            .into_compile_error()
    }

    /// With its file, line and caret, for where no token of the user's can stand for it.
    pub(crate) fn render_for_macro(&self, sources: &Sources) -> String {
        let shown = self.render(sources, &Renderer::plain());
        shown.strip_prefix("error: ").unwrap_or(&shown).to_owned()
    }

    pub fn render(&self, sources: &Sources, renderer: &Renderer) -> String {
        let file = sources.file(self.span.file);
        let number = file.line_of(self.span.start);
        let (start, line) = file.line(number);
        let within = |offset: u32| (offset as usize - start).min(line.len());
        let snippet = Snippet::source(line).line_start(number).path(file.name()).annotation(
            AnnotationKind::Primary.span(within(self.span.start)..within(self.span.end)),
        );
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = level.primary_title(shorten(&self.message)).element(snippet);
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(shorten(hint)));
        }
        renderer.render(&[group])
    }
}

/// A message may quote the script, which may hold anything.
fn shorten(text: &str) -> String {
    let visible =
        |c: char| if c.is_control() && c != '\n' { char::REPLACEMENT_CHARACTER } else { c };
    let mut characters = text.chars().map(visible);
    let mut short: String = characters.by_ref().take(MAX_MESSAGE_CHARS).collect();
    short.extend(characters.next().map(|_| '…'));
    short
}

/// The faults found so far.
#[derive(Default)]
pub struct Diagnostics {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_warning {
            self.warnings.push(diagnostic);
        } else if !self.is_full() {
            self.errors.push(diagnostic);
        }
    }

    /// Warnings do not count.
    pub fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.errors.len() >= MAX_DIAGNOSTICS
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    pub fn into_sorted(self) -> Vec<Diagnostic> {
        in_order(self.errors)
    }
}

/// Each once, since code that is lowered twice, or copied, has its mistakes twice.
pub fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
    diagnostics
}

/// A script's faults, with the files needed to show them.
pub struct Failure {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl Failure {
    pub fn render(&self, renderer: &Renderer) -> String {
        let each = self.diagnostics.iter().map(|one| one.render(&self.sources, renderer) + "\n");
        let mut shown: Vec<String> = each.collect();
        if shown.len() >= MAX_DIAGNOSTICS {
            shown.push(format!("Only the first {MAX_DIAGNOSTICS} errors are shown.\n"));
        }
        shown.join("\n")
    }
}

/// The known name that `wanted` is most likely a misspelling of.
pub fn closest<'a>(wanted: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_WORTH_COMPARING: usize = 80;
    let wanted = wanted.to_lowercase();
    let most_edits = wanted.len() / 3;
    known
        .into_iter()
        .filter(|name| name.len() <= LONGEST_WORTH_COMPARING)
        .filter(|name| name.len().abs_diff(wanted.len()) <= most_edits)
        .map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        .filter(|&(edits, _)| edits <= most_edits)
        .min()
        .map(|(_, name)| name)
}
