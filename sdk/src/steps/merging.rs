//! Merging states, for bounds from a diagram of bounded width.

use super::{Layout, State, Steps};
use crate::{Capability, Definition, Error, Result};

type Merger = dyn Fn(&mut State, &State) + Send + Sync;

pub(super) struct Merge(Box<Merger>);

impl std::fmt::Debug for Merge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Merge")
    }
}

impl<T: Steps> Definition<T> {
    /// Declares that its steps call [`Layout::merge_by`].
    pub fn merging(self) -> Self {
        self.with_capability(Capability::Merging)
    }
}

impl Layout {
    /// Says how to change a state so that it also allows every future of another of its level. It may allow
    /// more. With this and `merging` in [`export!`](crate::export), the `relaxed` engine gives bounds.
    pub fn merge_by(&mut self, merge: impl Fn(&mut State, &State) + Send + Sync + 'static) {
        self.merge = Some(Merge(Box::new(merge)));
    }

    /// One state for each run of `group`.
    pub(super) fn merged(&self, states: &[u64], group: usize) -> Result<Vec<u64>> {
        let none = || Error::plugin("it exports merging, but its steps do not call Layout::merge_by");
        let (Merge(merge), words) = (self.merge.as_ref().ok_or_else(none)?, self.used.len());
        let (mut states, mut merged) = (states.to_vec(), Vec::new());
        for alike in states.chunks_mut(words * group) {
            let (first, others) = alike.split_at_mut(words);
            others.chunks_exact_mut(words).for_each(|other| merge(&mut State(first), &State(other)));
            merged.extend_from_slice(first);
        }
        Ok(merged)
    }
}
