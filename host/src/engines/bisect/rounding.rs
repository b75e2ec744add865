//! An instance as a network in machine integers. Costs are rounded down and limits outward, so that every
//! solution still fits and costs no less.

use frontis_sdk::{Error, PartBound, Result};

use super::network::Network;
use crate::model::Instance;

/// Capacities and weights are rounded to totals of at most this many bits.
const MOST_BITS: u32 = 40;

fn unit_for(total: i128) -> i128 {
    1 << (i128::BITS - total.leading_zeros()).saturating_sub(MOST_BITS)
}

/// The least and the greatest weight of a part. `None` unless the bound has no negative weight.
fn limits(bound: &PartBound, parts: usize) -> Option<[i128; 2]> {
    let add = |total: i128, &weight: &i128| total.checked_add(weight).filter(|_| weight >= 0);
    let (total, others) = (bound.weights.iter().try_fold(0, add)?, parts as i128 - 1);
    let (mut least, mut most) =
        (bound.min.unwrap_or(0).clamp(0, total), bound.max.unwrap_or(total).clamp(0, total));
    if let Some((above, below)) =
        bound.ratio.map(|(above, below)| (i128::from(above).max(1), i128::from(below)))
    {
        least = least.max(total.checked_mul(below)? / (below + others * above));
        most = most.min(total.checked_mul(above)? / (above + others * below));
    }
    Some([least.max(total - most.saturating_mul(others).min(total)), most])
}

/// The network, weighed by the bound that demands the greatest share for each part, and the unit of its costs.
pub(super) fn network(
    instance: &Instance,
    bounds: &[PartBound],
    of_edge: &[i128],
) -> Result<(Network, i128)> {
    let (graph, parts) = (&instance.graph, instance.shape.parts.unwrap_or(2));
    let usable =
        bounds.iter().filter_map(|bound| Some((bound, limits(bound, parts).filter(|limits| limits[0] > 0)?)));
    let share = |(bound, limits): &(&PartBound, [i128; 2])| {
        limits[0] as f64 / bound.weights.iter().sum::<i128>() as f64
    };
    let (bound, [least, most]) = usable
        .max_by(|a, b| share(a).total_cmp(&share(b)))
        .ok_or_else(|| Error::input("the bisect engine needs a least weight for each part"))?;
    let (unit, grain) =
        (unit_for(of_edge.iter().map(|&cost| -cost.min(0)).sum()), unit_for(bound.weights.iter().sum()));
    let edges = graph
        .edges()
        .map(|edge| (graph.ends(edge).map(|end| end.0), (-of_edge[edge.index()].min(0) / unit) as i64));
    let weights = bound.weights.iter().map(|&weight| (weight / grain) as i64).collect();
    let lost = if grain == 1 { 0 } else { bound.weights.len() as i128 };
    let limits = [(least / grain - lost).max(0) as i64, (most / grain) as i64];
    Ok((Network::new(edges.collect(), weights, parts, limits), unit))
}
