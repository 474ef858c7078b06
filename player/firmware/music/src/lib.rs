//! The corpus as blobs. The linker keeps only those that a firmware plays.
#![no_std]

macro_rules! blob {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/corpus/", $name, ".fife"))
    };
}

pub const THEME: &[u8] = blob!("skyward-run");
pub const CAVERN: &[u8] = blob!("cavern/deep-water");
pub const COIN: &[u8] = blob!("effects/coin");
pub const EXPLOSION: &[u8] = blob!("effects/explosion");

/// Every blob of the corpus. Together they use every kind of sound.
pub const ALL: &[&[u8]] = &[
    THEME,
    CAVERN,
    COIN,
    EXPLOSION,
    blob!("arrangements/first-snow"),
    blob!("arrangements/harbour-rag"),
    blob!("arrangements/night-patrol"),
    blob!("effects/hit"),
    blob!("effects/jump"),
    blob!("effects/laser"),
    blob!("effects/power-up"),
    blob!("frost-on-the-orchard"),
    blob!("lantern-road"),
    blob!("paper-boats"),
    blob!("seventeen-steps"),
    blob!("tinkers-hornpipe"),
];
