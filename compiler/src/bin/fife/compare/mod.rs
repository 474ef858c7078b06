//! How the music of two tunes differs, in a musician's words.

mod alignment;
mod bar;
mod instruments;
mod music;
mod pairing;
mod words;

use std::collections::{HashMap, HashSet};

use fife::text::pluralize;

use crate::input::Playable;
use alignment::Step;
pub use music::Music;
pub use pairing::{Entry, pair};

#[derive(Default)]
pub struct Comparison {
    /// Empty if they sound the same.
    pub changes: Vec<Change>,
    /// The notes that the other side lacks, by their places in [`Music::notes`].
    pub old_notes: HashSet<usize>,
    pub new_notes: HashSet<usize>,
    /// The times of each bar that both have, old and new, in seconds.
    pub anchors: Vec<[f64; 2]>,
}

pub struct Change {
    pub text: String,
    /// When it first shows in the new tune, in seconds.
    pub time: Option<f64>,
}

/// What is said of one voice, or of all, over a run of played bars.
struct Finding {
    voice: Option<String>,
    /// The first and the last, as written.
    bars: (u32, u32),
    text: String,
    /// Whether it may run on over the next bar, as a change of level does.
    is_broad: bool,
    time: f64,
}

pub fn compare(old: Playable, new: Playable) -> Comparison {
    if old.blob == new.blob {
        return Comparison::default();
    }
    let (old, new) = (Music::of(old), Music::of(new));
    if old.sounds_like(&new) {
        return Comparison::default();
    }
    let mut comparison = Comparison::default();
    let voices = pairing::voices(&old, &new);
    comparison.whole_tune(&old, &new, &voices);
    let findings = comparison.bar_by_bar(&old, &new, &voices);
    comparison
        .changes
        .extend(tell(findings, old.map.is_none() || new.map.is_none()));
    if comparison.changes.is_empty() {
        comparison.say(
            instruments::level_change(&old, &new)
                .unwrap_or("the same notes are played on other instruments".into()),
        );
    }
    let [before, after] = [&old, &new].map(|music| music.summary.bytes);
    if before != after {
        comparison.say(format!(
            "size: {} became {after}",
            pluralize(before, "byte")
        ));
    }
    comparison
}

impl Comparison {
    fn say(&mut self, text: String) {
        self.changes.push(Change { text, time: None });
    }

    fn whole_tune(&mut self, old: &Music, new: &Music, voices: &[[usize; 2]]) {
        if old.opening_tempo != new.opening_tempo {
            self.say(format!(
                "tempo: {} became {}",
                words::number(old.opening_tempo),
                words::number(new.opening_tempo)
            ));
        }
        for (side, (music, verb)) in [(old, "removed"), (new, "added")].into_iter().enumerate() {
            for stream in (0..music.voices.len())
                .filter(|&stream| voices.iter().all(|pair| pair[side] != stream))
            {
                self.say(format!("{}: the voice was {verb}", music.voices[stream]));
                let own = (0..music.notes.len())
                    .filter(|&index| usize::from(music.notes[index].stored.stream) == stream);
                [&mut self.old_notes, &mut self.new_notes][side].extend(own);
            }
        }
        for &[before, after] in voices {
            for text in instruments::changes((old, before), (new, after)) {
                self.say(format!("{}: {text}", new.voices[after]));
            }
        }
    }

    fn bar_by_bar(&mut self, old: &Music, new: &Music, voices: &[[usize; 2]]) -> Vec<Finding> {
        let mut findings = Vec::new();
        for step in alignment::align(old, new, voices) {
            let (music, bars, verb, marks, time) = match step {
                Step::Same(before, after) => {
                    self.anchors
                        .push([old.bars[before].listed.time, new.bars[after].listed.time]);
                    findings.extend(bar::compare((old, before), (new, after), voices, self));
                    continue;
                }
                Step::Removed(bars, at) => (
                    old,
                    bars,
                    "removed",
                    &mut self.old_notes,
                    new.bars
                        .get(at)
                        .map_or(new.summary.seconds, |it| it.listed.time),
                ),
                Step::Inserted(bars) => (
                    new,
                    bars.clone(),
                    "inserted",
                    &mut self.new_notes,
                    new.bars[bars.start].listed.time,
                ),
            };
            let bars = &music.bars[bars];
            marks.extend(bars.iter().flat_map(|bar| bar.notes.clone()));
            let numbers = bars.iter().map(|bar| bar.listed.bar);
            let text = match (bars.iter().all(|bar| bar.listed.pass > 1), verb) {
                (false, _) => verb,
                (true, "removed") => words::PLAYED_LESS,
                (true, _) => words::PLAYED_MORE,
            };
            let bars = (
                numbers.clone().min().unwrap_or(0),
                numbers.max().unwrap_or(0),
            );
            findings.push(Finding {
                voice: None,
                bars,
                text: text.into(),
                is_broad: false,
                time,
            });
        }
        findings
    }
}

/// Says each thing once, however often its bar is played. A bare blob numbers every pass anew, so
/// there the same words make one change.
fn tell(findings: Vec<Finding>, is_played_out: bool) -> Vec<Change> {
    let mut told: Vec<(Finding, Vec<(u32, u32)>)> = Vec::new();
    let (mut known, mut latest, mut whole_bars) =
        (HashSet::new(), HashMap::<_, usize>::new(), HashSet::new());
    for finding in findings {
        let is_again = [words::PLAYED_LESS, words::PLAYED_MORE].contains(&finding.text.as_str());
        let is_new = known.insert((finding.voice.clone(), finding.bars, finding.text.clone()));
        // A bar that is inserted into a repeat is played again too.
        if !is_new || is_again && whole_bars.contains(&finding.bars) {
            continue;
        }
        if ["inserted", "removed"].contains(&finding.text.as_str()) {
            whole_bars.insert(finding.bars);
        }
        let key = (finding.voice.clone(), finding.text.clone());
        match latest
            .get(&key)
            .map(|&index| &mut told[index].1)
            .filter(|_| finding.is_broad || is_played_out)
        {
            Some(runs) => match runs.last_mut() {
                Some((_, last)) if *last + 1 == finding.bars.0 => *last = finding.bars.1,
                _ => runs.push(finding.bars),
            },
            None => {
                latest.insert(key, told.len());
                let runs = vec![finding.bars];
                told.push((finding, runs));
            }
        }
    }
    let change = |(finding, runs): (Finding, Vec<_>)| {
        let voice = finding.voice.map_or(String::new(), |voice| voice + ", ");
        Change {
            text: format!("{voice}{}: {}", words::bars(&runs), finding.text),
            time: Some(finding.time),
        }
    };
    told.into_iter().map(change).collect()
}
