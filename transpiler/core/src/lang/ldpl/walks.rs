//! Ways to visit the places and statements of a checked program.

use super::tree::*;

/// Defines the walks once for shared and once for mutable references. Each visits the places in a
/// node, indexes first, and says whether the node stores into the place.
macro_rules! walks {
    ($places:ident, $blocks:ident, $walk:ident, $iter:ident $(, $mut:tt)?) => {
        impl Place {
            pub fn $places(&$($mut)? self, stored: bool, visit: &mut impl FnMut(&$($mut)? Place, bool)) {
                self.path.$iter().for_each(|(_, index)| index.$places(visit));
                visit(self, stored);
            }
        }

        impl Expr {
            pub fn $places(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Place, bool)) {
                match self {
                    Expr::Number(_) | Expr::Text(_) | Expr::Empty(_) | Expr::Constant(..) => {}
                    Expr::Integer(_) | Expr::Float(_) => {}
                    Expr::Place(place) | Expr::Measure(place, ..) => place.$places(false, visit),
                    Expr::Negate(operand) | Expr::Cast(operand, _) => operand.$places(visit),
                    Expr::Chain(first, rest) => {
                        first.$places(visit);
                        rest.$iter().for_each(|(_, operand)| operand.$places(visit));
                    }
                    Expr::Modulo(operands) => operands.$iter().for_each(|operand| operand.$places(visit)),
                    Expr::Join(operands) | Expr::Apply(_, operands, _) => {
                        operands.$iter().for_each(|operand| operand.$places(visit));
                    }
                }
            }
        }

        impl Condition {
            pub fn $places(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Place, bool)) {
                match self {
                    Condition::Compare(left, _, right) => {
                        left.$places(visit);
                        right.$places(visit);
                    }
                    Condition::Member { item, container, .. } => {
                        item.$places(visit);
                        container.$places(false, visit);
                    }
                    Condition::InRange { operands, .. } => {
                        operands.$iter().for_each(|operand| operand.$places(visit))
                    }
                    Condition::All(parts) | Condition::Any(parts) => {
                        parts.$iter().for_each(|part| part.$places(visit))
                    }
                }
            }
        }

        impl Stmt {
            /// Visits its own places, but not those of nested statements.
            pub fn $places(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Place, bool)) {
                match &$($mut)? self.kind {
                    Kind::Assign(target, value) => {
                        value.$places(visit);
                        target.$places(true, visit);
                    }
                    Kind::Touch(place) => place.$places(false, visit),
                    Kind::Change { target, operand, .. } => {
                        operand.$iter().for_each(|operand| operand.$places(visit));
                        target.$places(true, visit);
                    }
                    Kind::Display(operands) | Kind::Call { arguments: operands, .. } => {
                        operands.$iter().for_each(|operand| operand.$places(visit));
                    }
                    Kind::Perform { operands, target, reports, .. } => {
                        operands.$iter().for_each(|operand| operand.$places(visit));
                        reports.$iter().for_each(|(_, place)| place.$places(true, visit));
                        target.$iter().for_each(|target| target.$places(true, visit));
                    }
                    Kind::Spawn { id: Some(id), .. } => id.$places(true, visit),
                    Kind::If { arms, .. } => {
                        arms.$iter().for_each(|(_, condition, _)| condition.$places(visit))
                    }
                    Kind::Loop { condition: Some(condition), .. } => condition.$places(visit),
                    Kind::For { counter, range, .. } => {
                        range.from.$places(visit);
                        counter.$places(true, visit);
                        range.to.$places(visit);
                        range.step.$places(visit);
                    }
                    Kind::Each { item, source, .. } => {
                        source.$places(false, visit);
                        item.$places(true, visit);
                    }
                    _ => {}
                }
            }

            pub fn $blocks(&$($mut)? self) -> Vec<&$($mut)? Block> {
                match &$($mut)? self.kind {
                    Kind::If { arms, otherwise } => {
                        arms.$iter().map(|(.., then)| then).chain([otherwise]).collect()
                    }
                    Kind::Loop { body, step, .. } => vec![body, step],
                    Kind::For { body, .. } | Kind::Each { body, .. } => vec![body],
                    _ => Vec::new(),
                }
            }
        }

        /// Visits each statement before those inside it.
        pub fn $walk(block: &$($mut)? [Stmt], visit: &mut impl FnMut(&$($mut)? Stmt)) {
            for stmt in block {
                visit(stmt);
                stmt.$blocks().into_iter().for_each(|inner| $walk(inner, visit));
            }
        }
    };
}

walks!(places, blocks, walk, iter);
walks!(places_mut, blocks_mut, walk_mut, iter_mut, mut);

impl Stmt {
    /// Visits each single test of its own conditions.
    pub fn tests(&self, visit: &mut impl FnMut(&Condition)) {
        fn tests(condition: &Condition, visit: &mut impl FnMut(&Condition)) {
            match condition {
                Condition::All(parts) | Condition::Any(parts) => {
                    parts.iter().for_each(|part| tests(part, visit))
                }
                test => visit(test),
            }
        }
        match &self.kind {
            Kind::If { arms, .. } => arms.iter().for_each(|arm| tests(&arm.1, visit)),
            Kind::Loop { condition: Some(condition), .. } => tests(condition, visit),
            _ => {}
        }
    }
}
