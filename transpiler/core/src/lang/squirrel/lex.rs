//! Text to tokens, each with the comments before it.

use super::ast::Scalar;
use crate::emit::Remark;
use crate::source::{Diagnostic, Encoding, FileId, SourceFile, Span};
use crate::syntax::{
    self,
    lex::{Input, Parsed, fail, span_of},
};
use nom::branch::alt;
use nom::bytes::complete::{
    tag, tag_no_case, take, take_till, take_until, take_while, take_while_m_n, take_while1,
};
use nom::character::complete::{char, digit0, digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{Input as _, Parser};

const KEYWORDS: [&str; 38] = [
    "while",
    "do",
    "if",
    "else",
    "break",
    "continue",
    "return",
    "null",
    "function",
    "local",
    "for",
    "foreach",
    "in",
    "typeof",
    "base",
    "delete",
    "try",
    "catch",
    "throw",
    "clone",
    "yield",
    "resume",
    "switch",
    "case",
    "default",
    "this",
    "class",
    "extends",
    "constructor",
    "instanceof",
    "true",
    "false",
    "static",
    "enum",
    "const",
    "__LINE__",
    "__FILE__",
    "rawcall",
];

/// The longest first.
const SYMBOLS: [&str; 47] = [
    "<=>", ">>>", "...", "==", "!=", "<=", ">=", "<-", "<<", ">>", "</", "/>", "&&", "||", "::",
    "+=", "-=", "*=", "/=", "%=", "++", "--", "{", "}", "(", ")", "[", "]", ";", ",", "?", ":",
    ".", "^", "~", "&", "|", "=", "<", ">", "!", "@", "+", "-", "*", "/", "%",
];

#[derive(Clone)]
pub enum Kind {
    /// A keyword or a symbol.
    Fixed(&'static str),
    Name(String),
    Literal(Scalar),
    /// Text that is no token. Nothing follows it.
    Fault(Diagnostic),
    End,
}

pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// A line end inside a block comment does not count.
    pub starts_line: bool,
    pub remarks: Vec<Remark>,
}

/// The last token is an `End` or a `Fault`.
pub fn tokens(file: FileId, source: &SourceFile) -> Vec<Token> {
    let (mut rest, mut tokens) = (Input::new_extra(&*source.text, file), Vec::<Token>::new());
    while !tokens.last().is_some_and(|last| matches!(last.kind, Kind::End | Kind::Fault(_))) {
        let (mut remarks, mut line_ends) = (Vec::new(), 0);
        let read = trivia(rest, tokens.is_empty(), &mut remarks, &mut line_ends).and_then(
            |(start, ())| {
                let (after, kind) = token(start, source.encoding)?;
                rest = after;
                Ok((after, (kind, between(start, after))))
            },
        );
        let (kind, span) = syntax::lex::finish(read)
            .unwrap_or_else(|fault| (Kind::Fault(fault.clone()), fault.span));
        tokens.push(Token { kind, span, starts_line: line_ends > 0, remarks });
    }
    tokens
}

fn between(start: Input, end: Input) -> Span {
    Span::new(start.extra, start.location_offset(), end.location_offset())
}

fn first_character(input: Input) -> Span {
    span_of(&input.take(input.chars().next().map_or(0, char::len_utf8)))
}

fn trivia<'a>(
    mut input: Input<'a>,
    is_first: bool,
    remarks: &mut Vec<Remark>,
    line_ends: &mut usize,
) -> Parsed<'a, ()> {
    loop {
        let (rest, blank) = take_while(|c| matches!(c, ' ' | '\t' | '\n'))(input)?;
        let ends = blank.matches('\n').count();
        *line_ends += ends;
        remarks.extend((ends > 1).then_some(Remark::Blank));
        let mut line = preceded(alt((tag("//"), tag("#"))), take_till(|c| c == '\n'));
        let text;
        (input, text) = if let Ok(comment) = line.parse(rest) as Parsed<Input> {
            comment
        } else if rest.starts_with("/*") {
            let Ok((after, text)) = take_until("*/")(rest.take_from(2)) as Parsed<Input> else {
                return fail(Diagnostic::error(
                    span_of(&rest.take(2)),
                    "missing \"*/\" in comment",
                ));
            };
            (after.take_from(2), text)
        } else {
            return Ok((rest, ()));
        };
        if rest.location_offset() == 0 && rest.starts_with("#!") {
            continue;
        }
        if *line_ends == 0 && !is_first && !text.contains('\n') {
            remarks.push(Remark::Beside(text.to_string()));
        } else if rest.starts_with("/*") {
            let lines = text.trim_matches(['*', ' ', '\t', '\n']).lines();
            remarks
                .extend(lines.map(|line| {
                    Remark::Line(line.trim_start().trim_start_matches('*').to_owned())
                }));
        } else {
            remarks.push(Remark::Line(text.to_string()));
        }
    }
}

fn token(input: Input, encoding: Encoding) -> Parsed<Kind> {
    let Some(first) = input.chars().next() else { return Ok((input, Kind::End)) };
    if first.is_ascii_digit() {
        return number.map(Kind::Literal).parse(input);
    }
    if first.is_ascii_alphabetic() || first == '_' {
        let (rest, word) = take_while1(|c: char| c.is_ascii_alphanumeric() || c == '_')(input)?;
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword == word.fragment());
        return Ok((rest, keyword.map_or_else(|| Kind::Name(word.to_string()), Kind::Fixed)));
    }
    if input.starts_with("@\"") {
        return verbatim(input, encoding).map(|(rest, literal)| (rest, Kind::Literal(literal)));
    }
    if first == '"' || first == '\'' {
        return quoted(input, first, encoding)
            .map(|(rest, literal)| (rest, Kind::Literal(literal)));
    }
    match SYMBOLS.into_iter().find(|symbol| input.starts_with(symbol)) {
        Some(".") if input.starts_with("..") => fail(
            Diagnostic::error(span_of(&input.take(2)), "invalid token '..'")
                .hint("`+` joins strings"),
        ),
        Some(symbol) => Ok((input.take_from(symbol.len()), Kind::Fixed(symbol))),
        None => {
            let message = format!("unexpected character U+{:04X}", first as u32);
            let hint = syntax::lookalike_hint(&first.to_string());
            fail(Diagnostic { hint, ..Diagnostic::error(first_character(input), message) })
        }
    }
}

