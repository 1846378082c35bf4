//! Text to tokens. Comments and blank lines are kept aside, for the parser to hand out.

use crate::emit::Remark;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{Input, Parsed, fail, finish, lookalike_hint, span_of};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_until, take_while, take_while1};
use nom::character::complete::{char, digit1, hex_digit1, one_of, satisfy};
use nom::combinator::{consumed, opt, peek, recognize};
use nom::multi::many0_count;
use nom::sequence::preceded;

const KEYWORDS: [&str; 19] = [
    "break", "catch", "class", "continue", "do", "else", "false", "for", "if", "loop", "new",
    "nil", "return", "super", "this", "throw", "true", "try", "while",
];

/// Longest first.
const SYMBOLS: &str = "<<= >>= == != <= >= && || << >> += -= *= /= %= &= |= ^= ++ \
    + - * / % < > = ! & | ^ ? : ; , . ( ) [ ] { }";

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Name,
    /// A keyword or a symbol.
    Fixed,
    /// Not yet known to fit an `Int`, since a `-` may stand before it.
    Int(u64),
    Float(f64),
    String(String),
    End,
}

#[derive(Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

pub struct Lexed<'a> {
    /// The last is `Kind::End`.
    pub tokens: Vec<Token<'a>>,
    /// Each with the number of the token that follows it.
    pub remarks: Vec<(usize, Remark)>,
}

pub fn script(text: &str) -> Result<Lexed<'_>, Diagnostic> {
    finish(tokens(Input::new_extra(text, FileId::MAIN)))
}

fn tokens(input: Input) -> Parsed<Lexed> {
    let mut lexed = Lexed { tokens: Vec::new(), remarks: Vec::new() };
    let (mut input, _) = opt((tag("#!"), take_till(|c| c == '\n'))).parse(input)?;
    let mut starts_line = true;
    loop {
        let (rest, space) = take_while(|c: char| c.is_ascii_whitespace())(input)?;
        let (line_ends, next) = (space.matches('\n').count(), lexed.tokens.len());
        starts_line |= line_ends > 0;
        lexed.remarks.extend((line_ends > 1).then_some((next, Remark::Blank)));
        if rest.is_empty() {
            let span = lexed.tokens.last().map_or(span_of(&rest), |last| last.span);
            lexed.tokens.push(Token { kind: Kind::End, text: "", span, starts_line });
            return Ok((rest, lexed));
        }
        if let (rest, Some(text)) = opt(comment).parse(rest)? {
            let is_beside = !starts_line && !text.contains('\n');
            let remark = if is_beside { Remark::Beside } else { Remark::Line };
            lexed.remarks.extend(text.lines().map(|line| (next, remark(line.to_owned()))));
            input = rest;
            continue;
        }
        let (rest, (text, kind)) = consumed(alt((word, number, string, symbol))).parse(rest)?;
        lexed.tokens.push(Token { kind, text: *text, span: span_of(&text), starts_line });
        (input, starts_line) = (rest, false);
    }
}

fn comment<'a>(input: Input<'a>) -> Parsed<'a, &'a str> {
    let (rest, opening) = alt((tag("//"), tag("/*"))).parse(input)?;
    if *opening == "//" {
        return take_till(|c| c == '\n').map(|text: Input<'a>| *text).parse(rest);
    }
    match opt((take_until("*/"), tag("*/"))).parse(rest)? {
        (rest, Some((text, _))) => Ok((rest, text.trim_matches('\n'))),
        _ => fail(Diagnostic::error(span_of(&opening), "this comment has no `*/`")),
    }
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
    Ok((rest, if KEYWORDS.contains(&*text) { Kind::Fixed } else { Kind::Name }))
}

/// In `5.string` the dot is not the number's.
fn number(input: Input) -> Parsed<Kind> {
    let hex = recognize(preceded(tag("0x"), hex_digit1));
    let (fraction, exponent) = ((char('.'), digit1), (one_of("eE"), opt(one_of("+-")), digit1));
    let decimal = recognize((digit1, opt(fraction), opt(exponent)));
    let (rest, text) = recognize((alt((hex, decimal)), take_while(is_in_name))).parse(input)?;
    let kind = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(Kind::Int),
        None if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(Kind::Int(text.parse().unwrap_or(u64::MAX)))
        }
        None => text.parse().ok().filter(|value: &f64| value.is_finite()).map(Kind::Float),
    };
    match kind {
        Some(kind) => Ok((rest, kind)),
        None => fail(Diagnostic::error(span_of(&text), format!("`{text}` is no Int or Float"))),
    }
}

fn string(input: Input) -> Parsed<Kind> {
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
            "\"" => return Ok((rest, Kind::String(value))),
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
    let known = SYMBOLS.split(' ').find(|symbol| input.starts_with(symbol));
    let (rest, text) = take(known.map_or(1, str::len))(input)?;
    let hint = match *text {
        "++" => Some("write `+= 1`".to_owned()),
        "'" => Some("a string stands between two `\"`".to_owned()),
        "#" => Some("a comment starts with `//`".to_owned()),
        "~" => Some("`^ -1` flips every bit".to_owned()),
        "_" => Some("a name starts with a letter".to_owned()),
        _ if known.is_some() => return Ok((rest, Kind::Fixed)),
        _ => lookalike_hint(&text),
    };
    let message = match text.chars().next().filter(|first| !first.is_ascii_graphic()) {
        // It may be invisible, or look like another.
        Some(odd) if hint.is_none() => format!("Cleet has no `{odd}` (U+{:04X})", odd as u32),
        _ => format!("Cleet has no `{text}`"),
    };
    fail(Diagnostic { hint, ..Diagnostic::error(span_of(&text), message) })
}
