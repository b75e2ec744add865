//! What the joins of both forms share: the components on a boundary, and the count of complete parts.

mod directed;
mod forests;
mod induced;

use frontis_sdk::joins::{JoinLayout, Joiner, Joins, Member};
use frontis_sdk::{Cell, Cells, EdgeId, Error, Result, Slot, State, VertexId};

use crate::{Form, Partitions};

/// Sets of slots are bit masks, with one bit to spare for [`GROUND`].
const MOST_SLOTS: usize = 63;

/// A slot plus 1, or [`GROUND`].
type Point = usize;
/// In a rooted forest, all roots together.
const GROUND: Point = 0;

fn point(slot: Slot) -> Point {
    slot.index() + 1
}

fn slot(point: Point) -> Slot {
    Slot(point as u32 - 1)
}

impl Joins for Partitions {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        if layout.slots() > MOST_SLOTS {
            let slots = layout.slots();
            return Err(Error::limit(format!(
                "the graph is too wide: partition joins up to {MOST_SLOTS} vertices at once, not {slots}"
            )));
        }
        let parts = Parts::new(self, &mut layout);
        Ok(match (self.form, self.child_end) {
            (Form::Forest, None) => layout.following(forests::Forests(parts)),
            (Form::Forest, Some(child_end)) => {
                let has_parent = layout.per_vertex(1);
                layout.following(directed::Directed {
                    forests: forests::Forests(parts),
                    child_end,
                    has_parent,
                })
            }
            (Form::Induced, _) => induced::joiner(parts, layout),
        })
    }

    fn ignores(&self, edge: EdgeId) -> bool {
        let [u, v] = self.graph.ends(edge);
        u == v && self.form == Form::Forest
    }
}

/// Union-find on the points of one node. The lowest point of a component leads it.
struct Leaders([u8; MOST_SLOTS + 1]);

impl Leaders {
    const APART: Self = {
        let (mut leaders, mut point) = ([0; MOST_SLOTS + 1], 0);
        while point <= MOST_SLOTS {
            leaders[point] = point as u8;
            point += 1;
        }
        Self(leaders)
    };

    #[inline(always)]
    fn find(&self, mut point: Point) -> Point {
        while usize::from(self.0[point]) != point {
            point = self.0[point].into();
        }
        point
    }

    /// Points each of the first `slots` straight at its leader, without a branch that depends on the state.
    #[inline(always)]
    fn flatten(&mut self, slots: usize) {
        for point in 1..=slots.min(MOST_SLOTS) {
            self.0[point] = self.0[usize::from(self.0[point]) & MOST_SLOTS];
        }
    }

    /// The leader of a point, after [`flatten`](Self::flatten).
    #[inline(always)]
    fn of(&self, point: Point) -> Point {
        usize::from(self.0[point]) & MOST_SLOTS
    }

    /// Says whether the two were in different components.
    #[inline(always)]
    fn unite(&mut self, a: Point, b: Point) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u8;
        a != b
    }
}

struct Parts {
    is_root: Option<Vec<bool>>,
    /// How many parts must be completed at the nodes, where roots do not already fix that.
    wanted: Option<u64>,
    /// The vertices without edges rule out every solution.
    hopeless: bool,
    /// How far below its own point a vertex's leader is, so that a vertex alone has 0.
    to_leader: Cells,
    complete: Cell,
    slots: usize,
}

impl Parts {
    fn new(own: &Partitions, layout: &mut JoinLayout) -> Self {
        let graph = &own.graph;
        let is_root = own.roots.as_ref().map(|roots| graph.mark(roots));
        let is_lone = |&vertex: &_| graph.incident(vertex).iter().all(|&(edge, _)| own.ignores(edge));
        let lone: Vec<_> = graph.vertices().filter(is_lone).collect();
        let parts = own.parts.filter(|_| is_root.is_none());
        let wanted = parts.map(|parts| parts.saturating_sub(lone.len()).min(graph.vertex_count() + 1) as u64);
        Self {
            hopeless: parts.is_some_and(|parts| parts < lone.len())
                || is_root.as_ref().is_some_and(|is_root| lone.iter().any(|vertex| !is_root[vertex.index()])),
            to_leader: layout.per_vertex(layout.slots() as u64),
            complete: layout.counter(wanted.unwrap_or(0)),
            slots: layout.slots(),
            is_root,
            wanted,
        }
    }

    #[inline(always)]
    fn is_root(&self, vertex: VertexId) -> bool {
        self.is_root.as_ref().is_some_and(|is_root| is_root[vertex.index()])
    }

    #[inline(always)]
    fn leader(&self, state: &State, slot: Slot) -> Point {
        point(slot) - state.get(self.to_leader[slot]) as usize
    }

    #[inline(always)]
    fn set_leader(&self, state: &mut State, slot: Slot, leader: Point) {
        state.set(self.to_leader[slot], (point(slot) - leader) as u64);
    }

    /// Records the number of complete parts, unless they leave no room for `open` more.
    #[inline(always)]
    fn count(&self, state: &mut State, complete: u64, open: u64) -> bool {
        self.wanted
            .is_none_or(|wanted| complete + open <= wanted && state.add(self.complete, complete, wanted))
    }

    fn accepts(&self, state: &State) -> bool {
        !self.hopeless && self.wanted.is_none_or(|wanted| state.get(self.complete) == wanted)
    }
}

/// The points in a bit mask, lowest first.
#[inline(always)]
fn points(mut mask: u64) -> impl Iterator<Item = Point> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// A bit for each pair among the first few of these leaders, set where `holds`.
#[inline(always)]
fn pair_bits(leaders: impl Iterator<Item = Point>, holds: impl Fn(Point, Point) -> bool) -> u64 {
    // The 55 pairs of 11 fit a signature.
    let (mut earlier, mut bits) = ([GROUND; 11], 0);
    for (place, leader) in leaders.take(earlier.len()).enumerate() {
        bits = earlier[..place].iter().fold(bits, |bits, &other| bits << 1 | u64::from(holds(leader, other)));
        earlier[place] = leader;
    }
    bits
}

/// Who leads each component once the leaving vertices are gone.
struct Heirs {
    of_leader: [u8; MOST_SLOTS + 1],
    /// The leaders of all components, as a mask.
    all: u64,
    /// The leaders of those that stay open.
    open: u64,
}

impl Heirs {
    #[inline(always)]
    fn new<'a>(leaders: &Leaders, members: impl Iterator<Item = &'a Member>) -> Self {
        let mut heirs = Self { of_leader: [u8::MAX; MOST_SLOTS + 1], all: 0, open: 0 };
        heirs.of_leader[GROUND] = GROUND as u8;
        for member in members {
            let leader = leaders.of(point(member.slot));
            heirs.all |= 1 << leader;
            if !member.leaves() {
                heirs.open |= 1 << leader;
                heirs.of_leader[leader] = heirs.of_leader[leader].min(point(member.slot) as u8);
            }
        }
        heirs
    }

    #[inline(always)]
    fn of(&self, leader: Point) -> Point {
        self.of_leader[leader].into()
    }

    /// The leaders of the components that are complete now.
    #[inline(always)]
    fn complete(&self) -> u64 {
        self.all & !self.open & !(1 << GROUND)
    }
}
