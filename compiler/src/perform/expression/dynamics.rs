//! Dynamic marks, and hairpins (crescendo and diminuendo).

use fife_abc::{Decoration, Dynamic, Element, Fraction};

use crate::perform::curve::Curve;
use crate::perform::performance::{MAX_LEVEL, Quarters};
use crate::perform::voice::{MEZZO_FORTE, VoiceContext, WorkingNote};
use crate::sort::CompactSort;

/// How far a hairpin changes the level when no dynamic mark gives its target: about two marks.
const DEFAULT_HAIRPIN_DELTA: i64 = 25;
/// The lowest level that such a hairpin reaches, so that a run of them never fades to silence.
const MIN_HAIRPIN_LEVEL: i64 = 20;
/// How far away, in quarter notes, the dynamic mark may be that a hairpin with no end leads to. The
/// word *cresc.* is such a hairpin.
const MAX_OPEN_HAIRPIN_REACH: i64 = 64;
/// The quarter notes that a hairpin with no end lasts at most, if it leads to no mark.
const OPEN_HAIRPIN_LENGTH: i64 = 16;
/// How many events after the end of a hairpin are searched for its chord. The bound keeps a long
/// run of decorations from taking quadratic time.
const MAX_LOOKAHEAD_EVENTS: usize = 64;

/// A voice's level as a function of written time, made of steps and linear ramps.
pub struct Dynamics {
    /// In time order. The first is at zero.
    points: Vec<Breakpoint>,
    /// The time and the level of the attack of each *fp* or the like, in time order.
    attacks: Vec<(Quarters, u8)>,
}

#[derive(Clone, Copy)]
struct Breakpoint {
    at: Quarters,
    level: u8,
    /// Whether the level ramps to that of the next point, rather than holding until then.
    is_ramp: bool,
    /// The event index of the latest dynamic mark or start of a hairpin, if there has been one.
    mark_event: Option<usize>,
}

/// A hairpin whose target level is not known yet.
struct Hairpin {
    /// The index of the breakpoint at its start.
    start_point: usize,
    is_crescendo: bool,
    /// `None` until its closing mark is read.
    end: Option<HairpinEnd>,
    /// The end of its first chord, if that chord also bears a closing mark. It ends there unless a
    /// later mark closes it.
    end_of_chord: Option<HairpinEnd>,
}

struct HairpinEnd {
    /// The start of the chord that bears the closing mark.
    at: Quarters,
    /// The start of the next chord. A dynamic mark up to this time can be the hairpin's target.
    next_chord_at: Quarters,
}

impl Dynamics {
    /// Builds the curve from the marks of `voice`. It starts at mezzo-forte.
    pub fn collect(voice: &VoiceContext) -> Self {
        let mut marks: Vec<_> = (voice.events.iter().enumerate())
            .filter_map(|(index, event)| match event.element {
                Element::Decoration(mark) => Some((event.at, index, mark)),
                Element::Annotation(ref text) => {
                    Some((event.at, index, Decoration::hairpin_from_words(text)?))
                }
                _ => None,
            })
            .collect();
        marks.compact_sort_by_key(|&(at, _, mark)| (at, rank(mark)));
        let mut dynamics = Self {
            points: vec![Breakpoint {
                at: Quarters::ZERO,
                level: MEZZO_FORTE,
                is_ramp: false,
                mark_event: None,
            }],
            attacks: Vec::new(),
        };
        let mut open: Option<Hairpin> = None;
        // The latest end that closed nothing, with its time and event index.
        let mut stray_end = None;
        for (at, index, mark) in marks {
            let closed_here = || HairpinEnd {
                at,
                next_chord_at: at + next_chord_step(voice, index),
            };
            match mark {
                Decoration::Dynamic(dynamic) => {
                    let level = level_of(dynamic);
                    dynamics.close_hairpin(open.take(), at, Some(level));
                    dynamics.points.push(Breakpoint {
                        at,
                        level,
                        is_ramp: false,
                        mark_event: Some(index),
                    });
                }
                Decoration::FortePiano { attack, then } => {
                    dynamics.close_hairpin(open.take(), at, Some(level_of(attack)));
                    dynamics.attacks.push((at, level_of(attack)));
                    dynamics.points.push(Breakpoint {
                        at,
                        level: level_of(then),
                        is_ramp: false,
                        mark_event: Some(index),
                    });
                }
                Decoration::CrescendoStart | Decoration::DiminuendoStart => {
                    // A hairpin may be written twice, as a sign and a word or in two overlays.
                    if let Some(twin) = open.take_if(|it| dynamics.points[it.start_point].at == at)
                    {
                        dynamics.points.truncate(twin.start_point);
                    }
                    dynamics.close_hairpin(open.take(), at, None);
                    let start_point = dynamics.points.len();
                    open = Some(Hairpin {
                        start_point,
                        is_crescendo: mark == Decoration::CrescendoStart,
                        end: None,
                        end_of_chord: stray_end
                            .filter(|&(end_at, end_index)| end_at == at && end_index > index)
                            .map(|_| closed_here().next_chord_at)
                            .map(|at| HairpinEnd {
                                at,
                                next_chord_at: at,
                            }),
                    });
                    dynamics.points.push(Breakpoint {
                        at,
                        level: dynamics.points[start_point - 1].level,
                        is_ramp: true,
                        mark_event: Some(index),
                    });
                }
                Decoration::CrescendoEnd | Decoration::DiminuendoEnd => match &mut open {
                    Some(Hairpin {
                        end: end @ None, ..
                    }) => *end = Some(closed_here()),
                    _ => stray_end = Some((at, index)),
                },
                _ => {}
            }
        }
        dynamics.close_hairpin(open, voice.written.length(), None);
        dynamics
    }

