//! Counts the live notes, so that the music can take back a voice when one ends.

use super::sound::{Handle, IdKind};
use crate::synth::Synth;

#[derive(Default)]
pub(crate) struct LiveNotes {
    /// How many have been started on the player itself.
    pub started: u32,
    /// How many sounded at the last control step, plus those started since.
    sounding: u32,
}

impl LiveNotes {
    pub fn on_start(&mut self) {
        self.sounding = self.sounding.saturating_add(1);
    }

    /// Whether any live note has died away since this was last asked.
    #[inline(always)]
    pub fn has_any_ended<const N: usize>(&mut self, synth: &Synth<N>) -> bool {
        let before = self.sounding;
        if before != 0 {
            self.sounding = count_sounding(synth);
        }
        self.sounding < before
    }
}

#[inline(never)]
fn count_sounding<const N: usize>(synth: &Synth<N>) -> u32 {
    let handles = synth.sounding().map(|(owner, ..)| Handle(owner.id()));
    handles
        .filter(|handle| handle.kind_is(IdKind::LiveNote) || handle.kind_is(IdKind::RemoteLiveNote))
        .count() as u32
}
