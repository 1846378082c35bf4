//! In Hiko's terms: what rustc says of the states that we store, and of a line that stands alone.

use crate::source::{Diagnostic, RustcMessage as Message, Sources, Span};

const GIVE_IT_AWAY: &str = "a later `yield` or label keeps this variable: to give it away first, \
    write it in braces, as in `{name}.method()`";
const BORROW_LESS: &str = "only the caller's data can stay borrowed there, and then not through a `&mut` \
    parameter that is used later\nloop over indexes or with `into_iter`, or borrow it again afterwards";
const USE_VAR: &str = "declare it with `var`";
const JOIN_THE_LINES: &str = "this line is a statement of its own: to go on with the one above, \
    indent it further";

pub fn diagnostics(messages: &[Message], sources: &Sources) -> Vec<Diagnostic> {
    // rustc reports a borrow that a state would hold in up to three ways.
    let borrows =
        Vec::from_iter(messages.iter().filter_map(|it| Some((it.span, it.kept_borrow()?))));
    let is_explained = |message: &Message| {
        let is_about_borrow =
            ["borrowed", "live long enough"].iter().any(|word| message.title.contains(word));
        is_about_borrow
            && borrows
                .iter()
                .any(|&(declared, borrowed)| [declared, borrowed].contains(&message.span))
    };
    let others = messages.iter().filter(|message| !is_explained(message));
    let others = others.map(|message| {
        message.reworded(sources).unwrap_or_else(|| message.diagnostic(sources, USE_VAR))
    });
    borrows.iter().map(|&(_, borrowed)| borrowed_across(borrowed)).chain(others).collect()
}

fn borrowed_across(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this is borrowed across a `yield` or a label").hint(BORROW_LESS)
}

impl Message<'_> {
    fn place_of(&self, start: &str) -> Option<Span> {
        self.labels.iter().find(|label| label.1.starts_with(start)).map(|label| label.0)
    }

    /// Only a state that we store uses a variable at the place of its declaration. `self` has none.
    fn is_about_state(&self, declaration: &str) -> bool {
        self.place_of(declaration) == Some(self.span) || self.title.contains("`this`")
    }

    fn kept_borrow(&self) -> Option<Span> {
        let is_kept =
            self.title.starts_with("cannot move out of") && self.is_about_state("binding");
        self.place_of("borrow of").filter(|_| is_kept)
    }

    fn reworded(&self, sources: &Sources) -> Option<Diagnostic> {
        let fault = Diagnostic::error(self.span, self.title);
        if self.title.starts_with("borrowed data escapes")
            && self.place_of("`state` declared").is_some()
        {
            return Some(borrowed_across(self.span));
        }
        let line = sources.file(self.span.file).line(sources.line_of(self.span)).1.trim_start();
        let text = sources.text(self.span);
        if self.title.starts_with("unused")
            && line.starts_with(text)
            && text.starts_with(['&', '|', '-'])
        {
            return Some(fault.hint(JOIN_THE_LINES));
        }
        let is_moved =
            self.title.starts_with("use of moved value") && self.is_about_state("move occurs");
        let is_declaration = || self.labels.iter().all(|label| label.0.start >= self.span.start);
        let is_partly_moved =
            self.title.starts_with("use of partially moved value") && is_declaration();
        let (moved, how) =
            self.labels.iter().find(|label| label.1.contains("moved") && label.0 != self.span)?;
        (is_moved || is_partly_moved)
            .then(|| fault.hint(format!("line {}: {how}\n{GIVE_IT_AWAY}", sources.line_of(*moved))))
    }
}
