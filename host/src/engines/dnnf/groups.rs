//! States grouped by signature, and the search for the groups that a signature does not clash with.

use std::ops::Range;

use frontis_sdk::joins::client::clash;

use super::table::{States, Table};

/// The rows of a child, sorted by signature.
pub(super) struct Groups {
    pub rows: Vec<u32>,
    /// Where each group starts in `rows`, and where the last one ends.
    first: Vec<u32>,
    signatures: States,
}

impl Groups {
    pub fn new(of_rows: &States) -> Self {
        let mut distinct = Table::new(of_rows.words);
        let group_of: Vec<u32> =
            of_rows.rows.chunks_exact(of_rows.words).map(|row| distinct.row_of(row)).collect();
        let distinct = distinct.states;
        let mut order: Vec<usize> = (0..distinct.len()).collect();
        order.sort_unstable_by_key(|&group| distinct.row(group));
        let mut next = vec![0; order.len()];
        group_of.iter().for_each(|&group| next[group as usize] += 1);
        let mut first = vec![0];
        for (place, &group) in order.iter().enumerate() {
            first.push(first[place] + std::mem::replace(&mut next[group], first[place]));
        }
        let mut rows = vec![0; group_of.len()];
        for (row, &group) in group_of.iter().enumerate() {
            rows[next[group as usize] as usize] = row as u32;
            next[group as usize] += 1;
        }
        let sorted = order.iter().flat_map(|&group| distinct.row(group)).copied().collect();
        Self { rows, first, signatures: States { words: distinct.words, rows: sorted } }
    }

    pub fn len(&self) -> usize {
        self.first.len() - 1
    }

    pub fn signature(&self, group: usize) -> &[u64] {
        self.signatures.row(group)
    }

    /// The places in `rows` of some consecutive groups.
    pub fn places(&self, groups: Range<usize>) -> Range<usize> {
        self.first[groups.start] as usize..self.first[groups.end] as usize
    }
}

/// A binary trie over the groups, in preorder. A branch holds the bits that all its signatures have in
/// common, so that one clash with those rules out the whole branch.
pub(super) struct Trie<'a> {
    groups: &'a Groups,
    /// The groups below each branch. A branch over `n` groups spans `2n - 1` places here.
    spans: Vec<Range<u32>>,
    common: States,
}

impl<'a> Trie<'a> {
    pub fn new(groups: &'a Groups) -> Self {
        let words = groups.signatures.words;
        let (mut spans, mut waiting) = (Vec::new(), Vec::new());
        waiting.extend((groups.len() > 0).then(|| 0..groups.len() as u32));
        while let Some(span) = waiting.pop() {
            if let Some(middle) = split(groups, &span) {
                waiting.extend([middle..span.end, span.start..middle]);
            }
            spans.push(span);
        }
        let mut common = vec![0; spans.len() * words];
        for (branch, span) in spans.iter().enumerate().rev() {
            for word in 0..words {
                common[branch * words + word] = if span.len() == 1 {
                    groups.signature(span.start as usize)[word]
                } else {
                    let (low, high) = (branch + 1, branch + 2 * spans[branch + 1].len());
                    common[low * words + word] & common[high * words + word]
                };
            }
        }
        Self { groups, spans, common: States { words, rows: common } }
    }

    /// The places in the groups' `rows` whose signatures do not clash with this one.
    pub fn partners(&self, signature: &[u64]) -> Vec<Range<usize>> {
        let (mut found, mut branch) = (Vec::<Range<usize>>::new(), 0);
        let own = signature.as_chunks().0;
        while let Some(span) = self.spans.get(branch) {
            if own.iter().zip(self.common.row(branch).as_chunks().0).any(|(&own, &theirs)| clash(own, theirs))
            {
                branch += 2 * span.len() - 1;
                continue;
            }
            if span.len() == 1 {
                let places = self.groups.places(span.start as usize..span.end as usize);
                match found.last_mut() {
                    Some(last) if last.end == places.start => last.end = places.end,
                    _ => found.push(places),
                }
            }
            branch += 1;
        }
        found
    }
}

/// The first group that has the highest bit in which these sorted groups differ; `None` for one group.
fn split(groups: &Groups, span: &Range<u32>) -> Option<u32> {
    let (first, last) = (groups.signature(span.start as usize), groups.signature(span.end as usize - 1));
    let word = first.iter().zip(last).position(|(a, b)| a != b)?;
    let bit = 1 << (first[word] ^ last[word]).ilog2();
    span.clone().find(|&group| groups.signature(group as usize)[word] & bit != 0)
}
