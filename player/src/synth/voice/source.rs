//! What makes a voice's wave: oscillators with a filter, or a wavetable.

use super::filter::Filter;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::feature_field;
use crate::synth::oscillator::{OscillatorSet, WavetableOscillator};

/// A note never has both, so they share their RAM.
#[cfg_attr(feature = "wavetable", repr(u32))] // A tag of its own comes first, within a short load's reach.
pub(super) enum Source<'a> {
    Oscillators(OscillatorSet<'a>, feature_field!(FILTER, Filter)),
    #[cfg(feature = "wavetable")]
    Wavetable(WavetableOscillator<'a>),
}

impl Default for Source<'_> {
    #[inline(always)]
    fn default() -> Self {
        // An idle voice's source does not matter, and this one is all zeros.
        #[cfg(feature = "wavetable")]
        return Self::Wavetable(WavetableOscillator::new());
        #[cfg(not(feature = "wavetable"))]
        Self::Oscillators(OscillatorSet::default(), Default::default())
    }
}

/// A borrowed [`Source`]. It has both variants in every build, so code that matches on it needs no `cfg`.
pub(super) enum SourceMut<'s, 'a> {
    Oscillators(&'s mut OscillatorSet<'a>, Option<&'s mut Filter>),
    #[cfg_attr(not(feature = "wavetable"), expect(dead_code))]
    Wavetable(&'s mut WavetableOscillator<'a>),
}

impl<'a> Source<'a> {
    #[inline(never)]
    pub fn reset_to_oscillators(&mut self) {
        *self = Self::Oscillators(OscillatorSet::default(), Default::default());
    }

    /// Becomes a silent wavetable oscillator, in a build that has them.
    #[inline(always)]
    pub fn reset_to_wavetable(&mut self) {
        #[cfg(feature = "wavetable")]
        {
            *self = Self::Wavetable(WavetableOscillator::new());
        }
    }

    #[inline(always)]
    pub fn get_mut(&mut self) -> SourceMut<'_, 'a> {
        match self {
            Self::Oscillators(oscillators, filter) => {
                SourceMut::Oscillators(oscillators, filter.get_mut())
            }
            #[cfg(feature = "wavetable")]
            Self::Wavetable(wavetable) => SourceMut::Wavetable(wavetable),
        }
    }

    /// The oscillators, unless it is a wavetable.
    #[inline(always)]
    pub fn oscillators(&self) -> Option<&OscillatorSet<'a>> {
        match self {
            Self::Oscillators(oscillators, _) => Some(oscillators),
            #[cfg(feature = "wavetable")]
            Self::Wavetable(_) => None,
        }
    }

    #[inline(always)]
    pub fn is_wavetable(&self) -> bool {
        self.oscillators().is_none()
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        match self.get_mut() {
            SourceMut::Oscillators(oscillators, _) => oscillators.visit_borrows(visitor, usage),
            SourceMut::Wavetable(wavetable) => wavetable.visit_borrows(visitor, usage),
        }
    }
}
