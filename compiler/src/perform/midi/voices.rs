//! Sorts the recorded notes into voices: one for each channel of each track, named after the track.

use std::collections::{BTreeMap, BTreeSet};

use fife_abc::{Diagnostic, Span};
use fife_player::format::MAX_STREAMS;

use super::clock::Grid;
use super::curves;
use super::recorder::{ChannelId, RecordedNote, Recording};
use super::structure::TrackNames;
use crate::perform::curve::{Automation, CurvePoint};
use crate::perform::limits::LimitCounter;
use crate::perform::options::PerformOptions;
use crate::perform::performance::*;
use crate::read::midi::Sequence;
use crate::selection::{matches_name, unknown_part};
use crate::sort::CollectByInsertion;

/// A voice whose drums have more lengths than this was played by hand, or drawn carelessly.
const MAX_DRUM_LENGTHS: usize = 8;
/// The limit on the points of all notes' curves, as a multiple of the limit on notes.
const MAX_POINTS_PER_NOTE: usize = 4;

/// The notes of one voice.
struct Group<'r> {
    id: String,
    name: Option<String>,
    channel: ChannelId,
    notes: Vec<&'r RecordedNote>,
}

/// The voices that `options` selects, in the order of their tracks, and the instruments that they use.
pub(super) fn build(
    sequence: &Sequence,
    recording: &Recording,
    grid: &Grid,
    options: &PerformOptions,
) -> Result<(Vec<PlayedVoice>, Vec<InstrumentRef>), Diagnostic> {
    let mut instruments = Vec::new();
    let mut voices = Vec::new();
    let mut changes_of_voices = options
        .limit
        .counter("changes of controllers", Span::default());
    let mut points_of_notes = LimitCounter::new(
        options.limit.0 * MAX_POINTS_PER_NOTE,
        "points of bends and volume changes in its notes",
        Span::default(),
    );
    for group in select(groups(sequence, recording), &options.parts)? {
        let changes = recording
            .controls
            .get(&group.channel)
            .map_or(&[][..], Vec::as_slice);
        changes_of_voices.add(changes.len())?;
        let mut notes: Vec<_> = (group.notes.iter())
            .map(|note| played_note(note, grid, &mut instruments))
            .collect();
        if !options.plain {
            even_out_drums(&mut notes, &instruments, grid.time(sequence.end));
        }
        let voice = PlayedVoice {
            id: group.id,
            name: group.name,
            role: Role::Written,
            automation: curves::automation(changes, &notes, grid),
            notes,
        };
        if !options.plain {
            points_of_notes.add(points_inside_notes(&voice))?;
        }
        voices.push(voice);
    }
    keep_levels_in_range(&mut voices);
    if options.plain {
        voices.iter_mut().for_each(freeze_controls);
    }
    Ok((voices, instruments))
}

fn groups<'r>(sequence: &Sequence, recording: &'r Recording) -> Vec<Group<'r>> {
    let mut by_source: BTreeMap<(u16, ChannelId), Vec<&RecordedNote>> = BTreeMap::new();
    for note in &recording.notes {
        by_source
            .entry((note.track, note.channel))
            .or_default()
            .push(note);
    }
    // With more voices than a blob has streams, the tracks of a channel join the first of them.
    if by_source.len() > MAX_STREAMS {
        by_source.clear();
        let mut first_tracks = BTreeMap::new();
        for note in &recording.notes {
            let track = *first_tracks.entry(note.channel).or_insert(note.track);
            by_source
                .entry((track, note.channel))
                .or_default()
                .push(note);
        }
    }
    let names = TrackNames::of(sequence);
    let mut channel_counts: BTreeMap<u16, usize> = BTreeMap::new();
    for (track, _) in by_source.keys() {
        *channel_counts.entry(*track).or_default() += 1;
    }
    let mut uses: BTreeMap<String, usize> = BTreeMap::new();
    let group = |((track, channel), notes): ((u16, ChannelId), _)| {
        let name = names.of_track(track);
        let number = channel.number + 1;
        let mut id = match (name, channel_counts[&track]) {
            (Some(name), 1) => name.to_owned(),
            (Some(name), _) => format!("{name} {number}"),
            (None, 1) if channel_counts.len() > 1 => format!("track{}", track + 1),
            (None, _) => format!("channel{number}"),
        };
        // Namesakes are numbered from 2. A voice may be called that already, so look again.
        loop {
            let count = uses.entry(id.to_lowercase()).or_default();
            *count += 1;
            if *count == 1 {
                break;
            }
            id = format!("{id} ({count})");
        }
        Group {
            id,
            name: name.map(str::to_owned),
            channel,
            notes,
        }
    };
    by_source.into_iter().map(group).collect()
}

