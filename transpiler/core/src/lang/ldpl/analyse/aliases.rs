//! Parameters are references, and may overlap each other or a global that the sub-procedure uses.
//! Rust's may not. So a call with such an overlap goes to a copy of its sub-procedure, in which the
//! parameter is replaced by the place that it stands for:
//!
//! - `CALL f WITH g`, where `f` uses the global `g`: the copy uses `g` itself.
//! - `CALL f WITH xs xs:i`: the copy takes `xs` and the value of `i`, and indexes for itself.
//!
//! Afterwards no call has an overlap, so a parameter can be a plain value, `&T` or `&mut T`.

use super::Variables;
use super::effects::{Summaries, call_graph};
use super::threads;
use crate::emit::Comment;
use crate::lang::ldpl::tree::*;
use crate::source::{Diagnostic, Span};
use std::collections::HashMap;
use std::mem::take;

/// Recursion that shuffles many overlapping arguments could ask for astronomically many copies.
const MAX_COPIED_STATEMENTS: usize = 200_000;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Root {
    Global(VarId),
    /// Passed whole, in place of the argument at this position.
    Passed(usize, Type),
}

/// For each parameter that the copy replaces: the variable that it aliases, and the path into it.
type Overlap = Vec<Option<(Root, Vec<Container>)>>;

struct Resolver<'a> {
    program: &'a mut Program,
    originals: Vec<Sub>,
    summaries: &'a Summaries,
    shared: &'a Variables,
    copies: HashMap<(SubId, Overlap), SubId>,
    /// The original of every sub-procedure.
    origins: Vec<SubId>,
    copied_statements: usize,
}

/// Gives the sub-procedures to emit: each copy follows its original, which is dropped if no call is
/// left for it and no host may call it.
pub fn resolve(
    program: &mut Program,
    summaries: &Summaries,
    shared: &Variables,
) -> Result<Vec<SubId>, Diagnostic> {
    let (originals, origins) = (program.subs.clone(), program.sub_ids().collect());
    let mut resolver = Resolver {
        program,
        originals,
        summaries,
        shared,
        copies: HashMap::new(),
        origins,
        copied_statements: 0,
    };
    let mut next = 0;
    while let Some(sub) = resolver.program.subs.get_mut(next) {
        let mut body = take(&mut sub.body);
        resolver.block(&mut body)?;
        resolver.program.subs[next].body = body;
        next += 1;
    }
    let Resolver { origins, originals, .. } = resolver;
    let mut is_root = vec![true; originals.len()];
    origins[originals.len()..].iter().for_each(|origin| is_root[origin.0] = false);
    let roots = (0..originals.len())
        .filter(|&id| is_root[id])
        .map(SubId)
        .chain(threads::started(program))
        .chain(program.entries());
    let mut kept: Vec<SubId> = call_graph(program).reachable_from(roots).into_iter().collect();
    kept.sort_by_key(|&id| (id == SubId::MAIN, origins[id.0], id));
    Ok(kept)
}

