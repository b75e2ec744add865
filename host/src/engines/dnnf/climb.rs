//! The way from the leaves of the vtree to its root.

use frontis_sdk::Result;
use frontis_sdk::joins::client::Vtree;
use rayon::prelude::*;

use super::join::{self, Layer};
use super::ledger::Ledger;
use super::rules::Rules;
use super::table::States;
use crate::model::Run;

/// How many nodes of one height are joined at once.
const MOST_AT_ONCE: usize = 256;

/// The root's ledger, and for each of its rows whether it is a solution. Every other node's ledger goes
/// to `retire` once its parent is made.
pub(super) fn climb<L: Ledger>(
    rules: &Rules,
    tree: &Vtree,
    edges: usize,
    mut retire: impl FnMut(u32, L),
    run: &Run,
) -> Result<(L, Vec<bool>)> {
    let mut heights = vec![0_u32; edges];
    for children in &tree.joins {
        heights.push(1 + heights[children[0] as usize].max(heights[children[1] as usize]));
    }
    let mut inner: Vec<usize> = (edges..heights.len()).collect();
    inner.sort_by_key(|&node| heights[node]);
    let mut waiting: Vec<Option<Box<Layer<L>>>> = heights.iter().map(|_| None).collect();
    let made = |layer: Option<Box<Layer<L>>>, node: u32| {
        layer.map_or_else(|| join::leaf(rules, node), |own| Ok(*own))
    };
    let (mut done, mut pairs, mut widest) = (0, 0, 0);
    for nodes in inner.chunk_by(|&a, &b| heights[a] == heights[b]).flat_map(|all| all.chunks(MOST_AT_ONCE)) {
        run.report("joining", done, inner.len(), format_args!("up to {widest} states at a node"));
        let children_of =
            |node: usize| tree.joins[node - edges].map(|child| (waiting[child as usize].take(), child));
        let jobs: Vec<_> = nodes.iter().copied().map(children_of).collect();
        let joined = jobs.into_par_iter().zip(nodes).map(|([left, right], &node)| {
            run.check()?;
            let (left, right) = (made(left.0, left.1)?, made(right.0, right.1)?);
            Ok((join::join(rules, node as u32, [&left, &right], run)?, [left.ledger, right.ledger]))
        });
        for ((layer, ledgers), &node) in joined.collect::<Result<Vec<_>>>()?.into_iter().zip(nodes) {
            tree.joins[node - edges]
                .into_iter()
                .zip(ledgers)
                .for_each(|(child, ledger)| retire(child, ledger));
            (done, pairs, widest) = (done + 1, pairs + layer.pairs, widest.max(layer.states.len()));
            waiting[node] = Some(Box::new(layer));
        }
    }
    tracing::info!("dnnf tried {pairs} pairs, with up to {widest} states at a node");
    let root = match waiting.pop() {
        Some(root) => made(root, 0)?,
        None => Layer {
            states: States { words: rules.words, rows: vec![0; rules.words] },
            ledger: L::ones(1),
            pairs,
        },
    };
    Ok((root.ledger, rules.accept(&root.states)?))
}
