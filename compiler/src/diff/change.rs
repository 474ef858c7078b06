//! The result of a comparison, as plain data.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use fife_abc::Letter;
use fife_player::Articulation;

/// How two versions of a tune differ.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Empty if the versions give the same samples and events. Changes of the whole tune or a whole
    /// voice come first, then those of bars in playing order, and last a change of size.
    pub changes: Vec<Change>,
    /// The notes that were removed or edited, as indices into the old version's
    /// [`export::notes`](crate::export::notes).
    pub old_notes: BTreeSet<usize>,
    /// The notes that were added or edited, as indices into the new version's list.
    pub new_notes: BTreeSet<usize>,
    /// One for each played bar that both versions have. Empty if they sound the same.
    pub anchors: Vec<Anchor>,
}

/// The start of one played bar in both versions, for switching between them during playback.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// The time in the old version, in seconds.
    pub old: f64,
    /// The time in the new version, in seconds.
    pub new: f64,
}

/// One difference and its place. It displays as a line such as "bass, bars 3-4: up an octave".
///
/// Names come from the tune and may hold any character, so escape the line for where it is shown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// What changed.
    pub kind: ChangeKind,
    /// The voice's [label](super::voice_labels). None if the change concerns all voices.
    pub voice: Option<String>,
    /// Runs of written bar numbers: the old version's for bars that were removed or are played
    /// less, and otherwise the new version's. Empty for a change of the whole tune or voice.
    pub bars: Vec<RangeInclusive<u32>>,
    /// When the change first shows in the new version, in seconds. None if `bars` is empty.
    pub time: Option<f64>,
}

impl Change {
    /// A change that belongs to no particular bar.
    pub(super) fn throughout(voice: Option<&str>, kind: ChangeKind) -> Self {
        Self {
            kind,
            voice: voice.map(str::to_owned),
            bars: Vec::new(),
            time: None,
        }
    }
}

/// What changed. Tempos are in quarter notes a minute, and lengths in quarter notes.
///
/// Within bars, a kind keeps only the detail that a reader is shown. Edits that read alike are
/// therefore equal, and are reported as one change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// The tune starts at another tempo.
    OpeningTempo {
        /// The old tempo.
        old: Number,
        /// The new tempo.
        new: Number,
    },
    /// The blob has another size. Only reported beside another change.
    Size {
        /// The old size in bytes.
        old: usize,
        /// The new size in bytes.
        new: usize,
    },
    /// The blob takes other cycles on a device. Only [`compare_cycles`](super::compare_cycles) gives it.
    Cycles {
        /// The old [mean](crate::cost::Cycles::mean), in whole cycles a sample.
        old_mean: u32,
        /// The new mean.
        new_mean: u32,
        /// The old [worst block](crate::cost::Cycles::worst_block), rounded up.
        old_worst_block: u32,
        /// The new worst block.
        new_worst_block: u32,
    },
    /// The versions sound different, and no other kind says how.
    OtherInstruments,
    /// The bar lines fall elsewhere in the music, so the events of beats and bars do too.
    BarLines,
    /// Notes or markers of one moment come in another order, which arpeggios and events follow.
    Order,
    /// The track has another number of ticks in a quarter note, and events count lengths in those.
    TicksPerQuarter {
        /// The old number.
        old: u32,
        /// The new number.
        new: u32,
    },
    /// The same instruments have other numbers in the events of notes.
    InstrumentNumbers,
    /// The ramps of some notes differ by too little for any other kind.
    RampDetail,

    /// Only the new version has the voice.
    VoiceAdded,
    /// Only the old version has the voice.
    VoiceRemoved,
    /// The voice is another stream of the blob, which a game controls as another layer.
    Layer {
        /// The old stream, counted from 0.
        old: usize,
        /// The new stream.
        new: usize,
    },
    /// The voice plays instruments of other names.
    InstrumentsReplaced {
        /// The old names, in order of first use.
        old: Vec<String>,
        /// The new names, in order of first use.
        new: Vec<String>,
    },
    /// An instrument of the voice keeps its name and has other settings.
    InstrumentRedefined {
        /// The instrument's name.
        name: String,
        /// The settings that differ, ordered by name.
        settings: Vec<SettingChange>,
    },
    /// The voice's sound differs in a way that has no name: a sample, a drum, or any instrument
    /// of a blob that has no source map.
    InstrumentSound,
    /// The voice's instrument is louder by this many decibels, or softer if they are negative.
    Level(Number),

    /// Only the new version has these bars.
    BarsInserted,
    /// Only the old version has these bars.
    BarsRemoved,
    /// The new version repeats these bars once more.
    PlayedMore,
    /// The new version repeats these bars once less.
    PlayedLess,
    /// The bars are in another meter.
    Meter {
        /// The old meter.
        old: TimeSignature,
        /// The new meter.
        new: TimeSignature,
    },
    /// The bars have another length.
    BarLength {
        /// The old length.
        old: Number,
        /// The new length.
        new: Number,
    },
    /// A change of tempo in the bar goes to another tempo.
    Tempo {
        /// The old tempo.
        old: Number,
        /// The new tempo.
        new: Number,
    },
    /// The bars differ in a series of small changes of tempo, such as a ritardando.
    GradualTempo(Edit),
    /// Only the new bar has the marker.
    MarkerAdded(Marker),
    /// Only the old bar has the marker.
    MarkerRemoved(Marker),
    /// The marker is now in this bar, and was elsewhere.
    MarkerMoved(Marker),
    /// A cue or a part keeps its place and has another name.
    MarkerRenamed {
        /// The old marker.
        old: Marker,
        /// The new marker.
        new: Marker,
    },

    /// A few notes were edited. The edits are in playing order, with a removal last. The same edit
    /// of several notes is listed once for each note.
    NotesEdited(Vec<NoteEdit>),
    /// There are too many edits to list.
    NotesRewritten {
        /// The notes that only the old bar has.
        old: NoteList,
        /// The notes that only the new bar has.
        new: NoteList,
    },
    /// There are too many edits to list, and the notes keep their names and order.
    Rhythm,
    /// Three or more notes are higher by this many semitones, or lower if they are negative.
    Transposed(Number),

    /// Some notes are louder, and none is softer.
    Louder,
    /// Some notes are softer, and none is louder.
    Softer,
    /// Some notes are louder and others softer.
    Dynamics,
    /// Some notes have another articulation, such as a slur.
    Phrasing,
    /// Some notes have another pan.
    Pan,
    /// Some notes are played on another of the voice's instruments.
    NoteInstrument,
    /// Some notes change in another way while they sound.
    Ramp(RampKind, Edit),
}

