//! The tree that front ends build and the passes rewrite.

mod walks;

pub(crate) use walks::*;

use crate::emit::{Case, Code, Comment, Names};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub(super) usize);

/// Names a `Label`, a `Loop` or a `Block`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LabelId(pub(super) usize);

#[derive(Clone)]
pub struct Body {
    pub stmts: Block,
    /// Whether the function returns a `Result`.
    pub fallible: bool,
    /// The namespace of the locals, which the passes add to.
    pub names: Names,
    /// Whether the statements are only a part of their function, so that their end is not its end.
    pub inline: bool,
    /// The `Scoped` locals that the signature declares.
    pub parameters: Vec<LocalId>,
    /// The types of those that a state machine may declare again.
    pub parameter_types: BTreeMap<LocalId, TokenStream>,
    /// The `Scoped` locals that are given number literals. Each is `Copy`, and would be an `i32` in
    /// an arm of a state machine that no state carries it to.
    pub numeric: HashSet<LocalId>,
    pub(super) locals: Vec<Local>,
    pub(super) labels: Vec<String>,
    /// The locals that are inside a machine whose states carry variables.
    pub(super) carried: HashSet<LocalId>,
    /// The blocks that a handler follows.
    pub(super) attempts: HashSet<LabelId>,
    /// The caught errors that a state machine may separate from their handlers, with their types.
    pub(super) in_transit: BTreeMap<LocalId, TokenStream>,
}

#[derive(Clone)]
pub struct Local {
    pub name: Ident,
    pub kind: LocalKind,
}

#[derive(Clone)]
pub enum LocalKind {
    /// Declared elsewhere: by the signature, by a pattern, or outside the function.
    Given,
    /// Lives as long as the function, and has no drop that matters, so it may be declared wherever
    /// reads best. It holds `start` until it is assigned; without one, it is assigned before use.
    Variable { ty: Option<TokenStream>, start: Option<Code> },
    /// Bound by a pattern, and dropped where its block is left. If the body has labels or yields,
    /// no other local has its name. `droppable` is false if it is known to have no drop.
    Scoped { mutable: bool, droppable: bool },
}

impl Default for Body {
    fn default() -> Body {
        Body {
            stmts: Vec::new(),
            fallible: false,
            names: Names::new(Case::Snake, &[]),
            inline: false,
            parameters: Vec::new(),
            parameter_types: BTreeMap::new(),
            numeric: HashSet::new(),
            locals: Vec::new(),
            labels: Vec::new(),
            carried: HashSet::new(),
            attempts: HashSet::new(),
            in_transit: BTreeMap::new(),
        }
    }
}

impl Body {
    /// `name` comes from `self.names`.
    pub fn add_local(&mut self, name: Ident, kind: LocalKind) -> LocalId {
        self.locals.push(Local { name, kind });
        LocalId(self.locals.len() - 1)
    }

    pub fn name(&self, local: LocalId) -> &Ident {
        &self.locals[local.0].name
    }

    pub(crate) fn kind(&self, local: LocalId) -> &LocalKind {
        &self.locals[local.0].kind
    }

    pub(crate) fn kind_mut(&mut self, local: LocalId) -> &mut LocalKind {
        &mut self.locals[local.0].kind
    }

    /// A variable for a `Catch`.
    pub fn add_caught(&mut self) -> LocalId {
        self.add_named("caught", LocalKind::Variable { ty: None, start: None }).0
    }

    pub(super) fn add_named(&mut self, name: &str, kind: LocalKind) -> (LocalId, Ident) {
        let name = self.names.claim(name);
        (self.add_local(name.clone(), kind), name)
    }

    pub(super) fn is_droppable(&self, local: LocalId) -> bool {
        matches!(self.locals[local.0].kind, LocalKind::Scoped { droppable: true, .. })
    }

