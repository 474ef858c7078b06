//! Writes a blob as a C array.

use std::io::{self, Write};

use crate::blob::Blob;

/// Writes a header that defines `static const unsigned char NAME_fife[]`.
///
/// Whatever in `name` is not an ASCII letter or digit becomes `_`, and no other text from the tune
/// goes in but as bytes of the array.
///
/// # Errors
/// If `out` fails.
pub fn write_c_header(blob: &Blob, name: &str, mut out: impl Write) -> io::Result<()> {
    let mut name: String = name
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .collect();
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert_str(0, "tune_");
    }
    // Names that differ only in case need guards that do.
    let (guard, bytes) = (format!("FIFE_BLOB_{name}"), blob.as_bytes());
    writeln!(
        out,
        "/* Written by fife build. */\n#ifndef {guard}\n#define {guard}\n"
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
    writeln!(out, "}};\n\n#endif")
}
