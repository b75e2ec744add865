//! Annealing: one border vertex at a time changes its part, and parts stay connected.

use fastrand::Rng;
use frontis_sdk::Result;

use super::map::{Map, NONE};
use crate::model::Run;

/// The temperature and the penalty change in this many stages.
const STAGES: usize = 24;
/// About how many moves are proposed in one unit of a run's work, and between two reports of it.
const MOVES_PER_UNIT: usize = 25;
const MOVES_PER_REPORT: usize = 1 << 14;
/// A move is refused if its part is not seen to stay connected within this many vertices.
const MOST_VISITED: usize = 100;

/// Temperatures are in usual ties, and penalties in usual ties for each usual vertex of imbalance.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// At the start and at the end.
    pub temperature: [f64; 2],
    pub penalty: [f64; 2],
    /// The moves proposed for each border vertex.
    pub sweeps: usize,
}

struct Annealer<'a> {
    map: &'a Map,
    part_of: Vec<u32>,
    sizes: Vec<u32>,
    /// For each load and part.
    sums: Vec<Vec<f64>>,
    /// The vertices with a neighbour in another part, each one's place in that list, and those neighbours' number.
    border: Vec<u32>,
    places: Vec<u32>,
    strangers: Vec<u32>,
    /// How many sums are out of bounds.
    misses: usize,
    marks: Vec<u64>,
    mark: u64,
    queue: Vec<u32>,
}

/// The best balanced partition on the way, the start aside, or else the last one.
pub(super) fn anneal(
    map: &Map,
    part_of: Vec<u32>,
    parts: usize,
    schedule: Schedule,
    random: &mut Rng,
    run: &Run,
) -> Result<Vec<u32>> {
    let mut annealer = Annealer::new(map, part_of, parts);
    let (mut cut, mut least_cut, mut best) = (0.0, f64::INFINITY, Vec::new());
    // Exponential variates: a move is taken if it costs less than one of these times the temperature.
    let luck: [f32; 256] = std::array::from_fn(|rank| -((rank as f32 + 0.5) / 256.0).ln());
    for stage in 0..STAGES {
        let along = |[start, end]: [f64; 2]| {
            map.unit * start * (end / start).powf(stage as f64 / (STAGES - 1) as f64)
        };
        let (temperature, penalty) = (along(schedule.temperature), along(schedule.penalty));
        let mut left = (annealer.border.len() * schedule.sweeps).div_ceil(STAGES);
        while left > 0 && !annealer.border.is_empty() {
            let moves = left.min(MOVES_PER_REPORT);
            left -= moves;
            run.spend(1 + moves / MOVES_PER_UNIT)?;
            for _ in 0..moves {
                let dice = random.u64(..);
                let allowed = temperature * f64::from(luck[dice as u8 as usize]);
                let Some(change) = annealer.try_move(dice >> 8, allowed, penalty) else { continue };
                cut += change;
                if annealer.misses == 0 && cut < least_cut && stage >= STAGES / 4 {
                    least_cut = cut;
                    best.clone_from(&annealer.part_of);
                }
            }
        }
    }
    Ok(if best.is_empty() { annealer.part_of } else { best })
}

/// It grows faster than the gain from shrinking a part, so that none collapses while the penalty is low.
#[inline]
fn charge(miss: f64) -> f64 {
    miss * (1.0 + 0.15 * miss)
}

impl<'a> Annealer<'a> {
    fn new(map: &'a Map, part_of: Vec<u32>, parts: usize) -> Self {
        let sums: Vec<Vec<f64>> = map.loads.iter().map(|load| load.sums(&part_of, parts)).collect();
        let misses = map
            .loads
            .iter()
            .zip(&sums)
            .map(|(load, sums)| sums.iter().filter(|&&sum| load.miss(sum) > 0.0).count());
        let mut own = Self {
            map,
            misses: misses.sum(),
            sums,
            part_of,
            sizes: vec![0; parts],
            border: Vec::new(),
            places: vec![NONE; map.len()],
            strangers: vec![0; map.len()],
            marks: vec![0; map.len()],
            mark: 0,
            queue: Vec::new(),
        };
        for vertex in 0..map.len() as u32 {
            own.sizes[own.part_of[vertex as usize] as usize] += 1;
            own.recount(vertex);
        }
        own
    }

    fn recount(&mut self, vertex: u32) {
        let own = self.part_of[vertex as usize];
        let strangers =
            self.map.ties(vertex).iter().filter(|&&(other, _)| self.part_of[other as usize] != own).count();
        self.set_strangers(vertex, strangers as u32);
    }

