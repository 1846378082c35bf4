//! Variables, functions and object types.

use super::lex::Kind;
use super::{Nesting, Parsed, Parser};
use crate::emit::Remark;
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::*;
use crate::source::Diagnostic;

const ATTRIBUTES: &str = "CONSTANT DEINITMACRO DEPRECATED EXECUTESHARESCRIPT EXTERNAL \
    INTERNALPROTECTED ISCOUNT NOSTATEMODIFY SKIPTRACE SPECIAL TERMINATES USED VARARG WASMTYPE";

impl Parser {
    pub(super) fn starts_declaration(&self) -> bool {
        match self.peek_type() {
            Some((_, length)) => !matches!(self.mark(length), "(" | "["),
            None if self.is("PRIVATE") => self.mark(1) != "THIS",
            None => {
                let words = "PUBLIC CONSTANT __CONSTREF STATIC OBJECTTYPE MACRO FUNCTION ASYNC";
                words.split(' ').any(|word| self.is(word))
            }
        }
    }

    fn visibility(&mut self) -> Option<bool> {
        (self.eat("PUBLIC").then_some(true)).or_else(|| self.eat("PRIVATE").then_some(false))
    }

    fn starts_function(&self) -> bool {
        matches!(self.mark(0), "AGGREGATE" | "ASYNC" | "FUNCTION" | "MACRO")
    }

    /// A function or an object type takes the `remarks` as its own.
    pub(super) fn declaration(
        &mut self,
        at_top: bool,
        remarks: &mut Vec<Remark>,
    ) -> Parsed<StmtKind> {
        let start = self.span();
        let only_at_top = |what: &str| match at_top {
            true => Ok(()),
            false => {
                let fault =
                    Diagnostic::error(start, format!("{what} can stand only at the top level"));
                Err(fault.hint("a `}` may be missing above"))
            }
        };
        let visibility = self.visibility();
        if visibility.is_some() {
            only_at_top("PUBLIC and PRIVATE")?;
        }
        let public = visibility == Some(true);
        if self.is("STATIC") || self.is("OBJECTTYPE") {
            only_at_top("an OBJECTTYPE")?;
            let declared = self.object_type(public, std::mem::take(remarks))?;
            return Ok(StmtKind::ObjectType(Box::new(declared)));
        }
        let mutability = match self.mark(0) {
            "CONSTANT" => Mutability::Constant,
            "__CONSTREF" => Mutability::SetOnce,
            _ => Mutability::Variable,
        };
        self.at += usize::from(mutability != Mutability::Variable);
        match self.optional_type()? {
            ty if self.starts_function() && mutability == Mutability::Variable => {
                only_at_top("a FUNCTION or a MACRO")?;
                let function = self.function(ty, public, false, std::mem::take(remarks))?;
                Ok(StmtKind::Function(Box::new(function)))
            }
            Some(ty) => self.variables(ty, public, mutability),
            None => self.expected("a type or MACRO"),
        }
    }

    pub(super) fn variables(
        &mut self,
        ty: Type,
        public: bool,
        mutability: Mutability,
    ) -> Parsed<StmtKind> {
        if ty.is_database() && self.is("<") {
            self.skip_columns()?;
        }
        let names = self.list(&[], |parser| {
            let name = parser.name()?;
            if ty.is_database() {
                parser.after("LIKE", Parser::postfix)?;
            }
            parser.attributes()?;
            if parser.is("=") {
                return parser.expected("`:=`");
            }
            Ok((name, parser.after(":=", Parser::expression)?))
        })?;
        self.expect(";")?;
        Ok(StmtKind::Variables(Variables { ty, public, mutability, names }))
    }

    /// The columns of a TABLE or the tables of a SCHEMA, which no program of ours can use.
    fn skip_columns(&mut self) -> Parsed<()> {
        self.nested(Nesting::Statements, |parser| {
            parser.advance();
            while !parser.eat(">") {
                match parser.peek(0) {
                    Kind::Mark("<") => parser.skip_columns()?,
                    Kind::End | Kind::Mark("{" | "}") => return parser.expected("`>`"),
                    _ => _ = parser.advance(),
                }
            }
            Ok(())
        })
    }

    pub(super) fn attributes(&mut self) -> Parsed<Vec<(Name, Option<String>)>> {
        let attribute = |parser: &mut Parser| {
            let name = match parser.is("CONSTANT") {
                true => Name::new("CONSTANT", parser.advance()),
                false => parser.name()?,
            };
            if !ATTRIBUTES.split_whitespace().any(|known| known == name.key) {
                return Err(Diagnostic::error(
                    name.span,
                    format!("`{}` is no attribute", name.text),
                ));
            }
            Ok((name, parser.string()))
        };
        Ok(self
            .after("__ATTRIBUTES__", |parser| parser.parenthesised(attribute))?
            .unwrap_or_default())
    }

