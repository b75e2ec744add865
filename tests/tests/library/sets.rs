//! Families behave like sets of sets.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use frontis::{
    EdgeId, Engine, Family, Graph, Listing, Objective, Options, Plugins, Solution, Universe, VertexId,
};
use frontis_tests::command::{answer, frontis, root};
use frontis_tests::random::{self, cases, example, on, problem};
use proptest::prelude::*;
use tempfile::TempDir;

use crate::file;

/// Each set is a bit mask.
type Masks = BTreeSet<u32>;

fn mask(solution: &Solution) -> u32 {
    solution.items().map(|item| 1 << item).sum()
}

fn masks(family: frontis::Result<Family>) -> Masks {
    let family = family.unwrap();
    let all: Masks = family.solutions().map(|one| mask(&one.unwrap())).collect();
    assert_eq!(*family.count(), all.len().into());
    all
}

fn listed(listing: Listing) -> Vec<u32> {
    listing.map(|one| mask(&one.unwrap())).collect()
}

/// A family from a list, or from a constraint and either engine, so that orders and forms differ.
fn some_family(graph: &Graph, universe: Universe, random: &mut Rng) -> Family {
    let plugin = match universe {
        Universe::Edges => ["degree", "cycle", "partition", "path"][random.usize(..4)],
        Universe::Vertices => "separator",
    };
    let engine = [Engine::Zdd, Engine::Dnnf, Engine::Brute][random.usize(..3)];
    match problem(graph, &[example(plugin, graph, random)]).family(&on(engine)) {
        Ok(family) if random.bool() => family,
        _ => {
            let (count, items, sparseness) = (random.usize(..9), graph.item_count(universe), random.u8(2..6));
            let set = |_| Solution::new(graph, universe, (0..items).filter(|_| random.u8(..sparseness) == 0));
            Family::from_sets(graph, universe, (0..count).map(set), &on(Engine::Auto)).unwrap()
        }
    }
}

fn setting(seed: u64) -> (Rng, Graph, [Family; 2]) {
    let mut random = Rng::with_seed(seed);
    let graph = random::graph(&mut random, 6, 7);
    let universe = if random.u8(..4) == 0 { Universe::Vertices } else { Universe::Edges };
    let families = [(); 2].map(|()| some_family(&graph, universe, &mut random));
    (random, graph, families)
}