    #[inline]
    fn set_strangers(&mut self, vertex: u32, strangers: u32) {
        match (std::mem::replace(&mut self.strangers[vertex as usize], strangers), strangers) {
            (0, 1..) => {
                self.places[vertex as usize] = self.border.len() as u32;
                self.border.push(vertex);
            }
            (1.., 0) => {
                let place = self.places[vertex as usize];
                self.border.swap_remove(place as usize);
                self.border
                    .get(place as usize)
                    .into_iter()
                    .for_each(|&moved| self.places[moved as usize] = place);
            }
            _ => {}
        }
    }

    /// Makes the move that 56 random bits name, if it costs less than allowed, and gives the change of the cut.
    #[inline]
    fn try_move(&mut self, dice: u64, allowed: f64, penalty: f64) -> Option<f64> {
        let vertex = self.border[(((dice >> 24) * self.border.len() as u64) >> 32) as usize];
        let (ties, from) = (self.map.ties(vertex), self.part_of[vertex as usize]);
        // Of the neighbours in other parts, a random one.
        let (mut skipped, mut to) =
            ((((dice & 0xFF_FFFF) * u64::from(self.strangers[vertex as usize])) >> 24) as i32, from);
        for &(other, _) in ties {
            let part = self.part_of[other as usize];
            to = std::hint::select_unpredictable((part != from) & (skipped == 0), part, to);
            skipped -= i32::from(part != from);
        }
        let sign = |part: u32| f32::from(i8::from(part == from) - i8::from(part == to));
        let change = f64::from(
            ties.iter().map(|&(other, cost)| cost * sign(self.part_of[other as usize])).sum::<f32>(),
        );
        let mut charged = 0.0;
        for (load, sums) in self.map.loads.iter().zip(&self.sums) {
            let (weight, giver, taker) =
                (load.weights[vertex as usize], sums[from as usize], sums[to as usize]);
            charged += charge(load.miss(giver - weight)) + charge(load.miss(taker + weight))
                - charge(load.miss(giver))
                - charge(load.miss(taker));
        }
        if change + penalty * charged > allowed || !self.can_leave(vertex) {
            return None;
        }
        self.shift(vertex, from, to);
        Some(change)
    }

    /// Whether its neighbours in its own part reach each other without it.
    fn can_leave(&mut self, vertex: u32) -> bool {
        let part = self.part_of[vertex as usize];
        if self.map.is_root[vertex as usize] || self.sizes[part as usize] == 1 {
            return false;
        }
        self.mark += 2;
        let (wanted, reached) = (self.mark, self.mark + 1);
        self.queue.clear();
        for &(other, _) in
            self.map.ties(vertex).iter().filter(|&&(other, _)| self.part_of[other as usize] == part)
        {
            self.marks[other as usize] = wanted;
            self.queue.push(other);
        }
        let mut missing = self.queue.len() - 1;
        self.queue.truncate(1);
        (self.marks[vertex as usize], self.marks[self.queue[0] as usize]) = (reached, reached);
        let mut visited = 0;
        while missing > 0 && visited < self.queue.len().min(MOST_VISITED) {
            for &(other, _) in self.map.ties(self.queue[visited]) {
                let mark = self.marks[other as usize];
                if mark != reached && self.part_of[other as usize] == part {
                    self.marks[other as usize] = reached;
                    self.queue.push(other);
                    if mark == wanted {
                        // Its other neighbours are most likely found from here.
                        missing -= 1;
                        let last = self.queue.len() - 1;
                        self.queue.swap(visited + 1, last);
                    }
                }
            }
            visited += 1;
        }
        missing == 0
    }

    fn shift(&mut self, vertex: u32, from: u32, to: u32) {
        for (load, sums) in self.map.loads.iter().zip(&mut self.sums) {
            for (part, weight) in
                [(from, -load.weights[vertex as usize]), (to, load.weights[vertex as usize])]
            {
                self.misses -= usize::from(load.miss(sums[part as usize]) > 0.0);
                sums[part as usize] += weight;
                self.misses += usize::from(load.miss(sums[part as usize]) > 0.0);
            }
        }
        self.sizes[from as usize] -= 1;
        self.sizes[to as usize] += 1;
        self.part_of[vertex as usize] = to;
        for &(other, _) in self.map.ties(vertex) {
            let part = self.part_of[other as usize];
            self.set_strangers(
                other,
                self.strangers[other as usize] + u32::from(part == from) - u32::from(part == to),
            );
        }
        self.recount(vertex);
    }
}
