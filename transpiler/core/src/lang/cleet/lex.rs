//! Text to tokens and comments.

use crate::emit::Comment;
use crate::source::{Diagnostic, FileId};
use crate::syntax::lex::{self, Input, Lexed, Parsed, Vocabulary, fail, span_of};
use crate::syntax::lookalike_hint;
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, hex_digit1, one_of, satisfy};
use nom::combinator::{opt, peek, recognize};
use nom::multi::many0_count;
use nom::sequence::preceded;

static KEYWORDS: Vocabulary = Vocabulary::new(
    "break catch class continue do else false for if loop new nil return super this throw true \
    try while",
);
static SYMBOLS: Vocabulary = Vocabulary::new(
    "<<= >>= == != <= >= && || << >> += -= *= /= %= &= |= ^= ++ \
    + - * / % < > = ! & | ^ ? : ; , . ( ) [ ] { }",
);

#[derive(Clone, PartialEq)]
pub enum Literal {
    /// Not yet known to fit an `Int`, since a `-` may stand before it.
    Int(u64),
    Float(f64),
    String(String),
}

type Kind = lex::Kind<Literal>;

pub fn script(text: &str) -> Lexed<'_, Literal> {
    let (mut lexed, input) = (Lexed::default(), lex::without_shebang(text, FileId::MAIN));
    let token = |input| alt((word, number.or(string).map(Kind::Literal), symbol)).parse(input);
    lexed.scan(input, |c| c.is_ascii_whitespace(), comment, token);
    lexed
}

fn comment(input: Input, follows_code: bool) -> Parsed<Vec<Comment>> {
    let line = preceded(tag("//"), take_till(|c| c == '\n')).map(Input::into_fragment);
    let block = |input| lex::block_comment(input, "this comment has no `*/`");
    let (rest, text) = line.or(block).map(|text| text.trim_matches('\n')).parse(input)?;
    let comment =
        if follows_code && !text.contains('\n') { Comment::Beside } else { Comment::Line };
    Ok((rest, text.lines().map(|line| comment(line.to_owned())).collect()))
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A hyphen between two letters or digits is part of the name.
fn word(input: Input) -> Parsed<Kind> {
    let letters = || take_while1(char::is_alphanumeric);
    let hyphenated = (letters(), many0_count((char('-'), letters())));
    let parts = many0_count(alt((recognize(hyphenated), tag("_"))));
    let (rest, text) = recognize((peek(satisfy(char::is_alphabetic)), parts)).parse(input)?;
    Ok((rest, KEYWORDS.get(&text).map_or(Kind::Name, Kind::Word)))
}

/// In `5.string` the dot is not the number's.
fn number(input: Input) -> Parsed<Literal> {
    let hex = recognize(preceded(tag("0x"), hex_digit1));
    let (fraction, exponent) = ((char('.'), digit1), (one_of("eE"), opt(one_of("+-")), digit1));
    let decimal = recognize((digit1, opt(fraction), opt(exponent)));
    let (rest, text) = recognize((alt((hex, decimal)), take_while(is_in_name))).parse(input)?;
    let kind = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(Literal::Int),
        None if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(Literal::Int(text.parse().unwrap_or(u64::MAX)))
        }
        None => text.parse().ok().filter(|value: &f64| value.is_finite()).map(Literal::Float),
    };
    match kind {
        Some(kind) => Ok((rest, kind)),
        None => fail(Diagnostic::error(span_of(&text), format!("`{text}` is no Int or Float"))),
    }
}

fn string(input: Input) -> Parsed<Literal> {
    let (mut input, opening) = tag("\"")(input)?;
    let mut value = String::new();
    loop {
        let (rest, plain) = take_till(|c| matches!(c, '"' | '\\' | '\n'))(input)?;
        value.push_str(&plain);
        let escape = recognize((char('\\'), satisfy(|c| c != '\n')));
        let (rest, Some(special)) = opt(alt((tag("\""), escape))).parse(rest)? else {
            let fault =
                Diagnostic::error(span_of(&opening), "this string does not end on its line");
            return fail(fault.hint("write `\\n` for a line end"));
        };
        value.push(match *special {
            "\"" => return Ok((rest, Literal::String(value))),
            "\\n" => '\n',
            "\\t" => '\t',
            "\\r" => '\r',
            "\\\\" => '\\',
            "\\\"" => '"',
            _ => {
                let fault =
                    Diagnostic::error(span_of(&special), format!("`{special}` is no escape"));
                return fail(fault.hint(r#"the escapes are \n, \t, \r, \\ and \""#));
            }
        });
        input = rest;
    }
}

/// The last kind of token to be tried, so it reports a character that starts none.
fn symbol(input: Input) -> Parsed<Kind> {
    let known = SYMBOLS.prefix_of(&input);
    let (rest, text) = take(known.map_or(1, str::len))(input)?;
    let hint = match *text {
        "++" => Some("write `+= 1`".to_owned()),
        "'" => Some("a string stands between two `\"`".to_owned()),
        "#" => Some("a comment starts with `//`".to_owned()),
        "~" => Some("`^ -1` flips every bit".to_owned()),
        "_" => Some("a name starts with a letter".to_owned()),
        _ if let Some(symbol) = known => return Ok((rest, Kind::Word(symbol))),
        _ => lookalike_hint(&text),
    };
    let message = match text.chars().next().filter(|first| !first.is_ascii_graphic()) {
        // It may be invisible, or look like another.
        Some(odd) if hint.is_none() => format!("Cleet has no `{odd}` (U+{:04X})", odd as u32),
        _ => format!("Cleet has no `{text}`"),
    };
    fail(Diagnostic { hint, ..Diagnostic::error(span_of(&text), message) })
}
