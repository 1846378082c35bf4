//! Which variable a name means.

use super::Context;
use super::binding::Binding;
use super::function::Function;
use crate::emit::Code;
use crate::flow::{Access, Block, Leaf, LocalId, LocalKind, Stmt};
use crate::lang::hiko::tokens::Token;
use crate::source::Span;
use proc_macro2::Ident;
use quote::quote;
use std::collections::{HashMap, HashSet};

/// The name under which a `catch` block sees its error.
pub const ERROR: &str = "$error";

#[derive(Clone)]
pub struct Variable {
    pub local: LocalId,
    /// Its name in the Rust, where that is not the script's.
    pub renamed: Option<String>,
    /// Whether that name is a reference to it, lent by a guard.
    pub is_lent: bool,
    pub binding: Binding,
    /// How many loops and closures are around its declaration.
    pub repeats: usize,
}

#[derive(Default)]
pub struct Variables {
    by_name: HashMap<String, Vec<Variable>>,
    /// The names in scope, in the order of their declarations.
    order: Vec<String>,
    /// In a function whose scopes `flow` rearranges: the names that a new variable cannot have.
    taken: Option<HashSet<String>>,
    origins: HashMap<LocalId, (String, Span)>,
    pub repeats: usize,
    /// In a closure or an async block that takes what it uses: the locals that are its own start here.
    pub moving_from: Option<usize>,
}

impl Variables {
    pub fn new(cx: &Context, distinct: bool) -> Variables {
        let taken = distinct.then(|| {
            cx.by_name.keys().filter(|key| key.0.is_empty()).map(|key| key.1.to_owned()).collect()
        });
        Variables { taken, ..Variables::default() }
    }

    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.by_name.get(name)?.last()
    }

    fn add(&mut self, name: &str, variable: Variable) {
        self.by_name.entry(name.to_owned()).or_default().push(variable);
        self.order.push(name.to_owned());
    }

    pub fn visible(&self) -> HashSet<LocalId> {
        self.by_name.values().flatten().map(|variable| variable.local).collect()
    }

    pub fn origin(&self, local: LocalId) -> (String, Span) {
        self.origins.get(&local).cloned().unwrap_or_else(|| {
            ("the head's value".to_owned(), Span::new(crate::source::FileId::MAIN, 0, 0))
        })
    }

    /// Notes a name that means something else, so that no variable declared early can hide it.
    fn note_free(&mut self, name: &str) {
        self.taken.iter_mut().for_each(|taken| _ = taken.insert(name.to_owned()));
    }
}

impl<'a> Function<'a, '_> {
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.order.len();
        let result = inside(self);
        for name in self.variables.order.split_off(outer) {
            self.variables.by_name.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    /// Runs `inside` for code that may change any variable that it names.
    pub fn mutating<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.may_borrow_mutably, true);
        let result = inside(self);
        self.may_borrow_mutably = outer;
        result
    }

    /// A local that the script does not name.
    pub fn temporary(&mut self, name: &str, droppable: bool) -> (LocalId, Ident) {
        let name = self.body.names.claim(name);
        (self.body.add_local(name.clone(), LocalKind::Scoped { mutable: false, droppable }), name)
    }

    /// Makes `name` mean a local that is declared in some other way.
    pub fn alias(&mut self, name: &str, local: LocalId, is_lent: bool, binding: Binding) {
        let renamed = Some(self.body.name(local).to_string()).filter(|own| own != name);
        self.variables.add(
            name,
            Variable { local, renamed, is_lent, binding, repeats: self.variables.repeats },
        );
    }

    /// Ends a block by moving its variables to locals that are declared `ahead` of it. Gives what to
    /// `alias` after it.
    pub fn move_out(
        &mut self,
        block: &mut Block,
        ahead: &mut Block,
    ) -> Vec<(String, LocalId, Binding)> {
        let declared: Vec<LocalId> = block.iter().flat_map(Stmt::declares).copied().collect();
        let mut moved = Vec::new();
        for own in declared {
            let (name, span) = self.variables.origin(own);
            let Some(Variable { binding, .. }) = self.variables.get(&name).cloned() else {
                continue;
            };
            let (from, to) =
                (self.body.name(own).clone(), self.body.names.claim(name.trim_start_matches("r#")));
            // A state machine may declare it once, outside the loop that assigns it.
            let mutable = binding.mutable || self.ast.jumps || self.ast.yields;
            let kind = LocalKind::Scoped { mutable, droppable: !binding.has_no_drop };
            let local = self.body.add_local(to.clone(), kind);
            ahead.push(Stmt::Declare { pattern: self.body.binding(local), ty: None, value: None });
            let uses = vec![(own, Access::Move), (local, Access::Assign)];
            block.push(Stmt::Run(Leaf { code: quote!(#to = #from;), uses }));
            self.variables.origins.insert(local, (name.clone(), span));
            moved.push((name, local, binding));
        }
        moved
    }

    pub fn declare_receiver(
        &mut self,
        receiver: &Token,
        alias: Option<Ident>,
        binding: Binding,
    ) -> LocalId {
        self.add_variable(receiver, alias.unwrap_or_else(|| receiver.ident("self")), binding)
    }

    fn add_variable(&mut self, token: &Token, name: Ident, binding: Binding) -> LocalId {
        let local = self.body.add_local(
            name,
            LocalKind::Scoped { mutable: binding.mutable, droppable: !binding.has_no_drop },
        );
        self.variables.origins.insert(local, (token.text.clone(), token.span));
        self.alias(&token.text, local, false, binding);
        local
    }

    pub fn declare_name(&mut self, token: &Token, binding: Binding) -> LocalId {
        let is_taken =
            self.variables.taken.as_mut().is_some_and(|taken| !taken.insert(token.text.clone()));
        let name = if is_taken {
            self.body.names.claim(token.text.trim_start_matches("r#")).to_string()
        } else {
            token.text.clone()
        };
        self.add_variable(token, token.ident(&name), binding)
    }

    /// A use of a variable, if `name` is one. The flag says whether the code is a reference to it.
    pub fn use_variable(
        &mut self,
        name: &str,
        token: &Token,
        access: Access,
    ) -> Option<(Code, bool)> {
        let Some(variable) = self.variables.get(name) else {
            self.variables.note_free(name);
            return None;
        };
        let is_taken = self.variables.moving_from.is_some_and(|own| variable.repeats < own);
        // `$error` cannot change, whatever method is called on it.
        let may_change = name != ERROR;
        let access = if access == Access::Mutate && !may_change { Access::Read } else { access };
        self.uses.push((variable.local, if is_taken { Access::Move } else { access }));
        if (self.may_borrow_mutably && may_change)
            || (is_taken && !matches!(access, Access::Read | Access::Move))
        {
            self.uses.push((variable.local, Access::Mutate));
        }
        let name = match &variable.renamed {
            // `$error` and `this` are our names, whatever macro the use came through.
            Some(_) if name == ERROR || name == "self" => self.body.name(variable.local).clone(),
            Some(renamed) => Ident::new(
                renamed,
                self.body.name(variable.local).span().located_at(token.tree.span()),
            ),
            None => token.ident(name),
        };
        Some((Code::primary(name), variable.is_lent))
    }
}
