//! The colour and width of every vertex and edge, for a plan or for the shares.

use frontis_sdk::Universe;

use super::canvas::Canvas;
use super::paint::{FAINT, INK, PALE, PAPER, Paint, View, heat};
use super::plan::Plan;
use super::share::Share;

impl View {
    /// The graph alone.
    pub fn bare(canvas: &Canvas) -> Self {
        let graph = &canvas.subject.graph;
        let (vertex, edge) = match canvas.has_areas() {
            true => (Paint::new(PALE, PAPER, 0.8), Paint::line("none", 0.0)),
            false => (Paint::new(FAINT, PAPER, canvas.pen / 5.0), Paint::line(FAINT, canvas.pen / 3.0 + 0.1)),
        };
        Self { vertices: vec![vertex; graph.vertex_count()], edges: vec![edge; graph.edge_count()] }
    }

    pub fn of_plan(canvas: &Canvas, plan: &Plan) -> Self {
        let (graph, mut view) = (&canvas.subject.graph, Self::bare(canvas));
        let colour = |vertex: frontis_sdk::VertexId| Some(plan.parts[plan.part_of[vertex.index()]?].colour);
        for vertex in graph.vertices() {
            if let Some(colour) = colour(vertex) {
                view.vertices[vertex.index()].fill = colour.to_owned();
            }
        }
        for vertex in plan.solution.vertices() {
            view.vertices[vertex.index()].fill = INK.to_owned();
        }
        if canvas.has_areas() {
            for edge in plan.solution.edges().take(if plan.is_assignment() { 0 } else { usize::MAX }) {
                view.edges[edge.index()] = Paint::line(INK, canvas.pen / 2.0);
            }
            return view;
        }
        for edge in graph.edges() {
            let [u, v] = graph.ends(edge).map(colour);
            let is_drawn = match plan.solution.universe() {
                Universe::Edges => plan.solution.contains(edge),
                Universe::Vertices => u.is_some() && v.is_some(),
            };
            if is_drawn {
                view.edges[edge.index()] = Paint::line(u.unwrap_or(INK), canvas.pen);
            }
        }
        view
    }

    /// What no solution holds stays grey.
    pub fn of_shares(canvas: &Canvas, shares: &[Share]) -> Self {
        let mut view = Self::bare(canvas);
        for (item, &Share(share)) in shares.iter().enumerate().filter(|(_, share)| share.0 > 0.0) {
            match canvas.subject.universe {
                Universe::Edges => {
                    view.edges[item] = Paint::line(&heat(share), canvas.pen * (0.6 + 0.7 * share))
                }
                Universe::Vertices => view.vertices[item].fill = heat(share),
            }
        }
        view
    }
}
