//! Counts in almost no memory, among threads that stand for ranks, and stopped again and again.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use frontis_sdk::{Error, ErrorKind, Graph, Result, Universe};

use super::Ranks;
use crate::{Engine, Estimating, Method, Objective, Options, Plugins, Problem};

/// A grid that lacks some edges, with random weights and costs.
fn grid(random: &mut fastrand::Rng, rows: usize, columns: usize) -> Graph {
    let count = rows * columns;
    let right = (0..count).filter(|v| (v + 1) % columns > 0).map(|v| (v, v + 1));
    let down =
        (0..count - columns).filter(|v| v % columns == 0 || random.u8(..8) > 0).map(|v| (v, v + columns));
    let graph = Graph::new((0..count).map(|v| v.to_string()), right.chain(down).collect::<Vec<_>>()).unwrap();
    let weights: Vec<String> = (0..count).map(|_| random.u8(1..30).to_string()).collect();
    let costs: Vec<String> = (0..graph.edge_count()).map(|_| random.i8(-2..3).to_string()).collect();
    graph.with_attribute(Universe::Vertices, "weight", weights).with_attribute(Universe::Edges, "cost", costs)
}

/// One for each way of counting: steps, steps that guess, lengths, and tallies of each kind.
fn problems(graph: &Graph) -> Vec<Problem> {
    let (plugins, last) = (Plugins::shipped().unwrap(), graph.vertex_count() - 1);
    let posed = |constraints: &str| {
        let mut problem = Problem::new(graph.clone());
        for words in constraints.split(", ").map(|one| one.split(' ').collect::<Vec<_>>()) {
            problem.constrain(&plugins, words[0], &words[1..]).unwrap();
        }
        problem
    };
    let all = [
        "acyclic",
        "partition parts=3",
        &format!("path from=0 to={last} max-edges={}", 2 * last / 3),
        "partition parts=3, balance weight=weight tolerance=0.3",
        "partition parts=3, balance weight=weight ratio=1.5",
        "partition, lower-bound min=2, lower-bound weight=weight min=30",
        &format!("partition parts=2, lower-bound min={}", graph.vertex_count() / 2),
    ];
    all.map(posed).into()
}

fn cramped(folder: Option<&Path>, room: u64, threads: usize) -> Options {
    let (work_dir, checkpoint_every) = (folder.map(Path::to_owned), Some(Duration::from_secs(1000)));
    let (engine, threads) = (Engine::Zdd, Some(threads));
    Options { engine, threads, work_dir, checkpoint_every, assumed_room: Some(room), ..Options::default() }
}

/// Each rank's answer.
fn among<T: Send>(count: usize, work: &(dyn Fn(Option<Arc<Ranks>>) -> Result<T> + Sync)) -> Vec<Result<T>> {
    if count == 1 {
        return vec![work(None)];
    }
    let all: &Vec<_> = &(0..count).map(|own| Ranks::new(own, count)).collect();
    std::thread::scope(|scope| {
        let start = |ranks: &Arc<Ranks>| {
            let (carried, ranks) = (ranks.clone(), ranks.clone());
            scope.spawn(move || {
                while let Some(messages) = carried.outgoing(Duration::from_millis(5)) {
                    messages.into_iter().for_each(|(to, bytes)| all[to].deliver(carried.own, bytes));
                }
            });
            scope.spawn(move || {
                let answer =
                    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(Some(ranks.clone()))));
                let answer = answer.unwrap_or_else(|_| Err(Error::plugin("a panic")));
                ranks.end(answer.as_ref().err());
                answer
            })
        };
        all.iter().map(start).collect::<Vec<_>>().into_iter().map(|rank| rank.join().unwrap()).collect()
    })
}

fn answer(problem: &Problem, by_cost: bool, options: &Options) -> Result<String> {
    match by_cost {
        true => problem.histogram("sum:cost", options).map(|histogram| format!("{histogram:?}")),
        false => problem.count(options).map(|count| count.to_string()),
    }
}

fn is_empty(folder: &Path) -> bool {
    folder.read_dir().unwrap().next().is_none()
}

#[test]
fn disk_and_ranks_agree_with_brute_force_and_with_memory() {
    let (mut random, folder) = (fastrand::Rng::with_seed(1), tempfile::tempdir().unwrap());
    for (rows, columns, engine) in
        [(2, 3, Engine::Brute), (3, 3, Engine::Brute), (3, 4, Engine::Zdd), (4, 4, Engine::Zdd)]
    {
        for (which, problem) in problems(&grid(&mut random, rows, columns)).iter().enumerate() {
            for by_cost in [false, true].into_iter().filter(|&by_cost| !by_cost || rows < 4) {
                let expected = answer(problem, by_cost, &Options { engine, ..Options::default() }).unwrap();
                for count in [1, random.usize(2..=4)] {
                    let folder = (count == 1 || random.bool()).then_some(folder.path());
                    let options = cramped(folder, 1 << random.u32(12..20), random.usize(1..=3));
                    for own in
                        among(count, &|ranks| answer(problem, by_cost, &Options { ranks, ..options.clone() }))
                    {
                        assert_eq!(own.as_ref(), Ok(&expected), "{which} on {rows}x{columns}, {count} ranks");
                    }
                }
            }
        }
    }
    assert!(is_empty(folder.path()));
}

