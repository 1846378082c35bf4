//! Matches as Squirrel does, which is without backtracking: a repetition ends as soon as the one
//! node after it would match, and the first alternative that matches is final.

use super::pattern::{Id, Kind, Pattern};
use crate::squirrel::errors::Result;
use crate::squirrel::library::numerals::is_space;
use crate::squirrel::vm::Vm;
use crate::stack;
use std::ops::Range;

/// Where a match ends, if there is one.
type End = Result<Option<usize>>;

pub(super) struct Matcher<'a> {
    vm: &'a Vm,
    pattern: &'a Pattern,
    /// It ends at its first zero byte. Finding that first would make a series of searches quadratic.
    text: &'a [u8],
    pub groups: Vec<Range<usize>>,
    /// Groups capture strictly in turn, so one that is skipped keeps all later ones from capturing.
    next_group: usize,
    floor: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(vm: &'a Vm, pattern: &'a Pattern, text: &'a [u8]) -> Matcher<'a> {
        Matcher {
            vm,
            pattern,
            text,
            groups: vec![0..0; pattern.groups],
            next_group: 0,
            floor: stack::floor(),
        }
    }

    pub fn end_of_match_at(&mut self, at: usize) -> End {
        self.next_group = 0;
        self.node(self.pattern.root, at, None)
    }

    /// `after` is what follows the node, here or outside its group.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn node(&mut self, id: Id, at: usize, after: Option<Id>) -> End {
        match &self.pattern.nodes[id].kind {
            Kind::Byte(set) => Ok(self
                .text
                .get(at)
                .filter(|&&byte| set.contains(byte) && byte != 0)
                .map(|_| at + 1)),
            _ => self.compound(id, at, after),
        }
    }

    #[inline(never)]
    fn compound(&mut self, id: Id, at: usize, after: Option<Id>) -> End {
        if stack::position() < self.floor {
            return self.vm.fail("stack overflow");
        }
        let node = &self.pattern.nodes[id];
        match node.kind {
            Kind::Byte(_) => self.node(id, at, after),
            Kind::Start => Ok((at == 0).then_some(at)),
            Kind::End => Ok(self.is_end(at).then_some(at)),
            Kind::Boundary(wanted) => Ok((self.is_boundary(at) == wanted).then_some(at)),
            Kind::Balanced(open, close) => Ok(self.balanced(open, close, at)),
            Kind::Repeat { body, least, most } => {
                self.repeat(body, least..most, at, node.next, after)
            }
            Kind::Group { first, number } => self.group(first, number, at, after),
            Kind::Either(ref alternatives) => {
                for &first in alternatives {
                    if let Some(end) = self.sequence(first, at, |_| None)? {
                        return Ok(Some(end));
                    }
                }
                Ok(None)
            }
        }
    }

    /// `after` says what each node is to see behind it, given the next in the sequence.
    fn sequence(
        &mut self,
        first: Id,
        mut at: usize,
        after: impl Fn(Option<Id>) -> Option<Id>,
    ) -> End {
        let mut next = Some(first);
        while let Some(id) = next {
            next = self.pattern.nodes[id].next;
            let Some(end) = self.node(id, at, after(next))? else { return Ok(None) };
            at = end;
        }
        Ok(Some(at))
    }

    fn group(&mut self, first: Id, number: Option<usize>, at: usize, after: Option<Id>) -> End {
        let capturing = number.filter(|&number| number == self.next_group);
        self.next_group += usize::from(capturing.is_some());
        let next_group = self.next_group;
        let end = self.sequence(first, at, |next| next.or(after))?;
        if end.is_some() {
            self.next_group = next_group;
        }
        if let Some(number) = capturing {
            self.groups[number] = end.map_or(0..0, |end| at..end);
        }
        Ok(end)
    }

    fn repeat(
        &mut self,
        body: Id,
        counts: Range<u32>,
        mut at: usize,
        next: Option<Id>,
        after: Option<Id>,
    ) -> End {
        let (nodes, follower) = (&self.pattern.nodes, next.or(after));
        // A follower that can match nothing would end every repetition at once.
        let stopper =
            follower.filter(|&id| !matches!(nodes[id].kind, Kind::Repeat { least: 0, .. }));
        let beyond = stopper.and_then(|id| nodes[id].next.or_else(|| nodes[after?].next));
        let mut count = 0;
        while count < counts.end {
            let Some(end) = self.node(body, at, follower)? else { break };
            (at, count) = (end, count + 1);
            let can_stop = match stopper {
                Some(stopper) => self.node(stopper, at, beyond)?.is_some(),
                None => false,
            };
            if (can_stop && count >= counts.start) || self.is_end(at) {
                break;
            }
        }
        Ok((count >= counts.start).then_some(at))
    }

    /// It is a change between space and anything else, seen from the byte before the change.
    fn is_boundary(&self, at: usize) -> bool {
        let is_space = |at: usize| self.text.get(at).is_some_and(|&byte| is_space(byte));
        (at == 0 && !is_space(at))
            || (self.is_end(at) && !is_space(at.wrapping_sub(1)))
            || (!self.is_end(at) && is_space(at) != is_space(at + 1))
    }

    fn is_end(&self, at: usize) -> bool {
        self.text.get(at).is_none_or(|&byte| byte == 0)
    }

    fn balanced(&self, open: u8, close: u8, at: usize) -> Option<usize> {
        let mut depth = 1usize;
        let rest = self.text[at..].strip_prefix(&[open])?;
        let length = rest.iter().take_while(|&&byte| byte != 0).position(|&byte| {
            depth = depth + usize::from(byte == open) - usize::from(byte == close);
            depth == 0
        });
        Some(at + length? + 2)
    }
}
