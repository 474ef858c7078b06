//! The first track: tempos, time signatures and markers.

use fife_abc::Fraction;
use fife_player::{Entry, Meter, MusicTrack, Ticks};
use midly::{MetaMessage, TrackEventKind};

use super::clock::Clock;
use super::loss::MidiLoss;
use super::track::Events;

/// A time signature gives the metronome's beat in MIDI clocks, of which a quarter note has 24.
const CLOCKS_PER_QUARTER: i64 = 24;
/// A tempo is the length of a quarter note, in 24 bits.
const MAX_QUARTER_MICROSECONDS: i64 = (1 << 24) - 1;
/// Static text for the part markers, since an event only borrows its text.
const LABELS: &[u8; 26] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The tick that the marked loop goes back to, if the track has one.
pub fn loop_start(track: &MusicTrack) -> Option<Ticks> {
    let marked = track.score().find(|(_, entry)| *entry == Entry::LoopStart);
    // A loop from the very start has only its end in the blob.
    (marked.map(|(at, _)| at)).or(track.loop_end().map(|_| Ticks(0)))
}

/// Lists the conductor track's events.
pub fn events<'a>(track: &MusicTrack<'a>, clock: &Clock, losses: &mut Vec<MidiLoss>) -> Events<'a> {
    let start_marker = |start: Ticks| (start.0.into(), MetaMessage::Marker(b"loopStart"));
    let mut events = Vec::from_iter(loop_start(track).map(start_marker));
    let mut meters: Vec<(u64, MetaMessage)> = Vec::new();
    for (at, entry) in track.score() {
        let at = u64::from(at.0);
        let message = match entry {
            Entry::Tempo(tempo) => {
                let microseconds = Fraction::new(
                    60_000_000 * i64::from(tempo.denominator()),
                    tempo.numerator().into(),
                );
                let microseconds = microseconds.round();
                if microseconds > MAX_QUARTER_MICROSECONDS && !losses.contains(&MidiLoss::SlowTempo)
                {
                    losses.push(MidiLoss::SlowTempo);
                }
                MetaMessage::Tempo((microseconds.clamp(1, MAX_QUARTER_MICROSECONDS) as u32).into())
            }
            Entry::Meter(meter) => {
                // A new meter cancels a signature that was to follow an earlier meter's pickup.
                meters.truncate(meters.partition_point(|&(earlier, _)| earlier < at));
                meters.extend(
                    signatures(meter, track.ticks_per_quarter())
                        .map(|(after, signature)| (at + after, signature)),
                );
                continue;
            }
            Entry::Cue(name) => MetaMessage::Marker(name.as_bytes()),
            Entry::Part(label) => MetaMessage::Marker(
                LABELS
                    .chunks(1)
                    .find(|letter| char::from(letter[0]) == label)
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
        .map(|(at, message)| (clock.file_ticks(at), TrackEventKind::Meta(message)))
        .collect()
}

/// The time signatures for `meter`, each with its delay in ticks after the meter change. MIDI has
/// no pickups, so a pickup becomes a short bar with a signature of its own.
fn signatures(
    meter: Meter,
    ticks_per_quarter: u32,
) -> impl Iterator<Item = (u64, MetaMessage<'static>)> {
    let quarters = |ticks: u64| Fraction::new(ticks as i64, ticks_per_quarter.into());
    let beat = quarters(meter.beat.0.into());
    let bar = (u64::from(meter.beats) * u64::from(meter.beat.0)).min(1 << 40);
    // The note value of the denominator: a third of a dotted beat, or else the beat.
    let note = if beat.numer() % 3 == 0 {
        beat / 3.into()
    } else {
        beat
    };
    // Finds the longest note value, from `note` down to a 64th, that divides `length`.
    let signature = move |length: Fraction| {
        let counts = (0..=6u8)
            .map(|power| (power, Fraction::new(4, 1 << power)))
            .filter(|&(_, unit)| unit <= note);
        let (power, count) = counts
            .map(|(power, unit)| (power, length / unit))
            .find(|(_, count)| count.denom() == 1)?;
        let clocks = (beat * CLOCKS_PER_QUARTER.into()).round().clamp(1, 255) as u8;
        Some(MetaMessage::TimeSignature(
            u8::try_from(count.numer())
                .ok()
                .filter(|&count| count > 0)?,
            power,
            clocks,
            8,
        ))
    };
    let ticks_left = bar.saturating_sub(meter.elapsed.0.into());
    let pickup = signature(quarters(ticks_left))
        .filter(|_| ticks_left < bar)
        .map(|message| (0, message));
    pickup.into_iter().chain(
        signature(quarters(bar))
            .map(|message| (if pickup.is_some() { ticks_left } else { 0 }, message)),
    )
}
