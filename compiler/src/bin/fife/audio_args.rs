//! The options that say how `render`, `review` and `play` make their samples, and those that describe
//! the device on which a tune's cost is counted.

use std::num::NonZeroU8;
use std::time::Duration;

use fife::Blob;
use fife::export::{AudioFormat, Channels, Device, Passes, Renderer};
use fife_player::{Reverb, SAMPLE_RATES, Volume};

/// The rate of a WAV file, unless `--rate` gives one.
const DEFAULT_WAV_RATE: u32 = 44_100;

/// All that decides the samples of a blob.
pub struct AudioSettings {
    pub device: Device,
    reverb: Option<Reverb>,
}

impl AudioSettings {
    /// `voices` is the value of `--voices`.
    pub fn new(device: &DeviceArgs, voices: Option<NonZeroU8>, reverb: &ReverbArgs) -> Self {
        Self {
            device: Device::new(device.format_or(DEFAULT_WAV_RATE), voices),
            reverb: reverb.settings(),
        }
    }

    pub fn format(&self) -> AudioFormat {
        self.device.format()
    }

    /// Calls `act` with a renderer of `blob`. The memory of its reverb lasts only for the call.
    pub fn with_renderer<T>(
        &self,
        blob: &Blob,
        passes: Passes,
        act: impl FnOnce(Renderer) -> T,
    ) -> T {
        let Some(reverb) = self.reverb else {
            return act(Renderer::on_device(blob, self.device, passes));
        };
        let mut memory = vec![0; Reverb::memory_len(self.format().rate())];
        act(Renderer::on_device(blob, self.device, passes).reverb(&mut memory, reverb))
    }
}

// Every command that compiles has these, since `--fit-cycles` depends on them.
#[derive(Clone, Debug, clap::Args)]
pub struct DeviceArgs {
    /// The device's samples a second, for counting cycles; 22050 by default
    #[arg(long, value_name = "HZ", value_parser = parse_rate)]
    rate: Option<u32>,

    /// The device renders two channels instead of one
    #[arg(long)]
    stereo: bool,
}

impl DeviceArgs {
    /// The output that cycles are counted for.
    pub fn format(&self) -> AudioFormat {
        self.format_or(AudioFormat::default().rate())
    }

    fn format_or(&self, default_rate: u32) -> AudioFormat {
        let channels = if self.stereo {
            Channels::Stereo
        } else {
            Channels::Mono
        };
        AudioFormat::new(self.rate.unwrap_or(default_rate), channels)
    }
}

/// Adapts an argument to a command that writes WAV files in the format of [`DeviceArgs`].
pub fn for_wav_files(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "rate" => arg.help("Samples a second; by default 44100, and cycles are counted for 22050"),
        "stereo" => arg.help("Write two channels instead of one"),
        _ => arg,
    }
}

/// Adapts an argument to a command in which [`DeviceArgs`] would do nothing without `--fit-cycles`.
pub fn for_fitting_only(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "rate" | "stereo" => arg.requires("fit_cycles"),
        _ => arg,
    }
}

#[derive(Debug, clap::Args)]
pub struct ReverbArgs {
    /// Add the player's reverb
    #[arg(long)]
    reverb: bool,

    /// The reverb's level, 25% by default; implies --reverb
    #[arg(long, value_name = "N%", value_parser = parse_percent)]
    reverb_level: Option<Volume>,

    /// The reverb's decay time, 1.5s by default; implies --reverb
    #[arg(long, value_name = "T", value_parser = parse_decay)]
    reverb_decay: Option<Duration>,

    /// How much sooner the reverb's high frequencies die, 50% by default; implies --reverb
    #[arg(long, value_name = "N%", value_parser = parse_percent)]
    reverb_damping: Option<Volume>,
}

impl ReverbArgs {
    /// `None` if no option asks for a reverb.
    pub fn settings(&self) -> Option<Reverb> {
        let mut settings = self.reverb.then(Reverb::new);
        if let Some(level) = self.reverb_level {
            settings = Some(settings.unwrap_or_default().level(level));
        }
        if let Some(time) = self.reverb_decay {
            settings = Some(settings.unwrap_or_default().decay(time));
        }
        if let Some(damping) = self.reverb_damping {
            settings = Some(settings.unwrap_or_default().damping(damping));
        }
        settings
    }
}

fn parse_percent(text: &str) -> Result<Volume, &'static str> {
    (text.strip_suffix('%').unwrap_or(text).parse().ok())
        .filter(|&percent| percent <= 100)
        .map(Volume::percent)
        .ok_or("give a whole percentage from 0% to 100%")
}

fn parse_decay(text: &str) -> Result<Duration, String> {
    let (shortest, longest) = (Reverb::MIN_DECAY, Reverb::MAX_DECAY);
    (parse_duration(text).ok())
        .filter(|time| (shortest..=longest).contains(time))
        .ok_or_else(|| format!("give a time from {shortest:?} to {longest:?}"))
}

fn parse_rate(text: &str) -> Result<u32, String> {
    let (lowest, highest) = SAMPLE_RATES.into_inner();
    (text.parse().ok())
        .filter(|rate| SAMPLE_RATES.contains(rate))
        .ok_or_else(|| format!("give a whole number from {lowest} to {highest}"))
}

pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let (number, seconds_per_unit) = text
        .strip_suffix("ms")
        .map_or((text.trim_end_matches('s'), 1.0), |number| (number, 1e-3));
    let seconds = number
        .parse()
        .ok()
        .map(|number: f64| number * seconds_per_unit)
        .filter(|seconds| (0.0..=3_600.0).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("give a time such as 8s or 500ms, up to an hour")
}
