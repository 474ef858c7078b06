//! The words *Swing* and *Straight*. Like a tempo, a word in one voice holds for all.

use fife_abc::{Control, Element, Fraction, Sheet, SwingNote, SwingWord};

use crate::perform::options::Swing;
use crate::perform::performance::Quarters;
use crate::perform::voice::VoiceContext;
use crate::sort::CompactSort;

/// The words of all voices in written time, sorted.
pub fn collect(sheet: &Sheet) -> Vec<(Quarters, SwingWord)> {
    let events = sheet.voices().flat_map(|voice| voice.events());
    let mut words: Vec<_> = events
        .filter_map(|event| Some((event.at, SwingWord::of(&event.element)?)))
        .collect();
    words.compact_sort_by_key(|&(at, _)| at);
    words
}

/// The swing that a voice's directives and the tune's words ask for at each written time.
pub struct SwingTimeline<'v, 'a> {
    voice: &'v VoiceContext<'a>,
    /// The sorted times at which a directive or a control sets the voice's swing.
    directive_times: Vec<Quarters>,
}

impl<'v, 'a> SwingTimeline<'v, 'a> {
    pub fn new(voice: &'v VoiceContext<'a>) -> Self {
        let in_body = voice.events.iter().filter(|event| match &event.element {
            Element::Control(control) => matches!(control, Control::Swing { .. }),
            Element::Directive(directive) => {
                directive.name.value == "fife" && directive.command().0.value == "swing"
            }
            _ => false,
        });
        let in_header = (voice.settings.at_time(Quarters::ZERO).swing).map(|_| Quarters::ZERO);
        let mut directive_times: Vec<_> = in_body.map(|event| event.at).chain(in_header).collect();
        directive_times.compact_sort();
        Self {
            voice,
            directive_times,
        }
    }

    /// The swing from the latest directive or word. A directive wins over a word at its own time.
    pub fn at(&self, time: Quarters) -> Option<Swing> {
        let directed = self.voice.settings.at_time(time).swing;
        let words = self.voice.swing_words;
        let Some(&(since, word)) = words[..words.partition_point(|word| word.0 <= time)].last()
        else {
            return directed;
        };
        let earlier = self.directive_times.partition_point(|&at| at < since);
        if (self.directive_times.get(earlier)).is_some_and(|&at| at <= time) {
            return directed;
        }
        let half = Fraction::new(1, 2);
        // "Swing" resumes the ratio of an earlier directive.
        let mut swing =
            (directed.filter(|swing| swing.share != half)).unwrap_or(Swing::triplet(Quarters::ONE));
        match word {
            SwingWord::Straight => swing.share = half,
            SwingWord::Swing(Some(SwingNote::Sixteenth)) => swing.pair = half,
            SwingWord::Swing(Some(_)) => swing.pair = Quarters::ONE,
            SwingWord::Swing(None) => {}
        }
        Some(swing)
    }
}
