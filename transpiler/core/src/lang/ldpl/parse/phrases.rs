//! The parts of a line that have a grammar: conditions, SOLVE's expressions, and types.

use super::words::{math_word, word};
use crate::lang::ldpl::ast::*;
use crate::source::{Diagnostic, Span};
use crate::syntax::Nesting::Expressions;
use crate::syntax::lex::{self, span_of};
use crate::syntax::{self, Context, Expected, Grammar, MAX_NESTING, Token, Tokens, too_deep};
use crate::syntax::{after, binary, expected, flag, nested, operator_in, token};
use nom::branch::alt;
use nom::combinator::{cut, eof, value};
use nom::multi::many0;
use nom::sequence::terminated;
use nom::{Finish, Parser};

/// The text that is being parsed.
#[derive(Clone, Copy)]
struct Phrase<'a>(&'a lex::Input<'a>);

type Input<'a> = Tokens<'a, Phrase<'a>>;
type Parsed<'a, T> = syntax::Parsed<'a, Phrase<'a>, T>;

impl Token for Word {
    fn word(words: &[Word]) -> (&str, usize) {
        (&words[0].key, 1)
    }

    fn span(&self) -> Span {
        self.span
    }

    fn starts_line(&self) -> bool {
        false
    }
}

impl<'a> Grammar<'a> for Phrase<'a> {
    type Token = Word;

    fn mismatch(at: Input<'a>, expected: Expected) -> Diagnostic {
        let (text, whole) = (at.state.0, span_of(at.state.0));
        let Some(word) = at.peek() else {
            let message = format!("expected {expected}, but nothing follows");
            return Diagnostic::error(Span { start: whole.end, ..whole }, message);
        };
        let found = &text[(word.span.start - whole.start) as usize..][..word.key.len()];
        Diagnostic::error(word.span, format!("expected {expected}, but found `{found}`"))
    }
}

/// Parses all of `text`. `more` describes what else may follow where `rule` stops.
fn parse<T>(
    text: lex::Input,
    word: fn(lex::Input) -> lex::Parsed<Word>,
    rule: fn(Input) -> Parsed<T>,
    more: &'static str,
) -> Result<T, Diagnostic> {
    let (words, context) = (lex::finish(many0(word).parse(text))?, Context::default());
    let parsed = terminated(rule, eof.or(expected(more))).parse(Tokens::new(
        &words,
        &context,
        Phrase(&text),
    ));
    parsed.finish().map(|(_, value)| value).map_err(|error| error.diagnostic())
}

pub fn condition(text: lex::Input) -> Result<Condition, Diagnostic> {
    parse(text, word, logical, "AND or OR")
}

fn logical(input: Input) -> Parsed<Condition> {
    let operator = |input| operator_in(&[&[("OR", ())], &[("AND", ())]], input);
    binary(input, test, operator, |rest, chain| {
        let parts = [chain.first].into_iter().chain(chain.links.into_iter().map(|link| link.2));
        Ok((rest, [Condition::Any, Condition::All][chain.level](parts.collect())))
    })
}

fn test(input: Input) -> Parsed<Condition> {
    if input.is("(") {
        let close = alt((")", expected("AND, OR or `)`")));
        return nested(Expressions, after("(", terminated(logical, close))).parse(input);
    }
    let (rest, left) = operand(input)?;
    if let ["IN", _] | ["NOT", "IN"] = rest.words() {
        let (rest, (negated, _, container)) = (flag("NOT"), "IN", operand).parse(rest)?;
        return Ok((rest, Condition::Member { item: left, container, negated }));
    }
    let (rest, (comparison, right)) = (comparison, operand).parse(rest)?;
    Ok((rest, Condition::Compare(left, comparison, right)))
}

fn as_operand(word: &Word) -> Option<Word> {
    (!word.atoms.is_empty()).then(|| word.clone())
}

fn operand(input: Input) -> Parsed<Word> {
    let word = input.word();
    token("a variable, a number or a text", as_operand).parse(input).or_else(|error| {
        match word.len() > 1 && (word.starts_with('(') || word.ends_with(')')) {
            true => input.fail("in a condition, a parenthesis needs a space on each side"),
            false => Err(error),
        }
    })
}

