//! A street network with shelters whose capacities some evacuation plan meets exactly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use frontis_sdk::{Graph, Result, Universe, VertexId};

use super::points::{Point, distance, numbered, scatter, shortest_tree, triangulate, within};

/// In the units of the points. Junctions are then about 80 m apart.
const METRE: i64 = 5;
/// Streets beyond a spanning tree for each hundred junctions, as in real towns.
const RINGS_PER_HUNDRED: usize = 45;
/// A shelter is the most remote of this many junctions, so that shelters spread out.
const SITES_TRIED: usize = 6;

/// Junctions with `x`, `y`, `people` and a `capacity` that is 0 but on the shelters; streets with a
/// `length`. All are whole numbers, and distances are in metres.
pub(crate) fn town(count: usize, seed: u64) -> Result<Graph> {
    let mut random = Rng::with_seed(seed);
    let points = scatter(within(count, 3)?, &mut random);
    let graph = numbered(count, streets(&points, &mut random))?;
    let length = |edge| {
        let [u, v] = graph.ends(edge).map(|end| points[end.index()]);
        distance(u, v) / METRE
    };
    let lengths: Vec<i64> = graph.edges().map(length).collect();
    let people: Vec<u64> = (0..count).map(|_| 1 + random.u64(..100).pow(2) / 100).collect();

    // Each goes to the nearest shelter after a handicap. With handicaps of at most half the way between
    // two shelters, nobody walks over three times as far as needed.
    let sites = sites(&points, &mut random);
    let mut handicapped = |&site: &usize| {
        let others = sites.iter().filter(|&&other| other != site);
        let nearest = others.map(|&other| distance(points[site], points[other])).min().unwrap_or(0);
        // A street's length is rounded down, but by less than a tenth.
        (random.i64(0..=nearest / METRE * 9 / 20), site)
    };
    let starts: Vec<(i64, usize)> = sites.iter().map(&mut handicapped).collect();
    let mut capacities = vec![0; count];
    for (shelter, people) in nearest_starts(&graph, &lengths, &starts).into_iter().zip(&people) {
        capacities[shelter] += people;
    }

    let along = |axis: usize| points.iter().map(move |point| (point[axis] / METRE).to_string());
    Ok(graph
        .with_attribute(Universe::Vertices, "x", along(0))
        .with_attribute(Universe::Vertices, "y", along(1))
        .with_attribute(Universe::Vertices, "people", people.iter().map(u64::to_string))
        .with_attribute(Universe::Vertices, "capacity", capacities.iter().map(u64::to_string))
        .with_attribute(Universe::Edges, "length", lengths.iter().map(i64::to_string)))
}

fn streets(points: &[Point], random: &mut Rng) -> Vec<(usize, usize)> {
    let mut candidates = triangulate(points);
    candidates.sort_by_key(|&(u, v)| distance(points[u], points[v]));
    let (mut streets, mut spare) = shortest_tree(points.len(), candidates);
    spare.truncate(spare.len() / 2);
    for _ in 0..spare.len().min(points.len() * RINGS_PER_HUNDRED / 100) {
        streets.push(spare.swap_remove(random.u32(..spare.len() as u32) as usize));
    }
    streets.sort_unstable();
    streets
}

fn sites(points: &[Point], random: &mut Rng) -> Vec<usize> {
    let mut free: Vec<usize> = (0..points.len()).collect();
    let mut sites: Vec<usize> = Vec::new();
    for _ in 0..2 + points.len().isqrt() / 5 {
        let remoteness =
            |&at: &usize| sites.iter().map(|&site| distance(points[site], points[free[at]])).min();
        let tried = (0..SITES_TRIED).map(|_| random.u32(..free.len() as u32) as usize);
        let chosen = tried.max_by_key(remoteness).unwrap_or(0);
        sites.push(free.swap_remove(chosen));
    }
    sites
}

/// For each vertex, the start that reaches it first, if each sets out at its own time.
fn nearest_starts(graph: &Graph, lengths: &[i64], starts: &[(i64, usize)]) -> Vec<usize> {
    let mut nearest = vec![None; graph.vertex_count()];
    let mut queue: BinaryHeap<_> =
        starts.iter().map(|&(time, start)| Reverse((time, start, start))).collect();
    while let Some(Reverse((time, start, vertex))) = queue.pop() {
        if nearest[vertex].is_none() {
            nearest[vertex] = Some(start);
            let onward = graph.incident(VertexId(vertex as u32)).iter();
            queue.extend(
                onward.map(|&(edge, next)| Reverse((time + lengths[edge.index()], start, next.index()))),
            );
        }
    }
    nearest.into_iter().flatten().collect()
}
