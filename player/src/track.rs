//! A checked view of a blob.

use core::fmt;

use crate::config::DESKTOP_CPU;
use crate::format::instrument::{Param, Patch};
use crate::format::op::{META, Op, Stream};
use crate::format::ramps::Ramps;
use crate::format::{Header, MAGIC, MAX_STREAMS, Reader, VERSION, crc16, wavetable};
use crate::sequencer::marker::MarkerHash;
use crate::sequencer::{Cursor, SequencerEvent};
use crate::{Features, Note, Score, Ticks};

/// A song or a sound effect, borrowed from the bytes of its blob.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MusicTrack<'a>(pub(crate) Header<'a>);

impl<'a> MusicTrack<'a> {
    /// Checks a blob and borrows it. Nothing is copied, and the time taken is proportional to its
    /// size, so call it while the game loads, and not in an audio callback.
    ///
    /// # Errors
    ///
    /// The bytes are not a whole, undamaged blob, or the blob needs a newer player or a cargo
    /// feature that is off. [`TrackError`] tells which.
    #[inline(never)]
    pub fn from_bytes(blob: &'a [u8]) -> Result<Self, TrackError> {
        let Some((&MAGIC, rest)) = blob.split_first_chunk() else {
            return Err(TrackError::NotABlob);
        };
        let (&version, rest) = rest.split_first().ok_or(TrackError::Truncated)?;
        if version != VERSION {
            return Err(TrackError::UnknownVersion);
        }
        let (mut header, mut rest) = (Header::default(), Reader(rest));
        let is_whole = header.read(&mut rest).is_some();
        if !is_whole || rest.0.len() < 2 {
            return Err(TrackError::Truncated);
        }
        // The CRC of bytes that end in their own CRC is zero.
        if rest.0.len() > 2 || crc16(blob) != 0 {
            return Err(TrackError::Damaged);
        }
        let missing = header.features.missing();
        if !missing.is_empty() {
            return Err(TrackError::MissingFeatures(missing));
        }
        check(&header).ok_or(TrackError::Malformed)?;
        Ok(Self(header))
    }

    /// The tune's title, which may be empty.
    pub fn title(&self) -> &'a str {
        str::from_utf8(self.0.title).unwrap_or_default()
    }

    /// The number of streams: one for each voice of the tune. `Player<N>` plays the first N.
    pub fn streams(&self) -> usize {
        let mut streams = Reader(self.0.streams);
        core::iter::from_fn(|| streams.record()).count()
    }

    /// The cargo features that this track needs.
    pub fn features(&self) -> Features {
        self.0.features
    }

    /// The cargo features that give this track its full sound, though it loads and plays without them.
    ///
    /// It reads through the track, so it does not suit an audio callback.
    pub fn optional_features(&self) -> Features {
        let mut records = Reader(self.0.streams);
        let has_ramps = core::iter::from_fn(|| records.record())
            .filter_map(Stream::new)
            // Most streams have no meta operation, and a search for its byte is quicker than decoding.
            .filter(|stream| !DESKTOP_CPU || stream.ops.contains(&META))
            .any(|stream| {
                let mut ops = Reader(stream.ops);
                core::iter::from_fn(|| stream.decode(&mut ops))
                    .any(|op| matches!(op, Op::Meta(meta) if Ramps::in_meta(meta).is_some()))
            });
        let mut records = Reader(self.0.instruments);
        let has_wavetable = core::iter::from_fn(|| records.record()).any(wavetable::is_in_record);
        let only_if = |is_used, feature| if is_used { feature } else { Features::CORE };
        only_if(has_ramps, Features::AUTOMATION) | only_if(has_wavetable, Features::WAVETABLE)
    }

    /// Whether this build of the player has all of the track's
    /// [optional features](Self::optional_features). It reads through the track as that does.
    pub fn has_full_sound(&self) -> bool {
        self.optional_features().missing().is_empty()
    }

    /// The ticks in a quarter note. Each track has its own, so that its tuplets are exact.
    pub fn ticks_per_quarter(&self) -> u32 {
        self.0.ticks_per_quarter
    }

    /// The length of the track played once through, to the end of the last note or rest.
    pub fn length(&self) -> Ticks {
        self.0.length
    }

    /// The tick at which the marked loop ends and goes back to its start, if the tune marks one.
    pub fn loop_end(&self) -> Option<Ticks> {
        Some(self.0.loop_end).filter(|end| end.0 != 0)
    }

    /// Whether the track has a cue or a `P:` label called `name`, so that a jump to it would work.
    ///
    /// It reads through the first stream, so it does not suit an audio callback.
    pub fn has_marker(&self, name: &str) -> bool {
        MarkerHash::of(name.as_bytes()).is_in(self.0.streams)
    }

    /// One parameter of the instrument that plays `note`.
    #[doc(hidden)]
    pub fn param(&self, note: &Note, param: Param) -> u16 {
        let mut patch = Patch::ZERO;
        let loaded = patch.load(self.0.instruments, note.instrument, note.pitch.midi());
        loaded.map_or(0, |_| patch.get(param))
    }

    /// One record of the table of instruments. It is empty if the table has no such record.
    #[doc(hidden)]
    pub fn record(&self, index: u8) -> &'a [u8] {
        Reader(self.0.instruments)
            .nth_record(index)
            .unwrap_or_default()
    }

    pub(crate) fn first_note(&self, stream: usize) -> Option<Note> {
        let stream = u8::try_from(stream).ok()?;
        let record = Reader(self.0.streams).nth_record(stream)?;
        let mut cursor = Cursor::new(record);
        // No call comes before the first note of a compiled stream, so each step reads at least
        // one byte, and the length of the record bounds the steps.
        record
            .iter()
            .map_while(|_| cursor.step(stream))
            .find_map(|step| match step {
                SequencerEvent::Note(note) => Some(note),
                _ => None,
            })
    }

    /// Everything in the track in time order, once through, as the sequencer reads it.
    pub fn score(&self) -> Score<'a> {
        Score::new(&self.0)
    }
}

/// Whether the header makes sense and every stream is a string of known operations.
fn check(header: &Header) -> Option<()> {
    if header.ticks_per_quarter == 0 || header.tempo.numerator() == 0 || header.length.0 == 0 {
        return None;
    }
    let mut streams = Reader(header.streams);
    for _ in 0..=MAX_STREAMS {
        if streams.0.is_empty() {
            return Some(());
        }
        Stream::new(streams.record()?).filter(Stream::is_valid)?;
    }
    None
}

/// Why a blob was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrackError {
    /// The bytes do not begin with `FIFE`.
    NotABlob,
    /// The blob's format is newer than this player.
    UnknownVersion,
    /// The blob ends too soon.
    Truncated,
    /// The CRC does not match, or bytes follow it.
    Damaged,
    /// The CRC matches, but the content is not a track.
    Malformed,
    /// The track needs these cargo features, which this build of the player leaves out.
    MissingFeatures(Features),
}

impl fmt::Display for TrackError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NotABlob => "not a fife blob: make one with `fife build`",
            Self::UnknownVersion => "the blob has a newer format: update fife-player",
            Self::Truncated => "the blob is cut short: copy or build it again",
            Self::Damaged => "the blob is damaged (bad CRC): copy or build it again",
            Self::Malformed => "the blob is not a valid track: build it again",
            Self::MissingFeatures(_) => "the blob needs features of fife-player that are off:",
        })?;
        if let Self::MissingFeatures(features) = self {
            features.names().try_for_each(|name| write!(f, " {name}"))?;
        }
        Ok(())
    }
}

impl core::error::Error for TrackError {}