fn kept(sets: impl IntoIterator<Item = u32>, keep: impl Fn(u32) -> bool) -> Masks {
    sets.into_iter().filter(|&set| keep(set)).collect()
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn two_families_combine_as_their_sets_do(seed: u64) {
        let ((_, graph, [a, b]), options) = (setting(seed), &on(Engine::Auto));
        let (left, right) = (masks(Ok(a.clone())), masks(Ok(b.clone())));
        let own = |keep: &dyn Fn(u32) -> bool| kept(left.iter().copied(), keep);
        let pairs = |of: fn(u32, u32) -> u32, left: &Masks| -> Masks {
            left.iter().flat_map(|&set| right.iter().map(move |&other| of(set, other))).collect()
        };
        prop_assert_eq!(masks(&a | &b), &left | &right);
        prop_assert_eq!(masks(&a & &b), &left & &right);
        prop_assert_eq!(masks(&a - &b), &left - &right);
        prop_assert_eq!(masks(&a ^ &b), &left ^ &right);
        prop_assert_eq!(masks(a.join(&b, options)), pairs(|set, other| set | other, &left));
        prop_assert_eq!(masks(a.meet(&b, options)), pairs(|set, other| set & other, &left));
        prop_assert_eq!(masks(a.including(&b, options)), own(&|set| right.iter().any(|other| other & !set == 0)));
        prop_assert_eq!(masks(a.excluding(&b, options)), own(&|set| right.iter().all(|other| other & !set != 0)));
        prop_assert_eq!(masks(a.within(&b, options)), own(&|set| right.iter().any(|other| set & !other == 0)));
        prop_assert_eq!(masks(a.not_within(&b, options)), own(&|set| right.iter().all(|other| set & !other != 0)));
        // Random families seldom divide each other, and products do.
        for dividend in [a.clone(), a.join(&b, options).unwrap()] {
            let all = masks(Ok(dividend.clone()));
            let divides = |set| right.iter().all(|other| set & other == 0 && all.contains(&(set | other)));
            let quotient = kept(0..1 << graph.item_count(a.universe()), divides);
            if right.is_empty() {
                prop_assert!((&dividend / &b).is_err() && (&dividend % &b).is_err());
            } else {
                prop_assert_eq!(masks(&dividend % &b), &all - &pairs(|set, other| set | other, &quotient));
                prop_assert_eq!(masks(&dividend / &b), quotient);
            }
        }
        prop_assert_eq!([a == b, a <= b, a >= b], [left == right, left.is_subset(&right), left.is_superset(&right)]);
        prop_assert_eq!(a.is_disjoint(&b, options).unwrap(), left.is_disjoint(&right));
        prop_assert_eq!((&(&a - &b).unwrap() | &(&b & &a).unwrap()).unwrap(), a);
    }

    #[test]
    fn one_family_changes_as_its_sets_do(seed: u64) {
        let ((mut random, graph, [a, _]), options) = (setting(seed), &on(Engine::Auto));
        let (sets, items) = (masks(Ok(a.clone())), graph.item_count(a.universe()));
        let (all, full) = (|keep: &dyn Fn(u32) -> bool| kept(0..1 << items, keep), (1 << items) - 1);
        let own = |keep: &dyn Fn(u32) -> bool| kept(sets.iter().copied(), keep);
        let differing = |by: [u32; 2]| {
            all(&|set| sets.iter().any(|old| [set & !old, old & !set].map(u32::count_ones) == by))
        };
        prop_assert_eq!(masks(!&a), all(&|set| !sets.contains(&set)));
        prop_assert_eq!(masks(a.complement(options)), all(&|set| sets.contains(&(set ^ full))));
        prop_assert_eq!(masks(a.hitting(options)), all(&|set| sets.iter().all(|other| set & other != 0)));
        prop_assert_eq!(masks(a.minimal(options)), own(&|set| sets.iter().all(|&other| other == set || other & !set != 0)));
        prop_assert_eq!(masks(a.maximal(options)), own(&|set| sets.iter().all(|&other| other == set || set & !other != 0)));
        prop_assert_eq!(masks(a.one_added(options)), differing([1, 0]));
        prop_assert_eq!(masks(a.one_removed(options)), differing([0, 1]));
        prop_assert_eq!(masks(a.one_exchanged(options)), differing([1, 1]));

        let of_edges = a.universe() == Universe::Edges;
        let touched = |set: u32| match of_edges {
            true => graph.edges().filter(|e| set >> e.0 & 1 == 1).flat_map(|e| graph.ends(e)).fold(0, |all, v| all | 1 << v.0),
            false => set,
        };
        let vertex = VertexId(random.u32(..graph.vertex_count() as u32));
        prop_assert_eq!(masks(a.including_vertex(vertex, options)), own(&|set| touched(set) >> vertex.0 & 1 == 1));
        prop_assert_eq!(masks(a.excluding_vertex(vertex, options)), own(&|set| touched(set) >> vertex.0 & 1 == 0));
        prop_assert!(a.flip(items, options).is_err() && a.including_vertex(VertexId(9), options).is_err());
        if of_edges && items > 0 {
            let edge = EdgeId(random.u32(..items as u32));
            prop_assert_eq!(masks(a.including_edge(edge, options)), own(&|set| set >> edge.0 & 1 == 1));
            prop_assert_eq!(masks(a.excluding_edge(edge, options)), own(&|set| set >> edge.0 & 1 == 0));
            prop_assert_eq!(masks(a.flip(edge, options)), all(&|set| sets.contains(&(set ^ 1 << edge.0))));
            prop_assert_eq!(masks(a.vertex_sets(options)), sets.iter().map(|&set| touched(set)).collect::<Masks>());
        }
        let bytes = a.to_bytes().unwrap();
        prop_assert_eq!(masks(Family::from_bytes(&bytes, &Plugins::shipped().unwrap())), sets.clone());
        if let Ok((dump, order)) = a.to_graphillion(options) {
            prop_assert_eq!(masks(Family::from_graphillion(&graph, a.universe(), &order, &dump, options)), sets);
        }
    }

    #[test]
    fn members_are_filtered_and_listed_by_cost(seed: u64) {
        let ((mut random, graph, [a, _]), options) = (setting(seed), &on(Engine::Auto));
        let (sets, amounts) = (masks(Ok(a.clone())), graph.amounts(a.universe(), "cost").unwrap());
        let (costs, own) = (amounts.units(), |keep: &dyn Fn(u32) -> bool| kept(sets.iter().copied(), keep));
        let cost = |set: u32| (0..costs.len()).filter(|item| set >> item & 1 == 1).map(|item| costs[item]).sum::<i128>();
        let mut bounds = [(); 2].map(|()| random.choice(&sets).map_or(0, |&set| cost(set)));
        bounds.sort_unstable();
        let ([least, most], size) = (bounds, random.usize(..5));
        prop_assert_eq!(masks(a.of_size(..size, options)), own(&|set| (set.count_ones() as usize) < size));
        prop_assert_eq!(masks(a.of_size(size.., options)), own(&|set| set.count_ones() as usize >= size));
        prop_assert_eq!(masks(a.of_cost(costs, least..most, options)), own(&|set| (least..most).contains(&cost(set))));
        prop_assert_eq!(
            masks(a.of_measure("sum:cost", Some(&amounts.number(least)), Some(&amounts.number(most)), options)),
            own(&|set| (least..=most).contains(&cost(set)))
        );
        let rising = listed(a.ranked_by_cost(costs, options).unwrap());
        let falling = listed(a.ranked(&Objective::maximize("sum:cost").unwrap(), options));
        prop_assert!(rising.is_sorted_by_key(|&set| cost(set)) && falling.is_sorted_by_key(|&set| -cost(set)));
        for mut order in [rising, falling, listed(a.shuffled(seed, options))] {
            order.sort_unstable();
            prop_assert!(order.iter().eq(&sets));
        }
    }
}

