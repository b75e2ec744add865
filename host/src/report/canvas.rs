//! The graph fitted to a picture, and its SVG elements.

use frontis_sdk::{EdgeId, Graph, Universe};
use geo::{Coord, LineString, MultiPolygon};
use hashbrown::HashMap;

use super::layout;
use super::paint::{INK, View};
use super::plan::{Plan, Subject};
use super::text::{escape, grouped};
use crate::files::geometry::{Places, property};

type Point = [f64; 2];

const WIDTH: f64 = 800.0;
const HEIGHT: f64 = 720.0;
const MARGIN: f64 = 28.0;
/// Room under the map for the scale and the credit.
const FOOT: f64 = 22.0;
/// More parts than this are not numbered on the map.
const MOST_MARKS: usize = 40;

pub struct Canvas<'a> {
    pub subject: &'a Subject,
    /// Like all that follows, in pixels.
    points: Vec<Point>,
    /// The rings of every vertex, or of none.
    areas: Vec<Vec<Vec<Point>>>,
    /// Empty where an edge is straight.
    courses: Vec<Vec<Point>>,
    pub width: f64,
    pub height: f64,
    /// The width of a chosen edge; thinner where the graph is dense.
    pub pen: f64,
    metres_per_pixel: Option<f64>,
}

impl<'a> Canvas<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        let graph = &subject.graph;
        let laid_out =
            || Places::straight(graph.data(), layout::positions(graph).into_iter().map(Into::into).collect());
        let places = Places::of(graph.data()).unwrap_or_else(laid_out);
        let [low, high]: [Point; 2] = [places.bounds().min().into(), places.bounds().max().into()];
        // A degree of longitude shrinks towards the poles.
        let squeeze =
            if places.ground.is_in_degrees() { ((low[1] + high[1]) / 2.0).to_radians().cos() } else { 1.0 };
        let size = [(high[0] - low[0]) * squeeze, high[1] - low[1]];
        let scale =
            Some((WIDTH / size[0]).min(HEIGHT / size[1])).filter(|scale| scale.is_finite()).unwrap_or(1.0);
        let width = (size[0] * scale + 2.0 * MARGIN).max(WIDTH / 2.0).ceil();
        let left = (width - size[0] * scale) / 2.0;
        let pixel = |point: &Coord| {
            [left + (point.x - low[0]) * squeeze * scale, MARGIN + (high[1] - point.y) * scale]
        };
        let line = |line: &LineString| line.0.iter().map(pixel).collect();
        let rings = |area: &MultiPolygon| {
            area.iter()
                .flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()))
                .map(line)
                .collect()
        };
        let room = (size[0] * scale).max(MARGIN) * (size[1] * scale).max(MARGIN)
            / graph.vertex_count().max(1) as f64;
        Self {
            subject,
            width,
            height: (size[1] * scale + 2.0 * MARGIN + FOOT).ceil(),
            pen: (room.sqrt() / 14.0).clamp(0.5, 4.5),
            metres_per_pixel: places.ground.metres_per_unit().map(|metres| metres / scale),
            points: places.points.iter().map(pixel).collect(),
            areas: places.areas.iter().map(rings).collect(),
            courses: places.courses.iter().map(line).collect(),
        }
    }

    pub fn has_areas(&self) -> bool {
        !self.areas.is_empty()
    }

    /// Every vertex and edge, in the graph's order within the groups `vertices` and `edges`.
    pub fn elements(&self, view: &View) -> String {
        let graph = &self.subject.graph;
        let mut earlier = HashMap::new();
        let edges = graph.edges().map(|edge| {
            let [u, v] = graph.ends(edge);
            let parallels = earlier.entry((u.min(v), u.max(v))).and_modify(|count| *count += 1).or_insert(0);
            let (path, name) = (self.course(graph, edge, *parallels), escape(&graph.edge_name(edge)));
            format!("<path d=\"{path}\"{}><title>{name}</title></path>\n", view.edges[edge.index()])
        });
        let edges = format!("<g class=\"edges\" fill=\"none\">\n{}</g>\n", edges.collect::<String>());

        let (weights, digits) = (self.subject.weights.as_ref(), self.digits());
        let heaviest =
            weights.and_then(|(_, weights)| weights.units().iter().max().copied()).unwrap_or(0).max(1);
        let vertices = graph.vertices().map(|vertex| {
            let mut name = self.subject.label(vertex);
            let mut radius = 1.3;
            if let Some((unit, weights)) = weights {
                name += &format!(", {unit} {}", grouped(weights.number(weights[vertex])));
                radius = 0.7 + 1.7 * (weights[vertex] as f64 / heaviest as f64).sqrt();
            }
            let (paint, name) = (&view.vertices[vertex.index()], escape(&name));
            let [x, y] = self.points[vertex.index()];
            match self.areas.get(vertex.index()) {
                Some(rings) => {
                    let path: String = rings.iter().map(|ring| self.polyline(ring) + "Z").collect();
                    format!("<path d=\"{path}\"{paint}><title>{name}</title></path>\n")
                }
                None => {
                    let r = radius * self.pen * if self.subject.universe == Universe::Vertices { 1.2 } else { 1.0 };
                    format!("<circle cx=\"{x:.digits$}\" cy=\"{y:.digits$}\" r=\"{r:.digits$}\"{paint}><title>{name}</title></circle>\n")
                }
            }
        });
        let vertices =
            format!("<g class=\"vertices\" fill-rule=\"evenodd\">\n{}</g>\n", vertices.collect::<String>());
        let layers = if self.has_areas() { vertices + &edges } else { edges + &vertices };
        format!("<g stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{layers}</g>\n{}", self.foot())
    }

    /// A dense map is looked at zoomed in, and needs finer coordinates.
    fn digits(&self) -> usize {
        if self.pen < 2.0 { 2 } else { 1 }
    }

    /// Points closer than can be seen are left out, which keeps a detailed coast small.
    fn polyline(&self, points: &[Point]) -> String {
        let (mut seen, digits) = (points.to_vec(), self.digits());
        seen.dedup_by(|next, last| (next[0] - last[0]).hypot(next[1] - last[1]) < 0.2 / digits.pow(2) as f64);
        let step = |(index, [x, y]): (usize, &Point)| {
            format!("{}{x:.digits$} {y:.digits$}", if index == 0 { 'M' } else { 'L' })
        };
        seen.iter().enumerate().map(step).collect()
    }

    /// Loops and parallel edges bulge, each farther than the last, so that all of them show.
    fn course(&self, graph: &Graph, edge: EdgeId, earlier_parallels: u32) -> String {
        let [u, v] = graph.ends(edge);
        let [[x, y], [to_x, to_y]] = [u.min(v), u.max(v)].map(|end| self.points[end.index()]);
        let given = &self.courses[edge.index()];
        if !given.is_empty() {
            self.polyline(given)
        } else if u == v {
            let reach = self.pen * f64::from(6 + 2 * earlier_parallels);
            format!("M{x:.1} {y:.1}c{reach:.1} -{reach:.1} -{reach:.1} -{reach:.1} 0 0")
        } else if earlier_parallels == 0 {
            self.polyline(&[[x, y], [to_x, to_y]])
        } else {
            let side = if earlier_parallels % 2 == 1 { 6.0 } else { -6.0 }
                * f64::from(earlier_parallels.div_ceil(2));
            let bend = side * self.pen / (to_x - x).hypot(to_y - y).max(1.0);
            let via = [(x + to_x) / 2.0 - bend * (to_y - y), (y + to_y) / 2.0 + bend * (to_x - x)];
            format!("M{x:.1} {y:.1}Q{:.1} {:.1} {to_x:.1} {to_y:.1}", via[0], via[1])
        }
    }

    /// Shapes and numbers, so that colour is never the only cue. A chosen vertex is a diamond.
    pub fn marks(&self, plan: &Plan) -> String {
        let reach = 3.5 * self.pen;
        let diamonds = plan.solution.vertices().map(|vertex| {
            let [x, y] = self.points[vertex.index()];
            let path = self.polyline(&[[x - reach, y], [x, y - reach], [x + reach, y], [x, y + reach]]);
            format!("<path d=\"{path}Z\" fill=\"{INK}\" stroke=\"#fff\" pointer-events=\"none\"/>\n")
        });
        self.part_marks(plan) + &diamonds.collect::<String>()
    }

    /// Squares on roots, else discs in the middle.
    fn part_marks(&self, plan: &Plan) -> String {
        let has_roots = !self.subject.roots.is_empty();
        if !has_roots && (plan.parts.len() > MOST_MARKS || plan.parts.len() < 2) {
            return String::new();
        }
        let marks = plan.parts.iter().zip(1..).map(|(part, number)| {
            let points = part.vertices.iter().map(|vertex| self.points[vertex.index()]);
            let mean = [0, 1].map(|axis| {
                points.clone().map(|point| point[axis]).sum::<f64>() / part.vertices.len() as f64
            });
            let off = |point: &Point| (point[0] - mean[0]).hypot(point[1] - mean[1]);
            match part.root {
                Some(root) => mark(self.points[root.index()], number, part.colour, true),
                None => mark(
                    points.min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(mean),
                    number,
                    part.colour,
                    false,
                ),
            }
        });
        marks.collect()
    }

    pub fn root_marks(&self) -> String {
        let roots = self.subject.roots.iter().zip(1..);
        roots.map(|(root, number)| mark(self.points[root.index()], number, INK, true)).collect()
    }

    /// A scale bar on a map, and the credit that the data asks for.
    fn foot(&self) -> String {
        let y = self.height - 10.0;
        let scale = self.metres_per_pixel.map(|per_pixel| {
            let most = per_pixel * 100.0;
            let power = 10_f64.powi(most.log10().floor() as i32);
            let metres = [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&round| round <= most).unwrap_or(power);
            let label = if metres < 1000.0 { format!("{metres} m") } else { format!("{} km", metres / 1000.0) };
            let length = metres / per_pixel;
            format!(
                "<g class=\"scale\" data-metres=\"{per_pixel}\"><path d=\"M12 {:.0}v5h{length:.1}v-5\" fill=\"none\" stroke=\"{INK}\"/>\
                 <text x=\"{:.0}\" y=\"{y}\">{label}</text></g>",
                y - 5.0,
                length + 18.0
            )
        });
        let credit = self.subject.graph.property(property::CREDIT).map(|credit| {
            format!(
                "<text x=\"{}\" y=\"{y}\" text-anchor=\"end\">{}</text>",
                self.width - 8.0,
                escape(credit)
            )
        });
        format!(
            "<g class=\"foot\" font-size=\"10\" fill=\"#555\">{}{}</g>\n",
            scale.unwrap_or_default(),
            credit.unwrap_or_default()
        )
    }
}

pub fn mark([x, y]: Point, number: usize, colour: &str, is_root: bool) -> String {
    let corner = if is_root { 3 } else { 10 };
    format!(
        "<g transform=\"translate({x:.1} {y:.1})\" pointer-events=\"none\"><g class=\"pin\">\
         <rect x=\"-10\" y=\"-10\" width=\"20\" height=\"20\" rx=\"{corner}\" fill=\"#fff\" stroke=\"{colour}\" stroke-width=\"3\"/>\
         <text y=\"4\" font-size=\"11\" font-weight=\"bold\" text-anchor=\"middle\" fill=\"{INK}\">{number}</text></g></g>\n"
    )
}
