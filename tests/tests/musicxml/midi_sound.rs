//! What a General MIDI synth plays from an exported file: drums, tuning, controllers and the loop.

use std::f64::consts::FRAC_PI_2;

use fife::export::{self, MidiLoss, write_midi_with_losses};
use fife::{Options, Tune};
use fife_tests::listing;
use fife_tests::measure::assert_near;
use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

const DRUM_CHANNEL: u8 = 9;

/// An exported file, with the events of all its tracks merged and timed in seconds.
struct Exported {
    tune: Tune,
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
            losses,
            messages,
            markers,
        }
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
            "%%fife define x transpose=48st\n%%fife instrument x\nC c''|",
            &[MidiLoss::PitchOutOfRange(1)],
        ),
    ] {
        assert_eq!(exported(music).losses, losses, "{music}");
    }
}
