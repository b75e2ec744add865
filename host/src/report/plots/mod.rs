//! The plots under a page's map. Each speaks of one plan, and is left out where it has nothing to say.

mod boxes;
mod distances;
mod frame;
mod histogram;
mod tradeoff;
mod weights;

use super::contents::Report;
use super::figure::FONT;
use super::text::escape;

/// A drawing, with the plain words that go above and below it.
struct Plot {
    kind: &'static str,
    title: String,
    frame: frame::Frame,
    caption: String,
}

impl Report<'_> {
    /// The HTML of all plots of the plan at this place.
    pub(super) fn plots(&self, place: usize) -> String {
        let plan = &self.plans[place];
        let plots = [
            self.spread.as_ref().and_then(|spread| histogram::plot(spread, &spread.of_plans[place])),
            self.ranks.as_ref().and_then(|ranks| boxes::plot(ranks, &ranks.of_plans[place])),
            self.front.as_ref().and_then(|front| tradeoff::plot(front, &front.of_plans[place])),
            weights::plot(self.subject, plan),
            distances::plot(self.subject, plan),
        ];
        let figure = |Plot { kind, title, frame, caption }| {
            let (title, [width, height]) = (escape(&title), frame.size());
            format!(
                "<figure class=\"{kind}\"><h3>{title}</h3><svg viewBox=\"0 0 {width} {height}\" role=\"img\" \
                 aria-label=\"{title}\" font-size=\"11\" {FONT}>{}</svg><figcaption>{}</figcaption></figure>\n",
                frame.svg,
                escape(&caption)
            )
        };
        plots.into_iter().flatten().map(figure).collect()
    }
}
