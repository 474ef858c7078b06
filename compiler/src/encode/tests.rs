//! Any performance must come out of the player's sequencer as it went in.

use fife_abc::{Fraction, Span};
use fife_player::{Articulation, Entry, MusicTrack, Pitch};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::arrange::{ArrangeOptions, arrange};
use crate::instrument::SampleCache;
use crate::perform::*;
use crate::source::Source;

/// The wait before a note, its length, fine pitch, dynamic, accent, sound and articulation.
type NoteSpec = (Quarters, Quarters, u16, u8, i8, usize, Articulation);

fn note_specs() -> impl Strategy<Value = NoteSpec> {
    use Articulation::*;
    let denominator = || prop::sample::select(vec![1, 2, 2, 2, 4, 4, 3, 7, 11, 13, 48]);
    let beats = |min| (min..4i64, denominator()).prop_map(|(n, d)| Fraction::new(n, d));
    let pitch = prop_oneof![8 => (55..75u16).prop_map(|key| key << 8), 1 => 0..110u16 << 8];
    let dynamic = prop_oneof![9 => Just(90), 1 => 20..100u8];
    let articulation = prop::sample::select(vec![Regular, Regular, Regular, Staccato, SlurEnd]);
    (
        beats(0),
        beats(1),
        pitch,
        dynamic,
        prop_oneof![4 => Just(0), 1 => -20..20i8],
        0..2usize,
        articulation,
    )
}

/// A few motifs, each played several times over at several pitches, so that calls nest.
fn voice() -> impl Strategy<Value = PlayedVoice> {
    let motifs = prop::collection::vec(prop::collection::vec(note_specs(), 1..9), 3);
    let form = prop::collection::vec((0..3usize, 0..3u16, 1..5usize), 1..12);
    (motifs, form, 1..4usize).prop_map(|(motifs, form, verses)| {
        let (mut notes, mut start) = (Vec::new(), Fraction::ZERO);
        for &(motif, shift, times) in form.repeat(verses).iter() {
            for (wait, length, fine, dynamic, accent, sound, articulation) in
                motifs[motif].repeat(times)
            {
                start += wait;
                notes.push(PlayedNote {
                    start,
                    length,
                    pitch: Pitch::from_fine(fine + shift * 5 * 256),
                    loudness: Loudness { dynamic, accent },
                    articulation,
                    instrument: InstrumentRefId(sound),
                    pan: Pan::from_sixteenths(accent.into()),
                    automation: None,
                    origin: Origin {
                        span: Span::new(0, 0),
                        spelling: None,
                    },
                });
            }
        }
        PlayedVoice {
            id: "1".into(),
            name: None,
            role: Role::Written,
            automation: Default::default(),
            notes,
        }
    })
}

fn performance(voices: Vec<PlayedVoice>, change_at: i64, timing: Timing) -> Performance {
    let ends = voices
        .iter()
        .flat_map(|voice| &voice.notes)
        .map(|note| note.start + note.length);
    let length = ends.max().unwrap();
    let tempo = |at, quarters_per_minute| TempoChange {
        at,
        quarters_per_minute,
    };
    let change = tempo(length * Fraction::new(change_at, 8), Fraction::new(133, 2));
    Performance {
        timing,
        title: "Random".into(),
        span: Span::new(0, 0),
        voices,
        tempos: vec![tempo(Fraction::ZERO, 120.into()), change],
        bars: vec![PlayedBar {
            at: Fraction::ZERO,
            meter: None,
            elapsed: Fraction::ZERO,
            number: 1,
            pass: 1,
        }],
        markers: vec![(change.at, Marker::Cue("turn".into()))],
        loop_range: Some(change.at..length),
        length,
        definitions: Vec::new(),
        instruments: vec![InstrumentRef::Program(80), InstrumentRef::Program(81)],
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_performance_survives_encoding(voices in prop::collection::vec(voice(), 1..4), change_at in 1..8i64, timing in prop::sample::select(vec![Timing::Written, Timing::Recorded])) {
        let samples = SampleCache::new(&Source::new(""), &[]);
        let arrangement = arrange(performance(voices, change_at, timing), &ArrangeOptions::default(), &samples, &mut Vec::new()).unwrap();
        let blob = super::encode(&arrangement).unwrap();
        let track = MusicTrack::from_bytes(&blob).unwrap();
        let quarter = f64::from(track.ticks_per_quarter());
        // Times are exact, unless the track has the most ticks per quarter that are allowed.
        let tolerance = if quarter == 60_480.0 { 0.5001 } else { 1e-6 };
        let near = |ticks: u32, time: Quarters| (f64::from(ticks) - time.to_f64() * quarter).abs() < tolerance;
        let played = &arrangement.performance;
        let mut expected: Vec<_> = played.voices.iter().map(|voice| voice.notes.iter()).collect();
        let mut tempos = played.tempos.iter();
        for (start, entry) in track.score() {
            match entry {
                Entry::Note(note) => {
                    let stream = usize::from(note.stream);
                    let wanted = expected[stream].next().unwrap();
                    prop_assert!(near(start.0, wanted.start));
                    prop_assert!(near(start.0 + note.length.0, wanted.start + wanted.length));
                    prop_assert_eq!((note.pitch, note.articulation), (wanted.pitch, wanted.articulation));
                    prop_assert_eq!(note.volume, wanted.loudness.dynamic.saturating_add_signed(wanted.loudness.accent));
                    prop_assert_eq!(usize::from(note.instrument), arrangement.assignments[wanted.instrument.0].instrument.0);
                    prop_assert_eq!(note.pan, wanted.pan);
                }
                Entry::Tempo(tempo) => {
                    let wanted = tempos.next().unwrap();
                    prop_assert!(near(start.0, wanted.at));
                    let tempo = Fraction::new(tempo.numerator().into(), tempo.denominator().into());
                    prop_assert_eq!(tempo, wanted.quarters_per_minute);
                }
                _ => {}
            }
        }
        prop_assert!(expected.iter().all(|notes| notes.len() == 0) && tempos.len() == 0);
    }
}
