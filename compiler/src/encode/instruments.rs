//! The table of instruments.

use fife_player::format::instrument::{GROUP, KIT};

use super::wire::Wire;
use crate::arrange::{Arrangement, Performer};

pub(super) fn table(arrangement: &Arrangement) -> Vec<u8> {
    let mut table = Vec::new();
    for performer in &arrangement.performers {
        table.record(&match performer {
            Performer::Instrument(instrument) => sparse(&instrument.patch(arrangement.gain)),
            Performer::Kit(drums) => {
                let pairs = drums.iter().flat_map(|(&key, id)| [key, id.0 as u8]);
                [KIT].into_iter().chain(pairs).collect()
            }
        });
    }
    table
}

/// Each group as a mask of the values that are not zero, then those values.
fn sparse(values: &[u16]) -> Vec<u8> {
    let used = values
        .iter()
        .rposition(|&value| value != 0)
        .map_or(0, |last| last + 1);
    let mut record = Vec::new();
    for group in values[..used].chunks(GROUP) {
        record.push(
            group
                .iter()
                .rev()
                .fold(0, |mask, &value| mask << 1 | u8::from(value != 0)),
        );
        group
            .iter()
            .filter(|&&value| value != 0)
            .for_each(|value| record.value(value));
    }
    record
}
