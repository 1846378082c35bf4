//! `print`, and calls of Rust's macros.

use super::function::Function;
use crate::emit::Code;
use crate::flow::Access;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::{Token, is_member, is_single_colon, rust};
use crate::source::Diagnostic;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// Which argument is the format string, for the macros that only borrow what follows it.
fn format_position(name: &str) -> Option<usize> {
    match name.trim_start_matches("debug_") {
        "write" | "writeln" | "assert" | "ensure" => Some(1),
        "assert_eq" | "assert_ne" => Some(2),
        "format" | "format_args" | "print" | "println" | "eprint" | "eprintln" | "panic"
        | "unreachable" | "todo" | "unimplemented" => Some(0),
        "error" | "warn" | "info" | "debug" | "trace" | "bail" | "anyhow" => Some(0),
        _ => None,
    }
}

/// Replaces each name that a format string captures, as a value, a width or a precision.
pub fn map_captures(format: &str, mut replace: impl FnMut(&str) -> Option<String>) -> String {
    let is_word = |c: char| c == '_' || c.is_alphanumeric();
    let (mut out, mut rest, mut field) = (String::new(), format, None);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '{' if field.is_none() && rest.starts_with("{{") => 2,
            _ if field.is_some() && is_word(first) && !first.is_ascii_digit() => {
                rest.find(|c| !is_word(c)).unwrap_or(rest.len())
            }
            _ => first.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        let is_capture = is_word(first)
            && (field == Some(out.len()) || (field.is_some() && after.starts_with('$')));
        out += &is_capture.then(|| replace(piece)).flatten().unwrap_or_else(|| piece.to_owned());
        field = if piece == "{" { Some(out.len()) } else { field.filter(|_| piece != "}") };
        rest = after;
    }
    out
}

/// How a literal is displayed, where that is plain from its spelling.
fn displayed(token: &Token) -> Option<String> {
    if token.is("true") || token.is("false") {
        return Some(token.text.clone());
    }
    let TokenTree::Literal(literal) = &token.tree else { return None };
    match syn::Lit::new(literal.clone()) {
        syn::Lit::Str(text) => Some(text.value()),
        syn::Lit::Char(character) => Some(character.value().to_string()),
        syn::Lit::Int(_) => token.text.parse::<i32>().ok().map(|number| number.to_string()),
        _ => None,
    }
}

