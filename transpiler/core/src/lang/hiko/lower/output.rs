//! A program prints through the runtime's buffer, unless it could write, or end, behind its back.
//!
//! A program has only the standard library, so its own tokens show every way to do that.

use crate::emit::{Comment, Comments};
use crate::lang::hiko::tokens::{self, Token};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{TokenStreamExt, format_ident, quote};

/// The runtime has its own version of each.
const MACROS: [&str; 4] = ["eprint", "eprintln", "print", "println"];
/// Each may reach standard output or standard error without those macros.
const BYPASSES: &str = "dbg extern include set_hook stderr stdout take_hook unsafe";

pub fn can_be_buffered(script: &[Token]) -> bool {
    let mut bypasses = false;
    tokens::visit(script, &mut |group, index| {
        let text = |at: usize| group.get(at).map_or("", |token| token.text.as_str());
        let is_called =
            |at: usize| group.get(at).is_some_and(|it| it.is_group(Delimiter::Parenthesis));
        bypasses |= match text(index) {
            "process" if text(index + 1) == ":" && text(index + 2) == ":" => {
                text(index + 3) != "exit" || !is_called(index + 4)
            }
            "process" => text(index + 1) == "as",
            word if MACROS.contains(&word) && !is_called(index + 1) => {
                text(index + 1) != "!"
                    || (index > 0
                        && text(index - 1) == ":"
                        && !tokens::is_single_colon(group, index - 1))
            }
            word if group[index].is_literal() => word.contains("/dev/") || word.contains("/proc/"),
            word => BYPASSES.split(' ').any(|known| word == known),
        };
    });
    !bypasses
}

/// Gives the items, and the import that they then need.
pub fn buffered(
    items: TokenStream,
    runtime: &TokenStream,
    comments: &mut Comments,
) -> (TokenStream, Option<TokenStream>) {
    let mut called = Vec::new();
    let flushing = flush_before_exit(items.clone(), runtime, &mut called);
    if !called.iter().any(|name| name.starts_with("print")) {
        return (items, None);
    }
    let names = MACROS.into_iter().filter(|name| called.contains(name));
    let names = Vec::from_iter(names.map(|name| format_ident!("{name}")));
    let why =
        " Faster into a pipe. Remove this line before writing to `io::stdout()` in another way.";
    let why = comments.statement(Comment::Line(why.to_owned()));
    (flushing, Some(quote!(#why use rustward_runtime::hiko::buffered::{#(#names),*};)))
}

/// Also notes which of `MACROS` are called.
fn flush_before_exit(
    code: TokenStream,
    runtime: &TokenStream,
    called: &mut Vec<&'static str>,
) -> TokenStream {
    let (trees, mut out) = (Vec::from_iter(code), TokenStream::new());
    for (index, tree) in trees.iter().enumerate() {
        use TokenTree::{Ident, Punct};
        match (tree, &trees[..index]) {
            (TokenTree::Group(group), before) => {
                let mut inside = flush_before_exit(group.stream(), runtime, called);
                if matches!(before, [.., Ident(module), _, _, Ident(name)] if module == "process" && name == "exit")
                {
                    inside = quote!(#runtime::after_flush(#inside));
                }
                let mut rebuilt = Group::new(group.delimiter(), inside);
                rebuilt.set_span(group.span());
                out.append(rebuilt);
                continue;
            }
            (Punct(mark), [.., Ident(name)]) if mark.as_char() == '!' => {
                let new = MACROS.into_iter().find(|known| name == known && !called.contains(known));
                called.extend(new);
            }
            _ => {}
        }
        out.append(tree.clone());
    }
    out
}
