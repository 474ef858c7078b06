//! Writes one staff into the sheet, bar by bar.

use fife_abc::{Decoration, Diagnostic, Element, Fraction, Overlay, SheetBuilder, Span, VoiceId};

use super::super::draft::{Chord, Grace, Moment};
use super::super::form::Form;
use super::lanes::{Lane, Staff};
use super::marks::{Marks, stands_on_a_note};

type Outcome = Result<(), Diagnostic>;

pub struct Writer<'b> {
    pub builder: &'b mut SheetBuilder,
    pub voice: VoiceId,
}

impl Writer<'_> {
    pub fn staff(
        &mut self,
        mut staff: Staff,
        mut marks: Marks,
        form: &Form,
        conducts: bool,
    ) -> Outcome {
        while let Some((_, element, span)) =
            marks.pop_front_if(|(at, it, _)| *at == Fraction::ZERO && !stands_on_a_note(it))
        {
            self.push(element, span)?;
        }
        let mut from = None;
        for (&to, line) in &form.lines {
            if let Some(from) = from {
                self.bar(&mut staff, &mut marks, from, to, line.span)?;
            }
            for &jump in line.jumps.iter().filter(|_| conducts) {
                self.push(Element::Decoration(jump), line.span)?;
            }
            if from.replace(to).is_some() || line.bar.opens > 0 {
                self.push(Element::Bar(line.bar), line.span)?;
            }
            if let Some(passes) = line.ending {
                self.push(Element::Ending(passes), line.span)?;
            }
        }
        marks
            .into_iter()
            .try_for_each(|(_, element, span)| self.push(element, span))
    }

    fn push(&mut self, element: Element, span: Span) -> Outcome {
        self.builder.push(self.voice, element, span)
    }

    fn bar(
        &mut self,
        staff: &mut Staff,
        marks: &mut Marks,
        from: Fraction,
        to: Fraction,
        span: Span,
    ) -> Outcome {
        let mut layers: Vec<_> = staff
            .lanes
            .iter_mut()
            .map(|lane| take(lane, from, to, span))
            .collect();
        let is_empty = |layer: &Lane| {
            layer
                .iter()
                .all(|it| it.notes.is_empty() && it.decorations.is_empty() && it.graces.is_empty())
        };
        layers.truncate(
            layers
                .iter()
                .rposition(|layer| !is_empty(layer))
                .unwrap_or(0)
                + 1,
        );

        let mut placed = vec![Marks::new(); layers.len()];
        while let Some((at, element, span)) = marks.pop_front_if(|(at, ..)| *at < to) {
            let starts_there = |layer: &Lane| {
                layer
                    .binary_search_by_key(&at, |chord| chord.at.time)
                    .is_ok()
            };
            let layer = match &element {
                Element::Tempo(_)
                | Element::ChordSymbol(_)
                | Element::Decoration(Decoration::Segno | Decoration::Coda) => {
                    split_at(&mut layers[0], at);
                    0
                }
                Element::Decoration(_) => layers.iter().position(starts_there).unwrap_or(0),
                _ => 0,
            };
            placed[layer].push_back((at, element, span));
        }
        let mut late = Marks::new();
        for (index, (layer, mut marks)) in layers.into_iter().zip(placed).enumerate() {
            if index > 0 {
                self.push(Element::Overlay(Overlay::Layer), span)?;
            }
            for chord in layer {
                while let Some((_, element, span)) =
                    marks.pop_front_if(|(at, ..)| *at <= chord.at.time)
                {
                    self.push(element, span)?;
                }
                self.chord(chord)?;
            }
            late.extend(marks);
        }
        // What came during the bar's last note waits for the next one.
        let late = late
            .into_iter()
            .rev()
            .filter(|(_, it, _)| *it != Element::Decoration(Decoration::Sforzando));
        late.for_each(|(_, element, span)| marks.push_front((to, element, span)));
        Ok(())
    }

    fn chord(&mut self, chord: Chord) -> Outcome {
        let span = chord.span;
        (0..chord.slur_starts).try_for_each(|_| self.push(Element::SlurStart, span))?;
        self.graces(chord.graces, span)?;
        for decoration in chord.decorations {
            self.push(Element::Decoration(decoration), span)?;
        }
        let mut linked = self.builder.chord(chord.step, chord.notes)?;
        linked.hidden = chord.is_hidden;
        self.push(Element::Chord(linked), span)?;
        self.graces(chord.graces_after, span)?;
        (0..chord.slur_ends).try_for_each(|_| self.push(Element::SlurEnd, span))
    }

    fn graces(&mut self, graces: Vec<Grace>, span: Span) -> Outcome {
        graces.into_iter().try_for_each(|grace| {
            let chord = self.builder.chord(grace.notes[0].length, grace.notes)?;
            self.push(
                Element::Grace {
                    chord,
                    slashed: grace.is_slashed,
                },
                span,
            )
        })
    }
}

/// The lane's chords in one bar, with hidden rests in the gaps.
fn take<'a>(lane: &mut Lane<'a>, from: Fraction, to: Fraction, span: Span) -> Lane<'a> {
    split_at(lane, to);
    let (mut taken, mut now) = (Lane::new(), from);
    loop {
        let next = lane.pop_front_if(|chord| chord.at.time < to);
        let until = next.as_ref().map_or(to, |chord| chord.at.time);
        if now < until {
            let at = Moment {
                measure: 0,
                time: now,
            };
            taken.push_back(Chord {
                at,
                step: until - now,
                is_hidden: true,
                span,
                ..Chord::default()
            });
        }
        let Some(chord) = next else { return taken };
        now = chord.end();
        taken.push_back(chord);
    }
}

/// Makes two tied chords of the one that sounds across `time`, if one does.
fn split_at(lane: &mut Lane, time: Fraction) {
    let index = lane.partition_point(|chord| chord.end() <= time);
    let Some(first) = lane.get_mut(index).filter(|chord| chord.at.time < time) else {
        return;
    };
    let (head, mut second) = (time - first.at.time, first.clone());
    (second.at.time, second.step, second.slur_starts) = (time, first.step - head, 0);
    second.graces.clear();
    second.decorations.retain(|it| {
        matches!(
            it,
            Decoration::Fermata | Decoration::Trill | Decoration::Tremolo(_)
        )
    });
    second.notes.retain_mut(|note| {
        note.length -= head;
        note.length > Fraction::ZERO
    });
    (first.step, first.slur_ends) = (head, 0);
    first.graces_after.clear();
    for note in first.notes.iter_mut().filter(|note| note.length > head) {
        (note.length, note.tied) = (head, true);
    }
    lane.insert(index + 1, second);
}
