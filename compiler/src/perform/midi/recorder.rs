//! Runs through a sequence's events as a synth would, and records the notes and the controls.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fife_abc::{Diagnostic, Span};

use super::channel::{Channel, Controls, Master, Outcome};
use super::sysex::{Port, SysEx};
use super::unplayed::Unplayed;
use crate::codes;
use crate::perform::limits::ExpansionLimit;
use crate::perform::performance::InstrumentRef;
use crate::read::midi::{Event, Message, Sequence};
use crate::text::pluralize;

/// The meta event that sends a track to another synth, so that a file can have over 16 channels.
const MIDI_PORT: u8 = 0x21;
/// How many key-downs of one key are searched for that of the key-up's own track.
const MAX_PAIRING_SEARCH: usize = 16;

/// A channel of one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ChannelId {
    pub port: u8,
    /// From 0.
    pub number: u8,
}

/// A note, in the file's ticks.
pub(super) struct RecordedNote {
    pub start: u64,
    /// Its key-up, or where a pedal lets it go.
    pub end: u64,
    /// Its key-up, or its start if it has none.
    key_up: u64,
    pub track: u16,
    pub channel: ChannelId,
    /// Its key, with the tuning of that key, in semitones.
    pub pitch: f64,
    pub velocity: u8,
    pub instrument: InstrumentRef,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Recording {
    /// In order of start.
    pub notes: Vec<RecordedNote>,
    /// For each channel, its controls at tick 0 and then at each tick that changes them.
    pub controls: BTreeMap<ChannelId, Vec<(u64, Controls)>>,
    /// The index of each note that has no key-up, other than drums.
    unreleased: Vec<usize>,
    /// The keys that went down more often than up, other than drums.
    unbalanced: BTreeSet<(ChannelId, u8)>,
}

impl Recording {
    /// Ends at `tick` the notes that only a pedal, or the lack of a key-up, holds across it. At the end
    /// of a loop they would otherwise ring into the next pass, and pile up.
    pub fn damp_at(&mut self, tick: u64) {
        for note in self.notes.iter_mut().take_while(|note| note.start < tick) {
            note.end = note.end.min(note.key_up.max(tick));
        }
    }

    pub fn unreleased_warning(&self) -> Option<Diagnostic> {
        let first = &self.notes[*self.unreleased.iter().min()?];
        let message = format!(
            "this note is never released, and sounds to the end ({} in all)",
            pluralize(self.unreleased.len(), "such note")
        );
        Some(
            Diagnostic::warning(codes::UNRELEASED_NOTE, message, first.span)
                .with_hint("give it a length in the sequencer"),
        )
    }
}

/// The notes that sound on one channel, as indices into [`Recording::notes`], by key.
#[derive(Default)]
struct Keyboard {
    /// Those whose key is down, oldest first.
    down: BTreeMap<u8, VecDeque<usize>>,
    /// Those whose key is up, and which a pedal holds.
    pedalled: BTreeMap<u8, Vec<usize>>,
    /// A bit for each key that the sostenuto pedal caught, while that is down.
    sostenuto: Option<u128>,
}

struct Recorder<'u> {
    /// Whether pedals and tuning are left out.
    is_plain: bool,
    recording: Recording,
    ports: BTreeMap<u8, Port>,
    port_of_track: BTreeMap<u16, u8>,
    keyboards: BTreeMap<ChannelId, Keyboard>,
    /// The keys on which one key-up ends all the earlier notes.
    unbalanced: BTreeSet<(ChannelId, u8)>,
    /// How many entries the present event has added to [`Recording::controls`].
    new_changes: usize,
    unplayed: &'u mut Unplayed,
}

/// Fails if the controls change more often than `limit` allows.
pub(super) fn record(
    sequence: &Sequence,
    is_plain: bool,
    limit: ExpansionLimit,
    unplayed: &mut Unplayed,
) -> Result<Recording, Diagnostic> {
    let mut run = |unbalanced| {
        let mut recorder = Recorder {
            is_plain,
            recording: Recording::default(),
            ports: BTreeMap::new(),
            port_of_track: BTreeMap::new(),
            keyboards: BTreeMap::new(),
            unbalanced,
            new_changes: 0,
            unplayed,
        };
        let mut changes = limit.counter("changes of controllers", Span::default());
        for event in &sequence.events {
            recorder.apply(event);
            changes.add(std::mem::take(&mut recorder.new_changes))?;
        }
        Ok(recorder.finish(sequence))
    };
    // Some files strike a key twice and release it once. If each key-up ended only the oldest note,
    // that key would sound from there to the end. The first run finds such keys.
    let recording = run(BTreeSet::new())?;
    if recording.unbalanced.is_empty() {
        return Ok(recording);
    }
    run(recording.unbalanced)
}

