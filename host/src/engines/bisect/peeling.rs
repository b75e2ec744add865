//! Takes the parts off one at a time, the one with the least border first.
//!
//! Every cut edge lies on two borders, so of k parts that cut c in all, one has a border of at most 2c / k.
//! Each such part is tried, and what is left is divided in the same way. The budget c rises from round to
//! round, and each round that ends is a proven bound.

use frontis_sdk::{EdgeId, PartBound, Result, Solution, Universe};

use super::branching::Tree;
use super::network::Network;
use super::rounding;
use crate::engines::interface::Task;
use crate::model::{Engine, Run, meet_bound};

/// By how much the work should grow from one round to the next, and may grow if that makes it the last.
const GROWTH: f64 = 3.0;
const LAST_GROWTH: f64 = 20.0;
/// About how many edges a node goes through in one unit of a run's work.
const EDGES_PER_UNIT: usize = 8;

struct Peeling<'a> {
    task: Task<'a>,
    run: &'a Run,
    bounds: Vec<PartBound>,
    /// The cost if no edge were cut, and what one unit of a cut adds.
    uncut: i128,
    unit: i128,
    /// For each vertex, how many parts were left when its own was taken off.
    part_of: Vec<usize>,
    /// The least cost of parts that may belong to a solution, though not with just the edges inside them.
    least_open: i128,
}

pub(super) fn optimize(task: Task, run: &Run) -> Result<()> {
    let (of_edge, bounds) = (task.costs.plain_sum()?, task.instance.part_bounds()?);
    let (network, unit) = rounding::network(task.instance, &bounds, of_edge)?;
    let (uncut, part_of) = (of_edge.iter().map(|&cost| cost.min(0)).sum(), vec![0; network.weights.len()]);
    let mut peeling = Peeling { task, run, bounds, uncut, unit, part_of, least_open: i128::MAX };
    let everything: i64 = network.edges.iter().map(|&(_, cost)| cost).sum();
    // A smaller raise might not lengthen the first border.
    let least_raise = (everything / network.edges.len().max(1) as i64 * network.parts as i64 / 2).max(1);
    let (mut budget, mut raise, mut last_work) = (least_raise, least_raise, 1.0);
    loop {
        let spent = run.spent();
        peeling.divide(&network, 0, budget)?;
        let last = peeling.most_of_interest().min(everything);
        if budget >= last {
            task.board.raise(peeling.least_open, Engine::Bisect);
            return Ok(());
        }
        task.board.raise(uncut + i128::from(budget + 1) * unit, Engine::Bisect);
        // The work grows about exponentially with the budget.
        let work = (run.spent() - spent + 1) as f64;
        let raise_for = |growth: f64| {
            (raise as f64 * (growth.ln() / (work / last_work).max(1.01).ln()).min(growth / 2.0)) as i64
        };
        let is_last = last - budget <= raise_for(LAST_GROWTH).min(3 * raise);
        raise = if is_last { last - budget } else { raise_for(GROWTH).max(least_raise) };
        (budget, last_work) = (budget + raise, work);
    }
}

impl Peeling<'_> {
    /// The greatest cut that could still improve the board.
    fn most_of_interest(&self) -> i64 {
        let cutoff = self.task.board.cutoff().unwrap_or(i128::MAX).min(self.least_open);
        (cutoff - 1).saturating_sub(self.uncut).div_euclid(self.unit).clamp(-1, i64::MAX.into()) as i64
    }

    /// Tries all ways within a budget to divide a network, whose borders with the parts taken off cost `spent`.
    fn divide(&mut self, network: &Network, spent: i64, budget: i64) -> Result<()> {
        let (parts, mut tree) = (network.parts, Tree::new(network));
        loop {
            self.run.spend(1 + network.edges.len() / EDGES_PER_UNIT)?;
            let most_border = (2 * (budget.min(self.most_of_interest()) - spent)).div_euclid(parts as i64);
            let Some(node) = tree.advance(most_border) else { return Ok(()) };
            let Some(border) =
                node.filter(|_| network.can_be_parts(parts - 1, |vertex| tree.sides[vertex as usize] == 1))
            else {
                continue;
            };
            for (&vertex, &side) in network.vertices.iter().zip(&tree.sides) {
                self.part_of[vertex as usize] = parts - usize::from(side);
            }
            if parts == 2 {
                self.judge(self.uncut + i128::from(spent + border) * self.unit)?;
            } else {
                self.divide(&network.rest(&tree.sides), spent + border, budget)?;
            }
        }
    }

    /// No set with the present parts costs less than `least`.
    fn judge(&mut self, least: i128) -> Result<()> {
        let Task { instance, costs, board, .. } = self.task;
        let graph = &instance.graph;
        let is_inside = |&edge: &EdgeId| {
            let [u, v] = graph.ends(edge);
            self.part_of[u.index()] == self.part_of[v.index()]
        };
        let inside = Solution::new(graph, Universe::Edges, graph.edges().filter(is_inside));
        let parts = inside.parts();
        if Some(parts.len()) != instance.shape.parts
            || !self.bounds.iter().all(|bound| meet_bound(&parts, bound))
        {
            return Ok(());
        }
        let items = instance.items_of(&inside)?;
        let passes = instance.passes(&items)?;
        if passes {
            board.offer(&items, Engine::Bisect)?;
        }
        if !passes || costs.of(&items)? > least || board.top() > 1 {
            self.least_open = self.least_open.min(least);
        }
        Ok(())
    }
}
