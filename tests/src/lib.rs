//! Tools shared by the end-to-end tests.

pub mod binary;
pub mod sandbox;

/// The blob of one tune, as notated. Panics if it does not compile.
pub fn plain_blob(abc: &str) -> Vec<u8> {
    let mut options = fife::Options::default();
    options.plain = true;
    blob(abc, &options)
}

/// The blob of one tune. Panics if it does not compile.
pub fn blob(abc: &str, options: &fife::Options) -> Vec<u8> {
    let compilation = fife::compile(&fife::Source::new(abc), options);
    let tune = &compilation.tunes[0];
    let blob = tune
        .blob()
        .unwrap_or_else(|| panic!("{:#?}", tune.diagnostics()));
    blob.as_bytes().to_vec()
}
