//! The functions that call whichever method of one name an object has.

use super::function::Lowerer;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;

impl Lowerer<'_> {
    /// It leaves out the object types that the program does not use.
    pub fn dispatch(&mut self, function: &Function) -> Block {
        let (Code::Dispatch { key, is_own, methods }, span) = (&function.code, function.span)
        else {
            return Vec::new();
        };
        let (program, ty) = (self.cx.program, Type::internal("&Class"));
        let moved = |&id: &VariableId| Expr::leaf(Kind::Moved(id), program[id].ty, span);
        let object = Expr::leaf(Kind::Variable(function.parameters[0]), OBJECT, span);
        let access = if *is_own { Routine::OwnMember } else { Routine::Member };
        let access = object.clone().then(access, Type::internal("_"), [Expr::name(key, span)]);
        let owner = self.temporary("owner", ty);
        let mut stmts = vec![Stmt::Assign(owner, access.then(Routine::Owner, ty, []))];
        for &(class, method) in methods.iter().filter(|method| self.cx.used.contains(&method.0)) {
            let this = moved(&function.parameters[0]).then(Routine::IntoPublic, OBJECT, []);
            let arguments = [this].into_iter().chain(function.parameters[1..].iter().map(moved));
            let call = Expr::new(Kind::Call(method), function.returns, span, arguments.collect());
            let class = Expr::leaf(Kind::Class(class), NOTHING, span);
            stmts.push(Stmt::when(
                Expr::leaf(Kind::Variable(owner), ty, span).then(
                    Routine::IsClass,
                    BOOLEAN,
                    [class],
                ),
                match function.returns {
                    NOTHING => vec![Stmt::Evaluate(call), Stmt::Return(None)],
                    _ => vec![Stmt::Return(Some(call))],
                },
            ));
        }
        if let [Stmt::Assign(_, lookup)] = &stmts[..] {
            // The lookup fails, and nothing needs its result.
            stmts = vec![Stmt::Evaluate(lookup.clone())];
        }
        let halt = Expr::runtime(Routine::Foreign, Type::internal("Halt"), span, Vec::new());
        stmts.push(Stmt::Halt { halt, can_be_caught: false });
        stmts
    }
}
