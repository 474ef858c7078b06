//! The options of a compilation.

use std::num::NonZeroU8;
use std::path::PathBuf;

use fife_abc::Dialect;

use super::tune::Heading;
use crate::arrange::{ArrangeOptions, InstrumentChoice};
use crate::export::{AudioFormat, Device};
use crate::instrument::Bank;
use crate::perform::{ExpansionLimit, LoopBars, PerformOptions, Swing, form_of};
use crate::read::ReadOptions;

/// How to compile. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Compiles only the tunes that [match](crate::Heading::matches) this number or title.
    pub tune: Option<String>,
    /// Compiles only the tune with this [index](crate::Heading::index). Unlike a number or a title, no
    /// other tune of the file has it.
    pub tune_index: Option<usize>,
    /// Plays only these parts of a score, by name, id or number, or these voices of an ABC tune.
    pub parts: Vec<String>,
    /// Instruments that take the place of those the tune names.
    pub instruments: Vec<InstrumentChoice>,
    /// Plays the notes as they are notated, with nothing that a performer would add.
    pub plain: bool,
    /// Leaves chord symbols silent.
    pub no_chords: bool,
    /// Swings every voice, in place of what the tune asks for.
    pub swing: Option<Swing>,
    /// Loops these bars, in place of any loop that the tune marks.
    pub loop_bars: Option<LoopBars>,
    /// The dialect to read ABC as. None detects it from the file.
    pub dialect: Option<Dialect>,
    /// The instruments that a tune can name without defining them.
    pub bank: Bank,
    /// Replaces each instrument by the nearest that the core player has, so that the blob needs no
    /// cargo feature of `fife-player`.
    pub core: bool,
    /// Drops notes and merges streams until a player with this many voices can play the tune.
    pub voices: Option<NonZeroU8>,
    /// Shortens tails, then simplifies sounds, and then leaves out notes, until the [worst
    /// block](crate::cost::Cycles::worst_block) takes [the device](Self::device) at most this many
    /// cycles a sample. A note among the diagnostics says what changed.
    pub fit_cycles: Option<u32>,
    /// The device's output, for which cycles are counted. It changes a blob only through `fit_cycles`.
    pub audio_format: AudioFormat,
    /// The folders that sample files may be read from, besides the [source's
    /// own](crate::Source::in_folder).
    pub allowed_paths: Vec<PathBuf>,
    /// Leaves the notes and sounds out of each [`SourceMap`](crate::SourceMap). For a tunebook, that
    /// halves the memory of a command that only stores the blobs.
    #[doc(hidden)]
    pub brief_source_map: bool,
}

impl Options {
    /// The player that [`voices`](Self::voices) and [`audio_format`](Self::audio_format) describe.
    pub fn device(&self) -> Device {
        Device::new(self.audio_format, self.voices)
    }

    /// Whether [`tune`](Self::tune) and [`tune_index`](Self::tune_index) let this tune through.
    #[doc(hidden)]
    pub fn chooses(&self, heading: &Heading) -> bool {
        (self.tune.as_ref()).is_none_or(|wanted| heading.matches(wanted))
            && self.tune_index.is_none_or(|index| index == heading.index)
    }

    /// Whether an option is set that does nothing to a blob. Only the choice of a tune applies to
    /// one, and the options that describe the player.
    #[doc(hidden)]
    pub fn changes_compiling(&self) -> bool {
        let for_blob = Self {
            tune: self.tune.clone(),
            tune_index: self.tune_index,
            voices: self.voices,
            audio_format: self.audio_format,
            ..Self::default()
        };
        *self != for_blob
    }

    pub(crate) fn for_reading(&self) -> ReadOptions<'_> {
        ReadOptions {
            dialect: self.dialect,
            parts: &self.parts,
            form_of,
        }
    }

    pub(super) fn for_performing(&self, parts: &[String], limit: ExpansionLimit) -> PerformOptions {
        PerformOptions {
            plain: self.plain,
            no_chords: self.no_chords,
            swing: self.swing,
            parts: parts.to_vec(),
            limit,
        }
    }

    pub(super) fn for_arranging(&self) -> ArrangeOptions {
        ArrangeOptions {
            instruments: self.instruments.clone(),
            bank: self.bank.clone(),
            core: self.core,
            voices: self.voices,
        }
    }
}
