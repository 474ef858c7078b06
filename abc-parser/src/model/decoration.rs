//! The signs that may stand on a note, and their names in ABC.

use core::fmt;

/// The widest bend that has a name: two octaves.
const MAX_BEND_CENTS: i16 = 2400;

/// A level of loudness, from softest to loudest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Dynamic {
    Pppp,
    Ppp,
    Pp,
    P,
    Mp,
    Mf,
    F,
    Ff,
    Fff,
    Ffff,
}

/// A sign on a note, a rest or a bar line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Decoration {
    Staccato,
    Staccatissimo,
    Tenuto,
    Accent,
    Marcato,
    Sforzando,
    Breath,
    Fermata,
    UpBow,
    DownBow,
    Trill,
    TrillStart,
    TrillEnd,
    LowerMordent,
    UpperMordent,
    Turn,
    InvertedTurn,
    Roll,
    Slide,
    Arpeggio,
    /// A tremolo with this many strokes.
    Tremolo(u8),
    /// A tremolo between the chord before and this one, with this many beams.
    Alternation(u8),
    PedalDown,
    PedalUp,
    Dynamic(Dynamic),
    CrescendoStart,
    CrescendoEnd,
    DiminuendoStart,
    DiminuendoEnd,
    Segno,
    Coda,
    ToCoda,
    Fine,
    DaCapo,
    DaCapoAlFine,
    DaCapoAlCoda,
    DalSegno,
    DalSegnoAlFine,
    DalSegnoAlCoda,
    /// A loud attack that falls at once to a dynamic which then holds, such as *fp* or *sfpp*.
    FortePiano {
        attack: Dynamic,
        then: Dynamic,
    },
    /// The note that a glissando leaves, drawn with a wavy line.
    GlissandoStart,
    GlissandoEnd,
    /// The note that a glissando leaves, drawn with a straight line.
    SlideStart,
    SlideEnd,
    /// abc2midi's bend, whose shape `%%MIDI bendvelocity` or `%%MIDI bendstring` gives.
    Bend,
    /// abc2midi's `!shape!`, which follows `%%MIDI bendstring`.
    Shape,
    /// A bend by this many cents. Several on one note follow each other.
    BendBy(i16),
    /// The note starts bent by this many cents.
    PreBend(i16),
    /// A slide up into the note.
    Scoop,
    /// A slide down into the note.
    Plop,
    /// A slide down from the end of the note.
    Fall,
    /// A slide up from the end of the note.
    Doit,
    /// The sostenuto pedal, which holds the notes that sound as it goes down. ABC has no name for it.
    SostenutoDown,
    SostenutoUp,
}

const fn forte_piano(attack: Dynamic, then: Dynamic) -> Decoration {
    Decoration::FortePiano { attack, then }
}

