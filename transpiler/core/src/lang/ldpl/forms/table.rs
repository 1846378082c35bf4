//! Every form that a line of LDPL can take, which edition has it, and what it does.
//!
//! In a pattern, `A|B` is either keyword, a lower-case word is an operand (see `Slot`), `>` marks
//! the variable that the statement changes, and `...` repeats the last operand.

use super::Action::{self, *};
use super::Origin::{self, *};
use super::{Form, Function, Structure};
use crate::lang::ldpl::ast::{Arithmetic, Container, SubKind};
use std::sync::LazyLock;

/// Where two forms fit a line, the earlier is tried first.
pub static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let mut forms = Vec::new();
    for &(pattern, origin, action) in PLAIN {
        forms.push(Form::new(pattern.split(' '), origin, action));
    }
    for &(pattern, target, origin, action) in WITH_TARGET {
        forms.push(Form::new(pattern.split(' ').chain(["IN", target]), origin, action));
        forms.push(Form::new(["IN", target].into_iter().chain(pattern.split(' ')), Five, action));
    }
    for &(pattern, origin, action) in LAST {
        forms.push(Form::new(pattern.split(' '), origin, action));
    }
    forms
});

const fn shape(structure: Structure) -> Action {
    Action::Structure(structure)
}

const fn pure(name: &'static str) -> Action {
    Apply(Function::pure(name))
}

const fn calculate(operator: Arithmetic, swapped: bool) -> Action {
    Calculate { operator, swapped }
}

const CODE_OF: Action = Apply(Function { sets_errorcode: true, ..Function::pure("code_of") });

