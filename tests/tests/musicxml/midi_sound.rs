//! What a General MIDI synth plays from an exported file: drums, tuning, controllers and the loop.

use std::f64::consts::FRAC_PI_2;

use fife::export::{self, ListedNote, MidiLoss, write_midi_with_losses};
use fife::{Options, Source, Tune};
use fife_tests::listing;
use fife_tests::measure::assert_near;
use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

const DRUM_CHANNEL: u8 = 9;

/// An exported file, with the events of all its tracks merged and timed in seconds.
struct Exported {
    tune: Tune,
    bytes: Vec<u8>,
    losses: Vec<MidiLoss>,
    messages: Vec<(f64, u8, MidiMessage)>,
    markers: Vec<(f64, String)>,
}

#[derive(Clone, Copy, Debug)]
struct KeyDown {
    time: f64,
    channel: u8,
    key: u8,
    velocity: u8,
}

/// What a key sounds like at one moment, in the units of `fife notes`.
#[derive(Debug)]
struct Sound {
    program: u8,
    pitch: f64,
    volume: f64,
    pan: f64,
}

/// A quarter note of `music` lasts a second.
fn tune(music: &str) -> Tune {
    let text = format!("X:1\nM:4/4\nL:1/4\nQ:1/4=60\nK:C\n{music}\n");
    listing::tune(&text, &Options::default())
}

fn exported(music: &str) -> Exported {
    Exported::of(tune(music))
}

impl Exported {
    fn of(tune: Tune) -> Self {
        assert_eq!(tune.diagnostics(), []);
        let mut bytes = Vec::new();
        let losses =
            write_midi_with_losses(tune.blob().unwrap(), tune.source_map(), &mut bytes).unwrap();
        let file = Smf::parse(&bytes).unwrap();
        let Timing::Metrical(division) = file.header.timing else {
            panic!("the file counts in frames")
        };
        let timed = file.tracks.iter().flat_map(|track| {
            track.iter().scan(0, |now, event| {
                *now += event.delta.as_int();
                Some((*now, event.kind))
            })
        });
        let mut events: Vec<_> = timed.collect();
        events.sort_by_key(|&(at, _)| at);

        let (mut messages, mut markers) = (Vec::new(), Vec::new());
        let (mut tick, mut seconds, mut quarter_seconds) = (0, 0.0, 0.5);
        for (at, kind) in events {
            seconds += f64::from(at - tick) / f64::from(division.as_int()) * quarter_seconds;
            tick = at;
            match kind {
                TrackEventKind::Midi { channel, message } => {
                    messages.push((seconds, channel.as_int(), message));
                }
                TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => {
                    quarter_seconds = f64::from(microseconds.as_int()) / 1e6;
                }
                TrackEventKind::Meta(MetaMessage::Marker(name)) => {
                    markers.push((seconds, String::from_utf8_lossy(name).into_owned()));
                }
                _ => {}
            }
        }
        Self {
            tune,
            bytes,
            losses,
            messages,
            markers,
        }
    }

    /// Compiles the file, and exports the result.
    fn read_back(&self) -> Self {
        let source = Source::from_bytes(&self.bytes).unwrap();
        Self::of(fife::compile(&source, &Options::default()).tunes.remove(0))
    }

    fn keys(&self) -> Vec<KeyDown> {
        let key_down = |&(time, channel, message)| match message {
            MidiMessage::NoteOn { key, vel } => Some(KeyDown {
                time,
                channel,
                key: key.as_int(),
                velocity: vel.as_int(),
            }),
            _ => None,
        };
        self.messages.iter().filter_map(key_down).collect()
    }

    /// The sound of `note` at `time`.
    fn sound(&self, note: KeyDown, time: f64) -> Sound {
        self.sound_after(note, &[(0.0, time)])
    }

