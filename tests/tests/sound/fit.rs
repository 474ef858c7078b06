//! `Options::fit_cycles`: the worst block fits, by the mildest change, and only where it must.

use fife::cost::Cycles;
use fife::export::{self, ListedNote};
use fife::{Options, Source, Tune};
use fife_tests::listing;
use fife_tests::measure::{during, heard, rms};
use fife_tests::playback::{playing, take};
use fife_tests::sandbox::tune;

const MELODY: &str = "V:tune\ncdef|gfed|c'4|z4|defg|]\n";

/// A tune, and the same tune fitted to a part of its worst block.
struct Case {
    before: Tune,
    after: Tune,
}

impl Case {
    fn of_source(source: &Source, part: f64) -> Self {
        let mut options = Options::default();
        let compile = |options: &Options| fife::compile(source, options).tunes.remove(0);
        let device = options.device();
        let worst = |tune: &Tune| {
            let blob = (tune.blob()).unwrap_or_else(|| panic!("{:?}", tune.diagnostics()));
            Cycles::new(blob, device).worst_block
        };
        let before = compile(&options);
        let max = (part * worst(&before)).ceil();
        options.fit_cycles = Some(max as u32);
        let after = compile(&options);
        assert!(worst(&after) <= max);
        Self { before, after }
    }

    fn new(music: &str, part: f64) -> Self {
        Self::of_source(&Source::new(tune(1, "A", music)), part)
    }

    /// The melody over `backing`, which is played on an instrument with `settings`.
    fn with_backing(settings: &str, backing: &str, part: f64) -> Self {
        let define = format!("%%fife define pad {settings}\n");
        let backing = format!("V:pad\n%%fife instrument pad\n{backing}");
        Self::new(&format!("{define}{MELODY}{backing}"), part)
    }

    fn report(&self) -> &str {
        let mut diagnostics = self.after.diagnostics().iter();
        &diagnostics
            .find(|it| it.code == "simplified")
            .unwrap()
            .message
    }

    fn notes(&self) -> [Vec<ListedNote>; 2] {
        [&self.before, &self.after].map(|it| export::notes(it.blob().unwrap(), it.source_map()))
    }

    fn samples(&self) -> [Vec<i16>; 2] {
        [&self.before, &self.after]
            .map(|it| take(&mut playing::<8>(it.blob().unwrap().as_bytes()), 10.0))
    }

    /// Checks that every note is one of the original's, and returns those that are gone.
    fn lost_notes(&self) -> Vec<ListedNote> {
        let [mut before, after] = self.notes();
        for note in after {
            let start =
                |note: &ListedNote| (note.voice.clone(), note.beat, note.pitch, note.volume);
            let index = before.iter().position(|old| start(old) == start(&note));
            assert!(before.remove(index.unwrap()).beats >= note.beats);
        }
        before
    }
}

#[test]
fn a_tune_that_fits_is_left_alone() {
    let case = Case::with_backing("wave=fm release=1s", "z4|z4|[CEG]4|z4|z4|]", 1.0);
    assert_eq!(case.before.blob(), case.after.blob());
    assert!(case.after.diagnostics().is_empty());
}

#[test]
fn tails_are_shortened_first() {
    let case = Case::with_backing("wave=fm release=3s", "z4|[CEG]z3|[DFA]z3|z4|z4|]", 0.9);
    let report = case.report();
    assert!(
        report.contains("a shorter tail on") && !report.contains(';'),
        "{report}"
    );
    assert!(report.contains("in bar 2 ("), "{report}");
    assert!(case.lost_notes().is_empty());
    let [before, after] = case.samples();
    assert!(during(&before, 0.0, 1.99) == during(&after, 0.0, 1.99));
    assert!(rms(during(&after, 3.6, 3.9)) < rms(during(&before, 3.6, 3.9)));
}

#[test]
fn sounds_get_plainer_before_a_note_is_lost_and_only_in_the_dear_bar() {
    let settings = "wave=fm feedback=2 cutoff=2kHz";
    let case = Case::with_backing(settings, "C4|z4|[CEGB]3z|z4|C4|]", 0.7);
    let report = case.report();
    assert!(
        report.contains("a plainer sound on 4 notes in bar 3 (4 of `pad`)"),
        "{report}"
    );
    assert!(case.lost_notes().is_empty() && !report.contains("tail"));
    let [before, after] = case.samples();
    assert!(during(&before, 0.0, 1.9) == during(&after, 0.0, 1.9));
    assert_eq!(
        heard(&after, 4.5, 5.4, &[60, 62, 64, 67, 71]),
        [60, 64, 67, 71]
    );
    let ratio = |from, to| rms(during(&after, from, to)) / rms(during(&before, from, to));
    assert!((0.7..1.4).contains(&ratio(4.2, 5.4)), "{}", ratio(4.2, 5.4));
    assert!((0.99..1.01).contains(&ratio(8.1, 9.9)));
}

