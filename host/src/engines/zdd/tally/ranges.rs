//! For each node and side, the least and the most weight that each open part can get there.
//!
//! Only arcs that can be on a valid path count, and each side's ranges are cut to what the other
//! side can complete. So they hold for every solution, and for every path that the sweeps accept.

use bytemuck::{Pod, Zeroable};
use frontis_sdk::Result;
use rayon::prelude::*;

use super::bounds::Bound;
use super::skeleton::{ABOVE, BELOW, Skeleton, Stage};
use crate::model::Run;
use crate::model::work::Shelved;
use crate::sweep::spill::key_of;

const GRAIN: usize = 1 << 10;
/// About how many nodes get their ranges in one unit of a run's work.
const NODES_PER_UNIT: usize = 20;
/// In place of the number of a part that is not open.
pub(super) const CLOSED: u32 = u32::MAX;

/// The integers from `least` to `most`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Span {
    pub least: i64,
    pub most: i64,
}

impl Span {
    pub const EMPTY: Self = Self { least: i64::MAX, most: i64::MIN };

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.least > self.most
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        (self.least <= value) & (value <= self.most)
    }

    #[inline(always)]
    pub fn shifted(self, by: i64) -> Self {
        Self { least: self.least + by, most: self.most + by }
    }

    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// The values that some value of `rest` brings into this span.
    #[inline(always)]
    pub fn reachable_with(self, rest: Self) -> Self {
        Self { least: self.least - rest.most, most: self.most - rest.least }
    }

    /// The values that every value of `rest` brings into this span.
    #[inline(always)]
    pub fn certain_with(self, rest: Self) -> Self {
        Self { least: self.least - rest.least, most: self.most - rest.most }
    }
}

/// Only paths that cost at most `most` are wanted.
#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    pub of_item: &'a [i128],
    pub most: i128,
}

/// A [`Carry`](super::skeleton::Carry), weighed.
#[derive(Clone, Copy)]
pub(super) struct Gain {
    pub numbers: [u32; 2],
    pub weight: i64,
}

/// A stride, weighed.
pub(super) struct Weighed {
    pub gains: Vec<Gain>,
    pub cost: i128,
    weight: i64,
    /// For each side, how many parts end on the arc as seen from there.
    completed: [u32; 2],
}

/// What lies on one side of a node, over all its paths.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Summary {
    /// The weight of all its vertices; empty if no valid path goes through the node.
    pub weight: Span,
    /// The fewest and the most parts that lie wholly on this side.
    pub parts: [u32; 2],
}

/// One side of one level.
#[derive(Default)]
pub(super) struct Side {
    /// For each open part of each node.
    pub spans: Shelved<Span>,
    pub summaries: Shelved<Summary>,
    /// For each node, the cost of its cheapest path; empty without a budget.
    pub costs: Shelved<i128>,
}

pub(super) struct Ranges<'a> {
    pub skeleton: &'a Skeleton,
    /// For each stage and stride.
    pub weighed: Vec<Vec<Weighed>>,
    /// What a part must weigh.
    pub demanded: Span,
    /// What a part of a valid solution weighs: `demanded`, and what follows from the others meeting it.
    pub implied: Span,
    /// Whether `demanded` has a lower end, and an upper one, that a part could miss.
    pub binds: [bool; 2],
    pub exact_ratio: Option<(i64, i64)>,
    pub most_cost: Option<i128>,
    /// What any set of vertices weighs.
    possible: Span,
    /// For each side and level.
    pub sides: [Vec<Side>; 2],
}

impl<'a> Ranges<'a> {
    /// `None` if no path is valid.
    pub fn new(
        skeleton: &'a Skeleton,
        bound: &Bound,
        budget: Option<Budget>,
        run: &Run,
    ) -> Result<Option<Self>> {
        Self::after(&[BELOW, ABOVE, BELOW], skeleton, bound, budget, run)
    }

    /// The same after one pass for each of these sides. Each is tighter for those before it.
    pub fn after(
        passes: &[usize],
        skeleton: &'a Skeleton,
        bound: &Bound,
        budget: Option<Budget>,
        run: &Run,
    ) -> Result<Option<Self>> {
        if skeleton.stages.is_empty() {
            return Ok(None);
        }
        run.report("bounding the weights", 0, 0, "");
        let sum = |part: fn(i64, i64) -> i64| bound.weights.iter().map(|&weight| part(weight, 0)).sum();
        let possible = Span { least: sum(i64::min), most: sum(i64::max) };
        let demanded =
            possible.meet(Span { least: bound.min.unwrap_or(i64::MIN), most: bound.max.unwrap_or(i64::MAX) });
        let mut ranges = Self {
            skeleton,
            weighed: skeleton.stages.par_iter().map(|stage| weigh(stage, &bound.weights, budget)).collect(),
            demanded,
            implied: demanded,
            binds: [demanded.least > possible.least, demanded.most < possible.most],
            exact_ratio: bound.ratio.filter(|_| bound.exact_ratio),
            most_cost: budget.map(|budget| budget.most),
            possible,
            sides: Default::default(),
        };
        for (round, &side) in passes.iter().enumerate() {
            let Some(whole) = ranges.propagate(side, run)? else { return Ok(None) };
            if round == 0 {
                ranges.imply(whole, bound.ratio);
            }
        }
        Ok(Some(ranges))
    }

