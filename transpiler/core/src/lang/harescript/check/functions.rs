//! A file's functions: first all their signatures, so that each can call any, and then their bodies.

use super::{Checker, Frame, Returns, Symbol, Symbols};
use crate::emit::Case;
use crate::lang::harescript::ast::{self, Name, StmtKind};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::options::Target;
use crate::source::{Diagnostic, FileId, Span};

impl Checker<'_, '_> {
    pub(super) fn add_function(
        &mut self,
        name: &str,
        file: Option<FileId>,
        span: Span,
    ) -> FunctionId {
        self.program.functions.push(Function {
            name: name.to_owned(),
            trivia: Vec::new(),
            span,
            file,
            this: None,
            parameters: Vec::new(),
            required: 0,
            defaults: Vec::new(),
            has_rest: false,
            returns: NOTHING,
            style: Style::Plain,
            is_aggregate: false,
            terminates: false,
            code: Code::Body(Vec::new()),
            is_unsupplied: false,
            faults: Vec::new(),
        });
        FunctionId(self.program.functions.len() - 1)
    }

    pub(super) fn publish(&mut self, name: &Name, symbol: Symbol, public: bool) {
        self.define(name, symbol);
        if public {
            self.unit.public.insert(name.key.clone(), symbol);
        }
    }

    pub(super) fn top_level(&mut self, stmts: &[ast::Stmt]) -> Block {
        let declared = stmts.iter().map(|stmt| match &stmt.kind {
            StmtKind::Function(function) => {
                let id = self.signature(function, None);
                self.publish(&function.name, Symbol::Function(id), function.public);
                Some(Symbol::Function(id))
            }
            StmtKind::ObjectType(class) => Some(Symbol::Class(self.class_signature(class))),
            _ => None,
        });
        let (declared, mut main): (Vec<_>, _) = (declared.collect(), Vec::new());
        for (stmt, symbol) in stmts.iter().zip(declared) {
            match (&stmt.kind, symbol) {
                (StmtKind::Function(function), Some(Symbol::Function(id))) => {
                    self.function(function, id)
                }
                (StmtKind::ObjectType(class), Some(Symbol::Class(id))) => self.class(class, id),
                _ => self.statement(stmt, &mut main),
            }
        }
        main
    }

    pub(super) fn add_method(
        &mut self,
        name: &str,
        class: Option<ClassId>,
        span: Span,
    ) -> FunctionId {
        let id = self.add_function(name, self.unit.file, span);
        self.program[id].this = class.map(|class| (self.variable("this", OBJECT), class));
        id
    }

    pub(super) fn signature(
        &mut self,
        written: &ast::Function,
        class: Option<ClassId>,
    ) -> FunctionId {
        let id = self.add_method(&written.name.text, class, written.name.span);
        let parameters = written
            .parameters
            .iter()
            .map(|parameter| self.variable(&parameter.name.text, parameter.ty))
            .collect();
        let style = match (written.is_async, written.is_generator) {
            (false, false) => Style::Plain,
            (false, true) => Style::Generator,
            (true, false) => Style::Async,
            (true, true) => Style::AsyncGenerator,
        };
        let is_constructor = class.is_some() && written.name.key == "NEW";
        let function = &mut self.program[id];
        function.trivia = written.trivia.clone();
        (function.parameters, function.has_rest, function.style) =
            (parameters, written.has_rest, style);
        function.required = written.parameters[..function.fixed().len()]
            .iter()
            .take_while(|parameter| parameter.default.is_none())
            .count();
        function.returns =
            if style != Style::Plain || is_constructor { OBJECT } else { written.returns };
        function.is_aggregate = written.is_aggregate;
        function.terminates = written.attribute("TERMINATES").is_some();
        if let Some(traits) = written.attribute("EXTERNAL") {
            let has_host = self.job.options.target != Target::Program;
            self.program[id].is_unsupplied = self.unit.file.is_some() && !has_host;
            self.program[id].code = match self.unit.file {
                None => Code::Native(self.native(written, traits, class)),
                Some(_) if has_host => Code::Supplied,
                Some(_) => Code::Body(Vec::new()),
            };
        }
        if let Some(message) = self.fault_in_signature(written, id) {
            self.error(written.name.span, message);
        }
        id
    }

