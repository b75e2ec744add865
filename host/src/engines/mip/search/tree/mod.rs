//! Branch and cut on HiGHS's linear relaxation. Unlike HiGHS's own, it takes rows at any node, hears other
//! engines at once, and relies on no bound that it has not worked out itself.

mod branching;
mod nodes;

use std::rc::Rc;

use frontis_sdk::Result;

use super::candidates::Occasion;
use super::ffi::Ending;
use super::floats::FloatRow;
use super::relaxation::{Range, Relaxation, Solved};
use super::stage::Stage;
use branching::{Branching, Split};
use nodes::{Branch, Node, Open};

const MOST_SLICES: usize = 100_000;
/// Rounds of cuts at the root end once this many in a row have hardly raised its bound.
const MOST_IDLE_ROUNDS: usize = 8;
const MOST_ROUNDS: usize = 500;
/// Below the root, cuts are worth asking for if they close this share of the gap.
const WORTHWHILE: f64 = 0.05;
const LONGEST_CUT_PAUSE: usize = 100;
const NODES_BETWEEN_REPAIRS: usize = 100;

pub(super) struct Tree {
    relaxation: Relaxation,
    branching: Branching,
    open: Open,
    /// The ranges that hold at every node.
    ranges: Vec<Range>,
    nodes: usize,
    /// Fractional values go to the constraints again at this node. The pause grows while that is in vain.
    next_cutting: usize,
    cut_pause: usize,
}

impl Tree {
    pub fn new(stage: &Stage) -> Result<Self> {
        let relaxation = Relaxation::new(&stage.goal.columns, &stage.costs, stage.standing_rows());
        let relaxation = relaxation.ok_or_else(|| stage.search.gave_up())?;
        let (ranges, mut open) = (relaxation.ranges().to_vec(), Open::default());
        open.push(Node { bound: stage.lower as f64, branch: Branch::default(), step: None });
        let branching = Branching::new(stage);
        let mut tree = Self { relaxation, branching, open, ranges, nodes: 0, next_cutting: 0, cut_pause: 0 };
        tree.add_cuts(stage, stage.kept_cuts()).map(|()| tree)
    }

