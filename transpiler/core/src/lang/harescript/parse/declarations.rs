//! LOADLIBs, variables, functions and object types.

use super::expressions::{expression, postfix, suffixes};
use super::names::{any_word, cell_name, member_name, name, peek_type, string, ty};
use super::statements::block;
use super::{Input, Parsed};
use crate::emit::Comment;
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::*;
use crate::syntax::{
    Boundaries, Nesting, after, clause, enclosed, flag, items, list, nested, parenthesized,
};
use nom::Parser;
use nom::combinator::opt;
use nom::sequence::terminated;
use std::mem::take;

const ATTRIBUTES: &str = "CONSTANT DEINITMACRO DEPRECATED EXECUTESHARESCRIPT EXTERNAL \
    INTERNALPROTECTED ISCOUNT NOSTATEMODIFY SKIPTRACE SPECIAL TERMINATES USED VARARG WASMTYPE";

pub fn load(input: Input) -> Parsed<Load> {
    let library = terminated(|at| string(at, "a library's name in quotes"), attributes);
    let exports = clause("EXPORT", list(terminated(name, attributes), &[]));
    let (rest, (library, exports)) = enclosed("LOADLIB", (library, exports), ";").parse(input)?;
    Ok((
        rest,
        Load { library, span: input.advance(1).span(), exports: exports.unwrap_or_default() },
    ))
}

pub fn starts_declaration(input: Input) -> bool {
    match (peek_type(input), input.word()) {
        (Some((rest, _)), _) => !matches!(rest.word(), "(" | "["),
        (_, "PRIVATE") => !input.advance(1).is("THIS"),
        (_, "PUBLIC" | "CONSTANT" | "__CONSTREF" | "STATIC" | "OBJECTTYPE") => true,
        (_, word) => matches!(word, "MACRO" | "FUNCTION" | "ASYNC"),
    }
}

pub fn starts_object_type(input: Input) -> bool {
    input.words::<2>().iter().any(|word| matches!(*word, "STATIC" | "OBJECTTYPE"))
}

fn starts_function(input: Input) -> bool {
    matches!(input.word(), "AGGREGATE" | "ASYNC" | "FUNCTION" | "MACRO")
}

/// Whether it is PUBLIC, if it says.
pub fn visibility(input: Input) -> Parsed<Option<bool>> {
    let public = matches!(input.word(), "PUBLIC" | "PRIVATE").then(|| input.is("PUBLIC"));
    Ok((input.advance(public.is_some().into()), public))
}

/// A function or an object type takes the `comments` as its own.
pub fn declaration<'a>(
    input: Input<'a>,
    at_top: bool,
    comments: &mut Vec<Comment>,
) -> Parsed<'a, StmtKind> {
    let only_at_top = |what: &str| match at_top {
        true => Ok((input, ())),
        false => input.fail_with_hint(
            format!("{what} can stand only at the top level"),
            "a `}` may be missing above",
        ),
    };
    let (rest, visibility) = visibility(input)?;
    if visibility.is_some() {
        only_at_top("PUBLIC and PRIVATE")?;
    }
    let public = visibility == Some(true);
    let (rest, mutability) = match rest.word() {
        "STATIC" | "OBJECTTYPE" => {
            only_at_top("an OBJECTTYPE")?;
            return object_type(rest, public, take(comments));
        }
        "CONSTANT" => (rest.advance(1), Mutability::Constant),
        "__CONSTREF" => (rest.advance(1), Mutability::SetOnce),
        _ => (rest, Mutability::Variable),
    };
    match opt(ty).parse(rest)? {
        (rest, ty) if starts_function(rest) && mutability == Mutability::Variable => {
            only_at_top("a FUNCTION or a MACRO")?;
            let (rest, function) = function(rest, ty, public, false, take(comments))?;
            Ok((rest, StmtKind::Function(function)))
        }
        (rest, Some(ty)) => variables(rest, ty, public, mutability),
        (rest, None) => rest.expected("a type or MACRO"),
    }
}

