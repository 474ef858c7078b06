//! The blob format: what has been released opens, and what is damaged or forged does no harm.

mod damage;
mod doc_blobs;
mod golden;
mod specification;

use std::fs;
use std::path::PathBuf;

use fife_tests::binary::root;

/// The path and the bytes of each golden blob of a format.
fn golden_blobs(version: u8) -> Vec<(PathBuf, Vec<u8>)> {
    let folder = fs::read_dir(root().join(format!("tests/golden/{version}"))).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "fife"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
        .into_iter()
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}
