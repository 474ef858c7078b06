//! The oscillators, which turn a pitch and an amplitude into a wave for one block.
//!
//! There are two kinds. An *edge* oscillator (`edge.rs`: pulse, triangle, saw and noise) writes only
//! its steps and corners to a delta buffer. A *PCM* oscillator (`pcm.rs`: sine, FM, sample and
//! supplied) computes every sample and adds it to the [`PcmAccumulator`]. Read `set.rs` first: it
//! holds the oscillators of one voice, and is all that the voice calls.
//!
//! An oscillator must give the same samples however a block is split, and must not panic for any
//! parameter. An edge oscillator must also report exactly the slope that it has left on the bus.
//!
//! # Adding an oscillator
//!
//! A PCM oscillator is the simpler kind, and `sine.rs` is the smallest example.
//!
//! 1. In `format/instrument.rs`, give it the next code in `PcmWave`. Append any parameters to `Param`.
//! 2. Give it a cargo feature in `player/Cargo.toml` and a bit in `format/features.rs`, so that an
//!    older or smaller player refuses its blobs. In `config.rs`, add the feature's constant, and
//!    include that in `PCM_OSCILLATORS`.
//! 3. Write its state and its loop in a new file here. The loop passes each value, in Q13, to
//!    `GainRamp::add`.
//! 4. In `pcm.rs`, add a variant to `Kind`, and handle it in `start`, `tune` and `render`.
//! 5. In the compiler's `instrument/wave.rs`, give it a name, its code and its feature. To offer it
//!    for live notes, add it to `Waveform` in `player/instrument.rs`.
//! 6. Describe it in `docs/format.md`, `docs/instruments.md` and `docs/synth.md`, test its pitch and
//!    spectrum, and run `bench/run --check`.
//!
//! For an edge oscillator, extend `EdgeWave` and its `from_code` in step 1. The two enums share one
//! range of codes, and `Param::Mix` can name only codes below 15. In place of steps 3 and 4, handle
//! the wave in `start`, `set_amplitude` and `render` in `edge.rs`.

mod accumulator;
mod edge;
mod fm;
mod gain;
mod pcm;
mod sampler;
mod set;
mod sine;
mod source;

pub use accumulator::PcmAccumulator;
pub use fm::SineFm;
pub use set::OscillatorSet;
pub use source::SampleSource;
