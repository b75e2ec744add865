//! Families as sets of sets. Each operation puts its operands into one store, and takes the result out.

mod combine;
mod compare;
mod filter;
mod listing;
mod operands;
mod reshape;

use std::sync::Arc;

use frontis_sdk::{Graph, Result, Solution, Universe};

pub use listing::Listing;

use crate::api::recipe::{Recipe, Step};
use crate::api::{Family, Problem};
use crate::model::{Diagram, Options, Run};
use crate::sweep::order::{self, Dependencies};
use crate::sweep::sets::{FamilyId, Store};

impl Family {
    /// The family of these sets of a graph's edges or vertices. A set may be given twice.
    pub fn from_sets(
        graph: &Graph,
        universe: Universe,
        sets: impl IntoIterator<Item = Solution>,
        options: &Options,
    ) -> Result<Self> {
        Self::all_sets(graph, universe, options)?.listing(sets, options)
    }

    /// Every set of a graph's edges, or of its vertices.
    pub fn all_sets(graph: &Graph, universe: Universe, options: &Options) -> Result<Self> {
        let dependencies = Dependencies::new(graph, universe, &vec![[true; 2]; graph.edge_count()]);
        let orders = match graph.item_count(universe) {
            0 => vec![Vec::new()],
            _ => Run::with(options, |run| order::shortlist(&dependencies, &[], 0.0, run))?,
        };
        let mut store = Store::new(&orders[0]);
        let (all, run) = (store.all_sets(None)?, &Run::on_this_thread(options));
        let mut family = Self::stored(&Problem::new(graph.clone()), universe, &store, all, run)?;
        family.minds_its_order = false;
        Ok(family)
    }

    /// The family of these sets, on the graph of this one. For many small families it is quicker than
    /// [`from_sets`](Self::from_sets).
    #[doc(hidden)]
    pub fn listing(&self, sets: impl IntoIterator<Item = Solution>, options: &Options) -> Result<Self> {
        let (mut store, run) = (Store::new(&self.diagram.order), &Run::on_this_thread(options));
        let sets = sets.into_iter().map(|set| run.check().and_then(|()| self.instance.items_of(&set)));
        let listed = store.add_sets(sets.collect::<Result<_>>()?, run)?;
        let mut family = Self::stored(&self.unconstrained(), self.universe(), &store, listed, run)?;
        family.minds_its_order = false;
        Ok(family)
    }

    pub(crate) fn stored(
        problem: &Problem,
        universe: Universe,
        store: &Store,
        family: FamilyId,
        run: &Run,
    ) -> Result<Self> {
        let (circuit, order) = (store.to_circuit(family)?, store.order().to_vec());
        Self::new(problem, Arc::new(Diagram { count: circuit.count(run)?, circuit, universe, order }))
    }

    /// For a result whose members need not meet this family's constraints.
    fn unconstrained(&self) -> Problem {
        Problem { measuring: self.problem().measuring.clone(), ..Problem::new(self.graph().clone()) }
    }

    fn recipe(&self) -> Arc<Recipe> {
        let own = || Arc::new(Recipe::of(self.problem(), &self.instance, &self.diagram));
        self.derivation.clone().unwrap_or_else(own)
    }

    /// One store with all of some families of one graph.
    fn gathered(operands: &[&Self], run: &Run) -> Result<(Store, Vec<FamilyId>)> {
        let leader = operands.iter().find(|one| one.minds_its_order).unwrap_or(&operands[0]);
        let mut store = Store::new(&leader.diagram.order);
        let added = operands.iter().map(|one| one.recipe().add(&one.diagram, &mut store, run));
        let added = added.collect::<Result<_>>()?;
        run.report("applying set operations", 0, 0, "");
        run.check()?;
        Ok((store, added))
    }

    /// The result of a step. Each of its members must meet the constraints of `problem`.
    fn derived(operands: &[&Self], step: Step, problem: &Problem, options: &Options) -> Result<Self> {
        let run = &Run::on_this_thread(options);
        let (mut store, added) = Self::gathered(operands, run)?;
        let result = step(&mut store, &added, run)?;
        let mut family = Self::stored(problem, operands[0].universe(), &store, result, run)?;
        family.minds_its_order = operands.iter().any(|one| one.minds_its_order);
        family.derivation =
            Recipe::derived(step, operands.iter().map(|one| one.recipe()).collect()).map(Arc::new);
        Ok(family)
    }
}
