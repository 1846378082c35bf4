//! What each name means: a local, a variable of a function further out, a constant, or a member.

use super::{Notable, Parse, Parser};
use crate::lang::squirrel::ast::*;
use crate::source::{Diagnostic, Span, closest};
use std::collections::HashMap;
use std::rc::Rc;

pub type Constants = HashMap<String, Rc<Declared>>;

const NOTABLE: [&str; 6] =
    ["dofile", "loadfile", "compilestring", "setdebughook", "getstackinfos", "writeclosuretofile"];

/// A function that is being parsed.
pub struct Scope {
    pub id: FunctionId,
    /// In the order of their declarations.
    locals: Vec<VarId>,
    by_name: HashMap<String, Vec<VarId>>,
    /// The loops and switches around the next token: whether each is a loop.
    pub breakable: Vec<bool>,
    /// Since it was last reset, the outermost of those that a jump has left; -1 for the function.
    pub furthest_exit: isize,
}

impl Parser<'_> {
    pub(super) fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the top level is a function")
    }

    pub(super) fn function(&mut self) -> &mut Function {
        let id = self.scope().id;
        &mut self.program.functions[id.0]
    }

    pub(super) fn begin_function(&mut self, name: &str) -> FunctionId {
        let (id, source) = (FunctionId(self.program.functions.len()), self.program.sources.len());
        self.program.functions.push(Function {
            name: name.to_owned(),
            source,
            ..Function::default()
        });
        self.scopes.push(Scope {
            id,
            locals: Vec::new(),
            by_name: HashMap::new(),
            breakable: Vec::new(),
            furthest_exit: isize::MAX,
        });
        id
    }

    pub(super) fn end_function(&mut self, body: Block) -> &mut Function {
        let id = self.scope().id;
        self.scopes.pop();
        let function = &mut self.program.functions[id.0];
        function.body = body;
        function
    }

    pub(super) fn new_variable(&mut self, name: &str) -> VarId {
        let (name, owner) = (name.to_owned(), self.scope().id);
        self.program.variables.push(Variable {
            name,
            owner,
            assignments: 0,
            is_mentioned: false,
            is_captured: false,
            is_item: false,
        });
        VarId(self.program.variables.len() - 1)
    }

    pub(super) fn declare(&mut self, name: &str) -> VarId {
        let id = self.new_variable(name);
        self.scope().locals.push(id);
        self.scope().by_name.entry(name.to_owned()).or_default().push(id);
        id
    }

    /// The locals that `parse` declares end with it.
    pub(super) fn in_block<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = self.scope().locals.len();
        let parsed = parse(self)?;
        for id in self.scope().locals.split_off(outer) {
            let name = self.program.variables[id.0].name.clone();
            self.scope().by_name.get_mut(&name).and_then(Vec::pop);
        }
        Ok(parsed)
    }

    /// An enum's name takes its member with it.
    pub(super) fn resolve(&mut self, name: String, span: Span) -> Parse<Expr> {
        let mut outwards = self.scopes.iter().enumerate().rev();
        if let Some((depth, id)) =
            outwards.find_map(|(depth, scope)| Some((depth, *scope.by_name.get(&name)?.last()?)))
        {
            let variable = &mut self.program.variables[id.0];
            variable.is_mentioned = true;
            for inner in &self.scopes[depth + 1..] {
                variable.is_captured = true;
                let captures = &mut self.program.functions[inner.id.0].captures;
                captures.extend((!captures.contains(&id)).then_some(id));
            }
            return Ok(Expr::Variable(id));
        }
        match self.constants.get(&name).cloned().as_deref() {
            Some(Declared::Constant(id)) => Ok(Expr::Constant(*id)),
            Some(Declared::Enum(members)) => {
                self.expect(".").map_err(|fault| {
                    fault.hint(format!("`{name}` is an enum, and needs a member"))
                })?;
                let (span, member) = (self.next().span, self.name()?);
                let found = members.iter().rev().find(|known| known.0 == member);
                Ok(found.map(|found| Expr::Constant(found.1)).unwrap_or_else(|| {
                    let like = closest(&member, members.iter().map(|known| known.0.as_str()));
                    self.faults.push(
                        Diagnostic::error(span, format!("invalid constant [{name}.{member}]"))
                            .suggest(like),
                    );
                    Expr::Null
                }))
            }
            None => {
                self.note(&name, span);
                Ok(Expr::Name(name))
            }
        }
    }

    pub(super) fn note(&mut self, name: &str, span: Span) {
        let is_definition = matches!(self.fixed(), "<-" | "=");
        let name = NOTABLE.into_iter().find(|known| *known == name && !is_definition);
        self.notables.extend(name.map(|name| Notable { name, span, arguments: [None, None] }));
    }

    /// The value of an expression, if it is a string that is known now.
    pub(super) fn known_string(&self, expr: &Expr) -> Option<Vec<u8>> {
        let scalar = match expr {
            Expr::Scalar(scalar) => scalar,
            Expr::Constant(id) => &self.program.constants[id.0].value,
            Expr::Chain(first, rest) => {
                let rest = rest
                    .iter()
                    .map(|(op, part)| self.known_string(part).filter(|_| *op == Binary::Add));
                return [self.known_string(first)]
                    .into_iter()
                    .chain(rest)
                    .collect::<Option<Vec<_>>>()
                    .map(|all| all.concat());
            }
            _ => return None,
        };
        if let Scalar::String(bytes) = scalar { Some(bytes.clone()) } else { None }
    }

    pub(super) fn declare_constant(&mut self, name: String, declared: Declared) {
        self.constants.insert(name.clone(), Rc::new(declared.clone()));
        self.declarations.push((name, declared));
    }

    /// Names a function's Rust after what it is stored in, and a method's after its class too.
    pub(super) fn label(&mut self, value: &Expr, name: &str) {
        let functions = &mut self.program.functions;
        match value {
            Expr::Function { id, .. } => name.clone_into(&mut functions[id.0].label),
            Expr::Class { members, .. } | Expr::Table(members) => {
                for member in members {
                    if let Expr::Function { id, .. } = member.value {
                        functions[id.0].label.insert_str(0, &format!("{name} "));
                    }
                }
            }
            _ => {}
        }
    }
}
