//! The notes of the tune that is being fitted: when each sounds, and which are behind a block's cycles.

use std::collections::BTreeMap;
use std::ops::{Index, Range};

use fife_abc::Fraction;
use fife_player::{Articulation, Pitch};

use super::edit::{Edit, Loss, Variant};
use super::sounds::Sounds;
use crate::arrange::{self, Arrangement, InstrumentId, RankedNote};
use crate::cost::Block;
use crate::perform::{PlayedBar, PlayedNote, Quarters};
use crate::tempo_curve::TempoCurve;

/// A note is released on a grid of at least this many steps in a quarter note.
const MIN_STEPS_PER_QUARTER: i64 = 24;
/// A note that is released this much early is heard as detached, and not as shorter.
const MAX_TRIM_SECONDS: f64 = 0.08;
/// A shorter remnant of a note would sound like a click.
pub(super) const MIN_NOTE_SECONDS: f64 = 0.05;
/// How much longer than its `release` a note may keep its voice. Envelope steps round it up.
const RELEASE_ROUNDING: f64 = 1.15;
/// A release starts with the envelope's next step, which is at most this far off.
const RELEASE_DELAY_SECONDS: f64 = 0.006;
/// A note starts within a sample of its exact time.
const START_TOLERANCE_SECONDS: f64 = 0.0005;
/// The most notes of one pitch and voice that are taken to sound together.
const MAX_OVERLAPS: usize = 8;
/// The most passes of a loop that a tail is traced back through.
const MAX_RINGING_PASSES: usize = 64;

/// The original tune. A note is known by its index, which is also that of its [`Edit`].
pub(super) struct Notes<'a> {
    pub arrangement: &'a Arrangement,
    pub sounds: Sounds,
    ranked: Vec<RankedNote>,
    /// The notes of each voice and pitch, in order of start.
    by_pitch: BTreeMap<(usize, Pitch), Vec<usize>>,
    tempos: TempoCurve,
    /// A multiple of the tune's ticks in a quarter note, so that its tick gets no finer than it must.
    steps_per_quarter: i64,
}

/// A note that sounds in a block.
#[derive(Clone, Copy)]
pub(super) struct Sounding {
    pub note: usize,
    /// Its part of the block's cycles a sample.
    pub cycles: f64,
    /// The start of the block, in the note's own time. Where a tail rings across the seam of a loop,
    /// that is later than the block's written time.
    pub block_start: f64,
}

impl Index<usize> for Notes<'_> {
    type Output = RankedNote;

    fn index(&self, note: usize) -> &RankedNote {
        &self.ranked[note]
    }
}

