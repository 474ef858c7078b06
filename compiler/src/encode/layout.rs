//! Rewrites a stream's tokens in ways that play the same, and differ in size.
//!
//! In notation a few templates cover most notes. In a MIDI file each note may have its own delta,
//! gate and level, and a note whose template is not listed takes five to seven bytes. Taking the
//! level or the delta out of the template leaves fewer templates, but adds an operation. Which is
//! best depends on how the track was made, so the encoder tries each [`Layout`].

use fife_player::Ticks;
use fife_player::format::op::{DEFAULT_DYNAMIC, NoteTemplate};
use foldhash::HashMap;

use super::tokens::Token;
use crate::perform::Timing;

/// How often a template must occur to be worth a place in the codebook.
const MIN_TEMPLATE_USES: usize = 4;
/// The same, if the alternative is a rest after a template that many more notes share.
const MIN_USES_WITH_DELTA: usize = 8;

/// Where a note's level is stored.
#[derive(Clone, Copy, Debug)]
pub(super) enum Layout {
    /// As performed. In a MIDI file, each change of velocity then sets the dynamic.
    Dynamics,
    /// In the accent of the template. That suits a pattern of few velocities, and notes that are
    /// written in full anyway.
    Accents,
    /// In the dynamic if the note's delta and gate are common, and otherwise in the accent.
    Mixed,
}

impl Layout {
    /// The layouts that are worth trying.
    pub fn candidates(timing: Timing) -> &'static [Self] {
        match timing {
            Timing::Written => &[Self::Dynamics],
            Timing::Recorded => &[Self::Dynamics, Self::Accents, Self::Mixed],
        }
    }

    pub fn apply(self, tokens: Vec<Token>) -> Vec<Token> {
        match self {
            Self::Dynamics => split_rare_silences(tokens),
            Self::Accents => split_rare_deltas(move_levels_to_accents(tokens, |_| true)),
            Self::Mixed => {
                let uses = count_templates(&tokens, Some);
                let is_rare = |template: &NoteTemplate| uses[template] < MIN_TEMPLATE_USES;
                split_rare_deltas(move_levels_to_accents(tokens, is_rare))
            }
        }
    }
}

/// Splits each rare note with a silence after it into a note and a rest. Those two probably share
/// their templates with other notes, and so get short codes.
fn split_rare_silences(tokens: Vec<Token>) -> Vec<Token> {
    let has_silence = |template: &NoteTemplate| template.delta > template.gate;
    let uses = count_templates(&tokens, |template| Some(template).filter(has_silence));
    if uses.values().all(|&count| count >= MIN_TEMPLATE_USES) {
        return tokens;
    }
    shorten_deltas(tokens, |template| {
        (has_silence(template) && uses[template] < MIN_TEMPLATE_USES).then_some(template.gate)
    })
}

/// Turns the whole delta of each rare note into a rest, if the note is common without it. That suits
/// notes of equal length that were played by hand.
fn split_rare_deltas(tokens: Vec<Token>) -> Vec<Token> {
    let uses = count_templates(&tokens, Some);
    let uses_without_delta = count_templates(&tokens, |template| Some(without_delta(template)));
    shorten_deltas(tokens, |template| {
        let is_common = uses_without_delta[&without_delta(*template)] >= MIN_USES_WITH_DELTA;
        (is_common && uses[template] < MIN_USES_WITH_DELTA).then_some(Ticks(0))
    })
}

fn without_delta(template: NoteTemplate) -> NoteTemplate {
    NoteTemplate {
        delta: Ticks(0),
        ..template
    }
}

/// Counts the notes by what `class` makes of their templates. It leaves out those that get `None`.
fn count_templates(
    tokens: &[Token],
    class: impl Fn(NoteTemplate) -> Option<NoteTemplate>,
) -> HashMap<NoteTemplate, usize> {
    let mut uses = HashMap::default();
    let classes = tokens.iter().filter_map(|token| match token {
        Token::Note { template, .. } => class(*template),
        _ => None,
    });
    // An accompaniment has long runs of one template, and each run takes one look-up.
    let mut classes = classes.peekable();
    while let Some(class) = classes.next() {
        let more = std::iter::from_fn(|| classes.next_if_eq(&class)).count();
        // Most templates are known, and `get_mut` is much quicker for them than `entry`.
        match uses.get_mut(&class) {
            Some(count) => *count += 1 + more,
            None => _ = uses.insert(class, 1 + more),
        }
    }
    uses
}

