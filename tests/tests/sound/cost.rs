//! The cost of a tune, and the notes that a small player cuts. `bench/run --check` holds the
//! figures themselves to the emulator.

use fife::cost::{BLOCK_FRAMES, Block, Cost, Cycles, cut_notes};
use fife::export::{AudioFormat, Channels, Device, Passes, Renderer};
use fife::{Blob, Options};
use fife_player::work::{Detail, Log, Record, Recorder, Work};
use fife_tests::measure::assert_near;
use fife_tests::playback::*;

/// Five voices with a sound of each kind, and more notes and tails than a small player has room for.
const BAND: &str = "V:1\n%%fife instrument piano\n%%fife pan left\n[CEG]/[DFA]/ [EGB]\n\
    V:2\n%%fife define a wave=saw cutoff=900Hz release=400ms\n%%fife instrument a\n%%fife pan 0.5\nC,/4D,/4E,/4F,/4 G,\n\
    V:3\n%%fife instrument noise\nc/ z/ c/\nV:4\n%%fife instrument sine\nz/ e/ g\nV:5\n%%MIDI program 40\nz3/2 c'/";

fn compiled(body: &str) -> Blob {
    Blob::from_bytes(blob(body)).unwrap()
}

fn device(voices: u8, channels: Channels) -> Device {
    Device::new(AudioFormat::new(RATE, channels), voices.try_into().ok())
}

fn mono(voices: u8) -> Device {
    device(voices, Channels::Mono)
}

fn dearest(cost: &Cost) -> &Block {
    let by_cycles = |block: &&Block, other: &&Block| block.cycles.total_cmp(&other.cycles);
    cost.blocks.iter().max_by(by_cycles).unwrap()
}

fn assert_renders_as_player<const N: usize>(blob: &Blob) {
    let mut renderer = Renderer::on_device(blob, mono(N as u8), Passes::default());
    let mut samples = Vec::new();
    while let Some(block) = renderer.next_block() {
        samples.extend_from_slice(block);
    }
    let mut expected = vec![0; samples.len()];
    playing::<N>(blob.as_bytes()).render(&mut expected);
    assert!(
        samples.len() >= 2 * RATE as usize && samples == expected,
        "{N} voices"
    );
}

#[test]
fn a_renderer_gives_the_samples_of_a_player_of_its_size() {
    let blob = compiled(BAND);
    assert_renders_as_player::<1>(&blob);
    assert_renders_as_player::<3>(&blob);
    assert_renders_as_player::<8>(&blob);
}

#[test]
fn counting_the_work_changes_no_sample() {
    let without_wavetable = BAND.replace("%%MIDI program 40", "");
    for body in [BAND, &without_wavetable] {
        let blob = blob(body);
        let render = || {
            let mut player = playing::<8>(&blob);
            (take(&mut player, 1.7), take_stereo(&mut player, 1.0))
        };
        let (mut log, mut counted) = (Log::default(), None);
        Recorder::new(|_| 1, Detail::ByNote).record(&mut log, || counted = Some(render()));
        assert!(log.total > 0 && counted == Some(render()));
    }
}

/// The log of `BAND` in mono and then in stereo, with a different weight for each kind of work.
fn logged(detail: Detail) -> Log {
    let (blob, mut log) = (blob(BAND), Log::default());
    let mut player = playing::<4>(&blob);
    Recorder::new(|work| 3 + work as u32, detail).record(&mut log, || {
        take(&mut player, 1.7);
        take_stereo(&mut player, 1.0);
    });
    log
}

#[test]
fn the_total_is_the_weighed_counts_at_either_detail() {
    let mut log = logged(Detail::ByNote);
    let weighed = (log.counts.iter().zip(3..)).map(|(&count, weight)| u64::from(count) * weight);
    assert_eq!(log.total, weighed.sum::<u64>());
    assert_near(
        log.counts[Work::Frame as usize].into(),
        2.7 * f64::from(RATE),
        1.0,
    );
    (log.entries).retain(|entry| !matches!(entry.record, Record::Subject(_)));
    assert!(log.entries.len() > 1 && log == logged(Detail::Totals));
}

#[test]
fn the_work_of_other_threads_is_not_counted() {
    let (blob, mut log) = (blob(BAND), Log::default());
    let expected = logged(Detail::ByNote);
    Recorder::new(|_| 1, Detail::ByNote).record(&mut log, || {
        std::thread::scope(|scope| {
            scope.spawn(|| take(&mut playing::<4>(&blob), 1.0));
            scope.spawn(|| assert!(logged(Detail::ByNote) == expected));
        });
    });
    assert_eq!(log, Log::default());
}

