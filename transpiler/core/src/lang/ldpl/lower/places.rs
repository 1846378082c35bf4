//! Variables and their elements.

use super::function::{Function, Holding, Symbol};
use super::values::Value;
use crate::emit::Code;
use crate::flow::Access;
use crate::lang::ldpl::tree::*;
use quote::quote;

impl Function<'_> {
    /// The variable itself.
    pub fn root(&mut self, variable: VarId, access: Access) -> (Code, Holding) {
        if let Some(moved) = self.unit.moved.get(&variable) {
            return (Code::primary(moved), Holding::Place);
        }
        if let Some((local, holding)) = self.local(variable) {
            let through_reference = holding != Holding::Place && access != Access::Read;
            self.note(
                Symbol::Variable(variable),
                if through_reference { Access::Mutate } else { access },
            );
            return (Code::primary(self.body.name(local)), holding);
        }
        self.note(Symbol::Variable(variable), access);
        let owner = match self.cx.is_shared(variable) {
            true if self.unit.holds_lock => Code::primary(quote!(shared)),
            true => self.lock(),
            false => {
                self.note(
                    Symbol::Program,
                    if access == Access::Read { access } else { Access::Mutate },
                );
                Code::primary(quote!(self))
            }
        };
        let externals = (self.cx.program.variable(variable).scope == Scope::External)
            .then(|| quote!(.externals));
        let field = &self.cx.fields[&variable];
        (owner.then(quote!(#externals.#field)), Holding::Place)
    }

    /// Reaches a place. `access` says what is done to it.
    pub fn reach(&mut self, place: &Place, access: Access) -> Value {
        let borrows_mutably = access != Access::Read || place.creates_keys();
        let indexes =
            self.indexes(place, &|index| borrows_mutably && index.mentions(place.variable));
        self.reach_with(place, access, indexes)
    }

    /// A place's indexes. Those whose borrows would clash with another are evaluated beforehand.
    pub fn indexes(&mut self, place: &Place, clashes: &dyn Fn(&Expr) -> bool) -> Vec<Code> {
        let each = place.path.iter().map(|(container, index)| {
            if clashes(index) || index.has_place(|inner| self.is_contended(inner)) {
                self.hoist(index, if *container == Container::List { "index" } else { "key" })
                    .lent(self.cx)
            } else {
                self.lent(index)
            }
        });
        each.collect()
    }

    pub fn reach_with(&mut self, place: &Place, access: Access, indexes: Vec<Code>) -> Value {
        // Every step up to the last map needs a mutable container, as the map may gain a key.
        let mutable_steps = match access {
            Access::Read => place
                .path
                .iter()
                .rposition(|step| step.0 == Container::Map)
                .map_or(0, |last| last + 1),
            _ => place.path.len(),
        };
        let (mut code, mut holding) =
            self.root(place.variable, if mutable_steps > 0 { Access::Mutate } else { access });
        for (number, ((container, _), index)) in place.path.iter().zip(indexes).enumerate() {
            let site = self.site();
            (code, holding) = match (container, number < mutable_steps) {
                (Container::Map, _) => {
                    (code.then(quote!(.entry(#index))), Holding::MutableReference)
                }
                (Container::List, true) => {
                    (self.tried(quote!(#code.at_mut(#index, #site))), Holding::MutableReference)
                }
                (Container::List, false) => {
                    (self.tried(quote!(#code.at(#index, #site))), Holding::Reference)
                }
            };
        }
        Value { code, holding, ty: place.ty.clone() }
    }

    /// Whether reaching the place borrows its variable mutably while the unit uses it elsewhere too.
    pub fn is_contended(&self, place: &Place) -> bool {
        place.creates_keys()
            && self.unit.mentions.get(&place.variable).is_some_and(|&count| count > 1)
    }

    /// Evaluates an expression ahead of the unit, which ends its borrows.
    pub fn hoist(&mut self, expr: &Expr, role: &str) -> Value {
        let value = self.value(expr);
        self.hoist_value(value, role)
    }

    pub fn hoist_value(&mut self, value: Value, role: &str) -> Value {
        let (name, ty) = (self.temporary(role), value.ty.clone());
        let code = value.owned(self.cx);
        self.unit.prelude.extend(quote!(let #name = #code;));
        Value { code: Code::primary(name), holding: Holding::Temporary, ty }
    }

    /// An operand of a method of `container`.
    pub fn operand_beside(&mut self, container: &Place, operand: &Expr, role: &str) -> Value {
        if operand.mentions(container.variable) {
            self.hoist(operand, role)
        } else {
            self.value(operand)
        }
    }
}
