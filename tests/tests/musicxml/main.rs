//! How MusicXML is read, rule by rule, and how tunes are written out again.

mod abc;
mod files;
mod form;
mod form_sound;
mod harmony;
mod measures;
mod midi;
mod midi_sound;
mod notes;
mod ornaments;
mod passes;
mod performance;
mod playback;
mod rendered;
mod staves;
mod tempo_text;
mod ties;
mod unplayed;

use fife::Options;
use fife::export::ListedNote;
use fife_tests::listing::{self, format_notes};

const PAPER_BOATS: &str = include_str!("../../../corpus/paper-boats.musicxml");

/// A score of parts in 4/4, with twelve divisions to the quarter. Each part is what follows its
/// name in the list, and its measures with `|` between them. See [`expand`].
fn score_of(parts: &[(&str, &str, &str)]) -> String {
    let (mut list, mut music) = (String::new(), String::new());
    for (id, (name, entry, measures)) in parts.iter().enumerate() {
        list +=
            &format!(r#"<score-part id="P{id}"><part-name>{name}</part-name>{entry}</score-part>"#);
        let opening = "<attributes><divisions>12</divisions><time><beats>4</beats><beat-type>4</beat-type></time></attributes>";
        let measures = format!("{opening} {measures}");
        let measures = (measures.split('|').zip(1..))
            .map(|(it, number)| format!(r#"<measure number="{number}">{}</measure>"#, expand(it)));
        music += &format!(
            r#"<part id="P{id}">{}</part>"#,
            measures.collect::<String>()
        );
    }
    format!("<score-partwise><part-list>{list}</part-list>{music}</score-partwise>")
}

/// Writes out each `{C4 12 <more/>}` as a note of that pitch and duration, `{r 12}` as a rest,
/// `{back 12}` as a backup and `{dir <p/>}` as a direction.
fn expand(text: &str) -> String {
    let Some((before, rest)) = text.split_once('{') else {
        return text.to_owned();
    };
    let (inside, after) = rest.split_once('}').unwrap();
    let (what, details) = inside.split_once(' ').unwrap();
    let (duration, more) = details.split_once(' ').unwrap_or((details, ""));
    let element = match what {
        "dir" => format!("<direction><direction-type>{details}</direction-type></direction>"),
        "back" => format!("<backup><duration>{duration}</duration></backup>"),
        "r" => format!("<note><rest/><duration>{duration}</duration>{more}</note>"),
        _ => {
            let (step, octave, alter) = (&what[..1], &what[1..2], &what[2..]);
            let alter = if alter.is_empty() {
                String::new()
            } else {
                format!("<alter>{alter}</alter>")
            };
            format!(
                "<note><pitch><step>{step}</step>{alter}<octave>{octave}</octave></pitch><duration>{duration}</duration>{more}</note>"
            )
        }
    };
    format!("{before}{element}{}", expand(after))
}

fn score(measures: &str) -> String {
    score_of(&[("Solo", "", measures)])
}

/// Also checks that the score survives being written as ABC.
#[track_caller]
fn notes_of(score: &str) -> Vec<ListedNote> {
    assert_eq!(abc::transcript(score, &Options::default()).diagnostics, []);
    listing::notes(score, &Options::default())
}

#[track_caller]
fn played(measures: &str) -> String {
    format_notes(&notes_of(&score(measures)))
}

/// `music` with `attribute` on each note whose `{` is preceded by `@`.
fn with_note_attribute(music: &str, attribute: &str) -> String {
    expand(music).replace("@<note>", &format!("<note {attribute}>"))
}

const REPEAT_START: &str = r#"<barline location="left"><repeat direction="forward"/></barline>"#;
const REPEAT_END: &str = r#"<barline><repeat direction="backward"/></barline>"#;

/// The letter of each white note.
#[track_caller]
fn letters(measures: &str) -> String {
    let notes = notes_of(&score(measures));
    notes
        .iter()
        .map(|note| b"C?D?EF?G?A?B"[note.pitch as usize % 12] as char)
        .collect()
}
