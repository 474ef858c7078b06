//! The oscillators of one voice, which share a pitch and an amplitude.

use super::accumulator::PcmAccumulator;
use super::edge::EdgeOscillator;
use super::pcm::PcmOscillator;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, feature_field};
use crate::format::instrument::{EdgeWave, MAX_EDGE_OSCILLATORS, Param, Patch};
use crate::synth::buffer::DeltaBuffer;
use crate::synth::rate::RateConstants;
use crate::work::{self, Work};

/// The most edge oscillators in a voice of this build.
const MAX_EDGES: usize = if config::MIX { MAX_EDGE_OSCILLATORS } else { 1 };

/// A patch's main wave, of either kind, and the edge waves that `Param::Mix` adds to it.
#[derive(Default)]
#[repr(C)]
pub struct OscillatorSet<'a> {
    /// The number of edge oscillators in use. A build without this field always uses one.
    count: feature_field!(MODULATION, u8),
    edges: [EdgeOscillator; MAX_EDGES],
    pub pcm: feature_field!(PCM_OSCILLATORS, PcmOscillator<'a>),
}

impl<'a> OscillatorSet<'a> {
    /// Starts the patch's oscillators at zero amplitude. `table` holds the recorded samples.
    #[inline(never)]
    pub fn start(&mut self, patch: &Patch, table: &'a [u8], pitch: i32, rate: &RateConstants) {
        let (mut wave, mut mix) = (patch.get(Param::Wave), patch.get(Param::Mix));
        let (mut count, duty) = (0, patch.get(Param::Duty) as u8 ^ 128);
        let mut needs_edge = true;
        if let Some(oscillator) = self.pcm.get_mut() {
            oscillator.start(patch, table, rate);
            needs_edge = !oscillator.is_used();
        }
        // The main wave comes first, if it is an edge wave. Each nibble of `mix` then adds one.
        for edge in &mut self.edges {
            if !core::mem::take(&mut needs_edge) {
                let Some(next) = (mix & 15).checked_sub(1) else {
                    break;
                };
                wave = next;
                mix >>= 4;
            }
            edge.start(EdgeWave::from_code(wave), duty, pitch, rate);
            count += 1;
        }
        work::count_loop(Work::OscillatorsStart, Work::EdgeStart, count.into());
        self.count.set(count);
    }

    /// How many edge oscillators are in use.
    #[inline(always)]
    pub fn edge_count(&self) -> usize {
        self.count.or(1).into()
    }

    /// The edge oscillators in use.
    #[inline(always)]
    pub fn edges(&mut self) -> impl Iterator<Item = &mut EdgeOscillator> {
        self.edges
            .get_mut(..self.count.or(1).into())
            .unwrap_or_default()
            .iter_mut()
    }

    /// Changes the pitch at sample `now`. Returns false if it is too high for the sample rate.
    ///
    /// The mixed waves are detuned by +1, -1 and +2 times `Param::Detune`, and then by -2.
    #[inline(never)]
    pub fn retune(&mut self, now: u32, pitch: i32, patch: &Patch, rate: &RateConstants) -> bool {
        let (mut offset, mut is_audible) = (0, true);
        let detune = i32::from(patch.get(Param::Detune));
        if let Some(oscillator) = self.pcm.get_mut().filter(|pcm| pcm.is_used()) {
            is_audible = oscillator.tune(pitch, patch, rate);
            offset = detune;
        }
        for edge in self.edges() {
            edge.retune(now, pitch + offset, rate);
            is_audible &= !edge.is_inaudible();
            offset = if offset > 0 { -offset } else { detune - offset };
        }
        is_audible
    }

    /// Whether the first edge oscillator is too high for the sample rate.
    #[inline(always)]
    pub fn is_inaudible(&self) -> bool {
        self.edges.first().is_some_and(EdgeOscillator::is_inaudible)
    }

    /// Whether the set is exactly one edge oscillator.
    pub fn is_single_edge(&self) -> bool {
        self.count.or(1) == 1 && self.pcm.get().is_none_or(|pcm| !pcm.is_used())
    }

    pub fn has_pcm(&self) -> bool {
        self.pcm.get().is_some_and(PcmOscillator::is_used)
    }

    /// Whether the set has a recorded sample with no loop.
    pub fn plays_once(&self) -> bool {
        self.pcm.get().is_some_and(PcmOscillator::plays_once)
    }

    /// Whether the set is only a recorded sample, and that has played to its end.
    #[inline(always)]
    pub fn is_finished(&self) -> bool {
        self.pcm.get().is_some_and(PcmOscillator::is_finished) && self.count.or(1) == 0
    }

    /// The total slope that the edge oscillators have on the bus.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn slope(&mut self) -> i32 {
        self.edges()
            .fold(0, |sum, edge| sum.wrapping_add(edge.slope()))
    }

    /// Renders the samples `from..to` of the block.
    #[inline(always)]
    pub fn render(
        &mut self,
        from: u32,
        to: u32,
        deltas: &mut DeltaBuffer,
        pcm: Option<&mut PcmAccumulator>,
    ) {
        work::count_loop(Work::OscillatorsRun, Work::EdgeRun, self.edge_count());
        self.edges().for_each(|edge| edge.render(to, deltas));
        if let (Some(oscillator), Some(pcm)) = (self.pcm.get_mut(), pcm)
            && oscillator.is_used()
        {
            oscillator.render(from, to, pcm);
        }
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            count: _,
            edges: _,
            pcm,
        } = self;
        if let Some(pcm) = pcm.get_mut() {
            pcm.visit_borrows(visitor, usage);
        }
    }
}
