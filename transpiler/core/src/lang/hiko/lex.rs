//! Source text to tokens and comments.

use super::tokens::Token;
use crate::emit::Comment;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::lex::{Input, Parsed, fail, finish, span_of};
use crate::syntax::{MAX_NESTING, lookalike_hint, too_deep};
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, digit1, one_of, satisfy};
use nom::combinator::{consumed, not, opt, recognize};
use nom::multi::many0_count;
use nom::{Input as _, Parser};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

const PUNCTUATION: &str = "=<>!~+-*/%^&|@.,;:#$?'";
/// syn recurses on each level of a type, though `&&&T` and `A<B<C>>` have no brackets to count.
const MAX_TYPE_NESTING: usize = 2048;

/// A comment or a blank line, by its offset.
pub type Comments = Vec<(u32, Comment)>;

pub fn text(text: &str, file: FileId) -> Result<(Vec<Token>, Comments), Diagnostic> {
    let mut input = Input::new_extra(text, file);
    if text.starts_with("#!") && !text[2..].trim_start().starts_with('[') {
        input = input.take_from(text.find('\n').unwrap_or(text.len()));
    }
    let mut lexer =
        Lexer { trivia: Vec::new(), starts_line: true, indent: 0, braces: 0, brackets: 0 };
    let parsed = lexer.group(input).and_then(|(rest, tokens)| match rest.chars().next() {
        Some(closer) => fail(Diagnostic::error(
            span_of(&rest.take(1)),
            format!("this `{closer}` closes nothing"),
        )),
        None => Ok((rest, tokens)),
    });
    Ok((finish(parsed)?, lexer.trivia))
}

struct Lexer {
    trivia: Comments,
    starts_line: bool,
    indent: usize,
    braces: usize,
    brackets: usize,
}

impl Lexer {
    /// The tokens up to a closing delimiter, or to the end.
    fn group<'a>(&mut self, mut input: Input<'a>) -> Parsed<'a, Vec<Token>> {
        let (mut tokens, mut type_levels) = (Vec::<Token>::new(), 0);
        loop {
            let (rest, space) = take_while(|c: char| c.is_ascii_whitespace()).parse(input)?;
            self.starts_line |= space.contains('\n');
            self.trivia.extend(
                (space.matches('\n').count() > 1)
                    .then(|| (span_of(&space).start + 1, Comment::Blank)),
            );
            if let Some((_, indentation)) = space.rsplit_once('\n') {
                self.indent = indentation.len();
            } else if space.location_offset() == 0 {
                self.indent = space.len();
            }
            if rest.is_empty() || rest.starts_with([')', ']', '}']) {
                return Ok((rest, tokens));
            }
            let first = tokens.len();
            input = if rest.starts_with("//") || rest.starts_with("/*") {
                self.comment(rest, &mut tokens)?.0
            } else {
                let (starts_line, indent) = (std::mem::take(&mut self.starts_line), self.indent);
                let after_dot = tokens.last().is_some_and(|last| last.is("."))
                    && !tokens[..first - 1].last().is_some_and(|last| last.is("."));
                let (rest, mut token) = self.token(rest, after_dot)?;
                if matches!(&tokens[..], [.., name, bang] if name.is("thread_local") && bang.is("!"))
                {
                    end_with_semicolon(&mut token.inside);
                }
                match &*token.text {
                    "&" | "*" | ">" => type_levels += 1,
                    "mut" | "const" | "'" | "static" => {}
                    _ => type_levels = 0,
                }
                if type_levels > MAX_TYPE_NESTING {
                    let message = format!("types nest more than {MAX_TYPE_NESTING} deep");
                    return fail(Diagnostic::error(token.span, message));
                }
                tokens.push(Token { starts_line, indent, ..token });
                rest
            };
        }
    }

    fn comment<'a>(&mut self, input: Input<'a>, tokens: &mut Vec<Token>) -> Parsed<'a, ()> {
        let (rest, whole) =
            alt((recognize((tag("//"), take_while(|c| c != '\n'))), block_comment)).parse(input)?;
        let span = span_of(&whole);
        match whole.strip_prefix("///").filter(|text| !text.starts_with('/')) {
            Some(text) if self.starts_line => {
                let leaf = |tree| Token::new(tree, Vec::new(), span);
                let attribute = Group::new(Delimiter::Bracket, TokenStream::new());
                tokens.push(Token {
                    starts_line: true,
                    indent: self.indent,
                    ..leaf(Punct::new('#', Spacing::Alone).into())
                });
                tokens.push(Token::new(
                    attribute.into(),
                    quote!(doc = #text).into_iter().map(leaf).collect(),
                    span,
                ));
            }
            _ if whole.starts_with("//") && !self.starts_line => {
                self.trivia.push((span.start, Comment::Beside(whole[2..].to_owned())))
            }
            _ => {
                let text = whole.strip_prefix("//").unwrap_or_else(|| &whole[2..whole.len() - 2]);
                self.trivia.extend(
                    text.split('\n').map(|line| (span.start, Comment::Line(line.to_owned()))),
                );
                self.starts_line |= whole.contains('\n');
            }
        }
        Ok((rest, ()))
    }

    fn token<'a>(&mut self, input: Input<'a>, after_dot: bool) -> Parsed<'a, Token> {
        let delimiters = [
            ('(', ')', Delimiter::Parenthesis),
            ('[', ']', Delimiter::Bracket),
            ('{', '}', Delimiter::Brace),
        ];
        if let Some(&(open, close, delimiter)) =
            delimiters.iter().find(|known| input.starts_with(known.0))
        {
            return self.delimited(input, open, close, delimiter);
        }
        // In `pair.0.1`, the indexes are not a float.
        let index = |input| if after_dot { digit1(input) } else { number(input) };
        let literal = consumed(alt((quoted, index)).map(|text| literal(&text)));
        let identifier = consumed(recognize((opt(tag("r#")), word)).map(|text| identifier(&text)));
        let (rest, (text, tree)) =
            alt((literal, identifier, consumed(punctuation))).parse(input)?;
        let Some(tree) = tree else {
            let fault = Diagnostic::error(span_of(&text), "this is not a token of Rust's");
            return fail(lookalike_hint(&text).into_iter().fold(fault, Diagnostic::hint));
        };
        Ok((rest, Token::new(tree, Vec::new(), span_of(&text))))
    }

    fn delimited<'a>(
        &mut self,
        input: Input<'a>,
        open: char,
        close: char,
        delimiter: Delimiter,
    ) -> Parsed<'a, Token> {
        let opener = span_of(&input.take(1));
        let outer = (self.braces, self.brackets);
        *(if delimiter == Delimiter::Brace { &mut self.braces } else { &mut self.brackets }) += 1;
        // A function's own braces are not counted, nor those of the `impl` around it.
        if self.braces > MAX_NESTING + 2 || self.brackets > MAX_NESTING + 2 {
            return fail(too_deep(opener, "brackets"));
        }
        let (rest, inside) = self.group(input.take_from(1))?;
        (self.braces, self.brackets, self.starts_line) = (outer.0, outer.1, false);
        if !rest.starts_with(close) {
            return fail(Diagnostic::error(opener, format!("this `{open}` has no `{close}`")));
        }
        let span = Span { end: span_of(&rest).start + 1, ..opener };
        Ok((
            rest.take_from(1),
            Token::new(Group::new(delimiter, TokenStream::new()).into(), inside, span),
        ))
    }
}

