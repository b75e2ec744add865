//! The part of the graph that paths can use, with chains and parallel edges contracted into links.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use frontis_sdk::Reduction;

use crate::Path;

/// The products of two counts, and of the sizes of two classes of twins, must fit 32 bits.
const GREATEST_COUNT: u32 = 1000;
/// Each term of a link is a successor of its own.
const MOST_TERMS: usize = 12;

/// `count` ways to get from one end of a link to the other in `length` edges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term {
    pub length: u32,
    pub count: u32,
}

/// Terms by rising length; at least one.
pub(super) type Link = Vec<Term>;

#[derive(Clone)]
pub(super) struct Network {
    /// For each vertex, its links by their other ends.
    pub links: Vec<BTreeMap<usize, Link>>,
    pub terminals: Vec<usize>,
    /// Without a limit, every length is 0.
    pub limit: Option<u32>,
}

fn add(link: &mut Link, term: Term) {
    match link.iter_mut().find(|own| own.length == term.length && own.count + term.count <= GREATEST_COUNT) {
        Some(own) => own.count += term.count,
        None => link.push(term),
    }
    link.sort_unstable();
}

impl Network {
    pub fn new(path: &Path) -> Self {
        let mut links = vec![BTreeMap::new(); path.graph.vertex_count()];
        let term = Term { length: path.max_edges.is_some().into(), count: 1 };
        for edge in path.graph.edges().filter(|edge| path.usable[edge.index()]) {
            let [u, v] = path.graph.ends(edge).map(usize::from);
            [(u, v), (v, u)]
                .into_iter()
                .for_each(|(own, other)| add(links[own].entry(other).or_default(), term));
        }
        let terminals = path.terminals.iter().map(|terminal| terminal.index()).collect();
        let all = Self { links, terminals, limit: path.max_edges.map(|most| most as u32) };
        match all.terminals[..] {
            [from, to] => all.keeping(&all.on_the_way(from, to)),
            _ => all.without_lone_vertices(),
        }
    }

    /// The vertices of the block that an edge between the terminals would lie in.
    fn on_the_way(&self, from: usize, to: usize) -> Vec<bool> {
        const UNSEEN: usize = usize::MAX;
        let (mut number, mut low) = (vec![UNSEEN; self.links.len()], vec![UNSEEN; self.links.len()]);
        (number[from], number[to]) = (0, 1);
        let (mut stack, mut children) = (vec![(to, self.links[to].keys())], Vec::new());
        while let Some((vertex, others)) = stack.last_mut() {
            let vertex = *vertex;
            match others.next() {
                Some(&other) if number[other] == UNSEEN => {
                    number[other] = children.len() + 2;
                    children.push((other, vertex));
                    stack.push((other, self.links[other].keys()));
                }
                Some(&other) => low[vertex] = low[vertex].min(number[other]),
                None => {
                    stack.pop();
                    stack
                        .last()
                        .into_iter()
                        .for_each(|&(parent, _)| low[parent] = low[parent].min(low[vertex]));
                }
            }
        }
        let mut kept = vec![false; self.links.len()];
        kept[to] = true;
        children
            .into_iter()
            .for_each(|(child, parent)| kept[child] = kept[parent] && low[child] < number[parent]);
        kept
    }

    fn without_lone_vertices(&self) -> Self {
        self.keeping(&self.links.iter().map(|own| !own.is_empty()).collect::<Vec<_>>())
    }

    /// Only these vertices and the terminals, numbered anew.
    fn keeping(&self, kept: &[bool]) -> Self {
        let kept: Vec<usize> =
            (0..kept.len()).filter(|&own| kept[own] || self.terminals.contains(&own)).collect();
        let place = |vertex: &usize| kept.binary_search(vertex).ok();
        let links_of = |&own: &usize| {
            self.links[own].iter().filter_map(|(other, link)| Some((place(other)?, link.clone()))).collect()
        };
        let terminals = self.terminals.iter().filter_map(place).collect();
        Self { links: kept.iter().map(links_of).collect(), terminals, limit: self.limit }
    }

