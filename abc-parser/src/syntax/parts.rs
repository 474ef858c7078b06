//! The playing order in a header's `P:`.

use super::common::is_space;
use super::number::whole;
use crate::model::{Diagnostic, Limits, Span, check_limit};
use alloc::vec::Vec;

/// Expands a part order such as `(AB)2.C2` to `ABABCC`. Returns `None` if the field is free text,
/// and an error if the order exceeds a limit.
pub fn order(text: &str, limits: &Limits, span: Span) -> Result<Option<Vec<char>>, Diagnostic> {
    if !text
        .chars()
        .all(|c| matches!(c, 'A'..='Z' | '0'..='9' | '(' | ')' | '.') || is_space(c))
    {
        return Ok(None);
    }
    let (mut order, mut open_groups) = (Vec::new(), Vec::new());
    // The index in `order` of the part or group that a following count would repeat.
    let mut repeat_start = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Ok((after, count)) = whole(rest) {
            let Some(start) = repeat_start.take() else {
                return Ok(None);
            };
            let group = order.split_off(start);
            let parts = group.len().saturating_mul(count as usize);
            check_limit(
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
                repeat_start = None;
                check_limit(open_groups.len(), limits.nesting, "nested brackets", span)?;
            }
            ')' if open_groups.is_empty() => return Ok(None),
            ')' => repeat_start = open_groups.pop(),
            'A'..='Z' => {
                repeat_start = Some(order.len());
                order.push(first);
                check_limit(order.len(), limits.parts, "parts in the order", span)?;
            }
            _ => {}
        }
        rest = &rest[first.len_utf8()..];
    }
    Ok((open_groups.is_empty() && !order.is_empty()).then_some(order))
}
