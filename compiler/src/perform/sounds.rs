//! Obeys `%%fife define` and `%%fife instrument`.

use super::line::Line;
use super::{Sound, SoundId};
use fife_abc::{Diagnostic, Directive, Element, Sheet, Spanned, did_you_mean};
use std::collections::BTreeMap;

/// Every word that may follow `%%fife`.
const COMMANDS: [&str; 2] = ["define", "instrument"];

/// The sounds that a tune defines and asks for.
pub struct Sounds {
    definitions: Vec<Spanned<String>>,
    /// Only those that some note uses.
    used: Vec<Sound>,
    /// Their ids, by name.
    ids: BTreeMap<Option<String>, SoundId>,
    /// The instrument that the header gives every voice.
    opening: Option<Spanned<String>>,
}

impl Sounds {
    pub fn new(sheet: &Sheet, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut sounds = Self {
            definitions: Vec::new(),
            used: Vec::new(),
            ids: BTreeMap::new(),
            opening: None,
        };
        sounds.opening = sheet
            .directives()
            .filter_map(|directive| sounds.obey(directive, diagnostics))
            .last();
        sounds
    }

    /// Gives each note the instrument in force where it is written.
    pub fn assign(&mut self, line: &mut Line, diagnostics: &mut Vec<Diagnostic>) {
        let (mut name, mut id) = (self.opening.clone(), None);
        let mut notes = line.notes.iter_mut().peekable();
        for (index, event) in line.events.iter().enumerate() {
            if let Element::Directive(directive) = &event.element
                && let Some(chosen) = self.obey(directive, diagnostics)
            {
                (name, id) = (Some(chosen), None);
            }
            while let Some(note) = notes.next_if(|note| note.event == index) {
                note.played.sound = *id.get_or_insert_with(|| self.id(name.as_ref()));
            }
        }
    }

    /// The definitions in source order, and the sounds by id.
    pub fn finish(mut self) -> (Vec<Spanned<String>>, Vec<Sound>) {
        self.definitions.sort_by_key(|definition| definition.span);
        (self.definitions, self.used)
    }

    fn id(&mut self, name: Option<&Spanned<String>>) -> SoundId {
        *self
            .ids
            .entry(name.map(|name| name.value.clone()))
            .or_insert_with(|| {
                self.used
                    .push(name.cloned().map_or(Sound::Default, Sound::Named));
                SoundId(self.used.len() - 1)
            })
    }

    /// Returns the instrument that the directive chooses, if it chooses one.
    fn obey(
        &mut self,
        directive: &Directive,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Spanned<String>> {
        if directive.name.value != "fife" {
            return None;
        }
        let (command, text) = directive.command();
        let text = Spanned::new(text.value.to_owned(), text.span);
        match command.value {
            "define" => self.definitions.push(text),
            "instrument" if !text.value.is_empty() => return Some(text),
            "instrument" => diagnostics.push(
                Diagnostic::warning(
                    "bad-directive",
                    "this names no instrument, so it is skipped",
                    command.span,
                )
                .with_hint("write it as in `%%fife instrument square`"),
            ),
            word => {
                let hint = match did_you_mean(word, COMMANDS) {
                    Some(known) => format!("did you mean `{known}`?"),
                    None => format!("`%%fife` takes one of: {}", COMMANDS.join(", ")),
                };
                let message = "fife has no such directive, so it is skipped";
                diagnostics.push(
                    Diagnostic::warning("unknown-directive", message, command.span).with_hint(hint),
                );
            }
        }
        None
    }
}
