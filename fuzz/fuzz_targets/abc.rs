//! Any bytes compile or are refused, and what compiles can be exported.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fife_fuzz::compile(bytes));
