//! A graph as it crosses the boundary: shared, never copied.

use abi_stable::StableAbi;
use abi_stable::std_types::{RString, RVec};

/// Many strings in one allocation.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq, Eq)]
pub struct Texts {
    joined: RString,
    ends: RVec<usize>,
}

impl Texts {
    pub fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The text at `index`; empty past the end, so that a column may stop early.
    pub fn get(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.joined.as_str()[start..end]
    }
}

impl<S: AsRef<str>> FromIterator<S> for Texts {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut all = Self::default();
        texts.into_iter().for_each(|text| all.push(text.as_ref()));
        all
    }
}

/// One attribute of all vertices or all edges, as text. An empty text means "not set".
#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct Column {
    pub name: RString,
    /// The file that the values came from.
    pub source: RString,
    pub values: Texts,
    /// The line of each value in that file; 0 or absent where it is not known.
    pub lines: RVec<u32>,
}

#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct GraphData {
    /// The file that the graph came from, for messages.
    pub source: RString,
    /// Distinct vertex ids.
    pub ids: Texts,
    /// The two ends of each edge, as indices into `ids`.
    pub ends: RVec<[u32; 2]>,
    pub vertex_columns: RVec<Column>,
    pub edge_columns: RVec<Column>,
    /// Names and values that belong to the graph as a whole.
    pub properties: RVec<[RString; 2]>,
}
