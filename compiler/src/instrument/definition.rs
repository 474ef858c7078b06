//! Definitions: a name, then settings of the form `parameter=value`.

use fife_abc::{Diagnostic, Span, Spanned, did_you_mean};

use super::parameter::WAVES;
use super::{Instrument, Library, Parameter};

/// A definition as written, in a tune or in a bank.
pub(super) struct Definition<'a> {
    pub name: Spanned<&'a str>,
    pub settings: Vec<Setting<'a>>,
}

pub(super) struct Setting<'a> {
    pub name: Spanned<&'a str>,
    pub value: Spanned<&'a str>,
}

const EXAMPLE: &str = "write, for example, `%%fife define lead wave=pulse duty=0.25 attack=2ms`";

impl<'a> Definition<'a> {
    /// Reads what follows `%%fife define`.
    pub fn parse(text: &'a Spanned<String>, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut words = words(text).peekable();
        let name = words
            .next()
            .filter(|_| words.peek().is_none_or(|next| next.value != "="));
        let Some(name) = name else {
            let error =
                Diagnostic::error("bad-definition", "this definition has no name", text.span);
            diagnostics.push(error.with_hint(EXAMPLE));
            return None;
        };
        let mut settings = Vec::new();
        while let Some(name) = words.next() {
            match words
                .next_if(|word| word.value == "=")
                .and_then(|_| words.next())
            {
                Some(value) => settings.push(Setting { name, value }),
                None => diagnostics.push(
                    Diagnostic::error(
                        "bad-definition",
                        format!("`{}` is not a setting", name.value),
                        name.span,
                    )
                    .with_hint("write each as `parameter=value`, with no space before a unit"),
                ),
            }
        }
        Some(Self { name, settings })
    }

    /// The instrument that it describes. Settings that draw an error are left out.
    pub fn build(&self, library: &Library, diagnostics: &mut Vec<Diagnostic>) -> Instrument {
        let mut instrument = Instrument::default();
        let (bases, others): (Vec<_>, Vec<_>) = self
            .settings
            .iter()
            .partition(|setting| setting.name.value == "from");
        for Setting { value, .. } in bases {
            match library.find(value.value, value.span) {
                Ok(base) => instrument = base.clone(),
                Err(error) => diagnostics.push(error),
            }
        }
        diagnostics.extend(
            others
                .iter()
                .filter_map(|setting| setting.apply(&mut instrument).err()),
        );
        instrument
    }
}

impl Setting<'_> {
    fn apply(&self, instrument: &mut Instrument) -> Result<(), Diagnostic> {
        if self.name.value == "wave" {
            instrument.wave = choose(&self.value, &WAVES, "unknown-wave", "wave")?;
            return Ok(());
        }
        let Some(&parameter) = Parameter::ALL
            .iter()
            .find(|known| known.spec().name == self.name.value)
        else {
            let names = ["from", "wave"]
                .into_iter()
                .chain(Parameter::ALL.iter().map(|known| known.spec().name));
            return Err(unknown("unknown-parameter", "parameter", &self.name, names));
        };
        let spec = parameter.spec();
        let bad = |problem: &str| {
            let message = format!("`{}` is {problem} `{}`", self.value.value, spec.name);
            Diagnostic::error("bad-parameter-value", message, self.value.span)
        };
        let value = spec.unit.parse(self.value.value);
        let value = value.ok_or_else(|| {
            bad("not a value for").with_hint(format!("write {}", spec.unit.example()))
        })?;
        if !spec.range.contains(&value) {
            let (least, most) = (
                spec.unit.show(*spec.range.start()),
                spec.unit.show(*spec.range.end()),
            );
            return Err(
                bad("out of range for").with_hint(format!("write a value from {least} to {most}"))
            );
        }
        instrument.values.insert(parameter, value);
        Ok(())
    }
}

fn choose<T: Copy>(
    word: &Spanned<&str>,
    choices: &[(&'static str, T)],
    code: &'static str,
    kind: &str,
) -> Result<T, Diagnostic> {
    let found = choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word.value));
    found
        .map(|&(_, choice)| choice)
        .ok_or_else(|| unknown(code, kind, word, choices.iter().map(|&(name, _)| name)))
}

/// The error for a word that is none of `names`, with the nearest of them or else all.
pub(crate) fn unknown<'n>(
    code: &'static str,
    kind: &str,
    word: &Spanned<&str>,
    names: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    let names: Vec<_> = names.collect();
    let hint = match did_you_mean(word.value, names.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("use one of: {}", names.join(", ")),
    };
    Diagnostic::error(
        code,
        format!("there is no {kind} `{}`", word.value),
        word.span,
    )
    .with_hint(hint)
}

/// Splits at spaces and around `=`. A word in double quotes may hold either.
fn words(text: &Spanned<String>) -> impl Iterator<Item = Spanned<&str>> {
    let mut rest = text.value.as_str();
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let start = text.span.start + text.value.len() - rest.len();
        let length = match rest.chars().next()? {
            '=' => 1,
            '"' => rest[1..].find('"').map_or(rest.len(), |close| close + 2),
            _ => rest
                .find(|c: char| c == '=' || c.is_whitespace())
                .unwrap_or(rest.len()),
        };
        let word;
        (word, rest) = rest.split_at(length);
        Some(Spanned::new(
            word.trim_matches('"'),
            Span::new(start, start + length),
        ))
    })
}
