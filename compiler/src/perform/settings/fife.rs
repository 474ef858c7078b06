//! The `%%fife` directives.

use fife_abc::{Diagnostic, Directive, Spanned, did_you_mean};

use super::{Settings, malformed};

/// Every word that may follow `%%fife`.
const COMMANDS: [&str; 3] = ["define", "instrument", "swing"];

pub fn obey(
    directive: &Directive,
    settings: &mut Settings,
    definitions: &mut Vec<Spanned<String>>,
) -> Result<(), Diagnostic> {
    let (command, text) = directive.command();
    let text = Spanned::new(text.value.to_owned(), text.span);
    match command.value {
        "define" => definitions.push(text),
        "instrument" if text.value.is_empty() => {
            return Err(malformed(directive, "fife instrument square"));
        }
        "instrument" => settings.instrument = Some(text),
        "swing" => {
            settings.swing = Some(
                text.value
                    .parse()
                    .map_err(|_| malformed(directive, "fife swing 2:1"))?,
            )
        }
        word => {
            let hint = match did_you_mean(word, COMMANDS) {
                Some(known) => format!("did you mean `{known}`?"),
                None => format!("`%%fife` takes one of: {}", COMMANDS.join(", ")),
            };
            let message = "fife has no such directive, so it is skipped";
            return Err(
                Diagnostic::warning("unknown-directive", message, command.span).with_hint(hint),
            );
        }
    }
    Ok(())
}

/// Other directives are layout, unless one is a slip for a directive that sounds.
pub fn check_name(directive: &Directive) -> Result<(), Diagnostic> {
    let name = &directive.name;
    if name.value == "abc-include" {
        return Err(Diagnostic::warning(
            "unplayed-directive",
            "fife does not read included files",
            name.span,
        )
        .with_hint("copy anything that affects the sound into this file"));
    }
    match did_you_mean(&name.value, ["fife", "MIDI", "percmap"]) {
        Some(known) if known != "fife" || COMMANDS.contains(&directive.command().0.value) => {
            Err(Diagnostic::warning(
                "unknown-directive",
                "there is no such directive, so it is skipped",
                name.span,
            )
            .with_hint(format!("did you mean `%%{known}`?")))
        }
        _ => Ok(()),
    }
}
