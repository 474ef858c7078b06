//! The ABC of three games.

use fife::{Dialect, Options, Source};
use fife_tests::listing::{self, format_notes, plain};

fn read_as(dialect: Dialect, text: &str) -> String {
    let mut options = plain();
    options.dialect = Some(dialect);
    format_notes(&listing::notes(text, &options))
}

#[test]
fn the_parts_of_a_lotro_file_are_one_song() {
    let text = "X:1\nT:Ford [flute]\nL:1/4\nK:C\n\nC\n\nX:11\nT:Ford [theorbo]\nL:1/4\nK:C\nC\n";
    let tunes = fife::compile(&Source::new(text), &Options::default()).tunes;
    assert_eq!(
        (tunes.len(), tunes[0].heading().title.as_str()),
        (1, "Ford")
    );
    let notes = listing::notes(text, &plain());
    assert_eq!(format_notes(&notes), "0:72*1 0:36*1");
    assert_eq!([&notes[0].voice, &notes[1].voice], ["1", "11"]);
}

#[test]
fn one_instrument_in_a_title_does_not_make_a_tunebook_a_song() {
    let text = "X:1\nT:Air [flute]\nK:C\nC\n\nX:2\nT:Reel\nK:C\nC\n";
    assert_eq!(fife::compile(&Source::new(text), &plain()).tunes.len(), 2);
}

#[test]
fn a_lotro_chord_steps_by_its_shortest_note_and_a_new_stroke_cuts_the_old() {
    let lute = |music| read_as(Dialect::Lotro, &format!("X:1\nL:1/4\nK:C\n{music}"));
    assert_eq!(lute("[G4C] D G"), "0:55*2 0:48*1 1:50*1 2:55*1");
    assert_eq!(lute("[G2-C] D G"), "0:55*3 0:48*1 1:50*1");
}

#[test]
fn lotro_tempo_counts_the_meters_denominator() {
    let text = "%%song-title Ford\nX:1\nM:6/8\nL:1/8\nQ:1/4=60\nK:C\nC +ff+D";
    let notes = listing::notes(text, &Options::default());
    assert_eq!((notes[1].time, notes[1].volume), (1.0, 120.0 / 127.0));
}

#[test]
fn a_starbound_bar_line_moves_to_the_next_whole_bar() {
    let text = "%  Transpose: 2\nX:1\nM:4/4\nK:C\nC [E2G]|D";
    assert_eq!(
        read_as(Dialect::Starbound, text),
        "0:62*1 1:66*2 1:69*1 4:64*1"
    );
}

#[test]
fn a_tinybit_voice_is_named_for_its_wave() {
    let blob = |text: &str| fife_tests::plain_blob(&format!("L:1/4\nK:C\n{text}\nCDE"));
    assert_eq!(blob("V:SAW"), blob("%%fife instrument saw"));
    assert_ne!(blob("V:SAW"), blob("V:SQUARE"));
}
