//! Positions for a graph that has none: distances on the page follow those in the graph.
//!
//! The method is that of Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent".

use frontis_sdk::{Graph, VertexId};

use crate::files::geometry::bounds;

type Point = [f64; 2];

/// About as many pairs of vertices are kept at their distance. A small graph has all its pairs.
const PAIRS: usize = 400_000;
const ROUNDS: i32 = 30;

pub fn positions(graph: &Graph) -> Vec<Point> {
    let count = graph.vertex_count();
    if count < 2 {
        return vec![[0.0; 2]; count];
    }
    let mut pairs: Vec<(usize, usize, f64)> =
        graph.edges().map(|edge| graph.ends(edge)).map(|[u, v]| (u.index(), v.index(), 1.0)).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut points: Vec<Point> = (0..count).map(|_| [random.f64(), random.f64()]).collect();
    // Each pivot is the vertex farthest from those before it. The first four give the start.
    let (mut pivot, mut nearest) = (0, vec![f64::INFINITY; count]);
    for round in 0..(PAIRS / count).max(4).min(count) {
        for (vertex, distance) in distances(graph, pivot).into_iter().enumerate() {
            pairs.extend((nearest[vertex] > 0.0 && distance > 1.0).then_some((pivot, vertex, distance)));
            nearest[vertex] = nearest[vertex].min(distance);
            if round < 4 {
                points[vertex][round / 2] += if round % 2 == 0 { distance / 2.0 } else { -distance / 2.0 };
            }
        }
        pivot = (0..count).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
    }

    let first_step = pairs.iter().fold(1.0, |most, pair| pair.2.max(most)).powi(2);
    for round in 0..ROUNDS {
        let step = first_step * (0.1 / first_step).powf(f64::from(round) / f64::from(ROUNDS - 1));
        random.shuffle(&mut pairs);
        for &(u, v, wanted) in &pairs {
            let apart = [0, 1].map(|axis| points[u][axis] - points[v][axis]);
            let actual = (apart[0].powi(2) + apart[1].powi(2)).sqrt().max(1e-9);
            let pull = (step / wanted.powi(2)).min(1.0) * (actual - wanted) / actual / 2.0;
            for axis in 0..2 {
                points[u][axis] -= pull * apart[axis];
                points[v][axis] += pull * apart[axis];
            }
        }
    }
    upright(&points)
}

/// Steps from one vertex to each. Other components lie just beyond its own.
fn distances(graph: &Graph, from: usize) -> Vec<f64> {
    let mut steps = vec![None; graph.vertex_count()];
    let mut queue = std::collections::VecDeque::from([(from, 0.0)]);
    steps[from] = Some(0.0);
    let mut farthest = 0.0;
    while let Some((vertex, distance)) = queue.pop_front() {
        farthest = distance;
        for (_, other) in graph.incident(VertexId(vertex as u32)) {
            if steps[other.index()].is_none() {
                steps[other.index()] = Some(distance + 1.0);
                queue.push_back((other.index(), distance + 1.0));
            }
        }
    }
    steps.into_iter().map(|steps| steps.unwrap_or(farthest + 2.0)).collect()
}

/// Turned to be as flat as it can, so that a grid stands straight and a strip lies down.
fn upright(points: &[Point]) -> Vec<Point> {
    let turned = |degrees: u32| {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        points.iter().map(|&[x, y]| [x * cos - y * sin, x * sin + y * cos]).collect::<Vec<_>>()
    };
    let heights =
        (0..180).map(|degrees| (degrees, bounds(turned(degrees).into_iter().map(Into::into)).height()));
    turned(heights.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(degrees, _)| degrees))
}
