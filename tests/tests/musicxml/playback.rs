//! A note's own velocity and timing, accents and pedals.

use fife_tests::measure::{assert_near, during, onsets, rms};
use fife_tests::playback::RATE;

use super::rendered::{SECONDS_PER_QUARTER, render, slow_score, sounded};
use super::*;

/// A note in the shorthand of [`expand`], with attributes on its `note` element.
fn note_with(attributes: &str, note: &str) -> String {
    expand(note).replace("<note>", &format!("<note {attributes}>"))
}

/// Out of 127.
fn levels(measures: &str) -> Vec<u8> {
    let notes = listing::notes(&score(measures), &Options::default());
    let level = |note: &ListedNote| (note.volume * 127.0).round() as u8;
    notes.iter().map(level).collect()
}

/// The level of the sound in each of the first four beats, relative to the first.
fn heard_levels(measures: &str) -> [f64; 4] {
    let samples = render(&slow_score(measures), 4.0 * SECONDS_PER_QUARTER);
    let level = |beat: f64| {
        let start = beat * SECONDS_PER_QUARTER;
        rms(during(&samples, start + 0.04, start + 0.14))
    };
    // Amplitude goes with the square of a level.
    [0.0, 1.0, 2.0, 3.0].map(|beat| (level(beat) / level(0.0)).sqrt())
}

