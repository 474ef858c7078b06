//! The `events` feature: a callback for beats, cues and notes.

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;
use core::ptr;

use fife_player::{Event, EventKind};

use crate::arguments::buffer;
use crate::player::{FifePlayer, with_player};
use crate::{FifeStatus, has_enum_layout};

/// What a `FifeEvent` reports. Later versions may add kinds.
#[repr(C)]
pub enum FifeEventKind {
    /// `value` is the beat's number in its bar, from 1.
    Beat,
    /// `value` is the bar's number, from 1.
    Bar,
    /// `name` is the cue's name.
    Cue,
    /// `value` is the part's letter.
    Part,
    /// `value` is the MIDI note.
    NoteStart,
    /// `value` is the MIDI note.
    NoteEnd,
    /// The music has returned to the start of its loop.
    Loop,
    /// A queued track or a jump takes over.
    Switched,
    /// The music has reached its end, or has faded out.
    Finished,
    /// `value` is the effect's handle.
    EffectFinished,
}

/// Something that happened while a buffer was rendered. Later versions may add fields at the end.
#[repr(C)]
pub struct FifeEvent {
    /// The frame of the buffer at which the event happened.
    offset: usize,
    /// A cue's name in UTF-8, of `name_length` bytes and with no terminating zero.
    name: *const c_char,
    name_length: usize,
    value: u32,
    /// A note's layer.
    layer: u32,
    kind: FifeEventKind,
}

const _: () = assert!(has_enum_layout::<FifeEventKind>());

impl FifeEvent {
    /// Calls `read` with a copy whose padding is zero. `kind` then has the right value even for a
    /// compiler that ignores `FIFE_ENUM_LAYOUT`, and reads four bytes where the library has one.
    fn with_zero_padding(self, read: impl FnOnce(*const Self)) {
        let mut copy = MaybeUninit::<Self>::zeroed();
        let event = copy.as_mut_ptr();
        // SAFETY: `event` points into `copy`. Writing the whole struct would leave its padding undefined.
        unsafe {
            (*event).offset = self.offset;
            (*event).name = self.name;
            (*event).name_length = self.name_length;
            (*event).value = self.value;
            (*event).layer = self.layer;
            (*event).kind = self.kind;
        }
        read(event);
    }
}

/// Receives each event during a render. A call to the player from here returns `FIFE_STATUS_BUSY`,
/// so record what to do, and do it after the render.
pub type FifeListener = Option<unsafe extern "C" fn(user: *mut c_void, event: *const FifeEvent)>;

/// Converts an event for C, or returns `None` for a kind that the header does not have.
fn to_c_event(event: Event) -> Option<FifeEvent> {
    let plain = |kind, value| FifeEvent {
        offset: event.offset,
        name: ptr::null(),
        name_length: 0,
        value,
        layer: 0,
        kind,
    };
    let of_note = |kind, note: fife_player::Note| FifeEvent {
        layer: note.stream.into(),
        ..plain(kind, note.pitch.midi().into())
    };
    Some(match event.kind {
        EventKind::Beat(beat) => plain(FifeEventKind::Beat, beat),
        EventKind::Bar(bar) => plain(FifeEventKind::Bar, bar),
        EventKind::Cue(name) => FifeEvent {
            name: name.as_ptr().cast(),
            name_length: name.len(),
            ..plain(FifeEventKind::Cue, 0)
        },
        EventKind::Part(label) => plain(FifeEventKind::Part, label.into()),
        EventKind::NoteStart(note) => of_note(FifeEventKind::NoteStart, note),
        EventKind::NoteEnd(note) => of_note(FifeEventKind::NoteEnd, note),
        EventKind::Loop => plain(FifeEventKind::Loop, 0),
        EventKind::Switched => plain(FifeEventKind::Switched, 0),
        EventKind::Finished => plain(FifeEventKind::Finished, 0),
        EventKind::EffectFinished(handle) => plain(FifeEventKind::EffectFinished, handle.to_bits()),
        _ => return None,
    })
}

/// Writes frames of 1 or 2 channels, and calls `listener` with `user` for each event, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_render_with_events(
    player: *mut FifePlayer,
    samples: *mut i16,
    frames: usize,
    channels: u32,
    listener: FifeListener,
    user: *mut c_void,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            let listener = listener.ok_or(FifeStatus::Null)?;
            let on_event = |event| {
                if let Some(event) = to_c_event(event) {
                    event.with_zero_padding(|event| listener(user, event));
                }
            };
            match channels {
                1 => player.render_with_events(buffer(samples, frames)?, on_event),
                #[cfg(feature = "stereo")]
                2 => {
                    player.render_with_events(buffer(samples.cast::<[i16; 2]>(), frames)?, on_event)
                }
                _ => return Err(FifeStatus::BadArgument),
            }
            Ok(())
        })
    }
}
