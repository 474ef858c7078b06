//! Blobs that are lent to the player, whose borrows would otherwise last for ever.

use alloc::{boxed::Box, vec::Vec};

use fife_player::MusicTrack;

use crate::state::Player;

/// The blobs that the player may be using.
#[derive(Default)]
pub struct Blobs(Vec<(*mut [u8], MusicTrack<'static>)>);

impl Blobs {
    /// Keeps a copy of `bytes`, unless it has one. The track must go to no one but the player.
    pub fn lend(&mut self, bytes: &[u8]) -> Option<MusicTrack<'static>> {
        // SAFETY: a blob stays allocated and unchanged while it is in the list.
        if let Some(&(_, track)) = self.0.iter().find(|(blob, _)| unsafe { &**blob } == bytes) {
            return Some(track);
        }
        MusicTrack::from_bytes(bytes).ok()?;
        let blob = Box::into_raw(Box::<[u8]>::from(bytes));
        // SAFETY: as above, and `free_unused` waits until the player has forgotten the track.
        let track = MusicTrack::from_bytes(unsafe { &*blob }).ok()?;
        self.0.push((blob, track));
        Some(track)
    }

    pub fn free_unused(&mut self, player: &mut Player) {
        while let Some(index) = self
            .0
            .iter()
            .position(|(_, track)| player.forget_track(track))
        {
            let (blob, _) = self.0.swap_remove(index);
            // SAFETY: the pointer is from `Box::into_raw`, and no reference to the blob is left.
            drop(unsafe { Box::from_raw(blob) });
        }
    }
}
