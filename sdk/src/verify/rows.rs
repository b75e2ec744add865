//! Cuts and models: every solution satisfies the rows, and no other set does.

use std::collections::HashSet;

use fastrand::Rng;

use super::Mistake;
use super::counts::Counts;
use super::feasible::{Answer, admits, complete, is_too_long};
use super::posed::Posed;
use super::sets::{Halt, Set, Sets};
use super::trial::Trial;
use crate::mip::Row;
use crate::mip::client::{Point, Written, violation};

/// How many sets of each kind get a call of the plugin, or a search for auxiliary values.
const SAMPLE: usize = 12;
const VIOLATED: f64 = 1e-6;

pub(super) fn test_model(trial: &Trial, counts: &mut Counts) -> Result<(), Halt> {
    let model = trial.posed.constraint.model(trial.posed.universe)?;
    demand_solutions_kept(trial, &model, "row", counts)?;
    let others = &trial.scope - &trial.solutions;
    let others = if model.blocks.is_empty() { smallest_first(&others) } else { near_misses(trial, &others) };
    for set in others {
        match complete(&model, trial.posed.order.len(), set) {
            Answer::Feasible(_) => return Err(trial.extra(set)),
            Answer::Undecided => counts.undecided += 1,
            Answer::Infeasible => {}
        }
    }
    Ok(())
}

pub(super) fn test_cuts(trial: &Trial, counts: &mut Counts) -> Result<(), Halt> {
    let (posed, mut random) = (&trial.posed, trial.posed.random());
    let start = posed.constraint.starting_rows(posed.universe)?;
    demand_solutions_kept(trial, &start, "starting row", counts)?;
    // The solver also proposes sets that other constraints have yet to cut off, so scope is no limit.
    let all = (0..posed.order.len()).fold(0, |all: Set, item| all | 1 << item);
    let any: Vec<Set> = (0..SAMPLE).map(|_| random.u128(..) & all).collect();
    let sets = near_misses(trial, &(&trial.scope - &trial.solutions))
        .into_iter()
        .chain(sample(&trial.solutions, &mut random));
    let (mut all, mut known, mut points) = (start.clone(), HashSet::new(), Vec::new());
    let mut keep = |rows: Vec<Row>| all.rows.extend(rows.into_iter().filter(|row| known.insert(row.clone())));
    for set in sets.chain(any) {
        let Answer::Feasible(values) = complete(&start, posed.order.len(), set) else { continue };
        let rows = ask(posed, &start, &values, &mut random)?;
        let must_go = trial.scope.contains(&set) && !trial.solutions.contains(&set);
        if must_go && rows.iter().all(|row| !is_too_long(row) && violation(row, &values) <= VIOLATED) {
            return Err(Halt::fault(
                Mistake::Extra,
                set,
                "it gives no violated row for a set that is no solution",
            ));
        }
        keep(rows);
        points.push(values);
    }
    // A mean of points satisfies the starting rows as they do.
    for _ in 0..points.len().min(SAMPLE / 2) {
        let mixed: Vec<_> = (0..random.usize(2..5)).map(|_| &points[random.usize(..points.len())]).collect();
        let mean =
            |variable: usize| mixed.iter().map(|point| point[variable]).sum::<f64>() / mixed.len() as f64;
        keep(ask(posed, &start, &(0..points[0].len()).map(mean).collect::<Vec<_>>(), &mut random)?);
    }
    demand_solutions_kept(trial, &all, "cut", counts)
}

fn ask(posed: &Posed, start: &Written, values: &[f64], random: &mut Rng) -> Result<Vec<Row>, Halt> {
    let costs = posed.order.iter().map(|_| f64::from(random.i8(-1..4))).collect();
    let (blocks, seed) = (start.blocks.clone(), random.u64(..));
    let point = Point { values: values.to_vec(), costs, blocks, seed, is_first: seed.is_multiple_of(4) };
    // A repair may be wrong, but it must not crash.
    posed.constraint.repair(posed.universe, &point)?;
    Ok(posed.constraint.cuts(&point)?)
}

fn demand_solutions_kept(
    trial: &Trial,
    written: &Written,
    kind: &str,
    counts: &mut Counts,
) -> Result<(), Halt> {
    let (posed, items) = (&trial.posed, trial.posed.order.len());
    let is_plain = |row: &&Row| row.terms.iter().all(|(variable, _)| variable.index() < items);
    let plain: Vec<&Row> = written.rows.iter().filter(is_plain).collect();
    for set in smallest_first(&trial.solutions) {
        if let Some(row) = plain.iter().find(|row| !admits(row, set)) {
            let detail = format!("the {kind} {} removes a valid solution", show(row, posed));
            return Err(Halt::fault(Mistake::Missing, set, detail));
        }
    }
    for set in
        sample(&trial.solutions, &mut posed.random()).into_iter().filter(|_| !written.blocks.is_empty())
    {
        match complete(written, items, set) {
            Answer::Infeasible => {
                let detail = format!("the {kind}s remove a valid solution: no auxiliary values satisfy them");
                return Err(Halt::fault(Mistake::Missing, set, detail));
            }
            Answer::Undecided => counts.undecided += 1,
            Answer::Feasible(_) => {}
        }
    }
    Ok(())
}

fn show(row: &Row, posed: &Posed) -> String {
    let terms = row.terms.iter().map(|&(variable, factor)| match factor {
        1 => format!("[{}]", posed.names[variable.index()]),
        _ => format!("{factor} [{}]", posed.names[variable.index()]),
    });
    let sum = terms.reduce(|sum, term| format!("{sum} + {term}")).unwrap_or("0".to_owned());
    let min = row.min.map(|min| format!("{min} <= ")).unwrap_or_default();
    format!("{min}{sum}{}", row.max.map(|max| format!(" <= {max}")).unwrap_or_default())
}

fn smallest_first<'a>(sets: impl IntoIterator<Item = &'a Set>) -> Vec<Set> {
    let mut sets: Vec<Set> = sets.into_iter().copied().collect();
    sets.sort_by_key(|set| set.count_ones());
    sets
}

fn sample(sets: &Sets, random: &mut Rng) -> Vec<Set> {
    smallest_first(&random.choose_multiple(sets.iter().copied(), SAMPLE))
}

/// Some sets that are no solutions. Half are one item away from one, where weak rows show.
fn near_misses(trial: &Trial, others: &Sets) -> Vec<Set> {
    let is_near =
        |set: &Set| trial.posed.order.iter().any(|item| trial.solutions.contains(&(set ^ 1 << item)));
    let (near, far): (Sets, Sets) = others.iter().copied().partition(is_near);
    let mut random = trial.posed.random();
    [sample(&near, &mut random), sample(&far, &mut random)].concat()
}
