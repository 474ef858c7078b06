//! Writes a blob as a standard MIDI file of type 1.

mod channels;
mod conductor;

use std::io::{self, Write};

use fife_player::format::instrument::KIT;
use midly::{Format, Header, MetaMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::{notes, voice_name};
use crate::blob::{Blob, SourceMap};
use channels::{Channels, Stroke};

/// A square lead, for a blob that comes without the names of its instruments.
const USUAL_PROGRAM: u8 = 80;
const LONGEST_DELTA: u64 = (1 << 28) - 1;

/// Events at their times in the file's ticks.
type Events<'a> = Vec<(u64, TrackEventKind<'a>)>;

/// Writes the tune as it is played, once through: a track for tempo, meter and markers, and then
/// one for each stream. The map supplies names and programs.
///
/// Returns how many notes had to share a channel with others, and so have the wrong instrument or
/// tuning. That takes more than 15 different ones at once.
///
/// # Errors
/// If `out` fails.
pub fn write_midi(blob: &Blob, map: Option<&SourceMap>, out: impl Write) -> io::Result<usize> {
    let track = blob.track();
    let own = u64::from(track.ticks_per_quarter());
    let division = [480, 960, 1_920, 3_360]
        .into_iter()
        .find(|it| it % own == 0);
    let division = division
        .or(Some(own * 480u64.div_ceil(own)).filter(|&it| it < 1 << 15))
        .unwrap_or(30_240);
    let time = |ticks: u64| (ticks * division + own / 2) / own;

    let mut channels = Channels::new(track.streams());
    for listed in notes(blob, map) {
        let (note, at) = (listed.stored, (listed.beat * own as f64).round() as u64);
        let program = match map.zip(listed.origin) {
            Some((map, origin)) => map.sounds[origin.sound].program,
            None => (track.record(note.instrument).first() != Some(&KIT)).then_some(USUAL_PROGRAM),
        };
        let start = time(at);
        let end = time(at + u64::from(note.length.0)).max(start + 1);
        channels.play(&Stroke {
            note,
            program,
            start,
            end,
        });
    }

    let names: Vec<_> = (0..track.streams())
        .map(|stream| {
            let name = map.and_then(|map| map.voices.get(stream)?.name.clone());
            name.unwrap_or_else(|| voice_name(map, stream))
        })
        .collect();
    let end = time(track.length().0.into());
    let mut file = Smf::new(Header::new(
        Format::Parallel,
        Timing::Metrical((division as u16).into()),
    ));
    file.tracks
        .push(finish(track.title(), conductor::events(&track, time), end));
    file.tracks.extend(
        names
            .iter()
            .zip(channels.tracks)
            .map(|(name, events)| finish(name, events, end)),
    );
    file.write_std(out)?;
    Ok(channels.misplaced)
}

fn finish<'a>(name: &'a str, mut events: Events<'a>, end: u64) -> Vec<TrackEvent<'a>> {
    // Each note's end was added before any later start, and the sort keeps that order.
    events.insert(
        0,
        (
            0,
            TrackEventKind::Meta(MetaMessage::TrackName(name.as_bytes())),
        ),
    );
    events.sort_by_key(|&(at, _)| at);
    events.push((
        events[events.len() - 1].0.max(end),
        TrackEventKind::Meta(MetaMessage::EndOfTrack),
    ));
    let (mut track, mut now) = (Vec::new(), 0);
    for (at, kind) in events {
        while at - now > LONGEST_DELTA {
            track.push(TrackEvent {
                delta: (LONGEST_DELTA as u32).into(),
                kind: TrackEventKind::Meta(MetaMessage::Text(b"")),
            });
            now += LONGEST_DELTA;
        }
        track.push(TrackEvent {
            delta: ((at - now) as u32).into(),
            kind,
        });
        now = at;
    }
    track
}
