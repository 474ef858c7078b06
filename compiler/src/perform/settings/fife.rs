//! The `%%fife` directives.

use fife_abc::{Control, Diagnostic, Directive, Fraction, Spanned, SwingNote, did_you_mean};

use super::commands::{self, FIFE_COMMANDS};
use super::values::Settings;
use crate::codes;
use crate::instrument::Unit;
use crate::perform::options::Swing;

/// Applies a `%%fife` directive. `%%fife define` adds its text to `definitions`.
///
/// The error is a warning about an unknown subcommand or bad arguments.
pub fn apply(
    directive: &Directive,
    settings: &mut Settings,
    definitions: &mut Vec<Spanned<String>>,
) -> Result<(), Diagnostic> {
    let (name, arguments) = directive.command();
    let command = commands::find(FIFE_COMMANDS, name.value).ok_or_else(|| unknown_command(name))?;
    apply_command(command.name, arguments, settings, definitions)
        .ok_or_else(|| command.malformed(directive))
}

/// Applies one subcommand of [`FIFE_COMMANDS`]. Returns `None` if its arguments cannot be read.
fn apply_command(
    name: &str,
    arguments: Spanned<&str>,
    settings: &mut Settings,
    definitions: &mut Vec<Spanned<String>>,
) -> Option<()> {
    let text = arguments.value;
    let owned = || Spanned::new(text.to_owned(), arguments.span);
    match name {
        "define" => definitions.push(owned()),
        "instrument" if !text.is_empty() => settings.instrument = Some(owned()),
        "pan" => settings.apply_control(parse_pan(text)?),
        "swing" => settings.apply_control(swing_control(text.parse().ok()?)),
        // These mark positions rather than change settings, and `markers.rs` places them.
        "loop" if matches!(text, "" | "start" | "end") => {}
        "cue" if !text.is_empty() => {}
        _ => return None,
    }
    Some(())
}

/// Parses a stereo position from -1 (left) to 1 (right), or its name.
fn parse_pan(text: &str) -> Option<Control> {
    let position = Unit::Pan
        .parse(text)
        .filter(|position| position.abs() <= 1.0)?;
    // The player pans in sixteenths of a side, and each is four MIDI steps.
    let sixteenths = (16.0 * position).round() as i32;
    Some(Control::Pan((64 + 4 * sixteenths).min(127) as u8))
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

/// The warning for a word after `%%fife` that is not in [`FIFE_COMMANDS`].
fn unknown_command(name: Spanned<&str>) -> Diagnostic {
    let names: Vec<_> = FIFE_COMMANDS.iter().map(|command| command.name).collect();
    let hint = match did_you_mean(name.value, names.iter().copied()) {
        Some(known) => format!("did you mean `{known}`?"),
        None => format!("`%%fife` takes one of: {}", names.join(", ")),
    };
    let message = "fife has no such directive, so it is skipped";
    Diagnostic::warning(codes::UNKNOWN_DIRECTIVE, message, name.span).with_hint(hint)
}
