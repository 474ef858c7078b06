//! Tells which notes of a tune a player with few voices would cut short, or not play.

use crate::input::CompiledTune;
use crate::report::Problem;
use fife::codes;
use fife::cost::{self, CutNote};
use fife::export::{self, Device, ListedBar, ListedNote};
use fife::text::{self, pluralize};

/// A note starts within a sample of its exact time, so a cut on a bar line may fall just before it.
const TIME_TOLERANCE_SECONDS: f64 = 0.0005;

/// At most one problem each for unread streams, held notes that are cut, and tails that are cut.
pub fn problems(tune: CompiledTune, device: Device) -> Vec<Problem> {
    let voices = usize::from(device.voices_for(tune.blob).get());
    let mut problems = Vec::from_iter(unread_streams(tune, voices));
    let cuts = cost::cut_notes(tune.blob, device);
    if cuts.is_empty() {
        return problems;
    }
    let map = tune.tune.source_map();
    let (notes, bars) = (export::notes(tune.blob, map), export::bars(tune.blob, map));
    let (held, tails): (Vec<_>, Vec<_>) = cuts.into_iter().partition(|cut| cut.is_held);
    let describe = |cuts: &[CutNote], what: String| {
        let first = cut_note(cuts.first()?, &notes)?;
        let message = format!(
            "a `Player<{voices}>` cuts {what} of `{}` in {}, first in voice `{}`",
            tune.title(),
            list_bars(cuts, &bars),
            first.voice
        );
        let span = first.origin.map(|origin| origin.span);
        Some((message, span.filter(|&span| span != fife::Span::default())))
    };
    if let Some((message, span)) = describe(&held, pluralize(held.len(), "held note")) {
        let hint = match map {
            Some(_) => "use a player with more voices, or leave a note out".to_owned(),
            None => rebuild_hint(tune, voices),
        };
        let problem = Problem::warning(codes::CUT_NOTES, message).with_hint(hint);
        problems.push(Problem { span, ..problem });
    }
    if let Some((message, span)) = describe(&tails, pluralize(tails.len(), "ringing tail")) {
        let problem = Problem::note(codes::CUT_TAILS, message).with_hint(format!(
            "listen with `fife play --voices {voices}`; a shorter `release` or more voices avoids it"
        ));
        problems.push(Problem { span, ..problem });
    }
    problems
}

fn rebuild_hint(tune: CompiledTune, voices: usize) -> String {
    format!(
        "play it on a `Player<{}>`, or build it from its source with `--voices {voices}`",
        tune.blob.voices()
    )
}

/// Only a blob can have too many streams, since `--voices` merges those of a source.
fn unread_streams(tune: CompiledTune, voices: usize) -> Option<Problem> {
    if tune.blob.track().streams() <= voices {
        return None;
    }
    let notes = export::notes(tune.blob, tune.tune.source_map());
    let mut unread = (notes.iter()).filter(|note| usize::from(note.stored.stream) >= voices);
    let first_bar = unread.next()?.bar;
    let message = format!(
        "a `Player<{voices}>` reads only {} of `{}`, and leaves out {} from bar {first_bar} on",
        pluralize(voices, "stream"),
        tune.title(),
        pluralize(1 + unread.count(), "note")
    );
    Some(Problem::warning(codes::CUT_NOTES, message).with_hint(rebuild_hint(tune, voices)))
}

/// The note that a cut ends. If it rings across the seam of a loop, that is the last like it.
fn cut_note<'n>(cut: &CutNote, notes: &'n [ListedNote]) -> Option<&'n ListedNote> {
    let alike = (notes.iter().rev())
        .filter(|note| note.stored.stream == cut.stream && note.stored.pitch == cut.pitch);
    // A held note may lose its voice as it starts. A tail's note started earlier, and the one that
    // starts now may be its repetition.
    let latest_start = if cut.is_held {
        cut.time + TIME_TOLERANCE_SECONDS
    } else {
        cut.time - TIME_TOLERANCE_SECONDS
    };
    let before = alike.clone().find(|note| note.time <= latest_start);
    before.or_else(|| alike.clone().next())
}

/// Such as "bars 3 and 7".
fn list_bars(cuts: &[CutNote], bars: &[ListedBar]) -> String {
    let bar_of = |cut: &CutNote| {
        let started = bars.partition_point(|bar| bar.time <= cut.time + TIME_TOLERANCE_SECONDS);
        bars[started.saturating_sub(1)].bar
    };
    text::list_bars(cuts.iter().map(bar_of))
}
