//! Reads what a sequence says beside its notes: names, bars, the loop and cues.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fife_abc::{Diagnostic, Meter, Span};

use super::clock::Grid;
use super::unplayed::Unplayed;
use crate::codes;
use crate::perform::limits::ExpansionLimit;
use crate::perform::performance::{Marker, PlayedBar, Quarters};
use crate::read::midi::{Event, Message, Sequence, decode_text};
use crate::sort::CollectByInsertion;

const TEXT: u8 = 0x01;
const TRACK_NAME: u8 = 0x03;
const INSTRUMENT_NAME: u8 = 0x04;
const MARKER: u8 = 0x06;
const CUE_POINT: u8 = 0x07;
const TIME_SIGNATURE: u8 = 0x58;

pub(super) const DEFAULT_METER: Meter = Meter::new(4, 4);

/// The first name of each track, or else the name of its instrument.
pub(super) struct TrackNames {
    names: BTreeMap<u16, String>,
    /// The track whose name is the title of the piece.
    title_track: Option<u16>,
}

impl TrackNames {
    pub fn of(sequence: &Sequence) -> Self {
        let mut names = BTreeMap::new();
        for wanted in [TRACK_NAME, INSTRUMENT_NAME] {
            for event in &sequence.events {
                if let Message::Meta { kind, data } = event.message
                    && kind == wanted
                    && !names.contains_key(&event.track)
                {
                    names.extend(
                        Some((event.track, decode_text(data))).filter(|(_, name)| !name.is_empty()),
                    );
                }
            }
        }
        // The standard has the first track carry the title. But if that track has notes and others
        // do too, its name is that of its instrument.
        let playing = sequence
            .events
            .iter()
            .filter(|event| matches!(event.message, Message::NoteOn { .. }));
        let playing: BTreeSet<_> = playing.map(|event| event.track).collect_by_insertion();
        let first = sequence.events.iter().map(|event| event.track).min();
        let title_track = first.filter(|first| !playing.contains(first) || playing.len() == 1);
        Self { names, title_track }
    }

    pub fn of_track(&self, track: u16) -> Option<&str> {
        self.names.get(&track).map(String::as_str)
    }
}

/// The title of a karaoke file, or else the name of the first track, or else nothing.
pub fn title(sequence: &Sequence) -> String {
    let karaoke = sequence
        .events
        .iter()
        .find_map(|event| match event.message {
            Message::Meta { kind: TEXT, data } => data.strip_prefix(b"@T").map(decode_text),
            _ => None,
        });
    karaoke.unwrap_or_else(|| {
        let names = TrackNames::of(sequence);
        names
            .title_track
            .and_then(|track| names.of_track(track))
            .unwrap_or_default()
            .to_owned()
    })
}

/// The meter that an event sets. `Some(None)` is a time signature that makes no sense.
pub(super) fn meter_of(event: &Event) -> Option<Option<Meter>> {
    match event.message {
        Message::Meta {
            kind: TIME_SIGNATURE,
            data,
        } => Some(match *data {
            [beats @ 1..=255, power @ 0..=6, ..] => Some(Meter::new(beats.into(), 1 << power)),
            _ => None,
        }),
        _ => None,
    }
}

/// The bars up to `length`. A time signature starts a bar, even in the middle of another.
pub(super) fn bars(
    sequence: &Sequence,
    grid: &Grid,
    length: Quarters,
    limit: ExpansionLimit,
    unplayed: &mut Unplayed,
) -> Result<Vec<PlayedBar>, Diagnostic> {
    let mut meters = vec![(Quarters::ZERO, DEFAULT_METER)];
    for event in &sequence.events {
        match meter_of(event) {
            Some(Some(meter)) => meters.push((grid.time(event.tick), meter)),
            Some(None) => unplayed.add("a time signature that makes no sense", event.span()),
            None => {}
        }
    }
    let ends = meters.iter().skip(1).map(|&(at, _)| at).chain([length]);
    let mut counter = limit.counter("bars", Span::default());
    let mut bars = Vec::new();
    for (&(mut at, meter), end) in meters.iter().zip(ends) {
        while at < end.min(length) {
            counter.add(1)?;
            bars.push(PlayedBar {
                at,
                meter: Some(meter),
                elapsed: Quarters::ZERO,
                number: bars.len() as u32 + 1,
                pass: 1,
            });
            at += meter.bar_length();
        }
    }
    Ok(bars)
}

/// The first mark of a loop's start, and the last of its end, in one convention.
#[derive(Clone, Copy, Default)]
struct LoopMarks<'e> {
    start: Option<&'e Event<'e>>,
    end: Option<&'e Event<'e>>,
}

/// The loop as games mark it, in the file's ticks, and a cue for each other marker.
pub(super) fn loop_and_cues(
    sequence: &Sequence,
    grid: &Grid,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Option<Range<u64>>, Vec<(Quarters, Marker)>) {
    let [mut by_marker, mut by_116, mut by_110, mut by_111] = [LoopMarks::default(); 4];
    let mut cues = BTreeSet::new();
    let mut last_key_down = 0;
    for event in &sequence.events {
        match event.message {
            Message::Meta {
                kind: kind @ (MARKER | CUE_POINT | TEXT),
                data,
            } => {
                let name = decode_text(data);
                match name.to_lowercase().replace([' ', '_', '-'], "").as_str() {
                    "loopstart" => by_marker.start = by_marker.start.or(Some(event)),
                    "loopend" => by_marker.end = Some(event),
                    "" => {}
                    _ if kind == TEXT => {}
                    _ => drop(cues.insert((grid.time(event.tick), Marker::Cue(name)))),
                }
            }
            Message::NoteOn { .. } => last_key_down = event.tick,
            Message::Controller { number: 116, .. } => by_116.start = by_116.start.or(Some(event)),
            Message::Controller { number: 117, .. } => by_116.end = Some(event),
            Message::Controller { number: 110, .. } => by_110.start = by_110.start.or(Some(event)),
            Message::Controller { number: 111, .. } => {
                by_110.end = Some(event);
                by_111.start = by_111.start.or(Some(event));
            }
            _ => {}
        }
    }
    // Controller 111 ends a loop that 110 has started, and alone it starts one. Files for Apogee's
    // games use both at tick 0 to choose a sound card, beside a loop of 116 and 117.
    let by_controller = match (by_110.start, by_110.end) {
        (Some(start), Some(end)) if start.tick < end.tick => by_110,
        (Some(_), _) => LoopMarks::default(),
        // RPG Maker loops every file, so one that is to play once has 111 after its last note.
        (None, _) if by_111.start.is_some_and(|start| start.tick > last_key_down) => {
            LoopMarks::default()
        }
        (None, _) => by_111,
    };
    let marked = [by_marker, by_116, by_controller]
        .into_iter()
        .find_map(|marks| Some((marks.start.or(marks.end)?, marks)));
    let range = marked.and_then(|(first, LoopMarks { start, end })| {
        let range = start.map_or(0, |mark| mark.tick)..end.map_or(sequence.end, |mark| mark.tick);
        if grid.step(range.start) < grid.step(range.end) {
            return Some(range);
        }
        let message = "this loop holds no music, so it is skipped";
        let hint =
            "put the mark of its start before the mark of its end, and before the end of the music";
        diagnostics
            .push(Diagnostic::warning(codes::EMPTY_LOOP, message, first.span()).with_hint(hint));
        None
    });
    (range, cues.into_iter().collect())
}
