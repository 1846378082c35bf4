//! Warns of a program that runs as edition 4, but was probably written for LDPL 3.

use super::Checker;
use crate::lang::ldpl::Version;
use crate::lang::ldpl::forms::{Action, Form, Origin};
use crate::lang::ldpl::tree::Container;
use crate::source::{Diagnostic, FileId, Span};
use std::collections::HashSet;

#[derive(Default)]
pub struct SignsOfThree {
    /// The first statement that only LDPL 3 has.
    form: Option<Span>,
    pub has_argc: bool,
    /// How the first statement that differs there does so.
    difference: Option<&'static str>,
}

impl SignsOfThree {
    pub fn note(&mut self, form: &Form, span: Span) {
        self.form = self.form.or((form.origin == Origin::Three).then_some(span));
        let Action::Apply(function) = form.action else { return };
        self.difference = self.difference.or(match function.name {
            "character_at" => Some("a position past the end of a text reads as \"\""),
            "load_file" => Some("LOAD FILE ends the last line"),
            _ => None,
        });
    }
}

impl Checker<'_, '_> {
    pub(super) fn warn_if_three(&mut self, mentioned: &HashSet<String>) {
        // LDPL 3 has no lists.
        let mut own = self.program.variables.iter().filter(|variable| variable.name != "argv");
        let has_lists = own.any(|variable| variable.ty.containers.contains(&Container::List));
        if has_lists || self.version != Version::Four || Version::chosen(self.job).is_some() {
            return;
        }
        let argc = self.signs.has_argc.then(|| (Span::new(FileId::MAIN, 0, 0), "ARGC"));
        let form = self.signs.form.map(|span| (span, "this statement")).or(argc);
        let difference = self.signs.difference.or_else(|| {
            let constants =
                [("ARGV", "a missing argument reads as \"\""), ("CRLF", "CRLF is \"\\r\\n\"")];
            constants.into_iter().find(|(key, _)| mentioned.contains(*key)).map(|found| found.1)
        });
        if let Some(((span, form), difference)) = form.zip(difference) {
            self.program.may_be_three = true;
            let message = format!("{form} is from LDPL 3, but the program runs as edition 4");
            self.report(Diagnostic::warning(span, message).hint(format!(
                "in LDPL 3 {difference}: pass `--edition 3` for that, or `--edition 4` if this is meant"
            )));
        }
    }
}
