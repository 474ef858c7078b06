//! Swing: plays each pair of equal notes as a long note and a short one.

use std::collections::BTreeSet;

use fife_abc::{Element, Fraction, Meter};

use super::swing_words::SwingTimeline;
use crate::perform::options::{PerformOptions, Swing};
use crate::perform::performance::{PlayedNote, Quarters};
use crate::perform::voice::VoiceContext;
use crate::sort::CollectByInsertion;

/// The written time of one pair of swung notes. Pairs are counted from the start of the bar.
struct Pair {
    start: Quarters,
    swing: Swing,
}

impl Pair {
    /// Where the second note starts as written.
    fn middle(&self) -> Quarters {
        self.start + self.swing.pair / 2.into()
    }

    /// Where the second note starts when swung.
    fn swung_middle(&self) -> Quarters {
        self.start + self.swing.pair * self.swing.share
    }
}

/// Moves each note start and end that falls on the middle of a pair. `notes` belong to `voice` or
/// to its accompaniment. A pair that the voice divides in any other way, such as into a triplet,
/// is left as written.
///
/// The swing comes from `options`, or else from the tune's directives and words, or else from
/// `R:hornpipe`.
pub fn apply(
    voice: &VoiceContext,
    options: &PerformOptions,
    notes: impl IntoIterator<Item = impl AsMut<PlayedNote>>,
) {
    let is_hornpipe = voice
        .sheet
        .field('R')
        .is_some_and(|rhythm| rhythm.to_lowercase().starts_with("hornpipe"));
    let has_directive = || {
        let mut states = voice.settings.states();
        states.any(|(_, settings)| settings.swing.is_some())
    };
    if !is_hornpipe && options.swing.is_none() && !has_directive() && voice.swing_words.is_empty() {
        return;
    }
    let timeline = SwingTimeline::new(voice);
    let pair_at = |time: Quarters| {
        let segment = voice.bar_segment_at(time)?;
        let swing = options
            .swing
            .or(timeline.at(time))
            .or_else(|| hornpipe_swing(segment.meter.filter(|_| is_hornpipe)?))?;
        if segment.meter.is_some_and(|meter| !has_pairs(meter, swing)) {
            return None;
        }
        let position = segment.position_in_bar(time);
        let start = time - position + swing.pair * (position / swing.pair).floor().into();
        Some(Pair { start, swing })
    };

    // The starts of the pairs that are left as written.
    let irregular_pairs: BTreeSet<_> = (voice.events.iter())
        .filter(|event| match event.element {
            // A hidden rest in an overlay only places a sign.
            Element::Chord(chord) => !(chord.hidden && chord.is_rest() && event.layer > 0),
            _ => false,
        })
        .filter_map(|chord| {
            let pair = pair_at(chord.at)?;
            (chord.at != pair.start && chord.at != pair.middle()).then_some(pair.start)
        })
        .collect_by_insertion();
    // A note that left its bar segment might also leave the repeat that it belongs to.
    let stays_in_segment = |time, moved| {
        voice
            .bar_segment_at(time)
            .is_some_and(|segment| segment.range.contains(moved))
    };
    let swung = |time| match pair_at(time) {
        Some(pair)
            if time == pair.middle()
                && !irregular_pairs.contains(&pair.start)
                && stays_in_segment(time, pair.swung_middle()) =>
        {
            pair.swung_middle()
        }
        _ => time,
    };
    // A note mostly starts where the previous one starts or ends, so those two times are kept.
    let mut recent: [Option<(Quarters, Quarters)>; 2] = [None; 2];
    for mut note in notes {
        let note = note.as_mut();
        let times = [note.start, note.start + note.length].map(|time| {
            let known = recent
                .into_iter()
                .flatten()
                .find(|&(written, _)| written == time);
            known.unwrap_or_else(|| (time, swung(time)))
        });
        recent = times.map(Some);
        let [(_, start), (_, end)] = times;
        if start < end {
            note.start = start;
            note.length = end - start;
        }
    }
}

/// A hornpipe swings its eighth notes in 4/4 and 2/2, and its sixteenths in 2/4.
fn hornpipe_swing(meter: Meter) -> Option<Swing> {
    match (meter.numerator, meter.denominator) {
        (4, 4) | (2, 2) => Some(Swing::triplet(Quarters::ONE)),
        (2, 4) => Some(Swing::triplet(Fraction::new(1, 2))),
        _ => None,
    }
}

/// Whether the notes that `swing` applies to come in pairs. A meter that counts eighths or shorter
/// notes, such as 6/8, groups those in threes, so only notes shorter than its unit are swung.
fn has_pairs(meter: Meter, swing: Swing) -> bool {
    let two_units = Fraction::new(8, meter.denominator.into());
    meter.denominator < 8 || swing.pair < two_units
}
