//! Blocks, and the statements that are neither loops nor calls.

use super::function::{Category, Function};
use super::values::{MAX_PIECES, merge_literals};
use crate::emit::Code;
use crate::flow::{self, Access, Jump, Leaf};
use crate::lang::ldpl::forms::{self, FunctionKind};
use crate::lang::ldpl::tree::*;
use quote::{format_ident, quote};

impl Function<'_> {
    pub fn block(&mut self, block: &[Stmt]) -> flow::Block {
        let mut out = Vec::new();
        block.iter().for_each(|stmt| self.stmt(stmt, &mut out));
        out
    }

    fn stmt(&mut self, stmt: &Stmt, out: &mut flow::Block) {
        self.begin_line(stmt.span);
        let innermost = self.loops.last().copied();
        match &stmt.kind {
            Kind::Comment(comment) => out.push(flow::Stmt::Comment(comment.clone())),
            Kind::Assign(target, Expr::Place(source)) if source == target => {
                out.extend(self.touch(target))
            }
            Kind::Assign(target, value) => out.push(self.assign(target, value)),
            Kind::Touch(place) => out.extend(self.touch(place)),
            Kind::Change { target, method, operand } => {
                out.push(self.change(target, method, operand.as_ref()))
            }
            Kind::Display(pieces) => self.display(pieces, out),
            Kind::Perform { function, operands, target, reports } => {
                out.extend(self.checkpoint().filter(|_| function.kind != FunctionKind::Pure));
                self.perform(function, operands, target.as_ref(), reports, out);
                // A halt interrupts a wait, and the host must not see the program go on.
                if self.cx.program.has_host() && function.kind == FunctionKind::Io {
                    out.push(self.end_if_stopped());
                }
            }
            Kind::Call { sub, arguments } => out.push(self.call(*sub, arguments)),
            Kind::CallRust { function, takes, fails } => {
                out.extend(self.checkpoint());
                out.push(self.call_rust(function, *takes, *fails));
            }
            Kind::Spawn { sub, id } => {
                out.extend(self.checkpoint());
                self.spawn(*sub, id.as_ref(), out);
            }
            Kind::If { arms, otherwise } => {
                let branches = Vec::from_iter(arms.iter().map(|(span, condition, then)| {
                    self.begin_line(*span);
                    let test = self.condition(condition);
                    let (before, test) = self.head_test(test);
                    flow::Branch { before, test, then: self.block(then) }
                }));
                let otherwise = self.block(otherwise);
                out.extend(flow::branches(&mut self.body, branches, otherwise));
            }
            Kind::Loop { condition, body, step } => {
                out.push(self.while_loop(condition.as_ref(), body, step))
            }
            Kind::For { counter, range, body } => {
                out.push(self.counted_loop(counter.variable, range, body))
            }
            Kind::Each { item, source, keys, body } => {
                self.each_loop(item, source, *keys, body, out)
            }
            Kind::Break => out.extend(innermost.map(Jump::Break).map(flow::Stmt::Jump)),
            Kind::Continue => out.extend(innermost.map(Jump::Continue).map(flow::Stmt::Jump)),
            Kind::Return => out.push(flow::Stmt::Jump(Jump::Return)),
            Kind::Exit if self.sub == SubId::MAIN && !self.cx.program.has_host() => {
                out.push(flow::Stmt::Jump(Jump::Return))
            }
            Kind::Exit => {
                self.body.fallible = true;
                out.extend(self.checkpoint());
                out.push(flow::Stmt::Throw(Leaf {
                    code: Code::primary(quote!(Halt::exit())),
                    uses: Vec::new(),
                }));
            }
            Kind::Label(label) => {
                out.push(flow::Stmt::Label(self.labels[*label]));
                out.extend(self.checkpoint());
            }
            Kind::Goto(label) => out.push(flow::Stmt::Jump(Jump::Goto(self.labels[*label]))),
        }
    }

    /// The test of the stop flag. One stands in each loop, label and recursion, and before each
    /// effect outside the program.
    pub fn checkpoint(&mut self) -> Option<flow::Stmt> {
        self.is_stoppable().then(|| self.end_if_stopped())
    }

    fn end_if_stopped(&mut self) -> flow::Stmt {
        self.run(None, &[], |this| {
            let io = this.io();
            let check = this.propagated(quote!(#io.end_if_stopped()));
            quote!(#check;)
        })
    }

    fn touch(&mut self, place: &Place) -> Option<flow::Stmt> {
        (!place.path.is_empty()).then(|| {
            self.run(Some(place), &[], |this| {
                let element = this.place(place, Access::Read).code;
                quote!(#element;)
            })
        })
    }

    /// Stores what `build` makes of `operands`.
    pub fn store(
        &mut self,
        target: &Place,
        operands: &[&Expr],
        build: impl FnOnce(&mut Self) -> Code,
    ) -> flow::Stmt {
        if let Some((local, Category::Place)) =
            target.whole().and_then(|variable| self.local(variable))
        {
            return flow::Stmt::Assign(local, self.expression(operands, build));
        }
        self.run(Some(target), operands, |this| {
            let value = build(this);
            let target = this.place(target, Access::Assign).dereferenced();
            quote!(#target = #value;)
        })
    }

    fn assign(&mut self, target: &Place, value: &Expr) -> flow::Stmt {
        // The runtime's functions give a `List`.
        let is_list = target.ty.outermost() == Some(Container::List);
        if self.cx.has_deques && is_list && !matches!(value, Expr::Place(_) | Expr::Empty(_)) {
            return self.store(target, &[value], |this| this.owned(value).then(quote!(.into())));
        }
        self.update(target, value)
            .or_else(|| self.append(target, value))
            .unwrap_or_else(|| self.store(target, &[value], |this| this.owned(value)))
    }

    /// `x = x + y` as `x += y`.
    fn update(&mut self, target: &Place, value: &Expr) -> Option<flow::Stmt> {
        let Expr::Chain(first, rest) = value else { return None };
        let ((arithmetic, last), middle) = rest.split_last()?;
        let is_target = |expr: &Expr| matches!(expr, Expr::Place(place) if place == target);
        let operand = &match (arithmetic, middle) {
            (_, []) if is_target(first) => last.clone(),
            (Arithmetic::Add | Arithmetic::Multiply, []) if is_target(last) => (**first).clone(),
            (Arithmetic::Add | Arithmetic::Multiply, _) if is_target(last) => {
                Expr::Chain(first.clone(), middle.to_vec())
            }
            _ => return None,
        };
        if !self.cx.is_copy(&target.ty)
            && (*arithmetic == Arithmetic::Divide || operand.mentions(target.variable))
        {
            return None;
        }
        let operator = self.operator(*arithmetic, operand)?;
        Some(self.run(Some(target), &[operand], |this| {
            let operand = this.argument(operand);
            this.place(target, Access::Update).dereferenced().updated(operator, operand)
        }))
    }

    /// A JOIN that starts with its own target adds to it in place.
    fn append(&mut self, target: &Place, value: &Expr) -> Option<flow::Stmt> {
        let Expr::Join(pieces) = value else { return None };
        let (first @ Expr::Place(start), rest) = pieces.split_first()? else { return None };
        let rest = merge_literals(rest);
        if start == target && !rest.iter().any(|piece| piece.mentions(target.variable)) {
            return Some(self.run(Some(target), &Vec::from_iter(&rest), |this| {
                let (text, pieces) = (this.place(target, Access::Mutate).code, this.pieces(&rest));
                quote!(#text.append(#pieces);)
            }));
        }
        if target.path.is_empty() || !start.may_be(target) {
            return None;
        }
        // Every piece is read before the container is borrowed for the store.
        Some(self.run(Some(target), &[value], |this| {
            let start = this.hoist(first, "start").code;
            let more = match &rest[..] {
                _ if !rest.iter().any(|piece| piece.mentions(target.variable)) => {
                    this.pieces(&rest)
                }
                [only] => this.hoist(only, "more").code,
                _ => this.hoist(&Expr::Join(rest.clone()), "more").code,
            };
            let text = this.place(target, Access::Mutate).code;
            quote!(#text.set_joined(#start, #more);)
        }))
    }

    fn change(&mut self, target: &Place, method: &str, operand: Option<&Expr>) -> flow::Stmt {
        self.run(Some(target), operand.as_slice(), |this| {
            let operand = operand.map(|operand| this.method_argument(target, operand, "value"));
            let operand = operand.map(|operand| {
                if method == "push" { operand.owned(this.cx) } else { operand.argument(this.cx) }
            });
            let (container, method) =
                (this.place(target, Access::Mutate).code, format_ident!("{method}"));
            quote!(#container.#method(#operand);)
        })
    }

    /// A piece that can fail starts a new call, so that an error does not lose the output before
    /// it.
    fn display(&mut self, pieces: &[Expr], out: &mut flow::Block) {
        let can_fail = |piece: &Expr| {
            piece.has_place(|place| place.path.iter().any(|step| step.0 == Container::List))
        };
        for group in merge_literals(pieces)
            .chunk_by(|_, next| !can_fail(next))
            .flat_map(|group| group.chunks(MAX_PIECES))
        {
            out.push(self.run(None, &group.iter().collect::<Vec<_>>(), |this| {
                let (io, pieces) = (this.io(), this.pieces(group));
                if !this.cx.program.has_host() {
                    return quote!(#io.display(#pieces););
                }
                let shown = this.fallible_later(quote!(#io.show(#pieces)));
                quote!(#shown;)
            }));
        }
    }

    fn perform(
        &mut self,
        function: &forms::Function,
        operands: &[Expr],
        target: Option<&Place>,
        reports: &[(&str, Place)],
        out: &mut flow::Block,
    ) {
        let mentioned: Vec<&Expr> = operands.iter().collect();
        let value =
            |code: Code| if function.sets_errorcode { code.then(quote!(.value)) } else { code };
        match (target, reports) {
            (Some(target), []) => out
                .push(self.store(target, &mentioned, |this| value(this.apply(function, operands)))),
            (None, []) => out.push(self.run(None, &mentioned, |this| {
                let call = this.apply(function, operands);
                quote!(#call;)
            })),
            _ => {
                let outcome = self.temporary("outcome");
                out.push(self.run(None, &mentioned, |this| {
                    let call = this.apply(function, operands);
                    quote!(let #outcome = #call;)
                }));
                for (method, variable) in reports {
                    let method = format_ident!("{method}");
                    out.push(
                        self.store(variable, &[], |_| Code::primary(quote!(#outcome.#method()))),
                    );
                }
                out.extend(
                    target
                        .map(|target| self.store(target, &[], |_| value(Code::primary(&outcome)))),
                );
            }
        }
    }
}
