//! Describes the played bars by the fewest changes of meter.

use fife_abc::Fraction;
use fife_player::{Meter, Ticks};

use super::timebase::{Timebase, beat_length};
use crate::perform::{Performance, Quarters};

/// Lists the meter at time zero, and again at each bar that the player could not predict: where the
/// meter changes, or where a pickup or an irregular bar shifts the bar lines.
pub(super) fn meter_changes(performance: &Performance, timebase: Timebase) -> Vec<(Ticks, Meter)> {
    let mut changes = Vec::new();
    // The meter in force, and the time at which the player expects the next bar line.
    let mut expected: Option<(Option<fife_abc::Meter>, Quarters)> = None;
    for bar in &performance.bars {
        let length = bar.meter.map_or(Fraction::ZERO, |meter| meter.bar_length());
        let elapsed = bar.elapsed;
        let on_grid = expected.is_some_and(|(meter, at)| {
            meter == bar.meter && (meter.is_none() || at == bar.at - elapsed)
        });
        if !on_grid {
            let beat = beat_length(bar.meter);
            let meter = Meter::new(
                (length / beat).round() as u32,
                timebase.ticks(beat),
                timebase.ticks(elapsed),
            );
            changes.push((timebase.ticks(bar.at), meter));
        }
        expected = Some((bar.meter, bar.at + length - elapsed));
    }
    changes
}
