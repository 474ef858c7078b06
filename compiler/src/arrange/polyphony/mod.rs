//! Reduces a tune's polyphony to fit a player with few voices (`--voices N`).
//!
//! This is voice stealing done at compile time, where each note's musical role is known. The input
//! is an [`Arrangement`], and the output is the same with at most N notes held at once, in at most N
//! streams. No note moves, or changes its pitch, level, instrument or pan. Read [`thin`] first.
//!
//! | File | Job |
//! | --- | --- |
//! | `stealing.rs` | thins notation, whose roles follow from its voices |
//! | `reservation.rs`, `timeline.rs` | thin a MIDI file, by the ranking from `salience` |
//! | `losses.rs` | shortens a note, and counts what was lost |
//! | `merge.rs` | merges the streams beyond the limit into the others |

mod losses;
mod merge;
mod reservation;
mod stealing;
mod timeline;

use fife_abc::Diagnostic;

use super::arrangement::Arrangement;
use super::salience::Ranking;
use crate::codes;
use crate::perform::Quarters;
use losses::Losses;
pub(super) use stealing::{NotePriority, priorities};

/// What [`thin`] did, in words, for each voice that it changed.
pub(super) struct Changes(Vec<String>);

/// Limits the tune to `max_voices` notes at once. A MIDI file needs its `ranking`. A voice may be
/// left with no notes, so [`merge_streams`] must follow.
pub(super) fn thin(
    arrangement: &mut Arrangement,
    ranking: Option<&Ranking>,
    max_voices: usize,
) -> Changes {
    let losses = match ranking {
        Some(ranking) => reservation::thin(&mut arrangement.performance, ranking, max_voices),
        None => stealing::thin(arrangement, max_voices),
    };
    let mut changes = Vec::new();
    for (voice, Losses { lost, shortened }) in arrangement.performance.voices.iter_mut().zip(losses)
    {
        if lost + shortened > 0 {
            changes.push(format!(
                "{} loses {lost} of {} notes, and {shortened} end early",
                voice.id,
                voice.notes.len()
            ));
        }
        voice.notes.retain(|note| note.length > Quarters::ZERO);
    }
    Changes(changes)
}

/// Limits the tune to `max_voices` streams. Returns a note for the user if this or [`thin`] had to
/// change anything.
pub(super) fn merge_streams(
    arrangement: &mut Arrangement,
    max_voices: usize,
    Changes(mut changes): Changes,
) -> Option<Diagnostic> {
    let voices = &mut arrangement.performance.voices;
    voices.retain(|voice| !voice.notes.is_empty());
    let unmerged = voices.len();
    if unmerged > max_voices {
        merge::merge(arrangement, max_voices);
        changes.push(format!("{unmerged} streams are merged into {max_voices}"));
    }
    let message = format!(
        "to fit a player of {max_voices} voices: {}",
        changes.join("; ")
    );
    (!changes.is_empty())
        .then(|| Diagnostic::note(codes::THINNED, message, arrangement.performance.span))
}
