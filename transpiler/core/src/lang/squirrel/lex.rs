//! Text to tokens and comments.

use super::ast::Scalar;
use crate::emit::Comment;
use crate::source::{Diagnostic, Encoding, FileId, SourceFile, Span};
use crate::syntax::lex::{self, Input, Lexed, Parsed, Vocabulary, fail, span_of};
use crate::syntax::lookalike_hint;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_while, take_while_m_n, take_while1};
use nom::character::complete::{char, digit0, digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{Input as _, Parser};

static KEYWORDS: Vocabulary = Vocabulary::new(
    "__FILE__ __LINE__ base break case catch class clone const constructor continue default delete \
    do else enum extends false for foreach function if in instanceof local null rawcall resume \
    return static switch this throw true try typeof while yield",
);
static SYMBOLS: Vocabulary = Vocabulary::new(
    "<=> >>> ... == != <= >= <- << >> </ /> && || :: += -= *= /= %= ++ -- .. \
    { } ( ) [ ] ; , ? : . ^ ~ & | = < > ! @ + - * / %",
);

type Kind = lex::Kind<Scalar>;

pub fn tokens(file: FileId, source: &SourceFile) -> Lexed<'_, Scalar> {
    let (mut lexed, input) = (Lexed::default(), lex::without_shebang(&source.text, file));
    lexed.scan(input, |c| matches!(c, ' ' | '\t' | '\n'), comment, |at| token(at, source.encoding));
    lexed
}

fn between(start: Input, end: Input) -> Span {
    Span::new(start.extra, start.location_offset(), end.location_offset())
}

fn comment(input: Input, follows_code: bool) -> Parsed<Vec<Comment>> {
    let line = preceded(alt((tag("//"), tag("#"))), take_till(|c| c == '\n'));
    let block = |input| lex::block_comment(input, "missing \"*/\" in comment");
    let (rest, text) = line.map(Input::into_fragment).or(block).parse(input)?;
    let lines = if follows_code && !text.contains('\n') {
        vec![Comment::Beside(text.to_owned())]
    } else if input.starts_with("/*") {
        let lines = text.trim_matches(['*', ' ', '\t', '\n']).lines();
        lines
            .map(|line| Comment::Line(line.trim_start().trim_start_matches('*').to_owned()))
            .collect()
    } else {
        vec![Comment::Line(text.to_owned())]
    };
    Ok((rest, lines))
}

fn token(input: Input, encoding: Encoding) -> Parsed<Kind> {
    match input.chars().next().unwrap_or_default() {
        '0'..='9' => number.map(Kind::Literal).parse(input),
        'a'..='z' | 'A'..='Z' | '_' => take_while1(|c: char| c.is_ascii_alphanumeric() || c == '_')
            .map(|word: Input| KEYWORDS.get(&word).map_or(Kind::Name, Kind::Word))
            .parse(input),
        '@' if input.starts_with("@\"") => verbatim(input, encoding),
        quote @ ('"' | '\'') => (|at| quoted(at, quote, encoding)).map(Kind::Literal).parse(input),
        first => match SYMBOLS.prefix_of(&input) {
            Some("..") => {
                let error = Diagnostic::error(span_of(&input.take(2)), "invalid token '..'");
                fail(error.hint("`+` joins strings"))
            }
            Some(symbol) => Ok((input.take_from(symbol.len()), Kind::Word(symbol))),
            None => {
                let text = input.take(first.len_utf8());
                let message = format!("unexpected character U+{:04X}", first as u32);
                fail(Diagnostic {
                    hint: lookalike_hint(&text),
                    ..Diagnostic::error(span_of(&text), message)
                })
            }
        },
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

fn verbatim(input: Input, encoding: Encoding) -> Parsed<Kind> {
    let inside = recognize(many0_count(alt((take_while1(|c| c != '"'), tag("\"\"")))));
    let (rest, (opening, text, closing)) = (tag("@\""), inside, opt(char('"'))).parse(input)?;
    let kind = match closing {
        Some(_) => {
            Kind::Literal(Scalar::String(encoding.bytes(&text.replace("\"\"", "\"")).into()))
        }
        None => Kind::Invalid(Diagnostic::error(span_of(&opening), "unfinished string").into()),
    };
    Ok((rest, kind))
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
