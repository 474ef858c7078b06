//! Voice allocation: which voice a new note gets, and how one is stolen when all are in use.
//!
//! [`Synth::note_on`] takes the first of these that exists:
//!
//! 1. The voice that the note continues, by a slur or by joining an arpeggio. A note with the
//!    `Supplied` wave likewise takes the voice that has that wave, as the source has one reader.
//! 2. An idle voice.
//! 3. The voice with the quietest release tail.
//! 4. A held voice with no ticks left: its note ends on this tick, or has a fixed `length` and is
//!    past its written end. Any note may take it, whatever the priorities and the reserve.
//! 5. A voice whose note is held past this tick. Only this case counts as stealing.
//!
//! If the new note and all those held past this tick are music, step 5 steals the note with the
//! fewest ticks left, whatever its stream.
//!
//! Otherwise [`StealPolicy`] applies. Here "effect" means a sound effect or a live note, and
//! a new note steals from the first class in its row that has a voice:
//!
//! | New note | First | Second | Third |
//! | --- | --- | --- | --- |
//! | effect | an effect of lower priority | music, if it holds more than `reserved` voices | an effect of equal priority |
//! | music | any effect, if the music holds fewer than `reserved` voices | music of the same or a later stream | |
//!
//! Among effects the lowest priority goes first. Among music the last stream goes first, so the
//! melody, in stream 0, goes last. The fewest ticks left break a tie, and then the lowest voice
//! index. If no class has a voice, the new note is dropped.
//!
//! A late note restarts part-way, after a seek or when an effect frees a voice. It stops before
//! step 5, and is dropped instead.
//!
//! Steps 2 to 5 are one search for the lowest [`steal_cost`]. The old note gets no release:
//! `Voice::declick` leaves its last level to decay in the DC blocker, and the new note starts at once.

use super::Synth;
use super::owner::VoiceOwner;
use super::voice::{NoteOn, Stage, Voice};
use crate::config;
use crate::format::instrument::{Param, PcmWave};
use crate::sequencer::Note;
use crate::work::{self, Cut, Record, Work};

/// The cost of a voice that the new note may not take.
const NEVER_STEAL: u32 = u32::MAX;
/// The lowest cost of a held note. It is above that of any release tail, whose amplitude is 15 bits.
const MIN_HELD_COST: u32 = 1 << 16;
/// A [`StealPolicy`] cost packs, from the top, a 3-bit class, an 8-bit rank and 21 bits of ticks
/// left. Comparing two costs compares those fields in that order.
const CLASS_SHIFT: u32 = 29;
const RANK_SHIFT: u32 = 21;

impl<'a, const N: usize> Synth<'a, N> {
    /// Starts a note at the next sample, on the voice that this module's rules choose.
    ///
    /// `late` is for a note that should be sounding already, as after a seek: it gives the samples
    /// since the note's start. Such a note resumes from that age, and never steals.
    // One function, because splitting off the search costs 120 bytes of flash on a Cortex-M0+.
    pub fn note_on(&mut self, note_on: &NoteOn<'_, 'a>, late: Option<u32>) {
        let NoteOn {
            note, patch, owner, ..
        } = *note_on;
        let reserved = self.reserved.get().map(|&reserved| usize::from(reserved));
        let policy =
            reserved.and_then(|reserved| StealPolicy::new(&self.voices, note, owner, reserved));
        let is_supplied = config::LIVE && patch.get(Param::Wave) == PcmWave::Supplied as u16;
        let (mut chosen, mut lowest_cost) = (0, NEVER_STEAL);
        for (index, voice) in self.voices.iter().enumerate() {
            work::count(Work::SearchedVoice);
            if voice.continues_into(note, owner) || is_supplied && voice.is_supplied() {
                chosen = index;
                lowest_cost = 0;
                break;
            }
            let cost = policy
                .as_ref()
                .map_or(steal_cost(voice), |policy| policy.steal_cost(voice));
            if cost < lowest_cost {
                chosen = index;
                lowest_cost = cost;
            }
        }
        if lowest_cost != 0
            && !self.voices.is_full()
            && !(config::VOICE_LIMIT && self.limit.is_reached(self.voices.len()))
            && self.voices.push(Voice::default()).is_ok()
        {
            work::count(Work::NewVoice);
            chosen = self.voices.len() - 1;
            lowest_cost = 0;
        }
        if config::SIMULATION
            && work::is_recording()
            && lowest_cost != 0
            && lowest_cost != NEVER_STEAL
            && late.is_none()
        {
            self.log_cut(chosen, note_on);
        }
        let Some(voice) = self.voices.get_mut(chosen) else {
            return;
        };
        if lowest_cost != 0 && voice.is_held_past_now() {
            if let Some(stolen) = self.stolen.get_mut().filter(|_| late.is_none()) {
                *stolen = stolen.wrapping_add(1);
            }
            if late.is_some() || policy.is_some() && lowest_cost == NEVER_STEAL {
                return;
            }
        }
        if voice.note_on(note_on, &self.rate, &mut self.mixer)
            && let Some(samples @ 1..) = late
        {
            voice.skip(samples, &self.rate);
        }
    }

