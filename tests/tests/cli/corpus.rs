//! The project's own tunes.

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};

#[test]
fn every_corpus_tune_renders_at_a_good_level_without_a_warning() {
    let here = Sandbox::with_scale();
    let mut render = here.command("render --rate 8000 -o out");
    assert_eq!(
        Run::expecting(0, render.arg(root().join("corpus"))).stderr(),
        ""
    );

    let names = here.list("out");
    assert!(names.len() >= 3);
    for name in names {
        let samples = here.wav(&format!("out/{name}")).1;
        let peak = samples.iter().map(|it| it.unsigned_abs()).max().unwrap();
        assert!((6_000..32_767).contains(&peak), "{name} peaks at {peak}");
    }
}
