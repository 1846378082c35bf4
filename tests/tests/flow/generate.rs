//! Random bodies: ifs, loops, blocks and switches, with gotos between any two places that `flow`
//! allows.

use fastrand::Rng;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use rustward_core::emit::{Code, Comment};
use rustward_core::flow::*;
use std::collections::HashMap;

/// What a leaf does, since the evaluator cannot run its Rust.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// `trace.step(number + local)`
    Step(u64, Option<LocalId>),
    /// `local += trace.step(number)`
    Add(LocalId, u64),
}

pub struct Program {
    pub body: Body,
    pub trace: LocalId,
    meanings: HashMap<String, Meaning>,
}

impl Program {
    pub fn meaning(&self, code: &impl ToTokens) -> Meaning {
        self.meanings[&code.to_token_stream().to_string()]
    }
}

pub const CASES: u64 = 3;

struct Generator {
    rng: Rng,
    program: Program,
    variables: Vec<LocalId>,
    /// The labels that a goto here may name, and those of them that have no place yet.
    visible: Vec<LabelId>,
    unplaced: Vec<LabelId>,
    /// The breaks and continues that are allowed here.
    exits: Vec<Jump>,
    statements_left: usize,
}

pub fn program(seed: u64) -> Program {
    let (mut rng, mut body) = (Rng::with_seed(seed), Body::default());
    body.fallible = true;
    let mut local = |name, kind| {
        let name = body.names.claim(name);
        body.add_local(name, kind)
    };
    let trace = local("trace", LocalKind::Given);
    let zero = || LocalKind::Variable { ty: Some(quote!(u64)), start: Some(Code::integer(0)) };
    let variables = ["a", "b", "at"].map(|name| local(name, zero())).to_vec();
    let statements_left = rng.usize(4..50);
    let program = Program { body, trace, meanings: HashMap::new() };
    let (visible, unplaced, exits) = Default::default();
    let mut generator =
        Generator { rng, program, variables, visible, unplaced, exits, statements_left };
    generator.program.body.stmts = generator.with_labels(7, 0);
    generator.program
}

impl Generator {
    /// A block that no goto outside it enters.
    fn with_labels(&mut self, most: usize, depth: usize) -> Block {
        let labels: Vec<LabelId> = (0..self.rng.usize(0..=most))
            .map(|n| self.program.body.add_label(&format!("l{n}")))
            .collect();
        let outer = (self.visible.len(), std::mem::replace(&mut self.unplaced, labels.clone()));
        self.visible.extend(labels);
        let mut block = self.block(depth);
        for label in std::mem::replace(&mut self.unplaced, outer.1) {
            block.insert(self.rng.usize(0..=block.len()), Stmt::Label(label));
        }
        self.visible.truncate(outer.0);
        block
    }

    fn block(&mut self, depth: usize) -> Block {
        let length = if depth == 0 { self.rng.usize(4..14) } else { self.rng.usize(0..4) };
        (0..length).map(|_| self.stmt(depth + 1)).collect()
    }

