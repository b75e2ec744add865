//! Scattered points, the edges between near ones, and graphs of those.

use fastrand::Rng;
use frontis_sdk::{Error, Graph, Result};

/// No generated graph is too large to be read back.
const MOST_VERTICES: usize = 2_000_000;
/// The side of the square that holds one point, in hundredths: the precision that is written.
const CELL: i64 = 400;

pub(super) type Point = [i64; 2];

pub(super) fn within(count: usize, least: usize) -> Result<usize> {
    match (least..=MOST_VERTICES).contains(&count) {
        true => Ok(count),
        false => Err(Error::input(format!("the number of vertices must be from {least} to {MOST_VERTICES}"))),
    }
}

pub(super) fn numbered(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Graph> {
    Graph::new((1..=count).map(|id| id.to_string()), edges)
}

pub(super) fn distance(a: Point, b: Point) -> i64 {
    ((a[0] - b[0]).pow(2) + (a[1] - b[1]).pow(2)).isqrt()
}

/// At most one point in each cell of a square, so that no two coincide and none cluster.
pub(super) fn scatter(count: usize, random: &mut Rng) -> Vec<Point> {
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
pub(super) fn triangulate(points: &[Point]) -> Vec<(usize, usize)> {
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
pub(super) fn shortest_tree(count: usize, edges: Edges) -> (Edges, Edges) {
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
