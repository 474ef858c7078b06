//! The project's own tunes.

use fife_tests::binary::root;
use fife_tests::sandbox::{Run, Sandbox};

#[test]
fn every_corpus_tune_renders_at_a_good_level_without_a_warning() {
    let here = Sandbox::with_scale();
    let mut render = here.command("render --rate 8000 -o out --bank");
    render
        .arg(root().join("corpus/cavern/bank.toml"))
        .arg(root().join("corpus"));
    Run::expecting(0, &mut render).says(": 0 errors, 0 warnings");

    let names = here.list("out");
    assert!(names.len() >= 12);
    for name in names {
        let samples = here.wav(&format!("out/{name}")).1;
        let peak = samples.iter().map(|it| it.unsigned_abs()).max().unwrap();
        assert!((6_000..32_767).contains(&peak), "{name} peaks at {peak}");
    }
}

#[test]
fn the_corpus_shows_every_kind_of_sound() {
    let mut info = Sandbox::with_scale().command("info corpus --bank corpus/cavern/bank.toml");
    let run = Run::expecting(0, info.current_dir(root()));
    let lines = run
        .stdout()
        .lines()
        .filter_map(|line| line.strip_prefix("  features  "));
    let used: Vec<_> = lines.flat_map(|line| line.split(", ")).collect();
    for feature in "envelope lfo sweep arpeggio sine fm mix filter samples adpcm".split(' ') {
        assert!(used.contains(&feature), "{feature}");
    }
}