#[test]
fn counts_of_many_limbs_survive_the_disk() {
    let (mut random, folder) = (fastrand::Rng::with_seed(2), tempfile::tempdir().unwrap());
    let problems = problems(&grid(&mut random, 90, 3));
    for problem in [&problems[0], &problems[2], &problems[5]] {
        let expected = problem.count(&Options::default()).unwrap();
        let options = cramped(Some(folder.path()), 1 << 12, 1);
        assert!(expected.bits() > 64);
        assert_eq!(among(2, &|ranks| problem.count(&Options { ranks, ..options.clone() }))[0], Ok(expected));
    }
}

#[test]
fn a_stopped_count_goes_on_with_other_ranks_threads_and_memory() {
    let (mut random, folder) = (fastrand::Rng::with_seed(3), tempfile::tempdir().unwrap());
    for (which, problem) in problems(&grid(&mut random, 4, 4)).iter().enumerate() {
        let by_cost = which % 3 == 0;
        let expected = answer(problem, by_cost, &Options::default()).unwrap();
        // No run gets far enough to end without the checkpoints of those before.
        let runs = (1..60).find(|&run| {
            // Only the last pass of tallies is saved, so with several each run must get further.
            let more = if [4, 5].contains(&which) { 2 * run } else { 0 };
            let (count, allowed) = (random.usize(1..=3), random.usize(4..7) + more);
            let (failing, room) = (random.usize(..count), 1 << random.u32(12..24));
            let options = cramped(Some(folder.path()), room, random.usize(1..=3));
            let answers = among(count, &|ranks| {
                let is_failing = ranks.as_ref().is_none_or(|ranks| ranks.own == failing);
                let mut options = Options {
                    ranks,
                    interrupt: Arc::default(),
                    checkpoint_every: Some(Duration::ZERO),
                    ..options.clone()
                };
                let (steps, interrupt) = (AtomicUsize::new(0), options.interrupt.clone());
                options.on_progress = Some(Arc::new(move |progress| {
                    let is_step = ["counting", "tallying", "matching"]
                        .iter()
                        .any(|stage| progress.stage.starts_with(stage));
                    if is_failing && is_step && steps.fetch_add(1, Relaxed) >= allowed {
                        interrupt.store(true, Relaxed);
                    }
                }));
                answer(problem, by_cost, &options)
            });
            for own in &answers {
                match own {
                    Ok(own) => assert_eq!(*own, expected, "{which}"),
                    Err(error) => assert!(error.to_string().contains("interrupted"), "{which}: {error}"),
                }
            }
            answers[0].is_ok()
        });
        // The trials of the orders may be enough to count paths.
        assert!(runs > Some(usize::from(which != 2)), "{which}: {runs:?}");
        assert!(is_empty(folder.path()));
    }
}

#[test]
fn ranks_with_folders_of_their_own_need_them_all() {
    let problem = &problems(&grid(&mut fastrand::Rng::with_seed(4), 4, 4))[1];
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let run = |order: &[usize], last_step: u64| {
        let mut answers = among(order.len(), &|ranks| {
            let folder = folders[order[ranks.as_ref().map_or(0, |ranks| ranks.own)]].path();
            let mut options = Options {
                ranks,
                checkpoint_every: Some(Duration::ZERO),
                ..cramped(Some(folder), 1 << 12, 1)
            };
            let interrupt = options.interrupt.clone();
            options.on_progress =
                Some(Arc::new(move |progress| _ = interrupt.fetch_or(progress.done >= last_step, Relaxed)));
            problem.count(&options)
        });
        answers.swap_remove(0)
    };
    assert_eq!(run(&[0, 1], 9).unwrap_err().kind(), ErrorKind::Limit);
    assert!(run(&[0], 99).unwrap_err().to_string().contains("no rank finds"));
    assert_eq!(run(&[1, 1, 0], 99), problem.count(&Options::default()));
}

#[test]
fn ranks_with_different_problems_say_so() {
    let graphs = [5, 6].map(|seed| grid(&mut fastrand::Rng::with_seed(seed), 3, 3));
    let [first, second] = graphs.each_ref().map(problems);
    for (other, differing) in [(&second[0], "graph"), (&first[1], "constraints")] {
        let answers = among(3, &|ranks| {
            let problem = if ranks.as_ref().unwrap().own == 2 { other } else { &first[0] };
            problem.count(&Options { ranks, ..Options::default() })
        });
        assert_eq!(
            answers[0],
            Err(Error::input(format!("rank 2: it differs from rank 0 in its {differing}")))
        );
    }
}

