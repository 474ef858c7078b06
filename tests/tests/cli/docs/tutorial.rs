//! `docs/tutorial.md`: its tunes and `fife` commands, taken in the order of the page.
//!
//! `tests/tests/system/tutorial.rs` builds and runs its Rust program.

use fife::Options;
use fife_tests::listing;
use fife_tests::markdown::{blocks, blocks_of};
use fife_tests::measure::{Spectrum, assert_near, during, heard};
use fife_tests::playback::{playing, take};
use fife_tests::sandbox::{Run, Sandbox};

const PAGE: &str = include_str!("../../../../docs/tutorial.md");

/// Runs one line of a shell block, and returns what it printed.
fn run_line(here: &Sandbox, line: &str) -> String {
    let Some(args) = line.strip_prefix("fife ") else {
        // The sandbox is the folder that these make, and it has the command already.
        let is_setup = ["cargo ", "mkdir ", "cd "].map(|start| line.starts_with(start));
        assert!(is_setup.contains(&true), "no test runs {line:?}");
        return String::new();
    };
    if args.starts_with("play ") {
        // With no program to play through, `play` checks its options, compiles the tune and stops.
        // Other systems would use the real speaker.
        if cfg!(target_os = "linux") {
            let run = Run::expecting(1, here.command(args).env("PATH", ""));
            assert!(!run.says("no-speaker").stderr().contains("warning"));
        }
        return String::new();
    }
    let run = here.fife(args, 0);
    format!("{}{}", run.stdout(), run.stderr())
}

#[test]
fn the_commands_work_and_print_what_the_page_shows() {
    let here = Sandbox::with_scale();
    let mut printed = String::new();
    for block in blocks(PAGE) {
        match block.language {
            "sh" => {
                let lines = block.text.lines();
                printed = lines.map(|line| run_line(&here, line)).collect();
            }
            "text" => assert!(printed.contains(block.text), "{printed}"),
            _ => here.write(block.file_name().unwrap(), block.text),
        }
    }
    let seconds = |name| here.wav(name).1.len() as f64 / 44_100.0;
    // A bar lasts two seconds: eight bars; then the intro, two passes and the fade.
    assert_near(seconds("ferry.wav"), 16.0, 0.1);
    assert_near(seconds("twice.wav"), 2.0 + 2.0 * 16.0 + 4.0, 0.1);
    assert!(PAGE.contains("under 800 bytes") && here.read("ferry.fife").len() < 800);
}

#[test]
fn the_only_warning_is_for_the_mistake_that_the_page_suggests() {
    let tunes = blocks_of(PAGE, "abc");
    for tune in &tunes {
        assert_eq!(listing::diagnostics_of(tune, &Options::default()), []);
    }
    let mistaken = tunes[0].replacen('B', "B2", 1);
    assert_eq!(
        listing::diagnostics_of(&mistaken, &Options::default()),
        [("bar-length", "E2 G2 c3 B2")]
    );
}

#[test]
fn the_last_tune_has_an_intro_of_drums_and_then_loops_with_melody_and_bass() {
    let blob = fife_tests::blob(blocks_of(PAGE, "abc").last().unwrap(), &Options::default());
    let samples = take(&mut playing::<8>(&blob), 19.0);
    let (bass_c, lead_e) = (48, 64);
    // The second half of a beat, when its drum has died away.
    let pitches = |beat: f64| heard(&samples, beat + 0.3, beat + 0.48, &[bass_c, lead_e]);
    let has_kick = |beat: f64| {
        Spectrum::of(during(&samples, beat + 0.05, beat + 0.2)).band(35.0, 65.0) > 500.0
    };

    assert!(has_kick(0.0) && pitches(0.0).is_empty());
    for pass_start in [2.0, 18.0] {
        assert!(has_kick(pass_start) && !has_kick(pass_start + 0.5));
        assert_eq!(pitches(pass_start), [bass_c, lead_e]);
    }
}
