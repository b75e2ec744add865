//! The plans that no other beats by both of two objectives.

use frontis_sdk::Number;

use super::Plot;
use super::frame::{Frame, MARKED, Span, USUAL_HEIGHT, brief, is_whole};
use crate::report::contents::Front;
use crate::report::paint::PALETTE;
use crate::report::text::counted;

pub(super) fn plot(front: &Front, own: &[Number; 2]) -> Option<Plot> {
    front.points.first()?;
    let all = || front.points.iter().chain([own]);
    let place = |point: &[Number; 2]| point.each_ref().map(Number::to_f64);
    let tip = |[first, second]: &[Number; 2]| format!("{} and {}", brief(first), brief(second));
    let [across, up] = [0, 1].map(|axis| Span::around(all().map(|point| place(point)[axis])));
    let are_whole = |axis: usize| all().all(|point| is_whole(&point[axis]));
    let mut frame = Frame::new(across, up, USUAL_HEIGHT);
    frame.axis_up(&front.measures[1], are_whole(1));
    frame.axis_across(&front.measures[0], are_whole(0));
    frame.stairs(&front.points.iter().map(place).collect::<Vec<_>>());
    let radius = if front.points.len() > 50 { 2.0 } else { 3.5 };
    front.points.iter().for_each(|point| frame.dot(place(point), radius, PALETTE[0], &tip(point)));
    frame.pointer(place(own), &format!("this plan: {}", tip(own)));
    frame.dot(place(own), 5.0, MARKED, &tip(own));
    let caption = format!(
        "{} that no plan improves in one without losing in the other.{}",
        counted(front.points.len(), "pair of values", "pairs of values"),
        if front.is_complete { "" } else { " There may be more." }
    );
    let title = format!("{} against {}", front.measures[0], front.measures[1]);
    Some(Plot { kind: "tradeoff", title, frame, caption })
}
