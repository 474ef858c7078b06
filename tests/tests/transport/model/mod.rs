//! A slow, plain model of `docs/transport.md`.
//!
//! It holds each track as a table, goes to any place at once, and steps one sample at a time. It
//! makes no sound, but says how loud each layer should be.

mod fade;
mod playing;
mod score;

use std::ops::RangeInclusive;

use fife_player::{EventKind, When};
use fife_tests::calls::{Call, Steps};

use crate::tracks::LAYERS;
use fade::Fade;
use playing::{Boundary, Events, Playing};
pub use score::Score;

/// The samples between two steps of a fade.
const STEP: usize = 64;

/// The level of each layer, in the current track and in the outgoing one.
type Levels = [[f64; LAYERS]; 2];

#[derive(Clone, Copy)]
enum Change {
    Track { index: usize, fade: u32 },
    Jump { place: u32 },
}

pub struct Model<'s> {
    scores: &'s [Score],
    current: Option<Playing<'s>>,
    outgoing: Option<Playing<'s>>,
    waiting: Option<(When, Change)>,
    pub is_paused: bool,
    owes_switched: bool,
    owes_finished: bool,
    /// In percent.
    speed: u32,
    volume: Fade,
    layers: [Fade; LAYERS],
    is_muted: [bool; LAYERS],
    now: usize,
    /// For each layer, the last sample at which a note started or ended, or a call was made.
    changed_at: [usize; LAYERS],
    /// The levels before each of the last steps of the fades. A voice takes four to go all the way.
    earlier_levels: [Levels; 5],
    /// The place that `seek_time` last went to.
    timed_place: Option<u32>,
    /// Set when either of two outcomes is right: the fainter of two equally loud tracks is cut, or a
    /// region ends at the very time that was sought, which may count as before it or after it.
    pub is_ambiguous: bool,
}

impl<'s> Model<'s> {
    pub fn new(scores: &'s [Score]) -> Self {
        Self {
            scores,
            current: None,
            outgoing: None,
            waiting: None,
            is_paused: false,
            owes_switched: false,
            owes_finished: false,
            speed: 100,
            volume: Fade::FULL,
            layers: [Fade::FULL; LAYERS],
            is_muted: [false; LAYERS],
            now: 0,
            changed_at: [0; LAYERS],
            earlier_levels: Default::default(),
            timed_place: None,
            is_ambiguous: false,
        }
    }

    pub fn position(&self) -> u32 {
        self.current.as_ref().map_or(0, Playing::position)
    }

    fn is_active(&self) -> bool {
        self.current.iter().any(|current| current.is_active)
    }

    pub fn is_playing(&self) -> bool {
        self.is_active() && !self.is_paused
    }

    /// Whether either track has more to play.
    fn has_more(&self) -> bool {
        self.is_active() || self.outgoing.iter().any(|outgoing| outgoing.is_active)
    }

    /// What `layer_level` may give. The longer a layer has been steady, the narrower the range.
    pub fn level_range(&self, layer: usize) -> RangeInclusive<f64> {
        let history = self.earlier_levels.into_iter().chain([self.levels()]);
        let (mut low, mut high) = (0.0, 0.0);
        for track in 0..2 {
            let levels = history.clone().map(|levels| levels[track][layer]);
            low += levels.clone().fold(f64::MAX, f64::min);
            high += levels.fold(0.0, f64::max);
        }
        let has_just_sounded = self.earlier_levels[0]
            .iter()
            .any(|track| track[layer] > 0.0);
        match (self.now - self.changed_at[layer]) / STEP {
            0 => 0.0..=f64::MAX,
            // A note that is taken up in the middle fades in, by a quarter at each step.
            steps @ 1..5 if self.is_sounding() => low * (steps - 1) as f64 / 4.0..=f64::MAX,
            _ if self.is_sounding() || has_just_sounded => low..=high,
            _ => 0.0..=0.0,
        }
    }

    pub fn is_sounding(&self) -> bool {
        self.has_more() && !self.is_paused
    }