    /// Logs that the voice at `index` is about to lose its note to `note_on`.
    #[cold]
    fn log_cut(&self, index: usize, note_on: &NoteOn) {
        let amplitudes = self.voices.iter().map(Voice::audible_amplitude);
        let loudest = amplitudes.fold(note_on.peak_amplitude(), u16::max);
        if let Some(voice) = self.voices.get(index)
            && let Some(note) = voice.note_id()
        {
            work::log(|| {
                Record::Cut(Cut {
                    note,
                    is_held: voice.is_held_past_now() && !voice.has_fixed_length(),
                    tail_millis: voice.tail_millis(&self.rate),
                    amplitude: voice.audible_amplitude(),
                    loudest,
                })
            });
        }
    }
}

/// The cost of taking a voice, whoever owns it: zero if it is idle, then release tails by
/// amplitude, then held notes by the ticks left.
#[inline(never)]
fn steal_cost(voice: &Voice) -> u32 {
    match voice.stage() {
        Stage::Off => 0,
        Stage::Release | Stage::Releasing => 1 + u32::from(voice.amplitude),
        _ => voice.hold.0.saturating_add(MIN_HELD_COST),
    }
}

/// Ranks the held voices for one new note, when effects are involved. See the module's table.
struct StealPolicy {
    /// The new note's stream.
    stream: u8,
    /// The new note's priority, or `None` if it is music.
    priority: Option<u8>,
    /// The number of voices in which the music holds a note past this tick.
    music_voices: usize,
    /// The number of voices kept for the music.
    reserved: usize,
}

impl StealPolicy {
    /// Returns `None` if the new note and all those held past this tick are music.
    fn new(voices: &[Voice], note: &Note, owner: VoiceOwner, reserved: usize) -> Option<Self> {
        let (mut music_voices, mut has_sfx) = (0, owner.priority().is_some());
        for voice in voices.iter().filter(|voice| voice.is_held_past_now()) {
            has_sfx |= voice.owner.priority().is_some();
            music_voices += usize::from(voice.owner.priority().is_none());
        }
        has_sfx.then_some(Self {
            stream: note.stream,
            priority: owner.priority(),
            music_voices,
            reserved,
        })
    }

    /// The cost of taking `voice`, or [`NEVER_STEAL`]. Every class costs more than a voice that is
    /// idle, released or ending. The rank `!stream` makes later streams cheaper.
    #[inline(never)]
    fn steal_cost(&self, voice: &Voice) -> u32 {
        if !voice.is_held_past_now() {
            return steal_cost(voice);
        }
        let (class, rank): (u32, u8) = match (voice.owner.priority(), self.priority) {
            (Some(held), Some(new)) if held < new => (1, held),
            (Some(held), None) if self.music_voices < self.reserved => (1, held),
            (None, Some(_)) if self.music_voices > self.reserved => (2, !voice.stream),
            (None, None) if voice.stream >= self.stream => (2, !voice.stream),
            (Some(held), Some(new)) if held == new => (3, 0),
            _ => return NEVER_STEAL,
        };
        let ticks_left = voice.hold.0.min((1 << RANK_SHIFT) - 1);
        class << CLASS_SHIFT | u32::from(rank) << RANK_SHIFT | ticks_left
    }
}

#[cfg(test)]
mod tests;
