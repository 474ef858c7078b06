//! Extracts the score from a compressed MusicXML (`.mxl`) file, which is a zip archive.

use crate::codes;
use std::io::{Cursor, Read};

use fife_abc::{Diagnostic, Span};
use zip::ZipArchive;

use super::encoding::{MAX_SOURCE_BYTES, decode, too_large};

/// The archive's manifest, which names the score.
const CONTAINER: &str = "META-INF/container.xml";
/// How much of the manifest is read. A real one has only a few lines.
const MAX_CONTAINER_BYTES: u64 = 4096;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Whether `bytes` start with the signature of a zip file, or of an empty one.
pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Unzips the score that the manifest names, or else the first XML file.
pub fn score(bytes: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = named_by_container(&mut archive)
        .or_else(|| first_score(&archive))
        .ok_or_else(|| {
            Diagnostic::error(
                codes::BAD_ARCHIVE,
                "the archive holds no MusicXML score",
                Span::default(),
            )
            .with_hint("export the score as MusicXML (.mxl or .musicxml)")
        })?;
    let score = extract(&mut archive, &name, MAX_SOURCE_BYTES as u64 + 1)?;
    if score.len() > MAX_SOURCE_BYTES {
        return Err(too_large("unzipped, the score"));
    }
    Ok(score)
}

/// The manifest's first `full-path`, if the archive has that file.
fn named_by_container(archive: &mut Archive) -> Option<String> {
    let text = decode(&extract(archive, CONTAINER, MAX_CONTAINER_BYTES).ok()?).ok()?;
    let (_, attributes) = text.split_once("full-path")?;
    // Only this attribute goes to the XML parser, to resolve its entities. The rest of the manifest
    // may then be malformed or deeply nested without harm.
    let (_, value) = attributes.split_once('=')?;
    let quote = value.trim_start().chars().next()?;
    let tag = format!("<a b={quote}{}{quote}/>", value.split(quote).nth(1)?);
    let name = roxmltree::Document::parse(&tag)
        .ok()?
        .root_element()
        .attribute("b")?
        .to_owned();
    archive.index_for_name(&name).map(|_| name)
}

fn first_score(archive: &Archive) -> Option<String> {
    let is_score = |name: &str| {
        name.to_ascii_lowercase().ends_with("xml")
            && !name.starts_with("META-INF")
            && !name.starts_with("__MACOSX")
    };
    archive
        .file_names()
        .find(|name| is_score(name))
        .map(String::from)
}

/// Unzips at most `max_bytes` of a file. The size that the archive states is not trusted.
fn extract(archive: &mut Archive, name: &str, max_bytes: u64) -> Result<Vec<u8>, Diagnostic> {
    let file = archive.by_name(name).map_err(damaged)?;
    let mut bytes = Vec::new();
    file.take(max_bytes)
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    Ok(bytes)
}

fn damaged(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(
        codes::BAD_ARCHIVE,
        format!("the archive cannot be opened: {error}"),
        Span::default(),
    )
    .with_hint("export the score again")
}
