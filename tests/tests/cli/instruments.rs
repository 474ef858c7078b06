//! Banks, samples and `fife instruments`.

use fife_tests::playback::{sine, wav};
use fife_tests::sandbox::{Run, Sandbox, tune};

fn beep() -> Vec<u8> {
    wav(8_000, sine(440.0, 8_000, 800))
}

fn sampled(name: &str) -> String {
    tune(
        1,
        "A",
        &format!("%%fife define a sample={name}\n%%fife instrument a\nC"),
    )
}

#[test]
fn a_bank_names_its_samples_from_its_own_folder() {
    let here = Sandbox::with(
        "audio/bank.toml",
        "[beep]\nsample = \"wav/beep.wav\"\nloop = true\n\n[soft]\nfrom = \"beep\"\nlevel = \"-6dB\"\n",
    );
    here.write("audio/wav/beep.wav", beep());
    here.write("a.abc", tune(1, "A", "%%fife instrument soft\nC"));
    assert!(
        here.fife("info a.abc --bank audio/bank.toml", 0)
            .stdout()
            .contains("features  samples, adpcm")
    );
    assert!(
        here.fife("info a.abc --bank audio/bank.toml --core", 0)
            .stdout()
            .contains("none beyond the core")
    );
    assert!(
        here.fife("instruments --bank audio/bank.toml", 0)
            .stdout()
            .contains("soft  ")
    );
}

#[test]
fn a_fault_in_a_bank_is_marked_in_the_bank() {
    let here = Sandbox::with_scale();
    for (bank, place, words) in [
        (
            "[a]\nwave = \"saw\"\nattack = 5\n",
            "bank.toml:3:10",
            "a time such as",
        ),
        ("[a]\nwave = saw\n", "bank.toml:2:8", "bad-bank"),
        (
            "[a]\n\nvibarto = \"5cents\"\n",
            "bank.toml:3:1",
            "did you mean `vibrato`",
        ),
        ("a = 1\n", "bank.toml:1:1", "not an instrument's table"),
        (
            "[a]\nsample = \"no.wav\"\n",
            "bank.toml:2:10",
            "cannot use `no.wav`",
        ),
    ] {
        here.write("bank.toml", bank);
        here.fife("build scale.abc --bank bank.toml", 1)
            .says(place)
            .says(words);
    }
    assert_eq!(here.list(""), ["bank.toml", "scale.abc"]);
}

#[test]
fn a_bad_wav_is_marked_where_it_is_named() {
    let here = Sandbox::with("a.abc", sampled("a.wav"));
    for (contents, words) in [
        (b"a picture, or anything".to_vec(), "not a sound WAV"),
        (beep()[..30].to_vec(), "cut short"),
        (wav(8_000, [0.0; 9]), "silent"),
    ] {
        here.write("a.wav", contents);
        here.fife("build a.abc", 1).says("a.abc:7:24").says(words);
    }
}

#[test]
fn a_wav_is_read_past_tags_of_odd_length_and_with_an_unknown_length() {
    let here = Sandbox::with("a.abc", sampled("a.wav"));
    let clean = beep();
    let blobs = [
        clean.clone(),
        [
            &clean[..36],
            b"LIST\x03\0\0\0abc\0data\xff\xff\xff\xff",
            &clean[44..],
        ]
        .concat(),
    ]
    .map(|file| {
        here.write("a.wav", file);
        here.fife("build a.abc -o -", 0).0.stdout
    });
    assert_eq!(blobs[0], blobs[1]);
}

#[test]
fn a_tune_reads_no_file_outside_its_folder_unless_that_is_allowed() {
    let here = Sandbox::with("private/a.wav", beep());
    let mut names = vec![
        "../private/a.wav".to_owned(),
        "..\\private\\a.wav".into(),
        here.path("private/a.wav").display().to_string(),
    ];
    here.write("tunes/a.abc", "");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(here.path("private"), here.path("tunes/link")).unwrap();
        names.push("link/a.wav".into());
    }
    for name in names {
        here.write("tunes/a.abc", sampled(&name));
        here.fife("info tunes/a.abc", 1).says("outside-folder");
        here.fife("info tunes/a.abc --allow-path private", 0);
    }
    here.write("tunes/a.abc", sampled("../private/none.wav"));
    here.fife("info tunes/a.abc", 1).says("outside-folder");
}

/// Linux reads `//tmp` as `/tmp`, so a link shows whether such a name was looked up.
#[test]
#[cfg(target_os = "linux")]
fn a_name_in_the_form_of_a_network_path_is_judged_before_it_is_looked_up() {
    let here = Sandbox::with("tunes/a.wav", beep());
    std::os::unix::fs::symlink(here.path("tunes"), here.path("link")).unwrap();
    let name = format!("/{}", here.path("link/a.wav").display());
    here.write("tunes/a.abc", sampled(&name));
    here.fife("info tunes/a.abc", 1).says("outside-folder");
    here.fife("info tunes/a.abc --allow-path link", 0);
}

