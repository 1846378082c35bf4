//! Statements that hold blocks, with their heads and clauses.

use super::cursor::{Cursor, Parsed};
use super::statements::{at_case, key};
use super::{Parser, names};
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens;
use crate::source::Diagnostic;
use proc_macro2::Delimiter::{Brace, Parenthesis};

impl<'a> Parser<'a, '_> {
    fn head(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Head<'a>> {
        let mut inside = Cursor::inside(
            cursor
                .group(Parenthesis, "`(`")
                .map_err(|fault| fault.hint("a head is in parentheses"))?,
            false,
        );
        let binding = if inside.sees("let") || inside.sees("var") {
            Some(self.binding(&mut inside)?)
        } else {
            None
        };
        let test =
            if binding.is_none() || inside.eat(";") { Some(self.test(&mut inside)?) } else { None };
        inside.expect_end("`)`")?;
        Ok(Head { binding, test })
    }

    pub(super) fn test(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Expr<'a>> {
        let test = self.expr(cursor)?;
        if test.assigns() {
            let fault = Diagnostic::error(test.span(), "an assignment cannot be a condition");
            return Err(
                fault.hint("use `==` to compare, or give the assignment parentheses of its own")
            );
        }
        Ok(test)
    }

    fn catches(
        &mut self,
        cursor: &mut Cursor<'a>,
        in_try: bool,
        catches: &mut Vec<Catch<'a>>,
    ) -> Parsed<()> {
        while let Some(keyword) = cursor.take_if(|token| token.is("catch")) {
            let of_traps = cursor.eat("trap");
            if of_traps && !in_try {
                return Err(Diagnostic::error(
                    keyword.span,
                    "only a `try` block can have `catch trap`",
                ));
            }
            let list = cursor.take_if(|token| token.is_group(Parenthesis));
            if let Some(empty) = list.filter(|list| list.inside.is_empty()) {
                return Err(Diagnostic::error(empty.span, "this names no error")
                    .hint("to catch all, leave the parentheses out"));
            }
            let names = list.map_or(Ok(Vec::new()), names)?;
            catches.push(Catch { span: keyword.span, of_traps, names, block: self.block(cursor)? });
            self.body.has_closures |= of_traps;
        }
        Ok(())
    }

    fn otherwise(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Block<'a>> {
        if !at_case(cursor) && cursor.eat("else") { self.block(cursor) } else { Ok(Vec::new()) }
    }

    pub(super) fn branches(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let mut arms = Vec::new();
        while arms.is_empty()
            || cursor.sees("elif")
            || (cursor.sees("else") && cursor.ahead(1).is_some_and(|next| next.is("if")))
        {
            cursor.eat("else");
            cursor.take(1);
            let mut arm =
                Arm { head: self.head(cursor)?, then: self.block(cursor)?, catches: Vec::new() };
            self.catches(cursor, false, &mut arm.catches)?;
            arms.push(arm);
        }
        let otherwise = self.otherwise(cursor)?;
        if cursor.sees("catch") && arms.len() > 1 {
            let fault = Diagnostic::error(
                cursor.span(),
                "a `catch` after `else` is not allowed where there is an `elif`",
            );
            return Err(fault.hint("put it straight after the block of the head that it is for"));
        }
        self.catches(cursor, false, &mut arms[0].catches)?;
        Ok(Kind::If { arms, otherwise })
    }

    pub(super) fn repetition(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let (form, body) = if cursor.eat("for") {
            (self.for_head(cursor)?, self.block(cursor)?)
        } else {
            let first = if cursor.eat("do") { Some(self.block(cursor)?) } else { None };
            cursor.expect("while")?;
            let head = self.head(cursor)?;
            let has_body =
                first.is_none() || cursor.on_line().is_some_and(|next| next.is_group(Brace));
            (
                LoopForm::While { first, head },
                if has_body { self.block(cursor)? } else { Vec::new() },
            )
        };
        let mut catches = Vec::new();
        self.catches(cursor, false, &mut catches)?;
        let otherwise = self.otherwise(cursor)?;
        self.catches(cursor, false, &mut catches)?;
        Ok(Kind::Loop(Box::new(Loop { form, body, catches, otherwise })))
    }

    fn for_head(&mut self, cursor: &mut Cursor<'a>) -> Parsed<LoopForm<'a>> {
        let usage = |fault: Diagnostic| {
            fault.hint("write `for (let x in items)` or `for (start; test; step)`")
        };
        let group = cursor.group(Parenthesis, "`(`").map_err(usage)?;
        let mut inside = Cursor::inside(group, false);
        let form = if group.inside.iter().any(|token| token.is(";")) {
            let start = self.part(&mut inside, true)?;
            inside.expect(";")?;
            let test = if inside.sees(";") { None } else { Some(self.test(&mut inside)?) };
            inside.expect(";")?;
            LoopForm::Counting { start, test, step: self.part(&mut inside, false)? }
        } else if inside.sees("let") || inside.sees("var") {
            let (mutable, pattern) = self.pattern(&mut inside)?;
            inside.expect("in").map_err(usage)?;
            LoopForm::Each { mutable, pattern, items: self.expr(&mut inside)? }
        } else {
            return inside.expected("`let` or `var`").map_err(usage);
        };
        inside.expect_end("`)`")?;
        Ok(form)
    }

    /// The start or the step of a `for`.
    fn part(&mut self, cursor: &mut Cursor<'a>, may_declare: bool) -> Parsed<Block<'a>> {
        let span = cursor.span();
        let kind = match cursor.word() {
            _ if cursor.is_done() || cursor.sees(";") => return Ok(Vec::new()),
            "let" | "var" if may_declare => Kind::Let(self.binding(cursor)?),
            _ => Kind::Expr(self.expr(cursor)?),
        };
        Ok(vec![Stmt::unlabelled(span, kind)])
    }

    pub(super) fn switch(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        cursor.take(1);
        let head = self.head(cursor)?;
        let group = cursor.group(Brace, "`{`")?;
        let mut cases: Vec<Case<'a>> = Vec::new();
        self.each(&mut Cursor::inside(group, true), |parser, cursor| {
            if !at_case(cursor) {
                return match cases.last_mut() {
                    Some(case) => parser.statement(cursor, &mut case.body),
                    None => cursor.expected("`case` or `default`"),
                };
            }
            if cases.last().is_none_or(|case| !case.body.is_empty()) {
                cases.push(Case { span: cursor.span(), labels: Vec::new(), body: Vec::new() });
            }
            let labels = parser.case_labels(cursor)?;
            if let Some(case) = cases.last_mut() {
                case.labels.extend(labels);
            }
            Ok(())
        });
        self.part_from_default(&mut cases);
        let mut catches = Vec::new();
        self.catches(cursor, false, &mut catches)?;
        Ok(Kind::Switch(Box::new(Switch { head, cases, catches })))
    }

    /// The default is tried last, but the labels that share its body are tried in their turn. Where
    /// that could show, they become a case that falls through to it.
    fn part_from_default(&mut self, cases: &mut Vec<Case<'a>>) {
        let is_shared = |case: &Case| case.is_default() && case.labels.len() > 1 && !case.binds();
        let Some(at) = cases.iter().position(is_shared) else { return };
        if cases[at..].iter().all(are_distinct) {
            return;
        }
        let default = &mut cases[at];
        let labels: Vec<_> =
            default.labels.extract_if(.., |label| label.key != DEFAULT_KEY).collect();
        let Some(span) = labels.first().map(|label| label.tokens[0].span) else { return };
        default.span = default.labels[0].tokens[0].span;
        cases.insert(
            at,
            Case { span, labels, body: vec![Stmt::unlabelled(span, Kind::Fallthrough)] },
        );
        self.body.jumps = true;
    }

    fn case_labels(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Vec<CaseLabel<'a>>> {
        if !cursor.eat("case") {
            return Ok(vec![CaseLabel {
                key: DEFAULT_KEY.to_owned(),
                tokens: &cursor.take(2)[..1],
                value: None,
            }]);
        }
        let mut labels = Vec::new();
        while labels.is_empty() || cursor.eat(",") {
            let mut ahead = cursor.clone();
            let pattern = ahead.take_while(|next| !next.sees(",") && !next.colon_ahead(0));
            if tokens::contains(pattern, |token| token.is("let") || token.is("var")) {
                *cursor = ahead;
                labels.push(CaseLabel { key: key(pattern), tokens: pattern, value: None });
                continue;
            }
            let whole = self.expr(cursor)?.tokens;
            let bars = (0..whole.len()).filter(|&at| tokens::separates_alternatives(whole, at));
            let mut start = 0;
            for end in bars.chain([whole.len()]) {
                let tokens = &whole[start..end];
                let value = self.expr(&mut Cursor::new(tokens, span_of(tokens), false))?;
                labels.push(CaseLabel { key: key(tokens), tokens, value: Some(value) });
                start = end + 1;
            }
        }
        cursor
            .take_if(|token| token.is(":"))
            .map_or_else(|| cursor.expected("`,` or `:`"), |_| Ok(labels))
    }

    pub(super) fn attempt(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let (span, start) = (cursor.take(1)[0].span, cursor.at);
        let (body, mut catches) = (self.block(cursor)?, Vec::new());
        self.catches(cursor, true, &mut catches)?;
        let guarded = cursor.since(start);
        let finally =
            if cursor.eat("finally") { cursor.peek().zip(Some(self.block(cursor)?)) } else { None };
        if catches.is_empty() && finally.is_none() {
            return Err(Diagnostic::error(
                span,
                "this `try` has neither a `catch` nor a `finally`",
            ));
        }
        self.body.has_closures |= finally.is_some();
        Ok(Kind::Try(Box::new(Try { body, catches, finally, guarded })))
    }
}

/// Whether the labels are all unlike any other that is spelled otherwise.
fn are_distinct(case: &Case) -> bool {
    case.labels.iter().all(|label| match label.tokens {
        [only] if only.is_literal() => true,
        [.., name] => name.is_camel_case() && !label.tokens.iter().any(|token| token.is(".")),
        [] => false,
    } || label.key == DEFAULT_KEY)
}
