//! The plugin in an app with no window and no sound device. Its samples are compared with those of a
//! player that is driven directly.

mod assets;
mod effects;
mod game;
mod music;
mod reload;
