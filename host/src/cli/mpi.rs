//! MPI as the carrier of messages between ranks. Only the main thread calls it, and it does nothing else.

use std::time::{Duration, Instant};

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

use super::ranks::Team;
use crate::model::work::Ranks;

/// MPI cannot wake a thread, so it is asked: seldom while nothing comes, to leave the cores to the work.
const LEAST_PAUSE: Duration = Duration::from_micros(50);
const MOST_PAUSE: Duration = Duration::from_millis(2);
/// As much as the main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Runs `work` as one rank, and returns its exit status once all ranks have ended.
pub(super) fn run(work: fn(Team) -> u8) -> u8 {
    let Some((universe, _)) = mpi::initialize_with_threading(mpi::Threading::Funneled) else {
        return work(Team::alone());
    };
    let world = universe.world();
    let ranks = Ranks::new(world.rank() as usize, world.size() as usize);
    let team = Team { ranks: ranks.clone(), machine: mpi::environment::processor_name().unwrap_or_default() };
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let ranks = team.ranks.clone();
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(team))).unwrap_or_else(|_| {
            ranks.end(Some(&frontis_sdk::Error::input("it has crashed")));
            101
        })
    });
    let Ok(worker) = worker else { world.abort(2) };
    carry(&world, &ranks);
    worker.join().unwrap_or(101)
}

fn carry(world: &SimpleCommunicator, ranks: &Ranks) {
    let mut busy_at = Instant::now();
    // Delivers what has come, and returns how long to pause.
    let mut receive = |is_sending: bool| {
        for _ in 0..2 {
            // The first probe may only make MPI look at the network.
            while let Some(probed) = world.any_process().immediate_matched_probe() {
                let (bytes, status) = probed.matched_receive_vec::<u8>();
                ranks.deliver(status.source_rank() as usize, bytes);
                busy_at = Instant::now();
            }
        }
        if is_sending {
            busy_at = Instant::now();
        }
        (busy_at.elapsed() / 4).clamp(LEAST_PAUSE, MOST_PAUSE)
    };
    while let Some(messages) = ranks.outgoing(receive(false)) {
        mpi::request::scope(|scope| {
            let mut pending = Vec::new();
            for (to, bytes) in &messages {
                pending.push(world.process_at_rank(*to as mpi::Rank).immediate_send(scope, bytes.as_slice()));
            }
            let mut is_first = true;
            while !pending.is_empty() {
                let pause = receive(std::mem::take(&mut is_first));
                pending = pending.into_iter().filter_map(|request| request.test().err()).collect();
                if !pending.is_empty() {
                    std::thread::sleep(pause);
                }
            }
        });
    }
}
