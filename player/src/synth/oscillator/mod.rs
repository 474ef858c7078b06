//! The oscillators, which turn a pitch and an amplitude into a wave for one block.
//!
//! There are two kinds. An *edge* oscillator (`edge.rs`: pulse, triangle, saw and noise) writes only
//! its steps and corners to a delta buffer. A *PCM* oscillator (`pcm.rs`: sine, FM, sample and
//! supplied) computes every sample and adds it to the [`PcmAccumulator`]. Read `set.rs` first: it
//! holds the oscillators of one voice, and is all that the voice calls. A voice that plays a
//! `wavetable/` has that in place of a set.
//!
//! An oscillator must give the same samples however a block is split, and must not panic for any
//! parameter. An edge oscillator must also report exactly the slope that it has left on the bus.
//!
//! # Adding an oscillator
//!
//! A PCM oscillator is the simpler kind, and `Phasor::render_sine` in `sine.rs` is the smallest
//! example. Paths are from the repository's root, and a bare file name is in this folder.
//!
//! 1. In `player/src/format/instrument.rs`, add it to `PcmWave` before `Supplied`, with an explicit
//!    code that neither `PcmWave` nor `EdgeWave` uses. Append any parameters to `Param`.
//! 2. Add a cargo feature to `player/Cargo.toml` and `player/c/Cargo.toml`, and to `default` in
//!    both. Without that, the compiler refuses its own blob.
//! 3. Give the feature a bit in `player/src/format/features.rs`, so that an older or smaller player
//!    refuses its blobs. In `player/src/config.rs`, add its constant, and include that in
//!    `PCM_OSCILLATORS`.
//! 4. Write its state and its loop in a new file here, with a `mod` line below. The loop passes each
//!    value, in Q13, to `GainRamp::add`.
//! 5. In `pcm.rs`, add a variant to `Kind`, and handle it in `start`, `tune` and `render`.
//! 6. In `compiler/src/instrument/wave.rs`, add it to `Wave` among the PCM waves, and to `WAVES`,
//!    `is_pcm`, `code`, `feature` and `rms`.
//! 7. To offer it for live notes, add it to `Waveform` in `player/src/player/instrument.rs`, to
//!    `FifeWaveform` and its conversion in `player/c/src/sounds.rs`, and so to `fife.h`.
//! 8. Test its pitch and spectrum in `tests/tests/sound/`, and add a golden blob, as
//!    `tests/golden/README.md` describes.
//! 9. Add a workload to `BY_FEATURE` in `bench/workloads.py`, and run `bench/run --check`. Describe
//!    the wave in `format.md`, `instruments.md`, `synth.md` and `performance.md` in `docs/`.
//!
//! An edge oscillator differs in these steps:
//!
//! - In step 1, extend `EdgeWave` and its `from_code`. `Param::Mix` can name only codes below 15.
//! - In step 3, leave its feature out of `PCM_OSCILLATORS`.
//! - In place of steps 4 and 5, handle it in `start`, `set_amplitude` and `render` in `edge.rs`.
//! - In step 6, list it after the PCM waves, and add a noise to `is_noise`. A wave of the core player
//!   is also a choice of `core-wave` in `compiler/src/instrument/parameter.rs`, in the order of `WAVES`.

mod accumulator;
mod edge;
mod fm;
mod gain;
mod pcm;
mod sampler;
mod set;
mod sine;
mod source;
mod wavetable;

pub use accumulator::PcmAccumulator;
pub use fm::SineFm;
pub use set::OscillatorSet;
pub use source::SampleSource;
pub use wavetable::{FarSide, WavetableOscillator};
