//! The `%%fife` directives.

use fife_abc::{Control, Diagnostic, Directive, Fraction, Spanned, SwingNote, did_you_mean};

use super::{Settings, malformed};
use crate::codes;
use crate::instrument::Unit;
use crate::perform::options::Swing;

/// Every word that may follow `%%fife`.
const COMMANDS: [&str; 6] = ["define", "instrument", "pan", "swing", "loop", "cue"];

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
        "pan" => {
            let place = Unit::Pan
                .parse(&text.value)
                .filter(|place| place.abs() <= 1.0);
            let place = place.ok_or_else(|| malformed(directive, "fife pan -0.5"))?;
            // The player pans in sixteenths of a side, and each is four MIDI steps.
            let sixteenths = (16.0 * place).round() as i32;
            settings.apply_control(Control::Pan((64 + 4 * sixteenths).min(127) as u8));
        }
        "loop" if !matches!(text.value.as_str(), "" | "start" | "end") => {
            return Err(malformed(directive, "fife loop"));
        }
        "cue" if text.value.is_empty() => return Err(malformed(directive, "fife cue boss")),
        // They are places rather than settings.
        "loop" | "cue" => {}
        "swing" => {
            let swing = text
                .value
                .parse()
                .map_err(|_| malformed(directive, "fife swing 2:1"))?;
            settings.apply_control(swing_control(swing));
        }
        word => {
            let hint = match did_you_mean(word, COMMANDS) {
                Some(known) => format!("did you mean `{known}`?"),
                None => format!("`%%fife` takes one of: {}", COMMANDS.join(", ")),
            };
            let message = "fife has no such directive, so it is skipped";
            return Err(
                Diagnostic::warning(codes::UNKNOWN_DIRECTIVE, message, command.span)
                    .with_hint(hint),
            );
        }
    }
    Ok(())
}

/// The control for a parsed swing. Its ratio was two `u8` terms, so the reduced ones fit too.
fn swing_control(swing: Swing) -> Control {
    Control::Swing {
        first: swing.share.numer() as u8,
        second: (swing.share.denom() - swing.share.numer()) as u8,
        note: match swing.pair.cmp(&Fraction::ONE) {
            std::cmp::Ordering::Greater => SwingNote::Quarter,
            std::cmp::Ordering::Equal => SwingNote::Eighth,
            std::cmp::Ordering::Less => SwingNote::Sixteenth,
        },
    }
}

/// Other directives are layout, unless one is a slip for a directive that sounds.
pub fn check_name(directive: &Directive) -> Result<(), Diagnostic> {
    let name = &directive.name;
    if name.value == "abc-include" {
        return Err(Diagnostic::warning(
            codes::UNPLAYED_DIRECTIVE,
            "fife does not read included files",
            name.span,
        )
        .with_hint("copy anything that affects the sound into this file"));
    }
    match did_you_mean(&name.value, ["fife", "MIDI", "percmap"]) {
        Some(known) if known != "fife" || COMMANDS.contains(&directive.command().0.value) => {
            Err(Diagnostic::warning(
                codes::UNKNOWN_DIRECTIVE,
                "there is no such directive, so it is skipped",
                name.span,
            )
            .with_hint(format!("did you mean `%%{known}`?")))
        }
        _ => Ok(()),
    }
}