#[test]
fn inner_notes_are_left_out_last_and_the_melody_and_the_bass_stay() {
    let case = Case::with_backing("wave=saw", "C,4|z4|[C,G,CEGB]4|z4|C,4|]", 0.7);
    let lost = case.lost_notes();
    assert!((1..=4).contains(&lost.len()), "{}", case.report());
    for note in &lost {
        assert!(
            note.bar == 3 && note.voice == "pad" && note.pitch > 48.0,
            "{note:?}"
        );
    }
    let told = format!("in bar 3 ({} of `pad`)", lost.len());
    assert!(case.report().contains("left out") && case.report().ends_with(&told));
}

#[test]
fn a_tail_that_rings_across_the_seam_of_a_loop_is_shortened() {
    let sound = "%%fife define pad wave=fm release=1s\n%%fife instrument pad\n";
    let case = Case::new(&format!("{sound}[I:fife loop][CEGB]z3|z2z[dfa]|]"), 0.85);
    assert!(
        case.report().contains("a shorter tail on"),
        "{}",
        case.report()
    );
    assert!(case.report().contains("in bar 2 (") && case.lost_notes().is_empty());
}

#[test]
fn the_repeats_of_a_bar_get_the_same_tails_and_the_new_size_is_told() {
    let sound = "%%fife define pad wave=fm release=100ms\n%%fife instrument pad\n";
    let bars = "[CEG][DFA][EGB][DFA]|".repeat(12);
    let case = Case::new(&format!("{sound}C4|{bars}C4|]"), 0.8);
    assert!(case.lost_notes().is_empty(), "{}", case.report());
    let [before, after] = case.notes();
    let ends = |notes: &[ListedNote], bar| -> Vec<_> {
        let in_bar = notes.iter().filter(|note| note.bar == bar);
        in_bar.map(|it| (it.beats, it.stored.instrument)).collect()
    };
    let repeats = (2..=13).map(|bar| ends(&after, bar));
    let changed: Vec<_> = repeats.filter(|bar| *bar != ends(&before, 2)).collect();
    assert!(changed.len() >= 6, "{}", case.report());
    assert!(changed.iter().all(|bar| *bar == changed[0]), "{changed:?}");
    assert_eq!(ends(&after, 14), ends(&before, 14));

    let [old, new] = [&case.before, &case.after].map(|it| it.blob().unwrap().as_bytes().len());
    let told = format!("now {new} bytes, and was {old}");
    assert!(format!("{:?}", case.after.diagnostics()).contains(&told));
}

#[test]
fn a_midi_file_with_drums_fits_any_budget_and_keeps_its_melody() {
    let music = "V:lead\n%%MIDI program 73\nc/d/e/f/g/a/g/f/|e/d/c/d/e/f/ed|]\n\
        V:strings\n%%MIDI program 48\n[CEG]2[CFA]2|[B,DG]2[CEG]2|]\n\
        V:bass\n%%MIDI program 33\nC,,G,,F,,A,,|G,,B,,C,,C,,|]\n\
        V:kit\n%%MIDI channel 10\n[C,,^C,][D,,^F,,][C,,^F,,][D,,^A,,]|[C,,^C,]D,,C,,D,,|]";
    let written = listing::tune(&tune(1, "A", music), &Options::default());
    let mut midi = Vec::new();
    export::write_midi(written.blob().unwrap(), written.source_map(), &mut midi).unwrap();
    let source = Source::from_bytes(&midi).unwrap();
    let mut lost_before = 0;
    for part in [0.9, 0.6, 0.3] {
        let case = Case::of_source(&source, part);
        let lost = case.lost_notes();
        assert!(
            lost.iter().all(|note| note.pitch < 72.0),
            "{}",
            case.report()
        );
        assert!(lost.len() >= lost_before && (part < 0.9 || lost.is_empty()));
        lost_before = lost.len();
    }
    assert!(lost_before > 0);
}

#[test]
fn a_budget_that_one_note_exceeds_is_an_error() {
    let mut options = Options::default();
    options.fit_cycles = Some(10);
    let failed = listing::tune(&tune(1, "A", "z4|[CEG]4|]"), &options);
    let [error] = failed.diagnostics() else {
        panic!("{:?}", failed.diagnostics());
    };
    assert!(failed.blob().is_none() && error.code == "max-cycles");
    assert!(error.message.contains("bar 2 needs"), "{}", error.message);
}
