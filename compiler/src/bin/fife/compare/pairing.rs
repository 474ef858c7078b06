//! Finds which tunes, and which voices, are each other's.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;
use std::path::PathBuf;

use fife::Tune;

use super::Music;
use crate::input::{Batch, Input, Playable};

/// A tune of a batch, whether or not it compiled.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub input: &'a Input,
    pub tune: &'a Tune,
    batch: &'a Batch,
}

impl<'a> Entry<'a> {
    pub fn playable(self) -> Option<Playable<'a>> {
        Some(Playable {
            input: self.input,
            tune: self.tune,
            blob: self.tune.blob()?,
        })
    }

    /// Its file within the folder that was named, with no extension, so that a score finds its blob.
    fn place(self) -> PathBuf {
        let inside = self
            .batch
            .paths
            .iter()
            .find_map(|root| self.input.path.strip_prefix(root).ok());
        let inside = inside.filter(|it| !it.as_os_str().is_empty());
        inside
            .unwrap_or(self.input.path.file_name().unwrap_or_default().as_ref())
            .with_extension("")
    }
}

fn entries(batch: &Batch) -> Vec<Entry<'_>> {
    batch
        .inputs
        .iter()
        .flat_map(|input| {
            input
                .compilation
                .tunes
                .iter()
                .map(move |tune| Entry { input, tune, batch })
        })
        .collect()
}

/// Each new tune with its old form, in order, and then the old tunes that are gone.
pub fn pair<'a>(
    old: Option<&'a Batch>,
    new: &'a Batch,
) -> Vec<(Option<Entry<'a>>, Option<Entry<'a>>)> {
    let are_files = old.is_some_and(|old| {
        !old.from_folder && !new.from_folder && old.inputs.len() == 1 && new.inputs.len() == 1
    });
    let (old, new) = (old.map(entries).unwrap_or_default(), entries(new));
    let mut matching = Matching::new(&old, &new);
    let place = |it: &Entry| {
        if are_files {
            PathBuf::new()
        } else {
            it.place()
        }
    };
    let title =
        |it: &Entry<'a>| Some(it.tune.heading().title.as_str()).filter(|title| !title.is_empty());
    matching.by(|it| Some((place(it), it.tune.blob()?.as_bytes())));
    matching.by(|it| Some((place(it), title(it)?)));
    matching.by(|it| (it.input.compilation.contents.len() == 1).then(|| place(it)));
    matching.by(|it| it.tune.blob().map(|blob| blob.as_bytes()));
    matching.by(title);
    matching.by(|it| Some((place(it), it.tune.heading().number)));
    let kept = new
        .iter()
        .zip(&matching.partners)
        .map(|(&new, partner)| (partner.map(|index| old[index]), Some(new)));
    let gone = old
        .iter()
        .zip(&matching.is_taken)
        .filter(|(_, is_taken)| !**is_taken)
        .map(|(&old, _)| (Some(old), None));
    kept.chain(gone).collect()
}

/// The streams that are each other's, old and new.
pub fn voices(old: &Music, new: &Music) -> Vec<[usize; 2]> {
    let describe = |music: &Music| -> Vec<_> {
        let mut lines = vec![Vec::new(); music.voices.len()];
        music
            .notes
            .iter()
            .for_each(|note| lines[usize::from(note.stored.stream)].push(note.stored.pitch));
        music
            .voices
            .iter()
            .cloned()
            .zip(music.summary.streams.clone())
            .zip(lines)
            .collect()
    };
    let (before, after) = (describe(old), describe(new));
    let mut matching = Matching::new(&before, &after);
    matching.by(|it| Some(it.clone()));
    matching.by(|(_, line)| Some(line.clone()));
    matching.by(|((name, _), _)| Some(name.clone()));
    matching.by(|((_, id), _)| Some(id.clone()));
    matching.by(|_| Some(()));
    matching
        .partners
        .iter()
        .enumerate()
        .filter_map(|(new, old)| Some([(*old)?, new]))
        .collect()
}

/// Pairs things off by one key after another.
struct Matching<'s, T> {
    old: &'s [T],
    new: &'s [T],
    is_taken: Vec<bool>,
    /// For each new thing.
    partners: Vec<Option<usize>>,
}

impl<'s, T> Matching<'s, T> {
    fn new(old: &'s [T], new: &'s [T]) -> Self {
        Self {
            old,
            new,
            is_taken: vec![false; old.len()],
            partners: vec![None; new.len()],
        }
    }

    fn by<K: Hash + Eq>(&mut self, key: impl Fn(&T) -> Option<K>) {
        let mut free = HashMap::<K, VecDeque<usize>>::new();
        for index in (0..self.old.len()).filter(|&index| !self.is_taken[index]) {
            key(&self.old[index])
                .into_iter()
                .for_each(|key| free.entry(key).or_default().push_back(index));
        }
        for (new, partner) in self
            .new
            .iter()
            .zip(&mut self.partners)
            .filter(|(_, partner)| partner.is_none())
        {
            *partner = key(new).and_then(|key| free.get_mut(&key)?.pop_front());
            partner.inspect(|&index| self.is_taken[index] = true);
        }
    }
}
