//! File names that are safe on every system, and never the same twice.

use crate::input::{Input, is_standard_stream};
use fife::Heading;
use fife::text::slug;
use std::collections::{HashMap, HashSet};

/// Hands out names, without extensions.
#[derive(Debug, Default)]
pub struct Names {
    /// In lower case, since macOS and Windows do not tell cases apart.
    taken: HashSet<String>,
    /// How often each name was asked for, so that many namesakes need no long search.
    uses: HashMap<String, usize>,
}

impl Names {
    /// A name for each tune in the file, chosen or not, so that `--tune` or an error in one tune
    /// does not rename another. A file's only tune is named after the file.
    pub fn for_input(&mut self, input: &Input) -> Vec<String> {
        let stem = (input.path.file_stem())
            .filter(|_| !is_standard_stream(&input.path))
            .map(|stem| stem.to_string_lossy().into_owned());
        match (stem, input.compilation.contents.as_slice()) {
            (Some(stem), [_]) => vec![self.claim(stem)],
            (stem, headings) => (headings.iter())
                .map(|heading| self.claim(from_heading(heading, stem.as_deref())))
                .collect(),
        }
    }

    pub fn claim(&mut self, wanted: String) -> String {
        let uses = self.uses.entry(wanted.to_lowercase()).or_default();
        loop {
            *uses += 1;
            let name = match *uses {
                1 => wanted.clone(),
                number => format!("{wanted}-{number}"),
            };
            if self.taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    }
}

fn from_heading(heading: &Heading, file_stem: Option<&str>) -> String {
    slug(&heading.title).unwrap_or_else(|| {
        let stem = file_stem.and_then(slug);
        format!(
            "{}-{}",
            stem.as_deref().unwrap_or("tune"),
            heading.index + 1
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn namesakes_are_numbered_past_taken_names() {
        let mut names = Names::default();
        let claimed = ["reel-2", "reel", "Reel", "reel-3"].map(|name| names.claim(name.into()));
        assert_eq!(claimed, ["reel-2", "reel", "Reel-3", "reel-3-2"]);
    }
}