    /// Takes one node. The first is the root.
    pub fn advance(&mut self, stage: &mut Stage) -> Result<()> {
        if let Some(node) = self.open.pop(stage.upper()).filter(|node| !stage.rules_out(node.bound)) {
            self.visit(node, stage)?;
            self.nodes += 1;
        }
        stage.raise(self.open.least_bound());
        Ok(())
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    fn visit(&mut self, mut node: Node, stage: &mut Stage) -> Result<()> {
        let mut ranges = self.ranges.clone();
        node.branch.narrow(&mut ranges);
        self.relaxation.restrict(ranges);
        self.relaxation.rest_old_cuts();
        let solved = self.cut(&mut node, stage)?;
        self.relaxation.expect_short_solves();
        let has_values = solved.ending == Ending::Optimal;
        let is_due = self.nodes.is_multiple_of(NODES_BETWEEN_REPAIRS) && stage.search.board.is_some();
        if has_values && is_due && !stage.rules_out(node.bound) {
            stage.repair(&solved.values)?;
        }
        if stage.rules_out(node.bound) {
            return Ok(());
        }
        let chosen =
            if has_values { self.branching.choose(stage, &mut self.relaxation, &solved)? } else { None };
        match chosen.or_else(|| self.any_split(stage)) {
            Some(split) => self.branch(node, split, &solved, stage),
            None => {
                let values: Vec<f64> = self.relaxation.ranges().iter().map(|&[min, _]| min).collect();
                stage.offer(&stage.rounded(&values), &values)?;
            }
        }
        Ok(())
    }

    /// Solves the relaxation and adds cuts, for as long as that is needed or pays.
    fn cut(&mut self, node: &mut Node, stage: &mut Stage) -> Result<Solved> {
        let mut solved = self.solve(node, stage)?;
        node.step.inspect(|&step| self.branching.learn(step, solved.bound.min(stage.upper())));
        let (is_root, mut idle) = (self.nodes == 0, 0);
        for round in 0..MOST_ROUNDS {
            if solved.ending != Ending::Optimal || stage.rules_out(node.bound) {
                break;
            }
            let wants_cuts = if is_root { idle < MOST_IDLE_ROUNDS } else { self.nodes >= self.next_cutting };
            let (mut cuts, mut has_asked) = (self.relaxation.wake_cuts(&solved.values), false);
            if stage.is_set(&solved.values) && cuts.is_empty() {
                cuts = stage.examine(&solved.values)?;
                if cuts.is_empty() && !stage.rules_out(node.bound) && !stage.can_branch(&solved.values) {
                    cuts = stage.exclude(stage.rounded(&solved.values));
                }
            } else if wants_cuts && (is_root || cuts.is_empty()) {
                let occasion = match (is_root, round == 0 && stage.search.seed == 0) {
                    (true, true) if stage.search.board.is_some() => Occasion::First,
                    (true, _) => Occasion::Lasting,
                    (false, _) => Occasion::Passing,
                };
                cuts.extend(stage.cuts(&solved.values, occasion)?);
                has_asked = true;
            }
            let (before, is_last) = (solved.bound, cuts.is_empty());
            if !is_last {
                self.add_cuts(stage, cuts)?;
                solved = self.solve(node, stage)?;
            }
            let gain = solved.bound - before;
            if is_root {
                idle = if gain > 1e-3 * before.abs().min(stage.upper() - before) { 0 } else { idle + 1 };
                self.relaxation.rest_old_cuts();
            } else if has_asked {
                self.judge_cuts(gain / (stage.upper() - before).min(1.0 + before.abs()));
            }
            if is_last {
                break;
            }
        }
        Ok(solved)
    }

    fn judge_cuts(&mut self, share_of_gap: f64) {
        if share_of_gap >= WORTHWHILE {
            self.cut_pause /= 2;
        } else {
            self.cut_pause = (self.cut_pause + 1).min(LONGEST_CUT_PAUSE);
            self.next_cutting = self.nodes + self.cut_pause;
        }
    }

    fn add_cuts(&mut self, stage: &Stage, cuts: Vec<FloatRow>) -> Result<()> {
        self.relaxation.add_cuts(cuts).ok_or_else(|| stage.search.gave_up())
    }

    /// Solves the relaxation in slices, and raises the node's bound by each.
    fn solve(&mut self, node: &mut Node, stage: &mut Stage) -> Result<Solved> {
        let mut may_stop_early = true;
        for _ in 0..MOST_SLICES {
            let enough = if may_stop_early { stage.enough() } else { f64::INFINITY };
            let solved = self.relaxation.solve(enough, stage.search.job.run);
            node.bound = node.bound.max(solved.bound);
            stage.raise(node.bound.min(self.open.least_bound()));
            stage.search.spend(self.relaxation.take_work())?;
            match solved.ending {
                _ if stage.rules_out(node.bound) => return Ok(solved),
                Ending::OutOfIterations | Ending::Interrupted => {}
                Ending::CutOff | Ending::Failed if may_stop_early => may_stop_early = false,
                _ => return Ok(solved),
            }
        }
        Err(stage.search.gave_up())
    }

    /// For when the solver's values are of no help. `None` if all integer columns are fixed.
    fn any_split(&self, stage: &Stage) -> Option<Split> {
        let all = self.relaxation.ranges().iter().zip(&stage.goal.columns).enumerate();
        let (column, (&[min, max], _)) =
            all.into_iter().find(|(_, ([min, max], own))| own.integer && min < max)?;
        Some(Split { column, at: min.midpoint(max).floor() + 0.5, bounds: [f64::NEG_INFINITY; 2] })
    }

    fn branch(&mut self, mut node: Node, split: Split, solved: &Solved, stage: &Stage) {
        // A column stays at its cheaper end if one step from there would lift the bound too far.
        for (column, (&slope, &[min, max])) in solved.slopes.iter().zip(self.relaxation.ranges()).enumerate()
        {
            let is_free = stage.goal.columns[column].integer && min < max && column != split.column;
            if is_free && stage.rules_out(solved.bound + slope.abs() * (1.0 - 1e-9)) {
                node.branch.ranges.push((column, [if slope > 0.0 { min } else { max }; 2]));
            }
        }
        if self.nodes == 0 {
            std::mem::take(&mut node.branch).narrow(&mut self.ranges);
        }
        let (parent, ranges) = (Rc::new(node.branch), split.ranges(self.relaxation.ranges()[split.column]));
        let is_nearer_up = split.at.fract() > 0.5;
        for is_up in [!is_nearer_up, is_nearer_up] {
            let (side, step) = (usize::from(is_up), Some(split.step(is_up, solved.bound)));
            let bound = node.bound.max(split.bounds[side]);
            let branch = Branch { parent: Some(parent.clone()), ranges: vec![(split.column, ranges[side])] };
            if !stage.rules_out(bound) {
                self.open.push(Node { bound, branch, step });
            }
        }
    }
}