    /// The sound of `note` once the file has been played over these spans of time.
    fn sound_after(&self, note: KeyDown, spans: &[(f64, f64)]) -> Sound {
        let played = spans.iter().flat_map(|&(from, to)| {
            (self.messages.iter()).filter(move |&&(at, channel, _)| {
                channel == note.channel && (from - 1e-9..to + 1e-9).contains(&at)
            })
        });
        let mut controllers = [0.0; 128];
        controllers[7] = 100.0;
        controllers[10] = 64.0;
        controllers[11] = 127.0;
        let (mut program, mut bend, mut bend_range) = (0, 0.0, 2.0);
        for (_, _, message) in played {
            match *message {
                MidiMessage::ProgramChange { program: next } => program = next.as_int(),
                MidiMessage::PitchBend { bend: next } => bend = next.as_f64(),
                MidiMessage::Controller { controller, value } => {
                    let value = f64::from(value.as_int());
                    controllers[usize::from(controller.as_int())] = value;
                    if controller == 6 && controllers[100..=101] == [0.0, 0.0] {
                        bend_range = value;
                    }
                }
                _ => {}
            }
        }
        let angle = (controllers[10] - 1.0).max(0.0) / 126.0 * FRAC_PI_2;
        let (left, right) = (libm::cos(angle), libm::sin(angle));
        Sound {
            program,
            pitch: f64::from(note.key) + bend * bend_range,
            volume: f64::from(note.velocity) / 127.0 * controllers[7] / 100.0 * controllers[11]
                / 127.0,
            pan: (right - left) / left.max(right),
        }
    }
}

#[test]
fn each_drum_preset_is_its_general_midi_drum_even_in_a_bare_blob() {
    for (preset, key) in [
        ("kick", 36),
        ("snare", 38),
        ("clap", 39),
        ("tom", 45),
        ("hihat", 42),
        ("open-hihat", 46),
        ("crash", 49),
        ("ride", 51),
        ("shaker", 70),
        ("cowbell", 56),
        ("woodblock", 76),
    ] {
        let named = tune(&format!("%%fife instrument {preset}\nC g|"));
        let bare = Tune::from(named.blob().unwrap().clone());
        for tune in [named, bare] {
            let keys = Exported::of(tune).keys();
            let keys: Vec<_> = keys.iter().map(|note| (note.channel, note.key)).collect();
            assert_eq!(keys, [(DRUM_CHANNEL, key); 2], "{preset}");
        }
    }
}

#[test]
fn each_general_midi_sound_is_exported_as_itself_on_its_written_key() {
    for (index, sound) in fife::Bank::default().general_midi().enumerate() {
        let named = tune(&format!("%%fife instrument {}\nC|", sound.name));
        let bare = Tune::from(named.blob().unwrap().clone());
        // A bare blob is known only by its parameters, which two sounds may share.
        let is_told_apart =
            ["violin", "drawbar-organ", "gunshot", "low-conga"].contains(&&*sound.name);
        for tune in [named].into_iter().chain(is_told_apart.then_some(bare)) {
            let file = Exported::of(tune);
            let note = file.keys()[0];
            if let Some(drum) = index.checked_sub(128) {
                assert_eq!((note.channel, note.key), (DRUM_CHANNEL, 35 + drum as u8));
            } else {
                let program = file.sound(note, 0.0).program;
                assert_eq!((program, note.key), (index as u8, 60), "{}", sound.name);
            }
        }
    }
}

#[test]
fn an_instrument_derived_from_a_drum_is_that_drum_unless_it_names_a_program() {
    let played = |settings| {
        let file = exported(&format!(
            "%%fife define thud {settings}\n%%fife instrument thud\nC|"
        ));
        let note = file.keys()[0];
        (note.channel, note.key, file.sound(note, 0.0).program)
    };
    assert_eq!(played("from=snare decay=200ms"), (DRUM_CHANNEL, 38, 0));
    assert_eq!(played("from=tom pitch=A2 program=117"), (0, 45, 117));
}

#[test]
fn an_instruments_transpose_moves_its_notes() {
    for (transpose, pitch) in [("-12st", 48.0), ("7st", 67.0), ("-130cents", 58.7)] {
        let file = exported(&format!(
            "%%fife define low transpose={transpose}\n%%fife instrument low\nC|"
        ));
        assert_near(file.sound(file.keys()[0], 0.0).pitch, pitch, 0.005);
        assert_eq!(file.losses, []);
    }
}

