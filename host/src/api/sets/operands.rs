//! A second operand, on the graph of the first.

use std::borrow::Cow;

use frontis_sdk::{EdgeId, Error, Graph, Result, Universe};
use rustc_hash::FxHashMap;

use crate::api::Family;
use crate::model::{Options, Run};
use crate::sweep::sets::Store;

impl Family {
    /// The same sets as `other` holds. Its graph may list the same edges or vertices in another order.
    pub(super) fn operand<'a>(&self, other: &'a Self, options: &Options) -> Result<Cow<'a, Self>> {
        let (universe, theirs) = (self.universe(), other.universe());
        if self.is_on_the_graph_of(other) && universe == theirs {
            return Ok(Cow::Borrowed(other));
        }
        let Some(places) = places_in(self.graph(), other.graph(), theirs) else {
            let [own, their] = [self, other].map(|one| &one.graph().data().source);
            let both = if own == their { "the two graphs".to_owned() } else { format!("{own} and {their}") };
            let what = match self.graph().is_directed() == other.graph().is_directed() {
                true => format!("their {theirs}"),
                false => "that only one is directed".to_owned(),
            };
            return Err(Error::input(format!("{both} differ in {what}")));
        };
        if universe != theirs {
            return Err(Error::input(format!("one family holds sets of {universe}, the other of {theirs}")));
        }
        let order: Vec<u32> = other.diagram.order.iter().map(|&item| places[item as usize]).collect();
        let (mut store, run) = (Store::new(&order), &Run::on_this_thread(options));
        let moved = store.add_image(&other.diagram.circuit, &|item| vec![places[item]], run)?;
        let mut family = Self::stored(&self.unconstrained(), universe, &store, moved, run)?;
        family.minds_its_order = other.minds_its_order;
        Ok(Cow::Owned(family))
    }

    fn is_on_the_graph_of(&self, other: &Self) -> bool {
        let (own, theirs) = (self.graph(), other.graph());
        own.data().ids == theirs.data().ids
            && own.data().ends == theirs.data().ends
            && own.is_directed() == theirs.is_directed()
    }
}

/// The place in `own` of each item of `other`, if they have the same items and ids tell which is which.
fn places_in(own: &Graph, other: &Graph, universe: Universe) -> Option<Vec<u32>> {
    fn ends(graph: &Graph, edge: EdgeId) -> [&str; 2] {
        let [u, v] = graph.ends(edge).map(|end| graph.name(end));
        if graph.is_directed() || u <= v { [u, v] } else { [v, u] }
    }
    if own.item_count(universe) != other.item_count(universe) {
        return None;
    } else if universe == Universe::Vertices {
        return other.vertices().map(|vertex| Some(own.vertex(other.name(vertex)).ok()?.0)).collect();
    } else if own.is_directed() != other.is_directed() {
        return None;
    } else if own.data().ids == other.data().ids && own.data().ends == other.data().ends {
        return Some(own.edges().map(|edge| edge.0).collect());
    }
    let mut places: FxHashMap<_, _> = own.edges().map(|edge| (ends(own, edge), edge.0)).collect();
    other.edges().map(|edge| places.remove(&ends(other, edge))).collect()
}
