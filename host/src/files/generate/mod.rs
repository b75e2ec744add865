//! Seeded test instances. A seed gives the same graph on every platform.

pub(crate) mod write;

use fastrand::Rng;
use frontis_sdk::{Error, Graph, Result, Universe};

/// No generated graph is too large to be read back.
const MOST_VERTICES: usize = 2_000_000;
/// The side of the square that holds one point, in hundredths: the precision that is written.
const CELL: i64 = 400;

type Point = [i64; 2];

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

fn within(count: usize, least: usize) -> Result<usize> {
    match (least..=MOST_VERTICES).contains(&count) {
        true => Ok(count),
        false => Err(Error::input(format!("the number of vertices must be from {least} to {MOST_VERTICES}"))),
    }
}

fn numbered(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Graph> {
    Graph::new((1..=count).map(|id| id.to_string()), edges)
}

fn placed(graph: &Graph, points: &[Point]) -> Graph {
    let along = |axis: usize| points.iter().map(move |point| hundredths(point[axis]));
    graph.with_attribute(Universe::Vertices, "x", along(0)).with_attribute(Universe::Vertices, "y", along(1))
}

fn hundredths(value: i64) -> String {
    format!("{}.{:02}", value / 100, value % 100)
}

fn distance(a: Point, b: Point) -> i64 {
    ((a[0] - b[0]).pow(2) + (a[1] - b[1]).pow(2)).isqrt()
}

/// At most one point in each cell of a square, so that no two coincide and none cluster.
fn scatter(count: usize, random: &mut Rng) -> Vec<Point> {
    let side = (count as i64).isqrt() + 1;
    let mut points = Vec::with_capacity(count);
    for cell in 0..side * side {
        if random.i64(0..side * side - cell) < (count - points.len()) as i64 {
            points
                .push([cell % side, cell / side].map(|at| at * CELL + random.i64(CELL / 10..CELL * 9 / 10)));
        }
    }
    points
}

/// The sorted edges of the Delaunay triangulation.
fn triangulate(points: &[Point]) -> Vec<(usize, usize)> {
    let points: Vec<_> =
        points.iter().map(|&[x, y]| delaunator::Point { x: x as f64, y: y as f64 }).collect();
    let mesh = delaunator::triangulate(&points);
    let sides = mesh.triangles.as_chunks::<3>().0.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    // Points on one line have a hull but no triangles.
    let hull = mesh.hull.windows(2).map(|pair| (pair[0], pair[1]));
    let mut edges: Vec<_> = sides.chain(hull).map(|(u, v)| (u.min(v), u.max(v))).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

type Edges = Vec<(usize, usize)>;

/// Kruskal's tree and the edges that it leaves, from edges sorted by length.
fn shortest_tree(count: usize, edges: Edges) -> (Edges, Edges) {
    let mut parent: Vec<usize> = (0..count).collect();
    edges.into_iter().partition(|&(u, v)| {
        let [u, v] = [u, v].map(|mut vertex| {
            while parent[vertex] != vertex {
                parent[vertex] = parent[parent[vertex]];
                vertex = parent[vertex];
            }
            vertex
        });
        parent[u] = v;
        u != v
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_is_met_and_connected() {
        for count in 3..70 {
            for graph in [delaunay(count, count as u64), transit(count, count as u64), grid(count, 1)] {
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