    fn function(
        &mut self,
        ty: Option<Type>,
        public: bool,
        is_method: bool,
        remarks: Vec<Remark>,
    ) -> Parsed<Function> {
        let is_aggregate = ty.is_some() && self.eat("AGGREGATE");
        let is_async = self.eat("ASYNC");
        let is_macro = ty.is_none() && self.eat("MACRO");
        if !is_macro {
            self.expect("FUNCTION")?;
        }
        let is_generator = self.eat("*");
        let name = match is_method {
            true if self.is("NEW") => Name::new("NEW", self.advance()),
            true => self.cell_name()?,
            false => self.name()?,
        };
        let returns = match ty {
            Some(ty) => ty,
            None if is_macro => NOTHING,
            None if is_async || is_generator => OBJECT,
            None => return Err(Diagnostic::error(name.span, "a FUNCTION needs a type before it")),
        };
        let mut has_rest = false;
        let parameters = self.parenthesised(|parser| {
            if has_rest {
                return parser.expected("`)` after the parameter with `...`");
            }
            let ty = parser.ty()?;
            has_rest = parser.eat("...");
            let name = parser.name()?;
            Ok(Parameter { ty, name, default: parser.after("DEFAULTSTO", Parser::expression)? })
        })?;
        let attributes = self.attributes()?;
        let has = |key| attributes.iter().any(|attribute| attribute.0.key == key);
        let mut base_call = None;
        if is_method && name.key == "NEW" && self.eat(":") {
            base_call = Some((self.name()?, self.parenthesised(Parser::expression)?));
        }
        let body =
            if has("EXTERNAL") { self.expect(";").map(|()| None)? } else { Some(self.block()?) };
        has_rest |= has("VARARG");
        Ok(Function {
            remarks,
            name,
            public,
            returns,
            parameters,
            has_rest,
            is_async,
            is_generator,
            is_aggregate,
            attributes,
            base_call,
            body,
        })
    }

    fn object_type(&mut self, public: bool, remarks: Vec<Remark>) -> Parsed<ObjectType> {
        let is_static = self.eat("STATIC");
        self.expect("OBJECTTYPE")?;
        let name = self.name()?;
        let base = self.after("EXTEND", Parser::name)?;
        let is_external = self.attributes()?.iter().any(|attribute| attribute.0.key == "EXTERNAL");
        self.expect("<")?;
        let (mut members, mut remarks) = (Vec::new(), remarks);
        while !self.eat(">") {
            let mut leading = self.take_remarks();
            members.push(self.member(&mut leading)?);
            remarks.extend(leading.into_iter().filter(|remark| *remark != Remark::Blank));
        }
        self.expect(";")?;
        Ok(ObjectType { remarks, name, public, is_static, is_external, base, members })
    }

    fn member(&mut self, remarks: &mut Vec<Remark>) -> Parsed<Member> {
        let before = self.visibility();
        let updates = self.eat("UPDATE");
        let public = before.or_else(|| self.visibility()) == Some(true);
        let (name, kind) = if self.eat("PROPERTY") {
            let name =
                if self.is("^") { Name::new("^", self.advance()) } else { self.cell_name()? };
            self.expect("(")?;
            let getter = self.accessor()?;
            self.expect(",")?;
            let setter = self.accessor()?;
            self.expect(")")?;
            (name, MemberKind::Property(Box::new([getter, setter])))
        } else {
            match self.optional_type()? {
                ty if self.starts_function() => {
                    let method = self.function(ty, public, true, std::mem::take(remarks))?;
                    let name = method.name.clone();
                    return Ok(Member {
                        name,
                        public,
                        updates,
                        kind: MemberKind::Method(Box::new(method)),
                    });
                }
                Some(ty) => (self.cell_name()?, MemberKind::Variable(ty)),
                None => return self.expected("a member, or `>`"),
            }
        };
        self.expect(";")?;
        Ok(Member { name, public, updates, kind })
    }

    fn accessor(&mut self) -> Parsed<Option<Accessor>> {
        if self.eat("-") {
            return Ok(None);
        }
        let has_this = self.after("THIS", |parser| parser.expect("->"))?.is_some();
        let must_exist = !has_this && !self.is("^");
        let first = self.member_name()?;
        if must_exist && !self.is("->") && !self.is(".") {
            return Ok(Some(Accessor::Member(first)));
        }
        let at = |kind| Expr { kind, span: first.span };
        let this = at(ExprKind::This { private: false });
        let path = self.nested(Nesting::Expressions, |parser| {
            parser.suffixes(at(ExprKind::Member(Box::new(this), first.clone())))
        })?;
        Ok(Some(Accessor::Path { first, must_exist, path }))
    }
}
