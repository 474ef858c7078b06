//! The asset, and the loader of `.fife` files.

use bevy_asset::io::Reader;
use bevy_asset::{Asset, AssetLoader, LoadContext};
use bevy_ecs::error::BevyError;
use bevy_reflect::TypePath;
use fife_audio::Track;

/// A song or a sound effect.
///
/// With the feature `bevy_audio` it also suits Bevy's own `AudioPlayer`, which plays it once through
/// on a player of its own, as it would a recording.
#[derive(Asset, Clone, Debug, TypePath)]
pub struct FifeTrack(pub Track);

/// Loads the `.fife` files that `fife build` writes.
#[derive(Debug, Default, TypePath)]
pub struct BlobLoader;

impl AssetLoader for BlobLoader {
    type Asset = FifeTrack;
    type Settings = ();
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        _: &mut LoadContext<'_>,
    ) -> Result<FifeTrack, BevyError> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        Ok(FifeTrack(Track::new(bytes)?))
    }

    fn extensions(&self) -> &[&str] {
        &["fife"]
    }
}
