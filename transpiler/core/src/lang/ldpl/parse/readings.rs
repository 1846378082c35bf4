//! Finds the forms that a line's words fit, and explains a line that fits none.

use super::escapes;
use crate::lang::ldpl::Version;
use crate::lang::ldpl::ast::{Atom, Custom, Reading, Word};
use crate::lang::ldpl::forms::{FORMS, Form, Part, is_keyword};
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::lookalike_hint;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// The statements that the program has created, in that order.
#[derive(Default)]
pub struct Customs {
    all: Vec<Rc<Custom>>,
    /// Their positions, by each one's last keyword.
    by_keyword: HashMap<String, Vec<usize>>,
}

impl Customs {
    pub fn add(&mut self, custom: Rc<Custom>) {
        if let Some(keyword) = custom.pattern.iter().flatten().last() {
            self.by_keyword.entry(keyword.clone()).or_default().push(self.all.len());
            self.all.push(custom);
        }
    }

    fn fitting(&self, words: &[Word]) -> impl Iterator<Item = Rc<Custom>> {
        let near = words.iter().filter_map(|word| self.by_keyword.get(&word.key)).flatten();
        let positions: BTreeSet<usize> =
            near.copied().filter(|&at| fits(&self.all[at], words)).collect();
        positions.into_iter().map(|at| Rc::clone(&self.all[at]))
    }
}

/// The edition's own forms, then the program's in the order of their creation, then the rest.
pub fn of(words: &[Word], customs: &Customs, version: Version) -> Vec<Reading> {
    let fitting = FORMS.iter().filter(|form| form.fits(words));
    let (native, others): (Vec<&Form>, _) =
        fitting.partition(|form| form.origin.is_native(version));
    let customs = customs.fitting(words).map(Reading::Custom);
    let built_in = |forms: Vec<&'static Form>| forms.into_iter().map(Reading::BuiltIn);
    built_in(native).chain(customs).chain(built_in(others)).collect()
}

fn fits(custom: &Custom, words: &[Word]) -> bool {
    custom.pattern.len() == words.len()
        && custom.pattern.iter().zip(words).all(|(keyword, word)| match keyword {
            Some(keyword) => *keyword == word.key,
            None => !word.atoms.is_empty(),
        })
}

/// The keywords and `$`s in CREATE STATEMENT's text.
pub fn custom_pattern(text: &Word) -> Result<Vec<Option<String>>, Diagnostic> {
    let [(_, Atom::Text(typed))] = &text.atoms[..] else { return Ok(Vec::new()) };
    let spelled = escapes::characters(typed);
    let part = |token: &str| match token {
        "$" => Ok(None),
        _ if token.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
            Ok(Some(token.to_ascii_uppercase()))
        }
        _ => Err(Diagnostic::error(text.span, format!("`{token}` cannot be part of a statement"))
            .hint("use words made of the letters A to Z, and `$` for each parameter")),
    };
    let pattern: Vec<_> = spelled.split_ascii_whitespace().map(part).collect::<Result<_, _>>()?;
    if pattern.iter().all(Option::is_none) {
        return Err(Diagnostic::error(text.span, "a statement needs at least one keyword"));
    }
    Ok(pattern)
}

pub fn malformed(
    span: Span,
    text: &str,
    words: &[Word],
    customs: &Customs,
    version: Version,
) -> Diagnostic {
    let fault = Diagnostic::error(span, "this is not an LDPL statement");
    if let Some(hint) = lookalike_hint(text).or_else(|| habit_hint(words).map(String::from)) {
        return fault.hint(hint);
    }
    // The form whose keywords the line has most of, starting with its first.
    let likeness = |form: &Form| {
        let has = |part: &&Part| words.iter().any(|word| spells(word, part));
        let keywords = form.parts.iter().filter(|part| matches!(part, Part::Keyword(_))).count();
        let found = form.parts.iter().filter(has).count();
        (found, form.origin.is_native(version), std::cmp::Reverse(keywords))
    };
    let starts_alike = |form: &&Form| spells(&words[0], &form.parts[0]);
    let accepted = || FORMS.iter().filter(|form| form.origin.is_accepted(version));
    if let Some(form) = accepted().filter(starts_alike).rev().max_by_key(|form| likeness(form)) {
        let fault =
            Diagnostic::error(span, format!("this {} statement is malformed", words[0].key));
        return fault.hint(format!("the nearest form is `{}`", form.usage()));
    }
    if let Some(custom) =
        customs.all.iter().find(|custom| custom.pattern[0].as_ref() == Some(&words[0].key))
    {
        let parts: Vec<&str> =
            custom.pattern.iter().map(|part| part.as_deref().unwrap_or("$")).collect();
        return fault.hint(format!("the program creates the form `{}`", parts.join(" ")));
    }
    let first_keywords = accepted().filter_map(|form| match form.parts[0] {
        Part::Keyword(keywords) => Some(keywords.split('|')),
        _ => None,
    });
    fault.suggest(closest(&words[0].key, first_keywords.flatten()))
}

fn spells(word: &Word, part: &Part) -> bool {
    matches!(part, Part::Keyword(keyword) if is_keyword(keyword, word))
}

/// For a line that would be right in another language.
fn habit_hint(words: &[Word]) -> Option<&'static str> {
    let keys: Vec<&str> = words.iter().map(|word| word.key.as_str()).collect();
    Some(match keys[..] {
        [first, ..] if first.starts_with("//") => "a comment starts with `#`",
        ["END", "WHILE" | "FOR"] | ["NEXT", ..] => "a loop ends with `REPEAT`",
        ["ELSEIF" | "ELSE-IF" | "ELIF", ..] => "write `ELSE IF`",
        [_, "=" | "+=" | "-=", ..] | ["STORE", _, "+" | "-" | "*" | "/", ..] => {
            "`STORE value IN name` sets a variable, and `IN name SOLVE a + b` calculates"
        }
        ["CALL", name, ..] if name.contains('(') => "write `CALL name WITH a b`",
        ["DISPLAY" | "PRINT", ..] if keys.iter().any(|key| key.ends_with(',')) => {
            "only spaces stand between the values"
        }
        _ => return None,
    })
}
