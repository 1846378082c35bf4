//! Text to tokens and remarks.

use super::literals::unescape;
use crate::emit::Remark;
use crate::source::{Diagnostic, Encoding, FileId, Span};
use crate::syntax::lookalike_hint;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while};
use nom::character::complete::{digit0, hex_digit0, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::{IResult, Parser};

const KEYWORDS: &str = "AGGREGATE ALL AND ARRAY AS ASC ASYNC AT AWAIT BITAND BITLSHIFT BITNEG BITOR \
    BITRSHIFT BITXOR BLOB BOOLEAN BREAK BY CASE CATCH CELL CLASSTYPE COLUMN CONCAT CONST CONSTANT \
    CONSTEXPR CONSTREF CONTINUE CROSS DATETIME DEFAULT DEFAULTSTO DELETE DESC DISTINCT ELSE END \
    EXCEPT EXPORT EXTEND EXTENDSFROM FALSE FINALLY FIXEDPOINT FLOAT FOR FOREACH FOREVERY FROM FULL \
    FUNCTION GOTO GROUP HAVING IF IN INDEX INNER INSERT INTEGER INTEGER64 INTERSECT INTO JOIN KEY \
    LIKE LIMIT LOADLIB MACRO MEMBER MONEY NEW NOT NULL NVL OBJECT OBJECTTYPE OFFSET ONLY OR ORDER \
    OUTER PRIVATE PROPERTY PTR PUBLIC RECORD REF RETURN SCHEMA SEALED SELECT SET STATIC STRING \
    SWITCH TABLE TEMPORARY THIS THROW TRUE TRY TYPEID UNIQUE UPDATE USING VALUES VAR VARIANT \
    VARTYPE WEAKOBJECT WHERE WHILE XOR YIELD __ATTRIBUTES__ __CONSTREF __WITHASYNCCONTEXT";
/// The longer ones come first.
const MARKS: [&str; 34] = [
    "...", ":=", "::", "<=", ">=", "<>", "!=", "||", "->", "??", "++", "--", "=>", ";", ",", "(",
    ")", "[", "]", "{", "}", "%", "#", "^", "=", "*", ":", "<", ">", "+", "-", "/", "?", ".",
];
const MAX_NAME_LENGTH: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A keyword, in upper case, or punctuation.
    Mark(&'static str),
    Name(String),
    Number(String),
    String(Vec<u8>),
    /// A template's text up to its end, or up to an expression that the next piece follows.
    Piece {
        text: Vec<u8>,
        first: bool,
        last: bool,
    },
    /// What stands outside `<?wh ?>`.
    Text(Vec<u8>),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Default)]
pub struct Lexed {
    /// The last is `End`.
    pub tokens: Vec<Token>,
    /// Each with its offset.
    pub remarks: Vec<(u32, Remark)>,
}

struct Lexer<'a> {
    text: &'a str,
    encoding: Encoding,
    file: FileId,
    at: usize,
    open_templates: usize,
    keywords: Vec<&'static str>,
    lexed: Lexed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Text,
    /// In a Rust file, where blank lines stand for those above the macro. They are not printed.
    PaddedText,
    Code,
}

