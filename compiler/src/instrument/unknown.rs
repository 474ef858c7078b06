//! Errors for a name that is not among the known ones.

use fife_abc::{Diagnostic, Span, Spanned, did_you_mean};

use crate::codes;

/// The error for a `word` that is none of `names`. `kind` says what it should have named. The hint
/// suggests the nearest name, or else lists them all.
pub(super) fn unknown_word<'n>(
    code: &'static str,
    kind: &str,
    word: &Spanned<&str>,
    names: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    let names: Vec<_> = names.collect();
    let hint = suggestion(word.value, names.iter().copied())
        .unwrap_or_else(|| format!("use one of: {}", names.join(", ")));
    Diagnostic::error(
        code,
        format!("there is no {kind} `{}`", word.value),
        word.span,
    )
    .with_hint(hint)
}

/// The error for an instrument that is none of `names`, which are too many to list in the hint.
pub(super) fn unknown_instrument<'n>(
    name: &str,
    span: Span,
    names: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    const HINT: &str =
        "choose one from `fife instruments`, add its bank with --bank, or `%%fife define` it";
    let message = format!("there is no instrument `{name}`");
    Diagnostic::error(codes::UNKNOWN_INSTRUMENT, message, span)
        .with_hint(suggestion(name, names).unwrap_or_else(|| HINT.to_owned()))
}

fn suggestion<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    did_you_mean(word, names).map(|nearest| format!("did you mean `{nearest}`?"))
}
