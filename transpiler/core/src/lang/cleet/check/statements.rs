//! Bodies and statements. `+=` and its like become plain assignments.

use super::definitions::Source;
use super::types::required;
use super::{Checker, Scope, unknown};
use crate::emit::Operator;
use crate::lang::cleet::ast;
use crate::lang::cleet::library::{GET, SET};
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn function_body(&mut self, id: FunctionId, source: Source) {
        let Function { class, result, span, role, ref parameters, .. } = self.program[id];
        let parameters = parameters.iter().map(|&local| (self.program[local].name.clone(), local));
        let result = Some(result).filter(|&result| result != Type::Nothing);
        let (blocks, is_main) = (vec![parameters.collect()], role == Role::Main);
        self.scope = Scope { class, result, blocks, is_main, ..Scope::default() };
        let body = match source {
            Source::Written(block) => self.block(block),
            Source::FieldValues(values) => self.initializer(values, span),
        };
        if let Some(result) = result.filter(|&ty| ty != Type::Unknown)
            && Exits::of(&body).completes
        {
            let (name, result) = (&self.program[id].name, self.spell(result));
            let message = format!("`{name}` can reach its end without returning its {result}");
            self.error(span, message);
        }
        self.program[id].body = body;
    }

    fn initializer(&mut self, values: Vec<(FieldId, &ast::Expr)>, span: Span) -> Block {
        let mut body = Vec::new();
        let base = self.base(span);
        let inherited =
            base.ty.class().and_then(|base| self.program.nearest(base, Role::Initializer).pop());
        if let Some(inherited) = inherited {
            let call =
                Expr::call(Callee::Direct(inherited), Some(base), Vec::new(), Type::Nothing, span);
            body.push(Stmt::Run(call));
        }
        for (field, value) in values {
            let value = self.expression_of(value, self.program[field].ty);
            body.push(Stmt::SetField { object: self.this(span), field, value });
        }
        body
    }

    pub(super) fn block(&mut self, block: &ast::Block) -> Block {
        let mut checked = Vec::new();
        self.in_scope(|checker| {
            block.iter().for_each(|stmt| checker.statement(stmt, &mut checked))
        });
        checked
    }

    pub(super) fn condition(&mut self, test: &ast::Expr) -> Expr {
        self.expression_of(test, Type::Bool)
    }

    /// Adds a statement to `block`, after any that it needs before it.
    fn statement(&mut self, stmt: &ast::Stmt, block: &mut Block) {
        let checked = match stmt {
            ast::Stmt::Comment(comment) => Stmt::Comment(comment.clone()),
            ast::Stmt::Block(body) => Stmt::Block(self.block(body)),
            ast::Stmt::Declare(declaration) => self.declaration(declaration),
            ast::Stmt::Run(expr) => match self.expression(expr) {
                call if call.is_exit() => Stmt::Throw(call, expr.span),
                other => Stmt::Run(other),
            },
            ast::Stmt::Assign { target, operator, value } => {
                self.assignment(target, *operator, value, block)
            }
            ast::Stmt::If { arms, otherwise } => Stmt::If {
                arms: arms
                    .iter()
                    .map(|(test, then)| (self.condition(test), self.block(then)))
                    .collect(),
                otherwise: self.block(otherwise),
            },
            ast::Stmt::While(test, body) => self.while_loop(test.as_ref(), body),
            ast::Stmt::DoWhile(body, test) => self.do_loop(body, test),
            ast::Stmt::For { variable, collection, body } => {
                self.for_loop(variable, collection, body)
            }
            ast::Stmt::Break(span) | ast::Stmt::Continue(span) if self.scope.loops == 0 => {
                Stmt::Run(self.error(*span, "this is not inside a loop"))
            }
            ast::Stmt::Break(_) => Stmt::Break,
            ast::Stmt::Continue(_) => Stmt::Continue,
            ast::Stmt::Return(span, value) => Stmt::Return(self.returned(*span, value.as_ref())),
            ast::Stmt::Throw(span, value) => Stmt::Throw(self.thrown(value), *span),
            ast::Stmt::Try(body, catches) => {
                Stmt::Try(self.block(body), catches.iter().map(|catch| self.catch(catch)).collect())
            }
        };
        block.push(checked);
    }

    /// The variable is not yet in scope in its own value.
    fn declaration(&mut self, ast::Declaration { variable, value }: &ast::Declaration) -> Stmt {
        let ty = self.resolve(&variable.ty);
        let value = match value {
            Some(value) => self.expression_of(value, ty),
            None => self.starting_value(ty, variable.ty.span),
        };
        Stmt::Declare(self.declare_local(&variable.name, ty), value)
    }

    fn starting_value(&mut self, ty: Type, span: Span) -> Expr {
        let kind = match ty {
            Type::Int => ExprKind::Int(0),
            Type::Float => ExprKind::Float(0.0),
            Type::Bool => ExprKind::Bool(false),
            Type::Class(class) if self.create_taking(class, 0).is_some() => {
                return self.creation(ty, Vec::new(), span);
            }
            _ => ExprKind::Nil,
        };
        Expr::leaf(kind, ty, span)
    }

    /// `a[i] += v` becomes `a[i] = a[i] + v`, with `a` and `i` in variables if they need to be.
    fn assignment(
        &mut self,
        target: &ast::Expr,
        operator: Option<Operator>,
        value: &ast::Expr,
        before: &mut Block,
    ) -> Stmt {
        let (mut place, mut value) = (self.expression(target), self.value(value));
        if let Some(operator) = operator {
            let name =
                if matches!(place.kind, ExprKind::Field(..)) { "object" } else { "collection" };
            for (part, name) in place.operands.iter_mut().zip([name, "index"]) {
                self.evaluate_once(part, name, before);
            }
            value = self.binary(place.clone(), operator, target.span, value);
        }
        match place.kind {
            _ if place.ty == Type::Unknown => Stmt::Run(place),
            ExprKind::Local(local) => {
                if value.local() == Some(local) {
                    self.warn_of_hidden_field(local, target.span);
                }
                Stmt::Assign(local, self.convert(value, place.ty))
            }
            ExprKind::Field(field) => {
                let object = place.operands.remove(0);
                Stmt::SetField { object, field, value: self.convert(value, place.ty) }
            }
            ExprKind::Call { callee, .. } if callee.is_library(GET) => {
                let object = place.operands.remove(0);
                place.operands.push(value);
                Stmt::Run(self.call_member(object, SET, Some(place.operands), place.span))
            }
            _ => {
                Stmt::Run(self.error(
                    target.span,
                    "only a variable, a field or an element can be assigned to",
                ))
            }
        }
    }

    /// `x = x`, where the first was meant to be the field that the variable hides.
    fn warn_of_hidden_field(&mut self, local: LocalId, span: Span) {
        let name = &self.program[local].name;
        let hidden = self.scope.class.and_then(|class| self.program.member(class, name));
        if let Some(Member::Field(_)) = hidden {
            let warning = Diagnostic::warning(span, format!("this assigns `{name}` to itself"));
            self.diagnostics.push(warning.hint(format!("the field is `this.{name}`")));
        }
    }

    fn evaluate_once(&mut self, expr: &mut Expr, name: &str, before: &mut Block) {
        if !expr.is_stable() {
            let local = self.add_local(name, expr.ty);
            let value = std::mem::replace(expr, self.read(local, expr.span));
            before.push(Stmt::Declare(local, value));
        }
    }

    fn returned(&mut self, span: Span, value: Option<&ast::Expr>) -> Option<Expr> {
        Some(match (value, self.scope.result) {
            (None, None) => return None,
            (Some(value), Some(result)) => self.expression_of(value, result),
            (None, Some(Type::Unknown)) => unknown(span),
            (None, Some(result)) => {
                self.error(span, format!("this must return the function's {}", self.spell(result)))
            }
            (Some(value), None) if self.scope.is_main => {
                self.error(value.span, "outside a function, `return` takes no value")
            }
            (Some(value), None) => self.refuse(
                Diagnostic::error(value.span, "no result is declared, so `return` takes no value")
                    .hint("a function's result follows its parameters, as in `size(): Int`"),
            ),
        })
    }

    /// `throw Name(...)` and `throw Name` make an object, unless the name means something nearer.
    fn thrown(&mut self, value: &ast::Expr) -> Expr {
        if let ast::ExprKind::Named { object: None, name, arguments } = &value.kind
            && !self.is_known(&name.text)
            && let Some(ty) = self.find_type(&name.text, 0)
        {
            let arguments = self.values(arguments.as_deref().unwrap_or_default());
            return self.creation(ty, arguments, value.span);
        }
        match self.value(value) {
            object @ Expr { ty: Type::Class(_) | Type::Unknown, .. } => required(object),
            other => self.error(
                other.span,
                format!("only an object can be thrown, not {}", self.spell(other.ty)),
            ),
        }
    }

    fn catch(&mut self, catch: &ast::Catch) -> Catch {
        let ty = self.resolve(&catch.class);
        if !matches!(ty, Type::Class(_) | Type::Unknown) {
            self.error(
                catch.class.span,
                format!("only an object can be caught, not {}", catch.class.text),
            );
        }
        self.in_scope(|checker| Catch {
            class: ty.class().unwrap_or(ClassId(0)),
            local: catch.name.as_ref().map(|name| checker.declare_local(name, ty)),
            body: checker.block(&catch.body),
        })
    }
}