/// Each decoration's names, the usual one first.
const NAMES: &[(Decoration, &[&str])] = &[
    (Decoration::Staccato, &["staccato"]),
    (Decoration::Staccatissimo, &["wedge", "staccatissimo"]),
    (Decoration::Tenuto, &["tenuto"]),
    (Decoration::Accent, &["accent", ">", "emphasis"]),
    (Decoration::Marcato, &["marcato", "^"]),
    (
        Decoration::Sforzando,
        &["sfz", "sf", "sff", "sffz", "fz", "rf", "rfz"],
    ),
    (Decoration::Breath, &["breath"]),
    (Decoration::Fermata, &["fermata", "invertedfermata"]),
    (Decoration::UpBow, &["upbow"]),
    (Decoration::DownBow, &["downbow"]),
    (Decoration::Trill, &["trill"]),
    (Decoration::TrillStart, &["trill("]),
    (Decoration::TrillEnd, &["trill)"]),
    (Decoration::LowerMordent, &["lowermordent", "mordent"]),
    (Decoration::UpperMordent, &["uppermordent", "pralltriller"]),
    (Decoration::Turn, &["turn", "turnx"]),
    (Decoration::InvertedTurn, &["invertedturn", "invertedturnx"]),
    (Decoration::Roll, &["roll"]),
    (Decoration::Slide, &["slide"]),
    (Decoration::Arpeggio, &["arpeggio"]),
    (Decoration::Tremolo(1), &["/"]),
    (Decoration::Tremolo(2), &["//"]),
    (Decoration::Tremolo(3), &["///"]),
    (Decoration::Tremolo(4), &["////"]),
    (Decoration::Alternation(1), &["trem1"]),
    (Decoration::Alternation(2), &["trem2"]),
    (Decoration::Alternation(3), &["trem3"]),
    (Decoration::Alternation(4), &["trem4"]),
    (Decoration::PedalDown, &["ped", "ped("]),
    (Decoration::PedalUp, &["ped-up", "ped)"]),
    (Decoration::Dynamic(Dynamic::Pppp), &["pppp"]),
    (Decoration::Dynamic(Dynamic::Ppp), &["ppp"]),
    (Decoration::Dynamic(Dynamic::Pp), &["pp"]),
    (Decoration::Dynamic(Dynamic::P), &["p"]),
    (Decoration::Dynamic(Dynamic::Mp), &["mp"]),
    (Decoration::Dynamic(Dynamic::Mf), &["mf"]),
    (Decoration::Dynamic(Dynamic::F), &["f"]),
    (Decoration::Dynamic(Dynamic::Ff), &["ff"]),
    (Decoration::Dynamic(Dynamic::Fff), &["fff"]),
    (Decoration::Dynamic(Dynamic::Ffff), &["ffff"]),
    (Decoration::CrescendoStart, &["<(", "crescendo("]),
    (Decoration::CrescendoEnd, &["<)", "crescendo)"]),
    (Decoration::DiminuendoStart, &[">(", "diminuendo("]),
    (Decoration::DiminuendoEnd, &[">)", "diminuendo)"]),
    (Decoration::Segno, &["segno"]),
    (Decoration::Coda, &["coda"]),
    (Decoration::ToCoda, &["dacoda", "tocoda"]),
    (Decoration::Fine, &["fine"]),
    (Decoration::DaCapo, &["D.C.", "dacapo"]),
    (Decoration::DaCapoAlFine, &["D.C.alfine"]),
    (Decoration::DaCapoAlCoda, &["D.C.alcoda"]),
    (Decoration::DalSegno, &["D.S.", "dalsegno"]),
    (Decoration::DalSegnoAlFine, &["D.S.alfine"]),
    (Decoration::DalSegnoAlCoda, &["D.S.alcoda"]),
    (forte_piano(Dynamic::Mf, Dynamic::P), &["mfp"]),
    (forte_piano(Dynamic::F, Dynamic::Mp), &["fmp"]),
    (forte_piano(Dynamic::F, Dynamic::P), &["fp"]),
    (forte_piano(Dynamic::F, Dynamic::Pp), &["fpp"]),
    (forte_piano(Dynamic::Ff, Dynamic::Mp), &["sfmp"]),
    (
        forte_piano(Dynamic::Ff, Dynamic::P),
        &["sfp", "sfzp", "sffp", "fzp", "ffp"],
    ),
    (
        forte_piano(Dynamic::Ff, Dynamic::Pp),
        &["sfpp", "sfzpp", "ffpp"],
    ),
    (Decoration::GlissandoStart, &["~(", "glissando("]),
    (Decoration::GlissandoEnd, &["~)", "glissando)"]),
    (Decoration::SlideStart, &["-("]),
    (Decoration::SlideEnd, &["-)"]),
    (Decoration::Bend, &["bend"]),
    (Decoration::Shape, &["shape"]),
    (Decoration::Scoop, &["scoop"]),
    (Decoration::Plop, &["plop"]),
    (Decoration::Fall, &["fall", "falloff"]),
    (Decoration::Doit, &["doit"]),
];

impl Decoration {
    /// The decoration that ABC writes as `!name!`. Spaces are ignored. Case is ignored too, except
    /// in names of up to three characters, where `F` or `FF` could be a chord.
    pub fn from_name(name: &str) -> Option<Self> {
        let matches_name = |known: &&str| {
            let fold_case = |byte: u8| {
                if known.len() > 3 {
                    byte.to_ascii_lowercase()
                } else {
                    byte
                }
            };
            name.bytes()
                .filter(|&byte| byte != b' ')
                .map(fold_case)
                .eq(known.bytes().map(fold_case))
        };
        NAMES
            .iter()
            .find(|(_, names)| names.iter().any(matches_name))
            .map(|&(decoration, _)| decoration)
            .or_else(|| Self::from_bend_name(name))
    }

    /// Parses a name such as `bend+2` or `prebend+0.5`, which counts semitones.
    fn from_bend_name(name: &str) -> Option<Self> {
        let (prefix, number) = name.split_at(name.find(['+', '-'])?);
        let cents = 100.0 * number.parse::<f64>().ok()?;
        let is_in_range = cents.abs() <= MAX_BEND_CENTS.into();
        let cents = is_in_range.then(|| (cents + 0.5f64.copysign(cents)) as i16)?;
        match prefix {
            "bend" => Some(Self::BendBy(cents)),
            "prebend" => Some(Self::PreBend(cents)),
            _ => None,
        }
    }

    /// The usual name in ABC, if there is a fixed one. A bend of a stated size has none, but displays.
    pub fn name(self) -> Option<&'static str> {
        NAMES
            .iter()
            .find(|&&(decoration, _)| decoration == self)
            .map(|(_, names)| names[0])
    }

    /// Every name that [`Self::from_name`] accepts, for suggestions.
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().flat_map(|(_, names)| names.iter().copied())
    }
}

/// Writes the decoration as ABC does, such as `!trill!` or `!bend+2!`. One that ABC cannot write
/// gives no text.
impl fmt::Display for Decoration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (*self, self.name()) {
            (Self::BendBy(cents), _) => write!(f, "!bend{:+}!", f64::from(cents) / 100.0),
            (Self::PreBend(cents), _) => write!(f, "!prebend{:+}!", f64::from(cents) / 100.0),
            (_, Some(name)) => write!(f, "!{name}!"),
            (_, None) => Ok(()),
        }
    }
}
