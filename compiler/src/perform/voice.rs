//! A written voice with its settings, and the form that its notes take between passes.

use std::cell::Cell;
use std::collections::BTreeMap;

use fife_abc::{
    Decoration, Diagnostic, Element, Event, Fraction, Note, Sheet, Span, SwingWord, Voice,
};

use super::curve::Automation;
use super::form::bars::{self, BarSegment};
use super::form::play_order::PlayOrder;
use super::instrument_refs::InstrumentRefs;
use super::performance::{
    Articulation, InstrumentRefId, Loudness, Origin, PlayedNote, PlayedVoice, Quarters, Role,
};
use super::pitch;
use super::settings::{Settings, SettingsTimeline};
use super::time_range::TimeRange;
use crate::codes;
use crate::sort::CompactSort;

/// The level of a note before any dynamic mark.
pub const MEZZO_FORTE: u8 = 90;

/// Everything that the passes need to know about one written voice. No pass changes it.
pub struct VoiceContext<'a> {
    pub sheet: &'a Sheet,
    pub written: Voice<'a>,
    /// The voice's events in source order. Passes refer to an event by its index here.
    pub events: Vec<&'a Event>,
    pub settings: SettingsTimeline,
    /// The music between bar lines, in written order.
    pub bar_segments: Vec<BarSegment>,
    /// The index of the segment that was last looked up. The next look-up is mostly in or just after it.
    recent_segment: Cell<usize>,
    /// The written times that a repeat or a jump leaves from or leads to, in order.
    jump_points: Vec<Quarters>,
    /// The words *Swing* and *Straight* of all voices, sorted by written time.
    pub swing_words: &'a [(Quarters, SwingWord)],
}

/// A note on its way through the passes. Its times are written times until it is unrolled.
#[derive(Clone)]
pub struct WorkingNote<'a> {
    /// The result so far.
    pub played: PlayedNote,
    /// The note in the source that it comes from.
    pub written: &'a Note,
    /// The index of its chord in [`VoiceContext::events`]. A single note is a chord of one.
    pub event: usize,
    /// Whether it is tied to the next note.
    pub tied: bool,
    /// Whether it is slurred to the next note.
    pub slurred: bool,
    /// The signs that move its pitch, in time order.
    pub pitch_signs: Vec<PitchSign>,
}

/// A sign on a note, or on one of the notes that are tied to it.
#[derive(Clone, Copy)]
pub struct PitchSign {
    /// The time from the start of the note to the tied note that bears the sign.
    pub after: Quarters,
    /// Every kind of glissando is a [`Decoration::GlissandoStart`] here.
    pub decoration: Decoration,
    /// The index of the chord that bears the sign.
    pub event: usize,
}

impl WorkingNote<'_> {
    pub fn end(&self) -> Quarters {
        self.played.start + self.played.length
    }
}

impl<'a> VoiceContext<'a> {
    pub fn new(
        sheet: &'a Sheet,
        written: Voice<'a>,
        events: Vec<&'a Event>,
        settings: SettingsTimeline,
        swing_words: &'a [(Quarters, SwingWord)],
        order: &PlayOrder,
    ) -> Self {
        let mut jump_points: Vec<_> = (order.segments())
            .flat_map(|segment| [segment.range.start, segment.range.end])
            .collect();
        jump_points.compact_sort();
        Self {
            sheet,
            written,
            events,
            settings,
            bar_segments: bars::collect_segments(written),
            recent_segment: Cell::new(0),
            jump_points,
            swing_words,
        }
    }

    /// The voice's notes in source order, with no expression. Muted notes and notes of no length
    /// are left out. So are notes outside the MIDI range, with one warning for them all.
    pub fn collect_notes(
        &self,
        instruments: &mut InstrumentRefs,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<WorkingNote<'a>> {
        let mut notes = Vec::with_capacity(self.events.len());
        let mut out_of_range = Vec::new();
        // Looking up an instrument copies its name, so do it only when the settings change.
        let mut cached: Option<(&Settings, InstrumentRefId)> = None;
        for (index, event) in self.events.iter().enumerate() {
            let Element::Chord(chord) = &event.element else {
                continue;
            };
            let settings = self.settings.at_event(index);
            for written in self
                .sheet
                .notes(chord)
                .filter(|note| note.length > Fraction::ZERO && !settings.is_muted)
            {
                let Some(pitch) = pitch::of_note(written, settings, self.sheet.dialect()) else {
                    out_of_range.push(written.span);
                    continue;
                };
                cached.take_if(|(known, _)| !std::ptr::eq::<Settings>(*known, settings));
                let (_, instrument) =
                    *cached.get_or_insert_with(|| (settings, instruments.intern(settings.sound())));
                let played = PlayedNote {
                    start: event.at,
                    length: written.length,
                    pitch,
                    loudness: Loudness {
                        dynamic: MEZZO_FORTE,
                        accent: 0,
                    },
                    articulation: Articulation::Regular,
                    instrument,
                    pan: settings.controllers.pan,
                    automation: None,
                    origin: Origin {
                        span: written.span,
                        spelling: Some(written.spelling),
                    },
                };
                notes.push(WorkingNote {
                    played,
                    written,
                    event: index,
                    tied: written.tied,
                    slurred: false,
                    pitch_signs: Vec::new(),
                });
            }
        }
        diagnostics.extend(out_of_range_warning(&out_of_range));
        notes
    }

