//! `m:` macros. Their text is not searched for macros again.

use super::parser::{Outcome, Parser};
use crate::codes;
use crate::model::{Diagnostic, Letter, Span, within};
use crate::syntax::note::{WrittenPitch, pitch};
use alloc::string::String;

/// The longest target, which is compared with the music before every token.
const TARGET_BYTES: usize = 31;

impl<'a> Parser<'a> {
    pub(super) fn define_macro(&mut self, text: &'a str) -> Outcome {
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
        within(
            target.len(),
            TARGET_BYTES,
            "bytes in a macro's target",
            span,
        )?;
        // A bare note, as in `m: n2 = {o}n2`, stands for itself.
        if !target.starts_with(|c| matches!(c, 'n' | 'A'..='G' | 'a'..='g'))
            && body.contains(target)
        {
            let message = "this macro calls itself, and the limit is one level of macros";
            return Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
                .with_hint("write out the notes that it stands for"));
        }
        let defined = &mut self.macros.defined;
        defined.retain(|&(earlier, _)| earlier != target);
        defined.insert(
            defined.partition_point(|(other, _)| other.len() > target.len()),
            (target, body),
        );
        within(defined.len(), self.limits.macros, "macros", span)
    }

    /// If `music` starts with a macro's target: its text, the target's span, and what follows.
    pub(super) fn expand_macro(
        &mut self,
        music: &'a str,
    ) -> Outcome<Option<(String, Span, &'a str)>> {
        let found = self
            .macros
            .defined
            .iter()
            .find_map(|&(target, body)| expand(target, body, music));
        let Some((text, rest)) = found else {
            return Ok(None);
        };
        let span = self.span(&music[..music.len() - rest.len()]);
        self.macros.expanded += text.len();
        within(
            self.macros.expanded,
            self.limits.macro_bytes,
            "bytes from macros",
            span,
        )?;
        Ok(Some((text, span, rest)))
    }
}

fn expand<'a>(target: &str, body: &str, music: &'a str) -> Option<(String, &'a str)> {
    // A target that ends in a note does not match a longer or a higher one.
    let is_whole = |rest: &&str| {
        target.ends_with(|c: char| !c.is_alphanumeric() && c != '/')
            || !rest.starts_with(|c: char| c.is_ascii_digit() || "/,'".contains(c))
    };
    if let Some(rest) = music.strip_prefix(target).filter(is_whole) {
        return Some((body.into(), rest));
    }
    let (before, after) = target.split_once('n')?;
    let (rest, note) = pitch(music.strip_prefix(before)?).ok()?;
    let rest = rest.strip_prefix(after).filter(is_whole)?;
    let written = &music[before.len()..];
    let accidental = &written[..written.find(char::is_alphabetic)?];
    Some((transpose(body, note, accidental), rest))
}

/// Writes out `h` to `y` as scale steps from `note`, which is `n`. `z` stays a rest.
fn transpose(body: &str, note: WrittenPitch, accidental: &str) -> String {
    let (mut text, mut closer) = (String::new(), None);
    for c in body.chars() {
        match c {
            '!' | '"' if closer.is_none() => closer = Some(c),
            _ if closer == Some(c) => closer = None,
            'h'..='y' if closer.is_none() => {
                let step = 7 * i32::from(note.octave.clamp(-2, 11)) + note.letter as i32 + c as i32
                    - 'n' as i32;
                let above_middle = step.div_euclid(7) - 4;
                if c == 'n' && accidental.len() <= TARGET_BYTES {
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
