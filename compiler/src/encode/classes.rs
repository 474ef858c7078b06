//! Groups a stream's tokens into classes, so that later steps compare and count integers.

use std::hash::Hash;

use fife_player::format::op::NoteTemplate;
use foldhash::HashMap;

use super::tokens::Token;

/// The tokens of a stream by class. Two tokens have the same class if they are equal apart from their keys.
pub(super) struct Classes<'a> {
    /// The first token of each class.
    pub examples: Vec<&'a Token>,
    /// One for each token.
    pub members: Vec<Member>,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    /// An index into [`Classes::examples`].
    pub class: u32,
    /// The key, if the token is a note.
    pub key: Option<u8>,
}

impl<'a> Classes<'a> {
    pub fn of(tokens: &'a [Token]) -> Self {
        let mut examples = Vec::new();
        let (mut notes, mut others) = (Numbering::new(), Numbering::new());
        let members = tokens.iter().map(|token| {
            let unused = examples.len() as u32;
            let (class, key) = match token {
                Token::Note { key, template } => (notes.number(pack(template), unused), Some(*key)),
                other => (others.number(other, unused), None),
            };
            if class == unused {
                examples.push(token);
            }
            Member { class, key }
        });
        Self {
            members: members.collect(),
            examples,
        }
    }
}

/// A template as one integer, which is quicker to hash and to compare.
fn pack(template: &NoteTemplate) -> u128 {
    let times = u64::from(template.delta.0) << 32 | u64::from(template.gate.0);
    let style = (template.articulation as u64) << 8 | u64::from(template.accent as u8);
    u128::from(style) << 64 | u128::from(times)
}

/// Remembers a number for each distinct value.
pub(super) struct Numbering<T>(HashMap<T, u32>);

impl<T: Hash + Eq> Numbering<T> {
    pub fn new() -> Self {
        // A voice of a folk tune has fewer values than this, so the table seldom grows.
        Self(HashMap::with_capacity_and_hasher(100, Default::default()))
    }

    /// The number of `value`. A new value gets `unused`.
    #[inline(always)]
    pub fn number(&mut self, value: T, unused: u32) -> u32 {
        // Most values are known, and `get` is much quicker for them than `entry`.
        self.0.get(&value).copied().unwrap_or_else(|| {
            self.0.insert(value, unused);
            unused
        })
    }
}
