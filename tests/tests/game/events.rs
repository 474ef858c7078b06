use crate::*;
use fife_player::{EventKind, Player, Sound, When};
use fife_tests::playback::*;

/// `kind@second` for each event that `name` names, over buffers of an awkward size.
fn told(player: &mut Player, seconds: usize, name: impl Fn(EventKind) -> Option<String>) -> String {
    let (mut told, mut samples) = (Vec::new(), vec![0i16; seconds * RATE as usize]);
    for (index, buffer) in samples.chunks_mut(1_001).enumerate() {
        player.render_with_events(buffer, |event| {
            let second = (1_001 * index + event.offset) as f64 / f64::from(RATE);
            told.extend(name(event.kind).map(|name| format!("{name}@{second}")));
        });
    }
    told.join(" ")
}

fn of_the_form(kind: EventKind) -> Option<String> {
    (!matches!(kind, EventKind::NoteStart(_) | EventKind::NoteEnd(_))).then(|| format!("{kind:?}"))
}

#[test]
fn beats_and_bars_follow_a_pickup_and_a_change_of_meter() {
    assert_eq!(
        told(
            &mut playing(&sines("[M:2/4] C|D2|[M:6/8] E3|")),
            7,
            of_the_form
        ),
        "Beat(2)@0 Bar(1)@1 Beat(1)@1 Beat(2)@2 Bar(2)@3 Beat(1)@3 Beat(2)@4.5 Finished@6"
    );
}

#[test]
fn a_loop_repeats_its_cues_and_takes_the_count_of_bars_back() {
    let blob = sines("[M:2/4] C2|[I:fife loop][P:B] D [I:fife cue drop] E|");
    let told = told(&mut playing(&blob), 6, |kind| {
        of_the_form(kind).filter(|it| !it.starts_with("Beat"))
    });
    assert_eq!(
        told,
        r#"Bar(1)@0 Part('B')@2 Bar(2)@2 Cue("drop")@3 Loop@4 Part('B')@4 Bar(2)@4 Cue("drop")@5"#
    );
}

#[test]
fn a_cue_inside_a_repeat_comes_on_each_pass() {
    let blob = sines("|: C [I:fife cue a] D [I:fife cue b] :| E");
    let cues = told(&mut playing(&blob), 6, |kind| {
        if let EventKind::Cue(name) = kind {
            Some(name.into())
        } else {
            None
        }
    });
    assert_eq!(cues, "a@1 b@2 a@3 b@4");
}

#[test]
fn notes_start_and_end_as_written() {
    let told = told(
        &mut playing(&sines("V:1\nC z D/ z/\nV:2\nz G2")),
        4,
        |kind| match kind {
            EventKind::NoteStart(note) => Some(format!("+{}:{}", note.stream, note.pitch.midi())),
            EventKind::NoteEnd(note) => Some(format!("-{}", note.pitch.midi())),
            _ => None,
        },
    );
    assert_eq!(told, "+0:60@0 -60@1 +1:67@1 +0:62@2 -62@2.5 -67@3");
}

#[test]
fn a_change_of_track_and_the_end_of_an_effect_are_told() {
    let (blob, short) = (sines("C"), sines("c/"));
    let mut player = playing(&blob);
    player.queue(track(&blob), When::End);
    let effect = player.play_effect(track(&short), Sound::new());
    let told = told(&mut player, 3, |kind| match kind {
        EventKind::EffectFinished(handle) => (handle == effect).then(|| "Effect".into()),
        EventKind::Switched | EventKind::Finished => of_the_form(kind),
        _ => None,
    });
    assert!(
        told.starts_with("Effect@0.50") && told.ends_with(" Switched@1 Finished@2"),
        "{told}"
    );
}
