//! The `events` feature.

use core::ffi::{c_char, c_void};
use core::ptr;

use fife_player::{Event, EventKind};

use crate::FifeStatus;
use crate::arguments::buffer;
use crate::player::{FifePlayer, with};

/// Later versions may add kinds.
#[repr(C)]
pub enum FifeEventKind {
    /// `value` counts from 1 in the bar.
    Beat,
    /// `value` counts from 1.
    Bar,
    Cue,
    /// `value` is its letter.
    Part,
    /// `value` is the MIDI note.
    NoteStart,
    NoteEnd,
    Loop,
    /// A queued track or a jump takes over.
    Switched,
    Finished,
    /// `value` is its handle.
    EffectFinished,
}

/// Later versions may add fields at the end.
#[repr(C)]
pub struct FifeEvent {
    /// The frame of the buffer at which it happened.
    offset: usize,
    /// A cue's name in UTF-8, with no zero after it.
    name: *const c_char,
    name_length: usize,
    value: u32,
    /// A note's layer.
    layer: u32,
    kind: FifeEventKind,
}

/// It must not call the player: note what to do, and do it after the render.
pub type FifeListener = Option<unsafe extern "C" fn(user: *mut c_void, event: *const FifeEvent)>;

fn translate(event: Event) -> Option<FifeEvent> {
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

/// Writes frames of 1 or 2 channels, and tells `listener` of each event in turn.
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
        with(player, |player| {
            let listener = listener.ok_or(FifeStatus::Null)?;
            let tell = |event| {
                translate(event)
                    .iter()
                    .for_each(|event| listener(user, event))
            };
            match channels {
                1 => player.render_with_events(buffer(samples, frames)?, tell),
                #[cfg(feature = "stereo")]
                2 => player.render_with_events(buffer(samples.cast::<[i16; 2]>(), frames)?, tell),
                _ => return Err(FifeStatus::BadArgument),
            }
            Ok(())
        })
    }
}
