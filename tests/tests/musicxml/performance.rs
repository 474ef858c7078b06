//! A score plays as the same signs do in ABC.

use super::*;

#[track_caller]
fn plays_as(measures: &str, abc: &str) {
    let heard = |notes: Vec<ListedNote>| {
        notes
            .iter()
            .map(|it| {
                format!(
                    "{} {} {} {:.3} {}\n",
                    it.beat, it.beats, it.pitch, it.volume, it.time
                )
            })
            .collect::<String>()
    };
    let abc = format!("X:1\nM:4/4\nL:1/4\nK:C\n{abc}\n");
    assert_eq!(
        heard(notes_of(&score(measures))),
        heard(listing::notes(&abc, &Options::default()))
    );
    assert_ne!(
        heard(notes_of(&score(measures))),
        heard(listing::notes(&score(measures), &listing::plain()))
    );
}

#[test]
fn notations_play_as_decorations() {
    for (notation, name) in [
        ("<articulations><staccato/></articulations>", "staccato"),
        ("<articulations><staccatissimo/></articulations>", "wedge"),
        ("<articulations><strong-accent/></articulations>", "marcato"),
        ("<ornaments><trill-mark/></ornaments>", "trill"),
        ("<ornaments><mordent/></ornaments>", "lowermordent"),
        ("<ornaments><inverted-mordent/></ornaments>", "uppermordent"),
        ("<ornaments><turn/></ornaments>", "turn"),
        ("<ornaments><tremolo>2</tremolo></ornaments>", "//"),
        ("<arpeggiate/>", "arpeggio"),
        ("<fermata/>", "fermata"),
    ] {
        plays_as(
            &format!("{{C4 24 <notations>{notation}</notations>}} {{G4 24 <chord/>}} {{D4 24}}"),
            &format!("!{name}![CG]2 D2"),
        );
    }
}

#[test]
fn a_tremolo_between_two_notes_alternates() {
    let tremolo = |end| {
        format!(
            r#"<notations><ornaments><tremolo type="{end}">1</tremolo></ornaments></notations>"#
        )
    };
    let music = format!(
        "{{C4 12 {}}} {{E4 12 {}}}",
        tremolo("start"),
        tremolo("stop")
    );
    assert_eq!(played(&music), "0:60*0.5 0.5:64*0.5 1:60*0.5 1.5:64*0.5");
}