fn number(input: Input) -> Parsed<Scalar> {
    let refuse = |rest, message| fail(Diagnostic::error(between(input, rest), message));
    // Too many digits wrap round, as they do in the reference.
    let integer = |digits: Input, radix: u32| {
        let each = digits.chars().filter_map(|digit| digit.to_digit(radix));
        Scalar::Integer(
            each.fold(0i64, |all, digit| all.wrapping_mul(radix.into()).wrapping_add(digit.into())),
        )
    };
    if let (rest, Some(digits)) =
        opt(preceded(tag_no_case("0x"), take_while(|c: char| c.is_ascii_hexdigit())))
            .parse(input)?
    {
        return if digits.len() > 16 {
            refuse(rest, "too many digits for an Hex number")
        } else {
            Ok((rest, integer(digits, 16)))
        };
    }
    if let (rest, Some(digits)) =
        opt(preceded(char('0'), take_while1(|c: char| c.is_digit(8)))).parse(input)?
    {
        let (rest, more) = digit0(rest)?;
        return if more.is_empty() {
            Ok((rest, integer(digits, 8)))
        } else {
            refuse(rest, "invalid octal number")
        };
    }
    let exponent = || recognize((one_of("eE"), opt(one_of("+-")), digit1));
    let (rest, spelled) =
        recognize(many0_count(alt((digit1, tag("."), exponent())))).parse(input)?;
    if rest.starts_with(['e', 'E']) {
        return refuse(rest.take_from(1), "exponent expected");
    }
    if spelled.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok((rest, integer(spelled, 10)));
    }
    let (_, float) =
        recognize((digit1, opt((char('.'), digit0)), opt(exponent()))).parse(spelled)?;
    Ok((rest, Scalar::Float(float.parse::<f64>().unwrap_or_default() as f32)))
}

fn verbatim(input: Input, encoding: Encoding) -> Parsed<Scalar> {
    let inside = recognize(many0_count(alt((take_while1(|c| c != '"'), tag("\"\"")))));
    let (rest, text) = preceded(take(2usize), inside).parse(input)?;
    match rest.is_empty() {
        true => fail(Diagnostic::error(span_of(&input.take(2)), "unfinished string")),
        false => Ok((
            rest.take_from(1),
            Scalar::String(encoding.bytes(&text.replace("\"\"", "\"")).into()),
        )),
    }
}

fn quoted(input: Input, quote: char, encoding: Encoding) -> Parsed<Scalar> {
    let (mut rest, mut bytes) = (input.take_from(1), Vec::new());
    loop {
        let plain;
        (rest, plain) = take_till(|c| c == quote || c == '\\' || c == '\n')(rest)?;
        bytes.extend_from_slice(&encoding.bytes(&plain));
        let unclosed = |message| {
            let hint = format!("close it with `{quote}`");
            fail(Diagnostic::error(between(input, rest), message).hint(hint))
        };
        match rest.chars().next() {
            None => return unclosed("unfinished string"),
            Some('\n') => return unclosed("newline in a constant"),
            Some('\\') => rest = escape(rest, &mut bytes)?.0,
            Some(_) => break,
        }
    }
    let rest = rest.take_from(1);
    let refuse = |message| {
        let hint = "`'...'` is the code of one byte; a string is in double quotes";
        fail(Diagnostic::error(between(input, rest), message).hint(hint))
    };
    match (quote, &bytes[..]) {
        ('"', _) => Ok((rest, Scalar::String(bytes))),
        (_, [byte]) => Ok((rest, Scalar::Integer((*byte as i8).into()))),
        (_, []) => refuse("empty constant"),
        _ => refuse("constant too long"),
    }
}

fn escape<'a>(input: Input<'a>, bytes: &mut Vec<u8>) -> Parsed<'a, ()> {
    let letter = input.chars().nth(1).unwrap_or('\n');
    let rest = input.take_from(input.chars().take(2).map(char::len_utf8).sum());
    let refuse = |message| {
        fail(Diagnostic::error(between(input, rest), message).hint("write `\\\\` for a backslash"))
    };
    if let Some(at) = "tabnrvf0\\\"'".find(letter) {
        bytes.push(b"\t\x07\x08\n\r\x0b\x0c\0\\\"'"[at]);
        return Ok((rest, ()));
    }
    let Some(at) = "xuU".find(letter) else { return refuse("unrecognised escaper char") };
    let (rest, digits) = take_while_m_n(0, 2 << at, |c: char| c.is_ascii_hexdigit())(rest)?;
    let Ok(code) = u32::from_str_radix(&digits, 16) else {
        return refuse("hexadecimal number expected");
    };
    match char::from_u32(code) {
        _ if letter == 'x' => bytes.push(code as u8),
        Some(character) => bytes.extend(character.to_string().bytes()),
        // Half of a surrogate pair is encoded like any other code of its size.
        None if code <= 0xFFFF => {
            bytes.extend([0xED, 0x80 | (code >> 6) as u8 & 0x3F, 0x80 | code as u8 & 0x3F])
        }
        None => {}
    }
    Ok((rest, ()))
}
