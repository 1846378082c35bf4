//! Arrays, tables, classes and functions.

use super::{Parse, Parser};
use crate::emit::Remark;
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::lex::Kind;
use std::mem::take;

impl Parser<'_> {
    /// The commas are optional.
    pub(super) fn array_literal(&mut self) -> Parse<Expr> {
        let mut items = Vec::new();
        while !self.eat("]") {
            items.push(self.expression()?);
            self.eat(",");
        }
        Ok(Expr::Array(items))
    }

    pub(super) fn slots(&mut self, end: &str) -> Parse<Vec<Slot>> {
        let mut slots = Vec::new();
        while !self.eat(end) {
            slots.push(self.slot(None, false, true)?);
            self.eat(",");
        }
        Ok(slots)
    }

    /// A table after a call sets members of its result.
    pub(super) fn initialised(&mut self, call: Expr) -> Parse<Expr> {
        let may_be_block = self.next().starts_line;
        if !self.eat("{") {
            return Ok(call);
        }
        let slots = self.slots("}").map_err(|fault| match may_be_block {
            true if fault.message.starts_with("expected") => fault.hint(
                "a `{` after a call sets members of its result; for a block, end the call with `;`",
            ),
            _ => fault,
        })?;
        Ok(Expr::Initialised(Box::new(call), slots))
    }

    pub(super) fn class_literal(&mut self) -> Parse<Expr> {
        let base = self.eat("extends").then(|| self.expression().map(Box::new)).transpose()?;
        let attributes = Box::new(self.attributes()?.unwrap_or(Expr::Null));
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}") {
            let (attributes, is_static) = (self.attributes()?, self.eat("static"));
            members.push(self.slot(attributes, is_static, false)?);
            self.eat(";");
        }
        Ok(Expr::Class { base, attributes, members })
    }

    fn attributes(&mut self) -> Parse<Option<Expr>> {
        self.eat("</").then(|| self.slots("/>").map(Expr::Table)).transpose()
    }

    fn slot(
        &mut self,
        attributes: Option<Expr>,
        is_static: bool,
        is_in_table: bool,
    ) -> Parse<Slot> {
        let earlier = take(&mut self.remarks);
        let mut remarks = self.take_remarks();
        remarks.retain(|remark| *remark != Remark::Blank);
        let (key, value) = match self.next().kind.clone() {
            Kind::Fixed("function" | "constructor") => {
                self.eat("function");
                let name = self.name()?;
                (Expr::string(&name), self.function_literal(&name, false)?)
            }
            Kind::Fixed("[") => {
                self.advance();
                let key = self.expressions()?;
                self.expect("]").and_then(|()| self.expect("="))?;
                (key, self.expression()?)
            }
            Kind::Literal(key @ Scalar::String(_)) if is_in_table => {
                self.advance();
                self.expect(":")?;
                (Expr::Scalar(key), self.expression()?)
            }
            Kind::Fixed("," | ";") => {
                let hint = "one `,` may follow a table's slot, and one `;` a class's member";
                return Err(self.expected("expected 'IDENTIFIER'").hint(hint));
            }
            _ => {
                let name = self.name()?;
                self.expect("=")?;
                (Expr::string(&name), self.expression()?)
            }
        };
        if let Some(name) = key.last_name(self.program).map(str::to_owned) {
            self.label(&value, &name);
        }
        if let Expr::Function { id, .. } = value {
            self.program.functions[id.0].remarks = take(&mut remarks);
        }
        self.remarks.splice(0..0, earlier.into_iter().chain(remarks));
        Ok(Slot { attributes, is_static, key, value })
    }

    /// From after its name, if it has one. Defaults belong to the function around it.
    pub(super) fn function_literal(&mut self, name: &str, is_lambda: bool) -> Parse<Expr> {
        let mut environment = None;
        if self.eat("[") {
            environment = Some(Box::new(self.expression()?));
            self.expect("]")?;
        }
        self.expect("(")?;
        let (mut names, mut defaults, mut is_variadic) = (Vec::new(), Vec::new(), false);
        while !is_variadic && self.fixed() != ")" {
            is_variadic = self.fixed() == "...";
            if is_variadic && !defaults.is_empty() {
                return Err(self.expected(
                    "function with default parameters cannot have variable number of parameters",
                ));
            }
            names.push(if self.eat("...") { "vargv".to_owned() } else { self.name()? });
            if !is_variadic && self.eat("=") {
                defaults.push(self.expression()?);
            } else if !defaults.is_empty() {
                return Err(self
                    .expected("expected '='")
                    .hint("after a parameter with a default, each needs one"));
            }
            if !is_variadic && !self.eat(",") && self.fixed() != ")" {
                return Err(self.expected("expected ')' or ','"));
            }
        }
        self.expect(")")?;

        let (id, outer_remarks) = (self.begin_function(name), take(&mut self.remarks));
        let parameters = names.iter().map(|name| self.declare(name)).collect();
        let body = match is_lambda {
            true => {
                let (span, kind) = (self.next().span, StmtKind::Return(self.expression()?));
                vec![Stmt { span, remarks: self.take_passed_remarks(), kind }]
            }
            false => self.body()?,
        };
        self.remarks.splice(0..0, outer_remarks);
        let function = self.end_function(body);
        (function.parameters, function.is_variadic) = (parameters, is_variadic);
        Ok(Expr::Function { id, environment, defaults })
    }
}