#[test]
fn graces_dynamics_wedges_and_the_pedal_play() {
    plays_as("{D4 0 <grace/>} {C4 48}", "{D}C4");
    let wedge = r#"{dir <dynamics><p/></dynamics>} {dir <wedge type="crescendo"/>} {C4 24} {D4 24} {dir <wedge type="stop"/>}"#;
    plays_as(
        &format!("{wedge}|{{dir <dynamics><ff/></dynamics>}} {{E4 48}}"),
        "!p!!<(!C2 D2|!<)!!ff!E4",
    );
    plays_as(
        r#"{dir <pedal type="start"/>} {C4 12} {E4 12} {dir <pedal type="stop"/>} {G4 24}"#,
        "!ped!CE!ped-up!G2",
    );
    plays_as(r#"<sound dynamics="50"/> {C4 48}"#, "!pp!C4");
    plays_as(
        "<sound><swing><first>2</first><second>1</second></swing></sound> {C4 6 <type>eighth</type>} {D4 6 <type>eighth</type>}",
        "%%fife swing\nC/D/",
    );
}

#[test]
fn a_dynamic_reaches_both_staves() {
    let music = "{dir <dynamics><pp/></dynamics>} {C5 48} {back 48} {C3 48 <voice>2</voice><staff>2</staff>}";
    assert!(
        notes_of(&score(music))
            .iter()
            .all(|note| note.volume == 45.0 / 127.0)
    );
}

#[test]
fn a_slur_is_not_struck_again() {
    let slur = |end| format!(r#"<notations><slur type="{end}"/></notations>"#);
    let blob = fife_tests::blob(
        &score(&format!(
            "{{C4 24 {}}} {{D4 24 {}}}",
            slur("start"),
            slur("stop")
        )),
        &Options::default(),
    );
    assert_eq!(
        blob,
        fife_tests::blob("M:4/4\nL:1/4\nK:C\n(C2D2)", &Options::default())
    );
}

#[test]
fn harmony_is_accompanied_also_under_a_held_note() {
    let harmony = |root, kind, more| {
        format!(
            "<harmony><root><root-step>{root}</root-step></root><kind>{kind}</kind>{more}</harmony>"
        )
    };
    let flat_five = "<degree><degree-value>5</degree-value><degree-alter>-1</degree-alter><degree-type>alter</degree-type></degree>";
    let music = harmony("A", "minor-seventh", flat_five)
        + &harmony(
            "G",
            "dominant",
            "<bass><bass-step>B</bass-step></bass><offset>24</offset>",
        );
    plays_as(&(music + "{C5 48}"), r#""Am7b5"c2-"G7/B"c2"#);
}

#[test]
fn each_part_has_its_instrument_volume_and_pan() {
    let midi = "<midi-instrument><midi-program>74</midi-program><volume>50</volume><pan>-90</pan></midi-instrument>";
    let text = score_of(&[
        ("Lead", midi, "{C5 48}"),
        (
            "Violoncello",
            "",
            r#"{C3 24} <sound pizzicato="yes"/> {C3 24}"#,
        ),
    ]);
    let tune = listing::tune(&text, &Options::default());
    let sounds: Vec<_> = tune
        .source_map()
        .unwrap()
        .sounds
        .iter()
        .map(|it| it.name.as_str())
        .collect();
    assert_eq!(sounds, ["concert-flute", "cello", "pizzicato-strings"]);
    let first = tune
        .blob()
        .unwrap()
        .track()
        .score()
        .find_map(|(_, entry)| match entry {
            fife_player::Entry::Note(note) => Some((note.volume, note.pan)),
            _ => None,
        });
    assert_eq!(first, Some((45, fife_player::Pan::LEFT)));
}

#[test]
fn what_is_not_played_draws_one_warning() {
    let note = r#"{C4 24 <notations><technical><golpe/></technical></notations>}"#;
    assert_eq!(
        listing::diagnostics_of(&score(&note.repeat(2)), &Options::default()),
        [("unplayed-notation", "<golpe")]
    );
}

#[test]
fn degrees_change_or_remove_what_the_kind_has() {
    for (kind, value, alter, how, symbol) in [
        ("dominant-ninth", 9, -1, "alter", "C7b9"),
        ("dominant", 3, -1, "alter", "Cm7"),
        ("major-seventh", 7, -1, "alter", "C7"),
        ("dominant-ninth", 7, 0, "subtract", "Cadd9"),
        ("other", 4, 0, "add", "Csus4"),
    ] {
        let degree = format!(
            "<degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter><degree-type>{how}</degree-type>"
        );
        let harmony = format!(
            "<harmony><root><root-step>C</root-step></root><kind>{kind}</kind><degree>{degree}</degree></harmony>"
        );
        plays_as(&(harmony + "{C5 48}"), &format!("\"{symbol}\"c4"));
    }
}

#[test]
fn tempos_and_levels_are_found_in_their_rarer_places() {
    let last = |measures: &str| notes_of(&score(measures)).pop().unwrap();
    let about =
        "{dir <metronome><beat-unit>quarter</beat-unit><per-minute>c.60</per-minute></metronome>}";
    assert_eq!(last(&format!("{about} {{C4 36}} {{D4 12}}")).time, 3.0);
    assert_eq!(
        last(r#"<sound tempo="60"><offset>24</offset></sound> {C4 36} {D4 12}"#).time,
        2.0
    );
    let worded = r#"<direction><direction-type><dynamics><other-dynamics>sub. p</other-dynamics></dynamics></direction-type><sound dynamics="40"/></direction>"#;
    assert!(last(&format!("{worded} {{C4 48}}")).volume < 0.4);
}

#[test]
fn a_whole_rest_keeps_its_bar_whole() {
    assert_eq!(
        played("{C4 48} | {r 48} {back 48} <forward><duration>12</duration></forward> | {D4 48}"),
        "0:60*4 8:62*4"
    );
}

#[test]
fn a_note_may_name_its_instruments_or_be_plucked() {
    let midi = |id, tag, number| {
        format!(r#"<midi-instrument id="{id}"><{tag}>{number}</{tag}></midi-instrument>"#)
    };
    let doubler = midi("a", "midi-program", 74) + &midi("b", "midi-program", 57);
    let music = r#"{C4 12 <instrument id="a"/>} {D4 12 <instrument id="b"/>} {E4 12} {F4 12}"#;
    let text = score_of(&[("Wind", &doubler, music)]).replace(
        "<note><pitch><step>E",
        r#"<note pizzicato="yes"><pitch><step>E"#,
    );
    let map = listing::tune(&text, &Options::default())
        .source_map()
        .unwrap()
        .clone();
    let names: Vec<_> = map.voices[0]
        .notes
        .iter()
        .map(|note| map.sounds[note.sound].name.as_str())
        .collect();
    assert_eq!(
        names,
        ["concert-flute", "trumpet", "pizzicato-strings", "trumpet"]
    );

    let kit = midi("a", "midi-unpitched", 37) + &midi("b", "midi-unpitched", 43);
    let both = r#"<note><unpitched/><duration>48</duration><instrument id="a"/><instrument id="b"/></note>"#;
    assert_eq!(
        format_notes(&notes_of(&score_of(&[("Kit", &kit, both)]))),
        "0:36*4 0:42*4"
    );
}

#[test]
fn a_sound_may_change_an_instruments_drum() {
    let drum = |id, number| {
        format!(
            r#"<midi-instrument id="{id}"><midi-unpitched>{number}</midi-unpitched></midi-instrument>"#
        )
    };
    let by_name = r#"<instrument-change id="a"><instrument-sound>drum.snare-drum</instrument-sound></instrument-change>"#;
    let kit = drum("a", 37) + &drum("b", 43);
    for change in [&drum("a", 39), by_name] {
        let played = |kit: &str, named: &str| {
            let hit = format!("<note><unpitched/><duration>24</duration>{named}</note>");
            let music = format!("{hit} <sound>{change}</sound> {hit}");
            format_notes(&notes_of(&score_of(&[("Kit", kit, &music)])))
        };
        assert_eq!(played(&drum("a", 37), ""), "0:36*2 2:38*2");
        assert_eq!(played(&kit, r#"<instrument id="a"/>"#), "0:36*2 2:38*2");
        assert_eq!(played(&kit, r#"<instrument id="b"/>"#), "0:42*2 2:42*2");
    }
}

#[test]
fn a_bend_on_part_of_a_chord_draws_a_warning() {
    let bend =
        "<notations><technical><bend><bend-alter>2</bend-alter></bend></technical></notations>";
    for (first, second, warnings) in [(bend, "", 1), ("", bend, 1), (bend, bend, 0)] {
        let chord = score(&format!("{{C4 48 {first}}} {{E4 48 <chord/>{second}}}"));
        let found = listing::diagnostics_of(&chord, &Options::default());
        assert_eq!(found, vec![("unplayed-notation", "<note"); warnings]);
    }
}

#[test]
fn swells_and_bends_survive_being_written_as_abc() {
    let bend = "<technical><bend><bend-alter>1.5</bend-alter></bend></technical>";
    let fade = r#"<direction><direction-type><wedge type="diminuendo"/></direction-type><offset>24</offset></direction>"#;
    let score = score(&format!(
        r#"{{dir <dynamics><sfp/></dynamics>}} {fade} {{C4 48 <notations>{bend}</notations>}} {{dir <wedge type="stop"/>}}|
        {{C4 24 <notations><slide type="start"/></notations>}} {{G4 24 <notations><slide type="stop"/></notations>}}"#
    ));
    let ramps = |notes: Vec<ListedNote>| notes.into_iter().map(|it| it.ramps).collect::<Vec<_>>();
    let written = abc::transcript(&score, &Options::default()).abc;
    let expected = ramps(notes_of(&score));
    assert!(expected[0].len() > 3 && !expected[1].is_empty());
    assert_eq!(
        ramps(listing::notes(&written, &Options::default())),
        expected
    );
}
