//! Writes the host's samples to standard output, for the targets' to be compared with.

use std::io::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut bytes = Vec::new();
    recital::perform(&mut |samples| {
        bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()))
    })?;
    Ok(std::io::stdout().write_all(&bytes)?)
}
