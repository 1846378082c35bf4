//! Hiko's tokens are Rust's, and also know whether they start a line.

use crate::source::Span;
use crate::syntax;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::quote;

#[derive(Clone, Debug)]
pub struct Token {
    /// For a group, only its delimiters: the rest is in `inside`.
    pub tree: TokenTree,
    /// Empty for a group.
    pub text: String,
    pub inside: Vec<Token>,
    pub span: Span,
    pub starts_line: bool,
    /// The column of the first token on its line.
    pub indent: usize,
    /// Whether `starts_line` is a guess, since a macro's input had no positions here.
    pub is_line_guessed: bool,
}

const KEYWORDS: &str = "as async await break case catch const continue do dyn elif else enum fallthrough finally fn for \
    goto if impl in let match move mut pub ref return static struct switch throw trap try type use var where while yield";

/// Longer ones come first.
const OPERATORS: &str = "<<= >>= ..= == != <= >= && || += -= *= /= %= ^= &= |= << >> .. :: -> =>";

impl syntax::Token for Token {
    fn word(tokens: &[Token]) -> (&str, usize) {
        let is_next = |operator: &&str| {
            operator.char_indices().all(|(index, mark)| {
                tokens.get(index).is_some_and(|token| {
                    token.is_punct()
                        && token.text.starts_with(mark)
                        && (index + 1 == operator.len() || token.is_joint())
                })
            })
        };
        match &tokens[0] {
            first if first.is_literal() => ("", 1),
            first
                if first.is_joint()
                    && let Some(operator) = OPERATORS.split(' ').find(is_next) =>
            {
                (operator, operator.len())
            }
            first => (&first.text, 1),
        }
    }

    fn span(&self) -> Span {
        self.span
    }

    fn starts_line(&self) -> bool {
        self.starts_line
    }
}

impl Token {
    pub fn new(tree: TokenTree, inside: Vec<Token>, span: Span) -> Token {
        let text =
            if matches!(tree, TokenTree::Group(_)) { String::new() } else { tree.to_string() };
        Token { tree, text, inside, span, starts_line: false, indent: 0, is_line_guessed: false }
    }

    /// An expression with an operator, that another macro put here. rustc forgets its invisible
    /// brackets once we have rebuilt them, so it needs real ones.
    pub fn is_compound(&self) -> bool {
        use syn::Expr::*;
        let outline = |token: &Token| match token.delimiter() {
            Some(_) => token.around(quote!(inside)),
            None => token.tree.clone().into(),
        };
        self.is_group(Delimiter::None)
            && matches!(
                syn::parse2(self.inside.iter().map(outline).collect()),
                Ok(Assign(_)
                    | Binary(_)
                    | Cast(_)
                    | Closure(_)
                    | Range(_)
                    | Reference(_)
                    | Unary(_))
            )
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_ident(&self) -> bool {
        matches!(self.tree, TokenTree::Ident(_))
    }

    pub fn is_keyword(&self) -> bool {
        self.is_ident() && KEYWORDS.split(' ').any(|keyword| self.is(keyword))
    }

    pub fn is_name(&self) -> bool {
        self.is_ident() && !self.is_keyword()
    }

    /// By Rust's conventions: a type, a variant or a constant.
    pub fn is_capitalised(&self) -> bool {
        self.is_ident() && self.text.starts_with(char::is_uppercase)
    }

    /// By Rust's conventions: a type or a variant, but no constant.
    pub fn is_camel_case(&self) -> bool {
        self.is_capitalised() && self.text.contains(char::is_lowercase)
    }

    /// A type that has no parameters, no drop and no lifetime.
    pub fn is_primitive(&self) -> bool {
        "int bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize"
            .split(' ')
            .any(|name| self.is(name))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.tree, TokenTree::Literal(_))
    }

    /// A character, byte or string literal.
    pub fn is_quoted(&self) -> bool {
        self.is_literal() && self.text.contains(['\'', '"'])
    }

    pub fn is_punct(&self) -> bool {
        matches!(self.tree, TokenTree::Punct(_))
    }

    /// Whether the next token is part of the same operator.
    pub fn is_joint(&self) -> bool {
        matches!(&self.tree, TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint)
    }

