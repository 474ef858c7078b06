//! Turns a voice into tokens: the operations of its stream, before any compression.

use fife_player::format::op::{DEFAULT_DYNAMIC, NoteTemplate};
use fife_player::format::ramps::META_RAMPS;
use fife_player::{Meter, Pan, Tempo, Ticks};

use super::ramps;
use super::timebase::Timebase;
use crate::arrange::Assignment;
use crate::perform::{Marker, PlayedNote, PlayedVoice};
use crate::tempo_curve::TempoCurve;

/// One operation of a stream. Only notes and rests advance time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Token {
    Note {
        key: u8,
        template: NoteTemplate,
    },
    Rest(Ticks),
    Dynamic(u8),
    Instrument(u8),
    /// Raises the next note by this many 1/256 semitones.
    Detune(u8),
    Tempo(Tempo),
    Meter(Meter),
    Pan(Pan),
    Marker(Box<Marker>),
    LoopStart,
    /// The meta operation with the ramps of the notes that follow at this tick.
    Ramps(Box<[u8]>),
}

/// Lists the tokens of `voice`, merged with `global_tokens`, which must be in time order. The
/// dynamic, instrument and pan are written only where they change.
pub(super) fn tokenize(
    voice: &PlayedVoice,
    assignments: &[Assignment],
    global_tokens: Vec<(Ticks, Token)>,
    timebase: Timebase,
    tempos: &TempoCurve,
) -> Vec<Token> {
    let mut stream = StreamBuilder {
        tokens: Vec::with_capacity(voice.notes.len() * 5 / 4),
        now: Ticks(0),
    };
    let mut global_tokens = global_tokens.into_iter().peekable();
    let defaults = [
        Token::Dynamic(DEFAULT_DYNAMIC),
        Token::Instrument(0),
        Token::Pan(Pan::CENTER),
    ];
    // What the player's dynamic, instrument and pan are here, or `None` where that depends on the
    // pass through the loop.
    let mut player_state = defaults.clone().map(Some);
    // The same three for the previous note, which spares most notes the comparison of tokens.
    let mut previous_setting = None;
    // The last ramps that were written, and their tick. The notes of a chord can share them.
    let mut last_ramps = None;
    // The previous note, with its start and its gate. The notes of a chord mostly share them.
    let mut previous: Option<(&PlayedNote, Ticks, Ticks)> = None;
    for note in &voice.notes {
        let (start, gate) = match previous {
            Some((other, start, gate))
                if other.start == note.start && other.length == note.length =>
            {
                (start, gate)
            }
            _ => timebase.start_and_gate(note),
        };
        previous = Some((note, start, gate));
        while global_tokens.peek().is_some_and(|&(at, _)| at <= start)
            && let Some((at, token)) = global_tokens.next()
        {
            if token == Token::LoopStart {
                // The player resets to the defaults when it loops, so any other value must be
                // written again.
                previous_setting = None;
                for (player_state, default) in player_state.iter_mut().zip(&defaults) {
                    player_state.take_if(|player_state| player_state != default);
                }
            }
            stream.push(at, token);
        }
        let dynamic = note.loudness.dynamic.min(127);
        let instrument = assignments[note.instrument.0].instrument.0 as u8;
        let setting = (dynamic, instrument, note.pan);
        if previous_setting.replace(setting) != Some(setting) {
            let wanted = [
                Token::Dynamic(dynamic),
                Token::Instrument(instrument),
                Token::Pan(note.pan),
            ];
            for (player_state, wanted) in player_state.iter_mut().zip(wanted) {
                if player_state.as_ref() != Some(&wanted) {
                    stream.push(start, player_state.insert(wanted).clone());
                }
            }
        }
        if note.automation.is_some() || last_ramps.is_some() {
            let ramps = ramps::encode(note, tempos);
            let in_force = last_ramps
                .take()
                .filter(|&(at, _)| at == start)
                .map(|(_, ramps)| ramps);
            if ramps != in_force {
                let meta = ramps.clone().unwrap_or_else(|| vec![META_RAMPS]);
                stream.push(start, Token::Ramps(meta.into()));
            }
            last_ramps = ramps.map(|ramps| (start, ramps));
        }
        let [detune, key] = note.pitch.fine().to_le_bytes();
        if detune != 0 {
            stream.push(start, Token::Detune(detune));
        }
        let volume = dynamic.saturating_add_signed(note.loudness.accent).min(127);
        let accent = volume.wrapping_sub(dynamic) as i8;
        let template = NoteTemplate {
            delta: Ticks(0),
            gate,
            articulation: note.articulation,
            accent,
        };
        stream.push(start, Token::Note { key, template });
    }
    global_tokens.for_each(|(at, token)| stream.push(at, token));
    if let Some(Token::Note { template, .. }) = stream.tokens.last_mut() {
        template.delta = template.gate;
    }
    stream.tokens
}

struct StreamBuilder {
    tokens: Vec<Token>,
    now: Ticks,
}

impl StreamBuilder {
    /// Appends `token` at time `at`. The wait before it becomes the previous note's delta, or a
    /// rest if the previous token is not a note.
    #[inline(always)]
    fn push(&mut self, at: Ticks, token: Token) {
        if at > self.now {
            let wait = Ticks(at.0 - self.now.0);
            match self.tokens.last_mut() {
                Some(Token::Note { template, .. }) => template.delta = wait,
                _ => self.tokens.push(Token::Rest(wait)),
            }
            self.now = at;
        }
        self.tokens.push(token);
    }
}
