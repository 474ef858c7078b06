//! Musical form: the order in which repeats, endings, parts and jumps are played.
//!
//! The input is a [`Sheet`], and the output is one [`PlayOrder`] for each voice: the ranges of
//! written time that are played, one after another and with no gaps. Nothing here looks at notes.
//! Read `play_order.rs` first, then [`play_orders`]. `bars.rs` numbers the bars along that order.
//!
//! Repeats are unrolled for each voice, while part orders and jumps apply to all voices. A tune
//! that has a valid part order takes no jumps.

pub mod bars;
mod jumps;
mod parts;
pub mod play_order;
mod repeats;
mod signs;

use fife_abc::{Diagnostic, Element, Sheet, Voice};

use super::limits::ExpansionLimit;
use super::performance::Quarters;
use super::time_range::TimeRange;
use crate::codes;
use crate::read::SheetForm;
use jumps::Jumps;
use parts::PartOrder;
use play_order::PlayOrder;
use repeats::RepeatMode;

/// The play order of each voice of `sheet`.
pub fn play_orders(
    sheet: &Sheet,
    limit: ExpansionLimit,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<PlayOrder>, Diagnostic> {
    let mut counter = limit.counter("repeats, parts and jumps", sheet.span());
    let signs_by_voice: Vec<_> = sheet
        .voices()
        .map(|voice| (voice.length(), signs::collect(voice)))
        .collect();
    // Repeat signs are often written in one voice only. A voice that has none borrows those of the
    // first voice that has some, provided that the two are equally long.
    let lender = signs_by_voice
        .iter()
        .find(|(_, signs)| signs::has_repeats(signs));
    let part_order = PartOrder::collect(sheet, diagnostics);
    let jumps = Jumps::collect(sheet, diagnostics);

    let mut orders = Vec::new();
    for (voice, (length, own_signs)) in sheet.voices().zip(&signs_by_voice) {
        let signs = match lender {
            Some((lender_length, lender_signs))
                if lender_length == length && !signs::has_repeats(own_signs) =>
            {
                lender_signs
            }
            _ => own_signs,
        };
        let whole = TimeRange::new(Quarters::ZERO, *length);
        let unused_ends = repeats::unused_repeat_ends(own_signs, whole);
        warn_unused_repeat_ends(voice, &unused_ends, diagnostics);

        let mut unroll = |range, mode| repeats::unroll(signs, range, mode, &mut counter);
        let ranges = match &part_order {
            Some(part_order) => {
                let mut ranges = Vec::new();
                for part in part_order.ranges(voice) {
                    ranges.extend(unroll(part, RepeatMode::Take)?);
                }
                ranges
            }
            None if jumps.is_empty() => unroll(whole, RepeatMode::Take)?,
            None => {
                let with_repeats = unroll(whole, RepeatMode::Take)?;
                let without_repeats = unroll(whole, RepeatMode::Skip)?;
                jumps.unroll(&with_repeats, &without_repeats, &mut counter)?
            }
        };
        orders.push(ranges.into_iter().collect());
    }
    Ok(orders)
}

/// The play order and the bar numbers of the first voice of `sheet`, for a reader to check.
pub fn form_of(sheet: &Sheet) -> Result<SheetForm, Diagnostic> {
    let orders = play_orders(sheet, ExpansionLimit::default(), &mut Vec::new())?;
    let Some((voice, order)) = sheet.voices().zip(orders).next() else {
        return Ok(SheetForm::default());
    };
    let segments = bars::collect_segments(voice);
    Ok(SheetForm {
        ranges: (order.segments().map(|it| it.range.start..it.range.end)).collect(),
        bar_numbers: (segments.iter().map(|it| (it.range.start, it.number))).collect(),
    })
}

/// Warns of the `:|` at each of `times`, which are sorted.
fn warn_unused_repeat_ends(voice: Voice, times: &[Quarters], diagnostics: &mut Vec<Diagnostic>) {
    if times.is_empty() {
        return;
    }
    let unused = voice.events().filter(|event| {
        matches!(event.element, Element::Bar(bar) if bar.closes > 0)
            && event.layer == 0
            && times.binary_search(&event.at).is_ok()
    });
    diagnostics.extend(unused.map(|event| {
        let message = "this repeat is not taken, because it closes the last ending";
        Diagnostic::warning(codes::IDLE_REPEAT, message, event.span)
            .with_hint("put `|:` where the music to be repeated starts")
    }));
}
