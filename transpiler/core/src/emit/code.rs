//! Rust expressions that know how tightly they bind, so that they get parentheses only where needed.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Block,
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

impl Operator {
    /// Of a comparison. With a NaN, that of `<` or `>` is no true opposite.
    pub fn opposite(self) -> Option<Operator> {
        use Operator::*;
        let pairs = [(Equal, NotEqual), (Less, GreaterOrEqual), (Greater, LessOrEqual)];
        pairs
            .into_iter()
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .find(|pair| pair.0 == self)
            .map(|pair| pair.1)
    }

    fn parts(self) -> (TokenStream, Precedence) {
        match self {
            Operator::Or => (quote!(||), Precedence::Or),
            Operator::And => (quote!(&&), Precedence::And),
            Operator::Equal => (quote!(==), Precedence::Comparison),
            Operator::NotEqual => (quote!(!=), Precedence::Comparison),
            Operator::Less => (quote!(<), Precedence::Comparison),
            Operator::LessOrEqual => (quote!(<=), Precedence::Comparison),
            Operator::Greater => (quote!(>), Precedence::Comparison),
            Operator::GreaterOrEqual => (quote!(>=), Precedence::Comparison),
            Operator::Add => (quote!(+), Precedence::Sum),
            Operator::Subtract => (quote!(-), Precedence::Sum),
            Operator::Multiply => (quote!(*), Precedence::Product),
            Operator::Divide => (quote!(/), Precedence::Product),
            Operator::Remainder => (quote!(%), Precedence::Product),
            Operator::BitAnd => (quote!(&), Precedence::BitAnd),
            Operator::BitOr => (quote!(|), Precedence::BitOr),
            Operator::BitXor => (quote!(^), Precedence::BitXor),
            Operator::ShiftLeft => (quote!(<<), Precedence::Shift),
            Operator::ShiftRight => (quote!(>>), Precedence::Shift),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Code {
    tokens: TokenStream,
    precedence: Precedence,
}

impl Code {
    /// A name, an unsigned literal, a call, or anything else that a `.` may follow.
    pub fn primary(tokens: impl ToTokens) -> Code {
        Code { tokens: tokens.into_token_stream(), precedence: Precedence::Postfix }
    }

    /// A block, `if` or `match`; or an expression of unknown kind.
    pub fn loose(tokens: TokenStream) -> Code {
        Code { tokens, precedence: Precedence::Block }
    }

    pub fn float(value: f64) -> Code {
        let digits: Literal = match format!("{:?}", value.abs()).parse() {
            Ok(digits) if value.is_finite() => digits,
            _ if value.is_nan() => return Code::primary(quote!(f64::NAN)),
            _ => return Code::primary(quote!(f64::INFINITY)).negated_if(value < 0.0),
        };
        Code::primary(digits).negated_if(value.is_sign_negative())
    }

    pub fn integer(value: i64) -> Code {
        Code::primary(Literal::u64_unsuffixed(value.unsigned_abs())).negated_if(value < 0)
    }

    fn negated_if(self, negative: bool) -> Code {
        if negative { self.prefixed(quote!(-)) } else { self }
    }

    fn at_least(self, precedence: Precedence) -> TokenStream {
        let tokens = self.tokens;
        if self.precedence >= precedence { tokens } else { quote!((#tokens)) }
    }

    /// With parentheses if it could not stand before a binary operator.
    pub fn into_operand(self) -> TokenStream {
        self.at_least(Precedence::Prefix)
    }

    /// `self as ty`. It gets brackets as an operand, since `as i64 < x` does not parse.
    pub fn cast(self, ty: TokenStream) -> Code {
        let operand = self.into_operand();
        Code::loose(quote!(#operand as #ty))
    }

    /// Whether a binary operator is outermost.
    pub fn is_operation(&self) -> bool {
        (Precedence::Or..Precedence::Prefix).contains(&self.precedence)
    }

    pub fn borrowed(self) -> Code {
        self.prefixed(quote!(&))
    }

    pub fn prefixed(self, mut operator: TokenStream) -> Code {
        operator.extend(self.at_least(Precedence::Prefix));
        Code { tokens: operator, precedence: Precedence::Prefix }
    }

    /// Followed by a method call, a field, an index or `?`.
    pub fn then(self, suffix: TokenStream) -> Code {
        let mut tokens = self.at_least(Precedence::Postfix);
        tokens.extend(suffix);
        Code::primary(tokens)
    }

    pub fn binary(self, operator: Operator, right: Code) -> Code {
        use Precedence::*;
        let (symbol, precedence) = operator.parts();
        let (left_needs, right_needs) = match precedence {
            Or | And => (precedence, precedence),
            Comparison => (BitOr, BitOr),
            // Few readers know how these bind among other operators, and clippy asks for brackets.
            BitOr | BitXor | BitAnd if self.precedence == precedence => (precedence, Prefix),
            BitOr | BitXor | BitAnd | Shift => (Prefix, Prefix),
            Sum => (Sum, Product),
            _ => (Product, Prefix),
        };
        let mut tokens = self.at_least(left_needs);
        tokens.extend([symbol, right.at_least(right_needs)]);
        Code { tokens, precedence }
    }

    /// `self op= value;`
    pub fn updated(self, operator: Operator, value: Code) -> TokenStream {
        match operator {
            Operator::Add => quote!(#self += #value;),
            Operator::Subtract => quote!(#self -= #value;),
            Operator::Multiply => quote!(#self *= #value;),
            Operator::Divide => quote!(#self /= #value;),
            Operator::Remainder => quote!(#self %= #value;),
            Operator::BitAnd => quote!(#self &= #value;),
            Operator::BitOr => quote!(#self |= #value;),
            Operator::BitXor => quote!(#self ^= #value;),
            Operator::ShiftLeft => quote!(#self <<= #value;),
            Operator::ShiftRight => quote!(#self >>= #value;),
            _ => {
                let combined = self.clone().binary(operator, value);
                quote!(#self = #combined;)
            }
        }
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }

    fn into_token_stream(self) -> TokenStream {
        self.tokens
    }
}
