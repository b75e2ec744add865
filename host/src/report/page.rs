//! One HTML page that needs no network. The map is in it once, and a script repaints it.
//!
//! The script is given paints and shares only. Every text of the user's is escaped here.

use hashbrown::HashMap;
use num_bigint::BigUint;
use serde_json::{Value, json};

use super::canvas::Canvas;
use super::contents::Report;
use super::figure::FONT;
use super::paint::{Paint, View, heat_key};
use super::plan::Plan;
use super::share::Share;
use super::text::{counted, escape, grouped};
use crate::api::{Attempt, Crosscheck};

const MOST_ROWS: usize = 100;

/// What the reader can switch to.
struct Layer {
    view: View,
    marks: String,
    panel: String,
    plots: String,
}

impl Report<'_> {
    pub fn page(&self) -> String {
        let (graph, canvas) = (&self.subject.graph, Canvas::new(self.subject));
        let of_plans = self.plans.iter().enumerate().map(|(place, plan)| Layer {
            view: View::of_plan(&canvas, plan),
            marks: canvas.marks(plan),
            panel: self.plan_panel(plan),
            plots: self.plots(place),
        });
        let of_shares = self.shares.iter().map(|shares| Layer {
            view: View::of_shares(&canvas, shares),
            marks: canvas.root_marks(),
            panel: self.shares_panel(shares),
            plots: String::new(),
        });
        let mut layers: Vec<Layer> = of_plans.chain(of_shares).collect();
        if layers.is_empty() {
            layers.push(Layer {
                view: View::bare(&canvas),
                marks: canvas.root_marks(),
                panel: String::new(),
                plots: String::new(),
            });
        }
        let switched = |tag: &str, content: fn(&Layer) -> &String| -> String {
            let class = |index| if index == 0 { "layer shown" } else { "layer" };
            let all = layers.iter().enumerate();
            all.map(|(index, layer)| {
                format!(
                    "<{tag} class=\"{}\" data-layer=\"{index}\">{}</{tag}>\n",
                    class(index),
                    content(layer)
                )
            })
            .collect()
        };
        let listed = |texts: &[String], open: &str, close: &str| -> String {
            texts.iter().map(|text| format!("{open}{}{close}", escape(text))).collect()
        };
        let source = std::path::Path::new(graph.data().source.as_str()).file_name().unwrap_or_default();
        format!(
            include_str!("page.html"),
            title = escape(&source.to_string_lossy()),
            count = self.count.as_ref().map(count_line).unwrap_or_default(),
            vertices = counted(graph.vertex_count(), "vertex", "vertices"),
            edges = counted(graph.edge_count(), "edge", "edges"),
            constraints = listed(&self.subject.constraints, "<li><code>", "</code></li>"),
            remarks = listed(&self.remarks, "<p class=\"remark\">", "</p>"),
            width = canvas.width,
            height = canvas.height,
            font = FONT,
            elements = canvas.elements(&layers[0].view),
            marks = switched("g", |layer| &layer.marks),
            panels = switched("section", |layer| &layer.panel),
            plots = switched("div", |layer| &layer.plots),
            crosscheck = self.crosscheck.as_ref().map(crosscheck_table).unwrap_or_default(),
            version = env!("CARGO_PKG_VERSION"),
            data = self.data(&layers),
            style = concat!(include_str!("page.css"), include_str!("plots/plots.css")),
            script = concat!(include_str!("page.js"), include_str!("zoom.js")),
        )
    }

    /// Each layer as positions in one list of paints.
    fn data(&self, layers: &[Layer]) -> Value {
        let (mut paints, mut known) = (Vec::<&Paint>::new(), HashMap::new());
        let mut views = Vec::new();
        for Layer { view, .. } in layers {
            let positions = view.vertices.iter().chain(&view.edges).map(|paint| {
                *known.entry(paint).or_insert_with(|| {
                    paints.push(paint);
                    paints.len() - 1
                })
            });
            views.push(positions.collect::<Vec<_>>());
        }
        let shares =
            self.shares.as_ref().map(|shares| shares.iter().map(Share::to_string).collect::<Vec<_>>());
        json!({ "paints": paints, "views": views, "plans": self.plans.len(), "universe": self.subject.universe, "shares": shares })
    }

    fn plan_panel(&self, plan: &Plan) -> String {
        let rows = plan.parts.iter().zip(1..).take(MOST_ROWS).map(|(part, number)| {
            let place = match part.root {
                Some(root) => escape(&self.subject.label(root)),
                None => counted(part.vertices.len(), "vertex", "vertices"),
            };
            format!(
                "<tr style=\"--part:{}\"><th scope=\"row\"><span class=\"mark\">{number}</span></th><td>{place}</td>\
                 <td class=\"load\">{}<div class=\"bar\"><div style=\"width:{:.1}%\"></div></div></td></tr>\n",
                part.colour,
                part.load_text(""),
                100.0 * plan.fullness(part)
            )
        });
        let more = plan
            .parts
            .len()
            .checked_sub(MOST_ROWS + 1)
            .map(|more| format!("<p>and {} more</p>", grouped(more + 1)));
        let chosen: Vec<_> = plan.solution.vertices().map(|vertex| self.subject.label(vertex)).collect();
        format!(
            "<h2>{}</h2><p>{}{}{}</p><table><thead><tr><th>Part</th><th>{}</th><th class=\"load\">{}</th></tr></thead>\n<tbody>{}</tbody></table>{}",
            escape(&plan.title),
            plan.summary(),
            if chosen.is_empty() { "" } else { ". Chosen: " },
            escape(&chosen.join(", ")),
            if self.subject.roots.is_empty() { "Size" } else { "Root" },
            escape(self.subject.unit()),
            rows.collect::<String>(),
            more.unwrap_or_default()
        )
    }

    fn shares_panel(&self, shares: &[Share]) -> String {
        let [never, always] = [0.0, 1.0].map(|share| shares.iter().filter(|own| own.0 == share).count());
        let (item, items) = (self.subject.universe.item(), self.subject.universe);
        format!(
            "<h2>Share of the plans that hold each {item}</h2><svg viewBox=\"0 0 222 60\" width=\"222\" {FONT}>{}</svg>\
             <p>Of the {items}, {always} are in every plan, {} in some and {never} in none. Point at one to see its share.</p>",
            heat_key(),
            shares.len() - always - never
        )
    }
}

