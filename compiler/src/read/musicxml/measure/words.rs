//! Joins the `words` of a direction. A program starts a new element wherever the font changes.

use fife_abc::Decoration;
use roxmltree::Node;

use super::values::{jump_from_words, normalize_words};
use crate::read::musicxml::node::NodeExt;

/// Words after this many in one text are left out.
const MAX_PIECES: usize = 16;

/// The text that starts with the element `words`, and goes on in the `words` beside it. `None` if
/// the element itself continues a text.
pub fn joined_text(words: Node) -> Option<String> {
    let is_words = |node: &Node| node.name() == "words";
    if words.prev_sibling_element().filter(is_words).is_some() {
        return None;
    }
    let pieces = std::iter::successors(Some(words), |piece| {
        piece.next_sibling_element().filter(is_words)
    });
    let mut text = String::new();
    for piece in pieces.take(MAX_PIECES) {
        let raw = piece.text().unwrap_or_default();
        let space = |is_spaced| if is_spaced { " " } else { "" };
        text += space(raw.starts_with(char::is_whitespace));
        text += &piece.display_text();
        text += space(raw.ends_with(char::is_whitespace));
    }
    Some(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// The jump that all the words of `direction` name together. A sign may stand for a word, as in
/// "To 𝄌" or "D.S. 𝄋 al Fine".
pub fn jump_in_direction(direction: Node) -> Option<Decoration> {
    let mut text = String::new();
    let mut has_words = false;
    for node in (direction.children_named("direction-type")).flat_map(NodeExt::elements) {
        match node.name() {
            "words" => {
                let words = normalize_words(&node.display_text());
                has_words |= !words.is_empty();
                text += &words;
            }
            "coda" if !text.ends_with("coda") => text += "coda",
            "segno" if text == "dal" => text += "segno",
            // A segno that opens the direction is a target, whatever follows it.
            "segno" if text.is_empty() => return None,
            _ => {}
        }
    }
    jump_from_words(&text).filter(|&jump| has_words && jump != Decoration::Coda)
}
