//! A line's words and comment, and the literals and names inside a word.

use crate::lang::ldpl::ast::{Atom, Numeral, Word};
use crate::source::{Diagnostic, Span};
use crate::syntax::lex::{Input, Parsed, fail, span_of};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while, take_while1};
use nom::character::complete::{anychar, char, digit0, digit1, one_of};
use nom::combinator::{all_consuming, consumed, opt, recognize, rest};
use nom::multi::{many0, many0_count, many1_count, separated_list1};
use nom::sequence::preceded;

pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

pub fn spaces(input: Input) -> Parsed<Input> {
    take_while(is_space).parse(input)
}

/// The words, and the comment without its `#`.
pub fn line(input: Input) -> Parsed<(Vec<Word>, Option<Input>)> {
    (many0(word), preceded(spaces, opt(preceded(char('#'), rest)))).parse(input)
}

pub fn word(input: Input) -> Parsed<Word> {
    word_ending_at(input, "")
}

/// In SOLVE, a parenthesis needs no spaces around it.
pub fn math_word(input: Input) -> Parsed<Word> {
    let parenthesis = preceded(spaces, recognize(one_of("()"))).map(make_word);
    alt((parenthesis, |input| word_ending_at(input, "()"))).parse(input)
}

fn word_ending_at<'a>(input: Input<'a>, stops: &str) -> Parsed<'a, Word> {
    let plain = take_while1(|c| !is_space(c) && c != '"' && c != '#' && !stops.contains(c));
    preceded(spaces, recognize(many1_count(alt((plain, quoted))))).map(make_word).parse(input)
}

fn make_word(text: Input) -> Word {
    let spanned = consumed(atom).map(|(text, atom)| (span_of(&text), atom));
    let atoms = all_consuming(separated_list1(char(':'), spanned)).parse(text);
    let atoms = atoms.map(|(_, atoms)| atoms).unwrap_or_default();
    Word { span: span_of(&text), key: text.to_ascii_uppercase(), atoms }
}

fn quoted(input: Input) -> Parsed<Input> {
    let (after, text) =
        recognize((char('"'), many0_count(alt((is_not("\\\""), escape))), opt(char('"'))))
            .parse(input)?;
    let backslashes = text.chars().rev().skip(1).take_while(|&c| c == '\\').count();
    if text.len() < 2 || !text.ends_with('"') || backslashes % 2 == 1 {
        return fail(Diagnostic::error(span_of(&text), "this text has no closing `\"`"));
    }
    Ok((after, text))
}

fn escape(input: Input) -> Parsed<Input> {
    let (after, (text, letter)) = consumed(preceded(char('\\'), anychar)).parse(input)?;
    if "\\\"0abtnvfre".contains(letter) {
        return Ok((after, text));
    }
    let fault =
        Diagnostic::error(span_of(&text), format!("`{text}` is not an escape that LDPL has"));
    fail(fault.hint(r#"the escapes are \a \b \t \n \v \f \r \e \0 \\ and \"; a backslash is \\"#))
}

fn atom(input: Input) -> Parsed<Atom> {
    let text = quoted.map(|text| Atom::Text(text[1..text.len() - 1].to_owned()));
    let bare = is_not(":\"()").map_opt(|text: Input| match (numeral(text), *text) {
        (Some(numeral), _) => Some(Atom::Number(numeral)),
        (_, "+" | "-" | "*" | "/") => None,
        (_, name) => Some(Atom::Name(name.to_ascii_uppercase())),
    });
    alt((text, bare)).parse(input)
}

fn numeral(text: Input) -> Option<Numeral> {
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let shape: Parsed<_> =
        all_consuming((opt(char('-')), digit1, opt((char('.'), digit0)), opt(exponent)))
            .parse(text);
    match shape.ok()?.1 {
        (.., None, None) => {
            Some(text.parse().map_or_else(|_| Numeral::Big(text.to_string()), Numeral::Integer))
        }
        _ => text.parse().ok().filter(|value: &f64| value.is_finite()).map(Numeral::Float),
    }
}

pub fn span_of_all(words: &[Word]) -> Option<Span> {
    Some(words.first()?.span.to(words.last()?.span))
}
