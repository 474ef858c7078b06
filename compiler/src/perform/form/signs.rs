//! Lists the signs that delimit a voice's repeats.

use fife_abc::{Element, Passes, Voice};

use crate::perform::performance::Quarters;
use crate::sort::CompactSort;

/// A sign that starts or ends a repeated section, or may do so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RepeatSign {
    /// `:|`, with the number of repeats that it asks for: one for each colon.
    End(u8),
    /// `||`, `|]` or `[|`.
    DoubleBar,
    /// `P:`, which delimits a section as a double bar does.
    PartLabel,
    /// `|:`, with the number of repeats that it asks for.
    Start(u8),
    /// The start of an ending such as `[1,3`, with the passes that play it.
    Ending(Passes),
}

/// The signs of `voice` with their written times, in the order that they take effect. Signs in
/// overlays are ignored.
pub fn collect(voice: Voice) -> Vec<(Quarters, RepeatSign)> {
    let mut signs = Vec::new();
    for event in voice.events().filter(|event| event.layer == 0) {
        let mut add = |sign| signs.push((event.at, sign));
        match event.element {
            Element::Bar(bar) => {
                if bar.closes > 0 {
                    add(RepeatSign::End(bar.closes));
                }
                if bar.style.is_double() {
                    add(RepeatSign::DoubleBar);
                }
                if bar.opens > 0 {
                    add(RepeatSign::Start(bar.opens));
                }
            }
            Element::Ending(passes) => add(RepeatSign::Ending(passes)),
            Element::Part(_) => add(RepeatSign::PartLabel),
            _ => {}
        }
    }
    signs.compact_sort_by_key(|&(at, sign)| {
        let rank = match sign {
            RepeatSign::End(_) => 0,
            RepeatSign::Ending(_) => 1,
            RepeatSign::DoubleBar | RepeatSign::PartLabel => 2,
            RepeatSign::Start(_) => 3,
        };
        (at, rank)
    });
    // A double bar or a label at the very start of an ending must not end that ending.
    signs.dedup_by(|(at, sign), (earlier_at, earlier)| {
        at == earlier_at
            && matches!(earlier, RepeatSign::Ending(_))
            && matches!(sign, RepeatSign::DoubleBar | RepeatSign::PartLabel)
    });
    signs
}

/// Whether `signs` include a `|:`, a `:|` or an ending.
pub fn has_repeats(signs: &[(Quarters, RepeatSign)]) -> bool {
    signs
        .iter()
        .any(|(_, sign)| !matches!(sign, RepeatSign::DoubleBar | RepeatSign::PartLabel))
}
