use fastrand::Rng;
use frontis::Engine::{Compact, Cuts, Dnnf, Zdd};
use frontis_tests::random::{self, Sets, cases};
use proptest::prelude::*;

use crate::{Ends, agrees, edge_sets, ends, is_forest, is_one_piece, subsets};

fn joined(edges: &Ends, u: usize, v: usize) -> bool {
    u != v && (edges.contains(&[u, v]) || edges.contains(&[v, u]))
}

/// Whether some way to place the pattern's other vertices, after those `placed`, is a copy.
fn has_copy(count: usize, edges: &Ends, pattern: (usize, &Ends), induced: bool, placed: &[usize]) -> bool {
    let fits = |&place: &usize| {
        placed.iter().enumerate().all(|(earlier, &other)| {
            let (wanted, held) = (joined(pattern.1, earlier, placed.len()), joined(edges, other, place));
            other != place && if induced { wanted == held } else { held || !wanted }
        })
    };
    placed.len() == pattern.0
        || (0..count)
            .filter(fits)
            .any(|place| has_copy(count, edges, pattern, induced, &[placed, &[place]].concat()))
}

fn ring(count: usize) -> Vec<[usize; 2]> {
    (0..count).map(|vertex| [vertex, (vertex + 1) % count]).collect()
}

fn some_vertices(count: usize, random: &mut Rng) -> (Vec<usize>, String) {
    let vertices: Vec<usize> = (0..random.usize(..4)).map(|_| random.usize(..count)).collect();
    let ids: Vec<String> = vertices.iter().map(|vertex| format!("v{vertex}")).collect();
    (vertices, ids.join(","))
}

proptest! {
    #![proptest_config(cases(25))]

    #[test]
    fn connected_acyclic_and_bipartite(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 7, 9);
        let count = graph.vertex_count();
        let (terminals, ids) = some_vertices(count, random);
        let connected = format!("connected terminals={ids}");
        let spanning = edge_sets(&graph, |edges| {
            is_one_piece(count, edges) && terminals.iter().all(|one| edges.as_flattened().contains(one))
        });
        let forests = edge_sets(&graph, |edges| is_forest(count, edges));
        let two_sided = edge_sets(&graph, |edges| {
            (0..1_u32 << count).any(|sides| edges.iter().all(|&[u, v]| (sides >> u ^ sides >> v) & 1 == 1))
        });
        let engines = [Zdd, Cuts, Compact];
        agrees(&graph, &[&connected], &spanning, &engines);
        agrees(&graph, &["acyclic"], &forests, &engines);
        agrees(&graph, &[&connected, "acyclic"], &(&spanning & &forests), &engines);
        agrees(&graph, &["bipartite"], &two_sided, &engines);
    }

    #[test]
    fn listed_degrees_at_some_vertices(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 6, 10);
        let (at, ids) = some_vertices(graph.vertex_count(), random);
        let ([a, b, c], max) = ([0; 3].map(|_| random.usize(..5)), random.usize(2..6));
        let expected = edge_sets(&graph, |edges| {
            let degree = |vertex: &usize| edges.as_flattened().iter().filter(|&end| end == vertex).count();
            at.iter().map(degree).all(|degree| [a, b, c].contains(&degree) && degree <= max)
        });
        agrees(&graph, &[&format!("degree at={ids} in={a},{b},{c} max={max}")], &expected, &[Zdd, Dnnf, Cuts, Compact]);
    }

    #[test]
    fn sets_of_vertices(seed: u64) {
        let graph = random::graph(&mut Rng::with_seed(seed), 8, 12);
        let (count, edges) = (graph.vertex_count(), ends(&graph, &(0..graph.edge_count()).collect::<Vec<_>>()));
        let sets = |holds: &dyn Fn(&Vec<usize>) -> bool| subsets(count).filter(holds).collect::<Sets>();
        let independent = sets(&|set| !edges.iter().any(|[u, v]| set.contains(u) && set.contains(v)));
        let covers = sets(&|set| edges.iter().all(|[u, v]| set.contains(u) || set.contains(v)));
        let dominating = sets(&|set| (0..count).all(|u| set.iter().any(|&v| u == v || joined(&edges, u, v))));
        for (plugin, expected) in [("independent-set", independent), ("vertex-cover", covers), ("dominating-set", dominating)] {
            agrees(&graph, &[plugin], &expected, &[Zdd, Cuts, Compact]);
        }
    }

    #[test]
    fn forbidden_patterns(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (graph, size, induced) = (random::graph(random, 6, 9), random.usize(3..6), random.bool());
        let pairs: Vec<[usize; 2]> = (0..size).flat_map(|v| (0..v).map(move |u| [u, v])).collect();
        let drawn: Vec<[usize; 2]> = pairs.iter().copied().filter(|_| random.u8(..5) < 2).collect();
        let words = drawn.iter().map(|[u, v]| format!("{u}-{v}")).chain((0..size).map(|lone| lone.to_string()));
        let patterns = [
            (words.collect::<Vec<_>>().join(","), size, drawn.clone()),
            (format!("path{size}"), size, ring(size)[..size - 1].to_vec()),
            (format!("cycle{size}"), size, ring(size)),
            (format!("clique{size}"), size, pairs),
            ("claw".to_owned(), 4, vec![[0, 1], [0, 2], [0, 3]]),
        ];
        for (name, size, pattern) in patterns {
            let expected = edge_sets(&graph, |edges| !has_copy(graph.vertex_count(), edges, (size, &pattern), induced, &[]));
            agrees(&graph, &[&format!("forbid pattern={name} induced={induced}")], &expected, &[Cuts]);
        }
    }

    #[test]
    fn chordal(seed: u64) {
        let graph = random::graph(&mut Rng::with_seed(seed), 6, 10);
        let count = graph.vertex_count();
        let expected = edge_sets(&graph, |edges| (4..=count).all(|size| !has_copy(count, edges, (size, &ring(size)), true, &[])));
        agrees(&graph, &["chordal"], &expected, &[Cuts]);
    }
}
