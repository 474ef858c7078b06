use std::path::Path;

use fife::{Bank, Options, Source};
use fife_player::Player;
use fife_tests::measure::*;
use fife_tests::playback::*;
use fife_tests::sandbox::Sandbox;

/// The blob of `music` in a folder that holds `a.wav`.
fn blob_with(wav: Vec<u8>, music: &str) -> Vec<u8> {
    let here = Sandbox::with("a.wav", wav);
    let source = Source::new(format!("L:1/4\nQ:60\nK:C\n{music}")).in_folder(here.path(""));
    let tune = fife::compile(&source, &Options::default()).tunes.remove(0);
    assert_eq!(tune.diagnostics(), []);
    tune.blob().unwrap().as_bytes().to_vec()
}

fn play(wav: Vec<u8>, settings: &str, music: &str, seconds: f64) -> Vec<i16> {
    let blob = blob_with(
        wav,
        &(instrument(&format!("sample=a.wav {settings}")) + music),
    );
    take(&mut playing::<8>(&blob), seconds)
}

#[test]
fn a_sample_plays_once_at_the_notes_pitch_in_either_encoding() {
    for (encoding, least_purity) in [("8bit", 45.0), ("adpcm", 33.0)] {
        let samples = play(
            wav(44_100, sine(440.0, 44_100, 44_100)),
            &format!("root=A4 encoding={encoding}"),
            "A2 a2",
            4.0,
        );
        let spectrum = Spectrum::of(during(&samples, 0.1, 0.9));
        assert_near(cents(spectrum.strongest(), 440.0), 0.0, 0.5);
        assert!(
            decibels(spectrum.amplitude(440.0) / spectrum.band(500.0, 11_025.0)) > least_purity,
            "{encoding}"
        );
        assert_near(
            cents(
                Spectrum::of(during(&samples, 2.05, 2.45)).strongest(),
                880.0,
            ),
            0.0,
            0.5,
        );
        assert_eq!(
            [
                peak(during(&samples, 1.2, 1.99)),
                peak(during(&samples, 2.7, 4.0))
            ],
            [0.0; 2]
        );
    }
}

#[test]
fn a_loop_stored_at_a_low_rate_holds_its_pitch_without_a_seam() {
    for encoding in ["8bit", "adpcm"] {
        let settings = format!(
            "root=A3 sample-rate=5512Hz loop-start=50ms loop-end=150ms encoding={encoding}"
        );
        let recording = || wav(44_100, sine(220.0, 44_100, 8_820));
        assert!(
            blob_with(
                recording(),
                &(instrument(&format!("sample=a.wav {settings}")) + "A")
            )
            .len()
                < 900
        );
        let samples = play(recording(), &settings, "A,4", 4.0);
        assert_near(
            cents(Spectrum::of(during(&samples, 1.0, 3.9)).strongest(), 220.0),
            0.0,
            0.5,
        );
        assert!(
            largest_jump(during(&samples, 0.1, 3.9)) < 0.11 * peak(&samples),
            "{encoding}"
        );
    }
}

#[test]
fn resampling_drops_what_the_lower_rate_cannot_hold() {
    let chord = sine(500.0, 44_100, 44_100)
        .zip(sine(7_000.0, 44_100, 44_100))
        .map(|(low, high)| (low + high) / 2.0);
    let spectrum = Spectrum::of(during(
        &play(
            wav(44_100, chord),
            "sample-rate=8kHz encoding=8bit",
            "C",
            1.0,
        ),
        0.1,
        0.9,
    ));
    assert!(decibels(spectrum.amplitude(1_000.0) / spectrum.amplitude(500.0)) < -45.0);
}

#[test]
fn a_wavetable_is_one_cycle_at_the_notes_pitch() {
    let steps: Vec<_> = sine(1.0, 32, 32)
        .zip(sine(3.0, 32, 32))
        .map(|(first, third)| format!("{:.3}", 5.0 + first + third / 2.0))
        .collect();
    for midi in [36, 69, 90] {
        let samples = sound(
            &format!("table={}", steps.join(",")),
            &format!("{}2", note(midi)),
            2.0,
        );
        let (spectrum, pitch) = (Spectrum::of(&samples), hertz(midi.into()));
        assert_near(cents(spectrum.strongest(), pitch), 0.0, 0.5);
        assert_near(
            spectrum.amplitude(3.0 * pitch) / spectrum.amplitude(pitch),
            0.5,
            0.02,
        );
    }
}

#[test]
fn a_blob_carries_only_the_samples_that_it_plays_and_each_once() {
    let size = |music: &str| {
        blob_with(
            wav(8_000, sine(440.0, 8_000, 8_000)),
            &format!("%%fife define a sample=a.wav\n%%fife define b from=a level=-6dB\n{music}"),
        )
        .len()
    };
    assert!(size("C") < 100);
    assert!((4_000..4_100).contains(&size("[I:fife instrument a]C [I:fife instrument b]C")));
}

