//! *rit.*, *accel.*, *a tempo* and *Swing*, timed by the onsets of clicks.

use fife::Options;
use fife_tests::listing;
use fife_tests::measure::{assert_near, onsets};
use fife_tests::playback::{RATE, instrument, playing, take};

/// The blob of `music` played as clicks. It starts at 120 quarters a minute.
#[track_caller]
fn clicks(music: &str, options: &Options) -> Vec<u8> {
    let click = instrument("wave=pulse attack=0ms decay=20ms sustain=0 release=0ms");
    let text = format!("X:1\nM:4/4\nL:1/4\nQ:1/4=120\n{click}K:C\n{music}\n");
    assert_eq!(listing::diagnostics_of(&text, options), []);
    fife_tests::blob(&text, options)
}

/// The seconds from each click to the next.
fn gaps_in(samples: &[i16]) -> Vec<f64> {
    let seconds = |pair: &[usize]| (pair[1] - pair[0]) as f64 / f64::from(RATE);
    onsets(samples).windows(2).map(seconds).collect()
}

#[track_caller]
fn gaps_with(music: &str, options: &Options) -> Vec<f64> {
    gaps_in(&take(&mut playing::<8>(&clicks(music, options)), 40.0))
}

#[track_caller]
fn gaps(music: &str) -> Vec<f64> {
    gaps_with(music, &Options::default())
}

/// The tempo of each quarter note but the last, to the nearest whole number.
#[track_caller]
fn tempos(music: &str) -> Vec<u32> {
    let tempo = |seconds: f64| (60.0 / seconds).round() as u32;
    gaps(music).into_iter().map(tempo).collect()
}

/// Checks that `tempos` lie on a straight line between two tempos, to within rounding.
#[track_caller]
fn assert_ramp(tempos: &[u32], from: f64, to: f64) {
    for (index, &tempo) in tempos.iter().enumerate() {
        let progress = (index as f64 + 0.5) / tempos.len() as f64;
        assert_near(tempo.into(), from + (to - from) * progress, 1.1);
    }
}

#[test]
fn a_change_leads_to_a_tempo_that_follows_soon() {
    for (word, goal) in [("rit.", 60), ("rall.", 100), ("accel.", 200)] {
        let heard = tempos(&format!("cccc|\"^{word}\"cccc|cccc|[Q:1/4={goal}]ccc"));
        assert_eq!(heard[..4], [120; 4]);
        assert_ramp(&heard[4..12], 120.0, goal.into());
        assert_eq!(heard[12..], [goal; 2]);
    }
}

#[test]
fn with_no_tempo_near_a_change_takes_two_bars_and_then_holds() {
    for (word, goal) in [
        ("poco rit.", 108),
        ("rit.", 90),
        ("molto rall.", 72),
        ("poco accel.", 132),
        ("accel.", 156),
        ("molto accel.", 192),
    ] {
        let heard = tempos(&format!("\"^{word}\"{}", "cccc|".repeat(5)));
        assert_ramp(&heard[..8], 120.0, goal.into());
        assert_eq!(heard[8..], [goal; 11], "{word}");
    }
}

#[test]
fn a_rit_before_a_faster_tempo_still_slows() {
    let heard = tempos("\"^rit.\"cccc|[Q:1/4=150]cc");
    assert_ramp(&heard[..4], 120.0, 90.0);
    assert_eq!(heard[4], 150);
}

#[test]
fn every_way_to_write_the_words_plays_alike() {
    for (start, end) in [
        ("\"_Rit\"", "\"a tempo\""),
        ("!rit.!", "!a tempo!"),
        ("[Q:\"ritard.\"]", "[Q:\"A tempo\"]"),
        ("\"allarg.\"", "\"^Allegro\""),
    ] {
        let heard = tempos(&format!("cccc|{start}cccc|{end}cc"));
        assert_ramp(&heard[4..8], 120.0, 90.0);
        assert_eq!(heard[8], 120, "{end}");
    }
}

#[test]
fn a_tempo_undoes_the_last_change_and_tempo_primo_all() {
    let heard = tempos("cccc|[Q:1/4=80]cccc|\"^rit.\"cccc|\"^a tempo\"cccc|\"^Tempo I\"cc");
    assert_ramp(&heard[8..12], 80.0, 60.0);
    assert_eq!(heard[12..], [80, 80, 80, 80, 120]);
}

