//! Binary operators, by precedence. The open chains wait on an explicit stack, so neither the
//! length of an expression nor the number of levels costs any recursion.

use super::{Error, Grammar, Parsed, Tokens};
use crate::source::Span;

/// Operands joined by operators of one level, which apply from the left.
pub struct Chain<O, E> {
    pub span: Span,
    pub level: usize,
    pub first: E,
    /// Never empty. The span is that of the operator's last token.
    pub links: Vec<(O, Span, E)>,
}

/// The operator that is next in a table of levels, loosest first, and its level.
pub fn operator_in<'a, G: Grammar<'a>, O: Copy>(
    levels: &[&[(&str, O)]],
    input: Tokens<'a, G>,
) -> Parsed<'a, G, (O, usize)> {
    let word = input.word();
    let found = levels.iter().enumerate().find_map(|(level, operators)| {
        let (_, operator) = operators.iter().find(|known| known.0 == word)?;
        Some((input.strip(word)?, (*operator, level)))
    });
    found.map_or_else(|| input.expected("an operator"), Ok)
}

/// `operand {operator operand}`. `operator` gives a level, of which a higher one binds tighter.
/// `join` makes each chain's node, and is given the input that follows the chain.
pub fn binary<'a, G: Grammar<'a>, O, E>(
    mut input: Tokens<'a, G>,
    operand: impl Fn(Tokens<'a, G>) -> Parsed<'a, G, E>,
    operator: impl Fn(Tokens<'a, G>) -> Parsed<'a, G, (O, usize)>,
    join: impl Fn(Tokens<'a, G>, Chain<O, E>) -> Parsed<'a, G, E>,
) -> Parsed<'a, G, E> {
    let mut open = OpenChains(Vec::new());
    loop {
        let (rest, value) = operand(input)?;
        match open.push(input.span(), rest, value, &operator, &join)? {
            (rest, Some(whole)) => return Ok((rest, whole)),
            (rest, None) => input = rest,
        }
    }
}

/// From the loosest to the tightest, each with the operator that awaits its right operand.
struct OpenChains<O, E>(Vec<(Chain<O, E>, O, Span)>);

impl<O, E> OpenChains<O, E> {
    /// Takes an operand and reads the operator after it. If there is none, gives the expression.
    /// It is a function of its own so that its frame is not on the stack under each operand.
    fn push<'a, G: Grammar<'a>>(
        &mut self,
        mut start: Span,
        input: Tokens<'a, G>,
        mut value: E,
        operator: impl Fn(Tokens<'a, G>) -> Parsed<'a, G, (O, usize)>,
        join: impl Fn(Tokens<'a, G>, Chain<O, E>) -> Parsed<'a, G, E>,
    ) -> Parsed<'a, G, Option<E>> {
        let next = match operator(input) {
            Err(nom::Err::<Error<G>>::Error(_)) => None,
            found => Some(found?),
        };
        let level = next.as_ref().map(|(_, (_, level))| *level);
        while let Some((mut chain, last, span)) = self.0.pop_if(|top| Some(top.0.level) > level) {
            chain.links.push((last, span, value));
            start = chain.span;
            chain.span = start.to(input.previous_span());
            value = join(input, chain)?.1;
        }
        let Some((rest, (next, level))) = next else { return Ok((input, Some(value))) };
        let chain = match self.0.pop_if(|top| top.0.level == level) {
            Some((mut chain, last, span)) => {
                chain.links.push((last, span, value));
                chain
            }
            None => Chain { span: start, level, first: value, links: Vec::new() },
        };
        self.0.push((chain, next, rest.previous_span()));
        Ok((rest, None))
    }
}
