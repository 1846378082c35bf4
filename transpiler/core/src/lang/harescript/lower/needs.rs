//! Finds what a program uses, by lowering it from its main code outwards.

use super::{Context, descriptors, function};
use crate::emit::Comments;
use crate::lang::harescript::tree::*;
use crate::mir::CallGraph;
use crate::source::Diagnostic;
use proc_macro2::TokenStream;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The members that the runtime calls by name.
const CALLED_BY_RUNTIME: [&str; 6] = ["NEXT", "SENDRETURN", "SENDTHROW", "THEN", "TOJSON", "^"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Function(FunctionId),
    /// The static for a pointer.
    Pointer(FunctionId),
    /// What an object type needs to call a method.
    Method(FunctionId),
    Class(ClassId),
    Item(VariableId),
    Slot(ClassId, usize),
    /// A cargo feature of the runtime.
    Feature(&'static str),
    /// One of the program's `unavailable` things.
    Unavailable(usize),
}

/// A piece of Rust, and what it refers to.
#[derive(Default)]
pub struct Piece {
    pub code: TokenStream,
    pub needs: BTreeSet<Need>,
    /// The members that it may use, in upper case.
    pub names: HashSet<String>,
    /// Whether it reaches a member by a name that it works out.
    pub computes_names: bool,
    /// Whether the runtime may call any of the script's functions for it.
    pub has_dynamic_calls: bool,
    /// Leaving aside the functions that it calls directly.
    pub effects: Effects,
}

impl Piece {
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.needs
            .iter()
            .filter_map(|need| if let Need::Function(id) = need { Some(*id) } else { None })
    }
}

#[derive(Default)]
pub struct Lowered {
    pub pieces: BTreeMap<Need, Piece>,
    pub faults: Vec<Diagnostic>,
    names: HashSet<String>,
    computes_names: bool,
}

pub fn lower_all(cx: &Context, comments: &mut Comments) -> Lowered {
    let mut all =
        Lowered { names: CALLED_BY_RUNTIME.map(String::from).into(), ..Lowered::default() };
    let public =
        cx.program.public.iter().filter(|&&id| cx.has_host() && cx.program[id].file.is_some());
    let mut pending: Vec<Need> =
        public.chain([&cx.program.main]).map(|&id| Need::Function(id)).collect();
    while !pending.is_empty() {
        while let Some(need) = pending.pop() {
            if !all.pieces.contains_key(&need) {
                let piece = all.lower(cx, need, comments);
                pending.extend(&piece.needs);
                all.names.extend(piece.names.iter().cloned());
                all.computes_names |= piece.computes_names;
                all.pieces.insert(need, piece);
            }
        }
        pending = all.methods(cx.program);
    }
    all
}

impl Lowered {
    fn lower(&mut self, cx: &Context, need: Need, comments: &mut Comments) -> Piece {
        match need {
            Need::Function(id) => match &cx.program[id] {
                function @ Function { faults, .. } if function.is_refused() => {
                    self.faults.extend(faults.iter().cloned());
                    Piece::default()
                }
                _ => function::function(cx, id, comments),
            },
            Need::Pointer(id) | Need::Method(id) => descriptors::function(cx, id, comments),
            _ => Piece::default(),
        }
    }

    /// Whether an object type must have the member.
    pub fn has(&self, member: &Member) -> bool {
        self.computes_names
            || matches!(member.kind, MemberKind::Variable(_))
            || self.names.contains(&member.key)
    }

    pub fn classes(&self) -> impl Iterator<Item = ClassId> {
        self.pieces
            .keys()
            .filter_map(|need| if let Need::Class(id) = need { Some(*id) } else { None })
    }

    /// Adds the calls that depend on which object types are used. Their methods are all here.
    pub fn add_dispatches(&mut self, cx: &Context) {
        for (need, piece) in &mut self.pieces {
            if let &Need::Function(id) = need
                && let Code::Dispatch { .. } = cx.program[id].code
            {
                *piece = function::function(cx, id, &mut Comments::discarding());
            }
        }
    }

    /// The methods that are needed, and are not lowered yet.
    fn methods(&mut self, program: &Program) -> Vec<Need> {
        let classes = self.classes().map(|id| &program[id]);
        let members: Vec<&Member> =
            classes.filter(|class| !class.is_native).flat_map(|class| &class.members).collect();
        let mut known = 0;
        while std::mem::replace(&mut known, self.names.len()) < self.names.len() {
            for member in &members {
                if let (MemberKind::Property(accessors), true) = (&member.kind, self.has(member)) {
                    self.names.extend(accessors.clone());
                }
            }
        }
        let method = |member: &Member| {
            if let MemberKind::Method(id) = member.kind { Some(Need::Method(id)) } else { None }
        };
        members
            .into_iter()
            .filter(|member| self.has(member))
            .filter_map(method)
            .filter(|need| !self.pieces.contains_key(need))
            .collect()
    }

    /// What each function can do, and which of them can call themselves directly or by way of others.
    pub fn effects(&self, program: &Program) -> (Vec<Effects>, HashSet<FunctionId>) {
        let functions = || (0..program.functions.len()).map(FunctionId);
        let piece = |id| self.pieces.get(&Need::Function(id));
        // A generator's body runs only later, and an ASYNC function's exceptions go to its promise.
        let callees = |id: FunctionId| {
            let runs_now = matches!(program[id].style, Style::Plain | Style::Async);
            piece(id).filter(|_| runs_now).into_iter().flat_map(Piece::callees).collect()
        };
        let calls = CallGraph::new(functions().map(callees));
        let recursive = HashSet::from_iter(functions().filter(|&id| calls.is_recursive(id)));
        let effects = calls.solve(|id, known: &[Effects]| match program[id].style {
            Style::Plain => {
                let own = piece(id).map(|piece| piece.effects).unwrap_or_default();
                let own = if recursive.contains(&id) { own | Effects::FAILS } else { own };
                calls.callees(id).iter().fold(own, |all, callee| all | known[callee.0])
            }
            Style::Async => Effects::FAILS,
            Style::Generator | Style::AsyncGenerator => Effects::NONE,
        });
        (effects, recursive)
    }
}
