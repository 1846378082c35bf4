//! Binds CALL EXTERNAL and EXTERNAL variables to the Rust files that EXTENSION names, or
//! else to what a host supplies.

use super::Checker;
use super::operands::{Checked, refuse};
use crate::emit::{Case, Comment};
use crate::lang::ldpl::ast::Word;
use crate::lang::ldpl::tree::*;
use crate::source::{Diagnostic, FileId, Span};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use std::collections::HashMap;
use std::path::Path;

/// Everything here is keyed by LDPL's external names, in which `a-b` and `a.b` are both `A_B`.
#[derive(Default)]
pub struct Bindings {
    subs: HashMap<String, SubId>,
    functions: HashMap<String, Function>,
    constants: HashMap<String, RustItem>,
    supplied: HashMap<String, usize>,
    /// An extension was refused, so what it would define is not reported as missing too.
    incomplete: bool,
}

struct Function {
    item: RustItem,
    span: Span,
    public: bool,
    takes: Option<Takes>,
    fails: bool,
}

fn external_name(name: &str) -> String {
    let name = name.trim_start_matches("r#");
    name.chars()
        .map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' })
        .collect()
}

impl Bindings {
    /// Returns false if the name is taken.
    pub fn add_sub(&mut self, key: &str, id: SubId) -> bool {
        self.subs.insert(external_name(key), id).is_none()
    }

    pub fn constant(&self, key: &str) -> Option<RustItem> {
        self.constants.get(&external_name(key)).cloned()
    }
}

impl Checker<'_, '_> {
    pub(super) fn load_extension(&mut self, span: Span, path: &Path) {
        if let Err(fault) = self.read_extension(span, path) {
            self.bindings.incomplete = true;
            self.report(fault);
        }
    }

