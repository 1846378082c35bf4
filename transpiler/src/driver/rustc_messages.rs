//! rustc's errors and warnings, as diagnostics at the user's own lines.

use super::Error;
use super::rustc::SOURCE;
use crate::emit::Place;
use crate::source::{Diagnostic, Failure, FileId, Span, in_order};
use crate::transpile::Transpiled;
use serde_json::Value;

pub fn warnings(transpiled: &Transpiled, stderr: &str) -> Vec<Diagnostic> {
    let messages = stderr.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let placed = messages.filter_map(|message| {
        let span = in_users_rust(transpiled, primary(&message)?)?;
        Some(Diagnostic { is_warning: true, ..diagnostic(transpiled, &message, span) })
    });
    in_order(placed.collect())
}

pub fn refusal(transpiled: Transpiled, stderr: &str) -> Error {
    let mut diagnostics = Vec::new();
    let (mut shown, mut in_emitted_code) = (String::new(), false);
    for line in stderr.lines() {
        let Ok(message) = serde_json::from_str::<Value>(line) else {
            shown += &format!("{line}\n");
            continue;
        };
        if message["level"] == "warning" {
            continue;
        }
        let primary = primary(&message);
        match primary.and_then(|span| in_users_rust(&transpiled, span)) {
            Some(span) => diagnostics.push(diagnostic(&transpiled, &message, span)),
            None => {
                in_emitted_code |= primary.is_some();
                shown += message["rendered"].as_str().unwrap_or_default();
            }
        }
    }
    if !diagnostics.is_empty() {
        let diagnostics = in_order(diagnostics);
        return Error::Script(Failure { sources: transpiled.sources, diagnostics });
    }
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
    Error::Other(format!("{verdict}:\n{}", shown.trim_end()))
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

/// The hint has what rustc says at the caret, at other places in the script, and in its notes.
fn diagnostic(transpiled: &Transpiled, message: &Value, span: Span) -> Diagnostic {
    let title = message["message"].as_str().unwrap_or_default();
    let mut labelled: Vec<&Value> = each(message, "spans").collect();
    labelled.sort_by_key(|each| each["is_primary"] != true);
    let labels = labelled.into_iter().filter_map(|each| {
        let (label, at) = (each["label"].as_str()?, in_users_rust(transpiled, each)?);
        let line = transpiled.sources.file(at.file).line_of(at.start);
        Some(if each["is_primary"] == true {
            label.to_owned()
        } else {
            format!("line {line}: {label}")
        })
    });
    let mut lines: Vec<String> =
        labels.filter(|label| label != title && !label.contains("required by a bound")).collect();
    // Only the state that we store uses a variable at the place of its declaration.
    let declares = |each: &Value| {
        each["label"].as_str().is_some_and(|label| label.starts_with("move occurs"))
            && in_users_rust(transpiled, each) == Some(span)
    };
    if title.starts_with("use of moved value") && each(message, "spans").any(declares) {
        lines.retain(|line| line.contains("moved due to"));
        lines.push("a later `yield` or label keeps this variable: to give it away first, write `{name}.method()`".to_owned());
    }
    let (text, line) = (transpiled.sources.text(span), transpiled.sources.line_of(span));
    let starts_line =
        transpiled.sources.file(span.file).line(line).1.trim_start().starts_with(text);
    if title.starts_with("unused") && starts_line && text.starts_with(['&', '|', '-']) {
        lines = vec!["this line is a statement of its own: to go on with the one above, end that with the operator".to_owned()];
    }
    lines.extend(each(message, "children").find_map(|child| note(transpiled, child)));
    let fault = Diagnostic::error(span, title);
    if lines.is_empty() { fault } else { fault.hint(lines.join("\n")) }
}

/// `None` for one that means nothing without a view of the Rust.
fn note(transpiled: &Transpiled, child: &Value) -> Option<String> {
    let text = child["message"].as_str().filter(|text| !text.contains("--force-warn"))?;
    let Some(place) = each(child, "spans").next() else { return Some(text.to_owned()) };
    match place["suggested_replacement"].as_str()? {
        "mut " if !transpiled.emitted.places.is_empty() => Some("declare it with `var`".to_owned()),
        name if text.contains("similar name") => Some(format!("did you mean `{name}`?")),
        import if import.starts_with("use ") => Some(format!("try `{}`", import.trim_end())),
        _ => None,
    }
}