#[rustfmt::skip]
const PLAIN: &[(&str, Origin, Action)] = &[
    ("INCLUDE literal", Both, shape(Structure::Include)),
    ("USING PACKAGE name", Four, shape(Structure::Package)),
    ("EXTENSION literal", Both, shape(Structure::Extension)),
    ("FLAG literal", Both, shape(Structure::Flag)),
    ("FLAG name literal", Both, shape(Structure::Flag)),
    ("DATA:", Both, shape(Structure::Data)),
    ("-- DATA --", Five, shape(Structure::Data)),
    ("PARAMETERS:", Both, shape(Structure::Parameters)),
    ("-- PARAMETERS --", Five, shape(Structure::Parameters)),
    ("LOCAL DATA:", Both, shape(Structure::LocalData)),
    ("-- LOCAL DATA --", Five, shape(Structure::LocalData)),
    ("PROCEDURE:", Both, shape(Structure::Procedure)),
    ("PROCEDURE", Five, shape(Structure::Procedure)),
    ("-- PROCEDURE --", Five, shape(Structure::Procedure)),
    ("SUB|SUB-PROCEDURE name", Both, shape(Structure::Sub(SubKind::Plain))),
    ("EXTERNAL SUB|SUB-PROCEDURE name", Both, shape(Structure::Sub(SubKind::External))),
    ("PARALLEL SUB|SUB-PROCEDURE name", Four, shape(Structure::Sub(SubKind::Parallel))),
    ("END SUB|SUB-PROCEDURE", Both, shape(Structure::EndSub)),
    ("CREATE STATEMENT literal EXECUTING name", Both, shape(Structure::Create)),
    ("IF phrase ... THEN", Both, shape(Structure::If)),
    ("ELSE IF phrase ... THEN", Both, shape(Structure::ElseIf)),
    ("ELSE", Both, shape(Structure::Else)),
    ("END IF", Both, shape(Structure::EndIf)),
    ("END-IF", Four, shape(Structure::EndIf)),
    ("END-IF", FiveOne, shape(Structure::EndIf)),
    ("WHILE phrase ... DO", Both, shape(Structure::While)),
    ("FOREVER DO", Five, shape(Structure::Forever)),
    ("FOR >number FROM number TO number STEP number DO", Both, shape(Structure::For { inclusive: false })),
    ("FOR >number FROM number TO number DO", Five, shape(Structure::For { inclusive: false })),
    ("FOR >number FROM number TO number INCLUSIVE STEP number DO", Five, shape(Structure::For { inclusive: true })),
    ("FOR >number FROM number TO number INCLUSIVE DO", Five, shape(Structure::For { inclusive: true })),
    ("FOR EACH >operand IN container DO", Both, shape(Structure::ForEach)),
    ("REPEAT", Both, shape(Structure::Repeat)),
    ("END QUOTE", Both, shape(Structure::EndQuote)),
    ("IN >number SOLVE phrase ...", Both, shape(Structure::Solve)),

    ("BREAK", Both, Break),
    ("CONTINUE", Both, Continue),
    ("RETURN", Both, Return),
    ("EXIT", Both, Exit),
    ("GOTO label", Both, Goto),
    ("LABEL label", Both, Label),
    ("CALL name", Both, Call),
    ("CALL name WITH operand ...", Both, Call),
    ("CALL SUB-PROCEDURE name", Both, Call),
    ("CALL SUB-PROCEDURE name WITH operand ...", Both, Call),
    ("CALL EXTERNAL name", Both, CallExternal),
    ("IN >number CALL PARALLEL name", Four, CallParallel),
    ("CALL PARALLEL name", Five, CallParallel),
    ("CALL PARALLEL SUB-PROCEDURE name", Five, CallParallel),
    ("WAIT FOR PARALLEL number", Four, Apply(Function::io("wait_for"))),
    ("STOP PARALLEL number", Four, Apply(Function::io("stop"))),
    ("AWAIT LOCK name", Five, Lock(Function::io("await_lock"))),
    ("UNLOCK name", Five, Lock(Function::io("unlock"))),
    ("WAIT number MILLISECONDS", Both, Apply(Function::io("wait"))),
    ("WAIT|SLEEP number", Five, Apply(Function::io("wait"))),

    ("RAISE number TO THE number IN >number", Four, pure("raise")),
    ("FLOOR >number", Both, Update(Function::pure("floor"))),
    ("CEIL >number", Both, Update(Function::pure("ceil"))),
    ("INCREMENT >number", Five, Step(Arithmetic::Add)),
    ("DECREMENT >number", Five, Step(Arithmetic::Subtract)),

    ("PUSH MAP TO >list", Both, PushEmpty(Container::Map)),
    ("PUSH LIST TO >list", Both, PushEmpty(Container::List)),
    ("PUSH value TO >list", Both, Push),
    ("DELETE LAST ELEMENT OF >list", Both, Change("pop")),
    ("REMOVE ELEMENT AT number FROM >list", Five, Change("remove_at")),
    ("CLEAR >container", Both, Change("clear")),
    ("COPY container TO >container", Both, Copy),

    ("DISPLAY value ...", Both, Display { line_end: false }),
    ("PRINT value ...", Five, Display { line_end: true }),
    ("ACCEPT >text", Both, Apply(Function::io("accept_text"))),
    ("ACCEPT >number", Both, Apply(Function::io("accept_number").failing())),
    ("ACCEPT >text UNTIL EOF", Both, Apply(Function::io("accept_until_eof"))),
    ("WRITE value TO FILE text", Both, Apply(Function::file("write_file"))),
    ("WRITE value TO FILE value", Five, Apply(Function::file("write_file"))),
    ("APPEND value TO FILE text", Both, Apply(Function::file("append_to_file"))),
    ("APPEND value TO FILE value", Five, Apply(Function::file("append_to_file"))),
    ("EXECUTE text", Both, Apply(Function::command("execute"))),
    ("EXECUTE text AND STORE OUTPUT IN >text", Both, Apply(Function::command("output_of"))),
    ("IN >text EXECUTE AND STORE OUTPUT OF text", Five, Apply(Function::command("output_of"))),
    ("EXECUTE text AND STORE EXIT CODE IN >number", Both, Apply(Function::command("exit_code_of"))),
    ("IN >number EXECUTE AND STORE EXIT CODE OF text", Five, Apply(Function::command("exit_code_of"))),
];

