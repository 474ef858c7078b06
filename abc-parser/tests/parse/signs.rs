use crate::{elements, sheet, spellings};
use fife_abc::{BarLine, BarStyle, Decoration, Dynamic, Element};

#[test]
fn any_run_of_strokes_is_one_bar_line() {
    for (written, style, closes, opens) in [
        ("::", BarStyle::Single, 1, 1),
        (":||:", BarStyle::Double, 1, 1),
        ("[|::", BarStyle::ThickThin, 0, 2),
        (":|]", BarStyle::ThinThick, 1, 0),
        ("|:|", BarStyle::Single, 1, 0),
        ("[|]", BarStyle::Hidden, 0, 0),
        (".|", BarStyle::Dotted, 0, 0),
    ] {
        assert_eq!(
            elements(&format!("A2{written}[CE]"))[1],
            Element::Bar(BarLine::new(style, closes, opens)),
            "{written}"
        );
    }
}

#[test]
fn signs_stand_before_their_chord_in_written_order() {
    let found = elements("U:W=!turn!\n\"Em\"\"^solo\"(+pp+W.!3!{/a}B)");
    let expected = [
        Element::ChordSymbol("Em".into()),
        Element::Annotation("^solo".into()),
        Element::SlurStart,
        Element::Decoration(Decoration::Dynamic(Dynamic::Pp)),
        Element::Decoration(Decoration::Turn),
        Element::Decoration(Decoration::Staccato),
        Element::OtherDecoration("3".into()),
    ];
    assert_eq!(found[..7], expected);
    assert!(matches!(
        found[7..],
        [
            Element::Grace { slashed: true, .. },
            Element::Chord(_),
            Element::SlurEnd
        ]
    ));
}

#[test]
fn a_lone_bang_is_a_line_break() {
    assert_eq!(spellings("C|!DE|! F !G"), "C4 D4 E4 F4 G4");
}

#[test]
fn a_part_order_is_multiplied_out_unless_it_is_prose() {
    let order = |text| {
        Some(
            sheet(&format!("P:{text}\nK:C\nA"))
                .part_order()?
                .value
                .iter()
                .collect::<String>(),
        )
    };
    assert_eq!(order("(A(BC)2)2.D").as_deref(), Some("ABCBCABCBCD"));
    assert_eq!(order("AB twice"), None);
}

#[test]
fn a_directive_under_a_voice_in_the_header_belongs_to_that_voice() {
    let sheet = sheet("%%MIDI gchordoff\nV:hi nm=\"Tin whistle\"\nV:lo\n%%MIDI program 32\nK:C\nA");
    let directives = |voice: fife_abc::Voice| {
        voice
            .events()
            .filter(|event| matches!(event.element, Element::Directive(_)))
            .count()
    };
    let voices: Vec<_> = sheet
        .voices()
        .map(|voice| {
            (
                voice.id(),
                voice.name(),
                voice.chords().count(),
                directives(voice),
            )
        })
        .collect();
    assert_eq!(
        voices,
        [("hi", Some("Tin whistle"), 1, 0), ("lo", None, 0, 1)]
    );
    assert_eq!(sheet.directives().count(), 1);
}
