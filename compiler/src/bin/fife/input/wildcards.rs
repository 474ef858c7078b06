//! Expands `*` and `?` in input paths on Windows, whose shells leave that to the program.

use glob::{MatchOptions, Pattern};
use std::path::{Component, Path, PathBuf};

/// Windows allows neither in a file's name, so a path that has one can only be a pattern.
const WILDCARDS: [char; 2] = ['*', '?'];

/// Replaces each pattern by its matches, in order of name. A pattern that matches nothing stays,
/// and is reported when it is read.
pub fn expand_wildcards(paths: &[PathBuf]) -> Vec<PathBuf> {
    if !cfg!(windows) {
        return paths.to_vec();
    }
    (paths.iter())
        .flat_map(|path| find_matches(path).unwrap_or_else(|| vec![path.clone()]))
        .collect()
}

/// None if `path` is no pattern, matches nothing, or leads through a folder that cannot be read.
fn find_matches(path: &Path) -> Option<Vec<PathBuf>> {
    // The prefix `\\?\` is no wildcard.
    let has_wildcard = path.components().any(
        |part| matches!(part, Component::Normal(name) if name.to_string_lossy().contains(WILDCARDS)),
    );
    if !has_wildcard {
        return None;
    }
    // Brackets are ordinary in a name, so only the two wildcards keep their meaning.
    let pattern = (Pattern::escape(path.to_str()?).replace("[*]", "*")).replace("[?]", "?");
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found: Result<Vec<_>, _> = glob::glob_with(&pattern, options).ok()?.collect();
    found.ok().filter(|found| !found.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_stars_and_question_marks_are_wildcards() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for name in ["b.ABC", "a[1].abc", "a1.abc", ".hidden.abc", "c.mid"] {
            std::fs::write(path(name), "").unwrap();
        }
        let finds = |pattern: &str, names: &[&str]| {
            let wanted: Vec<_> = names.iter().map(|name| path(name)).collect();
            assert_eq!(find_matches(&path(pattern)), Some(wanted), "{pattern}");
        };
        finds("*.abc", &["a1.abc", "a[1].abc", "b.ABC"]);
        finds("?.mid", &["c.mid"]);
        finds("a[1].*", &["a[1].abc"]);
        finds("a[?].abc", &["a[1].abc"]);
        assert_eq!(find_matches(&path("a[1].abc")), None);
        assert_eq!(find_matches(&path("*.mxl")), None);
    }
}
