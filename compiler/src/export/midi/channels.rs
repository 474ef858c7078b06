//! Allocates the sixteen MIDI channels to notes. A channel has one program, pan and pitch bend at a
//! time, and cannot hold the same key twice, so one stream may need several channels.

use fife_player::Note;
use midly::{MidiMessage, PitchBend, TrackEventKind};

use super::track::Events;

/// General MIDI's percussion channel, counted from 0.
const DRUM_CHANNEL: usize = 9;
/// Pitch-bend units in 1/256 semitone. The default range is 8,192 units for two semitones.
const BEND_STEP: i16 = 16;
const PAN_CONTROLLER: u8 = 10;

/// A note with its start and end in the file's ticks.
pub struct MidiNote {
    pub note: Note,
    /// None for a drum.
    pub program: Option<u8>,
    pub start: u64,
    pub end: u64,
}

/// What a note needs its channel to be set to.
#[derive(Clone, Copy, PartialEq)]
struct ChannelState {
    program: Option<u8>,
    pan: i32,
    bend: i16,
}

#[derive(Clone)]
struct Channel {
    /// The stream that used the channel last, and the state that it left.
    last_user: Option<(u8, ChannelState)>,
    /// The time of the last note-off of each key.
    key_off_at: [Option<u64>; 128],
    /// The time of the last note-off of any key.
    idle_at: u64,
}

/// How well a channel suits a note, from best to worst. A channel is "own" if the note's stream used
/// it last.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Suitability {
    /// Already in the right state, with the key free.
    #[default]
    OwnMatching,
    /// Holding no note, so its state can change.
    OwnIdle,
    Unused,
    OtherMatching,
    OtherIdle,
    /// Changing its state will affect the notes that it holds.
    Busy,
    /// It holds the same key already.
    KeyHeld,
}

pub struct ChannelAllocator<'a> {
    channels: Vec<Channel>,
    /// The events so far, with a list for each stream.
    pub tracks: Vec<Events<'a>>,
    /// How many notes went to a channel that was busy with another state or with the same key.
    pub conflicts: usize,
}

impl ChannelAllocator<'_> {
    pub fn new(streams: usize) -> Self {
        let unused = Channel {
            last_user: None,
            key_off_at: [None; 128],
            idle_at: 0,
        };
        Self {
            channels: vec![unused; 16],
            tracks: vec![Vec::new(); streams],
            conflicts: 0,
        }
    }

    /// Puts a note on a channel, after any messages that set the channel up for it. Notes must be
    /// added in order of start.
    pub fn add_note(&mut self, midi_note: &MidiNote) {
        let MidiNote {
            note,
            program,
            start,
            end,
        } = *midi_note;
        // The nearest key, and a pitch bend for the remainder.
        let key = ((note.pitch.fine() + 127) >> 8).min(127) as u8;
        let bend = (note.pitch.fine() as i16 - (i16::from(key) << 8)) * BEND_STEP;
        let state = ChannelState {
            program,
            pan: note.pan.sixteenths(),
            bend,
        };
        let index = if program.is_none() {
            DRUM_CHANNEL
        } else {
            self.choose_channel(note.stream, state, key, start)
        };
        let channel = &mut self.channels[index];
        let before = channel.last_user.replace((note.stream, state));
        // A program is sent again whenever the stream changes, so that each track has its own.
        let known = before
            .filter(|&(stream, _)| stream == note.stream)
            .map(|(_, state)| state);
        channel.key_off_at[usize::from(key)] = Some(end);
        channel.idle_at = channel.idle_at.max(end);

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
        if before.map_or(0, |(_, before)| before.pan) != state.pan {
            let value = (64 + 4 * state.pan).min(127) as u8;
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
        // A note-on with a velocity of zero means note-off.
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

    /// Chooses the most suitable melodic channel for a note that starts at `now`, and counts a
    /// conflict if even that one is busy.
    fn choose_channel(&mut self, stream: u8, state: ChannelState, key: u8, now: u64) -> usize {
        let ranks = self
            .channels
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != DRUM_CHANNEL)
            .map(|(index, channel)| {
                let Some((last_user, current)) = channel.last_user else {
                    // Prefer the channel with the stream's own number, skipping the drums. Extra
                    // channels come from the top, so that a stream which enters late still finds
                    // its own.
                    let preferred =
                        usize::from(stream) + usize::from(usize::from(stream) >= DRUM_CHANNEL);
                    return (
                        Suitability::Unused,
                        if index == preferred { 0 } else { 16 - index },
                        index,
                    );
                };
                // Events of different tracks have no order within a tick, so another stream's note
                // must have ended on an earlier tick.
                let is_over = |end: u64| end < now || end == now && last_user == stream;
                let is_key_free = channel.key_off_at[usize::from(key)].is_none_or(is_over);
                let rank = match (
                    last_user == stream,
                    current == state && is_key_free,
                    is_over(channel.idle_at),
                ) {
                    (true, true, _) => Suitability::OwnMatching,
                    (true, _, true) => Suitability::OwnIdle,
                    (false, true, _) => Suitability::OtherMatching,
                    (false, _, true) => Suitability::OtherIdle,
                    _ if is_key_free => Suitability::Busy,
                    _ => Suitability::KeyHeld,
                };
                (rank, usize::from(current.program != state.program), index)
            });
        let (rank, _, index) = ranks.min().unwrap_or_default();
        self.conflicts += usize::from(rank >= Suitability::Busy);
        index
    }
}
