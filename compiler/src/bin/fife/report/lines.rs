//! Writes a problem on one line, for an editor, a program or GitHub.

use super::{Origin, Problem};
use fife::Severity;
use fife::text::{sanitize, sanitize_json};
use serde::Serialize;

/// A problem with no place of its own stands at the start of its file.
#[derive(Serialize)]
pub struct Line<'a> {
    file: Option<String>,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    severity: String,
    code: &'a str,
    message: &'a str,
    hint: Option<&'a str>,
}

impl<'a> Line<'a> {
    pub fn new(problem: &'a Problem, origin: Option<Origin>) -> Self {
        let located = origin.and_then(|origin| origin.source).zip(problem.span);
        let [(line, column), (end_line, end_column)] =
            located.map_or([(1, 1); 2], |(source, span)| {
                [span.start, span.end]
                    .map(|at| source.locate(at))
                    .map(|place| (place.line, place.column()))
            });
        Self {
            file: origin.map(|origin| origin.path.to_string_lossy().into_owned()),
            line,
            column,
            end_line,
            end_column,
            severity: problem.severity.to_string(),
            code: problem.code,
            message: &problem.message,
            hint: problem.hint.as_deref(),
        }
    }

    fn text(&self) -> String {
        self.hint.map_or(self.message.to_owned(), |hint| {
            format!("{} ({hint})", self.message)
        })
    }

    pub fn short(&self) -> String {
        let place = self.file.as_ref().map_or(String::new(), |file| {
            format!("{file}:{}:{}: ", self.line, self.column)
        });
        sanitize(format!(
            "{place}{}[{}]: {}",
            self.severity,
            self.code,
            self.text()
        ))
    }

    pub fn json(&self) -> String {
        sanitize_json(serde_json::to_string(self).expect("strings and numbers are always JSON"))
    }

    /// A workflow command, which becomes an annotation.
    pub fn github(&self) -> String {
        let data = |text: &str| sanitize(text).replace('%', "%25");
        let kind = if self.severity == Severity::Note.to_string() {
            "notice"
        } else {
            &self.severity
        };
        let place = self.file.as_deref().map_or(String::new(), |file| {
            let file = data(file.trim_start_matches("./"))
                .replace(':', "%3A")
                .replace(',', "%2C");
            let end = if self.end_line == self.line {
                format!("endColumn={},", self.end_column)
            } else {
                String::new()
            };
            format!("file={file},line={},col={},{end}", self.line, self.column)
        });
        format!(
            "::{kind} {place}title={}::{}",
            self.code,
            data(&self.text())
        )
    }
}
