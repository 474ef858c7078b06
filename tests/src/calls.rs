//! Seeded sequences of a game's calls, as values that can be printed, shortened and replayed.
//!
//! Unlike those of [`commands`](crate::commands), the arguments are ones that a game would use. At
//! [`RATE`], with tracks at 240 or 480 bpm, they make every tick fall on a whole sample.

use std::time::Duration;

use fife_player::{Looping, When};

/// The sample rate that the sequences are made for.
pub const RATE: u32 = 4_096;
/// The names that a jump may ask for. No track should have the last.
pub const MARKERS: [&str; 5] = ["A", "B", "mid", "last", "unknown"];

/// A length of time in 1/64 second, which at [`RATE`] is one step of a fade.
#[derive(Clone, Copy, Debug)]
pub struct Steps(pub u32);

impl Steps {
    /// The exact time.
    pub fn exact(self) -> Duration {
        Duration::from_micros(u64::from(self.0) * 15_625)
    }

    /// The time rounded up to a millisecond, which is the precision of a fade.
    pub fn fade(self) -> Duration {
        Duration::from_millis((u64::from(self.0) * 1_000).div_ceil(64))
    }
}

/// A call of the player's method of the same name.
///
/// Tracks are indices, and sounds count back from the newest handle. Places are in 1/4,096 quarter
/// note, volumes and speeds in percent, and intervals in semitones.
#[derive(Clone, Copy, Debug)]
pub enum Call {
    Render(usize),
    Play(usize),
    Stop,
    Pause,
    Resume,
    SetLooping(Looping),
    FadeOut(Steps),
    SetVolume(u8),
    SetMusicVolume(u8),
    FadeMusic(u8, Steps),
    SetLayerVolume(usize, u8),
    FadeLayer(usize, u8, Steps),
    SetLayerMuted(usize, bool),
    SetSpeed(u16),
    SetBpm(u16),
    SetTranspose(i8),
    Seek(u32),
    SeekTime(Steps),
    Queue(usize, When),
    CrossFade(usize, When, Steps),
    Jump(&'static str, When),
    SetLoop(u32, u32, Looping),
    PlayEffect { priority: u8 },
    NoteOn { midi: u8 },
    Release(usize),
    Cut(usize),
    CutAll,
    SetSoundVolume(usize, u8),
    SetSoundPitch(usize, i8),
    SetSoundPan(usize, i8),
    ReserveVoices(usize),
    SetEcho { samples: usize },
    TakeEcho,
}

/// The ranges that arguments are drawn from.
#[derive(Clone, Copy)]
pub struct Limits {
    pub tracks: usize,
    pub layers: usize,
    /// The farthest place, in quarter notes.
    pub quarters: u32,
}

/// The sequence that `seed` stands for. It starts a track, and has up to 40 more calls.
pub fn random_calls(seed: u64, limits: Limits) -> Vec<Call> {
    let mut random = Random(seed);
    let mut calls = vec![Call::Play(random.index(limits.tracks))];
    for _ in 0..8 + random.below(33) {
        calls.push(match random.below(10) {
            0..=2 => random.render(),
            3..=7 => random.transport_call(limits),
            8 => random.setting(limits),
            _ => random.sound_call(),
        });
    }
    calls
}

/// Removes calls one at a time, for as long as the sequence still fails.
pub fn shrink(mut calls: Vec<Call>, fails: impl Fn(&[Call]) -> bool) -> Vec<Call> {
    let without = |calls: &[Call], index: usize| [&calls[..index], &calls[index + 1..]].concat();
    while let Some(shorter) = (0..calls.len())
        .map(|index| without(&calls, index))
        .find(|shorter| fails(shorter))
    {
        calls = shorter;
    }
    calls
}

/// The SplitMix64 generator. It is written out so that a seed keeps its meaning for good.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % u64::from(limit)) as u32
    }

    fn index(&mut self, length: usize) -> usize {
        self.below(length as u32) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    /// Half of the renders end on a tick, where most faults are.
    fn render(&mut self) -> Call {
        let unit = self.pick(&[4, 64, 128, 256]);
        let most = if unit == 4 { 100 } else { 5 };
        Call::Render(unit * (1 + self.index(most)))
    }

    fn place(&mut self, limits: Limits) -> u32 {
        let unit = self.pick(&[16, 2_048, 4_096, 4_096]);
        unit * self.below(limits.quarters * 4_096 / unit + 1)
    }

    fn fade(&mut self) -> Steps {
        Steps(self.pick(&[0, 1, 3, 7, 12, 25, 60]))
    }

    fn volume(&mut self) -> u8 {
        self.pick(&[0, 30, 70, 100, 100])
    }

    fn transport_call(&mut self, limits: Limits) -> Call {
        use Looping::{Endless, Once, Times};
        let track = self.index(limits.tracks);
        let when = self.pick(&[When::Now, When::Now, When::Beat, When::Bar, When::End]);
        let looping = self.pick(&[Once, Times(2), Times(3), Endless, Endless]);
        match self.below(26) {
            0 => Call::Play(track),
            1 => Call::Stop,
            2 | 3 => Call::Pause,
            4..=6 => Call::Resume,
            7 | 8 => Call::SetLooping(looping),
            9 | 10 => Call::FadeOut(self.fade()),
            11 | 12 => Call::Seek(self.place(limits)),
            13 => Call::SeekTime(Steps(self.below(limits.quarters * 8))),
            14 | 15 => Call::Queue(track, when),
            16..=18 => Call::CrossFade(track, when, self.fade()),
            19..=21 => Call::Jump(self.pick(&MARKERS), when),
            _ => {
                let start = self.place(limits) >> self.below(3);
                let length = self.pick(&[0, 2_048, 4_096, 4_096, 6_000, 8_192, 20_480]);
                Call::SetLoop(start, start + length, looping)
            }
        }
    }

    fn setting(&mut self, limits: Limits) -> Call {
        let layer = self.index(limits.layers);
        match self.below(11) {
            0 => Call::SetVolume(self.volume()),
            1 => Call::SetMusicVolume(self.volume()),
            2 => Call::FadeMusic(self.volume(), self.fade()),
            3 => Call::SetLayerVolume(layer, self.volume()),
            4 => Call::FadeLayer(layer, self.volume(), self.fade()),
            5 => Call::SetLayerMuted(layer, self.below(2) == 0),
            6 | 7 => Call::SetSpeed(self.pick(&[50, 100, 200])),
            8 | 9 => Call::SetBpm(self.pick(&[240, 480])),
            _ => Call::SetTranspose(self.pick(&[-5, 0, 3])),
        }
    }

    fn sound_call(&mut self) -> Call {
        let sound = self.index(3);
        match self.below(15) {
            0..=4 => Call::PlayEffect {
                priority: self.pick(&[0, 1, 2]),
            },
            5 => Call::NoteOn {
                midi: self.pick(&[24, 28, 31]),
            },
            6 => Call::Release(sound),
            7 => Call::Cut(sound),
            8 => Call::CutAll,
            9 => Call::SetSoundVolume(sound, self.volume()),
            10 => Call::SetSoundPitch(sound, self.pick(&[-2, 2])),
            11 => Call::SetSoundPan(sound, self.pick(&[-100, 40])),
            12 => Call::ReserveVoices(self.pick(&[0, 8])),
            13 => Call::SetEcho {
                samples: self.pick(&[90, 200]),
            },
            _ => Call::TakeEcho,
        }
    }
}