    /// Of k parts that share a total, each weighs what the other k - 1 leave.
    fn imply(&mut self, whole: Summary, ratio: Option<(i64, i64)>) {
        let others = whole.parts.map(|parts| i128::from(parts.max(1) - 1));
        let (lightest, heaviest) = (i128::from(whole.weight.least), i128::from(whole.weight.most));
        let possible = self.possible;
        let fit = |weight: i128| weight.clamp((possible.least - 1).into(), (possible.most + 1).into()) as i64;
        if let Some((above, below)) =
            ratio.map(|(above, below)| (i128::from(above).max(1), i128::from(below)))
        {
            let least = ((lightest * below) as u128).div_ceil((above * others[1] + below) as u128) as i128;
            let most = heaviest * above / (above + others[0] * below);
            self.demanded = self.demanded.meet(Span { least: fit(least), most: fit(most) });
            self.binds = [true, true];
        }
        let times = |weight: i64| others.map(|others| others * i128::from(weight));
        let (least_taken, most_taken) = (times(self.demanded.least), times(self.demanded.most));
        let least = fit(lightest - most_taken[0].max(most_taken[1]));
        self.implied =
            self.demanded.meet(Span { least, most: fit(heaviest - least_taken[0].min(least_taken[1])) });
        // With one end open, leaving it open lets tallies saturate towards it.
        if self.binds == [true, true] || self.implied.least == self.implied.most {
            self.binds = [true, true];
            self.demanded = self.implied;
        }
    }

    /// Computes one side of every level anew. Returns the summary of whole paths, if there is one.
    fn propagate(&mut self, side: usize, run: &Run) -> Result<Option<Summary>> {
        let stages = self.skeleton.stages.len();
        let costs = Vec::from_iter(self.most_cost.map(|_| 0)).into();
        let end = Side {
            spans: Shelved::default(),
            summaries: vec![Summary { weight: Span::default(), parts: [0; 2] }].into(),
            costs,
        };
        self.sides[side].clear();
        let mut levels = vec![end];
        for passed in 0..stages {
            run.spend(1 + levels[passed].summaries.len() / NODES_PER_UNIT)?;
            let next = self.pull(
                side,
                if side == ABOVE { passed + 1 } else { stages - passed - 1 },
                &levels[passed],
                run,
            )?;
            let Side { spans, summaries, costs } = &mut levels[passed];
            run.shelve(spans).and_then(|()| run.shelve(summaries)).and_then(|()| run.shelve(costs))?;
            run.level_done();
            levels.push(next);
        }
        let whole = levels[stages].summaries[0];
        if side == BELOW {
            levels.reverse();
        }
        self.sides[side] = levels;
        Ok((!whole.weight.is_empty()).then_some(whole))
    }

    /// One side of a level, from the same side of the level next to it.
    fn pull(&self, side: usize, level: usize, source: &Side, run: &Run) -> Result<Side> {
        let first_part = self.skeleton.first_part(level);
        let nodes = first_part.len() - 1;
        let mut all_spans = vec![Span::EMPTY; first_part[nodes] as usize];
        let mut summaries = vec![Summary { weight: Span::EMPTY, parts: [u32::MAX, 0] }; nodes];
        let mut all_costs = vec![i128::MAX; if self.most_cost.is_some() { nodes } else { 0 }];
        let (mut spans, mut costs) = (&mut all_spans[..], all_costs.chunks_mut(GRAIN));
        let pieces = summaries.chunks_mut(GRAIN).zip((0..).step_by(GRAIN)).map(|(summaries, first)| {
            let spans =
                spans.split_off_mut(..(first_part[first + summaries.len()] - first_part[first]) as usize);
            (first, spans.unwrap_or_default(), summaries, costs.next().unwrap_or_default())
        });
        pieces.collect::<Vec<_>>().into_par_iter().try_for_each(|(first, spans, summaries, costs)| {
            self.pull_nodes(side, level, source, first, (spans, summaries, costs));
            run.check()
        })?;
        Ok(Side { spans: all_spans.into(), summaries: summaries.into(), costs: all_costs.into() })
    }

