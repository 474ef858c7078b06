//! Runs the stages over every tune of a source.
//!
//! The input is a [`Source`] and the user's [`Options`], from which each stage gets an options type
//! of its own. The output is a [`Compilation`], with a [`Tune`] for each chosen tune. Tunes are
//! independent: an error in one does not stop the others. A tune has a blob if, and only if, none
//! of its diagnostics is an error.
//!
//! Read [`compile`] first, then the methods of `Compiler`.

mod options;
mod tune;

pub use options::Options;
pub use tune::{Heading, Tune};

use crate::arrange;
use crate::blob::{Blob, SourceMap};
use crate::codes;
use crate::fit;
use crate::instrument::SampleCache;
use crate::perform::{self, ExpansionLimit, Performance};
use crate::read::{self, ParsedFile, ParsedTune};
use crate::sort::CompactSort;
use crate::source::Source;
use fife_abc::{Diagnostic, Span};
use std::path::PathBuf;

/// What one source compiles to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Compilation {
    /// Every tune in the source, whether or not [`Options::tune`] chose it.
    pub contents: Vec<Heading>,
    /// The chosen tunes, in source order.
    pub tunes: Vec<Tune>,
    /// Problems that belong to no one tune. A source with no tune has an error here.
    pub diagnostics: Vec<Diagnostic>,
    /// The sample files that the chosen tunes name, whether or not they could be read.
    pub files: Vec<PathBuf>,
}

/// Compiles the tunes of `source`. A tune with an error does not stop the others.
pub fn compile(source: &Source, options: &Options) -> Compilation {
    let samples = SampleCache::new(source, &options.allowed_paths);
    let compiler = Compiler {
        options,
        samples: &samples,
    };
    let ParsedFile {
        tunes,
        mut diagnostics,
    } = match source.midi_bytes() {
        Some(bytes) => compiler.compile_midi(bytes),
        None => read::read(source.text(), &options.for_reading(), |index, tune| {
            compiler.compile_sheet(index, tune)
        }),
    };
    if tunes.is_empty() && !has_error(&diagnostics) {
        diagnostics.push(
            Diagnostic::error(codes::NO_TUNES, "there is no tune here", Span::default())
                .with_hint("a tune starts with `X:1`, and its notes follow a key such as `K:G`"),
        );
    }

    let (contents, tunes): (_, Vec<_>) = tunes.into_iter().unzip();
    Compilation {
        contents,
        tunes: tunes.into_iter().flatten().collect(),
        diagnostics,
        files: samples.into_paths(),
    }
}

impl From<Blob> for Compilation {
    fn from(blob: Blob) -> Self {
        let tune = Tune::from(blob);
        Self {
            contents: vec![tune.heading.clone()],
            tunes: vec![tune],
            ..Self::default()
        }
    }
}

/// A tune's heading, and the tune itself if the options choose it.
type ListedTune = (Heading, Option<Tune>);

/// What the tunes of one source share.
struct Compiler<'a> {
    options: &'a Options,
    samples: &'a SampleCache,
}

impl Compiler<'_> {
    fn compile_sheet(&self, index: usize, tune: ParsedTune) -> ListedTune {
        let heading = Heading {
            index,
            number: tune.sheet.number().trim().parse().ok(),
            title: tune.sheet.title().to_owned(),
            span: tune.sheet.span(),
        };
        if !self.options.chooses(&heading) {
            return (heading, None);
        }
        let parts = tune.parts_to_select(&self.options.parts);
        let options = self
            .options
            .for_performing(parts, ExpansionLimit(tune.max_notes));
        let mut diagnostics = tune.diagnostics;
        let performance = perform::perform(&tune.sheet, &options, &mut diagnostics);
        let mut compiled = self.finish(heading.clone(), performance, diagnostics);
        tune.format.adapt_diagnostics(&mut compiled.diagnostics);
        compiled
            .diagnostics
            .compact_sort_by_key(|diagnostic| diagnostic.span.start);
        (heading, Some(compiled))
    }

    /// Compiles each sequence of a MIDI file as a tune.
    fn compile_midi(&self, bytes: &[u8]) -> ParsedFile<ListedTune> {
        let mut diagnostics = Vec::new();
        let sequences = read::midi::parse(bytes, &mut diagnostics).unwrap_or_else(|error| {
            diagnostics.push(error);
            Vec::new()
        });
        let tunes = sequences.iter().enumerate().map(|(index, sequence)| {
            let heading = Heading {
                index,
                number: Some(sequence.number),
                title: perform::midi::title(sequence),
                span: Span::default(),
            };
            if !self.options.chooses(&heading) {
                return (heading, None);
            }
            // As in a tunebook, the tunes share the limit, and each gets more for its own size.
            let whole = ExpansionLimit::default().0;
            let limit = whole.min(whole / sequences.len() + 4 * sequence.events.len());
            let options = self
                .options
                .for_performing(&self.options.parts, ExpansionLimit(limit));
            let mut diagnostics = sequence.diagnostics.clone();
            let performance = perform::midi::perform(sequence, &options, &mut diagnostics);
            let mut compiled = self.finish(heading.clone(), performance, diagnostics);
            perform::midi::add_locations(sequence, &mut compiled.diagnostics);
            (heading, Some(compiled))
        });
        ParsedFile {
            tunes: tunes.collect(),
            diagnostics,
        }
    }

    /// Runs the stages that all formats share, and collects their diagnostics.
    fn finish(
        &self,
        heading: Heading,
        performance: Result<Performance, Diagnostic>,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Tune {
        let outcome = performance
            .and_then(|performance| self.arrange_and_encode(performance, &mut diagnostics));
        let compiled = outcome.unwrap_or_else(|error| {
            // A fatal error that follows another error most likely has the same cause.
            if !has_error(&diagnostics) {
                diagnostics.push(error);
            }
            None
        });
        let (blob, source_map) = compiled.unzip();
        Tune {
            heading,
            diagnostics,
            blob,
            source_map,
        }
    }

    /// Continues after errors for as long as it can, so that one run reports them all.
    ///
    /// Returns `Ok(None)` if `diagnostics` holds an error, and `Err` if a stage could not continue.
    fn arrange_and_encode(
        &self,
        mut performance: Performance,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<(Blob, SourceMap)>, Diagnostic> {
        if let Some(bars) = self.options.loop_bars {
            bars.apply(&mut performance)?;
        }
        let arrangement = arrange::arrange(
            performance,
            &self.options.for_arranging(),
            self.samples,
            diagnostics,
        );
        let Some(arrangement) = arrangement.filter(|_| !has_error(diagnostics)) else {
            return Ok(None);
        };
        let blob = Blob::encode(&arrangement)?;
        let source_map = if self.options.brief_source_map {
            SourceMap::brief
        } else {
            SourceMap::new
        };
        if let Some(max_cycles) = self.options.fit_cycles
            && let Some(fitted) =
                fit::fit_cycles(&arrangement, &blob, self.options.device(), max_cycles)?
        {
            diagnostics.push(fitted.report);
            return Ok(Some((fitted.blob, source_map(&fitted.arrangement))));
        }
        Ok(Some((blob, source_map(&arrangement))))
    }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
