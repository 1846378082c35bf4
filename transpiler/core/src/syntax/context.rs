//! What one parse collects and hands out beside the tree: errors and comments.

use crate::emit::Comment;
use crate::source::{Diagnostic, Span};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

/// The parse stops after this many.
const MAX_ERRORS: usize = 50;

#[derive(Default)]
pub struct Context {
    /// Those that no node has taken, by their offset and then their order.
    comments: RefCell<BTreeMap<(u32, usize), Comment>>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    errors: Cell<usize>,
    is_stopped: Cell<bool>,
    /// The message of a parser that stops at its first error.
    pub(super) first_error: RefCell<Option<String>>,
    /// A token, or the end after it, at which a further error would only repeat the last.
    pub(super) muted: Cell<Option<(Span, bool)>>,
}

impl Context {
    /// Each comment or blank line comes with its offset.
    pub fn new(comments: impl IntoIterator<Item = (u32, Comment)>) -> Context {
        let numbered = comments.into_iter().zip(0..).map(|((at, text), n)| ((at, n), text));
        Context { comments: RefCell::new(numbered.collect()), ..Context::default() }
    }

    /// Records a warning, or an error that the rule can read past.
    pub fn report(&self, diagnostic: Diagnostic) {
        if self.is_stopped() {
            return;
        }
        if !diagnostic.is_warning {
            self.first_error.borrow_mut().get_or_insert_with(|| diagnostic.message.clone());
            self.errors.set(self.errors() + 1);
            self.is_stopped.set(self.errors() == MAX_ERRORS);
        }
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    pub fn errors(&self) -> usize {
        self.errors.get()
    }

    pub(super) fn stop(&self) {
        self.is_stopped.set(true);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.get()
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.take_diagnostics()
    }

    pub fn take_diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.take()
    }

    /// The comments and blank lines at these offsets that are not yet taken.
    pub fn take_comments(&self, offsets: Range<u32>) -> Vec<Comment> {
        let keys = (offsets.start, 0)..(offsets.end.max(offsets.start), 0);
        self.comments.borrow_mut().extract_if(keys, |_, _| true).map(|entry| entry.1).collect()
    }

    /// The first comment from an offset on, if it follows code on its line and its own offset
    /// passes the test.
    pub fn take_trailing_comment(&self, from: u32, test: impl Fn(u32) -> bool) -> Option<Comment> {
        let mut comments = self.comments.borrow_mut();
        let (&key, first) = comments.range((from, 0)..).next()?;
        (matches!(first, Comment::Beside(_)) && test(key.0)).then(|| comments.remove(&key))?
    }

    pub fn first_comment_offset(&self) -> Option<u32> {
        self.comments.borrow().keys().next().map(|key| key.0)
    }

    /// The offsets of the blank lines before an offset.
    pub fn blank_lines(&self, before: u32) -> Vec<u32> {
        let comments = self.comments.borrow();
        let blank = comments.range(..(before, 0)).filter(|entry| *entry.1 == Comment::Blank);
        blank.map(|(key, _)| key.0).collect()
    }
}

/// For comments that have lost the code that they stood beside.
pub fn on_own_lines(comments: Vec<Comment>) -> Vec<Comment> {
    let moved =
        |comment| if let Comment::Beside(text) = comment { Comment::Line(text) } else { comment };
    comments.into_iter().map(moved).collect()
}
