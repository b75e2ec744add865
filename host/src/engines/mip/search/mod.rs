//! The search of a program: for the best solutions of the whole problem, or of a window.

mod candidates;
mod covers;
mod ffi;
mod floats;
mod goal;
mod integral;
mod relaxation;
mod solver_thread;
mod stage;
mod state;
mod tree;

use frontis_sdk::mip::Row;
use frontis_sdk::{ErrorKind, Result};

use super::reduced::Reduced;
use crate::engines::interface::{Resolved, Window};
use crate::model::{Board, Engine};
use goal::Goal;
use stage::Stage;
pub(super) use state::Job;
use state::Search;
use tree::Tree;

/// While no row is missing, `cuts` gives its own tree this much work before HiGHS's takes over.
const OWN_TREE_WORK: u64 = 300_000;

/// Tells the board all that it finds, and adds the rows that this took to `cuts`.
pub(super) fn optimize(job: Job, board: &Board, may_presolve: bool, cuts: &mut Vec<Row>) -> Result<()> {
    job.run.spend(job.program.rows.len())?;
    if let Some(reduced) = Reduced::new(job.program, []) {
        tracing::debug!("{} leave {} columns", job.program.size(), reduced.columns.len());
        let mut search = Search { may_presolve, ..Search::new(job, reduced, Some(board)) };
        let outcome = find_all(&mut search);
        cuts.append(&mut search.cuts);
        outcome?;
    }
    board.close(&[], job.program.engine)
}

/// Proves one solution after another to be the next best, for as long as others want those.
fn find_all(search: &mut Search) -> Result<()> {
    loop {
        prove(search)?;
        match search.known.pop_first() {
            Some((cost, items)) if search.ceiling.is_none_or(|ceiling| cost < ceiling) => {
                search.excluded.insert(items)
            }
            _ => return Ok(()),
        };
    }
}

pub(super) fn resolve(job: Job, window: Window) -> Result<Resolved> {
    let is_chosen = |item: usize| window.around.binary_search(&(item as u32)).is_ok();
    let fixed =
        (0..window.is_free.len()).filter(|&item| !window.is_free[item]).map(|item| (item, is_chosen(item)));
    job.run.spend(job.program.rows.len() / 4)?;
    let Some(reduced) = Reduced::new(job.program, fixed) else {
        return Ok(Resolved { best: None, is_complete: true });
    };
    let run = &job.run.within(window.effort);
    let mut search = Search { ceiling: window.cutoff, ..Search::new(Job { run, ..job }, reduced, None) };
    let is_complete = match prove(&mut search) {
        Err(limit) if limit.kind() == ErrorKind::Limit => job.run.check().map(|()| false)?,
        outcome => outcome.map(|()| true)?,
    };
    let best = search.known.pop_first().filter(|(cost, _)| window.cutoff.is_none_or(|cutoff| *cost < cutoff));
    Ok(Resolved { best: best.map(|(_, items)| items), is_complete })
}

/// Raises the bound to the cutoff.
fn prove(search: &mut Search) -> Result<()> {
    let program = search.job.program;
    let mut goal = Goal::new(&program.objective, program.constant, &search.reduced);
    while !search.is_proven() {
        let current = goal.ok_or_else(|| search.gave_up())?;
        let mut stage = Stage::new(search, &current);
        minimize(&mut stage)?;
        let minimum = stage.lower;
        goal =
            search.cutoff().filter(|_| !search.is_proven()).and_then(|cutoff| current.next(minimum, cutoff));
    }
    Ok(())
}

fn minimize(stage: &mut Stage) -> Result<()> {
    if stage.goal.columns.is_empty() {
        stage.offer(&stage.rounded(&[]), &[])?;
        stage.raise(f64::INFINITY);
    }
    if stage.is_done() {
        return Ok(());
    }
    let (Job { run, program, .. }, mut tree) = (stage.search.job, Tree::new(stage)?);
    let started = run.spent();
    tree.advance(stage)?;
    let root_work = run.spent() - started;
    tracing::trace!("the root has bound {} after {root_work} units of work", stage.lower);
    let handover = run.spent() + if program.engine == Engine::Cuts { OWN_TREE_WORK } else { 0 };
    // HiGHS takes long to start, and cannot stop at a window's effort.
    let mut can_hand_over = stage.search.board.is_some() && !stage.is_fragile();
    while !stage.is_done() {
        if can_hand_over && run.spent() >= handover && !stage.needs_own_tree() {
            // It solves the root again without a pause, so other engines get their turns first.
            stage.search.spend(root_work as usize)?;
            can_hand_over = stage.solve_integral()?;
        } else {
            tree.advance(stage)?;
        }
    }
    tracing::trace!(
        "the goal is {} after {} nodes and {} units",
        stage.lower,
        tree.nodes(),
        run.spent() - started
    );
    Ok(())
}
