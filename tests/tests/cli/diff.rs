//! `fife diff`

use fife_tests::sandbox::{Sandbox, tune};

const SCALE: &str = "CDEF|GABc|cBAG|FEDC|]";
const REPEATED: &str = "|:CDEF|GABc:|cBAG|]";

/// What is said of the music, without the heading, the size and the cycles.
#[track_caller]
fn changes(old: &str, new: &str, status: i32) -> Vec<String> {
    let here = Sandbox::with("old.abc", tune(1, "A", old));
    here.write("new.abc", tune(1, "A", new));
    let run = here.fife("diff old.abc new.abc", status);
    let lines = run
        .stdout()
        .lines()
        .filter_map(|line| line.strip_prefix("  "));
    lines
        .filter(|line| !line.starts_with("size: ") && !line.starts_with("cycles: "))
        .map(Into::into)
        .collect()
}

#[test]
fn layout_comments_and_respelling_are_no_change() {
    for (old, new) in [
        (
            SCALE,
            "C D E F | % up\nL:1/8\nG2 A2 B2 ^B2 |\nw: la la\nc2=B2A2G-G | ^E2=E2D2C2 |]",
        ),
        ("^CDEF|", "_D=DEF|"),
        (REPEATED, "CDEF|GABc|CDEF|GABc|cBAG|]"),
        ("V:a\nCDEF|\nV:b\nC,4|", "V:lead\nCDEF|\nV:low\nC,4|"),
    ] {
        assert_eq!(changes(old, new, 0), [""; 0]);
    }
}

#[test]
fn a_note_that_widens_a_wavetable_changes_no_level() {
    let duet = |note| format!("V:a\n%%MIDI program 0\ncde{note}|\nV:b\n%%MIDI program 73\nG4|");
    let told = changes(&duet("f"), &duet("F,,,"), 1);
    assert!(told.len() == 1 && told[0].contains("bar 1"), "{told:?}");
}

#[test]
fn each_edit_is_told_once_in_a_musicians_words() {
    let on = |settings| format!("%%fife define x {settings}\n%%fife instrument x\n{SCALE}");
    for (old, new, told) in [
        (
            SCALE,
            "CDEF|GABc|c_BAG|FEDC|]",
            "melody, bar 3: B became B flat",
        ),
        (SCALE, "CDEF|eeee|GABc|cBAG|FEDC|]", "bar 2: inserted"),
        (SCALE, "CDEF|cBAG|FEDC|]", "bar 2: removed"),
        (SCALE, "CDEF|GABc|czAG|FEDC|]", "melody, bar 3: B removed"),
        (
            SCALE,
            "cdef|gabc'|cBAG|FEDC|]",
            "melody, bars 1-2: up an octave",
        ),
        (
            SCALE,
            "CDEF|GABc|c>BAG|FEDC|]",
            "melody, bar 3: C lasts 1.5 quarters, not 1; B comes later",
        ),
        (
            SCALE,
            "CDEF|GABc|.cBAG|FEDC|]",
            "melody, bar 3: C became staccato",
        ),
        (
            SCALE,
            "CDEF|GABc|!pp!cBAG|FEDC|]",
            "melody, bars 3-4: softer",
        ),
        ("CDCD|", "CECE|", "melody, bar 1: D became E, twice"),
        (REPEATED, "|:CDEF|GAdc:|cBAG|]", "melody, bar 2: B became D"),
        (REPEATED, "|:CDEF|eeee|GABc:|cBAG|]", "bar 2: inserted"),
        (REPEATED, "CDEF|GABc|cBAG|]", "bars 1-2: played once less"),
        (
            SCALE,
            &format!("Q:1/4=100\n{SCALE}"),
            "tempo: 120 became 100",
        ),
        (
            SCALE,
            "CDEF|GABc|[Q:1/4=90]cBAG|FEDC|]",
            "bar 3: a change of tempo to 90 was added",
        ),
        (
            SCALE,
            &format!("%%fife instrument flute\n{SCALE}"),
            "melody: instrument pulse-lead became flute",
        ),
        (
            &on("duty=0.25"),
            &on("duty=0.4"),
            "melody: in instrument x, duty 0.25 became 0.4",
        ),
        (
            SCALE,
            &format!("V:1\n{SCALE}\nV:bass\nC,4|G,4|C,4|C,4|]"),
            "bass: the voice was added",
        ),
    ] {
        assert_eq!(changes(old, new, 1), [told]);
    }
}

#[test]
fn what_only_a_game_would_notice_is_told_by_its_name() {
    for (old, new, told) in [
        (
            "P:A\nCDEF|\nP:B\nGABc|]",
            "P:A\nCDEF|\nP:C\nGABc|]",
            &["bar 2: the part `B` became the part `C`"][..],
        ),
        (
            "C4|[I:fife cue boss]D4|]",
            "C4|[I:fife cue Boss]D4|]",
            &["bar 2: the cue `boss` became the cue `Boss`"],
        ),
        (
            "C4|[I:fife cue boss]D4|E4|]",
            "C4|D4|[I:fife cue boss]E4|]",
            &["bar 3: the cue `boss` moved"],
        ),
        (
            "C4|[I:fife cue boss]D4|E4|]",
            "C4|E4|]",
            &["bar 2: removed", "bar 2: the cue `boss` was removed"],
        ),
        (
            "C4|[I:fife loop]D4|E4|]",
            "C4|D4|[I:fife loop]E4|]",
            &["bar 3: the start of the loop moved"],
        ),
        (
            "%%fife instrument flute\nV:a\nCDEF|\nV:b\n%%fife instrument flute\nC,4|",
            "V:b\n%%fife instrument flute\nC,4|\nV:a\n%%fife instrument flute\nCDEF|",
            &["b: layer 1 became layer 0", "a: layer 0 became layer 1"],
        ),
    ] {
        assert_eq!(changes(old, new, 1), told);
    }
}

