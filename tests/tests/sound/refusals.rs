use fife_player::format::crc16;
use fife_player::{MusicTrack, Player, TrackError};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use fife_tests::studio::*;

#[test]
fn a_blob_cut_anywhere_is_refused_as_cut_short() {
    let blob = blob(BAND);
    for length in 4..blob.len() {
        assert_eq!(
            MusicTrack::from_bytes(&blob[..length]),
            Err(TrackError::Truncated)
        );
    }
}

#[test]
fn any_flipped_bit_is_refused() {
    let blob = blob(BAND);
    for bit in 0..8 * blob.len() {
        let mut flipped = blob.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(MusicTrack::from_bytes(&flipped).is_err(), "bit {bit}");
    }
}

#[test]
fn a_newer_format_is_named_as_the_reason() {
    let mut blob = blob("A");
    blob[4] += 1;
    assert_eq!(
        MusicTrack::from_bytes(&blob),
        Err(TrackError::UnknownVersion)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 1500, ..ProptestConfig::default() })]

    /// Overflow checks are on in tests, so arithmetic that could go wrong would panic here.
    #[test]
    fn a_forged_blob_plays_and_stops_in_silence(
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
        rate in 4_000..48_000u32,
    ) {
        let mut blob = blob(BAND);
        blob.truncate(blob.len() - 2);
        for (place, byte) in edits {
            *place.get_mut(&mut blob[5..]) = byte;
        }
        blob.extend(crc16(&blob).to_be_bytes());
        if let Ok(track) = MusicTrack::from_bytes(&blob) {
            let (mut player, mut samples): (Player, _) = (Player::new(rate), vec![0; rate as usize]);
            player.play(track);
            player.render(&mut samples);
            player.stop();
            player.render(&mut samples);
            prop_assert!(player.is_silent());
        }
    }
}
