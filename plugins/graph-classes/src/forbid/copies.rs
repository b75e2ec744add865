//! The copies of a pattern in one set, by trying every place for each of its vertices.

use frontis_sdk::{Solution, VertexId};

use super::Pattern;
use crate::witness;

/// Up to `most` copies, each as the places of the pattern's vertices.
pub(super) fn find(pattern: &Pattern, set: &Solution, induced: bool, most: usize) -> Vec<Vec<VertexId>> {
    let neighbours = witness::neighbours(set);
    let everywhere: Vec<VertexId> = set.graph().vertices().collect();
    let (mut copies, mut copy, mut untried) = (Vec::new(), Vec::<VertexId>::new(), vec![everywhere.iter()]);
    while let (Some(places), true) = (untried.last_mut(), copies.len() < most) {
        let own = copy.len();
        let fits = |place: &&VertexId| {
            let near = &neighbours[place.index()];
            near.len() >= pattern.neighbours[own].len()
                && copy.iter().enumerate().all(|(earlier, other)| {
                    let (wanted, held) = (pattern.joins(earlier, own), near.binary_search(other).is_ok());
                    other != *place && (wanted == held || held && !induced)
                })
        };
        match places.find(fits) {
            None => _ = (untried.pop(), copy.pop()),
            Some(&place) if own + 1 == pattern.len() => copies.push([&copy[..], &[place]].concat()),
            Some(&place) => {
                copy.push(place);
                let anchor = pattern.neighbours[own + 1].first().and_then(|&earlier| copy.get(earlier));
                untried.push(anchor.map_or(&everywhere, |anchor| &neighbours[anchor.index()]).iter());
            }
        }
    }
    copies
}
