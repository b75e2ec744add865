//! The shipped measures from their definitions, sharing no code with the plugins.

use frontis::{Graph, Number, Solution, Universe, VertexId};

pub fn numbers(graph: &Graph, on: Universe, name: Option<&str>) -> Vec<Number> {
    let parsed = |name| graph.texts(on, name).unwrap().iter().map(|text| text.parse().unwrap()).collect();
    name.map_or(vec![Number::from(1); graph.item_count(on)], parsed)
}

pub fn sum(numbers: impl IntoIterator<Item = Number>) -> Number {
    numbers.into_iter().fold(Number::default(), |sum, number| &sum + &number)
}

/// Each vertex's distance from the shelters along the solution, by Bellman and Ford.
fn ways(solution: &Solution, shelters: &[VertexId]) -> Vec<Number> {
    let graph = solution.graph();
    let lengths = numbers(graph, Universe::Edges, Some("length"));
    let mut ways: Vec<_> = graph.vertices().map(|v| shelters.contains(&v).then(Number::default)).collect();
    for edge in graph.vertices().flat_map(|_| solution.edges()) {
        let [u, v] = graph.ends(edge).map(VertexId::index);
        for (from, to) in [(u, v), (v, u)] {
            let onward = ways[from].as_ref().map(|way| way + &lengths[edge.index()]);
            ways[to] = ways[to].take().into_iter().chain(onward).min();
        }
    }
    ways.into_iter().map(Option::unwrap).collect()
}

/// `share` is that of `weight` in `limit`, at a quarter.
pub fn value(measure: &str, solution: &Solution, shelters: &[VertexId]) -> Number {
    let (graph, parts) = (solution.graph(), solution.parts());
    let (name, argument) = measure.split_once(':').map_or((measure, None), |(name, rest)| (name, Some(rest)));
    let of_vertices = |name| numbers(graph, Universe::Vertices, name);
    let weigh = |part: &[VertexId], name| sum(part.iter().map(|v| of_vertices(name).swap_remove(v.index())));
    let count = |count: usize| Number::from(count as i128);
    match name {
        "size" | "sum" | "cut" => {
            let all = numbers(graph, solution.universe(), argument).into_iter().enumerate();
            sum(all.filter(|&(item, _)| solution.contains(item) != (name == "cut")).map(|(_, number)| number))
        }
        "walk" => {
            sum(ways(solution, shelters).iter().zip(of_vertices(argument)).map(|(way, people)| way * &people))
        }
        "longest-walk" => {
            let walked = ways(solution, shelters).into_iter().zip(of_vertices(argument));
            walked.filter(|(_, people)| *people > count(0)).map(|(way, _)| way).max().unwrap_or_default()
        }
        "load" => {
            let load = |part: &Vec<VertexId>| {
                let shelter: Vec<VertexId> = part.iter().copied().filter(|v| shelters.contains(v)).collect();
                &weigh(part, Some("weight")) / &weigh(&shelter, Some("limit"))
            };
            parts.iter().map(load).max().unwrap()
        }
        "splits" => {
            let county = of_vertices(argument);
            let is_split = |name: &&Number| {
                parts.iter().filter(|part| part.iter().any(|v| county[v.index()] == **name)).count() > 1
            };
            count(county.iter().filter(is_split).collect::<std::collections::BTreeSet<_>>().len())
        }
        "spread" => {
            let weights = || parts.iter().map(|part| weigh(part, argument));
            &weights().max().unwrap_or_default() - &weights().min().unwrap_or_default()
        }
        "share" => count(
            parts
                .iter()
                .filter(|part| &weigh(part, Some("weight")) * &count(4) >= weigh(part, Some("limit")))
                .count(),
        ),
        _ => panic!("{measure} has no definition here"),
    }
}
