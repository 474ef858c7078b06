//! Notes that are printed but not heard: alternatives, tablature, fingerings and muted notes.

use super::*;

fn staff_type(staff: u8, name: &str) -> String {
    format!(
        r#"<attributes><staff-details number="{staff}"><staff-type>{name}</staff-type></staff-details></attributes>"#
    )
}

const TWO_STAVES: &str =
    "{C4 48 <staff>1</staff>}{back 48}{E4 48 <voice>2</voice><staff>2</staff>}";

#[test]
fn an_alternative_staff_is_silent_until_it_becomes_regular() {
    for name in ["ossia", "editorial", "alternate", "cue"] {
        let music = format!(
            "{}{TWO_STAVES}|{TWO_STAVES}|{}{TWO_STAVES}",
            staff_type(2, name),
            staff_type(2, "regular")
        );
        assert_eq!(played(&music), "0:60*4 4:60*4 8:60*4 8:64*4");
    }
}

#[test]
fn the_dynamics_of_an_ossia_are_not_played() {
    let soft = "<direction><direction-type><dynamics><pp/></dynamics></direction-type><staff>2</staff></direction>";
    let notes = notes_of(&score(&format!(
        "{}{soft}{TWO_STAVES}",
        staff_type(2, "ossia")
    )));
    assert_eq!(notes[0].volume, notes_of(&score("{C4 48}"))[0].volume);
}

#[test]
fn an_alternative_part_sounds_only_by_itself() {
    let tablature = staff_type(1, "alternate") + "{E4 48}";
    let text = score_of(&[("Lute", "", "{C4 48}"), ("Frets", "", &tablature)]);
    assert_eq!(format_notes(&notes_of(&text)), "0:60*4");
    let mut options = Options::default();
    options.parts = vec!["Frets".to_owned()];
    assert_eq!(format_notes(&listing::notes(&text, &options)), "0:64*4");
}

#[test]
fn tablature_adds_only_the_notes_that_its_staff_lacks() {
    let music = r#"<attributes><clef number="2"><sign>TAB</sign></clef></attributes>
        {C4 24}{r 24}{back 48}{C4 24 <voice>5</voice><staff>2</staff>}{D4 24 <voice>5</voice><staff>2</staff>}"#;
    assert_eq!(played(music), "0:60*2 2:62*2");
}

#[test]
fn a_note_with_no_velocity_is_silent_to_the_end_of_its_tie() {
    let muted = |music| played(&with_note_attribute(music, r#"dynamics="0.00""#));
    assert_eq!(muted("{C4 24}@{E4 24 <chord/>}@{D4 24}"), "0:60*2");
    assert_eq!(
        muted(r#"@{C4 12 <tie type="start"/>}{C4 12 <tie type="stop"/>}{D4 24}"#),
        "2:62*2"
    );
    assert_eq!(
        muted(r#"{C4 24 <tie type="start"/>}@{C4 24 <tie type="stop"/>}"#),
        "0:60*4"
    );
}

fn harmonic(role: &str) -> String {
    format!("<notations><technical><harmonic><{role}-pitch/></harmonic></technical></notations>")
}

#[test]
fn a_harmonic_sounds_one_pitch() {
    let [base, touching, sounding] = ["base", "touching", "sounding"].map(harmonic);
    let fingering = |touched| format!("{{G3 48 {base}}}{{{touched} 48 <chord/>{touching}}}");
    assert_eq!(
        played(&format!("{}{{G5 48 <chord/>{sounding}}}", fingering("C4"))),
        "0:79*4"
    );
    assert_eq!(played(&fingering("C4")), "0:79*4");
    assert_eq!(played(&fingering("D4")), "0:74*4");
    assert_eq!(played(&fingering("G4")), "0:67*4");
}

#[test]
fn a_harmonic_with_no_known_sound_draws_a_warning() {
    let text = score(&format!("{{C4 48 {}}}", harmonic("touching")));
    assert_eq!(format_notes(&notes_of(&text)), "0:60*4");
    assert_eq!(
        listing::diagnostics_of(&text, &Options::default()),
        [("unplayed-notation", "<note")]
    );
}