impl<'a> Function<'a, '_> {
    /// `print(..)`, unless the script has its own.
    pub fn print(&mut self, operand: &'a Operand<'a>) -> Option<Code> {
        let (Atom::Path([name]), [Suffix::Call(list)], []) =
            (&operand.atom, &operand.suffixes[..], operand.prefix)
        else {
            return None;
        };
        if !name.is("print")
            || operand.markers.iter().any(|marker| marker.is("await"))
            || self.variables.get("print").is_some()
            || self.cx.by_name.contains_key(&("", "print"))
        {
            return None;
        }
        self.warn_of_placeholders(list);
        let (mut format, mut arguments) = (String::new(), Vec::new());
        for (item, _) in &list.items {
            match item.tokens.first().filter(|_| item.tokens.len() == 1).and_then(displayed) {
                Some(text) => format += &text.replace('{', "{{").replace('}', "}}"),
                None => {
                    format += "{}";
                    let code = self.expr(item, Access::Read);
                    arguments.push(if item.assigns() {
                        quote!({ #code })
                    } else {
                        code.into_token_stream()
                    });
                }
            }
        }
        let (println, format) = (name.ident("println"), (!format.is_empty()).then_some(format));
        Some(Code::primary(quote!(#println!(#format #(, #arguments)*))))
    }

    /// `print("{}", x)`, `print("{x}")` and `print("%d", x)` print their placeholders as they stand.
    fn warn_of_placeholders(&mut self, list: &List) {
        let Some((Expr { tokens: [first], .. }, _)) = list.items.first() else { return };
        let text = first.string().unwrap_or_default();
        let mut has_placeholder = list.items.len() > 1
            && ["{}", "{:", "%d", "%s"].iter().any(|placeholder| text.contains(placeholder));
        map_captures(&text, |name| {
            has_placeholder |=
                self.variables.get(name).is_some() && text.contains(&format!("{{{name}}}"));
            None
        });
        if has_placeholder {
            let warning = Diagnostic::warning(first.span, "`print` fills in no placeholders");
            self.report(warning.hint("write `print(\"x is \", x)`, or `println!(\"x is {x}\")`"));
        }
    }

    pub fn macro_call(
        &mut self,
        path: Tokens,
        group: &Token,
        arguments: Option<&'a List<'a>>,
    ) -> Code {
        let name = path[path.len() - 2].text.as_str();
        let contents = match (arguments, format_position(name)) {
            (Some(list), Some(position)) => {
                group.around(self.format_arguments(list, name, position))
            }
            (Some(list), None) if name == "vec" => self.list(list, Access::Move),
            _ => self.mutating(|this| {
                // It may take a format string.
                for literal in group.inside.iter().filter(|token| token.string().is_some()) {
                    this.format_string(literal, &[]);
                }
                match arguments {
                    Some(list) => this.list(list, Access::Move),
                    None => group.around(this.verbatim(&group.inside, Access::Read)),
                }
            }),
        };
        Code::primary([rust(path), contents].into_iter().collect::<TokenStream>())
    }

    fn format_arguments(&mut self, list: &'a List<'a>, name: &str, position: usize) -> TokenStream {
        let name_of = |item: &'a Expr<'a>| {
            Some(&item.tokens[0]).filter(|_| item.assigns() && item.tokens[1].is("="))
        };
        let given: Vec<&str> = list
            .items
            .iter()
            .skip(position + 1)
            .filter_map(|(item, _)| Some(name_of(item)?.text.as_str()))
            .collect();
        let mut code = TokenStream::new();
        for (index, (item, separator)) in list.items.iter().enumerate() {
            match (item.tokens, name_of(item).filter(|_| index > position)) {
                ([literal], _) if index == position && literal.string().is_some() => {
                    code.extend(self.format_string(literal, &given))
                }
                (_, Some(name)) => code.extend([
                    name.tree.to_token_stream(),
                    self.pieces(&item.pieces, 1, Access::Update),
                ]),
                _ => {
                    let is_written_to = index == 0 && name.starts_with("write");
                    let access = if is_written_to { Access::Mutate } else { Access::Read };
                    code.extend(self.expr(item, access).into_token_stream())
                }
            }
            code.extend(rust(separator));
        }
        code
    }

    fn format_string(&mut self, literal: &Token, given: &[&str]) -> TokenStream {
        let format = literal.string().unwrap_or_default();
        let rewritten = map_captures(&format, |name| {
            let (code, _) = self
                .use_variable(name, literal, Access::Read)
                .filter(|_| !given.contains(&name))?;
            Some(code.into_token_stream().to_string())
        });
        if rewritten == format {
            return literal.tree.to_token_stream();
        }
        let mut rewritten = Literal::string(&rewritten);
        rewritten.set_span(literal.tree.span());
        rewritten.into_token_stream()
    }

    /// Tokens whose grammar we do not know. Each name that could be a variable is taken to be one.
    pub fn verbatim(&mut self, tokens: &[Token], access: Access) -> TokenStream {
        let mut code = TokenStream::new();
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) =
                (index.checked_sub(1).map(|before| &tokens[before]), tokens.get(index + 1));
            let is_member = is_member(tokens, index)
                || before.is_some_and(|before| {
                    before.is("'") || (before.is(":") && !is_single_colon(tokens, index - 1))
                });
            let may_be_variable = token.is_name()
                && !is_member
                && !after
                    .is_some_and(|after| after.is(":") || (after.is("!") && !after.is_joint()));
            code.extend(match token.delimiter() {
                Some(_) => token.around(self.verbatim(&token.inside, Access::Read)),
                None if token.is("$") && after.is_some_and(|after| after.is("error")) => continue,
                None if token.is("error") && before.is_some_and(|before| before.is("$")) => {
                    self.caught_error(token, Access::Read).into_token_stream()
                }
                None => match may_be_variable
                    .then(|| self.variable(&token.text, token, access, false))
                    .flatten()
                {
                    Some(variable) => variable.then(TokenStream::new()).into_token_stream(),
                    None if is_member => token.tree.to_token_stream(),
                    None => rust(std::slice::from_ref(token)),
                },
            });
        }
        code
    }
}
