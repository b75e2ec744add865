//! The weights of the open parts, as further words of a state.
//!
//! The first word holds the numbers of open and of complete parts, and the weight that is in no part yet.
//! Each open part then has a field with its weight and, for the guide, its vertices on the frontier.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use frontis_sdk::client::{MachineHandle, blame};
use frontis_sdk::{Error, Graph, PartMove, Result, Universe, VertexId};
use rustc_hash::FxHashMap;

/// The bits of each of the two numbers of parts.
const COUNT_BITS: u32 = 12;
const MOST_PARTS: u64 = (1 << COUNT_BITS) - 1;
const MOST_PLACES: u32 = 16;
/// Into about how many classes the guide sorts a part's weight: coarsely, and at the finest.
const CLASSES: [u64; 2] = [12, 256];

/// What every part must weigh.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    /// For each vertex. Their sum is below 2^56.
    pub weights: Vec<u64>,
    pub min: u64,
    pub max: u64,
    /// The number of parts, if it is known and they share all the weight.
    pub parts: Option<u64>,
}

/// What a move does to one part.
pub(super) struct Change {
    weight: u64,
    places: u64,
    /// Its number afterwards; `None` once it is complete.
    becomes: Option<u32>,
}

pub(super) type Moves = FxHashMap<u64, Vec<Change>>;

pub(super) struct Loads {
    demand: Demand,
    graph: Graph,
    /// Whether parts that weigh enough need not be told apart.
    saturates: bool,
    place_bits: u32,
    field_mask: u64,
    /// The word and the shift of each open part's field.
    fields: Vec<(usize, u32)>,
    /// For each vertex, its bit among the places, and the level after which it has left the frontier.
    places: Vec<(u64, usize)>,
    /// For each level, the places that stay.
    staying: Vec<u64>,
    /// For each level, the moves that have been met.
    moves: Vec<RwLock<Moves>>,
    /// What turns a weight into its coarse and its fine class, in units of 2^-64.
    class_factors: [u64; 2],
}

/// For each vertex a bit that it has to itself while it is on the frontier, as far as they last, and its last level.
fn frontier_places(graph: &Graph, universe: Universe, order: &[u32], bits: u32) -> Vec<(u64, usize)> {
    let met = |item: u32| -> Vec<VertexId> {
        match universe {
            Universe::Edges => graph.ends(frontis_sdk::EdgeId(item)).into(),
            Universe::Vertices => graph
                .incident(VertexId(item))
                .iter()
                .map(|&(_, other)| other)
                .chain([VertexId(item)])
                .collect(),
        }
    };
    let mut places = vec![(0, 0); graph.vertex_count()];
    for (level, &item) in order.iter().enumerate() {
        met(item).into_iter().for_each(|vertex| places[vertex.index()].1 = level);
    }
    let mut free_from = vec![0; bits as usize];
    for (level, &item) in order.iter().enumerate() {
        for vertex in met(item) {
            let (bit, last) = &mut places[vertex.index()];
            if let Some(free) = free_from.iter().position(|&from| from <= level).filter(|_| *bit == 0) {
                (*bit, free_from[free]) = (1 << free, *last + 1);
            }
        }
    }
    places
}

impl Loads {
    /// `most_open` parts are open at once.
    pub fn new(
        mut demand: Demand,
        graph: &Graph,
        universe: Universe,
        order: &[u32],
        most_open: usize,
    ) -> Self {
        let total: u64 = demand.weights.iter().sum();
        demand.parts =
            demand.parts.filter(|&parts| parts < MOST_PARTS && total >> (64 - 2 * COUNT_BITS) == 0);
        let saturates = demand.parts.is_none() && demand.max >= total;
        let heaviest = if saturates { demand.min } else { demand.max };
        let weight_bits = (u64::BITS - heaviest.leading_zeros()).max(1);
        let place_bits = MOST_PLACES.min(most_open as u32).min(u64::BITS - weight_bits);
        let (bits, places) = (weight_bits + place_bits, frontier_places(graph, universe, order, place_bits));
        let per_word = (u64::BITS / bits) as usize;
        let most_open = most_open.min(demand.parts.unwrap_or(MOST_PARTS) as usize);
        let mut staying = vec![u64::MAX; order.len()];
        places.iter().filter(|(bit, _)| *bit != 0).for_each(|&(bit, last)| staying[last] &= !bit);
        let window = if saturates { 1 } else { demand.max.saturating_sub(demand.min) / 2 + 1 };
        let classes = [CLASSES[0], (heaviest / window).clamp(2 * CLASSES[0], CLASSES[1])];
        Self {
            graph: graph.clone(),
            saturates,
            place_bits,
            field_mask: u64::MAX >> (u64::BITS - bits),
            fields: (0..most_open)
                .map(|part| (1 + part / per_word, (part % per_word) as u32 * bits))
                .collect(),
            places,
            staying,
            moves: order.iter().map(|_| RwLock::default()).collect(),
            class_factors: classes.map(|classes| (u64::MAX / (heaviest + 1)).saturating_mul(classes)),
            demand,
        }
    }

    pub fn words(&self) -> usize {
        self.fields.last().map_or(1, |&(word, _)| word + 1)
    }

    fn changes(&self, part_move: PartMove, level: Option<usize>) -> Result<Vec<Change>> {
        let unchanged = |becomes| Change { weight: 0, places: 0, becomes };
        let mut changes: Vec<Change> = part_move.becomes.into_iter().map(unchanged).collect();
        for (vertex, part) in part_move.joins {
            let (change, (bit, last)) = (&mut changes[part as usize], self.places[vertex.index()]);
            change.weight += self.demand.weights[vertex.index()];
            change.places |= if level.is_some_and(|level| level < last) { bit } else { 0 };
        }
        let open = changes.iter().filter(|change| change.becomes.is_some()).count();
        match open <= self.fields.len() || self.demand.parts.is_some_and(|parts| open as u64 > parts) {
            true => Ok(changes),
            false => Err(Error::limit(format!("{open} parts are open at once, which is too many to weigh"))),
        }
    }

