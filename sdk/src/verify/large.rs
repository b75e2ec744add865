//! Graphs past the reach of brute force. The capabilities are compared with the plain check on samples
//! and their near misses, and the steps must give one count in any order.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::Mistake;
use super::layers::expand;
use super::posed::Posed;
use super::sets::{Halt, Set, Sets};
use crate::client::{MachineHandle, StepsRequest};
use crate::{Capability, Choice, EdgeId, Result, Universe};

/// The most states that a level keeps to draw samples from, and to count exactly.
const BEAM: usize = 150;
const MOST_COUNTED: usize = 4000;
const SAMPLES: usize = 10;
const NEAR_MISSES: usize = 8;

/// For each state after the last level, the number of ways to it, and the set of a random one.
type Ends = BTreeMap<Vec<u64>, (u128, Set)>;

/// Runs a machine, keeping `width` random states of each level. It also says whether that was all.
fn sweep(machine: &MachineHandle, order: &[u32], width: usize, random: &mut Rng) -> Result<(Ends, bool)> {
    let (mut states, mut is_whole): (Ends, _) =
        (machine.start()?.into_iter().map(|one| (one, (1, 0))).collect(), true);
    for (level, &item) in order.iter().enumerate() {
        let mut next = Ends::new();
        for (&(ways, set), successors) in states.values().zip(expand(machine, level, states.keys())?) {
            for (choice, state, _) in successors {
                let (all, kept) = next.entry(state).or_default();
                *all = all.saturating_add(ways);
                if random.u128(..*all) < ways {
                    *kept = set | Set::from(choice == Choice::Take as u32) << item;
                }
            }
        }
        is_whole &= next.len() <= width;
        if !is_whole && width == MOST_COUNTED {
            return Ok((Ends::new(), false));
        }
        states = random.choose_multiple(next, width).into_iter().collect();
    }
    let mut accepted = machine.accept(&states.keys().flatten().copied().collect::<Vec<_>>())?.into_iter();
    states.retain(|_, _| accepted.next() == Some(true));
    Ok((states, is_whole))
}

/// The order itself, backwards, and with neighbours swapped, which keeps the frontier about as wide.
fn orders(posed: &Posed, random: &mut Rng) -> [Vec<u32>; 3] {
    let mut swapped = posed.order.clone();
    swapped.chunks_mut(3).for_each(|near| random.shuffle(near));
    [posed.order.clone(), posed.order.iter().rev().copied().collect(), swapped]
}

/// It holds only for steps that describe the constraint alone.
pub(super) fn demand_one_count(posed: &Posed) -> Result<bool, Halt> {
    let (mut random, mut counts) = (posed.random(), Vec::new());
    for order in orders(posed, &mut random) {
        let machine = posed.constraint.steps(&order, StepsRequest::default())?;
        let (ends, is_whole) = sweep(&machine, &order, MOST_COUNTED, &mut random)?;
        let count = ends.values().fold(0_u128, |count, &(ways, _)| count.saturating_add(ways));
        counts.extend(is_whole.then_some((count, order)));
    }
    let Some((other, order)) = counts.iter().find(|(count, _)| *count != counts[0].0) else {
        return Ok(counts.len() > 1);
    };
    let names: Vec<&str> = order.iter().map(|&item| &*posed.names[item as usize]).collect();
    let detail = format!("it counts {} solutions, but {other} in the order {}", counts[0].0, names.join(" "));
    Err(Halt::fault(Mistake::DependsOnOrder, None, detail))
}

/// Sets that the steps accept, in several orders.
fn by_steps(posed: &Posed, random: &mut Rng) -> Result<Vec<Set>> {
    let mut sets = Vec::new();
    for order in orders(posed, random) {
        let machine = posed.constraint.steps(&order, StepsRequest::default())?;
        for _ in 0..2 {
            let (ends, _) = sweep(&machine, &order, BEAM, random)?;
            sets.extend(random.choose_multiple(ends.into_values().map(|(_, set)| set), 2));
        }
    }
    Ok(sets)
}

/// A spanning forest of few trees, or of as many as the shape says; and all edges inside those trees.
fn partitions(posed: &Posed, random: &mut Rng) -> [Set; 2] {
    let graph = posed.constraint.graph();
    let mut tree_of: Vec<usize> = (0..graph.vertex_count()).collect();
    let mut is_rooted = graph.mark(posed.shape.roots.as_deref().unwrap_or_default());
    let mut edges: Vec<EdgeId> = graph.edges().collect();
    random.shuffle(&mut edges);
    let (wanted, mut forest) = (posed.shape.parts.unwrap_or(random.usize(1..=4)), 0 as Set);
    for edge in edges {
        let [a, b] = graph.ends(edge).map(|end| tree_of[end.index()]);
        if a != b && !(is_rooted[a] && is_rooted[b]) && tree_of.len() - forest.count_ones() as usize > wanted
        {
            tree_of.iter_mut().filter(|tree| **tree == b).for_each(|tree| *tree = a);
            is_rooted[a] |= is_rooted[b];
            forest |= 1 << edge.0;
        }
    }
    let is_inside = |&edge: &EdgeId| {
        graph.ends(edge).map(|end| tree_of[end.index()]).windows(2).all(|two| two[0] == two[1])
    };
    [forest, graph.edges().filter(is_inside).fold(0, |set, edge| set | 1 << edge.0)]
}

/// Flips each item in a random order, and keeps the flips that leave a solution.
fn wander(posed: &Posed, mut set: Set, random: &mut Rng) -> Result<Set> {
    let mut items = posed.order.clone();
    random.shuffle(&mut items);
    for item in items {
        if posed.violation(set ^ 1 << item)?.is_none() {
            set ^= 1 << item;
        }
    }
    Ok(set)
}

/// Solutions from the plugin's own steps and from the plain check alone, and sets a few items away.
pub(super) fn sample(posed: &Posed) -> Result<Sets, Halt> {
    let (random, items) = (&mut posed.random(), posed.order.len() as u32);
    let all = Set::MAX >> (Set::BITS - items);
    let mut seeds =
        vec![0, all, random.u128(..) & all, random.u128(..) & random.u128(..) & random.u128(..) & all];
    if posed.universe == Universe::Edges {
        (0..3).for_each(|_| seeds.extend(partitions(posed, random)));
    }
    if posed.constraint.offers(Capability::Steps) {
        // The test of the steps will meet the same refusal or crash, and name it.
        seeds.extend(by_steps(posed, random).unwrap_or_default());
    }
    let mut solutions = Vec::new();
    for &seed in &seeds {
        solutions.extend(posed.violation(seed)?.is_none().then_some(seed));
    }
    let mut solutions = random.choose_multiple(solutions, SAMPLES);
    for start in 0..solutions.len().min(4) {
        solutions.push(wander(posed, solutions[start], random)?);
    }
    let mut sets: Sets = seeds.into_iter().chain(solutions.iter().copied()).collect();
    for solution in solutions {
        for miss in 0..NEAR_MISSES {
            sets.insert((0..=miss / 3).fold(solution, |set, _| set ^ 1 << random.u32(..items)));
        }
    }
    Ok(sets)
}
