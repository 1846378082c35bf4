//! The kit's algorithms, on a small language of sums and blocks whose tree is text.

use super::lex::{self, Kind, Lexed, Lexeme, Vocabulary};
use super::*;
use crate::emit::Comment;
use crate::source::FileId;
use nom::bytes::complete::{is_not, take_while1};
use nom::sequence::{preceded, terminated};
use nom::{Input as _, Parser};

#[derive(Clone, Copy)]
struct Sums;

type Input<'a> = Tokens<'a, Sums>;

impl<'a> Grammar<'a> for Sums {
    type Token = Lexeme<'a, ()>;

    fn mismatch(at: Input<'a>, expected: Expected) -> Diagnostic {
        Diagnostic::error(at.span(), format!("expected {expected}"))
    }

    fn skipped_body(_: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
        Some(block(at).ok()?.0)
    }
}

static SYMBOLS: Vocabulary = Vocabulary::new("= == + - * ( ) { } ; ,");

fn lexed(text: &str) -> Lexed<'_, ()> {
    fn comment(input: lex::Input, trails: bool) -> lex::Parsed<Vec<Comment>> {
        let comment = if trails { Comment::Beside } else { Comment::Line };
        let text = preceded(nom::character::complete::char('#'), is_not("\n"));
        text.map(|text: lex::Input| vec![comment(text.to_string())]).parse(input)
    }
    fn token(input: lex::Input) -> lex::Parsed<Kind<()>> {
        match SYMBOLS.prefix_of(&input) {
            Some(symbol) => Ok((input.take_from(symbol.len()), Kind::Word(symbol))),
            None => take_while1(char::is_alphanumeric).map(|_| Kind::Name).parse(input).or_else(
                |_: nom::Err<lex::Fault>| {
                    lex::fail(Diagnostic::error(lex::span_of(&input.take(1)), "bad token"))
                },
            ),
        }
    }
    let mut lexed = Lexed::default();
    lexed.scan(lex::without_shebang(text, FileId::MAIN), char::is_whitespace, comment, token);
    lexed
}

fn expression(input: Input) -> Parsed<Sums, String> {
    const LEVELS: [&[(&str, &str)]; 3] =
        [&[("==", "==")], &[("+", "+"), ("-", "-")], &[("*", "*")]];
    binary(
        input,
        operand,
        |input| operator_in(&LEVELS, input),
        |rest, Chain { first, links, .. }| {
            let links = links.iter().map(|(operator, _, operand)| format!("{operator}{operand}"));
            Ok((rest, format!("[{first}{}]", String::from_iter(links))))
        },
    )
}

fn operand(input: Input) -> Parsed<Sums, String> {
    match input.is_name() {
        true => Ok((input.advance(1), input.text().to_owned())),
        false if input.is("(") => parenthesized(nested(Nesting::Expressions, expression))
            .map(|all| all.join(","))
            .parse(input),
        false => input.expected("a value"),
    }
}

fn statements<'a>(ends: &'static [&str]) -> impl Rule<'a, Sums, String> {
    let starts = |at: Input| at.is_name() && !at.is("else");
    items(Boundaries { ends, separator: ";", starts }, statement).map(|all| all.join(" "))
}

fn block(input: Input) -> Parsed<Sums, String> {
    braced(statements(&["}"])).parse(input)
}

fn statement(input: Input) -> Parsed<Sums, String> {
    match input.strip("if") {
        Some(rest) => (enclosed("(", expression, ")"), block, clause("else", block))
            .map(|(test, then, otherwise)| {
                format!("{test}?{{{then}}}{}", otherwise.unwrap_or_default())
            })
            .parse(rest),
        None => terminated(expression, ";").parse(input),
    }
}

/// The tree, and each error after its line.
fn parse(text: &str) -> (String, Vec<String>) {
    let outcome = lexed(text).parse(|tokens, context| {
        Tokens::new(tokens, context, Sums).read(statements(&[])).ok().unwrap().1
    });
    let line = |span: Span| text[..span.start as usize].matches('\n').count() + 1;
    let errors = outcome.diagnostics.iter().map(|it| format!("{}: {}", line(it.span), it.message));
    (outcome.tree, errors.collect())
}

