//! Makes Standard MIDI Files byte by byte, so that a test can also make one that breaks the standard.

/// At the default tempo, a tick is then a millisecond and a bar is 2,000 of them.
pub const TICKS_PER_QUARTER: u16 = 500;

/// The events of one track. They may be added in any order, and those on one tick keep theirs.
#[derive(Clone, Default)]
pub struct Track {
    events: Vec<(u32, Vec<u8>)>,
    /// From 0.
    channel: u8,
    end: u32,
}

/// An empty track whose messages go to channel 1.
pub fn track() -> Track {
    Track::default()
}

impl Track {
    /// Sends the messages that are added from now on to this channel, counted from 1.
    pub fn channel(mut self, number: u8) -> Self {
        self.channel = number - 1;
        self
    }

    /// Adds bytes as they are, after a delta time.
    pub fn raw(mut self, tick: u32, bytes: &[u8]) -> Self {
        self.events.push((tick, bytes.to_vec()));
        self.until(tick)
    }

    /// Puts the end mark no earlier than `tick`.
    pub fn until(mut self, tick: u32) -> Self {
        self.end = self.end.max(tick);
        self
    }

    fn message(self, tick: u32, kind: u8, data: &[u8]) -> Self {
        let status = kind | self.channel;
        self.raw(tick, &[&[status], data].concat())
    }

    pub fn down(self, tick: u32, key: u8, velocity: u8) -> Self {
        self.message(tick, 0x90, &[key, velocity])
    }

    pub fn up(self, tick: u32, key: u8) -> Self {
        self.message(tick, 0x80, &[key, 64])
    }

    /// A note of velocity 100.
    pub fn note(self, start: u32, end: u32, key: u8) -> Self {
        self.down(start, key, 100).up(end, key)
    }

    pub fn control(self, tick: u32, number: u8, value: u8) -> Self {
        self.message(tick, 0xB0, &[number, value])
    }

    /// Sets a registered parameter.
    pub fn parameter(self, tick: u32, number: u8, high: u8, low: u8) -> Self {
        let selected = self.control(tick, 101, 0).control(tick, 100, number);
        selected.control(tick, 6, high).control(tick, 38, low)
    }

    pub fn program(self, tick: u32, number: u8) -> Self {
        self.message(tick, 0xC0, &[number])
    }

    /// Moves the pitch wheel to a value from -8,192 to 8,191.
    pub fn bend(self, tick: u32, value: i16) -> Self {
        let value = value + 8_192;
        self.message(tick, 0xE0, &[(value & 127) as u8, (value >> 7) as u8])
    }

    /// A system exclusive message. `data` has neither the opening nor the closing byte.
    pub fn sysex(self, tick: u32, data: &[u8]) -> Self {
        let length = number(data.len() as u32 + 1);
        self.raw(tick, &[&[0xF0], &length[..], data, &[0xF7]].concat())
    }

    pub fn meta(self, tick: u32, kind: u8, data: &[u8]) -> Self {
        let length = number(data.len() as u32);
        self.raw(tick, &[&[0xFF, kind], &length[..], data].concat())
    }

    pub fn name(self, name: &str) -> Self {
        self.meta(0, 0x03, name.as_bytes())
    }

    pub fn marker(self, tick: u32, text: &str) -> Self {
        self.meta(tick, 0x06, text.as_bytes())
    }

    pub fn tempo(self, tick: u32, microseconds_per_quarter: u32) -> Self {
        self.meta(tick, 0x51, &microseconds_per_quarter.to_be_bytes()[1..])
    }

    /// The content of the track's chunk, with its end mark.
    pub fn bytes(&self) -> Vec<u8> {
        let mut events = self.clone().meta(self.end, 0x2F, &[]).events;
        events.sort_by_key(|(tick, _)| *tick);
        let (mut bytes, mut now) = (Vec::new(), 0);
        for (tick, event) in events {
            bytes.extend(number(tick - now));
            bytes.extend(event);
            now = tick;
        }
        bytes
    }

    /// A file with only this track.
    pub fn file(self) -> Vec<u8> {
        file(&[self])
    }
}

/// A variable-length number: seven bits a byte, highest first.
fn number(value: u32) -> Vec<u8> {
    let higher = [21, 14, 7].into_iter().filter(|shift| value >> shift != 0);
    let higher = higher.map(|shift| (value >> shift) as u8 | 0x80);
    higher.chain([value as u8 & 0x7F]).collect()
}

pub fn chunk(name: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [name, &(content.len() as u32).to_be_bytes(), content].concat()
}

pub fn header(format: u16, tracks: u16, division: u16) -> Vec<u8> {
    chunk(
        b"MThd",
        [format, tracks, division]
            .map(u16::to_be_bytes)
            .as_flattened(),
    )
}

pub fn file_of(format: u16, division: u16, tracks: &[Track]) -> Vec<u8> {
    let chunks = tracks
        .iter()
        .flat_map(|track| chunk(b"MTrk", &track.bytes()));
    let header = header(format, tracks.len() as u16, division);
    header.into_iter().chain(chunks).collect()
}

/// A file of type 1, with [`TICKS_PER_QUARTER`].
pub fn file(tracks: &[Track]) -> Vec<u8> {
    file_of(1, TICKS_PER_QUARTER, tracks)
}
