//! Numbers the played bars of a blob that has no source map.

use fife_player::{Meter, Ticks};

/// Follows a track's meters, in time order.
#[derive(Debug, Default)]
pub(super) struct BarCounter {
    /// None before the first meter.
    current: Option<Stretch>,
}

/// A run of bars of one length, in ticks.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    first_number: u32,
    /// Before zero, for a pickup.
    start: i64,
    /// Zero in free time.
    bar_length: i64,
}

impl BarCounter {
    pub fn change_meter(&mut self, at: Ticks, meter: &Meter) {
        let opens_bar = meter.elapsed.0 == 0;
        let first_number = match at.0.checked_sub(1) {
            None => u32::from(opens_bar),
            Some(before) if opens_bar => self.number(Ticks(before)).saturating_add(1),
            Some(_) => self.number(at),
        };
        self.current = Some(Stretch {
            first_number,
            start: i64::from(at.0) - i64::from(meter.elapsed.0),
            bar_length: i64::from(meter.beats).saturating_mul(meter.beat.0.into()),
        });
    }

    /// A pickup is bar 0.
    pub fn number(&self, at: Ticks) -> u32 {
        self.current.map_or(1, |stretch| {
            let bars = (i64::from(at.0) - stretch.start).checked_div(stretch.bar_length);
            let bars = u32::try_from(bars.unwrap_or(0)).unwrap_or(0);
            stretch.first_number.saturating_add(bars)
        })
    }
}
