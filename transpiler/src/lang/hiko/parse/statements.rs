//! Statements and their clauses.

use super::cursor::{Cursor, Parsed};
use super::{Parser, item_keyword, names, rust_item};
use crate::emit::Remark;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::{self, Token};
use crate::source::{Diagnostic, Span};
use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};

fn remark<'a>(span: Span, remark: Remark) -> Stmt<'a> {
    Stmt { span, labels: Vec::new(), kind: Kind::Remark(remark) }
}

fn at_case(cursor: &Cursor) -> bool {
    cursor.sees("case")
        || ((cursor.sees("default") || cursor.sees("else")) && cursor.colon_ahead(1))
}

fn at_end(cursor: &Cursor) -> bool {
    cursor.on_line().is_none() || cursor.sees(";") || at_case(cursor)
}

fn key(tokens: Tokens) -> String {
    tokens::rust(tokens).to_string().replace(":: ", "::").replace(" ::", "::")
}

impl<'a> Parser<'a, '_> {
    pub(super) fn block(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Block<'a>> {
        let group =
            cursor.group(Brace, "`{`").map_err(|fault| fault.hint("a block always has braces"))?;
        let mut stmts = Vec::new();
        self.each(&mut Cursor::inside(group, true), |parser, cursor| {
            parser.statement(cursor, &mut stmts)
        });
        stmts.extend(self.remarks_before(group.span.end).map(|each| remark(group.span, each)));
        Ok(stmts)
    }

    pub(super) fn statement(
        &mut self,
        cursor: &mut Cursor<'a>,
        stmts: &mut Block<'a>,
    ) -> Parsed<()> {
        let span = cursor.span();
        stmts.extend(self.remarks_before(span.start).map(|each| remark(span, each)));
        while let (None, true, Some([word, _, text])) = (
            item_keyword(cursor),
            cursor.sees("#"),
            cursor.ahead(1).filter(|token| token.is_group(Bracket)).map(|group| &group.inside[..]),
        ) && word.is("doc")
        {
            stmts.extend(text.string().map(|text| remark(span, Remark::Line(text))));
            cursor.take(2);
        }
        let mut labels = Vec::new();
        while cursor.peek().is_some_and(Token::is_name) && cursor.colon_ahead(1) && !at_case(cursor)
        {
            labels.push(&cursor.take(2)[0]);
        }
        let span = cursor.span();
        let kind =
            if cursor.is_done() || cursor.sees(";") || (at_case(cursor) && !labels.is_empty()) {
                Kind::Block(Vec::new())
            } else {
                self.kind(cursor)?
            };
        let mut after = cursor.clone();
        after.eat(";");
        let is_beside = |(at, next): &(u32, Remark)| {
            matches!(next, Remark::Beside(_)) && *at < after.span().start
        };
        if self.remarks.front().is_some_and(is_beside) {
            stmts.extend(self.remarks.pop_front().map(|(_, beside)| remark(span, beside)));
        }
        stmts.push(Stmt { span, labels, kind });
        Ok(())
    }

    fn kind(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let refuse = |message: &str| Err(Diagnostic::error(cursor.span(), message));
        match (item_keyword(cursor), cursor.word()) {
            (Some(("fn" | "impl" | "mod", _)), _) => {
                refuse("this can only stand at the top level of the script")
            }
            (Some(_), _) => {
                let (tokens, lacks_end) = rust_item(cursor);
                Ok(Kind::Item(tokens, lacks_end))
            }
            _ if cursor.sees_group(Brace) && !cursor.ahead(1).is_some_and(|next| next.is(".")) => {
                self.block(cursor).map(Kind::Block)
            }
            (_, "if") => self.branches(cursor),
            (_, "while" | "do" | "for") => self.repetition(cursor),
            (_, "switch") => self.switch(cursor),
            (_, "try") if cursor.ahead(1).is_some_and(|next| next.is_group(Brace)) => {
                self.attempt(cursor)
            }
            (_, "loop") if cursor.ahead(1).is_some_and(|next| next.is_group(Brace)) => {
                refuse("Hiko has no `loop`: write `while (true)`")
            }
            (_, "case") => refuse("a `case` must stand directly in a `switch`"),
            (_, "else" | "elif" | "catch" | "finally") => {
                refuse(&format!("this `{}` belongs to no statement", cursor.word()))
            }
            _ => {
                let kind = self.simple(cursor)?;
                if at_end(cursor) || cursor.peek().is_some_and(|next| next.is_adrift) {
                    Ok(kind)
                } else {
                    cursor.expected("`;` or a new line")
                }
            }
        }
    }

    fn simple(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let mut rest = cursor.clone();
        rest.take(1);
        let optional_name = |rest: &mut Cursor<'a>, what| {
            if at_end(rest) { Ok(None) } else { rest.name(what).map(Some) }
        };
        let kind = match cursor.word() {
            "let" | "var" => return self.binding(cursor).map(Kind::Let),
            "break" => Kind::Break(optional_name(&mut rest, "a label")?),
            "continue" => Kind::Continue(optional_name(&mut rest, "a label")?),
            "fallthrough" => Kind::Fallthrough,
            "goto" if rest.eat("else") => Kind::Goto(Destination::Case(DEFAULT_KEY.to_owned())),
            "goto" if rest.eat("case") => {
                Kind::Goto(Destination::Case(key(self.expr(&mut rest)?.tokens)))
            }
            "goto" => Kind::Goto(Destination::Label(rest.name("a label, `case` or `else`")?)),
            "return" => {
                Kind::Return(if at_end(&rest) { None } else { Some(self.expr(&mut rest)?) })
            }
            "yield" => Kind::Yield(self.expr(&mut rest)?),
            "throw" => {
                let name = optional_name(&mut rest, "an error's name")?;
                let message = if name.is_some() && rest.eat(",") {
                    rest.peek().and_then(Token::string).inspect(|_| _ = rest.take(1))
                } else {
                    Some(String::new())
                };
                Kind::Throw {
                    name,
                    message: message
                        .map_or_else(|| rest.expected("a string literal as the message"), Ok)?,
                }
            }
            "trap" => match optional_name(&mut rest, "") {
                Ok(name) if name.is_some() && rest.eat(",") => {
                    Kind::Trap { name, message: Some(self.expr(&mut rest)?) }
                }
                Ok(name) if at_end(&rest) => Kind::Trap { name, message: None },
                _ => return self.expr(cursor).map(Kind::Expr),
            },
            _ => return self.expr(cursor).map(Kind::Expr),
        };
        self.body.yields |= matches!(kind, Kind::Yield(_));
        self.body.jumps |= matches!(kind, Kind::Goto(_) | Kind::Fallthrough);
        *cursor = rest;
        Ok(kind)
    }

    /// `let` or `var`, and a pattern.
    fn pattern(&mut self, cursor: &mut Cursor<'a>) -> Parsed<(bool, Tokens<'a>)> {
        let mutable = cursor.take(1)[0].is("var");
        if cursor.sees("mut") {
            return Err(Diagnostic::error(
                cursor.span(),
                "a variable that can change is declared with `var`",
            ));
        }
        let start = cursor.at;
        while (cursor.at == start || cursor.on_line().is_some())
            && !cursor.is_done()
            && !["=", ";", "in"].contains(&cursor.word())
            && !cursor.colon_ahead(0)
        {
            _ = cursor.eat("..=") || !cursor.take(1).is_empty();
        }
        if cursor.at == start {
            cursor.expected("a name or a pattern")
        } else {
            Ok((mutable, cursor.since(start)))
        }
    }

    fn binding(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Let<'a>> {
        let span = cursor.span();
        let (mutable, pattern) = self.pattern(cursor)?;
        let ty =
            if cursor.take_if(|token| token.is(":")).is_some() { cursor.ty(true)? } else { &[] };
        let value = if cursor.on_line().is_some() && cursor.take_if(|token| token.is("=")).is_some()
        {
            Some(self.expr(cursor)?)
        } else {
            None
        };
        if value.is_none() && (!mutable || ty.is_empty()) {
            let fault = Diagnostic::error(
                span.to(pattern[pattern.len() - 1].span),
                "this variable has no value",
            );
            return Err(fault.hint(
                "give it one with `=`, or write `var name: Type` to start at the type's default",
            ));
        }
        Ok(Let { mutable, pattern, ty, value })
    }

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

    fn branches(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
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

    fn repetition(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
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
        Ok(vec![Stmt { span, labels: Vec::new(), kind }])
    }

    fn switch(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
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
            cases
                .last_mut()
                .into_iter()
                .zip([labels])
                .for_each(|(case, labels)| case.labels.extend(labels));
            Ok(())
        });
        let mut catches = Vec::new();
        self.catches(cursor, false, &mut catches)?;
        Ok(Kind::Switch(Box::new(Switch { head, cases, catches })))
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
            let (tokens, value) =
                if tokens::contains(pattern, |token| token.is("let") || token.is("var")) {
                    *cursor = ahead;
                    (pattern, None)
                } else {
                    self.expr(cursor).map(|value| (value.tokens, Some(value)))?
                };
            labels.push(CaseLabel { key: key(tokens), tokens, value });
        }
        cursor
            .take_if(|token| token.is(":"))
            .map_or_else(|| cursor.expected("`,` or `:`"), |_| Ok(labels))
    }

    fn attempt(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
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
