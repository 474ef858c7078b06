//! Reads ABC music notation.
#![no_std]
