//! The state of the transitions, and the view through which they change it.

use core::num::NonZeroU8;

use super::hooks::Hooks;
use crate::borrows::{BorrowVisitor, Usage};
use crate::format::Header;
use crate::sequencer::marker::MarkerHash;
use crate::synth::{Synth, VoiceOwner};
use crate::transport::playback::Playback;
use crate::transport::ramp::ControlSteps;
use crate::transport::seek::SeekTarget;
use crate::transport::slot::MusicSlot;
use crate::transport::sound::IdKind;

/// When the music changes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum When {
    /// At the next sample. Calls that follow apply to the new track or place.
    Now,
    /// On the next beat.
    Beat,
    /// At the start of the next bar.
    Bar,
    /// At the end of the track, or of this pass through its loop.
    End,
}

/// The change that waits for its moment. A later one replaces it.
#[derive(Clone, Copy, Default)]
pub(crate) enum Waiting<'a> {
    #[default]
    None,
    /// Another track, with a cross-fade of this length.
    Track(When, Header<'a>, ControlSteps),
    /// A cue or a part of the current track.
    Jump(When, MarkerHash),
}

/// What the spare playback is doing.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Spare {
    #[default]
    Free,
    /// It stands at this place of its track, or is fast-forwarding there.
    Prefetch(SeekTarget),
    /// It plays on from the old place, with the current playback's voices, while a seek that is
    /// spread over several blocks reads to the new place.
    PlayingOn(Relocation),
}

/// The two ways to move within a track.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relocation {
    /// The notes of the old place are cut, and no event is sent.
    Seek,
    /// The notes of the old place are released, and `Switched` is sent.
    Jump,
}

#[repr(C)] // Small fields first: a Cortex-M0+ reaches only 31 bytes with one instruction.
pub(crate) struct Transition<'a, const N: usize> {
    /// False while only the current playback needs any work, which spares the render loop the rest.
    pub is_busy: bool,
    /// Whether the outgoing slot is fading out. Its track may have ended.
    pub(super) is_cross_fading: bool,
    /// Whether calls come from an audio callback, and leave long reading to later blocks.
    pub is_incremental: bool,
    /// Events that a call has caused, and the next render sends.
    pub(super) owes_switched: bool,
    pub(super) owes_finished: bool,
    /// The tempo that `set_bpm` asked for during a seek, or zero. It needs the target's tempo.
    pub(super) deferred_bpm: u16,
    /// The fast-forward steps that the render loop may still take.
    pub(super) budget: u32,
    /// None until the first call that needs the state machine.
    pub hooks: Option<&'static Hooks<N>>,
    pub(super) spare_state: Spare,
    pub(super) waiting: Waiting<'a>,
    pub(super) outgoing: MusicSlot<'a, N>,
    pub(super) spare: Playback<'a, N>,
}

impl<const N: usize> Default for Transition<'_, N> {
    #[inline(never)] // See `Playback::default`.
    fn default() -> Self {
        Self {
            is_busy: false,
            is_cross_fading: false,
            is_incremental: false,
            owes_switched: false,
            owes_finished: false,
            deferred_bpm: 0,
            budget: 0,
            hooks: None,
            spare_state: Spare::Free,
            waiting: Waiting::None,
            outgoing: MusicSlot::default(),
            spare: Playback::default(),
        }
    }
}

impl<'a, const N: usize> Transition<'a, N> {
    pub fn limit_voices(&mut self, voices: NonZeroU8) {
        self.outgoing.playback.limit_voices(voices);
        self.spare.limit_voices(voices);
    }

    /// The slot that fades out, if a cross-fade is under way.
    pub fn outgoing(&self) -> Option<&MusicSlot<'a, N>> {
        self.is_cross_fading.then_some(&self.outgoing)
    }

    /// The playback that is heard in place of the current one, while that seeks.
    pub fn playing_on(&self) -> Option<&Playback<'a, N>> {
        matches!(self.spare_state, Spare::PlayingOn(_)).then_some(&self.spare)
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor) {
        let Self {
            is_busy: _,
            is_cross_fading,
            is_incremental: _,
            owes_switched: _,
            owes_finished: _,
            deferred_bpm: _,
            budget: _,
            hooks: _,
            spare_state,
            waiting,
            outgoing,
            spare,
        } = self;
        match waiting {
            Waiting::Track(_, track, _) => track.visit_borrows(visitor, Usage::Live),
            Waiting::None | Waiting::Jump(_, _) => {}
        }
        outgoing.visit_borrows(visitor, Usage::live_if(*is_cross_fading));
        // A prefetch matters only while its track is the current or the outgoing one. Once it is
        // cleared it matches no track, not even a new one at the same address.
        let is_heard = matches!(spare_state, Spare::PlayingOn(_));
        spare.visit_borrows(visitor, Usage::live_if(is_heard));
    }
}

/// What every part of the music shares, whether or not the build has transitions.
#[derive(Default)]
pub(crate) struct MusicFlags {
    pub is_paused: bool,
    /// Whether held notes should try for a voice before the next sample. It is also true from a
    /// start, a seek or a resume until the first sample is rendered.
    pub needs_retrigger: bool,
    /// The number of the last playing of a track, which tells its voices from others'.
    pub serial: u16,
}

impl MusicFlags {
    pub fn new_owner(&mut self) -> VoiceOwner {
        self.serial = self.serial.wrapping_add(1);
        VoiceOwner::new(IdKind::Music.id(self.serial.into()), None)
    }
}

/// Everything that a transition changes, borrowed together.
pub(crate) struct Transitions<'t, 'a, const N: usize> {
    pub state: &'t mut Transition<'a, N>,
    pub current: &'t mut MusicSlot<'a, N>,
    pub flags: &'t mut MusicFlags,
    pub synth: &'t mut Synth<'a, N>,
}