    /// Where both ends are given, a path that enters a vertex of two links goes on by the other.
    pub fn contracted(mut self) -> Self {
        let mut waiting: Vec<usize> = (0..self.links.len()).filter(|_| self.terminals.len() == 2).collect();
        while let Some(vertex) = waiting.pop() {
            if self.links[vertex].len() != 2 || self.terminals.contains(&vertex) {
                continue;
            }
            let sides: Vec<(usize, Link)> = self.links[vertex].clone().into_iter().collect();
            let [(u, first), (v, second)] = &sides[..] else { continue };
            let mut link = self.links[*u].get(v).cloned().unwrap_or_default();
            for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
                add(&mut link, Term { length: a.length + b.length, count: a.count * b.count });
            }
            let is_small =
                |term: &Term| term.count <= GREATEST_COUNT && term.length <= self.limit.unwrap_or(0);
            if link.len() <= MOST_TERMS && link.iter().all(is_small) {
                self.links[vertex].clear();
                for (own, other) in [(*u, *v), (*v, *u)] {
                    self.links[own].remove(&vertex);
                    self.links[own].insert(other, link.clone());
                    waiting.push(own);
                }
            }
        }
        self.without_lone_vertices()
    }

    /// Whether vertices have so many links that many on a frontier are likely to share their later ones.
    pub fn is_dense(&self) -> bool {
        self.links.iter().map(BTreeMap::len).sum::<usize>() > 6 * self.links.len()
    }

    /// The vertices within the limit of `source`, the nearest first, each with its distance.
    pub fn nearest_first(&self, source: usize) -> Vec<(usize, u32)> {
        let (mut seen, mut found) = (vec![false; self.links.len()], Vec::new());
        // Among equals, the one whose neighbour was found first.
        let mut queue = BinaryHeap::from([Reverse((0, 0, source))]);
        while let Some(Reverse((distance, _, vertex))) = queue.pop() {
            if distance <= self.limit.unwrap_or(0) && !std::mem::replace(&mut seen[vertex], true) {
                found.push((vertex, distance));
                let onward = self.links[vertex].iter().filter(|&(&other, _)| !seen[other]);
                queue.extend(
                    onward.map(|(&other, link)| Reverse((distance + link[0].length, found.len(), other))),
                );
            }
        }
        found
    }

    /// Whether every cycle is of even length. A path's length is then even or odd by its open ends alone.
    pub fn is_bipartite(&self) -> bool {
        let mut parities = vec![None; self.links.len()];
        for first in 0..self.links.len() {
            let mut waiting = vec![(first, parities[first].unwrap_or(0))];
            while let Some((vertex, parity)) = waiting.pop() {
                match parities[vertex].replace(parity) {
                    Some(known) if known != parity => return false,
                    Some(_) => {}
                    None => waiting.extend(self.links[vertex].iter().flat_map(|(&other, link)| {
                        link.iter().map(move |term| (other, (parity + term.length) % 2))
                    })),
                }
            }
        }
        true
    }

    /// By how much the limit is above the length of the shortest path.
    pub fn slack(&self) -> u32 {
        let shortest = match self.terminals[..] {
            [from, to] => {
                self.nearest_first(from).iter().find(|&&(own, _)| own == to).map(|&(_, length)| length)
            }
            _ => Some(1),
        };
        self.limit.zip(shortest).map_or(0, |(limit, shortest)| limit.saturating_sub(shortest))
    }

    pub fn reduction(&self) -> Reduction {
        let edges =
            self.links.iter().enumerate().flat_map(|(u, own)| own.range(u..).map(move |(&v, _)| (u, v)));
        let mut reduction = Reduction::new(self.links.len(), edges.collect());
        (reduction.slack, reduction.merges_twins) = (self.slack(), true);
        // Sweeping from one end to the other makes every step back cost length.
        let outwards =
            |&terminal: &usize| self.nearest_first(terminal).iter().map(|&(own, _)| own as u32).collect();
        reduction.orders = self.terminals.iter().map(outwards).collect();
        reduction.orders.retain(|order| order.len() == self.links.len());
        reduction
    }
}
