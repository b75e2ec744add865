//! What the tactics of one search share.

use std::sync::Arc;

use fastrand::Rng;
use frontis_sdk::{ErrorKind, Result, Universe, VertexId};

use crate::engines::interface::Task;
use crate::model::{Engine, Run};

/// About how many vertices and edges the plain checks go through in one unit of a run's work.
const CHECKED_PER_UNIT: usize = 25;

/// One way to look for better solutions.
pub(crate) trait Tactic {
    /// Tries once, for a fraction of a second. False if it has nothing to try at present.
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool>;
}

pub(crate) struct Scene<'a> {
    pub task: Task<'a>,
    pub run: &'a Run,
    pub random: Rng,
    /// How often a proposal was the best so far.
    pub wins: u64,
    /// The solution to work from. It is as cheap as the board's best, but drifts among equals.
    current: Option<(i128, Arc<[u32]>)>,
}

impl<'a> Scene<'a> {
    pub fn new(task: Task<'a>, run: &'a Run) -> Self {
        Self { task, run, random: Rng::with_seed(task.seed), wins: 0, current: None }
    }

    pub fn current(&mut self) -> Option<(i128, Arc<[u32]>)> {
        let best = self.task.board.best();
        if best.as_ref().is_some_and(|(least, _)| self.current.as_ref().is_none_or(|(own, _)| least < own)) {
            self.current = best;
        }
        self.current.clone()
    }

    /// The cost of a set of ascending items, if it passes the plain checks. The board then gets it.
    pub fn propose(&mut self, items: &[u32]) -> Result<Option<i128>> {
        let Task { instance, costs, board, .. } = self.task;
        self.run
            .spend(1 + (instance.graph.vertex_count() + instance.graph.edge_count()) / CHECKED_PER_UNIT)?;
        if !instance.passes(items)? {
            return Ok(None);
        }
        let (cost, least) = (costs.of(items)?, self.current().map(|(least, _)| least));
        board.offer(items, Engine::Search)?;
        self.wins += u64::from(least.is_none_or(|least| cost < least));
        if least.is_none_or(|least| cost <= least) {
            self.current = Some((cost, items.into()));
        }
        Ok(Some(cost))
    }

    /// By how many units a set's measures miss the budgets on them.
    pub fn excess(&self, items: &[u32]) -> Result<i128> {
        let mut limited = self.task.instance.constraints.iter().filter_map(|constraint| constraint.limits());
        limited.try_fold(0_i128, |excess, limits| {
            Ok(excess.saturating_add(limits.excess(limits.measure.units(items)?)))
        })
    }

    /// `None` where a part of the work was too large or not for its engine. The run's own limits still end it.
    pub fn unless_spent<T>(&self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(error) if error.kind() != ErrorKind::Plugin => self.run.spend(1).map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// About `size` items, the nearest to a vertex first.
    pub fn items_around(&mut self, centre: VertexId, size: usize) -> Vec<u32> {
        let instance = self.task.instance;
        let (graph, mut items) = (&instance.graph, Vec::new());
        let (mut rank, mut queue) = (vec![usize::MAX; graph.vertex_count()], vec![centre]);
        rank[centre.index()] = 0;
        for place in 0.. {
            let Some(&vertex) = queue.get(place).filter(|_| items.len() < size) else { break };
            items.extend((instance.universe == Universe::Vertices).then_some(vertex.0));
            for &(edge, other) in graph.incident(vertex) {
                if rank[other.index()] == usize::MAX {
                    rank[other.index()] = queue.len();
                    queue.push(other);
                }
                items.extend(
                    (instance.universe == Universe::Edges && rank[other.index()] <= place).then_some(edge.0),
                );
            }
        }
        items
    }

    pub fn random_vertex(&mut self) -> VertexId {
        VertexId(self.random.u32(..self.task.instance.graph.vertex_count() as u32))
    }
}

/// A size that grows while what it measures gets solved, and shrinks when it does not.
pub(crate) struct Reach(f64);

impl Reach {
    pub fn new(size: f64) -> Self {
        Self(size)
    }

    pub fn size(&self) -> usize {
        self.0 as usize
    }

    pub fn adapt(&mut self, was_solved: bool, most: usize) {
        self.0 = (self.0 * if was_solved { 1.08 } else { 0.8 }).min(most as f64).max(4.0);
    }
}
