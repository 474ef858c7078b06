//! Allocates the sixteen MIDI channels to notes. A channel has one program and one value of each
//! control at a time, and cannot hold the same key twice, so one stream may need several channels.

use midly::{MidiMessage, TrackEventKind};

use super::controls::{Control, ControlChange, Controls};
use super::loss::{self, MidiLoss};
use super::notes::MidiNote;
use super::track::Events;

/// General MIDI's percussion channel, counted from 0.
const DRUM_CHANNEL: usize = 9;

#[derive(Clone)]
struct Channel<'n> {
    /// The note that was put on the channel last.
    last_note: Option<&'n MidiNote>,
    /// The values that have been sent.
    controls: Controls,
    /// The changes of the last note. They are sent once it is known that no other note cuts in.
    unsent: &'n [ControlChange],
    /// Whether the bend range has been stated. Not every synth starts at General MIDI's.
    has_bend_range: bool,
    /// The time of the last note-off of each key.
    key_off_at: [Option<u64>; 128],
    /// The time of the last note-off of any key.
    idle_at: u64,
}

impl Channel<'_> {
    /// Whether the channel is going to do just what `note` needs, with no further message.
    fn matches(&self, note: &MidiNote) -> bool {
        let Some(last) = self.last_note.filter(|last| last.program == note.program) else {
            return false;
        };
        let (past, future) = (self.unsent).split_at(
            self.unsent
                .partition_point(|change| change.at <= note.start),
        );
        let mut controls = last.controls;
        for change in past {
            controls[change.control] = change.value;
        }
        controls == note.controls && future == note.changes
    }

    /// Whether the last note and `note` need different bends, now or later. Notes of one stream that
    /// start with the same bend are taken to follow one curve.
    fn has_other_bend_than(&self, note: &MidiNote) -> bool {
        /// Twice the height of a stair of a bend, and some rounding.
        const TOLERANCE_SEMITONES: f64 = 0.1;
        let is_bend = |change: &ControlChange| change.control == Control::Bend;
        let moves_apart = self.last_note.is_some_and(|last| {
            last.stream != note.stream
                && (last.changes.iter().filter(|change| is_bend(change)))
                    .ne(note.changes.iter().filter(|change| is_bend(change)))
        });
        moves_apart
            || (self.controls.bend_semitones() - note.controls.bend_semitones()).abs()
                > TOLERANCE_SEMITONES
    }

    /// Whether setting the channel up for `note` would bend or raise the release of a note whose
    /// ramps have just ended.
    fn would_disturb_release(&self, note: &MidiNote) -> bool {
        let Some(last) = self.last_note else {
            return false;
        };
        let final_value = |control| {
            let change = (last.changes.iter()).rfind(|change| change.control == control);
            change.map(|change| change.value)
        };
        last.release_end > note.start
            && (final_value(Control::Bend).is_some_and(|bend| bend != note.controls[Control::Bend])
                || final_value(Control::Expression)
                    .is_some_and(|level| level < note.controls[Control::Expression]))
    }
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
    /// Holding no note, but changing its state will be heard in the release of the last one.
    Releasing,
    /// Changing its state will affect the notes that it holds.
    Busy,
    /// It holds the same key already.
    KeyHeld,
}

pub struct ChannelAllocator<'n> {
    channels: Vec<Channel<'n>>,
    /// The events so far, with a list for each stream.
    tracks: Vec<Events<'static>>,
    /// The controls that any note moves from their defaults.
    used_controls: Vec<Control>,
    loop_start: Option<u64>,
    /// How many notes went to a channel that was busy with another state or with the same key.
    conflicts: usize,
    /// How many drums changed the pan under a drum that was held.
    drum_pan_conflicts: usize,
    /// The same for the bend.
    drum_bend_conflicts: usize,
}

impl<'n> ChannelAllocator<'n> {
    /// Prepares for `notes`, each of which must then be added.
    pub fn new(streams: usize, notes: &[MidiNote], loop_start: Option<u64>) -> Self {
        let unused = Channel {
            last_note: None,
            controls: Controls::DEFAULT,
            unsent: &[],
            has_bend_range: false,
            key_off_at: [None; 128],
            idle_at: 0,
        };
        Self {
            channels: vec![unused; 16],
            tracks: vec![Vec::new(); streams],
            used_controls: (Control::ALL.into_iter())
                .filter(|&control| notes.iter().any(|note| note.uses(control)))
                .collect(),
            loop_start,
            conflicts: 0,
            drum_pan_conflicts: 0,
            drum_bend_conflicts: 0,
        }
    }

