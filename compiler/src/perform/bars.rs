//! Numbers the written bars, and lays them out as they are played.

use super::form::{Route, Stretch};
use super::limits::{self, Budget};
use super::{Beats, PlayedBar};
use fife_abc::{Diagnostic, Element, Meter, Span, Voice};

/// The music between two bar lines: a whole bar, or a piece of one.
#[derive(Clone, Copy)]
struct Piece {
    place: Stretch,
    meter: Option<Meter>,
    /// Whether it ends at a sign that may stand in the middle of a bar.
    may_continue: bool,
    number: u32,
}

/// Tells which pieces start a bar, and which complete the one before.
#[derive(Default)]
struct Joiner {
    /// What the bar so far lacks, if another piece may fill it.
    room: Beats,
}

impl Joiner {
    fn starts_bar(&mut self, piece: &Piece, length: Beats, may_continue: bool) -> bool {
        let starts = length > self.room;
        if starts {
            self.room = piece.meter.map_or(Beats::ZERO, Meter::bar_length);
        }
        self.room = if may_continue {
            self.room - length
        } else {
            Beats::ZERO
        };
        starts
    }
}

pub fn played(voice: Voice, route: &Route, span: Span) -> Result<Vec<PlayedBar>, Diagnostic> {
    let pieces = written(voice);
    let mut budget = Budget::new(limits::SIGNS, "bars", span);
    let mut passes = vec![0; pieces.len() + 1];
    let (mut bars, mut joiner) = (Vec::new(), Joiner::default());
    for (stretch, delay) in route.legs() {
        let first = pieces.partition_point(|piece| piece.place.to <= stretch.from);
        for piece in pieces[first..]
            .iter()
            .take_while(|piece| piece.place.from < stretch.to)
        {
            budget.spend(1)?;
            let heard = piece.place.overlap(stretch);
            let jumps_away = heard.to == stretch.to;
            if joiner.starts_bar(piece, heard.length(), piece.may_continue || jumps_away) {
                let pass = &mut passes[piece.number as usize];
                *pass += 1;
                bars.push(PlayedBar {
                    at: heard.from + delay,
                    meter: piece.meter,
                    number: piece.number,
                    pass: *pass,
                });
            }
        }
    }
    if bars.is_empty() {
        bars.push(PlayedBar {
            at: Beats::ZERO,
            meter: None,
            number: 1,
            pass: 1,
        });
    }
    Ok(bars)
}

fn written(voice: Voice) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut from, mut meter) = (Beats::ZERO, None);
    let mut cut = |pieces: &mut Vec<Piece>, to: Beats, meter, may_continue| {
        if to > from {
            pieces.push(Piece {
                place: Stretch { from, to },
                meter,
                may_continue,
                number: 0,
            });
            from = to;
        } else if let Some(last) = pieces.last_mut() {
            last.may_continue |= may_continue;
        }
    };
    // A meter written just before a bar line is meant for the bar after it.
    let mut next_meter = None;
    for event in voice.events().filter(|event| event.layer == 0) {
        match event.element {
            Element::Meter(changed) => next_meter = changed,
            Element::Chord(_) => meter = next_meter,
            Element::Bar(bar) => cut(
                &mut pieces,
                event.at,
                meter,
                bar.closes > 0 || bar.opens > 0 || bar.style.is_double(),
            ),
            Element::Ending(_) => cut(&mut pieces, event.at, meter, true),
            _ => {}
        }
    }
    cut(&mut pieces, voice.length(), meter, false);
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
    let (mut joiner, mut bars) = (Joiner::default(), 0);
    for piece in pieces {
        bars += u32::from(joiner.starts_bar(piece, piece.place.length(), piece.may_continue));
        piece.number = bars.saturating_sub(has_pickup.into());
    }
}
