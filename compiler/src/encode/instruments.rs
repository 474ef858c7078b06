//! Encodes the table of instruments, kits and samples.

use fife_player::Features;
use fife_player::format::instrument::{GROUP, KIT, Param};
use fife_player::format::wavetable::{FALLBACK_GROUPS, WAVETABLE_MARK};

use super::wire::WritePostcard;
use crate::arrange::{Arrangement, InstrumentEntry};

pub(super) struct InstrumentTable {
    /// A record for each instrument or kit, and then one for each distinct sample.
    pub bytes: Vec<u8>,
    /// The number of records in `bytes`.
    pub records: usize,
    /// The player features that the instruments need.
    pub features: Features,
}

pub(super) fn encode_table(arrangement: &Arrangement) -> InstrumentTable {
    let mut bytes = Vec::new();
    let mut samples = Vec::new();
    let mut features = Features::CORE;
    for entry in &arrangement.instruments {
        bytes.write_record(&match entry {
            InstrumentEntry::Instrument(instrument) => {
                let mut patch = instrument.patch(arrangement.gain);
                if let Some(sample) = instrument.encoded_sample() {
                    let mut record = Vec::new();
                    record.write_value(&(
                        sample.kind,
                        sample.rate,
                        sample.root,
                        sample.length,
                        sample.loop_length,
                    ));
                    record.extend(sample.data);
                    let known = samples.iter().position(|other| *other == record);
                    patch[Param::Sample as usize] =
                        (arrangement.instruments.len() + known.unwrap_or(samples.len())) as u16;
                    samples.extend(known.is_none().then_some(record));
                }
                features = features | instrument.required_features();
                match instrument.wavetable_bytes() {
                    Some(wavetable) => {
                        let fallback = instrument.core_fallback().patch(arrangement.gain);
                        wavetable_record(&fallback, &patch, wavetable)
                    }
                    None => pack_params(&patch),
                }
            }
            InstrumentEntry::Kit(drums) => {
                let pairs = drums.iter().flat_map(|(&key, id)| [key, id.0 as u8]);
                [KIT].into_iter().chain(pairs).collect()
            }
        });
    }
    samples.iter().for_each(|sample| bytes.write_record(sample));
    InstrumentTable {
        bytes,
        records: arrangement.instruments.len() + samples.len(),
        features,
    }
}

/// The record of a table sound. A player without the `wavetable` feature reads only `fallback`.
fn wavetable_record(fallback: &[u16], patch: &[u16], wavetable: &[u8]) -> Vec<u8> {
    let mut record = pack_groups(&fallback[..FALLBACK_GROUPS * GROUP]);
    record.push(WAVETABLE_MARK);
    record.write_record(&pack_params(patch));
    record.extend(wavetable);
    record
}

/// Packs an instrument's parameters, most of which are zero. Trailing groups of zeros are left out.
fn pack_params(values: &[u16]) -> Vec<u8> {
    let used = values
        .iter()
        .rposition(|&value| value != 0)
        .map_or(0, |last| last + 1);
    pack_groups(&values[..used])
}

/// Makes each group of parameters a bit mask of its non-zero values, followed by those values.
fn pack_groups(values: &[u16]) -> Vec<u8> {
    let mut record = Vec::new();
    for group in values.chunks(GROUP) {
        record.push(
            group
                .iter()
                .rev()
                .fold(0, |mask, &value| mask << 1 | u8::from(value != 0)),
        );
        group
            .iter()
            .filter(|&&value| value != 0)
            .for_each(|value| record.write_value(value));
    }
    record
}
