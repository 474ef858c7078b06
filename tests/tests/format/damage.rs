//! Blobs that were hurt on the way, and blobs that were made to do harm.

use fife::Blob;
use fife_player::{MusicTrack, Player, TrackError};
use fife_tests::commands::{exercise, with_crc};
use fife_tests::sandbox::Sandbox;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::golden_blobs;

#[test]
fn a_blob_cut_anywhere_is_called_cut_short() {
    for (_, blob) in golden_blobs(1) {
        for length in 4..blob.len() {
            assert_eq!(
                MusicTrack::from_bytes(&blob[..length]),
                Err(TrackError::Truncated),
                "{length}"
            );
        }
    }
}

#[test]
fn every_flipped_bit_is_refused() {
    for (_, mut blob) in golden_blobs(1) {
        for (at, bit) in (0..blob.len()).flat_map(|at| (0..8).map(move |bit| (at, 1 << bit))) {
            blob[at] ^= bit;
            let reasons: &[_] = match at {
                0..4 => &[TrackError::NotABlob],
                4 => &[TrackError::UnknownVersion],
                // A length that has grown looks the same as a missing end.
                _ => &[TrackError::Damaged, TrackError::Truncated],
            };
            assert!(
                reasons.contains(&MusicTrack::from_bytes(&blob).unwrap_err()),
                "{at} {bit}"
            );
            blob[at] ^= bit;
        }
    }
}

#[test]
fn the_command_gives_the_reason() {
    let blob = golden_blobs(1).remove(0).1;
    let changed = |at: usize| [&blob[..at], &[blob[at] + 1], &blob[at + 1..]].concat();
    for (bytes, reason) in [
        (blob[..99].to_vec(), "cut short"),
        (changed(10), "damaged"),
        (changed(4), "newer format"),
    ] {
        Sandbox::with("a.fife", bytes)
            .fife("info a.fife", 1)
            .says(reason);
    }
}

/// One stream that says `op` 255⁴ times at one moment.
fn bomb(op: &[u8]) -> Vec<u8> {
    let mut stream = [&[59, 2, 3, 1, 8, 0], op].concat();
    for length in [op.len() as u8, 5, 5, 5] {
        stream.extend([0xF6, length, 0, 0, 255]);
    }
    let header = b"FIFE\x01\x00\x00\x01\x78\x01\x04\x01\x00\x04\x00\x02\x01\x00";
    with_crc(
        &[
            &header[..],
            &[stream.len() as u8 + 1, stream.len() as u8],
            &stream,
        ]
        .concat(),
    )
}

#[test]
fn billions_of_operations_hang_neither_the_player_nor_the_command() {
    let (notes, dynamics) = (bomb(&[1]), bomb(&[0xF2, 9]));
    for blob in [&notes, &dynamics] {
        let mut player: Player = Player::new(8_000);
        player.play(MusicTrack::from_bytes(blob).unwrap());
        player.render(&mut [0; 8_000]);
        assert!(player.is_playing());
    }
    assert_eq!(
        Blob::from_bytes(dynamics).unwrap().track().score().count(),
        2
    );
    Sandbox::with("a.fife", notes)
        .fife("notes a.fife", 1)
        .says("limit of 4000000 notes");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), cases: 3_000, ..ProptestConfig::default() })]

    /// Overflow checks are on in tests, so arithmetic that could go wrong would panic here.
    #[test]
    fn whatever_is_accepted_plays_and_stops_in_silence(
        which in any::<prop::sample::Index>(),
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..12),
        rate in any::<u16>(),
    ) {
        let mut blob = which.get(&golden_blobs(1)).1.clone();
        blob.truncate(blob.len() - 2);
        for (at, byte) in changes {
            *at.get_mut(&mut blob[5..]) = byte;
        }
        if let Ok(track) = MusicTrack::from_bytes(&with_crc(&blob)) {
            exercise(track, rate);
        }
    }
}
