//! Optimising by several engines side by side, over one board.

use std::sync::Arc;

use frontis_sdk::{Error, ErrorKind, Result};

use super::choice;
use super::keeping::keeping;
use super::turns::Turns;
use crate::engines::interface::{Plan, Question, Role, Solver, Task};
use crate::model::{Board, Costs, Engine, Found, Instance, Memory, Options, Progress, Run};

/// More searches than this would only repeat each other.
const MOST_FINDERS: usize = 16;

/// The `top` best solutions, by the run's engine or by all that apply. A limit is no error here.
pub(crate) fn optimize(instance: &Instance, costs: &Costs, top: usize, run: &Run) -> Result<Found> {
    let board = Arc::new(opening_board(instance, costs, top, run.options())?);
    conclude(&board, keeping(&board, instance, run, &|run| fill(&board, instance, costs, run)))
}

fn fill(board: &Arc<Board>, instance: &Instance, costs: &Costs, run: &Run) -> Result<()> {
    let (aids, seed) = (&super::exact_solvers().collect::<Vec<_>>(), run.options().seed);
    let task = Task { instance, costs, board, is_cautious: false, seed, aids };
    let entrants = entrants(task, run)?;
    if entrants.iter().all(Option::is_none) {
        return run_alone(None, task, run);
    }
    if let Some(of_item) = costs.of_item().filter(|_| run.options().engine == Engine::Auto) {
        board.raise(of_item.iter().map(|&cost| cost.min(0)).sum(), Engine::Auto);
    }
    race(&entrants, task, board, run)
}

/// The same by one engine that is ready.
pub(crate) fn optimize_by(
    plan: &mut dyn Plan,
    instance: &Instance,
    costs: &Costs,
    top: usize,
    is_cautious: bool,
    run: &Run,
) -> Result<Found> {
    let board = opening_board(instance, costs, top, run.options())?;
    conclude(
        &board,
        plan.optimize(Task { instance, costs, board: &board, is_cautious, seed: 0, aids: &[] }, run),
    )
}

fn opening_board(instance: &Instance, costs: &Costs, top: usize, options: &Options) -> Result<Board> {
    let board = Board::new(instance, costs, top, options);
    if let Some(start) = &options.start {
        let items = instance.items_of(start)?;
        let run = Run::on_this_thread(options);
        let is_member =
            instance.base.as_ref().map_or(Ok(true), |base| base.circuit.contains(&items, &run))?;
        if is_member && instance.selection().is_none() && instance.violations(&items)?.is_empty() {
            board.offer(&items, None)?;
        }
    }
    Ok(board)
}

fn conclude(board: &Board, ended: Result<()>) -> Result<Found> {
    match ended {
        Err(error) if error.kind() != ErrorKind::Limit => Err(error),
        ended => Ok(board.found(ended.err())),
    }
}

/// `None` stands for the diagram, which is chosen only once it runs.
type Entrant = Option<&'static dyn Solver>;

fn entrants(Task { instance, costs, .. }: Task, run: &Run) -> Result<Vec<Entrant>> {
    let (question, cores) = (Question::Optimize(costs), rayon::current_num_threads().min(MOST_FINDERS));
    let able = |role| choice::able(role, question, instance).into_iter().map(Some);
    match choice::solver(run.options().engine) {
        Some(named) if named.role() == Role::Finder => {
            named.applies(question, instance).map(|()| vec![Some(named); cores])
        }
        Some(_) => Ok(Vec::new()),
        None => {
            let provers: Vec<Entrant> = able(Role::Prover).chain(able(Role::Bounder)).collect();
            let finders = able(Role::Finder).cycle().take(cores.saturating_sub(provers.len()).max(1));
            Ok([None].into_iter().chain(provers).chain(finders).collect())
        }
    }
}

fn run_alone(entrant: Entrant, task: Task, run: &Run) -> Result<()> {
    let mut plan = match entrant {
        Some(solver) => solver.plan(task.instance, run)?,
        None => choice::plan(Question::Optimize(task.costs), task.instance, run)?,
    };
    plan.optimize(task, run)
}

fn race(entrants: &[Entrant], task: Task, board: &Arc<Board>, run: &Run) -> Result<()> {
    let seat_of =
        |entrant: &Entrant| entrant.map_or((Engine::Zdd, Role::Diagram), |own| (own.engine(), own.role()));
    let seats: Vec<(Engine, Role)> = entrants.iter().map(seat_of).collect();
    let (cores, items) = (rayon::current_num_threads(), task.instance.item_count());
    let turns = Turns::new(&seats, board.clone(), cores, run.options().deadline, items);
    let options = showing_the_standing(run.options(), board.clone());
    let take_part = |seat: usize| {
        let own = Run::paced(&options, turns.pacer(seat));
        let seed = task.seed.wrapping_mul(MOST_FINDERS as u64 * 2).wrapping_add(seat as u64);
        let work = || run_alone(entrants[seat], Task { seed, ..task }, &own);
        // Its seat is freed even if it panics, or the others would wait for ever.
        let _leaving = Leaving(&turns, seat);
        let ended = own.spend(0).and_then(|()| match entrants[seat] {
            None => work(),
            Some(solver) => {
                tracing::info!("engine {} joins in", solver.engine());
                Run::with(&Options { threads: Some(1), ..Options::default() }, |_| work())
            }
        });
        match &ended {
            _ if board.is_settled() => turns.dismiss("the answer was found"),
            Err(error) if error.kind() == ErrorKind::Plugin => turns.dismiss("another engine failed"),
            Err(cause) => {
                tracing::info!("an engine leaves, as {cause}");
                Memory::release_freed();
            }
            _ => {}
        }
        ended
    };
    let ends: Vec<Result<()>> = std::thread::scope(|scope| {
        let start = |seat| std::thread::Builder::new().spawn_scoped(scope, move || take_part(seat));
        let others: Vec<_> =
            (1..entrants.len()).map(|seat| start(seat).inspect_err(|_| turns.leave(seat))).collect();
        let first = take_part(0);
        let joined = others.into_iter().map(|thread| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(cause) => Err(Error::limit(format!("cannot start a thread: {cause}"))),
        });
        [first].into_iter().chain(joined).collect()
    });
    let first =
        |kind| ends.iter().filter_map(|end| end.as_ref().err()).find(|error| error.kind() == kind).cloned();
    if let Some(fault) = first(ErrorKind::Plugin) {
        return Err(fault);
    }
    match (board.standing(), &ends[0]) {
        (Some(standing), _) => {
            run.report("optimising", 0, 0, standing);
            run.check()?;
        }
        // Some engines find only on the way that a problem is not for them. That matters if none had more luck.
        (None, Err(refusal)) if refusal.kind() == ErrorKind::Input && !board.is_settled() => {
            return Err(refusal.clone());
        }
        (None, _) => {}
    }
    // The first is the diagram's, if there is one, which tells the user the most.
    first(ErrorKind::Limit).map_or(Ok(()), Err)
}

struct Leaving<'a>(&'a Turns, usize);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.dismiss("another engine failed");
        }
        self.0.leave(self.1);
    }
}

/// Once there is a solution, the user is shown the board and not the stages of each engine.
fn showing_the_standing(options: &Options, board: Arc<Board>) -> Options {
    let mut options = options.clone();
    if let Some(listener) = options.on_progress.take() {
        options.on_progress = Some(Arc::new(move |own: &Progress| match board.standing() {
            Some(detail) => listener(&Progress { stage: "optimising", detail, ..Progress::default() }),
            None => listener(own),
        }));
    }
    options
}
