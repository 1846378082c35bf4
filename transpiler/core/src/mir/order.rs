//! Keeps the order of evaluation where part of an expression becomes statements.
//!
//! Those statements run before the Rust expression that is left. So an operand to their left is
//! first spilled into a temporary, and an operand that may be skipped becomes an `if`.

use crate::flow::{self, Block, Condition, Stmt};
use std::mem::{replace, take};

/// An operand, after the statements that it needs.
pub type Detached<T> = (Block, T);

/// A front end that is building a block.
pub trait Sequencer: Sized {
    /// An expression that needs no more statements.
    type Operand;

    /// The block so far.
    fn statements(&mut self) -> &mut Block;

    /// Evaluates the operand now, into a temporary that takes its place, unless no statement could
    /// change what it gives or does.
    fn spill(&mut self, operand: &mut Self::Operand);

    /// Adds `variable = value`.
    fn store(&mut self, variable: &Self::Operand, value: Self::Operand);

    /// The condition that the variable counts as `wanted`.
    fn has_truth(&mut self, variable: &Self::Operand, wanted: bool) -> Condition;

    /// Gives the statements that `lower` builds, in place of adding them to the block.
    fn detached<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> Detached<T> {
        let outer = take(self.statements());
        let result = lower(self);
        (replace(self.statements(), outer), result)
    }

    /// Runs `lower`. If that builds statements, the `earlier` operands are evaluated before them.
    fn after<T>(&mut self, earlier: &mut [Self::Operand], lower: impl FnOnce(&mut Self) -> T) -> T {
        let (statements, result) = self.detached(lower);
        if !statements.is_empty() {
            earlier.iter_mut().for_each(|operand| self.spill(operand));
            self.statements().extend(statements);
        }
        result
    }

    /// Operands that are evaluated from left to right.
    fn in_order<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut lower: impl FnMut(&mut Self, T) -> Self::Operand,
    ) -> Vec<Self::Operand> {
        let (mut operands, mut spilled) = (Vec::new(), 0);
        for item in items {
            let length = self.statements().len();
            let operand = self.after(&mut operands[spilled..], |this| lower(this, item));
            if self.statements().len() > length {
                spilled = operands.len();
            }
            operands.push(operand);
        }
        operands
    }

    /// A block that evaluates the operand into the variable.
    fn storing(&mut self, variable: &Self::Operand, value: Detached<Self::Operand>) -> Block {
        let (block, ()) = self.detached(|this| {
            *this.statements() = value.0;
            this.store(variable, value.1);
        });
        flow::scoped(block)
    }

    /// The rest of a chain of `&&`, or of `||`, whose first operand is already in `result`.
    fn short_circuit(
        &mut self,
        result: &Self::Operand,
        is_and: bool,
        rest: impl IntoIterator<Item = Detached<Self::Operand>>,
    ) {
        for operand in rest {
            let (then, goes_on) = (self.storing(result, operand), self.has_truth(result, is_and));
            self.statements().push(Stmt::when(goes_on, then));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::{Code, Comments};
    use crate::flow::{Body, GotoMode, Leaf};
    use proc_macro2::TokenStream;

    /// An operand is Rust text. One that ends in `!` needs a statement, and a digit is a constant.
    #[derive(Default)]
    struct Builder(Block);

    impl Builder {
        fn run(&mut self, rust: String) {
            self.0.push(Stmt::Run(Leaf::plain(rust.parse().unwrap())));
        }

        fn operand(&mut self, text: &str) -> String {
            let Some(name) = text.strip_suffix('!') else { return text.to_owned() };
            self.run(format!("prepare_{name};"));
            name.to_owned()
        }

        #[track_caller]
        fn assert_built(self, expected: &str) {
            let mut body = Body::default();
            (body.stmts, body.inline) = (self.0, true);
            let code = flow::lower(body, GotoMode::default(), &mut Comments::discarding()).code;
            assert_eq!(code.to_string(), expected.parse::<TokenStream>().unwrap().to_string());
        }
    }

    impl Sequencer for Builder {
        type Operand = String;

        fn statements(&mut self) -> &mut Block {
            &mut self.0
        }

        fn spill(&mut self, operand: &mut String) {
            if operand.parse::<u8>().is_err() {
                self.run(format!("let old_{operand} = {operand};"));
                operand.insert_str(0, "old_");
            }
        }

        fn store(&mut self, variable: &String, value: String) {
            self.run(format!("{variable} = {value};"));
        }

        fn has_truth(&mut self, variable: &String, wanted: bool) -> Condition {
            let test = |truth| Code::primary(quote::format_ident!("{variable}_is_{truth}"));
            Condition::test(test(wanted), test(!wanted), Vec::new())
        }
    }

    #[test]
    fn operands_before_a_statement_are_spilled_once() {
        let mut builder = Builder::default();
        let operands = builder.in_order(["a", "1", "b!", "c!", "d"], Builder::operand);
        assert_eq!(operands, ["old_a", "1", "old_b", "c", "d"]);
        builder.assert_built("let old_a = a; prepare_b; let old_b = b; prepare_c;");
    }

    #[test]
    fn statements_of_a_skipped_operand_are_skipped() {
        let mut builder = Builder::default();
        let rest = ["b!", "c"].map(|text| builder.detached(|builder| builder.operand(text)));
        builder.short_circuit(&"any".to_owned(), false, rest);
        builder
            .assert_built("if any_is_false { prepare_b; any = b; } if any_is_false { any = c; }");
    }
}
