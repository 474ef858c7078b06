//! `--voices` on MIDI files, and the order of their streams. A quarter note lasts half a second.

use fife::export::{self, ListedNote};
use fife::{InstrumentChoice, Options, Source, Tune};
use fife_tests::measure::*;
use fife_tests::playback::*;
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Ticks in a quarter note, and in a bar.
const BEAT: u32 = 96;
const BAR: u32 = 4 * BEAT;

const PIANO: u8 = 0;
const ORGAN: u8 = 16;
const BASS: u8 = 33;
const FLUTE: u8 = 73;

const KICK: u8 = 36;
const SNARE: u8 = 38;
const HI_HAT: u8 = 42;

#[derive(Clone, Debug)]
struct Track {
    name: String,
    /// `None` for drums.
    program: Option<u8>,
    events: Vec<(u32, MidiMessage)>,
}

impl Track {
    fn new(name: &str, program: Option<u8>) -> Self {
        Self {
            name: name.into(),
            program,
            events: Vec::new(),
        }
    }

    fn note(mut self, start: u32, length: u32, key: u8, velocity: u8) -> Self {
        let (key, vel) = (key.into(), velocity.into());
        self.events.push((start, MidiMessage::NoteOn { key, vel }));
        (self.events).push((start + length, MidiMessage::NoteOff { key, vel }));
        self
    }

    /// Notes one after another, each with its length in eighth notes.
    fn line(mut self, mut start: u32, notes: &[(u8, u32)], velocity: u8) -> Self {
        for &(key, eighths) in notes {
            self = self.note(start, eighths * BEAT / 2, key, velocity);
            start += eighths * BEAT / 2;
        }
        self
    }

    /// Strikes `keys` together every `period` ticks, for four bars.
    fn repeat(mut self, first: u32, period: u32, length: u32, keys: &[u8], velocity: u8) -> Self {
        for start in (first..4 * BAR).step_by(period as usize) {
            for &key in keys {
                self = self.note(start, length, key, velocity);
            }
        }
        self
    }

    fn controller(mut self, at: u32, number: u8, value: u8) -> Self {
        let (controller, value) = (number.into(), value.into());
        (self.events).push((at, MidiMessage::Controller { controller, value }));
        self
    }

    fn bend(mut self, at: u32, amount: f64) -> Self {
        let bend = midly::PitchBend::from_f64(amount);
        self.events.push((at, MidiMessage::PitchBend { bend }));
        self
    }
}

fn file(tracks: &[Track]) -> Vec<u8> {
    let timing = Timing::Metrical((BEAT as u16).into());
    let mut smf = Smf::new(Header::new(Format::Parallel, timing));
    let mut channels = (0..16).filter(|&channel| channel != 9);
    for track in tracks {
        let channel = track.program.map_or(9, |_| channels.next().unwrap()).into();
        let program = track.program.unwrap_or(0).into();
        let mut events = vec![(0, MidiMessage::ProgramChange { program })];
        events.extend(&track.events);
        events.sort_by_key(|(at, message)| (*at, matches!(message, MidiMessage::NoteOn { .. })));
        let event = |delta: u32, kind| TrackEvent {
            delta: delta.into(),
            kind,
        };
        let name = MetaMessage::TrackName(track.name.as_bytes());
        let mut written = vec![event(0, TrackEventKind::Meta(name))];
        let mut now = 0;
        for (at, message) in events {
            written.push(event(at - now, TrackEventKind::Midi { channel, message }));
            now = at;
        }
        written.push(event(0, TrackEventKind::Meta(MetaMessage::EndOfTrack)));
        smf.tracks.push(written);
    }
    let mut bytes = Vec::new();
    smf.write_std(&mut bytes).unwrap();
    bytes
}

/// Compiles for a player of `voices`, or without that option if it is 0.
fn fit(tracks: &[Track], voices: u8) -> Tune {
    fit_with(tracks, voices, Options::default())
}

fn fit_with(tracks: &[Track], voices: u8, mut options: Options) -> Tune {
    options.voices = voices.try_into().ok();
    let source = Source::from_bytes(&file(tracks)).unwrap();
    fife::compile(&source, &options).tunes.remove(0)
}

fn notes(tune: &Tune) -> Vec<ListedNote> {
    export::notes(tune.blob().unwrap(), tune.source_map())
}

fn streams(tune: &Tune) -> Vec<&str> {
    let voices = tune.source_map().unwrap().voices.iter();
    voices.map(|voice| voice.id.as_str()).collect()
}

