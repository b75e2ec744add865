//! A constraint's steps, with and without part labels.

use std::collections::{BTreeSet, HashMap};

use super::Mistake;
use super::counts::Counts;
use super::large;
use super::layers::{Layers, Link, Path};
use super::posed::Posed;
use super::sets::{Finding, Halt, Set, Sets, demand_kept, smallest};
use super::trial::Trial;
use crate::client::MachineHandle;
use crate::client::StepsRequest;
use crate::{Capability, PartMove, Result, Universe, VertexId};

/// The sets that the steps accept. `alone` says that nothing else describes the constraint.
pub(super) fn accepted(trial: &Trial, alone: bool, counts: &mut Counts) -> Result<Sets, Halt> {
    let posed = &trial.posed;
    let layers = Layers::build(
        &posed.constraint.steps(&posed.order, StepsRequest::default())?,
        posed,
        trial.within(),
    )?;
    let accepted = each_once(trial, &layers, |_| Ok(()))?;
    if alone {
        trial.compare(&trial.solutions, &accepted).map_err(|halt| explain(halt, trial, &layers))?;
    }
    let label_parts = posed.constraint.watched()?.labels_parts;
    if label_parts {
        let tested = test_request(trial, &accepted, StepsRequest::LABELLED);
        unless_refused(tested.map_err(|halt| halt.noting(" (only when it labels parts)")), posed)?;
    }
    if let (Some(parts), Universe::Edges) = (posed.shape.parts, posed.universe) {
        let label_parts = label_parts && posed.random().bool();
        let tested = test_request(trial, &accepted, StepsRequest { label_parts, implied_parts: Some(parts) });
        unless_refused(tested.map_err(|halt| halt.noting(" (only when the host counts the parts)")), posed)?;
    }
    if alone && posed.is_large() && !posed.is_assumed {
        counts.recounted += usize::from(large::demand_one_count(posed)?);
    }
    Ok(accepted)
}

/// Guessing parts on a large graph may well be too much, which takes nothing from the other tests.
fn unless_refused(tested: Result<(), Halt>, posed: &Posed) -> Result<(), Halt> {
    match tested {
        Err(Halt::Refused(_)) if posed.is_large() => Ok(()),
        tested => tested,
    }
}

/// Counts the nodes that the steps build, and those that they need. Nothing is compared, so the graph
/// may be larger than a trial's: on those, too few states could merge for waste to show.
pub(super) fn count_nodes(posed: &Posed, counts: &mut Counts) -> Result<(), Finding> {
    if !posed.constraint.offers(Capability::Steps) {
        return Ok(());
    }
    let machine = posed.constraint.steps(&posed.order, StepsRequest::default()).map_err(Halt::from);
    match machine.and_then(|machine| Layers::build(&machine, posed, None)) {
        Ok(layers) if layers.alive[0] == [true] => {
            let nodes = || layers.alive.iter().flatten();
            counts.built_nodes += nodes().count() as u64;
            counts.dead_nodes += nodes().filter(|&&alive| !alive).count() as u64;
            counts.reduced_nodes += layers.reduced_size() as u64;
            Ok(())
        }
        Ok(_) | Err(Halt::Refused(_)) => Ok(()),
        Err(Halt::Fault(finding)) => Err(Finding { capability: Some(Capability::Steps), ..finding }),
    }
}

/// The accepted sets in scope. Each must have one path, which is passed to `visit`.
fn each_once(
    trial: &Trial,
    layers: &Layers,
    visit: impl Fn(&Path) -> Result<(), Halt>,
) -> Result<Sets, Halt> {
    let mut accepted = Sets::new();
    layers.each_path(&mut |path| match trial.scope.contains(&path.taken) {
        true if accepted.insert(path.taken) => visit(path),
        true => {
            let detail = "a set is reached by two sequences of guesses, and would be counted twice";
            Err(Halt::fault(Mistake::Duplicate, path.taken, detail))
        }
        false => Ok(()),
    })?;
    Ok(accepted)
}