    /// In a core library, EXTERNAL's text says how the runtime's function is called.
    fn native(&self, written: &ast::Function, traits: &str, class: Option<ClassId>) -> Routine {
        let has = |wanted| traits.split(' ').any(|word| word == wanted);
        let owner = class.map_or("", |class| &self.program[class].name);
        let name = Case::Snake.spell(&format!("{} {owner}", written.name.text));
        let first = [(class.is_some(), Passing::Value), (has("script"), Passing::Script)];
        let first = first.into_iter().filter_map(|(is_passed, how)| is_passed.then_some(how));
        let parameters = written.parameters.iter().enumerate().map(|(position, parameter)| {
            let is_owned = parameter.ty.is_copy() || position == 0 && has("owns");
            if is_owned { Passing::Value } else { Passing::Borrowed }
        });
        let effects = match (has("throws"), has("fails")) {
            (true, _) => Effects::THROWS,
            (_, true) => Effects::FAILS,
            _ => Effects::NONE,
        };
        let (name, passing) = (format!("wh::{name}"), first.chain(parameters).collect());
        Routine::Native(Native { name, passing, effects }.into())
    }

    fn fault_in_signature(
        &mut self,
        written: &ast::Function,
        id: FunctionId,
    ) -> Option<&'static str> {
        let (function, last) =
            (&self.program[id], written.parameters.last().map(|parameter| parameter.ty));
        let is_deinit = written.attribute("DEINITMACRO").is_some();
        let takes_array =
            written.parameters.len() == 1 && last.is_some_and(|ty| ty.is_array || ty == VARIANT);
        Some(if written.has_rest && last != Some(VARIANT_ARRAY) {
            "the parameter that takes further arguments must be a VARIANT ARRAY"
        } else if written.parameters[function.required..function.fixed().len()]
            .iter()
            .any(|parameter| parameter.default.is_none())
        {
            "each parameter after one with DEFAULTSTO needs a default too"
        } else if written.is_aggregate && !takes_array {
            "an AGGREGATE function takes one parameter, an array"
        } else if function.style != Style::Plain && !matches!(written.returns, OBJECT | NOTHING) {
            "a generator or an ASYNC function must be declared to return an OBJECT"
        } else if function.terminates && function.returns != NOTHING {
            "only a MACRO can have the attribute TERMINATES"
        } else if is_deinit
            && (function.returns != NOTHING || last.is_some() || function.this.is_some())
        {
            "a DEINITMACRO must be a MACRO with no parameters"
        } else if is_deinit && self.unit.deinit.replace(id).is_some() {
            "a file can have only one DEINITMACRO"
        } else {
            return None;
        })
    }

    /// Checks a function's body, with `check`.
    pub(super) fn within(
        &mut self,
        id: FunctionId,
        returns: Returns,
        check: impl FnOnce(&mut Self) -> Block,
    ) {
        let frame =
            Frame { function: id, returns, scopes: vec![Symbols::new()], ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, frame);
        let mut body = self.statements_or_failure(check);
        if completes(&body) {
            let Function { span, name, code, faults, .. } = &self.program[id];
            match (returns, *span) {
                (Returns::Value(_), span) if matches!(code, Code::Body(_)) && faults.is_empty() => {
                    let fault = Diagnostic::error(
                        span,
                        format!("`{name}` can reach its end without a RETURN"),
                    );
                    self.report(fault.hint("a FUNCTION must return a value on every path"));
                }
                (Returns::This | Returns::False, span) => {
                    body.push(self.return_statement(None, span))
                }
                _ => {}
            }
        }
        if let Code::Body(own) = &mut self.program[id].code {
            *own = body;
        }
        self.frame = outer;
    }

    pub(super) fn function(&mut self, written: &ast::Function, id: FunctionId) {
        let function = &self.program[id];
        let returns = match (function.style, written.returns) {
            _ if function.this.is_some_and(|(_, class)| self.program[class].constructor == id) => {
                Returns::This
            }
            (Style::Plain, NOTHING) => Returns::Nothing,
            (Style::Plain, ty) => Returns::Value(ty),
            (_, NOTHING) => Returns::False,
            _ => Returns::Value(VARIANT),
        };
        self.within(id, returns, |checker| {
            checker.parameters(written, id);
            checker.unsupplied(id, written.name.span).map(|fault| checker.unavailable(fault));
            let mut body = Vec::new();
            if returns == Returns::This && written.body.is_some() {
                checker.construct(written.base_call.as_ref(), &mut body);
            }
            written.body.iter().flatten().for_each(|stmt| checker.statement(stmt, &mut body));
            body
        });
    }

    fn parameters(&mut self, written: &ast::Function, id: FunctionId) {
        for parameter in &written.parameters {
            if let Some(default) = &parameter.default {
                let value = self.value_as(default, parameter.ty);
                let value = self.constant(value, "a parameter's default");
                self.program[id].defaults.push(value);
            }
        }
        for (parameter, variable) in
            written.parameters.iter().zip(self.program[id].parameters.clone())
        {
            self.define(&parameter.name, Symbol::Variable(variable));
        }
        let mut types =
            written.parameters.iter().map(|parameter| parameter.ty).chain([written.returns]);
        if let Some(ty) = types.find(|ty| ty.is_database()) {
            self.needs_database(written.name.span, &format!("the {ty} in `{}`", written.name.text));
        }
    }
}