pub fn lex(
    text: &str,
    encoding: Encoding,
    file: FileId,
    start: Start,
) -> Result<Lexed, Diagnostic> {
    let keywords = KEYWORDS.split_whitespace().collect();
    let mut lexer =
        Lexer { text, encoding, file, at: 0, open_templates: 0, keywords, lexed: Lexed::default() };
    if text.starts_with("#!") {
        lexer.at = text.find('\n').map_or(text.len(), |end| end + 1);
    }
    if start == Start::PaddedText {
        let is_at_tag = text.trim_start_matches(is_blank).starts_with("<?wh");
        let is_padding = |character| character == '\n' || (is_at_tag && is_blank(character));
        lexer.at += lexer.rest().len() - lexer.rest().trim_start_matches(is_padding).len();
    }
    if start != Start::Code {
        lexer.outside_text();
    }
    while lexer.skip_trivia() {
        lexer.token()?;
    }
    lexer.push(Kind::End, 0);
    Ok(lexer.lexed)
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

fn number(input: &str) -> IResult<&str, &str> {
    let digits = || take_while(|c: char| c.is_ascii_digit() || c == '.');
    let exponent = recognize((one_of("eE"), opt(one_of("+-")), digit0));
    let suffix = alt((tag_no_case("i64"), recognize(one_of("iImMfF")), exponent));
    alt((
        recognize((tag_no_case("0x"), hex_digit0)),
        recognize((tag_no_case("0b"), take_while(|c| matches!(c, '0' | '1')))),
        recognize((opt(one_of(".")), satisfy(|c| c.is_ascii_digit()), digits(), opt(suffix))),
    ))
    .parse(input)
}

fn word(input: &str) -> IResult<&str, &str> {
    let start = satisfy(|c| c.is_ascii_alphabetic() || c == '_');
    recognize((start, take_while(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '$'))))
        .parse(input)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.file, self.at, self.at + length)
    }

    fn push(&mut self, kind: Kind, length: usize) {
        self.lexed.tokens.push(Token { kind, span: self.span(length) });
        self.at += length;
    }

    fn outside_text(&mut self) {
        let rest = self.rest();
        let opening =
            rest.match_indices("<?wh").find(|(at, _)| rest[at + 4..].starts_with(is_blank));
        let length = opening.map_or(rest.len(), |(at, _)| at);
        if length == 0 || opening.is_none() && rest.chars().all(is_blank) {
            self.at += length;
        } else {
            self.push(Kind::Text(self.encoding.bytes(&rest[..length]).into()), length);
        }
        self.at += opening.map_or(0, |(_, tag)| tag.len());
    }

    /// Says whether a token follows.
    fn skip_trivia(&mut self) -> bool {
        loop {
            let code = self.rest().trim_start_matches(is_blank);
            let line_ends = self.rest()[..self.rest().len() - code.len()].matches('\n').count();
            self.at = self.text.len() - code.len();
            let at = self.at as u32;
            if line_ends > 1 {
                self.lexed.remarks.push((at.saturating_sub(1), Remark::Blank));
            }
            if let Some(comment) = code.strip_prefix("//") {
                let comment = comment.split('\n').next().unwrap_or_default();
                let text = comment.trim_start_matches('/').to_owned();
                let beside = line_ends == 0
                    && !self.text[..self.at].trim_end().ends_with("<?wh")
                    && !self.lexed.tokens.is_empty();
                let remark = if beside { Remark::Beside(text) } else { Remark::Line(text) };
                self.lexed.remarks.push((at, remark));
                self.at += 2 + comment.len();
            } else if let Some(comment) = code.strip_prefix("/*") {
                let end = comment.find("*/");
                let inside = &comment[..end.unwrap_or(comment.len())];
                let lines = inside.trim_matches(['*', ' ', '\n']).lines();
                self.lexed
                    .remarks
                    .extend(lines.map(|line| (at, Remark::Line(line.trim().to_owned()))));
                self.at += 2 + end.map_or(comment.len(), |end| end + 2);
            } else {
                return !code.is_empty();
            }
        }
    }

    fn token(&mut self) -> Result<(), Diagnostic> {
        let rest = self.rest();
        if rest.starts_with("?>") {
            self.push(Kind::Mark(";"), 2);
            self.outside_text();
        } else if rest.starts_with(['"', '\'', '`'])
            || rest.starts_with('}') && self.open_templates > 0
        {
            self.quoted()?;
        } else if let Ok((_, digits)) = number(rest) {
            self.push(Kind::Number(digits.to_ascii_lowercase()), digits.len());
        } else if let Ok((_, name)) = word(rest) {
            if name.len() > MAX_NAME_LENGTH {
                let message = format!("a name can have at most {MAX_NAME_LENGTH} characters");
                return Err(Diagnostic::error(self.span(name.len()), message));
            }
            let kind = match self.keywords.binary_search(&name.to_ascii_uppercase().as_str()) {
                Ok(index) => Kind::Mark(self.keywords[index]),
                Err(_) => Kind::Name(name.to_owned()),
            };
            self.push(kind, name.len());
        } else if let Some(&mark) = MARKS.iter().find(|mark| rest.starts_with(**mark)) {
            self.push(Kind::Mark(if mark == "<>" { "!=" } else { mark }), mark.len());
        } else {
            let character = &rest[..rest.chars().next().map_or(0, char::len_utf8)];
            let message = format!("`{character}` has no meaning here");
            let fault = Diagnostic::error(self.span(character.len()), message);
            let hint = match character {
                "&" => Some("write AND, or for bits BITAND".to_owned()),
                "|" => Some("write OR, or for bits BITOR".to_owned()),
                "!" => Some("write NOT".to_owned()),
                _ => lookalike_hint(character),
            };
            return Err(Diagnostic { hint, ..fault });
        }
        Ok(())
    }

    fn quoted(&mut self) -> Result<(), Diagnostic> {
        let bytes = self.rest().as_bytes();
        let is_template = matches!(bytes[0], b'`' | b'}');
        let closing = if is_template { b'`' } else { bytes[0] };
        let mut end = 1;
        let last = loop {
            match &bytes[end.min(bytes.len())..] {
                [b'\\', ..] => end += 2,
                [b'$', b'{', ..] if is_template => break false,
                [byte, ..] if *byte == closing => break true,
                [byte, ..] if is_template || *byte != b'\n' => end += 1,
                _ => return Err(Diagnostic::error(self.span(1), "this string is never closed")),
            }
        };
        let (text, first) =
            (unescape(&self.encoding.bytes(&self.rest()[1..end])), bytes[0] != b'}');
        self.open_templates = self.open_templates + usize::from(first) - usize::from(last);
        let kind = if is_template { Kind::Piece { text, first, last } } else { Kind::String(text) };
        self.push(kind, end + if last { 1 } else { 2 });
        Ok(())
    }
}
