//! A pool of singly linked lists, whose nodes share one vector.
//!
//! Voices are written interleaved. Linking each one's events through a shared vector avoids an
//! allocation for every voice and chord.

use alloc::vec::Vec;

/// The index of a node in its [`Pool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

/// A list in a [`Pool`]: its first and last nodes. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct List {
    first: Option<NodeId>,
    last: Option<NodeId>,
}

impl List {
    pub fn is_empty(self) -> bool {
        self.first.is_none()
    }
}

/// The nodes of any number of lists. A node is never removed.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pool<T> {
    /// Each value, with the next node of its list.
    nodes: Vec<(T, Option<NodeId>)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

impl<T> Pool<T> {
    /// The most nodes that a [`NodeId`] can address.
    pub const CAPACITY: usize = u32::MAX as usize;

    pub fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds `value` to the end of `list`. The caller keeps the pool within [`Self::CAPACITY`].
    pub fn append(&mut self, list: &mut List, value: T) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push((value, None));
        match list.last.replace(id) {
            Some(last) => self.nodes[last.0 as usize].1 = Some(id),
            None => list.first = Some(id),
        }
        id
    }

    pub fn get_mut(&mut self, id: NodeId) -> &mut T {
        &mut self.nodes[id.0 as usize].0
    }

    pub fn iter(&self, list: List) -> impl Iterator<Item = &T> + Clone {
        let node = |id: Option<NodeId>| self.nodes.get(id?.0 as usize);
        core::iter::successors(node(list.first), move |(_, next)| node(*next))
            .map(|(value, _)| value)
    }

    pub fn for_each_mut(&mut self, list: List, mut change: impl FnMut(&mut T)) {
        let mut id = list.first;
        while let Some((value, next)) = id.and_then(|id| self.nodes.get_mut(id.0 as usize)) {
            change(value);
            id = *next;
        }
    }
}
