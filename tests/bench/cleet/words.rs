// Strings and dictionaries: builds a text, counts its words, and scans its characters.
use std::collections::HashMap;
use std::fmt::Write;
use std::hint::black_box;

fn make_text(count: i64) -> String {
    let (mut text, mut seed) = (String::new(), 7i64);
    for left in (1..=count).rev() {
        seed = (seed * 1103515245 + 12345) & 2147483647;
        let end = if left % 10 == 1 { "\n" } else { " " };
        write!(text, "word{}{end}", (seed >> 8) % 5000).unwrap();
    }
    text
}

fn main() {
    let text = make_text(black_box(500_000));
    let mut counts: HashMap<&str, i64> = HashMap::new();
    let mut sevens = 0;
    for _ in 0..8 {
        let text = black_box(&text);
        for word in text.lines().flat_map(|line| line.split(' ')) {
            *counts.entry(word).or_default() += 1;
        }
        sevens += text.chars().filter(|&letter| letter == '7').count();
        sevens += (0..text.len()).filter(|&at| &text[at..=at] == "w").count();
    }
    println!("{} {} {sevens}", counts.len(), counts.values().max().unwrap());
}
