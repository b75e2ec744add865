//! The one form in which every engine hands over a family, and the queries on it.
//!
//! A circuit is a zero-suppressed d-DNNF. A node stands for a family: the union of its terms, which
//! share no member. A term joins each member of one node with each of another, over disjoint items.
//! A ZDD is the special case in which each term's first half is one item, or nothing.

mod cheapest;
mod counting;
mod decisions;
mod distribution;
mod sampling;
mod window;

use frontis_sdk::{Error, Result};

pub(crate) use counting::Counts;
pub(crate) use decisions::DEAD;
use decisions::{Decisions, Terms};
pub(crate) use sampling::Odds;

use crate::model::Run;
use crate::model::work::Shelved;

/// [`UNIT`], then one node for each item, then the inner nodes, each after its children.
pub(crate) type Node = u32;
pub(crate) type Term = [Node; 2];

/// The family that holds only the empty set.
pub(crate) const UNIT: Node = 0;
/// How many nodes to visit between two looks at the limits.
const CHECK_EVERY: usize = 1 << 10;

/// The family that holds only the set of this one item.
pub(crate) fn literal(item: u32) -> Node {
    item + 1
}

/// No inner node is empty, so every walk down from the root ends in a member.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    items: u32,
    /// The first inner nodes.
    decisions: Decisions,
    /// Where each further node's terms start, and where the last one's end.
    first: Vec<u32>,
    terms: Vec<Term>,
    /// `None` for the empty family.
    pub root: Option<Node>,
}

/// How far a listing has come: the term taken at each inner node on the way to the last member.
#[derive(Debug, Default)]
pub(crate) struct Cursor(Option<Vec<(Node, usize)>>);

impl Circuit {
    /// The empty family over this many items.
    pub fn new(items: usize) -> Self {
        Self {
            items: items as u32,
            decisions: Decisions::default(),
            first: vec![0],
            terms: Vec::new(),
            root: None,
        }
    }

    /// The family of these distinct sets.
    pub fn of_sets(items: usize, sets: impl IntoIterator<Item = Vec<u32>>) -> Result<Self> {
        let mut circuit = Self::new(items);
        let mut suffixes = rustc_hash::FxHashMap::default();
        let mut members = Vec::new();
        for set in sets {
            let mut rest = UNIT;
            for term_item in set.into_iter().rev() {
                let term = [literal(term_item), rest];
                rest = match suffixes.get(&term) {
                    Some(&node) => node,
                    None => circuit.push([term])?.unwrap_or(UNIT),
                };
                suffixes.insert(term, rest);
            }
            members.push([UNIT, rest]);
        }
        circuit.root = circuit.push(members)?;
        Ok(circuit)
    }

    pub fn reserve(&mut self, nodes: usize, terms: usize) {
        self.first.reserve_exact(nodes);
        self.terms.reserve_exact(terms);
    }

    /// Adds an inner node over earlier nodes; with no terms there is none to add.
    #[inline]
    pub fn push(&mut self, terms: impl IntoIterator<Item = Term>) -> Result<Option<Node>> {
        let before = self.terms.len();
        self.terms.extend(terms);
        self.fits()?;
        Ok((self.terms.len() > before).then(|| {
            self.first.push(self.terms.len() as u32);
            self.node_count() as Node - 1
        }))
    }

    /// Adds a ZDD node for each pair of a child without `item`, which may be [`DEAD`], and a child with it.
    /// All such nodes come before any other.
    pub fn push_decisions(&mut self, item: u32, children: Shelved<[Node; 2]>) -> Result<()> {
        assert!(self.terms.is_empty(), "later nodes would be renumbered");
        self.decisions.push(item, children);
        self.fits()
    }

    #[inline]
    fn fits(&self) -> Result<()> {
        match self.terms.len() + self.decisions.len() + 1 + self.item_count() < u32::MAX as usize {
            true => Ok(()),
            false => Err(Error::limit("the diagram has more than 2^32 arcs")),
        }
    }

    pub fn item_count(&self) -> usize {
        self.items as usize
    }

    pub fn inner_nodes(&self) -> usize {
        self.decisions.len() + self.first.len() - 1
    }

    pub fn node_count(&self) -> usize {
        1 + self.item_count() + self.inner_nodes()
    }

    /// The inner nodes, children first.
    pub fn inner(&self) -> std::ops::Range<Node> {
        self.items + 1..self.node_count() as Node
    }

