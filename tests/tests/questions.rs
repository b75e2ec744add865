//! Marginals, survival, tightening and sweeps, against the list of all solutions.

use fastrand::Rng;
use frontis::{Engine, Graph, Number, Solution, Universe};
use frontis_tests::command::{answer, frontis};
use frontis_tests::random::{self, cases, on, problem};
use proptest::prelude::*;
use serde_json::{Value, json};
use tempfile::TempDir;

/// A random graph, saved with all its edge sets, so that the command line can narrow it.
struct Case {
    graph: Graph,
    input: String,
    _folder: TempDir,
}

impl Case {
    fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 7, 9);
        let risks: Vec<&str> =
            graph.edges().map(|_| ["0", "0.1", "0.19", "0.5", "1"][random.usize(..5)]).collect();
        let graph = graph.with_attribute(Universe::Edges, "risk", risks);
        let folder = TempDir::new().unwrap();
        let input = folder.path().join("all.frontis");
        problem(&graph, &[""; 0]).family(&on(Engine::Zdd)).unwrap().save(&input).unwrap();
        Self { graph, input: input.display().to_string(), _folder: folder }
    }

    fn solutions(&self, constraint: &str) -> Vec<Solution> {
        problem(&self.graph, &[constraint])
            .family(&on(Engine::Brute))
            .unwrap()
            .solutions()
            .map(Result::unwrap)
            .collect()
    }

    fn forests(&self) -> String {
        format!("sspf shelters=v0,v{}", self.graph.vertex_count() - 1)
    }

    fn tightest(&self, key: &str, constraints: &str) -> Option<Number> {
        answer(&format!("tighten {} {key} -c {constraints}", self.input))["exact"]
            .as_str()
            .map(|text| text.parse().unwrap())
    }
}

proptest! {
    #![proptest_config(cases(30))]

    #[test]
    fn assignments_count_each_vertexs_shelter(seed: u64) {
        let case = Case::new(seed);
        let plans = case.solutions(&case.forests());
        let marginals = answer(&format!("marginals {} -c {}", case.input, case.forests()));
        let mut total = 0;
        for entry in marginals["assignments"].as_array().into_iter().flatten() {
            let pair = ["vertex", "root"].map(|field| case.graph.vertex(entry[field].as_str().unwrap()).unwrap());
            let together = plans.iter().filter(|plan| plan.parts().iter().any(|part| pair.iter().all(|v| part.contains(v)))).count();
            prop_assert_eq!(&entry["count"], &json!(together.to_string()));
            total += together;
        }
        prop_assert_eq!(total, plans.len() * case.graph.vertex_count());
    }

    #[test]
    fn the_safest_plan_is_the_likeliest_to_survive(seed: u64) {
        let case = Case::new(seed);
        let risks = case.graph.amounts(Universe::Edges, "risk").unwrap();
        let one = Number::from(1);
        let chance = |plan: &Solution| plan.edges().fold(one.clone(), |all, edge| &all * &(&one - &risks.number(risks[edge])));
        let expected = case.solutions("partition form=forest parts=2").iter().map(chance).max();
        let found = answer(&format!("survive {} -c partition form=forest parts=2 --failure risk", case.input));
        let found = found["probability"].as_number().map(|chance| chance.to_string().parse::<Number>().unwrap());
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn tighten_finds_the_exact_bound(seed: u64) {
        let case = Case::new(seed);
        let [weights, limits] = ["weight", "limit"].map(|name| case.graph.amounts(Universe::Vertices, name).unwrap());
        let lightest = |plan: &Solution| plan.parts().iter().map(|part| weights.number(weights.sum(part))).min().unwrap();
        let expected = case.solutions("partition parts=2").iter().map(lightest).max();
        prop_assert_eq!(case.tightest("min", "partition parts=2 -c lower-bound weight=weight"), expected);

        let last = case.graph.vertex_count() - 1;
        let fullest = |plan: &Solution| {
            let load = |part: &Vec<frontis::VertexId>| {
                let shelter = *part.iter().find(|v| v.index() == 0 || v.index() == last).unwrap();
                &weights.number(weights.sum(part)) / &limits.number(limits[shelter])
            };
            plan.parts().iter().map(load).max().unwrap()
        };
        let expected = case.solutions(&case.forests()).iter().map(fullest).min();
        prop_assert_eq!(case.tightest("factor", &format!("{} -c capacity weight=weight limit=limit", case.forests())), expected);

        let expected = case.solutions("separator max=2").iter().map(|one| Number::from(one.size() as i128)).min();
        let vertices = case.input.replace("all", "vertices");
        problem(&case.graph, &["separator alpha=1"]).family(&on(Engine::Zdd)).unwrap().save(vertices.as_ref()).unwrap();
        let found = answer(&format!("tighten max-size {vertices} -c separator max=2"));
        prop_assert_eq!(found["exact"].as_str().map(|text| text.parse().unwrap()), expected);
    }
}

#[test]
fn a_sweep_is_its_single_runs() {
    let paths = "instances/grid-6x6.txt -c path from=1";
    let rows =
        answer(&format!("sweep {paths} --over to=6,36 --over max-edges=8..12:2 --maximize size"))["rows"]
            .clone();
    let single = |to, most| {
        let count = answer(&format!("count {paths} to={to} max-edges={most}"));
        let best = answer(&format!("optimize {paths} to={to} max-edges={most} --maximize size"));
        json!({ "keys": { "to": to, "max-edges": most }, "count": count["count"], "status": best["status"], "value": best["value"], "bound": best["bound"] })
    };
    let expected: Value =
        ["6", "36"].iter().flat_map(|to| ["8", "10", "12"].map(|most| single(*to, most))).collect();
    assert_eq!(rows, expected);
    assert_eq!(
        frontis(&format!("sweep {paths} to=36 --over max-edges=9..10 --csv")).out,
        "max-edges,count\n9,0\n10,252\n"
    );
    frontis(&format!("sweep {paths} --over length=1..2")).assert_fails(2, &["length", "path.max-edges"]);
}
