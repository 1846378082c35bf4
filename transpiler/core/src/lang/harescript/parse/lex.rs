//! Text to tokens and comments.

use super::literals::unescape;
use crate::emit::Comment;
use crate::source::{Diagnostic, Encoding, FileId, Span};
use crate::syntax::lex::{self, Input, Lexed, Parsed, Vocabulary, fail, span_of};
use crate::syntax::lookalike_hint;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_until, take_while};
use nom::character::complete::{digit0, hex_digit0, one_of, satisfy};
use nom::combinator::{opt, recognize, rest};
use nom::sequence::{delimited, preceded};
use nom::{Input as _, Parser};

static KEYWORDS: Vocabulary = Vocabulary::new(
    "AGGREGATE ALL AND ARRAY AS ASC ASYNC AT AWAIT BITAND BITLSHIFT BITNEG BITOR \
    BITRSHIFT BITXOR BLOB BOOLEAN BREAK BY CASE CATCH CELL CLASSTYPE COLUMN CONCAT CONST CONSTANT \
    CONSTEXPR CONSTREF CONTINUE CROSS DATETIME DEFAULT DEFAULTSTO DELETE DESC DISTINCT ELSE END \
    EXCEPT EXPORT EXTEND EXTENDSFROM FALSE FINALLY FIXEDPOINT FLOAT FOR FOREACH FOREVERY FROM FULL \
    FUNCTION GOTO GROUP HAVING IF IN INDEX INNER INSERT INTEGER INTEGER64 INTERSECT INTO JOIN KEY \
    LIKE LIMIT LOADLIB MACRO MEMBER MONEY NEW NOT NULL NVL OBJECT OBJECTTYPE OFFSET ONLY OR ORDER \
    OUTER PRIVATE PROPERTY PTR PUBLIC RECORD REF RETURN SCHEMA SEALED SELECT SET STATIC STRING \
    SWITCH TABLE TEMPORARY THIS THROW TRUE TRY TYPEID UNIQUE UPDATE USING VALUES VAR VARIANT \
    VARTYPE WEAKOBJECT WHERE WHILE XOR YIELD __ATTRIBUTES__ __CONSTREF __WITHASYNCCONTEXT",
);
static SYMBOLS: Vocabulary = Vocabulary::new(
    "... := :: <= >= <> != || -> ?? ++ -- => ?> ; , ( ) [ ] { } % # ^ = * : < > + - / ? .",
);
const MAX_NAME_LENGTH: usize = 64;

#[derive(Clone)]
pub enum Lit {
    Number,
    String(Vec<u8>),
    /// A template's text up to its end, or up to an expression that the next piece follows.
    Piece {
        text: Vec<u8>,
        first: bool,
        last: bool,
    },
    /// What stands outside `<?wh ?>`.
    Text(Vec<u8>),
}

/// A keyword's word is in upper case.
type Kind = lex::Kind<Lit>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Text,
    /// In a Rust file, where blank lines stand for those above the macro. They are not printed.
    PaddedText,
    Code,
}

pub fn lex(text: &str, encoding: Encoding, file: FileId, start: Start) -> Lexed<'_, Lit> {
    let (mut lexed, mut input) = (Lexed::default(), lex::without_shebang(text, file));
    input = input.take_from(usize::from(input.location_offset() > 0 && !input.is_empty()));
    if start == Start::PaddedText {
        let is_at_tag = text.trim_start_matches(is_blank).starts_with("<?wh");
        let is_padding = |character| character == '\n' || (is_at_tag && is_blank(character));
        input = input.take_from(input.len() - input.trim_start_matches(is_padding).len());
    }
    if start != Start::Code {
        input = outside_text(&mut lexed, input, encoding);
    }
    let mut open_templates = 0;
    loop {
        input = lexed.scan(input, is_blank, comment, |at| token(at, encoding, &mut open_templates));
        if input.is_empty() {
            blame_unclosed_template(&mut lexed);
            return lexed;
        }
        let text = lexed.push(Kind::Word(";"), input, "?>".len());
        input = outside_text(&mut lexed, text, encoding);
    }
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// Reads up to the next `<?wh`, and gives the code after it.
fn outside_text<'a>(lexed: &mut Lexed<'a, Lit>, input: Input<'a>, encoding: Encoding) -> Input<'a> {
    let opening = input.match_indices("<?wh").find(|(at, _)| input[at + 4..].starts_with(is_blank));
    let (length, tag) = opening.unwrap_or((input.len(), ""));
    if length > 0 && (opening.is_some() || !input.chars().all(is_blank)) {
        lexed.push(
            Kind::Literal(Lit::Text(encoding.bytes(&input[..length]).into())),
            input,
            length,
        );
    }
    input.take_from(length + tag.len())
}

/// A block comment may run to the end of the file.
fn comment(input: Input, follows_code: bool) -> Parsed<Vec<Comment>> {
    let line = preceded(tag("//"), take_till(|c| c == '\n')).map(|text: Input| {
        let text = text.trim_start_matches('/').to_owned();
        vec![if follows_code { Comment::Beside(text) } else { Comment::Line(text) }]
    });
    let block =
        delimited(tag("/*"), take_until("*/").or(rest), opt(tag("*/"))).map(|text: Input| {
            let lines = text.trim_matches(['*', ' ', '\n']).lines();
            lines.map(|line| Comment::Line(line.trim().to_owned())).collect()
        });
    line.or(block).parse(input)
}

