//! Axes, and the few shapes that plots are made of. Floats only place things: every number in words is exact,
//! or says that it is rounded.

use frontis_sdk::Number;

use crate::report::paint::{FAINT, INK, PALE};
use crate::report::text::{escape, grouped, shorten};

const WIDTH: f64 = 520.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 34.0;
const TOP: f64 = 22.0;
const FOOT: f64 = 42.0;
pub const USUAL_HEIGHT: f64 = 190.0;
/// For the plan that the page shows.
pub const MARKED: &str = "#d55e00";

/// The values from one end of an axis to the other.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    /// With some room on both sides.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let ends = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let (low, high) = values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), ends);
        let room = if high > low { 0.06 * (high - low) } else { 1.0 }.max(1e-9 * high.abs());
        Self { low: low - room, high: high + room }
    }

    fn share(self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }

    /// Round values in it, at most about `most`, each with its text.
    fn ticks(self, most: f64, are_whole: bool) -> Vec<(f64, String)> {
        let least = ((self.high - self.low) / most).max(if are_whole { 1.0 } else { 1e-30 });
        let power = least.log10().floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10_f64.powf(power));
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(least);
        let (decimals, first) = ((-step.log10() - 1e-9).ceil().max(0.0) as usize, (self.low / step).ceil());
        let values = (0..=most as u32).map(|place| (first + f64::from(place)) * step + 0.0);
        let text = |value: f64| match value.abs() < 1e12 {
            true => grouped(format!("{value:.decimals$}")),
            false => format!("{value:.*e}", (value.abs().log10().floor() - power).clamp(0.0, 9.0) as usize),
        };
        values.filter(|&value| value <= self.high).map(|value| (value, text(value))).collect()
    }
}

pub fn is_whole(number: &Number) -> bool {
    Number::from(number.floor()) == *number
}

/// A number for a caption: exact if that is short.
pub fn brief(number: &Number) -> String {
    let (exact, near) = (number.to_string(), number.to_f64());
    if is_whole(number) || (exact.len() <= 8 && !exact.contains('/')) {
        return grouped(exact);
    }
    let decimals = (3.0 - near.abs().log10().floor()).clamp(0.0, 30.0) as usize;
    format!("about {}", grouped(format!("{near:.decimals$}")))
}

pub struct Frame {
    across: Span,
    up: Span,
    height: f64,
    pub svg: String,
}

impl Frame {
    pub fn new(across: Span, up: Span, height: f64) -> Self {
        Self { across, up, height, svg: String::new() }
    }

    pub fn size(&self) -> [f64; 2] {
        [WIDTH, TOP + self.height + FOOT]
    }

    fn x(&self, value: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * self.across.share(value)
    }

    fn y(&self, value: f64) -> f64 {
        TOP + self.height * (1.0 - self.up.share(value))
    }

    fn write(&mut self, [x, y]: [f64; 2], anchor: &str, colour: &str, text: &str) {
        let text = escape(&shorten(text, 60));
        self.svg += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>"
        );
    }

    pub fn axis_across(&mut self, name: &str, are_whole: bool) {
        let bottom = TOP + self.height;
        self.svg += &format!("<path d=\"M{LEFT} {bottom}H{RIGHT}\" stroke=\"{FAINT}\"/>");
        let longest = self.across.ticks(8.0, are_whole).iter().map(|(_, text)| text.len()).max();
        for (value, text) in
            self.across.ticks((52.0 / longest.unwrap_or(1) as f64).clamp(3.0, 8.0), are_whole)
        {
            let x = self.x(value);
            self.svg += &format!("<path d=\"M{x:.1} {bottom}v4\" stroke=\"{INK}\"/>");
            self.write([x, bottom + 16.0], "middle", INK, &text);
        }
        self.write([(LEFT + RIGHT) / 2.0, bottom + 35.0], "middle", "#555", name);
    }

    pub fn axis_up(&mut self, name: &str, are_whole: bool) {
        for (value, text) in self.up.ticks(5.0, are_whole) {
            self.svg += &format!("<path d=\"M{LEFT} {:.1}H{RIGHT}\" stroke=\"{PALE}\"/>", self.y(value));
            self.label_row(value, &text);
        }
        let (middle, name) = (TOP + self.height / 2.0, escape(&shorten(name, 34)));
        self.svg += &format!(
            "<text transform=\"translate(10 {middle}) rotate(-90)\" text-anchor=\"middle\" fill=\"#555\">{name}</text>"
        );
    }

    pub fn label_row(&mut self, value: f64, text: &str) {
        self.write([LEFT - 6.0, self.y(value) + 4.0], "end", INK, text);
    }

    /// It is never too thin to see.
    pub fn block(&mut self, [left, right]: [f64; 2], [low, high]: [f64; 2], colour: &str, tip: &str) {
        let (x, height) = (self.x(left), (self.y(low) - self.y(high)).max(1.0));
        let (y, width) = (self.y(low) - height, (self.x(right) - x).max(1.0));
        self.svg += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{colour}\"><title>{}</title></rect>",
            escape(tip)
        );
    }

    pub fn dot(&mut self, [across, up]: [f64; 2], radius: f64, colour: &str, tip: &str) {
        let (x, y, tip) = (self.x(across), self.y(up), escape(tip));
        self.svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{colour}\"><title>{tip}</title></circle>"
        );
    }

    /// Level from each point to the next one's place across, and then upright.
    pub fn stairs(&mut self, points: &[[f64; 2]]) {
        let step = |(place, &[across, up]): (usize, &[f64; 2])| match place {
            0 => format!("M{:.1} {:.1}", self.x(across), self.y(up)),
            _ => format!("H{:.1}V{:.1}", self.x(across), self.y(up)),
        };
        let path: String = points.iter().enumerate().map(step).collect();
        self.svg += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{FAINT}\"/>");
    }

    /// A line down to a height, with words above the plot.
    pub fn pointer(&mut self, [across, up]: [f64; 2], text: &str) {
        let x = self.x(across);
        self.svg += &format!(
            "<path class=\"pointer\" d=\"M{x:.1} {}V{:.1}\" stroke=\"{MARKED}\" stroke-width=\"1.5\"/>",
            TOP - 6.0,
            self.y(up)
        );
        let anchor = ["start", "middle", "end"][(self.across.share(across) * 2.99) as usize];
        self.write([x, TOP - 10.0], anchor, MARKED, text);
    }
}
