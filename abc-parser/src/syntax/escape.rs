//! Escapes in text: `\'e`, `\u00e9` and `&eacute;` are all `é`.

use alloc::string::String;

/// An accent's mark after a backslash, its name in an entity, and letters without and with it.
const ACCENTS: [(char, &str, &str, &str); 11] = [
    ('`', "grave", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
    (
        '\'',
        "acute",
        "AEIOUYCNSZaeiouycnsz",
        "ÁÉÍÓÚÝĆŃŚŹáéíóúýćńśź",
    ),
    ('^', "circ", "AEIOUWYaeiouwy", "ÂÊÎÔÛŴŶâêîôûŵŷ"),
    ('~', "tilde", "ANOano", "ÃÑÕãñõ"),
    ('"', "uml", "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"),
    ('c', "cedil", "CScs", "ÇŞçş"),
    (',', "cedil", "CScs", "ÇŞçş"),
    ('/', "slash", "OLol", "ØŁøł"),
    ('u', "breve", "AEGaeg", "ĂĔĞăĕğ"),
    ('v', "caron", "CENRSZcenrsz", "ČĚŇŘŠŽčěňřšž"),
    ('H', "dblac", "OUou", "ŐŰőű"),
];

const WHOLE_ESCAPES: [(&str, char); 27] = [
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

/// Decodes escapes such as `\'e` and `&eacute;`. One that is unknown stays as it is.
pub fn decode(mut text: &str) -> String {
    let mut decoded = String::with_capacity(text.len());
    while let Some(start) = text.find(['\\', '&', '\u{a0}']) {
        decoded.push_str(&text[..start]);
        let (character, rest) = escape(&text[start..]);
        decoded.push(character);
        text = rest;
    }
    decoded + text
}

fn escape(text: &str) -> (char, &str) {
    let listed = WHOLE_ESCAPES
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

fn accented(text: &str) -> Option<(char, &str)> {
    ACCENTS.iter().find_map(|&(mark, name, plain, accented)| {
        let (letter, rest) = match text.strip_prefix('&') {
            Some(entity) => {
                let (letter, rest) = entity.split_at_checked(1)?;
                (letter, rest.strip_prefix(name)?.strip_prefix(';')?)
            }
            None => text
                .strip_prefix('\\')?
                .strip_prefix(mark)?
                .split_at_checked(1)?,
        };
        Some((accented.chars().nth(plain.find(letter)?)?, rest))
    })
}