/// It does not match at a `?>`.
fn token<'a>(input: Input<'a>, encoding: Encoding, open_templates: &mut usize) -> Parsed<'a, Kind> {
    if input.starts_with(['"', '\'', '`']) || input.starts_with('}') && *open_templates > 0 {
        return quoted(input, encoding, open_templates);
    }
    match SYMBOLS.prefix_of(&input) {
        Some("?>") => nom::combinator::fail().parse(input),
        Some(".") if input[1..].starts_with(|next: char| next.is_ascii_digit()) => number(input),
        Some("<>") => Ok((input.take_from(2), Kind::Word("!="))),
        Some(symbol) => Ok((input.take_from(symbol.len()), Kind::Word(symbol))),
        None if input.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') => word(input),
        None => number.or(stray_character).parse(input),
    }
}

fn number(input: Input) -> Parsed<Kind> {
    let digits = || take_while(|c: char| c.is_ascii_digit() || c == '.');
    let exponent = recognize((one_of("eE"), opt(one_of("+-")), digit0));
    let suffix = alt((tag_no_case("i64"), recognize(one_of("iImMfF")), exponent));
    alt((
        recognize((tag_no_case("0x"), hex_digit0)),
        recognize((tag_no_case("0b"), take_while(|c| matches!(c, '0' | '1')))),
        recognize((opt(one_of(".")), satisfy(|c| c.is_ascii_digit()), digits(), opt(suffix))),
    ))
    .map(|_| Kind::Literal(Lit::Number))
    .parse(input)
}

fn word(input: Input) -> Parsed<Kind> {
    let (rest, word) =
        take_while(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '$'))(input)?;
    if word.len() > MAX_NAME_LENGTH {
        let message = format!("a name can have at most {MAX_NAME_LENGTH} characters");
        return fail(Diagnostic::error(span_of(&word), message));
    }
    Ok((rest, KEYWORDS.get(&word.to_ascii_uppercase()).map_or(Kind::Name, Kind::Word)))
}

fn stray_character(input: Input) -> Parsed<Kind> {
    let (_, text) = nom::bytes::complete::take(1_usize)(input)?;
    let hint = match *text {
        "&" => Some("write AND, or for bits BITAND".to_owned()),
        "|" => Some("write OR, or for bits BITOR".to_owned()),
        "!" => Some("write NOT".to_owned()),
        _ => lookalike_hint(&text),
    };
    fail(Diagnostic {
        hint,
        ..Diagnostic::error(span_of(&text), format!("`{text}` has no meaning here"))
    })
}

fn never_closed(string: Span) -> Diagnostic {
    Diagnostic::error(Span { end: string.start + 1, ..string }, "this string is never closed")
}

fn quoted<'a>(
    input: Input<'a>,
    encoding: Encoding,
    open_templates: &mut usize,
) -> Parsed<'a, Kind> {
    let bytes = input.as_bytes();
    let is_template = matches!(bytes[0], b'`' | b'}');
    let closing = if is_template { b'`' } else { bytes[0] };
    let mut end = 1;
    let last = loop {
        match &bytes[end.min(bytes.len())..] {
            [b'\\', ..] => end += 2,
            [b'$', b'{', ..] if is_template => break false,
            [byte, ..] if *byte == closing => break true,
            [byte, ..] if is_template || *byte != b'\n' => end += 1,
            _ if is_template => {
                let kind = Kind::Invalid(never_closed(span_of(&input)).into());
                return Ok((input.take_from(input.len()), kind));
            }
            _ => return fail(never_closed(span_of(&input))),
        }
    };
    let (text, first) = (unescape(&encoding.bytes(&input[1..end])), bytes[0] != b'}');
    *open_templates = *open_templates + usize::from(first) - usize::from(last);
    let literal = if is_template { Lit::Piece { text, first, last } } else { Lit::String(text) };
    Ok((input.take_from(end + if last { 1 } else { 2 }), Kind::Literal(literal)))
}

/// After a template that lacks its end, code and text have changed places up to the end of the file.
/// That template is likely the first whose opening line ends as a statement does.
fn blame_unclosed_template(lexed: &mut Lexed<Lit>) {
    let is_piece = |token: &lex::Lexeme<Lit>| token.text.starts_with(['`', '}']);
    if !lexed
        .tokens
        .last()
        .is_some_and(|last| matches!(last.kind, Kind::Invalid(_)) && is_piece(last))
    {
        return;
    }
    let swallows_code = |token: &lex::Lexeme<Lit>| {
        is_piece(token)
            && token
                .text
                .split_once('\n')
                .is_some_and(|(line, _)| line.contains(");") || line.ends_with([';', ')', ',']))
    };
    if let Some(first) = lexed.tokens.iter().position(swallows_code) {
        lexed.tokens.truncate(first + 1);
        lexed.tokens[first].kind = Kind::Invalid(never_closed(lexed.tokens[first].span).into());
    }
}
