//! The playing order in a header's `P:`.

use super::common::is_blank;
use super::number::whole;
use crate::model::{Diagnostic, Limits, Span, within};
use alloc::vec::Vec;

/// Multiplies out an order such as `(AB)2.C2`. Gives `None` for free text.
pub fn order(text: &str, limits: &Limits, span: Span) -> Result<Option<Vec<char>>, Diagnostic> {
    if !text
        .chars()
        .all(|c| matches!(c, 'A'..='Z' | '0'..='9' | '(' | ')' | '.') || is_blank(c))
    {
        return Ok(None);
    }
    let (mut order, mut open_groups) = (Vec::new(), Vec::new());
    // Where the part or group that a count would repeat starts.
    let mut counted = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Ok((after, count)) = whole(rest) {
            let Some(start) = counted.take() else {
                return Ok(None);
            };
            let group = order.split_off(start);
            let parts = group.len().saturating_mul(count as usize);
            within(
                parts.saturating_add(start),
                limits.parts,
                "parts in the order",
                span,
            )?;
            order.extend(group.iter().cycle().take(parts));
            rest = after;
            continue;
        }
        match first {
            '(' => {
                open_groups.push(order.len());
                counted = None;
                within(open_groups.len(), limits.nesting, "nested brackets", span)?;
            }
            ')' if open_groups.is_empty() => return Ok(None),
            ')' => counted = open_groups.pop(),
            'A'..='Z' => {
                counted = Some(order.len());
                order.push(first);
                within(order.len(), limits.parts, "parts in the order", span)?;
            }
            _ => {}
        }
        rest = &rest[first.len_utf8()..];
    }
    Ok((open_groups.is_empty() && !order.is_empty()).then_some(order))
}
