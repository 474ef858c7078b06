//! Finds each voice's route through repeats, endings, parts and jumps.

pub mod bars;
mod jumps;
mod parts;
mod repeats;
mod route;
mod signs;

pub use bars::Piece;
pub use route::{Route, Stretch};

use super::Quarters;
use super::limits::ExpansionLimit;
use crate::codes;
use fife_abc::{Diagnostic, Element, Sheet, Voice};
use jumps::Jumps;
use parts::Parts;
use repeats::Repeats;

/// One route for each voice of `sheet`.
pub fn routes(
    sheet: &Sheet,
    limit: ExpansionLimit,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Route>, Diagnostic> {
    let mut budget = limit.of("repeats, parts and jumps", sheet.span());
    let signs: Vec<_> = sheet
        .voices()
        .map(|voice| (voice.length(), signs::written(voice)))
        .collect();
    let leader = signs.iter().find(|(_, signs)| signs::has_repeats(signs));
    let parts = Parts::ordered(sheet, diagnostics);
    let jumps = Jumps::written(sheet, diagnostics);

    let mut routes = Vec::new();
    for (voice, (length, own)) in sheet.voices().zip(&signs) {
        let signs = match leader {
            Some((led_length, led)) if led_length == length && !signs::has_repeats(own) => led,
            _ => own,
        };
        let mut play = |stretch, repeats| repeats::play(signs, stretch, repeats, &mut budget);
        let whole = Stretch {
            from: Quarters::ZERO,
            to: *length,
        };
        warn_of_idle_closes(voice, &repeats::idle_closes(own, whole), diagnostics);
        routes.push(match &parts {
            Some(parts) => {
                let played = parts
                    .stretches(voice)
                    .map(|part| play(part, Repeats::Taken));
                played
                    .collect::<Result<Vec<_>, _>>()?
                    .into_iter()
                    .flatten()
                    .collect()
            }
            None if jumps.is_empty() => play(whole, Repeats::Taken)?.into_iter().collect(),
            None => {
                let (first_time, again) =
                    (play(whole, Repeats::Taken)?, play(whole, Repeats::Skipped)?);
                jumps
                    .take(&first_time, &again, &mut budget)?
                    .into_iter()
                    .collect()
            }
        });
    }
    Ok(routes)
}

/// `times` are in order.
fn warn_of_idle_closes(voice: Voice, times: &[Quarters], diagnostics: &mut Vec<Diagnostic>) {
    if times.is_empty() {
        return;
    }
    let idle = voice.events().filter(|event| {
        matches!(event.element, Element::Bar(bar) if bar.closes > 0)
            && event.layer == 0
            && times.binary_search(&event.at).is_ok()
    });
    diagnostics.extend(idle.map(|event| {
        let message = "this repeat is not taken, because it closes the last ending";
        Diagnostic::warning(codes::IDLE_REPEAT, message, event.span)
            .with_hint("put `|:` where the music to be repeated starts")
    }));
}
