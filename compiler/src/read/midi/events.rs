//! Decodes the events of one track.

use fife_abc::{Diagnostic, Span};

use super::chunks::{END_MARK, TrackChunk};
use super::sequence::{Event, Message, Sequence};
use crate::codes;

const END_OF_TRACK: u8 = 0x2F;
/// The most bytes in a variable-length number.
const MAX_NUMBER_BYTES: usize = 4;

pub(super) struct TooManyEvents;

/// Why a track cannot be read further.
enum Damage {
    CutShort,
    /// Data bytes come before any status byte has said what they mean.
    NoStatus,
    /// A variable-length number runs to more than four bytes.
    LongNumber,
    /// More events follow the end mark, up to a second one.
    EarlyEnd,
}

/// Adds a track's events to `sequence`. A damaged track gives those before the damage, and a warning.
pub(super) fn read_track<'a>(
    file: &'a [u8],
    chunk: &TrackChunk,
    track: u16,
    events_left: &mut usize,
    sequence: &mut Sequence<'a>,
) -> Result<(), TooManyEvents> {
    let mut reader = TrackReader {
        rest: &file[chunk.bytes.clone()],
        running_status: None,
    };
    let mut tick = 0;
    let mut last_offset = 0;
    let damage = loop {
        if reader.rest.is_empty() {
            break chunk.is_cut_short.then_some(Damage::CutShort);
        }
        *events_left = events_left.checked_sub(1).ok_or(TooManyEvents)?;
        let offset = chunk.bytes.end - reader.rest.len();
        let (delta, message) = match reader.event() {
            Ok(event) => event,
            Err(damage) => break Some(damage),
        };
        tick += u64::from(delta);
        match message {
            Some(Message::Meta {
                kind: END_OF_TRACK, ..
            }) => {
                // A delta time and a second end mark, with no event between, lose nothing.
                let has_more = reader.rest.len() > MAX_NUMBER_BYTES + END_MARK.len();
                break (has_more && reader.rest.ends_with(&END_MARK)).then_some(Damage::EarlyEnd);
            }
            Some(message) => {
                last_offset = offset;
                sequence.events.push(Event {
                    tick,
                    track,
                    offset: offset as u32,
                    message,
                });
            }
            None => {}
        }
    };
    sequence.end = sequence.end.max(tick);
    if let Some(damage) = damage {
        sequence.damaged_tracks.insert(track, tick);
        let problem = match damage {
            Damage::CutShort => "is cut short",
            Damage::NoStatus => "has data that belongs to no message",
            Damage::LongNumber => "has a time or a length of more than four bytes",
            Damage::EarlyEnd => "has an early end mark",
        };
        let message = match last_offset {
            0 => format!("track {} {problem} at its start, and is silent", track + 1),
            _ => format!("the track {problem} here, and plays only this far"),
        };
        let warning = Diagnostic::warning(
            codes::DAMAGED_MIDI,
            message,
            Span::new(last_offset, last_offset),
        );
        sequence
            .diagnostics
            .push(warning.with_hint("export or copy the file again"));
    }
    Ok(())
}

struct TrackReader<'a> {
    rest: &'a [u8],
    /// The status of the last channel message, which later ones may leave out. The standard has
    /// meta and system exclusive events cancel it, but real files rely on it afterwards.
    running_status: Option<u8>,
}

impl<'a> TrackReader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Damage> {
        self.rest.split_off(..count).ok_or(Damage::CutShort)
    }

    fn byte(&mut self) -> Result<u8, Damage> {
        Ok(self.take(1)?[0])
    }

    /// Reads a data byte. Some programs write 128 or more for "full", which counts as 127.
    fn data(&mut self) -> Result<u8, Damage> {
        Ok(self.byte()?.min(127))
    }

    /// Reads a variable-length number: seven bits a byte, highest first.
    fn number(&mut self) -> Result<u32, Damage> {
        let mut value = 0;
        for _ in 0..MAX_NUMBER_BYTES {
            let byte = self.byte()?;
            value = value << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Damage::LongNumber)
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], Damage> {
        let count = self.number()?;
        self.take(count as usize)
    }

    /// Reads the ticks since the last event, and the message, unless it is one that only a cable needs.
    fn event(&mut self) -> Result<(u32, Option<Message<'a>>), Damage> {
        let delta = self.number()?;
        let status = match self.rest.first() {
            Some(..0x80) => self.running_status.ok_or(Damage::NoStatus)?,
            _ => self.byte()?,
        };
        let message = match status {
            ..0xF0 => {
                self.running_status = Some(status);
                Some(self.channel_message(status)?)
            }
            0xF0 => {
                let data = self.counted_bytes()?;
                Some(Message::SysEx(data.strip_suffix(&[0xF7]).unwrap_or(data)))
            }
            0xFF => Some(Message::Meta {
                kind: self.byte()?,
                data: self.counted_bytes()?,
            }),
            // Raw bytes for the cable, which may be a whole system exclusive message.
            0xF7 => match self.counted_bytes()? {
                [0xF0, data @ .., 0xF7] => Some(Message::SysEx(data)),
                _ => None,
            },
            // Time code, song position and song select, which a recording may have caught.
            0xF1 | 0xF3 => self.take(1).map(|_| None)?,
            0xF2 => self.take(2).map(|_| None)?,
            _ => None,
        };
        Ok((delta, message))
    }

    fn channel_message(&mut self, status: u8) -> Result<Message<'a>, Damage> {
        let (kind, channel, first) = (status >> 4, status & 15, self.data()?);
        let second = if matches!(kind, 0xC | 0xD) {
            0
        } else {
            self.data()?
        };
        Ok(match kind {
            0x9 if second != 0 => Message::NoteOn {
                channel,
                key: first,
                velocity: second,
            },
            0x8 | 0x9 => Message::NoteOff {
                channel,
                key: first,
            },
            0xA => Message::Aftertouch { pressure: second },
            0xB => Message::Controller {
                channel,
                number: first,
                value: second,
            },
            0xC => Message::Program {
                channel,
                number: first,
            },
            0xD => Message::Aftertouch { pressure: first },
            _ => Message::Bend {
                channel,
                value: (i16::from(second) << 7 | i16::from(first)) - 8_192,
            },
        })
    }
}
