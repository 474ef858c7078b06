//! The English for each change, as `Display` impls.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use fife_player::Articulation;

use super::change::{
    Change, ChangeKind, Edit, Marker, NoteEdit, NoteList, NoteName, Number, RampKind,
    SettingChange, TimeSignature,
};
use crate::text::pluralize;

/// The most runs of bars that one line lists.
const MAX_LISTED_RUNS: usize = 8;

impl Display for Change {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let kind = &self.kind;
        match (&self.voice, self.bars.as_slice()) {
            (None, []) => write!(f, "{kind}"),
            (Some(voice), []) => write!(f, "{voice}: {kind}"),
            (None, runs) => write!(f, "{}: {kind}", bars(runs)),
            (Some(voice), runs) => write!(f, "{voice}, {}: {kind}", bars(runs)),
        }
    }
}

impl Display for ChangeKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::OpeningTempo { old, new } => write!(f, "tempo: {old} became {new}"),
            Self::Size { old, new } => write!(f, "size: {} became {new}", pluralize(*old, "byte")),
            Self::Cycles {
                old_mean,
                new_mean,
                old_worst_block,
                new_worst_block,
            } => {
                write!(f, "cycles: {old_mean} a sample became {new_mean}, ")?;
                write!(
                    f,
                    "and {old_worst_block} in the worst block became {new_worst_block}"
                )
            }
            Self::OtherInstruments => f.write_str("the same notes are played on other instruments"),
            Self::BarLines => f.write_str("the bar lines moved"),
            Self::Order => f.write_str("notes or markers of one moment come in another order"),
            Self::TicksPerQuarter { old, new } => {
                write!(f, "ticks per quarter: {old} became {new}")
            }
            Self::InstrumentNumbers => {
                f.write_str("the instruments have other numbers in the events of notes")
            }
            Self::RampDetail => f.write_str("a swell, a bend or another ramp changed slightly"),
            Self::Layer { old, new } => write!(f, "layer {old} became layer {new}"),
            Self::VoiceAdded => f.write_str("the voice was added"),
            Self::VoiceRemoved => f.write_str("the voice was removed"),
            Self::InstrumentsReplaced { old, new } => {
                write!(f, "instrument {} became {}", old.join(", "), new.join(", "))
            }
            Self::InstrumentRedefined { name, settings } => {
                write!(f, "in instrument {name}, {}", join(settings, ", "))
            }
            Self::InstrumentSound => f.write_str("its instrument sounds different"),
            Self::Level(decibels) => write!(f, "its level changed by {:+.1} dB", decibels.0),
            Self::BarsInserted => f.write_str("inserted"),
            Self::BarsRemoved => f.write_str("removed"),
            Self::PlayedMore => f.write_str("played once more"),
            Self::PlayedLess => f.write_str("played once less"),
            Self::Meter { old, new } => write!(f, "the meter {old} became {new}"),
            Self::GradualTempo(edit) => write!(f, "a gradual change of tempo {edit}"),
            Self::BarLength { old, new } => write!(f, "{} became {new}", quarters(*old)),
            Self::Tempo { old, new } => write!(f, "tempo {old} became {new}"),
            Self::MarkerAdded(marker) => write!(f, "{marker} was added"),
            Self::MarkerRemoved(marker) => write!(f, "{marker} was removed"),
            Self::MarkerMoved(marker) => write!(f, "{marker} moved"),
            Self::MarkerRenamed { old, new } => write!(f, "{old} became {new}"),
            Self::NotesEdited(edits) => f.write_str(&edit_list(edits)),
            Self::NotesRewritten { old, new } => write!(f, "{old} became {new}"),
            Self::Rhythm => f.write_str("the rhythm changed"),
            Self::Transposed(semitones) => f.write_str(&interval(*semitones)),
            Self::Louder => f.write_str("louder"),
            Self::Softer => f.write_str("softer"),
            Self::Dynamics => f.write_str("the dynamics changed"),
            Self::Phrasing => f.write_str("the phrasing changed"),
            Self::Pan => f.write_str("the pan changed"),
            Self::NoteInstrument => f.write_str("played on another instrument"),
            Self::Ramp(kind, edit) => write!(f, "{kind} {edit}"),
        }
    }
}

impl Display for Edit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Added => "was added",
            Self::Removed => "was removed",
            Self::Changed => "was altered",
        })
    }
}

impl Display for RampKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Volume => "a swell or fade",
            Self::Pitch => "a bend or slide",
            Self::Pan => "a sweep of the pan",
            Self::Vibrato => "vibrato",
        })
    }
}