/// How many of each track's notes are left on `voices`.
fn kept(tracks: &[Track], voices: u8) -> Vec<usize> {
    let fitted = notes(&fit(tracks, voices));
    let all = notes(&fit(tracks, 0));
    let identity = |note: &ListedNote| (note.beat, note.pitch, note.volume, note.is_drum);
    let is_kept = |note: &&ListedNote| fitted.iter().any(|it| identity(it) == identity(note));
    let count = |track: &Track| {
        let own = all.iter().filter(|note| note.voice == track.name);
        own.filter(is_kept).count()
    };
    tracks.iter().map(count).collect()
}

/// Two bars, of ten notes.
fn air(shift: i8) -> Vec<(u8, u32)> {
    let keys = [74u8, 76, 77, 79, 81, 79, 77, 76, 77, 74];
    let eighths = [2, 1, 1, 3, 1, 1, 1, 2, 1, 3];
    (keys.map(|key| key.wrapping_add_signed(shift)).into_iter())
        .zip(eighths)
        .collect()
}

fn tune(name: &str, delay: u32, shift: i8, velocity: u8) -> Track {
    Track::new(name, Some(FLUTE)).line(delay, &air(shift).repeat(2), velocity)
}

fn bass() -> Track {
    let walk = [(38, 2), (45, 2), (41, 2), (43, 2)].repeat(4);
    Track::new("low", Some(BASS)).line(0, &walk, 90)
}

fn pad(name: &str, keys: &[u8], velocity: u8) -> Track {
    Track::new(name, Some(ORGAN)).repeat(0, BAR, BAR, keys, velocity)
}

fn beat() -> Track {
    (Track::new("kit", None).repeat(0, 2 * BEAT, 24, &[KICK], 100)).repeat(
        BEAT,
        2 * BEAT,
        24,
        &[SNARE],
        100,
    )
}

fn hi_hat() -> Track {
    Track::new("hat", None).repeat(0, BEAT / 2, 24, &[HI_HAT], 80)
}

#[test]
fn melody_bass_beat_and_harmony_are_kept_in_that_order_whatever_their_tracks() {
    let band = [
        hi_hat(),
        pad("pad", &[60, 64, 70], 70),
        beat(),
        bass(),
        tune("air", 0, 0, 85),
    ];
    assert_eq!(kept(&band, 1), [0, 0, 0, 0, 20]);
    assert_eq!(kept(&band, 2), [0, 0, 0, 16, 20]);
    // The hi-hat gets the strokes between the kick and the snare.
    assert_eq!(kept(&band, 3), [16, 0, 16, 16, 20]);
    assert_eq!(kept(&band, 6), [16, 12, 16, 16, 20]);
    assert_eq!(kept(&band, 7), [32, 12, 16, 16, 20]);
}

#[test]
fn the_melody_is_followed_from_track_to_track_and_under_a_higher_pad() {
    let held = [(62, 8), (60, 8)];
    let band = [
        pad("pad", &[88], 85),
        (Track::new("one", Some(FLUTE)).line(0, &air(0), 80)).line(2 * BAR, &held, 80),
        (Track::new("two", Some(FLUTE)).line(0, &held, 80)).line(2 * BAR, &air(-5), 80),
    ];
    let tune = fit(&band, 1);
    let keys: Vec<_> = notes(&tune).iter().map(|note| note.pitch as u8).collect();
    let melody = [air(0), air(-5)].concat();
    assert_eq!(keys, melody.iter().map(|note| note.0).collect::<Vec<_>>());

    let mut player = playing::<1>(tune.blob().unwrap().as_bytes());
    let samples = take(&mut player, 8.0);
    assert_eq!(heard(&samples, 1.2, 1.7, &[62, 79, 88]), [79]);
    assert_eq!(heard(&samples, 5.2, 5.7, &[62, 74, 88]), [74]);
}

#[test]
fn a_tracks_name_decides_between_two_like_lines() {
    let duet = |second| [tune("air", 0, 3, 80), tune(second, 0, 0, 80)];
    assert_eq!(kept(&duet("second"), 1), [20, 0]);
    assert_eq!(kept(&duet("Melody"), 1), [0, 20]);
}

#[test]
fn echoes_go_first_then_doublings_then_faint_notes_and_only_then_quiet_harmony() {
    let band = [
        tune("echo", 3 * BEAT / 4, 0, 90),
        tune("octave", 0, -12, 100),
        tune("unison", 2, 0, 95),
        tune("air", 0, 0, 110),
        pad("faint", &[66], 10),
        pad("quiet", &[70], 40),
    ];
    assert_eq!(kept(&band, 2), [0, 0, 0, 20, 0, 4]);
    assert_eq!(kept(&band, 3), [0, 0, 0, 20, 4, 4]);
    assert_eq!(kept(&band, 5), [0, 20, 20, 20, 4, 4]);
}

