//! rustc's errors and warnings, as diagnostics at the user's own lines.

use super::Error;
use super::rustc::SOURCE;
use rustward_core::emit::Place;
use rustward_core::{
    Diagnostic, Failure, FileId, RustcMessage, RustcNote, Span, Transpiled, in_order,
};
use serde_json::Value;

pub fn warnings(transpiled: &Transpiled, stderr: &str) -> Vec<Diagnostic> {
    let said = at_level(transpiled, stderr, "warning").into_iter();
    said.map(|diagnostic| Diagnostic { is_warning: true, ..diagnostic }).collect()
}

fn at_level(transpiled: &Transpiled, stderr: &str, level: &str) -> Vec<Diagnostic> {
    let values = Vec::from_iter(messages(stderr, level));
    let messages = Vec::from_iter(values.iter().filter_map(|value| read(transpiled, value)));
    in_order((transpiled.language.explain_rustc)(&messages, &transpiled.sources))
}

pub fn refusal(transpiled: Transpiled, stderr: &str) -> Error {
    let diagnostics = at_level(&transpiled, stderr, "error");
    if !diagnostics.is_empty() {
        return Error::Script(Failure { sources: transpiled.sources, diagnostics });
    }
    let in_emitted_code = messages(stderr, "error").any(|message| primary(&message).is_some());
    let script = transpiled.sources.file(FileId::MAIN).name();
    let verdict = match (in_emitted_code, transpiled.emitted.embedded.is_empty()) {
        (false, _) => format!("rustc could not compile `{script}`"),
        (true, true) => format!(
            "rustc refused the Rust made from `{script}`. This is a bug in rustward, not in your script"
        ),
        (true, false) => format!(
            "rustc refused the Rust made from `{script}`. Unless an extension's item has the wrong type, this is a bug in rustward"
        ),
    };
    Error::Other(format!("{verdict}:\n{}", rendered_errors(stderr).trim_end()))
}

/// As rustc would have shown them.
pub fn rendered_errors(stderr: &str) -> String {
    let each = stderr.lines().map(|line| match serde_json::from_str::<Value>(line) {
        Ok(message) if message["level"] == "warning" => String::new(),
        Ok(message) => message["rendered"].as_str().unwrap_or_default().to_owned(),
        Err(_) => format!("{line}\n"),
    });
    each.collect()
}

fn messages(stderr: &str, level: &str) -> impl Iterator<Item = Value> {
    let parsed = stderr.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    parsed.filter(move |value| value["level"] == level)
}

fn primary(message: &Value) -> Option<&Value> {
    each(message, "spans").find(|span| span["is_primary"] == true)
}

/// Where one of rustc's spans lies in a file of the user's, if it does.
fn in_users_rust(transpiled: &Transpiled, mut span: &Value) -> Option<Span> {
    while span["file_name"] != SOURCE {
        span = span.get("expansion")?.get("span")?;
    }
    let number = |field: &str| span[field].as_u64().map(|number| number as usize);
    let line = number("line_start")?;
    if !transpiled.emitted.places.is_empty() {
        return among_tokens(
            &transpiled.emitted.places,
            (line, number("column_start")?),
            (number("line_end")?, number("column_end")?),
        );
    }
    let &(file, first_line) =
        transpiled.emitted.embedded.iter().rfind(|(_, first_line)| *first_line <= line)?;
    let at = |line: usize, column: usize| {
        transpiled.sources.span_at(file, line - first_line + 1, column.saturating_sub(1))
    };
    let (start, end) =
        (at(line, number("column_start")?), at(number("line_end")?, number("column_end")?));
    Some(Span { end: end.start.max(start.end), ..start })
}

/// The script's tokens between two positions of the Rust, or else the nearest one.
fn among_tokens(places: &[Place], start: (usize, usize), end: (usize, usize)) -> Option<Span> {
    let [from, to] = [start, end]
        .map(|position| places.partition_point(|place| (place.line, place.column) < position));
    let same_line = places.get(from).filter(|next| from < to || next.line == start.0);
    let first = same_line.or(places[..from].last()).or(places.first())?.span;
    let last = places[from..to.max(from)]
        .last()
        .map(|place| place.span)
        .filter(|last| last.end > first.end);
    Some(first.to(last.unwrap_or(first)))
}

fn each<'a>(value: &'a Value, field: &str) -> impl Iterator<Item = &'a Value> {
    value[field].as_array().into_iter().flatten()
}

fn read<'a>(transpiled: &Transpiled, message: &'a Value) -> Option<RustcMessage<'a>> {
    let span = in_users_rust(transpiled, primary(message)?)?;
    let mut places: Vec<&Value> = each(message, "spans").collect();
    places.sort_by_key(|place| place["is_primary"] != true);
    let labelled = |place: &'a Value| in_users_rust(transpiled, place).zip(place["label"].as_str());
    Some(RustcMessage {
        title: message["message"].as_str().unwrap_or_default(),
        span,
        labels: places.into_iter().filter_map(labelled).collect(),
        note: each(message, "children").find_map(note),
    })
}

/// `None` for one that means nothing without a view of the Rust.
fn note(child: &Value) -> Option<RustcNote> {
    let text = child["message"].as_str().filter(|text| !text.contains("--force-warn"))?;
    let Some(place) = each(child, "spans").next() else {
        return Some(RustcNote::Text(text.to_owned()));
    };
    Some(RustcNote::Text(match place["suggested_replacement"].as_str()? {
        "mut " => return Some(RustcNote::MakeMutable),
        name if text.contains("similar name") => format!("did you mean `{name}`?"),
        import if import.starts_with("use ") => format!("try `{}`", import.trim_end()),
        _ => return None,
    }))
}