fn count_line(count: &BigUint) -> String {
    let digits = count.to_string();
    match digits.len() {
        ..=18 => format!(
            "<p class=\"count\">{} {}</p>",
            grouped(&digits),
            if digits == "1" { "plan" } else { "plans" }
        ),
        length => format!(
            "<details><summary class=\"count\">About {}.{} × 10<sup>{}</sup> plans</summary><p class=\"digits\">Exactly {}</p></details>",
            &digits[..1],
            &digits[1..3],
            length - 1,
            grouped(&digits)
        ),
    }
}

fn crosscheck_table(crosscheck: &Crosscheck) -> String {
    let row = |run: &Attempt| {
        let answer = run.value.as_ref().map(grouped).or(run.count.as_ref().map(grouped));
        let of_count = if run.stopped.is_some() { "limit" } else { "counted" };
        format!(
            "<tr><td>{}</td><td>{}</td><td>{}</td><td>{:.2}</td></tr>\n",
            escape(&run.name()),
            run.status.map_or(of_count.to_owned(), |status| status.to_string()),
            answer.unwrap_or_default(),
            run.time.as_secs_f64()
        )
    };
    let verdict = match crosscheck.disagreements.len() {
        0 if crosscheck.agree() => "the answers agree",
        0 => "undecided",
        _ => "the answers disagree",
    };
    format!(
        "<section id=\"crosscheck\"><h2>Cross-check: {verdict}</h2><table><thead><tr><th>Engine</th>\
         <th>Status</th><th>Answer</th><th>Seconds</th></tr></thead>\n<tbody>{}</tbody></table></section>",
        crosscheck.runs.iter().map(row).collect::<String>()
    )
}
