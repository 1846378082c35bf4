//! Variables and their elements.

use super::function::{Category, Function, Symbol};
use super::values::Value;
use crate::emit::Code;
use crate::flow::Access;
use crate::lang::ldpl::tree::*;
use quote::quote;

impl Function<'_> {
    /// The variable itself.
    pub fn root(&mut self, variable: VarId, access: Access) -> (Code, Category) {
        if let Some(moved) = self.fragment.moved.get(&variable) {
            return (Code::primary(moved), Category::Place);
        }
        if let Some((local, category)) = self.local(variable) {
            let through_reference = category != Category::Place && access != Access::Read;
            self.record_use(
                Symbol::Variable(variable),
                if through_reference { Access::Mutate } else { access },
            );
            return (Code::primary(self.body.name(local)), category);
        }
        let owner = match self.cx.is_shared(variable) {
            true if self.fragment.holds_lock => Code::primary(quote!(shared)),
            true => self.lock(),
            false => Code::primary(quote!(self)),
        };
        let externals = (self.cx.program.variable(variable).scope == Scope::External)
            .then(|| quote!(.externals));
        let field = &self.cx.fields[&variable];
        (owner.then(quote!(#externals.#field)), Category::Place)
    }

    /// The Rust place expression for a variable or an element. `access` says what is done to it.
    pub fn place(&mut self, place: &Place, access: Access) -> Value {
        let borrows_mutably = access != Access::Read || place.creates_keys();
        let indexes =
            self.indexes(place, &|index| borrows_mutably && index.mentions(place.variable));
        self.place_with_indexes(place, access, indexes)
    }

    /// A place's indexes. One whose borrow would conflict with another is hoisted.
    pub fn indexes(&mut self, place: &Place, conflicts: &dyn Fn(&Expr) -> bool) -> Vec<Code> {
        let each = place.path.iter().map(|(container, index)| {
            if conflicts(index) || index.has_place(|inner| self.has_borrow_conflict(inner)) {
                self.hoist(index, if *container == Container::List { "index" } else { "key" })
                    .argument(self.cx)
            } else {
                self.argument(index)
            }
        });
        each.collect()
    }

    pub fn place_with_indexes(
        &mut self,
        place: &Place,
        access: Access,
        indexes: Vec<Code>,
    ) -> Value {
        // Every step up to the last map needs a mutable container, as the map may gain a key.
        let mutable_steps = match access {
            Access::Read => place
                .path
                .iter()
                .rposition(|step| step.0 == Container::Map)
                .map_or(0, |last| last + 1),
            _ => place.path.len(),
        };
        let (mut code, mut category) =
            self.root(place.variable, if mutable_steps > 0 { Access::Mutate } else { access });
        for (number, ((container, _), index)) in place.path.iter().zip(indexes).enumerate() {
            (code, category) = match (container, number < mutable_steps) {
                (Container::Map, _) => {
                    (code.then(quote!(.entry(#index))), Category::MutableReference)
                }
                (Container::List, true) => {
                    (self.fallible(quote!(#code.at_mut(#index))), Category::MutableReference)
                }
                (Container::List, false) => {
                    (self.fallible(quote!(#code.at(#index))), Category::Reference)
                }
            };
        }
        Value { code, category, ty: place.ty.clone() }
    }

    /// Whether the place borrows its variable mutably while the fragment uses it elsewhere too.
    pub fn has_borrow_conflict(&self, place: &Place) -> bool {
        place.creates_keys()
            && self.fragment.mentions.get(&place.variable).is_some_and(|&count| count > 1)
    }

    /// Evaluates an expression into a temporary in the prelude, which ends its borrows.
    pub fn hoist(&mut self, expr: &Expr, role: &str) -> Value {
        let value = self.value(expr);
        self.hoist_value(value, role)
    }

    pub fn hoist_value(&mut self, value: Value, role: &str) -> Value {
        let (name, ty) = (self.temporary(role), value.ty.clone());
        let code = value.owned(self.cx);
        self.fragment.prelude.extend(quote!(let #name = #code;));
        Value { code: Code::primary(name), category: Category::Temporary, ty }
    }

    /// An operand of a method of `container`.
    pub fn method_argument(&mut self, container: &Place, operand: &Expr, role: &str) -> Value {
        if operand.mentions(container.variable) {
            self.hoist(operand, role)
        } else {
            self.value(operand)
        }
    }
}
