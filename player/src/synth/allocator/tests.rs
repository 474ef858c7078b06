//! Voice stealing, observed through the synth. Each note has its own stream, which identifies it.

use crate::format::Articulation;
use crate::format::instrument::{Param, Patch};
use crate::sequencer::Note;
use crate::synth::{BLOCK_LEN, NoteOn, Synth, VoiceOwner};
use crate::units::{Pan, Pitch, Ticks};

type ThreeVoices = Synth<'static, 3>;

fn music() -> VoiceOwner {
    VoiceOwner::new(0, None)
}

fn note(stream: u8, ticks: u32) -> Note {
    Note {
        stream,
        pitch: Pitch::from_midi(60),
        length: Ticks(ticks),
        volume: 100,
        articulation: Articulation::Regular,
        instrument: 0,
        pan: Pan::CENTER,
    }
}

fn start(synth: &mut ThreeVoices, note: Note, owner: VoiceOwner, late: Option<u32>) {
    let mut patch = Patch::ZERO;
    patch.set(Param::Release, 1_000);
    let note_on = NoteOn {
        ramps: Default::default(),
        note: &note,
        patch: &patch,
        table: &[],
        owner,
    };
    synth.note_on(&note_on, late);
}

/// A synth that has sounded these notes of the music for one block.
fn playing(notes: &[Note]) -> ThreeVoices {
    let mut synth = ThreeVoices::new(22_050);
    for &note in notes {
        start(&mut synth, note, music(), None);
    }
    synth.render(&mut [[0; 1]; BLOCK_LEN], 0);
    synth
}

/// Checks which stream each voice plays, and the count of lost notes in a build that keeps one.
#[track_caller]
fn assert_voices(synth: &ThreeVoices, streams: [u8; 3], lost_notes: u32) {
    let actual = core::array::from_fn(|index| synth.voices[index].stream);
    assert_eq!(actual, streams);
    if let Some(&stolen) = synth.stolen.get() {
        assert_eq!(stolen, lost_notes);
    }
}

#[test]
fn an_unused_voice_goes_before_a_release_tail() {
    let mut synth = playing(&[note(0, 10), note(1, 10)]);
    synth.release(music());
    start(&mut synth, note(2, 10), music(), None);
    assert_voices(&synth, [0, 1, 2], 0);
}

#[test]
fn tails_go_from_the_quietest_and_before_held_notes() {
    let quiet = Note {
        volume: 30,
        ..note(2, 10)
    };
    let mut synth = playing(&[note(0, 11), note(1, 10), quiet]);
    synth.advance(music(), Ticks(10));
    synth.release_ended(music(), Ticks(0));
    start(&mut synth, note(3, 10), music(), None);
    assert_voices(&synth, [0, 1, 3], 0);
    start(&mut synth, note(4, 10), music(), None);
    assert_voices(&synth, [0, 4, 3], 0);
}

#[test]
fn music_steals_the_note_with_the_fewest_ticks_left() {
    let mut synth = playing(&[note(0, 30), note(1, 10), note(2, 10)]);
    start(&mut synth, note(3, 40), music(), None);
    assert_voices(&synth, [0, 3, 2], 1);
}

#[test]
fn replacing_a_note_that_ends_now_is_not_stealing() {
    let mut synth = playing(&[note(0, 30), note(1, 20), note(2, 10)]);
    synth.advance(music(), Ticks(10));
    start(&mut synth, note(3, 10), music(), None);
    assert_voices(&synth, [0, 1, 3], 0);
}

#[test]
fn a_slur_keeps_its_voice() {
    let slurred = |articulation| Note {
        articulation,
        ..note(1, 10)
    };
    let mut synth = playing(&[note(0, 10), slurred(Articulation::SlurBegin), note(2, 10)]);
    synth.advance(music(), Ticks(10));
    start(&mut synth, slurred(Articulation::SlurEnd), music(), None);
    assert_voices(&synth, [0, 1, 2], 0);
    assert_eq!(synth.voices[1].hold, Ticks(10));
}

#[test]
fn a_late_note_steals_nothing() {
    let mut synth = playing(&[note(0, 10), note(1, 10), note(2, 10)]);
    start(&mut synth, note(3, 10), music(), Some(100));
    assert_voices(&synth, [0, 1, 2], 0);
}

#[cfg(feature = "effects")]
mod with_effects {
    use super::*;

    /// Starts an effect, whose stream also serves as its owner's id.
    fn start_effect(synth: &mut ThreeVoices, stream: u8, priority: u8) {
        let owner = VoiceOwner::new(stream.into(), Some(priority));
        start(synth, note(stream, 10), owner, None);
    }

    #[test]
    fn effects_take_the_last_streams_and_leave_the_reserved_voices() {
        let mut synth = playing(&[note(0, 10), note(2, 30), note(1, 20)]);
        synth.reserved.set(1);
        start_effect(&mut synth, 10, 5);
        assert_voices(&synth, [0, 10, 1], 1);
        start_effect(&mut synth, 11, 5);
        assert_voices(&synth, [0, 10, 11], 2);
        start_effect(&mut synth, 12, 5);
        assert_voices(&synth, [0, 12, 11], 3);
    }

    #[test]
    fn an_effect_takes_the_lowest_priority_before_music() {
        let mut synth = playing(&[note(0, 1)]);
        synth.reserved.set(0);
        start_effect(&mut synth, 10, 2);
        start_effect(&mut synth, 11, 1);
        start_effect(&mut synth, 12, 3);
        assert_voices(&synth, [0, 10, 12], 1);
    }

    #[test]
    fn an_effect_with_nothing_to_take_is_dropped() {
        let mut synth = playing(&[note(0, 10)]);
        synth.reserved.set(1);
        start_effect(&mut synth, 10, 5);
        start_effect(&mut synth, 11, 5);
        start_effect(&mut synth, 12, 4);
        assert_voices(&synth, [0, 10, 11], 1);
    }

    #[test]
    fn music_reclaims_its_reserved_voices_and_no_more() {
        let mut synth = playing(&[]);
        synth.reserved.set(1);
        for (stream, priority) in [(10, 255), (11, 200), (12, 255)] {
            start_effect(&mut synth, stream, priority);
        }
        start(&mut synth, note(1, 10), music(), None);
        assert_voices(&synth, [10, 1, 12], 1);
        // A later stream cannot replace an earlier one, but an earlier one can replace a later.
        start(&mut synth, note(2, 10), music(), None);
        assert_voices(&synth, [10, 1, 12], 2);
        start(&mut synth, note(0, 10), music(), None);
        assert_voices(&synth, [10, 0, 12], 3);
    }
}
