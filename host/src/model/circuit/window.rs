//! The members whose cost lies in a window.
//!
//! What is left of a node depends only on the cost spent above it, and is the same over a whole interval
//! of such costs. Remembering the intervals keeps the work near the size of the result, however many
//! digits the costs have (Minato, Banbara, Horiyama, Kawahara, Takigawa and Yamaguchi, "Interval-Memoized
//! Backtracking on ZDDs for Fast Enumeration of All Lower Cost Solutions").

use std::collections::BTreeMap;

use frontis_sdk::Result;
use rustc_hash::FxHashMap;

use super::{CHECK_EVERY, Circuit, Node, Term, UNIT};
use crate::model::Run;

/// Beyond any sum of costs, with room to add one.
const FAR: i128 = 1 << 124;

/// What is left of a node, and the least and greatest cost above it that leave just that.
#[derive(Clone, Copy)]
struct Left {
    node: Option<Node>,
    spent: [i128; 2],
}

/// A node whose terms are being narrowed.
struct Frame {
    node: Node,
    spent: i128,
    alike: [i128; 2],
    /// Where its own start among the waiting terms and the kept ones.
    waiting: usize,
    kept: usize,
}

struct Narrowing<'a> {
    source: &'a Circuit,
    /// The source's nodes, and then the new ones.
    out: Circuit,
    window: [i128; 2],
    /// Each node's least and greatest cost.
    ranges: Vec<[i128; 2]>,
    /// The members of some nodes, parted by their cost.
    classes: FxHashMap<Node, Vec<(i128, Node)>>,
    /// For each node, by the start of the interval.
    known: Vec<BTreeMap<i128, (i128, Option<Node>)>>,
}

impl Circuit {
    /// The members whose costs sum to at least `min` and at most `max`.
    pub fn within(&self, costs: &[i128], [min, max]: [Option<i128>; 2], run: &Run) -> Result<Self> {
        let Some(root) = self.root else { return Ok(self.clone()) };
        run.report("applying a budget", 0, 0, "");
        let range = |terms: &[Term], ranges: &mut [[i128; 2]]| {
            terms.iter().fold([FAR, -FAR], |[least, most], term| {
                let [first, second] = term.map(|half| ranges[half as usize]);
                [least.min(first[0] + second[0]), most.max(first[1] + second[1])]
            })
        };
        let ranges = self.fold([0; 2], |item| [costs[item]; 2], range, run)?;
        run.reserve(self.node_count() * 64)?;
        let mut narrowing = Narrowing {
            source: self,
            out: self.clone(),
            window: [min.unwrap_or(-FAR), max.unwrap_or(FAR)],
            ranges,
            classes: FxHashMap::default(),
            known: vec![BTreeMap::new(); self.node_count()],
        };
        narrowing.part_by_cost(run)?;
        narrowing.out.root = narrowing.narrow(root, run)?;
        let Narrowing { out, .. } = narrowing;
        out.on_first_items(self.item_count(), run)
    }

    /// The same without the nodes that the root does not reach, and with later items struck from its members.
    pub fn on_first_items(&self, items: usize, run: &Run) -> Result<Self> {
        let mut is_reached = vec![false; self.node_count()];
        self.root.into_iter().for_each(|root| is_reached[root as usize] = true);
        for node in self.inner().rev() {
            if is_reached[node as usize] {
                self.terms(node).iter().flatten().for_each(|&child| is_reached[child as usize] = true);
            }
        }
        let mut out = Self::new(items);
        let mut copies: Vec<Node> =
            (0..=self.items).map(|node| if node as usize <= items { node } else { UNIT }).collect();
        for node in self.inner() {
            if (node as usize).is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let terms = self.terms(node);
            let mut terms = terms.iter().map(|term| term.map(|half| copies[half as usize]));
            copies.push(match terms.len() {
                _ if !is_reached[node as usize] => UNIT,
                1 => out.joined(terms.next().unwrap_or_default())?,
                _ => out.push(terms)?.unwrap_or(UNIT),
            });
        }
        out.root = self.root.map(|root| copies[root as usize]);
        Ok(out)
    }

    /// The node of one term.
    pub fn joined(&mut self, term: Term) -> Result<Node> {
        match term {
            [UNIT, only] | [only, UNIT] => Ok(only),
            _ => Ok(self.push([term])?.unwrap_or(UNIT)),
        }
    }
}

