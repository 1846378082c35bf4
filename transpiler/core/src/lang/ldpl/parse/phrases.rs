//! The parts of a line that have a grammar: conditions, SOLVE's expressions, and types.

use super::words::{math_word, spaces, word};
use crate::lang::ldpl::ast::*;
use crate::source::{Diagnostic, Span};
use crate::syntax::lex::{Fault, Input, Parsed, fail, finish, span_of};
use crate::syntax::{MAX_NESTING, too_deep};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value, verify};
use nom::multi::{many0, separated_list1};
use nom::sequence::{preceded, terminated};

fn keyword<'a>(key: &'static str) -> impl Parser<Input<'a>, Output = Word, Error = Fault> {
    verify(word, move |word: &Word| word.key == key)
}

/// Fails at the next word, or at the end.
fn expected<'a, T>(
    what: &'static str,
    next: fn(Input<'a>) -> Parsed<'a, Word>,
) -> impl Fn(Input<'a>) -> Parsed<'a, T> {
    move |input| {
        let end = span_of(&input).end;
        fail(match next(input) {
            Ok((_, word)) => {
                let start = word.span.start as usize - input.location_offset();
                let text = &input[start..start + word.key.len()];
                Diagnostic::error(word.span, format!("expected {what}, but found `{text}`"))
            }
            Err(_) => Diagnostic::error(
                Span { start: end, ..span_of(&input) },
                format!("expected {what}, but nothing follows"),
            ),
        })
    }
}

fn whole<'a, T>(
    parsed: Parsed<'a, T>,
    or_more: &'static str,
    next: fn(Input<'a>) -> Parsed<'a, Word>,
) -> Result<T, Diagnostic> {
    finish(parsed.and_then(|(rest, value)| {
        if spaces(rest)?.0.is_empty() { Ok((rest, value)) } else { expected(or_more, next)(rest) }
    }))
}

pub fn condition(input: Input) -> Result<Condition, Diagnostic> {
    whole(any(input, 0), "AND or OR", word)
}

fn one_or(mut parts: Vec<Condition>, several: fn(Vec<Condition>) -> Condition) -> Condition {
    if parts.len() == 1 { parts.remove(0) } else { several(parts) }
}

fn any(input: Input, depth: usize) -> Parsed<Condition> {
    let all = separated_list1(keyword("AND"), |input| test(input, depth));
    let all = all.map(|parts| one_or(parts, Condition::All));
    separated_list1(keyword("OR"), all).map(|parts| one_or(parts, Condition::Any)).parse(input)
}

fn test(input: Input, depth: usize) -> Parsed<Condition> {
    if let Ok((inside, open)) = keyword("(").parse(input) {
        if depth == MAX_NESTING {
            return fail(too_deep(open.span, "parentheses"));
        }
        let close = alt((keyword(")"), expected("AND, OR or `)`", word)));
        return terminated(|input| any(input, depth + 1), close).parse(inside);
    }
    let (input, left) = operand(input)?;
    if let Ok((input, (not, _))) = (opt(keyword("NOT")), keyword("IN")).parse(input) {
        let (input, container) = operand(input)?;
        return Ok((input, Condition::Member { item: left, container, negated: not.is_some() }));
    }
    let (input, (comparison, right)) = (comparison, operand).parse(input)?;
    Ok((input, Condition::Compare(left, comparison, right)))
}

fn operand(input: Input) -> Parsed<Word> {
    match word(input) {
        Ok((rest, word)) if !word.atoms.is_empty() => Ok((rest, word)),
        Ok((_, word))
            if word.key.len() > 1 && (word.key.starts_with('(') || word.key.ends_with(')')) =>
        {
            fail(Diagnostic::error(
                word.span,
                "in a condition, a parenthesis needs a space on each side",
            ))
        }
        _ => expected("a variable, a number or a text", word)(input),
    }
}

fn comparison(input: Input) -> Parsed<Comparison> {
    use Comparison::*;
    let equal_to = || (keyword("EQUAL"), keyword("TO"));
    let order = |word, strict, or_equal| {
        (keyword(word), keyword("THAN"), opt((keyword("OR"), equal_to())))
            .map(move |(.., equal)| if equal.is_some() { or_equal } else { strict })
    };
    let in_words = alt((
        value(Equal, equal_to()),
        value(NotEqual, (keyword("NOT"), equal_to())),
        order("LESS", Less, AtMost),
        order("GREATER", Greater, AtLeast),
        symbol,
        expected("EQUAL TO, NOT EQUAL TO, GREATER THAN or LESS THAN", word),
    ));
    alt((
        preceded(keyword("IS"), in_words),
        symbol,
        expected("a comparison such as IS EQUAL TO", word),
    ))
    .parse(input)
}

fn symbol(input: Input) -> Parsed<Comparison> {
    use Comparison::*;
    let symbols = [
        ("=", Equal),
        ("<>", NotEqual),
        ("<", Less),
        (">", Greater),
        ("<=", AtMost),
        (">=", AtLeast),
    ];
    word.map_opt(|word| symbols.iter().find(|symbol| symbol.0 == word.key).map(|symbol| symbol.1))
        .parse(input)
}

pub fn math(input: Input) -> Result<Math, Diagnostic> {
    whole(sum(input, 0), "an operator", math_word)
}

fn operator<'a>(
    among: &'static [(&str, Arithmetic)],
) -> impl Parser<Input<'a>, Output = Arithmetic, Error = Fault> {
    math_word.map_opt(|word| among.iter().find(|known| known.0 == word.key).map(|known| known.1))
}

