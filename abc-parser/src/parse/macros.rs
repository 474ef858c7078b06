//! Defines and expands `m:` macros. An expansion is not searched for macros again.
//!
//! A static macro replaces its target with its body. A transposing macro has an `n` in its target,
//! which matches any note, and writes its body relative to that note.

use super::parser::{ParseResult, Parser};
use super::state::Macro;
use crate::codes;
use crate::model::{Diagnostic, Letter, Span, check_limit};
use crate::syntax::note::{WrittenPitch, pitch};
use alloc::string::String;

/// The longest target of a macro. Targets are compared with the music before every token, so they
/// must be short.
const MAX_TARGET_BYTES: usize = 31;

/// One use of a macro in a line of music.
pub(super) struct Expansion<'a> {
    /// The music that the macro stands for.
    pub text: String,
    /// Where the macro is used.
    pub span: Span,
    /// The rest of the line.
    pub rest: &'a str,
}

impl<'a> Parser<'a> {
    /// Reads `m: target = body`. It replaces any earlier macro with that target.
    pub(super) fn define_macro(&mut self, text: &'a str) -> ParseResult {
        let definition = text
            .split_once('=')
            .map(|(target, body)| (target.trim(), body.trim()));
        let Some((target, body)) = definition.filter(|(target, _)| !target.is_empty()) else {
            let hint = "write it as in `m: ~n2 = o/n/m/n/`";
            self.warn(
                codes::BAD_MACRO,
                "this macro cannot be read, so it is skipped",
                text,
                hint,
            );
            return Ok(());
        };
        let span = self.span(target);
        check_limit(
            target.len(),
            MAX_TARGET_BYTES,
            "bytes in a macro's target",
            span,
        )?;
        // Refuse a recursive macro. A target that is a plain note, as in `m: n2 = {o}n2`, may
        // appear in its body, where it is only that note.
        if !target.starts_with(|c| matches!(c, 'n' | 'A'..='G' | 'a'..='g'))
            && body.contains(target)
        {
            let message = "this macro calls itself, and the limit is one level of macros";
            return Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
                .with_hint("write out the notes that it stands for"));
        }
        let defined = &mut self.macros.defined;
        defined.retain(|earlier| earlier.target != target);
        defined.insert(
            defined.partition_point(|other| other.target.len() > target.len()),
            Macro { target, body },
        );
        check_limit(defined.len(), self.limits.macros, "macros", span)
    }

    /// Expands the macro at the start of `music`, if there is one.
    pub(super) fn expand_macro(&mut self, music: &'a str) -> ParseResult<Option<Expansion<'a>>> {
        let found = self
            .macros
            .defined
            .iter()
            .find_map(|defined| expand(defined.target, defined.body, music));
        let Some((text, rest)) = found else {
            return Ok(None);
        };
        let span = self.span(&music[..music.len() - rest.len()]);
        self.macros.expanded_bytes += text.len();
        check_limit(
            self.macros.expanded_bytes,
            self.limits.macro_bytes,
            "bytes from macros",
            span,
        )?;
        Ok(Some(Expansion { text, span, rest }))
    }
}

/// If `music` starts with a match for `target`, returns the expanded body and the rest of `music`.
fn expand<'a>(target: &str, body: &str, music: &'a str) -> Option<(String, &'a str)> {
    // A target that ends in a note must match all of that note, including its length and octave
    // marks.
    let ends_token = |rest: &&str| {
        target.ends_with(|c: char| !c.is_alphanumeric() && c != '/')
            || !rest.starts_with(|c: char| c.is_ascii_digit() || "/,'".contains(c))
    };
    if let Some(rest) = music.strip_prefix(target).filter(ends_token) {
        return Some((body.into(), rest));
    }
    let (before, after) = target.split_once('n')?;
    let (rest, note) = pitch(music.strip_prefix(before)?).ok()?;
    let rest = rest.strip_prefix(after).filter(ends_token)?;
    let written = &music[before.len()..];
    let accidental = &written[..written.find(char::is_alphabetic)?];
    Some((transpose(body, note, accidental), rest))
}

/// Replaces the letters `h` to `y` in `body` with notes, counted in scale steps from `n`, which is
/// `note`. Only `n` gets `accidental`. `z` stays a rest, and decorations and quoted text are copied
/// unchanged.
fn transpose(body: &str, note: WrittenPitch, accidental: &str) -> String {
    let (mut text, mut closing_mark) = (String::new(), None);
    for c in body.chars() {
        match c {
            '!' | '"' if closing_mark.is_none() => closing_mark = Some(c),
            _ if closing_mark == Some(c) => closing_mark = None,
            'h'..='y' if closing_mark.is_none() => {
                let step = 7 * i32::from(note.octave.clamp(-2, 11)) + note.letter as i32 + c as i32
                    - 'n' as i32;
                let above_middle = step.div_euclid(7) - 4;
                if c == 'n' && accidental.len() <= MAX_TARGET_BYTES {
                    text.push_str(accidental);
                }
                text.push(Letter::ALL[step.rem_euclid(7) as usize].to_char());
                let mark = if above_middle < 0 { ',' } else { '\'' };
                text.extend(core::iter::repeat_n(
                    mark,
                    above_middle.unsigned_abs() as usize,
                ));
                continue;
            }
            _ => {}
        }
        text.push(c);
    }
    text
}
