//! A tune as written, whatever format it was written in.
//!
//! A reader pushes each voice's [`Element`]s into a [`SheetBuilder`] in written order. The result is
//! a [`Sheet`], in which every event also has its time. Times and lengths are exact [`Fraction`]s of
//! a quarter note, with each repeat counted once, and every event keeps the [`Span`] of its source.
//! A sheet never exceeds the [`Limits`] on voices, events and notes that it was built with.
//!
//! Nothing here depends on `syntax` or `parse`. Read `element.rs` first, and then `sheet.rs`.

mod builder;
mod control;
mod decoration;
mod diagnostic;
mod dialect;
mod directive;
mod element;
mod fraction;
mod hairpin_words;
mod key;
mod limits;
mod meter;
mod pitch;
mod playback;
mod pool;
mod sheet;
mod span;
mod temperament;
mod tempo_word;
mod timer;

pub use builder::{SheetBuilder, VoiceId};
pub use control::{Control, SwingNote};
pub use decoration::{Decoration, Dynamic};
pub use diagnostic::{Diagnostic, Severity};
pub use dialect::Dialect;
pub use directive::Directive;
pub use element::{
    BarLine, BarStyle, Chord, Clef, Element, Event, Note, Overlay, Passes, Tempo, Tuplet,
};
pub use fraction::Fraction;
pub use key::{Key, Mode};
pub use limits::Limits;
pub use meter::Meter;
pub use pitch::{Letter, Spelling};
pub use playback::{
    ArpeggioPlace, GraceTime, Neighbour, OrnamentPitch, OrnamentSound, OrnamentTiming, Playback,
};
pub use sheet::{Field, Sheet, Voice};
pub use span::{Span, Spanned};
pub use temperament::Temperament;
pub use tempo_word::{Degree, Onset, SwingWord, TempoShift, TempoWord};

pub(crate) use limits::check_limit;
pub(crate) use pool::NodeId;
pub(crate) use tempo_word::is_tempo_direction;
