//! The table of instruments.

use fife_player::Features;
use fife_player::format::instrument::{GROUP, KIT, Param};

use super::wire::Wire;
use crate::arrange::{Arrangement, InstrumentEntry};

pub(super) struct Table {
    /// A record for each performer, and then one for each sample.
    pub bytes: Vec<u8>,
    pub records: usize,
    pub features: Features,
}

pub(super) fn table(arrangement: &Arrangement) -> Table {
    let (mut bytes, mut samples, mut features) = (Vec::new(), Vec::new(), Features::CORE);
    for performer in &arrangement.performers {
        bytes.record(&match performer {
            InstrumentEntry::Instrument(instrument) => {
                let mut patch = instrument.patch(arrangement.gain);
                if let Some(it) = instrument.stored_sample() {
                    let mut record = Vec::new();
                    record.value(&(it.kind, it.rate, it.root, it.length, it.looped));
                    record.extend(it.data);
                    let known = samples.iter().position(|other| *other == record);
                    patch[Param::Sample as usize] =
                        (arrangement.performers.len() + known.unwrap_or(samples.len())) as u16;
                    samples.extend(known.is_none().then_some(record));
                }
                features = features | instrument.features();
                sparse(&patch)
            }
            InstrumentEntry::Kit(drums) => {
                let pairs = drums.iter().flat_map(|(&key, id)| [key, id.0 as u8]);
                [KIT].into_iter().chain(pairs).collect()
            }
        });
    }
    samples.iter().for_each(|sample| bytes.record(sample));
    Table {
        bytes,
        records: arrangement.performers.len() + samples.len(),
        features,
    }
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
