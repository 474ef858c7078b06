//! Words that change the tempo or the swing without a number, such as *rit.* and *a tempo*.

use super::control::SwingNote;
use super::element::Element;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

/// A direction in words that changes the tempo relative to the one in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TempoWord {
    /// *rit.*, *accel.*, *meno mosso* and the like.
    Change(TempoShift),
    /// The end of the dashes after a gradual change. ABC writes it as `!rit)!` or `!accel)!`.
    SpanEnd,
    /// *a tempo*: back to the tempo before the last change.
    ATempo,
    /// *Tempo I*: back to the opening tempo.
    TempoPrimo,
}

/// What a word such as *poco rit.* asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TempoShift {
    /// Whether the tempo rises.
    pub is_faster: bool,
    /// How far it changes.
    pub degree: Degree,
    /// How soon the change is complete.
    pub onset: Onset,
    /// Whether it says "last time" or "2nd time", and so waits for the last pass.
    pub is_last_pass_only: bool,
}

/// How far the tempo changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degree {
    /// A little: *poco*.
    Poco,
    /// As far as the word alone means.
    Normal,
    /// Much: *molto*.
    Molto,
}

/// How soon the new tempo is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Onset {
    /// At once, as for *ritenuto* and *più mosso*.
    Sudden,
    /// Over a few bars.
    Gradual,
    /// Over a long stretch: *poco a poco*.
    Prolonged,
}

/// A direction in words that turns swing on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwingWord {
    /// *Swing*, with the notes that it names, as in *Swing 16ths*.
    Swing(Option<SwingNote>),
    /// *Straight*, or *no swing*.
    Straight,
}

// Each list holds phrases as `Words` writes them, with commas between.
const SLOWING: &str = "rit,ritard,ritardando,retard,ral,rall,rallent,rallentando,allarg,\
    allargando,slentando,slargando,calando,cédez,cedez,ralentir,ralentissez,en retenant,\
    langsamer werdend,zurückhaltend,slow down,slowing,gradually slower";
const QUICKENING: &str = "accel,accell,acceler,accelerando,accellerando,stringendo,affrett,\
    affrettando,incalzando,pressez,accélérez,en pressant,schneller werdend,beschleunigend,\
    speed up,speeding up,gradually faster";
const SLOWER: &str = "riten,ritenuto,meno mosso,più lento,piu lento,retenu";
const FASTER: &str = "più mosso,piu mosso";
const TEMPO_PRIMO: &str = "tempo i,tempo 1,tempo 1o,tempo 1mo,tempo io,tempo imo,tempo primo,\
    primo tempo,tempoprimo,tempoi,1er mouvement,1er mouvt,erstes zeitmass,erstes zeitmaß";
const A_TEMPO: &str = "a tempo,à tempo,atempo,a tpo,in tempo,im tempo,au mouvement,au mouvt";
const NEGATIONS: &str = "senza,non,no,not,without,ohne,nicht,sans";
const POCO: &str = "poco,pochiss,pochissimo,pochetto,slight,slightly,little,peu,etwas";
const MOLTO: &str = "molto,assai,much,big,beaucoup,très,sehr";
const LAST_PASS: &str = "last time,last x,2nd time,2nd x,second time,2x,2da volta,ultima volta";
/// The words that may stand beside *Swing* or *Straight*. Any other makes the text something else,
/// such as "straight mute" or a dance call.
const SWING_QUALIFIERS: &str = "medium,med,moderate,moderately,moderato,allegro,andante,fast,slow,\
    up,uptempo,tempo,bright,easy,light,lightly,heavy,hard,gentle,relaxed,jazz,blues,ballad,waltz,\
    rock,latin,funk,feel,time,with,in,the,ca,bpm,notes,note,8th,8ths,eighth,eighths,quavers,16th,\
    16ths,sixteenth,sixteenths,semiquavers,no,not,non,without,senza";

/// Longer text is a remark rather than a direction.
const MAX_DIRECTION_BYTES: usize = 100;
/// Every direction has a word of at least this length, as "rit" is.
const MIN_KEYWORD_BYTES: usize = 3;

/// The words of a text in lower case, without punctuation.
struct Words(Vec<String>);

impl Words {
    /// `None` for text that cannot be a direction. That rules out most chord symbols cheaply.
    fn new(text: &str) -> Option<Self> {
        let mut runs = text.split(|c: char| !c.is_alphabetic());
        if text.len() > MAX_DIRECTION_BYTES || runs.all(|run| run.len() < MIN_KEYWORD_BYTES) {
            return None;
        }
        let words: Vec<_> = text
            .split(|c: char| !c.is_alphanumeric() || c == 'º')
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect();
        // Scores stretch a word over its passage, as in "ri - tar - dan - do".
        let joined = words.concat();
        let is_stretched = text.contains('-') && joined.ends_with("ndo");
        let is_known = || (SLOWING.split(',').chain(QUICKENING.split(','))).any(|it| it == joined);
        Some(Self(if is_stretched && is_known() {
            vec![joined]
        } else {
            words
        }))
    }

    /// The index of the first word at which one of `phrases` starts.
    fn find(&self, phrases: &str) -> Option<usize> {
        (0..self.0.len()).find(|&start| {
            phrases.split(',').any(|phrase| {
                let mut words = self.0[start..].iter();
                (phrase.split(' ')).all(|wanted| words.next().is_some_and(|word| word == wanted))
            })
        })
    }

    fn has(&self, phrases: &str) -> bool {
        self.find(phrases).is_some()
    }
}

