//! The review in a few lines of Markdown, for a pull request.

use fife::text::{format_duration, pluralize, sanitize};

use super::{Card, Status, tally};

const MOST_TUNES: usize = 25;
const MOST_CHANGES: usize = 5;

pub fn summary(cards: &[Card]) -> String {
    let mut text = format!("### Music review\n\n{}.\n", tally(cards));
    let worth_a_row: Vec<_> = cards
        .iter()
        .filter(|card| card.status != Status::Unchanged)
        .collect();
    if !worth_a_row.is_empty() {
        text += "\n| Tune | Length | Size | Voices | Notes |\n| --- | --- | --- | --- | --- |\n";
    }
    for card in worth_a_row.iter().take(MOST_TUNES) {
        let facts = card.takes().next().map_or("| |".into(), |take| {
            format!(
                "{} | {} B | {}",
                format_duration(take.seconds),
                take.blob.as_bytes().len(),
                take.needs
            )
        });
        text += &format!(
            "| {} | {facts} | {} |\n",
            plain(card.title),
            remarks(card).join("<br>")
        );
    }
    if let Some(more @ 1..) = worth_a_row.len().checked_sub(MOST_TUNES) {
        text += &format!("\nThe page has {more} more.\n");
    }
    text
}

fn remarks(card: &Card) -> Vec<String> {
    let (errors, warnings): (Vec<_>, Vec<_>) =
        card.problems.iter().partition(|problem| problem.is_error());
    let all: Vec<_> = errors
        .iter()
        .map(|error| error.message.clone())
        .chain(card.changes.iter().map(ToString::to_string))
        .collect();
    let status = Some(card.status.word())
        .filter(|word| !word.is_empty())
        .map(|word| format!("**{word}**"));
    (status.into_iter())
        .chain(all.iter().take(MOST_CHANGES).map(|text| plain(text)))
        .chain((all.len() > MOST_CHANGES).then(|| format!("and {} more", all.len() - MOST_CHANGES)))
        .chain((!warnings.is_empty()).then(|| pluralize(warnings.len(), "warning")))
        .collect()
}

/// Text that makes no markup, link or mention.
fn plain(text: &str) -> String {
    const LONGEST: usize = 200;
    let text = sanitize(text)
        .replace("://", ":\u{2060}//")
        .replace("www.", "www\u{2060}.")
        .replace("::", ":\u{2060}:");
    let escape = |character| match character {
        '@' | '#' => format!("&#{};\u{2060}", u32::from(character)),
        _ if "\\`*_[]<>|&~$!".contains(character) => format!("&#{};", u32::from(character)),
        _ => character.to_string(),
    };
    text.chars().take(LONGEST).map(escape).collect()
}