    /// The pattern that binds just this local.
    pub(crate) fn binding(&self, local: LocalId) -> Pattern {
        let Local { name, kind } = &self.locals[local.0];
        let mutable = matches!(kind, LocalKind::Scoped { mutable: true, .. }).then(|| quote!(mut));
        Pattern { code: quote!(#mutable #name), binds: vec![local] }
    }

    pub fn rename_label(&mut self, label: LabelId, name: &str) {
        name.clone_into(&mut self.labels[label.0]);
    }

    /// `name` is the script's, or says what the place is. It is shown only if it is needed.
    pub fn add_label(&mut self, name: &str) -> LabelId {
        self.labels.push(name.to_owned());
        LabelId(self.labels.len() - 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Used by value, which moves it unless it is `Copy`.
    Move,
    /// Lent mutably.
    Mutate,
    /// The target of `+=` or its like.
    Update,
    /// The target of `=`.
    Assign,
}

pub type Uses = Vec<(LocalId, Access)>;

/// Finished Rust, with what it does to the locals. It jumps nowhere, but may leave with `?`.
#[derive(Clone, Debug)]
pub struct Leaf<T = Code> {
    pub code: T,
    pub uses: Uses,
}

impl<T> Leaf<T> {
    pub fn plain(code: T) -> Leaf<T> {
        Leaf { code, uses: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// `is_negated` says that this is the opposite of what the script tests.
    Test {
        holds: Code,
        fails: Code,
        uses: Uses,
        is_negated: bool,
    },
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub code: TokenStream,
    pub binds: Vec<LocalId>,
}

impl Pattern {
    /// One that binds no local.
    pub(crate) fn plain(code: TokenStream) -> Pattern {
        Pattern { code, binds: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub enum Head {
    Forever,
    While(Condition),
    For(Pattern, Leaf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Jump {
    Goto(LabelId),
    /// Leaves a `Loop` or a `Block`.
    Break(LabelId),
    /// Goes to a loop's step, and then to its head.
    Continue(LabelId),
    Return,
}

pub type Block = Vec<Stmt>;

#[derive(Clone, Debug)]
pub enum Stmt {
    Comment(Comment),
    /// Whole Rust statements.
    Run(Leaf<TokenStream>),
    Assign(LocalId, Leaf),
    /// Placed by the `locals` pass.
    Let {
        local: LocalId,
        mutable: bool,
        value: Option<Code>,
    },
    /// A whole `else if` chain, so that its length is not depth.
    If {
        arms: Vec<(Condition, Block)>,
        otherwise: Block,
    },
    /// The cases cover every value, and none runs on into the next: that is a `Goto`.
    Switch {
        subject: Leaf,
        cases: Vec<(Pattern, Block)>,
    },
    Loop {
        label: LabelId,
        head: Head,
        body: Block,
        step: Block,
    },
    Block {
        label: LabelId,
        body: Block,
    },
    Label(LabelId),
    Jump(Jump),
    /// Sends an error to the innermost `Try`, or else returns it.
    Throw(Leaf),
    /// Returns an error, past every `Try`.
    Abort(Leaf),
    /// A call in the body that can throw is `checked`, since a `?` would leave the function.
    Try {
        body: Block,
        handler: Box<Handler>,
    },
    /// Returns a value, which is already wrapped in `Ok` if it must be.
    Return(Leaf),
    /// A call that does not return.
    Diverge(Leaf),
    /// A `let` of the script's own. It stands directly in a `Scope`, or in the function's own block.
    Declare {
        pattern: Pattern,
        ty: Option<TokenStream>,
        value: Option<Leaf>,
    },
    Scope(Block),
    /// A statement with no blocks, whose `checked` calls run `escape` when they fail. That never
    /// completes.
    Escaping {
        inner: Box<Stmt>,
        escape: Block,
    },
    /// No goto enters it.
    Finally {
        guard: Box<Guard>,
        body: Block,
    },
    Yield(Leaf),
}

#[derive(Clone, Debug)]
pub enum Handler {
    Catch(Catch),
    Cleanup(Cleanup),
}

#[derive(Clone, Debug)]
pub struct Catch {
    /// The variable that gets the error. With none, the value of a `Throw` is not evaluated.
    pub error: Option<LocalId>,
    pub block: Block,
}

/// A `finally` that is run explicitly and not by a drop, so that it can throw, jump or yield. A
/// `Return` in the statements that it follows has its bare value, and no `Goto` leaves them.
#[derive(Clone, Debug)]
pub struct Cleanup {
    /// Of the runtime's `enum Exit { End, Break, Continue, Return(T), Fail(E) }`.
    pub exit: LocalId,
    /// Runs before the block, if an error can be the exit.
    pub on_error: Block,
    pub block: Block,
    /// The value of `exit`, after the block.
    pub taken: Leaf,
    /// Returns the Rust variable `returned`.
    pub on_return: Block,
}

/// A value whose drop runs a block. It holds what that block shares with the guarded statements,
/// and lends it back to them.
#[derive(Clone, Debug)]
pub struct Guard {
    pub name: Ident,
    /// The path of the runtime's guard type.
    pub ty: TokenStream,
    pub shares: Vec<Share>,
    /// From `closure`. Its uses include those of the shares.
    pub block: Leaf<TokenStream>,
}

impl Guard {
    /// The form in which the guard holds its shares.
    pub(super) fn tuple(parts: impl Iterator<Item = TokenStream>) -> TokenStream {
        let mut parts: Vec<TokenStream> = parts.collect();
        if parts.len() == 1 { parts.remove(0) } else { quote!((#(#parts),*)) }
    }
}

#[derive(Clone, Debug)]
pub struct Share {
    /// What the guard is given.
    pub value: TokenStream,
    /// The variable, if the guard takes it and does not just borrow it.
    pub owned: Option<LocalId>,
    pub in_block: TokenStream,
    /// A `Given` local, which is a mutable reference to the variable.
    pub in_body: LocalId,
}

impl Condition {
    /// Only the front end knows the best way to say the opposite, so it gives both.
    pub fn test(holds: Code, fails: Code, uses: Uses) -> Condition {
        Condition::Test { holds, fails, uses, is_negated: false }
    }

    pub(super) fn negated(self) -> Condition {
        let each = |parts: Vec<Condition>| parts.into_iter().map(Condition::negated).collect();
        match self {
            Condition::Test { holds, fails, uses, is_negated } => {
                Condition::Test { holds: fails, fails: holds, uses, is_negated: !is_negated }
            }
            Condition::All(parts) => Condition::Any(each(parts)),
            Condition::Any(parts) => Condition::All(each(parts)),
        }
    }

    pub(super) fn uses(&self) -> Uses {
        match self {
            Condition::Test { uses, .. } => uses.clone(),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().flat_map(Condition::uses).collect()
            }
        }
    }
}

impl Stmt {
    /// An `if` with no `else`.
    pub fn when(condition: Condition, then: Block) -> Stmt {
        Stmt::If { arms: vec![(condition, then)], otherwise: Vec::new() }
    }

    pub fn unless(condition: Condition, then: Block) -> Stmt {
        Stmt::when(condition.negated(), then)
    }

    pub fn catching(body: Block, error: Option<LocalId>, block: Block) -> Stmt {
        Stmt::Try { body, handler: Handler::Catch(Catch { error, block }).into() }
    }

    /// This statement, whose `checked` calls throw the error that they have named.
    pub fn throwing(self, error: &Ident) -> Stmt {
        let escape = vec![Stmt::Throw(Leaf::plain(Code::primary(error)))];
        Stmt::Escaping { inner: self.into(), escape }
    }

    pub(crate) fn forever(label: LabelId, body: Block) -> Stmt {
        Stmt::Loop { label, head: Head::Forever, body, step: Vec::new() }
    }
}
