//! The values that directives and fields set.

use std::collections::BTreeMap;
use std::rc::Rc;

use fife_abc::{Control, Fraction, Key, Spanned, Spelling, SwingNote, Temperament};

use super::controllers::{BendShape, Channel, Controllers};
use crate::perform::options::Swing;
use crate::perform::pattern::Pattern;
use crate::perform::performance::{InstrumentRef, Quarters};

/// The General MIDI percussion channel, counted from 1.
const DRUM_CHANNEL: u8 = 10;

/// The settings of one voice at one point. `None` means that the tune has not set a value.
///
/// A timeline holds a copy for each change, so large values are shared through `Rc`. Levels are
/// MIDI velocities, from 0 to 127.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub key: Key,
    /// The unit note length, from `L:`.
    pub unit: Quarters,
    /// Semitones from written to sounding pitch.
    pub transposition: Fraction,
    pub temperament: Temperament,
    /// Cents added to each of the twelve pitch classes, starting at C. From `%%temperament`.
    pub detuning: [i8; 12],
    /// The name after `%%fife instrument`.
    pub instrument: Option<Spanned<String>>,
    /// The General MIDI program, from 0 to 127.
    pub program: Option<u8>,
    /// The MIDI channel, from 1 to 16.
    pub channel: Option<u8>,
    pub has_drum_clef: bool,
    /// The General MIDI drum for each written pitch that `%%MIDI drummap` or `%%percmap` maps.
    pub drum_map: Rc<Vec<(Spelling, u8)>>,
    /// From `%%MIDI voice mute`.
    pub is_muted: bool,
    pub controllers: Controllers,
    pub bend_shape: BendShape,
    pub accents: Accents,
    /// The gap after an unslurred note, in unit note lengths. From `%%MIDI trim`.
    pub trim: Fraction,
    pub grace: Option<GraceLength>,
    /// The time between the starts of a chord's notes. From `%%MIDI chordattack`.
    pub chord_attack: Quarters,
    pub swing: Option<Swing>,
    pub backing: Backing,
    pub drums: Drums,
    pub drone: Drone,
}

/// How long grace notes last.
#[derive(Clone, Copy, Debug)]
pub enum GraceLength {
    /// Each lasts this many unit note lengths. From `%%MIDI gracedivider`.
    Units(Fraction),
    /// Together they take this share of their note, which is below 1. From `%%MIDI grace`.
    ShareOfNote(Fraction),
}

/// The level of one note.
#[derive(Clone, Copy, Debug)]
pub enum NoteLevel {
    /// From `%%MIDI vol`.
    Exactly(u8),
    /// From `%%MIDI volinc`.
    ChangedBy(i16),
}

/// How the beats of a bar are stressed: `%%MIDI beat`, `beatstring` and `nobeataccents`.
#[derive(Clone, Debug, Default)]
pub struct Accents {
    pub is_off: bool,
    pub levels: Option<BeatLevels>,
    /// A beat is strong if its index in the bar is a multiple of this number.
    pub strong_beat_period: Option<u8>,
    /// The stress of each beat, as an index into the levels: 0 for `f`, 1 for `m` and 2 for `p`.
    pub stress_pattern: Option<Rc<[u8]>>,
    /// What `%%MIDI beatmod` adds to every level, until the next dynamic mark or `%%MIDI beat`.
    pub offset: i16,
    /// The level of the next note or chord alone.
    pub next_note: Option<NoteLevel>,
}

/// The levels that `%%MIDI beat` sets.
#[derive(Clone, Copy, Debug)]
pub struct BeatLevels {
    /// The levels of a bar's first beat, of strong beats and of all other notes.
    pub levels: [u8; 3],
    /// The directive's index among the voice's events, or `None` if it is in the header.
    pub set_at_event: Option<usize>,
}

/// A note of a generated voice, without its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyAndLevel {
    /// The MIDI note number.
    pub key: u8,
    pub level: u8,
}

