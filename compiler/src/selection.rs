//! Picks voices by name.

use crate::codes;
use fife_abc::{Diagnostic, Sheet, Span, did_you_mean};

/// Whether `wanted` is a voice's id or its name, in any letter case.
pub fn matches_name(id: &str, name: Option<&str>, wanted: &str) -> bool {
    [id].into_iter()
        .chain(name)
        .any(|own| own.to_lowercase() == wanted.to_lowercase())
}

/// For each voice, whether `wanted` names it. With no names, all are picked.
pub fn selected_voices(sheet: &Sheet, wanted: &[String]) -> Result<Vec<bool>, Diagnostic> {
    let answers =
        |voice: fife_abc::Voice, wanted: &String| matches_name(voice.id(), voice.name(), wanted);
    match wanted
        .iter()
        .find(|wanted| !sheet.voices().any(|voice| answers(voice, wanted)))
    {
        Some(unknown) => Err(unknown_part(
            unknown,
            sheet.voices().map(|voice| voice.id()),
            sheet.span(),
        )),
        None => Ok(sheet
            .voices()
            .map(|voice| wanted.is_empty() || wanted.iter().any(|it| answers(voice, it)))
            .collect()),
    }
}

pub fn unknown_part<'a>(
    wanted: &str,
    names: impl Iterator<Item = &'a str>,
    span: Span,
) -> Diagnostic {
    let names: Vec<_> = names.collect();
    let hint = match did_you_mean(wanted, names.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("its parts are: {}", names.join(", ")),
    };
    Diagnostic::error(
        codes::NO_SUCH_PART,
        format!("this tune has no part `{wanted}`"),
        span,
    )
    .with_hint(hint)
}
