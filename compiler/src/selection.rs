//! Selects the voices of a tune by name, for `--part` and `--instrument`.

use fife_abc::{Diagnostic, Sheet, Span, Voice, did_you_mean};

use crate::codes;

/// Whether `selector` is a voice's id or its name, in any letter case.
pub fn matches_name(id: &str, name: Option<&str>, selector: &str) -> bool {
    let selector = selector.to_lowercase();
    id.to_lowercase() == selector || name.is_some_and(|name| name.to_lowercase() == selector)
}

/// For each voice of `sheet`, whether one of `selectors` names it. An empty list selects them all.
///
/// # Errors
/// If a selector names no voice.
pub fn selected_voices(sheet: &Sheet, selectors: &[String]) -> Result<Vec<bool>, Diagnostic> {
    let is_named = |voice: Voice, selector: &str| matches_name(voice.id(), voice.name(), selector);
    for selector in selectors {
        if !sheet.voices().any(|voice| is_named(voice, selector)) {
            let ids = sheet.voices().map(|voice| voice.id());
            return Err(unknown_part(selector, ids, sheet.span()));
        }
    }
    let is_selected =
        |voice| selectors.is_empty() || selectors.iter().any(|selector| is_named(voice, selector));
    Ok(sheet.voices().map(is_selected).collect())
}

/// The error for a selector that matches no part. Its hint suggests the most similar of `names`, or
/// lists them all if none is similar.
pub fn unknown_part<'a>(
    selector: &str,
    names: impl Iterator<Item = &'a str>,
    span: Span,
) -> Diagnostic {
    let names: Vec<_> = names.collect();
    let hint = match did_you_mean(selector, names.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("its parts are: {}", names.join(", ")),
    };
    let message = format!("this tune has no part `{selector}`");
    Diagnostic::error(codes::NO_SUCH_PART, message, span).with_hint(hint)
}
