//! The checks of the `abc` target, on MIDI.
//!
//! Most mutations of a whole file would only break a chunk's length. So an input that does not start
//! as a MIDI file does is taken for the events of some tracks, and gets valid chunks around them.

#![no_main]

/// In such an input, this byte ends one track and starts the next. MIDI has no use for it.
const TRACK_SEPARATOR: u8 = 0xFD;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match *bytes {
    [format, high, low, ref tracks @ ..] if !matches!(format, b'M' | b'R') => {
        fife_fuzz::compile(&file(format % 3, [high, low], tracks));
    }
    _ => fife_fuzz::compile(bytes),
});

fn file(format: u8, division: [u8; 2], tracks: &[u8]) -> Vec<u8> {
    let tracks: Vec<_> = tracks.split(|&byte| byte == TRACK_SEPARATOR).collect();
    let mut file = b"MThd\0\0\0\x06\0".to_vec();
    file.push(format);
    file.extend((tracks.len() as u16).to_be_bytes());
    file.extend(division);
    for events in tracks {
        file.extend(b"MTrk");
        file.extend((events.len() as u32).to_be_bytes());
        file.extend(events);
    }
    file
}
