//! Plays fife blobs.
#![no_std]
