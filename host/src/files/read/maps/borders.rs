//! Which polygons share a border, and how long it is. A shared corner is no border.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::polygons::{Point, Ring};

/// Two lines closer than this share of the greatest coordinate are one line: about 10 cm on Earth.
const TOLERANCE: f64 = 1e-8;
/// A map's segments come near few others. Many more mean heaps of shapes, and quadratic time.
const NEAR_PER_SEGMENT: usize = 200;

struct Segment {
    /// The lesser end first.
    ends: [Point; 2],
    owner: u32,
}

/// The length of the border of each pair of shapes; `None` if too many lie on top of each other.
pub fn shared(shapes: &[Vec<Ring>], length: impl Fn([Point; 2]) -> f64) -> Option<BTreeMap<[u32; 2], f64>> {
    let mut segments = Vec::new();
    for (owner, rings) in (0..).zip(shapes) {
        for ring in rings {
            let sides = ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(a, b)| a != b);
            segments
                .extend(sides.map(|(&a, &b)| Segment { ends: if a < b { [a, b] } else { [b, a] }, owner }));
        }
    }
    segments.sort_unstable_by_key(|segment| (segment.ends.map(|end| end.map(f64::to_bits)), segment.owner));
    let mut allowance = NEAR_PER_SEGMENT * segments.len() + 1_000_000;

    let mut borders = BTreeMap::new();
    let mut add = |a: &Segment, b: &Segment, stretch| {
        if a.owner != b.owner {
            *borders.entry([a.owner.min(b.owner), a.owner.max(b.owner)]).or_insert(0.0) += length(stretch);
        }
    };
    // Most borders have the same points on both sides.
    let mut unmatched = Vec::new();
    for alike in segments.chunk_by(|a, b| a.ends == b.ends) {
        match alike {
            [a, b] => add(a, b, a.ends),
            _ => unmatched.extend(alike),
        }
    }

    let magnitude =
        segments.iter().flat_map(|segment| segment.ends).flatten().fold(0.0, |most, at| at.abs().max(most));
    let tolerance = TOLERANCE * magnitude;
    let boxed = |(index, segment): (usize, &&Segment)| {
        let [a, b] = segment.ends;
        let low = [0, 1].map(|axis| a[axis].min(b[axis]) - tolerance);
        let high = [0, 1].map(|axis| a[axis].max(b[axis]) + tolerance);
        GeomWithData::new(Rectangle::from_corners(low, high), index)
    };
    let tree = RTree::bulk_load(unmatched.iter().enumerate().map(boxed).collect());
    for (one, other) in tree.intersection_candidates_with_other_tree(&tree) {
        allowance = allowance.checked_sub(1)?;
        let (a, b) = (unmatched[one.data], unmatched[other.data]);
        if a.owner < b.owner
            && let Some(stretch) = overlap(a.ends, b.ends, tolerance)
        {
            add(a, b, stretch);
        }
    }
    Some(borders)
}

/// The stretch along which two segments coincide.
fn overlap(a: [Point; 2], b: [Point; 2], tolerance: f64) -> Option<[Point; 2]> {
    let span = |[p, q]: [Point; 2]| (q[0] - p[0]).hypot(q[1] - p[1]);
    let (long, short) = if span(a) < span(b) { (b, a) } else { (a, b) };
    let (origin, size) = (long[0], span(long));
    let unit = [0, 1].map(|axis| (long[1][axis] - origin[axis]) / size);
    // The short one's ends, as distances along the long one and beside it.
    let [p, q] = short.map(|end| {
        let [x, y] = [end[0] - origin[0], end[1] - origin[1]];
        (x * unit[0] + y * unit[1], y * unit[0] - x * unit[1])
    });
    let (start, end) = (p.0.min(q.0).max(0.0), p.0.max(q.0).min(size));
    let is_close = |along: f64| (p.1 + (q.1 - p.1) * (along - p.0) / (q.0 - p.0)).abs() <= tolerance;
    (end - start > 4.0 * tolerance && is_close(start) && is_close(end))
        .then(|| [start, end].map(|along| [0, 1].map(|axis| origin[axis] + along * unit[axis])))
}