    /// The terms of an inner node.
    #[inline]
    pub fn terms(&self, node: Node) -> Terms<'_> {
        let index = (node - self.items - 1) as usize;
        match index.checked_sub(self.decisions.len()) {
            Some(index) => {
                Terms::Stored(&self.terms[self.first[index] as usize..self.first[index + 1] as usize])
            }
            None => self.decisions.terms(index),
        }
    }

    /// A value for every node, bottom-up. `inner` gets a node's terms and the values so far.
    pub fn fold<T>(
        &self,
        unit: T,
        of_item: impl FnMut(usize) -> T,
        mut inner: impl FnMut(&[Term], &mut [T]) -> T,
        run: &Run,
    ) -> Result<Vec<T>> {
        if self.node_count() > CHECK_EVERY {
            run.reserve(self.node_count() * size_of::<T>())?;
        }
        let mut values = Vec::with_capacity(self.node_count());
        values.push(unit);
        values.extend((0..self.item_count()).map(of_item));
        for node in self.inner() {
            if (node as usize).is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let value = inner(&self.terms(node), &mut values);
            values.push(value);
        }
        Ok(values)
    }

    /// The same for plain numbers, which may then lie on disk.
    pub fn fold_plain<T: bytemuck::Pod + Send + Sync>(
        &self,
        unit: T,
        mut of_item: impl FnMut(usize) -> T,
        inner: impl Fn(&[Term], &mut [T]) -> T,
        run: &Run,
    ) -> Result<Shelved<T>> {
        let Some(shelf) = run.shelf_for(self.node_count() * size_of::<T>()) else {
            return self.fold(unit, of_item, inner, run).map(Shelved::from);
        };
        shelf.fill(self.node_count(), &mut |values| {
            values[UNIT as usize] = unit;
            (0..self.item_count()).for_each(|item| values[1 + item] = of_item(item));
            self.inner().try_for_each(|node| {
                values[node as usize] = inner(&self.terms(node), values);
                if (node as usize).is_multiple_of(CHECK_EVERY) { run.check() } else { Ok(()) }
            })
        })
    }

    /// The root's value, as by [`fold`](Self::fold). Values can be large, so each is dropped after its last use.
    pub fn fold_to_root<T: Default>(
        &self,
        unit: T,
        of_item: impl FnMut(usize) -> T,
        mut inner: impl FnMut(&[Term], &[T]) -> Result<T>,
        run: &Run,
    ) -> Result<Option<T>> {
        let Some(root) = self.root else { return Ok(None) };
        let mut uses = vec![0_u32; self.node_count()];
        uses[root as usize] = 1;
        for node in self.inner() {
            self.terms(node).iter().flatten().for_each(|&child| uses[child as usize] += 1);
        }
        let mut failure = None;
        let dropping = |terms: &[Term], values: &mut [T]| {
            let value = if failure.is_none() { inner(terms, values) } else { Ok(T::default()) };
            for &child in terms.iter().flatten() {
                uses[child as usize] -= 1;
                if uses[child as usize] == 0 {
                    values[child as usize] = T::default();
                }
            }
            value.map_err(|error| failure = Some(error)).unwrap_or_default()
        };
        let mut values = self.fold(unit, of_item, dropping, run)?;
        failure.map_or(Ok(Some(values.swap_remove(root as usize))), Err)
    }

    /// Walks down from the root to one member, whose items it returns sorted. `choose` picks a term,
    /// by its place, at each inner node on the way.
    pub fn descend(&self, mut choose: impl FnMut(Node) -> usize) -> Option<Vec<u32>> {
        let (mut waiting, mut items) = (vec![self.root?], Vec::new());
        while let Some(node) = waiting.pop() {
            if node > self.items {
                let [first, second] = self.terms(node)[choose(node)];
                waiting.extend([second, first]);
            } else if node != UNIT {
                items.push(node - 1);
            }
        }
        items.sort_unstable();
        Some(items)
    }

    /// The member after the cursor's.
    pub fn next_member(&self, cursor: &mut Cursor) -> Option<Vec<u32>> {
        if let Some(taken) = &mut cursor.0 {
            let open = taken.iter().rposition(|&(node, term)| term + 1 < self.terms(node).len())?;
            taken.truncate(open + 1);
            taken[open].1 += 1;
        }
        let (taken, mut depth) = (cursor.0.get_or_insert_default(), 0);
        self.descend(|node| {
            if depth == taken.len() {
                taken.push((node, 0));
            }
            depth += 1;
            taken[depth - 1].1
        })
    }

    /// Whether the set of these items is a member.
    pub fn contains(&self, items: &[u32], run: &Run) -> Result<bool> {
        let mut costs = vec![1; self.item_count()];
        items.iter().for_each(|&item| costs[item as usize] = -1);
        let least = self.least_costs(&costs, run)?;
        Ok(self.root.is_some_and(|root| least[root as usize] == -(items.len() as i128)))
    }
}