    /// The decorations on the chord at index `event`, nearest first. A decoration is an event of
    /// its own, and applies to the next chord, bar line, spacer or overlay.
    pub fn decorations(&self, event: usize) -> impl Iterator<Item = Decoration> + Clone {
        let takes_decorations = |event: &Event| {
            matches!(
                event.element,
                Element::Chord(_) | Element::Bar(_) | Element::Spacer | Element::Overlay(_)
            )
        };
        self.events[..event]
            .iter()
            .rev()
            .take_while(move |earlier| !takes_decorations(earlier))
            .filter_map(|earlier| match earlier.element {
                Element::Decoration(decoration) => Some(decoration),
                _ => None,
            })
    }

    /// Whether `note` is one of the graces of its chord.
    pub fn is_grace(&self, note: &WorkingNote) -> bool {
        let Element::Chord(chord) = &self.events[note.event].element else {
            return true;
        };
        !(self.sheet.notes(chord)).any(|written| std::ptr::eq(written, note.written))
    }

    /// The bar segment that holds the written `time`, or `None` from the end of the voice on.
    pub fn bar_segment_at(&self, time: Quarters) -> Option<&BarSegment> {
        let segments = &self.bar_segments;
        let recent = self.recent_segment.get();
        let holds_time = |&index: &usize| {
            segments
                .get(index)
                .is_some_and(|it| it.range.contains(time))
        };
        let index = ((recent..recent + 2).find(holds_time))
            .unwrap_or_else(|| segments.partition_point(|segment| segment.range.end <= time));
        self.recent_segment.set(index);
        segments.get(index)
    }

    /// The written range around `time` that is played straight through on every pass.
    pub fn passage_at(&self, time: Quarters) -> TimeRange {
        let points = &self.jump_points;
        let (earlier, later) = points.split_at(points.partition_point(|&point| point <= time));
        TimeRange::new(
            earlier.last().copied().unwrap_or_default(),
            later.first().copied().unwrap_or(self.written.length()),
        )
    }

    /// The finished voice with these notes, or `None` if there are none.
    pub fn finish(&self, notes: Vec<WorkingNote>, automation: Automation) -> Option<PlayedVoice> {
        (!notes.is_empty()).then(|| PlayedVoice {
            id: self.written.id().to_owned(),
            name: self.written.name().map(str::to_owned),
            role: Role::Written,
            automation,
            notes: notes.into_iter().map(|note| note.played).collect(),
        })
    }
}

/// One warning for all the notes at `spans`, which points at the first.
fn out_of_range_warning(spans: &[Span]) -> Option<Diagnostic> {
    let (&first, others) = spans.split_first()?;
    let message = match others.len() {
        0 => "this note is outside MIDI 0 to 127, so it is silent".to_owned(),
        more => format!("this note and {more} more are outside MIDI 0 to 127, so they are silent"),
    };
    let hint = "check the octave marks and the transposition";
    Some(Diagnostic::warning(codes::PITCH_OUT_OF_RANGE, message, first).with_hint(hint))
}

/// Splits notes that are in source order into one slice for each chord.
pub fn chords<'n, 'a>(
    notes: &'n mut [WorkingNote<'a>],
) -> impl Iterator<Item = &'n mut [WorkingNote<'a>]> {
    notes.chunk_by_mut(|note, next| note.event == next.event)
}

/// Splits `notes` into one list for each overlay, and keeps their order.
pub fn layers<'n, 'a>(
    voice: &VoiceContext,
    notes: &'n mut [WorkingNote<'a>],
) -> Vec<Vec<&'n mut WorkingNote<'a>>> {
    let mut layers: BTreeMap<u16, Vec<_>> = BTreeMap::new();
    for note in notes {
        let layer = voice.events[note.event].layer;
        layers.entry(layer).or_default().push(note);
    }
    layers.into_values().collect()
}

impl AsMut<PlayedNote> for WorkingNote<'_> {
    fn as_mut(&mut self) -> &mut PlayedNote {
        &mut self.played
    }
}

impl AsRef<PlayedNote> for WorkingNote<'_> {
    fn as_ref(&self) -> &PlayedNote {
        &self.played
    }
}