#[track_caller]
fn check(text: &str, tree: &str, errors: &[&str]) {
    let parsed = parse(text);
    assert_eq!(
        (&*parsed.0, Vec::from_iter(parsed.1.iter().map(|it| &**it))),
        (tree, errors.into())
    );
}

#[test]
fn operators_of_one_level_make_one_chain() {
    check("a + b - c + d;", "[a+b-c+d]", &[]);
    check("a * b + c * d * e == f - g;", "[[[a*b]+[c*d*e]]==[f-g]]", &[]);
    check("a == b * c + d == (e + f) * g;", "[a==[[b*c]+d]==[[e+f]*g]]", &[]);
}

#[test]
fn length_is_not_depth() {
    let (tree, errors) = parse(&format!("a{};", "+a*a".repeat(100_000)));
    assert_eq!((tree.matches("+[a*a]").count(), errors.len()), (100_000, 0));
}

#[test]
fn nesting_past_the_limit_ends_the_parse() {
    let nest = |depth| format!("{}a{};\n+;", "(".repeat(depth), ")".repeat(depth));
    stacker::grow(16 << 20, || {
        check(&nest(256), "a", &["2: expected a value"]);
        check(&nest(257), "", &["1: expressions nest more than 256 deep"]);
    });
}

#[test]
fn a_list_resumes_at_the_next_item() {
    check("a +; b; c d; e;", "b e", &["1: expected a value", "1: expected `;`"]);
    check("a\nb;\n(c;\nd;", "b d", &["2: expected `;`", "3: expected `)`"]);
    check("(a b,\n  c,\nd);\ne;", "e", &["1: expected `)`"]);
    check("for a; b; c) d;\ne;", "e", &["1: expected `;`"]);
    check("if (a) { b + } c;", "a?{} c", &["1: expected a value"]);
}

#[test]
fn the_blocks_of_a_faulty_item_are_parsed() {
    let errors = ["1: expected `)`", "2: expected a value", "5: expected `;`"];
    check("if (a {\n  b +;\n}\nelse {\n  c d;\n}\ne;", "e", &errors);
}

#[test]
fn an_invalid_token_is_reported_once_for_its_line() {
    check(
        "a b $ $;\nc + (,\n  $);\nd;",
        "d",
        &["1: bad token", "2: expected a value", "3: bad token"],
    );
    check("if (a == \"b) {\n  c;\n}\nd;", "d", &["1: bad token"]);
}

#[test]
fn indentation_places_a_missing_brace() {
    let unclosed = ["2: this `{` has no `}`"];
    check("if (a) {\n  if (b) {\n    c;\n  d;\n}\ne;", "a?{b?{c} d} e", &unclosed);
    check("if (a) {\n  if (b) {\n    c;\n  d;\n  }\ne;", "a?{b?{c} d} e", &unclosed);
    let unopened = ["3: a `{` is missing after this"];
    check("if (a) {\n  if (b\n      + b)\n    c;\n  }\n  d;\n}", "a?{[b+b]?{c} d}", &unopened);
    check(
        "if (a) {\n  b;\n  }\n  c;\n}\nif (d) {\n  e;\n}\nif (f) {\n  g;\n}",
        "a?{b c} d?{e} f?{g}",
        &["3: this `}` closes nothing"],
    );
}

#[test]
fn the_parse_stops_after_fifty_errors() {
    assert_eq!(parse(&"a b;\n".repeat(1000)).1.len(), 50);
}

#[test]
fn comments_are_taken_once() {
    let context = Context::new(lexed("#!sh\n#one\n\na; #two\n#three\nb;").comments);
    assert_eq!(context.blank_lines(u32::MAX), [10]);
    assert_eq!(context.take_trailing_comment(0, |_| true), None);
    assert_eq!(
        context.take_trailing_comment(11, |_| true),
        Some(Comment::Beside("two".to_owned()))
    );
    assert_eq!(context.take_comments(11..u32::MAX), [Comment::Line("three".to_owned())]);
    assert_eq!(
        context.take_comments(0..u32::MAX),
        [Comment::Line("one".to_owned()), Comment::Blank]
    );
}
