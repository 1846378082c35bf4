//! WHILE, FOR and FOR EACH.

use super::function::{Category, Function};
use super::values::runtime_call;
use crate::emit::{Code, Operator};
use crate::flow::{self, Access, Head, Jump, LabelId, Leaf, Pattern};
use crate::lang::ldpl::analyse::Receiver;
use crate::lang::ldpl::tree::*;
use proc_macro2::Ident;
use quote::quote;

impl Function<'_> {
    /// `start` gives the statements that begin each pass.
    fn lower_loop(
        &mut self,
        name: &str,
        head: Head,
        body: &[Stmt],
        start: impl FnOnce(&mut Self, LabelId) -> flow::Block,
    ) -> flow::Stmt {
        let label = self.body.add_label(name);
        let mut stmts = Vec::from_iter(self.checkpoint());
        stmts.extend(start(self, label));
        self.loops.push(label);
        stmts.extend(self.block(body));
        self.loops.pop();
        flow::Stmt::Loop { label, head, body: stmts, step: Vec::new() }
    }

    pub fn while_loop(
        &mut self,
        condition: Option<&Condition>,
        body: &[Stmt],
        step: &[Stmt],
    ) -> flow::Stmt {
        let test = condition.map(|condition| self.condition(condition));
        let mut repeated = match test.map(|test| self.head_test(test)) {
            Some((mut start, test)) if !start.is_empty() => {
                self.lower_loop("repeat", Head::Forever, body, |_, label| {
                    start
                        .push(flow::Stmt::unless(test, vec![flow::Stmt::Jump(Jump::Break(label))]));
                    start
                })
            }
            test => {
                let head = test.map_or(Head::Forever, |(_, test)| Head::While(test));
                self.lower_loop("repeat", head, body, |_, _| Vec::new())
            }
        };
        if let flow::Stmt::Loop { step: lowered, .. } = &mut repeated {
            *lowered = self.block(step);
        }
        repeated
    }

    /// A loop whose variable is bound by its head, and so frees its name when it ends.
    fn bound_loop(
        &mut self,
        variable: VarId,
        category: Category,
        items: Leaf,
        body: &[Stmt],
        pattern: fn(&Ident) -> proc_macro2::TokenStream,
    ) -> flow::Stmt {
        let name = self.body.names.claim(&self.cx.program.variable(variable).name);
        let pattern = Pattern {
            code: pattern(&name),
            binds: vec![self.declare_given(variable, name.clone(), category)],
        };
        let repeated =
            self.lower_loop(&format!("each {name}"), Head::For(pattern, items), body, |_, _| {
                Vec::new()
            });
        self.body.names.release(&name);
        repeated
    }

    pub fn counted_loop(&mut self, counter: VarId, range: &Range, body: &[Stmt]) -> flow::Stmt {
        let operands = [&range.from, &range.to, &range.step];
        let name = match (range.from.ty() == Type::INTEGER, range.inclusive) {
            (true, true) => "steps_inclusive",
            (true, false) => "steps",
            (false, true) => "range_inclusive",
            (false, false) => "range",
        };
        let is_plain =
            name == "steps" && range.step == Expr::Integer(1) && range.to.ty() == Type::INTEGER;
        let items = self.expression(&operands, |this| {
            let [from, to, step] = operands.map(|operand| this.owned(operand));
            match (&range.from, &range.to) {
                _ if !is_plain => runtime_call(name, [from, to, step]),
                (Expr::Integer(_), Expr::Integer(end)) => {
                    // Two bare literals would count in `i32`.
                    let (sign, size) = ((*end < 0).then(|| quote!(-)), end.unsigned_abs());
                    let end =
                        syn::LitInt::new(&format!("{size}_i64"), proc_macro2::Span::call_site());
                    Code::loose(quote!(#from..#sign #end))
                }
                _ => Code::loose(quote!(#from..#to)),
            }
        });
        self.bound_loop(counter, Category::Place, items, body, |name| quote!(#name))
    }

    pub fn each_loop(
        &mut self,
        item: &Place,
        source: &Place,
        keys: bool,
        body: &[Stmt],
        out: &mut flow::Block,
    ) {
        let effects = self.cx.facts.summaries.of_block(self.cx.program, body);
        let root = source.variable;
        let may_change =
            effects.written.contains(root) || self.cx.is_shared(root) || item.variable == root;
        let is_needed = (self.cx.program.variable(root).is_global()
            && effects.receiver == Receiver::Program)
            || (source.creates_keys() && effects.touched.contains(root));
        if may_change || is_needed {
            self.each_by_position(item, source, keys, may_change, body, out);
        } else {
            out.push(self.each_borrowed(item, source, keys, body));
        }
    }

    fn is_binding(&self, item: &Place) -> bool {
        self.cx.program.variable(item.variable).scope == Scope::Binding
    }

    fn each_borrowed(
        &mut self,
        item: &Place,
        source: &Place,
        keys: bool,
        body: &[Stmt],
    ) -> flow::Stmt {
        let items = self.expression(&[&Expr::Place(source.clone())], |this| {
            let container = this.place(source, Access::Read);
            match source.ty.outermost() {
                Some(Container::Map) if keys => container.code.then(quote!(.keys())),
                Some(Container::Map) => container.code.then(quote!(.values())),
                _ if container.category == Category::MutableReference => {
                    container.code.then(quote!(.iter()))
                }
                _ => container.argument(this.cx),
            }
        });
        let is_copy = self.cx.is_copy(&item.ty);
        match (self.is_binding(item), is_copy) {
            (true, true) => {
                return self.bound_loop(
                    item.variable,
                    Category::Place,
                    items,
                    body,
                    |name| quote!(&#name),
                );
            }
            (true, false) => {
                return self.bound_loop(
                    item.variable,
                    Category::Reference,
                    items,
                    body,
                    |name| quote!(#name),
                );
            }
            _ => {}
        }
        let element = self.temporary(if keys { "key" } else { "element" });
        let head = Head::For(Pattern::plain(quote!(#element)), items);
        let copy = if is_copy {
            Code::primary(&element).prefixed(quote!(*))
        } else {
            Code::primary(quote!(#element.clone()))
        };
        self.lower_loop("each", head, body, |this, _| vec![this.store(item, &[], |_| copy)])
    }

    /// Iterates over positions, for a body that uses the container or all of `self`.
    fn each_by_position(
        &mut self,
        item: &Place,
        source: &Place,
        keys: bool,
        may_shrink: bool,
        body: &[Stmt],
        out: &mut flow::Block,
    ) {
        let whole = Expr::Place(source.clone());
        let container = |this: &mut Self| this.place(source, Access::Read).code;
        let mut positions =
            self.expression(&[&whole], |this| container(this).then(quote!(.positions())));
        if self.cx.is_shared(source.variable) {
            // In the loop's head, the lock would be held until the loop ends.
            let (name, Leaf { code, uses }) = (self.temporary("positions"), positions);
            out.push(flow::Stmt::Run(Leaf { code: quote!(let #name = #code;), uses }));
            positions = Leaf { code: Code::primary(name), uses: Vec::new() };
        }
        let binding = self.is_binding(item).then(|| {
            let name = self.body.names.claim(&self.cx.program.variable(item.variable).name);
            self.declare_local(item.variable, name.clone());
            name
        });
        let position = self.temporary("position");
        let head = Head::For(Pattern::plain(quote!(#position)), positions);
        out.push(self.lower_loop("each", head, body, |this, label| {
            let mut start = Vec::new();
            if may_shrink {
                let mut has_shrunk = this.test(&[&whole], |this| {
                    let length = container(this).then(quote!(.len()));
                    [Operator::GreaterOrEqual, Operator::Less]
                        .map(|operator| Code::primary(&position).binary(operator, length.clone()))
                });
                (start, has_shrunk) = this.head_test(has_shrunk);
                start
                    .push(flow::Stmt::when(has_shrunk, vec![flow::Stmt::Jump(Jump::Break(label))]));
            }
            let fetch =
                if keys { quote!(.key_at(#position)) } else { quote!(.value_at(#position)) };
            start.push(this.store(item, &[&whole], |this| container(this).then(fetch)));
            start
        }));
        binding.iter().for_each(|name| self.body.names.release(name));
    }
}
