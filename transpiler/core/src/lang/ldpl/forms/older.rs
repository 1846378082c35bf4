//! The statements that do something else in LDPL 3 or 5.1.

use super::{Action, Function};
use crate::lang::ldpl::Version;
use crate::lang::ldpl::ast::Arithmetic;

impl Action {
    pub fn in_version(self, version: Version) -> Action {
        match (self, version) {
            (Action::Modulo, Version::Three) => {
                Action::Calculate { operator: Arithmetic::Remainder, swapped: false }
            }
            (Action::Apply(function), _) => Action::Apply(function.in_version(version)),
            _ => self,
        }
    }
}

impl Function {
    fn in_version(self, version: Version) -> Function {
        let name = match (version, self.name) {
            (Version::Three, "character_at") => return Function::pure("character_or_empty"),
            (Version::Three, "write_file" | "append_to_file") => {
                return Function { sets_errorcode: false, ..self };
            }
            (Version::Three, "ascii_character") => "byte_character",
            (Version::Three, "code_of") => "code_or_zero",
            (Version::Three, "load_file") => "load_lines",
            (Version::Three, "split_numbered") => "split_by_character",
            (Version::Three, "substring") => "signed_substring",
            (Version::FiveOne, "execute") => "execute_shown",
            (Version::FiveOne, "exit_code_of") => "exit_code_shown",
            (Version::FiveOne, "split") => "split_nonempty",
            (_, name) => name,
        };
        Function { name, ..self }
    }
}