/// The accompaniment that is generated from chord symbols: `%%MIDI gchord` and its relatives.
#[derive(Clone, Debug, Default)]
pub struct Backing {
    pub is_off: bool,
    /// The tune's own pattern. `None` selects the meter's default.
    pub pattern: Option<Rc<Pattern>>,
    /// How many bars the pattern spans.
    pub bars: Option<u8>,
    pub bass: BackingPart,
    pub chords: BackingPart,
    /// The chord types that `%%MIDI chordname` defines, each as semitones above the root.
    pub custom_chords: Rc<BTreeMap<String, Vec<u8>>>,
}

/// The sound of the accompaniment's bass or chords.
#[derive(Clone, Copy, Debug, Default)]
pub struct BackingPart {
    pub program: Option<u8>,
    /// Octaves added to the default register, from -3 to 3.
    pub octave: i8,
    pub level: Option<u8>,
    pub controllers: Controllers,
}

/// The generated drum voice: `%%MIDI drum` and its relatives.
#[derive(Clone, Debug, Default)]
pub struct Drums {
    pub is_on: bool,
    pub pattern: Option<Rc<Pattern>>,
    /// The drum for each hit of the pattern.
    pub hits: Rc<[KeyAndLevel]>,
    /// How many bars the pattern spans.
    pub bars: Option<u8>,
}

/// The generated drone voice: `%%MIDI drone`, `droneon` and `droneoff`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drone {
    pub is_on: bool,
    pub program: u8,
    pub notes: [KeyAndLevel; 2],
}

impl Default for Drone {
    /// A bassoon on A2 and A1, as in abc2midi.
    fn default() -> Self {
        Self {
            is_on: false,
            program: 70,
            notes: [45, 33].map(|key| KeyAndLevel { key, level: 80 }),
        }
    }
}

impl Settings {
    /// Applies a control, whether a reader emitted it or a directive was parsed into it.
    pub(super) fn apply_control(&mut self, control: Control) {
        match control {
            Control::Program(program) => self.program = Some(program),
            Control::Channel(channel) => self.channel = Some(channel),
            Control::Volume(volume) => self.controllers.volume = volume,
            Control::Pan(position) => self.controllers.set_pan(position),
            Control::Swing {
                first,
                second,
                note,
            } => {
                let (first, second) = (i64::from(first), i64::from(second));
                self.swing = Some(Swing {
                    share: Fraction::new(first, first + second),
                    pair: match note {
                        SwingNote::Quarter => 2.into(),
                        SwingNote::Sixteenth => Fraction::new(1, 2),
                        _ => Quarters::ONE,
                    },
                });
            }
            _ => debug_assert!(false, "{control:?} has no effect on the settings"),
        }
    }

    /// The controllers of each [`Channel`], in the order of its variants.
    pub(super) fn all_controllers(&self) -> [Controllers; 3] {
        let Backing { bass, chords, .. } = &self.backing;
        [self.controllers, bass.controllers, chords.controllers]
    }

    pub(super) fn controllers_mut(&mut self, channel: Channel) -> &mut Controllers {
        match channel {
            Channel::Voice => &mut self.controllers,
            Channel::Bass => &mut self.backing.bass.controllers,
            Channel::Chords => &mut self.backing.chords.controllers,
        }
    }

    /// Whether the voice's pitches select drums.
    pub fn is_drums(&self) -> bool {
        self.has_drum_clef || self.channel == Some(DRUM_CHANNEL)
    }

    /// The instrument that the voice asks for. `%%fife instrument` wins over a program, so that a
    /// tune can also name a program for other players.
    pub fn sound(&self) -> InstrumentRef {
        match (&self.instrument, self.program) {
            (Some(name), _) => InstrumentRef::Named(name.clone()),
            _ if self.is_drums() => InstrumentRef::Drums,
            (_, program) => program.map_or(InstrumentRef::Default, InstrumentRef::Program),
        }
    }
}
