//! Where files go, what they are called, and what they never replace.

use crate::BROKEN;
use fife_player::MusicTrack;
use fife_tests::sandbox::{Sandbox, tune};

fn book(titles: &[&str]) -> Sandbox {
    let tunes = (1..)
        .zip(titles)
        .map(|(number, title)| tune(number, title, "C4|]"));
    Sandbox::with("book.abc", tunes.collect::<String>())
}

#[test]
fn a_single_tune_is_named_after_its_file() {
    let here = Sandbox::with("in/Level_1.v2.abc", tune(1, "Caves", "C4|]"));
    let run = here.fife("build in/Level_1.v2.abc", 0);
    let blob = here.read("Level_1.v2.fife");
    assert_eq!(MusicTrack::from_bytes(&blob).unwrap().title(), "Caves");
    assert_eq!(
        run.stdout(),
        format!("Level_1.v2.fife: {} bytes\n", blob.len())
    );
    assert_eq!(run.stderr(), "");
}

#[test]
fn titles_give_safe_and_distinct_names() {
    let here = book(&["Reel", "REEL", "../../x", "CON", "?"]);
    here.fife("build book.abc -o out", 0);
    let names = [
        "book-5.fife",
        "con-tune.fife",
        "reel-2.fife",
        "reel.fife",
        "x.fife",
    ];
    assert_eq!(here.list("out"), names);
    assert_eq!(here.list("."), ["book.abc", "out"]);
}

#[test]
fn choosing_a_tune_does_not_rename_it() {
    let here = book(&["Reel", "Reel"]);
    here.fife("build book.abc --tune 2 -o out/", 0);
    assert_eq!(here.list("out"), ["reel-2.fife"]);
}

#[test]
fn files_of_one_name_do_not_overwrite_each_other() {
    let here = Sandbox::with("a/theme.abc", tune(1, "A", "C4|]"));
    here.write("b/theme.abc", tune(1, "B", "D4|]"));
    here.fife("build a b -o out", 0);
    assert_eq!(here.list("out"), ["theme-2.fife", "theme.fife"]);
}

#[test]
fn a_folder_of_one_tune_still_gives_a_folder() {
    let here = Sandbox::with("in/a.abc", tune(1, "A", "C4|]"));
    here.fife("build in -o out", 0);
    assert_eq!(here.list("out"), ["a.fife"]);
}

#[test]
fn several_tunes_do_not_go_into_one_file() {
    let here = book(&["One", "Two"]);
    here.fife("render book.abc -o all.wav", 2).says("--tune");
    assert_eq!(here.fife("build book.abc -o -", 2).stdout(), "");
    assert_eq!(here.list("."), ["book.abc"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let text = tune(1, "Song", "C4|]");
    let here = Sandbox::with("song.txt", &text);
    here.write("song.abc", &text);
    here.fife("render song.txt -o ./song.txt", 1)
        .says("is an input");
    here.fife("build song.txt -o song.abc", 2);
    assert_eq!(here.read("song.txt"), text.as_bytes());
    assert_eq!(here.read("song.abc"), text.as_bytes());
}

#[test]
fn a_failed_tune_leaves_earlier_output_alone() {
    let here = Sandbox::with("bad.abc", tune(1, "Bad", BROKEN));
    here.write("bad.wav", "earlier");
    here.fife("render bad.abc", 1);
    assert_eq!(here.read("bad.wav"), b"earlier");
    assert_eq!(here.list("."), ["bad.abc", "bad.wav"]);
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let run = Sandbox::with_scale().fife("build scale.abc -o scale.abc/x.fife", 1);
    run.says("cannot write scale.abc/x.fife");
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let here = Sandbox::with_scale();
    here.write("assets/song.fife", "earlier");
    std::os::unix::fs::symlink("assets/song.fife", here.path("link.fife")).unwrap();
    here.fife("build scale.abc -o link.fife", 0);
    assert!(here.path("link.fife").is_symlink());
    assert!(here.read("assets/song.fife").starts_with(b"FIFE"));
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_fed_and_not_replaced() {
    let here = Sandbox::with_scale();
    assert!(
        here.command_of("mkfifo".as_ref(), "pipe")
            .status()
            .unwrap()
            .success()
    );
    let pipe = here.path("pipe");
    let reader = std::thread::spawn(|| std::fs::read(pipe).unwrap());
    here.fife("build scale.abc -o pipe", 0);
    assert!(!here.path("pipe").is_file());
    assert!(MusicTrack::from_bytes(&reader.join().unwrap()).is_ok());
}

#[test]
fn outputs_have_the_permissions_of_any_new_file() {
    let here = Sandbox::with_scale();
    here.fife("build scale.abc", 0);
    let permissions = |name| here.path(name).metadata().unwrap().permissions();
    assert_eq!(permissions("scale.fife"), permissions("scale.abc"));
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_old_file_and_nothing_else() {
    let here = Sandbox::with_scale();
    here.write("out/scale.wav", "old");
    // A limit on file size makes a write fail halfway, as a full disk does.
    let mut shell = here.command_of("sh".as_ref(), "-c");
    shell.arg("trap '' XFSZ; ulimit -f 100; exec \"$0\" render scale.abc -o out");
    fife_tests::sandbox::Run::expecting(1, shell.arg(&fife_tests::binary::DEFAULT.fife))
        .says("cannot write out/scale.wav");
    assert_eq!(
        (here.list("out").len(), here.read("out/scale.wav")),
        (1, b"old".into())
    );
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_the_old_file_and_nothing_else() {
    use rustix::process::{Pid, Signal, kill_process};
    let here = Sandbox::with(
        "long.abc",
        tune(1, "Long", "Q:1/4=1\n%%fife instrument strings\n[CEGc]300|"),
    );
    here.write("out/long.wav", "old");
    let mut child = here.command("render long.abc -o out").spawn().unwrap();
    while here.list("out").len() == 1 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(
        (here.list("out").len(), here.read("out/long.wav")),
        (1, b"old".into())
    );
}

#[test]
fn many_tunebooks_get_the_same_names_and_listing_whether_or_not_the_files_exist() {
    let here = Sandbox::with("in/0.abc", tune(1, "Alone", "C4|]"));
    for book in 1..10 {
        let tunes =
            (1..=5).map(|number| tune(number, "Reel", &"C".repeat(5 * book + number as usize)));
        here.write(&format!("in/{book}.abc"), tunes.collect::<String>());
    }
    let contents =
        || Vec::from_iter((here.list("out").iter()).map(|name| here.read(&format!("out/{name}"))));
    let first = here.fife("build in -o out", 0);
    let new_files = contents();
    assert_eq!(new_files.len(), 46);
    let last = here.read("out/reel-45.fife");
    let notes = MusicTrack::from_bytes(&last).unwrap().score();
    assert_eq!(
        notes
            .filter(|(_, entry)| matches!(entry, fife_player::Entry::Note(_)))
            .count(),
        50
    );

    here.write("out/reel.fife", "old");
    assert_eq!(here.fife("build in -o out", 0).stdout(), first.stdout());
    assert_eq!(contents(), new_files);
}
