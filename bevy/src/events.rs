//! What the player tells the game. Each type is both a message and an entity event.

use bevy_app::App;
use bevy_ecs::prelude::*;

/// Defines each event with its `entity` field, and `register`.
macro_rules! events {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty),* })*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Debug, EntityEvent, Eq, Message, PartialEq)]
            #[non_exhaustive]
            pub struct $name {
                /// The entity whose sound this concerns.
                pub entity: Entity,
                $($(#[$field_doc])* pub $field: $type,)*
            }
        )*

        pub(crate) fn register(app: &mut App) {
            $(app.add_message::<$name>();)*
        }
    };
}

events! {
    /// The music has begun to sound.
    MusicStarted {}
    /// A beat of the meter: 6/8 has two in a bar.
    MusicBeat {
        /// Its place in the bar, from 1.
        beat: u32
    }
    /// A bar starts.
    MusicBar {
        /// Played bars count from 1, after any pickup, and a loop takes the count back.
        bar: u32
    }
    /// The music has reached a `%%fife cue`, or a rehearsal mark.
    MusicCue {
        /// The cue's name.
        name: String
    }
    /// A part starts for the first time.
    MusicPart {
        /// Its `P:` label.
        label: char
    }
    /// The music has gone back to the start of its loop.
    MusicLooped {}
    /// The music has reached its end, or other music has replaced it. A despawned entity gets none.
    MusicEnded {}
    /// An effect has died away, or has been displaced. A despawned entity gets none.
    EffectEnded {}
}

/// Sends `event` to the readers of its messages, and to its observers.
pub(crate) fn announce<E>(commands: &mut Commands, event: E)
where
    E: Clone + Message + for<'a> Event<Trigger<'a>: Default>,
{
    commands.write_message(event.clone());
    commands.trigger(event);
}