impl Display for TimeSignature {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.beats == 0 {
            return f.write_str("free time");
        }
        // A compound meter is written in thirds of its dotted beat.
        let is_dotted = (self.beat.0 * 1024.0) % 3.0 == 0.0;
        let notes_per_beat = if is_dotted { 3.0 } else { 1.0 };
        let numerator = Number(notes_per_beat * f64::from(self.beats));
        write!(
            f,
            "{numerator}/{}",
            Number(4.0 * notes_per_beat / self.beat.0)
        )
    }
}

impl Display for NoteEdit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pitch {
                old,
                new,
                semitones,
            } => match semitones.map(interval) {
                Some(interval) if old == new => write!(f, "{old} went {interval}"),
                Some(interval) => write!(f, "{old} became {new}, {interval}"),
                None => write!(f, "{old} became {new}"),
            },
            Self::Shortened(note, sign) => write!(f, "{note} became {}", shortening(*sign)),
            Self::NoLongerShortened(note, sign) => {
                write!(f, "{note} is no longer {}", shortening(*sign))
            }
            Self::Length { note, old, new } => {
                write!(f, "{note} lasts {}, not {old}", quarters(*new))
            }
            Self::Later(note) => write!(f, "{note} comes later"),
            Self::Earlier(note) => write!(f, "{note} comes earlier"),
            Self::Added(notes) => write!(f, "{notes} added"),
            Self::Removed(notes) => write!(f, "{notes} removed"),
        }
    }
}

impl Display for NoteName {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pitch(letter, accidental) => {
                let sign = match accidental {
                    ..=-2 => " double flat",
                    -1 => " flat",
                    0 => "",
                    1 => " sharp",
                    2.. => " double sharp",
                };
                write!(f, "{}{sign}", letter.to_char())
            }
            Self::Microtone(letter, cents) => {
                write!(f, "{} {:+.0} cents", letter.to_char(), cents.0)
            }
            Self::Drum(key) => write!(f, "drum {key}"),
        }
    }
}

impl Display for NoteList {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ellipsis = if self.is_truncated { " …" } else { "" };
        write!(f, "{}{ellipsis}", join(&self.names, " "))
    }
}

impl Display for Marker {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tempo(tempo) => write!(f, "a change of tempo to {tempo}"),
            Self::LoopStart => f.write_str("the start of the loop"),
            Self::LoopEnd => f.write_str("the end of the loop"),
            Self::Cue(name) => write!(f, "the cue `{name}`"),
            Self::Part(label) => write!(f, "the part `{label}`"),
        }
    }
}

impl Display for SettingChange {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [old, new] = [&self.old, &self.new].map(|value| value.as_deref().unwrap_or("default"));
        write!(f, "{} {old} became {new}", self.name)
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Self::rounded(self.0).0)
    }
}

fn join(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let texts: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(separator)
}

/// Such as "B became B flat, twice; D added".
fn edit_list(edits: &[NoteEdit]) -> String {
    let clauses = edits.chunk_by(PartialEq::eq).map(|run| match run.len() {
        1 => run[0].to_string(),
        2 => format!("{}, twice", run[0]),
        times => format!("{}, {times} times", run[0]),
    });
    join(clauses, "; ")
}

/// Such as "bar 3" or "bars 1-4, 9".
fn bars(runs: &[RangeInclusive<u32>]) -> String {
    let is_one_bar = |run: &RangeInclusive<u32>| run.start() == run.end();
    let listed = runs.iter().take(MAX_LISTED_RUNS).map(|run| {
        if is_one_bar(run) {
            run.start().to_string()
        } else {
            format!("{}-{}", run.start(), run.end())
        }
    });
    let listed = join(listed, ", ");
    match runs {
        [run] if is_one_bar(run) => format!("bar {listed}"),
        _ if runs.len() > MAX_LISTED_RUNS => format!("bars {listed} and more"),
        _ => format!("bars {listed}"),
    }
}

/// Such as "1 quarter" or "1.5 quarters".
fn quarters(count: Number) -> String {
    format!("{count} quarter{}", if count.0 == 1.0 { "" } else { "s" })
}

/// Such as "up an octave" or "down 3 semitones".
fn interval(semitones: Number) -> String {
    let direction = if semitones.0 > 0.0 { "up" } else { "down" };
    match semitones.0.abs() {
        12.0 => format!("{direction} an octave"),
        1.0 => format!("{direction} a semitone"),
        size => format!("{direction} {} semitones", Number(size)),
    }
}

/// The name of one of the two articulations that shorten a note.
fn shortening(articulation: Articulation) -> &'static str {
    match articulation {
        Articulation::Staccatissimo => "staccatissimo",
        _ => "staccato",
    }
}
