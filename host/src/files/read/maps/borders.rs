//! Where polygons touch, and along how much.
//!
//! Most sides are the same in both neighbours, and sorting pairs them. Each of the rest is compared with
//! the sides near it, for stretches along which both run within the tolerance. What is left of it after
//! that is a border too if it runs inside another polygon: the two overlap.

use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Coord, Distance, Euclidean, Line, MultiPolygon, Winding};
use hashbrown::HashMap;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

use crate::files::geometry::{Areas, Ground};

/// A map's sides come near few others. Many more mean heaps of shapes, and quadratic time.
const NEAR_PER_SIDE: usize = 200;
/// Two corners that each stray by the tolerance seem to share a stretch of up to this many times it.
const CORNER: f64 = 4.0;
/// The error of arithmetic, as a share of the greatest coordinate.
const NOISE: f64 = 1e-14;

#[derive(Default)]
pub struct Contact {
    /// On the ground.
    pub length: f64,
    pub overlaps: bool,
    /// In the map's units. A stretch that needs no tolerance counts as endless.
    evidence: f64,
}

impl Contact {
    /// Else the two meet only at corners.
    pub fn is_border(&self, tolerance: f64) -> bool {
        self.evidence > CORNER * tolerance
    }
}

#[derive(Clone, Copy)]
struct Side {
    /// From the lesser end.
    line: Line,
    owner: u32,
    has_owner_on_its_left: bool,
}

/// What is known of a stretch of a side, as shares of its length: that it runs along another polygon,
/// or with no owner that it is crossed there.
type Mark = (f64, f64, Option<u32>);

struct Search<'a> {
    ground: &'a Ground,
    tolerance: f64,
    noise: f64,
    contacts: HashMap<[u32; 2], Contact>,
    allowance: usize,
}

/// The contacts of each pair of areas, with those at corners only if `corners` asks for them; `None` if too
/// many areas lie on top of each other.
pub fn find(
    areas: &[MultiPolygon],
    ground: &Ground,
    tolerance: f64,
    corners: bool,
) -> Option<HashMap<[u32; 2], Contact>> {
    let sides = sides(areas);
    let magnitude = sides
        .iter()
        .fold(0.0, |most: f64, side| most.max(side.line.start.x.abs()).max(side.line.start.y.abs()));
    let (noise, allowance) = (NOISE * magnitude, NEAR_PER_SIDE * sides.len() + 1_000_000);
    let mut search =
        Search { ground, tolerance: tolerance.max(noise), noise, contacts: HashMap::new(), allowance };
    let (mut paired, mut single) = (Vec::new(), Vec::new());
    for alike in sides.chunk_by(|a, b| a.line == b.line) {
        match alike {
            [a, b] => {
                let contact = search.add([a.owner, b.owner], a.line, 1.0, f64::INFINITY);
                contact.into_iter().for_each(|contact| {
                    contact.overlaps |= a.has_owner_on_its_left == b.has_owner_on_its_left
                });
                paired.push([a, b]);
            }
            _ => single.extend(alike),
        }
    }
    let marks = search.compare(&single, &paired, corners)?;
    search.overlaps(areas, &single, marks, &paired)?;
    if corners {
        search.shared_corners(&sides)?;
    }
    Some(search.contacts)
}

/// Sorted, so that equal ones are together.
fn sides(areas: &[MultiPolygon]) -> Vec<Side> {
    let mut sides = Vec::new();
    for (owner, polygon) in
        (0..).zip(areas).flat_map(|(owner, area)| area.iter().map(move |polygon| (owner, polygon)))
    {
        for (index, ring) in [polygon.exterior()].into_iter().chain(polygon.interiors()).enumerate() {
            let is_on_the_left = ring.is_ccw() == (index == 0);
            sides.extend(ring.lines().filter(|line| line.start != line.end).map(|Line { start, end }| {
                let is_forward = start.x_y() < end.x_y();
                let line = if is_forward { Line { start, end } } else { Line { start: end, end: start } };
                Side { line, owner, has_owner_on_its_left: is_on_the_left == is_forward }
            }));
        }
    }
    sides.sort_unstable_by_key(|side| (bits(side.line.start), bits(side.line.end), side.owner));
    sides
}

