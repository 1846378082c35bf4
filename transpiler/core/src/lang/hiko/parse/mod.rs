//! Tokens to `ast`. The tokens are trees, so each group is parsed as an input of its own.

mod compound;
mod expressions;
mod hints;
mod input;
mod items;
mod lines;
mod statements;
mod types;

pub use statements::key;

use super::ast::*;
use super::lex::Comments;
use super::tokens::Token;
use crate::source::{Diagnostic, Diagnostics, FileId, Span};
use crate::syntax::Context;
use input::*;
use nom::multi::many0;
use std::cell::RefCell;
use std::collections::HashMap;

/// What a parse collects beside the tree.
#[derive(Default)]
pub struct Parser<'a> {
    context: Context,
    /// What has been seen of the function being read.
    body: RefCell<Body<'a>>,
    rust_items: RefCell<Vec<RustItem<'a>>>,
    /// The script's macros so far, each with whether it expands to items.
    macros: RefCell<HashMap<&'a str, bool>>,
}

impl<'a> Parser<'a> {
    pub fn new(trivia: Comments) -> Parser<'a> {
        Parser { context: Context::new(trivia), ..Parser::default() }
    }

    pub fn script(&'a self, tokens: Tokens<'a>, diagnostics: &mut Diagnostics) -> Script<'a> {
        let end = tokens.last().map_or(Span::new(FileId::MAIN, 0, 0), |last| last.span);
        let input = Input::of(tokens, self, end, true);
        let mut items =
            Vec::from_iter(input.comments_before(input.span().start).map(Item::Comment));
        let (input, attributes) = input.read(many0(inner_attribute)).unwrap_or((input, Vec::new()));
        let mut stmts = Vec::new();
        let _ = input.read(each(|input: Input<'a>| {
            if items::keyword(input).is_some() || items::starts_item_macro(input) {
                return items::item(input, &mut items);
            }
            let (rest, ()) = statements::statement(input, &mut stmts)?;
            self.body.borrow_mut().tokens.push(rest.read_since(input));
            Ok((rest, ()))
        }));
        let last = input.comments_before(u32::MAX);
        if stmts.is_empty() {
            items.extend(last.map(Item::Comment));
        } else {
            stmts.extend(last.map(|comment| Stmt::unlabelled(end, Kind::Comment(comment))));
        }
        self.context.take_diagnostics().into_iter().for_each(|it| diagnostics.push(it));
        Script {
            error_name: attributes.into_iter().flatten().last(),
            items,
            rust_items: self.rust_items.take(),
            main: Body { stmts, ..self.body.take() },
        }
    }
}

/// `#![error(Name)]`, which gives the name, or a doc comment.
fn inner_attribute(input: Input<'_>) -> Parsed<'_, Option<&Token>> {
    let (rest, (_, _, group)) = input.read(("#", "!", any_token))?;
    let name = match &group.inside[..] {
        [word, list] if word.is("error") && list.inside.len() == 1 && list.inside[0].is_name() => {
            Some(&list.inside[0])
        }
        [word, ..] if word.is("doc") => None,
        _ => {
            let message = "the only attribute that a script can have is `#![error(Name)]`";
            input.report(Diagnostic::error(group.span, message));
            None
        }
    };
    Ok((rest, name))
}

/// `"(" name {"," name} ")"`
fn error_names(input: Input<'_>) -> Parsed<'_, Vec<&Token>> {
    input.read(in_parentheses(comma_separated(name("an error's name"), "`,` or `)`")))
}
