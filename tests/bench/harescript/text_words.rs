//! Strings: writes lines of words, counts the words, scans the bytes, and rewrites the text.

use std::collections::HashMap;
use std::fmt::Write;

const SCALE: i32 = 60;
const SYLLABLES: [&str; 10] = ["ka", "lo", "mi", "ren", "tus", "e", "sha", "vor", "in", "qu"];

struct Dice(i32);

impl Dice {
    fn draw(&mut self, bound: i32) -> i32 {
        self.0 = self.0.wrapping_mul(1103515245).wrapping_add(12345);
        ((self.0 >> 8) & 0x7FFFFF) % bound
    }

    fn word(&mut self) -> String {
        (0..=self.draw(3)).map(|_| SYLLABLES[self.draw(10) as usize]).collect()
    }
}

fn capitalised(word: &str) -> String {
    word[..1].to_ascii_uppercase() + &word[1..]
}

fn main() {
    let (mut dice, mut digest) = (Dice(99), 0i32);
    for round in 0..SCALE {
        let mut text = String::new();
        for line in 0..2000 {
            write!(text, "{line}:").unwrap();
            for _ in 0..10 {
                text.push(' ');
                text.push_str(&dice.word());
            }
            text.push('\n');
        }

        let mut counts: HashMap<&str, i32> = HashMap::new();
        let mut titles = Vec::new();
        for line in text.trim().split('\n') {
            let (number, rest) = line.split_once(':').unwrap();
            digest = digest.wrapping_mul(31).wrapping_add(number.parse().unwrap_or(0));
            let mut words = Vec::new();
            for found in rest[1..].split(' ') {
                *counts.entry(found).or_default() += 1;
                words.push(capitalised(found));
            }
            titles.push(words.join("-"));
        }

        let vowels = text.bytes().filter(|letter| matches!(letter, b'a' | b'e' | b'o')).count();
        titles.sort_unstable();
        let sizes = vowels + counts.len() + text.replace("ren", "r").len();
        digest = digest.wrapping_add(sizes as i32).wrapping_add(counts["ka"]);
        if round % 20 == 0 {
            println!("{round}: {} {digest}", titles[0]);
        }
    }
    println!("digest {digest}");
}
