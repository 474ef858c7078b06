//! Linked lists whose nodes share one vector.

use alloc::vec::Vec;

/// The index of a node in its [`Pool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link(u32);

/// The two ends of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct List {
    first: Option<Link>,
    last: Option<Link>,
}

impl List {
    pub fn is_empty(self) -> bool {
        self.first.is_none()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pool<T> {
    nodes: Vec<(T, Option<Link>)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

impl<T> Pool<T> {
    /// The most nodes that a [`Link`] can tell apart.
    pub const CAPACITY: usize = u32::MAX as usize;

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn append(&mut self, list: &mut List, value: T) -> Link {
        let link = Link(self.nodes.len() as u32);
        self.nodes.push((value, None));
        match list.last.replace(link) {
            Some(last) => self.nodes[last.0 as usize].1 = Some(link),
            None => list.first = Some(link),
        }
        link
    }

    pub fn get_mut(&mut self, link: Link) -> &mut T {
        &mut self.nodes[link.0 as usize].0
    }

    pub fn iter(&self, list: List) -> impl Iterator<Item = &T> + Clone {
        let node = |link: Option<Link>| self.nodes.get(link?.0 as usize);
        core::iter::successors(node(list.first), move |(_, next)| node(*next))
            .map(|(value, _)| value)
    }

    pub fn for_each_mut(&mut self, list: List, mut change: impl FnMut(&mut T)) {
        let mut link = list.first;
        while let Some((value, next)) = link.and_then(|link| self.nodes.get_mut(link.0 as usize)) {
            change(value);
            link = *next;
        }
    }
}
