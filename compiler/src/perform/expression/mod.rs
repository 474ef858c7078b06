//! Expression: what a musician adds to the notes as written. `--plain` leaves all of it out.
//!
//! The input is one voice's notes in source order. The output is those notes with new levels,
//! times and articulations, plus the notes of graces and ornaments, and is not sorted. Both are in
//! written time, so a passage sounds the same on every repeat, and is stored once.
//!
//! Read [`apply`] first: each file here is one of its passes. Some run outside it. `fermatas` and
//! `tempo_words` change the tempo rather than the notes, and `slurs::connect` needs the played order.
//! The passes that change a note while it sounds need its ties joined, and run in [`shape_notes`].

mod accents;
mod articulation;
mod bends;
mod chord_attack;
pub mod dynamics;
pub mod fermatas;
mod figures;
mod glissandi;
mod grace_ties;
mod grace_time;
mod graces;
mod ornaments;
mod pedal;
pub mod pitch_signs;
mod playback;
pub mod slurs;
mod swells;
pub mod swing;
pub mod swing_words;
pub mod tempo_words;
mod tremolos;
pub mod unplayed;

use fife_abc::Diagnostic;

use super::instrument_refs::InstrumentRefs;
use super::limits::LimitCounter;
use super::options::PerformOptions;
use super::played_time::PlayedTime;
use super::voice::{VoiceContext, WorkingNote};
use dynamics::Dynamics;

/// Runs the expression passes on the notes of `voice`.
///
/// The order matters. Accents need each note's position in the bar, before swing moves it.
/// Articulation needs to know which notes are slurred. Ornaments fill the time that articulation
/// and graces leave, and the pedal sustains the notes that all the other passes made.
pub fn apply<'a>(
    voice: &VoiceContext<'a>,
    mut notes: Vec<WorkingNote<'a>>,
    dynamics: &Dynamics,
    options: &PerformOptions,
    instruments: &mut InstrumentRefs,
    counter: &mut LimitCounter,
) -> Result<Vec<WorkingNote<'a>>, Diagnostic> {
    dynamics.apply(&mut notes);
    accents::apply(voice, dynamics, &mut notes);
    playback::apply_velocities(voice, &mut notes);
    // A swing that the options ask for also moves the notes that the source has timed already.
    let is_swung = |note: &&mut WorkingNote| {
        options.swing.is_some() || !voice.sheet.playback(note.written).ignores_swing
    };
    swing::apply(voice, options, notes.iter_mut().filter(is_swung));
    playback::apply_offsets(voice, &mut notes);
    slurs::mark(voice, &mut notes);
    articulation::apply(voice, &mut notes);
    let mut graces = graces::insert_graces(voice, dynamics, instruments, &mut notes);
    playback::apply_velocities(voice, &mut graces);
    grace_ties::join(&mut notes, &mut graces);
    chord_attack::apply(voice, &mut notes);
    let mut notes = ornaments::apply(voice, notes, counter)?;
    notes.extend(graces);
    pedal::apply(voice, &mut notes);
    Ok(notes)
}

/// Runs the passes that change a note while it sounds. `notes` are in played order, with their ties
/// joined. `points` counts the points of their curves.
pub fn shape_notes(
    voice: &VoiceContext,
    notes: &mut [WorkingNote],
    dynamics: &Dynamics,
    time: PlayedTime,
    points: &mut LimitCounter,
) -> Result<(), Diagnostic> {
    bends::apply(voice, time, notes, points)?;
    glissandi::apply(voice, notes);
    swells::apply(voice, dynamics, time, notes, points)
}
