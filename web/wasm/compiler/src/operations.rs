//! Reads a request, and runs one of the functions of `src/index.ts`.

use std::io::{self, Cursor};

use fife::cost::Cycles;
use fife::export::{self, AudioFormat, Renderer};
use fife::{Blob, Diagnostic, Options, Span, Tune, codes};
use fife_player::Reverb;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::input::{self, Compiled, Diagnostics, Input};
use crate::options::{BadOption, CompileOptions, OptionReader, RenderOptions};
use crate::tune::{HeadingJson, PresetJson, TuneJson};

/// The most audio that is rendered. It is copied once more, and WebAssembly has 4 GiB in all.
const MAX_AUDIO_BYTES: u64 = 1 << 30;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    operation: Operation,
    is_text: bool,
    options: Map<String, Value>,
    /// The names of the inputs that follow the file.
    samples: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Operation {
    Compile,
    Render,
    Wav,
    CHeader,
    Midi,
    Abc,
    Cycles,
    Contents,
    Instruments,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Failure {
    BadInput(Diagnostics),
    BadOption(String),
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::BadInput(diagnostics)
    }
}

impl From<BadOption> for Failure {
    fn from(BadOption(message): BadOption) -> Self {
        Self::BadOption(message)
    }
}

/// The JSON, and then any other buffers.
type Outputs = Vec<Vec<u8>>;

pub fn run(inputs: Vec<Vec<u8>>) -> Outputs {
    try_run(inputs).unwrap_or_else(|failure| vec![to_json(&failure)])
}

fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("every key is a string")
}

fn reply(value: impl Serialize, buffers: impl IntoIterator<Item = Vec<u8>>) -> Outputs {
    #[derive(Serialize)]
    struct Reply<T> {
        value: T,
    }
    std::iter::once(to_json(&Reply { value }))
        .chain(buffers)
        .collect()
}

/// Reads all the options with `read`.
fn read_options<T>(
    values: Map<String, Value>,
    read: impl FnOnce(&mut OptionReader) -> Result<T, BadOption>,
) -> Result<T, BadOption> {
    let mut reader = OptionReader::new(values);
    let options = read(&mut reader)?;
    reader.finish().map(|()| options)
}

fn try_run(inputs: Vec<Vec<u8>>) -> Result<Outputs, Failure> {
    let mut inputs = inputs.into_iter();
    let request: Request = serde_json::from_slice(&inputs.next().unwrap_or_default())
        .map_err(|error| BadOption(format!("the options cannot be read: {error}")))?;
    let input = Input {
        bytes: inputs.next().unwrap_or_default(),
        is_text: request.is_text,
        samples: request.samples.into_iter().zip(inputs).collect(),
    };
    let values = request.options;
    match request.operation {
        Operation::Compile => Ok(compile(
            input,
            &read_options(values, OptionReader::for_compiling)?,
        )),
        Operation::Midi => {
            to_midi(&input.compile(&read_options(values, OptionReader::for_compiling)?)?)
        }
        Operation::Abc => {
            to_abc(&input.compile(&read_options(values, OptionReader::for_compiling)?)?)
        }
        Operation::Render => {
            let options = read_options(values, OptionReader::for_rendering)?;
            render(&input.into_blob()?, &options, write_samples)
        }
        Operation::Wav => {
            let options = read_options(values, OptionReader::for_rendering)?;
            render(&input.into_blob()?, &options, |renderer, bytes| {
                export::write_wav(renderer, Cursor::new(bytes))
            })
        }
        Operation::CHeader => {
            let name: Option<String> =
                read_options(values, |reader| reader.take("name", "a string"))?;
            let mut header = Vec::new();
            export::write_c_header(
                &input.into_blob()?,
                name.as_deref().unwrap_or("tune"),
                &mut header,
            )
            .map_err(unwritable)?;
            Ok(reply(String::from_utf8_lossy(&header), []))
        }
        Operation::Cycles => {
            let device = read_options(values, |reader| {
                reader.device(AudioFormat::default().rate())
            })?;
            let cycles = Cycles::new(&input.into_blob()?, device);
            Ok(reply(
                json!({ "mean": cycles.mean, "worstBlock": cycles.worst_block }),
                [],
            ))
        }
        Operation::Contents => contents(input),
        Operation::Instruments => {
            let banks = read_options(values, |reader| reader.texts("bank"))?;
            let (bank, _) = input::load_banks(&banks, &input.samples)?;
            let presets: Vec<_> = (bank.presets().filter(|it| it.family.is_none()))
                .chain(bank.general_midi())
                .collect();
            Ok(reply(
                presets.iter().map(PresetJson::new).collect::<Vec<_>>(),
                [],
            ))
        }
    }
}

fn compile(input: Input, options: &CompileOptions) -> Outputs {
    let compiled = match input.compile(options) {
        Ok(compiled) => compiled,
        Err(diagnostics) => return reply([TuneJson::failed(diagnostics)], []),
    };
    let tunes = &compiled.compilation.tunes;
    let listed = tunes
        .iter()
        .map(|tune| TuneJson::new(tune, &compiled, options.list_notes));
    let blobs = tunes.iter().filter_map(Tune::blob);
    reply(
        listed.collect::<Vec<_>>(),
        blobs.map(|blob| blob.as_bytes().to_vec()),
    )
}

