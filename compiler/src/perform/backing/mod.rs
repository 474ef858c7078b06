//! The accompaniment: bass and chords from chord symbols, drum patterns and drones.
//!
//! The input is each written voice in turn, with its chord symbols and `%%MIDI` settings. The
//! output is at most one voice for each generated [`Role`], in played time and sorted by start.
//! Read [`Accompaniment::accompany`] first. It calls the three generators: `chords.rs`, `drums.rs`
//! and `drone.rs`. For the first, `harmony.rs` parses a chord symbol, `symbol.rs` finds those of a
//! voice, and `voicing.rs` chooses their octaves.

mod chords;
mod context;
mod drone;
mod drums;
mod harmony;
mod symbol;
mod voicing;

pub use context::BackingContext;
pub use harmony::is_harmony;

use fife_abc::Diagnostic;

use super::controllers::ControllerCurves;
use super::curve::Automation;
use super::expression::swing;
use super::options::PerformOptions;
use super::performance::{PlayedNote, PlayedVoice, Quarters, Role};
use super::settings::Channel;
use crate::sort::CompactSort;
use harmony::Harmony;

/// The chord changes of a voice, in written time. `None` stands for "N.C.".
type Progression = Vec<(Quarters, Option<Harmony>)>;

/// The voices generated so far for one tune.
#[derive(Default)]
pub struct Accompaniment {
    voices: Vec<PlayedVoice>,
    /// The progressions already played. If several voices bear the same one, it sounds only once.
    progressions: Vec<Progression>,
}

impl Accompaniment {
    /// Generates and adds the accompaniment of the written voice in `context`.
    pub fn accompany(
        &mut self,
        context: &mut BackingContext,
        options: &PerformOptions,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        // These notes are in written time, and are swung and unrolled like those of the voice.
        let mut notes_by_role = Vec::new();
        if !options.no_chords {
            let symbols = symbol::collect(context.voice, diagnostics);
            let progression: Progression = symbols
                .iter()
                .map(|symbol| (symbol.at, symbol.harmony.clone()))
                .collect();
            if !self.progressions.contains(&progression) {
                let notes = chords::generate(context, &symbols)?;
                if !notes.bass.is_empty() || !notes.chords.is_empty() {
                    self.progressions.push(progression);
                }
                notes_by_role.push((Role::Bass, notes.bass));
                notes_by_role.push((Role::Chords, notes.chords));
            }
        }
        notes_by_role.push((Role::Drums, drums::generate(context)?));
        for (role, mut notes) in notes_by_role {
            swing::apply(context.voice, options, &mut notes);
            let mut notes = context.time.order.unroll(notes, context.counter)?;
            let automation = apply_controllers(role, context, &mut notes)?;
            self.add(role, notes, automation);
        }
        self.add(
            Role::Drone,
            drone::generate(context)?,
            Automation::default(),
        );
        Ok(())
    }

    /// Merges `notes` into the voice for `role`, which is created with its first notes and
    /// takes their `automation`.
    fn add(&mut self, role: Role, notes: Vec<PlayedNote>, automation: Automation) {
        if let Some(voice) = self.voices.iter_mut().find(|voice| voice.role == role) {
            voice.notes.extend(notes);
            voice.notes.compact_sort_by_key(|note| note.start);
        } else if !notes.is_empty() {
            self.voices.push(PlayedVoice {
                id: role.name().to_owned(),
                name: None,
                role,
                notes,
                automation,
            });
        }
    }

    /// Appends the generated voices to the written ones. An id that is taken, in any letter case,
    /// gets the prefix `backing-`.
    pub fn append_to(self, voices: &mut Vec<PlayedVoice>) {
        for mut voice in self.voices {
            while voices
                .iter()
                .any(|other| other.id.eq_ignore_ascii_case(&voice.id))
            {
                voice.id.insert_str(0, "backing-");
            }
            voices.push(voice);
        }
    }
}

/// Applies directives such as `%%MIDI control bass 7 60` to the `notes` of `role`, which are in played
/// order. Returns the automation of their voice.
fn apply_controllers(
    role: Role,
    context: &mut BackingContext,
    notes: &mut [PlayedNote],
) -> Result<Automation, Diagnostic> {
    let channel = match role {
        Role::Bass => Channel::Bass,
        Role::Chords => Channel::Chords,
        _ => return Ok(Automation::default()),
    };
    let curves = ControllerCurves::unroll(context.voice, channel, context.time, context.points)?;
    Ok(curves.apply_to_generated(context.time, notes))
}
