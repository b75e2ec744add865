//! Colours, and how a vertex or an edge is painted.

use std::fmt;

/// The colours of Okabe and Ito, which stay apart under colour blindness, with Tol's indigo for black.
pub const PALETTE: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#f0e442"];
pub const INK: &str = "#1a1a1a";
pub const FAINT: &str = "#c8c8c8";
pub const PALE: &str = "#ececec";
pub const PAPER: &str = "#fff";
/// Viridis from light to dark, which also reads in grey.
const HEAT: [[u8; 3]; 5] = [[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]];

#[derive(Clone, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Paint {
    pub fill: String,
    stroke: String,
    #[serde(rename = "stroke-width")]
    width: String,
}

impl Paint {
    pub fn new(fill: &str, stroke: &str, width: f64) -> Self {
        Self { fill: fill.to_owned(), stroke: stroke.to_owned(), width: format!("{width:.1}") }
    }

    pub fn line(stroke: &str, width: f64) -> Self {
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

pub fn heat(share: f64) -> String {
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
