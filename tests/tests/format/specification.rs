//! A second reader, which follows `docs/format.md` and shares no code with the player.

use std::collections::BTreeSet;

#[derive(Clone, Copy)]
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn byte(&mut self) -> u8 {
        *self.0.split_off_first().unwrap()
    }

    fn varint(&mut self) -> usize {
        let byte = usize::from(self.byte());
        if byte < 0x80 {
            byte
        } else {
            byte - 0x80 + (self.varint() << 7)
        }
    }

    fn record(&mut self) -> Self {
        let length = self.varint();
        Self(self.0.split_off(..length).unwrap())
    }

    fn all<T>(mut self, read: impl Fn(&mut Self) -> T) -> Vec<T> {
        std::iter::from_fn(|| (!self.0.is_empty()).then(|| read(&mut self))).collect()
    }

    /// Reads the rows of ramps whose first byte was `kind`.
    fn ramps(mut self, kind: u8) -> Vec<RampRow> {
        let mut row = [0, 256, 0, 0, 0];
        let mut rows = Vec::new();
        while !self.0.is_empty() {
            row[0] += 2 * self.varint() as i32;
            for lane in (0..4).filter(|lane| kind >> lane & 1 == 1) {
                let zigzag = self.varint() as i32;
                row[1 + lane] += if zigzag % 2 == 0 {
                    zigzag / 2
                } else {
                    -(zigzag + 1) / 2
                };
            }
            rows.push(row);
        }
        rows
    }

    fn shape(&mut self) -> Shape {
        let first = self.varint();
        let (second, accent) = if first % 2 == 1 {
            (self.varint(), self.byte() as i8)
        } else {
            (first / 2 * 8, 0)
        };
        Shape {
            step: first / 2,
            hold: second / 8,
            articulation: second % 8,
            accent,
        }
    }
}

#[derive(Clone, Copy)]
struct Shape {
    step: usize,
    hold: usize,
    articulation: usize,
    accent: i8,
}

/// The milliseconds since the start of a note, and the four lanes' values then.
pub type RampRow = [i32; 5];

pub struct Wavetable {
    first_key: u8,
    registers_per_semitone: u8,
    /// The brightness at the start of a note of level 90, from 0 to 1.
    pub brightness: f64,
    /// For each register, its pairs of a soft and a bright value.
    registers: Vec<Vec<[u8; 2]>>,
}

impl Wavetable {
    fn read(mut bytes: Bytes) -> Self {
        let [bits, first_key, registers_per_semitone, brightness, ..] =
            [(); 8].map(|()| bytes.byte());
        let register = |bytes: &mut Bytes| {
            let pairs = (0..1 << bits).map(|_| [bytes.byte(), bytes.byte()]);
            pairs.collect()
        };
        Self {
            first_key,
            registers_per_semitone,
            brightness: f64::from(brightness) / 256.0,
            registers: bytes.all(register),
        }
    }

    /// The whole cycle for a key and a brightness, from -1 to 1.
    pub fn cycle(&self, key: f64, brightness: f64) -> Vec<f64> {
        let last = self.registers.len() - 1;
        let place = (key - f64::from(self.first_key)) * f64::from(self.registers_per_semitone);
        let place = (place / 1024.0).clamp(0.0, last as f64);
        let between = |from: f64, to: f64, share: f64| from + (to - from) * share;
        let value = |&[soft, bright]: &[u8; 2]| between(soft.into(), bright.into(), brightness);
        let [lower, upper] = [place.floor(), place.ceil()].map(|at| &self.registers[at as usize]);
        let half: Vec<_> = (lower.iter().zip(upper))
            .map(|(lower, upper)| between(value(lower), value(upper), place.fract()) / 128.0 - 1.0)
            .collect();
        let mirrored = half.iter().rev().map(|value| -value);
        half.iter().copied().chain(mirrored).collect()
    }
}

