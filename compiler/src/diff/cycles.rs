//! Compares what two versions of a tune cost.

use super::change::{Change, ChangeKind};
use crate::blob::Blob;
use crate::cost::Cycles;
use crate::export::Device;

/// The change in the cycles that `device` takes, or None if the mean and the worst block are the
/// same in whole cycles. It renders both blobs, and so takes longer than [`compare`](super::compare()).
pub fn compare_cycles(old: &Blob, new: &Blob, device: Device) -> Option<Change> {
    if old == new {
        return None;
    }
    let [old, new] = [old, new].map(|blob| {
        let cycles = Cycles::new(blob, device);
        [cycles.mean.round_ties_even(), cycles.worst_block.ceil()].map(|whole| whole as u32)
    });
    let ([old_mean, old_worst_block], [new_mean, new_worst_block]) = (old, new);
    let kind = ChangeKind::Cycles {
        old_mean,
        new_mean,
        old_worst_block,
        new_worst_block,
    };
    (old != new).then(|| Change::throughout(None, kind))
}
