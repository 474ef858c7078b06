//! The first track: tempos, time signatures and markers.

use fife_abc::Fraction;
use fife_player::{Entry, Meter, MusicTrack};
use midly::{MetaMessage, TrackEventKind};

use super::Events;

const CLOCKS_A_QUARTER: i64 = 24;
const LABELS: &[u8; 26] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// `time` turns the track's ticks into the file's.
pub fn events<'a>(track: &MusicTrack<'a>, time: impl Fn(u64) -> u64) -> Events<'a> {
    let mut events = Vec::new();
    let mut meters: Vec<(u64, MetaMessage)> = Vec::new();
    for (at, entry) in track.score() {
        let at = u64::from(at.0);
        let message = match entry {
            Entry::Tempo(tempo) => {
                let microseconds = Fraction::new(
                    60_000_000 * i64::from(tempo.denominator()),
                    tempo.numerator().into(),
                );
                MetaMessage::Tempo((microseconds.round().clamp(1, (1 << 24) - 1) as u32).into())
            }
            Entry::Meter(meter) => {
                meters.truncate(meters.partition_point(|&(earlier, _)| earlier < at));
                meters.extend(
                    signatures(meter, track.ticks_per_quarter())
                        .map(|(after, signature)| (at + after, signature)),
                );
                continue;
            }
            Entry::LoopStart => MetaMessage::Marker(b"loopStart"),
            Entry::Cue(name) => MetaMessage::Marker(name.as_bytes()),
            Entry::Part(label) => MetaMessage::Marker(
                LABELS
                    .chunks(1)
                    .find(|it| char::from(it[0]) == label)
                    .unwrap_or_default(),
            ),
            _ => continue,
        };
        events.push((at, message));
    }
    events.extend(
        track
            .loop_end()
            .map(|end| (end.0.into(), MetaMessage::Marker(b"loopEnd"))),
    );
    meters
        .into_iter()
        .chain(events)
        .map(|(at, message)| (time(at), TrackEventKind::Meta(message)))
        .collect()
}

/// MIDI has no pickups, so one gets a short bar of its own. With each, the ticks until it holds.
fn signatures(
    meter: Meter,
    ticks_per_quarter: u32,
) -> impl Iterator<Item = (u64, MetaMessage<'static>)> {
    let quarters = |ticks: u64| Fraction::new(ticks as i64, ticks_per_quarter.into());
    let (beat, bar) = (
        quarters(meter.beat.0.into()),
        (u64::from(meter.beats) * u64::from(meter.beat.0)).min(1 << 40),
    );
    let note = if beat.numer() % 3 == 0 {
        beat / 3.into()
    } else {
        beat
    };
    let signature = move |length: Fraction| {
        let counts = (0..=6u8)
            .map(|power| (power, Fraction::new(4, 1 << power)))
            .filter(|&(_, unit)| unit <= note);
        let (power, count) = counts
            .map(|(power, unit)| (power, length / unit))
            .find(|(_, count)| count.denom() == 1)?;
        let clocks = (beat * CLOCKS_A_QUARTER.into()).round().clamp(1, 255) as u8;
        Some(MetaMessage::TimeSignature(
            u8::try_from(count.numer()).ok().filter(|&it| it > 0)?,
            power,
            clocks,
            8,
        ))
    };
    let left = bar.saturating_sub(meter.elapsed.0.into());
    let pickup = signature(quarters(left))
        .filter(|_| left < bar)
        .map(|it| (0, it));
    pickup
        .into_iter()
        .chain(signature(quarters(bar)).map(|it| (if pickup.is_some() { left } else { 0 }, it)))
}
