//! The compiler for JavaScript. `src/compiler.ts` is the other side.
//!
//! A call passes a list of buffers each way. The inputs are a JSON request, the file, and any samples.
//! The outputs are a JSON reply, and any blobs or other bytes. Read `operations.rs` first.
//!
//! The only `unsafe` is the export of each function under its own name, which nothing else has.

mod input;
mod operations;
mod options;
mod text_index;
mod tune;

use std::cell::RefCell;

thread_local! {
    /// The inputs of the next call, or the outputs of the last.
    static BUFFERS: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
}

/// Adds an input of `length` bytes, and returns its address for the caller to fill.
#[unsafe(no_mangle)]
pub extern "C" fn add_input(length: usize) -> *mut u8 {
    let mut buffer = vec![0; length];
    let address = buffer.as_mut_ptr();
    BUFFERS.with_borrow_mut(|buffers| buffers.push(buffer));
    address
}

/// Replaces the inputs by the outputs, and returns how many those are.
#[unsafe(no_mangle)]
pub extern "C" fn run() -> usize {
    BUFFERS.set(operations::run(BUFFERS.take()));
    BUFFERS.with_borrow(Vec::len)
}

#[unsafe(no_mangle)]
pub extern "C" fn output_address(index: usize) -> *const u8 {
    BUFFERS.with_borrow(|buffers| buffers[index].as_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn output_length(index: usize) -> usize {
    BUFFERS.with_borrow(|buffers| buffers[index].len())
}

/// Frees the outputs.
#[unsafe(no_mangle)]
pub extern "C" fn clear() {
    BUFFERS.take();
}
