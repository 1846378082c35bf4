//! Questions about statements, and walks over them.

use super::*;
use quote::ToTokens;

impl Stmt {
    /// The locals that the statement declares for the rest of its block.
    pub fn declares(&self) -> &[LocalId] {
        match self {
            Stmt::Declare { pattern, .. } => &pattern.binds,
            Stmt::Escaping { inner, .. } => inner.declares(),
            _ => &[],
        }
    }

    /// The locals, declared earlier, to which a statement with no branches gives a new value.
    pub(in crate::flow) fn assigns(&self) -> Vec<LocalId> {
        match self {
            Stmt::Run(Leaf { uses, .. }) => {
                uses.iter().filter(|used| used.1 == Access::Assign).map(|used| used.0).collect()
            }
            Stmt::Assign(local, _) => vec![*local],
            Stmt::Escaping { inner, .. } => inner.assigns(),
            _ => Vec::new(),
        }
    }

    /// The locals that the statement binds in one of its `blocks`.
    pub(in crate::flow) fn binds_in(&self, block: usize) -> &[LocalId] {
        match self {
            Stmt::Switch { cases, .. } => &cases[block].0.binds,
            Stmt::Loop { head: Head::For(pattern, _), .. } if block == 0 => &pattern.binds,
            _ => &[],
        }
    }

    /// The statement inside an `Escaping`, or else this one.
    pub(crate) fn unwrapped(&self) -> &Stmt {
        if let Stmt::Escaping { inner, .. } = self { inner } else { self }
    }

    /// What a jump to this statement names.
    pub(in crate::flow) fn label(&self) -> Option<LabelId> {
        match self {
            Stmt::Label(label) | Stmt::Loop { label, .. } | Stmt::Block { label, .. } => {
                Some(*label)
            }
            _ => None,
        }
    }

    /// Visits the Rust of its leaves, but not those in its blocks.
    pub(crate) fn own_code(&self, visit: &mut impl FnMut(TokenStream)) {
        let of_test = |test| crate::flow::print::condition(test).into_token_stream();
        match self.unwrapped() {
            Stmt::Run(leaf) => visit(leaf.code.clone()),
            Stmt::If { arms, .. } => arms.iter().for_each(|arm| visit(of_test(&arm.0))),
            Stmt::Loop { head: Head::While(test), .. } => visit(of_test(test)),
            Stmt::Assign(_, leaf)
            | Stmt::Switch { subject: leaf, .. }
            | Stmt::Loop { head: Head::For(_, leaf), .. }
            | Stmt::Throw(leaf)
            | Stmt::Abort(leaf)
            | Stmt::Return(leaf)
            | Stmt::Diverge(leaf)
            | Stmt::Declare { value: Some(leaf), .. }
            | Stmt::Yield(leaf) => visit(leaf.code.to_token_stream()),
            _ => {}
        }
    }

    pub(in crate::flow) fn has_label(&self) -> bool {
        self.any(&mut |stmt| matches!(stmt, Stmt::Label(_)))
    }

    pub(crate) fn is_code(&self) -> bool {
        !matches!(self, Stmt::Comment(_))
    }

    /// The blocks directly inside, in order.
    pub(crate) fn blocks(&self) -> Vec<&Block> {
        match self {
            Stmt::If { arms, otherwise } => {
                arms.iter().map(|arm| &arm.1).chain([otherwise]).collect()
            }
            Stmt::Switch { cases, .. } => cases.iter().map(|case| &case.1).collect(),
            Stmt::Loop { body, step, .. } => vec![body, step],
            Stmt::Try { body, handler } => match &**handler {
                Handler::Catch(Catch { block, .. }) => vec![body, block],
                Handler::Cleanup(Cleanup { on_error, block, on_return, .. }) => {
                    vec![body, on_error, block, on_return]
                }
            },
            Stmt::Block { body, .. }
            | Stmt::Scope(body)
            | Stmt::Finally { body, .. }
            | Stmt::Escaping { escape: body, .. } => vec![body],
            _ => Vec::new(),
        }
    }

