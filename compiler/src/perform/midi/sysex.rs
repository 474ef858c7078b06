//! The system exclusive messages of General MIDI, Roland GS and Yamaha XG that change the notes.

use super::channel::{CENTER_14_BIT, Channel, Master, Standard};

/// One synth: the sixteen channels of a MIDI port.
pub(super) struct Port {
    pub master: Master,
    pub channels: [Channel; 16],
    /// The pitch of each key in semitones, where the MIDI Tuning Standard has set one.
    pub key_pitches: [Option<f64>; 128],
}

impl Default for Port {
    fn default() -> Self {
        Self {
            master: Master::default(),
            channels: std::array::from_fn(|number| Channel::new(number as u8)),
            key_pitches: [None; 128],
        }
    }
}

/// What a system exclusive message did.
#[derive(PartialEq)]
pub(super) enum SysEx {
    Reset,
    Applied,
    Unknown,
}

impl Port {
    /// Applies a message. Its second byte names a device, and fife answers to any.
    pub fn apply_sysex(&mut self, data: &[u8]) -> SysEx {
        if !data.is_ascii() {
            return SysEx::Unknown;
        }
        match *data {
            [0x7E, _, 0x09, 0x01 | 0x02] => return self.reset(Standard::GeneralMidi),
            [0x7E, _, 0x09, 0x03] => return self.reset(Standard::GeneralMidi2),
            [0x41, _, 0x42, 0x12, 0x00 | 0x40, 0x00, 0x7F, ..] => return self.reset(Standard::Gs),
            [0x43, _, 0x4C, 0x00, 0x00, 0x7E | 0x7F, ..] => return self.reset(Standard::Xg),
            // A request for the synth's identity.
            [0x7E, _, 0x06, ..] => {}

            [0x7F, _, 0x04, 0x01, _, volume]
            | [0x41, _, 0x42, 0x12, 0x40, 0x00, 0x04, volume, _]
            | [0x43, _, 0x4C, 0x00, 0x00, 0x04, volume] => {
                self.master.volume = f64::from(volume) / 127.0;
            }
            [0x7F, _, 0x04, 0x03, low, high] => {
                self.master.fine_tuning = semitone_fraction(high, low)
            }
            [0x7F, _, 0x04, 0x04, _, shift]
            | [0x41, _, 0x42, 0x12, 0x40, 0x00, 0x05, shift, _]
            | [0x43, _, 0x4C, 0x00, 0x00, 0x06, shift] => {
                self.master.coarse_tuning = f64::from(shift) - 64.0;
            }
            // The master tuning of GS and XG: four half-bytes of tenths of a cent, from 1,024.
            [0x41, _, 0x42, 0x12, 0x40, 0x00, 0x00, a, b, c, d, _]
            | [0x43, _, 0x4C, 0x00, 0x00, 0x00, a, b, c, d] => {
                let value = [a, b, c, d]
                    .into_iter()
                    .fold(0.0, |value, half| value * 16.0 + f64::from(half & 15));
                self.master.fine_tuning = (value - 1_024.0) / 1_000.0;
            }

            [0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1F, 0x15, map, _] => {
                self.gs_part(part).is_drum_part = map != 0
            }
            [0x43, _, 0x4C, 0x08, part @ 0..=15, 0x07, mode] => {
                self.channels[usize::from(part)].is_drum_part = mode != 0
            }

            // A part's key shift and bend range, in semitones from 64.
            [
                0x41,
                _,
                0x42,
                0x12,
                0x40,
                part @ 0x10..=0x1F,
                0x16,
                shift,
                _,
            ] => self.gs_part(part).key_shift = f64::from(shift) - 64.0,
            [0x43, _, 0x4C, 0x08, part @ 0..=15, 0x08, shift] => {
                self.channels[usize::from(part)].key_shift = f64::from(shift) - 64.0
            }
            [
                0x41,
                _,
                0x42,
                0x12,
                0x40,
                part @ 0x20..=0x2F,
                0x10,
                range @ 64..=88,
                _,
            ] => self.gs_part(part).set_bend_range(range - 64),
            [0x43, _, 0x4C, 0x08, part @ 0..=15, 0x23, range @ 64..=88] => {
                self.channels[usize::from(part)].set_bend_range(range - 64)
            }

            [
                0x41,
                _,
                0x42,
                0x12,
                0x40,
                part @ 0x10..=0x1F,
                first @ 0x40..=0x4B,
                ref cents @ ..,
                _,
            ] => {
                set_cents(
                    &mut self.gs_part(part).scale_tuning[usize::from(first - 0x40)..],
                    cents,
                );
            }
            [
                0x43,
                _,
                0x4C,
                0x08,
                part @ 0..=15,
                first @ 0x41..=0x4C,
                ref cents @ ..,
            ] => {
                set_cents(
                    &mut self.channels[usize::from(part)].scale_tuning[usize::from(first - 0x41)..],
                    cents,
                );
            }
            // Scale tuning, for the channels of a 16-bit mask in three bytes.
            [
                0x7E | 0x7F,
                _,
                0x08,
                form @ (0x08 | 0x09),
                high,
                middle,
                low,
                ref values @ ..,
            ] => {
                let mask = u32::from(high) << 14 | u32::from(middle) << 7 | u32::from(low);
                for (_, channel) in (0..)
                    .zip(&mut self.channels)
                    .filter(|(number, _)| mask >> number & 1 != 0)
                {
                    if form == 0x08 {
                        set_cents(&mut channel.scale_tuning, values);
                    } else {
                        for (offset, &[high, low]) in
                            channel.scale_tuning.iter_mut().zip(values.as_chunks().0)
                        {
                            *offset = semitone_fraction(high, low);
                        }
                    }
                }
            }
            // The tuning of single keys, without and with a bank.
            [0x7F, _, 0x08, 0x02, _, _, ref keys @ ..]
            | [0x7E | 0x7F, _, 0x08, 0x07, _, _, _, ref keys @ ..] => {
                for &[key, semitone, high, low] in keys.as_chunks().0 {
                    // Three bytes of 127 mean "no change".
                    if [semitone, high, low] != [127; 3] {
                        let fraction = (semitone_fraction(high, low) + 1.0) / 2.0;
                        self.key_pitches[usize::from(key)] = Some(f64::from(semitone) + fraction);
                    }
                }
            }
            _ => return SysEx::Unknown,
        }
        SysEx::Applied
    }

    fn reset(&mut self, standard: Standard) -> SysEx {
        *self = Self::default();
        self.master.standard = standard;
        SysEx::Reset
    }

    /// GS numbers its parts with the drums first: 0 is channel 10, and 1 to 9 are channels 1 to 9.
    fn gs_part(&mut self, address: u8) -> &mut Channel {
        &mut self.channels[match usize::from(address & 15) {
            0 => 9,
            part @ 1..=9 => part - 1,
            part => part,
        }]
    }
}

/// A 14-bit value as an offset from -1 to just under 1.
fn semitone_fraction(high: u8, low: u8) -> f64 {
    (f64::from(high) * 128.0 + f64::from(low)) / CENTER_14_BIT - 1.0
}

/// Sets offsets from bytes that count cents from 64.
fn set_cents(offsets: &mut [f64], bytes: &[u8]) {
    for (offset, &byte) in offsets.iter_mut().zip(bytes) {
        *offset = (f64::from(byte) - 64.0) / 100.0;
    }
}
