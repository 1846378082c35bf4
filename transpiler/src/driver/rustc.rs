//! Compiles emitted Rust, and says whose fault it is if rustc refuses.

use super::runtime::Runtime;
use super::tools::{Progress, output_of, tool};
use super::{Error, cannot};
use crate::emit::Place;
use crate::source::{Diagnostic, Failure, FileId, Span};
use crate::transpile::Transpiled;
use serde_json::Value;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub const FLAGS: &[&str] =
    &["--edition=2024", "--cap-lints=allow", "-Copt-level=3", "-Cstrip=symbols"];
const SOURCE: &str = "script.rs";
/// Scripts may nest deeper than people's Rust does.
const STACK_BYTES: usize = 256 << 20;

pub fn compile(
    transpiled: Transpiled,
    runtime: &Runtime,
    scratch: &Path,
) -> Result<PathBuf, Error> {
    let _progress = Progress::show("Compiling ...");
    let source = scratch.join(SOURCE);
    fs::write(&source, transpiled.emitted.to_compile()).map_err(cannot("write", &source))?;
    let program = scratch.join(format!("script{}", env::consts::EXE_SUFFIX));
    let joined = |flag: &str, path: &Path| OsString::from_iter([flag.as_ref(), path.as_os_str()]);
    let output = output_of(
        tool("rustc", scratch)
            .args([SOURCE, "--error-format=json"])
            .args(FLAGS)
            .args(transpiled.emitted.overflow_checks.then_some("-Coverflow-checks"))
            .args([
                joined("--extern=rustward_runtime=", &runtime.library()),
                joined("-Ldependency=", &runtime.folder),
            ])
            .env("RUST_MIN_STACK", STACK_BYTES.to_string()),
    )?;
    if output.status.success() {
        Ok(program)
    } else {
        Err(refusal(transpiled, &String::from_utf8_lossy(&output.stderr)))
    }
}

fn refusal(transpiled: Transpiled, stderr: &str) -> Error {
    let mut diagnostics = Vec::new();
    let (mut shown, mut in_emitted_code) = (String::new(), false);
    for line in stderr.lines() {
        let Ok(message) = serde_json::from_str::<Value>(line) else {
            shown += &format!("{line}\n");
            continue;
        };
        let primary = message["spans"]
            .as_array()
            .and_then(|spans| spans.iter().find(|span| span["is_primary"] == true));
        match primary.and_then(|span| in_users_rust(&transpiled, span)) {
            Some(span) => diagnostics.push(diagnostic(&message, primary, span)),
            None => {
                in_emitted_code |= primary.is_some();
                shown += message["rendered"].as_str().unwrap_or_default();
            }
        }
    }
    if !diagnostics.is_empty() {
        // A generator's arms may hold several copies of one mistake.
        diagnostics.sort_by_key(|diagnostic: &Diagnostic| diagnostic.span);
        diagnostics.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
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

fn diagnostic(message: &Value, primary: Option<&Value>, span: Span) -> Diagnostic {
    let fault = Diagnostic::error(span, message["message"].as_str().unwrap_or_default());
    match primary
        .and_then(|span| span["label"].as_str())
        .or(message["children"][0]["message"].as_str())
    {
        Some(label) => fault.hint(label),
        None => fault,
    }
}
