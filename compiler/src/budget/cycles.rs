//! The budget of cycles.

use std::collections::BTreeMap;

use fife_abc::{Diagnostic, Span};

use super::names;
use crate::codes;
use crate::compile::Tune;
use crate::cost::{Block, Share, blocks_over};
use crate::export::{self, Channels, Device, ListedNote};
use crate::text::pluralize;

/// An error if the worst block of `tune` takes `device` more than `max` cycles a sample. It points
/// at the dearest note of that block.
pub fn check_cycles(tune: &Tune, device: Device, max: u32) -> Option<Diagnostic> {
    let (blob, map) = (tune.blob()?, tune.source_map());
    let over = blocks_over(blob, device, max.into());
    let unfit = || over.iter().map(|(_, block)| block);
    // Of equal blocks, `max_by` gives the last.
    let worst = (unfit().rev()).max_by(|one, other| one.cycles.total_cmp(&other.cycles))?;

    let bars = export::bars(blob, map);
    // A block that holds a bar line is dear for the notes that start there.
    let bar_of = |block: &Block| {
        let started = bars.partition_point(|bar| bar.time < block.seconds.end);
        bars[started.saturating_sub(1)].bar
    };
    let mut by_bar = BTreeMap::new();
    for block in unfit() {
        let cycles = by_bar.entry(bar_of(block)).or_insert(0.0);
        *cycles = block.cycles.max(*cycles);
    }
    let notes = export::notes(blob, map);
    let mut by_instrument = BTreeMap::new();
    for share in &worst.shares {
        if let Some(note) = note_of(share, worst, &notes) {
            let name = format!(
                "{} in voice `{}`",
                names::instrument(tune, note),
                note.voice
            );
            *by_instrument.entry(name).or_insert(0.0) += share.cycles;
        }
    }

    let extent = match by_bar.len() {
        1 => String::new(),
        bars => format!("{}, most in ", pluralize(bars, "bar")),
    };
    let mut message = format!(
        "{} needs {} cycles a sample, and the budget is {max}; it is over in {extent}{}",
        names::title(tune),
        worst.cycles.ceil(),
        names::list("bar ", &names::dearest(by_bar)),
    );
    if !by_instrument.is_empty() {
        let instruments = names::list("", &names::dearest(by_instrument));
        message += &format!("; the dearest in bar {}: {instruments}", bar_of(worst));
    }
    let span = (worst.shares.first())
        .and_then(|share| note_of(share, worst, &notes)?.origin)
        .map(|origin| origin.span)
        .filter(|&span| span != Span::default());
    let remedy = match map {
        Some(_) => "thin those bars, or compile",
        None => "compile its source",
    };
    let channels = match device.format().channels() {
        Channels::Mono => "mono",
        Channels::Stereo => "stereo",
    };
    let hint = format!(
        "{remedy} with `--fit-cycles {max}`; the count is for a `Player<{}>` in {channels} at {} Hz",
        device.voices_for(blob),
        device.format().rate()
    );
    let span = span.unwrap_or(tune.heading().span);
    Some(Diagnostic::error(codes::MAX_CYCLES, message, span).with_hint(hint))
}

/// The note behind a share. If it rings across the seam of a loop, that is the last like it.
fn note_of<'n>(share: &Share, block: &Block, notes: &'n [ListedNote]) -> Option<&'n ListedNote> {
    let mut alike = notes.iter().rev().filter(|note| {
        let stored = &note.stored;
        (stored.stream, stored.instrument, stored.pitch)
            == (share.stream, share.instrument, share.pitch)
    });
    let started = alike.clone().find(|note| note.time <= block.seconds.end);
    started.or_else(|| alike.next())
}
