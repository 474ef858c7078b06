//! Dynamics, accents, graces, ornaments and swing.

use crate::{levels, notes, pitches, played, text};
use fife::Options;
use fife_player::{Articulation, Entry, MusicTrack};
use fife_tests::listing::{self, format_notes, plain};

const EVEN: &str = "%%MIDI nobeataccents\n";

#[test]
fn a_dynamic_lasts_in_its_own_voice() {
    assert_eq!(levels(&format!("{EVEN}C !p!C C !ff!C|")), [90, 60, 60, 120]);
    assert_eq!(levels("V:1\n!pp!C4|C4|\nV:2\nE4|E4|"), [45, 90, 45, 90]);
}

#[test]
fn a_hairpin_ramps_to_the_dynamic_after_it() {
    assert_eq!(
        levels(&format!("{EVEN}!p!!<(!CCC!<)!C|!ff!C4|")),
        [60, 75, 90, 105, 120]
    );
}

#[test]
fn a_hairpin_with_no_dynamic_after_it_goes_its_own_way_and_stays() {
    assert_eq!(levels(&format!("{EVEN}!>(!C2 !>)!C2|C4|")), [90, 65, 65]);
}

#[test]
fn beats_are_stressed_by_the_meter() {
    assert_eq!(levels("C/C/ C C2|"), [90, 69, 81, 81]);
    assert_eq!(levels("M:6/8\nL:1/8\nCCC CCC|"), [90, 69, 69, 81, 69, 69]);
}

#[test]
fn a_pickup_is_not_stressed_as_a_first_beat() {
    assert_eq!(levels("C|C4|"), [81, 90]);
}

#[test]
fn an_accent_lifts_one_note() {
    assert_eq!(levels(&format!("{EVEN}C LC !sfz!C C|")), [90, 108, 120, 90]);
}

#[test]
fn graces_take_their_time_from_the_start_of_their_note() {
    assert_eq!(
        played("{ed}C2 D2|"),
        "0:76*0.125 0.125:74*0.125 0.25:60*1.75 2:62*2"
    );
}

#[test]
fn graces_take_at_most_half_of_their_note() {
    assert_eq!(
        played("{ed}C/4"),
        "0:76*0.063 0.063:74*0.063 0.125:60*0.125"
    );
}

#[test]
fn a_trill_alternates_from_the_note_above_in_the_key() {
    assert_eq!(
        played("K:D\nTE/"),
        "0:66*0.125 0.125:64*0.125 0.25:66*0.125 0.375:64*0.125"
    );
}

#[test]
fn mordents_turns_and_rolls_visit_their_neighbours() {
    assert_eq!(pitches("ME"), [64.0, 62.0, 64.0]);
    assert_eq!(pitches("PE"), [64.0, 65.0, 64.0]);
    assert_eq!(pitches("!turn!E"), [65.0, 64.0, 62.0, 64.0]);
    assert_eq!(
        played("~G3/2"),
        "0:67*0.5 0.5:69*0.125 0.625:67*0.375 1:65*0.125 1.125:67*0.375"
    );
}

#[test]
fn only_the_top_of_a_chord_is_ornamented() {
    assert_eq!(pitches("M[CG]"), [60.0, 67.0, 65.0, 67.0]);
}

#[test]
fn a_tremolo_repeats_and_an_arpeggio_spreads() {
    assert_eq!(played("!/!C"), "0:60*0.5 0.5:60*0.5");
    assert_eq!(played("!arpeggio![GC]"), "0:60*1 0.063:67*0.938");
}

#[test]
fn staccato_and_breath_sound_half_the_length() {
    assert_eq!(
        played(".C !breath!D !wedge!E"),
        "0:60*0.5 1:62*0.5 2:64*0.25"
    );
}

#[test]
fn the_pedal_holds_notes_until_it_lifts() {
    assert_eq!(played("!ped!C E !ped-up!G"), "0:60*2 1:64*1 2:67*1");
}

#[test]
fn a_slur_hands_the_envelope_on_but_strikes_a_repeated_pitch_again() {
    use Articulation::*;
    let blob = fife_tests::blob(&text("(CDE) F|(GG)"), &Options::default());
    let score = MusicTrack::from_bytes(&blob).unwrap().score();
    let articulations: Vec<_> = score
        .filter_map(|(_, entry)| match entry {
            Entry::Note(note) => Some(note.articulation),
            _ => None,
        })
        .collect();
    assert_eq!(
        articulations,
        [SlurBegin, Slur, SlurEnd, Regular, Regular, Regular]
    );
}

#[test]
fn a_fermata_holds_all_voices_together() {
    let times: Vec<_> = notes("V:1\nC HD E2|\nV:2\nC2 E2|")
        .iter()
        .map(|note| note.time)
        .collect();
    assert_eq!(times, [0.0, 0.0, 0.5, 1.5, 1.5]);
}

#[test]
fn a_hornpipe_swings_even_pairs_and_leaves_triplets() {
    let hornpipe = "X:1\nR:Hornpipe\nM:4/4\nL:1/8\nK:C\nCD (3EFG z4|";
    assert_eq!(
        format_notes(&listing::notes(hornpipe, &Options::default())),
        "0:60*0.667 0.667:62*0.333 1:64*0.333 1.333:65*0.333 1.667:67*0.333"
    );
}

#[test]
fn the_swing_option_wins_over_the_directive() {
    let music = "%%fife swing 3:2\nC/D/ z3|";
    assert_eq!(played(music), "0:60*0.6 0.6:62*0.4");
    let mut options = Options::default();
    options.swing = "off".parse().ok();
    assert_eq!(
        format_notes(&listing::notes(&text(music), &options)),
        "0:60*0.5 0.5:62*0.5"
    );
}

#[test]
fn plain_style_adds_nothing() {
    let music =
        "%%fife swing\n%%MIDI droneon\n%%MIDI drum d 36\n%%MIDI drumon\n\"C\"{e}.C/TD/ HLE2 ~F|";
    let notes = listing::notes(&text(music), &plain());
    assert_eq!(format_notes(&notes), "0:60*0.5 0.5:62*0.5 1:64*2 3:65*1");
    assert!(notes.iter().all(|note| note.volume == notes[0].volume));
    assert_eq!(notes[3].time, 1.5);
}

#[test]
fn a_tremolo_follows_its_tuplet_and_its_tie() {
    assert_eq!(played("(3:2:1!/!C"), "0:60*0.333 0.333:60*0.333");
    assert_eq!(
        played("!/!C-!/!C"),
        "0:60*0.5 0.5:60*0.5 1:60*0.5 1.5:60*0.5"
    );
    // On a drum, the note that ends a roll is struck.
    assert_eq!(
        played("%%MIDI channel 10\n!/!D,,-D,,"),
        "0:38*0.5 0.5:38*0.5 1:38*1"
    );
}

#[test]
fn a_grace_that_is_tied_to_its_note_starts_that_note() {
    assert_eq!(played("{A-}A"), "0:69*1");
    assert_eq!(played("{A-}B"), "0:69*0.125 0.125:71*0.875");
}
