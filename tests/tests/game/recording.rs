//! Renders samples and events together, from a player or through a controller.

use fife_player::{Controller, EventKind, Player, Renderer};
use fife_tests::measure::{Spectrum, during, hertz};
use fife_tests::playback::RATE;

/// The frames that a renderer is asked for at a time.
pub const BLOCK_FRAMES: usize = 245;

pub struct Recording<'a> {
    pub samples: Vec<i16>,
    /// Each event, with its frame in `samples`.
    pub events: Vec<(usize, EventKind<'a>)>,
}

impl<'a> Recording<'a> {
    pub fn of(player: &mut Player<'a>, seconds: f64) -> Self {
        let mut samples = vec![0; (seconds * f64::from(RATE)).round() as usize];
        let mut events = Vec::new();
        player.render_with_events(&mut samples, |event| {
            events.push((event.offset, event.kind))
        });
        Self { samples, events }
    }

    pub fn through(
        controller: &mut Controller<'_, 'a>,
        renderer: &mut Renderer<'_, 'a>,
        seconds: f64,
    ) -> Self {
        let mut samples = vec![0; (seconds * f64::from(RATE)).round() as usize];
        let mut events = Vec::new();
        let start = controller.frames() as usize;
        for block in samples.chunks_mut(BLOCK_FRAMES) {
            renderer.render(block);
            while let Some(event) = controller.next_event() {
                events.push((event.offset - start, event.kind));
            }
        }
        Self { samples, events }
    }

    /// `kind@second` for each event but beats, bars and notes.
    pub fn form(&self) -> String {
        use EventKind::*;
        let events = self.events.iter();
        events
            .filter(|(_, kind)| !matches!(kind, Beat(_) | Bar(_) | NoteStart(_) | NoteEnd(_)))
            .map(|(frame, kind)| format!("{kind:?}@{}", *frame as f64 / f64::from(RATE)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The frames at which `kind` was sent.
    pub fn frames_of(&self, kind: EventKind) -> Vec<usize> {
        let matching = self.events.iter().filter(|event| event.1 == kind);
        matching.map(|event| event.0).collect()
    }

    /// The amplitude of a MIDI note between two times in seconds.
    pub fn amplitude(&self, midi: u8, from: f64, to: f64) -> f64 {
        Spectrum::of(during(&self.samples, from, to)).amplitude(hertz(midi.into()))
    }
}
