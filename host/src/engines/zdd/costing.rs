//! A measure's own steps, run within a finished family.

use frontis_sdk::Result;
use frontis_sdk::client::MeasureHandle;

use crate::model::circuit::{Circuit, DEAD, Node, UNIT, literal};
use crate::model::{Priced, Run, Tokens};
use crate::sweep::product::Search;
use crate::sweep::sets::Store;

pub(super) fn priced(circuit: &Circuit, order: &[u32], measure: &MeasureHandle, run: &Run) -> Result<Priced> {
    let mut store = Store::new(order);
    let family = store.add_circuit(circuit, run)?;
    let search = Search {
        machines: vec![measure.steps(order)?],
        within: Some((&store, family)),
        levels: order.len(),
        key: None,
    };
    let (layers, machine, mut tokens) = (search.build(run)?, &search.machines[0], Tokens::after(order.len()));
    let mut by_code: Vec<Vec<Node>> = Vec::new();
    for (level, layer) in layers.layers.iter().enumerate() {
        let costs = machine.costs(Some(level), &layer.codes)?;
        by_code.push(costs.into_iter().map(|cost| tokens.of(cost).map_or(UNIT, literal)).collect());
    }
    let mut circuit = Circuit::new(tokens.costs.len());
    let mut below: Vec<Node> =
        layers.accepted.iter().map(|&accepted| if accepted { UNIT } else { DEAD }).collect();
    for ((layer, by_code), &item) in layers.layers.iter().zip(by_code).zip(order).rev() {
        run.spend(layer.len())?;
        let taking = by_code.iter().map(|&token| circuit.joined([literal(item), token]));
        let labels = [by_code.clone(), taking.collect::<Result<_>>()?];
        let node_of = |state| {
            let arcs = layer.children(state).zip(&layer.moves[layer.span(state)]);
            let terms = arcs.map(|((child, choice), &code)| [labels[choice][code as usize], below[child]]);
            Ok(circuit.push(terms.filter(|&[_, child]| child != DEAD))?.unwrap_or(DEAD))
        };
        below = (0..layer.len()).map(node_of).collect::<Result<_>>()?;
    }
    circuit.root = below.first().copied().filter(|&root| root != DEAD);
    Ok(Priced::by_tokens(circuit, order.len(), tokens.costs, machine.costs(None, &[0])?[0]))
}