/// What follows their type.
pub fn variables<'a>(
    input: Input<'a>,
    ty: Type,
    public: bool,
    mutability: Mutability,
) -> Parsed<'a, StmtKind> {
    let (input, _) = if ty.is_database() && input.is("<") { columns(input)? } else { (input, ()) };
    let variable = |input: Input<'a>| {
        let (rest, name) = name(input)?;
        let rest = if ty.is_database() { clause("LIKE", postfix).parse(rest)?.0 } else { rest };
        match attributes(rest)?.0 {
            rest if rest.is("=") => rest.expected("`:=`"),
            rest => clause(":=", expression).parse(rest).map(|(rest, value)| (rest, (name, value))),
        }
    };
    terminated(list(variable, &[]), ";")
        .map(|names| StmtKind::Variables(Variables { ty, public, mutability, names }))
        .parse(input)
}

/// Skips the columns of a TABLE or the tables of a SCHEMA, which no program of ours can use.
fn columns(input: Input) -> Parsed<()> {
    let (mut rest, mut depth) = (input.advance(1), 1);
    while depth > 0 {
        if rest.is_end() || matches!(rest.word(), "{" | "}") || rest.lexical_error().is_some() {
            return rest.expected("`>`");
        }
        depth += i32::from(rest.is("<")) - i32::from(rest.is(">"));
        rest = rest.advance(1);
    }
    Ok((rest, ()))
}

fn attributes(input: Input) -> Parsed<Vec<(Name, Option<String>)>> {
    let attribute = (attribute_name, opt(|at| string(at, "a string")));
    clause("__ATTRIBUTES__", parenthesized(attribute)).map(Option::unwrap_or_default).parse(input)
}

fn attribute_name(input: Input) -> Parsed<Name> {
    let (rest, name) = if input.is("CONSTANT") { any_word(input) } else { name(input) }?;
    match ATTRIBUTES.split_whitespace().any(|known| known == name.key) {
        true => Ok((rest, name)),
        false => input.fail(format!("`{}` is no attribute", name.text)),
    }
}

/// What follows its type, if it has one.
fn function(
    input: Input,
    ty: Option<Type>,
    public: bool,
    is_method: bool,
    trivia: Vec<Comment>,
) -> Parsed<Box<Function>> {
    let is_aggregate = ty.is_some() && input.is("AGGREGATE");
    let (input, is_async) = flag("ASYNC").parse(input.advance(is_aggregate.into()))?;
    let is_macro = ty.is_none() && input.is("MACRO");
    let (input, is_generator) =
        after(if is_macro { "MACRO" } else { "FUNCTION" }, flag("*")).parse(input)?;
    let (rest, name) = match is_method {
        true if input.is("NEW") => any_word(input),
        true => cell_name(input),
        false => name(input),
    }?;
    let returns = match ty {
        Some(ty) => ty,
        None if is_macro => NOTHING,
        None if is_async || is_generator => OBJECT,
        None => return input.fail("a FUNCTION needs a type before it"),
    };
    let (rest, ((parameters, has_rest), attributes)) = (parameters, attributes).parse(rest)?;
    let has = |key| attributes.iter().any(|attribute| attribute.0.key == key);
    let (rest, base_call) = match is_method && name.key == "NEW" {
        true => clause(":", (self::name, parenthesized(expression))).parse(rest)?,
        false => (rest, None),
    };
    let (rest, body) =
        if has("EXTERNAL") { (rest.read(";")?.0, None) } else { block.map(Some).parse(rest)? };
    let function = Function {
        trivia,
        name,
        public,
        returns,
        parameters,
        has_rest: has_rest || has("VARARG"),
        is_async,
        is_generator,
        is_aggregate,
        attributes,
        base_call,
        body,
    };
    Ok((rest, Box::new(function)))
}

