//! Statements.

use super::{Parse, Parser};
use crate::emit::Remark;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::lex::Kind;
use crate::source::Diagnostic;
use std::mem::{replace, take};

impl Parser<'_> {
    /// Up to the end of a block or of a case.
    pub(super) fn statements(&mut self) -> Parse<Block> {
        let mut block = Vec::new();
        while !matches!(self.next().kind, Kind::End | Kind::Fixed("}" | "case" | "default")) {
            self.ended_statement(&mut block)?;
        }
        let (span, remarks) = (self.next().span, self.take_remarks());
        block.extend((!remarks.is_empty()).then_some(Stmt {
            span,
            remarks,
            kind: StmtKind::Empty,
        }));
        Ok(block)
    }

    fn ended_statement(&mut self, block: &mut Block) -> Parse<()> {
        self.statement(block)?;
        if self.next().starts_line || !matches!(self.previous().kind, Kind::Fixed("}" | ";")) {
            self.end_of_statement("put a `;` or a line end before this, or an operator")?;
        }
        if let Some(last) = block.last_mut() {
            last.remarks.extend(self.take_remark_beside());
        }
        Ok(())
    }

    fn end_of_statement(&mut self, hint: &str) -> Parse<()> {
        if self.eat(";") || self.is_at_statement_end() {
            return Ok(());
        }
        Err(self.expected_with_hint("end of statement expected (; or lf)", hint))
    }

    fn statement(&mut self, block: &mut Block) -> Parse<()> {
        let (span, mut remarks) = (self.next().span, self.take_remarks());
        let first_constant = self.program.constants.len();
        let kind =
            self.nested("statements", |it| &mut it.statement_depth, |it| it.statement_kind(block))?;
        // A declaration's comments go with what it declares.
        let declared = match &kind {
            StmtKind::Expr(Expr::Assign { value, .. }) => Some(&**value),
            StmtKind::Local(locals) => locals.first().map(|local| &local.1),
            _ => None,
        };
        let home = match (declared, &kind) {
            (Some(Expr::Function { id, .. }), _) => Some(&mut self.program.functions[id.0].remarks),
            (_, StmtKind::Empty) => {
                self.program.constants.get_mut(first_constant).map(|it| &mut it.remarks)
            }
            _ => None,
        };
        if let Some(home) = home {
            home.splice(0..0, take(&mut remarks));
        }
        remarks.extend(self.take_passed_remarks());
        block.push(Stmt { span, remarks, kind });
        Ok(())
    }

    /// What a loop, a function or a `try` runs.
    pub(super) fn body(&mut self) -> Parse<Block> {
        self.in_block(|it| {
            let mut block = Vec::new();
            if it.fixed() == "{" {
                block = it.braces()?
            } else {
                it.statement(&mut block)?
            }
            Ok(block)
        })
    }

    fn braces(&mut self) -> Parse<Block> {
        let opening = self.advance();
        let block = self.in_block(Self::statements)?;
        if matches!(self.next().kind, Kind::End) {
            return Err(Diagnostic::error(opening, "expected '}'").hint("this `{` is never closed"));
        }
        self.expect("}").map(|()| block)
    }

    fn breakable<T>(
        &mut self,
        is_loop: bool,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        self.scope().breakable.push(is_loop);
        let parsed = parse(self)?;
        self.scope().breakable.pop();
        Ok(parsed)
    }

    fn bracketed(&mut self) -> Parse<Expr> {
        self.expect("(")?;
        let expr = self.expressions()?;
        self.expect(")").map(|()| expr)
    }

    /// `before` is the block that the statement is to join.
    fn statement_kind(&mut self, before: &mut Block) -> Parse<StmtKind> {
        let word = self.fixed();
        let parse: fn(&mut Self) -> Parse<StmtKind> = match word {
            "{" => return self.braces().map(StmtKind::Block),
            "if" => return self.if_chain(before),
            "break" | "continue" => return Ok(self.jump(word)),
            "return" | "yield" => return self.exit(word),
            ";" => |_| Ok(StmtKind::Empty),
            "while" => |it| {
                let test = Some(it.bracketed()?);
                Ok(StmtKind::Loop {
                    start: Vec::new(),
                    test,
                    step: None,
                    body: it.breakable(true, Self::body)?,
                })
            },
            "do" => |it| {
                let (body, test_span) = (it.breakable(true, Self::body)?, it.next().span);
                it.expect("while")?;
                Ok(StmtKind::DoWhile { body, test: it.bracketed()?, test_span })
            },
            "for" => |it| it.in_block(Self::for_loop),
            "foreach" => |it| it.in_block(Self::foreach),
            "switch" => Self::switch,
            "local" => Self::locals,
            "function" => Self::function_declaration,
            "class" => Self::class_declaration,
            "const" => Self::constant,
            "enum" => Self::enumeration,
            "try" => Self::try_catch,
            "throw" => |it| it.expressions().map(StmtKind::Throw),
            _ => return self.expressions().map(StmtKind::Expr),
        };
        self.advance();
        parse(self)
    }

    fn if_chain(&mut self, before: &mut Block) -> Parse<StmtKind> {
        let (mut arms, mut otherwise) = (Vec::new(), Vec::new());
        loop {
            let (span, test) = (self.advance(), self.bracketed()?);
            arms.push(Arm { span, test, body: self.branch(before)? });
            if !self.eat("else") {
                break;
            } else if self.fixed() != "if" {
                otherwise = self.branch(before)?;
                break;
            }
        }
        Ok(StmtKind::If { arms, otherwise })
    }

    /// With no braces it has no scope, so a local in it is declared before the `if`.
    fn branch(&mut self, before: &mut Block) -> Parse<Block> {
        if self.fixed() == "{" {
            return self.braces();
        }
        let (mut parsed, mut block) = (Vec::new(), Vec::new());
        self.ended_statement(&mut parsed)?;
        for Stmt { span, remarks, mut kind } in parsed {
            if let StmtKind::Local(locals) = kind {
                let nulls = locals.iter().map(|local| (local.0, Expr::Null)).collect();
                before.push(Stmt { span, remarks: Vec::new(), kind: StmtKind::Local(nulls) });
                let assign = |(id, value): (VarId, Expr)| {
                    self.program.variables[id.0].assignments += 1;
                    Expr::Assign {
                        target: Box::new(Expr::Variable(id)),
                        how: Assignment::Plain,
                        value: Box::new(value),
                    }
                };
                kind = StmtKind::Expr(Expr::Comma(locals.into_iter().map(assign).collect()));
            }
            block.push(Stmt { span, remarks, kind });
        }
        Ok(block)
    }

    fn jump(&mut self, word: &str) -> StmtKind {
        let (span, scope) = (self.advance(), self.scope());
        match scope.breakable.iter().rposition(|&is_loop| is_loop || word == "break") {
            Some(target) => scope.furthest_exit = scope.furthest_exit.min(target as isize),
            None => {
                let fault = Diagnostic::error(span, format!("'{word}' has to be in a loop block"));
                let is_outside = self.scopes.iter().any(|scope| scope.breakable.contains(&true));
                self.faults.push(if is_outside {
                    fault.hint("it cannot leave its own function")
                } else {
                    fault
                });
            }
        }
        if word == "break" { StmtKind::Break } else { StmtKind::Continue }
    }

    fn exit(&mut self, word: &str) -> Parse<StmtKind> {
        self.advance();
        self.scope().furthest_exit = -1;
        self.function().is_generator |= word == "yield";
        let value = if self.is_at_statement_end() { Expr::Null } else { self.expressions()? };
        Ok(if word == "yield" { StmtKind::Yield(value) } else { StmtKind::Return(value) })
    }

    fn for_loop(&mut self) -> Parse<StmtKind> {
        self.expect("(")?;
        let span = self.next().span;
        let kind = match self.fixed() {
            ";" => StmtKind::Empty,
            _ if self.eat("local") => self.locals()?,
            _ => StmtKind::Expr(self.expressions()?),
        };
        if self.fixed() == ")" {
            let hint = "a `for` has three parts; for items, write `foreach (item in items)`";
            return Err(self.expected("expected ';'").hint(hint));
        }
        self.expect(";")?;
        let mut clause = |end| {
            let expr = (self.fixed() != end).then(|| self.expressions()).transpose()?;
            self.expect(end).map(|()| expr)
        };
        let (start, test, step) =
            (vec![Stmt { span, remarks: Vec::new(), kind }], clause(";")?, clause(")")?);
        Ok(StmtKind::Loop { start, test, step, body: self.breakable(true, Self::body)? })
    }

    fn foreach(&mut self) -> Parse<StmtKind> {
        self.expect("(")?;
        let (mut key, mut value) = (None, self.name()?);
        if self.eat(",") {
            key = Some(replace(&mut value, self.name()?));
        }
        self.expect("in")?;
        let items = self.expression()?;
        self.expect(")")?;
        let (key, value) = (key.map(|key| self.declare(&key)), self.declare(&value));
        key.iter().chain([&value]).for_each(|id| self.program.variables[id.0].is_item = true);
        Ok(StmtKind::Foreach { key, value, items, body: self.breakable(true, Self::body)? })
    }

    fn switch(&mut self) -> Parse<StmtKind> {
        self.function().has_switch = true;
        let subject = self.bracketed()?;
        self.expect("{")?;
        let (mut cases, mut default) = (Vec::new(), Vec::new());
        let body = |it: &mut Self| {
            it.expect(":").and_then(|()| it.breakable(false, |it| it.in_block(Self::statements)))
        };
        while self.fixed() == "case" {
            cases.push(Arm { span: self.advance(), test: self.expression()?, body: body(self)? });
        }
        if self.eat("default") {
            default = body(self)?;
        }
        if matches!(self.fixed(), "case" | "default") {
            return Err(self
                .expected("expected '}'")
                .hint("`default` must be the last label of a switch"));
        }
        self.expect("}").map(|()| StmtKind::Switch { subject, cases, default })
    }

    fn locals(&mut self) -> Parse<StmtKind> {
        let (is_function, mut locals) = (self.eat("function"), Vec::new());
        loop {
            let name = self.name()?;
            let value = match is_function {
                true => self.function_literal(&name, false)?,
                false if self.eat("=") => self.expression()?,
                false => Expr::Null,
            };
            self.label(&value, &name);
            locals.push((self.declare(&name), value));
            if is_function || !self.eat(",") {
                return Ok(StmtKind::Local(locals));
            }
        }
    }

    fn function_declaration(&mut self) -> Parse<StmtKind> {
        let mut name = self.name()?;
        let (mut target, mut label) = (Expr::Name(name.clone()), name.clone());
        let outer_links = take(&mut self.links);
        while self.eat("::") {
            self.add_link()?;
            name = self.name()?;
            (target, label) = (target.member(&name), format!("{label} {name}"));
        }
        self.links = outer_links;
        let value = Box::new(self.function_literal(&name, false)?);
        self.label(&value, &label);
        Ok(StmtKind::Expr(Expr::Assign {
            target: Box::new(target),
            how: Assignment::NewSlot,
            value,
        }))
    }

    fn class_declaration(&mut self) -> Parse<StmtKind> {
        let start = self.next().span;
        let (target, is_place) = self.postfix()?;
        let span = start.to(self.previous().span);
        match target {
            _ if !is_place => self.faults.push(Diagnostic::error(span, "invalid class name")),
            Expr::Variable(_) | Expr::This => self.faults.push(
                Diagnostic::error(
                    span,
                    "cannot create a class in a local with the syntax(class <local>)",
                )
                .hint("write `name = class { ... }`"),
            ),
            _ => {}
        }
        let value = self.class_literal()?;
        Ok(StmtKind::Expr(self.assignment(target, Assignment::NewSlot, value)))
    }

    fn constant(&mut self) -> Parse<StmtKind> {
        let name = self.name()?;
        self.expect("=")?;
        let value = self.scalar()?;
        self.end_of_statement("a constant is a single literal")?;
        let id = self.add_constant(name.clone(), value, Vec::new());
        self.declare_constant(name, Declared::Constant(id));
        Ok(StmtKind::Empty)
    }

    fn enumeration(&mut self) -> Parse<StmtKind> {
        let name = self.name()?;
        self.expect("{")?;
        let (mut members, mut numbers) = (Vec::new(), 0..);
        while !self.eat("}") {
            let (remarks, member) = (self.take_remarks(), self.name()?);
            let value = if self.eat("=") {
                self.scalar()?
            } else {
                Scalar::Integer(numbers.next().unwrap_or(0))
            };
            self.eat(",");
            members.push((
                member.clone(),
                self.add_constant(format!("{name} {member}"), value, remarks),
            ));
        }
        self.declare_constant(name, Declared::Enum(members));
        Ok(StmtKind::Empty)
    }

    fn add_constant(
        &mut self,
        name: String,
        value: Scalar,
        mut remarks: Vec<Remark>,
    ) -> ConstantId {
        remarks.extend(self.take_remark_beside());
        self.program.constants.push(Constant { name, value, remarks });
        ConstantId(self.program.constants.len() - 1)
    }

    fn scalar(&mut self) -> Parse<Scalar> {
        let is_negative = self.eat("-");
        let scalar = match (&self.next().kind, is_negative) {
            (Kind::Literal(Scalar::Integer(integer)), true) => {
                Scalar::Integer(integer.wrapping_neg())
            }
            (Kind::Literal(Scalar::Float(float)), true) => Scalar::Float(-float),
            (_, true) => return Err(self.expected("scalar expected : integer, float")),
            (Kind::Literal(scalar), _) => scalar.clone(),
            (Kind::Fixed(word @ ("true" | "false")), _) => Scalar::Bool(*word == "true"),
            _ => return Err(self.expected("scalar expected : integer, float, or string")),
        };
        self.advance();
        Ok(scalar)
    }

    fn try_catch(&mut self) -> Parse<StmtKind> {
        let earlier = replace(&mut self.scope().furthest_exit, isize::MAX);
        let (body, scope) = (self.body()?, self.scope());
        let is_left = scope.furthest_exit < scope.breakable.len() as isize;
        scope.furthest_exit = scope.furthest_exit.min(earlier);
        self.expect("catch")?;
        self.expect("(")?;
        let name = self.name()?;
        self.expect(")")?;
        self.in_block(|it| {
            Ok(StmtKind::Try { body, is_left, error: it.declare(&name), handler: it.body()? })
        })
    }
}
