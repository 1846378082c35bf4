// Reads a text one character at a time, and makes an object for each token.
use std::hint::black_box;

struct Token {
    kind: i64,
    text: String,
}

struct Lexer<'a> {
    source: &'a [u8],
    at: usize,
}

impl Lexer<'_> {
    fn peek(&self) -> Option<u8> {
        self.source.get(self.at).copied()
    }

    fn run_of(&mut self, kind: i64, belongs: impl Fn(&u8) -> bool) -> Token {
        let mut text = String::new();
        while let Some(byte) = self.peek().filter(&belongs) {
            text.push(char::from(byte));
            self.at += 1;
        }
        Token { kind, text }
    }

    fn next(&mut self) -> Option<Token> {
        while self.peek() == Some(b' ') {
            self.at += 1;
        }
        Some(match self.peek()? {
            b'0'..=b'9' => self.run_of(0, u8::is_ascii_digit),
            b'a'..=b'z' => self.run_of(1, u8::is_ascii_lowercase),
            symbol => {
                assert!(b"+-*/()".contains(&symbol));
                self.at += 1;
                Token { kind: 2, text: char::from(symbol).to_string() }
            }
        })
    }
}

fn main() {
    let source: String = (0..20_000).map(|count| format!("(alpha + {count}) * beta - ")).collect();
    let mut sum: i64 = 0;
    for _ in 0..60 {
        let mut lexer = Lexer { source: black_box(source.as_bytes()), at: 0 };
        while let Some(Token { kind, text }) = lexer.next() {
            sum += if kind == 0 { text.parse().unwrap() } else { text.len() as i64 };
        }
    }
    println!("{sum}");
}
