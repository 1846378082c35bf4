//! Random programs whose jumps, throws and yields are all allowed where they stand.

use super::tree::*;
use super::unset;
use fastrand::Rng;

const MAX_DEPTH: usize = 4;

/// What a statement may do at some place.
#[derive(Clone, Default)]
struct Place {
    depth: usize,
    jumps: Vec<Jump>,
    visible: Vec<Variable>,
    /// Those that no guard around this place holds.
    movable: Vec<Variable>,
    in_finally: bool,
    may_throw: bool,
    may_rethrow: bool,
}

struct Generator {
    rng: Rng,
    is_generator: bool,
    numbers: u32,
    variables: Variable,
    /// Labels that gotos may already name, and that have no place yet.
    unplaced: Vec<Label>,
    statements_left: usize,
}

pub fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let (is_generator, statements_left) = (rng.bool(), rng.usize(4..36));
    let mut generator = Generator {
        rng,
        is_generator,
        numbers: 0,
        variables: PARAMETER,
        unplaced: Vec::new(),
        statements_left,
    };
    let (visible, movable) = (vec![PARAMETER], vec![PARAMETER]);
    let place = Place { visible, movable, may_throw: true, ..Place::default() };
    let mut body = generator.closed_block(place, 4);
    body.push(if is_generator { Stmt::Yield } else { Stmt::Return });
    unset::remove_reads(&mut body);
    Program { is_generator, body }
}

impl Generator {
    fn number(&mut self) -> u32 {
        self.numbers += 1;
        self.numbers
    }

    fn variable(&mut self, place: &mut Place) -> Variable {
        self.variables += 1;
        place.visible.push(self.variables);
        place.movable.push(self.variables);
        self.variables
    }

    /// A block that no goto enters.
    fn closed_block(&mut self, mut place: Place, most_labels: usize) -> Block {
        let labels: Vec<Label> =
            (0..self.rng.usize(0..=most_labels)).map(|_| self.number()).collect();
        place.jumps.extend(labels.iter().map(|&label| Jump::Goto(label)));
        let outer = std::mem::replace(&mut self.unplaced, labels);
        let mut block = self.block(&place);
        for label in std::mem::replace(&mut self.unplaced, outer) {
            block.insert(self.rng.usize(0..=block.len()), Stmt::Label(label));
        }
        block
    }

    fn block(&mut self, outer: &Place) -> Block {
        let length = if outer.depth == 0 { self.rng.usize(4..11) } else { self.rng.usize(0..6) };
        let mut place = Place { depth: outer.depth + 1, ..outer.clone() };
        (0..length).map(|_| self.stmt(&mut place)).collect()
    }

    fn stmt(&mut self, place: &mut Place) -> Stmt {
        self.statements_left = self.statements_left.saturating_sub(1);
        let nests = place.depth <= MAX_DEPTH && self.statements_left > 0;
        let visible = place.visible[self.rng.usize(0..place.visible.len())];
        match self.rng.u8(0..36) {
            0..2 if nests => Stmt::If(self.block(place), self.block(place)),
            2..4 if nests => self.repetition(place),
            4 if nests => Stmt::Scope(self.block(place)),
            5 if nests => self.switch(place),
            6..10 if nests => self.attempt(place),
            10..15 => Stmt::If(vec![self.exit(place)], Vec::new()),
            15 if place.depth > 1 => self.exit(place),
            16..19 if !self.unplaced.is_empty() => Stmt::Label(self.unplaced.remove(0)),
            19..24 => Stmt::Declare(self.variable(place), self.number()),
            24 => Stmt::Assign(visible, self.number()),
            25..27 => Stmt::Borrow(visible),
            27..29 if place.movable.contains(&visible) => Stmt::Consume(visible),
            29 if place.may_throw => Stmt::Call,
            30 => Stmt::Add(self.number()),
            31..35 if self.is_generator && !place.in_finally => Stmt::Yield,
            _ => Stmt::Print(self.number()),
        }
    }

    fn exit(&mut self, place: &Place) -> Stmt {
        match self.rng.u8(0..16) {
            0 if !place.in_finally => Stmt::Return,
            1 if !place.in_finally => Stmt::Trap,
            2..5 if place.may_throw => Stmt::Throw(ERRORS[self.rng.usize(0..ERRORS.len())]),
            5..9 if place.may_throw && place.may_rethrow => Stmt::Rethrow,
            _ => match self.rng.choice(&place.jumps) {
                Some(&jump) => Stmt::Jump(jump),
                None => Stmt::Print(self.number()),
            },
        }
    }

    fn repetition(&mut self, place: &Place) -> Stmt {
        let (label, mut inside) = (self.number(), place.clone());
        inside.jumps.extend([Jump::Break(label), Jump::Continue(label)]);
        let (head, body) = if self.rng.bool() {
            (Head::While, self.block(&inside))
        } else {
            let head = Head::For(self.variable(&mut inside), [self.number(), self.number()]);
            (head, self.closed_block(inside, 1))
        };
        let otherwise = if self.rng.u8(0..3) == 0 { self.block(place) } else { Vec::new() };
        Stmt::Loop { label, head, body, otherwise }
    }

    fn switch(&mut self, place: &Place) -> Stmt {
        let (label, mut inside) = (self.number(), place.clone());
        inside.jumps.extend([Jump::Break(label), Jump::Continue(label)]);
        let count = self.rng.usize(2..4);
        let case = |number| Case {
            body: self.block(&inside),
            falls_through: number < count && self.rng.u8(0..3) == 0,
        };
        Stmt::Switch { label, cases: (1..=count).map(case).collect() }
    }

    fn attempt(&mut self, place: &Place) -> Stmt {
        let [red, blue] = ERRORS.map(Some);
        let choices = [&[][..], &[], &[red], &[None], &[blue, red], &[blue, None]];
        let errors = choices[self.rng.usize(0..choices.len())];
        let finally = (errors.is_empty() || self.rng.bool()).then(|| {
            let visible = place.visible.clone();
            let inside =
                Place { depth: place.depth, visible, in_finally: true, ..Place::default() };
            self.closed_block(inside, 1)
        });

        let mut guarded = place.clone();
        guarded.movable.retain(|&variable| {
            let uses = |stmt: &Stmt| {
                matches!(stmt, Stmt::Borrow(used) | Stmt::Assign(used, _) if *used == variable)
            };
            finally.as_ref().is_none_or(|block| find(block, &uses).is_none())
        });
        let may_throw = place.may_throw || errors.contains(&None);
        let body = self.closed_block(Place { may_throw, ..guarded.clone() }, 2);
        let handler = Place { may_rethrow: true, ..guarded };
        let catch = |&error| Catch { error, body: self.closed_block(handler.clone(), 1) };
        Stmt::Try { body, catches: errors.iter().map(catch).collect(), finally }
    }
}
