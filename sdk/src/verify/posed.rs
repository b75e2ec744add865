//! A case with its constraint and its measures configured.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::case::{Assumed, Case, Vocabulary};
use super::sets::{Set, members};
use crate::client::{ConstraintHandle, MeasureHandle, Measures, PluginHandle, parse_settings};
use crate::{Definition, Error, ErrorKind, Result, Shape, Solution, Standalone, Universe, VertexId};

/// Up to this many items, every set is checked.
pub(super) const MOST_EXHAUSTED: usize = 11;

pub(super) struct Posed {
    pub constraint: ConstraintHandle,
    /// Each that took this case, with its name.
    pub measures: Vec<(String, MeasureHandle)>,
    /// Why the others did not.
    pub refusals: Vec<(String, Error)>,
    /// What the host would enforce: the constraint, or its budgets.
    pub enforced: Vec<ConstraintHandle>,
    pub universe: Universe,
    pub order: Vec<u32>,
    pub names: Vec<String>,
    pub shape: Shape,
    pub is_assumed: bool,
    seed: u64,
}

impl Posed {
    /// The plugin's own universe and shape replace the case's.
    pub fn new(plugin: &PluginHandle, case: &mut Case, vocabulary: &Vocabulary) -> Result<Self> {
        let (graph, settings) = (case.graph(vocabulary), parse_settings(&case.settings)?);
        let mut shape = plugin.shape(&graph, &settings)?;
        case.universe = shape.universe.unwrap_or(case.universe);
        case.assumed.take_if(|_| shape.parts.is_some() || shape.roots.is_some());
        match &case.assumed {
            Some(Assumed::Parts(parts)) => shape = Shape::of_parts(Some(*parts)),
            Some(Assumed::Roots(roots)) => {
                let roots: BTreeSet<VertexId> =
                    roots.iter().map(|id| graph.vertex(id)).collect::<Result<_>>()?;
                shape = Shape::of_roots(roots.into_iter().collect());
            }
            None => {}
        }
        shape.universe = Some(case.universe);
        let anything = || Definition::new(plugin.name(), case.universe, |_| Ok(Standalone)).arcs().export();
        let constraint = match plugin.description().only_measures {
            true => PluginHandle::new(anything().into_abi())?.configure(&graph, &settings, &shape)?,
            false => plugin.configure(&graph, &settings, &shape)?,
        };
        let posed = vec![(plugin.clone(), settings)];
        let known = Measures { graph: graph.clone(), shape: shape.clone(), posed, plugins: Vec::new() };
        let (mut measures, mut refusals) = (Vec::new(), Vec::new());
        for name in plugin.description().measures.iter().map(|measure| &measure.name) {
            match known.find(&plugin.measure_example(name, &graph, case.seed)?) {
                Ok(measure) => measures.push((name.clone(), measure)),
                Err(error) if error.kind() == ErrorKind::Plugin => return Err(error),
                Err(error) => refusals.push((name.clone(), error)),
            }
        }
        Ok(Self {
            enforced: known.enforcing(constraint.clone())?,
            constraint,
            measures,
            refusals,
            universe: case.universe,
            order: case.order(),
            names: case.item_names(),
            shape,
            is_assumed: case.assumed.is_some(),
            seed: case.seed,
        })
    }

    pub fn random(&self) -> Rng {
        Rng::with_seed(self.seed)
    }

    pub fn is_large(&self) -> bool {
        self.order.len() > MOST_EXHAUSTED
    }

    pub fn all_sets(&self) -> Result<impl Iterator<Item = Set> + use<>> {
        match self.order.len() <= MOST_EXHAUSTED + 1 {
            true => Ok(0..1 << self.order.len()),
            false => Err(Error::limit("it asks for more sets than can be listed here")),
        }
    }

    pub fn show(&self, set: Set) -> String {
        format!("{{{}}}", members(set).map(|item| &*self.names[item as usize]).collect::<Vec<_>>().join(" "))
    }

    pub fn parts(&self, set: Set) -> Vec<Vec<VertexId>> {
        Solution::new(self.constraint.graph(), self.universe, members(set).map(|item| item as usize)).parts()
    }

    pub fn violation(&self, set: Set) -> Result<Option<String>> {
        self.constraint.check(&members(set).collect::<Vec<_>>())
    }

    pub fn has_shape(&self, set: Set) -> bool {
        if self.shape.parts.is_none() && self.shape.roots.is_none() {
            return true;
        }
        let parts = self.parts(set);
        let rooted = |roots: &Vec<VertexId>| {
            parts.iter().all(|part| part.iter().filter(|vertex| roots.contains(vertex)).count() == 1)
        };
        self.shape.parts.is_none_or(|count| count == parts.len())
            && self.shape.roots.as_ref().is_none_or(rooted)
    }
}
