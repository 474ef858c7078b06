//! The loader that compiles ABC, MusicXML and MIDI files.
//!
//! Banks and samples are read through the asset server, so they come from wherever the tune does,
//! and a change to one reloads the tune.

use std::num::NonZeroU8;
use std::path::{Component, Path, PathBuf};
use std::{fmt, io};

use bevy_asset::io::Reader;
use bevy_asset::{AssetLoader, AssetPath, LoadContext};
use bevy_reflect::TypePath;
use fife::text::{sanitize, slug};
use fife::{Bank, Diagnostic, Dialect, InstrumentChoice, Options, Source, Tune};
use fife_audio::Track;
use serde::{Deserialize, Serialize};
use tracing::warn;

use crate::asset::FifeTrack;

/// Compiles a tune as it is loaded, and logs its warnings.
///
/// The asset is the file's first tune. Each tune of a tunebook also has a label: its title in lower
/// case with hyphens, as in `book.abc#the-millers-reel`, or its position from 1 if it has no title.
#[derive(Debug, Default, TypePath)]
pub struct TuneLoader;

/// How a tune is compiled. Each field is the option of the `fife` command with that name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TuneSettings {
    /// Takes only the tunes with this `X:` number or this title.
    pub tune: Option<String>,
    /// Takes only these parts of a score, or these voices of a tune.
    pub parts: Vec<String>,
    /// Instruments in place of the tune's, each as `NAME` or `VOICE=NAME`.
    pub instruments: Vec<String>,
    /// The asset paths of banks of instruments.
    pub banks: Vec<String>,
    /// Plays the notes as notated, with nothing that a performer would add.
    pub plain: bool,
    /// Leaves chord symbols silent.
    pub no_chords: bool,
    /// Swings even eighths by a ratio such as `2:1`, or plays them straight with `off`.
    pub swing: Option<String>,
    /// Loops the bars `FROM` or `FROM..TO`, in place of any loop that the tune marks.
    pub loop_bars: Option<String>,
    /// Reads ABC by the rules of `standard`, `lotro`, `starbound` or `tinybit`.
    pub dialect: Option<String>,
    /// Plays every instrument with the nearest sound of the core player.
    pub core: bool,
    /// Thins the tune until this many synth voices can play it.
    pub voices: Option<NonZeroU8>,
}

/// Why a tune did not load. It has a line for each error, as `file:line:column: error[code]: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TuneError(String);

impl TuneError {
    fn at(file: &AssetPath, reason: impl fmt::Display) -> Self {
        Self(sanitize(format!("{}: {reason}", file.path().display())))
    }
}

impl fmt::Display for TuneError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TuneError {}

impl AssetLoader for TuneLoader {
    type Asset = FifeTrack;
    type Settings = TuneSettings;
    type Error = TuneError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &TuneSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<FifeTrack, TuneError> {
        let path = context.path().without_label().into_owned();
        let mut bytes = Vec::new();
        let read: io::Result<_> = reader.read_to_end(&mut bytes).await;
        read.map_err(|error| TuneError::at(&path, error))?;
        let mut file = File::new(path, &bytes)?;

        let mut options = settings
            .options()
            .map_err(|reason| TuneError::at(&file.path, reason))?;
        for bank in &settings.banks {
            add_bank(&mut options.bank, bank, context).await?;
        }
        // Only a compilation tells which samples a tune names.
        let mut compilation = fife::compile(&file.source, &options);
        if !compilation.files.is_empty() {
            file.read_samples(&compilation.files, context).await;
            compilation = fife::compile(&file.source, &options);
        }
        let of_tunes = compilation.tunes.iter().flat_map(Tune::diagnostics);
        file.report(compilation.diagnostics.iter().chain(of_tunes))?;

        let mut first = None;
        for tune in &compilation.tunes {
            let Some(blob) = tune.blob() else { continue };
            let track = Track::new(blob.as_bytes().to_vec());
            let track = FifeTrack(track.map_err(|error| TuneError::at(&file.path, error))?);
            if compilation.contents.len() > 1 {
                add_labeled(tune, track.clone(), context);
            }
            first.get_or_insert(track);
        }
        first.ok_or_else(|| {
            let wanted = settings.tune.as_deref().unwrap_or_default();
            TuneError::at(
                &file.path,
                format!("no tune has the number or title `{wanted}`"),
            )
        })
    }

    fn extensions(&self) -> &[&str] {
        &["abc", "musicxml", "mxl", "mid", "midi", "rmi", "kar"]
    }
}

