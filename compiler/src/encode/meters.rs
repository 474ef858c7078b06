//! Describes the played bars by the fewest changes of meter.

use fife_abc::Fraction;
use fife_player::{Meter, Ticks};

use super::timebase::Timebase;
use crate::perform::{Performance, Quarters};

/// The length of the beat that a foot taps.
pub(super) fn beat(meter: Option<fife_abc::Meter>) -> Quarters {
    meter.map_or(Fraction::ONE, |meter| {
        Fraction::new(
            if meter.is_compound() { 12 } else { 4 },
            meter.denominator.into(),
        )
    })
}

/// The meter at zero, and again wherever a bar line falls off the grid.
pub(super) fn meters(performance: &Performance, timebase: Timebase) -> Vec<(Ticks, Meter)> {
    let mut changes = Vec::new();
    let mut expected: Option<(Option<fife_abc::Meter>, Quarters)> = None;
    for bar in &performance.bars {
        let length = bar.meter.map_or(Fraction::ZERO, |meter| meter.bar_length());
        let elapsed = bar.elapsed;
        let on_grid = expected.is_some_and(|(meter, at)| {
            meter == bar.meter && (meter.is_none() || at == bar.at - elapsed)
        });
        if !on_grid {
            let beat = beat(bar.meter);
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
