//! The review page, in Chromium.

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox, tune};

#[test]
fn the_page_plays_seeks_and_switches_with_no_error() {
    let here = Sandbox::with(
        "old/a-tune.abc",
        tune(1, "A Tune", "CDEF|GABc|cBAG|C2-[I:MIDI pitchbend 96 0]C2|]"),
    );
    here.write(
        "new/a-tune.abc",
        tune(
            1,
            "A Tune",
            "CDEF|eeee|GABc|cBAG|C2-[I:MIDI pitchbend 96 0]C2|]",
        ),
    );
    let hostile = "V:1 name=\"<img src=x onerror=alert(2)>\"\nCDEF|GAB|!</pre><i>!c4|]";
    here.write(
        "new/b #1?%.abc",
        tune(1, "</script><script>alert(1)</script>", hostile),
    );
    here.write("new/failed.abc", "X:1\nK:C\n");
    here.fife("review new --baseline old -o review", 1);
    // The page must not depend on where it was made.
    std::fs::rename(here.path("review"), here.path("downloaded")).unwrap();

    let mut node = here.command_of("node".as_ref(), "");
    Run::expecting(
        0,
        node.arg(root().join("tests/browser/drive.js"))
            .arg(here.path("downloaded")),
    );
}
