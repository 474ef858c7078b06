//! Plays the conformance sequence on the host, and writes the reference samples to standard output.

use std::io::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut bytes = Vec::new();
    conformance::run(&mut |samples| {
        bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()))
    })?;
    Ok(std::io::stdout().write_all(&bytes)?)
}