    pub fn delimiter(&self) -> Option<Delimiter> {
        if let TokenTree::Group(group) = &self.tree { Some(group.delimiter()) } else { None }
    }

    pub fn is_group(&self, delimiter: Delimiter) -> bool {
        self.delimiter() == Some(delimiter)
    }

    pub fn string(&self) -> Option<String> {
        let TokenTree::Literal(literal) = &self.tree else { return None };
        if let syn::Lit::Str(string) = syn::Lit::new(literal.clone()) {
            Some(string.value())
        } else {
            None
        }
    }

    /// This group's delimiters around other contents.
    pub fn around(&self, contents: TokenStream) -> TokenStream {
        let mut group = Group::new(self.delimiter().unwrap_or(Delimiter::None), contents);
        group.set_span(self.tree.span());
        TokenTree::Group(group).into()
    }

    pub fn ident(&self, name: &str) -> proc_macro2::Ident {
        match name.strip_prefix("r#") {
            Some(raw) => proc_macro2::Ident::new_raw(raw, self.tree.span()),
            None => proc_macro2::Ident::new(name, self.tree.span()),
        }
    }
}

/// The tokens as Rust, in which `int` is `i64`.
pub fn rust(tokens: &[Token]) -> TokenStream {
    let each = tokens.iter().enumerate().map(|(index, token)| {
        let is_named_so = || {
            (index > 0 && [".", "fn", "'"].contains(&tokens[index - 1].text.as_str()))
                || (index > 1 && tokens[index - 2].is(":") && tokens[index - 1].is(":"))
                || is_single_colon(tokens, index + 1)
        };
        match token.delimiter() {
            Some(_) if token.is_compound() && is_beside_operator(tokens, index) => {
                let inside = rust(&token.inside);
                quote!((#inside))
            }
            Some(_) => token.around(rust(&token.inside)),
            None if token.is("int") && !is_named_so() => {
                TokenTree::Ident(token.ident("i64")).into()
            }
            None => token.tree.clone().into(),
        }
    });
    each.collect()
}

fn is_beside_operator(tokens: &[Token], index: usize) -> bool {
    let mut sides = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| tokens.get(at));
    sides.any(|side| side.is("as") || side.text.starts_with(|c| "+-*/%^&|<>!.".contains(c)))
}

/// Whether the token follows a `.` that is no part of `..`.
pub fn is_member(tokens: &[Token], index: usize) -> bool {
    let mut before = tokens[..index].iter().rev().map(|token| token.is("."));
    before.next() == Some(true) && before.next() != Some(true)
}

/// Whether the token is a `|` between quoted literals, which in a `case` separates alternatives.
pub fn separates_alternatives(tokens: &[Token], index: usize) -> bool {
    let is_quoted = |at: usize| tokens.get(at).is_some_and(Token::is_quoted);
    tokens[index].is("|") && is_quoted(index.wrapping_sub(1)) && is_quoted(index + 1)
}

pub fn is_single_colon(tokens: &[Token], index: usize) -> bool {
    let colon = |index: usize| tokens.get(index).filter(|token| token.is(":"));
    let starts_path =
        |index: usize| colon(index).is_some_and(Token::is_joint) && colon(index + 1).is_some();
    colon(index).is_some() && !starts_path(index) && !(index > 0 && starts_path(index - 1))
}

/// Visits each token with the others of its group, and its position among them.
pub fn visit<'a>(tokens: &'a [Token], each: &mut impl FnMut(&'a [Token], usize)) {
    for (index, token) in tokens.iter().enumerate() {
        each(tokens, index);
        visit(&token.inside, each);
    }
}

pub fn contains(tokens: &[Token], test: impl Fn(&Token) -> bool) -> bool {
    let mut found = false;
    visit(tokens, &mut |group, index| found |= test(&group[index]));
    found
}

/// Gives each token a span by which it can be found in the printed Rust.
pub fn respan(tokens: &mut [Token], origins: &mut crate::emit::Origins) {
    for token in tokens {
        token.tree.set_span(origins.mark(token.span));
        respan(&mut token.inside, origins);
    }
}
