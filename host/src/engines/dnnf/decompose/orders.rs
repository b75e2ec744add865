//! First decompositions, from orders of the vertices. Each is a list of joins, children before parents.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use frontis_sdk::Result;

use super::tree::Seen;
use crate::model::Run;

/// Elimination stops adding edges at a vertex with more neighbours than this: no join is that wide.
const MOST_NEIGHBOURS: usize = 24;

fn neighbours(seen: &Seen) -> Vec<BTreeSet<u32>> {
    let mut neighbours = vec![BTreeSet::new(); seen.degrees.len()];
    for &[u, v] in seen.ends.iter().filter(|[u, v]| u != v) {
        neighbours[u as usize].insert(v);
        neighbours[v as usize].insert(u);
    }
    neighbours
}

fn ranks(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex as usize] = rank as u32);
    ranks
}

/// Breadth first through each component, from a vertex that lies far out.
pub(super) fn breadth_first(seen: &Seen) -> Vec<u32> {
    let neighbours = neighbours(seen);
    let (mut order, mut visits) = (Vec::new(), vec![0_u8; neighbours.len()]);
    for mut start in 0..neighbours.len() as u32 {
        let first = order.len();
        // Each pass starts where the one before it ended.
        for pass in visits[start as usize] + 1..=3 {
            order.truncate(first);
            order.push(start);
            visits[start as usize] = pass;
            let mut next = first;
            while let Some(&vertex) = order.get(next) {
                let is_new = |&&other: &&u32| std::mem::replace(&mut visits[other as usize], pass) < pass;
                order.extend(neighbours[vertex as usize].iter().filter(is_new));
                (start, next) = (vertex, next + 1);
            }
        }
    }
    order
}

/// One edge after the other, in the order of their earlier ends.
pub(super) fn sweep(seen: &Seen, order: &[u32]) -> Vec<[u32; 2]> {
    let (ranks, count) = (ranks(order), seen.ends.len() as u32);
    let mut edges: Vec<u32> = (0..count).collect();
    edges.sort_by_cached_key(|&edge| {
        let [u, v] = seen.ends[edge as usize].map(|end| ranks[end as usize]);
        (u.min(v), u.max(v))
    });
    (1..count)
        .map(|place| [if place == 1 { edges[0] } else { count + place - 2 }, edges[place as usize]])
        .collect()
}

/// Eliminates next the vertex whose neighbours lack the fewest edges among them. Seed 0 draws only the
/// ties; other seeds also handicap some vertices, for variety.
pub(super) fn least_fill(seen: &Seen, seed: u64, run: &Run) -> Result<Vec<u32>> {
    let (mut neighbours, mut random) = (neighbours(seen), fastrand::Rng::with_seed(seed));
    let handicaps: Vec<_> = neighbours.iter().map(|_| random.usize(..=(seed % 4 * 2) as usize)).collect();
    let score = |neighbours: &[BTreeSet<u32>], vertex: u32| {
        let own = &neighbours[vertex as usize];
        if own.len() > MOST_NEIGHBOURS {
            return MOST_NEIGHBOURS * MOST_NEIGHBOURS * own.len();
        }
        let missing = |&a: &u32| own.range(..a).filter(|b| !neighbours[a as usize].contains(b)).count();
        handicaps[vertex as usize] + own.len() + 2 * own.iter().map(missing).sum::<usize>()
    };
    let vertices = 0..neighbours.len() as u32;
    let mut scores: Vec<_> = vertices.clone().map(|vertex| Some(score(&neighbours, vertex))).collect();
    let mut waiting: BinaryHeap<_> =
        vertices.map(|vertex| Reverse((scores[vertex as usize], random.u32(..), vertex))).collect();
    let mut order = Vec::new();
    while let Some(Reverse((own_score, _, vertex))) = waiting.pop() {
        if scores[vertex as usize] != own_score {
            continue;
        }
        scores[vertex as usize] = None;
        order.push(vertex);
        run.check()?;
        let own = std::mem::take(&mut neighbours[vertex as usize]);
        for &other in &own {
            neighbours[other as usize].remove(&vertex);
            if own.len() <= MOST_NEIGHBOURS {
                neighbours[other as usize].extend(own.iter().filter(|&&third| third != other));
            }
        }
        for &other in &own {
            let new = Some(score(&neighbours, other));
            if std::mem::replace(&mut scores[other as usize], new) != new {
                waiting.push(Reverse((new, random.u32(..), other)));
            }
        }
    }
    Ok(order)
}

/// At each vertex in turn, joins all the subtrees that meet it.
pub(super) fn eliminate(seen: &Seen, order: &[u32]) -> Vec<[u32; 2]> {
    let mut edges_at = vec![Vec::new(); seen.degrees.len()];
    for (edge, ends) in seen.ends.iter().enumerate() {
        ends.iter().for_each(|&end| edges_at[end as usize].push(edge as u32));
    }
    // Union-find: each node points towards the root of its subtree so far.
    let (mut above, mut joins): (Vec<u32>, _) = ((0..seen.ends.len() as u32).collect(), Vec::new());
    let all: Vec<u32> = above.clone();
    for edges in order.iter().map(|&vertex| &edges_at[vertex as usize]).chain([&all]) {
        let root_of = |&edge: &u32| {
            let mut node = edge as usize;
            while above[node] as usize != node {
                above[node] = above[above[node] as usize];
                node = above[node] as usize;
            }
            node as u32
        };
        let roots: BTreeSet<u32> = edges.iter().map(root_of).collect();
        roots.into_iter().reduce(|left, right| {
            let both = above.len() as u32;
            (above[left as usize], above[right as usize]) = (both, both);
            above.push(both);
            joins.push([left, right]);
            both
        });
    }
    joins
}
