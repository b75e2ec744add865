//! Each part's weight against its bounds. Bounds are often within a percent of each other, so the axis
//! need not start at 0, and a weight is a dot and not a bar.

use frontis_sdk::Number;

use super::Plot;
use super::frame::{Frame, Span, brief, is_whole};
use crate::report::paint::{INK, PALE};
use crate::report::plan::{Part, Plan, Subject};

const ROW_HEIGHT: f64 = 24.0;
const MOST_HEIGHT: f64 = 300.0;
const MOST_LABELS: usize = 20;

fn bounds_text(part: &Part) -> String {
    match (part.least.as_ref().map(brief), part.capacity.as_ref().map(brief)) {
        (Some(least), Some(most)) => format!("from {least} to {most}"),
        (Some(least), None) => format!("at least {least}"),
        (None, Some(most)) => format!("at most {most}"),
        (None, None) => "no bound".to_owned(),
    }
}

pub(super) fn plot(subject: &Subject, plan: &Plan) -> Option<Plot> {
    let (parts, unit) = (&plan.parts, subject.unit());
    let bounds = || parts.iter().flat_map(|part| part.least.iter().chain(&part.capacity));
    let loads = || parts.iter().map(|part| &part.load);
    let (lightest, heaviest) = (loads().min()?, loads().max()?);
    bounds().next()?;
    let (across, rows) = (Span::around(loads().chain(bounds()).map(Number::to_f64)), parts.len() as f64);
    let height = (rows * ROW_HEIGHT).min(MOST_HEIGHT);
    let mut frame = Frame::new(across, Span { low: 0.0, high: rows }, height);
    for (place, part) in parts.iter().enumerate() {
        let (middle, allowed) = (rows - place as f64 - 0.5, bounds_text(part));
        let (row, ends) = ([middle - 0.35, middle + 0.35], [&part.least, &part.capacity]);
        let [least, most] = ends.map(|end| end.as_ref().map(Number::to_f64));
        frame.block([least.unwrap_or(across.low), most.unwrap_or(across.high)], row, PALE, &allowed);
        least.into_iter().chain(most).for_each(|end| frame.block([end; 2], row, INK, &allowed));
        let tip = format!("part {}: {}, {allowed}", place + 1, brief(&part.load));
        frame.dot([part.load.to_f64(), middle], (0.4 * height / rows).clamp(1.5, 5.5), part.colour, &tip);
        if place % parts.len().div_ceil(MOST_LABELS) == 0 {
            frame.label_row(middle, &format!("part {}", place + 1));
        }
    }
    frame.axis_across(unit, loads().all(is_whole));
    let allowed = match bounds_text(&parts[0]) {
        same if parts.iter().all(|part| bounds_text(part) == same) => format!(": {same}"),
        _ => String::new(),
    };
    let caption = format!(
        "The lightest part has {} and the heaviest {}. Grey is what the bounds allow{allowed}.",
        brief(lightest),
        brief(heaviest)
    );
    Some(Plot { kind: "weights", title: format!("Each part's {unit} against its bounds"), frame, caption })
}
