//! Shares the sixteen channels out. A channel has one program, pan and bend at a time, and cannot
//! hold one key twice.

use fife_player::Note;
use midly::{MidiMessage, PitchBend, TrackEventKind};

use super::Events;

const DRUMS: usize = 9;
/// From 1/256 semitone, with the usual range of two semitones.
const BEND_STEP: i16 = 16;
const PAN_CONTROLLER: u8 = 10;

pub struct Stroke {
    pub note: Note,
    /// None for a drum.
    pub program: Option<u8>,
    pub start: u64,
    pub end: u64,
}

#[derive(Clone, Copy, PartialEq)]
struct Setting {
    program: Option<u8>,
    pan: i32,
    bend: i16,
}

#[derive(Clone)]
struct Channel {
    /// The stream that used it last, and how that set it.
    user: Option<(u8, Setting)>,
    /// When each key, and the last of them, is let go.
    free_from: [Option<u64>; 128],
    quiet_from: u64,
}

pub struct Channels<'a> {
    channels: Vec<Channel>,
    /// One for each stream.
    pub tracks: Vec<Events<'a>>,
    pub misplaced: usize,
}

impl Channels<'_> {
    pub fn new(streams: usize) -> Self {
        let unused = Channel {
            user: None,
            free_from: [None; 128],
            quiet_from: 0,
        };
        Self {
            channels: vec![unused; 16],
            tracks: vec![Vec::new(); streams],
            misplaced: 0,
        }
    }

    /// Strokes come in order of their starts.
    pub fn play(
        &mut self,
        &Stroke {
            note,
            program,
            start,
            end,
        }: &Stroke,
    ) {
        let key = ((note.pitch.fine() + 127) >> 8).min(127) as u8;
        let bend = (note.pitch.fine() as i16 - (i16::from(key) << 8)) * BEND_STEP;
        let setting = Setting {
            program,
            pan: note.pan.sixteenths(),
            bend,
        };
        let index = if program.is_none() {
            DRUMS
        } else {
            self.choose(note.stream, setting, key, start)
        };
        let channel = &mut self.channels[index];
        let before = channel.user.replace((note.stream, setting));
        let known = before
            .filter(|&(stream, _)| stream == note.stream)
            .map(|(_, setting)| setting);
        channel.free_from[usize::from(key)] = Some(end);
        channel.quiet_from = channel.quiet_from.max(end);

        let mut send = |at, message| {
            self.tracks[usize::from(note.stream)].push((
                at,
                TrackEventKind::Midi {
                    channel: (index as u8).into(),
                    message,
                },
            ));
        };
        if let Some(program) =
            program.filter(|_| known.is_none_or(|known| known.program != program))
        {
            send(
                start,
                MidiMessage::ProgramChange {
                    program: program.into(),
                },
            );
        }
        if before.map_or(0, |(_, before)| before.pan) != setting.pan {
            let value = (64 + 4 * setting.pan).min(127) as u8;
            send(
                start,
                MidiMessage::Controller {
                    controller: PAN_CONTROLLER.into(),
                    value: value.into(),
                },
            );
        }
        if before.map_or(0, |(_, before)| before.bend) != bend {
            send(
                start,
                MidiMessage::PitchBend {
                    bend: PitchBend::from_int(bend),
                },
            );
        }
        // A velocity of zero would end a note.
        send(
            start,
            MidiMessage::NoteOn {
                key: key.into(),
                vel: note.volume.max(1).into(),
            },
        );
        send(
            end,
            MidiMessage::NoteOff {
                key: key.into(),
                vel: 64.into(),
            },
        );
    }

    /// The stream's own channel if it can, then a new one, then another stream's.
    fn choose(&mut self, stream: u8, setting: Setting, key: u8, now: u64) -> usize {
        let ranks = self
            .channels
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != DRUMS)
            .map(|(index, channel)| {
                let Some((user, has)) = channel.user else {
                    // A stream that enters late keeps its place in the order of channels.
                    let home = usize::from(stream) + usize::from(usize::from(stream) >= DRUMS);
                    return (2, if index == home { 0 } else { 16 - index }, index);
                };
                // Two tracks have no order within a tick, so another stream's note must end before it.
                let is_over = |end: u64| end < now || end == now && user == stream;
                let has_key = channel.free_from[usize::from(key)].is_none_or(is_over);
                let rank = match (
                    user == stream,
                    has == setting && has_key,
                    is_over(channel.quiet_from),
                ) {
                    (true, true, _) => 0,
                    (true, _, true) => 1,
                    (false, true, _) => 3,
                    (false, _, true) => 4,
                    _ if has_key => 5,
                    _ => 6,
                };
                (rank, usize::from(has.program != setting.program), index)
            });
        let (rank, _, index) = ranks.min().unwrap_or_default();
        self.misplaced += usize::from(rank > 4);
        index
    }
}