    /// The words of the first state; `None` if there is no solution.
    pub fn start(&self, labeller: &MachineHandle) -> Result<Option<Vec<u64>>> {
        let changes = self.changes(labeller.part_moves(&self.graph, None, &[0])?.remove(0), None)?;
        let (mut before, mut after) = (vec![0; self.words()], vec![0; self.words()]);
        before[0] =
            self.demand.parts.map_or(0, |_| self.demand.weights.iter().sum::<u64>() << (2 * COUNT_BITS));
        Ok(self.advance(&before, &changes, u64::MAX, &mut after).then_some(after))
    }

    /// A level's moves, which include those of these codes.
    pub fn moves(
        &self,
        labeller: &MachineHandle,
        level: usize,
        codes: &[u64],
    ) -> Result<RwLockReadGuard<'_, Moves>> {
        let read = || self.moves[level].read().unwrap_or_else(PoisonError::into_inner);
        let known = read();
        let mut new: Vec<u64> = codes.iter().copied().filter(|code| !known.contains_key(code)).collect();
        if new.is_empty() {
            return Ok(known);
        }
        drop(known);
        new.sort_unstable();
        new.dedup();
        let moves = labeller.part_moves(&self.graph, Some(level), &new)?.into_iter();
        let moves = moves.map(|one| self.changes(one, Some(level))).collect::<Result<Vec<_>>>()?;
        self.moves[level].write().unwrap_or_else(PoisonError::into_inner).extend(new.into_iter().zip(moves));
        Ok(read())
    }

    /// Writes the words after a move at a level, and says whether they can still lead to a solution.
    #[inline]
    pub fn follow(
        &self,
        labeller: &MachineHandle,
        level: usize,
        before: &[u64],
        changes: &[Change],
        after: &mut [u64],
    ) -> Result<bool> {
        match changes.len() as u64 >= before[0] & MOST_PARTS {
            true => Ok(self.advance(before, changes, self.staying[level], after)),
            false => Err(blame(labeller.name(), Error::plugin("its part moves do not fit together"))),
        }
    }

    #[inline]
    fn advance(&self, before: &[u64], changes: &[Change], staying: u64, after: &mut [u64]) -> bool {
        let Demand { min, max, parts, .. } = self.demand;
        let (mut open, mut complete, mut held) = (0, before[0] >> COUNT_BITS & MOST_PARTS, 0);
        let (mut unplaced, mut need) = (before[0] >> (2 * COUNT_BITS), 0);
        after.fill(0);
        for (part, change) in changes.iter().enumerate() {
            let field =
                self.fields.get(part).map_or(0, |&(word, shift)| before[word] >> shift & self.field_mask);
            let weight = (field >> self.place_bits) + change.weight;
            let weight = if self.saturates { weight.min(min) } else { weight };
            unplaced = unplaced.saturating_sub(change.weight);
            match change.becomes.map(|number| self.fields.get(number as usize)) {
                None if (min..=max).contains(&weight) => complete += 1,
                Some(Some(&(word, shift))) if weight <= max => {
                    let places = (field & staying | change.places) & !(u64::MAX << self.place_bits);
                    after[word] |= (weight << self.place_bits | places) << shift;
                    (open, held, need) = (open + 1, held + weight, need + min.saturating_sub(weight));
                }
                _ => return false,
            }
        }
        after[0] = open;
        let Some(parts) = parts else { return true };
        after[0] |= complete << COUNT_BITS | unplaced << (2 * COUNT_BITS);
        parts.checked_sub(complete + open).is_some_and(|unopened| {
            need + unopened * min <= unplaced && held + unplaced <= (open + unopened) * max
        })
    }

    /// Each open part's weight and places.
    #[inline]
    fn open_parts(&self, words: &[u64]) -> impl Iterator<Item = (u64, u64)> {
        self.fields[..(words[0] & MOST_PARTS) as usize].iter().map(move |&(word, shift)| {
            let field = words[word] >> shift & self.field_mask;
            (field >> self.place_bits, field & !(u64::MAX << self.place_bits))
        })
    }

    /// Whether the parts that are open after the last level weigh enough.
    pub fn accepts(&self, words: &[u64]) -> bool {
        self.open_parts(words).all(|(weight, _)| weight >= self.demand.min)
    }

    /// What the guide may learn from, as numbers below 2^56.
    #[inline]
    pub fn features(&self, words: &[u64], mut feature: impl FnMut(u64)) {
        let class =
            |weight: u64, factor: u64| ((u128::from(weight) * u128::from(factor)) >> u64::BITS) as u64;
        let [coarse, fine] = self.class_factors;
        let mut held = 0;
        for (weight, places) in self.open_parts(words) {
            let enough = u64::from(weight >= self.demand.min) << 9;
            feature(1 << 48 | places << 16 | enough | class(weight, coarse));
            if fine > coarse {
                feature(2 << 48 | places << 16 | enough | class(weight, fine));
            } else {
                feature(2 << 48 | u64::from(places.count_ones()) << 16 | weight);
            }
            held += weight;
        }
        let counts = words[0] & ((1 << (2 * COUNT_BITS)) - 1);
        feature(3 << 48 | counts << 20 | class(held, fine) & 0xF_FFFF);
        feature(4 << 48 | counts);
    }
}
