//! `index.html`, which holds its own style, script and data.

use fife::text::{format_duration, pluralize, sanitize};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::json;

use super::take::Take;
use super::{Card, Status, tally};
use crate::report::{Origin, Problem, Window};

/// A list that is longer starts folded.
const MOST_OPEN: usize = 6;

pub fn page(cards: &[Card]) -> String {
    let has_changes = cards.iter().any(|card| card.status == Status::Changed);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Music review" }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    div { h1 { "Music review" } p { (tally(cards)) } }
                    input #filter type="search" placeholder="Filter tunes" aria-label="Filter tunes";
                    p.keys {
                        kbd { "Space" } " play " kbd { "←" } kbd { "→" } " bar " kbd { "J" } kbd { "K" } " tune "
                        @if has_changes { kbd { "B" } " old or new " kbd { "N" } " next change" }
                    }
                }
                main { @for card in cards { (article(card)) } }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string()
}

fn article(card: &Card) -> Markup {
    let (title, takes) = (sanitize(card.title), card.takes().collect::<Vec<_>>());
    html! {
        article.(card.status.word()) tabindex="-1" {
            .top {
                @if !takes.is_empty() { button.play aria-label={ "Play " (title) } aria-pressed="false" {} }
                .name {
                    h2 { (title) }
                    p { (sanitize(card.origin.path.display())) }
                }
                @if card.status != Status::Listed { span.badge { (card.status.word()) } }
                @if takes.len() > 1 {
                    .sides role="group" aria-label="Version" {
                        button data-side="1" aria-pressed="false" { "Old" }
                        button data-side="0" aria-pressed="true" { "New" }
                    }
                }
            }
            @if !takes.is_empty() {
                canvas.roll role="img" aria-label="Piano roll" {}
                canvas.wave role="slider" tabindex="0" aria-label="Position" aria-valuemin="0" aria-valuenow="0" {}
                @for (side, take) in takes.iter().enumerate() { (facts(take, side > 0)) }
                @let drawings: Vec<_> = takes.iter().map(|take| &take.drawing).collect();
                @let anchors: Vec<_> = card.anchors.iter().map(|anchor| [anchor.old, anchor.new]).collect();
                script type="application/json" { (PreEscaped(json!({ "takes": drawings, "anchors": anchors }).to_string())) }
            }
            @if !card.changes.is_empty() {
                details.changes open[card.changes.len() <= MOST_OPEN] {
                    summary { (pluralize(card.changes.len(), "change")) }
                    ul { @for change in &card.changes { li {
                        @if let Some(time) = change.time { button data-time=(time) { (sanitize(change)) } } @else { (sanitize(change)) }
                    } } }
                }
            }
            @if !card.problems.is_empty() {
                details.problems open[card.problems.len() <= MOST_OPEN] {
                    summary { (pluralize(card.problems.len(), "message")) }
                    ul { @for it in &card.problems { (problem(it, card.origin)) } }
                }
            }
        }
    }
}

fn facts(take: &Take, is_hidden: bool) -> Markup {
    let address = address(&take.file);
    html! {
        .take hidden[is_hidden] {
            audio preload="none" src=(address) {}
            ul.voices { @for (stream, voice) in take.voices.iter().enumerate() { li style={ "--voice:" (stream) } { (sanitize(voice)) } } }
            p.facts {
                span { output aria-live="off" { "0:00.0" } " / " (format_duration(take.seconds)) }
                span { (pluralize(take.blob.as_bytes().len(), "byte")) }
                span { (pluralize(take.needs, "voice")) }
                span { "peak " (format!("{:.1}", take.peak)) " dB" }
                a href=(address) { "WAV" }
            }
        }
    }
}

fn problem(problem: &Problem, origin: Origin) -> Markup {
    let window = origin
        .source
        .zip(problem.span)
        .map(|(source, span)| Window::new(String::new(), source, span));
    html! {
        li.(problem.severity.to_string()) {
            b { (problem.severity.to_string()) } " " (sanitize(&problem.message))
            @if let Some(Window { line, text, mark, .. }) = window {
                @let (start, end) = (mark.offset(), mark.offset() + mark.len());
                pre { span.line { (line) } (text[..start]) mark { (text[start..end]) } (text[end..]) }
            }
            @if let Some(hint) = &problem.hint { p { (sanitize(hint)) } }
        }
    }
}

fn address(file: &str) -> String {
    let escape = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    file.bytes().map(escape).collect()
}
