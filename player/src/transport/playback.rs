//! One reading of a music track: a playhead that also follows beats and held notes, can seek, and
//! can loop a region that the game has set.
//!
//! A stream cannot be read backwards, so a seek *fast-forwards*: it restarts the track and reads it
//! silently up to the target. A playback is in one of three states:
//!
//! | State | `playhead.is_playing` | `navigation.seek` |
//! | --- | --- | --- |
//! | stopped | false | none |
//! | playing | true | none |
//! | seeking | false | the target |

use core::num::NonZeroU8;

use super::clock::{HALF_SAMPLE, SamplesQ32};
use super::metronome::Metronome;
use super::monitor::PlaybackMonitor;
use super::playhead::{Boundary, Playhead, StepOptions, StepResult, default_loops};
use super::seek::SeekTarget;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::feature_field;
use crate::event::EventSink;
use crate::format::Header;
use crate::synth::{Synth, VoiceOwner};
use crate::voice_limit::VoiceLimit;
use crate::{Beats, Meter, Tempo, Ticks};

/// A loop that `set_loop` has put in place of the track's own.
#[derive(Clone, Copy)]
pub struct LoopRegion {
    pub start: Ticks,
    pub end: Ticks,
}

#[derive(Default)]
#[repr(C)]
struct Navigation<'a> {
    seek: Option<SeekTarget>,
    region: Option<LoopRegion>,
    /// The parts of the track's header that a restart needs and the playhead does not keep.
    streams: &'a [u8],
    marked_loop_end: Ticks,
    opening_meter: Meter,
}

#[repr(C)]
pub struct Playback<'a, const N: usize> {
    navigation: feature_field!(TRANSITIONS, Navigation<'a>),
    pub playhead: Playhead<'a, N>,
    pub monitor: feature_field!(MONITOR, PlaybackMonitor<N>),
    voice_limit: VoiceLimit,
}

impl<const N: usize> Default for Playback<'_, N> {
    // Out of line at each level of nesting, the compiler builds it in place. Inlined, it builds it
    // on the stack and copies it, which takes 3 KB more RAM.
    #[cfg_attr(feature = "transitions", inline(never))]
    #[cfg_attr(not(feature = "transitions"), inline(always))]
    fn default() -> Self {
        Self {
            navigation: Default::default(),
            playhead: Default::default(),
            monitor: Default::default(),
            voice_limit: VoiceLimit::default(),
        }
    }
}

impl<'a, const N: usize> Playback<'a, N> {
    /// Reads no more streams, and follows no more held notes, than a playback whose `N` is `voices`.
    pub fn limit_voices(&mut self, voices: NonZeroU8) {
        self.voice_limit.set(voices);
        if let Some(monitor) = self.monitor.get_mut() {
            monitor.voice_limit = self.voice_limit;
        }
    }

    /// Plays `track` from its start.
    pub fn start(&mut self, track: &Header<'a>, owner: VoiceOwner, rate: u32) {
        self.playhead.start(track, owner, rate);
        if let Some(streams) = self.voice_limit.get() {
            self.playhead.keep_streams(streams);
        }
        if let Some(monitor) = self.monitor.get_mut() {
            monitor.start(&track.meter);
        }
        self.navigation.set(Navigation {
            seek: None,
            region: None,
            streams: track.streams,
            marked_loop_end: track.loop_end,
            opening_meter: track.meter,
        });
    }

    pub fn stop(&mut self) {
        self.playhead.is_playing = false;
        if let Some(navigation) = self.navigation.get_mut() {
            navigation.seek = None;
        }
    }

    /// Whether it is playing or seeking.
    pub fn is_active(&self) -> bool {
        self.playhead.is_playing || self.is_seeking()
    }

    pub fn is_seeking(&self) -> bool {
        self.navigation
            .get()
            .is_some_and(|navigation| navigation.seek.is_some())
    }

    /// Whether a track has ever been started. No track has a length of zero.
    pub fn has_track(&self) -> bool {
        self.playhead.length.0 != 0
    }

