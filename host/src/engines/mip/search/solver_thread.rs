//! One solve of a MIP by HiGHS. It runs on a thread of its own, since HiGHS cannot be interrupted
//! everywhere: at a limit the run goes on without it, and it ends at its next pause.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use frontis_sdk::{Error, Result};

use super::ffi::{Ending, Highs, Listener};
use super::floats::FloatRow;
use super::relaxation::iteration_work;
use crate::engines::mip::program::Column;
use crate::model::Run;

const POLL: Duration = Duration::from_millis(10);
/// How long a stopped run waits for the solver to end and free its memory.
const PATIENCE: Duration = Duration::from_millis(200);
/// The solver waits for an answer after this much work at the latest.
const WORK_BETWEEN_PAUSES: f64 = 5000.0;
/// HiGHS prunes within a millionth of the next better integer, if it sees that costs are integers. Times
/// this, it does not.
const DISGUISE: f64 = std::f64::consts::FRAC_PI_4;

/// A MIP to minimise. Its values are integers.
pub(super) struct Mip {
    pub columns: Vec<Column>,
    pub costs: Vec<f64>,
    pub rows: Vec<FloatRow>,
    /// Values from this one up are of no interest.
    pub upper: f64,
    pub is_delicate: bool,
    pub may_presolve: bool,
}

/// What a solve has to tell.
pub(super) enum News {
    Solution(Vec<f64>),
    /// After this much more work, no solution of interest is below the bound. Infinite if there is none.
    Progress {
        bound: f64,
        work: usize,
    },
    /// It could use a solution from elsewhere.
    Wish,
}

#[derive(Default)]
pub(super) struct Answer {
    pub stop: bool,
    pub solution: Option<Vec<f64>>,
}

enum Message {
    News(News),
    /// Whether it ended without an error.
    End(bool),
}

impl Mip {
    /// Solves it, until `hear` says to stop. The solver waits for each answer, so runs repeat exactly. False
    /// if HiGHS fails.
    pub fn solve(self, run: &Run, mut hear: impl FnMut(News) -> Result<Answer>) -> Result<bool> {
        let ((tell, messages), (answer, answers)) = (channel(), channel());
        let deadline = run.options().deadline;
        let mut line = Line {
            tell,
            answers,
            scale: if self.is_delicate { DISGUISE } else { 1.0 },
            iteration_work: iteration_work(self.columns.len(), &self.rows),
            bound: f64::NEG_INFINITY,
            work: 0.0,
            pauses: 0,
            stop: false,
        };
        let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(move || {
            let ended = self.work(deadline, &mut line).is_some();
            line.tell.send(Message::End(ended)).ok();
        });
        thread.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
        let mut listen = || loop {
            match messages.recv_timeout(POLL) {
                Ok(Message::News(news)) => drop(answer.send(hear(news)?)),
                Ok(Message::End(true)) => return Ok(true),
                Err(RecvTimeoutError::Timeout) => {}
                _ => return run.check().map(|()| false),
            }
            run.check()?;
        };
        let outcome = listen();
        drop(answer);
        while messages.recv_timeout(PATIENCE).is_ok() {}
        outcome
    }

    fn work(self, deadline: Option<Instant>, line: &mut Line) -> Option<()> {
        let costs: Vec<f64> = self.costs.iter().map(|cost| cost * line.scale).collect();
        let mut highs = Highs::new(&self.columns, &costs, &self.rows, true)?;
        let margin = if self.is_delicate { 0.5 } else { 0.01 };
        highs.set_real(c"objective_bound", (self.upper - 1.0 + margin) * line.scale);
        highs.set_real(c"mip_rel_gap", 0.0);
        highs.set_real(c"mip_abs_gap", if self.is_delicate { 0.25 * line.scale } else { 0.0 });
        highs.set_word(c"presolve", if self.may_presolve { c"choose" } else { c"off" });
        if let Some(deadline) = deadline {
            highs.set_real(
                c"time_limit",
                deadline.saturating_duration_since(Instant::now()).as_secs_f64() + 0.01,
            );
        }
        let bound = match highs.solve_heard(line) {
            Ending::Optimal => {
                line.solution(&highs.solution().0);
                highs.objective()
            }
            Ending::Infeasible => f64::INFINITY,
            Ending::Interrupted => return Some(()),
            _ => return None,
        };
        line.progress(bound, 0.0);
        Some(())
    }
}

/// The solver's end of the conversation.
struct Line {
    tell: Sender<Message>,
    answers: Receiver<Answer>,
    scale: f64,
    iteration_work: f64,
    /// What it has told so far.
    bound: f64,
    work: f64,
    pauses: u64,
    stop: bool,
}

impl Line {
    fn tell(&mut self, news: News) -> Option<Vec<f64>> {
        let answer = self.tell.send(Message::News(news)).ok().and_then(|()| self.answers.recv().ok());
        self.stop |= answer.as_ref().is_none_or(|answer| answer.stop);
        answer?.solution
    }

    fn progress(&mut self, bound: f64, work: f64) {
        (self.bound, self.work) = (bound, self.work + work);
        // Half a unit is more than the solver's tolerances and the gap that it is allowed.
        self.tell(News::Progress { bound: bound / self.scale - 0.5, work: work as usize });
    }
}

impl Listener for Line {
    fn solution(&mut self, values: &[f64]) {
        self.tell(News::Solution(values.to_vec()));
    }

    fn pause(&mut self, bound: f64, iterations: u64, nodes: u64) -> bool {
        self.pauses += 1;
        // Its cuts, presolve and heuristics take several times as long as its iterations.
        let work = (3 * iterations + 20 * nodes + 5 * self.pauses) as f64 * self.iteration_work - self.work;
        let bound = if bound.is_finite() { bound.max(self.bound) } else { self.bound };
        if bound > self.bound || work > WORK_BETWEEN_PAUSES {
            self.progress(bound, work.max(0.0));
        }
        self.stop
    }

    fn suggest(&mut self) -> Option<Vec<f64>> {
        self.tell(News::Wish)
    }
}