#[derive(Default)]
pub struct Track {
    pub wavetables: Vec<Wavetable>,
    pub ticks_per_quarter: usize,
    /// Start, stream, length, pitch in 1/256 semitone, and level.
    pub notes: Vec<[usize; 5]>,
    /// The start, the stream and the rows of each note that has ramps.
    pub ramps: Vec<(usize, usize, Vec<RampRow>)>,
    /// Each feature, operation, articulation, remark, record, parameter and wave that it uses, by number.
    pub uses: BTreeSet<(&'static str, usize)>,
}

pub fn read(blob: &[u8]) -> Track {
    let mut bytes = Bytes(blob.strip_prefix(b"FIFE\x01").unwrap());
    let (mut track, features) = (Track::default(), bytes.varint());
    track.uses.extend(
        (0..32)
            .filter(|bit| features >> bit & 1 == 1)
            .map(|bit| ("feature", bit)),
    );
    let _title = bytes.record();
    track.ticks_per_quarter = bytes.varint();
    let _tempo = (bytes.varint(), bytes.byte());
    let _meter_length_and_loop_end = [(); 5].map(|()| bytes.varint());
    for record in bytes.record().all(Bytes::record) {
        read_instrument(record, &mut track);
    }
    for (number, mut record) in bytes.record().all(Bytes::record).into_iter().enumerate() {
        let (base, span, shapes) = (
            record.byte(),
            record.byte(),
            record.record().all(Bytes::shape),
        );
        let mut stream = Stream {
            number,
            base,
            span,
            shapes,
            ops: record.0,
            now: 0,
            dynamic: 90,
            detune: 0,
            ramps: (0, Vec::new()),
        };
        stream.play(0, record.0.len(), 0, &mut track);
    }
    assert_eq!(bytes.0.len(), 2);
    track.notes.sort_by_key(|note| (note[0], note[1]));
    track
        .ramps
        .sort_by_key(|&(start, stream, _)| (start, stream));
    track
}

fn read_instrument(mut record: Bytes, track: &mut Track) {
    if let [kind @ 0x80..=0xFF, ..] = record.0 {
        track.uses.insert(("record", usize::from(*kind)));
        return;
    }
    let mut group = 0;
    while !record.0.is_empty() {
        let mask = record.byte();
        if (group, mask) == (6, 0x80) {
            read_instrument(record.record(), track);
            return track.wavetables.push(Wavetable::read(record));
        }
        for number in (0..7)
            .filter(|bit| mask >> bit & 1 == 1)
            .map(|bit| 7 * group + bit)
        {
            let value = record.varint();
            track.uses.insert(("parameter", number));
            track.uses.extend((number == 0).then_some(("wave", value)));
        }
        group += 1;
    }
}

struct Stream<'a> {
    number: usize,
    base: u8,
    span: u8,
    shapes: Vec<Shape>,
    ops: &'a [u8],
    now: usize,
    dynamic: u8,
    detune: usize,
    /// The latest ramps, after the tick of the notes that have them.
    ramps: (usize, Vec<RampRow>),
}

impl Stream<'_> {
    fn play(&mut self, from: usize, to: usize, shift: u8, track: &mut Track) {
        let mut bytes = Bytes(&self.ops[from..to]);
        while !bytes.0.is_empty() {
            let (at, code) = (to - bytes.0.len(), bytes.byte());
            let family = [0xF0, 0xD0, 0xB0, 0]
                .into_iter()
                .find(|&first| code >= first);
            track.uses.insert((
                "operation",
                family.filter(|&it| it < 0xF0).unwrap_or(code).into(),
            ));
            let (mut note, mut call) = (None, None);
            match code {
                0x00..=0xAF => match (self.shapes[usize::from(code / self.span)], code % self.span)
                {
                    (shape, 0) => self.now += shape.step,
                    (shape, slot) => note = Some((self.base.wrapping_add(slot), shape)),
                },
                0xB0..=0xCF => note = Some((bytes.byte(), self.shapes[usize::from(code - 0xB0)])),
                0xD0..=0xEF => {
                    call = Some((usize::from(code - 0xD0) + 3, bytes.byte().into(), 0, 1))
                }
                0xF0 => note = Some((bytes.varint() as u8, bytes.shape())),
                0xF1 => self.now += bytes.varint(),
                0xF2 => self.dynamic = bytes.varint() as u8,
                0xF4 => self.detune = bytes.varint(),
                0xF5 => call = Some((bytes.varint(), bytes.varint(), 0, 1)),
                0xF6 => call = Some((bytes.varint(), bytes.varint(), bytes.byte(), bytes.byte())),
                0xF7 => _ = (bytes.varint(), bytes.byte()),
                0xF8 => {}
                0xF3 | 0xF9 | 0xFA => _ = bytes.varint(),
                0xFB..=0xFE => panic!("{code:X} is reserved"),
                0xFF => {
                    let mut record = bytes.record();
                    let kind = record.byte();
                    track.uses.insert(("remark", kind.into()));
                    if kind >> 4 == 1 {
                        self.ramps = (self.now, record.ramps(kind));
                    }
                }
            }
            if let Some((key, shape)) = note {
                let pitch =
                    256 * usize::from(key.wrapping_add(shift)) + std::mem::take(&mut self.detune);
                let level = self.dynamic.wrapping_add_signed(shape.accent);
                track
                    .notes
                    .push([self.now, self.number, shape.hold, pitch, level.into()]);
                if self.ramps.0 == self.now && !self.ramps.1.is_empty() {
                    track
                        .ramps
                        .push((self.now, self.number, self.ramps.1.clone()));
                }
                track.uses.insert(("articulation", shape.articulation));
                self.now += shape.step;
            }
            if let Some((length, gap, more, times)) = call {
                (0..times).for_each(|_| {
                    self.play(at - gap - length, at - gap, shift.wrapping_add(more), track)
                });
            }
        }
    }
}
