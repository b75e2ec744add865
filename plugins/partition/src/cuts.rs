//! The model numbers the parts and connects each by a flow. Cuts do without the flow where parts are
//! few and induced, and without the numbers where they are many.

use frontis_sdk::mip::{Candidate, Cuts, Model, Parts, Program, Row, Sum, Tree};
use frontis_sdk::{EdgeId, Result, Shape, Solution, VertexId};

use crate::{Form, Partitions, contiguity};

impl Partitions {
    fn own_shape(&self) -> Shape {
        self.roots.clone().map_or(Shape::of_parts(self.parts), Shape::of_roots)
    }

    fn is_root(&self, vertex: VertexId) -> bool {
        self.roots.as_ref().is_some_and(|roots| roots.binary_search(&vertex).is_ok())
    }

    /// A forest among some vertices has a tree for each of their roots, and at least one.
    fn forest_row(&self, vertices: &[VertexId]) -> Row {
        let trees = vertices.iter().filter(|&&vertex| self.is_root(vertex)).count().max(1);
        Sum::inside(&self.graph, vertices).at_most((vertices.len() - trees) as i128)
    }

    /// In a directed graph a vertex has at most one parent, and exactly one if it is no root of those given.
    fn parent_rows(&self, program: &mut Program) {
        let Some(child_end) = self.child_end else { return };
        for vertex in self.graph.vertices() {
            let arcs = self.graph.incident(vertex).iter().map(|&(arc, _)| arc);
            let parents = Sum::of(arcs.filter(|&arc| self.graph.ends(arc)[child_end] == vertex));
            program.add(if self.roots.is_some() {
                parents.equals((!self.is_root(vertex)).into())
            } else {
                parents.at_most(1)
            });
        }
    }

    /// An edge is chosen if a path between its ends is.
    fn closed_cycles(&self, set: &Solution, part_of: &[usize]) -> Vec<Row> {
        let closing = |edge: EdgeId| {
            let [u, v] = self.graph.ends(edge);
            let is_missing = !set.contains(edge) && part_of[u.index()] == part_of[v.index()];
            let path = is_missing.then(|| Tree::until(set, u, |vertex| vertex == v))??.last_path();
            Some(Sum::of(path.iter().copied()).plus(-1, edge).at_most(path.len() as i128 - 1))
        };
        self.graph.edges().filter_map(closing).collect()
    }

    /// No path joins two roots, and a part without a root needs an edge out.
    fn root_rows(&self, set: &Solution, part: &[VertexId]) -> Vec<Row> {
        let roots: Vec<VertexId> = part.iter().copied().filter(|&vertex| self.is_root(vertex)).collect();
        if roots.is_empty() {
            return vec![Sum::leaving(&self.graph, part).at_least(1)];
        }
        let to_another = |&root: &VertexId| {
            let path = Tree::until(set, root, |vertex| vertex != root && self.is_root(vertex))?.last_path();
            Some(Sum::of(path.iter().copied()).at_most(path.len() as i128 - 1))
        };
        roots.iter().filter_map(to_another).collect()
    }

    /// Each edge between the parts joins two of them, and each edge that a set loses splits one.
    fn count_row(&self, set: &Solution, part_of: &[usize], found: usize) -> Option<Row> {
        let surplus = found as i128 - self.parts? as i128;
        let is_between = |&edge: &EdgeId| {
            let [u, v] = self.graph.ends(edge);
            part_of[u.index()] != part_of[v.index()]
        };
        match surplus {
            0 => None,
            1.. => Some(Sum::of(self.graph.edges().filter(is_between)).at_least(surplus)),
            _ => Some(Sum::of(set.edges()).at_most(set.size() as i128 + surplus)),
        }
    }

    fn cuts_of(&self, set: &Solution) -> Vec<Row> {
        let (parts, mut part_of) = (set.parts(), vec![0; self.graph.vertex_count()]);
        for (number, part) in parts.iter().enumerate() {
            part.iter().for_each(|vertex| part_of[vertex.index()] = number);
        }
        let mut rows = match self.form {
            Form::Forest => {
                parts.iter().chain(&cores(set)).map(|vertices| self.forest_row(vertices)).collect()
            }
            Form::Induced => self.closed_cycles(set, &part_of),
        };
        if self.roots.is_some() {
            rows.extend(parts.iter().flat_map(|part| self.root_rows(set, part)));
        }
        rows.extend(self.count_row(set, &part_of, parts.len()));
        rows
    }
}

/// The parts that are left of a set once its leaves are peeled off, again and again.
fn cores(set: &Solution) -> Vec<Vec<VertexId>> {
    let graph = set.graph();
    let mut degrees: Vec<usize> = graph.vertices().map(|vertex| set.degree(vertex)).collect();
    let mut leaves: Vec<VertexId> = graph.vertices().filter(|vertex| degrees[vertex.index()] == 1).collect();
    while let Some(leaf) = leaves.pop() {
        degrees[leaf.index()] = 0;
        for &(_, other) in graph.incident(leaf).iter().filter(|&&(edge, _)| set.contains(edge)) {
            degrees[other.index()] = degrees[other.index()].saturating_sub(1);
            leaves.extend((degrees[other.index()] == 1).then_some(other));
        }
    }
    let kept = set.edges().filter(|&edge| graph.ends(edge).iter().all(|end| degrees[end.index()] > 0));
    Solution::new(graph, set.universe(), kept).parts()
}

impl Model for Partitions {
    fn model(&self, program: &mut Program) -> Result<()> {
        let parts = Parts::enforcing(program, &self.own_shape())?;
        if self.form == Form::Forest {
            self.parent_rows(program);
            let edges_and_trees =
                parts.numbers().fold(Sum::of(self.graph.edges()), |sum, part| sum + parts.exists(part));
            program.add(edges_and_trees.equals(self.graph.vertex_count() as i128));
            return Ok(());
        }
        for edge in self.graph.edges() {
            let both_ends = |part| Sum::of(self.graph.ends(edge).map(|end| parts.holds(part, end)));
            program.extend(parts.numbers().map(|part| match self.graph.ends(edge) {
                [u, v] if u == v => Sum::of([edge]).equals(1),
                _ => both_ends(part).plus(-1, edge).at_most(1),
            }));
        }
        Ok(())
    }
}

impl Cuts for Partitions {
    fn start(&self, program: &mut Program) -> Result<()> {
        if let (Form::Forest, Some(parts)) = (self.form, self.parts) {
            program
                .add(Sum::of(self.graph.edges()).equals(self.graph.vertex_count() as i128 - parts as i128));
        }
        if self.parts == Some(1) || !Parts::are_few(&self.graph, &self.own_shape()) {
            self.parent_rows(program);
            return Ok(());
        }
        match self.form {
            Form::Forest => self.model(program),
            Form::Induced => Parts::labelling(program, &self.own_shape()).map(drop),
        }
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let labels = Parts::labels_in(candidate, &self.own_shape()).filter(|_| self.form == Form::Induced);
        let on_labels =
            labels.iter().flatten().flat_map(|label| contiguity::violated(&self.graph, label, candidate));
        let sets = if candidate.has_parts() {
            candidate.set().cloned().into_iter().collect()
        } else {
            candidate.roundings()
        };
        let rows = on_labels.chain(sets.iter().flat_map(|set| self.cuts_of(set)));
        Ok(rows.filter(|row| candidate.violates(row)).collect())
    }
}