    fn leaf(&mut self, shape: impl Fn(TokenStream) -> TokenStream) -> Leaf {
        let number = self.program.meanings.len() as u64;
        let read = self.rng.choice(&self.variables).copied().filter(|_| self.rng.u8(0..3) == 0);
        let (literal, name) = (
            Literal::u64_unsuffixed(number),
            read.map(|local| self.program.body.name(local)).into_iter(),
        );
        let code = shape(quote!(trace.step(#literal #(+ #name)*)?));
        self.program.meanings.insert(code.to_string(), Meaning::Step(number, read));
        let uses = read
            .map(|local| (local, Access::Read))
            .into_iter()
            .chain([(self.program.trace, Access::Mutate)]);
        Leaf { code: Code::primary(code), uses: uses.collect() }
    }

    fn condition(&mut self, depth: usize) -> Condition {
        match self.rng.u8(0..10) {
            0 if depth < 2 => {
                Condition::All(vec![self.condition(depth + 1), self.condition(depth + 1)])
            }
            1 if depth < 2 => {
                Condition::Any(vec![self.condition(depth + 1), self.condition(depth + 1)])
            }
            _ => {
                let Leaf { code, uses } = self.leaf(|step| quote!(#step.is_multiple_of(2)));
                Condition::test(code.clone(), code.prefixed(quote!(!)), uses)
            }
        }
    }

    fn jump(&mut self) -> Stmt {
        let gotos = self.visible.iter().map(|&label| Jump::Goto(label));
        let jumps: Vec<Jump> = gotos.chain(self.exits.iter().copied()).collect();
        match self.rng.u8(0..30) {
            0 => Stmt::Throw(Leaf { code: Code::primary(quote!(Ended::Thrown)), uses: Vec::new() }),
            1 => Stmt::Jump(Jump::Return),
            _ => Stmt::Jump(self.rng.choice(jumps).unwrap_or(Jump::Return)),
        }
    }

    fn stmt(&mut self, depth: usize) -> Stmt {
        self.statements_left = self.statements_left.saturating_sub(1);
        let nests = depth < 5 && self.statements_left > 0;
        let variable = self.variables[self.rng.usize(0..self.variables.len())];
        match self.rng.u8(0..24) {
            0..3 if nests => {
                let arms = (0..self.rng.usize(1..4).min(self.rng.usize(1..4)))
                    .map(|_| (self.condition(0), self.block(depth)))
                    .collect();
                Stmt::If {
                    arms,
                    otherwise: if self.rng.bool() { self.block(depth) } else { Vec::new() },
                }
            }
            3..6 if nests => self.repetition(depth),
            6 if nests => {
                let label = self.program.body.add_label("block");
                Stmt::Block {
                    label,
                    body: self.inside(&[Jump::Break(label)], |this| this.block(depth)),
                }
            }
            7 if nests => {
                let subject = self.leaf(|step| quote!(#step % #CASES));
                let patterns = [quote!(0), quote!(1), quote!(_)]
                    .map(|code| Pattern { code, binds: Vec::new() });
                Stmt::Switch {
                    subject,
                    cases: patterns.map(|pattern| (pattern, self.block(depth))).into(),
                }
            }
            8..12 => Stmt::when(self.condition(0), vec![self.jump()]),
            12 => self.jump(),
            13..16 if !self.unplaced.is_empty() => Stmt::Label(self.unplaced.remove(0)),
            16 => Stmt::Comment(
                self.rng
                    .choice([
                        Comment::Blank,
                        Comment::Line("above".into()),
                        Comment::Beside("beside".into()),
                    ])
                    .unwrap(),
            ),
            17..19 => Stmt::Assign(variable, self.leaf(|step| step)),
            19 => {
                let number = self.program.meanings.len() as u64;
                let name = self.program.body.name(variable);
                let code = quote!(#name += trace.step(#number)?;);
                self.program.meanings.insert(code.to_string(), Meaning::Add(variable, number));
                Stmt::Run(Leaf {
                    code,
                    uses: vec![(variable, Access::Update), (self.program.trace, Access::Mutate)],
                })
            }
            _ => self.plain(),
        }
    }

    fn plain(&mut self) -> Stmt {
        let Leaf { code, uses } = self.leaf(|step| quote!(#step;));
        Stmt::Run(Leaf { code: code.into_token_stream(), uses })
    }

    fn inside(&mut self, exits: &[Jump], build: impl FnOnce(&mut Self) -> Block) -> Block {
        self.exits.extend(exits);
        let block = build(self);
        self.exits.truncate(self.exits.len() - exits.len());
        block
    }

    fn repetition(&mut self, depth: usize) -> Stmt {
        let label = self.program.body.add_label("repeat");
        let head = match self.rng.u8(0..5) {
            0 => Head::Forever,
            1 => Head::For(
                Pattern { code: quote!(_), binds: Vec::new() },
                self.leaf(|step| quote!(0..#step % #CASES)),
            ),
            _ => Head::While(self.condition(0)),
        };
        let body = self.inside(&[Jump::Break(label), Jump::Continue(label)], |this| match head {
            Head::For(..) => this.with_labels(2, depth),
            _ => this.block(depth),
        });
        let step = if self.rng.u8(0..3) == 0 { vec![self.plain()] } else { Vec::new() };
        Stmt::Loop { label, head, body, step }
    }
}
