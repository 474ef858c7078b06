//! Writes a blob as a C array.

use std::io::{self, Write};

use crate::blob::Blob;

/// Writes a header that defines `static const unsigned char NAME_fife[]`.
///
/// Each character of `name` that is not an ASCII letter or digit becomes `_`. Text from the tune
/// appears only as bytes of the array, so it cannot inject code.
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
    // The guard keeps the name's case, so that names which differ only in case get different guards.
    let guard = format!("FIFE_BLOB_{name}");
    let bytes = blob.as_bytes();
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
