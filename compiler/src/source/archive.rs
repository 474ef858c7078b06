//! Takes the score out of a compressed MusicXML file.

use crate::codes;
use std::io::{Cursor, Read};

use fife_abc::{Diagnostic, Span};
use zip::ZipArchive;

use super::encoding::{MOST_BYTES, decode, too_large};

const CONTAINER: &str = "META-INF/container.xml";
/// A real container is a few lines.
const LARGEST_CONTAINER: u64 = 4096;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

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
    let score = extract(&mut archive, &name, MOST_BYTES as u64 + 1)?;
    if score.len() > MOST_BYTES {
        return Err(too_large("unzipped, the score"));
    }
    Ok(score)
}

fn named_by_container(archive: &mut Archive) -> Option<String> {
    let text = decode(&extract(archive, CONTAINER, LARGEST_CONTAINER).ok()?).ok()?;
    let (_, attributes) = text.split_once("full-path")?;
    // The attribute alone is parsed, so that the container need not be sound or shallow.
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
        .flatten()
        .find(|name| is_score(name))
        .map(String::from)
}

/// The size that an archive states may be false, so the reading itself is bounded.
fn extract(archive: &mut Archive, name: &str, most: u64) -> Result<Vec<u8>, Diagnostic> {
    let (file, mut bytes) = (archive.by_name(name).map_err(damaged)?, Vec::new());
    file.take(most).read_to_end(&mut bytes).map_err(damaged)?;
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
