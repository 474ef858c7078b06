//! Plays on the default sound device, through rodio.

use super::BlockSource;
use crate::report::Problem;
use fife::codes;
use fife::export::{AudioFormat, Channels};
use fife_audio::rodio::PcmSource;
use rodio::DeviceSinkBuilder;
use rodio::cpal::{self, ErrorKind};
use std::error::Error;
use std::iter;
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::time::Duration;

/// How many blocks are rendered ahead of the device.
const QUEUE_BLOCKS: usize = 4;
/// How long to wait before trying a full queue again.
const RETRY_INTERVAL: Duration = Duration::from_millis(5);

type Block = Vec<i16>;

/// Plays `source` to its end, and returns once the device has played it all.
pub fn play(source: &mut dyn BlockSource) -> Result<(), Problem> {
    let (error_sender, errors) = mpsc::channel();
    let builder = DeviceSinkBuilder::from_default_device().map_err(|error| no_speaker(&error))?;
    let mut sink = builder
        .with_error_callback(move |error: cpal::Error| {
            use ErrorKind::{DeviceChanged, RealtimeDenied, Xrun};
            if !matches!(error.kind(), Xrun | DeviceChanged | RealtimeDenied) {
                // This fails only after `play` has returned.
                let _ = error_sender.send(error);
            }
        })
        .open_sink_or_fallback()
        .map_err(|error| no_speaker(&error))?;
    sink.log_on_drop(false);

    let channels = match sink.config().channel_count().get() {
        1 => Channels::Mono,
        _ => Channels::Stereo,
    };
    let format = AudioFormat::new(sink.config().sample_rate().get(), channels);
    // Declared after the sink, so that it closes first and the device's thread is not left waiting.
    let (blocks, queue) = mpsc::sync_channel(QUEUE_BLOCKS);
    sink.mixer()
        .add(PcmSource::new(queue.into_iter().flatten(), format.into()));

    source.start(format);
    let mut block = Vec::new();
    while source.next_block(&mut block) {
        send_block(block.clone(), &blocks, &errors)?;
    }
    // Closing the device discards its buffer, so flush the tune with silence. Each block lasts
    // 1/24 s: after those that fill the queue, nine more cover a third of a second.
    let silence = vec![0; format.rate() as usize / 24 * usize::from(channels.count())];
    iter::repeat_n(silence, QUEUE_BLOCKS + 9)
        .try_for_each(|block| send_block(block, &blocks, &errors))
}

/// Queues a block, waiting for room. Fails if the device reports an error meanwhile.
fn send_block(
    mut block: Block,
    blocks: &SyncSender<Block>,
    errors: &Receiver<cpal::Error>,
) -> Result<(), Problem> {
    loop {
        block = match blocks.try_send(block) {
            Ok(()) => return Ok(()),
            Err(TrySendError::Full(block)) => block,
            Err(closed) => return Err(no_speaker(&closed)),
        };
        if let Ok(error) = errors.recv_timeout(RETRY_INTERVAL) {
            return Err(no_speaker(&error));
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
