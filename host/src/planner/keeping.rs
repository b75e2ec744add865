//! An optimisation's board beyond its process: in the work folder, and among ranks.
//!
//! The first rank runs the engines that it would run alone, and saves the board. The others search from
//! seeds of their own. They send it their plans, and hear of the best from it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use frontis_sdk::{Error, ErrorKind, Result};

use crate::model::work::{Journal, Ranks};
use crate::model::{Board, Engine, Instance, Options, Run};
use crate::sweep::spill::held;

/// How often the board is looked at.
const POLL: Duration = Duration::from_millis(200);

struct Keeper<'a> {
    board: &'a Board,
    instance: &'a Instance,
    journal: &'a Journal,
    ranks: &'a Ranks,
    /// What other ranks have sent. An empty message says that the first rank is done.
    inbox: Arc<Mutex<Vec<Vec<u8>>>>,
    is_dismissed: AtomicBool,
}

/// Runs `work`, which fills the board, with this rank's part of the run.
pub(super) fn keeping(
    board: &Board,
    instance: &Instance,
    run: &Run,
    work: &(dyn Fn(&Run) -> Result<()> + Sync),
) -> Result<()> {
    let Some((workspace, journal)) = run.journal() else { return work(run) };
    let (ranks, options) = (&*workspace.ranks, run.options());
    // Later boards are about the ties of the first, which only the first rank knows.
    match (journal.take_note(), ranks.own) {
        (true, _) => {}
        (false, 0) => return work(run),
        (false, _) => return Err(Error::limit("the first rank goes on alone")),
    }
    let keeper =
        Keeper { board, instance, journal, ranks, inbox: Arc::default(), is_dismissed: false.into() };
    let inbox = keeper.inbox.clone();
    ranks.receive_with(Some(Arc::new(move |message| {
        held(&inbox).push(message);
        Ok(())
    })));
    if let Some(saved) = journal.note()?.filter(|_| ranks.own == 0) {
        keeper.enter(&saved)?;
        tracing::info!(
            "going on from the checkpoint, with {}",
            board.standing().unwrap_or("a bound".to_owned())
        );
    }
    ranks.gather("searching", &[])?;
    if ranks.own == 0 {
        let ended =
            keeper.beside(&options.interrupt, &|| if board.is_settled() { Ok(()) } else { work(run) });
        let last_plans = ranks
            .others()
            .try_for_each(|rank| ranks.send(rank, &[]))
            .and_then(|()| ranks.gather("searched", &[]));
        keeper.hear()?;
        journal.save_note(keeper.standing())?;
        return last_plans.and(ended);
    }
    let seed = options.seed.wrapping_add((ranks.own as u64) << 32);
    let own = Run::on_this_thread(&Options { engine: Engine::Search, seed, ..options.clone() });
    let may_search = matches!(options.engine, Engine::Auto | Engine::Search);
    let ended = keeper.beside(&options.interrupt, &|| if may_search { work(&own) } else { Ok(()) });
    // It is no failure that the search does not apply, or that it has nothing more to find.
    let is_failure = |error: &Error| {
        error.kind() == ErrorKind::Plugin || !keeper.is_dismissed.load(Relaxed) && run.check().is_err()
    };
    _ = ranks.send(0, &to_bytes(&keeper.standing()));
    match ended.err().filter(is_failure) {
        Some(failure) => ranks.end(Some(&failure)),
        None => _ = ranks.gather("searched", &[]),
    }
    Err(Error::limit("the first rank has the answer"))
}

fn to_bytes(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

impl Keeper<'_> {
    /// The two halves of the bound, then the size and the items of each solution.
    fn standing(&self) -> Vec<u64> {
        let found = self.board.found(None);
        let bound = found.bound.unwrap_or(i128::MIN);
        let solutions = found
            .solutions
            .iter()
            .flat_map(|items| [items.len() as u32].into_iter().chain(items.iter().copied()));
        [bound as u64, (bound >> 64) as u64].into_iter().chain(solutions.map(u64::from)).collect()
    }

    fn enter(&self, standing: &[u64]) -> Result<()> {
        let (bound, mut rest) = (i128::from(standing[0]) | i128::from(standing[1]) << 64, &standing[2..]);
        while let [size, items @ ..] = rest {
            rest = &items[*size as usize..];
            let items: Vec<u32> = items[..*size as usize].iter().map(|&item| item as u32).collect();
            self.instance.verified(&items)?;
            self.board.offer(&items, None)?;
        }
        if bound > i128::MIN {
            self.board.raise(bound, Engine::Auto);
        }
        Ok(())
    }

    fn hear(&self) -> Result<()> {
        let messages = std::mem::take(&mut *held(&self.inbox));
        for message in messages {
            match &message.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect::<Vec<_>>()[..] {
                [] => self.is_dismissed.store(true, Relaxed),
                standing => {
                    self.ranks.note_shared_work();
                    self.enter(standing)?;
                }
            }
        }
        Ok(())
    }

    /// Exchanges and saves the board while `work` runs. It sets `interrupt` to end the work.
    fn beside(&self, interrupt: &AtomicBool, work: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
        let (working, has_ended) = mpsc::channel::<()>();
        let keep = move || {
            let mut told = Vec::new();
            while has_ended.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                self.hear()?;
                interrupt.fetch_or(self.is_dismissed.load(Relaxed), Relaxed);
                let standing = self.standing();
                if standing == told {
                    continue;
                }
                told = standing;
                if self.ranks.own == 0 {
                    self.journal.save_note(told.clone())?;
                    self.ranks.others().try_for_each(|rank| self.ranks.send(rank, &to_bytes(&told)))?;
                } else {
                    self.ranks.send(0, &to_bytes(&told))?;
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let keeper = std::thread::Builder::new()
                .spawn_scoped(scope, move || keep().inspect_err(|_: &Error| interrupt.store(true, Relaxed)))
                .map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
            let ended = work();
            drop(working);
            let kept = keeper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            kept.inspect_err(|_| interrupt.store(false, Relaxed)).and(ended)
        })
    }
}
