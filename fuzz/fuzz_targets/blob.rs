//! Any blob that the player accepts can be played and exported. The CRC is corrected first, or
//! nearly every mutation would be refused.

#![no_main]

use fife::Blob;
use fife_fuzz::commands::{exercise, with_crc};
use fife_player::MusicTrack;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The last two bytes give way to the correct CRC, so they are free to choose the sample rate.
    let Some((body, &seed)) = bytes.split_last_chunk::<2>() else {
        return;
    };
    let blob = with_crc(body);
    let Ok(track) = MusicTrack::from_bytes(&blob) else {
        return;
    };
    exercise(track, u16::from_le_bytes(seed));

    // Exporting a long track would only slow the fuzzer down.
    if track.score().nth(3_000).is_none()
        && let Ok(blob) = Blob::from_bytes(blob.clone())
    {
        fife_fuzz::export(&blob, None);
    }
});
