//! Names for pitches, lengths, bars and voices.

use fife::export::Summary;
use fife::{SourceMap, Spelling};
use fife_abc::Fraction;
use fife_player::Articulation;

use super::Music;

pub const PLAYED_MORE: &str = "played once more";
pub const PLAYED_LESS: &str = "played once less";
const LONGEST_PHRASE: usize = 16;
const MOST_RUNS: usize = 8;

/// Each stream's name, unless another has it too, and then its id.
pub fn voices(summary: &Summary, map: Option<&SourceMap>) -> Vec<String> {
    let name = |stream: usize| map.and_then(|map| map.voices[stream].name.as_ref());
    let label = |(stream, id): (usize, &String)| match name(stream) {
        Some(own)
            if (0..summary.streams.len())
                .filter(|&it| name(it) == Some(own))
                .count()
                == 1 =>
        {
            own.clone()
        }
        _ if id.parse::<u32>().is_err() => id.clone(),
        _ if summary.streams.len() == 1
            || stream == 0
                && summary.streams[1..]
                    .iter()
                    .all(|it| it.parse::<u32>().is_err()) =>
        {
            "melody".into()
        }
        _ => format!("voice {id}"),
    };
    summary.streams.iter().enumerate().map(label).collect()
}

/// To three places.
pub fn number(value: f64) -> String {
    ((value * 1000.0).round() / 1000.0).to_string()
}

pub fn quarters(count: f64) -> String {
    format!(
        "{} quarter{}",
        number(count),
        if count == 1.0 { "" } else { "s" }
    )
}

/// Such as "bar 3" or "bars 1-4, 9".
pub fn bars(runs: &[(u32, u32)]) -> String {
    let run = |&(first, last): &(u32, u32)| {
        if first == last {
            first.to_string()
        } else {
            format!("{first}-{last}")
        }
    };
    let listed = runs
        .iter()
        .take(MOST_RUNS)
        .map(run)
        .collect::<Vec<_>>()
        .join(", ");
    let noun = if matches!(runs, [(first, last)] if first == last) {
        "bar"
    } else {
        "bars"
    };
    format!(
        "{noun} {listed}{}",
        if runs.len() > MOST_RUNS {
            " and more"
        } else {
            ""
        }
    )
}

pub fn transposition(semitones: f64) -> String {
    let way = if semitones > 0.0 { "up" } else { "down" };
    match semitones.abs() {
        12.0 => format!("{way} an octave"),
        1.0 => format!("{way} a semitone"),
        size => format!("{way} {} semitones", number(size)),
    }
}

/// The sign that cuts a note short, if it has one.
pub fn shortening(articulation: Articulation) -> Option<&'static str> {
    match articulation {
        Articulation::Staccato => Some("staccato"),
        Articulation::Staccatissimo => Some("staccatissimo"),
        _ => None,
    }
}

/// The names of some notes.
pub fn phrase(music: &Music, notes: &[usize]) -> String {
    let names: Vec<_> = notes
        .iter()
        .take(LONGEST_PHRASE)
        .map(|&note| name(spelling(music, note), music, note))
        .collect();
    names.join(" ")
        + if notes.len() > LONGEST_PHRASE {
            " …"
        } else {
            ""
        }
}

/// Such as "B became B flat". A leap of more than a fifth is spelled out.
pub fn new_pitch(old: (&Music, usize), new: (&Music, usize)) -> String {
    let interval = new.0.notes[new.1].pitch - old.0.notes[old.1].pitch;
    let [before, after] = [old, new].map(|(music, note)| phrase(music, &[note]));
    match before == after {
        true => format!("{before} went {}", transposition(interval)),
        false if interval.abs() > 7.0 && !is_drum(new.0, new.1) => {
            format!("{before} became {after}, {}", transposition(interval))
        }
        false => format!("{before} became {after}"),
    }
}

/// As written, or else as it sounds.
fn spelling(music: &Music, note: usize) -> Spelling {
    let note = &music.notes[note];
    note.origin
        .and_then(|origin| origin.spelling)
        .unwrap_or_else(|| {
            let mut spelling = Spelling::from_midi(note.stored.pitch.midi());
            spelling.alteration += Fraction::new((note.stored.pitch.fine() % 256).into(), 256);
            spelling
        })
}

fn is_drum(music: &Music, note: usize) -> bool {
    music
        .map
        .zip(music.notes[note].origin)
        .is_some_and(|(map, origin)| map.sounds[origin.sound].program.is_none())
}

fn name(spelling: Spelling, music: &Music, note: usize) -> String {
    if is_drum(music, note) {
        return format!("drum {}", music.notes[note].stored.pitch.midi());
    }
    let sign = match (spelling.alteration.numer(), spelling.alteration.denom()) {
        (count @ -2..=2, 1) => [" double flat", " flat", "", " sharp", " double sharp"]
            [(count + 2) as usize]
            .to_owned(),
        _ => format!(" {:+.0} cents", 100.0 * spelling.alteration.to_f64()),
    };
    format!("{}{sign}", spelling.letter.to_char())
}
