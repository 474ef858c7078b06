//! Places the dynamics and hairpins that fall inside a held note.
//!
//! A sign in a sheet stands on a chord. Splitting the note would disturb its ornaments and its
//! articulation, so such signs stand on hidden rests in an overlay of their own: `C4 & x2 !>(!x2`.

use std::ops::Range;

use fife_abc::{Decoration, Element, Fraction, Span};

use super::staves::Overlay;
use crate::read::musicxml::ir::{Chord, ScorePosition, TimedElement};

/// Whether `event` changes the level of a note in `overlays`, with no chord to stand on. A sign less
/// than an eighth note before a chord is taken to be meant for that chord.
pub fn is_inside_note(event: &TimedElement, overlays: &[Overlay]) -> bool {
    use Decoration::*;
    let Element::Decoration(
        Dynamic(_) | CrescendoStart | CrescendoEnd | DiminuendoStart | DiminuendoEnd,
    ) = event.element
    else {
        return false;
    };
    let mut chords = overlays
        .iter()
        .filter_map(|overlay| overlay.get(overlay.partition_point(|it| it.end() <= event.time)));
    let is_held =
        |chord: &Chord| !chord.notes.is_empty() && chord.end() - event.time >= Fraction::new(1, 2);
    chords.clone().all(|chord| chord.start() != event.time) && chords.any(is_held)
}

/// Hidden rests that fill `bar`, with one starting at each of `times`, which are sorted and inside it.
pub fn rests_at<'a>(
    times: impl Iterator<Item = Fraction>,
    bar: &Range<Fraction>,
    span: Span,
) -> Overlay<'a> {
    let mut edges: Vec<_> = [bar.start]
        .into_iter()
        .chain(times)
        .chain([bar.end])
        .collect();
    edges.dedup();
    let rest = |pair: &[Fraction]| Chord {
        position: ScorePosition {
            time: pair[0],
            ..ScorePosition::default()
        },
        step: pair[1] - pair[0],
        is_hidden: true,
        span,
        ..Chord::default()
    };
    edges.windows(2).map(rest).collect()
}