/// Adds to a wrong verdict on a set the last point at which its state was also that of other choices
/// with the opposite verdict. Guesses would make "its state" ambiguous.
fn explain(halt: Halt, trial: &Trial, layers: &Layers) -> Halt {
    let Halt::Fault(mut finding) = halt else { return halt };
    let (posed, set) = (&trial.posed, finding.set.unwrap_or(0));
    let guesses =
        |links: &Vec<Link>| links.len() > links.iter().map(|link| link.choice).collect::<BTreeSet<_>>().len();
    if layers.links.iter().flatten().any(guesses) || layers.alive[0].is_empty() || posed.is_large() {
        return Halt::Fault(finding);
    }
    let node_after = |levels: usize, set: Set| {
        posed.order[..levels].iter().zip(&layers.links).try_fold(0, |node, (item, links)| {
            links[node].iter().find(|link| Set::from(link.choice) == set >> item & 1).map(|link| link.to)
        })
    };
    let confusion = (1..posed.order.len()).rev().find_map(|levels| {
        let decided = posed.order[..levels].iter().fold(0, |decided: Set, item| decided | 1 << item);
        let node = node_after(levels, set)?;
        let is_confused = |&&other: &&Set| {
            (other ^ set) & !decided == 0
                && trial.solutions.contains(&other) != trial.solutions.contains(&set)
                && node_after(levels, other) == Some(node)
        };
        smallest(trial.scope.iter().filter(is_confused)).map(|other| (levels, decided, other))
    });
    if let Some((levels, decided, other)) = confusion {
        finding.detail += &format!(
            "\n  The state forgets too much: after the step at {}, having taken {} and having taken {} \
             give the same state, yet {} completes only one of them to a solution.",
            posed.names[posed.order[levels - 1] as usize],
            posed.show(set & decided),
            posed.show(other & decided),
            posed.show(set & !decided),
        );
    }
    Halt::Fault(finding)
}

/// Whatever the host asks for, the steps must keep the solutions, and no set that they otherwise reject.
fn test_request(trial: &Trial, unlabelled: &Sets, request: StepsRequest) -> Result<(), Halt> {
    let posed = &trial.posed;
    let machine = posed.constraint.steps(&posed.order, request)?;
    let layers = Layers::build(&machine, posed, trial.within())?;
    let moves = request.label_parts.then(|| Moves::fetch(&machine, posed, &layers)).transpose()?;
    let mut labelled = each_once(trial, &layers, |path| {
        let Some(moves) = &moves else { return Ok(()) };
        let reported = moves.parts(path);
        if reported.as_ref() == Some(&posed.parts(path.taken)) {
            return Ok(());
        }
        let show = |part: &Vec<VertexId>| format!("{{{}}}", posed.constraint.graph().names(part));
        let detail = reported.map_or("a part move leaves out a part that is open".to_owned(), |parts| {
            format!(
                "the part moves give the wrong parts: {}",
                parts.iter().map(show).collect::<Vec<_>>().join(" ")
            )
        });
        Err(Halt::fault(Mistake::WrongParts, path.taken, detail))
    })?;
    labelled.retain(|&set| request.implied_parts.is_none_or(|parts| parts == posed.parts(set).len()));
    demand_kept(&trial.solutions, &labelled)?;
    smallest((&labelled - unlabelled).difference(&trial.solutions))
        .map_or(Ok(()), |set| Err(trial.extra(set)))
}

struct Moves {
    start: Vec<PartMove>,
    by_level_and_code: Vec<HashMap<u64, PartMove>>,
}

impl Moves {
    fn fetch(machine: &MachineHandle, posed: &Posed, layers: &Layers) -> Result<Self> {
        let graph = posed.constraint.graph();
        let of_level = |level: usize| {
            let codes: BTreeSet<u64> = layers.links[level].iter().flatten().map(|link| link.code).collect();
            let codes: Vec<u64> = codes.into_iter().collect();
            Ok(codes.iter().copied().zip(machine.part_moves(graph, Some(level), &codes)?).collect())
        };
        let by_level_and_code = (0..layers.links.len()).map(of_level).collect::<Result<_>>()?;
        Ok(Self { start: machine.part_moves(graph, None, &[0])?, by_level_and_code })
    }

    /// The parts along a path, sorted as a solution's are; `None` if the moves do not fit together.
    fn parts(&self, path: &Path) -> Option<Vec<Vec<VertexId>>> {
        let moves = path.links.iter().zip(&self.by_level_and_code).map(|(link, moves)| &moves[&link.code]);
        let (mut open, mut complete): (Vec<Vec<VertexId>>, Vec<_>) = (Vec::new(), Vec::new());
        for one in self.start.iter().chain(moves) {
            if one.becomes.len() < open.len() {
                return None;
            }
            open.resize(one.becomes.len(), Vec::new());
            one.joins.iter().for_each(|&(vertex, part)| open[part as usize].push(vertex));
            let mut next = vec![Vec::new(); one.becomes.iter().flatten().count()];
            for (part, becomes) in open.into_iter().zip(&one.becomes) {
                match becomes {
                    Some(number) => next[*number as usize] = part,
                    None => complete.push(part),
                }
            }
            open = next;
        }
        complete.extend(open);
        complete.iter_mut().for_each(|part| part.sort_unstable());
        complete.sort();
        Some(complete)
    }
}
