//! Plays a MIDI sequence as a General MIDI synth would.
//!
//! The input is a [`Sequence`] of events, and the output is a [`Performance`]. A MIDI file is a
//! performance already, so nothing is added to it: every note keeps its velocity, and its time to
//! within 2 ms. Start with [`perform`], below.
//!
//! | File | Job |
//! | --- | --- |
//! | `clock.rs`, `tempos.rs` | ticks to seconds; the grid that times are rounded to; tempos that the format can hold |
//! | `channel.rs`, `sysex.rs` | the state of one channel, and the system exclusive messages that change it |
//! | `recorder.rs` | one pass over the events, which pairs key-downs with key-ups |
//! | `curves.rs`, `voices.rs` | controller changes to curves; notes to named voices |
//! | `structure.rs`, `locator.rs` | title, bars, loop and cues; the track and bar for a message |
//! | `unplayed.rs` | the warning that sums up what is left out |

mod channel;
mod clock;
mod curves;
mod locator;
mod recorder;
mod structure;
mod sysex;
mod tempos;
mod unplayed;
mod voices;

use fife_abc::{Diagnostic, Span};

pub use locator::add_locations;
pub use structure::title;

use super::limits;
use super::options::PerformOptions;
use super::performance::{Performance, Timing};
use crate::codes;
use crate::read::midi::Sequence;
use clock::{Clock, Grid};
use unplayed::Unplayed;

/// Plays `sequence`, and adds warnings to `diagnostics`.
///
/// Fails if it has no notes, passes a limit, or lacks a voice that `options` selects.
pub fn perform(
    sequence: &Sequence,
    options: &PerformOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Performance, Diagnostic> {
    let span = Span::default();
    let clock = Clock::new(sequence);
    limits::check_recording(
        clock.quarters(sequence.end),
        clock.seconds(clock.quarters(sequence.end)),
        span,
    )?;

    let mut unplayed = Unplayed::default();
    let mut recording = recorder::record(sequence, options.plain, options.limit, &mut unplayed)?;
    options
        .limit
        .counter("notes", span)
        .add(recording.notes.len())?;
    if recording.notes.is_empty() {
        return Err(
            Diagnostic::error(codes::NO_NOTES, "the MIDI file has no notes", span)
                .with_hint("export it again, with its tracks selected and not muted"),
        );
    }
    let grid = Grid::fit(&clock, sequence, &recording.notes);
    let (loop_ticks, markers) = structure::loop_and_cues(sequence, &grid, diagnostics);
    if let Some(looped) = loop_ticks.as_ref().filter(|_| !options.plain) {
        recording.damp_at(looped.end);
    }
    let (voices, instruments) = voices::build(sequence, &recording, &grid, options)?;

    let notes = voices.iter().flat_map(|voice| &voice.notes);
    let length = notes
        .map(|note| note.start + note.length)
        .fold(grid.time(sequence.end), Ord::max);
    let bars = structure::bars(sequence, &grid, length, options.limit, &mut unplayed)?;
    if options.swing.is_some_and(|swing| !swing.is_straight()) {
        unplayed.add("`--swing`, since a MIDI file has its own timing", span);
    }
    diagnostics.extend(recording.unreleased_warning());
    diagnostics.extend(unplayed.into_warning());
    Ok(Performance {
        title: title(sequence),
        span,
        timing: Timing::Recorded,
        voices,
        tempos: tempos::storable(&grid, length, options.limit)?,
        bars,
        markers,
        loop_range: loop_ticks.map(|looped| grid.time(looped.start)..grid.time(looped.end)),
        length,
        definitions: Vec::new(),
        instruments,
    })
}
