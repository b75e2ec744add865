//! What a search keeps from one solve to the next, and what it shares with other engines.

use std::collections::BTreeSet;

use frontis_sdk::mip::{Row, Sum, Variable};
use frontis_sdk::{Error, Result};

use crate::engines::mip::program::Program;
use crate::engines::mip::reduced::Reduced;
use crate::model::{Board, Costs, Instance, Run};

/// What a program is solved for.
#[derive(Clone, Copy)]
pub(in crate::engines::mip) struct Job<'a> {
    pub program: &'a Program,
    pub instance: &'a Instance,
    pub costs: &'a Costs,
    pub run: &'a Run,
}

pub(super) struct Search<'a> {
    pub job: Job<'a>,
    /// `None` in a window, whose findings hold only there.
    pub board: Option<&'a Board>,
    /// Whether HiGHS may presolve, which has been known to change an answer.
    pub may_presolve: bool,
    pub reduced: Reduced,
    /// The rows that the constraints have supplied and that are worth keeping, on the program's variables.
    pub cuts: Vec<Row>,
    /// Those of the search's own making, on the reduced columns.
    pub covers: Vec<Row>,
    /// Whether the starting rows have turned out to miss a part of the problem.
    pub is_lazy: bool,
    /// Solutions with their costs, apart from those that are proven to be the best.
    pub known: BTreeSet<(i128, Vec<u32>)>,
    /// Solutions that the solver is not to propose again.
    pub excluded: BTreeSet<Vec<u32>>,
    /// Others want no solution that costs this or more.
    pub ceiling: Option<i128>,
    /// Every solution that costs less than both this and the cutoff has been found.
    pub bound: i128,
    pub seed: u64,
}

impl<'a> Search<'a> {
    pub fn new(job: Job<'a>, reduced: Reduced, board: Option<&'a Board>) -> Self {
        Self {
            job,
            board,
            may_presolve: true,
            reduced,
            cuts: Vec::new(),
            covers: Vec::new(),
            is_lazy: false,
            known: BTreeSet::new(),
            excluded: BTreeSet::new(),
            ceiling: board.and_then(Board::cutoff),
            bound: i128::MIN,
            seed: 0,
        }
    }

    /// Only a solution that costs less could be the next best.
    pub fn cutoff(&self) -> Option<i128> {
        self.known.first().map(|&(cost, _)| cost).into_iter().chain(self.ceiling).min()
    }

    pub fn is_proven(&self) -> bool {
        self.bound >= self.cutoff().unwrap_or(i128::MAX)
    }

    /// Records work, and then hears what other engines have found: only here, so that a run repeats.
    pub fn spend(&mut self, units: usize) -> Result<()> {
        self.job.run.spend(units)?;
        self.ceiling = self.board.map_or(self.ceiling, Board::cutoff);
        Ok(())
    }

    /// Records that no solution below the cutoff costs less than this.
    pub fn raise(&mut self, bound: i128) {
        let bound = bound.min(self.cutoff().unwrap_or(i128::MAX));
        if bound > self.bound {
            self.bound = bound;
            self.board.inspect(|board| board.raise(bound, self.job.program.engine));
            self.report();
        }
    }

    /// Keeps a set if it is a solution, and says whether it is one.
    pub fn offer(&mut self, items: &[u32]) -> Result<bool> {
        self.spend(self.job.instance.item_count())?;
        let passes = self.job.instance.passes(items)?;
        if passes && !self.excluded.contains(items) {
            self.known.insert((self.job.costs.of(items)?, items.to_vec()));
            if let Some(board) = self.board {
                board.offer(items, self.job.program.engine)?;
                self.ceiling = board.cutoff();
                self.report();
            }
        }
        Ok(passes)
    }

    /// The row that only this one set violates.
    pub fn no_good(&self, items: &[u32]) -> Row {
        let sign = |item: u32| if items.binary_search(&item).is_ok() { -1 } else { 1 };
        let all = 0..self.job.instance.item_count() as u32;
        Sum::weighted(all.map(|item| (sign(item), Variable(item)))).at_least(1 - items.len() as i128)
    }

    fn report(&self) {
        let Some(board) = self.board else { return };
        let standing = board.standing().unwrap_or_else(|| match self.bound {
            i128::MIN | i128::MAX => "best none".to_owned(),
            bound => format!("best none, bound {}", self.job.costs.value(bound)),
        });
        self.job.run.report("searching", 0, 0, standing);
    }

    /// Nothing more can be proven, but what is known still holds: so it counts as a limit.
    pub fn gave_up(&self) -> Error {
        self.job.run.stopped("a proof is out of the reach of floats")
    }
}