impl<'a> Notes<'a> {
    pub fn new(arrangement: &'a Arrangement, ticks_per_quarter: u32) -> Self {
        let ranked = arrange::ranked_notes(arrangement);
        let mut by_pitch: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, note) in ranked.iter().enumerate() {
            for played in &arrangement.performance.voices[note.voice].notes[note.notes.clone()] {
                let alike = by_pitch.entry((note.voice, played.pitch)).or_default();
                alike.push(index);
            }
        }
        let mut steps_per_quarter = i64::from(ticks_per_quarter.max(1));
        while steps_per_quarter < MIN_STEPS_PER_QUARTER {
            steps_per_quarter *= 2;
        }
        Self {
            arrangement,
            sounds: Sounds::new(arrangement),
            ranked,
            by_pitch,
            tempos: arrangement.performance.tempo_curve(),
            steps_per_quarter,
        }
    }

    pub fn len(&self) -> usize {
        self.ranked.len()
    }

    /// One note, or those of an arpeggiated chord.
    pub fn played(&self, note: usize) -> &'a [PlayedNote] {
        let RankedNote { voice, notes, .. } = &self.ranked[note];
        &self.arrangement.performance.voices[*voice].notes[notes.clone()]
    }

    /// The note's instrument, or its drum. None if the kit lacks that.
    pub fn instrument(&self, note: usize) -> Option<InstrumentId> {
        self.arrangement.instrument_id(&self.played(note)[0])
    }

    /// The bar that `note` starts in.
    pub fn bar(&self, note: usize) -> &'a PlayedBar {
        let (bars, start) = (
            &self.arrangement.performance.bars,
            self.played(note)[0].start,
        );
        &bars[bars.partition_point(|bar| bar.at <= start).max(1) - 1]
    }

    pub fn bar_at(&self, seconds: f64) -> &'a PlayedBar {
        let (bars, position) = (
            &self.arrangement.performance.bars,
            self.tempos.position(seconds),
        );
        &bars[bars
            .partition_point(|bar| bar.at.to_f64() <= position)
            .max(1)
            - 1]
    }

    /// The notes of one line and one bar that are played on the instrument of `note`, which is among them.
    pub fn companions(&self, note: usize) -> impl Iterator<Item = usize> {
        let is_near = move |&other: &usize| {
            self[other].voice == self[note].voice && self.bar(other).at == self.bar(note).at
        };
        let earlier = (0..note).rev().take_while(is_near);
        (earlier.chain((note..self.len()).take_while(is_near))).filter(move |&other| {
            self.instrument(other) == self.instrument(note)
                && self[other].is_melody == self[note].is_melody
        })
    }

    /// The note's own `length` in seconds, if its instrument ignores the written one.
    pub fn fixed_seconds(&self, note: usize, variant: Variant) -> Option<f64> {
        let envelope = self.sounds.envelope(self.instrument(note)?, variant);
        (envelope.length_ms > 0.0).then_some(envelope.length_ms / 1000.0)
    }

    /// When the note is released.
    pub fn released(&self, note: usize, edit: &Edit) -> f64 {
        if let Some(seconds) = self.fixed_seconds(note, edit.variant) {
            return self[note].start + seconds;
        }
        let played = self.played(note);
        let longest = played.iter().map(|played| played.length).max();
        let length = edit.length.or(longest).unwrap_or_default();
        self.tempos.seconds((played[0].start + length).to_f64())
    }

    /// The earliest release that leaves the note its body. None if it is slurred to the next note,
    /// which takes over its voice more cheaply than it would start one.
    pub fn earliest_trim(&self, note: usize) -> Option<f64> {
        let RankedNote {
            start, body_end, ..
        } = self[note];
        let earliest = (body_end - MAX_TRIM_SECONDS).max(start.midpoint(body_end));
        let articulation = self.played(note)[0].articulation;
        (!matches!(articulation, Articulation::SlurBegin | Articulation::Slur))
            .then_some(earliest.max(start + MIN_NOTE_SECONDS))
    }

    /// Whether `edit` leaves the note its body.
    pub fn may_trim(&self, note: usize, edit: &Edit) -> bool {
        let written = self.released(note, &Edit::default());
        (self.earliest_trim(note))
            .is_some_and(|earliest| self.released(note, edit) >= earliest.min(written))
    }

    /// The longest that the note sounds after it is released.
    pub fn tail_seconds(&self, note: usize, variant: Variant) -> f64 {
        let release_ms =
            (self.instrument(note)).map_or(0.0, |id| self.sounds.envelope(id, variant).release_ms);
        RELEASE_DELAY_SECONDS + RELEASE_ROUNDING * release_ms / 1000.0
    }

    /// Whether the note is sure to have ended at `seconds`.
    pub fn is_silent_by(&self, note: usize, edit: &Edit, seconds: f64) -> bool {
        edit.loss == Loss::Dropped
            || self.released(note, edit) + self.tail_seconds(note, edit.variant) <= seconds
    }

    /// The greatest length with which the note is released by `seconds`. None if none is left.
    pub fn length_until(&self, note: usize, seconds: f64) -> Option<Quarters> {
        let steps = (self.tempos.position(seconds) * self.steps_per_quarter as f64).floor();
        let end = Fraction::new(steps as i64, self.steps_per_quarter);
        Some(end - self.played(note)[0].start).filter(|&length| length > Quarters::ZERO)
    }

    /// The notes behind the shares of a block, which is played `elapsed` seconds after the start.
    /// `voices` gives the voice of each stream.
    pub fn sounding(
        &self,
        block: &Block,
        elapsed: f64,
        voices: &[usize],
        edits: &[Edit],
    ) -> Vec<Sounding> {
        let mut all: Vec<Sounding> = Vec::new();
        for share in &block.shares {
            let voice = voices.get(usize::from(share.stream));
            let Some(alike) = voice.and_then(|&voice| self.by_pitch.get(&(voice, share.pitch)))
            else {
                continue;
            };
            let found = self.sounding_among(alike, &block.seconds, elapsed, edits);
            // The count does not tell overlapping notes of one pitch apart.
            let cycles = share.cycles / found.len() as f64;
            for (note, block_start) in found {
                match all.iter_mut().find(|known| known.note == note) {
                    Some(known) => known.cycles += cycles,
                    None => all.push(Sounding {
                        note,
                        cycles,
                        block_start,
                    }),
                }
            }
        }
        all
    }

    /// Those of `alike` that may sound during `seconds`, each with its [`Sounding::block_start`].
    /// One of them is known to, so if none should, it is the last that has started.
    fn sounding_among(
        &self,
        alike: &[usize],
        seconds: &Range<f64>,
        elapsed: f64,
        edits: &[Edit],
    ) -> Vec<(usize, f64)> {
        let looped = self.arrangement.performance.loop_range.as_ref();
        let [loop_start, loop_end] = looped.map_or([0.0; 2], |looped| {
            [looped.start, looped.end].map(|at| self.tempos.seconds(at.to_f64()))
        });
        let pass = loop_end - loop_start;
        let earlier_passes = if pass > 0.0 {
            ((elapsed - seconds.start) / pass).round() as usize
        } else {
            0
        };
        let (mut found, mut last_started) = (Vec::new(), None);
        for passes_ago in 0..=earlier_passes.min(MAX_RINGING_PASSES) {
            let shift = passes_ago as f64 * pass;
            let block_start = seconds.start + shift;
            let mut latest_start = seconds.end + shift + START_TOLERANCE_SECONDS;
            if passes_ago > 0 {
                latest_start = latest_start.min(loop_end);
            }
            let started = &alike[..alike.partition_point(|&note| self[note].start < latest_start)];
            let recent = started.iter().rev().take(MAX_OVERLAPS);
            for &note in recent.filter(|&&note| edits[note].loss != Loss::Dropped) {
                last_started.get_or_insert((note, block_start));
                if !self.is_silent_by(note, &edits[note], block_start) {
                    found.push((note, block_start));
                }
            }
        }
        // A block that holds the seam also holds the first notes of the next pass.
        if pass > 0.0 && seconds.start < loop_end && loop_end < seconds.end {
            let first = alike.partition_point(|&note| self[note].start < loop_start);
            let next = (alike[first..].iter())
                .take_while(|&&note| self[note].start < seconds.end - pass)
                .filter(|&&note| edits[note].loss != Loss::Dropped);
            found.extend(next.map(|&note| (note, seconds.start - pass)));
        }
        if found.is_empty() {
            found.extend(last_started);
        }
        found
    }
}
