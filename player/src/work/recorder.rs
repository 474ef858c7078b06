//! Adds up the work of one thread. This is the player's only use of `std`.
//!
//! A count is a few additions to thread-local cells, with no call, since a segment of 64 samples
//! has dozens of counts. Only the rarer [`Record`]s go into a list.

#![expect(
    clippy::indexing_slicing,
    reason = "each array has a place for every kind of work"
)]

extern crate std;

use core::cell::{Cell, RefCell};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::vec::Vec;

use super::{Record, Work};

const KINDS: usize = Work::ALL.len();

/// Whether any thread has ever recorded. Until then, none looks at thread-local storage. It is
/// written only once, so that threads which record side by side do not contend for it.
static HAS_RECORDED: AtomicBool = AtomicBool::new(false);

std::thread_local! {
    /// Apart from the entries, because storage without a destructor needs no check on each access.
    static COUNTERS: Counters = const { Counters::new() };
    static ENTRIES: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) };
}

struct Counters {
    is_recording: Cell<bool>,
    logs_subjects: Cell<bool>,
    has_output: Cell<bool>,
    total: Cell<u64>,
    weights: Cell<[u32; KINDS]>,
    counts: Cell<[u32; KINDS]>,
}

impl Counters {
    const fn new() -> Self {
        Self {
            is_recording: Cell::new(false),
            logs_subjects: Cell::new(false),
            has_output: Cell::new(false),
            total: Cell::new(0),
            weights: Cell::new([0; KINDS]),
            counts: Cell::new([0; KINDS]),
        }
    }

    #[inline(always)]
    fn count(&self, work: Work) -> &Cell<u32> {
        &self.counts.as_array_of_cells()[work as usize]
    }
}

/// How much a [`Recorder`] logs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// No [`Record::Subject`], which is faster.
    Totals,
    /// Every record.
    ByNote,
}

/// Counts and weighs the work that players do.
#[derive(Clone, Debug)]
pub struct Recorder {
    weights: [u32; KINDS],
    detail: Detail,
}

/// The work inside one call of [`Recorder::record`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Log {
    /// The sum of each count times its weight.
    pub total: u64,
    /// The units of each kind, in the order of [`Work::ALL`].
    pub counts: [u32; KINDS],
    /// The records, in order.
    pub entries: Vec<Entry>,
}

/// A record, and how far the work had come when it was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// What happened.
    pub record: Record,
    /// [`Log::total`] until then.
    pub total: u64,
    /// The frames that were written until then.
    pub frames: u32,
}

impl Default for Log {
    fn default() -> Self {
        Self {
            total: 0,
            counts: [0; KINDS],
            entries: Vec::new(),
        }
    }
}

impl Recorder {
    /// `weight` gives what one unit of each kind adds to the total.
    pub fn new(weight: impl Fn(Work) -> u32, detail: Detail) -> Self {
        HAS_RECORDED.fetch_or(true, Relaxed);
        Self {
            weights: core::array::from_fn(|kind| weight(Work::ALL[kind])),
            detail,
        }
    }

    /// Calls `render`, and replaces `log` by the work that players do inside it on this thread.
    /// `render` must not record. It allocates, so it does not suit an audio callback.
    pub fn record(&self, log: &mut Log, render: impl FnOnce()) {
        COUNTERS.with(|counters| {
            counters.logs_subjects.set(self.detail == Detail::ByNote);
            counters.has_output.set(false);
            counters.total.set(0);
            counters.weights.set(self.weights);
            counters.counts.set([0; KINDS]);
            counters.is_recording.set(true);
            render();
            counters.is_recording.set(false);
            log.total = counters.total.get();
            log.counts = counters.counts.get();
        });
        log.entries.clear();
        ENTRIES.with_borrow_mut(|entries| core::mem::swap(entries, &mut log.entries));
    }
}

/// Calls `visit` with this thread's counters. Unlike `with`, `try_with` is always inlined.
#[inline(always)]
fn with_counters<T: Default>(visit: impl FnOnce(&Counters) -> T) -> T {
    COUNTERS.try_with(visit).unwrap_or_default()
}

#[inline(always)]
pub fn is_recording() -> bool {
    HAS_RECORDED.load(Relaxed) && with_counters(|counters| counters.is_recording.get())
}

#[inline(always)]
pub fn add(work: Work, units: u32) {
    if work == Work::Frame && !with_counters(|counters| counters.has_output.replace(true)) {
        push_entry(Record::FirstOutput);
    }
    with_counters(|counters| {
        let weight = counters.weights.as_array_of_cells()[work as usize].get();
        let weighed = u64::from(weight) * u64::from(units);
        counters.total.update(|total| total.wrapping_add(weighed));
        (counters.count(work)).update(|count| count.wrapping_add(units));
    });
}

#[inline(always)]
pub fn push(record: Record) {
    let is_subject = matches!(record, Record::Subject(_));
    if !is_subject || with_counters(|counters| counters.logs_subjects.get()) {
        push_entry(record);
    }
}

#[inline(never)]
fn push_entry(record: Record) {
    let (total, frames) =
        with_counters(|counters| (counters.total.get(), counters.count(Work::Frame).get()));
    let entry = Entry {
        record,
        total,
        frames,
    };
    ENTRIES.with_borrow_mut(|entries| entries.push(entry));
}