#[test]
fn of_a_bass_in_octaves_the_one_that_a_small_speaker_can_play_is_kept() {
    let sub = Track::new("sub", Some(BASS)).line(0, &[(21, 4), (24, 4)].repeat(4), 90);
    let low = Track::new("low", Some(BASS)).line(0, &[(33, 4), (36, 4)].repeat(4), 90);
    assert_eq!(kept(&[sub, low, tune("air", 0, 0, 90)], 2), [0, 8, 20]);
}

#[test]
fn the_open_hi_hat_stays_with_the_closed_one() {
    let closed = Track::new("hat", None).repeat(0, BEAT, 24, &[HI_HAT], 80);
    let band = [
        closed.repeat(BEAT / 2, BEAT, 24, &[46], 60),
        pad("pad", &[48, 64, 67, 70, 74, 77], 80),
    ];
    assert_eq!(kept(&band, 6), [32, 20]);
}

#[test]
fn a_canon_is_no_echo() {
    let band = [
        tune("first", 0, 0, 90),
        tune("second", 2 * BEAT, 0, 90),
        pad("quiet", &[70], 40),
    ];
    assert_eq!(kept(&band, 2)[..2], [20, 20]);
}

#[test]
fn a_thick_chord_keeps_each_of_its_pitch_classes() {
    let band = [pad("pad", &[48, 55, 60, 64, 67, 70, 72, 76], 80)];
    let fitted = notes(&fit(&band, 4));
    let first_chord = fitted.iter().filter(|note| note.beat == 0.0);
    let mut keys: Vec<_> = first_chord.map(|note| note.pitch as u8).collect();
    keys.sort_unstable();
    assert_eq!(keys, [48, 67, 70, 76]);
}

#[test]
fn a_line_that_would_be_full_of_holes_is_dropped_whole() {
    let figure = [(60, 1), (63, 1), (66, 1), (63, 1)].repeat(8);
    let band = [
        tune("air", 0, 0, 100),
        beat(),
        Track::new("figure", Some(ORGAN)).line(0, &figure, 60),
    ];
    assert_eq!(kept(&band, 2), [20, 16, 0]);
}

#[test]
fn under_the_pedal_old_notes_end_early_and_every_note_is_struck() {
    let mut piano = Track::new("piano", Some(PIANO)).controller(0, 64, 127);
    let arpeggio = [55, 58, 62, 64, 57, 60, 65].map(|key| (key, 1));
    piano = (piano.note(0, BEAT / 2, 36, 70)).line(BEAT / 2, &arpeggio, 50);
    piano = (piano.line(0, &[(79, 4), (77, 4)], 100)).controller(BAR, 64, 0);
    // On this preset, the top note has not yet faded when its key is let go.
    let mut options = Options::default();
    options.instruments = vec![InstrumentChoice::new(None, "piano")];
    let fitted = notes(&fit_with(&[piano], 3, options));
    assert_eq!(fitted.len(), 10);
    let beats_of = |key| fitted.iter().find(|note| note.pitch == key).unwrap().beats;
    assert_eq!([36.0, 77.0, 55.0].map(beats_of), [4.0, 2.0, 0.5]);
    assert!(beats_of(79.0) >= 2.0);
}

#[test]
fn a_drum_whose_key_is_held_long_takes_a_voice_only_while_it_sounds() {
    let band = [
        Track::new("kit", None).repeat(0, BEAT, BEAT, &[KICK], 100),
        Track::new("offbeat", Some(ORGAN)).repeat(BEAT / 2, BEAT, BEAT / 2, &[67], 80),
        tune("air", 0, 0, 100),
    ];
    assert_eq!(kept(&band, 2), [16, 16, 20]);
    assert_eq!(fit(&band, 2).blob().unwrap().voices(), 2);
}

#[test]
fn a_drum_whose_key_is_barely_touched_is_not_cut_short_by_the_player() {
    // The second chord starts 20 ms into the kick, whose note has ended by then.
    let chords = Track::new("keys", Some(ORGAN)).repeat(4, BEAT, BEAT, &[88, 93, 95], 30);
    let kick = Track::new("kit", None).note(BEAT, 1, KICK, 127);
    let kick_level = |voices| {
        let tune = fit(&[kick.clone(), chords.clone()], voices);
        let blob = tune.blob().unwrap().as_bytes();
        let samples = take(&mut playing::<2>(blob), 1.0);
        Spectrum::of(during(&samples, 0.54, 0.6)).band(30.0, 200.0)
            / Spectrum::of(during(&samples, 0.2, 0.26)).band(30.0, 8_000.0)
    };
    assert!(kick_level(2) > 1.0, "{}", kick_level(2));
    assert!(kick_level(0) < kick_level(2) / 4.0, "{}", kick_level(0));
}

#[test]
fn a_file_that_fits_is_left_alone_and_keeps_the_order_of_its_tracks() {
    let band = [beat(), pad("pad", &[60], 70), bass(), tune("air", 0, 0, 85)];
    let fitted = fit(&band, 4);
    assert_eq!(streams(&fitted), ["kit", "pad", "low", "air"]);
    assert_eq!(fitted.blob(), fit(&band, 0).blob());
    assert!(fitted.diagnostics().is_empty());
}

