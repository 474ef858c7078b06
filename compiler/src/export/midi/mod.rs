//! Writes a blob as a standard MIDI file of type 1.
//!
//! The input is a blob and its optional source map. The output has a conductor track, and then a
//! track for each stream. Every note is written and lasts at least one tick, even when the channels
//! run out. Whatever MIDI cannot hold is reported as a [`MidiLoss`].
//!
//! Read [`write_midi_with_losses`] first. `clock` chooses the file's ticks, `sounds` finds each
//! instrument's program or drum, `notes` gives each note its key and velocity, `staircase` turns
//! its ramps into control changes, and `channels` assigns the notes to channels. `conductor` writes
//! the first track, and `track` turns absolute times into deltas.

mod channels;
mod clock;
mod conductor;
mod controls;
mod loss;
mod notes;
mod sounds;
mod staircase;
mod track;

use std::io::{self, Write};

use fife_player::Ticks;
use midly::{Format, Header, Smf, Timing};

use crate::blob::source_map::stream_name;
use crate::blob::{Blob, SourceMap};
use channels::ChannelAllocator;
use clock::Clock;
pub use loss::MidiLoss;
use track::finish_track;

/// Writes the tune as it is played, once through: a track for tempo, meter and markers, and then
/// one for each stream. The map supplies names and programs.
///
/// Returns how many notes had to share a channel with other notes, and so may have the wrong
/// instrument or tuning. That happens only if more than 15 channels are needed at once.
/// [`write_midi_with_losses`] reports all that the file could not hold.
///
/// # Errors
/// If `out` fails.
pub fn write_midi(blob: &Blob, map: Option<&SourceMap>, out: impl Write) -> io::Result<usize> {
    let losses = write_midi_with_losses(blob, map, out)?;
    let shared = losses.into_iter().find_map(|loss| match loss {
        MidiLoss::SharedChannels(notes) => Some(notes),
        _ => None,
    });
    Ok(shared.unwrap_or(0))
}

/// Writes the same file as [`write_midi`], and returns each way in which it differs from the tune.
///
/// # Errors
/// If `out` fails.
pub fn write_midi_with_losses(
    blob: &Blob,
    map: Option<&SourceMap>,
    out: impl Write,
) -> io::Result<Vec<MidiLoss>> {
    let track = blob.track();
    let listed = super::notes(blob, map);
    let clock = Clock::new(&track, &listed);
    let mut losses = Vec::new();
    let conductor = conductor::events(&track, &clock, &mut losses);
    let notes = notes::convert(&track, map, &listed, &clock, &mut losses);

    let loop_start = conductor::loop_start(&track).map(|Ticks(at)| clock.file_ticks(at.into()));
    let mut channels = ChannelAllocator::new(track.streams(), &notes, loop_start);
    for note in &notes {
        channels.add_note(note);
    }
    let tracks = channels.finish(&mut losses);

    let names: Vec<_> = (0..track.streams())
        .map(|stream| {
            let name = map.and_then(|map| map.voices.get(stream)?.name.clone());
            name.unwrap_or_else(|| stream_name(map, stream))
        })
        .collect();
    let end = clock.file_ticks(track.length().0.into());
    let mut file = Smf::new(Header::new(
        Format::Parallel,
        Timing::Metrical(clock.division().into()),
    ));
    file.tracks
        .push(finish_track(track.title(), conductor, end));
    file.tracks.extend(
        names
            .iter()
            .zip(tracks)
            .map(|(name, events)| finish_track(name, events, end)),
    );
    file.write_std(out)?;
    Ok(losses)
}