fn bits(point: Coord) -> (u64, u64) {
    (point.x.to_bits(), point.y.to_bits())
}

fn span(line: Line) -> f64 {
    line.dx().hypot(line.dy())
}

/// How far along the line a point lies, as a share of its length, and how far beside it.
fn locate(line: Line, point: Coord) -> (f64, f64) {
    let (to, size) = (point - line.start, span(line));
    ((to.x * line.dx() + to.y * line.dy()) / size / size, (to.y * line.dx() - to.x * line.dy()) / size)
}

fn part(line: Line, from: f64, to: f64) -> Line {
    Line::new(line.start + line.delta() * from, line.start + line.delta() * to)
}

impl Search<'_> {
    fn spend(&mut self) -> Option<()> {
        self.allowance = self.allowance.checked_sub(1)?;
        Some(())
    }

    fn touch(&mut self, [a, b]: [u32; 2]) -> Option<&mut Contact> {
        (a != b).then(|| self.contacts.entry([a.min(b), a.max(b)]).or_default())
    }

    /// Counts a `share` of the stretch as border.
    fn add(&mut self, owners: [u32; 2], stretch: Line, share: f64, evidence: f64) -> Option<&mut Contact> {
        let length = self.ground.distance(stretch.start, stretch.end);
        let contact = self.touch(owners)?;
        contact.length += share * length;
        contact.evidence += share * evidence;
        Some(contact)
    }

    /// Adds the stretches along which single sides coincide, and returns the marks on each.
    fn compare(&mut self, single: &[&Side], paired: &[[&Side; 2]], corners: bool) -> Option<Vec<Vec<Mark>>> {
        let tolerance = self.tolerance;
        let boxed = |Line { start, end }: Line| {
            let low = [start.x - tolerance, start.y.min(end.y) - tolerance];
            Rectangle::from_corners(low, [end.x + tolerance, start.y.max(end.y) + tolerance])
        };
        let boxes = single.iter().enumerate().map(|(index, side)| GeomWithData::new(boxed(side.line), index));
        let (tree, mut marks) = (RTree::bulk_load(boxes.collect()), vec![Vec::new(); single.len()]);
        let crossing = |own: Line, other: Line| match line_intersection(own, other)? {
            LineIntersection::SinglePoint { intersection, .. } => {
                Some(locate(own, intersection).0).filter(|&at| 0.0 < at && at < 1.0).map(|at| (at, at, None))
            }
            LineIntersection::Collinear { .. } => None,
        };
        let are_close = |a: Line, b: Line| corners && Euclidean.distance(&a, &b) <= tolerance;
        for (one, other) in tree.intersection_candidates_with_other_tree(&tree) {
            self.spend()?;
            let (a, b) = (single[one.data], single[other.data]);
            if a.owner >= b.owner {
                continue;
            }
            let stretch = self.coincidence(a.line, b.line);
            for (index, own, other) in [(one.data, a, b), (other.data, b, a)] {
                let along = stretch
                    .map(|(stretch, _)| [stretch.start, stretch.end].map(|end| locate(own.line, end).0));
                let along = along.map(|[from, to]| (from.min(to), from.max(to), Some(other.owner)));
                marks[index].extend(along.or_else(|| crossing(own.line, other.line)));
            }
            match stretch {
                Some((stretch, evidence)) => self.add([a.owner, b.owner], stretch, 1.0, evidence),
                None if are_close(a.line, b.line) => self.touch([a.owner, b.owner]),
                None => None,
            };
        }
        for pair in paired {
            for near in tree.locate_in_envelope_intersecting(boxed(pair[0].line).envelope()) {
                self.spend()?;
                let own = single[near.data];
                marks[near.data].extend(crossing(own.line, pair[0].line));
                if are_close(own.line, pair[0].line) {
                    for side in pair {
                        self.touch([own.owner, side.owner]);
                    }
                }
            }
        }
        Some(marks)
    }

    /// The stretch along which two sides run together, and its weight as evidence of a border.
    fn coincidence(&self, a: Line, b: Line) -> Option<(Line, f64)> {
        let (long, short) = if span(a) < span(b) { (b, a) } else { (a, b) };
        let [p, q] = [short.start, short.end].map(|end| locate(long, end));
        let (from, to) = (p.0.min(q.0).max(0.0), p.0.max(q.0).min(1.0));
        let gap = |along: f64| (p.1 + (q.1 - p.1) * (along - p.0) / (q.0 - p.0)).abs();
        let (gap, size) = (gap(from).max(gap(to)), (to - from) * span(long));
        let is_exact = gap <= self.noise && size > 1000.0 * self.noise;
        (size > self.noise && gap <= self.tolerance)
            .then(|| (part(long, from, to), if is_exact { f64::INFINITY } else { size }))
    }

    /// The outline of an overlap has a half in each polygon, so each piece counts half.
    fn overlaps(
        &mut self,
        areas: &[MultiPolygon],
        single: &[&Side],
        marks: Vec<Vec<Mark>>,
        paired: &[[&Side; 2]],
    ) -> Option<()> {
        let index = Areas::new(areas);
        let inside = |search: &mut Self, owner: u32, piece: Line, is_known: &dyn Fn(u32) -> bool| {
            let middle = piece.start + piece.delta() / 2.0;
            for other in index.near(middle).map(|other| other as u32) {
                search.spend()?;
                if other != owner && !is_known(other) && index.holds(other as usize, middle) {
                    let is_wide = span(piece) > search.tolerance;
                    search.add([owner, other], piece, 0.5, span(piece))?.overlaps |= is_wide;
                }
            }
            Some(())
        };
        for (side, marks) in single.iter().zip(marks) {
            let mut cuts: Vec<f64> = marks
                .iter()
                .flat_map(|&(from, to, _)| [from, to])
                .chain([0.0, 1.0])
                .map(|at| at.clamp(0.0, 1.0))
                .collect();
            cuts.sort_unstable_by(f64::total_cmp);
            let mut along: Vec<_> =
                marks.into_iter().filter_map(|(from, to, owner)| Some((owner?, from, to))).collect();
            along.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            for ends in cuts.windows(2).filter(|ends| ends[0] < ends[1]) {
                let at = (ends[0] + ends[1]) / 2.0;
                let runs_along = |other: u32| {
                    let before = &along[..along.partition_point(|mark| (mark.0, mark.1) <= (other, at))];
                    before.iter().rev().take(4).any(|&(owner, _, to)| owner == other && at <= to)
                };
                inside(self, side.owner, part(side.line, ends[0], ends[1]), &runs_along)?;
            }
        }
        // A polygon whose sides are all paired can still lie wholly within a third.
        let mut is_probed = vec![false; areas.len()];
        single.iter().for_each(|side| is_probed[side.owner as usize] = true);
        for pair in paired {
            for side in
                pair.iter().filter(|side| !std::mem::replace(&mut is_probed[side.owner as usize], true))
            {
                inside(self, side.owner, side.line, &|other| pair.iter().any(|side| side.owner == other))?;
            }
        }
        Some(())
    }

    fn shared_corners(&mut self, sides: &[Side]) -> Option<()> {
        let mut corners: Vec<_> = sides
            .iter()
            .flat_map(|side| [side.line.start, side.line.end].map(|end| (bits(end), side.owner)))
            .collect();
        corners.sort_unstable();
        corners.dedup();
        for meeting in corners.chunk_by(|a, b| a.0 == b.0) {
            for (index, &(_, one)) in meeting.iter().enumerate() {
                for &(_, other) in &meeting[..index] {
                    self.spend()?;
                    self.touch([one, other]);
                }
            }
        }
        Some(())
    }
}
