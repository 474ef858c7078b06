//! Files that change on the disk while they play, seen by Bevy's own watcher.

use bevy::prelude::*;
use fife_bevy::prelude::*;

use crate::game::{Game, abc, blob, is_silent, track};

const BEFORE: &str = "C4 | D4 | E4 | F4 |";
/// Its third bar starts on the seventh quarter note, where that of `BEFORE` starts on the ninth.
const AFTER: &str = "[M:3/4] c3 | d3 | e3 | f3 |";

/// A game that has played to the middle of the third bar of `BEFORE`.
fn in_third_bar(name: &'static str, bytes: &[u8]) -> (Game, Handle<FifeTrack>, Entity) {
    let mut game = Game::new(&[(name, bytes)]);
    let handle = game.load(name);
    game.finish_loading(&handle).unwrap();
    let entity = game.spawn(Music(handle.clone()));
    game.twin.play(&track(BEFORE)).unwrap();
    game.run(2.5);
    (game, handle, entity)
}

fn save(game: &mut Game, handle: &Handle<FifeTrack>, bytes: impl AsRef<[u8]>) {
    let earlier = game.loaded(handle).unwrap();
    game.write(handle.path().unwrap().path().to_str().unwrap(), bytes);
    game.wait_until(|game| !game.loaded(handle).unwrap().ptr_eq(&earlier));
}

fn expect_resumed(game: &mut Game, music: &str, quarter: u32) {
    game.twin.play(&track(music)).unwrap();
    game.twin.seek(Beats::new(quarter)).unwrap();
}

#[test]
fn an_edited_tune_plays_on_from_the_same_bar() {
    let (mut game, handle, entity) = in_third_bar("theme.abc", abc(BEFORE).as_bytes());
    save(&mut game, &handle, abc(AFTER));
    expect_resumed(&mut game, AFTER, 6);
    assert!(!is_silent(&game.run(2.0)));
    assert_eq!(
        game.events_of(entity),
        "started, bar 1, bar 2, bar 3, bar 3, bar 4, ended"
    );
}

#[test]
fn a_rebuilt_blob_does_too_even_if_it_is_saved_twice_before_a_sample_passes() {
    let (mut game, handle, _) = in_third_bar("theme.fife", &blob(BEFORE));
    let between = "[M:2/4] A2 | B2 | c2 | d2 | e2 | f2 |";
    save(&mut game, &handle, blob(between));
    expect_resumed(&mut game, between, 4);
    save(&mut game, &handle, blob(AFTER));
    expect_resumed(&mut game, AFTER, 6);
    assert!(!is_silent(&game.run(1.0)));
}

#[test]
fn a_mistake_or_a_new_comment_leaves_the_music_playing_and_a_mended_tune_takes_over() {
    let (mut game, handle, _) = in_third_bar("theme.abc", abc(BEFORE).as_bytes());
    save(&mut game, &handle, abc(BEFORE) + "% A comment.\n");
    game.run(0.1);

    game.write("theme.abc", abc("%%fife instrument pinao\nC4"));
    game.wait_until(|game| !game.log().errors.is_empty());
    assert!(!is_silent(&game.run(0.1)));

    // This version has no third bar.
    save(&mut game, &handle, abc("G4 |"));
    expect_resumed(&mut game, "G4 |", 0);
    assert!(!is_silent(&game.run(0.5)));
}

#[test]
fn paused_music_stays_paused_and_keeps_its_looping() {
    let (mut game, handle, entity) = in_third_bar("theme.abc", abc(BEFORE).as_bytes());
    game.world().entity_mut(entity).insert(MusicSettings {
        paused: true,
        ..MusicSettings::LOOP
    });
    game.twin.pause().unwrap();
    game.run(0.5);
    save(&mut game, &handle, abc(AFTER));
    assert!(is_silent(&game.run(0.5)));

    game.world().entity_mut(entity).insert(MusicSettings::LOOP);
    expect_resumed(&mut game, AFTER, 6);
    game.twin.set_looping(Looping::Endless).unwrap();
    game.run(2.0);
    assert!(
        game.events_of(entity)
            .ends_with("bar 3, bar 4, looped, bar 1")
    );
}

#[test]
fn a_tune_of_a_tunebook_is_reloaded_by_its_label() {
    let book = |music| abc("G4") + "\n" + &abc(music).replace("X:1", "X:2");
    let mut game = Game::new(&[("book.abc", book(BEFORE).as_bytes())]);
    let handle = game.load("book.abc#2");
    game.finish_loading(&handle).unwrap();
    game.spawn(Music(handle.clone()));
    game.twin.play(&track(BEFORE)).unwrap();
    game.run(1.5);
    save(&mut game, &handle, book(AFTER));
    expect_resumed(&mut game, AFTER, 3);
    assert!(!is_silent(&game.run(0.5)));
}
