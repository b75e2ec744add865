//! `check` judges the plan that it was given.

use fastrand::Rng;
use frontis::{Engine, Graph, Judgement, Solution, Universe, VertexId};
use frontis_tests::command::{Ran, answer, frontis};
use frontis_tests::random::{self, brute_force, cases, example, on, problem};
use proptest::prelude::*;
use tempfile::TempDir;

use crate::file;

/// The path a-b-c-d-e.
fn check(constraints: &str, plan: impl AsRef<[u8]>) -> Ran {
    let folder = TempDir::new().unwrap();
    let graph = file(&folder, "path.txt", "a b\nb c\nc d\nd e\n");
    let codes = file(&folder, "codes.csv", "id,GEOID20\na,0101\nb,0102\nc,0103\nd,0104\ne,0105\n");
    frontis(&format!(
        "check {graph} --vertices {codes} -c {constraints} --solution {}",
        file(&folder, "plan", plan)
    ))
}

#[test]
fn a_broken_plan_is_told_by_its_vertex_or_part() {
    let broken = [
        (r#"{"parts": [["a","b","e"],["c","d"]]}"#, "part 1 is not connected: its 2 pieces hold a, e"),
        (r#"{"parts": [["a","b"],["c","d"]]}"#, "vertex e is in no part"),
        (r#"{"parts": [["a","b","c"],["c","d","e"]]}"#, "vertex c is in two parts, 1 and 2"),
        (r#"{"parts": [["a","b","c","d","e"],[]]}"#, "part 2 is empty"),
        (
            r#"{"edges": [["a","b"],["b","c"]], "parts": [["a","b"],["c"],["d"],["e"]]}"#,
            "edge b-c joins the parts 1 and 2",
        ),
        (
            r#"{"edges": [["a","b"]], "parts": [["a","b"],["c","d"],["e"]]}"#,
            "part 2 is not connected by the plan's edges",
        ),
        (r#"{"a": 0, "b": 1, "c": 0, "d": 2, "e": 2}"#, "part 0 is not connected"),
        ("node,district\na,N\nb,S\nc,N\nd,N\ne,N\n", "part N is not connected"),
        ("id,part\na,1\nb,1\nc,NA\nd,2\ne,2\n", "vertex c is in no part"),
        ("id,part,root\na,1,a\nb,1,e\nc,2,e\nd,2,e\ne,2,e\n", "vertex b is not in the part of its root, e"),
    ];
    for (plan, says) in broken {
        let ran = check("partition", plan);
        assert!(ran.status == 1 && ran.out.contains(says), "{plan}: {ran:?}");
    }
    check("partition", r#"{"parts": [["a","b","c","d","e","f"]]}"#).assert_fails(2, &["part 1", "\"f\""]);
    check("partition", "f,1\na,1\nb,1\nc,1\nd,1\ne,1\n").assert_fails(2, &["line 1", "\"f\""]);
    check("partition", "id,part\na,0\nb,1\nc,1\nd,1\ne,0\n")
        .assert_fails(2, &["on their own", "not connected"]);
    check("partition", r#"{"edges": [["a","b"]], "edge_indices": [2]}"#).assert_fails(2, &["another edge"]);
    let separator = check("separator max=2", r#"{"vertices": ["c"], "parts": [["a","b","c"],["d","e"]]}"#);
    assert!(separator.status == 1 && separator.out.contains("vertex c is chosen"), "{separator:?}");
}

#[test]
fn assignments_are_read_as_programs_write_them() {
    let utf16: Vec<u8> = "\u{feff}id\tpart\r\na\t1\r\nb\t1\r\nc\t2\r\nd\t2\r\ne\t2\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let tables: [&[u8]; 9] = [
        b"id,part\na,0\nb,0\nc,1\nd,1\ne,1\n",
        b"a,1\nb,1\nc,2\nd,2\ne,2",
        b",0\na,0\nb,0\nc,1.0\nd,1\ne,1\n",
        b"\"\",\"name\",\"CD\"\n\"1\",\"a\",1\n\"2\",\"b\",1\n\"3\",\"c\",2\n\"4\",\"d\",2\n\"5\",\"e\",2\n",
        b"GEOID20|District\n0101|1\n0102|1\n0103|2\n0104|2\n0105|2\n",
        b"Bezirk;Ort;id;part\n;x;a;S\xfcd\n;x;b;S\xfcd\n;x;c;N\n;x;d;N\n;x;e;N\n;;;\n",
        b"source,target\na,b\nc,d\nd,e\n",
        br#"{"assignment": {"0101": [0], "0102": [0], "0103": [1], "0104": [1], "0105": [1]}}"#,
        &utf16,
    ];
    for table in tables {
        assert_eq!(check("partition parts=2", table).out, "valid\n", "{}", String::from_utf8_lossy(table));
        assert_eq!(check("partition parts=2 -c capacity max=2", table).status, 1);
    }
}

#[test]
fn what_report_exports_is_valid() {
    let folder = TempDir::new().unwrap();
    let problems = [
        "instances/evacuation.toml",
        "instances/districts.json -c partition parts=3",
        "instances/districts.json -c path from=1 to=30 max-edges=8",
        "instances/transit.graphml -c separator weight=length alpha=0.4 max-size=4",
    ];
    for problem in problems {
        for name in ["plan.csv", "plan.geojson"] {
            let plan = file(&folder, name, "");
            answer(&format!("report {problem} -o {plan}"));
            assert_eq!(answer(&format!("check {problem} --solution {plan}"))["valid"], true);
        }
    }
}

#[test]
fn a_line_of_list_is_read_whatever_its_ids() {
    let folder = TempDir::new().unwrap();
    let edges = "source,target\nNew York,New\nNew,St. Mary-le-Bow\nSt. Mary-le-Bow,a-b\na-b,c\na,b-c\n";
    let graph = file(&folder, "towns.csv", edges);
    let check = |constraint: &str, line: &str| {
        frontis(&format!("check {graph} -c {constraint} --solution {}", file(&folder, "plan", line)))
    };
    assert_eq!(check("path", "New York-New New-St. Mary-le-Bow St. Mary-le-Bow-a-b").out, "valid\n");
    assert_eq!(check("vertex-cover", "New York St. Mary-le-Bow c a").out, "valid\n");
    check("path", "a-b-c").assert_fails(2, &["line 1", "more than one edge"]);
}

#[test]
fn a_solution_of_another_graph_is_refused() {
    let graph = |edges| Graph::new(["a", "b", "c"], edges).unwrap();
    let foreign = Solution::new(&graph([(0, 2), (1, 2)]), Universe::Edges, [0_usize]);
    assert!(problem(&graph([(0, 1), (1, 2)]), &["path from=a to=b"]).check(&foreign).is_err());
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn an_assignment_is_valid_if_a_solution_has_its_parts(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 6, 9);
        let first = ["partition", "sspf", "path", "cycle", "degree", "separator"][random.usize(..6)];
        let mut constraints = vec![example(first, &graph, random)];
        if first != "separator" && random.bool() {
            constraints.push(example(["require", "lower-bound"][random.usize(..2)], &graph, random));
        }
        let problem = problem(&graph, &constraints);
        let Ok(universe) = problem.universe() else { return Ok(()) };
        let parts_of = |items: &Vec<usize>| Solution::new(&graph, universe, items.iter().copied()).parts();
        let valid: Vec<_> = brute_force(&problem).iter().map(parts_of).collect();
        let mut plans: Vec<_> = random.choose_multiple(valid.iter().cloned(), 3);
        plans.extend((0..3).map(|_| parts_of(&(0..graph.item_count(universe)).filter(|_| random.bool()).collect())));
        let mut drawn = vec![Vec::new(); 3];
        graph.vertices().for_each(|vertex| drawn[random.usize(..3)].push(vertex));
        drawn.retain(|part: &Vec<VertexId>| !part.is_empty());
        drawn.sort();
        for plan in plans.into_iter().chain([drawn]) {
            let labelled = plan.iter().enumerate().flat_map(|(label, part)| part.iter().map(move |&v| (v, label)));
            match problem.check_assignment(labelled, &on(Engine::Auto)).unwrap() {
                Judgement::Valid(solution) => prop_assert!(solution.parts() == plan && valid.contains(&plan)),
                Judgement::Invalid(why) => prop_assert!(!why.is_empty() && !valid.contains(&plan), "{:?} {:?}", constraints, why),
            }
        }
    }
}
