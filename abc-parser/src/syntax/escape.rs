//! Escapes in text: `\'e`, `\u00e9` and `&eacute;` are all `é`.

use alloc::string::String;

/// An accent, and the letters that can carry it.
struct Accent {
    /// The character after the backslash, as in `\'e`.
    mark: char,
    /// The end of the HTML entity's name, as in `&eacute;`.
    entity: &'static str,
    /// The letters without the accent.
    plain: &'static str,
    /// The same letters with the accent, in the same order.
    accented: &'static str,
}

impl Accent {
    const fn new(
        mark: char,
        entity: &'static str,
        plain: &'static str,
        accented: &'static str,
    ) -> Self {
        Self {
            mark,
            entity,
            plain,
            accented,
        }
    }
}

const ACCENTS: [Accent; 11] = [
    Accent::new('`', "grave", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
    Accent::new(
        '\'',
        "acute",
        "AEIOUYCNSZaeiouycnsz",
        "ÁÉÍÓÚÝĆŃŚŹáéíóúýćńśź",
    ),
    Accent::new('^', "circ", "AEIOUWYaeiouwy", "ÂÊÎÔÛŴŶâêîôûŵŷ"),
    Accent::new('~', "tilde", "ANOano", "ÃÑÕãñõ"),
    Accent::new('"', "uml", "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"),
    Accent::new('c', "cedil", "CScs", "ÇŞçş"),
    Accent::new(',', "cedil", "CScs", "ÇŞçş"),
    Accent::new('/', "slash", "OLol", "ØŁøł"),
    Accent::new('u', "breve", "AEGaeg", "ĂĔĞăĕğ"),
    Accent::new('v', "caron", "CENRSZcenrsz", "ČĚŇŘŠŽčěňřšž"),
    Accent::new('H', "dblac", "OUou", "ŐŰőű"),
];

/// Escapes that are not an accent on a letter, each with its character.
const NAMED_ESCAPES: [(&str, char); 27] = [
    ("\\\\", '\\'),
    ("\\%", '%'),
    ("\\&", '&'),
    ("\\ss", 'ß'),
    ("\\AA", 'Å'),
    ("\\aa", 'å'),
    ("\\AE", 'Æ'),
    ("\\ae", 'æ'),
    ("\\OE", 'Œ'),
    ("\\oe", 'œ'),
    ("\\DH", 'Ð'),
    ("\\dh", 'ð'),
    ("\\TH", 'Þ'),
    ("\\th", 'þ'),
    ("&amp;", '&'),
    ("&lt;", '<'),
    ("&gt;", '>'),
    ("&quot;", '"'),
    ("&apos;", '\''),
    ("&copy;", '©'),
    ("&szlig;", 'ß'),
    ("&Aring;", 'Å'),
    ("&aring;", 'å'),
    ("&AElig;", 'Æ'),
    ("&aelig;", 'æ'),
    ("&OElig;", 'Œ'),
    ("&oelig;", 'œ'),
];

/// Decodes escapes such as `\'e` and `&eacute;`, and turns no-break spaces into spaces. An unknown
/// escape stays as it is.
pub fn decode(mut text: &str) -> String {
    let mut decoded = String::with_capacity(text.len());
    while let Some(start) = text.find(['\\', '&', '\u{a0}']) {
        decoded.push_str(&text[..start]);
        let (character, rest) = decode_one(&text[start..]);
        decoded.push(character);
        text = rest;
    }
    decoded + text
}

/// Decodes the escape at the start of `text`, and returns its character with the remaining text.
/// An unknown escape gives its first character.
fn decode_one(text: &str) -> (char, &str) {
    let listed = NAMED_ESCAPES
        .iter()
        .find_map(|&(name, c)| Some((c, text.strip_prefix(name)?)));
    listed
        .or_else(|| code_point(text))
        .or_else(|| accented(text))
        .unwrap_or_else(
            || match (text.strip_prefix('\u{a0}'), text.strip_prefix("\\\"")) {
                (Some(rest), _) => (' ', rest),
                (_, Some(rest)) => ('"', rest),
                _ => (text.as_bytes()[0].into(), &text[1..]),
            },
        )
}

/// Decodes `\u00e9`, `\U000000e9`, `&#233;` or `&#xe9;`.
fn code_point(text: &str) -> Option<(char, &str)> {
    let (digits, radix, rest) = match text.split_at_checked(2)? {
        ("\\u", rest) => (rest.get(..4)?, 16, &rest[4..]),
        ("\\U", rest) => (rest.get(..8)?, 16, &rest[8..]),
        ("&#", rest) => {
            let end = rest.bytes().take(9).position(|byte| byte == b';')?;
            let (digits, radix) = rest[..end]
                .strip_prefix('x')
                .map_or((&rest[..end], 10), |hex| (hex, 16));
            (digits, radix, &rest[end + 1..])
        }
        _ => return None,
    };
    Some((
        char::from_u32(u32::from_str_radix(digits, radix).ok()?)?,
        rest,
    ))
}

/// Decodes an accented letter in either form: `\'e` or `&eacute;`.
fn accented(text: &str) -> Option<(char, &str)> {
    ACCENTS.iter().find_map(|accent| {
        let (letter, rest) = match text.strip_prefix('&') {
            Some(entity) => {
                let (letter, rest) = entity.split_at_checked(1)?;
                (letter, rest.strip_prefix(accent.entity)?.strip_prefix(';')?)
            }
            None => text
                .strip_prefix('\\')?
                .strip_prefix(accent.mark)?
                .split_at_checked(1)?,
        };
        Some((
            accent.accented.chars().nth(accent.plain.find(letter)?)?,
            rest,
        ))
    })
}
