//! The `sound` element, in which a score says how it is played back.

use fife_abc::{Decoration, Dynamic, Element, Fraction, SwingNote, Tempo};
use roxmltree::Node;

use super::super::draft::{Evidence, Moment, Reach, Sign};
use super::super::node::{NodeExt, number};
use super::{Walker, direction, staff_number};

impl<'a> Walker<'a, '_> {
    /// `within` is the direction that it plays, if any.
    pub(super) fn sound(&mut self, sound: Node<'a, 'a>, at: Moment, within: Option<Node>) {
        let shown = |name| {
            within
                .into_iter()
                .flat_map(|it| it.all("direction-type"))
                .find_map(|it| it.child(name))
        };
        let staff = staff_number(within.and_then(|it| it.value_of("staff"))).unwrap_or(1);
        let worded =
            shown("words").and_then(|words| direction::jump(&direction::letters(words.value())));
        let jump = |plain, fuller: [Decoration; 2]| {
            worded.filter(|it| fuller.contains(it)).unwrap_or(plain)
        };
        for attribute in sound
            .attributes()
            .filter(|it| it.value() != "no" || matches!(it.name(), "damper-pedal" | "pizzicato"))
        {
            use Decoration::*;
            let value = attribute.value();
            let mark = match attribute.name() {
                "dacapo" => jump(DaCapo, [DaCapoAlFine, DaCapoAlCoda]),
                "dalsegno" => jump(DalSegno, [DalSegnoAlFine, DalSegnoAlCoda]),
                "segno" => Segno,
                "coda" => Coda,
                "tocoda" => ToCoda,
                "fine" => Fine,
                name => {
                    match name {
                        "tempo" => self.tempo(sound, at, value),
                        "forward-repeat" => self.sign(at, Sign::Open, sound),
                        "dynamics"
                            if shown("dynamics").is_none_or(|it| {
                                it.elements().all(|mark| mark.name() == "other-dynamics")
                            }) =>
                        {
                            nearest_dynamic(value)
                                .into_iter()
                                .for_each(|level| self.set_dynamic(level, at, staff, sound));
                        }
                        "damper-pedal" if shown("pedal").is_none() => {
                            let is_down =
                                number(value).map_or(value == "yes", |depth| depth >= 50.into());
                            self.mark(
                                at,
                                Element::Decoration(if is_down { PedalDown } else { PedalUp }),
                                Reach::Part,
                                sound,
                            );
                        }
                        "pizzicato" => self.pluck(value == "yes", at, sound),
                        "pan" => self.pan(value, at, sound),
                        "time-only" if !is_usual_pass(sound, value.trim()) => {
                            self.report.unplayed(name, sound)
                        }
                        _ => {}
                    }
                    continue;
                }
            };
            self.sign(at, Sign::Jump(mark, Evidence::Sound), sound);
        }
        if let Some(swing) = sound.child("swing") {
            let share = |name| {
                swing
                    .value_of(name)
                    .and_then(|it| it.parse().ok())
                    .filter(|&it: &u8| it > 0)
                    .unwrap_or(1)
            };
            let note = match swing.value_of("swing-type") {
                Some("16th") => SwingNote::Sixteenth,
                _ => SwingNote::Eighth,
            };
            self.sign(
                at,
                Sign::Swing {
                    first: share("first"),
                    second: share("second"),
                    note,
                },
                swing,
            );
        }
        self.change_instrument(sound, at);
    }

    fn tempo(&mut self, sound: Node, at: Moment, value: &str) {
        // Programs write 100 as 99.9996.
        match number(value).map(|it| Fraction::new((it * 100.into()).round(), 100)) {
            Some(per_minute) if per_minute > Fraction::ZERO => {
                self.sign(
                    at,
                    Sign::Tempo(Tempo::new(Fraction::ONE, per_minute), Evidence::Sound),
                    sound,
                );
            }
            // Zero leaves the choice to the player.
            Some(Fraction::ZERO) => {}
            _ => self
                .report
                .bad_value(sound, "a `tempo` in quarter notes a minute"),
        }
    }
}

/// Whether a jump would be taken on this pass without being told.
fn is_usual_pass(sound: Node, pass: &str) -> bool {
    let has = |names: [&str; 2]| names.into_iter().any(|name| sound.has_attribute(name));
    if pass == "1" {
        has(["dacapo", "dalsegno"])
    } else {
        has(["tocoda", "fine"])
    }
}

/// From a percentage of velocity 90.
pub fn nearest_dynamic(percent: &str) -> Option<Dynamic> {
    use Dynamic::*;
    let velocity = (number(percent)? * Fraction::new(90, 100)).round();
    Some([Ppp, Pp, P, Mp, Mf, F, Ff, Fff][((velocity - 23) / 15).clamp(0, 7) as usize])
}
