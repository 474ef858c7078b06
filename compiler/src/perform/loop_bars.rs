//! A loop that is given by bar numbers, from outside the tune.

use std::fmt;
use std::str::FromStr;

use fife_abc::Diagnostic;

use super::performance::Performance;
use crate::codes;

/// The written bars that loop: from the start of one to the end of another, or of the tune.
///
/// Make one with [`str::parse`], from `FROM` or `FROM..TO`. The first full bar is 1, and a pickup
/// is 0.
///
/// ```
/// let mut options = fife::Options::default();
/// options.loop_bars = Some("5..12".parse()?);
/// # Ok::<(), fife::ParseLoopBarsError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopBars {
    first: u32,
    last: Option<u32>,
}

/// The error for text that does not describe [`LoopBars`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseLoopBarsError;

impl fmt::Display for ParseLoopBarsError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("write the loop's first bar, as in `5`, or its first and last, as in `5..12`")
    }
}

impl std::error::Error for ParseLoopBarsError {}

impl FromStr for LoopBars {
    type Err = ParseLoopBarsError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().map_err(|_| ParseLoopBarsError);
        let (first, last) = text.split_once("..").unwrap_or((text, ""));
        let first = number(first)?;
        let last = (!last.is_empty()).then(|| number(last)).transpose()?;
        if last.is_some_and(|last| last < first) {
            return Err(ParseLoopBarsError);
        }
        Ok(Self { first, last })
    }
}

impl LoopBars {
    /// Replaces the loop of `performance`. Fails if one of the two bars is not played.
    ///
    /// The loop starts when the first bar is first reached. It ends after the last bar, once any
    /// repeats that stay inside the range have been played.
    pub(crate) fn apply(self, performance: &mut Performance) -> Result<(), Diagnostic> {
        let bars = &performance.bars;
        let find = |number, from: usize| {
            let offset = bars[from..].iter().position(|bar| bar.number == number);
            (offset.map(|offset| from + offset)).ok_or_else(|| self.error(number, performance))
        };
        let first = find(self.first, 0)?;
        let mut end = performance.length;
        if let Some(number) = self.last {
            let reached = find(number, first)?;
            let last = (reached..bars.len())
                .take_while(|&index| (self.first..=number).contains(&bars[index].number))
                .filter(|&index| bars[index].number == number)
                .last()
                .unwrap_or(reached);
            end = bars.get(last + 1).map_or(end, |next| next.at);
        }
        performance.loop_range = Some(bars[first].at..end);
        Ok(())
    }

    /// The error for a bar that the loop cannot start or end at.
    fn error(self, number: u32, performance: &Performance) -> Diagnostic {
        let numbers = || performance.bars.iter().map(|bar| bar.number);
        let lowest = numbers().min().unwrap_or_default();
        let highest = numbers().max().unwrap_or_default();
        let reason = if !(lowest..=highest).contains(&number) {
            "which the tune does not have".to_owned()
        } else if numbers().any(|played| played == number) {
            format!("which is not played after bar {}", self.first)
        } else {
            "which is never played".to_owned()
        };
        let message = format!("the loop names bar {number}, {reason}");
        Diagnostic::error(codes::NO_SUCH_BAR, message, performance.span).with_hint(format!(
            "give `--loop-bars` bars from {lowest} to {highest}, as `fife notes` numbers them"
        ))
    }
}
