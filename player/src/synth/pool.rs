//! Which voice a new note takes.

use super::VoiceOwner;
use super::voice::Voice;
use crate::Note;

/// The worth of a voice that may not be taken.
pub const UNTOUCHABLE: u32 = u32::MAX;

/// A note's claim on voices that the music and its guests, effects and live notes, both hold.
pub struct Contest {
    stream: u8,
    priority: Option<u8>,
    music_voices: usize,
    reserved: usize,
}

impl Contest {
    /// None if the music has the voices to itself.
    pub fn new(voices: &[Voice], note: &Note, owner: VoiceOwner, reserved: usize) -> Option<Self> {
        let (mut music_voices, mut has_guests) = (0, owner.priority().is_some());
        for voice in voices.iter().filter(|voice| voice.is_needed()) {
            has_guests |= voice.owner.priority().is_some();
            music_voices += usize::from(voice.owner.priority().is_none());
        }
        has_guests.then_some(Self {
            stream: note.stream,
            priority: owner.priority(),
            music_voices,
            reserved,
        })
    }

    /// As [`Voice::worth`]. Of the held voices, a weaker guest goes first, then the music from its
    /// last stream up, so that the melody goes last, and then an equal guest.
    #[inline(never)]
    pub fn worth(&self, voice: &Voice) -> u32 {
        if !voice.is_needed() {
            return voice.worth();
        }
        let (class, rank): (u32, u8) = match (voice.owner.priority(), self.priority) {
            (Some(held), Some(own)) if held < own => (1, held),
            (Some(held), None) if self.music_voices < self.reserved => (1, held),
            (None, Some(_)) if self.music_voices > self.reserved => (2, !voice.stream),
            (None, None) if voice.stream >= self.stream => (2, !voice.stream),
            (Some(held), Some(own)) if held == own => (3, 0),
            _ => return UNTOUCHABLE,
        };
        class << 29 | u32::from(rank) << 21 | voice.hold.0.min((1 << 21) - 1)
    }
}