#[test]
fn a_parameter_that_does_nothing_draws_a_warning() {
    let here = Sandbox::with("a.abc", tune(1, "A", "%%fife define a wave=saw ratio=2\nC"));
    here.fife("info a.abc", 0)
        .says("a.abc:7:26")
        .says("it needs `wave=fm`");
}

#[test]
fn presets_are_listed_with_their_features_and_printed_to_copy() {
    let here = Sandbox::with_scale();
    let listing = here.fife("instruments", 0);
    let row = |name| {
        listing
            .stdout()
            .lines()
            .find(|row| row.starts_with(name))
            .unwrap()
    };
    assert!(row("square ").ends_with(" core") && row("piano ").ends_with(" envelope, fm"));
    assert_eq!(
        here.fife("instruments saw", 0).stdout(),
        "%%fife define saw wave=saw program=81\n"
    );
    here.write(
        "copy.toml",
        here.fife("instruments bell --toml", 0)
            .stdout()
            .replace("[bell]", "[copy]"),
    );
    let blob = |name| {
        here.fife(
            &format!("build scale.abc --bank copy.toml --instrument {name} -o -"),
            0,
        )
        .0
        .stdout
    };
    assert_eq!(blob("copy"), blob("bell"));
    here.fife("instruments pinao", 1)
        .says("did you mean `piano`");
}

#[test]
fn build_names_the_voices_that_the_default_player_does_not_read() {
    let voices: String = (1..=10).map(|id| format!("V:v{id}\nC\n")).collect();
    let here = Sandbox::with("a.abc", tune(1, "A", &voices));
    here.fife("build a.abc", 0)
        .says("so it does not play `v9`, `v10`");
}

#[test]
fn build_warns_of_a_tune_too_thick_for_the_default_player() {
    let here = Sandbox::with("a.abc", tune(1, "A", "[C,E,G,CEGcegc']"));
    here.fife("build a.abc", 0).says("needs 10 voices");
    assert!(
        !here
            .fife("build a.abc --voices 8", 0)
            .says("loses 2 of 10 notes")
            .stderr()
            .contains("warning")
    );
}

#[test]
fn general_midi_sounds_are_listed_by_family_after_the_presets() {
    let listing = Sandbox::with_scale().fife("instruments", 0);
    let rows: Vec<Vec<_>> = (listing.stdout().lines())
        .map(|row| row.split_whitespace().collect())
        .collect();
    let general_midi = &rows[44..];
    assert_eq!(general_midi.len(), 128 + 47);
    assert_eq!(
        general_midi[40].join(" "),
        "violin harmonics wavetable strings, program 40"
    );
    assert_eq!(
        general_midi[135].join(" "),
        "closed-hi-hat harmonics wavetable drums, drum 42"
    );
}

#[test]
fn a_printed_table_sound_makes_the_same_blob_from_a_bank() {
    let here = Sandbox::with_scale();
    let table = here.fife("instruments viola --toml", 0);
    here.write("copy.toml", table.stdout().replace("[viola]", "[copy]"));
    let [copy, original] = ["copy", "viola"].map(|name| {
        let args = format!("build scale.abc --bank copy.toml --instrument {name} -o -");
        here.fife(&args, 0).says("`wavetable`").0.stdout.clone()
    });
    assert_eq!(copy, original);
}

#[test]
fn a_recorded_note_is_printed_as_the_definition_that_a_bank_measures() {
    let here = Sandbox::with("wav/Low Hum.wav", wav(8_000, sine(220.0, 8_000, 4_000)));
    here.write(
        "bank.toml",
        "[low-hum]\nharmonics-from = \"wav/Low Hum.wav\"\n",
    );
    let mut command = here.command("instruments --from-wav");
    let printed = Run::expecting(0, command.arg("wav/Low Hum.wav"));
    assert!(
        printed.stdout().contains(" harmonics-A3=0"),
        "{}",
        printed.stdout()
    );
    let from_bank = here.fife("instruments low-hum --bank bank.toml", 0);
    assert_eq!(printed.stdout(), from_bank.stdout());

    here.write("a.wav", beep());
    let table = here.fife("instruments beep --from-wav a.wav --root A3 --toml", 0);
    assert!(table.stdout().starts_with("[beep]\n") && table.stdout().contains("A3 = \"off 0"));
    here.fife("instruments --from-wav a.wav --root high", 1)
        .says("a pitch such as");
    here.fife("instruments --from-wav bank.toml", 1)
        .says("not a sound WAV");
    here.fife("instruments --from-wav none.wav", 1)
        .says("none.wav");
}
