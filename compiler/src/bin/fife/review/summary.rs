//! The review in a few lines of Markdown, for a pull request.

use fife::text::{format_duration, pluralize, sanitize};

use super::card::{Card, Status, status_summary};

const MAX_ROWS: usize = 25;
const MAX_REMARKS_PER_ROW: usize = 5;
const MAX_TEXT_CHARACTERS: usize = 200;

/// A table with a row for each tune that is not unchanged.
pub fn summary(cards: &[Card]) -> String {
    let mut text = format!("### Music review\n\n{}.\n", status_summary(cards));
    let rows: Vec<_> = cards
        .iter()
        .filter(|card| card.status != Status::Unchanged)
        .collect();
    if !rows.is_empty() {
        text += "\n| Tune | Length | Size | Voices | Worst block | Notes |\n| --- | --- | --- | --- | --- | --- |\n";
    }
    for card in rows.iter().take(MAX_ROWS) {
        let facts = card.versions().next().map_or("| | |".into(), |version| {
            format!(
                "{} | {} B | {} | {} cycles",
                format_duration(version.seconds),
                version.blob.as_bytes().len(),
                version.voices_needed,
                version.cycles.worst_block.ceil()
            )
        });
        text += &format!(
            "| {} | {facts} | {} |\n",
            escape_markdown(card.title),
            remarks(card).join("<br>")
        );
    }
    if let Some(more @ 1..) = rows.len().checked_sub(MAX_ROWS) {
        text += &format!("\nThe page has {more} more.\n");
    }
    text
}

/// The lines of a row's last cell: the status, the first errors and changes, and a count of warnings.
fn remarks(card: &Card) -> Vec<String> {
    let (errors, warnings): (Vec<_>, Vec<_>) =
        card.problems.iter().partition(|problem| problem.is_error());
    let all: Vec<_> = errors
        .iter()
        .map(|error| error.message.clone())
        .chain(card.changes.iter().map(ToString::to_string))
        .collect();
    let status = card.status.label().map(|word| format!("**{word}**"));
    (status.into_iter())
        .chain(
            all.iter()
                .take(MAX_REMARKS_PER_ROW)
                .map(|text| escape_markdown(text)),
        )
        .chain(
            (all.len() > MAX_REMARKS_PER_ROW)
                .then(|| format!("and {} more", all.len() - MAX_REMARKS_PER_ROW)),
        )
        .chain((!warnings.is_empty()).then(|| pluralize(warnings.len(), "warning")))
        .collect()
}

/// Cuts and escapes text, so that it makes no markup, link, mention or CI command. U+2060, an
/// invisible word joiner, breaks up the patterns that GitHub would still recognise after escaping.
fn escape_markdown(text: &str) -> String {
    let text = sanitize(text)
        .replace("://", ":\u{2060}//")
        .replace("www.", "www\u{2060}.")
        .replace("::", ":\u{2060}:");
    let escape = |character| match character {
        '@' | '#' => format!("&#{};\u{2060}", u32::from(character)),
        _ if "\\`*_[]<>|&~$!".contains(character) => format!("&#{};", u32::from(character)),
        _ => character.to_string(),
    };
    text.chars().take(MAX_TEXT_CHARACTERS).map(escape).collect()
}
