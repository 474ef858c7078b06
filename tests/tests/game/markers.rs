//! Cues and parts: as the target of a jump, and at the very end of a track.

use crate::recording::Recording;
use crate::*;
use fife_player::{Beats, Entry, EventKind, Looping, When};
use fife_tests::listing::{diagnostics_of, plain};
use fife_tests::playback::*;
use fife_tests::sandbox::Sandbox;

const MARKED: &str = "[P:A] C D [P:B] E [I:fife cue turn] F [I:fife cue end]";

#[test]
fn a_track_knows_its_markers() {
    let blob = sines(MARKED);
    for name in ["A", "B", "turn", "end"] {
        assert!(track(&blob).has_marker(name), "{name}");
    }
    for name in ["", "C", "a", "tur", "turns"] {
        assert!(!track(&blob).has_marker(name), "{name}");
    }
}

#[test]
fn a_jump_sends_the_markers_event_as_a_seek_does() {
    let blob = sines(MARKED);
    for (name, beat, event) in [
        ("B", 2, EventKind::Part('B')),
        ("turn", 3, EventKind::Cue("turn")),
        ("end", 4, EventKind::Cue("end")),
    ] {
        let started = || {
            let mut player = playing::<8>(&blob);
            take(&mut player, 0.5);
            player
        };
        let mut player = started();
        player.seek(Beats::new(beat));
        assert_eq!(
            Recording::of(&mut player, 1.0).frames_of(event),
            [0],
            "{name}"
        );
        for (when, frame) in [(When::Now, 0), (When::Beat, RATE as usize / 2)] {
            let mut player = started();
            assert!(player.jump(name, when));
            let heard = Recording::of(&mut player, 1.0);
            assert_eq!(heard.frames_of(event), [frame], "{name} {when:?}");
            assert_eq!(
                heard.frames_of(EventKind::Switched),
                [frame],
                "{name} {when:?}"
            );
        }
    }
}

#[test]
fn a_cue_at_the_very_end_comes_before_the_finish_and_on_every_pass() {
    let blob = sines("C D [I:fife cue end]");
    let mut player = playing::<8>(&blob);
    assert_eq!(
        Recording::of(&mut player, 3.0).form(),
        r#"Cue("end")@2 Finished@2"#
    );
    player.play(track(&blob));
    player.set_looping(Looping::Times(2));
    assert_eq!(
        Recording::of(&mut player, 5.0).form(),
        r#"Cue("end")@2 Loop@2 Cue("end")@4 Finished@4"#
    );
}

#[test]
fn a_cue_at_the_very_end_is_in_the_score_and_the_exports() {
    let blob = sines("C D [I:fife cue end]");
    let last = track(&blob).score().last();
    assert_eq!(last, Some((track(&blob).length(), Entry::Cue("end"))));

    let here = Sandbox::with("tune.abc", "X:1\nL:1/4\nK:C\nC D [I:fife cue end]");
    here.fife("convert tune.abc -o tune.mid", 0);
    let bytes = here.read("tune.mid");
    let midi = midly::Smf::parse(&bytes).unwrap();
    let midly::Timing::Metrical(ticks_per_quarter) = midi.header.timing else {
        panic!("the file is not timed in quarter notes");
    };
    let marker = midly::TrackEventKind::Meta(midly::MetaMessage::Marker(b"end"));
    let index = midi.tracks[0].iter().position(|event| event.kind == marker);
    let deltas = midi.tracks[0][..=index.unwrap()]
        .iter()
        .map(|event| event.delta.as_int());
    assert_eq!(
        deltas.sum::<u32>(),
        2 * u32::from(ticks_per_quarter.as_int())
    );

    here.fife("convert tune.abc -o again.abc", 0);
    let again = fife_tests::plain_blob(&String::from_utf8(here.read("again.abc")).unwrap());
    assert_eq!(
        track(&again).score().last(),
        Some((track(&again).length(), Entry::Cue("end")))
    );
}

#[test]
fn only_a_cue_that_is_never_reached_gets_a_warning() {
    let is_warned = |text: &str| {
        let diagnostics = diagnostics_of(text, &plain());
        diagnostics.iter().any(|(code, _)| *code == "unreached-cue")
    };
    assert!(!is_warned("X:1\nK:C\nC D [I:fife cue end]"));
    assert!(!is_warned("X:1\nK:C\nC D |]\n%%fife cue end\n"));
    assert!(is_warned(
        "X:1\nP:A\nK:C\nP:A\nC D|\nP:B\nE [I:fife cue lost] F|"
    ));
}
