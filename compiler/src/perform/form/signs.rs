//! The signs that shape a voice's repeats.

use crate::perform::Quarters;
use fife_abc::{Element, Passes, Voice};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    /// `:|`, with how often it sends the player back.
    Close(u8),
    DoubleBar,
    Part,
    /// `|:`, with how often the player comes back.
    Open(u8),
    Ending(Passes),
}

/// In time order. Signs at one time are put in the order that they act.
pub fn written(voice: Voice) -> Vec<(Quarters, Sign)> {
    let mut signs = Vec::new();
    for event in voice.events().filter(|event| event.layer == 0) {
        let mut add = |present: bool, sign| signs.extend(present.then_some((event.at, sign)));
        match event.element {
            Element::Bar(bar) => {
                add(bar.closes > 0, Sign::Close(bar.closes));
                add(bar.style.is_double(), Sign::DoubleBar);
                add(bar.opens > 0, Sign::Open(bar.opens));
            }
            Element::Ending(passes) => add(true, Sign::Ending(passes)),
            Element::Part(_) => add(true, Sign::Part),
            _ => {}
        }
    }
    signs.sort_by_key(|&(at, sign)| {
        let rank = match sign {
            Sign::Close(_) => 0,
            Sign::Ending(_) => 1,
            Sign::DoubleBar | Sign::Part => 2,
            Sign::Open(_) => 3,
        };
        (at, rank)
    });
    // A double bar where an ending starts is only that ending's bar line.
    signs.dedup_by(|(at, sign), (earlier_at, earlier)| {
        at == earlier_at
            && matches!(
                (earlier, sign),
                (Sign::Ending(_), Sign::DoubleBar | Sign::Part)
            )
    });
    signs
}

pub fn has_repeats(signs: &[(Quarters, Sign)]) -> bool {
    signs
        .iter()
        .any(|(_, sign)| !matches!(sign, Sign::DoubleBar | Sign::Part))
}
