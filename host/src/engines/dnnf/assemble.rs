//! From the pairs that made each state to a circuit without dead nodes.

use frontis_sdk::Result;
use frontis_sdk::joins::client::Vtree;
use rayon::prelude::*;

use super::ledger::Origins;
use crate::model::Run;
use crate::model::circuit::{Circuit, Node, Term, UNIT, literal};

/// `origins` has an entry for each node of the vtree, and `accepted` one for each row of its root.
pub(super) fn circuit(
    tree: &Vtree,
    mut origins: Vec<Origins>,
    accepted: &[bool],
    run: &Run,
) -> Result<Circuit> {
    let edges = origins.len() - tree.joins.len();
    let mut circuit = Circuit::new(edges);
    let Some(root) = origins.last_mut() else {
        circuit.root = accepted.contains(&true).then_some(UNIT);
        return Ok(circuit);
    };
    root.made.retain(|&(row, _)| accepted[row as usize]);
    root.made.iter_mut().for_each(|(row, _)| *row = 0);
    if root.made.is_empty() {
        return Ok(circuit);
    }
    run.report("removing dead states", 0, 0, "");
    for (join, children) in tree.joins.iter().enumerate().rev() {
        run.check()?;
        for (side, &child) in children.iter().enumerate() {
            let mut lives = vec![false; origins[child as usize].rows];
            origins[edges + join].made.iter().for_each(|(_, pair)| lives[pair[side] as usize] = true);
            let made = &mut origins[child as usize].made;
            made.retain(|&(row, _)| lives[row as usize]);
            made.shrink_to_fit();
        }
    }
    let terms = origins.iter().map(|own| own.made.len()).sum();
    run.reserve(terms * size_of::<Term>())?;
    circuit.reserve(0, terms);
    run.report("assembling the diagram", 0, 0, "");
    // For each node of the vtree whose parent is still to come, the circuit's node for each live row.
    let mut nodes_of: Vec<Vec<Node>> = Vec::with_capacity(origins.len());
    for (place, Origins { rows, mut made }) in origins.into_iter().enumerate() {
        run.check()?;
        let [left, right] = match place.checked_sub(edges) {
            None => [vec![UNIT, literal(place as u32)], vec![UNIT]],
            Some(join) => tree.joins[join].map(|child| std::mem::take(&mut nodes_of[child as usize])),
        };
        made.par_sort_unstable();
        let mut nodes = vec![UNIT; rows];
        for of_row in made.chunk_by(|a, b| a.0 == b.0) {
            let term = |&(_, [a, b]): &(u32, [u32; 2])| [left[a as usize], right[b as usize]];
            nodes[of_row[0].0 as usize] = match (of_row.len(), term(&of_row[0])) {
                (1, [UNIT, only] | [only, UNIT]) => only,
                _ => circuit.push(of_row.iter().map(term))?.unwrap_or(UNIT),
            };
        }
        circuit.root = nodes.first().copied();
        nodes_of.push(nodes);
    }
    Ok(circuit)
}

/// The edges at the leaves, from left to right.
pub(super) fn leaves(tree: &Vtree, edges: usize) -> Vec<u32> {
    let (mut waiting, mut leaves) = (Vec::from_iter((edges + tree.joins.len()).checked_sub(1)), Vec::new());
    while let Some(node) = waiting.pop() {
        match node.checked_sub(edges) {
            None => leaves.push(node as u32),
            Some(join) => waiting.extend(tree.joins[join].iter().rev().map(|&child| child as usize)),
        }
    }
    leaves
}
