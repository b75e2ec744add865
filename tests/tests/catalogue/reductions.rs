use fastrand::Rng;
use frontis::Engine::{Dnnf, Zdd};
use frontis::Graph;
use frontis_tests::random::{cases, on, problem};
use num_bigint::BigUint;
use proptest::prelude::*;

fn numbered(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
    Graph::new((0..count).map(|id| id.to_string()), edges).unwrap()
}

/// Cliques and complete bipartite graphs, with chains, parallel edges and dead ends between them.
fn clusters(random: &mut Rng) -> Graph {
    let (mut edges, mut count) = (Vec::new(), 0);
    for _ in 0..random.usize(1..4) {
        let (size, side) = (random.usize(2..7), random.bool().then(|| random.usize(1..3)));
        let pairs = (0..size).flat_map(|v| (0..v).map(move |u| (u, v)));
        let pairs = pairs.filter(|&(u, v)| side.is_none_or(|side| u < side && side <= v));
        edges.extend(pairs.map(|(u, v)| (count + u, count + v)));
        count += size;
    }
    for _ in 0..random.usize(..5) {
        let (first, last, inner) = (random.usize(..count), random.usize(..count), random.usize(..3));
        let chain: Vec<usize> = [first].into_iter().chain(count..count + inner).chain([last]).collect();
        edges.extend(chain.windows(2).map(|pair| (pair[0], pair[1])).skip(usize::from(random.u8(..5) == 0)));
        count += inner;
    }
    numbered(count, edges)
}

/// How many paths of at most `most` more edges go on from this one, and end at `to` if that is given.
fn paths(graph: &Graph, path: &mut Vec<u32>, to: Option<u32>, most: usize) -> u64 {
    let here = path[path.len() - 1];
    let mut count = u64::from(path.len() > 1 && to.is_none_or(|to| to == here));
    for &(_, next) in graph.incident(frontis::VertexId(here)).iter().filter(|_| most > 0) {
        if !path.contains(&next.0) {
            path.push(next.0);
            count += paths(graph, path, to, most - 1);
            path.pop();
        }
    }
    count
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn paths_are_counted_as_by_backtracking(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = clusters(random);
        let (last, most) = (graph.vertex_count() as u32 - 1, [random.usize(..12), 30][random.usize(..2)]);
        prop_assume!(most < 12 || graph.edge_count() < 28);
        let from = |start: u32, to| paths(&graph, &mut vec![start], to, most);
        let expected = [
            (format!("from=0 to={last}"), from(0, Some(last))),
            ("to=1".to_owned(), from(1, None)),
            (String::new(), (0..=last).map(|start| from(start, None)).sum::<u64>() / 2),
        ];
        for (ends, count) in expected {
            let posed = problem(&graph, &[format!("path {ends} max-edges={most}")]);
            prop_assert_eq!(posed.count(&on(Zdd)).unwrap(), count.into(), "{} within {}", ends, most);
        }
    }
}

/// A clique or a grid with some edges moved: too many paths to follow, with few twins or many strands.
fn rewired(random: &mut Rng) -> Graph {
    let side = random.usize(4..7);
    let (count, is_clique) = if random.bool() { (side + 4, true) } else { (side * side, false) };
    let pairs = (0..count).flat_map(|v| (0..v).map(move |u| (u, v)));
    let edges = pairs.filter(|&(u, v)| is_clique || v - u == side || v - u == 1 && v % side > 0);
    numbered(
        count,
        edges.map(|(u, v)| if random.u8(..20) == 0 { (u, random.usize(..count)) } else { (u, v) }),
    )
}

proptest! {
    #![proptest_config(cases(30))]

    /// A second constraint, which allows everything, leaves the count to the steps.
    #[test]
    fn reductions_count_as_the_steps_do(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = rewired(random);
        let ends = ["", "from=2", "from=0 to=7"][random.usize(..3)];
        let path = format!("path {ends} max-edges={}", random.usize(5..graph.vertex_count() + 3));
        let [reduced, stepped] = [&[&*path][..], &[&path, "require"]].map(|all| problem(&graph, all).count(&on(Zdd)).unwrap());
        prop_assert_eq!(reduced, stepped, "{}", path);
    }
}

#[test]
fn counts_by_length_are_exact_beyond_machine_words() {
    // Between two vertices of a clique run as many paths as there are sequences of the others.
    let clique = numbered(40, (0..40).flat_map(|v| (0..v).map(move |u| (u, v))));
    for (most, limit) in [(39, ""), (30, "max-edges=30")] {
        let sequences = (0..most).map(|inner: u32| (39 - inner..39).map(BigUint::from).product::<BigUint>());
        let posed = problem(&clique, &[format!("path from=0 to=1 {limit}")]);
        assert_eq!(posed.count(&on(Zdd)).unwrap(), sequences.sum());
    }
    let (rows, columns) = (90, 3);
    let across = (0..rows * columns).filter(|v| v % columns + 1 < columns).map(|v| (v, v + 1));
    let strip = numbered(rows * columns, across.chain((0..(rows - 1) * columns).map(|v| (v, v + columns))));
    let posed = problem(&strip, &["path from=0 to=269 max-edges=171"]);
    let count = posed.count(&on(Zdd)).unwrap();
    assert!(count.bits() > 128 && count == posed.count(&on(Dnnf)).unwrap(), "{count}");
}
