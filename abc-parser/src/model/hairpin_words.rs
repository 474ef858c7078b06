//! Hairpins that are written as words, such as *cresc.*

use super::decoration::Decoration;

const LOUDER: &[&str] = &["cres", "cresc", "crescendo"];
const SOFTER: &[&str] = &[
    "dim",
    "dimin",
    "diminuendo",
    "decr",
    "decres",
    "decresc",
    "decrescendo",
    "calando",
    "morendo",
    "perdendosi",
    "smorz",
    "smorzando",
];
/// A hairpin word after one of these is not played, as in *senza cresc.*
const NEGATIONS: &[&str] = &["no", "non", "senza"];

impl Decoration {
    /// The start of the hairpin that `text` asks for, if one of its words does.
    ///
    /// ```
    /// use fife_abc::Decoration;
    ///
    /// let hairpin = Decoration::hairpin_from_words;
    /// assert_eq!(hairpin("poco a poco cresc."), Some(Decoration::CrescendoStart));
    /// assert_eq!(hairpin("rit. e dim."), Some(Decoration::DiminuendoStart));
    /// assert_eq!(hairpin("senza dim."), None);
    /// assert_eq!(hairpin("F# dim"), None);
    /// ```
    pub fn hairpin_from_words(text: &str) -> Option<Self> {
        let is_in =
            |list: &[&str], word: &str| list.iter().any(|known| known.eq_ignore_ascii_case(word));
        let mut previous = "";
        let words = text.split(|c: char| !c.is_alphanumeric());
        for word in words.filter(|word| !word.is_empty()) {
            let is_diminished_chord =
                word == "dim" && matches!(previous.as_bytes(), [b'A'..=b'G'] | [b'A'..=b'G', b'b']);
            if !is_diminished_chord && !is_in(NEGATIONS, previous) {
                if is_in(LOUDER, word) {
                    return Some(Self::CrescendoStart);
                } else if is_in(SOFTER, word) {
                    return Some(Self::DiminuendoStart);
                }
            }
            previous = word;
        }
        None
    }
}
