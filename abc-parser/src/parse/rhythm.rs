//! Tuplets and broken rhythm, which scale the chords around them.

use super::parser::{ParseResult, Parser};
use super::state::OpenTuplet;
use crate::codes;
use crate::model::{Element, Fraction, Meter, Span, Tuplet, VoiceId, check_limit};

/// The longest run of `>` or `<` that is read as broken rhythm.
const MAX_BROKEN_RHYTHM_SIGNS: usize = 8;

impl Parser<'_> {
    /// Starts the tuplet `(notes:in_time_of:members`, with ABC's defaults for missing numbers. A
    /// tuplet among grace notes is ignored.
    pub(super) fn start_tuplet(
        &mut self,
        voice: VoiceId,
        notes: u32,
        in_time_of: Option<u32>,
        members: Option<u32>,
        span: Span,
    ) -> ParseResult {
        let state = &mut self.voices[voice.0];
        let in_time_of = in_time_of.unwrap_or(match notes {
            2 | 4 | 8 => 3,
            3 | 6 => 2,
            _ => 2 + u32::from(state.staff.meter.is_some_and(Meter::is_compound)),
        });
        let members = members.unwrap_or(notes);
        if [notes, in_time_of, members].contains(&0) {
            self.warnings.warn(
                codes::BAD_TUPLET,
                "a tuplet cannot hold a zero, so it is skipped",
                span,
                "write `(3` or `(3:2:4`",
            );
            return Ok(());
        }
        if self.chord.in_graces() {
            return Ok(());
        }
        state.rhythm.tuplets.push(OpenTuplet {
            ratio: Fraction::new(in_time_of.into(), notes.into()),
            members_left: members,
        });
        check_limit(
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

    /// Applies a run of `>` (`long_first`) or `<`: scales the chord before it, and stores the
    /// factor for the chord after it.
    pub(super) fn apply_broken_rhythm(
        &mut self,
        voice: VoiceId,
        signs: usize,
        long_first: bool,
        span: Span,
    ) {
        if self.chord.in_graces() {
            return;
        }
        let state = &mut self.voices[voice.0];
        let is_usable = signs <= MAX_BROKEN_RHYTHM_SIGNS
            && state.rhythm.broken.is_none()
            && !self.chord.in_brackets();
        let Some(last) = state.last_chord().filter(|_| is_usable) else {
            return self.warn_stray(span);
        };
        // The two factors add up to 2. Each sign halves the short one: 1/2 for `>`, 1/4 for `>>`.
        let pair = Fraction::from(2);
        let long = match state.staff.broken_rhythm_share {
            Some(share) if signs == 1 => pair * share,
            _ => pair - Fraction::new(1, 1 << signs),
        };
        let first = if long_first { long } else { pair - long };
        self.builder.scale_chord(last, first);
        state.rhythm.broken = Some(pair - first);
    }
}
