//! What a game chooses about a reverb.

use core::time::Duration;

use crate::units::Volume;

/// How a reverb sounds. The memory that it is given sets the size of the room.
///
/// ```
/// # use core::time::Duration;
/// # use fife_player::{Reverb, Volume};
/// const CAVE: Reverb = Reverb::new()
///     .level(Volume::percent(50))
///     .decay(Duration::from_secs(4))
///     .damping(Volume::percent(20));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reverb {
    pub(super) level: Volume,
    pub(super) decay_ms: u16,
    pub(super) damping: Volume,
}

impl Reverb {
    /// The shortest decay time.
    pub const MIN_DECAY: Duration = Duration::from_millis(100);
    /// The longest decay time.
    pub const MAX_DECAY: Duration = Duration::from_secs(20);
    /// With fewer samples of memory than this, a reverb makes no sound.
    pub const MIN_MEMORY_LEN: usize = 256;

    /// A small hall: a level of 25%, a decay time of 1.5 s, and a damping of 50%.
    pub const fn new() -> Self {
        Self {
            level: Volume::percent(25),
            decay_ms: 1_500,
            damping: Volume::percent(50),
        }
    }

    /// The samples of memory for a hall at `sample_rate`, which is 0.3 s of them. A third of that
    /// makes a small room, which rings more if its decay is long.
    pub const fn memory_len(sample_rate: u32) -> usize {
        sample_rate as usize / 10 * 3
    }

    /// Sets the level of the reverb. At 100% it is about as loud as the sound that causes it,
    /// whatever the decay time.
    #[must_use]
    pub const fn level(mut self, level: Volume) -> Self {
        self.level = level;
        self
    }

    /// Sets the time in which low notes fall by 60 dB. A time outside [`MIN_DECAY`](Self::MIN_DECAY)
    /// to [`MAX_DECAY`](Self::MAX_DECAY) is taken as the nearest inside.
    #[must_use]
    pub const fn decay(mut self, time: Duration) -> Self {
        let time = if time.as_secs() >= Self::MAX_DECAY.as_secs() {
            Self::MAX_DECAY
        } else if time.as_secs() == 0 && time.subsec_nanos() < Self::MIN_DECAY.subsec_nanos() {
            Self::MIN_DECAY
        } else {
            time
        };
        self.decay_ms = time.as_secs() as u16 * 1_000 + time.subsec_millis() as u16;
        self
    }

    /// Sets how much sooner high frequencies die. At 0% they last as long as low ones, and at 50%
    /// those near 4 kHz last a little over half as long.
    #[must_use]
    pub const fn damping(mut self, damping: Volume) -> Self {
        self.damping = damping;
        self
    }

    /// The time that [`decay`](Self::decay) has set.
    pub const fn decay_time(self) -> Duration {
        Duration::from_millis(self.decay_ms as u64)
    }
}

impl Default for Reverb {
    fn default() -> Self {
        Self::new()
    }
}
