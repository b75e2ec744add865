//! Where lines meet: at points that they share, and where one ends on another. Crossing is not meeting.

use geo::{Coord, LineString};
use hashbrown::HashMap;
use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};

use crate::files::geometry::Ground;

pub struct Junctions {
    pub points: Vec<Coord>,
    /// Each line as positions in `points`; empty if it is no longer than the tolerance.
    pub lines: Vec<Vec<u32>>,
    /// Whether a line ends at each point, or several pass it.
    pub is_junction: Vec<bool>,
}

/// `tolerance` is on the ground.
pub fn find(lines: &[LineString], ground: &Ground, tolerance: f64) -> Junctions {
    let (points, places, mut lines) = gather(lines, ground, tolerance);
    let mut uses = vec![0_u32; points.len()];
    // A street that is drawn once for each direction does not meet itself at every bend.
    let mut seen = hashbrown::HashSet::new();
    for line in lines.iter().filter(|line| !line.is_empty()) {
        let backward: Vec<u32> = line.iter().rev().copied().collect();
        if seen.insert(backward.min(line.clone())) {
            line.iter().for_each(|&point| uses[point as usize] += 1);
        }
    }
    let ends = || lines.iter().flat_map(|line| line.first().into_iter().chain(line.last()).copied());
    let mut is_junction: Vec<bool> = uses.iter().map(|&uses| uses > 1).collect();
    ends().for_each(|end| is_junction[end as usize] = true);
    let mut loose: Vec<u32> = ends().filter(|&end| uses[end as usize] == 1).collect();
    loose.sort_unstable();
    loose.dedup();
    attach(&loose, &places, tolerance, &mut lines);
    Junctions { points, lines, is_junction }
}

/// Makes one point of all that lie within the tolerance of the first of them.
fn gather(
    lines: &[LineString],
    ground: &Ground,
    tolerance: f64,
) -> (Vec<Coord>, Vec<[f64; 3]>, Vec<Vec<u32>>) {
    let (mut points, mut places) = (Vec::new(), Vec::<[f64; 3]>::new());
    // The kept points are a tolerance apart, so a cell holds a bounded number of them.
    let size = (8.0 * tolerance).max(1e-9);
    let mut cells = HashMap::<[i64; 3], Vec<u32>>::new();
    let mut position = |&point: &Coord| {
        let place = ground.place(point);
        let cell = |shift: f64| place.map(|at| ((at + shift) / size).floor() as i64);
        let (low, high) = (cell(-tolerance), cell(tolerance));
        let around = (low[0]..=high[0])
            .flat_map(|x| (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z])));
        let off = |known: &u32| places[*known as usize].distance_2(&place);
        let nearest = around
            .filter_map(|cell| cells.get(&cell))
            .flatten()
            .copied()
            .min_by(|a, b| off(a).total_cmp(&off(b)));
        nearest.filter(|nearest| off(nearest) <= tolerance * tolerance).unwrap_or_else(|| {
            cells.entry(cell(0.0)).or_default().push(points.len() as u32);
            places.push(place);
            points.push(point);
            points.len() as u32 - 1
        })
    };
    let mut gathered = Vec::new();
    for line in lines {
        let mut line: Vec<u32> = line.0.iter().map(&mut position).collect();
        line.dedup();
        gathered.push(if line.len() > 1 { line } else { Vec::new() });
    }
    (points, places, gathered)
}

/// Puts each loose end into the side of another line on which it lies.
fn attach(loose: &[u32], places: &[[f64; 3]], tolerance: f64, lines: &mut [Vec<u32>]) {
    let side = |pair: &[u32]| [pair[0].min(pair[1]), pair[0].max(pair[1])];
    let mut sides: Vec<[u32; 2]> = lines.iter().flat_map(|line| line.windows(2).map(side)).collect();
    sides.sort_unstable();
    sides.dedup();
    let placed = |ends: [u32; 2]| {
        GeomWithData::new(Line::new(places[ends[0] as usize], places[ends[1] as usize]), ends)
    };
    let tree = RTree::bulk_load(sides.into_iter().map(placed).collect());
    let mut inserts = HashMap::<[u32; 2], Vec<u32>>::new();
    for &end in loose {
        // Its own side comes first.
        let near = tree.nearest_neighbor_iter_with_distance_2(places[end as usize]).take(2);
        let mut near = near.filter(|&(side, off)| off <= tolerance * tolerance && !side.data.contains(&end));
        near.next().into_iter().for_each(|(side, _)| inserts.entry(side.data).or_default().push(end));
    }
    for line in lines.iter_mut().filter(|line| line.windows(2).any(|pair| inserts.contains_key(&side(pair))))
    {
        let mut longer = vec![line[0]];
        for pair in line.windows(2) {
            let mut between = inserts.get(&side(pair)).cloned().unwrap_or_default();
            let off = |point: &u32| places[*point as usize].distance_2(&places[pair[0] as usize]);
            between.sort_by(|a, b| off(a).total_cmp(&off(b)));
            longer.extend(between.into_iter().chain([pair[1]]));
        }
        *line = longer;
    }
}
