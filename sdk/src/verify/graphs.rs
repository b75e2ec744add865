//! The edges of larger test graphs, in the order of their steps.

use fastrand::Rng;

use super::sets::Set;

const MOST_EDGES: usize = Set::BITS as usize;

pub(super) fn grid(width: usize, length: usize) -> Vec<[usize; 2]> {
    let exists = |&[u, v]: &[usize; 2]| v < width * length && (v != u + 1 || v % width != 0);
    (0..width * length).flat_map(|v| [[v, v + 1], [v, v + width]]).filter(exists).collect()
}

/// The number of vertices, and the edges. Later turns are larger.
pub(super) fn large(turn: usize, random: &mut Rng) -> (usize, Vec<[usize; 2]>) {
    let count = (12 + turn + random.usize(..=2 * turn)).min(70);
    let (count, mut ends) = match turn % 5 {
        // A strip with a few diagonals, loops and parallel edges: narrow enough to count.
        0 | 3 => {
            let (width, mut ends) = (random.usize(2..=3), Vec::new());
            for [u, v] in grid(width, count / width) {
                ends.push([u, v]);
                ends.extend((random.u8(..8) == 0).then(|| [u, random.usize(u..=v)]));
            }
            (count / width * width, ends)
        }
        // A sparse graph in no order, whose frontier holds about half its vertices.
        1 => {
            let mut ends: Vec<[usize; 2]> = (1..count).map(|v| [random.usize(..v), v]).collect();
            ends.extend((0..count / 2).map(|_| [random.usize(..count), random.usize(..count)]));
            random.shuffle(&mut ends);
            (count, ends)
        }
        // A fan, whose hub has a high degree.
        2 => (count, (1..count).flat_map(|v| [[0, v], [v - 1, v]]).skip(1).collect()),
        // A cycle, first every other edge: the frontier holds all its vertices.
        _ => (
            count,
            [0, 1]
                .into_iter()
                .flat_map(|first| (first..count).step_by(2))
                .map(|v| [v, (v + 1) % count])
                .collect(),
        ),
    };
    ends.truncate(MOST_EDGES);
    (count, ends)
}
