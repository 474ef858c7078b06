//! The voices that nobody wrote out: bass and chords from chord symbols, drum patterns and drones.

mod chords;
mod symbol;
mod voicing;

use fife_abc::{Diagnostic, Span};

use super::expression::{Dynamics, swing};
use super::form::{Route, Stretch};
use super::limits::LimitCounter;
use super::sounds::InstrumentRefs;
use super::voice::VoiceContext;
use super::{
    Articulation, InstrumentRef, InstrumentRefId, Loudness, Origin, Pan, PerformOptions, Pitch,
    PlayedNote, PlayedVoice, Quarters, Role,
};
use symbol::Harmony;
pub use symbol::is_harmony;

/// The generated voices of a tune so far.
#[derive(Default)]
pub struct Band {
    voices: Vec<PlayedVoice>,
    /// The chord symbols that are already played, as several voices may bear the same ones.
    progressions: Vec<Vec<(Quarters, Option<Harmony>)>>,
}

/// What every generator needs.
struct Desk<'d> {
    staff: &'d VoiceContext<'d>,
    sounds: &'d mut InstrumentRefs,
    budget: &'d mut LimitCounter,
}

impl Band {
    /// Adds whatever accompanies one written voice.
    pub fn accompany(
        &mut self,
        (staff, dynamics, route): (&VoiceContext, &Dynamics, &Route),
        style: &PerformOptions,
        (sounds, budget): (&mut InstrumentRefs, &mut LimitCounter),
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut desk = Desk {
            staff,
            sounds,
            budget,
        };
        let mut parts = Vec::new();
        if !style.no_chords {
            let symbols = symbol::written(staff, diagnostics);
            let progression: Vec<_> = symbols
                .iter()
                .map(|symbol| (symbol.at, symbol.harmony.clone()))
                .collect();
            if !self.progressions.contains(&progression) {
                let (bass, chords) = chords::play(&mut desk, &symbols, dynamics)?;
                self.progressions
                    .extend((bass.len() + chords.len() > 0).then_some(progression));
                parts.extend([(Role::Bass, bass), (Role::Chords, chords)]);
            }
        }
        parts.push((Role::Drums, desk.drums()?));
        for (role, mut notes) in parts {
            swing::apply(staff, style, &mut notes);
            self.add(role, route.unroll(notes, desk.budget)?);
        }
        self.add(Role::Drone, desk.drone(route)?);
        Ok(())
    }

    fn add(&mut self, role: Role, notes: Vec<PlayedNote>) {
        if let Some(voice) = self.voices.iter_mut().find(|voice| voice.role == role) {
            voice.notes.extend(notes);
            voice.notes.sort_by_key(|note| note.start);
        } else if !notes.is_empty() {
            self.voices.push(PlayedVoice {
                id: role.name().to_owned(),
                name: None,
                role,
                notes,
            });
        }
    }

    /// Puts the generated voices after the written ones, under ids that those do not have.
    pub fn join(self, voices: &mut Vec<PlayedVoice>) {
        for mut voice in self.voices {
            while voices
                .iter()
                .any(|written| written.id.eq_ignore_ascii_case(&voice.id))
            {
                voice.id.insert_str(0, "backing-");
            }
            voices.push(voice);
        }
    }
}

impl Desk<'_> {
    fn drums(&mut self) -> Result<Vec<PlayedNote>, Diagnostic> {
        let mut notes = Vec::new();
        let staff = self.staff;
        for piece in &staff.pieces {
            let drums = &staff.history.at_time(piece.place.from).drums;
            let Some(pattern) = &drums.pattern else {
                continue;
            };
            for slot in pattern.lay(piece, drums.bars, self.budget)? {
                let (key, level) = drums.hits[slot.index];
                if staff.history.at_time(slot.place.from).drums.is_on && level > 0 {
                    let sound = self.sounds.id(InstrumentRef::Drums);
                    // One dynamic for all strokes: their levels then ride in their shapes.
                    let loudness = Loudness {
                        dynamic: 90,
                        accent: level as i8 - 90,
                    };
                    notes.push(note(slot.place, key, loudness, sound, piece.span));
                }
            }
        }
        Ok(notes)
    }

    /// In played time, since a drone sounds on through repeats.
    fn drone(&mut self, route: &Route) -> Result<Vec<PlayedNote>, Diagnostic> {
        let states: Vec<_> = self
            .staff
            .history
            .states()
            .map(|(at, settings)| (at, settings.drone))
            .collect();
        if states.iter().all(|(_, drone)| !drone.is_on) {
            return Ok(Vec::new());
        }
        let mut changes = Vec::new();
        for (stretch, delay) in route.legs() {
            let inside = stretch.select(&states, |&(at, _)| at);
            self.budget.add(1 + inside.len())?;
            changes.push((
                stretch.from + delay,
                self.staff.history.at_time(stretch.from).drone,
            ));
            changes.extend(inside.iter().map(|&(at, drone)| (at + delay, drone)));
        }
        changes.dedup_by_key(|&mut (_, drone)| drone);
        let ends = changes
            .iter()
            .skip(1)
            .map(|&(at, _)| at)
            .chain([route.length()]);
        let mut notes = Vec::new();
        for (&(from, drone), to) in changes
            .iter()
            .zip(ends)
            .filter(|&(&(from, drone), to)| drone.is_on && from < to)
        {
            let sound = self.sounds.id(InstrumentRef::Program(drone.program));
            notes.extend(drone.notes.map(|(key, dynamic)| {
                note(
                    Stretch { from, to },
                    key,
                    Loudness { dynamic, accent: 0 },
                    sound,
                    self.staff.sheet.span(),
                )
            }));
        }
        Ok(notes)
    }
}

fn note(
    place: Stretch,
    key: u8,
    loudness: Loudness,
    sound: InstrumentRefId,
    span: Span,
) -> PlayedNote {
    PlayedNote {
        start: place.from,
        length: place.length(),
        pitch: Pitch::from_midi(key),
        loudness,
        articulation: Articulation::Regular,
        sound,
        pan: Pan::CENTER,
        origin: Origin {
            span,
            spelling: None,
        },
    }
}