/// They, and whether the last has `...`.
fn parameters<'a>(input: Input<'a>) -> Parsed<'a, (Vec<Parameter>, bool)> {
    let mut has_rest = false;
    let (rest, all) = input.read(parenthesized(|input: Input<'a>| {
        if has_rest {
            return input.expected("`)` after the parameter with `...`");
        }
        (ty, flag("...").map(|dots| has_rest = dots), name, clause("DEFAULTSTO", expression))
            .map(|(ty, (), name, default)| Parameter { ty, name, default })
            .parse(input)
    }))?;
    Ok((rest, (all, has_rest)))
}

fn object_type(input: Input, public: bool, mut trivia: Vec<Comment>) -> Parsed<StmtKind> {
    let (rest, (is_static, _, name, base, attributes, (members, comments), _)) =
        (flag("STATIC"), "OBJECTTYPE", name, clause("EXTEND", name), attributes, members, ";")
            .parse(input)?;
    let is_external = attributes.iter().any(|attribute| attribute.0.key == "EXTERNAL");
    trivia.extend(comments.into_iter().filter(|comment| *comment != Comment::Blank));
    let declared = ObjectType { trivia, name, public, is_static, is_external, base, members };
    Ok((rest, StmtKind::ObjectType(Box::new(declared))))
}

/// They, and the comments that no method has taken.
pub fn members<'a>(input: Input<'a>) -> Parsed<'a, (Vec<Member>, Vec<Comment>)> {
    let starts = |at: Input| starts_declaration(at) || matches!(at.word(), "PROPERTY" | "UPDATE");
    let boundaries = Boundaries { ends: &[">"], separator: ";", starts };
    let mut comments = Vec::new();
    let (rest, members) =
        input.read(enclosed("<", items(boundaries, |at| member(at, &mut comments)), ">"))?;
    Ok((rest, (members, comments)))
}

fn member<'a>(input: Input<'a>, comments: &mut Vec<Comment>) -> Parsed<'a, Member> {
    let above = input.take_comments(0..input.offset());
    let (rest, (before, updates)) = (visibility, flag("UPDATE")).parse(input)?;
    let (rest, public) = if before.is_some() { (rest, before) } else { visibility(rest)? };
    let public = public == Some(true);
    let (rest, (name, kind)) = match opt(ty).parse(rest)? {
        (rest, ty) if starts_function(rest) => {
            let (rest, method) = function(rest, ty, public, true, above)?;
            let name = method.name.clone();
            return Ok((rest, Member { name, public, updates, kind: MemberKind::Method(method) }));
        }
        (rest, Some(ty)) => cell_name.map(|name| (name, MemberKind::Variable(ty))).parse(rest),
        (rest, None) if rest.is("PROPERTY") => property(rest.advance(1)),
        (rest, None) => rest.expected("a member, or `>`"),
    }?;
    comments.extend(above);
    Ok((rest.read(";")?.0, Member { name, public, updates, kind }))
}

fn property(input: Input) -> Parsed<(Name, MemberKind)> {
    (if input.is("^") { any_word } else { cell_name }, "(", accessor, ",", accessor, ")")
        .map(|(name, _, getter, _, setter, _)| {
            (name, MemberKind::Property(Box::new([getter, setter])))
        })
        .parse(input)
}

fn accessor(input: Input) -> Parsed<Option<Accessor>> {
    if let Some(rest) = input.strip("-") {
        return Ok((rest, None));
    }
    let (rest, (_, first)) = (clause("THIS", "->"), member_name).parse(input)?;
    let must_exist = !matches!(input.word(), "THIS" | "^");
    if must_exist && !matches!(rest.word(), "->" | ".") {
        return Ok((rest, Some(Accessor::Member(first))));
    }
    let at = |kind| Expr { kind, span: first.span };
    let member =
        || at(ExprKind::Member(Box::new(at(ExprKind::This { private: false })), first.clone()));
    let (rest, path) = nested(Nesting::Expressions, |rest| suffixes(rest, member())).parse(rest)?;
    Ok((rest, Some(Accessor::Path { first, must_exist, path })))
}