/// Gives each note the delta that `max_delta` returns, if that is shorter, and adds a rest for the
/// difference.
fn shorten_deltas(
    tokens: Vec<Token>,
    max_delta: impl Fn(&NoteTemplate) -> Option<Ticks>,
) -> Vec<Token> {
    let mut split = Vec::with_capacity(tokens.len() * 5 / 4);
    for token in tokens {
        if let Token::Note { key, template } = token
            && let Some(delta) = max_delta(&template).filter(|&delta| delta < template.delta)
        {
            let rest = Token::Rest(Ticks(template.delta.0 - delta.0));
            let template = NoteTemplate { delta, ..template };
            split.extend([Token::Note { key, template }, rest]);
        } else {
            split.push(token);
        }
    }
    split
}

/// Leaves the dynamic as it is before each note that `takes_accent`, and puts the difference into
/// the note's accent.
fn move_levels_to_accents(
    tokens: Vec<Token>,
    takes_accent: impl Fn(&NoteTemplate) -> bool,
) -> Vec<Token> {
    let mut moved = Vec::with_capacity(tokens.len());
    let mut performed = DEFAULT_DYNAMIC;
    // The player's dynamic here, or `None` where that depends on the pass through the loop.
    let mut stored = Some(DEFAULT_DYNAMIC);
    for token in tokens {
        match token {
            Token::Dynamic(dynamic) => performed = dynamic,
            Token::LoopStart => {
                stored.take_if(|stored| *stored != DEFAULT_DYNAMIC);
                moved.push(token);
            }
            Token::Note { key, mut template } => {
                let dynamic = stored.filter(|_| takes_accent(&template));
                let dynamic = dynamic.unwrap_or(performed);
                if stored.replace(dynamic) != Some(dynamic) {
                    moved.push(Token::Dynamic(dynamic));
                }
                let level = performed.wrapping_add_signed(template.accent);
                template.accent = level.wrapping_sub(dynamic) as i8;
                moved.push(Token::Note { key, template });
            }
            _ => moved.push(token),
        }
    }
    moved
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(delta: u32, gate: u32, accent: i8) -> Token {
        let template = NoteTemplate {
            delta: Ticks(delta),
            gate: Ticks(gate),
            accent,
            ..NoteTemplate::default()
        };
        Token::Note { key: 60, template }
    }

    #[test]
    fn accents_reach_every_level_from_the_default_dynamic() {
        let tokens = vec![
            Token::Dynamic(0),
            note(1, 1, 0),
            Token::Dynamic(120),
            note(1, 1, 7),
        ];
        assert_eq!(
            Layout::Accents.apply(tokens),
            [note(1, 1, -90), note(1, 1, 37)]
        );
    }

    #[test]
    fn the_first_note_of_a_loop_does_not_rely_on_a_dynamic_from_before_it() {
        let intro = [vec![Token::Dynamic(50)], vec![note(1, 1, 0); 4]].concat();
        let play = |more: &[Token]| Layout::Mixed.apply([&intro, more].concat()).split_off(5);
        assert_eq!(play(&[Token::Dynamic(60), note(7, 5, 0)]), [note(7, 5, 10)]);
        let looped = [Token::LoopStart, Token::Dynamic(60), note(7, 5, 0)];
        assert_eq!(play(&looped), looped);
    }

    #[test]
    fn notes_of_one_length_at_uneven_times_share_a_template() {
        let tokens = (20..30).map(|delta| note(delta, 5, 0)).collect();
        let split = (20..30).flat_map(|delta| [note(0, 5, 0), Token::Rest(Ticks(delta))]);
        assert_eq!(Layout::Accents.apply(tokens), split.collect::<Vec<_>>());
    }
}
