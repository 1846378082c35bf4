//! A script inside a Rust file ends with a comment that gives the Rust line of each of its own, as
//! `#line` does in C. The two differ after a `\n` in a literal, and where macros piece a script together.

const MARK: &str = "\n#rust-lines:";

pub fn comment(lines: impl IntoIterator<Item = usize>) -> String {
    lines.into_iter().fold(MARK.to_owned(), |comment, line| comment + &format!(" {line}"))
}

pub fn read(script: &str) -> Vec<usize> {
    let lines = script.rsplit_once(MARK).map_or("", |(_, lines)| lines);
    lines.split_whitespace().map(str::parse).collect::<Result<_, _>>().unwrap_or_default()
}
