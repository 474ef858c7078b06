//! Dynamics and hairpins.

use fife_abc::{Decoration, Dynamic, Element, Fraction};

use crate::perform::Quarters;
use crate::perform::voice::{MEZZO_FORTE, VoiceContext, WorkingNote};

/// How far a hairpin goes when no dynamic ends it: about two marks.
const SWELL: i64 = 25;

/// A voice's level through written time.
pub struct Dynamics(Vec<Point>);

#[derive(Clone, Copy)]
struct Point {
    at: Quarters,
    level: u8,
    /// Whether the level slides from here to the next point.
    slides: bool,
    /// The last mark so far.
    event: Option<usize>,
}

struct Hairpin {
    /// Its first point.
    from: usize,
    grows: bool,
    /// The chord that it ends on, and the time of the chord after that.
    end: Option<(Quarters, Quarters)>,
}

impl Dynamics {
    pub fn written(staff: &VoiceContext) -> Self {
        let mut marks: Vec<_> = (staff.events.iter().enumerate())
            .filter_map(|(index, event)| match event.element {
                Element::Decoration(mark) => Some((event.at, index, mark)),
                _ => None,
            })
            .collect();
        marks.sort_by_key(|&(at, _, mark)| (at, rank(mark)));
        let mut dynamics = Self(vec![Point {
            at: Quarters::ZERO,
            level: MEZZO_FORTE,
            slides: false,
            event: None,
        }]);
        let mut open: Option<Hairpin> = None;
        for (at, index, mark) in marks {
            match mark {
                Decoration::Dynamic(dynamic) => {
                    dynamics.close(open.take(), at, Some(level(dynamic)));
                    dynamics.0.push(Point {
                        at,
                        level: level(dynamic),
                        slides: false,
                        event: Some(index),
                    });
                }
                Decoration::CrescendoStart | Decoration::DiminuendoStart => {
                    dynamics.close(open.take(), at, None);
                    let last = dynamics.0[dynamics.0.len() - 1];
                    open = Some(Hairpin {
                        from: dynamics.0.len(),
                        grows: mark == Decoration::CrescendoStart,
                        end: None,
                    });
                    dynamics.0.push(Point {
                        at,
                        slides: true,
                        event: Some(index),
                        ..last
                    });
                }
                Decoration::CrescendoEnd | Decoration::DiminuendoEnd => {
                    let step = staff.events[index..]
                        .iter()
                        .take(64)
                        .find_map(|event| match event.element {
                            Element::Chord(chord) => Some(chord.step),
                            _ => None,
                        });
                    if let Some(hairpin) = &mut open {
                        hairpin
                            .end
                            .get_or_insert((at, at + step.unwrap_or_default()));
                    }
                }
                _ => {}
            }
        }
        dynamics.close(open, staff.voice.length(), None);
        dynamics
    }

    /// Ends a hairpin by `now`. It aims at `next` if that mark follows at once and lies its way.
    fn close(&mut self, hairpin: Option<Hairpin>, now: Quarters, next: Option<u8>) {
        let Some(Hairpin { from, grows, end }) = hairpin else {
            return;
        };
        let (start, (at, reach)) = (self.0[from], end.unwrap_or((now, now)));
        let swelled =
            (i64::from(start.level) + if grows { SWELL } else { -SWELL }).clamp(20, 127) as u8;
        let aim = next
            .filter(|&next| now <= reach && next != start.level && (next > start.level) == grows);
        self.0.push(Point {
            at: if aim.is_some() { now } else { at },
            level: aim.unwrap_or(swelled),
            slides: false,
            ..start
        });
    }

    pub fn level(&self, time: Quarters) -> u8 {
        let index = self.index(time);
        match self.0[index..] {
            [from, to, ..] if from.slides => {
                let rise = Fraction::from(i64::from(to.level) - i64::from(from.level));
                (i64::from(from.level) + (rise * (time - from.at) / (to.at - from.at)).round())
                    as u8
            }
            _ => self.0[index].level,
        }
    }

    /// The event of the last mark up to `time`.
    pub fn last_mark(&self, time: Quarters) -> Option<usize> {
        self.0[self.index(time)].event
    }

    fn index(&self, time: Quarters) -> usize {
        self.0.partition_point(|point| point.at <= time).max(1) - 1
    }

    pub fn apply(&self, notes: &mut [WorkingNote]) {
        for note in notes {
            note.played.loudness.dynamic = self.level(note.played.start);
        }
    }
}

/// At one moment a hairpin ends, then a dynamic is set, then a hairpin starts.
fn rank(mark: Decoration) -> u8 {
    match mark {
        Decoration::CrescendoEnd | Decoration::DiminuendoEnd => 0,
        Decoration::Dynamic(_) => 1,
        _ => 2,
    }
}

fn level(dynamic: Dynamic) -> u8 {
    match dynamic {
        Dynamic::Pppp | Dynamic::Ppp => 30,
        Dynamic::Pp => 45,
        Dynamic::P => 60,
        Dynamic::Mp => 75,
        Dynamic::Mf => MEZZO_FORTE,
        Dynamic::F => 105,
        Dynamic::Ff => 120,
        Dynamic::Fff | Dynamic::Ffff => 127,
    }
}