#[test]
fn every_random_order_is_as_likely() {
    let (graph, options) = (Graph::new(["a", "b"], []).unwrap(), &Options::default());
    let (four, mut seen) = (Family::all_sets(&graph, Universe::Vertices, options).unwrap(), BTreeMap::new());
    (0..4800).for_each(|seed| *seen.entry(listed(four.shuffled(seed, options))).or_insert(0) += 1);
    assert!(seen.len() == 24 && seen.values().all(|times| (140..260).contains(times)), "{seen:?}");
}

fn grid(side: usize, is_mirrored: bool) -> Graph {
    let mut edges: Vec<_> = (0..side * side).filter(|v| v % side > 0).map(|v| (v - 1, v)).collect();
    edges.extend((side..side * side).map(|v| (v - side, v)));
    if is_mirrored {
        edges = edges.into_iter().rev().map(|(u, v)| (v, u)).collect();
    }
    Graph::new((0..side * side).map(|vertex| vertex.to_string()), edges).unwrap()
}

#[test]
fn the_same_edges_in_another_order_are_the_same_universe() {
    let options = &on(Engine::Zdd);
    let cycles = |graph: Graph| problem(&graph, &["cycle"]).family(options).unwrap();
    let (own, mirrored) = (cycles(grid(4, false)), cycles(grid(4, true)));
    assert_eq!(own, mirrored);
    assert_eq!(own.compare(&mirrored.of_size(4..=4, options).unwrap(), options), Ok(Some(Ordering::Greater)));
    for other in
        [cycles(grid(3, false)), cycles(grid(4, false).directed()), own.vertex_sets(options).unwrap()]
    {
        assert!(own.partial_cmp(&other).is_none() && (&own | &other).is_err());
    }
}

/// A scrambled order is given through a dump, so that the others must be built anew in it.
#[test]
fn a_family_is_the_same_in_another_order() {
    let (graph, options) = (grid(7, false), &on(Engine::Zdd));
    let mut by_columns: Vec<usize> = (0..graph.edge_count()).collect();
    by_columns.sort_by_key(|&edge| graph.ends(EdgeId(edge as u32)).map(|end| (end.0 % 7, 7 - end.0 / 7)));
    let nothing = Family::from_graphillion(&graph, Universe::Edges, &by_columns, "B\n.\n", options).unwrap();
    let paths = problem(&graph, &["path from=0 to=48"]).family(options).unwrap();
    let derived = paths.excluding_vertex(VertexId(24), options).unwrap().of_size(..30, options).unwrap();
    // Its constraints have more solutions than it has, and nothing says how it was made.
    let loaded = Family::from_bytes(&derived.to_bytes().unwrap(), &Plugins::shipped().unwrap()).unwrap();
    for family in [paths, derived, loaded] {
        let moved = nothing.union(&family, options).unwrap();
        assert_eq!(moved.to_graphillion(options).unwrap().1, by_columns);
        assert_eq!(moved.marginals(options), family.marginals(options));
    }
}