impl TuneSettings {
    /// The compiler's options, without the banks. The error names the setting that is wrong.
    fn options(&self) -> Result<Options, String> {
        let mut options = Options::default();
        options.tune = self.tune.clone();
        options.parts = self.parts.clone();
        options.instruments = (self.instruments.iter())
            .map(|choice| match choice.rsplit_once('=') {
                Some((voice, name)) => InstrumentChoice::new(Some(voice), name),
                None => InstrumentChoice::new(None, choice),
            })
            .collect();
        options.plain = self.plain;
        options.no_chords = self.no_chords;
        options.swing = parse_setting("swing", &self.swing, str::parse)?;
        options.loop_bars = parse_setting("loop_bars", &self.loop_bars, str::parse)?;
        options.dialect = parse_setting("dialect", &self.dialect, |name| match name {
            "standard" => Ok(Dialect::Standard),
            "lotro" => Ok(Dialect::Lotro),
            "starbound" => Ok(Dialect::Starbound),
            "tinybit" => Ok(Dialect::TinyBit),
            _ => Err("use standard, lotro, starbound or tinybit"),
        })?;
        options.core = self.core;
        options.voices = self.voices;
        Ok(options)
    }
}

fn parse_setting<T, E: fmt::Display>(
    name: &str,
    text: &Option<String>,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Result<Option<T>, String> {
    let parse = |text| {
        parse(text).map_err(|error| format!("the setting `{name}` cannot be `{text}`: {error}"))
    };
    text.as_deref().map(parse).transpose()
}

fn add_labeled(tune: &Tune, track: FifeTrack, context: &mut LoadContext) {
    let position = (tune.heading().index + 1).to_string();
    let mut label = slug(&tune.heading().title).unwrap_or_else(|| position.clone());
    while context.get_labeled(&label).is_some() {
        label = format!("{label}-{position}");
        warn!(
            "{}: two tunes have one title, so the later has the label `{label}`",
            context.path()
        );
    }
    context.add_labeled_asset(label, track);
}

async fn add_bank(
    bank: &mut Bank,
    name: &str,
    context: &mut LoadContext<'_>,
) -> Result<(), TuneError> {
    let tune = context.path().clone();
    let unreadable = |error: &dyn fmt::Display| {
        TuneError::at(&tune, format!("cannot read the bank `{name}`: {error}"))
    };
    let path = AssetPath::try_parse(name).map_err(|error| unreadable(&error))?;
    let bytes = (context.read_asset_bytes(&path).await).map_err(|error| unreadable(&error))?;
    let mut file = File::new(path.into_owned(), &bytes)?;

    // A trial on a copy tells which samples the bank names.
    let mut trial = bank.clone();
    let _ = trial.add(&file.source, &[]);
    file.read_samples(&trial.files()[bank.files().len()..], context)
        .await;
    file.report(&bank.add(&file.source, &[]))
}

/// A tune or a bank.
struct File {
    path: AssetPath<'static>,
    source: Source,
    /// Why each sample that it lacks could not be read.
    unread_samples: Vec<TuneError>,
}

impl File {
    fn new(path: AssetPath<'static>, bytes: &[u8]) -> Result<Self, TuneError> {
        let source = Source::from_bytes(bytes).map_err(|error| TuneError::at(&path, error))?;
        Ok(Self {
            path,
            // An empty list keeps the compiler away from the disk.
            source: source.with_samples(Vec::<(String, Vec<u8>)>::new()),
            unread_samples: Vec::new(),
        })
    }

    /// Supplies the samples with these `names`. They must lie in the file's folder, or below it.
    async fn read_samples(&mut self, names: &[PathBuf], context: &mut LoadContext<'_>) {
        let folder = self.path.path().parent().unwrap_or(Path::new(""));
        let mut samples = Vec::new();
        for name in names {
            let path = AssetPath::from_path_buf(folder.join(name))
                .with_source(self.path.source().clone_owned());
            let bytes = if name
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
            {
                context
                    .read_asset_bytes(&path)
                    .await
                    .map_err(|error| error.to_string())
            } else {
                Err("a sample must lie in the folder of the file that names it, or below".into())
            };
            match bytes {
                Ok(bytes) => samples.push((name.to_string_lossy(), bytes)),
                Err(reason) => self.unread_samples.push(TuneError::at(&path, reason)),
            }
        }
        self.source = self.source.clone().with_samples(samples);
    }

    /// Logs the warnings, and fails if there is an error.
    fn report<'d>(
        &self,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
    ) -> Result<(), TuneError> {
        let mut errors = Vec::new();
        for diagnostic in diagnostics {
            let line = self.source.describe(self.path.path(), diagnostic);
            if diagnostic.is_error() {
                errors.push(line);
            } else {
                warn!("{line}");
            }
        }
        if errors.is_empty() {
            return Ok(());
        }
        errors.extend(self.unread_samples.iter().map(TuneError::to_string));
        Err(TuneError(errors.join("\n")))
    }
}
