//! The position, seeks, jumps, queued tracks and loop regions: the `transitions` feature.

use core::ops::Range;
use core::time::Duration;

use super::Player;
use crate::transport::clock::HALF_SAMPLE;
use crate::transport::ramp::ControlSteps;
use crate::transport::transition::{MarkerHash, SeekTarget, TransitionState};
use crate::{Beats, Looping, MusicTrack, Ticks, When};

/// Moves within a track, and from one track to the next.
///
/// One change can wait at a time, and a later one replaces it. To reach a place, the player reads
/// the track silently from its start. That takes the call about as long as rendering a sample for
/// each note passed.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
///
/// // Go to a cue at the next beat, and then keep the place.
/// assert!(player.jump("boss", When::Beat));
/// player.render(&mut one_second);
/// let place = player.position();
/// assert_eq!(place, Beats::new(5));
///
/// // Fade into another track, and later come back.
/// player.cross_fade(battle, When::Bar, Duration::from_secs(2));
/// player.render(&mut one_second);
/// player.play(theme);
/// player.seek(place);
/// assert_eq!(player.position(), place);
/// ```
impl<'a, const N: usize, const EFFECTS: usize> Player<'a, N, EFFECTS> {
    /// The place of the next sample, in quarter notes. A loop takes it back.
    ///
    /// Suits an audio callback.
    pub fn position(&self) -> Beats {
        self.music.position().0
    }

    /// The same place as a time at the written tempo, whatever the speed.
    ///
    /// Suits an audio callback.
    pub fn time(&self) -> Duration {
        let microseconds = (self.music.position().1 >> 24) * 15_625;
        Duration::from_micros(microseconds / (4 * u64::from(self.sample_rate()).max(1)))
    }

    /// Goes to a place in the track last played, even if it has stopped. Notes that are held there
    /// sound, but for drums of fixed length and samples that play once. A pause stays.
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn seek(&mut self, position: Beats) {
        let target = SeekTarget::of(position, self.music.current.playhead.ticks_per_quarter);
        self.prepare(None, target, TransitionState::Seek);
    }

    /// As [`seek`](Self::seek), to a [`time`](Self::time).
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn seek_time(&mut self, time: Duration) {
        let rate = u64::from(self.sample_rate());
        let part = ((u64::from(time.subsec_micros()) * rate) << 16) / 1_000_000;
        let samples = time
            .as_secs()
            .saturating_mul(rate)
            .saturating_mul(1 << 32)
            .saturating_add(part << 16);
        self.prepare(
            None,
            SeekTarget::Time(samples.saturating_sub(HALF_SAMPLE.into())),
            TransitionState::Seek,
        );
    }

    /// Has `track` follow with no gap. With no music playing, it starts at once.
    ///
    /// Suits an audio callback.
    pub fn queue(&mut self, track: MusicTrack<'a>, when: When) {
        self.cross_fade(track, when, Duration::ZERO);
    }

    /// As [`queue`](Self::queue), with both tracks sounding for `time`. They share the voices.
    ///
    /// Suits an audio callback.
    pub fn cross_fade(&mut self, track: MusicTrack<'a>, when: When, time: Duration) {
        let state = TransitionState::Queued(when, ControlSteps::of(time, self.sample_rate()));
        self.prepare(Some(track), SeekTarget::START, state);
    }

    /// Goes on from the first cue or `P:` label called `name`, with no gap. Returns false, and
    /// plays on, if the track has none.
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn jump(&mut self, name: &str, when: When) -> bool {
        let name = MarkerHash::of(name.as_bytes());
        // Looking first spares a change that is waiting.
        self.music
            .current
            .track
            .or(None)
            .is_some_and(|track| name.is_in(&track))
            && self.jump_to(name, when)
    }

    pub(crate) fn jump_to(&mut self, name: MarkerHash, when: When) -> bool {
        self.prepare(None, SeekTarget::Marker(name), TransitionState::Jump(when))
    }

    /// Loops a stretch of the track that is playing, in place of any loop that it marks. Both ends
    /// round down to a tick. It holds until a seek, a jump or another track.
    ///
    /// Does not suit an audio callback: it reads the track from its start. A `Controller` spreads
    /// that work over several blocks.
    pub fn set_loop(&mut self, stretch: Range<Beats>, looping: Looping) {
        let Some(track) = self.music.current.track.or(None) else {
            return;
        };
        let tick = |beats| match SeekTarget::of(beats, track.ticks_per_quarter()) {
            SeekTarget::Tick(tick, _) => tick.min(track.length()),
            _ => Ticks(0),
        };
        let (start, end) = (tick(stretch.start), tick(stretch.end));
        if start < end {
            self.prepare(None, SeekTarget::Tick(start, 0), TransitionState::LoopStart);
            self.music.current.playhead.loop_end = end;
            self.set_looping(looping);
        }
    }

    fn prepare(
        &mut self,
        track: Option<MusicTrack<'a>>,
        target: SeekTarget,
        state: TransitionState,
    ) -> bool {
        let owner = self.new_owner();
        self.music
            .prepare((track, owner), (target, state), &mut self.synth)
    }

    /// Has calls leave all but the first steps of their reading to `render`.
    #[cfg(feature = "queue")]
    pub(crate) fn enable_incremental_seek(&mut self) {
        self.music.enable_incremental_seek();
    }
}