#[test]
fn the_blocks_cover_the_tune_and_add_up_to_its_figures() {
    let blob = compiled(BAND);
    let cost = Cost::new(&blob, mono(8));
    assert_eq!(cost.cycles, Cycles::new(&blob, mono(8)));
    assert_eq!(cost.cycles.worst_block, dearest(&cost).cycles);
    for (index, block) in cost.blocks.iter().enumerate() {
        let start = (index * BLOCK_FRAMES) as f64 / f64::from(RATE);
        assert_near(block.seconds.start, start, 1e-9);
        assert!(block.shares.iter().map(|share| share.cycles).sum::<f64>() < block.cycles);
        assert!(
            block
                .shares
                .is_sorted_by(|share, next| share.cycles >= next.cycles)
        );
    }
    assert!(cost.blocks.last().unwrap().seconds.end > 2.4);
}

#[test]
fn the_worst_block_is_where_the_chord_starts_and_names_its_stream() {
    let body = "V:1\n%%fife instrument triangle\nC4\nV:2\n%%fife instrument piano\nz2 [CEGc] z";
    let cost = Cost::new(&compiled(body), mono(8));
    let block = dearest(&cost);
    assert!(block.seconds.contains(&2.0), "{block:?}");
    let streams: Vec<_> = block.shares.iter().map(|share| share.stream).collect();
    assert_eq!(streams, [1, 1, 1, 1, 0]);
}

#[test]
fn the_cost_follows_the_voices_the_channels_and_the_rate() {
    let blob = compiled(BAND);
    let mean = |device| Cycles::new(&blob, device).mean;
    assert!(mean(mono(2)) < mean(mono(5)));
    assert!(mean(mono(8)) < mean(device(8, Channels::Stereo)));
    let fast = Device::new(AudioFormat::new(2 * RATE, Channels::Mono), mono(8).voices());
    assert!((0.5..1.0).contains(&(mean(fast) / mean(mono(8)))));
}

#[test]
fn the_tails_that_cross_the_seam_of_a_loop_are_counted() {
    let sound = instrument("wave=fm release=900ms");
    let worst = |mark: &str| {
        let blob = compiled(&format!("{sound}{mark}[CEG] z4 [dfa]"));
        let cost = Cost::new(&blob, mono(8));
        assert!(cost.blocks.iter().all(|block| block.seconds.start < 7.2));
        cost.cycles.worst_block
    };
    assert!(worst("[I:fife loop]") > 1.1 * worst(""));
}

#[test]
fn an_unstated_number_of_voices_is_eight_or_what_the_tune_needs() {
    let voices = |body| mono(0).voices_for(&compiled(body)).get();
    assert_eq!((voices("C"), voices("[C,E,G,CEGcegc']")), (8, 10));
}

/// The time, the MIDI key and whether it is held, for each note that is cut audibly.
fn cuts(settings: &str, music: &str, voices: u8) -> Vec<(f64, u8, bool)> {
    let blob = compiled(&(instrument(settings) + music));
    (cut_notes(&blob, mono(voices)).iter())
        .map(|cut| {
            (
                (cut.time * 100.0).round() / 100.0,
                cut.pitch.midi(),
                cut.is_held,
            )
        })
        .collect()
}

#[test]
fn a_held_note_that_loses_its_voice_is_listed_once() {
    let music = "[zC5E3G4] B3";
    assert_eq!(cuts("wave=triangle", music, 3), [(1.0, 64, true)]);
    assert_eq!(cuts("wave=triangle", music, 4), []);
    let looped = "[I:fife loop][z/2C2E] G/ z";
    assert_eq!(cuts("wave=triangle", looped, 2), [(0.5, 64, true)]);
}

#[test]
fn only_a_long_loud_tail_is_missed() {
    assert_eq!(cuts("release=4s", "C/ z/ E", 1), [(1.0, 60, false)]);
    assert_eq!(cuts("release=200ms", "C E", 1), []);
    assert_eq!(cuts("release=4s curve=exponential", "C z2 E", 1), []);
}

#[test]
fn a_note_that_has_died_away_is_not_missed() {
    let music = "[z2C4] E";
    assert_eq!(cuts("decay=1s sustain=0.01", music, 1), []);
    assert_eq!(cuts("decay=1s sustain=0.5", music, 1), [(2.0, 60, true)]);
}

#[test]
fn a_tune_that_is_thinned_for_a_player_loses_no_held_note() {
    let mut options = Options::default();
    options.voices = mono(3).voices();
    let thinned = fife_tests::blob(&format!("X:1\nL:1/4\nK:C\n{BAND}\n"), &options);
    let cuts = cut_notes(&Blob::from_bytes(thinned).unwrap(), mono(3));
    assert!(cuts.iter().all(|cut| !cut.is_held), "{cuts:?}");
    assert!(
        cut_notes(&compiled(BAND), mono(3))
            .iter()
            .any(|cut| cut.is_held)
    );
}