/// Keeps the groups that `selectors` name, by id, by track name or by number from 1.
fn select<'r>(groups: Vec<Group<'r>>, selectors: &[String]) -> Result<Vec<Group<'r>>, Diagnostic> {
    let mut is_selected = vec![selectors.is_empty(); groups.len()];
    for selector in selectors {
        let is_named = |&index: &usize| {
            matches_name(&groups[index].id, groups[index].name.as_deref(), selector)
        };
        let mut chosen: Vec<_> = (0..groups.len()).filter(is_named).collect();
        if chosen.is_empty() {
            let number = selector
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=groups.len()).contains(number));
            let ids = groups.iter().map(|group| group.id.as_str());
            chosen.push(number.ok_or_else(|| unknown_part(selector, ids, Span::default()))? - 1);
        }
        for index in chosen {
            is_selected[index] = true;
        }
    }
    Ok(groups
        .into_iter()
        .zip(is_selected)
        .filter_map(|(group, is_selected)| is_selected.then_some(group))
        .collect())
}

fn played_note(
    note: &RecordedNote,
    grid: &Grid,
    instruments: &mut Vec<InstrumentRef>,
) -> PlayedNote {
    let instrument = instruments
        .iter()
        .position(|known| *known == note.instrument)
        .unwrap_or_else(|| {
            instruments.push(note.instrument.clone());
            instruments.len() - 1
        });
    let start = grid.step(note.start);
    PlayedNote {
        start: grid.quarters(start),
        length: grid.quarters((grid.step(note.end) - start).max(1)),
        pitch: Pitch::from_fine((note.pitch * 256.0).round() as u16),
        loudness: Loudness {
            dynamic: note.velocity,
            accent: 0,
        },
        articulation: Articulation::Regular,
        instrument: InstrumentRefId(instrument),
        pan: Pan::CENTER,
        origin: Origin {
            span: note.span,
            spelling: None,
        },
        automation: None,
    }
}

/// Gives every drum the voice's median length, if they have many. A General MIDI drum rings on
/// whatever its key does, so the differences cannot be heard, and they would take many bytes. No
/// drum is lengthened past `end`, since that would delay the return of a loop.
fn even_out_drums(notes: &mut [PlayedNote], instruments: &[InstrumentRef], end: Quarters) {
    let is_drum = |note: &PlayedNote| instruments[note.instrument.0] == InstrumentRef::Drums;
    let mut lengths: Vec<_> = notes
        .iter()
        .filter(|note| is_drum(note))
        .map(|note| note.length)
        .collect();
    if lengths.iter().collect_by_insertion::<BTreeSet<_>>().len() > MAX_DRUM_LENGTHS {
        let middle = lengths.len() / 2;
        let median = *lengths.select_nth_unstable(middle).1;
        for note in notes.iter_mut().filter(|note| is_drum(note)) {
            note.length = median.min((end - note.start).max(note.length));
        }
    }
}

/// How many points `arrange` will copy from the voice's curves into its notes.
fn points_inside_notes(voice: &PlayedVoice) -> usize {
    let count = |points: &[CurvePoint], note: &PlayedNote| {
        let end = note.start + note.length;
        points.partition_point(|point| point.at < end)
            - points.partition_point(|point| point.at <= note.start)
    };
    let curves = voice.automation.curves().into_iter();
    curves
        .filter(|curve| curve.points().len() > 1)
        .flat_map(|curve| voice.notes.iter().map(|note| count(curve.points(), note)))
        .fold(0, usize::saturating_add)
}

/// Lowers all voices alike if a volume above the default would take any note past the highest level.
fn keep_levels_in_range(voices: &mut [PlayedVoice]) {
    let loudest_of = |voice: &PlayedVoice| {
        let velocity = voice
            .notes
            .iter()
            .map(|note| note.loudness.dynamic)
            .max()
            .unwrap_or(0);
        f64::from(velocity) * voice.automation.level.max().unwrap_or(1.0)
    };
    let factor = f64::from(MAX_LEVEL) / voices.iter().map(loudest_of).fold(0.0, f64::max);
    if factor < 1.0 {
        for level in voices.iter_mut().map(|voice| &mut voice.automation.level) {
            if level.is_empty() {
                level.line_to(Quarters::ZERO, 1.0);
            }
            level.map_values(|value| value * factor);
        }
    }
}

/// Gives each note the volume and the pan at its start, and drops the voice's curves.
fn freeze_controls(voice: &mut PlayedVoice) {
    let Automation { level, pan, .. } = std::mem::take(&mut voice.automation);
    for note in &mut voice.notes {
        let factor = level.value_at(note.start).unwrap_or(1.0);
        note.loudness.dynamic = (f64::from(note.loudness.dynamic) * factor).round() as u8;
        note.pan =
            Pan::from_sixteenths((16.0 * pan.value_at(note.start).unwrap_or(0.0)).round() as i32);
    }
}
