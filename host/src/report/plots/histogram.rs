//! How many plans have each value of a measure, and where one plan lies among them.

use frontis_sdk::Number;
use num_bigint::BigUint;

use super::Plot;
use super::frame::{Frame, Span, USUAL_HEIGHT, brief, is_whole};
use crate::report::contents::Spread;
use crate::report::paint::PALETTE;
use crate::report::share::Share;
use crate::report::text::grouped;

pub(super) fn plot(spread: &Spread, own: &Number) -> Option<Plot> {
    let Spread { measure, histogram, bins, .. } = spread;
    let (first, last, total) = (bins.first()?, bins.last()?, histogram.count());
    let are_whole = histogram.counts.iter().all(|(value, _)| is_whole(value));
    // A bar of one whole number stands on it, and not beside it.
    let is_single = are_whole && &first.to - &first.from == Number::from(1);
    let place = |edge: &Number| edge.to_f64() - if is_single { 0.5 } else { 0.0 };
    let percent = |count: &BigUint| 100.0 * Share::new(count, &total).0;
    let tallest = bins.iter().map(|bin| percent(&bin.count)).fold(0.0, f64::max);
    let across = Span::around([place(&first.from), place(&last.to)]);
    let mut frame = Frame::new(across, Span { low: 0.0, high: (1.05 * tallest).min(100.0) }, USUAL_HEIGHT);
    let among = spread.samples.map(|samples| format!("{} uniform samples", grouped(samples)));
    let title = format!("{} by {measure}", among.as_deref().unwrap_or("All plans"));
    let among = among.as_deref().unwrap_or("all plans");
    frame.axis_up(&format!("% of {among}"), false);
    for bin in bins.iter().filter(|bin| bin.count != BigUint::ZERO) {
        let (from, to) = (place(&bin.from), place(&bin.to));
        let until = if is_single { String::new() } else { format!(" to under {}", grouped(&bin.to)) };
        let tip = format!("{}{until}: {}", grouped(&bin.from), grouped(&bin.count));
        let gap = 0.06 * (to - from);
        frame.block([from + gap, to - gap], [0.0, percent(&bin.count)], PALETTE[0], &tip);
    }
    frame.axis_across(measure, are_whole);
    frame.pointer([own.to_f64(), 0.0], &format!("this plan: {}", brief(own)));
    let [lower, equal, higher] = histogram.around(own).map(|count| Share::new(&count, &total));
    let caption = format!(
        "Of {among}, {lower} have a lower value, {equal} the same and {higher} a higher one. \
         The median is {}, and the mean {}.",
        brief(histogram.percentile(50)?),
        brief(&spread.mean)
    );
    Some(Plot { kind: "histogram", title, frame, caption })
}
