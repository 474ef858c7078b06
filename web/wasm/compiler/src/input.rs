//! Opens the caller's file, and compiles it as the command would.

use fife::{Bank, Blob, Compilation, Diagnostic, Options, Source, Span, codes};

use crate::options::CompileOptions;
use crate::text_index::{IndexedSource, PlacedDiagnostic};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub type Diagnostics = Vec<PlacedDiagnostic>;
/// The name and the bytes of each WAV file.
pub type Samples = Vec<(String, Vec<u8>)>;

pub struct Input {
    pub bytes: Vec<u8>,
    /// Whether the bytes are a string in UTF-8, rather than a file in any encoding.
    pub is_text: bool,
    pub samples: Samples,
}

/// An input that could be read.
pub struct Compiled {
    pub text: IndexedSource,
    pub is_blob: bool,
    pub compilation: Compilation,
    pub options: Options,
    /// Those of the banks and of the file as a whole.
    diagnostics: Vec<Diagnostic>,
    bank_diagnostics: Diagnostics,
}

/// An error that has no place in a text.
pub fn unplaced(error: Diagnostic) -> Diagnostics {
    vec![IndexedSource::empty().place(&error)]
}

fn decode(bytes: &[u8], is_text: bool, samples: &Samples) -> Result<IndexedSource, Diagnostics> {
    let has_mark = bytes.starts_with(BYTE_ORDER_MARK);
    // A string is UTF-8 whatever an XML declaration in it says, and the mark tells the decoder so.
    let source = if is_text && !has_mark {
        Source::from_bytes(&[BYTE_ORDER_MARK, bytes].concat())
    } else {
        Source::from_bytes(bytes)
    };
    let source = source.map_err(unplaced)?.with_samples(samples.clone());
    Ok(IndexedSource::new(source, usize::from(is_text && has_mark)))
}

/// The built-in instruments and those of `texts`, with their warnings.
pub fn load_banks(texts: &[String], samples: &Samples) -> Result<(Bank, Diagnostics), Diagnostics> {
    let (mut bank, mut placed) = (Bank::default(), Vec::new());
    for (index, text) in texts.iter().enumerate() {
        let text = decode(text.as_bytes(), true, samples)?;
        let diagnostics = bank.add(&text.source, &[]);
        for diagnostic in &diagnostics {
            placed.push_mut(text.place(diagnostic)).bank = Some(index);
        }
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(placed);
        }
    }
    Ok((bank, placed))
}

impl Input {
    pub fn into_blob(self) -> Result<Blob, Diagnostics> {
        Blob::from_bytes(self.bytes).map_err(unplaced)
    }

    /// Compiles a source or opens a blob, whichever the content is. It may choose no tune.
    pub fn open(self, options: &CompileOptions) -> Result<Compiled, Diagnostics> {
        let (bank, bank_diagnostics) = load_banks(&options.banks, &self.samples)?;
        let mut library = options.library.clone();
        library.bank = bank;
        let is_blob = !self.is_text && Blob::has_magic(&self.bytes);
        let (text, mut compilation) = if is_blob {
            (
                IndexedSource::empty(),
                open_blob(self.into_blob()?, &library),
            )
        } else {
            let text = decode(&self.bytes, self.is_text, &self.samples)?;
            let compilation = fife::compile(&text.source, &library);
            (text, compilation)
        };
        Ok(Compiled {
            text,
            is_blob,
            diagnostics: std::mem::take(&mut compilation.diagnostics),
            compilation,
            options: library,
            bank_diagnostics,
        })
    }

    /// As [`open`](Self::open), and fails if no tune is chosen.
    pub fn compile(self, options: &CompileOptions) -> Result<Compiled, Diagnostics> {
        let compiled = self.open(options)?;
        if !compiled.compilation.tunes.is_empty() {
            return Ok(compiled);
        }
        let has_tunes = !compiled.compilation.contents.is_empty();
        let message = "no tune has that number, title or index";
        let error = Diagnostic::error(codes::NO_SUCH_TUNE, message, Span::default())
            .with_hint("`contents` lists the tunes");
        Err(compiled.diagnostics_with(has_tunes.then_some(&error)))
    }
}

fn open_blob(blob: Blob, options: &Options) -> Compilation {
    let mut compilation = Compilation::from(blob);
    (compilation.tunes).retain(|tune| options.chooses(tune.heading()));
    if options.changes_compiling() {
        let message = "options for compiling, such as `plain`, do not change a blob";
        let warning = Diagnostic::warning(codes::ALREADY_BUILT, message, Span::default());
        compilation
            .diagnostics
            .push(warning.with_hint("compile its source"));
    }
    compilation
}

impl Compiled {
    /// The diagnostics of the banks and the file, followed by `more`.
    pub fn diagnostics_with<'a>(
        &'a self,
        more: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> Diagnostics {
        let of_text = self.diagnostics.iter().chain(more);
        let mut placed = self.bank_diagnostics.clone();
        placed.extend(of_text.map(|diagnostic| self.text.place(diagnostic)));
        placed
    }
}
