//! Runs the stages over every tune of a source.
//!
//! The input is a [`Source`] and the user's [`Options`], from which each stage gets an options type
//! of its own. The output is a [`Compilation`], with a [`Tune`] for each chosen tune. Tunes are
//! independent: an error in one does not stop the others. A tune has a blob if, and only if, none
//! of its diagnostics is an error.
//!
//! Read [`compile`] first, then `run_stages`.

mod options;
mod tune;

pub use options::Options;
pub use tune::{Heading, Tune};

use crate::arrange;
use crate::blob::{Blob, SourceMap};
use crate::codes;
use crate::encode;
use crate::instrument::SampleCache;
use crate::perform::{self, ExpansionLimit, PerformOptions};
use crate::read::{self, ParsedTune};
use crate::source::Source;
use fife_abc::{Diagnostic, Sheet, Span};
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
    let parsed = read::read(source.text(), &options.for_reading(), |index, tune| {
        let heading = heading(index, &tune.sheet);
        let is_chosen = options
            .tune
            .as_ref()
            .is_none_or(|wanted| heading.matches(wanted));
        (
            heading.clone(),
            is_chosen.then(|| compile_tune(heading, tune, options, &samples)),
        )
    });
    let mut diagnostics = parsed.diagnostics;
    if parsed.tunes.is_empty() && !has_error(&diagnostics) {
        diagnostics.push(
            Diagnostic::error(codes::NO_TUNES, "there is no tune here", Span::default())
                .with_hint("a tune starts with `X:1`, and its notes follow a key such as `K:G`"),
        );
    }

    let (contents, tunes): (_, Vec<_>) = parsed.tunes.into_iter().unzip();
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

fn heading(index: usize, sheet: &Sheet) -> Heading {
    Heading {
        index,
        number: sheet.number().trim().parse().ok(),
        title: sheet.title().to_owned(),
        span: sheet.span(),
    }
}

/// Compiles one parsed tune, and collects the diagnostics of all stages in source order.
fn compile_tune(
    heading: Heading,
    tune: ParsedTune,
    options: &Options,
    samples: &SampleCache,
) -> Tune {
    let perform_options = PerformOptions {
        plain: options.plain,
        no_chords: options.no_chords,
        swing: options.swing,
        parts: tune.parts_to_select(&options.parts).to_vec(),
        limit: ExpansionLimit(tune.max_notes),
    };
    let mut diagnostics = tune.diagnostics;
    let (blob, source_map) = match run_stages(
        &tune.sheet,
        &perform_options,
        options,
        samples,
        &mut diagnostics,
    ) {
        Ok(compiled) => compiled.unzip(),
        Err(error) => {
            // A fatal error that follows another error most likely has the same cause.
            if !has_error(&diagnostics) {
                diagnostics.push(error);
            }
            (None, None)
        }
    };
    tune.format.adapt_diagnostics(&mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Tune {
        heading,
        diagnostics,
        blob,
        source_map,
    }
}

/// Performs, arranges and encodes a tune. It continues after errors for as long as it can, so that
/// one run reports them all.
///
/// Returns `Ok(None)` if `diagnostics` holds an error, and `Err` if a stage could not continue.
fn run_stages(
    sheet: &Sheet,
    perform_options: &PerformOptions,
    options: &Options,
    samples: &SampleCache,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<(Blob, SourceMap)>, Diagnostic> {
    let performance = perform::perform(sheet, perform_options, diagnostics)?;
    let arrangement = arrange::arrange(performance, &options.for_arranging(), samples, diagnostics);
    let Some(arrangement) = arrangement.filter(|_| !has_error(diagnostics)) else {
        return Ok(None);
    };
    let blob = Blob::from_encoder(encode::encode(&arrangement)?).map_err(|refusal| {
        let message = format!("the player refuses this tune's blob: {refusal}");
        Diagnostic::error(codes::INTERNAL, message, arrangement.performance.span)
            .with_hint("this is a fault in fife: please report it, with the tune")
    })?;
    Ok(Some((blob, SourceMap::new(&arrangement))))
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
