//! The tokens that concern the whole track: tempos, meters, markers and the loop start. Like a MIDI
//! file's conductor track, they go in the first stream, which every player reads.

use fife_player::{Meter, Tempo, Ticks};

use super::meters::meter_changes;
use super::timebase::{self, Timebase};
use super::tokens::Token;
use crate::perform::Performance;
use crate::sort::CompactSort;

pub(super) struct Conductor {
    /// The opening tempo, for the header.
    pub tempo: Tempo,
    /// The opening meter, for the header.
    pub meter: Meter,
    /// The loop start, which every stream needs. None if the loop starts at zero or is not marked.
    pub loop_start: Option<(Ticks, Token)>,
    /// All tokens for the first stream, the loop start included, in time order.
    pub tokens: Vec<(Ticks, Token)>,
}

impl Conductor {
    pub fn new(performance: &Performance, timebase: Timebase) -> Self {
        let mut tempos: Vec<_> = performance
            .tempos
            .iter()
            .map(|change| (timebase.ticks(change.at), timebase::nearest_tempo(change)))
            .collect();
        let mut meters = meter_changes(performance, timebase);
        let (_, tempo) = tempos.remove(0);
        let (_, meter) = meters.remove(0);
        let start = performance
            .loop_range
            .as_ref()
            .map(|looped| timebase.ticks(looped.start))
            .filter(|start| start.0 > 0);
        // The player restores the opening tempo when it loops. If the tempo has changed before the
        // loop start, state it again there.
        if let Some(start) = start
            && let Some(&(since, in_force)) = tempos.iter().rfind(|&&(at, _)| at <= start)
            && since < start
        {
            tempos.push((start, in_force));
        }
        let loop_start = start.map(|start| (start, Token::LoopStart));
        let marks = performance
            .markers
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
        tokens.compact_sort_by_key(|&(at, _)| at);
        Self {
            tempo,
            meter,
            loop_start,
            tokens,
        }
    }
}