    fn read_extension(&mut self, span: Span, path: &Path) -> Result<(), Diagnostic> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rs")) {
            return Err(Diagnostic::error(
                span,
                "C++ extensions are not supported: an extension must be Rust",
            )
            .hint(format!(
                "port it to `{name}.rs`, and name that file here.\n\
                 `void MY_FUNCTION()` becomes `pub fn my_function(vars: &mut super::Externals)`,\n\
                 and the EXTERNAL variable `MY_VARIABLE` becomes `vars.my_variable`"
            )));
        }
        let identity = self.job.loader.identity(path);
        let is_this_one = |known: &Extension| {
            self.job.loader.identity(&self.job.sources.file(known.file).path) == identity
        };
        if self.program.extensions.iter().any(is_this_one) {
            return Ok(());
        }
        let unreadable =
            |error| Diagnostic::error(span, format!("cannot read `{}`: {error}", path.display()));
        let file = self.job.sources.add(path, &self.job.loader.read(path).map_err(unreadable)?)?;
        let tokens = self.job.sources.file(file).text.parse::<TokenStream>().map_err(|error| {
            let message = "this is not valid Rust: \
                a bracket, a literal or a comment is unbalanced or malformed";
            Diagnostic::error(self.span_in(file, error.span()), message)
        })?;
        self.program.extensions.push(Extension { file, name });
        self.find_items(file, &tokens.into_iter().collect::<Vec<_>>());
        Ok(())
    }

    fn span_in(&self, file: FileId, token: proc_macro2::Span) -> Span {
        self.job.sources.span_at(file, token.start().line, token.start().column)
    }

    fn span_of_function(&self, file: FileId, name: &Ident) -> Span {
        let (given, spelled) = (self.span_in(file, name.span()), name.to_string());
        let text = &self.job.sources.file(file).text;
        // Inside a macro, every token that is parsed from text has the span of the macro's call.
        if !text[given.start as usize..].starts_with(&spelled)
            && let Some(start) = text.find(&format!("fn {spelled}("))
        {
            return Span::new(file, start, start + "fn".len());
        }
        given
    }

    /// Reads only the signatures at the top level. The rest is rustc's to judge.
    fn find_items(&mut self, file: FileId, tokens: &[TokenTree]) {
        let extension = self.program.extensions.len() - 1;
        let mut public = false;
        for index in 0..tokens.len() {
            match &tokens[index..] {
                [
                    TokenTree::Ident(keyword),
                    TokenTree::Ident(name),
                    TokenTree::Group(parameters),
                    after,
                    ..,
                ] if keyword == "fn" => {
                    let function = Function {
                        item: RustItem { extension, name: name.to_string() },
                        span: self.span_of_function(file, name),
                        public,
                        takes: takes(parameters.stream()),
                        fails: matches!(after, TokenTree::Punct(arrow) if arrow.as_char() == '-'),
                    };
                    let key = external_name(&function.item.name);
                    if self.bindings.functions.get(&key).is_none_or(|earlier| !earlier.public) {
                        self.bindings.functions.insert(key, function);
                    }
                }
                [TokenTree::Ident(keyword), TokenTree::Ident(name), TokenTree::Punct(_), ..]
                    if keyword == "const" && public =>
                {
                    let item = RustItem { extension, name: name.to_string() };
                    self.bindings.constants.entry(external_name(&item.name)).or_insert(item);
                }
                [TokenTree::Ident(keyword), ..] if keyword == "pub" => public = true,
                [TokenTree::Punct(end), ..] if end.as_char() == ';' => public = false,
                [TokenTree::Group(body), ..] if body.delimiter() == Delimiter::Brace => {
                    public = false
                }
                _ => {}
            }
        }
    }

    pub(super) fn call_external(&mut self, name: &Word) -> Checked<Kind> {
        let (key, spelled) = (external_name(&name.key), self.text(name.span).to_owned());
        if let Some(&sub) = self.bindings.subs.get(&key) {
            return Ok(Kind::Call { sub, arguments: Vec::new() });
        }
        match self.bindings.functions.get(&key) {
            Some(Function { span, public: false, .. }) => {
                refuse(*span, "CALL EXTERNAL names this function, so it must be `pub`")
            }
            Some(Function { span, takes: None, .. }) => refuse(
                *span,
                "a function for CALL EXTERNAL takes nothing, `&mut Externals` or `&mut Program`",
            ),
            Some(Function { item, takes: Some(takes), fails, .. }) => Ok(Kind::CallRust {
                function: RustFunction::Extension(item.clone()),
                takes: *takes,
                fails: *fails,
            }),
            None if self.bindings.incomplete => Ok(Kind::Comment(Comment::Blank)),
            None if let Some(Interface { supplied, .. }) = &mut self.program.interface => {
                let position = *self.bindings.supplied.entry(key).or_insert_with(|| {
                    supplied.push(spelled);
                    supplied.len() - 1
                });
                let function = RustFunction::Supplied(position);
                Ok(Kind::CallRust { function, takes: Takes::Externals, fails: true })
            }
            None => {
                let hint = match self.subs.contains_key(&name.key) {
                    true => format!("it is an ordinary sub-procedure: use `CALL {spelled}`"),
                    false => format!(
                        "define `pub fn {}` in a Rust file, and name that file with EXTENSION",
                        Case::Snake.spell(&key)
                    ),
                };
                let message = format!("no extension or EXTERNAL SUB defines `{spelled}`");
                Err(Diagnostic::error(name.span, message).hint(hint).into())
            }
        }
    }
}

fn takes(parameters: TokenStream) -> Option<Takes> {
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',');
    let mut tokens: Vec<TokenTree> = parameters.into_iter().collect();
    tokens.pop_if(|last| is_comma(last));
    match tokens.last() {
        None => Some(Takes::Nothing),
        _ if tokens.iter().any(is_comma) => None,
        Some(TokenTree::Ident(name)) if name == "Externals" => Some(Takes::Externals),
        Some(TokenTree::Ident(name)) if name == "Program" => Some(Takes::Program),
        Some(_) => None,
    }
}