impl Recorder<'_> {
    /// Ends the notes that still sound: at the end of the sequence, or where their track breaks off.
    fn finish(self, sequence: &Sequence) -> Recording {
        let mut recording = self.recording;
        let break_of = |note: &RecordedNote| sequence.damaged_tracks.get(&note.track).copied();
        for (id, Keyboard { down, pedalled, .. }) in self.keyboards {
            for index in pedalled.into_values().flatten() {
                let note = &mut recording.notes[index];
                note.end = break_of(note).unwrap_or(sequence.end).max(note.end);
            }
            for (key, indices) in down {
                for index in indices {
                    let note = &mut recording.notes[index];
                    // A drum needs no key-up.
                    if note.instrument == InstrumentRef::Drums {
                        continue;
                    }
                    note.end = break_of(note).unwrap_or(sequence.end);
                    recording.unbalanced.insert((id, key));
                    if break_of(note).is_none() {
                        recording.unreleased.push(index);
                    }
                }
            }
        }
        recording
    }

    fn apply(&mut self, event: &Event) {
        let port = self.port_of_track.get(&event.track).copied().unwrap_or(0);
        let id = |number| ChannelId { port, number };
        match event.message {
            Message::NoteOn {
                channel,
                key,
                velocity,
            } => self.key_down(event, id(channel), key, velocity),
            Message::NoteOff { channel, key } => self.key_up(event, id(channel), key),
            Message::Controller {
                channel,
                number,
                value,
            } => self.set_controller(event, id(channel), number, value),
            Message::Program { channel, number } => self.channel(id(channel)).program = number,
            Message::Bend { channel, value } => {
                self.channel(id(channel)).bend = value;
                self.record_controls(event.tick, id(channel));
            }
            Message::Aftertouch { pressure: 1.. } => self.unplayed.add("aftertouch", event.span()),
            Message::SysEx(data) => {
                let outcome = self.ports.entry(port).or_default().apply_sysex(data);
                if outcome == SysEx::Unknown {
                    return self.unplayed.add(
                        "system exclusive messages for one maker's synths",
                        event.span(),
                    );
                }
                for channel in (0..16).map(id) {
                    if outcome == SysEx::Reset {
                        self.lift_pedals(event.tick, channel);
                    }
                    self.record_controls(event.tick, channel);
                }
            }
            Message::Meta {
                kind: MIDI_PORT,
                data: &[port],
            } => {
                self.port_of_track.insert(event.track, port);
            }
            Message::Aftertouch { .. } | Message::Meta { .. } => {}
        }
    }

    fn channel(&mut self, id: ChannelId) -> &mut Channel {
        &mut self.ports.entry(id.port).or_default().channels[usize::from(id.number)]
    }

    /// Notes the channel's controls, if they have changed. The last change on a tick counts.
    fn record_controls(&mut self, tick: u64, id: ChannelId) {
        let port = self.ports.entry(id.port).or_default();
        let controls = port.channels[usize::from(id.number)].controls(&port.master);
        let at_reset = || vec![(0, Channel::new(id.number).controls(&Master::default()))];
        let changes = self.recording.controls.entry(id).or_insert_with(at_reset);
        let replaced = changes.pop_if(|(last_tick, _)| *last_tick == tick);
        if changes.last().is_none_or(|(_, last)| *last != controls) {
            changes.push((tick, controls));
            self.new_changes += usize::from(replaced.is_none());
        }
    }

    fn key_down(&mut self, event: &Event, id: ChannelId, key: u8, velocity: u8) {
        let port = self.ports.entry(id.port).or_default();
        let channel = &port.channels[usize::from(id.number)];
        let mut pitch = f64::from(key);
        let instrument = if channel.plays_drums(port.master.standard) {
            if channel.program != 0 {
                self.unplayed.add("the choice of drum kit", event.span());
            }
            InstrumentRef::Drums
        } else {
            if !matches!(channel.bank, None | Some(0 | 121)) {
                self.unplayed.add(
                    "variation banks, whose General MIDI programs play instead",
                    event.span(),
                );
            }
            if !self.is_plain {
                pitch = port.key_pitches[usize::from(key)].unwrap_or(pitch)
                    + channel.scale_tuning[usize::from(key % 12)];
            }
            InstrumentRef::Program(channel.program)
        };
        let keyboard = self.keyboards.entry(id).or_default();
        let notes = &mut self.recording.notes;
        // As on a piano, striking a key again ends the note that a pedal held on it.
        for index in keyboard.pedalled.remove(&key).into_iter().flatten() {
            notes[index].end = event.tick;
        }
        keyboard.down.entry(key).or_default().push_back(notes.len());
        notes.push(RecordedNote {
            start: event.tick,
            end: event.tick,
            key_up: event.tick,
            track: event.track,
            channel: id,
            pitch,
            velocity,
            instrument,
            span: event.span(),
        });
    }

    /// Ends the oldest note on the key, or the oldest of the same track if two tracks share it. On
    /// an unbalanced key, it ends every note from before this tick.
    fn key_up(&mut self, event: &Event, id: ChannelId, key: u8) {
        let Some(down) = self.keyboards.entry(id).or_default().down.get_mut(&key) else {
            return;
        };
        let earlier = down.partition_point(|&index| self.recording.notes[index].start < event.tick);
        if earlier > 1 && self.unbalanced.contains(&(id, key)) {
            for index in down.drain(..earlier).collect::<Vec<_>>() {
                self.release(event.tick, id, key, index);
            }
            return;
        }
        let mut oldest = down.iter().take(MAX_PAIRING_SEARCH);
        let own = oldest.position(|&index| self.recording.notes[index].track == event.track);
        if let Some(index) = down.remove(own.unwrap_or(0)) {
            self.release(event.tick, id, key, index);
        }
    }

    /// Ends a note whose key is up, unless a pedal holds it.
    fn release(&mut self, tick: u64, id: ChannelId, key: u8, index: usize) {
        let is_damper_down = self.channel(id).is_damper_down;
        let keyboard = self.keyboards.entry(id).or_default();
        let note = &mut self.recording.notes[index];
        note.end = tick;
        note.key_up = tick;
        let is_caught = keyboard.sostenuto.is_some_and(|keys| keys >> key & 1 != 0);
        // A later note on the same key takes over from this one.
        let is_struck_again = keyboard.down.get(&key).is_some_and(|down| !down.is_empty());
        if (is_damper_down || is_caught)
            && !is_struck_again
            && !self.is_plain
            && note.instrument != InstrumentRef::Drums
        {
            keyboard.pedalled.entry(key).or_default().push(index);
        }
    }

    fn set_controller(&mut self, event: &Event, id: ChannelId, number: u8, value: u8) {
        let (tick, is_on) = (event.tick, value >= 64);
        match number {
            64 => {
                self.channel(id).is_damper_down = is_on;
                self.release_unpedalled(tick, id);
            }
            66 => {
                let Keyboard {
                    down, sostenuto, ..
                } = self.keyboards.entry(id).or_default();
                let keys_down = down
                    .iter()
                    .filter(|(_, notes)| !notes.is_empty())
                    .map(|(key, _)| 1 << key);
                *sostenuto = is_on.then(|| sostenuto.unwrap_or_else(|| keys_down.sum()));
                self.release_unpedalled(tick, id);
            }
            // "All sound off" pays no heed to the pedals. "All notes off" does, and each change of
            // mode implies it.
            120 | 123..=127 => {
                self.release_all_keys(tick, id);
                if number == 120 {
                    self.end_pedalled(tick, id, 0);
                } else if number == 126 {
                    self.unplayed.add("mono mode", event.span());
                }
            }
            _ => {
                match self.channel(id).set_controller(number, value) {
                    Outcome::Applied => self.record_controls(tick, id),
                    Outcome::UnknownParameter => self
                        .unplayed
                        .add("parameters of one maker's synths (NRPN)", event.span()),
                    Outcome::UnknownController => {
                        self.unplayed.add_controller(number, value, event.span())
                    }
                }
                if number == 121 {
                    self.lift_pedals(tick, id);
                }
            }
        }
    }

    /// Releases the keys that went down before this tick. Files often send the message from another
    /// track, on the very tick of the first notes.
    fn release_all_keys(&mut self, tick: u64, id: ChannelId) {
        let mut released = Vec::new();
        for (&key, down) in &mut self.keyboards.entry(id).or_default().down {
            let earlier = down.partition_point(|&index| self.recording.notes[index].start < tick);
            released.extend(down.drain(..earlier).map(|index| (key, index)));
        }
        for (key, index) in released {
            // A drum that had no key-up has long died away.
            if self.recording.notes[index].instrument != InstrumentRef::Drums {
                self.recording.unbalanced.insert((id, key));
                self.release(tick, id, key, index);
            }
        }
    }

    fn lift_pedals(&mut self, tick: u64, id: ChannelId) {
        self.channel(id).is_damper_down = false;
        self.keyboards.entry(id).or_default().sostenuto = None;
        self.release_unpedalled(tick, id);
    }

    /// Ends the notes that no pedal holds any longer.
    fn release_unpedalled(&mut self, tick: u64, id: ChannelId) {
        if !self.channel(id).is_damper_down {
            let caught = self.keyboards.entry(id).or_default().sostenuto.unwrap_or(0);
            self.end_pedalled(tick, id, caught);
        }
    }

    /// Ends the pedalled notes, except on the keys that have a bit in `kept`.
    fn end_pedalled(&mut self, tick: u64, id: ChannelId, kept: u128) {
        let pedalled = &mut self.keyboards.entry(id).or_default().pedalled;
        for (_, notes) in pedalled.extract_if(.., |key, _| kept >> key & 1 == 0) {
            for index in notes {
                self.recording.notes[index].end = tick;
            }
        }
    }
}