impl Resolver<'_> {
    fn block(&mut self, block: &mut Block) -> Result<(), Diagnostic> {
        for mut stmt in take(block) {
            stmt.blocks_mut().into_iter().try_for_each(|inner| self.block(inner))?;
            if let Kind::Call { sub, arguments } = &mut stmt.kind {
                let overlap = self.overlap(*sub, arguments);
                if overlap.iter().any(Option::is_some) {
                    *sub = self.copy(*sub, &overlap, arguments, stmt.span)?;
                    let touched = self.rewrite_arguments(&overlap, arguments);
                    block.extend(
                        touched
                            .into_iter()
                            .map(|place| Stmt { span: stmt.span, kind: Kind::Touch(place) }),
                    );
                }
            }
            block.push(stmt);
        }
        Ok(())
    }

    fn overlap(&self, sub: SubId, arguments: &[Expr]) -> Overlap {
        let parameters = &self.originals[sub.0].parameters;
        let effects = self.summaries.of_sub(sub);
        let mut by_variable: HashMap<VarId, Vec<(usize, &Place)>> = HashMap::new();
        for (position, argument) in arguments.iter().enumerate() {
            if let Expr::Place(place) = argument {
                by_variable.entry(place.variable).or_default().push((position, place));
            }
        }
        let mut overlap = vec![None; arguments.len()];
        for (variable, group) in by_variable {
            let borrowed = group.iter().filter(|(at, _)| {
                !self.summaries.only_reads_scalar(self.program, sub, parameters[*at])
            });
            let borrowed: Vec<&Place> = borrowed.map(|(_, place)| *place).collect();
            let written =
                group.iter().any(|(at, _)| self.summaries.writes_parameter(sub, parameters[*at]));
            let clashes_with_callee = self.shared.contains(variable)
                || effects.written.contains(variable)
                || (effects.touched.contains(variable) && !borrowed.is_empty());
            let clash_with_each_other = (written && group.len() > 1)
                || (borrowed.len() > 1 && borrowed.iter().any(|place| place.creates_keys()));
            let root = match (clashes_with_callee, clash_with_each_other) {
                (true, _) => Root::Global(variable),
                (_, true) => Root::Passed(group[0].0, self.program.variable(variable).ty.clone()),
                _ => continue,
            };
            for (position, place) in group {
                overlap[position] =
                    Some((root.clone(), place.path.iter().map(|step| step.0).collect()));
            }
        }
        overlap
    }

    /// Gives the elements that are no longer passed, which must still exist at the call.
    fn rewrite_arguments(&self, overlap: &Overlap, arguments: &mut Vec<Expr>) -> Vec<Place> {
        let mut elements = Vec::new();
        for (position, (argument, binding)) in take(arguments).into_iter().zip(overlap).enumerate()
        {
            match (argument, binding) {
                (Expr::Place(place), Some((root, _))) => {
                    if matches!(root, Root::Passed(first, _) if *first == position) {
                        arguments.push(Expr::Place(self.program.place(place.variable)));
                    }
                    arguments.extend(place.path.iter().map(|(container, index)| {
                        index.clone().converted(index_type(*container).scalar)
                    }));
                    elements.extend((!place.path.is_empty()).then_some(place));
                }
                (argument, _) => arguments.push(argument),
            }
        }
        elements
    }

    fn copy(
        &mut self,
        original: SubId,
        overlap: &Overlap,
        arguments: &[Expr],
        call: Span,
    ) -> Result<SubId, Diagnostic> {
        if let Some(&copy) = self.copies.get(&(original, overlap.clone())) {
            return Ok(copy);
        }
        let mut sub = self.originals[original.0].clone();
        let places = self.replace_parameters(&mut sub, overlap, arguments);
        walk_mut(&mut sub.body, &mut |stmt| {
            self.copied_statements += 1;
            stmt.places_mut(&mut |place, _| {
                if let Some(bound) = places.get(&place.variable) {
                    place.variable = bound.variable;
                    place.path.splice(0..0, bound.path.iter().cloned());
                }
            });
        });
        if self.copied_statements > MAX_COPIED_STATEMENTS {
            let name = &self.originals[original.0].name;
            let fault = Diagnostic::error(
                call,
                format!("`{name}` is called with overlapping arguments in too many ways"),
            );
            return Err(fault.hint("copy an argument into a variable of its own before the call"));
        }
        let copy = SubId(self.program.subs.len());
        self.program.subs.push(sub);
        self.origins.push(original);
        self.copies.insert((original, overlap.clone()), copy);
        Ok(copy)
    }

    /// Gives `sub` its new name and signature, and returns the place of each parameter that is gone.
    fn replace_parameters(
        &mut self,
        sub: &mut Sub,
        overlap: &Overlap,
        arguments: &[Expr],
    ) -> HashMap<VarId, Place> {
        let mut places = HashMap::new();
        let mut passed = HashMap::new();
        let (mut roots, mut notes) = (Vec::new(), Vec::new());
        for ((parameter, binding), argument) in
            take(&mut sub.parameters).into_iter().zip(overlap).zip(arguments)
        {
            let (Some((root, path)), Expr::Place(given)) = (binding, argument) else {
                sub.parameters.push(parameter);
                continue;
            };
            let name = self.program.variable(parameter).name.clone();
            let variable = match root {
                Root::Global(global) => *global,
                Root::Passed(first, ty) => *passed.entry(*first).or_insert_with(|| {
                    let whole = if path.is_empty() {
                        name.clone()
                    } else {
                        self.program.variable(given.variable).name.clone()
                    };
                    sub.parameters.push(self.program.add_variable(
                        whole,
                        ty.clone(),
                        Scope::Parameter,
                    ));
                    sub.parameters[sub.parameters.len() - 1]
                }),
            };
            let mut place = self.program.place(variable);
            for &container in path {
                let role = if container == Container::List { "index" } else { "key" };
                let index = self.program.add_variable(
                    format!("{name} {role}"),
                    index_type(container),
                    Scope::Parameter,
                );
                sub.parameters.push(index);
                place.path.push((container, Expr::Place(self.program.place(index))));
            }
            places.insert(parameter, place);
            let root_name = &self.program.variable(variable).name;
            if name != *root_name || !path.is_empty() || matches!(root, Root::Global(_)) {
                notes.push(format!(
                    "`{name}` is {}`{root_name}`",
                    if path.is_empty() { "" } else { "in " }
                ));
            }
            if matches!(root, Root::Global(_)) && !roots.contains(root_name) {
                roots.push(root_name.clone());
            }
        }
        let first_line = sub
            .trivia
            .iter()
            .position(|comment| matches!(comment, Comment::Beside(_)))
            .unwrap_or(sub.trivia.len());
        sub.trivia.insert(
            first_line,
            Comment::Line(format!("`{}`, for calls where {}.", sub.name, notes.join(" and "))),
        );
        sub.name += &if roots.is_empty() {
            " aliased".to_owned()
        } else {
            format!(" with {}", roots.join(" "))
        };
        places
    }
}

fn index_type(container: Container) -> Type {
    if container == Container::List { Type::NUMBER } else { Type::TEXT }
}
