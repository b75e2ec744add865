//! An SVG figure: one plan or the shares, with a legend. It needs no style sheet and has no ids, so
//! that several can stand in one notebook.

use super::canvas::{Canvas, mark};
use super::contents::Report;
use super::paint::{INK, View, heat_key};
use super::plan::Plan;
use super::text::{escape, grouped, shorten};

const LEGEND_WIDTH: f64 = 270.0;
const ROW_HEIGHT: f64 = 46.0;
const MOST_ROWS: usize = 12;
pub const FONT: &str = "font-family=\"Helvetica, Arial, sans-serif\"";

/// Lines and rows, from the top down.
struct Legend {
    svg: String,
    height: f64,
}

impl Legend {
    fn add(&mut self, svg: &str, height: f64) {
        self.svg += &format!("<g transform=\"translate(0 {})\">{svg}</g>\n", self.height);
        self.height += height;
    }

    /// Words are wrapped by their number of letters, as SVG cannot wrap them.
    fn write(&mut self, text: &str, style: &str) {
        const LETTERS: usize = 34;
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if line.chars().count() + word.chars().count() < LETTERS => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(shorten(word, LETTERS)),
            }
        }
        lines
            .iter()
            .for_each(|line| self.add(&format!("<text y=\"13\"{style}>{}</text>", escape(line)), 19.0));
    }
}

impl Report<'_> {
    /// The first plan; without one, the shares.
    pub fn figure(&self) -> String {
        const HEADING: &str = " font-size=\"14\" font-weight=\"bold\"";
        let canvas = Canvas::new(self.subject);
        let mut legend = Legend { svg: String::new(), height: 20.0 };
        let (view, marks) = match (self.plans.first(), &self.shares) {
            (Some(plan), _) => {
                legend.write(&plan.title, HEADING);
                self.list_parts(plan, &mut legend);
                (View::of_plan(&canvas, plan), canvas.marks(plan))
            }
            (None, Some(shares)) => {
                legend.write(
                    &format!("Share of the plans that hold each {}", self.subject.universe.item()),
                    HEADING,
                );
                legend.height += 10.0;
                legend.add(&heat_key(), 70.0);
                (View::of_shares(&canvas, shares), canvas.root_marks())
            }
            (None, None) => (View::bare(&canvas), canvas.root_marks()),
        };
        self.remarks.iter().for_each(|remark| legend.write(remark, ""));
        let (width, height) = (canvas.width + LEGEND_WIDTH, canvas.height.max(legend.height + 10.0));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" {FONT}>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}{marks}\
             <g transform=\"translate({} 0)\" font-size=\"12\" fill=\"{INK}\">\n{}</g>\n</svg>\n",
            canvas.elements(&view),
            canvas.width + 10.0,
            legend.svg
        )
    }

    fn list_parts(&self, plan: &Plan, legend: &mut Legend) {
        legend.write(&plan.summary(), "");
        legend.height += 14.0;
        for (part, number) in plan.parts.iter().zip(1..).take(MOST_ROWS) {
            let load = part.load_text(&format!(" {}", shorten(self.subject.unit(), 14)));
            let root = part.root.map(|root| format!("at {}", shorten(&self.subject.label(root), 30)));
            let row = format!(
                "{}<text x=\"32\" y=\"9\">{}</text><rect x=\"32\" y=\"14\" width=\"200\" height=\"7\" fill=\"#e4e4e4\"/>\
                 <rect x=\"32\" y=\"14\" width=\"{:.1}\" height=\"7\" fill=\"{}\"/>\
                 <text x=\"32\" y=\"33\" font-size=\"10\" fill=\"#555\">{}</text>",
                mark([11.0, 11.0], number, part.colour, part.root.is_some()),
                escape(&load),
                200.0 * plan.fullness(part),
                part.colour,
                escape(root.as_deref().unwrap_or_default())
            );
            legend.add(&row, if root.is_some() { ROW_HEIGHT } else { ROW_HEIGHT - 10.0 });
        }
        if plan.parts.len() > MOST_ROWS {
            legend.write(&format!("and {} more", grouped(plan.parts.len() - MOST_ROWS)), "");
        }
    }
}
