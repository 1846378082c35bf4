//! The enum and the variable of each state machine.

use crate::emit::{Case, Code, Comment, Comments, Names};
use crate::flow::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

#[derive(Default)]
pub struct StateEnums(Vec<StateEnum>);

struct StateEnum {
    name: Ident,
    variants: Vec<Ident>,
    variable: LocalId,
}

/// The code for one machine, with a pattern and a setter for each of its labels.
pub struct Machine {
    pub subject: Leaf,
    pub patterns: Vec<Pattern>,
    pub setters: Vec<Stmt>,
}

impl StateEnums {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Forgets the machines of a layout that was given up.
    pub fn truncate(&mut self, count: usize, body: &mut Body) {
        for given_up in self.0.drain(count..) {
            body.names.release(&body.locals[given_up.variable.0].name);
        }
    }

    pub fn add(&mut self, labels: &[LabelId], body: &mut Body) -> Machine {
        let name = match self.0.len() {
            0 => body.names.local_type("Label"),
            earlier => body.names.local_type(&format!("Label{}", earlier + 1)),
        };
        let names = labels.iter().map(|label| body.labels[label.0].as_str());
        let variants = Names::new(Case::Camel, &[]).claim_all(names);
        let at = body.names.claim("at");
        let variable = body.add_local(at.clone(), LocalKind::Variable { ty: None, start: None });
        let paths = || variants.iter().map(|variant| quote!(#name::#variant));
        let set =
            |path| Stmt::Assign(variable, Leaf { code: Code::primary(path), uses: Vec::new() });
        let machine = Machine {
            subject: Leaf { code: Code::primary(at), uses: vec![(variable, Access::Read)] },
            patterns: paths().map(Pattern::plain).collect(),
            setters: paths().map(set).collect(),
        };
        self.0.push(StateEnum { name, variants, variable });
        machine
    }

    pub fn declarations(&self, comments: &mut Comments) -> TokenStream {
        let mut code = TokenStream::new();
        for StateEnum { name, variants, .. } in &self.0 {
            code.extend(quote!(enum #name { #(#variants),* }));
            code.extend(comments.statement(Comment::Blank));
        }
        code
    }
}
