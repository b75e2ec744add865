//! How a family is made again in another order of the items.
//!
//! Two diagrams must share an order to be combined. Moving one into another order can take the product of
//! both its sizes, where building it anew takes only the second. So the two ways are tried by turns.

use std::sync::Arc;

use frontis_sdk::{ErrorKind, Result, Shape};
use num_bigint::BigUint;

use crate::api::{Posed, Problem};
use crate::model::{Diagram, Engine, Instance, Options, Run};
use crate::planner::{self, Form};
use crate::sweep::sets::{FamilyId, Store};

/// A diagram of no more nodes is cheap to move into any order.
const FEW_NODES: usize = 200;
/// Longer recipes are dropped, as a loop would make them endless.
const MOST_STEPS: usize = 64;
/// The results that the first try at moving may remember, beyond a few for each node.
const FIRST_RESULTS: usize = 20_000;
/// The work that building anew gets for each of those. It has the larger share, as it needs less memory.
const WORK_PER_RESULT: u64 = 16;

/// An operation on the families of a store.
pub(crate) type Step = Arc<dyn Fn(&mut Store, &[FamilyId], &Run) -> Result<FamilyId> + Send + Sync>;

pub(crate) enum Recipe {
    Moved(Arc<Diagram>),
    /// Every member meets these constraints. So if they have as many solutions, they have no others.
    Built {
        problem: Box<Problem>,
        like: Box<Shape>,
        count: BigUint,
    },
    Derived {
        step: Step,
        operands: Vec<Arc<Recipe>>,
        steps: usize,
    },
}

impl Recipe {
    /// For the family of a problem that has a base and only settled constraints.
    pub fn of(problem: &Problem, instance: &Instance, diagram: &Arc<Diagram>) -> Self {
        let has_selection = instance.settled.iter().any(|one| one.offers(frontis_sdk::Capability::Selection));
        if diagram.circuit.inner_nodes() <= FEW_NODES || problem.posed.is_empty() || has_selection {
            return Self::Moved(diagram.clone());
        }
        let posed = problem.posed.iter().map(|one| Posed { settled: false, ..one.clone() }).collect();
        Self::Built {
            problem: Box::new(Problem { posed, base: None, known: Shape::default(), ..problem.clone() }),
            like: Box::new(instance.shape.clone()),
            count: diagram.count.clone(),
        }
    }

    pub fn derived(step: Step, operands: Vec<Arc<Self>>) -> Option<Self> {
        let own = |recipe: &Arc<Self>| if let Self::Derived { steps, .. } = **recipe { steps } else { 1 };
        let steps = 1 + operands.iter().map(own).sum::<usize>();
        (steps <= MOST_STEPS).then_some(Self::Derived { step, operands, steps })
    }

    /// Adds the family of `diagram`, which is this recipe's, to a store of any order.
    pub fn add(&self, diagram: &Diagram, store: &mut Store, run: &Run) -> Result<FamilyId> {
        let mut most = FIRST_RESULTS + 8 * diagram.circuit.inner_nodes();
        while store.order() != diagram.order && !matches!(self, Self::Moved(_)) {
            if let Some(family) = store.try_add_circuit(&diagram.circuit, most, run)? {
                return Ok(family);
            }
            match self.make(store, diagram, most as u64 * WORK_PER_RESULT, run) {
                Ok(Some(family)) => return Ok(family),
                // If it was a limit of the whole run, the next try meets it too.
                Err(error) if error.kind() == ErrorKind::Limit => most = most.saturating_mul(4),
                _ => break,
            }
        }
        store.add_circuit(&diagram.circuit, run)
    }

    /// `None` if it turns out to make another family.
    fn make(&self, store: &mut Store, like: &Diagram, work: u64, run: &Run) -> Result<Option<FamilyId>> {
        match self {
            Self::Moved(diagram) => store.add_circuit(&diagram.circuit, run).map(Some),
            Self::Derived { step, operands, .. } => {
                let made = operands.iter().map(|operand| operand.make(store, like, work, run));
                let made: Option<Vec<FamilyId>> = made.collect::<Result<_>>()?;
                made.map(|made| step(store, &made, run)).transpose()
            }
            Self::Built { problem, like: shape, count } => {
                let (all, order) = (store.all_sets(None)?, store.order().to_vec());
                let all = Diagram {
                    circuit: store.to_circuit(all)?,
                    universe: like.universe,
                    count: BigUint::from(1_u8) << order.len(),
                    order,
                };
                let instance = Problem { base: Some(Arc::new(all)), ..(**problem).clone() }.instance()?;
                if instance.shape != **shape {
                    return Ok(None);
                }
                let options = Options { engine: Engine::Zdd, ..run.options().clone() };
                let built =
                    Run::with(&options, |run| planner::build(&instance, Form::Any, &run.within(work)))?;
                (built.count == *count).then(|| store.add_circuit(&built.circuit, run)).transpose()
            }
        }
    }
}
