//! Seeded test instances. A seed gives the same graph on every platform.

mod points;
mod town;
pub(crate) mod write;

use fastrand::Rng;
use frontis_sdk::{Error, Graph, Result, Universe};

use points::{Point, distance, numbered, scatter, shortest_tree, triangulate, within};
pub(crate) use town::town;

/// The graphs that can be generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum GraphKind {
    /// A grid or a long strip, numbered by rows from 1
    Grid,
    /// A triangulation of scattered points with populations, like a map of counties
    Delaunay,
    /// The line graph of a transit network, with a length on each vertex
    Transit,
    /// Streets with a length, junctions with people, and shelters with a capacity
    Town,
}

impl std::str::FromStr for GraphKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        clap::ValueEnum::from_str(name, false).map_err(|_| {
            let all = <Self as clap::ValueEnum>::value_variants()
                .iter()
                .map(|kind| format!("{kind:?}").to_lowercase());
            Error::input(format!(
                "there is no kind of graph {name:?}; there are: {}",
                frontis_sdk::list_names(all)
            ))
        })
    }
}

/// A test instance. Its `size` is `ROWSxCOLUMNS` for a grid, and else the number of vertices.
pub fn generate(kind: GraphKind, size: &str, seed: u64) -> Result<Graph> {
    let number = |text: &str| {
        let form = if kind == GraphKind::Grid { "ROWSxCOLUMNS, such as 6x6" } else { "a number of vertices" };
        text.parse().map_err(|_| Error::input(format!("the size {size:?} is not {form}")))
    };
    match kind {
        GraphKind::Grid => {
            let (rows, columns) = size.split_once(['x', 'X', '×']).unwrap_or((size, size));
            grid(number(rows)?, number(columns)?)
        }
        GraphKind::Delaunay => delaunay(number(size)?, seed),
        GraphKind::Transit => transit(number(size)?, seed),
        GraphKind::Town => town(number(size)?, seed),
    }
}

/// Vertices numbered by rows from 1, with `x` and `y`.
pub(crate) fn grid(rows: usize, columns: usize) -> Result<Graph> {
    let count = within(rows.saturating_mul(columns), 1)?;
    let edges = (0..count).flat_map(|v| {
        let right = (v % columns + 1 < columns).then_some((v, v + 1));
        right.into_iter().chain((v + columns < count).then_some((v, v + columns)))
    });
    Ok(numbered(count, edges)?
        .with_attribute(Universe::Vertices, "x", (0..count).map(|v| (v % columns).to_string()))
        .with_attribute(Universe::Vertices, "y", (0..count).map(|v| (rows - 1 - v / columns).to_string())))
}

/// A triangulation of scattered points, like a map of counties: `x`, `y` and `population` on the
/// vertices, `length` on the edges.
pub(crate) fn delaunay(count: usize, seed: u64) -> Result<Graph> {
    let mut random = Rng::with_seed(seed);
    let points = scatter(within(count, 3)?, &mut random);
    let edges = triangulate(&points);
    // Many small counties and a few large ones.
    let populations = (0..count).map(|_| (2_000 + random.u64(..1000).pow(3) / 20_000).to_string());
    let lengths = edges.iter().map(|&(u, v)| hundredths(distance(points[u], points[v])));
    Ok(placed(&numbered(count, edges.iter().copied())?, &points)
        .with_attribute(Universe::Vertices, "population", populations)
        .with_attribute(Universe::Edges, "length", lengths))
}

/// The line graph of a sparse network of tracks. Each vertex is a track, with its `length` and the
/// `x` and `y` of its middle; two are adjacent if they meet at a station.
pub(crate) fn transit(count: usize, seed: u64) -> Result<Graph> {
    let mut random = Rng::with_seed(seed);
    let rings = within(count, 3)? / 15;
    let stations = scatter(count + 1 - rings, &mut random);
    let mut candidates = triangulate(&stations);
    candidates.sort_by_key(|&(u, v)| distance(stations[u], stations[v]));
    let (mut tracks, mut spare) = shortest_tree(stations.len(), candidates);
    for _ in 0..rings {
        tracks.push(spare.swap_remove(random.u32(..spare.len() as u32 / 2) as usize));
    }
    tracks.sort_unstable();

    let mut at_station = vec![Vec::new(); stations.len()];
    let mut edges = Vec::new();
    for (track, &(u, v)) in tracks.iter().enumerate() {
        for station in [u, v] {
            edges.extend(at_station[station].iter().map(|&earlier| (earlier, track)));
            at_station[station].push(track);
        }
    }
    edges.sort_unstable();
    let middles: Vec<Point> =
        tracks.iter().map(|&(u, v)| [0, 1].map(|axis| (stations[u][axis] + stations[v][axis]) / 2)).collect();
    let lengths = tracks.iter().map(|&(u, v)| hundredths(distance(stations[u], stations[v])));
    Ok(placed(&numbered(count, edges)?, &middles).with_attribute(Universe::Vertices, "length", lengths))
}

fn placed(graph: &Graph, points: &[Point]) -> Graph {
    let along = |axis: usize| points.iter().map(move |point| hundredths(point[axis]));
    graph.with_attribute(Universe::Vertices, "x", along(0)).with_attribute(Universe::Vertices, "y", along(1))
}

fn hundredths(value: i64) -> String {
    format!("{}.{:02}", value / 100, value % 100)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_is_met_and_connected() {
        for count in 3..70 {
            let seed = count as u64;
            for graph in [delaunay(count, seed), transit(count, seed), town(count, seed), grid(count, 1)] {
                let graph = graph.unwrap();
                assert_eq!((graph.vertex_count(), graph.components().len()), (count, 1));
            }
        }
    }

    #[test]
    fn a_triangulation_has_between_two_and_three_edges_a_vertex() {
        let edges = delaunay(200, 1).unwrap().edge_count();
        assert!((2 * 200 - 3..=3 * 200 - 6).contains(&edges), "{edges}");
    }

    #[test]
    fn sizes_out_of_range_are_refused() {
        assert!(grid(0, 5).is_err() && grid(usize::MAX, 2).is_err() && delaunay(2, 0).is_err());
    }
}
