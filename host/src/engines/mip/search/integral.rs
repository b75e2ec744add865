//! One solve of a MIP. It runs on a thread of its own, since HiGHS cannot be interrupted everywhere:
//! at a limit the run goes on without it, and it ends at its next pause.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use frontis_sdk::{Error, Result};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use highs::HighsModelStatus;

use super::ffi::{self, Event};
use super::floats::{FloatColumn, FloatRow};
use super::solver_failed;
use crate::model::Run;

const POLL: Duration = Duration::from_millis(10);
/// How long a stopped run waits for the solver to end and free its memory.
const PATIENCE: Duration = Duration::from_millis(200);

const OFF_FOR_DRAFTS: [&str; 5] = [
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_allow_cut_separation_at_nodes",
    "mip_allow_restart",
];

/// A MIP to minimise.
pub(super) struct Job {
    pub columns: Vec<FloatColumn>,
    pub costs: Vec<f64>,
    pub rows: Vec<FloatRow>,
    /// Values above this are of no interest.
    pub cutoff: f64,
    pub presolve: bool,
    /// Whether rows are still missing, so that the solver's own heuristics and cuts are mostly wasted.
    pub is_draft: bool,
}

/// What a solve has to tell.
pub(super) enum News {
    Solution(Vec<f64>),
    /// No solution of interest is below this. Infinite if there is none.
    Bound(f64),
}

enum Message {
    News(News),
    /// Whether it ended without an error.
    End(bool),
}

impl Job {
    /// Solves it, until `hear` says to stop. The solver waits for that answer, so runs repeat exactly.
    pub fn solve(self, run: &Run, mut hear: impl FnMut(News) -> Result<bool>) -> Result<()> {
        let ((tell, messages), (answer, answers)) = (channel(), channel());
        let (abandoned, deadline) = (Arc::new(AtomicBool::new(false)), run.options().deadline);
        let line = Line { tell, answers, abandoned: abandoned.clone() };
        let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(move || {
            let ended = self.work(deadline, &line).is_some();
            line.tell.send(Message::End(ended)).ok();
        });
        thread.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
        let mut listen = || loop {
            match messages.recv_timeout(POLL) {
                Ok(Message::News(news)) => drop(answer.send(hear(news)?)),
                Ok(Message::End(true)) => return Ok(()),
                Err(RecvTimeoutError::Timeout) => {}
                _ => return run.check().and(Err(solver_failed(run))),
            }
            run.check()?;
        };
        let outcome = listen();
        abandoned.store(true, Relaxed);
        drop(answer);
        while messages.recv_timeout(PATIENCE).is_ok() {}
        outcome
    }

    fn work(self, deadline: Option<Instant>, line: &Line) -> Option<()> {
        let mut model = self.model()?;
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_abs_gap", 0.0);
        model.set_option("objective_bound", self.cutoff);
        model.set_option("presolve", if self.presolve { "choose" } else { "off" });
        if self.is_draft {
            OFF_FOR_DRAFTS.into_iter().for_each(|option| model.set_option(option, false));
            model.set_option("mip_pscost_minreliable", 0);
        }
        if let Some(deadline) = deadline {
            model.set_option(
                "time_limit",
                deadline.saturating_duration_since(Instant::now()).as_secs_f64() + 0.01,
            );
        }
        let (mut proven, mut stop) = (f64::NEG_INFINITY, false);
        let solved = ffi::solve(model, &mut |event| {
            match event {
                Event::Solution(values) => stop |= line.tell(News::Solution(values.to_vec())),
                Event::Pause(bound) if bound > proven && bound.is_finite() => {
                    proven = bound;
                    stop |= line.tell(News::Bound(bound));
                }
                Event::Pause(_) => {}
            }
            stop || line.abandoned.load(Relaxed)
        })?;
        match solved.status() {
            HighsModelStatus::Optimal => {
                line.tell(News::Solution(solved.get_solution().columns().to_vec()));
                line.tell(News::Bound(solved.objective_value()));
            }
            HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => {
                line.tell(News::Bound(f64::INFINITY));
            }
            HighsModelStatus::ReachedInterrupt => {}
            _ => return None,
        }
        Some(())
    }

    fn model(&self) -> Option<highs::Model> {
        let mut problem = ProblemVariables::new();
        let declare = |column: &FloatColumn| {
            let bounded = variable().min(column.min).max(column.max);
            problem.add(if column.integer { bounded.integer() } else { bounded })
        };
        let variables: Vec<_> = self.columns.iter().map(declare).collect();
        let sum = |terms: &mut dyn Iterator<Item = (usize, f64)>| {
            let mut sum = Expression::default();
            terms.for_each(|(column, factor)| sum.add_mul(factor, variables[column]));
            sum
        };
        let mut model =
            problem.minimise(sum(&mut self.costs.iter().copied().enumerate())).using(good_lp::highs);
        for row in &self.rows {
            let sum = || sum(&mut row.terms.iter().copied());
            if row.min == row.max {
                model.add_constraint(sum().eq(row.min));
                continue;
            }
            row.min.is_finite().then(|| model.add_constraint(sum().geq(row.min)));
            row.max.is_finite().then(|| model.add_constraint(sum().leq(row.max)));
        }
        model.try_into_inner().ok()
    }
}

/// The solver's end of the conversation.
struct Line {
    tell: Sender<Message>,
    answers: Receiver<bool>,
    abandoned: Arc<AtomicBool>,
}

impl Line {
    /// Whether to stop.
    fn tell(&self, news: News) -> bool {
        self.tell.send(Message::News(news)).is_err() || self.answers.recv().unwrap_or(true)
    }
}
