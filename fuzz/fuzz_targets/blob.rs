//! Any bytes that are accepted, once their CRC is put right, play and can be exported.

#![no_main]

use fife::Blob;
use fife_fuzz::commands::{exercise, with_crc};
use fife_player::MusicTrack;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The bytes that the CRC replaces choose the rate.
    let Some((body, &choice)) = bytes.split_last_chunk::<2>() else {
        return;
    };
    let blob = with_crc(body);
    let Ok(track) = MusicTrack::from_bytes(&blob) else {
        return;
    };
    exercise(track, u16::from_le_bytes(choice));

    // Longer ones would only slow the search.
    if track.score().nth(3_000).is_none()
        && let Ok(blob) = Blob::from_bytes(blob.clone())
    {
        fife_fuzz::export(&blob, None);
    }
});