/// The text of an element that may hold a direction. ABC takes "a tempo" and "accel." for chord
/// symbols, because they start with a note's letter.
fn text_of(element: &Element) -> Option<&str> {
    match element {
        Element::Annotation(text) | Element::ChordSymbol(text) | Element::OtherDecoration(text) => {
            Some(text)
        }
        _ => None,
    }
}

impl TempoWord {
    /// The direction in quoted text or a decoration, if it has one.
    pub fn of(element: &Element) -> Option<Self> {
        Self::from_text(text_of(element)?)
    }

    /// The direction in `text`, which may say other things too, as "dim. e rit." does.
    pub fn from_text(text: &str) -> Option<Self> {
        let words = Words::new(text)?;
        let is_prolonged = words.has("poco a poco,peu à peu,nach und nach");
        let gradual = if is_prolonged {
            Onset::Prolonged
        } else {
            Onset::Gradual
        };
        let change = [
            (SLOWING, false, gradual),
            (QUICKENING, true, gradual),
            (SLOWER, false, Onset::Sudden),
            (FASTER, true, Onset::Sudden),
        ]
        .into_iter()
        .find_map(|(phrases, is_faster, onset)| Some((words.find(phrases)?, is_faster, onset)))
        .filter(|&(index, ..)| words.find(NEGATIONS).is_none_or(|not| not + 1 != index));
        let Some((_, is_faster, onset)) = change else {
            // The 1 of "Tempo 1/4=90" belongs to a metronome mark.
            return if words.has(TEMPO_PRIMO) && !text.contains("1/") {
                Some(Self::TempoPrimo)
            } else if words.0 == ["tempo"] {
                Some(Self::ATempo)
            } else {
                // "Tempo di valse" and its kin name a new tempo.
                (words.has(A_TEMPO) && !words.has("tempo di")).then_some(Self::ATempo)
            };
        };
        if (text.strip_suffix(')')).is_some_and(|name| name.chars().all(char::is_alphabetic)) {
            return Some(Self::SpanEnd);
        }
        let degree = if words.has(MOLTO) {
            Degree::Molto
        } else if words.has(POCO) && !is_prolonged {
            Degree::Poco
        } else {
            Degree::Normal
        };
        Some(Self::Change(TempoShift {
            is_faster,
            degree,
            onset: if is_prolonged { gradual } else { onset },
            is_last_pass_only: words.has(LAST_PASS),
        }))
    }
}

impl SwingWord {
    /// The direction in quoted text or a decoration, if it has one.
    pub fn of(element: &Element) -> Option<Self> {
        Self::from_text(text_of(element)?)
    }

    /// The direction that `text` gives, if it says nothing else but a speed or a style.
    pub fn from_text(text: &str) -> Option<Self> {
        let words = Words::new(text)?;
        let is_straight = words.has("straight,even 8ths,even eighths,even quavers");
        if !is_straight && !words.has("swing,swung,swinging,shuffle") {
            return None;
        }
        let keywords = "swing,swung,swinging,shuffle,straight,even".split(',');
        let known = keywords.chain(SWING_QUALIFIERS.split(','));
        // Numbers and single letters are what remains of a metronome mark in a music font.
        let is_known = |word: &String| {
            word.chars().count() == 1
                || word.chars().all(|c| c.is_numeric() || "qe".contains(c))
                || known.clone().any(|known| known == word)
        };
        if !words.0.iter().all(is_known) {
            None
        } else if is_straight || words.has(NEGATIONS) {
            Some(Self::Straight)
        } else if words.has("16th,16ths,sixteenth,sixteenths,semiquavers") {
            Some(Self::Swing(Some(SwingNote::Sixteenth)))
        } else {
            let names_eighths = words.has("8th,8ths,eighth,eighths,quavers");
            Some(Self::Swing(names_eighths.then_some(SwingNote::Eighth)))
        }
    }
}

/// Whether `text` changes the tempo or the swing.
pub fn is_tempo_direction(text: &str) -> bool {
    TempoWord::from_text(text).is_some() || SwingWord::from_text(text).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shift(text: &str) -> (bool, Degree, Onset) {
        match TempoWord::from_text(text) {
            Some(TempoWord::Change(shift)) => (shift.is_faster, shift.degree, shift.onset),
            other => panic!("{text}: {other:?}"),
        }
    }

    #[test]
    fn a_change_is_found_among_other_words() {
        use {Degree::*, Onset::*};
        assert_eq!(shift("^Rit."), (false, Normal, Gradual));
        assert_eq!(shift("dim. e poco rall."), (false, Poco, Gradual));
        assert_eq!(shift("(molto accel.)"), (true, Molto, Gradual));
        assert_eq!(shift("accel. poco a poco"), (true, Normal, Prolonged));
        assert_eq!(shift("ri - tar - dan - do"), (false, Normal, Gradual));
        assert_eq!(shift("Più mosso"), (true, Normal, Sudden));
    }

    #[test]
    fn returns_and_the_ends_of_spans_are_found() {
        for (text, word) in [
            ("A Tempo", TempoWord::ATempo),
            ("tempo", TempoWord::ATempo),
            ("Tempo Iº", TempoWord::TempoPrimo),
            ("a tempo primo", TempoWord::TempoPrimo),
            ("rit)", TempoWord::SpanEnd),
        ] {
            assert_eq!(TempoWord::from_text(text), Some(word), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_direction() {
        for text in [
            "Am7",
            "senza rit.",
            "con spirito",
            "Ritornello",
            "Tempo di valse",
            "Tempo 1/4=90",
            "straight mute",
            "swing your partner",
        ] {
            assert!(!is_tempo_direction(text), "{text}");
        }
    }
}
