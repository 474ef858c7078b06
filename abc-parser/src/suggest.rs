//! Spelling suggestions for the "did you mean" hints.

use alloc::vec::Vec;

/// The candidate nearest to `word`, ignoring case, if one is near enough to be a typo: one edit for
/// every three letters of `word`, but at least 1 and at most 3.
///
/// ```
/// assert_eq!(fife_abc::did_you_mean("sqaure", ["saw", "square"]), Some("square"));
/// assert_eq!(fife_abc::did_you_mean("oboe", ["saw", "square"]), None);
/// ```
pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let letters = |text: &str| {
        text.chars()
            .flat_map(char::to_lowercase)
            .collect::<Vec<_>>()
    };
    let word = letters(word);
    let max_edits = (word.len() / 3).clamp(1, 3);
    candidates
        .into_iter()
        .filter_map(|candidate| {
            let other = letters(candidate);
            (other.len().abs_diff(word.len()) <= max_edits)
                .then(|| (edit_distance(&word, &other), candidate))
        })
        .filter(|&(distance, _)| distance <= max_edits)
        // On a tie the longer candidate wins, since a letter is more often left out than mistyped.
        .min_by_key(|&(distance, candidate)| (distance, core::cmp::Reverse(candidate.len())))
        .map(|(_, candidate)| candidate)
}

/// The number of insertions, deletions, substitutions and swaps of neighbours that turn `a` into
/// `b`. This is the optimal string alignment distance, computed with the last three rows of its
/// table.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut above: Vec<usize> = (0..=b.len()).collect();
    let mut two_above = above.clone();
    for i in 0..a.len() {
        let mut row = alloc::vec![i + 1];
        for j in 0..b.len() {
            let mut best = (above[j] + usize::from(a[i] != b[j]))
                .min(above[j + 1] + 1)
                .min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(two_above[j - 1] + 1);
            }
            row.push(best);
        }
        two_above = core::mem::replace(&mut above, row);
    }
    above[b.len()]
}
