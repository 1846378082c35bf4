//! The file, its classes and its functions.

use super::{Parsed, Parser};
use crate::emit::Remark;
use crate::lang::cleet::ast::*;
use crate::lang::cleet::lex::Kind;

impl Parser<'_> {
    pub(super) fn script(&mut self) -> Script {
        let header = self.header();
        let (mut definitions, mut statements) = (Vec::new(), Vec::new());
        while !self.at_end() {
            self.recovering(|parser| {
                if parser.sees("class") {
                    definitions.push(Definition::Class(parser.class()?));
                } else if parser.sees_function() {
                    definitions.push(Definition::Function(parser.function()?));
                } else {
                    parser.statement(&mut statements)?;
                }
                Ok(())
            });
        }
        statements.extend(self.remarks_so_far().into_iter().map(Stmt::Remark));
        Script { header, definitions, statements }
    }

    /// The opening comments, but for those that stand directly above a definition.
    fn header(&mut self) -> Vec<Remark> {
        let opening = self.remarks.partition_point(|(following, _)| *following == 0);
        let last_blank =
            self.remarks.range(..opening).rposition(|(_, remark)| *remark == Remark::Blank);
        let defines = self.sees("class") || self.sees_function();
        let count = last_blank.unwrap_or(if defines { 0 } else { opening });
        self.remarks.drain(..count).map(|(_, remark)| remark).collect()
    }

    /// A function starts as a call or a declaration does, so this looks further.
    pub(super) fn sees_function(&self) -> bool {
        let texts = [1, 2, 3].map(|distance| self.ahead(distance).text);
        self.next().kind == Kind::Name
            && matches!(texts, [":", _, "{"] | ["(", ")", "{"] | ["(", _, ":"])
    }

    fn function(&mut self) -> Parsed<Function> {
        let remarks = self.take_remarks();
        let name = self.name("a field or a function")?;
        let parameters = if self.sees(":") { Vec::new() } else { self.list(Self::typed)? };
        let result = self.eat(":").then(|| self.name("a type")).transpose()?;
        Ok(Function { remarks, name, parameters, result, body: self.block()? })
    }

    fn class(&mut self) -> Parsed<Class> {
        let remarks = self.take_remarks();
        self.expect("class")?;
        let name = self.name("the class's name")?;
        let base = self.eat("extends").then(|| self.name("a class")).transpose()?;
        let (mut fields, mut functions) = (Vec::new(), Vec::new());
        let closing_remarks = self.braced(|parser| {
            parser.refuse_foreign_start()?;
            if parser.sees_declaration() && !parser.sees_function() {
                fields.push((parser.take_remarks(), parser.declaration()?));
            } else {
                functions.push(parser.function()?);
                parser.eat(";");
            }
            Ok(())
        })?;
        Ok(Class { remarks, name, base, fields, functions, closing_remarks })
    }

    pub(super) fn sees_declaration(&self) -> bool {
        self.ahead(1).text == ":"
    }

    pub(super) fn typed(&mut self) -> Parsed<Typed> {
        let name = self.name("a name")?;
        self.expect(":")?;
        Ok(Typed { name, ty: self.name("a type")? })
    }

    pub(super) fn declaration(&mut self) -> Parsed<Declaration> {
        let variable = self.typed()?;
        let value = if self.sees("(") {
            Some(self.creation(variable.ty.span, variable.ty.clone())?)
        } else {
            self.eat("=").then(|| self.expression()).transpose()?
        };
        self.expect(";")?;
        Ok(Declaration { variable, value })
    }
}