/// prettyplease leaves out the last `static` of a `thread_local!` if it has no `;`.
fn end_with_semicolon(tokens: &mut Vec<Token>) {
    let has_static = tokens.iter().any(|token| token.is("static"));
    if let Some(last) = tokens.last().filter(|last| has_static && !last.is(";")) {
        tokens.push(Token::new(Punct::new(';', Spacing::Alone).into(), Vec::new(), last.span));
    }
}

fn literal(text: &str) -> Option<TokenTree> {
    text.parse::<Literal>().ok().map(TokenTree::from)
}

fn identifier(text: &str) -> Option<TokenTree> {
    use syn::{ext::IdentExt, parse::Parser};
    Ident::parse_any.parse_str(text).ok().map(TokenTree::from)
}

/// Any one character, which is a token if it is among Rust's.
fn punctuation(input: Input) -> Parsed<Option<TokenTree>> {
    let (rest, mark) = anychar(input)?;
    let is_comment = rest.starts_with("//") || rest.starts_with("/*");
    let goes_on =
        rest.starts_with(|next| next != '\'' && PUNCTUATION.contains(next)) && !is_comment;
    let spacing = if mark == '\'' || goes_on { Spacing::Joint } else { Spacing::Alone };
    let is_valid = PUNCTUATION.contains(mark) && (mark != '\'' || word(rest).is_ok());
    Ok((rest, is_valid.then(|| Punct::new(mark, spacing).into())))
}

fn block_comment(input: Input) -> Parsed<Input> {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = input.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
        if depth == 0 {
            return Ok(input.take_split(at));
        }
    }
    fail(Diagnostic::error(span_of(&input.take(2)), "this comment has no `*/`"))
}

fn word(input: Input) -> Parsed<Input> {
    let continues =
        |c: char| c == '_' || c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c);
    recognize((satisfy(|c| c == '_' || c.is_alphabetic()), take_while(continues))).parse(input)
}

fn number(input: Input) -> Parsed<Input> {
    let digits = || take_while1(|c: char| c.is_ascii_digit() || c == '_');
    let radix = recognize((
        char('0'),
        one_of("xob"),
        take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'),
    ));
    let fraction = (char('.'), not(alt((tag("."), word))), opt(digits()));
    let exponent = (one_of("eE"), opt(one_of("+-")), digits());
    alt((radix, recognize((digit1, opt(digits()), opt(fraction), opt(exponent), opt(word)))))
        .parse(input)
}

/// A string or a character, of any kind.
fn quoted(input: Input) -> Parsed<Input> {
    let escape = || recognize((char('\\'), anychar));
    let character = (
        opt(char('b')),
        char('\''),
        alt((recognize((escape(), opt(is_not("'\n")))), recognize(anychar))),
        char('\''),
    );
    let (after, opening) =
        opt((opt(one_of("bc")), opt((char('r'), take_while(|c| c == '#'))), char('"')))
            .parse(input)?;
    let closed: Parsed<_> = match opening {
        None => return recognize(character).parse(input),
        Some((_, None, _)) => {
            recognize((many0_count(alt((is_not("\\\""), escape()))), char('"'))).parse(after)
        }
        Some((_, Some((_, hashes)), _)) => {
            let closing = format!("\"{hashes}");
            recognize((take_until(closing.as_str()), tag(closing.as_str()))).parse(after)
        }
    };
    match closed {
        Ok((rest, _)) => Ok(input.take_split(input.len() - rest.len())),
        Err(_) => fail(Diagnostic::error(
            span_of(&input.take(input.len() - after.len())),
            "this string has no closing `\"`",
        )),
    }
}
