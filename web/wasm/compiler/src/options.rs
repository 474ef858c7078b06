//! Reads the options of `src/types.ts`, and turns them into the library's.

use std::fmt::Display;
use std::num::{NonZeroU8, NonZeroU16};
use std::str::FromStr;
use std::time::Duration;

use fife::export::{AudioFormat, Channels, Device, Passes};
use fife::{Dialect, InstrumentChoice, Options};
use fife_player::SAMPLE_RATES;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// The longest `fade`, as for the command.
const MAX_FADE_SECONDS: f64 = 3_600.0;

/// An option that is unknown or has a bad value. The text is for the programmer.
pub struct BadOption(pub String);

/// The options that have not been read yet.
pub struct OptionReader {
    values: Map<String, Value>,
    /// The names that have been asked for.
    known: Vec<&'static str>,
}

/// The options of `compile`, apart from the samples.
pub struct CompileOptions {
    pub library: Options,
    pub banks: Vec<String>,
    pub list_notes: bool,
}

pub struct RenderOptions {
    pub device: Device,
    pub passes: Passes,
    pub has_reverb: bool,
    pub solo: Option<usize>,
}

impl OptionReader {
    pub fn new(values: Map<String, Value>) -> Self {
        let known = Vec::new();
        Self { values, known }
    }

    /// Fails if an option was never read.
    pub fn finish(self) -> Result<(), BadOption> {
        self.values.keys().next().map_or(Ok(()), |name| {
            let known = self.known.join(", ");
            Err(BadOption(format!(
                "`{name}` is not one of the options here: {known}"
            )))
        })
    }

    /// `expected` describes the values that it can have.
    pub fn take<T: DeserializeOwned>(
        &mut self,
        name: &'static str,
        expected: &str,
    ) -> Result<Option<T>, BadOption> {
        self.take_with(name, expected, |value| serde_json::from_value(value).ok())
    }

    fn take_with<T>(
        &mut self,
        name: &'static str,
        expected: &str,
        convert: impl FnOnce(Value) -> Option<T>,
    ) -> Result<Option<T>, BadOption> {
        self.known.push(name);
        let value = self.values.remove(name).filter(|value| !value.is_null());
        let error = || BadOption(format!("`{name}` must be {expected}"));
        value
            .map(|value| convert(value).ok_or_else(error))
            .transpose()
    }

    fn flag(&mut self, name: &'static str) -> Result<bool, BadOption> {
        Ok(self.take(name, "true or false")?.unwrap_or(false))
    }

    /// A string, or a number as it is written.
    fn text(&mut self, name: &'static str) -> Result<Option<String>, BadOption> {
        self.take_with(name, "a string", |value| match value {
            Value::String(text) => Some(text),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        })
    }

    fn parsed<T: FromStr<Err: Display>>(
        &mut self,
        name: &'static str,
    ) -> Result<Option<T>, BadOption> {
        let parse = |text: String| {
            text.parse()
                .map_err(|error| BadOption(format!("`{name}`: {error}")))
        };
        self.text(name)?.map(parse).transpose()
    }

    /// One string, or an array of them.
    pub fn texts(&mut self, name: &'static str) -> Result<Vec<String>, BadOption> {
        let texts = self.take_with(
            name,
            "a string or an array of strings",
            |value| match value {
                Value::String(text) => Some(vec![text]),
                other => serde_json::from_value(other).ok(),
            },
        );
        Ok(texts?.unwrap_or_default())
    }

    pub fn device(&mut self, default_rate: u32) -> Result<Device, BadOption> {
        let (lowest, highest) = SAMPLE_RATES.into_inner();
        let expected = format!("a whole number from {lowest} to {highest}");
        let rate = self.take_with("rate", &expected, |value| {
            (u32::try_from(value.as_u64()?).ok()).filter(|rate| SAMPLE_RATES.contains(rate))
        })?;
        let channels = if self.flag("stereo")? {
            Channels::Stereo
        } else {
            Channels::Mono
        };
        let voices: Option<NonZeroU8> = self.take("voices", "a whole number from 1 to 255")?;
        Ok(Device::new(
            AudioFormat::new(rate.unwrap_or(default_rate), channels),
            voices,
        ))
    }

    pub fn for_compiling(&mut self) -> Result<CompileOptions, BadOption> {
        let device = self.device(AudioFormat::default().rate())?;
        let mut library = Options::default();
        library.voices = device.voices();
        library.audio_format = device.format();
        library.tune = self.text("tune")?;
        library.tune_index = self.take("index", "a whole number from 0")?;
        library.parts = self.texts("parts")?;
        library.instruments = self.instruments()?;
        library.core = self.flag("core")?;
        library.plain = self.flag("plain")?;
        library.no_chords = self.flag("noChords")?;
        library.swing = self.parsed("swing")?;
        library.loop_bars = self.parsed("loopBars")?;
        library.fit_cycles = self.take("fitCycles", "a whole number")?;
        library.dialect = self.dialect()?;
        // The samples come as buffers, and their option is only listed.
        self.known.push("samples");
        Ok(CompileOptions {
            library,
            banks: self.texts("bank")?,
            list_notes: self.flag("listNotes")?,
        })
    }

    fn instruments(&mut self) -> Result<Vec<InstrumentChoice>, BadOption> {
        let expected = "a name, or an object with a name for each voice";
        let choices = self.take_with("instruments", expected, |value| match value {
            Value::String(name) => Some(vec![InstrumentChoice::new(None, &name)]),
            other => (other.as_object()?.iter())
                .map(|(voice, name)| Some(InstrumentChoice::new(Some(voice), name.as_str()?)))
                .collect(),
        });
        Ok(choices?.unwrap_or_default())
    }

    fn dialect(&mut self) -> Result<Option<Dialect>, BadOption> {
        let expected = "standard, lotro, starbound or tinybit";
        self.take_with("dialect", expected, |value| match value.as_str()? {
            "standard" => Some(Dialect::Standard),
            "lotro" => Some(Dialect::Lotro),
            "starbound" => Some(Dialect::Starbound),
            "tinybit" => Some(Dialect::TinyBit),
            _ => None,
        })
    }

    pub fn for_rendering(&mut self) -> Result<RenderOptions, BadOption> {
        const DEFAULT_WAV_RATE: u32 = 44_100;
        let loops: Option<NonZeroU16> = self.take("loops", "a whole number from 1 to 65535")?;
        let fade = self.take_with("fade", "a number of seconds, up to an hour", |value| {
            let seconds = value
                .as_f64()
                .filter(|it| (0.0..=MAX_FADE_SECONDS).contains(it));
            seconds.map(Duration::from_secs_f64)
        })?;
        let passes = match (self.flag("seamless")?, loops, fade) {
            (true, None, None) => Passes::Seamless,
            (true, ..) => {
                return Err(BadOption(
                    "`seamless` cannot go with `loops` or `fade`".into(),
                ));
            }
            (false, _, Some(time)) => Passes::Faded(loops.unwrap_or(NonZeroU16::MIN), time),
            (false, _, None) => Passes::Counted(loops.unwrap_or(NonZeroU16::MIN)),
        };
        Ok(RenderOptions {
            device: self.device(DEFAULT_WAV_RATE)?,
            passes,
            has_reverb: self.flag("reverb")?,
            solo: self.take("solo", "the number of a layer, from 0")?,
        })
    }
}