/// These end in `IN target`, or in edition 5's spelling start with it.
#[rustfmt::skip]
const WITH_TARGET: &[(&str, &str, Origin, Action)] = &[
    ("STORE QUOTE", ">text", Both, shape(Structure::Quote { trimmed: false })),
    ("STORE TRIMMED QUOTE", ">text", Five, shape(Structure::Quote { trimmed: true })),
    ("STORE value", ">value", Both, Store),

    ("ADD number AND number", ">number", Five, calculate(Arithmetic::Add, false)),
    ("SUBTRACT number FROM number", ">number", Five, calculate(Arithmetic::Subtract, true)),
    ("MULTIPLY number BY number", ">number", Five, calculate(Arithmetic::Multiply, false)),
    ("DIVIDE number BY number", ">number", Five, calculate(Arithmetic::Divide, false)),
    ("MODULO number BY number", ">number", Both, Modulo),
    ("RAISE number TO number", ">number", Five, pure("raise")),
    ("FLOOR number", ">number", Both, pure("floor")),
    ("CEIL number", ">number", Both, pure("ceil")),
    ("LOG number", ">number", Both, pure("log")),
    ("SIN number", ">number", Both, pure("sin")),
    ("COS number", ">number", Both, pure("cos")),
    ("TAN number", ">number", Both, pure("tan")),

    ("GET RANDOM", ">number", Both, pure("random")),
    ("GET YEAR", ">number", Both, pure("year")),
    ("GET MONTH", ">number", Both, pure("month")),
    ("GET DAY", ">number", Both, pure("day")),
    ("GET HOUR", ">number", Both, pure("hour")),
    ("GET MINUTES", ">number", Both, pure("minutes")),
    ("GET SECONDS", ">number", Both, pure("seconds")),
    ("GET EPOCH", ">number", Both, pure("epoch")),
    ("GET ELAPSED MILLISECONDS", ">number", Five, Apply(Function::io("elapsed_milliseconds"))),

    ("JOIN value AND value", ">text", Both, Join),
    ("GET LENGTH OF text", ">number", Both, pure("length")),
    ("GET LENGTH OF list", ">number", Both, Measure("length")),
    ("GET LENGTH OF value", ">number", Five, pure("length")),
    ("GET BYTE COUNT OF value", ">number", Five, pure("byte_count")),
    ("GET CHARACTER AT number FROM text", ">text", Both, Apply(Function::pure("character_at").failing())),
    ("GET ASCII CHARACTER number", ">text", Both, pure("ascii_character")),
    ("GET CHARACTER CODE OF text", ">number", Both, CODE_OF),
    ("GET CHARACTER CODE OF value", ">number", Five, CODE_OF),
    ("GET INDEX OF text FROM text", ">number", Both, pure("index_of")),
    ("GET INDEX OF value FROM value", ">number", Five, pure("index_of")),
    ("COUNT text FROM text", ">number", Both, pure("count")),
    ("COUNT value FROM value", ">number", Five, pure("count")),
    ("SUBSTRING text FROM number LENGTH number", ">text", Both, pure("substring")),
    ("SUBSTRING value FROM number LENGTH number", ">text", Five, pure("substring")),
    ("REPLACE text FROM text WITH text", ">text", Both, pure("replace")),
    ("REPLACE value FROM value WITH value", ">text", Five, pure("replace")),
    ("TRIM text", ">text", Both, pure("trim")),
    ("CONVERT text TO UPPERCASE", ">text", Five, pure("uppercase")),
    ("CONVERT text TO LOWERCASE", ">text", Five, pure("lowercase")),
    ("SPLIT text BY text", ">text-list", Both, pure("split")),
    ("SPLIT value BY value", ">text-list", Five, pure("split")),

    ("GET KEY COUNT OF map", ">number", Both, Measure("key_count")),
    ("GET KEYS OF map", ">text-list", Both, Measure("key_list")),
    ("LOAD FILE text", ">text", Both, Apply(Function::file("load_file"))),
    ("LOAD FILE value", ">text", Five, Apply(Function::file("load_file"))),
];

#[rustfmt::skip]
const LAST: &[(&str, Origin, Action)] = &[
    ("IN >text JOIN value value ...", Both, Join),
    ("REPLACE text WITH text FROM text IN >text", FiveOne, pure("replace_with")),
    ("name IS phrase ...", Both, shape(Structure::Declare)),

    ("INCR >number", Three, Step(Arithmetic::Add)),
    ("DECR >number", Three, Step(Arithmetic::Subtract)),
    ("ABS >number", Three, Update(Function::pure("abs"))),
    ("STORE RANDOM IN >number", Three, pure("random")),
    ("STORE LENGTH OF text IN >number", Three, pure("length")),
    ("STORE LENGTH OF list IN >number", Three, Measure("length")),
    ("STORE CHARACTER number IN >text", Three, pure("ascii_character")),
    ("STORE CHARACTER CODE OF text IN >number", Three, CODE_OF),
    ("STORE INDEX COUNT OF map IN >number", Three, Measure("key_count")),
    ("STORE INDICES OF map IN >text-map", Three, NumberedKeys),
    ("STORE INDICES OF map IN >text-list", Three, Measure("key_list")),
    ("SPLIT text BY text IN >text-map", Three, pure("split_numbered")),
];
