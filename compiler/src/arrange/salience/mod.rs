//! Ranks the music of a MIDI file by how much a listener would miss it.
//!
//! Notation has its melody in the first voice. A MIDI file has it in any track, hands it from one
//! to another, and thickens its sound with copies of tracks. So the roles are estimated from the
//! notes, afresh in each *passage*: a group of bars that lasts a few seconds.
//!
//! The input is an [`Arrangement`] whose automation is on its notes. The output is a [`Ranking`], in
//! which each note is in one [`Event`], and each event in one [`Phrase`]. Read [`rank`] first.
//!
//! | File | Job |
//! | --- | --- |
//! | `event.rs` | a note's time in seconds, its level, and how long it is heard |
//! | `lines.rs` | splits a voice into its top, bottom and inner lines |
//! | `phrase.rs` | cuts the lines into phrases |
//! | `scores.rs` | how prominent a phrase is, and how like a melody or a bass |
//! | `roles.rs` | gives each phrase of a passage its rank |
//! | `echoes.rs`, `doublings.rs` | find the notes that copy others |

mod doublings;
mod echoes;
mod event;
mod lines;
mod phrase;
mod roles;
mod scores;

pub(super) use event::{Event, Line};
pub(super) use phrase::{Phrase, Rank};

use super::arrangement::Arrangement;

pub(super) struct Ranking {
    /// In order of voice, and then of start.
    pub events: Vec<Event>,
    /// The most important first.
    pub phrases: Vec<Phrase>,
}

pub(super) fn rank(arrangement: &Arrangement) -> Ranking {
    let passages = event::passages(&arrangement.performance);
    let mut events = event::list(arrangement, &passages);
    for voice in events.chunk_by_mut(|one, next| one.voice == next.voice) {
        lines::assign(voice);
    }
    let mut phrases = phrase::split(&events, &echoes::find(&events));
    scores::assign(&mut phrases, &events, &arrangement.performance.voices);
    roles::assign(&mut phrases, &events, &passages);
    phrase::sort_by_importance(&mut phrases);
    doublings::demote(&mut phrases, &mut events);
    phrase::sort_by_importance(&mut phrases);
    roles::promote_accompaniment(&mut phrases, &events, &passages);
    phrase::sort_by_importance(&mut phrases);
    Ranking { events, phrases }
}
