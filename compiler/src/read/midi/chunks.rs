//! Finds the header and the tracks of a MIDI file.

use std::ops::Range;

use fife_abc::{Diagnostic, Span};

use super::sequence::Division;
use crate::codes;

/// A chunk starts with four letters and a 32-bit length.
const CHUNK_HEAD_BYTES: usize = 8;
/// The header's format, count of tracks and division.
const HEADER_FIELD_BYTES: usize = 6;
/// The most tracks in a file. The header could count up to 65,535.
const MAX_TRACKS: usize = 4_096;

pub(super) struct Chunks {
    pub division: Division,
    /// Whether the file is of type 2, in which each track is a tune of its own.
    pub has_separate_tunes: bool,
    pub tracks: Vec<TrackChunk>,
}

pub(super) struct TrackChunk {
    /// The bytes of its events that the file has.
    pub bytes: Range<usize>,
    /// Whether the file ends before the chunk's stated length.
    pub is_cut_short: bool,
}

fn chunk_head(bytes: &[u8], at: usize) -> Option<([u8; 4], u32)> {
    let (name, rest) = bytes.get(at..)?.split_first_chunk()?;
    Some((*name, u32::from_be_bytes(*rest.first_chunk()?)))
}

fn bad_file(message: &str) -> Diagnostic {
    Diagnostic::error(codes::BAD_MIDI, message, Span::default())
        .with_hint("export or copy the file again")
}

pub(super) fn split(bytes: &[u8], diagnostics: &mut Vec<Diagnostic>) -> Result<Chunks, Diagnostic> {
    let fields = bytes
        .get(CHUNK_HEAD_BYTES..)
        .and_then(<[u8]>::first_chunk::<HEADER_FIELD_BYTES>);
    let (Some(([b'M', b'T', b'h', b'd'], length)), Some(fields)) = (chunk_head(bytes, 0), fields)
    else {
        return Err(bad_file("the MIDI file has no whole header"));
    };
    let [format, stated_tracks, division] =
        [0, 2, 4].map(|at| u16::from_be_bytes([fields[at], fields[at + 1]]));
    let division = parse_division(division)
        .ok_or_else(|| bad_file("the MIDI file's header gives a tick no length"))?;

    let mut tracks = Vec::new();
    let mut at = CHUNK_HEAD_BYTES.saturating_add((length as usize).max(HEADER_FIELD_BYTES));
    // After a chunk whose length is wrong, the search for the next track starts inside that chunk.
    let mut search_from = CHUNK_HEAD_BYTES + HEADER_FIELD_BYTES;
    loop {
        let head = chunk_head(bytes, at)
            .filter(|(name, _)| name.iter().all(|byte| (b' '..=b'~').contains(byte)));
        let Some((name, length)) = head else {
            let Some(found) = find_track(bytes, search_from) else {
                break;
            };
            if let Some(TrackChunk {
                bytes,
                is_cut_short,
            }) = tracks
                .last_mut()
                .filter(|last: &&mut TrackChunk| last.bytes.start == search_from)
            {
                bytes.end = found;
                *is_cut_short = false;
            }
            at = found;
            if chunk_head(bytes, at).is_none() {
                break;
            }
            continue;
        };
        search_from = at + CHUNK_HEAD_BYTES;
        at = search_from.saturating_add(length as usize);
        // The standard has readers skip chunks of other names.
        if name == *b"MTrk" {
            tracks.push(TrackChunk {
                bytes: search_from..at.min(bytes.len()),
                is_cut_short: at > bytes.len(),
            });
        }
        if tracks.len() > MAX_TRACKS {
            let message = format!("the MIDI file passes the limit of {MAX_TRACKS} tracks");
            return Err(
                Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
                    .with_hint("merge or remove some tracks"),
            );
        }
    }

    if tracks.is_empty() {
        return Err(bad_file("the MIDI file has no tracks"));
    }
    if tracks.len() < stated_tracks.into() {
        let message = format!(
            "the MIDI file is cut short: it has {} of its {stated_tracks} tracks",
            tracks.len()
        );
        diagnostics.push(
            Diagnostic::warning(codes::DAMAGED_MIDI, message, Span::default())
                .with_hint("those tracks are played; export or copy the file again for the rest"),
        );
    }
    Ok(Chunks {
        division,
        has_separate_tunes: format == 2,
        tracks,
    })
}

fn find_track(bytes: &[u8], from: usize) -> Option<usize> {
    Some(
        from + bytes
            .get(from..)?
            .windows(4)
            .position(|name| name == b"MTrk")?,
    )
}

/// With its top bit set, the division is minus the frames in a second, and the ticks in a frame.
fn parse_division(division: u16) -> Option<Division> {
    match division.to_be_bytes() {
        [0, 0] | [0x80..=0xFF, 0] => None,
        [0..0x80, _] => Some(Division::TicksPerQuarter(division)),
        [frames, ticks] => {
            let frames = match frames.wrapping_neg() {
                // Drop-frame time, as in NTSC video.
                29 => 30_000.0 / 1_001.0,
                frames => frames.into(),
            };
            Some(Division::TicksPerSecond(frames * f64::from(ticks)))
        }
    }
}
