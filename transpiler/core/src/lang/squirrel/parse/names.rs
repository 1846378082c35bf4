//! Scopes, and what each name means: a local, a variable of an outer function, a constant or a member.

use super::Notable;
use crate::emit::Comment;
use crate::lang::squirrel::ast::*;
use crate::source::Span;
use std::collections::HashMap;
use std::rc::Rc;

pub type Constants = HashMap<String, Rc<Declared>>;

const NOTABLE: [&str; 6] =
    ["dofile", "loadfile", "compilestring", "setdebughook", "getstackinfos", "writeclosuretofile"];

#[derive(Default)]
pub struct Resolver {
    pub program: Program,
    /// The functions around the next token, the outermost first.
    pub scopes: Vec<Scope>,
    pub constants: Constants,
    pub declarations: Vec<(String, Declared)>,
    pub notables: Vec<Notable>,
}

/// A function that is being parsed.
pub struct Scope {
    id: FunctionId,
    /// The offset of its body. Earlier comments belong to the code around it.
    pub start: u32,
    /// In the order of their declarations.
    pub locals: Vec<VarId>,
    by_name: HashMap<String, Vec<VarId>>,
    /// The loops and switches around the next token: whether each is a loop.
    pub breakable: Vec<bool>,
    /// Since it was last reset, the outermost of those that a jump has left; -1 for the function.
    pub furthest_exit: isize,
}

impl Resolver {
    pub fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the top level is a function")
    }

    pub fn function(&mut self) -> &mut Function {
        let id = self.scope().id;
        &mut self.program.functions[id.0]
    }

    pub fn begin_function(
        &mut self,
        function: Function,
        parameters: &[String],
        start: u32,
    ) -> FunctionId {
        let (id, source) = (FunctionId(self.program.functions.len()), self.program.sources.len());
        self.program.functions.push(Function { source, ..function });
        let (locals, by_name, breakable) = Default::default();
        self.scopes.push(Scope {
            id,
            start,
            locals,
            by_name,
            breakable,
            furthest_exit: isize::MAX,
        });
        self.function().parameters = parameters.iter().map(|name| self.declare(name)).collect();
        id
    }

    pub fn end_function(&mut self, body: Block) {
        self.function().body = body;
        self.scopes.pop();
    }

    fn new_variable(&mut self, name: &str) -> VarId {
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

    pub fn declare(&mut self, name: &str) -> VarId {
        let id = self.new_variable(name);
        self.scope().locals.push(id);
        self.scope().by_name.entry(name.to_owned()).or_default().push(id);
        id
    }

    /// Ends the scope of all but the first `count` locals.
    pub fn keep_locals(&mut self, count: usize) {
        for id in self.scope().locals.split_off(count) {
            let name = self.program.variables[id.0].name.clone();
            self.scope().by_name.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// The local of this name, which each function between here and its own then captures.
    pub fn local(&mut self, name: &str) -> Option<VarId> {
        let mut outwards = self.scopes.iter().enumerate().rev();
        let (depth, id) =
            outwards.find_map(|(depth, scope)| Some((depth, *scope.by_name.get(name)?.last()?)))?;
        let variable = &mut self.program.variables[id.0];
        variable.is_mentioned = true;
        for inner in &self.scopes[depth + 1..] {
            variable.is_captured = true;
            let captures = &mut self.program.functions[inner.id.0].captures;
            captures.extend((!captures.contains(&id)).then_some(id));
        }
        Some(id)
    }

    /// Records the use of a global, if it is notable. `next` is the word after it.
    pub fn note(&mut self, name: &str, span: Span, next: &str) {
        let name = NOTABLE.into_iter().find(|known| *known == name && !matches!(next, "<-" | "="));
        let (arguments, affixes) = Default::default();
        self.notables.extend(name.map(|name| Notable {
            name,
            span,
            arguments,
            affixes,
            is_member: false,
        }));
    }

    /// As `note`, for a key that may fetch a loading function from the root table. Gives its index.
    pub fn note_member(&mut self, key: &Expr, next: &str) -> Option<usize> {
        let index = self.notables.len();
        self.note(
            key.text().filter(|name| matches!(*name, "dofile" | "loadfile"))?,
            key.span,
            next,
        );
        self.notables.get_mut(index)?.is_member = true;
        Some(index)
    }

    pub fn assignment(&mut self, target: Expr, how: Assignment, value: Expr) -> Expr {
        self.label_after(&value, &target);
        Kind::Assign(how).of(target.span, [self.assigned(target), value])
    }

    /// Records that a place is assigned to.
    pub fn assigned(&mut self, mut target: Expr) -> Expr {
        if let Kind::This = target.kind {
            let id = self.function().this.unwrap_or_else(|| self.new_variable("own this"));
            self.function().this = Some(id);
            target.kind = Kind::Variable(id);
        }
        if let Kind::Variable(id) = target.kind {
            self.program.variables[id.0].assignments += 1;
        }
        target
    }

    pub fn add_constant(
        &mut self,
        name: String,
        value: Scalar,
        trivia: Vec<Comment>,
    ) -> ConstantId {
        self.program.constants.push(Constant { name, value, trivia });
        ConstantId(self.program.constants.len() - 1)
    }

    pub fn declare_constant(&mut self, name: String, declared: Declared) {
        self.constants.insert(name.clone(), Rc::new(declared.clone()));
        self.declarations.push((name, declared));
    }

    /// Names a function's Rust after what it is stored in, and a method's after its class too.
    pub fn label(&mut self, value: &Expr, name: &str) {
        let functions = &mut self.program.functions;
        match value.kind {
            Kind::Function { id, .. } => name.clone_into(&mut functions[id.0].label),
            Kind::Class { .. } | Kind::Table => {
                for (_, member, _) in value.slots() {
                    if let Kind::Function { id, .. } = member.kind {
                        functions[id.0].label.insert_str(0, &format!("{name} "));
                    }
                }
            }
            _ => {}
        }
    }

    /// Labels a value with the last name in the place or the key that it is stored under.
    pub fn label_after(&mut self, value: &Expr, place: &Expr) {
        if let Some(name) = place.last_name(&self.program).map(str::to_owned) {
            self.label(value, &name);
        }
    }
}
