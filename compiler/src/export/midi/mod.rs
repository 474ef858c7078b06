//! Writes a blob as a standard MIDI file of type 1.
//!
//! The input is a blob and its optional source map. The output has a conductor track, and then a
//! track for each stream. Every note is written and lasts at least one tick, even when the channels
//! run out.
//!
//! Read [`write_midi`] first. `channels` assigns notes to channels, `conductor` writes the first
//! track, and `track` turns absolute times into deltas.

mod channels;
mod conductor;
mod track;

use std::io::{self, Write};

use fife_player::format::instrument::KIT;
use midly::{Format, Header, Smf, Timing};

use super::notes::notes;
use crate::blob::source_map::stream_name;
use crate::blob::{Blob, SourceMap};
use channels::{ChannelAllocator, MidiNote};
use track::finish_track;

/// The General MIDI square lead, for a blob that has no source map to give its programs.
const DEFAULT_PROGRAM: u8 = 80;

/// Writes the tune as it is played, once through: a track for tempo, meter and markers, and then
/// one for each stream. The map supplies names and programs.
///
/// Returns how many notes had to share a channel with other notes, and so may have the wrong
/// instrument or tuning. That happens only if more than 15 channels are needed at once.
///
/// # Errors
/// If `out` fails.
pub fn write_midi(blob: &Blob, map: Option<&SourceMap>, out: impl Write) -> io::Result<usize> {
    let track = blob.track();
    let ticks_per_quarter = u64::from(track.ticks_per_quarter());
    // The file's ticks per quarter should be a multiple of the track's, so that times stay exact.
    // Prefer a customary value, and then the first multiple from 480 up. The field has 15 bits, so
    // the last resort is half of the encoder's finest resolution.
    let division = [480, 960, 1_920, 3_360]
        .into_iter()
        .find(|division| division % ticks_per_quarter == 0);
    let division = division
        .or(Some(ticks_per_quarter * 480u64.div_ceil(ticks_per_quarter))
            .filter(|&division| division < 1 << 15))
        .unwrap_or(30_240);
    let to_file_ticks = |ticks: u64| (ticks * division + ticks_per_quarter / 2) / ticks_per_quarter;

    let mut channels = ChannelAllocator::new(track.streams());
    for listed in notes(blob, map) {
        let note = listed.stored;
        let at = (listed.beat * ticks_per_quarter as f64).round() as u64;
        let program = match map.zip(listed.origin) {
            Some((map, origin)) => map.sounds[origin.sound].program,
            None => {
                (track.record(note.instrument).first() != Some(&KIT)).then_some(DEFAULT_PROGRAM)
            }
        };
        let start = to_file_ticks(at);
        let end = to_file_ticks(at + u64::from(note.length.0)).max(start + 1);
        channels.add_note(&MidiNote {
            note,
            program,
            start,
            end,
        });
    }

    let names: Vec<_> = (0..track.streams())
        .map(|stream| {
            let name = map.and_then(|map| map.voices.get(stream)?.name.clone());
            name.unwrap_or_else(|| stream_name(map, stream))
        })
        .collect();
    let end = to_file_ticks(track.length().0.into());
    let mut file = Smf::new(Header::new(
        Format::Parallel,
        Timing::Metrical((division as u16).into()),
    ));
    file.tracks.push(finish_track(
        track.title(),
        conductor::events(&track, to_file_ticks),
        end,
    ));
    file.tracks.extend(
        names
            .iter()
            .zip(channels.tracks)
            .map(|(name, events)| finish_track(name, events, end)),
    );
    file.write_std(out)?;
    Ok(channels.conflicts)
}