#[test]
fn combine_has_the_operations() {
    let (folder, square) = (TempDir::new().unwrap(), "a b\nb c\nc d\nd a\na c\n");
    let (graph, saved, out) =
        (file(&folder, "g.txt", square), file(&folder, "a", ""), file(&folder, "out", ""));
    answer(&format!("build {graph} -c path from=a to=c -o {saved}"));
    let list = file(&folder, "sets.txt", "\u{feff}b-a\r\n\r\nc-a\r\n");
    let expected = [
        ("union", 4),
        ("intersect", 1),
        ("subtract", 2),
        ("symmetric-difference", 3),
        ("including", 2),
        ("excluding", 1),
        ("within", 1),
        ("not-within", 2),
        ("join", 6),
        ("meet", 3),
        ("quotient", 0),
        ("remainder", 3),
    ];
    for (operation, count) in expected {
        assert_eq!(
            answer(&format!("combine {operation} {saved} {list}"))["count"],
            count.to_string(),
            "{operation}"
        );
    }
    for (operation, count) in
        [("invert", 29), ("complement", 3), ("maximal", 3), ("vertex-sets", 3), ("hitting", 9)]
    {
        assert_eq!(
            answer(&format!("combine {operation} {saved} -o {out}"))["count"],
            count.to_string(),
            "{operation}"
        );
    }
    assert_eq!(answer(&format!("combine minimal {out}"))["count"], "4");
    assert_eq!(frontis(&format!("combine compare {saved} {out}")).out, "disjoint\n");
    let all = file(&folder, "all.txt", frontis(&format!("list {saved}")).out);
    assert_eq!(answer(&format!("combine compare {saved} {all}"))["equal"], true);
    frontis(&format!("combine join {saved}")).assert_fails(2, &["two diagrams"]);
    frontis(&format!("combine hitting {saved} {saved}")).assert_fails(2, &["one diagram"]);
    frontis(&format!("combine join {saved} {}", file(&folder, "bad", "a-b\nb-d\n")))
        .assert_fails(2, &["line 2", "b-d"]);
}

#[test]
fn dumps_of_graphillion_are_read() {
    let folder = TempDir::new().unwrap();
    let dump = |text: &str, universe: &str| {
        file(&folder, "paths.zdd.universe.json", universe);
        file(&folder, "paths.zdd", text)
    };
    // What Graphillion 2.1 writes for the paths from 1 to 4.
    let (paths, edges) =
        ("6 4 B T\n16 3 B 6\n18 2 B 6\n22 1 18 16\n.\n", "[[1, 2], [1, 3, 2.5], [2, 3], [3, 4]]");
    assert_eq!(frontis(&format!("list {}", dump(paths, edges))).out, "1-3 3-4\n1-2 2-3 3-4\n");
    assert_eq!(answer(&format!("optimize {} --minimize sum:weight", dump(paths, edges)))["value"], 3);
    assert_eq!(frontis(&format!("list {}", dump(paths, r#"["a","b","c","d"]"#))).out, "b d\na c d\n");
    let broken = [
        ("6 4 B T\n", "cut off"),
        ("6 5 B T\n.\n", "line 1: level 5"),
        ("6 2 B T\n8 3 B 6\n.\n", "line 2: 6 is no earlier node"),
        ("a b\n", "line 1: this is no line"),
    ];
    for (text, says) in broken {
        frontis(&format!("count {}", dump(text, edges))).assert_fails(2, &["paths.zdd", says]);
    }
    frontis(&format!("count {}", file(&folder, "lone.graphillion", paths)))
        .assert_fails(2, &["universe.json"]);

    let (saved, written) = (file(&folder, "saved", ""), file(&folder, "out.graphillion", ""));
    for out in [&saved, &written] {
        answer(&format!("build {} -c cycle -o {out}", root().join("instances/grid-6x6.txt").display()));
    }
    assert_eq!(answer(&format!("combine compare {saved} {written}"))["equal"], true);
    assert_eq!(answer(&format!("combine compare {written} {saved}"))["equal"], true);
}
