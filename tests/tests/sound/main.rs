//! Measures what the player sounds like: pitch, onset, spectrum and level.

mod bends;
mod controllers;
mod cost;
mod envelope;
mod filter;
mod fitting;
mod fitting_midi;
mod fm;
mod general_midi;
mod general_midi_names;
mod level;
mod measured;
mod modulation;
mod performed;
mod pool;
mod presets;
mod ramps;
mod samples;
mod stereo;
mod swells;
mod table_sounds;
mod tempo_words;
mod timing;
mod transport;
mod waves;
mod wavetable_voice;