    /// Adds the breakpoint that ends `hairpin`, at `now` or earlier. `next_level` is the level of
    /// the dynamic mark at `now`, if there is one.
    ///
    /// The hairpin ramps to that mark if the mark directly follows it and lies in its direction.
    /// Otherwise it changes the level by [`DEFAULT_HAIRPIN_DELTA`].
    fn close_hairpin(&mut self, hairpin: Option<Hairpin>, now: Quarters, next_level: Option<u8>) {
        let Some(hairpin) = hairpin else {
            return;
        };
        let start = self.points[hairpin.start_point];
        let end = hairpin.end.or(hairpin.end_of_chord).unwrap_or(HairpinEnd {
            at: start.at + OPEN_HAIRPIN_LENGTH.into(),
            next_chord_at: start.at + MAX_OPEN_HAIRPIN_REACH.into(),
        });
        let delta = if hairpin.is_crescendo {
            DEFAULT_HAIRPIN_DELTA
        } else {
            -DEFAULT_HAIRPIN_DELTA
        };
        let default_level =
            (i64::from(start.level) + delta).clamp(MIN_HAIRPIN_LEVEL, MAX_LEVEL.into()) as u8;
        let target = next_level.filter(|&level| {
            now <= end.next_chord_at
                && level != start.level
                && (level > start.level) == hairpin.is_crescendo
        });
        self.points.push(Breakpoint {
            at: if target.is_some() {
                now
            } else {
                end.at.min(now)
            },
            level: target.unwrap_or(default_level),
            is_ramp: false,
            mark_event: start.mark_event,
        });
    }

    /// The level at the written `time`, out of [`MAX_LEVEL`].
    pub fn level_at(&self, time: Quarters) -> u8 {
        let index = self.point_index(time);
        match self.points[index..] {
            [from, to, ..] if from.is_ramp => {
                let rise = Fraction::from(i64::from(to.level) - i64::from(from.level));
                let rise_so_far = rise * (time - from.at) / (to.at - from.at);
                (i64::from(from.level) + rise_so_far.round()) as u8
            }
            _ => self.points[index].level,
        }
    }

    /// The level as a curve of written time, which is empty if the voice has no marks.
    pub fn curve(&self) -> Curve {
        let mut curve = Curve::default();
        for pair in self.points.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            curve.line_to(from.at, from.level.into());
            if !from.is_ramp {
                curve.line_to(to.at, from.level.into());
            }
            curve.line_to(to.at, to.level.into());
        }
        curve
    }

    /// The level of the attack, if *fp* or the like is written at `time`.
    pub fn attack_at(&self, time: Quarters) -> Option<u8> {
        let index = self.attacks.binary_search_by_key(&time, |&(at, _)| at);
        Some(self.attacks[index.ok()?].1)
    }

    /// The event index of the last dynamic mark or start of a hairpin at or before `time`.
    pub fn last_mark_event(&self, time: Quarters) -> Option<usize> {
        self.points[self.point_index(time)].mark_event
    }

    /// The index of the last breakpoint at or before `time`.
    fn point_index(&self, time: Quarters) -> usize {
        self.points.partition_point(|point| point.at <= time).max(1) - 1
    }

    /// Gives each note the level at its start. `swells.rs` makes it follow the level from there.
    pub fn apply(&self, notes: &mut [WorkingNote]) {
        for note in notes {
            note.played.loudness.dynamic = self.level_at(note.played.start);
        }
    }
}

/// The time taken by the first chord after the event at `index`, or zero if none is near.
fn next_chord_step(voice: &VoiceContext, index: usize) -> Quarters {
    voice.events[index..]
        .iter()
        .take(MAX_LOOKAHEAD_EVENTS)
        .find_map(|event| match event.element {
            Element::Chord(chord) => Some(chord.step),
            _ => None,
        })
        .unwrap_or_default()
}

/// Orders marks at the same time: a hairpin ends, then a dynamic is set, then a hairpin starts.
fn rank(mark: Decoration) -> u8 {
    match mark {
        Decoration::CrescendoEnd | Decoration::DiminuendoEnd => 0,
        Decoration::Dynamic(_) => 1,
        Decoration::FortePiano { .. } => 2,
        _ => 3,
    }
}

fn level_of(dynamic: Dynamic) -> u8 {
    match dynamic {
        Dynamic::Pppp | Dynamic::Ppp => 30,
        Dynamic::Pp => 45,
        Dynamic::P => 60,
        Dynamic::Mp => 75,
        Dynamic::Mf => MEZZO_FORTE,
        Dynamic::F => 105,
        Dynamic::Ff => 120,
        Dynamic::Fff | Dynamic::Ffff => MAX_LEVEL,
    }
}
