//! Ties from grace notes. A tied grace and its main note are one sound, struck with the grace.

use crate::perform::voice::WorkingNote;

/// Removes each of `graces` that is tied to a note of its main chord, and starts that note in its
/// place. `notes` are in source order.
pub fn join(notes: &mut [WorkingNote], graces: &mut Vec<WorkingNote>) {
    graces.retain(|grace| {
        if !grace.written.tied {
            return true;
        }
        let first = notes.partition_point(|note| note.event < grace.event);
        let main = notes[first..]
            .iter_mut()
            .take_while(|note| note.event == grace.event)
            .map(|note| &mut note.played)
            .find(|note| note.pitch == grace.played.pitch && note.start > grace.played.start);
        let Some(main) = main else {
            return true;
        };
        main.length += main.start - grace.played.start;
        main.start = grace.played.start;
        false
    });
}
