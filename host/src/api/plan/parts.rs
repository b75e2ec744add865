//! The parts that a plan claims, and where they differ from those of a set.

use frontis_sdk::{Graph, Solution, Universe, VertexId};
use rustc_hash::FxHashMap;

/// Beyond this many faults, the rest are only counted.
const MOST_FAULTS: usize = 50;

#[derive(Clone)]
pub(crate) struct Parts {
    graph: Graph,
    labels: Vec<String>,
    numbers: FxHashMap<String, usize>,
    part_of: Vec<Option<usize>>,
    /// What was found wrong while they were read.
    faults: Vec<String>,
}

impl Parts {
    pub fn new(graph: &Graph) -> Self {
        let (graph, part_of) = (graph.clone(), vec![None; graph.vertex_count()]);
        Self { graph, labels: Vec::new(), numbers: FxHashMap::default(), part_of, faults: Vec::new() }
    }

    pub fn assign(&mut self, vertex: VertexId, label: &str) {
        let part = *self.numbers.entry(label.to_owned()).or_insert_with(|| {
            self.labels.push(label.to_owned());
            self.labels.len() - 1
        });
        let name = self.graph.name(vertex);
        match self.part_of[vertex.index()] {
            None => self.part_of[vertex.index()] = Some(part),
            Some(first) if first == part => {
                self.faults.push(format!("vertex {name} is listed twice in part {label}"));
            }
            Some(first) => {
                self.faults
                    .push(format!("vertex {name} is in two parts, {} and {label}", self.labels[first]));
            }
        }
    }

    pub fn add_fault(&mut self, fault: String) {
        self.faults.push(fault);
    }

    pub fn part_of(&self, vertex: VertexId) -> Option<usize> {
        self.part_of[vertex.index()]
    }

    /// Every edge inside a part, or every vertex that is in none.
    pub fn solution(&self, universe: Universe) -> Solution {
        let graph = &self.graph;
        let is_inside =
            |[u, v]: [VertexId; 2]| self.part_of(u).is_some() && self.part_of(u) == self.part_of(v);
        match universe {
            Universe::Edges => {
                Solution::new(graph, universe, graph.edges().filter(|&e| is_inside(graph.ends(e))))
            }
            Universe::Vertices => {
                Solution::new(graph, universe, graph.vertices().filter(|&v| self.part_of(v).is_none()))
            }
        }
    }

    /// Nothing if these are exactly the parts of `solution`. `by` says what should connect a part.
    pub fn disagreements(&self, solution: &Solution, by: &str) -> Vec<String> {
        let (graph, mut faults) = (&self.graph, self.faults.clone());
        let pieces = solution.parts();
        let missing: Vec<_> =
            pieces.iter().flatten().copied().filter(|&v| self.part_of(v).is_none()).collect();
        match missing[..] {
            [] => {}
            [only] => faults.push(format!("vertex {} is in no part", graph.name(only))),
            _ => faults.push(format!("these vertices are in no part: {}", graph.names(&missing))),
        }
        let label = |vertex| Some(&self.labels[self.part_of(vertex)?]);
        faults.extend(solution.vertices().filter_map(|vertex| {
            Some(format!("vertex {} is chosen, but also in part {}", graph.name(vertex), label(vertex)?))
        }));
        let joins = |edge| solution.universe() == Universe::Vertices || solution.contains(edge);
        faults.extend(graph.edges().filter(|&edge| joins(edge)).filter_map(|edge| {
            let [u, v] = graph.ends(edge).map(label);
            (u? != v?).then_some(format!("edge {} joins the parts {} and {}", graph.edge_name(edge), u?, v?))
        }));
        // For each part, one of its vertices in each piece that it meets.
        let mut met: Vec<Vec<(usize, VertexId)>> = vec![Vec::new(); self.labels.len()];
        for (piece, vertices) in pieces.iter().enumerate() {
            for (&vertex, part) in vertices.iter().filter_map(|v| Some((v, self.part_of(*v)?))) {
                if met[part].last().is_none_or(|&(last, _)| last != piece) {
                    met[part].push((piece, vertex));
                }
            }
        }
        for (label, met) in self.labels.iter().zip(met).filter(|(_, met)| met.len() > 1) {
            let holding = graph.names(&met.iter().map(|&(_, vertex)| vertex).collect::<Vec<_>>());
            let pieces = met.len();
            faults.push(format!("part {label} is not connected{by}: its {pieces} pieces hold {holding}"));
        }
        if faults.len() > MOST_FAULTS {
            let more = faults.split_off(MOST_FAULTS).len();
            faults.push(format!("and {more} more"));
        }
        faults
    }
}
