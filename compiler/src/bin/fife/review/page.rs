//! `index.html`, which holds its own style, script and data.

use fife::export::Device;
use fife::text::{format_duration, pluralize, sanitize};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::json;

use super::card::{Card, Status, status_summary};
use super::version::TuneVersion;
use crate::report::{Problem, Snippet, SourceFile};

/// A longer list of changes or messages starts folded.
const MAX_UNFOLDED_ITEMS: usize = 6;

/// The whole page. maud escapes every value that is not wrapped in `PreEscaped`.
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
                    div { h1 { "Music review" } p { (status_summary(cards)) } }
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
    let title = sanitize(card.title);
    let versions: Vec<_> = card.versions().collect();
    html! {
        article.(card.status.label().unwrap_or_default()) tabindex="-1" {
            .top {
                @if !versions.is_empty() { button.play aria-label={ "Play " (title) } aria-pressed="false" {} }
                .name {
                    h2 { (title) }
                    p { (sanitize(card.file.path.display())) }
                }
                @if let Some(label) = card.status.label() { span.badge { (label) } }
                @if versions.len() > 1 {
                    .sides role="group" aria-label="Version" {
                        button data-side="1" aria-pressed="false" { "Old" }
                        button data-side="0" aria-pressed="true" { "New" }
                    }
                }
            }
            @if !versions.is_empty() {
                canvas.roll role="img" aria-label="Piano roll" {}
                canvas.wave role="slider" tabindex="0" aria-label="Position" aria-valuemin="0" aria-valuenow="0" {}
                canvas.cycles role="img" aria-label="Cycles a sample over time" {}
                @for (side, version) in versions.iter().enumerate() { (version_panel(version, side)) }
                @let plots: Vec<_> = versions.iter().map(|version| &version.plot).collect();
                @let anchors: Vec<_> = card.anchors.iter().map(|anchor| [anchor.old, anchor.new]).collect();
                script type="application/json" { (PreEscaped(json!({ "takes": plots, "anchors": anchors }).to_string())) }
            }
            @if !card.changes.is_empty() {
                details.changes open[card.changes.len() <= MAX_UNFOLDED_ITEMS] {
                    summary { (pluralize(card.changes.len(), "change")) }
                    ul { @for change in &card.changes { li {
                        @if let Some(time) = change.time { button data-time=(time) { (sanitize(change)) } } @else { (sanitize(change)) }
                    } } }
                }
            }
            @if !card.problems.is_empty() {
                details.problems open[card.problems.len() <= MAX_UNFOLDED_ITEMS] {
                    summary { (pluralize(card.problems.len(), "message")) }
                    ul { @for problem in &card.problems { (problem_item(problem, card.file)) } }
                }
            }
        }
    }
}

/// One version's audio, legend and figures. `side` is its index in the card; only the first starts visible.
fn version_panel(version: &TuneVersion, side: usize) -> Markup {
    let url = percent_encode(&version.wav_path);
    html! {
        .take hidden[side > 0] {
            audio preload="none" src=(url) {}
            ul.voices { @for (stream, voice) in version.voices.iter().enumerate() { li style={ "--voice:" (stream) } { (sanitize(voice)) } } }
            p.facts {
                span { output aria-live="off" { "0:00.0" } " / " (format_duration(version.seconds)) }
                span { (pluralize(version.blob.as_bytes().len(), "byte")) }
                span { (pluralize(version.voices_needed, "voice")) }
                span title=(describe_device(version.device)) {
                    (format!("{:.0}", version.cycles.mean)) " cycles a sample, up to " (version.cycles.worst_block.ceil())
                }
                span { "peak " (format!("{:.1}", version.peak_dbfs)) " dB" }
                a href=(url) { "WAV" }
            }
        }
    }
}

fn describe_device(device: Device) -> String {
    let format = device.format();
    format!(
        "On a Cortex-M0+ with {}, {} at {} Hz",
        pluralize(device.voices().map_or(0, u8::from), "voice"),
        pluralize(format.channels().count(), "channel"),
        format.rate()
    )
}

fn problem_item(problem: &Problem, file: SourceFile) -> Markup {
    let snippet = file
        .source
        .zip(problem.span)
        .map(|(source, span)| Snippet::new(String::new(), source, span));
    html! {
        li.(problem.severity.to_string()) {
            b { (problem.severity.to_string()) } " " (sanitize(&problem.message))
            @if let Some(Snippet { line, text, mark, .. }) = snippet {
                @let (start, end) = (mark.offset(), mark.offset() + mark.len());
                pre { span.line { (line) } (text[..start]) mark { (text[start..end]) } (text[end..]) }
            }
            @if let Some(hint) = &problem.hint { p { (sanitize(hint)) } }
        }
    }
}

/// A relative path as a URL.
fn percent_encode(path: &str) -> String {
    let escape = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(escape).collect()
}
