//! Measures what the player sounds like: pitch, onset, spectrum and level.

mod envelope;
mod filter;
mod fitting;
mod fm;
mod level;
mod modulation;
mod pool;
mod presets;
mod samples;
mod stereo;
mod tempo_words;
mod timing;
mod transport;
mod waves;