const SIGNS: &[(&str, Arithmetic)] = &[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)];
const FACTORS: &[(&str, Arithmetic)] =
    &[("*", Arithmetic::Multiply), ("/", Arithmetic::Divide), ("%", Arithmetic::Remainder)];

fn chain((first, rest): (Math, Vec<(Arithmetic, Math)>)) -> Math {
    if rest.is_empty() { first } else { Math::Chain(Box::new(first), rest) }
}

fn sum(input: Input, depth: usize) -> Parsed<Math> {
    let term = |input| product(input, depth);
    // LDPL takes `a -1` to be a subtraction, though the sign is part of the number.
    let negative = verify(math_word, |word: &Word| {
        word.key.starts_with('-') && matches!(word.atoms[..], [(_, Atom::Number(_))])
    });
    let signed_term =
        preceded(nom::combinator::peek(negative), term).map(|term| (Arithmetic::Add, term));
    (term, many0(alt(((operator(SIGNS), term), signed_term)))).map(chain).parse(input)
}

fn product(input: Input, depth: usize) -> Parsed<Math> {
    let factor = |input| signed(input, depth);
    (factor, many0((operator(FACTORS), factor))).map(chain).parse(input)
}

fn signed(input: Input, depth: usize) -> Parsed<Math> {
    let (input, signs) = many0(operator(SIGNS)).parse(input)?;
    let (input, value) = match math_word(input) {
        Ok((_, open)) if open.key == "(" && depth == MAX_NESTING => {
            fail(too_deep(open.span, "parentheses"))
        }
        Ok((inside, open)) if open.key == "(" => {
            let close = verify(math_word, |word: &Word| word.key == ")");
            terminated(
                |input| sum(input, depth + 1),
                alt((close, expected("an operator or `)`", math_word))),
            )
            .parse(inside)
        }
        Ok((rest, word)) if !word.atoms.is_empty() => Ok((rest, Math::Operand(word))),
        _ => expected("a number, a variable or `(`", math_word)(input),
    }?;
    let negated = signs.iter().filter(|&&sign| sign == Arithmetic::Subtract).count() % 2 == 1;
    Ok((input, if negated { Math::Negate(Box::new(value)) } else { value }))
}

/// What follows IS in a declaration: whether it is EXTERNAL, and the type.
pub fn declared_type(input: Input) -> Result<(bool, Type), Diagnostic> {
    let container = || {
        word.map_opt(|word| match word.key.as_str() {
            "LIST" | "LISTS" => Some(Container::List),
            "MAP" | "MAPS" | "VECTOR" => Some(Container::Map),
            _ => None,
        })
    };
    let scalar = word.map_opt(|word| match word.key.as_str() {
        "NUMBER" | "NUMBERS" => Some(Scalar::Number),
        "TEXT" | "TEXTS" => Some(Scalar::Text),
        _ => None,
    });
    let of = alt((keyword("OF"), expected("OF", word)));
    let scalar = alt((scalar, expected("NUMBER, TEXT, LIST OF or MAP OF", word)));
    let parts =
        (opt(keyword("EXTERNAL")), many0(terminated(container(), of)), scalar, many0(container()))
            .parse(input);
    let (external, before, scalar, mut containers) =
        whole(parts, "LIST, MAP or the end of the line", word)?;
    if !before.is_empty() && !containers.is_empty() {
        let fault = Diagnostic::error(span_of(&input), "this type mixes two spellings");
        return Err(fault.hint("write either LIST OF MAPS OF NUMBERS or NUMBER MAP LIST"));
    }
    containers.extend(before.into_iter().rev());
    if containers.len() > MAX_NESTING {
        return Err(too_deep(span_of(&input), "containers"));
    }
    Ok((external.is_some(), Type { scalar, containers }))
}
