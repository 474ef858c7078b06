//! Plays on the default sound device, through rodio.

use super::Performer;
use crate::report::Problem;
use fife::codes;
use fife::export::{AudioFormat, Channels};
use rodio::cpal::{self, ErrorKind};
use rodio::{ChannelCount, DeviceSinkBuilder, Sample, SampleRate, Source};
use std::error::Error;
use std::iter;
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::time::Duration;

/// How many blocks are rendered ahead of the device.
const QUEUE_BLOCKS: usize = 4;
/// How long to wait before offering a block to a full queue again.
const RETRY: Duration = Duration::from_millis(5);
const FULL_SCALE: Sample = 32_768.0;

type Block = Vec<i16>;

/// Returns when the tune has been heard.
pub fn play(performer: &mut dyn Performer) -> Result<(), Problem> {
    let (fault_sender, faults) = mpsc::channel();
    let builder = DeviceSinkBuilder::from_default_device().map_err(|it| no_speaker(&it))?;
    let mut sink = builder
        .with_error_callback(move |error: cpal::Error| {
            use ErrorKind::{DeviceChanged, RealtimeDenied, Xrun};
            if !matches!(error.kind(), Xrun | DeviceChanged | RealtimeDenied) {
                // Nobody listens once the tune is over.
                let _ = fault_sender.send(error);
            }
        })
        .open_sink_or_fallback()
        .map_err(|it| no_speaker(&it))?;
    sink.log_on_drop(false);

    let channels = match sink.config().channel_count().get() {
        1 => Channels::Mono,
        _ => Channels::Stereo,
    };
    let format = AudioFormat::new(sink.config().sample_rate().get(), channels);
    // Declared after the sink, so that it closes first and the device's thread is not left waiting.
    let (blocks, queue) = mpsc::sync_channel(QUEUE_BLOCKS);
    sink.mixer().add(Feed {
        samples: queue.into_iter().flatten(),
        format,
    });

    performer.start(format);
    let mut block = Vec::new();
    while performer.next_block(&mut block) {
        offer(block.clone(), &blocks, &faults)?;
    }
    // Closing the device drops what it holds, so push the tune out with silence: enough to fill
    // the queue, and a third of a second more for the device's own buffer.
    let silence = vec![0; format.rate() as usize / 24 * usize::from(channels.count())];
    iter::repeat_n(silence, QUEUE_BLOCKS + 9).try_for_each(|it| offer(it, &blocks, &faults))
}

/// Waits for room in the queue, unless the device fails first.
fn offer(
    mut block: Block,
    blocks: &SyncSender<Block>,
    faults: &Receiver<cpal::Error>,
) -> Result<(), Problem> {
    loop {
        block = match blocks.try_send(block) {
            Ok(()) => return Ok(()),
            Err(TrySendError::Full(block)) => block,
            Err(closed) => return Err(no_speaker(&closed)),
        };
        if let Ok(fault) = faults.recv_timeout(RETRY) {
            return Err(no_speaker(&fault));
        }
    }
}

fn no_speaker(error: &dyn Error) -> Problem {
    let cause = error.source().unwrap_or(error);
    Problem::error(
        codes::NO_SPEAKER,
        format!("cannot play on the sound device: {cause}"),
    )
    .with_hint(
        "check that a sound device is connected and free; `fife render` writes a WAV file instead",
    )
}

/// The device's end of the queue.
struct Feed {
    samples: iter::Flatten<mpsc::IntoIter<Block>>,
    format: AudioFormat,
}

impl Iterator for Feed {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        self.samples.next().map(|it| Sample::from(it) / FULL_SCALE)
    }
}

impl Source for Feed {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        ChannelCount::new(self.format.channels().count()).unwrap_or(ChannelCount::MIN)
    }

    fn sample_rate(&self) -> SampleRate {
        SampleRate::new(self.format.rate()).unwrap_or(SampleRate::MIN)
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
