//! Reads and compiles one input file.

use crate::report::{Problem, SourceFile};
use fife::codes;
use fife::files::{FileKind, FlatNames};
use fife::{Blob, Compilation, Options, Source, Tune};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MAX_FILE_MIB: u64 = 64;

/// One file, and what it compiled to.
#[derive(Debug)]
pub struct Input {
    /// As it was given, or found under a folder that was given.
    pub path: PathBuf,
    /// What the search of a folder took it for. None if the command line names it.
    pub kind: Option<FileKind>,
    /// None for a blob, or a file that could not be read.
    pub source: Option<Source>,
    pub compilation: Compilation,
    /// The errors and warnings that belong to no one tune.
    pub problems: Vec<Problem>,
}

/// A tune that compiled, with its file.
#[derive(Clone, Copy, Debug)]
pub struct CompiledTune<'a> {
    pub input: &'a Input,
    pub tune: &'a Tune,
    pub blob: &'a Blob,
}

impl CompiledTune<'_> {
    pub fn title(&self) -> &str {
        title(self.tune)
    }
}

/// The tune's title, or "Untitled".
pub fn title(tune: &Tune) -> &str {
    match tune.heading().title.as_str() {
        "" => "Untitled",
        title => title,
    }
}

/// Whether `path` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Input {
    /// Compiles a source or opens a blob, whichever the content is. A failure is kept in `problems`.
    pub fn load(path: PathBuf, options: &Options) -> Self {
        let loaded = read(&path).and_then(|bytes| {
            if Blob::has_magic(&bytes) {
                Self::from_blob(&path, bytes, options)
            } else {
                Self::from_source(&path, &bytes, options)
            }
        });
        loaded.unwrap_or_else(|problem| Self::failed(path, problem))
    }

    /// An input that has no tunes, because of `problem`.
    pub fn failed(path: PathBuf, problem: Problem) -> Self {
        Self {
            path,
            kind: None,
            source: None,
            compilation: Compilation::default(),
            problems: vec![problem],
        }
    }

    /// Whether it is a MIDI file that the search of a folder found.
    pub fn is_found_midi(&self) -> bool {
        self.kind == Some(FileKind::Midi)
    }

    /// A name for the output of each tune in the file, indexed by `Heading::index`.
    pub fn output_names(&self, names: &mut FlatNames) -> Vec<String> {
        let path = Some(self.path.as_path()).filter(|path| !is_standard_stream(path));
        names.for_file(path, &self.compilation.contents)
    }

    /// Each compiled tune with its path in `folder`, given the [names](Self::output_names).
    pub fn output_paths(
        &self,
        names: &[String],
        folder: &Path,
        extension: &str,
    ) -> impl Iterator<Item = (CompiledTune<'_>, PathBuf)> {
        self.compiled_tunes().map(move |tune| {
            let name = &names[tune.tune.heading().index];
            (tune, folder.join(format!("{name}.{extension}")))
        })
    }

    /// The selected tunes that have no error.
    pub fn compiled_tunes(&self) -> impl Iterator<Item = CompiledTune<'_>> {
        self.compilation.tunes.iter().filter_map(|tune| {
            Some(CompiledTune {
                input: self,
                tune,
                blob: tune.blob()?,
            })
        })
    }

    /// The file as messages name and quote it.
    pub fn source_file(&self) -> SourceFile<'_> {
        SourceFile {
            path: if is_standard_stream(&self.path) {
                Path::new("<stdin>")
            } else {
                &self.path
            },
            source: self.source.as_ref().filter(|source| !source.is_midi()),
        }
    }

    fn from_source(path: &Path, bytes: &[u8], options: &Options) -> Result<Self, Problem> {
        let source = decode(path, bytes)?;
        let compilation = fife::compile(&source, options);
        Ok(Self {
            path: path.to_owned(),
            kind: None,
            source: Some(source),
            problems: compilation.diagnostics.iter().map(Problem::from).collect(),
            compilation,
        })
    }

    fn from_blob(path: &Path, bytes: Vec<u8>, options: &Options) -> Result<Self, Problem> {
        let blob = Blob::from_bytes(bytes).map_err(|error| Problem::from(&error))?;
        let mut compilation = Compilation::from(blob);
        (compilation.tunes).retain(|tune| options.chooses(tune.heading()));
        let mut problems = Vec::new();
        if options.changes_compiling() {
            let message = "options for compiling, such as --plain, do not change a blob";
            problems
                .push(Problem::warning(codes::ALREADY_BUILT, message).with_hint("name its source"));
        }
        Ok(Self {
            path: path.to_owned(),
            kind: None,
            source: None,
            compilation,
            problems,
        })
    }
}

/// Decodes a tune or a bank, whose samples are then looked for beside it. Standard input has no
/// folder, so it can name samples only with `--allow-path`.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<Source, Problem> {
    let source = Source::from_bytes(bytes).map_err(|error| Problem::from(&error))?;
    Ok(match path.parent().filter(|_| !is_standard_stream(path)) {
        Some(folder) => source.in_folder(folder),
        None => source,
    })
}

/// Reads a file or standard input, up to [`MAX_FILE_MIB`].
pub fn read(path: &Path) -> Result<Vec<u8>, Problem> {
    let limit = MAX_FILE_MIB << 20;
    let mut bytes = Vec::new();
    let length = if is_standard_stream(path) {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    };
    match length {
        Ok(length) if length as u64 <= limit => Ok(bytes),
        Ok(_) => {
            let message = format!("the file is over the limit of {MAX_FILE_MIB} MiB");
            Err(Problem::error(codes::FILE_TOO_LARGE, message)
                .with_hint("split it into smaller files"))
        }
        Err(error) => Err(
            Problem::error(codes::UNREADABLE, format!("cannot read it: {error}"))
                .with_hint("check the path, and that you may read the file"),
        ),
    }
}
