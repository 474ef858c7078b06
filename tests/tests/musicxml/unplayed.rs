//! Every sign that changes the sound is either played or draws a warning.

use super::*;

#[track_caller]
fn warned(measures: &str) -> Vec<String> {
    let text = score(measures);
    let diagnostics = listing::diagnostics_of(&text, &Options::default()).into_iter();
    let marked = diagnostics.map(|(code, marked)| {
        assert_eq!(code, "unplayed-notation");
        marked.trim_start_matches('<').to_owned()
    });
    marked.collect()
}

#[test]
fn a_sign_on_a_note_that_is_not_played_draws_a_warning() {
    for (notations, marked) in [
        (
            "<articulations><soft-accent/></articulations>",
            "soft-accent",
        ),
        (
            "<articulations><not-invented-yet/></articulations>",
            "not-invented-yet",
        ),
        ("<technical><snap-pizzicato/></technical>", "snap-pizzicato"),
        ("<technical><harmon-mute/></technical>", "harmon-mute"),
        ("<ornaments><other-ornament/></ornaments>", "other-ornament"),
        (
            r#"<ornaments><wavy-line type="start"/></ornaments>"#,
            "wavy-line",
        ),
        (
            r#"<ornaments><trill-mark accelerate="yes"/></ornaments>"#,
            "trill-mark",
        ),
        (
            "<ornaments><trill-mark/><accidental-mark>koron</accidental-mark></ornaments>",
            "accidental-mark",
        ),
        ("<ornaments><mordent/><turn/></ornaments>", "note"),
        (
            r#"<ornaments><tremolo type="stop">2</tremolo></ornaments>"#,
            "note",
        ),
        (r#"<tied type="let-ring"/>"#, "tied"),
        (
            "<dynamics><other-dynamics>dolce</other-dynamics></dynamics>",
            "other-dynamics",
        ),
    ] {
        let music = format!("{{C4 48 <notations>{notations}</notations>}}");
        assert_eq!(warned(&music), [marked], "{notations}");
    }
}

#[test]
fn anything_else_that_is_not_played_draws_a_warning() {
    let chord = "<root><root-step>C</root-step></root><kind>major</kind>";
    let repeat =
        r#"<measure-style><measure-repeat type="start">1</measure-repeat></measure-style>"#;
    for (before, marked) in [
        (r#"{D4 0 <grace make-time="6"/>}"#, "grace"),
        (
            "{D4 0 <grace/><notations><ornaments><mordent/></ornaments></notations>}",
            "mordent",
        ),
        (r#"<sound soft-pedal="yes"/>"#, "sound"),
        ("<sound><play><mute>cup</mute></play></sound>", "mute"),
        (r#"{dir <string-mute type="on"/>}"#, "string-mute"),
        ("{dir <words>con sord.</words>}", "words"),
        ("{dir <dynamics><sfz/></dynamics>} {r 48} |", "sfz"),
        ("<figured-bass/>", "figured-bass"),
        (&format!("<harmony>{chord}{chord}</harmony>"), "root"),
        (
            &format!("<harmony>{chord}<inversion>3</inversion></harmony>"),
            "inversion",
        ),
        (
            &format!("<attributes>{repeat}</attributes> {{r 48}} |"),
            "measure-repeat",
        ),
    ] {
        assert_eq!(warned(&format!("{before} {{C4 48}}")), [marked], "{before}");
    }
}

#[test]
fn a_sign_that_only_concerns_the_print_draws_none() {
    let notations = "<technical><fingering>2</fingering><up-bow/><string>1</string></technical>\
        <accidental-mark>sharp</accidental-mark><non-arpeggiate/>";
    let music = format!(
        r#"{{dir <octave-shift type="down"/>}} {{dir <words>dolce</words>}} <sound soft-pedal="no"/> {{C41 48 <notations>{notations}</notations>}}"#
    );
    assert_eq!(warned(&music), [""; 0]);
}

#[test]
fn an_attribute_that_is_no_number_draws_a_warning() {
    let trill = r#"<notations><ornaments><trill-mark beats="many"/></ornaments></notations>"#;
    let text = score(&format!("{{C4 48 {trill}}}"));
    assert_eq!(
        listing::diagnostics_of(&text, &Options::default()),
        [("ignored-value", "<trill-mark")]
    );
}