#[test]
fn each_note_has_its_own_velocity() {
    let file = exported("!pp!C D !ff!E !accent!F & G2 G2|");
    let listed = export::notes(file.tune.blob().unwrap(), None);
    assert_eq!(file.keys().len(), listed.len());
    for (note, listed) in file.keys().into_iter().zip(listed) {
        assert_near(file.sound(note, note.time).volume, listed.volume, 1e-9);
    }
}

#[test]
fn the_pan_of_a_voice_and_of_its_instrument_give_the_same_balance() {
    for (voice, instrument, pan) in [(-1.0, 0.0, -1.0), (0.25, 0.25, 0.5), (0.75, 0.75, 1.0)] {
        let file = exported(&format!(
            "%%fife define x pan={instrument}\n%%fife instrument x\n%%fife pan {voice}\nC|"
        ));
        assert_near(file.sound(file.keys()[0], 0.0).pan, pan, 0.015);
    }
}

#[test]
fn the_loop_has_both_markers_and_sets_its_channels_up_again() {
    let file =
        exported("%%MIDI program 73\nC4|[I:fife loop] D4|\n%%MIDI program 40\n%%fife pan 1\nE4|]");
    let wanted = [(4.0, "loopStart".into()), (12.0, "loopEnd".into())];
    assert_eq!(file.markers, wanted);
    let again = file.sound_after(file.keys()[1], &[(0.0, 12.0), (4.0, 4.0)]);
    assert_eq!(again.program, 73);
    assert_near(again.pan, 0.0, 1e-9);

    let whole = exported("[I:fife loop] C4|]");
    let wanted = [(0.0, "loopStart".into()), (4.0, "loopEnd".into())];
    assert_eq!(whole.markers, wanted);
    assert_eq!(exported("C4|]").markers, []);
}

#[test]
fn what_midi_cannot_hold_is_reported() {
    let drums = |second| {
        format!(
            "V:1\n%%fife instrument kick\n%%fife pan -1\nC z|\n\
             V:2\n%%fife instrument snare\n%%fife pan 1\n{second}|"
        )
    };
    for (music, losses) in [
        ("[Q:1/4=3] C|", &[MidiLoss::SlowTempo][..]),
        ("[Q:1/4=4] C|", &[]),
        (&drums("C z"), &[MidiLoss::DrumPans(1)]),
        (&drums("z C"), &[]),
        (
            "V:1\n%%MIDI channel 10\nC,,|\nV:2\n%%MIDI channel 10\n%%MIDI pitchbend 96 0\nD,,|",
            &[MidiLoss::DrumBends(1)],
        ),
        (
            "%%MIDI channel 10\n[C,,D,,]-[I:MIDI control 11 60][C,,D,,]|",
            &[MidiLoss::DrumRamps(2)],
        ),
        (
            "%%fife define x transpose=48st\n%%fife instrument x\nC c''|",
            &[MidiLoss::PitchOutOfRange(1)],
        ),
    ] {
        assert_eq!(exported(music).losses, losses, "{music}");
    }
}

/// A swell, a fade, a slide of two octaves, and steps of pitch, volume and pan inside a tie.
const RAMPS: &str = "%%fife instrument flute\n\
    !p!!<(!C4|!<)!!f!!>(!D4|!>)!!pp!!-(!E2 [Q:1/4=90]!-)!e'2|[I:fife loop]!f!\
    G-[I:MIDI pitchbend 96 0]G-[I:MIDI control 11 60]G-[I:MIDI control 10 0]G|]";

fn notes_of(tune: &Tune) -> Vec<ListedNote> {
    export::notes(tune.blob().unwrap(), None)
}

/// The pitch, volume and pan of `note`, so many seconds after its start.
fn listed_at(note: &ListedNote, after: f64) -> [f64; 3] {
    let next = note.ramps.partition_point(|point| point.after <= after);
    let Some(from) = note.ramps[..next].last() else {
        let pan = f64::from(note.stored.pan.sixteenths()) / 16.0;
        return [note.pitch, note.volume, pan];
    };
    let to = note.ramps.get(next).unwrap_or(from);
    let progress = (after - from.after) / (to.after - from.after).max(f64::EPSILON);
    [
        (from.pitch, to.pitch),
        (from.volume, to.volume),
        (from.pan, to.pan),
    ]
    .map(|(from, to)| from + (to - from) * progress)
}

