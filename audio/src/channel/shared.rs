//! The memory that a controller and a renderer share. It is freed with the later of the two.
#![expect(
    unsafe_code,
    reason = "the ends of each queue borrow from an allocation that they share"
)]

use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fife_player::{Channel, EventKind, Player};
use heapless::spsc::{Consumer, Producer, Queue};

use crate::track::Blob;

/// The notes that a player sounds at once, and the most streams of a track that it reads.
pub const VOICES: usize = 64;
/// The effects that a player plays at once.
pub const MAX_EFFECTS: usize = 16;

pub(super) const MAX_PENDING_COMMANDS: usize = 255;
pub(super) const MAX_PENDING_EVENTS: usize = 1_023;
/// It covers a loan for each pending command, and for every blob that a player can need at once.
pub(super) const MAX_LOANS: usize = 511;

/// Keeps a blob alive for the command that has this number, counted from 1.
pub(super) struct Loan {
    pub blob: Arc<Blob>,
    pub command: u64,
}

/// An event whose cue name is valid until the loan of its blob is dropped.
pub(super) struct BorrowedEvent {
    pub frame: u64,
    pub commands_applied: u64,
    pub kind: EventKind<'static>,
}

/// Each queue has one more slot than it can fill.
#[derive(Default)]
struct Queues {
    channel: Channel<'static, VOICES, MAX_EFFECTS, { MAX_PENDING_COMMANDS + 1 }>,
    events: Queue<BorrowedEvent, { MAX_PENDING_EVENTS + 1 }>,
    loans: Queue<Loan, { MAX_LOANS + 1 }>,
    returns: Queue<Arc<Blob>, { MAX_LOANS + 1 }>,
}

pub(super) struct GameEnds {
    pub remote: fife_player::Controller<'static, 'static, VOICES, MAX_EFFECTS>,
    pub events: Consumer<'static, BorrowedEvent>,
    pub loans: Producer<'static, Loan>,
    pub returns: Consumer<'static, Arc<Blob>>,
}

// SAFETY: the methods of these ends that take `&self` read only plain fields and atomics. Every
// access to a queue's slots is through `&mut self`, as `peek` is never called on them. An engine's
// resources must be `Sync`.
unsafe impl Sync for GameEnds {}

pub(super) struct AudioEnds {
    pub remote: fife_player::Renderer<'static, 'static, VOICES, MAX_EFFECTS>,
    pub events: Producer<'static, BorrowedEvent>,
    pub loans: Consumer<'static, Loan>,
    pub returns: Producer<'static, Arc<Blob>>,
}

/// A `Box` whose content is borrowed for longer than the compiler can check.
struct Allocation<T: ?Sized>(NonNull<T>);

// SAFETY: it owns its content as a `Box` does.
unsafe impl<T: ?Sized + Send> Send for Allocation<T> {}
// SAFETY: a shared reference to it gives no access to the content.
unsafe impl<T: ?Sized> Sync for Allocation<T> {}

impl<T: ?Sized> Allocation<T> {
    /// # Safety
    ///
    /// The reference must not be used once the allocation has been dropped.
    unsafe fn new(content: Box<T>) -> (Self, &'static mut T) {
        let mut pointer = NonNull::from(Box::leak(content));
        // SAFETY: this is the only reference, and the caller bounds its use.
        (Self(pointer), unsafe { pointer.as_mut() })
    }
}

impl<T: ?Sized> Drop for Allocation<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer came from a `Box`, and by the contract of `new` nothing borrows it now.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

#[derive(Default)]
pub(super) struct Progress {
    /// The commands that the renderer may apply. It lags those sent only during a batch.
    pub commands_committed: AtomicU64,
    /// The commands that have been applied. It is written after their block's events.
    pub commands_applied: AtomicU64,
    pub frames: AtomicU64,
    pub lost_events: AtomicU32,
    pub sends_note_events: AtomicBool,
    pub is_controller_dropped: AtomicBool,
    pub is_renderer_dropped: AtomicBool,
}

pub(super) struct Shared {
    pub progress: Progress,
    /// The memory of echoes and reverbs. Only the controller takes this lock.
    delay_lines: Mutex<Vec<Allocation<[i16]>>>,
    _queues: Allocation<Queues>,
}

impl Shared {
    /// The ends borrow from the `Shared`, so each must be kept with a clone of it, and dropped first.
    /// They are boxed so that moving their owner asserts nothing about their references.
    pub fn new(sample_rate: u32) -> (Arc<Self>, Box<GameEnds>, Box<AudioEnds>) {
        // SAFETY: `channel`, the only caller, gives the ends to a `Controller` and a `Renderer`,
        // which keep them as described above.
        let (allocation, queues) = unsafe { Allocation::<Queues>::new(Box::default()) };
        let (controller, renderer) = queues.channel.split(Player::new(sample_rate));
        let (event_sender, event_receiver) = queues.events.split();
        let (loan_sender, loan_receiver) = queues.loans.split();
        let (return_sender, return_receiver) = queues.returns.split();
        (
            Arc::new(Self {
                progress: Progress::default(),
                delay_lines: Mutex::default(),
                _queues: allocation,
            }),
            Box::new(GameEnds {
                remote: controller,
                events: event_receiver,
                loans: loan_sender,
                returns: return_receiver,
            }),
            Box::new(AudioEnds {
                remote: renderer,
                events: event_sender,
                loans: loan_receiver,
                returns: return_sender,
            }),
        )
    }

    /// Allocates the memory of an echo or a reverb.
    ///
    /// # Safety
    ///
    /// The line must be given to this channel's player, and to nothing else.
    pub unsafe fn new_delay_line(&self, length: usize) -> &'static mut [i16] {
        // SAFETY: the allocation lasts until the line comes back, or until the player is gone.
        let (allocation, line) = unsafe { Allocation::new(vec![0; length].into_boxed_slice()) };
        self.delay_lines().push(allocation);
        line
    }

    /// Frees a line that the player has given back.
    ///
    /// # Safety
    ///
    /// No reference to the line may be used again.
    pub unsafe fn free_delay_line(&self, line: *const [i16]) {
        self.delay_lines()
            .retain(|allocation| !std::ptr::addr_eq(allocation.0.as_ptr(), line));
    }

    fn delay_lines(&self) -> MutexGuard<'_, Vec<Allocation<[i16]>>> {
        self.delay_lines
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}