/// What happened to something that lasts for a while.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edit {
    /// Only the new version has it.
    Added,
    /// Only the old version has it.
    Removed,
    /// Both have it, in different forms.
    Changed,
}

/// What a ramp does to a sounding note.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RampKind {
    /// It changes the volume.
    Volume,
    /// It changes the pitch.
    Pitch,
    /// It moves the pan.
    Pan,
    /// It adds vibrato.
    Vibrato,
}

/// A meter as the player counts it. It displays as it is written, such as "6/8".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TimeSignature {
    /// The beats in a bar: 2 for 6/8. Zero in free time.
    pub beats: u32,
    /// The length of a beat, in quarter notes.
    pub beat: Number,
}

/// An edit within one bar of one voice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteEdit {
    /// A note has another pitch.
    Pitch {
        /// The old note.
        old: NoteName,
        /// The new note.
        new: NoteName,
        /// The interval upwards, where the names alone would mislead: they are the same, or the
        /// notes are more than a fifth apart.
        semitones: Option<Number>,
    },
    /// A note became staccato or staccatissimo.
    Shortened(NoteName, Articulation),
    /// A note is no longer staccato or staccatissimo.
    NoLongerShortened(NoteName, Articulation),
    /// A note has another length.
    Length {
        /// The note.
        note: NoteName,
        /// The old length, in quarter notes.
        old: Number,
        /// The new length, in quarter notes.
        new: Number,
    },
    /// A note starts later.
    Later(NoteName),
    /// A note starts earlier.
    Earlier(NoteName),
    /// Only the new bar has these notes.
    Added(NoteList),
    /// Only the old bar has these notes.
    Removed(NoteList),
}

/// A note's name without its octave: as written, or as it sounds if nobody wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteName {
    /// A letter and its accidental, from -2 for a double flat to 2 for a double sharp.
    Pitch(Letter, i8),
    /// A letter and any other alteration, in whole cents.
    Microtone(Letter, Number),
    /// A drum, by its General MIDI key.
    Drum(u8),
}

/// The names of some notes, in playing order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NoteList {
    /// The first 16 at most.
    pub names: Vec<NoteName>,
    /// Whether more notes follow.
    pub is_truncated: bool,
}

/// An event that belongs to no voice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Marker {
    /// A change of tempo, to this many quarter notes a minute.
    Tempo(Number),
    /// The start of the loop.
    LoopStart,
    /// The end of the loop.
    LoopEnd,
    /// A cue of this name.
    Cue(String),
    /// The first start of the part with this label.
    Part(char),
}

/// One setting of an instrument's definition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SettingChange {
    /// The parameter's name, such as `attack`.
    pub name: &'static str,
    /// The old value as a definition writes it. None for the default.
    pub old: Option<String>,
    /// The new value. None for the default.
    pub new: Option<String>,
}

/// An `f64` that can be a key of a map. It displays with at most three decimal places.
#[derive(Clone, Copy, Debug)]
pub struct Number(pub(super) f64);

impl Number {
    /// `value` to three decimal places, so that numbers that display alike are equal.
    pub(super) fn rounded(value: f64) -> Self {
        Self((value * 1000.0).round() / 1000.0)
    }

    /// The value.
    pub fn to_f64(self) -> f64 {
        self.0
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}
