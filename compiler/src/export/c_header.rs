//! Writes a blob as a C array.

use std::io::{self, Write};

use crate::blob::Blob;

/// Writes a header that defines `static const unsigned char NAME_fife[]`.
///
/// Each ASCII character of `name` that is not a letter or a digit becomes `_`, and each other
/// character `u` and its code point in hexadecimal. Text from the tune appears only as bytes of the
/// array, so it cannot inject code.
///
/// The header may be included twice. Including another tune of the same name is a compile error.
///
/// # Errors
/// If `out` fails.
pub fn write_c_header(blob: &Blob, name: &str, mut out: impl Write) -> io::Result<()> {
    let short_name = identifier(name, |_| "_".to_owned());
    let name = identifier(name, |c| format!("u{:04x}", u32::from(c)));
    let bytes = blob.as_bytes();
    // The guard depends on the bytes, so that it skips only a second copy of this very tune. Both
    // macros keep the name's case, as the symbol does.
    let name_macro = format!("FIFE_BLOB_{name}");
    let guard = format!("{name_macro}_{:016x}", fnv1a(bytes));
    writeln!(
        out,
        "/* Written by fife build. */\n#ifndef {guard}\n#define {guard}\n\n\
         #ifdef {name_macro}\n\
         #error \"two different tunes are called {name}_fife: build one under another name\"\n\
         #endif\n#define {name_macro}\n"
    )?;
    writeln!(
        out,
        "static const unsigned char {name}_fife[{}] = {{",
        bytes.len()
    )?;
    for row in bytes.chunks(16) {
        let row: Vec<_> = row.iter().map(|byte| format!("0x{byte:02x},")).collect();
        writeln!(out, "    {}", row.join(" "))?;
    }
    writeln!(out, "}};\n")?;
    if short_name != name {
        // Programs written for release 0.1 use the short name. If two tunes share it, it expands to
        // an undeclared identifier, so that using it is a compile error.
        let alias = format!("{short_name}_fife");
        writeln!(
            out,
            "/* A shorter name, for use where no other tune shares it. */\n\
             #if defined({alias}) || defined(FIFE_BLOB_{short_name})\n\
             #undef {alias}\n#define {alias} {alias}_is_ambiguous\n\
             #else\n#define {alias} {name}_fife\n#endif\n"
        )?;
    }
    writeln!(out, "#endif")
}

/// `name` as a C identifier. `spell` gives the text for a character outside ASCII.
fn identifier(name: &str, spell: impl Fn(char) -> String) -> String {
    let mut identifier = String::new();
    for c in name.chars() {
        match c {
            _ if c.is_ascii_alphanumeric() => identifier.push(c),
            _ if c.is_ascii() => identifier.push('_'),
            _ => identifier += &spell(c),
        }
    }
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        identifier.insert_str(0, "tune_");
    }
    identifier
}

/// The 64-bit FNV-1a hash, which is the same on every host and with every Rust release.
fn fnv1a(bytes: &[u8]) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    bytes.iter().fold(OFFSET_BASIS, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(PRIME)
    })
}
