//! A track as a table with one row for each tick.

use fife_player::{Entry, EventKind, MusicTrack, Note, Player};
use fife_tests::calls::RATE;

/// Places are in the unit of `Beats::fine`.
const QUARTER: u32 = 4_096;

/// The amplitude of a note, as a share of full volume.
pub fn gain(note: &Note) -> f64 {
    let volume = f64::from(note.volume) / 127.0;
    volume * volume
}

#[derive(Clone, Default)]
pub struct Row {
    /// The markers and notes, and then any bar and beat.
    pub events: Vec<EventKind<'static>>,
    pub bpm: u32,
    pub is_beat: bool,
    pub is_bar: bool,
}

#[derive(Default)]
pub struct Score {
    rows: Vec<Row>,
    /// The length of a tick.
    pub tick: u32,
    pub length: u32,
    /// The `layer_level` of a note at full volume, which the compiler fits to each track.
    pub full_level: f64,
    pub loop_start: u32,
    pub loop_end: Option<u32>,
    /// Each note, with its start.
    notes: Vec<(u32, Note)>,
    markers: Vec<(String, u32)>,
}

impl Score {
    pub fn of(track: &MusicTrack<'static>) -> Self {
        assert_eq!(QUARTER % track.ticks_per_quarter(), 0);
        let tick = QUARTER / track.ticks_per_quarter();
        let mut score = Self {
            tick,
            length: track.length().0 * tick,
            loop_end: track.loop_end().map(|end| end.0 * tick),
            ..Self::default()
        };
        let (mut bpm, mut bars) = (0, 0);
        let (mut beat_length, mut bar_length, mut in_bar) = (0, 0, 0);
        for index in 0..=track.length().0 {
            let (place, mut events) = (index * tick, Vec::new());
            for (_, entry) in track.score().filter(|(at, _)| at.0 == index) {
                match entry {
                    Entry::Tempo(tempo) => bpm = tempo.numerator() / tempo.denominator(),
                    Entry::Meter(meter) => {
                        beat_length = meter.beat.0;
                        bar_length = meter.beats * beat_length;
                        in_bar = meter.elapsed.0;
                    }
                    Entry::LoopStart => score.loop_start = place,
                    Entry::Note(note) => {
                        score.notes.push((place, note));
                        events.push(EventKind::NoteStart(note));
                    }
                    Entry::Part(label) => {
                        score.markers.push((label.into(), place));
                        events.push(EventKind::Part(label));
                    }
                    Entry::Cue(name) => {
                        score.markers.push((name.into(), place));
                        events.push(EventKind::Cue(name));
                    }
                    other => panic!("the model does not know {other:?}"),
                }
            }
            in_bar %= bar_length;
            let is_beat = in_bar % beat_length == 0 && place < score.length;
            let is_bar = is_beat && in_bar == 0;
            if is_bar {
                bars += 1;
                events.push(EventKind::Bar(bars));
            }
            if is_beat {
                events.push(EventKind::Beat(in_bar / beat_length + 1));
            }
            in_bar += 1;
            score.rows.push(Row {
                events,
                bpm,
                is_beat,
                is_bar,
            });
        }
        score.full_level = score.measure_full_level(track);
        score
    }

    /// Plays the opening notes on a fresh player.
    fn measure_full_level(&self, track: &MusicTrack<'static>) -> f64 {
        let mut player: Player = Player::new(RATE);
        player.play(*track);
        player.render(&mut [0; 100]);
        let opening = self.held(1, 1).into_iter();
        let gains = opening
            .filter(|(_, note)| note.stream == 0)
            .map(|(_, note)| gain(&note));
        f64::from(player.layer_level(0).fine()) / gains.sum::<f64>()
    }

    /// The row of the tick that `place` is in.
    pub fn row(&self, place: u32) -> &Row {
        &self.rows[(place / self.tick) as usize]
    }

    pub fn marker(&self, name: &str) -> Option<u32> {
        let marker = self.markers.iter().find(|(marker, _)| marker == name);
        marker.map(|&(_, place)| place)
    }

    /// The notes that start before `place` and end at `until` or later, each with its end.
    pub fn held(&self, place: u32, until: u32) -> Vec<(u32, Note)> {
        let started = self.notes.iter().filter(|(start, _)| *start < place);
        let ends = started.map(|&(start, note)| (start + note.length.0 * self.tick, note));
        ends.filter(|(end, _)| *end >= until).collect()
    }

    /// How far one sample moves on from `place`, at a speed in percent.
    pub fn stride(&self, place: u32, speed: u32) -> u32 {
        self.row(place).bpm * QUARTER * speed / (100 * 60 * RATE)
    }

    /// The place after so many samples at the written tempo. It may be just past the end.
    pub fn place_after(&self, samples: u32) -> u32 {
        (0..samples).fold(0, |place, _| {
            place + self.stride(place.min(self.length), 100)
        })
    }
}