#[test]
fn shelved_levels_give_the_same_diagrams() {
    let (mut random, folder) = (fastrand::Rng::with_seed(7), tempfile::tempdir().unwrap());
    let (plain, objective) =
        (Options { engine: Engine::Zdd, ..Options::default() }, Objective::minimize("sum:cost").unwrap());
    for problem in problems(&grid(&mut random, 3, 4)) {
        let (mut shelving, was_on_disk) = (cramped(Some(folder.path()), 0, 2), Arc::new(AtomicUsize::new(0)));
        let seen = was_on_disk.clone();
        shelving.on_progress = Some(Arc::new(move |progress| {
            _ = seen.fetch_add(progress.detail.contains("on disk").into(), Relaxed)
        }));
        let members = |options| {
            let family = problem.family(options).unwrap();
            super::Shelf::page_out();
            family
                .solutions()
                .take(500)
                .map(|one| one.unwrap().items().collect())
                .collect::<Vec<Vec<usize>>>()
        };
        assert_eq!(members(&shelving), members(&plain));
        let best = |options| problem.optimize(&objective, 1, options).unwrap().value().cloned();
        assert_eq!(best(&shelving), best(&plain));
        assert!(was_on_disk.load(Relaxed) > 0 && is_empty(folder.path()));
    }
}

#[test]
fn a_stopped_diagram_goes_on_and_comes_out_the_same() {
    let (mut random, folder) = (fastrand::Rng::with_seed(8), tempfile::tempdir().unwrap());
    for (which, problem) in problems(&grid(&mut random, 4, 4)).iter().enumerate() {
        let samples = |options: &Options| {
            let (sampler, mut drawn) = (problem.sampler(20, Method::Exact, options)?, Vec::new());
            sampler.draw(20, 1, &Options::default(), |one| {
                drawn.push(one.solution);
                Ok(())
            })?;
            Ok((sampler.count().cloned(), drawn))
        };
        let expected = samples(&Options { engine: Engine::Zdd, ..Options::default() });
        // The steps that a run has to repeat do not count, and no run gets to the end by itself.
        let (furthest, mut has_resumed) = (Arc::new(Mutex::new(BTreeSet::new())), false);
        let runs = (1..200).find(|_| {
            let mut options = cramped(Some(folder.path()), 0, random.usize(1..=3));
            let (interrupt, furthest) = (options.interrupt.clone(), furthest.clone());
            let (allowed, new) = (random.usize(3..6), AtomicUsize::new(0));
            let steps = Arc::new(Mutex::new(Vec::new()));
            let seen = steps.clone();
            options.checkpoint_every = Some(Duration::ZERO);
            options.on_progress = Some(Arc::new(move |progress| {
                if ["building", "tallying weights"].contains(&progress.stage) {
                    seen.lock().unwrap().push(progress.done);
                    let is_new = furthest.lock().unwrap().insert((progress.stage, progress.done));
                    interrupt.fetch_or(is_new && new.fetch_add(1, Relaxed) >= allowed, Relaxed);
                }
            }));
            let drawn: Result<_> = samples(&options);
            drawn
                .as_ref()
                .err()
                .inspect(|error| assert!(error.to_string().contains("interrupted"), "{error}"));
            // Only a pass that went on from a checkpoint starts at another step than its first.
            let steps = steps.lock().unwrap();
            has_resumed |= [0].iter().chain(&*steps).zip(&*steps).any(|(before, step)| *step > before + 2);
            drawn.is_ok() && {
                assert_eq!((drawn, has_resumed), (expected.clone(), true), "{which}");
                true
            }
        });
        assert!(runs > Some(2) && is_empty(folder.path()), "{which}: {runs:?}");
    }
}

#[test]
fn ranks_pool_their_draws_and_their_sweeps() {
    let problem = &problems(&grid(&mut fastrand::Rng::with_seed(9), 4, 4))[3];
    let count: f64 = problem.count(&Options::default()).unwrap().to_string().parse().unwrap();
    let asked = |method, draws, precision| Estimating { method, draws, precision, ..Estimating::default() };
    for asked in [
        asked(Method::Rejection, Some(4001), None),
        asked(Method::Rejection, None, Some(0.2)),
        Estimating { width: Some(30), ..asked(Method::Weighted, Some(61), None) },
        Estimating { width: Some(30), ..asked(Method::Weighted, None, Some(0.3)) },
    ] {
        let [alone, pooled] = [1, 3].map(|count| {
            let mut all = among(count, &|ranks| {
                let estimate = problem
                    .estimate_count(&asked, &Options { ranks: ranks.clone(), ..Options::default() })?;
                Ok((estimate, ranks.is_some_and(|ranks| ranks.has_shared_work())))
            });
            assert!(all.iter().all(Result::is_ok), "{asked:?}");
            all.swap_remove(0).unwrap()
        });
        let [low, high] = [&pooled.0.low, &pooled.0.high].map(|end| end.parse::<f64>().unwrap());
        assert!(
            pooled.1 && low <= count && count <= high && pooled.0.low != alone.0.low,
            "{asked:?}: {pooled:?}"
        );
        assert!(asked.draws.is_none_or(|draws| draws == pooled.0.draws), "{asked:?}: {pooled:?}");
    }
}