impl Narrowing<'_> {
    fn width(&self, node: Node) -> i128 {
        self.ranges[node as usize][1] - self.ranges[node as usize][0]
    }

    /// The half whose costs vary less goes first.
    fn ordered(&self, [first, second]: Term) -> Term {
        if self.width(first) <= self.width(second) { [first, second] } else { [second, first] }
    }

    fn classes_of(&self, node: Node) -> impl Iterator<Item = (i128, Node)> {
        let is_one = self.width(node) == 0;
        let several = if is_one { &[][..] } else { &self.classes[&node] };
        several.iter().copied().chain(is_one.then(|| (self.ranges[node as usize][0], node)))
    }

    /// Where both halves of a term vary in cost, as they never do in a ZDD, one is parted by its cost.
    fn part_by_cost(&mut self, run: &Run) -> Result<()> {
        let source = self.source;
        let mut is_parted = vec![false; source.node_count()];
        for node in source.inner().rev() {
            for [first, second] in source.terms(node).iter().map(|&term| self.ordered(term)) {
                is_parted[first as usize] = true;
                is_parted[second as usize] |= is_parted[node as usize];
            }
        }
        for node in source.inner() {
            if !is_parted[node as usize] || self.width(node) == 0 {
                continue;
            }
            let mut by_cost: BTreeMap<i128, Vec<Term>> = BTreeMap::new();
            for &[first, second] in source.terms(node).iter() {
                for (cost, first) in self.classes_of(first) {
                    run.check()?;
                    for (more, second) in self.classes_of(second) {
                        by_cost.entry(cost + more).or_default().push([first, second]);
                    }
                }
            }
            let classes =
                by_cost.into_iter().map(|(cost, terms)| Ok((cost, self.out.push(terms)?.unwrap_or(UNIT))));
            let classes = classes.collect::<Result<_>>()?;
            self.classes.insert(node, classes);
        }
        Ok(())
    }

    fn recall(&self, node: Node, spent: i128) -> Option<Left> {
        let ([least, most], [min, max]) = (self.ranges[node as usize], self.window);
        if spent + least > max {
            return Some(Left { node: None, spent: [max - least + 1, 4 * FAR] });
        } else if spent + most < min {
            return Some(Left { node: None, spent: [-4 * FAR, min - most - 1] });
        } else if spent + least >= min && spent + most <= max {
            return Some(Left { node: Some(node), spent: [min - least, max - most] });
        }
        let (&from, &(to, node)) = self.known[node as usize].range(..=spent).next_back()?;
        (spent <= to).then_some(Left { node, spent: [from, to] })
    }

    fn narrow(&mut self, root: Node, run: &Run) -> Result<Option<Node>> {
        // Terms whose first half has just one cost, with that cost.
        let (mut waiting, mut kept) = (vec![(0, [UNIT, root])], Vec::<Term>::new());
        let mut frames = vec![Frame { node: UNIT, spent: 0, alike: [0; 2], waiting: 0, kept: 0 }];
        while let Some(frame) = frames.last_mut() {
            let Some(&(cost, [first, second])) = waiting[frame.waiting..].last() else {
                let node = match kept.split_off(frame.kept)[..] {
                    [only] => Some(self.out.joined(only)?),
                    ref terms => self.out.push(terms.iter().copied())?,
                };
                if frame.node == UNIT {
                    return Ok(node);
                }
                self.known[frame.node as usize].insert(frame.alike[0], (frame.alike[1], node));
                frames.pop();
                run.check()?;
                continue;
            };
            let spent = frame.spent + cost;
            if let Some(left) = self.recall(second, spent) {
                frame.alike =
                    [frame.alike[0].max(left.spent[0] - cost), frame.alike[1].min(left.spent[1] - cost)];
                kept.extend(left.node.map(|second| [first, second]));
                waiting.pop();
                continue;
            }
            let alike = [-2 * FAR, 2 * FAR];
            frames.push(Frame { node: second, spent, alike, waiting: waiting.len(), kept: kept.len() });
            for [first, second] in self.source.terms(second).iter().rev().map(|&term| self.ordered(term)) {
                waiting.extend(self.classes_of(first).map(|(cost, first)| (cost, [first, second])));
            }
        }
        Ok(None)
    }
}