    fn pull_nodes(
        &self,
        side: usize,
        level: usize,
        source: &Side,
        first: usize,
        own: (&mut [Span], &mut [Summary], &mut [i128]),
    ) {
        let (mut all_spans, summaries, costs) = own;
        let stage = Skeleton::stage_index(level, side);
        let (arcs, weighed) = (&self.skeleton.stages[stage].arcs[1 - side], &self.weighed[stage]);
        let (first_part, source_parts) =
            (self.skeleton.first_part(level), self.skeleton.first_part(stage + side));
        let other = self.sides[1 - side].get(level);
        let (mut windows, mut arriving) = (Vec::new(), Vec::new());
        for (summary, node) in summaries.iter_mut().zip(first..) {
            let parts = first_part[node] as usize..first_part[node + 1] as usize;
            let spans = all_spans.split_off_mut(..parts.len()).unwrap_or_default();
            if other.is_some_and(|other| other.summaries[node].weight.is_empty()) {
                continue;
            }
            // The last window is that of a part that ends on the arc.
            windows.clear();
            windows.extend(parts.map(|part| {
                self.implied.reachable_with(other.map_or(self.possible, |other| other.spans[part]))
            }));
            windows.push(self.implied);
            arriving.resize(windows.len(), Span::EMPTY);
            let most_cost =
                self.most_cost.zip(other).map_or(i128::MAX, |(most, other)| most - other.costs[node]);
            for &[from, stride] in arcs.at(node) {
                let (from, stride) = (from as usize, &weighed[stride as usize]);
                let (before, cost) = (
                    source.summaries[from],
                    source.costs.get(from).map_or(0, |&cost| cost.saturating_add(stride.cost)),
                );
                if before.weight.is_empty() || cost > most_cost {
                    continue;
                }
                let source_spans =
                    &source.spans[source_parts[from] as usize..source_parts[from + 1] as usize];
                let mut is_blocked = false;
                for gain in &stride.gains {
                    let had = source_spans.get(gain.numbers[side] as usize).copied().unwrap_or_default();
                    let part = (gain.numbers[1 - side] as usize).min(spans.len());
                    arriving[part] = had.shifted(gain.weight).meet(windows[part]);
                    is_blocked |= arriving[part].is_empty();
                }
                if !is_blocked {
                    spans.iter_mut().zip(&arriving).for_each(|(span, &more)| *span = span.hull(more));
                    summary.weight = summary.weight.hull(before.weight.shifted(stride.weight));
                    let [fewest, most] = before.parts.map(|parts| parts + stride.completed[side]);
                    summary.parts = [summary.parts[0].min(fewest), summary.parts[1].max(most)];
                    costs.get_mut(node - first).into_iter().for_each(|least| *least = cost.min(*least));
                }
            }
        }
    }

    /// What decides the tallies.
    pub fn fingerprint(&self, run: &Run) -> Result<u64> {
        let gains = self.weighed.iter().flatten().flat_map(|stride| &stride.gains);
        let (weights, Span { least, most }) =
            (gains.map(|gain| gain.weight).collect::<Vec<_>>(), self.demanded);
        Ok(key_of((self.skeleton.fingerprint(run)?, weights, least, most, self.exact_ratio)))
    }

    /// Whether a valid path may go through a node.
    #[inline(always)]
    pub fn is_live(&self, level: usize, node: usize) -> bool {
        self.sides.iter().all(|side| !side[level].summaries[node].weight.is_empty())
    }

    /// The ranges of a node's open parts on one side.
    #[inline(always)]
    pub fn spans(&self, side: usize, level: usize, node: usize) -> &[Span] {
        let first_part = self.skeleton.first_part(level);
        &self.sides[side][level].spans[first_part[node] as usize..first_part[node + 1] as usize]
    }
}

fn weigh(stage: &Stage, weights: &[i64], budget: Option<Budget>) -> Vec<Weighed> {
    let weigh_one = |stride: &super::skeleton::Stride| {
        let gains = stride.carries.iter().map(|carry| Gain {
            numbers: carry.numbers.map(|number| number.unwrap_or(CLOSED)),
            weight: carry.joins.iter().map(|&vertex| weights[vertex as usize]).sum(),
        });
        let gains: Vec<Gain> = gains.collect();
        Weighed {
            cost: budget
                .map_or(0, |budget| stride.taken.iter().map(|&item| budget.of_item[item as usize]).sum()),
            weight: gains.iter().map(|gain| gain.weight).sum(),
            completed: [BELOW, ABOVE]
                .map(|far| gains.iter().filter(|gain| gain.numbers[far] == CLOSED).count() as u32),
            gains,
        }
    };
    stage.strides.iter().map(weigh_one).collect()
}
