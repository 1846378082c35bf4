//! Statements.

use super::{Nesting, Parsed, Parser};
use crate::emit::Operator;
use crate::lang::cleet::ast::*;
use crate::source::Diagnostic;

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<Block> {
        let mut block = Vec::new();
        let closing_remarks = self.braced(|parser| parser.statement(&mut block))?;
        block.extend(closing_remarks.into_iter().map(Stmt::Remark));
        Ok(block)
    }

    fn inner_block(&mut self) -> Parsed<Block> {
        self.nested(Nesting::Statements, Self::block)
    }

    /// What an `if` or a loop governs: a block, or one statement.
    fn body(&mut self) -> Parsed<Block> {
        if self.sees("{") {
            return self.inner_block();
        }
        let mut block = Vec::new();
        self.nested(Nesting::Statements, |parser| parser.statement(&mut block))?;
        Ok(block)
    }

    /// Adds a statement to the block, after its remarks.
    pub(super) fn statement(&mut self, block: &mut Block) -> Parsed<()> {
        block.extend(self.take_remarks().into_iter().map(Stmt::Remark));
        if self.sees("class") || self.sees_function() {
            let fault = Diagnostic::error(self.next().span, "a definition cannot stand in a block");
            return Err(fault.hint("move it out, or look for a missing `}` above"));
        }
        self.refuse_foreign_start()?;
        let stmt = if self.sees_declaration() {
            Stmt::Declare(self.declaration()?)
        } else if self.sees("{") {
            Stmt::Block(self.inner_block()?)
        } else if self.eat("if") {
            self.if_chain()?
        } else if self.eat("loop") {
            Stmt::While(None, self.body()?)
        } else if self.eat("while") {
            Stmt::While(Some(self.condition()?), self.body()?)
        } else if self.eat("for") {
            self.for_loop()?
        } else if self.eat("try") {
            self.try_and_catches()?
        } else if self.eat(";") {
            return Ok(());
        } else {
            let stmt = self.before_semicolon()?;
            self.expect(";")?;
            stmt
        };
        block.push(stmt);
        Ok(())
    }

    fn before_semicolon(&mut self) -> Parsed<Stmt> {
        let span = self.next().span;
        Ok(if self.eat("break") {
            Stmt::Break(span)
        } else if self.eat("continue") {
            Stmt::Continue(span)
        } else if self.eat("return") {
            Stmt::Return(span, (!self.sees(";")).then(|| self.expression()).transpose()?)
        } else if self.eat("throw") {
            Stmt::Throw(span, self.expression()?)
        } else if self.eat("do") {
            let body = self.body()?;
            self.expect("while")?;
            Stmt::DoWhile(body, self.condition()?)
        } else {
            let target = self.expression()?;
            let operator = self.compound_assignment();
            if operator.is_none() && !self.sees("=") {
                return Ok(Stmt::Run(target));
            }
            self.advance();
            Stmt::Assign { target, operator, value: self.expression()? }
        })
    }

    /// The operator of `+=` or its like. An expression has just ended, so this is no `<=` or `==`.
    fn compound_assignment(&self) -> Option<Operator> {
        let symbol = self.next().text.strip_suffix('=')?;
        PRECEDENCE.into_iter().flatten().find(|known| known.0 == symbol).map(|known| known.1)
    }

    fn condition(&mut self) -> Parsed<Expr> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")")?;
        Ok(condition)
    }

    fn if_chain(&mut self) -> Parsed<Stmt> {
        let mut arms = Vec::new();
        loop {
            arms.push((self.condition()?, self.body()?));
            if !self.eat("else") {
                return Ok(Stmt::If { arms, otherwise: Vec::new() });
            }
            if !self.eat("if") {
                return Ok(Stmt::If { arms, otherwise: self.body()? });
            }
        }
    }

    fn for_loop(&mut self) -> Parsed<Stmt> {
        let head = |parser: &mut Self| {
            parser.expect("(")?;
            let variable = parser.typed()?;
            parser.expect("in").map(|()| variable)
        };
        let variable = head(self).map_err(|fault| {
            // The `;`s of a C loop would each pass for the end of a statement.
            while !self.at_end() && !self.sees(")") && !self.next().starts_line {
                self.advance();
            }
            fault.hint("a `for` is `for (name: Type in collection)`; to count, use `while`")
        })?;
        let collection = self.expression()?;
        self.expect(")")?;
        Ok(Stmt::For { variable, collection, body: self.body()? })
    }

    fn try_and_catches(&mut self) -> Parsed<Stmt> {
        let (body, mut catches) = (self.body()?, Vec::new());
        while catches.is_empty() || self.sees("catch") {
            self.expect("catch")?;
            self.expect("(")?;
            let (name, class) = if self.sees_declaration() {
                self.typed().map(|Typed { name, ty }| (Some(name), ty))?
            } else {
                (None, self.name("a class")?)
            };
            self.expect(")")?;
            catches.push(Catch { name, class, body: self.body()? });
        }
        Ok(Stmt::Try(body, catches))
    }
}