    /// Puts a note on a channel, after any messages that set the channel up for it. Notes must be
    /// added in order of start.
    pub fn add_note(&mut self, note: &'n MidiNote) {
        let index = match note.program {
            None => DRUM_CHANNEL,
            Some(_) => self.choose_channel(note),
        };
        self.send_changes(index, note.start);
        let channel = &mut self.channels[index];
        if index == DRUM_CHANNEL && channel.idle_at > note.start {
            let is_repanned = channel.controls[Control::Pan] != note.controls[Control::Pan];
            self.drum_pan_conflicts += usize::from(is_repanned);
            self.drum_bend_conflicts += usize::from(channel.has_other_bend_than(note));
        }
        let last = channel.last_note.replace(note);
        channel.unsent = &note.changes;
        channel.key_off_at[usize::from(note.key)] = Some(note.end);
        channel.idle_at = channel.idle_at.max(note.end);

        let track = &mut self.tracks[usize::from(note.stream)];
        let mut send = |at, message| track.push((at, on_channel(index, message)));
        // A player that loops arrives with the state from the end of the loop, so the first note
        // of each channel in the loop states everything.
        let opens_loop = self
            .loop_start
            .is_some_and(|start| note.start >= start && last.is_none_or(|last| last.start < start));
        // A program is sent again whenever the stream changes, so that each track has its own.
        let has_program =
            last.is_some_and(|last| last.stream == note.stream && last.program == note.program);
        if let Some(program) = note.program.filter(|_| opens_loop || !has_program) {
            let program = program.into();
            send(note.start, MidiMessage::ProgramChange { program });
        }
        for control in Control::ALL {
            let value = note.controls[control];
            let is_first_bend = control == Control::BendRange
                && !channel.has_bend_range
                && note.uses(Control::Bend);
            if value != channel.controls[control]
                || is_first_bend
                || opens_loop && self.used_controls.contains(&control)
            {
                control.set(value, |message| send(note.start, message));
                channel.has_bend_range |= control == Control::BendRange;
            }
        }
        channel.controls = note.controls;

        let key = note.key.into();
        let vel = note.velocity.into();
        send(note.start, MidiMessage::NoteOn { key, vel });
        let vel = 64.into();
        send(note.end, MidiMessage::NoteOff { key, vel });
    }

    /// Returns the events of each stream.
    pub fn finish(mut self, losses: &mut Vec<MidiLoss>) -> Vec<Events<'static>> {
        for index in 0..self.channels.len() {
            self.send_changes(index, u64::MAX);
        }
        loss::report(losses, MidiLoss::SharedChannels, self.conflicts);
        loss::report(losses, MidiLoss::DrumPans, self.drum_pan_conflicts);
        loss::report(losses, MidiLoss::DrumBends, self.drum_bend_conflicts);
        self.tracks
    }

    /// Sends the changes of a channel's last note that come before the tick `until`.
    fn send_changes(&mut self, index: usize, until: u64) {
        let channel = &mut self.channels[index];
        let Some(note) = channel.last_note else {
            return;
        };
        let track = &mut self.tracks[usize::from(note.stream)];
        for change in channel.unsent.iter().take_while(|change| change.at < until) {
            channel.controls[change.control] = change.value;
            change.control.set(change.value, |message| {
                track.push((change.at, on_channel(index, message)));
            });
        }
    }

    /// Chooses the most suitable melodic channel for a note, and counts a conflict if even that one
    /// is busy.
    fn choose_channel(&mut self, note: &MidiNote) -> usize {
        let stream = usize::from(note.stream);
        let ranks = self
            .channels
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != DRUM_CHANNEL)
            .map(|(index, channel)| {
                let Some(last) = channel.last_note else {
                    // Prefer the channel with the stream's own number, skipping the drums. Extra
                    // channels come from the top, so that a stream which enters late still finds
                    // its own.
                    let preferred = stream + usize::from(stream >= DRUM_CHANNEL);
                    return (
                        Suitability::Unused,
                        if index == preferred { 0 } else { 16 - index },
                        index,
                    );
                };
                let is_own = last.stream == note.stream;
                // Events of different tracks have no order within a tick, so another stream's note
                // must have ended on an earlier tick.
                let is_over = |end: u64| end < note.start || end == note.start && is_own;
                let is_key_free = channel.key_off_at[usize::from(note.key)].is_none_or(is_over);
                let rank = match (
                    is_own,
                    is_key_free && channel.matches(note),
                    is_over(channel.idle_at),
                ) {
                    (true, true, _) => Suitability::OwnMatching,
                    (false, true, _) => Suitability::OtherMatching,
                    (_, _, true) if channel.would_disturb_release(note) => Suitability::Releasing,
                    (true, _, true) => Suitability::OwnIdle,
                    (false, _, true) => Suitability::OtherIdle,
                    _ if is_key_free => Suitability::Busy,
                    _ => Suitability::KeyHeld,
                };
                (rank, usize::from(last.program != note.program), index)
            });
        let (rank, _, index) = ranks.min().unwrap_or_default();
        self.conflicts += usize::from(rank >= Suitability::Busy);
        index
    }
}

fn on_channel(index: usize, message: MidiMessage) -> TrackEventKind<'static> {
    let channel = (index as u8).into();
    TrackEventKind::Midi { channel, message }
}