#[test]
fn meno_mosso_is_sudden_and_a_later_rit_returns_to_it() {
    let heard = tempos("cccc|\"^meno mosso\"cccc|\"^rit.\"cccc|\"^a tempo\"cc");
    assert_eq!(heard[3..8], [120, 90, 90, 90, 90]);
    assert_ramp(&heard[8..12], 90.0, 68.0);
    assert_eq!(heard[12], 90);
}

#[test]
fn a_marked_span_sets_the_length() {
    let heard = tempos("!rit(!ccc!rit)!c|cccc|");
    assert_ramp(&heard[..3], 120.0, 90.0);
    assert_eq!(heard[3..], [90; 4]);
}

#[test]
fn numbers_that_carry_out_the_change_are_left_alone() {
    for (music, expected) in [
        (
            "c\"^rit.\"c[Q:1/4=110]c[Q:1/4=70]c|cc",
            [120, 120, 110, 70, 70],
        ),
        (
            "\"^rit.\"c[Q:1/4=120]c[Q:1/4=110]c[Q:1/4=70]c|cc",
            [120, 120, 110, 70, 70],
        ),
        (
            "c[Q:1/4=100]\"^rit.\"ccc|\"^a tempo\"cc",
            [120, 100, 100, 100, 120],
        ),
    ] {
        assert_eq!(tempos(music), expected, "{music}");
    }
}

#[test]
fn a_rit_in_a_first_ending_slows_neither_the_repeat_nor_the_second_ending() {
    let heard = tempos("|:cccc|1\"^rit.\"cccc:|2cccc|]");
    assert_ramp(&heard[4..8], 120.0, 90.0);
    assert_eq!(heard[8..], [120; 7]);
}

#[test]
fn a_rit_for_the_last_time_waits_for_it() {
    let heard = tempos("|:cccc|\"^rit. last time\"cccc:|\"^a tempo\"cc");
    assert_eq!(heard[..12], [120; 12]);
    assert_ramp(&heard[12..16], 120.0, 90.0);
}

#[test]
fn each_pass_of_a_loop_starts_at_its_own_tempo() {
    let music = "cccc|[I:fife loop]cccc|\"^rit.\"cccc|";
    let heard = gaps(music);
    assert!(heard[11] > 0.6);
    for (first, second) in heard[4..12].iter().zip(&heard[12..20]) {
        assert_near(*second, *first, 0.001);
    }
}

#[test]
fn voices_that_each_say_rit_slow_the_tune_once() {
    let heard = tempos("V:1\n\"^rit.\"cccc|c4|\nV:2\nz\"^rit.\"z3|z4|");
    assert_eq!(heard, tempos("\"^rit.\"cccc|c4|"));
}

#[test]
fn a_fermata_halves_the_tempo_that_a_rit_has_reached() {
    assert_eq!(tempos("!rit(!cccc|!rit)!cHccc|")[4..], [90, 45, 90]);
}

#[test]
fn swing_lasts_until_straight_in_every_voice() {
    let heard = gaps("V:1\nc/c/c/c/c/c/c|\nV:2\nz\"^Swing\"z\"^Straight\"z2|");
    let expected = [0.25, 0.25, 1.0 / 3.0, 1.0 / 6.0, 0.25, 0.25];
    assert_eq!(heard.len(), expected.len());
    for (heard, expected) in heard.into_iter().zip(expected) {
        assert_near(heard, expected, 0.001);
    }
}

#[test]
fn swing_takes_its_notes_from_the_word_and_its_ratio_from_a_directive() {
    for (music, first) in [
        ("Q:\"Medium swing\" 1/4=120\nc/c/c", 1.0 / 3.0),
        ("\"^Swing 16ths\"c/4c/4c/", 1.0 / 6.0),
        ("%%fife swing 3:2\n\"^Swing\"c/c/c", 0.3),
        ("R:hornpipe\n\"^Straight\"c/c/c", 0.25),
        ("\"^swing your partner\"c/c/c", 0.25),
    ] {
        assert_near(gaps(music)[0], first, 0.001);
    }
}

#[test]
fn plain_leaves_the_words_out() {
    let music = "\"^Swing\"c/c/\"^rit.\"c/c/c/c/\"^accel.\"c/c/|";
    let heard = gaps_with(music, &listing::plain());
    assert_eq!(heard.len(), 7);
    heard
        .into_iter()
        .for_each(|gap| assert_near(gap, 0.25, 0.001));
}