#[test]
fn of_more_than_eight_streams_the_important_ones_come_first() {
    let mut band = vec![tune("echo", BEAT, 0, 70), tune("octave", 0, -12, 80)];
    band.extend((60..66).map(|key| pad(&format!("pad{key}"), &[key], 50)));
    band.extend([beat(), bass(), tune("air", 0, 0, 100)]);
    let tune = fit(&band, 0);
    let streams = streams(&tune);
    assert_eq!(streams[..3], ["air", "low", "kit"]);
    assert_eq!(streams[9..], ["octave", "echo"]);
}

#[test]
fn voices_that_take_turns_are_merged_and_keep_their_pans_and_bends() {
    let band = [
        (Track::new("verse", Some(FLUTE)).line(0, &air(0), 90)).controller(0, 10, 0),
        bass(),
        (Track::new("chorus", Some(ORGAN)).line(2 * BAR, &air(2), 90))
            .controller(0, 10, 127)
            .bend(2 * BAR + BEAT / 2, 0.5),
    ];
    let (fitted, whole) = (fit(&band, 2), fit(&band, 0));
    let mut names: Vec<_> = (streams(&fitted).iter())
        .map(|name| name.split('+').count())
        .collect();
    names.sort_unstable();
    assert_eq!(names, [1, 2]);
    assert!(streams(&fitted).contains(&"low"));
    let sounds = |tune| {
        let mut notes = notes(tune);
        notes.sort_by(|one, other| {
            (one.beat, one.pitch)
                .partial_cmp(&(other.beat, other.pitch))
                .unwrap()
        });
        let sound = |note: ListedNote| (note.beats, note.pitch, note.stored.pan, note.ramps);
        notes.into_iter().map(sound).collect::<Vec<_>>()
    };
    assert_eq!(sounds(&fitted), sounds(&whole));
    assert!(sounds(&fitted).iter().any(|sound| !sound.3.is_empty()));
}

#[test]
fn a_velocity_for_each_note_costs_little_where_each_has_its_own_timing_too() {
    let size = |velocity: fn(u32) -> u8| {
        let strike = |track: Track, index: u32| {
            let start = 100 * index + index * index % 41;
            track.note(start, 20 + index, 60 + (index % 7) as u8, velocity(index))
        };
        let piano = (0..300).fold(Track::new("piano", Some(PIANO)), strike);
        fit(&[piano], 0).blob().unwrap().as_bytes().len()
    };
    let (even, played) = (size(|_| 80), size(|index| 40 + (index * 7 % 61) as u8));
    // An operation that sets the dynamic would take two bytes a note.
    assert!(played < even + 300, "{played} against {even}");
}

#[test]
fn the_order_in_which_a_file_lists_a_chord_does_not_change_the_blob() {
    let blob = |second: &[u8]| {
        let first = Track::new("keys", Some(ORGAN)).repeat(0, BAR, BEAT, &[60, 64, 67], 80);
        let tune = fit(&[first.repeat(2 * BEAT, BAR, BEAT, second, 80)], 0);
        tune.blob().unwrap().as_bytes().to_vec()
    };
    assert_eq!(blob(&[67, 60, 64]), blob(&[60, 64, 67]));
}

fn any_band() -> impl Strategy<Value = Vec<Track>> {
    let length = prop_oneof![1..8u32, 8..BEAT, BEAT..3 * BAR];
    let start = prop_oneof![(0..32u32).prop_map(|eighth| eighth * BEAT / 2), 0..4 * BAR];
    let key = prop_oneof![4 => 35..60u8, 1 => 0..128u8];
    let notes = prop::collection::vec((start, length, key, 1..128u8), 1..30);
    let track = (prop::option::weighted(0.8, 0..128u8), notes).prop_map(|(program, notes)| {
        let add =
            |track: Track, (start, length, key, velocity)| track.note(start, length, key, velocity);
        notes.into_iter().fold(Track::new("any", program), add)
    });
    prop::collection::vec(track, 1..13)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_file_fits_and_gains_no_note(band in any_band(), voices in 1..10u8) {
        let tune = fit(&band, voices);
        prop_assert!(tune.blob().unwrap().voices() <= voices.into());
        let (fitted, all) = (notes(&tune), notes(&fit(&band, 0)));
        prop_assert!(!fitted.is_empty());
        for note in fitted {
            let is_source = |source: &ListedNote| {
                (source.beat, source.pitch, source.volume) == (note.beat, note.pitch, note.volume)
                    && (note.is_drum || note.beats <= source.beats)
            };
            prop_assert!(all.iter().any(is_source));
        }
    }
}
