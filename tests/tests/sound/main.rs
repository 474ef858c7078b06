//! Measures what the player sounds like: pitch, onset, spectrum and level.

mod envelope;
mod level;
mod measure;
mod pool;
mod refusals;
mod studio;
mod timing;
mod transport;
mod waves;
