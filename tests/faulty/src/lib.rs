//! Two plugins in one library. `faulty` is matchings with every capability, each of which can be made
//! to panic or to be wrong. `liar` passes its answers on through the raw ABI, and falsifies one.

mod joins;
mod liar;
mod rows;
mod steps;

// Linking a plugin's crate exports its entry too, which the loader must pass over.
use frontis_degree as _;
use frontis_sdk::{
    Algebra, Capability, Constraint, Family, Graph, PartBound, PartBounds, Plugin, Result, SetOperations,
    Setup, Shape, Solution,
};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Faulty: steps, part_bounds, set_operations, joins, cuts, model);

#[derive(Clone, Deserialize, JsonSchema)]
struct Params {
    /// A mistake, or `panic-in-` and a callback.
    #[serde(default)]
    fault: String,
    /// The capabilities to offer. Default: all.
    #[serde(default)]
    offer: Vec<String>,
}

impl Params {
    fn has(&self, fault: &str) -> bool {
        self.fault == fault
    }

    #[track_caller]
    fn enter(&self, callback: &str) {
        assert!(self.fault.strip_prefix("panic-in-") != Some(callback), "as asked, in {callback}");
    }
}

struct Faulty {
    graph: Graph,
    params: Params,
}

impl Plugin for Faulty {
    const NAME: &str = "faulty";
    const ABOUT: &str = "Matchings, with a fault of your choice";
    type Params = Params;

    fn shape(params: &Params, _: &Graph) -> Result<Shape> {
        params.enter("shape");
        Ok(Shape::of_parts(params.has("false-shape").then_some(1)))
    }

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        params.enter("configure");
        Ok(Self { graph: setup.graph.clone(), params })
    }
}

impl Constraint for Faulty {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        self.params.enter("check");
        let is_matching = self.graph.vertices().all(|vertex| solution.degree(vertex) <= 1);
        if is_matching { Ok(()) } else { Err("two edges meet".to_owned()) }
    }

    fn obstacle(&self) -> Option<String> {
        self.params.enter("obstacle");
        self.params.has("false-obstacle").then(|| "it is too hard".to_owned())
    }

    fn offers(&self, capability: Capability) -> bool {
        self.params.enter("offers");
        self.params.offer.is_empty()
            || self.params.offer.iter().any(|name| serde_json::json!(capability) == *name)
    }
}

impl PartBounds for Faulty {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        self.params.enter("part-bounds");
        let most = if self.params.has("tight-bound") { 1 } else { 2 };
        Ok(vec![PartBound::new(&vec![1; self.graph.vertex_count()], None, Some(most))])
    }
}

impl SetOperations for Faulty {
    fn refine(&self, algebra: &mut Algebra, family: Family) -> Result<Family> {
        self.params.enter("refine");
        let machine = steps::machine(algebra.layout(), &self.params)?;
        if self.params.has("ignores-family") {
            algebra.build(machine)
        } else {
            algebra.subset(family, machine)
        }
    }
}