    /// The level that each layer is heading for.
    fn levels(&self) -> Levels {
        let mut levels = Levels::default();
        for (playing, levels) in self.current.iter().chain(&self.outgoing).zip(&mut levels) {
            for (_, note) in &playing.held {
                let layer = usize::from(note.stream);
                if !self.is_paused && !self.is_muted[layer] {
                    let gain = playing.level() * self.volume.level() * self.layers[layer].level();
                    levels[layer] += gain * score::gain(note) * playing.score.full_level;
                }
            }
        }
        levels
    }

    /// Makes any call but a render.
    pub fn call(&mut self, call: Call) {
        self.changed_at = [self.now; LAYERS];
        let share = |percent: u8| f64::from(percent) / 100.0;
        match (call, &mut self.current) {
            (Call::Play(index), _) => {
                self.stop();
                self.current = Some(Playing::new(&self.scores[index], Fade::FULL));
            }
            (Call::Stop, _) => self.stop(),
            (Call::Pause, _) => self.is_paused = self.has_more(),
            (Call::Resume, _) => self.is_paused = false,
            (Call::SetMusicVolume(volume), _) => self.volume.go_to(share(volume), 0),
            (Call::FadeMusic(volume, time), _) => self.volume.go_to(share(volume), time.0),
            (Call::SetLayerVolume(layer, volume), _) => self.layers[layer].go_to(share(volume), 0),
            (Call::FadeLayer(layer, volume, time), _) => {
                self.layers[layer].go_to(share(volume), time.0);
            }
            (Call::SetLayerMuted(layer, is_muted), _) => self.is_muted[layer] = is_muted,
            (Call::SetSpeed(percent), _) => self.speed = percent.into(),
            (Call::Queue(index, when), _) => self.request(when, Change::Track { index, fade: 0 }),
            (Call::CrossFade(index, when, Steps(fade)), _) => {
                self.request(when, Change::Track { index, fade });
            }
            (Call::SetBpm(bpm), Some(current)) => self.speed = 100 * u32::from(bpm) / current.bpm(),
            (Call::SetLooping(looping), Some(current)) => current.set_looping(looping),
            (Call::SetLoop(start, end, looping), Some(current)) => {
                let last_tick = end - end % current.score.tick;
                self.is_ambiguous |=
                    self.timed_place == Some(last_tick) && current.place == last_tick;
                current.set_loop(start, end, looping);
            }
            (Call::FadeOut(Steps(steps)), Some(current)) => {
                current.fade.fall(steps, false);
                if let Some(Playing { fade, .. }) = &mut self.outgoing {
                    fade.fall(steps.min(fade.steps_left), false);
                }
            }
            (Call::Seek(place), Some(_)) => self.seek(place),
            (Call::SeekTime(time), Some(current)) => {
                let place = current.score.place_after(time.0 * STEP as u32);
                self.timed_place = Some(place);
                self.seek(place);
            }
            (Call::Jump(name, when), Some(current)) => {
                if let Some(place) = current.score.marker(name) {
                    self.request(when, Change::Jump { place });
                }
            }
            // The other calls must leave the music alone.
            _ => {}
        }
    }

    fn stop(&mut self) {
        if let Some(current) = &mut self.current {
            current.is_active = false;
        }
        self.outgoing = None;
        self.waiting = None;
        self.is_paused = false;
        self.owes_switched = false;
        self.owes_finished = false;
    }

    fn seek(&mut self, place: u32) {
        self.current.as_mut().unwrap().relocate(place);
        self.waiting
            .take_if(|(_, change)| matches!(change, Change::Jump { .. }));
        self.owes_finished = !self.is_active();
        if !self.is_active() {
            self.follow_early_end();
        }
    }

    /// After a fade-out or a seek past the end, a queued track starts, and a jump is dropped.
    fn follow_early_end(&mut self) {
        if let Some((_, change @ Change::Track { .. })) = self.waiting.take() {
            self.switch(change);
        }
        self.is_paused &= self.has_more();
    }

    fn request(&mut self, when: When, change: Change) {
        self.waiting = Some((when, change));
        if when == When::Now || !self.is_active() {
            self.switch(change);
        }
    }

