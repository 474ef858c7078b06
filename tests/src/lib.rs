//! Helpers shared by the end-to-end tests. `tests/README.md` says which to use for what.
#![allow(missing_docs, missing_debug_implementations)]

pub mod binary;
pub mod calls;
pub mod commands;
pub mod listing;
pub mod markdown;
pub mod measure;
pub mod playback;
pub mod sandbox;
pub mod smf;
pub mod standalone;

/// The blob of one tune, as notated. Panics if it does not compile.
pub fn plain_blob(abc: &str) -> Vec<u8> {
    blob(abc, &listing::plain())
}

/// The blob of one tune. Panics if it does not compile.
pub fn blob(abc: &str, options: &fife::Options) -> Vec<u8> {
    let tune = listing::tune(abc, options);
    let blob = tune
        .blob()
        .unwrap_or_else(|| panic!("{:#?}", tune.diagnostics()));
    blob.as_bytes().to_vec()
}
