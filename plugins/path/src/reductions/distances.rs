//! How far apart the classes of a frontier are through the later vertices, and so how long a path must get.

use super::classes::{Level, TIED, WIDEST};

const FAR: i32 = 0x3FFF;
/// The strands of a state, and one more pair for the path's two ends.
const MOST_PAIRS: usize = WIDEST / 2 + 2;

/// Between points: `TIED`, which is far from all, the classes, and then the terminals that are still to come.
/// A class's distance to itself is that between two of its members.
pub(super) struct Distances {
    classes: usize,
    points: usize,
    table: Vec<u16>,
    /// The ways from the frontier to the later terminals are at least this long together.
    pub reach: i32,
}

/// Pairs of open ends, each end with twice the radius of a circle around it.
pub(super) struct Circles {
    ends: [[u8; 2]; MOST_PAIRS],
    radii: [[i32; 2]; MOST_PAIRS],
}

impl Default for Circles {
    fn default() -> Self {
        Self { ends: [[TIED; 2]; MOST_PAIRS], radii: [[0; 2]; MOST_PAIRS] }
    }
}

impl Distances {
    /// After the last step.
    pub fn none() -> Self {
        Self { classes: 1, points: 1, table: vec![FAR as u16], reach: 0 }
    }

    #[inline(always)]
    fn between(&self, a: u8, b: u8) -> i32 {
        self.table[usize::from(a) * self.points + usize::from(b)].into()
    }

    /// Those before the step that led here. Any new shortest way passes through its vertex.
    pub fn before(&self, level: &Level) -> Self {
        let classes = level.passages.len();
        // Each point's number after the step, and its distance to the step's vertex.
        let to_vertex = |later: u8, link: Option<i32>| {
            let linked = level.linked.iter().map(|&class| &level.passages[usize::from(class)]);
            let ways = linked.map(|via| self.between(later, via.becomes) + via.link[0].length as i32);
            (later, ways.chain(link).fold(self.between(later, level.own.becomes), i32::min))
        };
        let of_classes = level
            .passages
            .iter()
            .map(|own| to_vertex(own.becomes, own.link.first().map(|term| term.length as i32)));
        let of_terminals = (self.classes..self.points).map(|point| to_vertex(point as u8, None));
        let points: Vec<(u8, i32)> =
            of_classes.chain(of_terminals).chain(level.is_terminal.then_some((TIED, 0))).collect();
        let pairs = points.iter().flat_map(|a| points.iter().map(move |b| (a, b)));
        let table: Vec<u16> = pairs.map(|(a, b)| self.between(a.0, b.0).min(a.1 + b.1) as u16).collect();
        let nearest = |row: &[u16]| row[..classes].iter().copied().min().map_or(0, i32::from);
        let reach = table.chunks(points.len()).skip(classes).map(nearest).sum();
        Self { classes, points: points.len(), table, reach }
    }

    /// A bound on the length that joins these strands into a path, if `free` of their open ends may stay
    /// where they are. It may stop early once that is above `enough`.
    ///
    /// The ends must be matched, each with one of another strand. Give each a circle so that no two that
    /// may be matched overlap: every matching is then at least as long as the radii together.
    #[inline(always)]
    pub fn needed(
        &self,
        strands: impl Iterator<Item = [u8; 2]>,
        free: i32,
        enough: i32,
        circles: &mut Circles,
    ) -> i32 {
        // The two tied ends go last, as one pair: they are not matched either while other strands wait.
        let (mut count, mut tied, mut ties) = (0, [TIED; 4], self.points - self.classes);
        (tied[0], tied[1]) = (self.classes as u8, self.classes as u8 + 1);
        for [a, b] in strands {
            (circles.ends[count], tied[ties % 4]) = ([a, b], b);
            (count, ties) = (count + usize::from(a != TIED), ties + usize::from(a == TIED));
        }
        let [first, last] = [0, 1].map(|place| if place < ties { tied[place] } else { TIED });
        if count == 0 {
            return if ties == 2 { self.between(first, last) } else { 0 };
        }
        circles.ends[count] = [first, last];
        let (ends, radii) = (&circles.ends[..=count], &mut circles.radii[..=count]);
        let across = |[a, b]: [u8; 2], [c, d]: [u8; 2]| {
            [self.between(a, c), self.between(a, d), self.between(b, c), self.between(b, d)]
        };
        for own in 0..=count {
            let mut nearest = [FAR; 2];
            for (&other, theirs) in ends[..own].iter().zip(&mut *radii) {
                let [ac, ad, bc, bd] = across(ends[own], other);
                nearest = [nearest[0].min(ac.min(ad)), nearest[1].min(bc.min(bd))];
                *theirs = [theirs[0].min(ac.min(bc)), theirs[1].min(ad.min(bd))];
            }
            radii[own] = nearest;
        }
        let real = |own: usize, radii: [i32; 2]| {
            [0, 1].map(|side| if ends[own][side] == TIED { 0 } else { radii[side] })
        };
        radii[count] = real(count, radii[count]);
        let mut sum: i32 = radii.as_flattened().iter().sum();
        if free == 0 && sum > 2 * enough {
            return enough + 1;
        }
        // Each pair's circles then grow until they touch another.
        for own in (0..=count).rev() {
            let (mut room, old) = ([2 * FAR; 2], std::mem::replace(&mut radii[own], [-2 * FAR; 2]));
            for (&other, &[c, d]) in ends.iter().zip(&*radii) {
                let [ac, ad, bc, bd] = across(ends[own], other);
                room = [room[0].min((2 * ac - c).min(2 * ad - d)), room[1].min((2 * bc - c).min(2 * bd - d))];
            }
            radii[own] = real(own, room);
            sum += radii[own][0] + radii[own][1] - old[0] - old[1];
        }
        if free > 0 {
            let greatest =
                |[most, next]: [i32; 2], &radius: &i32| [most.max(radius), next.max(most.min(radius))];
            let [most, next] = radii.as_flattened().iter().fold([0; 2], greatest);
            return (sum - most - (free - 1) * next + 1) / 2;
        }
        // What the strands do not cover of the way between the tied ends, new links must.
        let covered: i32 =
            ends[..count].iter().map(|&[a, b]| (self.between(first, a) - self.between(first, b)).abs()).sum();
        ((sum + 1) / 2).max(self.between(first, last) - covered)
    }
}
