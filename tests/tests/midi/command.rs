//! Each command takes a MIDI file.

use std::fs::File;

use fife_tests::measure::assert_near;
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::smf::{file, track};

use crate::pitch;

/// Two bars on two tracks. The lead ends on `last_key`.
pub fn duet(last_key: u8) -> Vec<u8> {
    file(&[
        track().name("Duet"),
        track()
            .name("Lead")
            .note(0, 2_000, 69)
            .note(2_000, 4_000, last_key),
        track().name("Bass").channel(2).note(0, 4_000, 45),
    ])
}

#[test]
fn a_file_is_told_by_its_content_on_disk_and_on_standard_input() {
    let here = Sandbox::with("d_e1m1.lmp", duet(72));
    here.fife("build d_e1m1.lmp", 0);
    let input = File::open(here.path("d_e1m1.lmp")).unwrap();
    Run::expecting(0, here.command("build -").stdin(input));
    assert_eq!(here.read("duet.fife"), here.read("d_e1m1.fife"));
}

#[test]
fn notes_and_info_name_the_tracks() {
    let here = Sandbox::with("duet.mid", duet(72));
    let listed = here.fife("notes duet.mid --json --part lead", 0).json();
    let note = &listed[0]["notes"][1];
    assert_eq!((&note["voice"], &note["bar"]), (&"Lead".into(), &2.into()));
    assert_eq!(
        (&note["duration"], &note["drum"]),
        (&2.0.into(), &false.into())
    );
    let info = here.fife("info duet.mid", 0);
    assert!(
        info.stdout().starts_with("Duet (duet.mid)\n"),
        "{}",
        info.stdout()
    );
    assert!(info.stdout().contains("2 (Lead, Bass)"));
}

#[test]
fn render_takes_parts_instruments_loops_and_stems() {
    let here = Sandbox::with("duet.mid", duet(72));
    here.fife(
        "render duet.mid --part Lead --instrument Lead=sine --loop-bars 2 --loops 2 --rate 22050",
        0,
    );
    let (_, samples) = here.wav("duet.wav");
    for (start, key) in [(0.5, 69.0), (2.5, 72.0), (4.5, 72.0)] {
        assert_near(pitch(&samples, start, start + 1.0), key, 0.02);
    }
    here.fife("render duet.mid --stems --rate 8000 -o stems/", 0);
    assert_eq!(here.list("stems"), ["duet-bass.wav", "duet-lead.wav"]);
}

#[test]
fn check_places_a_warning_by_track_and_bar_in_every_format() {
    let here = Sandbox::with(
        "a.mid",
        track().name("Lead").down(2_000, 60, 90).until(3_000).file(),
    );
    let place = "track 1 (Lead), bar 2: this note is never released";
    here.fife("check a.mid", 0).says(&format!("a.mid: {place}"));
    here.fife("check a.mid --deny-warnings --message-format short", 1)
        .says(place);
    for format in ["json", "github"] {
        let run = here.fife(&format!("check a.mid --message-format {format}"), 0);
        assert!(run.stdout().contains(place));
    }
}

#[test]
fn diff_and_review_show_the_changed_note() {
    let here = Sandbox::with("old/duet.mid", duet(72));
    here.write("new/duet.mid", duet(74));
    here.fife("diff old old", 0);
    let run = here.fife("diff old new", 1);
    // Another range of notes may need a wavetable of another size.
    let is_musical = |line: &&str| !line.starts_with("  size: ") && !line.starts_with("  cycles: ");
    let lines: Vec<_> = run.stdout().lines().filter(is_musical).collect();
    assert!(
        lines.len() == 2 && lines[1].contains("bar 2") && lines[1].contains("Lead"),
        "{lines:?}"
    );
    here.fife("review new --baseline old --rate 8000 -o page", 0)
        .says("1 changed");
    assert_eq!(
        here.list("page"),
        ["baseline", "duet.wav", "index.html", "summary.md"]
    );
}

#[test]
fn convert_writes_midi_but_refuses_abc() {
    let here = Sandbox::with("music/duet.mid", duet(72));
    here.write("duet.abc", "earlier");
    for arguments in [
        "music/duet.mid -o duet.abc",
        "music/duet.mid -o -",
        "music --to abc",
    ] {
        let run = here.fife(&format!("convert {arguments}"), 1);
        run.says("duet.mid: a MIDI file cannot be converted to ABC");
        assert_eq!(run.stdout(), "");
    }
    assert_eq!(here.read("duet.abc"), b"earlier");

    here.fife("convert music -o copy --to midi", 0);
    here.fife("diff music copy", 0);
    here.fife("convert music -o music --to midi", 1)
        .says("output-is-input");
}
