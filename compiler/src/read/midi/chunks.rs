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
/// The most chunks of other names that are skipped in a row. A search finds the track after more.
const MAX_SKIPPED_CHUNKS: usize = 64;
const TRACK_NAME: [u8; 4] = *b"MTrk";
/// The meta event that ends a track.
pub(super) const END_MARK: [u8; 3] = [0xFF, 0x2F, 0x00];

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

impl TrackChunk {
    /// Corrects the `stated` range, since some programs write a wrong length, or none. `next` is the
    /// offset of the next track.
    fn new(file: &[u8], stated: Range<usize>, next: Option<usize>) -> Self {
        let limit = next.unwrap_or(file.len());
        let mut end = stated.end.min(limit);
        let has_end_mark = |end| file[stated.start..end].ends_with(&END_MARK);
        // A track that is longer than it says has its end mark further on.
        if !has_end_mark(end) && find(&file[stated.start..limit], &END_MARK).is_some() {
            end = limit;
        }
        Self {
            bytes: stated.start..end,
            is_cut_short: next.is_none() && stated.end > file.len(),
        }
    }
}

/// Where the chunk at offset `at` ends, if its length is right.
fn stated_end(at: usize, length: u32) -> usize {
    (at + CHUNK_HEAD_BYTES).saturating_add(length as usize)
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
    let header_end = CHUNK_HEAD_BYTES + HEADER_FIELD_BYTES;
    let mut next = next_track(bytes, header_end, stated_end(0, length).max(header_end));
    while let Some(at) = next
        && let Some((_, length)) = chunk_head(bytes, at)
    {
        if tracks.len() == MAX_TRACKS {
            let message = format!("the MIDI file passes the limit of {MAX_TRACKS} tracks");
            return Err(
                Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
                    .with_hint("merge or remove some tracks"),
            );
        }
        let stated = at + CHUNK_HEAD_BYTES..stated_end(at, length);
        next = next_track(bytes, stated.start, stated.end);
        tracks.push(TrackChunk::new(bytes, stated, next));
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

/// The offset of the track after a chunk whose content starts at `start` and is said to end at `end`.
///
/// The standard has readers skip chunks of other names. If that leads to neither a track nor the end
/// of the file, a length is wrong, and the track is searched for by its name.
fn next_track(bytes: &[u8], start: usize, end: usize) -> Option<usize> {
    let mut at = end;
    for _ in 0..=MAX_SKIPPED_CHUNKS {
        match chunk_head(bytes, at) {
            Some((TRACK_NAME, _)) => return Some(at),
            Some((name, length)) if name.iter().all(|byte| (b' '..=b'~').contains(byte)) => {
                at = stated_end(at, length);
            }
            None if at == bytes.len() => return None,
            _ => break,
        }
    }
    Some(start + find(&bytes[start..], &TRACK_NAME)?)
}

fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes
        .windows(wanted.len())
        .position(|found| found == wanted)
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