    /// The streams of the track last started. Their address tells one track from another.
    pub fn streams(&self) -> &'a [u8] {
        self.navigation
            .get()
            .map_or(&[], |navigation| navigation.streams)
    }

    /// All of the header of the track last started that playing needs.
    #[inline(never)]
    pub fn track(&self) -> Header<'a> {
        let mut track = self.playhead.header();
        if let Some(navigation) = self.navigation.get() {
            track.streams = navigation.streams;
            track.loop_end = navigation.marked_loop_end;
            track.meter = navigation.opening_meter;
        }
        track
    }

    pub fn region(&self) -> Option<LoopRegion> {
        self.navigation.get()?.region
    }

    /// The written tempo. Right after a seek, that includes a change at the very place.
    pub fn tempo(&self) -> Tempo {
        if self.playhead.pending_ticks.0 == 0 {
            self.playhead
                .peek_tempo_and_meter(&mut Metronome::default())
        } else {
            self.playhead.clock.tempo
        }
    }

    /// The beat and the bar at the awaited tick, with any change of meter there.
    #[inline(never)]
    pub fn metronome(&self) -> Metronome {
        let metronome = self.monitor.get().map(|monitor| monitor.place.metronome);
        let mut metronome = metronome.unwrap_or_default();
        self.playhead.peek_tempo_and_meter(&mut metronome);
        metronome
    }

    /// Whether the awaited tick is a beat after the end of the loop region. A region that had gone by
    /// is aimed at the next beat, but a change of meter can bring a beat sooner.
    #[inline(never)]
    fn is_on_beat_past_region(&self) -> bool {
        let playhead = &self.playhead;
        self.region()
            .is_some_and(|region| (region.end..playhead.loop_end).contains(&playhead.position))
            && self.metronome().is_on_beat()
    }

    /// Whether the tick just reached takes the playback back to the start of its loop region. A pass
    /// that the playhead has not ended itself is counted here.
    #[inline(never)]
    pub fn ends_region_pass(&mut self, boundary: Boundary) -> bool {
        if boundary == Boundary::None && self.is_on_beat_past_region() {
            self.playhead.loop_end = self.playhead.position;
            return self.playhead.count_loop();
        }
        boundary == Boundary::Looped && self.region().is_some()
    }

    /// The count of loops that a seek or a jump keeps. A region's count ends with the region.
    pub fn loops_left_after_seek(&self) -> u16 {
        match self
            .navigation
            .get()
            .filter(|navigation| navigation.region.is_some())
        {
            Some(navigation) => default_loops(navigation.marked_loop_end),
            None => self.playhead.loops_left,
        }
    }

    /// Takes one step of the playhead, which stops for every beat and for the end of every note.
    pub fn step(
        &mut self,
        synth: &mut Synth<'a, N>,
        mut options: StepOptions,
        events: &mut EventSink<'_, 'a>,
    ) -> Option<StepResult<'a>> {
        let Some(monitor) = self.monitor.get_mut() else {
            self.playhead.step(synth, options);
            return None;
        };
        options.limit = options.limit.min(monitor.limit());
        let result = self.playhead.step(synth, options);
        let result = result.get()?;
        monitor.observe(result, &self.playhead, events);
        Some(*result)
    }

    /// Lets `samples` pass. In a build that reports the position, a stopped clock stands still.
    #[inline(always)]
    pub fn advance_samples(&mut self, samples: u32) {
        if !crate::config::TRANSITIONS || self.playhead.is_playing {
            self.playhead.advance_samples(samples);
        }
    }

    /// Gives a voice again to each held note that has lost its own, if one is free.
    pub fn retrigger_held_notes(&self, synth: &mut Synth<'a, N>) {
        if let Some(monitor) = self.monitor.get().filter(|_| self.playhead.is_playing) {
            monitor.retrigger_held_notes(&self.playhead, synth);
        }
    }

    /// Starts `track`, and enters the seeking state. [`fast_forward`](Self::fast_forward) does the
    /// reading.
    #[inline(never)]
    pub fn start_seek(&mut self, track: &Header<'a>, target: SeekTarget, rate: u32) {
        self.start(track, self.playhead.owner, rate);
        self.playhead.is_playing = false;
        if let SeekTarget::Marker(_) = target {
            self.playhead.keep_streams(1);
        }
        if let Some(navigation) = self.navigation.get_mut() {
            navigation.seek = Some(target);
        }
    }

    /// Seeks in the track last started. The loop region, the count of loops and the budget of
    /// operations stay, so that a loop that seeks cannot earn itself more work.
    #[inline(never)]
    pub fn restart_seek(&mut self, target: SeekTarget, rate: u32) {
        let region = self.region();
        let (loops_left, op_budget) = (self.playhead.loops_left, self.playhead.op_budget);
        self.start_seek(&self.track(), target, rate);
        self.playhead.loops_left = loops_left;
        self.playhead.op_budget = op_budget;
        if let Some(navigation) = self.navigation.get_mut() {
            navigation.region = region;
        }
    }

    /// Reads silently towards the target of the seek, and takes each step from `budget`. Returns
    /// whether this ended a seek. The playback then plays, unless the target lay past the end.
    #[inline(never)]
    pub fn fast_forward(&mut self, budget: &mut u32, synth: &mut Synth<'a, N>) -> bool {
        while let Some(target) = self.navigation.get().and_then(|navigation| navigation.seek) {
            let time = self
                .monitor
                .get()
                .map_or(0, |monitor| monitor.place.time.or(0));
            if let Some(delay) = target.delay_from(&self.playhead, time) {
                self.stop();
                self.playhead.is_playing = true;
                self.playhead.clock.fraction = HALF_SAMPLE;
                self.playhead.clock.schedule(delay);
                self.aim_at_region_end();
                return true;
            }
            let Some(rest) = budget.checked_sub(1) else {
                break;
            };
            *budget = rest;
            let mut options = StepOptions {
                skip_notes: true,
                ..StepOptions::NORMAL
            };
            if let SeekTarget::Tick(tick, _) = target
                && tick > self.playhead.position
            {
                options.limit = Ticks(tick.0 - self.playhead.position.0);
            }
            match (self.step_silently(synth, options), target) {
                // A marker is found only once it has been read, with whatever precedes it at its
                // tick. So read again to just before that tick, and all of it will be played.
                (Some(StepResult::Executed(event)), SeekTarget::Marker(name))
                    if name.names(&event) =>
                {
                    self.restart_seek(SeekTarget::Tick(self.playhead.position, 0), synth.rate());
                }
                (Some(StepResult::Advanced(..)), _)
                    if self.playhead.position >= self.playhead.length =>
                {
                    self.stop();
                    return true;
                }
                _ => {}
            }
        }
        false
    }

    /// Takes a step that touches no voice, takes no loop, sends no event and costs no operation.
    fn step_silently(
        &mut self,
        synth: &mut Synth<'a, N>,
        options: StepOptions,
    ) -> Option<StepResult<'a>> {
        let owner = core::mem::take(&mut self.playhead.owner);
        let loops_left = core::mem::take(&mut self.playhead.loops_left);
        let op_budget = core::mem::replace(&mut self.playhead.op_budget, 1);
        let result = self.step(synth, options, &mut EventSink::default());
        self.playhead.owner = owner;
        self.playhead.loops_left = loops_left;
        self.playhead.op_budget = op_budget;
        result
    }

    /// Takes up the place and the held notes of `other`, which reads the same track. The clock
    /// keeps its fraction of a sample.
    pub fn copy_position_from(&mut self, other: &Self) {
        self.playhead.copy_position_from(&other.playhead);
        if let Some((monitor, other)) = self.monitor.get_mut().zip(other.monitor.get()) {
            monitor.copy_position_from(other);
        }
        self.aim_at_region_end();
    }

    pub fn set_region(&mut self, region: LoopRegion) {
        if let Some(navigation) = self.navigation.get_mut() {
            navigation.region = Some(region);
        }
        // A seek does this when it arrives.
        if self.playhead.is_playing {
            self.aim_at_region_end();
        }
    }

    /// Has the playhead stop at the end of the loop region, or on the next beat if that has passed.
    #[inline(never)]
    fn aim_at_region_end(&mut self) {
        let (Some(region), Some(monitor)) = (self.region(), self.monitor.get_mut()) else {
            return;
        };
        let playhead = &mut self.playhead;
        playhead.loop_end = region.end;
        let Some(excess) = playhead.position.0.checked_sub(region.end.0).map(Ticks) else {
            return;
        };
        if playhead.shorten_wait(excess) {
            monitor.shorten_wait(excess, playhead.clock.ticks_to_samples(excess));
            return;
        }
        let mut metronome = monitor.place.metronome;
        playhead.peek_tempo_and_meter(&mut metronome);
        if playhead.pending_ticks.0 != 0 && metronome.is_on_beat() {
            playhead.loop_end = playhead.position;
        } else {
            let next_beat = playhead
                .position
                .0
                .saturating_add(metronome.ticks_to_next_beat().0);
            playhead.loop_end = Ticks(next_beat).min(playhead.length);
        }
    }

    /// The written time from the next sample to the tick that the playhead awaits.
    fn time_to_awaited_tick(&self) -> SamplesQ32 {
        if self.playhead.pending_ticks.0 == 0 {
            0
        } else {
            self.playhead.clock.remaining()
        }
    }

    /// Whether the awaited tick is the end of a loop that will be taken. The place of the next
    /// sample is then reported as before that end, so that a seek to it stays in the loop.
    fn is_about_to_loop(&self) -> bool {
        let playhead = &self.playhead;
        playhead.pending_ticks.0 != 0
            && (playhead.position == playhead.loop_end || self.is_on_beat_past_region())
            && playhead.loops_left != 0
    }

    /// The place of the next sample, in quarter notes.
    pub fn position(&self) -> Beats {
        let playhead = &self.playhead;
        // In 1/4,096 tick: the shifts differ by 12 bits, and keep the quotient within 64.
        let to_go = (self.time_to_awaited_tick() >> 4).checked_div(playhead.clock.tick >> 16);
        let to_go = to_go.unwrap_or(0).max(self.is_about_to_loop().into());
        let ticks = (u64::from(playhead.position.0) << Beats::BITS).saturating_sub(to_go);
        let quarters = ticks
            .checked_div(playhead.ticks_per_quarter.into())
            .unwrap_or(0);
        Beats::from_fine(u32::try_from(quarters).unwrap_or(u32::MAX))
    }

    /// The place of the next sample, as a time at the written tempo.
    pub fn time(&self) -> SamplesQ32 {
        let to_go = self
            .time_to_awaited_tick()
            .max(u64::from(self.is_about_to_loop()) << 32);
        let time = self
            .monitor
            .get()
            .map_or(0, |monitor| monitor.place.time.or(0));
        time.saturating_sub(to_go)
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            navigation,
            playhead,
            monitor: _,
            voice_limit: _,
        } = self;
        playhead.visit_borrows(visitor, usage);
        if let Some(Navigation {
            seek: _,
            region: _,
            streams,
            marked_loop_end: _,
            opening_meter: _,
        }) = navigation.get_mut()
        {
            visitor.visit(streams, usage);
        }
    }
}
