use std::sync::{Arc, OnceLock};

use frontis_sdk::{Graph, Result, Solution, Universe};
use num_bigint::BigUint;

use crate::api::Problem;
use crate::api::recipe::Recipe;
use crate::model::circuit::{Counts, Odds};
use crate::model::{Diagram, Engine, Instance, Objective, Optimum, Options, Run, stream};
use crate::planner;

/// All solutions of a [`Problem`], held as a decision diagram. Clones are cheap.
///
/// Every solution that it gives out has passed the plain checks of its constraints.
#[derive(Clone)]
pub struct Family {
    pub(crate) diagram: Arc<Diagram>,
    problem: Problem,
    pub(crate) instance: Instance,
    counts: Arc<OnceLock<Counts>>,
    /// The operations that made it, if any did.
    pub(super) derivation: Option<Arc<Recipe>>,
    /// False if its order was not chosen for it, so that it takes that of a family it is combined with.
    pub(super) minds_its_order: bool,
    odds: Arc<OnceLock<Odds>>,
}

impl Family {
    /// Every member of `diagram` must meet the constraints of `problem`.
    pub(crate) fn new(problem: &Problem, diagram: Arc<Diagram>) -> Result<Self> {
        let mut problem = Problem { base: Some(diagram.clone()), ..problem.clone() };
        problem.posed.iter_mut().for_each(|posed| posed.settled = true);
        Ok(Self {
            diagram,
            instance: problem.instance()?,
            problem,
            counts: Arc::default(),
            derivation: None,
            minds_its_order: true,
            odds: Arc::default(),
        })
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.instance.graph
    }

    /// Whether its members are sets of edges or of vertices.
    pub fn universe(&self) -> Universe {
        self.diagram.universe
    }

    /// The problem whose solutions are its members. Further constraints narrow it.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The number of solutions.
    pub fn count(&self) -> &BigUint {
        &self.diagram.count
    }

    /// The size of its diagram.
    pub fn nodes(&self) -> usize {
        self.diagram.circuit.inner_nodes()
    }

    /// Whether a set is a member.
    pub fn contains(&self, solution: &Solution) -> Result<bool> {
        self.diagram
            .circuit
            .contains(&self.instance.items_of(solution)?, &Run::on_this_thread(&Options::default()))
    }

    /// Every member, once.
    pub fn solutions(&self) -> impl Iterator<Item = Result<Solution>> + Send + Sync + use<> {
        let (family, mut cursor) = (self.clone(), Default::default());
        std::iter::from_fn(move || {
            Some(family.instance.verified(&family.diagram.circuit.next_member(&mut cursor)?))
        })
    }

    pub(super) fn odds(&self, run: &Run) -> Result<&Odds> {
        if let Some(odds) = self.odds.get() {
            return Ok(odds);
        }
        let odds = self.diagram.circuit.odds(run)?;
        Ok(self.odds.get_or_init(|| odds))
    }

    pub(super) fn counts(&self, run: &Run) -> Result<&Counts> {
        if let Some(counts) = self.counts.get() {
            return Ok(counts);
        }
        let counts = self.diagram.circuit.counts(run)?;
        Ok(self.counts.get_or_init(|| counts))
    }

    /// `n` independent, exactly uniform draws; none if there is no solution. A seed repeats them.
    pub fn sample(&self, n: usize, seed: u64, options: &Options) -> Result<Vec<Solution>> {
        let run = Run::on_this_thread(options);
        let (circuit, mut random) = (&self.diagram.circuit, stream(seed, 0));
        let odds = self.odds(&run)?;
        run.report("sampling", 0, 0, "");
        let draws = std::iter::from_fn(|| circuit.sample(odds, &mut random, &run).transpose());
        draws.take(n).map(|items| run.check().and_then(|()| self.instance.verified(&items?))).collect()
    }

    /// The `top` best members.
    pub fn best(&self, objective: &Objective, top: usize, options: &Options) -> Result<Optimum> {
        let Some(costs) = objective.costs(&self.instance).ok().filter(|costs| costs.of_item().is_some())
        else {
            let options = Options { engine: Engine::Zdd, ..options.clone() };
            return super::ranking::optimize(&self.instance, objective, top.max(1), &options);
        };
        let run = Run::on_this_thread(&Options { engine: Engine::Auto, ..options.clone() });
        planner::optimize(&self.instance, &costs, top.max(1), &run)?.verified(&self.instance, &costs)
    }

    /// For each edge or vertex, the number of members that hold it.
    pub fn marginals(&self, options: &Options) -> Result<Vec<BigUint>> {
        let run = Run::on_this_thread(options);
        self.diagram.circuit.marginals(self.counts(&run)?, &run)
    }
}