    fn switch(&mut self, change: Change) {
        self.waiting = None;
        self.owes_switched = true;
        self.owes_finished = false;
        match change {
            Change::Jump { place } => self.current.as_mut().unwrap().relocate(place),
            Change::Track { index, fade: 0 } => {
                self.current = Some(Playing::new(&self.scores[index], Fade::FULL));
            }
            Change::Track { index, fade: steps } => {
                let new = Playing::new(&self.scores[index], Fade::rising(steps));
                self.outgoing = match (self.current.replace(new), self.outgoing.take()) {
                    (Some(old), Some(older)) => {
                        let lead = older.level() - old.level();
                        self.is_ambiguous |= older.is_active && lead.abs() < 0.001;
                        Some(if lead > 0.0 { older } else { old })
                    }
                    (old, _) => old,
                };
                if let Some(Playing { fade, .. }) = &mut self.outgoing
                    && (!fade.is_fade_out() || steps < fade.steps_left)
                {
                    fade.fall(steps, true);
                }
            }
        }
    }

    /// Lets `frames` pass, and returns their events, each with its offset.
    pub fn render(&mut self, frames: usize) -> Vec<(usize, EventKind<'static>)> {
        let (mut timed, mut events, mut unsent) = (Vec::new(), Vec::new(), Vec::new());
        for offset in 0..frames {
            self.send_owed(&mut events);
            if self.now.is_multiple_of(STEP) {
                self.step_fades(&mut events);
            }
            if !self.is_paused {
                self.play_current(&mut events);
                if let Some(outgoing) = &mut self.outgoing {
                    if let Some(boundary) = outgoing.reach_tick(&mut unsent) {
                        outgoing.cross(boundary, &mut unsent);
                    }
                    outgoing.play_sample(self.speed, &mut unsent);
                }
            }
            self.now += 1;
            if !events.is_empty() || !unsent.is_empty() {
                events
                    .iter()
                    .chain(&unsent)
                    .for_each(|event| self.note_change(event));
                timed.extend(events.drain(..).map(|event| (offset, event)));
                unsent.clear();
            }
        }
        timed
    }

    fn note_change(&mut self, event: &EventKind) {
        match event {
            EventKind::NoteStart(note) | EventKind::NoteEnd(note) => {
                self.changed_at[usize::from(note.stream)] = self.now;
            }
            EventKind::Switched | EventKind::Finished => self.changed_at = [self.now; LAYERS],
            _ => {}
        }
    }

    fn send_owed(&mut self, events: &mut Events) {
        if std::mem::take(&mut self.owes_switched) {
            events.push(EventKind::Switched);
        }
        if std::mem::take(&mut self.owes_finished) {
            events.push(EventKind::Finished);
        }
    }

    fn step_fades(&mut self, events: &mut Events) {
        self.earlier_levels.rotate_right(1);
        self.earlier_levels[0] = self.levels();
        let tracks = self.current.iter_mut().chain(&mut self.outgoing);
        let fades = tracks.map(|playing| &mut playing.fade);
        for fade in fades.chain(&mut self.layers).chain([&mut self.volume]) {
            fade.step(self.is_paused);
        }
        self.outgoing.take_if(|outgoing| outgoing.fade.is_over());
        if let Some(current) = &mut self.current
            && current.is_active
            && current.fade.is_over()
        {
            current.is_active = false;
            events.push(EventKind::Finished);
            self.follow_early_end();
            self.send_owed(events);
        }
        self.is_paused &= self.has_more();
    }

    fn play_current(&mut self, events: &mut Events) {
        // A jump to the very end reaches a second boundary in the same sample.
        while let Some(current) = &mut self.current
            && let Some(boundary) = current.reach_tick(events)
        {
            let row = current.score.row(current.place);
            let is_moment = |when| match (when, boundary) {
                (_, Boundary::RegionEnd | Boundary::TrackEnd) => true,
                (When::Beat, _) => row.is_beat,
                (When::Bar, _) => row.is_bar,
                _ => boundary == Boundary::MarkedLoopEnd,
            };
            match self.waiting {
                Some((when, change)) if is_moment(when) => {
                    // The old track may play on in a cross-fade. A jump keeps its fade.
                    current.cross(boundary, &mut Vec::new());
                    current.is_active |= matches!(change, Change::Jump { .. });
                    self.switch(change);
                    self.send_owed(events);
                }
                _ => current.cross(boundary, events),
            }
        }
        if let Some(current) = &mut self.current {
            current.play_sample(self.speed, events);
        }
    }
}
