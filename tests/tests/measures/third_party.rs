//! A measure from outside, with each capability alone.

use std::sync::Arc;

use frontis::{Engine, Graph, Number, Objective, Plugins, Problem, Solution, Universe};
use frontis_sdk::client::PluginHandle;
use frontis_sdk::mip::{CostModel, Pressure, Program, Sum};
use frontis_sdk::{
    Amounts, Constraint, CostMachine, CostSteps, Definition, FollowsParts, Layout, Measure,
    MeasureDefinition, PartState, Result, Scale, Setup, Standalone, Verdict, VertexId, abi,
};
use frontis_tests::random::{self, brute_force, cases, on};
use proptest::prelude::*;

/// The cost of the vertices that no chosen edge touches.
struct Bare {
    graph: Graph,
    costs: Amounts,
}

impl Measure for Bare {
    const NAME: &str = "bare";
    const ABOUT: &str = "The cost of the vertices without an edge";
    type Of = Standalone;

    fn new(_: Arc<Standalone>, _: Option<&str>, setup: &Setup) -> Result<Self> {
        if setup.universe != Universe::Edges {
            return Err(frontis::Error::input("it measures sets of edges"));
        }
        Ok(Self { graph: setup.graph.clone(), costs: setup.graph.amounts(Universe::Vertices, "cost")? })
    }

    fn value(&self, solution: &Solution) -> Number {
        let bare: Vec<_> = self.graph.vertices().filter(|&vertex| solution.degree(vertex) == 0).collect();
        self.costs.number(self.costs.sum(&bare))
    }

    fn scale(&self) -> Scale {
        Scale::of(&self.costs)
    }
}

impl CostSteps for Bare {
    fn steps(&self, mut layout: Layout) -> Result<CostMachine> {
        let (touched, costs) = (layout.per_vertex(1), self.costs.clone());
        Ok(layout.costing(costs.total(), move |at, state, take| {
            let first = at.ends().iter().filter(|end| take && state.add(touched[end.slot], 1, 1));
            first.map(|end| -costs[end.vertex]).sum()
        }))
    }
}

impl CostModel for Bare {
    fn model(&self, program: &mut Program, _: Pressure) -> Result<Sum> {
        let bare = program.integers("bare", self.graph.vertex_count(), 0..=1);
        for vertex in self.graph.vertices() {
            program.add(Sum::degree(&self.graph, vertex).plus(1, bare.at(vertex)).at_least(1));
            let edges = self.graph.incident(vertex).iter();
            program.extend(edges.map(|&(edge, _)| Sum::of([bare.at(vertex)]).plus(1, edge).at_most(1)));
        }
        Ok(Sum::weighted(self.graph.vertices().map(|vertex| (self.costs[vertex], bare.at(vertex)))))
    }
}

proptest! {
    #![proptest_config(cases(80))]

    #[test]
    fn the_engines_that_remain_serve_it(seed: u64, has_steps: bool, has_model: bool) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (graph, mut plugins, mut bare) = (random::graph(random, 6, 8), Plugins::shipped().unwrap(), MeasureDefinition::<Bare>::default());
        bare = if has_steps { bare.steps() } else { bare };
        plugins.add(Definition::of_measure(if has_model { bare.model() } else { bare }).export()).unwrap();
        let maker = ["degree", "partition", "capacity"][random.usize(..3)];
        let mut problem = random::problem(&graph, &[random::example(maker, &graph, random)]);
        problem.use_measures(&plugins);
        let value = |items| problem.measure("bare", &Solution::new(&graph, Universe::Edges, items)).unwrap();
        let mut values: Vec<Number> = brute_force(&problem).into_iter().map(value).collect();
        values.sort();
        let most = values.get(values.len() / 2).cloned().unwrap_or_default();
        let mut within = problem.clone();
        within.constrain(&plugins, "budget", ["measure=bare".to_owned(), format!("max={most}")]).unwrap();
        let listed = problem.histogram("bare", &on(Engine::Auto)).unwrap().counts.into_iter();
        prop_assert_eq!(&listed.flat_map(|(value, count)| vec![value; count.try_into().unwrap()]).collect::<Vec<_>>(), &values);
        values.retain(|value| *value <= most);
        prop_assert_eq!(within.count(&on(Engine::Auto)).unwrap(), values.len().into());
        prop_assert_eq!(within.count(&on(Engine::Zdd)).is_ok(), has_steps);
        let greatest = Objective::maximize("bare").unwrap();
        prop_assert_eq!(within.optimize(&greatest, 1, &on(Engine::Auto)).unwrap().value().cloned(), values.last().cloned());
        let checked = within.crosscheck(Some(&greatest), &on(Engine::Auto)).unwrap();
        prop_assert_eq!(&checked.disagreements, &Vec::<String>::new());
        prop_assert_eq!(checked.runs.iter().any(|run| run.engine == Engine::Zdd), has_steps);
    }
}

#[test]
fn it_conforms_and_is_unknown_until_its_plugin_is_given() {
    let bare = || Definition::of_measure(MeasureDefinition::<Bare>::default().steps().model()).export();
    frontis_sdk::verify::assert_conforms(bare(), &[]);
    let problem = Problem::new(Graph::new(["a"], []).unwrap());
    let unknown = problem.histogram("bare", &on(Engine::Auto)).unwrap_err().to_string();
    assert!(unknown.contains("\"bare\" is none of") && unknown.contains("splits:ATTR"), "{unknown}");

    // A host of release 1.0 configures a plugin with the shape alone.
    let plugin = bare().into_abi();
    let configured =
        plugin.configure(problem.graph().data().clone(), "{}".into(), r#"{"universe":"edges"}"#.into());
    assert!(abi::receive(configured).err().unwrap().to_string().contains("needs a later Frontis"));
    assert!(PluginHandle::new(plugin).unwrap().description().only_measures);
}

/// An earlier host would apply only its steps, and count too many.
#[test]
fn a_constraint_that_follows_parts_refuses_an_earlier_host() {
    struct Lone;
    impl Constraint for Lone {
        fn check(&self, solution: &Solution) -> Result<(), String> {
            solution.parts().iter().all(|part| part.len() == 1).then_some(()).ok_or("two are joined".into())
        }
    }
    impl FollowsParts for Lone {
        type Part = bool;
        type Whole = ();

        fn join(&self, state: &mut PartState<Self>, _: VertexId, part: usize) -> Verdict {
            Verdict::keep_if(!std::mem::replace(&mut state.parts[part], true))
        }
    }
    let plugin = Definition::new("lone", Universe::Edges, |_| Ok(Lone)).follows_parts().export().into_abi();
    let graph = Graph::new(["a"], []).unwrap();
    let configured = plugin.configure(graph.data().clone(), "{}".into(), r#"{"universe":"edges"}"#.into());
    assert!(abi::receive(configured).err().unwrap().to_string().contains("needs a later Frontis"));
}
