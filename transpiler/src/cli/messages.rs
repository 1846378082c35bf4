//! How faults and warnings reach the user, or an editor. Both go to standard error.

use crate::driver::Error;
use annotate_snippets::Renderer;
use rustward_core::{Diagnostic, Sources, Span};
use serde_json::json;
use std::io::{self, Write};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum MessageFormat {
    /// With the source line and a caret
    Human,
    /// One object on each line
    Json,
}

impl MessageFormat {
    pub fn show(self, diagnostic: &Diagnostic, sources: &Sources) {
        let Diagnostic { span, message, hint, is_warning } = diagnostic;
        let _ = match self {
            MessageFormat::Human => {
                writeln!(
                    anstream::stderr(),
                    "{}\n",
                    diagnostic.render(sources, &Renderer::styled())
                )
            }
            MessageFormat::Json => {
                let (line, column) = sources.line_and_column(*span);
                let (end_line, end_column) =
                    sources.line_and_column(Span { start: span.end, ..*span });
                let object = json!({
                    "level": if *is_warning { "warning" } else { "error" },
                    "message": message,
                    "hint": hint,
                    "file": sources.file(span.file).name(),
                    "line": line,
                    "column": column,
                    "end_line": end_line,
                    "end_column": end_column,
                    "rendered": diagnostic.render(sources, &Renderer::plain()),
                });
                writeln!(io::stderr(), "{object}")
            }
        };
    }

    /// Gives the exit status.
    pub fn report(self, error: Error) -> u8 {
        let status = if matches!(error, Error::Misuse(_)) { 2 } else { 1 };
        let _ = match (error, self) {
            (Error::Script(failure), MessageFormat::Human) => {
                writeln!(anstream::stderr(), "{}", failure.render(&Renderer::styled()))
            }
            (Error::Script(failure), MessageFormat::Json) => {
                failure.diagnostics.iter().for_each(|fault| self.show(fault, &failure.sources));
                Ok(())
            }
            (Error::Misuse(message) | Error::Other(message), MessageFormat::Human) => {
                writeln!(anstream::stderr(), "error: {message}")
            }
            (Error::Misuse(message) | Error::Other(message), MessageFormat::Json) => {
                let rendered = format!("error: {message}");
                writeln!(
                    io::stderr(),
                    "{}",
                    json!({ "level": "error", "message": message, "rendered": rendered })
                )
            }
        };
        status
    }
}