fn pedal(kind: &str, number: u8) -> String {
    format!(r#"{{dir <pedal type="{kind}" number="{number}"/>}}"#)
}

const LOWER: &str = "<voice>2</voice><staff>2</staff>";
const SFZ: &str = "{dir <dynamics><sfz/></dynamics>}";

#[test]
fn a_note_keeps_its_own_velocity() {
    let accent = "{A4 12 <notations><articulations><accent/></articulations></notations>}";
    let music = [
        note_with(r#"dynamics="111.11""#, "{A4 12}"),
        note_with(r#"dynamics="55.56""#, "{A4 12}"),
        note_with(r#"dynamics="22.22""#, accent),
        "{A4 12}".into(),
    ];
    assert_eq!(levels(&music.concat()), [100, 50, 20, 81]);
    let converted = abc::transcript(&score(&music.concat()), &Options::default());
    assert!(
        converted.abc.contains("[I:MIDI vol 50]"),
        "{}",
        converted.abc
    );
    assert_eq!(converted.diagnostics, []);
    for (heard, level) in heard_levels(&music.concat())
        .into_iter()
        .zip([1.0, 0.5, 0.2, 0.81])
    {
        assert_near(heard, level, 0.02);
    }
}

#[test]
fn each_note_of_a_chord_and_each_grace_has_its_own_velocity() {
    let music = [
        note_with(r#"dynamics="30""#, "{B4 0 <grace/>}"),
        note_with(r#"dynamics="50""#, "{C4 48}"),
        "{E4 48 <chord/>}".into(),
        note_with(r#"dynamics="900""#, "{G4 48 <chord/>}"),
    ];
    assert_eq!(levels(&music.concat()), [27, 45, 90, 127]);
}

#[test]
fn attack_and_release_move_only_their_own_note() {
    let music = note_with(r#"attack="3" release="-3""#, "{C5 12}")
        + &note_with(r#"release="6""#, "{E5 12}")
        + "{G5 24} |"
        + &note_with(r#"attack="-6""#, "{C6 12}");
    assert_eq!(sounded(&music), "0.25:72*0.5 1:76*1.5 2:79*2 3.5:84*1.5");
}

#[test]
fn offsets_leave_ties_and_repeats_whole() {
    let offsets = r#"attack="3" release="-3""#;
    let tied = note_with(offsets, r#"{C5 12 <tie type="start"/>}"#)
        + &note_with(offsets, r#"{C5 12 <tie type="stop"/>}"#);
    assert_eq!(sounded(&tied), "0.25:72*1.5");
    let early = note_with(r#"attack="-6""#, "{E5 48}");
    let repeated = format!(
        r#"{{C5 48}} | <barline location="left"><repeat direction="forward"/></barline> {early} <barline><repeat direction="backward"/></barline>"#
    );
    assert_eq!(sounded(&repeated), "0:72*4 4:76*4 8:76*4");
    assert_eq!(sounded(&note_with(r#"release="-99""#, "{C5 12}")), "0:72*1");
}

#[test]
fn a_release_takes_the_place_of_a_staccato() {
    let staccato = "{C5 12 <notations><articulations><staccato/></articulations></notations>}";
    assert_eq!(
        sounded(&note_with(r#"release="-3""#, staccato)),
        "0:72*0.75"
    );
}

#[test]
fn swing_leaves_notes_that_are_timed_already() {
    let swing = "<sound><swing><first>2</first><second>1</second></swing></sound>";
    let (eighth, quarter) = ("<type>eighth</type>", "<type>quarter</type>");
    let music = format!(
        "{swing} {{C5 6}} {{E5 6}} {{C5 6 {quarter}}} {{E5 6 {quarter}}} {{C5 6 {eighth}}} {{E5 6 {eighth}}}"
    );
    assert_eq!(
        sounded(&music),
        "0:72*0.5 0.5:76*0.5 1:72*0.5 1.5:76*0.5 2:72*0.667 2.667:76*0.333"
    );
    let mut options = Options::default();
    options.swing = "on".parse().ok();
    let forced = listing::notes(&score("{C5 6} {E5 6}"), &options);
    assert_eq!(format_notes(&forced), "0:72*0.667 0.667:76*0.333");
}

#[test]
fn a_grace_takes_its_stated_share_of_a_neighbour() {
    let grace =
        |pitch, side, percent| format!(r#"{{{pitch} 0 <grace steal-time-{side}="{percent}"/>}}"#);
    let music = |graces: &str| sounded(&format!("{{C5 48}} | {graces} {{E5 24}}"));
    let (early, late) = (grace("G5", "previous", 25), grace("A5", "following", 75));
    assert_eq!(music(&late), "0:72*4 4:81*1.5 5.5:76*0.5");
    assert_eq!(music(&early), "0:72*3 3:79*1 4:76*2");
    assert_eq!(
        music(&(early.clone() + &late)),
        "0:72*3 3:79*1 4:81*1.5 5.5:76*0.5"
    );
    assert_eq!(
        music(&grace("A5", "following", 33)),
        "0:72*4 4:81*0.667 4.667:76*1.333"
    );
    assert_eq!(
        music(&grace("A5", "following", 100)),
        "0:72*4 4:81*1.875 5.875:76*0.125"
    );
    // With no note before it, a grace is played as usual.
    assert_eq!(sounded(&(early + "{E5 12}")), "0:79*0.125 0.125:76*0.875");
}

#[test]
fn a_tempo_change_during_a_note_leaves_its_signs_alone() {
    let staccato = "<notations><articulations><staccato/></articulations></notations>";
    let music =
        format!(r#"<sound tempo="30"><offset>6</offset></sound> {{C5 24 {staccato}}} {{E5 24}}"#);
    assert_eq!(played(&music), "0:72*1 2:76*2");
    // Half a beat takes two seconds, and each later beat two more.
    let samples = render(&slow_score(&music), 6.0);
    assert_eq!(rms(during(&samples, 3.3, 4.9)), 0.0);
    assert_near(onsets(&samples)[1] as f64 / f64::from(RATE), 5.0, 0.01);
}

#[test]
fn a_chord_symbol_during_a_note_leaves_its_signs_alone() {
    let harmony = "<harmony><root><root-step>C</root-step></root><kind>major</kind><offset>12</offset></harmony>";
    let turn = "<notations><ornaments><delayed-turn/></ornaments></notations>";
    let melody = |measures: &str| {
        let notes = listing::notes(&score(measures), &Options::default());
        format_notes(notes.iter().filter(|note| note.voice == "Solo"))
    };
    let note = format!("{{C5 48 {turn}}}");
    assert_eq!(melody(&format!("{harmony} {note}")), melody(&note));
}

#[test]
fn the_pedal_moves_at_its_own_time_on_every_staff() {
    let (down, up) = (pedal("start", 1), pedal("stop", 1));
    let upper = format!("{down} {{E5 12}} {{G5 12}} {up} {{r 24}} {{back 48}}");
    for lower in [
        format!("{{C5 12 {LOWER}}} {{r 36 {LOWER}}}"),
        format!("{{C5 12 {LOWER}}}"),
    ] {
        let music = format!("{upper} {lower} | {{C6 12}}");
        assert_eq!(sounded(&music), "0:76*2 0:72*2 1:79*1 4:84*1");
    }
    // The pedal goes down during the lower staff's note, and holds it.
    let music = format!(
        "{{E5 12}} {down} {{G5 24}} {up} {{r 12}} {{back 48}} {{C5 24 {LOWER}}} {{r 24 {LOWER}}}"
    );
    assert_eq!(played(&music), "0:76*1 0:72*3 1:79*2");
}

#[test]
fn the_sostenuto_pedal_holds_only_the_notes_that_it_catches() {
    let music = |down: &str, up: &str| {
        let tied = r#"{C5 12 <tie type="start"/>} {C5 12 <tie type="stop"/>}"#;
        sounded(&format!(
            "{down} {tied} {{E5 12}} {{G5 12}} | {{r 12}} {up} {{C6 12}}"
        ))
    };
    let expected = "0:72*5 2:76*1 3:79*1 5:84*1";
    assert_eq!(music(&pedal("sostenuto", 1), &pedal("stop", 1)), expected);
    let sound = |value| format!(r#"<sound sostenuto-pedal="{value}"/>"#);
    assert_eq!(music(&sound("yes"), &sound("no")), expected);
}

#[test]
fn a_pedal_stop_lifts_the_pedal_of_its_number() {
    let music = |first, second| {
        let presses = pedal("sostenuto", 2) + "{C5 12}" + &pedal("start", 1);
        let [first, second] = [pedal("stop", first), pedal("stop", second)];
        sounded(&format!(
            "{presses} {{E5 12}} {first} {{G5 12}} {{r 6}} {second} {{C6 6}}"
        ))
    };
    assert_eq!(music(2, 1), "0:72*3.5 1:76*2.5 2:79*1.5 3.5:84*0.5");
    assert_eq!(music(1, 2), "0:72*3.5 1:76*1 2:79*1 3.5:84*0.5");
}

#[test]
fn a_pedal_line_that_resumes_is_no_new_press() {
    let [start, gap, resume, stop] =
        ["start", "discontinue", "resume", "stop"].map(|kind| pedal(kind, 1));
    let music = format!("{start} {{C5 12}} {gap} {{E5 12}} {resume} {{G5 12}} {stop} {{C6 12}}");
    assert_eq!(sounded(&music), "0:72*3 1:76*2 2:79*1 3:84*1");
}

#[test]
fn a_sforzando_during_a_note_accents_that_note() {
    let late =
        |rest| format!("{{back {rest}}} {SFZ} <forward><duration>{rest}</duration></forward>");
    let music = format!(
        "{{A4 12}} {{A4 12}} {} {{A4 12}} {{A4 12}} {} | {{A4 48}}",
        late(6),
        late(6)
    );
    assert_eq!(levels(&music), [90, 120, 81, 120, 90]);
    for (heard, level) in heard_levels(&music)
        .into_iter()
        .zip([90.0, 120.0, 81.0, 120.0])
    {
        assert_near(heard, level / 90.0, 0.02);
    }
    // One just before a note is for that note.
    assert_eq!(
        levels(&format!("{{A4 24}} {} {{A4 24}}", late(1))),
        [90, 120]
    );
}

#[test]
fn a_sforzando_finds_its_notes_in_any_voice_or_staff() {
    let second_voice = "{back 48} {C4 48 <voice>2</voice>}";
    assert_eq!(
        levels(&format!("{SFZ} {{r 24}} {{E5 24}} {second_voice}")),
        [120, 81]
    );
    assert_eq!(
        levels(&format!("{SFZ} {{E5 48}} {second_voice}")),
        [120, 120]
    );
    let lower = format!("{{back 48}} {{C4 48 {LOWER}}}");
    assert_eq!(
        levels(&format!("{SFZ} {{r 24}} {{E5 24}} {lower}")),
        [120, 81]
    );
    assert_eq!(levels(&format!("{SFZ} {{E5 48}} {lower}")), [120, 90]);
}

#[test]
fn a_sforzando_with_no_note_after_it_is_for_the_one_that_it_is_printed_under() {
    let sfz = "<direction><direction-type><dynamics><sf/></dynamics></direction-type><offset>-24</offset></direction>";
    assert_eq!(
        levels(&format!("{{A4 24}} {{A4 24}} {sfz} | {{A4 48}}")),
        [90, 120, 90]
    );
    assert_eq!(levels(&format!("{{A4 12}} {{r 12}} {sfz} {{r 24}}")), [120]);
    assert_eq!(levels(&format!("{{A4 24}} {sfz} {{A4 24}}")), [90, 120]);
}