    pub(crate) fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Stmt::If { arms, otherwise } => {
                arms.iter_mut().map(|arm| &mut arm.1).chain([otherwise]).collect()
            }
            Stmt::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.1).collect(),
            Stmt::Loop { body, step, .. } => vec![body, step],
            Stmt::Try { body, handler } => match &mut **handler {
                Handler::Catch(Catch { block, .. }) => vec![body, block],
                Handler::Cleanup(Cleanup { on_error, block, on_return, .. }) => {
                    vec![body, on_error, block, on_return]
                }
            },
            Stmt::Block { body, .. }
            | Stmt::Scope(body)
            | Stmt::Finally { body, .. }
            | Stmt::Escaping { escape: body, .. } => vec![body],
            _ => Vec::new(),
        }
    }

    /// Whether this statement or one inside it passes a test.
    pub(crate) fn any(&self, test: &mut impl FnMut(&Stmt) -> bool) -> bool {
        test(self) || self.blocks().into_iter().flatten().any(|inner| inner.any(test))
    }

    pub(in crate::flow) fn has(&self, jump: Jump) -> bool {
        self.any(&mut |stmt| matches!(stmt, Stmt::Jump(found) if *found == jump))
    }

    /// Whether control can go on to the next statement. No unreachable code may be inside.
    pub(in crate::flow) fn completes(&self) -> bool {
        match self {
            Stmt::Jump(_)
            | Stmt::Throw(_)
            | Stmt::Abort(_)
            | Stmt::Return(_)
            | Stmt::Diverge(_) => false,
            Stmt::Try { body, handler } => match &**handler {
                Handler::Catch(catch) => completes(body) || completes(&catch.block),
                Handler::Cleanup(cleanup) => completes(body) && completes(&cleanup.block),
            },
            Stmt::Scope(body) | Stmt::Finally { body, .. } => completes(body),
            Stmt::Escaping { inner, .. } => inner.completes(),
            Stmt::If { .. } | Stmt::Switch { .. } => {
                self.blocks().into_iter().any(|b| completes(b))
            }
            Stmt::Loop { label, head: Head::Forever, .. } => self.has(Jump::Break(*label)),
            Stmt::Block { label, body } => completes(body) || self.has(Jump::Break(*label)),
            _ => true,
        }
    }
}

pub(in crate::flow) fn last_code(block: &[Stmt]) -> Option<usize> {
    block.iter().rposition(Stmt::is_code)
}

pub(in crate::flow) fn has_code(block: &[Stmt]) -> bool {
    last_code(block).is_some()
}

/// The one statement of a block that has only one, comments aside.
pub(in crate::flow) fn only_code(block: &[Stmt]) -> Option<&Stmt> {
    let mut code = block.iter().filter(|stmt| stmt.is_code());
    code.next().filter(|_| code.next().is_none())
}

pub(in crate::flow) fn completes(block: &[Stmt]) -> bool {
    last_code(block).is_none_or(|last| block[last].completes())
}

/// Visits each statement before those inside it.
pub(crate) fn walk<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.blocks().into_iter().for_each(|inner| walk(inner, visit));
    }
}

/// The locals that the statements declare, or bind in patterns.
pub(crate) fn bound_in(block: &[Stmt]) -> HashSet<LocalId> {
    let mut bound = HashSet::new();
    walk(block, &mut |stmt| {
        bound.extend(stmt.declares());
        bound.extend((0..stmt.blocks().len()).flat_map(|block| stmt.binds_in(block)));
    });
    bound
}

/// Replaces each jump for which `replacement` gives statements.
pub(in crate::flow) fn replace_jumps(
    block: &mut Block,
    replacement: &mut impl FnMut(Jump) -> Option<Block>,
) {
    for mut stmt in std::mem::take(block) {
        if let Stmt::Jump(jump) = stmt
            && let Some(stmts) = replacement(jump)
        {
            block.extend(stmts);
        } else {
            stmt.blocks_mut().into_iter().for_each(|inner| replace_jumps(inner, replacement));
            block.push(stmt);
        }
    }
}

/// How many braces deep the Rust goes.
pub(in crate::flow) fn depth(block: &[Stmt]) -> usize {
    let of = |stmt: &Stmt| {
        let braces = match stmt {
            Stmt::Switch { .. } => 2,
            Stmt::Scope(_) if block.last().is_some_and(|last| std::ptr::eq(last, stmt)) => 0,
            _ => 1,
        };
        stmt.blocks().into_iter().map(|inner| braces + depth(inner)).max()
    };
    block.iter().filter_map(of).max().unwrap_or(0)
}
