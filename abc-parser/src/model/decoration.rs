//! The signs that may stand on a note, and their names in ABC.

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
}

/// Each decoration's names, the usual one first.
const NAMES: &[(Decoration, &[&str])] = &[
    (Decoration::Staccato, &["staccato"]),
    (Decoration::Staccatissimo, &["wedge", "staccatissimo"]),
    (Decoration::Tenuto, &["tenuto"]),
    (Decoration::Accent, &["accent", ">", "emphasis"]),
    (Decoration::Marcato, &["marcato", "^"]),
    (Decoration::Sforzando, &["sfz", "sf"]),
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
    (Decoration::PedalDown, &["ped"]),
    (Decoration::PedalUp, &["ped-up"]),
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
    }

    /// The usual name in ABC, if there is one.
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
