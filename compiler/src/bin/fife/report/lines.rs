//! Formats a problem on one line, for an editor, a program or GitHub.

use super::problem::{Problem, SourceFile};
use fife::Severity;
use fife::text::{sanitize, sanitize_json};
use serde::{Serialize, Serializer};
use std::path::MAIN_SEPARATOR;

/// A problem with its line and column, both counted from 1. Without a span it is placed at the
/// start of its file. The fields are those of `--message-format json`.
#[derive(Serialize)]
pub struct LineFormatter<'a> {
    file: Option<String>,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    #[serde(serialize_with = "serialize_severity")]
    severity: Severity,
    code: &'a str,
    message: &'a str,
    hint: Option<&'a str>,
}

fn serialize_severity<S: Serializer>(
    severity: &Severity,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(severity)
}

impl<'a> LineFormatter<'a> {
    pub fn new(problem: &'a Problem, file: Option<SourceFile>) -> Self {
        let located = file.and_then(|file| file.source).zip(problem.span);
        let [(line, column), (end_line, end_column)] =
            located.map_or([(1, 1); 2], |(source, span)| {
                [span.start, span.end]
                    .map(|at| source.locate(at))
                    .map(|place| (place.line, place.column()))
            });
        Self {
            file: file.map(|file| file.path.to_string_lossy().into_owned()),
            line,
            column,
            end_line,
            end_column,
            severity: problem.severity,
            code: problem.code,
            message: &problem.message,
            hint: problem.hint.as_deref(),
        }
    }

    /// The message, and the hint in parentheses.
    fn text(&self) -> String {
        self.hint.map_or(self.message.to_owned(), |hint| {
            format!("{} ({hint})", self.message)
        })
    }

    /// Such as `jig.abc:3:7: error[code]: message (hint)`.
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

    /// A GitHub Actions workflow command, which becomes an annotation. Its syntax needs `%`
    /// percent-encoded everywhere, and `:` and `,` too in a property.
    pub fn github(&self) -> String {
        let escape = |text: &str| sanitize(text).replace('%', "%25");
        let kind = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "notice",
        };
        let place = self.file.as_deref().map_or(String::new(), |file| {
            let file = escape(&repository_path(file, MAIN_SEPARATOR))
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
            escape(&self.text())
        )
    }
}

/// A path as Git writes it, which is the only form that GitHub matches with a file.
fn repository_path(path: &str, separator: char) -> String {
    let path = path.replace(separator, "/");
    path.trim_start_matches("./").to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_annotation_has_forward_slashes_on_every_system() {
        assert_eq!(repository_path(r".\music/a\b.abc", '\\'), "music/a/b.abc");
        assert_eq!(repository_path(r"./music/a\b.abc", '/'), r"music/a\b.abc");
    }
}
