//! A branch decomposition with the boundary of each subtree, and the work that it predicts.

use std::cmp::Ordering;

/// A multigraph: the edges that some constraint needs to see.
pub(super) struct Seen {
    pub ends: Vec<[u32; 2]>,
    pub degrees: Vec<u32>,
}

/// A vertex, and its degree inside a subtree.
type Attachment = (u32, u32);

/// How the edges of a subtree meet the others.
#[derive(Clone, Debug, Default)]
pub(super) struct Cut {
    /// Sorted by vertex.
    pub boundary: Vec<Attachment>,
    /// The edges less the inner vertices. A cycle space of this dimension bounds the choices that differ.
    freedom: i32,
    /// Roughly the logarithm of its number of states.
    pub size: f32,
}

/// What one boundary vertex adds to [`Cut::size`]: less if it has a single edge on one side. These
/// weights, like those in [`Cut::unite`], follow measured nodes for paths; a [`Model`] scales them.
fn vertex_size(inside: u32, outside: u32) -> f32 {
    match (inside, outside) {
        (1, _) => 0.8,
        (_, 1) => 0.85,
        _ => 1.12,
    }
}

impl Cut {
    fn of_edge(seen: &Seen, [u, v]: [u32; 2]) -> Self {
        let mut boundary = if u == v { vec![(u, 2)] } else { vec![(u.min(v), 1), (u.max(v), 1)] };
        boundary.retain(|&(vertex, inside)| inside < seen.degrees[vertex as usize]);
        let freedom = (boundary.len() == 2).into();
        Self { boundary, freedom, size: std::f32::consts::LN_2 }
    }

    /// Becomes the union of two cuts. Returns how far their shared vertices thin out their pairs, as a logarithm.
    #[inline]
    pub fn unite(&mut self, seen: &Seen, left: &Self, right: &Self) -> f32 {
        self.boundary.clear();
        self.freedom = left.freedom + right.freedom;
        let (mut a, mut b) = (&left.boundary[..], &right.boundary[..]);
        while let ([first, after_first @ ..], [second, after_second @ ..]) = (a, b) {
            match first.0.cmp(&second.0) {
                Ordering::Less => self.boundary.push(*first),
                Ordering::Greater => self.boundary.push(*second),
                Ordering::Equal if first.1 + second.1 == seen.degrees[first.0 as usize] => self.freedom -= 1,
                Ordering::Equal => self.boundary.push((first.0, first.1 + second.1)),
            }
            a = if first.0 <= second.0 { after_first } else { a };
            b = if second.0 <= first.0 { after_second } else { b };
        }
        self.boundary.extend(a.iter().chain(b));
        let size =
            |&(vertex, inside): &Attachment| vertex_size(inside, seen.degrees[vertex as usize] - inside);
        let by_freedom = self.freedom.max(1) as f32 * std::f32::consts::LN_2;
        let linear = self.boundary.iter().map(size).sum::<f32>();
        // The ways to connect the vertices of a boundary grow faster than exponentially.
        self.size = (linear + 0.04 * (linear - 6.0).clamp(0.0, 10.0).powi(2)).min(by_freedom);
        let leaving = (left.freedom + right.freedom - self.freedom) as usize;
        let staying = left.boundary.len() + right.boundary.len() - self.boundary.len() - 2 * leaving;
        0.63 * leaving as f32 + 0.17 * staying as f32
    }
}

/// How the constraints' real sizes relate to those of the cuts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    /// The logarithm of a node's states, for each unit of its cut's size.
    pub growth: f32,
    /// The same for the share of pairs that signatures rule out.
    pub thinning: f32,
}

/// A new state costs as much as this many pairs.
pub(super) const PAIRS_PER_STATE: f64 = 2.0;
/// So does a node, however small.
pub(super) const PAIRS_PER_NODE: f64 = 50.0;

impl Model {
    pub const PLAIN: Self = Self { growth: 1.0, thinning: 1.0 };

    /// The work of one join, in pairs.
    #[inline]
    pub fn work(&self, [left, right]: [&Cut; 2], both: &Cut, thinning: f32) -> f64 {
        let pairs = self.growth * (left.size + right.size) - self.thinning * thinning;
        let pairs = pairs.max(self.growth * left.size.max(right.size));
        // Past this, work grows in proportion to its logarithm, so that it stays finite and comparable.
        const STEEP: f32 = 600.0;
        let exp = |log: f32| f64::from(log.min(STEEP)).exp() * f64::from(1.0 + (log - STEEP).max(0.0));
        PAIRS_PER_NODE + exp(pairs) + PAIRS_PER_STATE * exp(pairs.min(self.growth * both.size))
    }
}

/// Node `e` is the leaf of seen edge `e`. The inner nodes follow, in any order but with the root last.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    pub joins: Vec<[u32; 2]>,
    pub cuts: Vec<Cut>,
    /// For each inner node, what [`Cut::unite`] returned.
    pub thinning: Vec<f32>,
}

impl Tree {
    /// `joins` has children before parents. `None` if the boundaries hold more than `room` vertices in all.
    pub fn new(seen: &Seen, joins: Vec<[u32; 2]>, mut room: usize) -> Option<Self> {
        let mut cuts: Vec<Cut> = seen.ends.iter().map(|&ends| Cut::of_edge(seen, ends)).collect();
        let (mut thinning, mut both) = (Vec::with_capacity(joins.len()), Cut::default());
        for &[left, right] in &joins {
            thinning.push(both.unite(seen, &cuts[left as usize], &cuts[right as usize]));
            room = room.checked_sub(both.boundary.len())?;
            cuts.push(both.clone());
        }
        Some(Self { joins, cuts, thinning })
    }

    pub fn leaves(&self) -> usize {
        self.cuts.len() - self.joins.len()
    }

    #[inline]
    pub fn work_at(&self, join: usize, model: &Model) -> f64 {
        let children = self.joins[join].map(|child| &self.cuts[child as usize]);
        model.work(children, &self.cuts[self.leaves() + join], self.thinning[join])
    }

    pub fn work(&self, model: &Model) -> f64 {
        (0..self.joins.len()).map(|join| self.work_at(join, model)).sum()
    }

    pub fn width(&self) -> usize {
        self.cuts.iter().map(|cut| cut.boundary.len()).max().unwrap_or(0)
    }

    /// The places in `joins`, children before parents.
    pub fn bottom_up(&self) -> Vec<usize> {
        let (mut waiting, mut order) = (Vec::from_iter(self.joins.len().checked_sub(1)), Vec::new());
        while let Some(join) = waiting.pop() {
            order.push(join);
            waiting.extend(
                self.joins[join].iter().filter_map(|&child| (child as usize).checked_sub(self.leaves())),
            );
        }
        order.reverse();
        order
    }
}
