use super::*;

#[test]
fn voices_go_back_and_forward() {
    let music = "{C5 48 <voice>1</voice>} {back 48} <forward><duration>24</duration></forward> {E4 24 <voice>2</voice>}|{D5 48}";
    assert_eq!(played(music), "0:72*4 2:64*2 4:74*4");
    assert_eq!(
        played("{C5 48} {back 48} {E4 24} {F4 24}"),
        "0:72*4 0:64*2 2:65*2"
    );
}

#[test]
fn each_staff_is_a_voice_and_a_crossing_note_stays_in_its_own() {
    let music = "{C5 48 <voice>1</voice><staff>1</staff>} {back 48} {C3 24 <voice>5</voice><staff>2</staff>}
        {E4 12 <voice>5</voice><staff>1</staff>} {G3 12 <voice>5</voice><staff>2</staff>}";
    let voices: Vec<_> = notes_of(&score(music))
        .into_iter()
        .map(|note| note.voice)
        .collect();
    assert_eq!(voices, ["Solo 1", "Solo 2", "Solo 2", "Solo 2"]);
}

#[test]
fn divisions_change_and_a_pickup_is_bar_zero() {
    let music = "{G4 12}|{C5 24} <attributes><divisions>1</divisions></attributes> {D5 2}";
    assert_eq!(played(music), "0:67*1 1:72*2 3:74*2");
    assert_eq!(notes_of(&score(music))[0].bar, 0);
    let rest = r#"<note><rest measure="yes"/><duration>48</duration></note>|{C3 48}"#;
    assert_eq!(
        format_notes(&notes_of(&score_of(&[
            ("A", "", "{G4 12}|{r 48}"),
            ("B", "", rest)
        ]))),
        "0:67*1 1:48*4"
    );
}

#[test]
fn a_tuplet_is_exact_though_its_durations_are_rounded() {
    let note = |duration| {
        format!(
            "{{C4 {duration} <type>16th</type><time-modification><actual-notes>5</actual-notes><normal-notes>4</normal-notes></time-modification>}}"
        )
    };
    let music = [2, 3, 2, 3, 2].map(note).concat() + "{back 12} {E4 12 <voice>2</voice>}";
    assert_eq!(
        played(&music),
        "0:60*0.2 0:64*1 0.2:60*0.2 0.4:60*0.2 0.6:60*0.2 0.8:60*0.2"
    );
}

#[test]
fn ties_join_chords_and_voices_but_only_if_they_stop() {
    let (start, stop) = (r#"<tie type="start"/>"#, r#"<tie type="stop"/>"#);
    assert_eq!(
        played(&format!(
            "{{C4 48 {start}}} {{E4 48 <chord/>}}|{{E4 12}} {{C4 12 <chord/>{stop}}}"
        )),
        "0:60*5 0:64*4 4:64*1"
    );
    assert_eq!(
        played(&format!(
            "{{C4 48 {start}}}|{{G4 12}} {{back 12}} {{C4 12 <voice>2</voice>{stop}}}"
        )),
        "0:60*5 4:67*1"
    );
    assert_eq!(
        played(&format!("{{C4 48 {start}}}|{{C4 12}}")),
        "0:60*4 4:60*1"
    );
}

#[test]
fn pitches_sound_with_microtones_and_transposition() {
    assert_eq!(
        played("{C40.5 12} {E4-1.5 12} {A4 12 <accidental>sharp</accidental>}"),
        "0:60.5*1 1:62.5*1 2:70*1"
    );
    let transposed = |how| {
        played(&format!(
            "<attributes><transpose>{how}</transpose></attributes> {{C5 12}}"
        ))
    };
    assert_eq!(
        transposed("<chromatic>-2</chromatic><octave-change>-1</octave-change>"),
        "0:58*1"
    );
    assert_eq!(
        transposed("<chromatic>0</chromatic><double/>"),
        "0:72*1 0:60*1"
    );
    let tenor = "<attributes><clef><sign>G</sign><clef-octave-change>-1</clef-octave-change></clef></attributes>";
    assert_eq!(played(&format!("{tenor} {{C4 12}}")), "0:60*1");
}

#[test]
fn cue_notes_take_time_in_silence() {
    assert_eq!(played("{C4 12} {D4 12 <cue/>} {E4 12}"), "0:60*1 2:64*1");
}

#[test]
fn parts_stay_in_step_over_a_bad_measure() {
    let text = score_of(&[
        ("A", "", "{C5 24}|{D5 48}"),
        ("B", "", "{C3 48} {r 48}|{D3 48}"),
        ("C", "", "{C2 48}|{D2 48}"),
    ]);
    let second_bar = |options| {
        listing::notes(&text, &options)
            .iter()
            .filter(|it| it.pitch % 12.0 == 2.0)
            .map(|it| it.beat)
            .collect::<Vec<_>>()
    };
    assert_eq!(second_bar(Options::default()), [4.0; 3]);
    assert_eq!(second_bar(listing::plain()), [4.0; 3]);
    assert_eq!(
        listing::diagnostics_of(&text, &Options::default()),
        [("measure-length", "<measure")]
    );
}

#[test]
fn unpitched_notes_take_their_instruments_drum_or_that_of_their_line() {
    let hit = |step, more| {
        format!(
            "<note><unpitched><display-step>{step}</display-step><display-octave>4</display-octave></unpitched><duration>12</duration>{more}</note>"
        )
    };
    let entry = r#"<midi-instrument id="a"><midi-unpitched>43</midi-unpitched></midi-instrument>
        <score-instrument id="b"><instrument-name>Cowbell</instrument-name></score-instrument>"#;
    let music =
        hit("B", r#"<instrument id="a"/>"#) + &hit("B", r#"<instrument id="b"/>"#) + &hit("F", "");
    let text = score_of(&[("Kit", entry, &music)]);
    assert_eq!(format_notes(&notes_of(&text)), "0:42*1 1:56*1 2:36*1");
    assert_eq!(
        listing::tune(&text, &Options::default())
            .source_map()
            .unwrap()
            .sounds[0]
            .name,
        "drums"
    );
}

#[test]
fn parts_are_picked_by_name_or_number_and_keep_the_tempo_and_jumps() {
    let picked = |name: &str| {
        let mut options = Options::default();
        options.parts = vec![name.to_owned()];
        let tunes = fife::compile(&fife::Source::new(PAPER_BOATS), &options).tunes;
        tunes.first().map(|_| listing::notes(PAPER_BOATS, &options))
    };
    let piano: Vec<_> = notes_of(PAPER_BOATS)
        .into_iter()
        .filter(|note| note.voice != "Flute")
        .collect();
    for name in ["piano", "2", "P2"] {
        assert_eq!(format_notes(&picked(name).unwrap()), format_notes(&piano));
        assert_eq!(picked(name).unwrap()[9].time, piano[9].time);
    }
    assert!(picked("Tuba").is_none());
}
