//! What a musician adds to the notes as written. `--plain` leaves all of it out.

mod accents;
mod articulation;
mod dynamics;
pub mod fermatas;
mod graces;
mod ornaments;
mod pedal;
pub mod slurs;
pub mod swing;

use fife_abc::{Diagnostic, Fraction};

use super::limits::LimitCounter;
use super::sounds::InstrumentRefs;
use super::voice::{VoiceContext, WorkingNote};
use super::{PerformOptions, Quarters};
pub use dynamics::Dynamics;

/// The length of the quickest ornamental notes.
fn thirty_second() -> Quarters {
    Fraction::new(1, 8)
}

/// Works in written time, so that a passage sounds the same, and is stored once, however often it comes.
pub fn apply<'a>(
    staff: &VoiceContext<'a>,
    mut notes: Vec<WorkingNote<'a>>,
    dynamics: &Dynamics,
    style: &PerformOptions,
    (sounds, budget): (&mut InstrumentRefs, &mut LimitCounter),
) -> Result<Vec<WorkingNote<'a>>, Diagnostic> {
    dynamics.apply(&mut notes);
    accents::apply(staff, dynamics, &mut notes);
    swing::apply(staff, style, &mut notes);
    slurs::mark(staff, &mut notes);
    articulation::apply(staff, &mut notes);
    let graces = graces::make_room(staff, dynamics, sounds, &mut notes);
    let mut notes = ornaments::apply(staff, notes, budget)?;
    notes.extend(graces);
    pedal::apply(staff, &mut notes);
    Ok(notes)
}