fn contents(input: Input) -> Result<Outputs, Failure> {
    #[derive(Serialize)]
    struct Contents<'a> {
        format: &'a str,
        text: &'a str,
        tunes: Vec<HeadingJson<'a>>,
    }
    // No tune has this index, so each is only parsed.
    let mut library = Options::default();
    library.tune_index = Some(usize::MAX);
    let opened = input.open(&CompileOptions {
        library,
        banks: Vec::new(),
        list_notes: false,
    })?;
    let source = &opened.text.source;
    let format = match source {
        _ if opened.is_blob => "blob",
        _ if source.is_midi() => "midi",
        _ if fife::is_xml(source.text()) => "musicxml",
        _ => "abc",
    };
    let headings = opened.compilation.contents.iter();
    let contents = Contents {
        format,
        text: source.text(),
        tunes: headings
            .map(|heading| HeadingJson::new(heading, &opened.text))
            .collect(),
    };
    Ok(reply(contents, []))
}

/// The first chosen tune, and its blob.
fn first_tune(compiled: &Compiled) -> Result<(&Tune, &Blob), Diagnostics> {
    let tune = &compiled.compilation.tunes[0];
    let blob = tune
        .blob()
        .ok_or_else(|| compiled.diagnostics_with(tune.diagnostics()))?;
    Ok((tune, blob))
}

fn to_midi(compiled: &Compiled) -> Result<Outputs, Failure> {
    let (tune, blob) = first_tune(compiled)?;
    let mut bytes = Vec::new();
    let losses =
        export::write_midi_with_losses(blob, tune.source_map(), &mut bytes).map_err(unwritable)?;
    let warnings: Vec<_> = (losses.iter())
        .map(|loss| {
            Diagnostic::warning(
                codes::UNFAITHFUL,
                format!("the tune {loss}"),
                tune.heading().span,
            )
            .with_hint(loss.hint())
        })
        .collect();
    Ok(reply(
        compiled.diagnostics_with(tune.diagnostics().iter().chain(&warnings)),
        [bytes],
    ))
}

fn to_abc(compiled: &Compiled) -> Result<Outputs, Failure> {
    let (tune, _) = first_tune(compiled)?;
    let transcripts = fife::to_abc(
        &compiled.text.source,
        &compiled.compilation,
        &compiled.options,
    );
    let Some(transcript) = transcripts.first().filter(|_| !compiled.is_blob) else {
        let message = "a blob holds no notation to write as ABC";
        let error = Diagnostic::error(codes::NO_NOTATION, message, Span::default());
        return Err(input::unplaced(error.with_hint("convert its source")).into());
    };
    let diagnostics =
        compiled.diagnostics_with(tune.diagnostics().iter().chain(&transcript.diagnostics));
    if transcript.diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics.into());
    }
    Ok(reply(
        json!({ "output": transcript.abc, "diagnostics": diagnostics }),
        [],
    ))
}

fn render(
    blob: &Blob,
    options: &RenderOptions,
    write: impl FnOnce(Renderer, &mut Vec<u8>) -> io::Result<()>,
) -> Result<Outputs, Failure> {
    /// Room for the header and a usual tail, so that the buffer is not doubled for them.
    const SPARE_BYTES: usize = 1 << 20;
    let format = options.device.format();
    let mut reverb_memory = vec![0; Reverb::memory_len(format.rate())];
    let mut renderer = Renderer::on_device(blob, options.device, options.passes);
    if options.has_reverb {
        renderer = renderer.reverb(&mut reverb_memory, Reverb::new());
    }
    if let Some(layer) = options.solo {
        renderer = renderer.solo(layer);
    }
    let size = renderer
        .frames()
        .saturating_mul(2 * u64::from(format.channels().count()));
    if size > MAX_AUDIO_BYTES {
        let message = "the sound needs more than the limit of 1 GiB";
        let error = Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
            .with_hint("lower the rate or the loops, or render it in blocks with `OfflinePlayer`");
        return Err(input::unplaced(error).into());
    }
    let mut bytes = Vec::with_capacity(size as usize + SPARE_BYTES);
    write(renderer, &mut bytes).map_err(unwritable)?;
    Ok(reply(Diagnostics::new(), [bytes]))
}

fn write_samples(mut renderer: Renderer, bytes: &mut Vec<u8>) -> io::Result<()> {
    while let Some(block) = renderer.next_block() {
        let start = bytes.len();
        bytes.resize(start + size_of_val(block), 0);
        for (pair, sample) in bytes[start..].as_chunks_mut().0.iter_mut().zip(block) {
            *pair = sample.to_le_bytes();
        }
    }
    Ok(())
}

fn unwritable(error: io::Error) -> Diagnostics {
    input::unplaced(Diagnostic::error(
        codes::UNWRITABLE,
        error.to_string(),
        Span::default(),
    ))
}
