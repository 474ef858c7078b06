//! Runs the stages over every tune of a source.

mod options;
mod tune;

pub use options::Options;
pub use tune::{Heading, Tune};

use crate::arrange::{self, ArrangeOptions};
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
    /// The sample files that the chosen tunes name.
    pub files: Vec<PathBuf>,
}

/// Compiles the tunes of `source`. A tune with an error does not stop the others.
pub fn compile(source: &Source, options: &Options) -> Compilation {
    let files = SampleCache::new(source.folder(), &options.allowed_paths);
    let book = read::read(source.text(), &options.for_reading(), |index, tune| {
        let heading = heading(index, &tune.sheet);
        let is_chosen = options.tune.as_ref().is_none_or(|it| heading.matches(it));
        (
            heading.clone(),
            is_chosen.then(|| compile_tune(heading, tune, options, &files)),
        )
    });
    let mut diagnostics = book.diagnostics;
    if book.tunes.is_empty() && !has_error(&diagnostics) {
        diagnostics.push(
            Diagnostic::error(codes::NO_TUNES, "there is no tune here", Span::default())
                .with_hint("a tune starts with `X:1`, and its notes follow a key such as `K:G`"),
        );
    }

    let (contents, tunes): (_, Vec<_>) = book.tunes.into_iter().unzip();
    Compilation {
        contents,
        tunes: tunes.into_iter().flatten().collect(),
        diagnostics,
        files: files.into_paths(),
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

fn compile_tune(
    heading: Heading,
    tune: ParsedTune,
    options: &Options,
    files: &SampleCache,
) -> Tune {
    let style = PerformOptions {
        plain: options.plain,
        no_chords: options.no_chords,
        swing: options.swing,
        parts: tune.parts_to_select(&options.parts).to_vec(),
        limit: ExpansionLimit(tune.max_notes),
    };
    let mut diagnostics = tune.diagnostics;
    let (blob, source_map) = match run_stages(&tune.sheet, &style, options, files, &mut diagnostics)
    {
        Ok(compiled) => compiled.unzip(),
        Err(error) => {
            // After an error, a stage that gives up is most likely tripping over the same fault.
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

/// Goes on past errors for as long as it can, so that one run reports them all.
fn run_stages(
    sheet: &Sheet,
    style: &PerformOptions,
    options: &Options,
    files: &SampleCache,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<(Blob, SourceMap)>, Diagnostic> {
    let casting = ArrangeOptions {
        instruments: options.instruments.clone(),
        bank: options.bank.clone(),
        core: options.core,
        voices: options.voices,
    };
    let performance = perform::perform(sheet, style, diagnostics)?;
    let arrangement = arrange::arrange(performance, &casting, files, diagnostics);
    let Some(arrangement) = arrangement.filter(|_| !has_error(diagnostics)) else {
        return Ok(None);
    };
    let blob = Blob::encoded(encode::encode(&arrangement)?).map_err(|refusal| {
        let message = format!("the player refuses this tune's blob: {refusal}");
        Diagnostic::error(codes::INTERNAL, message, arrangement.performance.span)
            .with_hint("this is a fault in fife: please report it, with the tune")
    })?;
    Ok(Some((blob, SourceMap::new(&arrangement))))
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}
