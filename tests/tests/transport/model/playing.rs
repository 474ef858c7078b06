//! One playing of a track: its place, its held notes and its loop.

use fife_player::{EventKind, Looping, Note};

use super::fade::Fade;
use super::score::Score;

pub type Events = Vec<EventKind<'static>>;

/// What playback has found at a tick.
#[derive(Clone, Copy, PartialEq)]
pub enum Boundary {
    None,
    MarkedLoopEnd,
    RegionEnd,
    TrackEnd,
}

#[derive(Clone)]
pub struct Playing<'s> {
    pub score: &'s Score,
    pub is_active: bool,
    pub place: u32,
    /// Whether playback has run up to the place, and has yet to end what ends there.
    has_run_up: bool,
    /// Each held note, with its end.
    pub held: Vec<(u32, Note)>,
    pub fade: Fade,
    /// How often it will still go back. `None` is endless.
    repeats: Option<u16>,
    region: Option<(u32, u32)>,
    /// Where it next goes back.
    loop_end: u32,
}

impl<'s> Playing<'s> {
    pub fn new(score: &'s Score, fade: Fade) -> Self {
        Self {
            score,
            is_active: true,
            place: 0,
            has_run_up: false,
            held: Vec::new(),
            fade,
            repeats: score.loop_end.is_none().then_some(0),
            region: None,
            loop_end: score.loop_end.unwrap_or(score.length),
        }
    }

    pub fn set_looping(&mut self, looping: Looping) {
        self.repeats = match looping {
            Looping::Once => Some(0),
            Looping::Times(passes) => Some(passes - 1),
            _ => None,
        };
    }

    pub fn set_loop(&mut self, start: u32, end: u32, looping: Looping) {
        let score = self.score;
        let [start, end] = [start, end].map(|place| (place - place % score.tick).min(score.length));
        if start >= end || !self.is_active {
            return;
        }
        self.region = Some((start, end));
        self.set_looping(looping);
        let ahead = self.place + u32::from(!self.has_run_up);
        self.loop_end = if end >= ahead {
            end
        } else {
            (ahead.next_multiple_of(score.tick)..score.length)
                .step_by(score.tick as usize)
                .find(|&place| score.row(place).is_beat)
                .unwrap_or(score.length)
        };
    }

    /// Seeks or jumps.
    pub fn relocate(&mut self, place: u32) {
        let fade = if self.is_active {
            self.fade
        } else {
            Fade::FULL
        };
        let old = std::mem::replace(self, Self::new(self.score, fade));
        if old.region.is_none() {
            self.repeats = old.repeats;
        }
        self.is_active = place <= self.score.length;
        self.has_run_up = place == self.score.length;
        self.go_to(place.min(self.score.length));
    }

    fn go_to(&mut self, place: u32) {
        self.place = place;
        self.held = self.score.held(place, place + u32::from(!self.has_run_up));
    }

    fn is_about_to_loop(&self) -> bool {
        self.has_run_up && self.place == self.loop_end && self.repeats != Some(0)
    }

    pub fn position(&self) -> u32 {
        self.place - u32::from(self.is_about_to_loop())
    }

    /// The written tempo. A change counts once playback has passed it, or a call has gone to it.
    pub fn bpm(&self) -> u32 {
        self.score.row(self.place - u32::from(self.has_run_up)).bpm
    }

    /// Ends what ends here, and takes a marked loop. Returns `None` if no tick has been reached.
    pub fn reach_tick(&mut self, events: &mut Events) -> Option<Boundary> {
        if !(self.is_active && self.has_run_up && self.place.is_multiple_of(self.score.tick)) {
            return None;
        }
        let (place, loops) = (self.place, self.is_about_to_loop());
        self.has_run_up = false;
        if place == self.score.length {
            events.extend(&self.score.row(place).events);
        }
        let ended = self.held.extract_if(.., |(end, _)| *end <= place);
        events.extend(ended.map(|(_, note)| EventKind::NoteEnd(note)));
        Some(if loops {
            self.repeats = self.repeats.map(|repeats| repeats - 1);
            if self.region.is_some() {
                return Some(Boundary::RegionEnd);
            }
            self.place = self.score.loop_start;
            Boundary::MarkedLoopEnd
        } else if place == self.score.length {
            self.is_active = false;
            Boundary::TrackEnd
        } else {
            Boundary::None
        })
    }

    /// Acts on a boundary at which no waiting change takes over.
    pub fn cross(&mut self, boundary: Boundary, events: &mut Events) {
        match (boundary, self.region) {
            (Boundary::RegionEnd, Some((start, end))) => {
                events.extend(self.held.iter().map(|&(_, note)| EventKind::NoteEnd(note)));
                events.push(EventKind::Loop);
                self.loop_end = end;
                self.go_to(start);
                events.extend(
                    self.held
                        .iter()
                        .map(|&(_, note)| EventKind::NoteStart(note)),
                );
            }
            (Boundary::MarkedLoopEnd, _) => events.push(EventKind::Loop),
            (Boundary::TrackEnd, _) => events.push(EventKind::Finished),
            _ => {}
        }
    }

    /// Starts what starts here, and moves on by one sample.
    pub fn play_sample(&mut self, speed: u32, events: &mut Events) {
        if !self.is_active {
            return;
        }
        let (score, place) = (self.score, self.place);
        if place.is_multiple_of(score.tick) {
            for &event in &score.row(place).events {
                events.push(event);
                if let EventKind::NoteStart(note) = event {
                    self.held.push((place + note.length.0 * score.tick, note));
                }
            }
        }
        self.place += score.stride(place, speed);
        self.has_run_up = true;
    }

    /// The level of its fade, or silence if it has stopped.
    pub fn level(&self) -> f64 {
        if self.is_active {
            self.fade.level()
        } else {
            0.0
        }
    }
}