#[test]
fn nine_fm_voices_and_eight_samples_sound_at_once_at_49716_hertz() {
    const OPL_RATE: u32 = 49_716;
    let keys: Vec<u8> = (0..17).map(|place| 50 + 2 * place).collect();
    let mut music = "%%fife define fm wave=fm ratio=7 index=0.2 feedback=0.2\n%%fife define pcm sample=a.wav root=A4 loop=on\n".to_owned();
    for (place, &key) in keys.iter().enumerate() {
        music += &format!(
            "V:{place}\n%%fife instrument {}\n{}2\n",
            if place < 9 { "fm" } else { "pcm" },
            note(key)
        );
    }
    let blob = blob_with(wav(11_025, sine(440.0, 11_025, 11_025)), &music);
    let mut player: Player<17> = Player::new(OPL_RATE);
    player.play(track(&blob));
    let spectrum = Spectrum::of(&take(&mut player, 4.0));
    for key in keys {
        // The spectrum takes the samples to be at the usual rate.
        assert!(
            spectrum.amplitude(hertz(key.into()) * f64::from(RATE) / f64::from(OPL_RATE)) > 1_200.0,
            "{key}"
        );
    }
    assert_eq!(player.stolen_notes(), 0);
}

#[test]
fn every_layout_of_wav_gives_its_tone() {
    type Encode = fn(f64) -> Vec<u8>;
    let layouts: [(u16, u16, Encode); 6] = [
        (1, 8, |it| vec![(128.0 + 120.0 * it) as u8]),
        (1, 20, |it| {
            ((it * 2e9) as i32 & !0xFFF).to_le_bytes()[1..].into()
        }),
        (1, 24, |it| ((it * 2e9) as i32 & !0xFF).to_le_bytes().into()),
        (1, 32, |it| ((it * 2e9) as i32).to_le_bytes().into()),
        (3, 32, |it| (it as f32).to_le_bytes().into()),
        (3, 64, |it| it.to_le_bytes().into()),
    ];
    for (kind, bits, encode) in layouts {
        let (width, data) = (
            encode(0.0).len() as u16,
            Vec::from_iter(sine(440.0, 22_050, 22_050).flat_map(encode)),
        );
        for tag in [kind, 0xFFFE] {
            let format = [
                tag,
                1,
                22_050,
                0,
                0,
                0,
                width,
                8 * width,
                22,
                bits,
                0,
                0,
                kind,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
            ]
            .map(u16::to_le_bytes);
            let size = (data.len() as u32).to_le_bytes();
            let file = [
                b"RIFF\0\0\0\0WAVEfmt \x28\0\0\0",
                format.as_flattened(),
                b"data",
                &size,
                &data,
            ]
            .concat();
            let spectrum = Spectrum::of(during(
                &play(file, "root=A4 encoding=8bit", "A2", 1.0),
                0.1,
                0.9,
            ));
            assert!(
                decibels(spectrum.amplitude(440.0) / spectrum.band(500.0, 11_025.0)) > 38.0,
                "{tag} {bits}"
            );
        }
    }
}

#[test]
fn a_sample_from_memory_gives_the_same_blob_as_from_the_disk() {
    let recording = wav(44_100, sine(440.0, 44_100, 4_410));
    let music = |name: &str| instrument(&format!("sample={name} root=A4")) + "A";
    let from_disk = blob_with(recording.clone(), &music("a.wav"));

    for name in ["drums/a.wav", "./drums/a.wav", r"drums\a.wav"] {
        let source = Source::new(format!("L:1/4\nQ:60\nK:C\n{}", music(name)))
            .with_samples([("drums/a.wav", recording.as_slice())]);
        let compilation = fife::compile(&source, &Options::default());
        assert_eq!(compilation.tunes[0].diagnostics(), [], "{name}");
        assert_eq!(compilation.tunes[0].blob().unwrap().as_bytes(), from_disk);
        assert_eq!(compilation.files, [Path::new("drums/a.wav")]);
    }
}

#[test]
fn a_bank_with_samples_in_memory_never_reads_the_disk() {
    let recording = wav(44_100, sine(440.0, 44_100, 4_410));
    let here = Sandbox::with("a.wav", recording.clone());
    let source = Source::new("[tone]\nsample = \"a.wav\"\n").in_folder(here.path(""));
    let add = |supplied: &str| {
        let source = source.clone().with_samples([(supplied, recording.clone())]);
        Bank::default().add(&source, &[here.path("")])
    };

    assert_eq!(add("a.wav"), []);
    let errors = add("b.wav");
    assert_eq!(
        (errors[0].code, errors[0].message.as_str()),
        (
            "bad-sample",
            "cannot use `a.wav`: no sample of that name was supplied"
        )
    );
}
