//! Numbers the written bars, and lists them in played order.
//!
//! A repeat sign or a double bar may stand in the middle of a bar, typically before a pickup. The
//! music between two bar lines is therefore a *segment*, and several segments may make one bar.

use std::collections::BTreeMap;

use fife_abc::{BarStyle, Diagnostic, Element, Meter, Span, Voice};
use foldhash::HashMap;

use super::play_order::PlayOrder;
use crate::perform::limits::ExpansionLimit;
use crate::perform::performance::{PlayedBar, Quarters};
use crate::perform::time_range::TimeRange;

/// The music between two bar lines: a whole bar, or part of one.
#[derive(Clone, Copy)]
pub struct BarSegment {
    /// Its written time. Never empty.
    pub range: TimeRange,
    /// The time signature, or `None` in free time.
    pub meter: Option<Meter>,
    /// Whether it ends at a sign that may stand in the middle of a bar: a repeat sign, an ending,
    /// or any bar line but a plain one.
    pub may_continue: bool,
    /// The number of its bar. A pickup at the start of the voice is bar 0.
    pub number: u32,
    /// How far into its bar it starts.
    offset: Quarters,
    /// Its notes and rests in the source.
    pub span: Span,
}

impl BarSegment {
    /// How far the written `time` lies after the bar's first beat.
    pub fn position_in_bar(&self, time: Quarters) -> Quarters {
        time - self.range.start + self.offset
    }

    /// Whether it lasts less than a bar of its meter.
    fn is_short(&self) -> bool {
        self.meter
            .is_some_and(|meter| self.range.length() < meter.bar_length())
    }
}

/// Decides, for one segment after another, whether it starts a bar or continues the previous one.
#[derive(Default)]
struct BarMerger {
    /// The time that the current bar still lacks. Zero or less if no segment may continue it.
    unfilled: Quarters,
}

impl BarMerger {
    /// Adds the next segment, and returns whether it starts a new bar. It does so unless it fits
    /// into what the current bar lacks.
    fn starts_bar(&mut self, segment: &BarSegment) -> bool {
        let length = segment.range.length();
        let starts_bar = length > self.unfilled;
        if starts_bar {
            self.unfilled = segment.meter.map_or(Quarters::ZERO, Meter::bar_length);
        }
        self.unfilled = if segment.may_continue {
            self.unfilled - length
        } else {
            Quarters::ZERO
        };
        starts_bar
    }
}

/// The bars of `voice` in played order. There is always at least one.
pub fn unroll(
    voice: Voice,
    order: &PlayOrder,
    limit: ExpansionLimit,
    span: Span,
) -> Result<Vec<PlayedBar>, Diagnostic> {
    let segments = collect_segments(voice);
    let mut counter = limit.counter("bars", span);
    let mut passes_by_number =
        HashMap::with_capacity_and_hasher(segments.len(), Default::default());
    let mut bars = Vec::with_capacity(2 * segments.len());
    let mut merger = BarMerger::default();
    for run in order.segments() {
        let first = segments.partition_point(|segment| segment.range.end <= run.range.start);
        for segment in segments[first..]
            .iter()
            .take_while(|segment| segment.range.start < run.range.end)
        {
            counter.add(1)?;
            // A jump may enter or leave a segment midway, and its target may complete the bar.
            let range = segment.range.intersection(run.range);
            let played_part = BarSegment {
                range,
                may_continue: segment.may_continue || range.end == run.range.end,
                offset: segment.position_in_bar(range.start),
                ..*segment
            };
            if merger.starts_bar(&played_part) {
                let pass = passes_by_number.entry(segment.number).or_insert(0);
                *pass += 1;
                bars.push(PlayedBar {
                    at: range.start + run.offset,
                    meter: segment.meter,
                    elapsed: played_part.offset,
                    number: segment.number,
                    pass: *pass,
                });
            }
        }
    }
    if bars.is_empty() {
        bars.push(PlayedBar {
            at: Quarters::ZERO,
            meter: None,
            elapsed: Quarters::ZERO,
            number: 1,
            pass: 1,
        });
    }
    Ok(bars)
}

/// The segments of `voice` in written order. They cover the voice with no gaps.
pub fn collect_segments(voice: Voice) -> Vec<BarSegment> {
    // Enough for a usual folk tune.
    let mut segments: Vec<BarSegment> = Vec::with_capacity(40);
    let mut start = Quarters::ZERO;
    let mut end_segment = |end: Quarters, meter, may_continue, span: Option<Span>| {
        if end > start {
            segments.push(BarSegment {
                range: TimeRange::new(start, end),
                meter,
                may_continue,
                number: 0,
                offset: Quarters::ZERO,
                span: span.unwrap_or_default(),
            });
            start = end;
        } else if let Some(last) = segments.last_mut() {
            // Bar lines with no music between them, as in `| |:`, count as one.
            last.may_continue |= may_continue;
        }
    };
    // A meter takes effect at the next note, so one just before a bar line is for the next bar.
    let mut meter = None;
    let mut pending_meter = None;
    let mut span = None::<Span>;
    let mut stated_numbers = BTreeMap::new();
    for event in voice.events().filter(|event| event.layer == 0) {
        let may_continue = match event.element {
            Element::Meter(new_meter) => {
                pending_meter = new_meter;
                continue;
            }
            Element::BarNumber(number) => {
                stated_numbers.insert(event.at, number);
                continue;
            }
            Element::Chord(_) => {
                meter = pending_meter;
                span = Some(span.map_or(event.span, |span| span.to(event.span)));
                continue;
            }
            Element::Bar(bar) => bar.closes > 0 || bar.opens > 0 || bar.style != BarStyle::Single,
            Element::Ending(_) => true,
            _ => continue,
        };
        end_segment(event.at, meter, may_continue, span.take());
    }
    end_segment(voice.length(), meter, false, span);
    assign_numbers(&mut segments);
    for segment in &mut segments {
        let stated = stated_numbers.get(&segment.range.start);
        segment.number = stated.copied().unwrap_or(segment.number);
    }
    segments
}

/// Sets the bar number of each segment, and its offset in that bar.
fn assign_numbers(segments: &mut [BarSegment]) {
    let has_pickup = segments.len() > 1 && segments[0].is_short();
    let mut merger = BarMerger::default();
    let mut bar_count = 0u32;
    let mut opens_section = has_pickup;
    for segment in segments {
        let unfilled = merger.unfilled;
        let length = segment.range.length();
        let bar_length = segment.meter.map_or(length, Meter::bar_length);
        if merger.starts_bar(segment) {
            // A short bar that opens a section is a pickup, so it is aligned with the end of a
            // bar. After the first bar, one that also closes its section is not a pickup.
            if opens_section && segment.is_short() && (bar_count == 0 || !segment.may_continue) {
                segment.offset = bar_length - length;
                merger.unfilled = Quarters::ZERO;
            }
            bar_count += 1;
        } else {
            segment.offset = bar_length - unfilled;
        }
        segment.number = bar_count.saturating_sub(has_pickup.into());
        opens_section = segment.may_continue;
    }
}
