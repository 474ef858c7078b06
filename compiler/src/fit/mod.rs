//! Makes a tune's worst block fit a budget of cycles (`--fit-cycles N`).
//!
//! The input is a finished [`Arrangement`] and its blob. The output is an arrangement whose blob
//! fits, and a note that says what was changed. Only notes that sound in a block which is over the
//! budget are changed, apart from those that share a bar and an instrument with one that gets a
//! plainer sound, and the same notes in a repeat that is changed too. No note moves or changes
//! its pitch, and the track keeps its gain.
//!
//! The search is greedy, and goes in rounds. Each round encodes the tune, counts its cycles with
//! `cost`, and edits the blocks that are over. So the estimates that choose the edits need not be
//! exact: the last count is of the very blob that is returned. Read [`fit_cycles`] first.
//!
//! | File | Job |
//! | --- | --- |
//! | `edit.rs` | what can be done to one note |
//! | `sounds.rs` | the plainer and shorter forms of each instrument |
//! | `draft.rs` | applies the edits to the arrangement |
//! | `notes.rs` | finds the notes behind a block's cycles |
//! | `sharing.rs` | makes alike notes end alike, which keeps the blob small |
//! | `search.rs` | chooses the edits |
//! | `report.rs` | words the result |

mod draft;
mod edit;
mod notes;
mod report;
mod search;
mod sharing;
mod sounds;

use fife_abc::Diagnostic;

use crate::arrange::Arrangement;
use crate::blob::Blob;
use crate::cost::Cycles;
use crate::export::Device;
use edit::Edit;
use notes::Notes;
use search::Search;

/// A tune that was changed to fit.
pub(crate) struct Fitted {
    pub arrangement: Arrangement,
    pub blob: Blob,
    /// A note for the user.
    pub report: Diagnostic,
}

/// Changes `arrangement`, which encodes to `blob`, until no block takes `device` more than
/// `max_cycles` a sample. Returns `Ok(None)` if it fits as it is, and an error if it cannot.
pub(crate) fn fit_cycles(
    arrangement: &Arrangement,
    blob: &Blob,
    device: Device,
    max_cycles: u32,
) -> Result<Option<Fitted>, Diagnostic> {
    let worst_block = Cycles::new(blob, device).worst_block;
    if worst_block <= max_cycles.into() {
        return Ok(None);
    }
    let notes = Notes::new(arrangement, blob.track().ticks_per_quarter());
    let search = Search::new(&notes, device, max_cycles.into());
    let mut outcome = search.run(vec![Edit::default(); notes.len()])?;
    if let Some(block) = outcome.dearest_unfit_block() {
        return Err(report::failure(&notes, block, max_cycles));
    }
    // A later step may free so many cycles that an earlier one was needless. So search again from the
    // lost notes alone, and then from those and the plainer sounds.
    let later_steps: [fn(&Edit) -> Edit; 2] = [Edit::only_loss, Edit::without_shorter_tail];
    for keep in later_steps {
        let kept: Vec<_> = outcome.edits.iter().map(keep).collect();
        if kept != outcome.edits && kept.iter().any(|edit| *edit != Edit::default()) {
            let again = search.run(kept)?;
            if again.dearest_unfit_block().is_none() {
                outcome = again;
            }
        }
    }
    Ok(Some(Fitted {
        report: report::changes(&notes, &outcome, blob, worst_block, max_cycles),
        arrangement: outcome.draft.arrangement,
        blob: outcome.draft.blob,
    }))
}
