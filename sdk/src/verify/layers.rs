//! Everything that a machine does on a small graph, level by level.

use std::collections::HashMap;

use super::Mistake;
use super::posed::Posed;
use super::sets::{Halt, Set, Sets};
use crate::abi::Successors;
use crate::client::MachineHandle;
use crate::{Choice, Error, Result};

/// More states in a level, or more paths, are beyond a quick test.
const MOST_STATES: usize = 1 << 17;
const MOST_PATHS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Link {
    pub choice: u32,
    /// The node in the next level.
    pub to: usize,
    /// The code of its part move.
    pub code: u64,
}

/// One way from the start to an accepted state.
#[derive(Default)]
pub(super) struct Path {
    pub taken: Set,
    pub forbidden: Set,
    pub links: Vec<Link>,
}

pub(super) struct Layers {
    order: Vec<u32>,
    /// By level and node. The nodes after the last level are not here.
    pub links: Vec<Vec<Vec<Link>>>,
    /// By level and node, whether an accepted state lies ahead. It has one level more than `links`.
    pub alive: Vec<Vec<bool>>,
}

/// A successor's choice, state and move code.
type Successor = (u32, Vec<u64>, u64);

pub(super) fn expand<'a>(
    machine: &MachineHandle,
    level: usize,
    states: impl Iterator<Item = &'a Vec<u64>>,
) -> Result<Vec<Vec<Successor>>> {
    let (states, mut out): (Vec<u64>, _) = (states.flatten().copied().collect(), Successors::default());
    machine.expand(level, &states, &mut out)?;
    let mut successors = vec![Vec::new(); states.len() / machine.words()];
    for (index, (arc, state)) in out.arcs.iter().zip(out.states.chunks(machine.words())).enumerate() {
        let code = out.moves.get(index).copied().unwrap_or(0);
        successors[(arc >> 2) as usize].push((arc & 3, state.to_vec(), code));
    }
    Ok(successors)
}

fn demand_same<T: PartialEq>(first: &T, second: &T, what: impl FnOnce() -> String) -> Result<(), Halt> {
    if first == second {
        return Ok(());
    }
    let detail = format!("{} is not deterministic: asked twice about one state, it gave two answers", what());
    Err(Halt::fault(Mistake::Nondeterministic, None, detail))
}

impl Layers {
    /// Asks everything twice, the second time in reverse. With `within`, it makes only the states that
    /// its members pass through, as the host does.
    pub fn build(machine: &MachineHandle, posed: &Posed, within: Option<&Sets>) -> Result<Self, Halt> {
        let start = machine.start()?;
        demand_same(&start, &machine.start()?, || "the start".to_owned())?;
        let start = start.filter(|_| within.is_none_or(|family| !family.is_empty()));
        // A node is a state, and under `within` also the items taken on the way to it.
        let mut nodes: Vec<(Vec<u64>, Set)> = start.into_iter().map(|state| (state, 0)).collect();
        let (mut links, mut decided) = (Vec::new(), 0 as Set);
        for (level, &item) in posed.order.iter().enumerate() {
            let states = || nodes.iter().map(|(state, _)| state);
            let successors = expand(machine, level, states())?;
            let again = expand(machine, level, states().rev())?.into_iter().rev().collect();
            demand_same(&successors, &again, || format!("the step at {}", posed.names[item as usize]))?;
            decided |= 1 << item;
            let prefixes: Option<Sets> =
                within.map(|family| family.iter().map(|set| set & decided).collect());
            let (mut numbers, mut next) = (HashMap::new(), Vec::new());
            let mut link = |before: Set, (choice, state, code): Successor| {
                let taken = before | Set::from(within.is_some() && choice == Choice::Take as u32) << item;
                prefixes.as_ref().is_none_or(|prefixes| prefixes.contains(&taken)).then(|| {
                    let to = *numbers.entry((state, taken)).or_insert_with_key(|node| {
                        next.push(node.clone());
                        next.len() - 1
                    });
                    Link { choice, to, code }
                })
            };
            let own = successors.into_iter().zip(&nodes);
            links.push(
                own.map(|(all, node)| all.into_iter().filter_map(|one| link(node.1, one)).collect())
                    .collect(),
            );
            if next.len() > if posed.is_large() && within.is_some() { MOST_STATES / 16 } else { MOST_STATES }
            {
                return Err(Error::limit("it makes too many states on a small graph").into());
            }
            nodes = next;
        }
        let last: Vec<u64> = nodes.into_iter().flat_map(|(state, _)| state).collect();
        let accepted = machine.accept(&last)?;
        demand_same(&accepted, &machine.accept(&last)?, || "the last verdict".to_owned())?;
        Ok(Self::new(posed.order.clone(), links, accepted))
    }

    fn new(order: Vec<u32>, links: Vec<Vec<Vec<Link>>>, accepted: Vec<bool>) -> Self {
        let mut alive = vec![accepted];
        for level in links.iter().rev() {
            let own = level.iter().map(|links| links.iter().any(|link| alive[0][link.to])).collect();
            alive.insert(0, own);
        }
        Self { order, links, alive }
    }

    pub fn each_path(&self, visit: &mut dyn FnMut(&Path) -> Result<(), Halt>) -> Result<(), Halt> {
        let mut paths = 0;
        let mut counted = |path: &Path| {
            paths += 1;
            if paths > MOST_PATHS {
                Err(Error::limit("it guesses too much on a small graph").into())
            } else {
                visit(path)
            }
        };
        match self.alive[0].first() {
            Some(true) => self.walk(0, &mut Path::default(), &mut counted),
            _ => Ok(()),
        }
    }

    /// It recurses once for each item, and test graphs have at most 128.
    fn walk(
        &self,
        node: usize,
        path: &mut Path,
        visit: &mut dyn FnMut(&Path) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (level, before) = (path.links.len(), (path.taken, path.forbidden));
        let Some(&item) = self.order.get(level) else { return visit(path) };
        for link in self.links[level][node].iter().filter(|link| self.alive[level + 1][link.to]) {
            path.taken = before.0 | Set::from(link.choice == Choice::Take as u32) << item;
            path.forbidden = before.1 | Set::from(link.choice == Choice::Forbid as u32) << item;
            path.links.push(*link);
            self.walk(link.to, path, visit)?;
            path.links.pop();
        }
        Ok(())
    }

    /// How many nodes are left without dead ends, and with the nodes of equal futures merged.
    pub fn reduced_size(&self) -> usize {
        let last = &self.alive[self.links.len()];
        let mut classes: Vec<Option<usize>> = last.iter().map(|&accepted| accepted.then_some(0)).collect();
        let mut size = usize::from(last.contains(&true));
        for level in self.links.iter().rev() {
            let mut known = HashMap::new();
            let class = |links: &Vec<Link>| {
                let mut future: Vec<_> =
                    links.iter().filter_map(|link| Some((link.choice, classes[link.to]?))).collect();
                future.sort_unstable();
                let fresh = known.len();
                (!future.is_empty()).then(|| *known.entry(future).or_insert(fresh))
            };
            classes = level.iter().map(class).collect();
            size += known.len();
        }
        size
    }
}
