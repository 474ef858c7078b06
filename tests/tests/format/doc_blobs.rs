//! The blobs that the player's doctests include.

use std::fs;

use fife_tests::binary::root;
use fife_tests::playback::track;

#[test]
fn each_holds_the_notes_of_the_tune_beside_it() {
    let mut options = fife::Options::default();
    options.core = true;
    for name in ["theme", "coin"] {
        let path = root().join("player/doc").join(name);
        let compiled = fife_tests::blob(
            &fs::read_to_string(path.with_extension("abc")).unwrap(),
            &options,
        );
        let committed = fs::read(path.with_extension("fife")).unwrap();
        assert!(
            track(&committed).score().eq(track(&compiled).score()),
            "{name}"
        );
    }
}
