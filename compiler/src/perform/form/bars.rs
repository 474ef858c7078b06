//! Numbers the written bars, and lays them out as they are played.

use super::{Route, Stretch};
use crate::perform::limits::ExpansionLimit;
use crate::perform::{PlayedBar, Quarters};
use fife_abc::{BarStyle, Diagnostic, Element, Meter, Span, Voice};

/// The music between two bar lines: a whole bar, or a piece of one.
#[derive(Clone, Copy)]
pub struct Piece {
    pub place: Stretch,
    pub meter: Option<Meter>,
    /// Whether it ends at a sign that may stand in the middle of a bar.
    pub may_continue: bool,
    pub number: u32,
    /// How far into its bar it starts.
    offset: Quarters,
    pub span: Span,
}

impl Piece {
    /// How far into the bar a written time is.
    pub fn position(&self, time: Quarters) -> Quarters {
        time - self.place.from + self.offset
    }
}

/// Tells which pieces start a bar, and which complete the one before.
#[derive(Default)]
struct Joiner {
    /// What the bar so far lacks, if another piece may fill it.
    room: Quarters,
}

impl Joiner {
    fn starts_bar(&mut self, piece: &Piece, length: Quarters, may_continue: bool) -> bool {
        let starts = length > self.room;
        if starts {
            self.room = piece.meter.map_or(Quarters::ZERO, Meter::bar_length);
        }
        self.room = if may_continue {
            self.room - length
        } else {
            Quarters::ZERO
        };
        starts
    }
}

pub fn played(
    voice: Voice,
    route: &Route,
    limit: ExpansionLimit,
    span: Span,
) -> Result<Vec<PlayedBar>, Diagnostic> {
    let pieces = written(voice);
    let mut budget = limit.of("bars", span);
    let mut passes = vec![0; pieces.len() + 1];
    let (mut bars, mut joiner) = (Vec::new(), Joiner::default());
    for (stretch, delay) in route.legs() {
        let first = pieces.partition_point(|piece| piece.place.to <= stretch.from);
        for piece in pieces[first..]
            .iter()
            .take_while(|piece| piece.place.from < stretch.to)
        {
            budget.add(1)?;
            let heard = piece.place.overlap(stretch);
            let jumps_away = heard.to == stretch.to;
            if joiner.starts_bar(piece, heard.length(), piece.may_continue || jumps_away) {
                let pass = &mut passes[piece.number as usize];
                *pass += 1;
                bars.push(PlayedBar {
                    at: heard.from + delay,
                    meter: piece.meter,
                    elapsed: piece.position(heard.from),
                    number: piece.number,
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

pub fn written(voice: Voice) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut from, mut meter) = (Quarters::ZERO, None);
    let mut cut =
        |pieces: &mut Vec<Piece>, to: Quarters, meter, may_continue, span: Option<Span>| {
            if to > from {
                pieces.push(Piece {
                    place: Stretch { from, to },
                    meter,
                    may_continue,
                    number: 0,
                    offset: Quarters::ZERO,
                    span: span.unwrap_or_default(),
                });
                from = to;
            } else if let Some(last) = pieces.last_mut() {
                last.may_continue |= may_continue;
            }
        };
    // A meter written just before a bar line is meant for the bar after it.
    let (mut next_meter, mut span) = (None, None::<Span>);
    for event in voice.events().filter(|event| event.layer == 0) {
        match event.element {
            Element::Meter(changed) => next_meter = changed,
            Element::Chord(_) => {
                meter = next_meter;
                span = Some(span.map_or(event.span, |span| span.to(event.span)));
            }
            Element::Bar(bar) => cut(
                &mut pieces,
                event.at,
                meter,
                bar.closes > 0 || bar.opens > 0 || bar.style != BarStyle::Single,
                span.take(),
            ),
            Element::Ending(_) => cut(&mut pieces, event.at, meter, true, span.take()),
            _ => {}
        }
    }
    cut(&mut pieces, voice.length(), meter, false, span);
    number(&mut pieces);
    pieces
}

fn number(pieces: &mut [Piece]) {
    let is_short = |piece: &Piece| {
        piece
            .meter
            .is_some_and(|meter| piece.place.length() < meter.bar_length())
    };
    let has_pickup = pieces.len() > 1 && is_short(&pieces[0]);
    let (mut joiner, mut bars, mut opens_section) = (Joiner::default(), 0, has_pickup);
    for piece in pieces {
        let (room, length) = (joiner.room, piece.place.length());
        let full = piece.meter.map_or(length, Meter::bar_length);
        if !joiner.starts_bar(piece, length, piece.may_continue) {
            piece.offset = full - room;
        } else {
            // A short bar that opens a section is the end of a bar, unless it closes one too.
            if opens_section && is_short(piece) && (bars == 0 || !piece.may_continue) {
                (piece.offset, joiner.room) = (full - length, Quarters::ZERO);
            }
            bars += 1u32;
        }
        piece.number = bars.saturating_sub(has_pickup.into());
        opens_section = piece.may_continue;
    }
}