#[test]
fn a_change_of_meter_is_not_told_as_its_accents() {
    for (music, bars) in [(SCALE, "bars 1-4"), ("G|CDEF|GABc|]", "bars 0-2")] {
        let told = changes(music, &format!("M:2/2\n{music}"), 1);
        assert_eq!(told, [format!("{bars}: the meter 4/4 became 2/2")]);
    }
    assert_eq!(
        changes("CDEF|", "M:2/2\n!pp!CDEF|", 1),
        ["bar 1: the meter 4/4 became 2/2", "melody, bar 1: softer"]
    );
}

#[test]
fn an_edited_note_hides_no_other_change_in_its_bar() {
    assert_eq!(
        changes("CDEF|", "%%fife pan 1\n!pp!cdef|", 1),
        [
            "melody, bar 1: up an octave",
            "melody, bar 1: softer",
            "melody, bar 1: the pan changed"
        ]
    );
}

#[test]
fn a_change_of_balance_is_told_beside_other_changes_of_bare_blobs() {
    let duet = |level, bass| {
        let music = format!("%%fife define x level={level}\nV:1\nc4|\nV:2\n%%fife instrument x\n");
        tune(1, "A", &(music + bass))
    };
    let here = Sandbox::with("old.abc", duet("-6dB", "C2 D2|"));
    here.write("new.abc", duet("-18dB", "C2 E2|"));
    here.fife("build old.abc new.abc", 0);
    let run = here.fife("diff old.fife new.fife", 1);
    for told in ["voice 2: its level changed by -", "D became E"] {
        assert!(run.stdout().contains(told), "{run:?}");
    }
}

#[test]
fn ramps_and_gradual_tempos_are_told_by_their_kind() {
    let held = |change: &str| format!("C2-C-{change}C|");
    let [fade, deeper_fade] = [90, 40].map(|to| held(&format!("[I:MIDI control 11 {to}]")));
    for (old, new, told) in [
        (&held(""), &fade, "melody, bar 1: a swell or fade was added"),
        (
            &fade,
            &held(""),
            "melody, bar 1: a swell or fade was removed",
        ),
        (
            &fade,
            &deeper_fade,
            "melody, bar 1: a swell or fade was altered",
        ),
        (
            &held(""),
            &held("[I:MIDI pitchbend 96 0]"),
            "melody, bar 1: a bend or slide was added",
        ),
        (
            &held(""),
            &held("[I:MIDI control 10 0]"),
            "melody, bar 1: a sweep of the pan was added",
        ),
        (
            &fade,
            &format!("Q:1/4=100\n{fade}"),
            "tempo: 120 became 100",
        ),
        (
            &"CDEF|GABc|]".into(),
            &"CDEF|\"^rit.\"GABc|]".into(),
            "bar 2: a gradual change of tempo was added",
        ),
    ] {
        assert_eq!(changes(old, new, 1), [told]);
    }
}

#[test]
fn a_change_of_size_is_told() {
    let here = Sandbox::with_scale();
    here.write("long.abc", tune(1, "Scale", SCALE));
    here.fife("build scale.abc long.abc", 0);
    let [old, new] = ["scale.fife", "long.fife"].map(|name| here.read(name).len());
    assert!(
        here.fife("diff scale.abc long.abc", 1)
            .stdout()
            .contains(&format!("size: {old} bytes became {new}"))
    );
}

#[test]
fn formats_are_compared_by_their_music() {
    let here = Sandbox::with(
        "a.musicxml",
        include_str!("../../../corpus/paper-boats.musicxml"),
    );
    here.fife("build a.musicxml", 0);
    here.fife("convert a.musicxml -o a.abc", 0);
    here.fife("diff a.musicxml a.fife", 0);
    here.fife("diff a.abc a.musicxml --plain", 0);
}

#[test]
fn tunes_are_paired_across_files_and_orders() {
    let here = Sandbox::with(
        "old/book.abc",
        tune(1, "One", SCALE) + &tune(2, "Two", REPEATED) + &tune(3, "Three", "E4|"),
    );
    here.write(
        "new/book.abc",
        tune(1, "Two", "|:CDEF|GAdc:|cBAG|]") + &tune(2, "One", SCALE),
    );
    here.write("new/four.abc", tune(1, "Four", "F2G2|"));
    let run = here.fife("diff old new", 1);
    let told = "Two (new/book.abc)\n  melody, bar 2: B became D\nFour (new/four.abc)\n  the tune was added\n\
        Three (old/book.abc)\n  the tune was removed\n";
    let lines = run
        .says("Compared 4 tunes: 3 changed")
        .stdout()
        .split_inclusive('\n');
    let music: String = lines
        .filter(|line| !line.starts_with("  cycles: "))
        .collect();
    assert_eq!(music, told);
}

#[test]
fn a_change_in_a_bank_is_found() {
    let here = Sandbox::with("a.abc", tune(1, "A", "%%fife instrument hero\nCDEF|"));
    here.write("old.toml", "[hero]\nwave = \"saw\"");
    here.write("new.toml", "[hero]\nwave = \"triangle\"");
    let run = here.fife("diff a.abc a.abc --bank new.toml --old-bank old.toml", 1);
    assert!(run.stdout().contains("wave saw became triangle"), "{run:?}");
}
