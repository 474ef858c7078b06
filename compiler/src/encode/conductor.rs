//! What concerns the whole track. It rides in the first stream, which every player reads.

use fife_player::{Meter, Tempo, Ticks};

use super::meters::meters;
use super::timebase::{self, Timebase};
use super::tokens::Token;
use crate::perform::Performance;

pub(super) struct Conductor {
    /// At the start, for the header.
    pub tempo: Tempo,
    pub meter: Meter,
    /// For every stream.
    pub loop_start: Option<(Ticks, Token)>,
    /// In time order, with the loop's start.
    pub tokens: Vec<(Ticks, Token)>,
}

impl Conductor {
    pub fn new(performance: &Performance, timebase: Timebase) -> Self {
        let mut tempos: Vec<_> = performance
            .tempos
            .iter()
            .map(|change| (timebase.ticks(change.at), timebase::tempo(change)))
            .collect();
        let mut meters = meters(performance, timebase);
        let (tempo, meter) = (tempos.remove(0).1, meters.remove(0).1);
        let start = performance
            .looped
            .as_ref()
            .map(|looped| timebase.ticks(looped.start))
            .filter(|start| start.0 > 0);
        // Each pass comes back to the loop's start at the opening tempo.
        if let Some(start) = start
            && let Some(&(since, in_force)) = tempos.iter().rfind(|&&(at, _)| at <= start)
            && since < start
        {
            tempos.push((start, in_force));
        }
        let loop_start = start.map(|start| (start, Token::LoopStart));
        let marks = performance
            .marks
            .iter()
            .map(|(at, mark)| (timebase.ticks(*at), Token::Marker(Box::new(mark.clone()))));
        let mut tokens: Vec<_> = (loop_start.clone().into_iter())
            .chain(
                tempos
                    .into_iter()
                    .map(|(at, tempo)| (at, Token::Tempo(tempo))),
            )
            .chain(
                meters
                    .into_iter()
                    .map(|(at, meter)| (at, Token::Meter(meter))),
            )
            .chain(marks)
            .collect();
        tokens.sort_by_key(|&(at, _)| at);
        Self {
            tempo,
            meter,
            loop_start,
            tokens,
        }
    }
}
