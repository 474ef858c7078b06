//! Tuplets and broken rhythm, which scale the chords around them.

use super::{Outcome, Parser};
use crate::codes;
use crate::limits::within;
use crate::{Element, Fraction, Meter, Span, Tuplet, VoiceId};
use alloc::vec::Vec;

/// The most `>` signs in a row that mean anything.
const MOST_SIGNS: usize = 8;

#[derive(Default)]
pub(super) struct Rhythm {
    /// Each open tuplet's ratio, and how many members it still lacks.
    tuplets: Vec<(Fraction, u32)>,
    /// What a `>` or `<` leaves for the chord after it.
    broken: Option<Fraction>,
}

impl Rhythm {
    /// Multiplies `scale` by all that applies to the next chord, and counts that chord.
    pub fn scale_next(&mut self, mut scale: Fraction) -> Fraction {
        self.tuplets.retain_mut(|(ratio, members)| {
            scale *= *ratio;
            *members -= 1;
            *members > 0
        });
        self.broken.take().map_or(scale, |broken| scale * broken)
    }
}

impl Parser<'_> {
    pub(super) fn tuplet(
        &mut self,
        voice: VoiceId,
        notes: u32,
        in_time_of: Option<u32>,
        members: Option<u32>,
        span: Span,
    ) -> Outcome {
        let state = &mut self.voices[voice.0];
        let in_time_of = in_time_of.unwrap_or(match notes {
            2 | 4 | 8 => 3,
            3 | 6 => 2,
            _ => 2 + u32::from(state.staff.meter.is_some_and(Meter::is_compound)),
        });
        let members = members.unwrap_or(notes);
        if [notes, in_time_of, members].contains(&0) {
            self.report.warn(
                codes::BAD_TUPLET,
                "a tuplet cannot hold a zero, so it is skipped",
                span,
                "write `(3` or `(3:2:4`",
            );
            return Ok(());
        }
        if self.group.in_graces() {
            return Ok(());
        }
        state
            .rhythm
            .tuplets
            .push((Fraction::new(in_time_of.into(), notes.into()), members));
        within(
            state.rhythm.tuplets.len(),
            self.limits.nesting,
            "nested tuplets",
            span,
        )?;
        self.push(
            Element::Tuplet(Tuplet {
                notes,
                in_time_of,
                members,
            }),
            span,
        )
    }

    pub(super) fn broken_rhythm(
        &mut self,
        voice: VoiceId,
        signs: usize,
        long_first: bool,
        span: Span,
    ) {
        if self.group.in_graces() {
            return;
        }
        let state = &mut self.voices[voice.0];
        let is_usable =
            signs <= MOST_SIGNS && state.rhythm.broken.is_none() && !self.group.in_chord();
        let Some(last) = state.last_chord().filter(|_| is_usable) else {
            return self.skip_debris(span);
        };
        let pair = Fraction::from(2);
        let long = match state.staff.broken_share {
            Some(share) if signs == 1 => pair * share,
            _ => pair - Fraction::new(1, 1 << signs),
        };
        let first = if long_first { long } else { pair - long };
        self.builder.scale_chord(last, first);
        state.rhythm.broken = Some(pair - first);
    }
}
