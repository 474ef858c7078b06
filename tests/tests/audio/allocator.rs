//! An allocator that counts each thread's calls, and overwrites what is freed.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
    static BYTES: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: it passes each call on to the system's allocator, and writes only to a block being freed.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        BYTES.set(BYTES.get() + layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        BYTES.set(BYTES.get() - layout.size() as isize);
        unsafe {
            // A read after this gives wrong samples. `black_box` keeps the store.
            block.write_bytes(0x55, layout.size());
            System.dealloc(std::hint::black_box(block), layout);
        }
    }
}

/// Runs `work`, and checks that it neither allocates nor frees.
#[track_caller]
pub fn forbid<R>(work: impl FnOnce() -> R) -> R {
    let before = CALLS.get();
    let result = work();
    assert_eq!(CALLS.get() - before, 0, "calls of the allocator");
    result
}

/// The bytes that this thread has allocated, less those that it has freed.
pub fn bytes_in_use() -> isize {
    BYTES.get()
}

#[test]
#[should_panic = "calls of the allocator"]
fn a_free_is_noticed() {
    let block = std::hint::black_box(vec![1]);
    forbid(|| drop(block));
}