/// Times through `note`, in seconds from its start. None is near a quarter of its length.
fn moments(note: &ListedNote) -> impl Iterator<Item = f64> {
    (0..40).map(|step| note.seconds * (f64::from(step) + 0.5) / 40.0)
}

#[test]
fn controllers_and_bends_follow_the_ramps() {
    let file = exported(RAMPS);
    let listed = notes_of(&file.tune);
    assert_eq!(file.losses, []);
    assert_eq!(
        listed.iter().filter(|note| !note.ramps.is_empty()).count(),
        4
    );
    assert_eq!(file.keys().len(), listed.len());
    for (key, note) in file.keys().into_iter().zip(&listed) {
        for after in moments(note) {
            let [pitch, volume, pan] = listed_at(note, after);
            let sound = file.sound(key, note.time + after);
            assert_near(sound.pitch, pitch, 0.04);
            assert_near(sound.volume, volume, 0.01);
            assert_near(sound.pan, pan, 0.02);
        }
    }
}

#[test]
fn a_file_that_is_read_back_has_the_same_notes_ramps_and_loop() {
    let file = exported(RAMPS);
    let again = file.read_back();
    let (before, after) = (notes_of(&file.tune), notes_of(&again.tune));
    assert_eq!(after.len(), before.len());
    for (before, after) in before.iter().zip(&after) {
        assert_near(after.time, before.time, 0.002);
        assert_near(after.seconds, before.seconds, 0.004);
        for time in moments(before) {
            let values = listed_at(after, time)
                .into_iter()
                .zip(listed_at(before, time));
            for ((value, wanted), tolerance) in values.zip([0.1, 0.03, 0.04]) {
                assert_near(value, wanted, tolerance);
            }
        }
    }
    assert_eq!(again.markers.len(), 2);
    for (after, before) in again.markers.iter().zip(&file.markers) {
        assert_eq!(after.1, before.1);
        assert_near(after.0, before.0, 0.002);
    }
}

#[test]
fn a_slide_is_struck_on_the_key_that_it_starts_at() {
    let slide = exported("%%fife instrument flute\n!-(!C2 !-)!c2|");
    // Read from MIDI, the slide is a pitch wheel that moves under the note.
    assert_eq!(
        [slide.keys()[0].key, slide.read_back().keys()[0].key],
        [60; 2]
    );
}

#[test]
fn a_chord_swells_on_one_channel_and_a_steady_note_is_left_alone() {
    let file = exported("[CE]2-[I:MIDI control 11 60][CE]2|\nV:2\nG4|");
    let [low, high, steady] = file.keys()[..] else {
        panic!("{:?}", file.keys())
    };
    assert_eq!(low.channel, high.channel);
    let fall = |note| file.sound(note, 3.0).volume / file.sound(note, 1.0).volume;
    assert_near(fall(low), 60.0 / 127.0, 0.01);
    assert_near(fall(steady), 1.0, 1e-9);
}

#[test]
fn the_next_note_does_not_raise_or_bend_a_release() {
    for music in ["!ff!!>(!C2 !>)!!pp!D2|", "!-(!C2 !-)!G2|"] {
        let file = exported(&format!("%%fife instrument flute\n{music}"));
        let [held, released] = [1.999, 2.2].map(|time| file.sound(file.keys()[0], time));
        assert_near(released.volume, held.volume, 0.01);
        assert_near(released.pitch, held.pitch, 0.05);
    }
}

#[test]
fn drums_keep_a_common_bend_and_a_lone_drum_keeps_its_fade() {
    let file = exported(
        "%%MIDI channel 10\n%%MIDI pitchbend 96 0\n[C,,D,,] ^C,-[I:MIDI control 11 60]^C,|",
    );
    assert_eq!(file.losses, []);
    let keys = file.keys();
    for (&note, pitch) in keys.iter().zip([37.0, 39.0, 50.0]) {
        assert_near(file.sound(note, note.time).pitch, pitch, 0.01);
    }
    let fall = file.sound(keys[2], 2.5).volume / file.sound(keys[2], 1.5).volume;
    assert_near(fall, 60.0 / 127.0, 0.01);
}