fn comparison(input: Input) -> Parsed<Comparison> {
    use Comparison::*;
    const SYMBOLS: &[(&str, Comparison)] = &[
        ("=", Equal),
        ("<>", NotEqual),
        ("<", Less),
        (">", Greater),
        ("<=", AtMost),
        (">=", AtLeast),
    ];
    let symbol = |input| operator_in(&[SYMBOLS], input).map(|(rest, found)| (rest, found.0));
    let in_words = alt((
        value(Equal, ("EQUAL", "TO")),
        value(NotEqual, ("NOT", "EQUAL", "TO")),
        value(AtMost, ("LESS", "THAN", "OR", "EQUAL", "TO")),
        value(Less, ("LESS", "THAN")),
        value(AtLeast, ("GREATER", "THAN", "OR", "EQUAL", "TO")),
        value(Greater, ("GREATER", "THAN")),
        symbol,
        expected("EQUAL TO, NOT EQUAL TO, GREATER THAN or LESS THAN"),
    ));
    alt((after("IS", in_words), symbol, expected("a comparison such as IS EQUAL TO"))).parse(input)
}

pub fn math(text: lex::Input) -> Result<Math, Diagnostic> {
    parse(text, math_word, sum, "an operator")
}

fn sum(input: Input) -> Parsed<Math> {
    binary(input, signed, arithmetic, |rest, chain| {
        let links = chain.links.into_iter().map(|(operator, _, operand)| (operator, operand));
        Ok((rest, Math::Chain(Box::new(chain.first), links.collect())))
    })
}

fn arithmetic(input: Input) -> Parsed<(Arithmetic, usize)> {
    use Arithmetic::*;
    const LEVELS: [&[(&str, Arithmetic)]; 2] =
        [&[("+", Add), ("-", Subtract)], &[("*", Multiply), ("/", Divide), ("%", Remainder)]];
    match input.peek().map(|word| &word.atoms[..]) {
        // LDPL takes `a -1` to be a subtraction, though the sign is part of the number.
        Some([(_, Atom::Number(_))]) if input.word().starts_with('-') => Ok((input, (Add, 0))),
        _ => operator_in(&LEVELS, input),
    }
}

fn signed(input: Input) -> Parsed<Math> {
    let signs = input.rest().iter().take_while(|word| matches!(&*word.key, "+" | "-"));
    let (rest, is_negated) =
        signs.fold((input, false), |(at, odd), _| (at.advance(1), odd != at.is("-")));
    let (rest, value) = match rest.is("(") {
        true => nested(
            Expressions,
            after("(", terminated(sum, alt((")", expected("an operator or `)`"))))),
        )
        .parse(rest),
        false => token("a number, a variable or `(`", as_operand).map(Math::Operand).parse(rest),
    }?;
    Ok((rest, if is_negated { Math::Negate(Box::new(value)) } else { value }))
}

/// What follows IS in a declaration: whether it is EXTERNAL, and the type.
pub fn declared_type(text: lex::Input) -> Result<(bool, Type), Diagnostic> {
    let (external, before, scalar, mut containers) =
        parse(text, word, type_parts, "LIST, MAP or the end of the line")?;
    if !before.is_empty() && !containers.is_empty() {
        let error = Diagnostic::error(span_of(&text), "this type mixes two spellings");
        return Err(error.hint("write either LIST OF MAPS OF NUMBERS or NUMBER MAP LIST"));
    }
    containers.extend(before.into_iter().rev());
    if containers.len() > MAX_NESTING {
        return Err(too_deep(span_of(&text), "containers"));
    }
    Ok((external, Type { scalar, containers }))
}

fn type_parts(input: Input) -> Parsed<(bool, Vec<Container>, Scalar, Vec<Container>)> {
    let container = |word: &Word| match &*word.key {
        "LIST" | "LISTS" => Some(Container::List),
        "MAP" | "MAPS" | "VECTOR" => Some(Container::Map),
        _ => None,
    };
    let scalar = token("NUMBER, TEXT, LIST OF or MAP OF", |word: &Word| match &*word.key {
        "NUMBER" | "NUMBERS" => Some(Scalar::Number),
        "TEXT" | "TEXTS" => Some(Scalar::Text),
        _ => None,
    });
    let prefix = terminated(token("a container", container), cut(alt(("OF", expected("OF")))));
    (flag("EXTERNAL"), many0(prefix), scalar, many0(token("a container", container))).parse(input)
}
