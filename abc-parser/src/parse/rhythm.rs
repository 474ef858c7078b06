//! Tuplets and broken rhythm, which scale the chords around them.

use super::parser::{Outcome, Parser};
use crate::codes;
use crate::model::{Element, Fraction, Meter, Span, Tuplet, VoiceId, within};

/// The most `>` signs in a row that mean anything.
const MOST_SIGNS: usize = 8;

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
