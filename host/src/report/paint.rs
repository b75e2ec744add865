//! The colour and width of every vertex and edge, for a plan or for the shares.

use std::fmt;

use frontis_sdk::Universe;

use super::Share;
use super::canvas::Canvas;
use super::plan::Plan;

/// The colours of Okabe and Ito, which stay apart under colour blindness, with Tol's indigo for black.
pub const PALETTE: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#f0e442"];
pub const INK: &str = "#1a1a1a";
const FAINT: &str = "#c8c8c8";
const PALE: &str = "#ececec";
const PAPER: &str = "#fff";
/// Viridis from light to dark, which also reads in grey.
const HEAT: [[u8; 3]; 5] = [[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]];

#[derive(Clone, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Paint {
    fill: String,
    stroke: String,
    #[serde(rename = "stroke-width")]
    width: String,
}

impl Paint {
    fn new(fill: &str, stroke: &str, width: f64) -> Self {
        Self { fill: fill.to_owned(), stroke: stroke.to_owned(), width: format!("{width:.1}") }
    }

    fn line(stroke: &str, width: f64) -> Self {
        Self::new("none", stroke, width)
    }
}

impl fmt::Display for Paint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, " fill=\"{}\" stroke=\"{}\" stroke-width=\"{}\"", self.fill, self.stroke, self.width)
    }
}

pub struct View {
    pub vertices: Vec<Paint>,
    pub edges: Vec<Paint>,
}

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

fn heat(share: f64) -> String {
    let position = share * (HEAT.len() - 1) as f64;
    let below = (position as usize).min(HEAT.len() - 2);
    let [r, g, b] = [0, 1, 2].map(|channel| {
        let [from, to] = [below, below + 1].map(|stop| f64::from(HEAT[stop][channel]));
        (from + (to - from) * (position - below as f64)).round() as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// The key to the shares, 220 wide and 60 high.
pub fn heat_key() -> String {
    let step = |step: u32| {
        let colour = heat((f64::from(step) + 0.5) / 20.0);
        format!("<rect x=\"{}\" width=\"11.5\" height=\"14\" fill=\"{colour}\"/>", 11 * step)
    };
    format!(
        "{}<g font-size=\"12\" fill=\"{INK}\"><text y=\"29\">few</text><text x=\"110\" y=\"29\" text-anchor=\"middle\">half</text>\
         <text x=\"220\" y=\"29\" text-anchor=\"end\">all</text><rect y=\"42\" width=\"22\" height=\"12\" fill=\"{FAINT}\"/>\
         <text x=\"30\" y=\"52\">none</text></g>",
        (0..20).map(step).collect::<String>()
    )
}
